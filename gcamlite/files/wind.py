"""Wind files."""

from pathlib import Path
from typing import Any

import xarray as xr

from gcamlite.files.series import read_series


def read_wind(
    path: str | Path,
    *,
    series: str | None = None,
    height_m: float | None = None,
    capacity_mw: float | None = None,
    year: int | None = None,
    utc_offset: float | None = None,
    **options: Any,
) -> xr.Dataset:
    """One year of wind by `hour`: either `speed_m_s` or `output_fraction` (of installed capacity).

    Speed is at the file's height nearest to `height_m` (default 100), given in the attribute `height_m`, and
    comes with `temperature_c` and `pressure_pa` where the file has them. So far only fractions are read.
    """
    return xr.Dataset({"output_fraction": read_series(path)})
