"""When a plant must deliver, and when it is down for maintenance."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gcamlite.errors import InputError, suggestion
from gcamlite.plant.pv_caes.parameters import Parameters

DUTIES = ("peak", "base")


@dataclass(frozen=True)
class Schedule:
    """A duty, laid on the days of a record."""

    duty: str
    hours: np.ndarray
    """The share of each of a working day's 24 hours in which full output is due."""
    working: np.ndarray
    """Whether output is due on each day."""
    compressor_up: np.ndarray


def check_duty(duty: str) -> None:
    """Refuse a name that is not one of DUTIES."""
    if duty not in DUTIES:
        raise InputError(f"no duty {duty!r}; {suggestion(duty, DUTIES)}")


def schedule(duty: str, dates: pd.DatetimeIndex, parameters: Parameters, *, southern: bool) -> Schedule:
    """Mason et al. (2008): peak plants run on weekdays; base plants always, but for maintenance (Figure 9).

    South of the equator, maintenance moves by half a year.
    """
    check_duty(duty)
    if duty == "peak":
        since_start = (np.arange(24) - parameters["peak_start_hour"]) % 24
        hours = np.clip(parameters["peak_hours"] - since_start, 0, 1)
        return Schedule(duty, hours, np.asarray(dates.day_of_week < 5), np.ones(len(dates), bool))
    day = dates.day_of_year.to_numpy() - (dates.is_leap_year & (dates.month > 2)) + 182 * southern

    def running(part: str) -> np.ndarray:
        return (day - parameters[f"{part}_down_from_day"]) % 365 >= parameters[f"{part}_down_days"]

    return Schedule(duty, np.ones(24), running("turbine"), running("compressor"))
