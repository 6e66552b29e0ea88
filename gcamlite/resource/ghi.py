"""A day's direct normal irradiation, estimated from its global horizontal irradiation."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

_SOLAR_CONSTANT_KW_M2 = 1.367
_STEPS_TO_SUNSET = 48


def extraterrestrial_kwh_m2(latitude_deg: NDArray, day_of_year: NDArray) -> NDArray:
    """A day's irradiation on a level surface above the air: Duffie & Beckman, equation 1.10.3."""
    sines, cosines, sunset = _sun_path(latitude_deg, day_of_year)
    normal_kw_m2 = _SOLAR_CONSTANT_KW_M2 * (1 + 0.033 * np.cos(2 * np.pi * day_of_year / 365))
    return 24 / np.pi * normal_kw_m2 * (cosines * np.sin(sunset) + sunset * sines)


def diffuse_fraction(clearness: NDArray, sunset_deg: NDArray) -> NDArray:
    """The diffuse share of a day's GHI: the daily correlation of Erbs, Klein and Duffie (1982)."""
    short = np.where(clearness < 0.715, polyval(clearness, [1, -0.2727, 2.4495, -11.9514, 9.3879]), 0.143)
    long = np.where(clearness < 0.722, polyval(clearness, [1, 0.2832, -2.5557, 0.8448]), 0.175)
    return np.minimum(np.where(sunset_deg <= 81.4, short, long), 1)


def dni_from_ghi_kwh_m2(ghi_kwh_m2: NDArray, latitude_deg: NDArray, day_of_year: NDArray) -> NDArray:
    """A day's DNI = GHI x (1 - diffuse fraction) x sum(b) / sum(b cos z), summed over daylight.

    The beam keeps the shape of a clear day, b = 0.7 ^ (air mass ^ 0.678) (Meinel and Meinel 1976).
    The arguments broadcast. GHI is capped at the extraterrestrial total.
    """
    sines, cosines, sunset = _sun_path(latitude_deg, day_of_year)
    hour_angle = sunset[..., None] * (np.arange(_STEPS_TO_SUNSET) + 0.5) / _STEPS_TO_SUNSET
    cos_zenith = np.maximum(sines[..., None] + cosines[..., None] * np.cos(hour_angle), 0.02)
    beam = 0.7 ** (cos_zenith**-0.678)
    normal_per_level = beam.sum(axis=-1) / (beam * cos_zenith).sum(axis=-1)
    ceiling = extraterrestrial_kwh_m2(latitude_deg, day_of_year)
    ghi = np.minimum(ghi_kwh_m2, ceiling)
    return (
        ghi * (1 - diffuse_fraction(ghi / np.maximum(ceiling, 1e-9), np.degrees(sunset))) * normal_per_level
    )


def _sun_path(latitude_deg: NDArray, day_of_year: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """The two terms of cos z = sines + cosines x cos(hour angle), and the sunset hour angle [radians]."""
    declination = np.radians(23.45) * np.sin(2 * np.pi * (284 + day_of_year) / 365)
    latitude = np.radians(latitude_deg)
    sines, cosines = np.sin(latitude) * np.sin(declination), np.cos(latitude) * np.cos(declination)
    return sines, cosines, np.arccos(np.clip(-sines / cosines, -1, 1))
