"""Hourly weather for a place known only by its latitude, low-DNI days and operating-day DNI.

Runs of real days are drawn from the same season of the shipped pool, and laid on the place's own sun.
"""

import numpy as np
import xarray as xr
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from gcamlite.errors import InputError
from gcamlite.resource.site import LOW_DNI_KWH_M2_DAY
from gcamlite.resource.weather_year_days import DAYS, Sky, clear_sky, real_days, season_shift_days

_SEASONS, _RUNS_PER_SEASON = 4, 9  # so a run lasts 10 or 11 days
_REACH_DAYS = 20  # how far from its own date a run may be used
_SOLAR_CONSTANT_W_M2 = 1361.0
_MARGIN_KWH_M2 = 1e-6  # keeps a day on its side of the threshold, whatever the rounding


def weather_year(
    latitude_deg: float,
    low_dni_days: float,
    operating_dni_kwh_m2_day: float,
    *,
    years: int = 1,
    seed: int = 0,
) -> xr.Dataset:
    """Made-up DNI and DHI by `hour` of local mean solar time, laid out as `read_weather` gives them.

    The record has `low_dni_days` a year, to the nearest day, and its other days have the given mean DNI.
    With several `years` that holds for the whole, and single years differ. There is no temperature or wind.
    """
    _check(latitude_deg, low_dni_days, operating_dni_kwh_m2_day, years)
    shift = season_shift_days(latitude_deg)
    sky = Sky(*(np.roll(light, -shift, axis=0) for light in clear_sky(latitude_deg)))
    site, day = _draw(sky, low_dni_days, operating_dni_kwh_m2_day, years, seed)
    dni = np.einsum("ydp,dhp->ydh", real_days().beam[site, day], sky.beam)
    daily = dni.sum(axis=-1) / 1000
    wanted = _matched(daily, round(low_dni_days * years), operating_dni_kwh_m2_day)
    dni *= (wanted / np.maximum(daily, 1e-12))[..., None]
    if dni.max() > _SOLAR_CONSTANT_W_M2 or (wanted[daily == 0] > 0).any():
        raise InputError(
            f"the sun at {latitude_deg:g} degrees cannot give {operating_dni_kwh_m2_day:g} kWh/m2 a day on "
            f"all but {low_dni_days:g} days; give less DNI or more low-DNI days"
        )
    light = {"dni_w_m2": dni, "dhi_w_m2": real_days().diffuse[site, day][..., None] * sky.above_air}
    return xr.Dataset(
        {name: ("hour", np.roll(by, shift, axis=1).ravel(), {"units": "W/m2"}) for name, by in light.items()},
        coords={"hour": np.arange(dni.size)},
        attrs={"latitude": latitude_deg, "longitude": 0.0, "utc_offset_hours": 0.0, "sample_minute": 30.0}
        | {"name": "made-up weather", "source": "made-up weather"},
    )


def _check(latitude_deg: float, low_dni_days: float, operating_dni: float, years: int) -> None:
    for name, value, least, most in (
        ("latitude_deg", latitude_deg, -90, 90),
        ("low_dni_days", low_dni_days, 0, DAYS - 1),
        ("operating_dni_kwh_m2_day", operating_dni, LOW_DNI_KWH_M2_DAY, 24),
        ("years", years, 1, 100),
    ):
        if not least <= value <= most:
            raise InputError(f"{name} is {value:g}; give a number from {least:g} to {most:g}")


def _draw(
    sky: Sky, low_dni_days: float, operating_dni: float, years: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """The pool's site and day, for each year and day of the record."""
    pool, sun_kwh_m2 = real_days().beam, sky.beam.sum(axis=1) / 1000
    offsets = np.arange(-_REACH_DAYS, _REACH_DAYS + 1)
    runs = np.array_split(np.arange(DAYS), _SEASONS * _RUNS_PER_SEASON)
    totals, misses = [], []
    for run in runs:
        daily = np.einsum("sodp,dp->sod", pool[:, (offsets[:, None] + run) % DAYS], sun_kwh_m2[run])
        daily = daily.reshape(-1, len(run))
        low = daily < LOW_DNI_KWH_M2_DAY
        totals.append(daily.sum(axis=1))
        misses.append(
            [(low - low_dni_days / DAYS).sum(axis=1), (~low * (daily - operating_dni)).sum(axis=1) / 2]
        )
    site, day = np.empty((2, years, DAYS), int)
    for run, total, chance, quantile in zip(
        runs, totals, _chances(np.array(misses)), _quantiles(years, seed), strict=True
    ):
        by_sun = np.argsort(total.round(6), kind="stable")
        chosen = by_sun[np.searchsorted(chance[by_sun].cumsum()[:-1], quantile), None]
        site[:, run], day[:, run] = chosen // len(offsets), (offsets[chosen % len(offsets)] + run) % DAYS
    return site, day


def _chances(misses: np.ndarray) -> np.ndarray:
    """The most even chances, by run and candidate, under which the year's expected misses are zero.

    `misses` is by run, statistic and candidate. The chances are proportional to exp(tilt . miss). A light
    penalty on the tilt keeps the draw varied where the pool can barely meet the statistics.
    """

    def utility(tilt: np.ndarray) -> np.ndarray:
        return np.einsum("s,rsc->rc", tilt, misses)

    def dual(tilt: np.ndarray) -> tuple[float, np.ndarray]:
        slope = np.einsum("rc,rsc->s", softmax(utility(tilt), axis=1), misses)
        return logsumexp(utility(tilt), axis=1).sum() + tilt @ tilt / 2, slope + tilt

    return softmax(utility(minimize(dual, np.zeros(2), jac=True).x), axis=1)


def _quantiles(years: int, seed: int) -> np.ndarray:
    """By run and year. Each season gets an even spread from dark runs to sunny ones, in random order."""
    count = _RUNS_PER_SEASON * years
    order, within = np.random.default_rng(seed).random((2, _SEASONS, count))
    return ((order.argsort(axis=1) + within) / count).reshape(-1, years)


def _matched(daily_kwh_m2: np.ndarray, low_days: int, operating_dni: float) -> np.ndarray:
    """Daily totals in the same order that meet both statistics: linear on each side of the threshold."""
    order = np.argsort(daily_kwh_m2, axis=None, kind="stable")
    low, operating = np.split(daily_kwh_m2.ravel()[order], [low_days])
    edge = np.clip(LOW_DNI_KWH_M2_DAY, low.max(initial=0.0), operating[0])
    stretch = (operating_dni - LOW_DNI_KWH_M2_DAY) / max(operating.mean() - edge, 1e-12)
    wanted = np.empty(order.size)
    wanted[order[:low_days]] = low * (LOW_DNI_KWH_M2_DAY - _MARGIN_KWH_M2) / max(edge, 1e-12)
    wanted[order[low_days:]] = LOW_DNI_KWH_M2_DAY + _MARGIN_KWH_M2 + (operating - edge) * stretch
    return wanted.reshape(daily_kwh_m2.shape)
