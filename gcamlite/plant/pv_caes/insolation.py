"""Insolation on fixed modules that face the equator, tilted at the latitude, as in Mason et al. (2008).

Both routes give kWh/m2 by `day` and `hour_of_day`. Equation numbers are those of Duffie and Beckman, Solar
Engineering of Thermal Processes.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pvlib import irradiance, solarposition

from gcamlite.errors import InputError
from gcamlite.files.arguments import require_weather, wrong_kind
from gcamlite.files.daily import above_air_kwh_m2

FIRST_DAY = "2001-01-01"
"""The date given to a record that has none. It is a Monday."""

_ALBEDO = 0.2
_LOWEST_SUN_DEG = 87.0


def tilted(sun: Any) -> Any:
    """What `read_weather` or `read_daily` gives, on the modules. Other arrays are taken to be on them."""
    if isinstance(sun, str | Path):
        raise wrong_kind(sun, "sun", "read_weather or read_daily")
    if isinstance(sun, xr.Dataset):
        return tilted_from_weather(sun)
    return tilted_from_daily(sun) if getattr(sun, "name", None) == "ghi_kwh_m2" else sun


def tilted_from_weather(weather: xr.Dataset) -> xr.DataArray:
    """From hourly DNI, with GHI, DHI or both, in local standard time, as `read_weather` gives."""
    require_weather(weather)
    days = weather.sizes["hour"] // 24
    dates = pd.date_range(FIRST_DAY, periods=days)
    day_of_year = np.arange(days)[:, None] % 365 + 1
    minutes_ahead = 4 * weather.attrs["longitude"] - 60 * weather.attrs["utc_offset_hours"]
    minutes_ahead += solarposition.equation_of_time_spencer71(day_of_year)
    solar_hour = np.arange(24) + (weather.attrs.get("sample_minute", 30) + minutes_ahead) / 60
    sun = _Sun(weather.attrs["latitude"], day_of_year, solar_hour)
    light = {
        name: weather[f"{name}_w_m2"].to_numpy()[: 24 * days].reshape(days, 24) / 1000
        for name in ("dni", "ghi", "dhi")
        if f"{name}_w_m2" in weather
    }
    if "ghi" not in light and "dhi" not in light:
        source = weather.attrs.get("source", "the weather")
        raise InputError(f"{source}: PV uses diffuse light too; add a column of GHI or DHI")
    beam = light["dni"] * np.maximum(sun.cos_zenith, 0)
    diffuse = light["dhi"] if "dhi" in light else np.maximum(light["ghi"] - beam, 0)
    return sun.on_modules(light["dni"], light.get("ghi", beam + diffuse), diffuse, dates)


def tilted_from_daily(horizontal_kwh_m2: xr.DataArray) -> xr.DataArray:
    """From daily global insolation on the horizontal, as `read_daily` gives. Hours are in solar time.

    The day's diffuse share follows from its clearness (Erbs et al., 2.11.1). Global and diffuse are spread
    over the hours as on a mean day (Collares-Pereira and Rabl, 2.13.2; Liu and Jordan, 2.13.4), so that no
    day has passing clouds. The paper scales by monthly tilted records instead.
    """
    if not (isinstance(horizontal_kwh_m2, xr.DataArray) and "latitude" in horizontal_kwh_m2.attrs):
        raise wrong_kind(horizontal_kwh_m2, "daily record", "read_daily")
    dates = pd.DatetimeIndex(horizontal_kwh_m2["day"].to_numpy())
    sun = _Sun(
        horizontal_kwh_m2.attrs["latitude"], dates.day_of_year.to_numpy()[:, None], np.arange(24) + 0.5
    )
    daily = horizontal_kwh_m2.to_numpy()[:, None]
    height = np.maximum(sun.cos_zenith, 0)
    above_air = above_air_kwh_m2(sun.latitude_deg, dates.day_of_year.to_numpy())[:, None]
    phase = np.sin(sun.sunset_angle - np.pi / 3)
    shape = height * (0.409 + 0.5016 * phase + (0.6609 - 0.4767 * phase) * np.cos(sun.hour_angle))
    total = daily * _shares(shape)
    diffuse_share = _diffuse_share(daily / np.maximum(above_air, 1e-9), sun.sunset_angle)
    diffuse = np.minimum(daily * diffuse_share * _shares(height), total)
    direct = (total - diffuse) / np.maximum(height, np.cos(np.radians(_LOWEST_SUN_DEG)))
    return sun.on_modules(np.minimum(direct, sun.extraterrestrial_kw_m2), total, diffuse, dates)


def _shares(weights: np.ndarray) -> np.ndarray:
    return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)


def _diffuse_share(clearness: np.ndarray, sunset_angle: np.ndarray) -> np.ndarray:
    short_day = np.where(
        clearness < 0.715, np.polyval([9.3879, -11.9514, 2.4495, -0.2727, 1], clearness), 0.143
    )
    long_day = np.where(clearness < 0.722, np.polyval([0.8448, -2.5557, 0.2832, 1], clearness), 0.175)
    return np.minimum(np.where(sunset_angle <= np.radians(81.4), short_day, long_day), 1)


class _Sun:
    """The sun's geometry by day and hour. Angles are in radians."""

    def __init__(self, latitude_deg: float, day_of_year: np.ndarray, solar_hour: np.ndarray) -> None:
        latitude, declination = np.radians(latitude_deg), solarposition.declination_spencer71(day_of_year)
        self.latitude_deg = latitude_deg
        self.hour_angle = np.radians(15 * (solar_hour - 12))
        self.sunset_angle = np.arccos(np.clip(-np.tan(latitude) * np.tan(declination), -1, 1))
        self.cos_zenith = np.cos(
            solarposition.solar_zenith_analytical(latitude, self.hour_angle, declination)
        )
        # Tilted at the latitude, a module lies parallel to the ground at the equator (1.6.7).
        self.cos_incidence = np.maximum(np.cos(declination) * np.cos(self.hour_angle), 0)
        self.extraterrestrial_kw_m2 = irradiance.get_extra_radiation(day_of_year) / 1000

    def on_modules(
        self, direct: np.ndarray, total: np.ndarray, diffuse: np.ndarray, dates: pd.DatetimeIndex
    ) -> xr.DataArray:
        """Beam, plus Hay and Davies's sky, plus the ground's reflection."""
        tilt_deg = abs(self.latitude_deg)
        beam_ratio = self.cos_incidence / np.maximum(self.cos_zenith, np.cos(np.radians(_LOWEST_SUN_DEG)))
        sky = irradiance.haydavies(
            tilt_deg, 0, diffuse, direct, self.extraterrestrial_kw_m2, projection_ratio=beam_ratio
        )
        return xr.DataArray(
            direct * self.cos_incidence + sky + irradiance.get_ground_diffuse(tilt_deg, total, _ALBEDO),
            coords={"day": dates, "hour_of_day": np.arange(24)},
            name="sun_kwh_m2",
            attrs={"units": "kWh/m2", "latitude": self.latitude_deg},
        )
