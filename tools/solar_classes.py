"""Derive regions/solar_classes.csv: `python -m tools.solar_classes`.

Area and low-DNI days are those of Zhang et al. (2010). The rest comes from the shipped grid.
"""

import pandas as pd

from gcamlite.files.output import write_csv
from gcamlite.paths import data_path
from gcamlite.resource.classes import COLUMNS, SOLAR_CLASSES, fill_people, location, measured_classes
from gcamlite.resource.survey import ResourceMap, survey

AREA_KM2 = {  # Table 7, classes 1 to 6
    "USA": (0, 264, 2_773, 113_541, 227_257, 168_091),
    "Canada": (0, 0, 380, 0, 0, 0),
    "Western Europe": (0, 0, 8_569, 12_655, 12_207, 10_648),
    "Japan": (0, 1_824, 850, 145, 0, 0),
    "Australia_NZ": (369, 14, 6_608, 289_338, 850_751, 3_843_693),
    "Former Soviet Union": (0, 115, 197_911, 267_215, 17_612, 9_805),
    "China": (943, 1_014, 11_829, 726_966, 479_398, 439_120),
    "Middle East": (0, 277, 5_212, 304_777, 970_911, 1_498_909),
    "Africa": (49, 8_121, 362_691, 1_455_713, 2_080_459, 5_225_091),
    "Latin America": (956, 3_431, 39_001, 77_048, 134_637, 83_467),
    "Southeast Asia": (15_459, 36_239, 65_507, 160_462, 162_515, 11_717),
    "Eastern Europe": (0, 156, 450, 93, 56, 0),
    "Korea": (0, 0, 1_339, 0, 0, 0),
    "India": (0, 0, 35_142, 51_337, 20_002, 18_071),
}
LOW_DNI_DAYS = {  # Table 6
    "USA": (None, 187, 126, 101, 71, 58),
    "Canada": (None, None, 181, None, None, None),
    "Western Europe": (None, None, 117, 103, 68, 61),
    "Japan": (None, 190, 171, 124, 58, None),
    "Australia_NZ": (188, 181, 124, 54, 40, 34),
    "Former Soviet Union": (None, 186, 98, 75, 151, 128),
    "China": (174, 156, 162, 89, 85, 82),
    "Middle East": (None, 186, 43, 31, 22, 13),
    "Africa": (175, 107, 62, 30, 18, 14),
    "Latin America": (154, 136, 88, 45, 46, 43),
    "Southeast Asia": (166, 132, 98, 48, 22, 60),
    "Eastern Europe": (None, 173, 155, 107, 78, None),
    "Korea": (None, None, 138, None, None, None),
    "India": (None, None, 16, 53, 153, 111),
}
MIDPOINTS_KWH_M2_DAY = {
    1: 4.25,
    2: 4.75,
    3: 5.5,
    4: 6.5,
    5: 7.25,
    6: 7.75,
}  # open classes: 0.25 past the edge
SOURCE = (
    "Area and days: Zhang et al. 2010, Tables 6 and 7; the rest: estimate from MERRA-2, MODIS and GeoNames"
)
_PLACE = ["latitude_deg", "distance_km"]


def published() -> pd.DataFrame:
    """Tables 6 and 7, by region and class."""
    index = pd.MultiIndex.from_product([AREA_KM2, SOLAR_CLASSES], names=["region", "solar_class"])
    columns = {"area_km2": AREA_KM2, "low_dni_days": LOW_DNI_DAYS}
    values = {name: [figure for row in table.values() for figure in row] for name, table in columns.items()}
    return pd.DataFrame(values, index=index, dtype=float)


def built_in_classes(shipped: ResourceMap) -> pd.DataFrame:
    """The table of the built-in scenarios."""
    paper = published()
    table = measured_classes(shipped.cells, shipped.settings).set_index(["region", "solar_class"])
    table = table.reindex(paper.index).assign(**paper, source=SOURCE)
    land = table["area_km2"] > 0
    table.loc[~land, ["low_dni_days", "operating_dni_kwh_m2_day", *_PLACE]] = None
    for key in table.index[land & table["operating_dni_kwh_m2_day"].isna()]:
        place, origin = _stand_in(shipped, *key)
        table.loc[key, ["operating_dni_kwh_m2_day", *place]] = [MIDPOINTS_KWH_M2_DAY[key[1]], *place.values()]
        table.loc[key, "source"] += f"; no eligible land found, so DNI is the midpoint and place is {origin}"
    table = fill_people(table.reset_index(), shipped.cells)[COLUMNS]
    # Shares are rounded down, so that they never sum past 1.
    shares = ["people_share", "people_share_all_cells"]
    table[shares] = (table[shares] * 1e7 // 1 / 1e7).round(7)
    return table.round({"operating_dni_kwh_m2_day": 2, "latitude_deg": 1, "distance_km": 1})


def _stand_in(shipped: ResourceMap, region: str, solar_class: int) -> tuple[dict[str, float], str]:
    """The place of a class with land in the paper and none here: that of all land in the nearest class."""
    cells = shipped.cells.query("region == @region and solar_class > 0 and land_km2 > 0")
    nearest = min(cells["solar_class"].unique(), key=lambda other: abs(other - solar_class))
    cells = cells[cells["solar_class"] == nearest]
    place = location(cells, cells["land_km2"], shipped.settings.nearest_share)
    return place, f"that of all class {nearest} land"


if __name__ == "__main__":
    write_csv(built_in_classes(survey()), data_path("regions/solar_classes.csv"))
