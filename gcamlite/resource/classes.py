"""From classified cells to the table of regions and solar classes."""

import numpy as np
import pandas as pd

from gcamlite.resource.map_settings import MapSettings
from gcamlite.resource.site import solar_class

SOLAR_CLASSES = range(1, 7)
COLUMNS = [
    "region",
    "solar_class",
    "area_km2",
    "low_dni_days",
    "operating_dni_kwh_m2_day",
    "people_share",
    "people_share_all_cells",
    "latitude_deg",
    "distance_km",
    "source",
]
_PEOPLE = ["people_share", "people_share_all_cells"]


def classify(cells: pd.DataFrame, settings: MapSettings) -> np.ndarray:
    """Each cell's class. It is 0 beyond the latitude limit, with too many low-DNI days, or with no data."""
    by_sun = solar_class(
        cells["operating_dni_kwh_m2_day"],
        cells["low_dni_days"],
        edges=settings.class_edges_kwh_m2_day,
        max_low_dni_days=settings.max_low_dni_days,
    )
    return np.where(centre_latitude_deg(cells).abs() <= settings.latitude_limit_deg, by_sun, 0).astype(
        np.int8
    )


def is_eligible(cells: pd.DataFrame, settings: MapSettings) -> pd.Series:
    """Whether enough of a cell's land is eligible for its people to count as within reach."""
    return cells["eligible_km2"] >= (settings.min_eligible_share - 1e-9) * cells["land_km2"].clip(lower=1e-9)


def class_table(cells: pd.DataFrame, settings: MapSettings, source: str) -> pd.DataFrame:
    """A row for each region and class, with `COLUMNS`. Means are weighted by eligible area."""
    return fill_people(measured_classes(cells, settings).assign(source=source), cells)[COLUMNS]


def measured_classes(cells: pd.DataFrame, settings: MapSettings) -> pd.DataFrame:
    """The figures that the cells give. A class without eligible land has no sun, latitude or distance."""
    rows = []
    for region, own in cells.groupby("region", observed=False):
        people = own["people"].sum() or 1.0
        for number in SOLAR_CLASSES:
            members = own[own["solar_class"] == number]
            eligible_km2 = members["eligible_km2"]
            row = {
                "region": region,
                "solar_class": number,
                "area_km2": eligible_km2.sum(),
                "people_share": members["people"][is_eligible(members, settings)].sum() / people,
                "people_share_all_cells": members["people"].sum() / people,
            }
            if row["area_km2"]:
                for name in ("low_dni_days", "operating_dni_kwh_m2_day"):
                    row[name] = np.average(members[name], weights=eligible_km2)
                row |= location(members, eligible_km2, settings.nearest_share)
            rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS[:-1])


def location(cells: pd.DataFrame, area_km2: pd.Series, nearest_share: float) -> dict[str, float]:
    """Where some land is: `latitude_deg` and `distance_km`.

    The latitude is the mean in the hemisphere that holds most of the land. The distance to a town is the mean
    over the nearest `nearest_share` of the land, which would be built on first.
    """
    latitude, area = centre_latitude_deg(cells).to_numpy(), area_km2.to_numpy()
    north = latitude >= 0
    main = north if area[north].sum() >= area[~north].sum() else ~north
    distance = cells["distance_km"].to_numpy()
    order = distance.argsort()
    used = np.diff(np.minimum(area[order].cumsum(), nearest_share * area.sum()), prepend=0)
    return {
        "latitude_deg": float(np.average(latitude[main], weights=area[main])),
        "distance_km": float(np.average(distance[order], weights=used)),
    }


def fill_people(table: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    """Give a class with land and no people its region's mean density. A region's shares stay within 1."""
    table = table.copy()
    region_km2 = table["region"].map(cells.groupby("region", observed=False)["land_km2"].sum().to_dict())
    empty = (table["area_km2"] > 0) & (table["people_share"] == 0)
    table.loc[empty, "people_share"] = (table["area_km2"] / region_km2)[empty]
    table.loc[empty, "source"] += "; no people found, so the region's mean density is assumed"
    table["people_share_all_cells"] = table[_PEOPLE].max(axis=1)
    table[_PEOPLE] /= table.groupby("region")[_PEOPLE].transform("sum").clip(lower=1)
    table["people_share"] = table[_PEOPLE].min(axis=1)
    return table


def centre_latitude_deg(cells: pd.DataFrame) -> pd.Series:
    """The latitude of the middle of each cell."""
    return (cells["south"] + cells["north"]) / 2
