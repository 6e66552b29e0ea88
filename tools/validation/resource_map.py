"""The shipped resource map beside Tables 6 and 7 of Zhang et al. (2010), and beside measured sites."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import xarray as xr

from gcamlite.files.weather import read_weather
from gcamlite.resource.ghi import dni_from_ghi_kwh_m2
from gcamlite.resource.map_settings import MapSettings
from gcamlite.resource.site import LOW_DNI_KWH_M2_DAY, site_statistics
from gcamlite.resource.sun import sun_statistics
from gcamlite.resource.survey import ResourceMap, survey
from tools.markdown import table
from tools.solar_classes import published
from tools.validation._checks import Check, check_table

AREA_RATIOS = dict.fromkeys(["World", "Africa", "Australia_NZ", "Middle East"], (0.75, 1.25))
AREA_RATIOS |= dict.fromkeys(["USA", "China"], (0.5, 2))
LARGE_CLASS_KM2 = 100_000


def best_land(classes: pd.DataFrame) -> pd.Series:
    """The area of classes 5 and 6 [1000 km2], by region and for the world."""
    areas = classes.query("solar_class >= 5").groupby("region")["area_km2"].sum() / 1000
    return pd.concat([pd.Series({"World": areas.sum()}), areas])


def day_errors(shipped: ResourceMap) -> pd.Series:
    """Our low-DNI days less the paper's, for its large classes. NaN where we find no land in one."""
    paper, ours = published(), shipped.classes.set_index(["region", "solar_class"])
    large = paper[paper["area_km2"] > LARGE_CLASS_KM2]
    return ours["low_dni_days"].reindex(large.index) - large["low_dni_days"]


def checks(shipped: ResourceMap) -> Iterator[Check]:
    """The figures that the map must meet."""
    paper, ours = best_land(published()), best_land(shipped.classes)
    for region, (low, high) in AREA_RATIOS.items():
        figure, area = f"Classes 5+6, {region} (1000 km2)", paper[region]
        yield Check(figure, f"{area:.0f}", ours[region], low * area, high * area, 0)
    figure = f"Low-DNI days, mean absolute error on classes above {LARGE_CLASS_KM2:,} km2"
    yield Check(figure, "0", day_errors(shipped).abs().mean(), 0, 25, 1)


def _elsewhere(shipped: ResourceMap) -> str:
    paper, ours = best_land(published()), best_land(shipped.classes)
    regions = [region for region in paper.index if region not in AREA_RATIOS and paper[region] >= 1]
    rows = [
        (name, f"{paper[name]:.0f}", f"{ours[name]:.0f}", f"{ours[name] / paper[name]:.1f}")
        for name in regions
    ]
    return table(["Classes 5+6 (1000 km2)", "Published", "Ours", "Ratio"], rows)


def _by_class(shipped: ResourceMap) -> str:
    tables = {
        "Published": published(),
        "Ours": shipped.classes,
        "Ours, with `--land open`": survey(settings=MapSettings(land="open")).classes,
    }
    rows = []
    for name, classes in tables.items():
        areas = classes.groupby("solar_class")["area_km2"].sum() / 1000
        rows.append([name, *(f"{area:,.0f}" for area in (*areas, areas.sum()))])
    return table(["World (1000 km2)", *(f"Class {number}" for number in range(1, 7)), "All"], rows)


def _site_row(name: str, weather: xr.Dataset, sun: xr.Dataset) -> list[str]:
    site, latitude = site_statistics(weather), weather.attrs["latitude"]
    cell = sun.sel(lat=latitude, lon=weather.attrs["longitude"], method="nearest")
    ghi = weather["ghi_w_m2"].to_numpy().reshape(365, 24).sum(axis=1) / 1000
    dni = dni_from_ghi_kwh_m2(ghi, latitude, np.arange(1, 366))
    operating = dni[dni >= LOW_DNI_KWH_M2_DAY]
    pairs = [(float(each["low_dni_days"]), float(each["operating_dni_kwh_m2_day"])) for each in (site, cell)]
    pairs.append((365 - len(operating), operating.mean()))
    return [name, *(f"{days:.0f}; {mean:.2f}" for days, mean in pairs)]


def _sites() -> str:
    folder, sun = Path(pvlib.__file__).parent / "data", sun_statistics()
    files = {"Daggett": None, "Greensboro": folder / "723170TYA.CSV", "Miami": folder / "12839.tm2"}
    header = [
        "Low-DNI days; operating DNI (kWh/m2/day)",
        "Typical year",
        "Shipped grid",
        "From the year's own GHI",
    ]
    return table(header, [_site_row(name, read_weather(file), sun) for name, file in files.items()])


def section() -> str:
    """The resource map's part of docs/validation.md."""
    shipped = survey()
    errors = day_errors(shipped)
    verdicts = check_table(checks(shipped))
    return f"""## The resource map

`gcamlite map` on the shipped grid, beside Tables 6 and 7 of Zhang et al. (2010).
**This is a calibration, not an independent test**: two constants (clearness x 0.98, and 70% of barren land)
were fitted to these tables. Rerun with `python -m tools.validation resource_map`.

{verdicts}

The error in days covers {errors.count()} of the paper's {len(errors)} large classes; we find no land in the
rest. Its bias is {errors.mean():+.1f} days and its worst case {errors.abs().max():.0f}.

### Where it fails

The other regions have more good land than in the paper, most of them several times more. The likely causes
are reanalysis that is too clear and too coarse in mountains, and a land rule that the paper states only in
part.

{_elsewhere(shipped)}

Single classes do not reproduce, and classes 1 to 3 are almost empty. The paper says only that it excludes
forest and cropland; the rule nearest to those words, `--land open`, leaves about three times its area.

{_by_class(shipped)}

Nothing was fitted to these typical years (NSRDB). The last column tests the step from daily GHI to DNI alone,
as used on a user's GHI grid. A cell is far larger than a site, so part of the shipped grid's gap is real.

{_sites()}
"""
