"""What a year of weather says of a site for CSP: Zhang et al. (2010), sections 2.4, 2.5 and Table 6."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from gcamlite.files.arguments import require_weather

LOW_DNI_KWH_M2_DAY = 3.0
CLASS_EDGES_KWH_M2_DAY = (4.5, 5.0, 6.0, 7.0, 7.5)
MAX_LOW_DNI_DAYS = 200
SEASONS = ("summer", "spring_fall", "winter")
_MONTH_OF_DAY = np.repeat(np.arange(1, 13), [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def solar_class(
    operating_dni_kwh_m2_day: ArrayLike,
    low_dni_days: ArrayLike = 0,
    *,
    edges: Sequence[float] = CLASS_EDGES_KWH_M2_DAY,
    max_low_dni_days: float = MAX_LOW_DNI_DAYS,
) -> NDArray[np.int64]:
    """Class 1 to 6 by the mean DNI of operating days; an edge belongs to the class above it.

    Class 0 is unfit for CSP: `max_low_dni_days` or more in a year, or no value.
    """
    dni = np.asarray(operating_dni_kwh_m2_day, dtype=float)
    fit = np.isfinite(dni) & (np.asarray(low_dni_days) < max_low_dni_days)
    return np.where(fit, np.digitize(dni, edges) + 1, 0)


def daily_dni_kwh_m2(weather: xr.Dataset) -> NDArray[np.float64]:
    """The DNI of each of the 365 local days."""
    return weather["dni_w_m2"].to_numpy().reshape(365, 24).sum(axis=1) / 1000


def season_of_day(weather: xr.Dataset) -> NDArray[np.str_]:
    """Each day's season. Summer is the three months in a row with most DNI a day.

    Winter is the three with least, among those that summer leaves; spring and fall are the other six.
    """
    daily = daily_dni_kwh_m2(weather)
    windows = [np.isin(_MONTH_OF_DAY, (first + np.arange(3)) % 12 + 1) for first in range(12)]
    summer = max(windows, key=lambda days: daily[days].mean())
    winter = min((days for days in windows if not (days & summer).any()), key=lambda days: daily[days].mean())
    return np.select([summer, winter], ["summer", "winter"], "spring_fall")


def site_statistics(weather: xr.Dataset) -> xr.Dataset:
    """Annual DNI, low-DNI days, operating-day DNI and solar class; and the like by `season`.

    A low-DNI day has under 3 kWh/m2; every other day is an operating day. A season's class is the one that
    a whole year of such days would have. The seasons go by the sun, as in `season_of_day`: in a monsoon
    climate `summer` may be cold, so read each one's `months`.
    """
    require_weather(weather)
    daily, season = daily_dni_kwh_m2(weather), season_of_day(weather)
    total, low, operating = _summary(daily)
    totals, lows, operatings = map(
        np.array, zip(*(_summary(daily[season == name]) for name in SEASONS), strict=True)
    )
    days = np.array([(season == name).sum() for name in SEASONS])
    return xr.Dataset(
        {
            "annual_dni_kwh_m2": ((), total, {"units": "kWh/m2"}),
            "low_dni_days": ((), low, {"units": "days"}),
            "operating_dni_kwh_m2_day": ((), operating, {"units": "kWh/m2/day"}),
            "solar_class": ((), solar_class(operating, low), {"units": "1"}),
            "season_days": ("season", days, {"units": "days"}),
            "season_dni_kwh_m2": ("season", totals, {"units": "kWh/m2"}),
            "season_low_dni_days": ("season", lows, {"units": "days"}),
            "season_operating_dni_kwh_m2_day": ("season", operatings, {"units": "kWh/m2/day"}),
            "season_solar_class": ("season", solar_class(operatings, lows * 365 / days), {"units": "1"}),
        },
        coords={
            "season": list(SEASONS),
            "months": (
                "season",
                [" ".join(map(str, np.unique(_MONTH_OF_DAY[season == name]))) for name in SEASONS],
            ),
        },
        attrs=weather.attrs,
    )


def site_table(site: xr.Dataset) -> pd.DataFrame:
    """The result of `site_statistics` as a table: a row for the year, then one for each season."""
    seasons = site[[name for name in site if site[name].dims]].to_dataframe()
    seasons = seasons.rename(columns=lambda name: name.removeprefix("season_"))
    annual = {
        str(name).removeprefix("annual_"): value.item() for name, value in site.items() if not value.dims
    }
    year = pd.DataFrame({"months": "all", "days": 365} | annual, index=["year"])
    return pd.concat([year, seasons]).rename_axis("season")


def _summary(daily_kwh_m2: NDArray[np.float64]) -> tuple[float, int, float]:
    """Total DNI, the count of low-DNI days, and the mean DNI of the others."""
    operating = daily_kwh_m2[daily_kwh_m2 >= LOW_DNI_KWH_M2_DAY]
    mean = operating.mean() if operating.size else np.nan
    return daily_kwh_m2.sum(), daily_kwh_m2.size - operating.size, mean
