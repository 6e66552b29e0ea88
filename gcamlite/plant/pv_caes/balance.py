"""The air balance of a plant, by the day or by the hour.

Everything is per kW of firm output. Air is counted as the kWh that the turbine makes from it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gcamlite.plant._compiled import compiled
from gcamlite.plant.pv_caes.duty import Schedule
from gcamlite.plant.pv_caes.parameters import Parameters

_ROUNDING_KWH = 1e-9


class Flows(NamedTuple):
    """What each step asks of the reservoir [kWh per kW]."""

    direct: np.ndarray
    """PV that serves the duty as it arrives."""
    injection: np.ndarray
    """The air that could be stored, given room."""
    withdrawal: np.ndarray
    """The air that the rest of the duty needs."""


def delivery(parameters: Parameters) -> float:
    """Power arriving at the CAES plant per kW of PV at 1,000 W/m2: Eff (1 - TL) of equation 3."""
    line = (1 - parameters["line_loss"]) ** (parameters["line_km"] / parameters["line_loss_km"])
    pv = parameters["pv_efficiency"] * parameters["pv_availability"]
    return pv * line * (1 - parameters["converter_loss"])


@dataclass(frozen=True)
class Balance:
    """A duty at a site. `sun_kwh_m2` is on the modules, by day (days x 1) or by hour (days x 24)."""

    sun_kwh_m2: np.ndarray
    schedule: Schedule
    parameters: Parameters

    @property
    def steps_per_day(self) -> int:
        """1 or 24."""
        return self.sun_kwh_m2.shape[1]

    @property
    def air_per_kwh(self) -> float:
        """Air stored per kWh of PV sent to the compressor."""
        return (1 - self.parameters["compressor_connection_loss"]) / self.parameters["energy_ratio"]

    def compressor_kw(self, pv_kw: float) -> float:
        """The rating that takes all spare PV at 1,000 W/m2. A peak plant can spare all of it at weekends."""
        spare_kw = pv_kw * delivery(self.parameters) - (0 if self.schedule.duty == "peak" else 1)
        return max(spare_kw, 0.0) * (1 - self.parameters["compressor_connection_loss"])

    def flows(self, pv_kw: float) -> Flows:
        """Equations 3 and 4 of Mason et al. (2008), or their hourly counterpart.

        By day, as in the paper, the PV that gives full output at 1,000 W/m2 is assigned to the duty, and the
        rest compresses air without limit, even while the turbine runs. By hour, all PV serves the duty first,
        and only what is left over compresses air, up to the compressor's rating.
        """
        arriving = pv_kw * delivery(self.parameters) * self.sun_kwh_m2
        due = self.schedule.working[:, None] * self.schedule.hours.reshape(self.steps_per_day, -1).sum(axis=1)
        if self.steps_per_day == 1:
            direct, limit = np.minimum(np.minimum(arriving, self.sun_kwh_m2), due), np.inf
        else:
            direct, limit = (
                np.minimum(arriving, due),
                self.compressor_kw(pv_kw) / self.parameters["energy_ratio"],
            )
        injection = np.minimum((arriving - direct) * self.air_per_kwh, limit)
        injection *= self.schedule.compressor_up[:, None]
        return Flows(direct.ravel(), injection.ravel(), (due - direct).ravel())


@compiled
def run_reservoir(
    net: np.ndarray, size: float, steps_per_day: int, stored: np.ndarray, short: np.ndarray
) -> int:
    """Equation 2, between empty and full. Fills `stored` and `short` by day, and counts the days short.

    The record is taken to repeat, so that it gains nothing from air it did not store. A first pass finds the
    level that it returns to: from full if the record gains air on the whole, and from empty if not.
    """
    level = size if net.sum() >= 0 else 0.0
    for flow in net:
        level = min(max(level + flow, 0.0), size)
    empty_days = 0
    for day in range(stored.size):
        lacking = 0.0
        for step in range(day * steps_per_day, (day + 1) * steps_per_day):
            level += net[step]
            lacking -= min(level, 0.0)
            level = min(max(level, 0.0), size)
        stored[day], short[day] = level, lacking if lacking > _ROUNDING_KWH else 0.0
        empty_days += lacking > _ROUNDING_KWH
    return empty_days
