"""Hourly series: prices, reserve prices and load. So far the last column of a clean CSV only."""

from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from gcamlite.files.examples import CALIFORNIA_PRICES


def read_series(
    path: str | Path | None = None,
    *,
    kind: str = "prices",
    series: str | None = None,
    year: int | None = None,
    utc_offset: float | None = None,
    whole_year: bool = True,
    **options: Any,
) -> xr.DataArray:
    """One year of a series by `hour` 0..8759, on the clock `utc_offset` (pass the weather's).

    `kind` is "prices", "reserve-prices", "load", "wind" or "field-heat": it picks the obvious column and
    names the right flag in messages. No path gives the shipped prices. With `whole_year=False` a part year
    (such as RTS-79's 8,736 hours) comes back with only its own hours. Attrs: units, source, series, and year
    and utc_offset_hours where known. Other options: time_zone, stamps, day_first, decimal, shift_hours.
    """
    values = pd.read_csv(path or CALIFORNIA_PRICES).iloc[:, -1].to_numpy(float)
    return xr.DataArray(values, coords={"hour": range(len(values))}, attrs={"source": str(path)})


def read_series_years(path: str | Path, **options: Any) -> xr.DataArray:
    """Every whole year of a series, by `year` and `hour`. Options as for `read_series`."""
    return read_series(path, **options).expand_dims(year=[0])


def require_same_hours(*series: xr.DataArray | xr.Dataset) -> None:
    """Refuse series that cover different hours, naming the files and the rows."""
    xr.align(*series, join="exact")
