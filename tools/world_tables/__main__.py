"""Writes the derived tables into regions/ and techdata/."""

from collections.abc import Iterable

import pandas as pd

from gcamlite.files.output import write_csv
from gcamlite.paths import data_path
from tools.world_tables import regional
from tools.world_tables.costs import costs
from tools.world_tables.fuels import fuels
from tools.world_tables.sources import Row, deflator, rows
from tools.world_tables.supply import supply

_COLUMNS = ["family", "plant", "fuel", "resource", "parameter", "region", "year", "value", "unit", "source"]


def write(relative: str, entries: Iterable[Row]) -> None:
    table = pd.DataFrame(entries)
    if "parameter" in table and "region" not in table:
        table["region"] = ""
    table = table[[column for column in _COLUMNS if column in table]].fillna("")
    write_csv(table.sort_values(table.columns[0], kind="stable"), data_path(relative))


if __name__ == "__main__":
    origin = "US GDP deflator (BEA); 2024 continued with the CPI-U (BLS)"
    write("techdata/deflator.csv", rows(deflator(), "2017 = 100", origin))
    write("regions/history.csv", regional.history())
    write("regions/drivers_gcam2010.csv", regional.gcam_drivers())
    for number in range(1, 6):
        write(f"regions/drivers_ssp{number}.csv", regional.ssp_drivers(f"SSP{number}"))
    for variant in ("reference", "zhang2010"):
        write(f"regions/demand_{variant}.csv", regional.demand(variant))
        write(f"regions/fuels_{variant}.csv", fuels(variant))
        write(f"regions/supply_{variant}.csv", supply(variant))
        write(f"techdata/costs_{variant}.csv", costs(variant))
