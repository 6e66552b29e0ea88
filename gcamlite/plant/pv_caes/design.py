"""A plant's sizes, what they cost to build, and how they perform on a record."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gcamlite.errors import InputError
from gcamlite.plant.pv_caes.balance import Balance, delivery, run_reservoir


class ComponentCosts(NamedTuple):
    """Capital costs, in any one currency and year. Add whatever else grows with a part to its cost."""

    pv_usd_per_kw: float
    turbine_usd_per_kw: float
    """With the balance of plant."""
    compressor_usd_per_kw: float
    reservoir_usd_per_kwh: float
    """Per kWh of turbine output that the reservoir can deliver."""

    def capital_usd_per_kw(self, pv_kw: float, compressor_kw: float, reservoir_hours: float) -> float:
        """The whole plant, per kW of firm output."""
        return float(np.dot(self, (pv_kw, 1.0, compressor_kw, reservoir_hours)))


@dataclass(frozen=True)
class Design:
    """A plant per kW of firm output, and its performance. Shares and rates are of firm output delivered."""

    duty: str
    pv_kw_per_kw: float
    compressor_kw_per_kw: float
    reservoir_hours: float
    capacity_factor: float
    direct_share: float
    fuel_mj_per_kwh: float
    surplus_share: float
    """PV that neither the duty nor the reservoir could take."""
    unserved_share: float
    """Of the output that was due."""
    empty_day_share: float


def air_record(balance: Balance, pv_kw: float, reservoir_hours: float) -> tuple[np.ndarray, np.ndarray]:
    """By day: the air in store at midnight, and the output lost for want of air [hours at full output]."""
    flows = balance.flows(pv_kw)
    stored, short = np.empty((2, len(balance.sun_kwh_m2)))
    run_reservoir(flows.injection - flows.withdrawal, reservoir_hours, balance.steps_per_day, stored, short)
    return stored, short


def evaluate(balance: Balance, pv_kw: float, reservoir_hours: float) -> Design:
    """Run a plant of these sizes through the record."""
    flows = balance.flows(pv_kw)
    _, short = air_record(balance, pv_kw, reservoir_hours)
    direct, turbine = flows.direct.sum(), flows.withdrawal.sum() - short.sum()
    output = direct + turbine
    if not output:
        raise InputError("the plant delivers nothing; check its hours of duty and days of maintenance")
    heat_rate_mj_per_kwh = balance.parameters[f"{balance.schedule.duty}_heat_rate_mj_per_kwh"]
    # The record ends with the air it began with, so the air stored equals the turbine's output.
    arriving = pv_kw * delivery(balance.parameters) * balance.sun_kwh_m2.sum()
    surplus = max(arriving - direct - turbine / balance.air_per_kwh, 0.0)
    return Design(
        duty=balance.schedule.duty,
        pv_kw_per_kw=float(pv_kw),
        compressor_kw_per_kw=float(balance.compressor_kw(pv_kw)),
        reservoir_hours=float(reservoir_hours),
        capacity_factor=float(output / (24 * short.size)),
        direct_share=float(direct / output),
        fuel_mj_per_kwh=float(heat_rate_mj_per_kwh * turbine / output),
        surplus_share=float(surplus / output),
        unserved_share=float(short.sum() / (output + short.sum())),
        empty_day_share=float((short > 0).mean()),
    )
