"""The dispatch MIP of Madaeni, Sioshansi and Denholm (2012), whose equation numbers the blocks cite.

Each block adds named variables and rows to a linopy model. The variables take the dimensions of the field's
heat, so heat along `plant` and `hour` gives several plants. Call the blocks inside `lp.new_model()`.
"""

import linopy
import numpy as np
import xarray as xr

from gcamlite.lp import new_model
from gcamlite.plant.rolling import RollingHorizon
from gcamlite.plant.schedule import TIME_LIMIT_S, Decisions, Problem, Schedule, settle
from gcamlite.plant.trough import Curve, Trough
from gcamlite.progress import Progress, no_progress


def solve_mip(
    problem: Problem, *, time_limit_s: float = TIME_LIMIT_S, progress: Progress = no_progress
) -> tuple[Schedule, float]:
    """The schedule on a 48-hour horizon rolled every 24 hours, and the largest gap that a window left."""
    solution = RollingHorizon(build_model(problem), time_limit_s=time_limit_s).solve(progress=progress)
    return settle(problem, decisions_from(solution)), solution.attrs["gap"]


def decisions_from(solution: xr.Dataset) -> Decisions:
    """One plant's decisions in a solved model, ready for `settle`."""
    unused = xr.zeros_like(solution["on"])
    return Decisions(*(solution.get(name, unused).to_numpy() for name in Decisions._fields))


def build_model(problem: Problem, *, penalty_usd_per_mw: np.ndarray | None = None) -> linopy.Model:
    """The price taker's model for all hours. It maximises equation 12, less the cost of backup fuel.

    The hours with a `penalty_usd_per_mw` are a capacity market's shortage hours: see `add_obligation`.
    """
    plant = problem.plant
    field, standing, margin, reserve_price, limit = (
        _along_hour(values)
        for values in (
            problem.field_heat_mwt,
            problem.standing_load_mw,
            problem.margin_usd_per_mwh,
            problem.reserve_price_usd_per_mw,
            problem.export_limit_mw,
        )
    )
    limited = limit + standing < plant.max_net_mw
    with new_model() as model:
        waste_pays = limited | (margin <= 0) | (margin <= reserve_price)
        add_plant(model, plant, field, standing, waste_pays=waste_pays, max_backup_mwt=problem.max_backup_mwt)
        profit = margin * model["net_mw"] - problem.backup_usd_per_mwht * model["backup_heat_mwt"]
        exported = model["net_mw"].to_linexpr()
        if (reserve_price > 0).any():
            add_reserve(model, plant, field, standing, max_backup_mwt=problem.max_backup_mwt)
            profit += reserve_price * model["reserve_mw"]
            exported += model["reserve_mw"]
        if penalty_usd_per_mw is not None:
            add_obligation(model, problem, penalty_usd_per_mw > 0)
            profit -= (_along_hour(penalty_usd_per_mw) * model["shortfall_mw"]).fillna(0)
        if limited.any():
            model.add_constraints(exported <= limit, name="export_limit", mask=limited)
        model.add_objective(profit.sum(), sense="max")
    return model


def add_plant(
    model: linopy.Model,
    plant: Trough,
    field_mwt: xr.DataArray,
    standing_load_mw: xr.DataArray,
    *,
    waste_pays: xr.DataArray,
    max_backup_mwt: float = 0.0,
) -> None:
    """Equations 2 to 11, for a plant that begins off and empty. Its output is the variable `net_mw`.

    `waste_pays` marks the hours in which more output might not be worth more: the price is not above cost,
    or a limit may bind. Only those need the binaries of `forbid_waste`.
    """
    add_commitment(model, plant, field_mwt)
    add_storage(model, plant, field_mwt)
    add_output(model, plant, field_mwt, standing_load_mw)
    add_heat_balance(model, plant, field_mwt, max_backup_mwt)
    if waste_pays.any():
        forbid_waste(model, plant, field_mwt, waste_pays.broadcast_like(field_mwt))


def generating(model: linopy.Model, plant: Trough) -> linopy.LinearExpression:
    """1 in the hours in which the block makes power, else 0."""
    return model["on"] - model["start"] if plant.startup_takes_hour else model["on"].to_linexpr()


def hours_ago(variable: linopy.Variable, hours: int = 1) -> linopy.LinearExpression:
    """A variable's earlier value, which is zero before the first hour."""
    return variable.to_linexpr().shift(hour=hours).fillna(0)


def add_commitment(model: linopy.Model, plant: Trough, like: xr.DataArray) -> None:
    """Starts and the minimum up-time, equations 9 to 11.

    on[h] - on[h-1] <= start[h] <= 1 - on[h-1];  on[h] >= the starts of the last `min_up_hours` hours.
    The paper's sum has one start more, which would make a two-hour minimum last three.
    """
    on = model.add_variables(binary=True, coords=_coords(like), name="on")
    start = model.add_variables(0, 1, coords=_coords(like), name="start")
    model.add_constraints(start >= on - hours_ago(on), name="start_if_turned_on")
    model.add_constraints(start + hours_ago(on) <= 1, name="start_only_if_off")
    recent = sum((hours_ago(start, hours) for hours in range(1, plant.min_up_hours)), start.to_linexpr())
    model.add_constraints(on >= recent, name="min_up_time")


def add_storage(model: linopy.Model, plant: Trough, field_mwt: xr.DataArray) -> None:
    """Conserve stored heat, equations 2 to 5. Only the field charges, and only a block that is on draws.

    stored[h] = retention * stored[h-1] + charge[h] - discharge[h]
    """
    coords, stores = _coords(field_mwt), plant.storage_mwht > 0
    stored = model.add_variables(0, plant.storage_mwht, coords=coords, name="stored_mwht")
    most_charge = field_mwt.clip(max=plant.max_charge_mwt if stores else 0.0)
    charge = model.add_variables(0, most_charge, coords=coords, name="charge_mwt")
    discharge = _add_segments(model, "discharge_mwt", plant.pump_curve, field_mwt, model["on"] * int(stores))
    model.add_constraints(
        stored == plant.retention * hours_ago(stored) + charge - discharge, name="store_balance"
    )


def add_output(
    model: linopy.Model, plant: Trough, like: xr.DataArray, standing_load_mw: xr.DataArray
) -> None:
    """The block's range and its net output, equations 7 and 8.

    net[h] = f(heat[h]) - Pb(heat[h]) - Ph(discharge[h]) - standing load[h]
    """
    _add_segments(model, "block_heat_mwt", plant.net_curve, like, generating(model, plant))
    net = model.add_variables(coords=_coords(like), name="net_mw")
    output = _output(model, plant, "block_heat_mwt", "discharge_mwt")
    model.add_constraints(net == output - standing_load_mw, name="net_output")


def add_heat_balance(
    model: linopy.Model, plant: Trough, field_mwt: xr.DataArray, max_backup_mwt: float
) -> None:
    """Use no more heat than there is, equation 6, with backup fuel as one more source.

    charge[h] - efficiency * discharge[h] + heat[h] + start-up[h] + dumped[h] = field[h] + backup[h]
    """
    dumped = model.add_variables(0, field_mwt, coords=_coords(field_mwt), name="dumped_mwt")
    backup = model.add_variables(0, max_backup_mwt, coords=_coords(field_mwt), name="backup_heat_mwt")
    used = _heat_used(model, plant, "block_heat_mwt", "discharge_mwt")
    model.add_constraints(used + dumped - backup == field_mwt, name="heat_balance")
    if max_backup_mwt:
        model.add_constraints(backup <= max_backup_mwt * model["on"], name="backup_only_if_on")
        model.add_constraints(model["charge_mwt"] + dumped <= field_mwt, name="backup_feeds_the_block")


def forbid_waste(model: linopy.Model, plant: Trough, field_mwt: xr.DataArray, hours: xr.DataArray) -> None:
    """In the marked hours, fill curve segments in order, and neither charge nor dump while discharging.

    The paper omits this. Without it, a negative price is dodged by losses that no plant has.
    """
    curves = {"block_heat_mwt": plant.net_curve}
    if plant.storage_mwht > 0:
        curves["discharge_mwt"] = plant.pump_curve
        sunny = hours & (field_mwt > 0)
        drawing = model.add_variables(binary=True, coords=_coords(hours), name="drawing", mask=sunny)
        spare = model["charge_mwt"] + model["dumped_mwt"]
        model.add_constraints(spare <= field_mwt * (1 - drawing), name="no_spare_if_drawing", mask=sunny)
        drawn = model["discharge_mwt"] <= plant.max_discharge_mwt * drawing
        model.add_constraints(drawn, name="discharge_only_if_drawing", mask=sunny)
    for name, curve in curves.items():
        beyond = model.add_variables(binary=True, coords=_coords(hours), name=f"{name}_past_knee", mask=hours)
        upper = model[f"{name}_upper"]
        lower = model[name] - upper - curve.heat_mwt[0] * generating(model, plant)
        model.add_constraints(lower >= curve.widths[0] * beyond, name=f"{name}_lower_first", mask=hours)
        model.add_constraints(upper <= curve.widths[1] * beyond, name=f"{name}_upper_second", mask=hours)


def add_reserve(
    model: linopy.Model,
    plant: Trough,
    field_mwt: xr.DataArray,
    standing_load_mw: xr.DataArray,
    *,
    max_backup_mwt: float = 0.0,
) -> None:
    """Spinning reserve, `reserve_mw`, that could be delivered for an hour: equations 14 to 21."""
    running = generating(model, plant)
    reserve = model.add_variables(0, coords=_coords(field_mwt), name="reserve_mw")
    model.add_constraints(reserve <= plant.max_reserve_mw * running, name="reserve_limit")
    heat, discharge = "called_heat_mwt", "called_discharge_mwt"
    _add_segments(model, heat, plant.net_curve, field_mwt, running)
    _add_segments(model, discharge, plant.pump_curve, field_mwt, model["on"] * int(plant.storage_mwht > 0))
    called = _output(model, plant, heat, discharge) - standing_load_mw
    model.add_constraints(model["net_mw"] + reserve <= called, name="call_met")
    held = plant.retention * hours_ago(model["stored_mwht"]) + model["charge_mwt"]
    model.add_constraints(model[discharge] <= held, name="called_store")
    used = _heat_used(model, plant, heat, discharge)
    model.add_constraints(used <= field_mwt + max_backup_mwt, name="called_heat_balance")


def add_obligation(model: linopy.Model, problem: Problem, shortage: np.ndarray) -> None:
    """`shortfall_mw` below the capacity `sold_mw`, in the hours that the mask `shortage` marks.

    shortfall[h] >= sold[h] - the most that the running block could give, and that may be exported

    These are equations 14 to 19 of Madaeni et al. (2013). Set `sold_mw` with `RollingHorizon.fix`.
    """
    plant, running = problem.plant, generating(model, problem.plant)
    hours, field, standing, limit = map(
        _along_hour, (shortage, problem.field_heat_mwt, problem.standing_load_mw, problem.export_limit_mw)
    )
    sold = model.add_variables(0, 0, coords=_coords(hours), name="sold_mw", mask=hours)
    shortfall = model.add_variables(0, coords=_coords(hours), name="shortfall_mw", mask=hours)
    heat, discharge = "potential_heat_mwt", "potential_discharge_mwt"
    _add_segments(model, heat, plant.net_curve, hours, running, mask=hours)
    _add_segments(model, discharge, plant.pump_curve, hours, model["on"].to_linexpr(), mask=hours)
    used = model[heat] - plant.storage_efficiency * model[discharge] + plant.startup_mwht * model["start"]
    rows = {
        "shortfall": shortfall >= sold - (_output(model, plant, heat, discharge) - standing * running),
        "shortfall_at_limit": sold - shortfall <= limit.clip(max=plant.max_net_mw),
        "potential_store": model[discharge] <= plant.retention * hours_ago(model["stored_mwht"]),
        "potential_heat_balance": used <= field + problem.max_backup_mwt,
    }
    for name, row in rows.items():
        model.add_constraints(row, name=name, mask=hours)


def _along_hour(values: np.ndarray) -> xr.DataArray:
    return xr.DataArray(values, {"hour": np.arange(len(values))})


def _coords(like: xr.DataArray) -> list:
    return [like.indexes[dimension] for dimension in like.dims]


def _add_segments(
    model: linopy.Model,
    name: str,
    curve: Curve,
    like: xr.DataArray,
    active: linopy.LinearExpression,
    mask: xr.DataArray | None = None,
) -> linopy.Variable:
    """A heat flow on a curve, or zero if not `active`; and the part of it in the curve's upper segment."""
    flow = model.add_variables(0, curve.heat_mwt[2], coords=_coords(like), name=name, mask=mask)
    upper = model.add_variables(0, curve.widths[1], coords=_coords(like), name=f"{name}_upper", mask=mask)
    model.add_constraints(flow - upper >= curve.heat_mwt[0] * active, name=f"{name}_least", mask=mask)
    model.add_constraints(flow - upper <= curve.heat_mwt[1] * active, name=f"{name}_lower_width", mask=mask)
    model.add_constraints(upper <= curve.widths[1] * active, name=f"{name}_upper_width", mask=mask)
    return flow


def _output(model: linopy.Model, plant: Trough, heat: str, discharge: str) -> linopy.LinearExpression:
    """The block's net output less the storage pumps."""

    def along(curve: Curve, name: str) -> linopy.LinearExpression:
        return curve.slopes[0] * model[name] + (curve.slopes[1] - curve.slopes[0]) * model[f"{name}_upper"]

    net = plant.net_curve
    intercept = net.power_mw[0] - net.slopes[0] * net.heat_mwt[0]
    return intercept * generating(model, plant) + along(net, heat) - along(plant.pump_curve, discharge)


def _heat_used(model: linopy.Model, plant: Trough, heat: str, discharge: str) -> linopy.LinearExpression:
    """The left side of equations 6 and 19."""
    stored = model["charge_mwt"] - plant.storage_efficiency * model[discharge]
    return stored + model[heat] + plant.startup_mwht * model["start"]
