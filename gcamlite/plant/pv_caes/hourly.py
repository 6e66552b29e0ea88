"""The same plant by the hour, as a linopy model, to test the daily balance. All is per kW of firm output."""

import linopy
import numpy as np
import xarray as xr

from gcamlite.errors import SolveError
from gcamlite.lp import new_model
from gcamlite.plant.pv_caes.balance import Balance, delivery
from gcamlite.plant.pv_caes.design import Design, air_record

_DAYS = 365
_AGREEMENT_HOURS = 1e-3


def build_model(
    balance: Balance, design: Design, pv_kw: xr.DataArray, due_kw: xr.DataArray, start_hours: float
) -> linopy.Model:
    """Serve as much of the duty as the air allows, in the hours of the record that `pv_kw` is labelled with.

    stored[h] = stored[h-1] + compressing[h] / energy_ratio - generating[h]
    0 <= stored[h] <= reservoir
    0 <= compressing[h] <= min(compressor, (1 - connection loss) (pv[h] - due[h])), and 0 under maintenance
    0 <= generating[h] <= due[h] - pv[h]

    Only PV beyond the duty compresses air, and the turbine fills only what PV leaves. So the plant never does
    both in one hour, and no binary is needed. It would otherwise pay to: gas makes the turbine return more
    electricity than the compressor took. Earlier hours weigh more, so that no output is held back.
    """
    parameters, spare_kw = balance.parameters, pv_kw - due_kw
    compressor_kw = (
        design.compressor_kw_per_kw * balance.schedule.compressor_up[pv_kw["hour"].to_numpy() // 24]
    )
    usable_kw = ((1 - parameters["compressor_connection_loss"]) * spare_kw).clip(0, compressor_kw)
    weight = pv_kw.copy(data=np.linspace(2, 1, pv_kw.size))
    with new_model() as model:
        compressing = model.add_variables(0, usable_kw, name="compressing_kw")
        generating = model.add_variables(0, (-spare_kw).clip(min=0), name="generating_kw")
        stored = model.add_variables(0, xr.full_like(pv_kw, design.reservoir_hours), name="stored_kwh")
        before = stored.shift(hour=1).fillna(start_hours)
        model.add_constraints(
            stored == before + compressing / parameters["energy_ratio"] - generating, name="air_balance"
        )
        model.add_objective((weight * (generating + 0.1 * compressing)).sum(), sense="max")
    return model


def operate_worst_year(balance: Balance, design: Design) -> xr.Dataset:
    """A design's operation in the 365 days of an hourly record in which it falls shortest.

    Stepping the hourly balance through the whole record finds those days and the air they begin with. The
    optimum must then lose as much output as the stepping did, which vouches for the other years too.
    """
    stored, short = air_record(balance, design.pv_kw_per_kw, design.reservoir_hours)
    short_by_start = np.convolve(short, np.ones(_DAYS), mode="valid")
    ties = np.flatnonzero(short_by_start >= short_by_start.max() - _AGREEMENT_HOURS / 10)
    first_day = int(ties[ties.size // 2])
    hours = np.arange(24 * first_day, 24 * (first_day + _DAYS))
    pv_kw = design.pv_kw_per_kw * delivery(balance.parameters) * balance.sun_kwh_m2
    pv_kw, due_kw = (
        xr.DataArray(values.ravel()[hours], {"hour": hours})
        for values in (pv_kw, np.outer(balance.schedule.working, balance.schedule.hours))
    )
    model = build_model(balance, design, pv_kw, due_kw, float(stored[first_day - 1]))
    with new_model():
        _, condition = model.solve("highs", progress=False, output_flag=False)
    if condition != "optimal":
        raise SolveError(f"the hourly PV-CAES model ended as {condition!r}; check the plant's parameters")
    year = model.solution.assign(pv_kw=pv_kw, due_kw=due_kw)
    year["unserved_kw"] = (due_kw - pv_kw - year["generating_kw"]).clip(min=0).round(9)
    if abs(year["unserved_kw"].sum() - short_by_start[first_day]) > _AGREEMENT_HOURS:
        raise SolveError("the hourly PV-CAES model and the hourly balance disagree; neither can be trusted")
    for name, values in year.items():
        values.attrs["units"] = "kWh/kW" if name == "stored_kwh" else "kW/kW"
    return year
