"""PV-CAES sizing"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks._measure import Row, peak_memory_mb, seconds
from gcamlite.files.weather import read_weather
from gcamlite.plant.pv_caes import DUTIES, size_plant, tilted_from_daily


def _record() -> xr.DataArray:
    """45 made-up years: each day is one of Daggett's, drawn from within a week of its date."""
    weather = read_weather()
    year_kwh_m2 = weather["ghi_w_m2"].to_numpy().reshape(365, 24).sum(axis=1) / 1000
    dates = pd.date_range("1961-01-01", "2005-12-31")
    drawn = (dates.day_of_year + np.random.default_rng(0).integers(-7, 8, len(dates))) % 365
    return xr.DataArray(year_kwh_m2[drawn], {"day": dates}, attrs={"latitude": weather.attrs["latitude"]})


def _size(record: xr.DataArray) -> None:
    sun = tilted_from_daily(record)
    for duty in DUTIES:
        size_plant(sun, duty)


def run() -> Iterator[Row]:
    """About 6 seconds."""
    record = _record()
    taken = seconds(lambda: _size(record), repeat=3)
    yield Row("Tilting 45 years, and sizing for both duties", f"{taken:.2f} s", "under 2 s", taken < 2)
    memory = peak_memory_mb("from benchmarks.pv_caes import _record, _size; _size(_record())")
    yield Row("Its peak memory", f"{memory:.0f} MB", "under 500 MB", memory < 500)
