"""The fast method: the MIP's problem, solved by dynamic programming over stored heat.

A backward pass values each level of a storage grid in each state of the block. A forward pass then follows
the exact level, so the grid costs a little profit but never breaks a constraint. It sees a year ahead.
"""

import math

import numpy as np

from gcamlite.errors import SolveError
from gcamlite.plant._programme import Constants, go_forward, look_back
from gcamlite.plant.schedule import Decisions, Problem, Schedule, settle

_LEVELS_PER_STORAGE_HOUR, _FEWEST_STEPS, _MOST_STEPS = 8, 32, 256
_BLOCK_HOURS, _OVERLAP_HOURS = 8784, 336  # longer records go a year at a time, to bound memory


def solve_fast(problem: Problem) -> Schedule:
    """The most profitable schedule, as plain arrays. This is the entry point for many plant-years."""
    return settle(problem, decide_fast(problem))


def decide_fast(problem: Problem, *, stored_mwht: float = 0.0, running: bool = False) -> Decisions:
    """The best decisions from a given storage level, with the block off or else free to stop."""
    plant = _constants(problem)
    limit_mw = problem.export_limit_mw + problem.standing_load_mw
    inputs = np.column_stack(
        [problem.field_heat_mwt, problem.margin_usd_per_mwh, problem.reserve_price_usd_per_mw, limit_mw]
    )
    steps = math.ceil(problem.plant.storage_hours * _LEVELS_PER_STORAGE_HOUR)
    steps = min(max(steps, _FEWEST_STEPS), _MOST_STEPS) if plant.capacity > 0 else 0
    step = plant.capacity / steps if steps else 1.0
    state, blocks = plant.min_up_hours if running else 0, []
    for first in range(0, problem.hours, _BLOCK_HOURS):
        seen = inputs[first : first + _BLOCK_HOURS + _OVERLAP_HOURS]
        values, needs = look_back(plant, seen, steps + 1, step)
        block, state = go_forward(plant, seen[:_BLOCK_HOURS], values, needs, step, float(stored_mwht), state)
        del values  # so that the next block can reuse its memory
        if state < 0:
            raise SolveError("the fast method found no feasible schedule for this plant; use the MIP")
        stored_mwht = Decisions(*block).stored_mwht[-1]
        blocks.append(block)
    return Decisions(*np.concatenate(blocks, axis=1))


def _constants(problem: Problem) -> Constants:
    plant, net, pump = problem.plant, problem.plant.net_curve, problem.plant.pump_curve
    slopes = np.where(net.widths > 0, net.slopes, net.slopes.max() or plant.gross_efficiency)
    stores = plant.storage_mwht > 0
    return Constants(
        heat=tuple(net.heat_mwt.tolist()),
        net=tuple(net.power_mw.tolist()),
        net_slopes=tuple(slopes.tolist()),
        pump_knee=float(pump.heat_mwt[1]),
        pump_slopes=tuple(pump.slopes.tolist()),
        capacity=plant.storage_mwht,
        max_charge=plant.max_charge_mwt if stores else 0.0,
        max_discharge=plant.max_discharge_mwt if stores else 0.0,
        efficiency=plant.storage_efficiency,
        retention=plant.retention,
        startup=plant.startup_mwht,
        max_backup=problem.max_backup_mwt,
        backup_cost=problem.backup_usd_per_mwht,
        max_reserve=plant.max_reserve_mw,
        startup_takes_hour=plant.startup_takes_hour,
        min_up_hours=plant.min_up_hours,
    )
