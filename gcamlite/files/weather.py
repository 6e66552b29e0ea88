"""Weather files."""

from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from gcamlite.files.examples import DAGGETT_WEATHER


def read_weather(
    path: str | Path | None = None,
    *,
    latitude: float | None = None,
    longitude: float | None = None,
    utc_offset: float | None = None,
    year: int | None = None,
    **options: Any,
) -> xr.Dataset:
    """One year of weather, by `hour` 0..8759 of local standard time. So far SAM's hourly CSV only."""
    path = path or DAGGETT_WEATHER
    site, table = pd.read_csv(path, nrows=1).iloc[0], pd.read_csv(path, skiprows=2)
    names = {"DNI": "dni_w_m2", "GHI": "ghi_w_m2", "DHI": "dhi_w_m2"}
    names |= {"Temperature": "temperature_c", "Wind Speed": "wind_m_s"}
    return xr.Dataset(
        {new: ("hour", table[old].to_numpy(float)) for old, new in names.items()},
        coords={"hour": range(8760)},
        attrs={
            "latitude": float(site["Latitude"]),
            "longitude": float(site["Longitude"]),
            "utc_offset_hours": float(site["Time Zone"]),
            "sample_minute": 30.0,
            "name": str(site["City"]),
            "source": str(path),
        },
    )
