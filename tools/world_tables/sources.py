"""Reading the source files, and the shape of a row."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from tools.reference import reference_path

Row = dict[str, Any]
TWH_PER_EJ = 1000 / 3.6
MODEL_YEARS = range(1990, 2096, 15)


def source(relative: str) -> pd.DataFrame:
    """A file of the world data, without its comment lines."""
    path = reference_path(f"world/{relative}")
    commented = path.read_text(encoding="utf-8").startswith("#")
    return pd.read_csv(path, comment="#" if commented else None)


def by_year(table: pd.DataFrame, **match: str) -> pd.Series:
    """The first row that matches, as a series over the columns that are years."""
    row = table[(table[list(match)] == pd.Series(match)).all(axis=1)].iloc[0]
    return pd.Series({int(name): float(row[name]) for name in table if name.isdigit()}).dropna()


def deflator() -> pd.Series:
    """The US GDP deflator, continued with the consumer price index where it ends."""
    indices = source("prices/us_price_indices.csv").set_index("year")
    gdp, cpi = indices["gdp_deflator_2017_100"], indices["cpi_u_1982_84_100"]
    last = gdp.last_valid_index()
    return gdp.fillna(cpi * gdp[last] / cpi[last])


def rows(
    values: Mapping[int, float] | pd.Series | float, unit: str, origin: str, **keys: str
) -> Iterator[Row]:
    """A row for each year of a path, or one row with no year for a constant."""
    points = [("", values)] if isinstance(values, int | float) else values.items()
    for year, value in points:
        yield {**keys, "year": year, "value": float(f"{value:.6g}"), "unit": unit, "source": origin}
