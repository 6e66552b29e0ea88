"""The fast method for several plants: each is dispatched in turn, in the room that the others leave.

Plants that share the room equally dump little heat, but run at a wasteful part load. Plants that work in
shifts run at full load, but dump more. So both plans are made, and one between. Each day takes the best, and
every plant is dispatched once more around the rest. The schedules always meet the MIP's constraints.
"""

import dataclasses

import numpy as np

from gcamlite.plant.colocation.line import SharedLine
from gcamlite.plant.colocation.splice import splice
from gcamlite.plant.colocation.toll import line_toll
from gcamlite.plant.fast import decide_fast, solve_fast
from gcamlite.plant.schedule import Problem, Schedule

_LEAST_SHARE = 0.5  # of a plant's greatest output
_SLIGHT_LOSS = 0.005  # of profit, to part load: shifts could win back only some of it
_TOLL_PAID = 0.9  # in full, the toll would leave a plant no reason to prefer the dearer hours
_DUST_MW = 1e-6


def solve_in_turn(line: SharedLine) -> list[Schedule]:
    """Each plant's schedule. Only its flows hold: the line works out the money."""
    if not line.plants:
        return []
    if not line.crowded.any():
        return [solve_fast(_facing_next(line, line.joint([]), line.plants))] * line.plants
    sharing = _planned(line, line.plants)
    if line.plants == 1 or _part_load_usd(line, sharing) <= _SLIGHT_LOSS * abs(_profit_usd(line, sharing)):
        return sharing
    shifts = [_planned(line, sharers) for sharers in sorted({1, 2 * line.plants // 3})]
    mixed = _around_each_other(line, splice(line, [sharing, *shifts]))
    return max(sharing, mixed, key=lambda schedules: _profit_usd(line, schedules))


def rough_commitment(line: SharedLine, stored_mwht: np.ndarray, running: np.ndarray) -> np.ndarray:
    """Which plants might be on, by plant and hour, from each one's present state: a start for the MIP."""
    taken_mw, on = line.joint([]), []
    for plant in range(line.plants):
        problem = _facing_next(line, taken_mw, line.plants - plant)
        decisions = decide_fast(problem, stored_mwht=stored_mwht[plant], running=bool(running[plant]))
        block_mw = (decisions.block_heat_mwt > 0) * problem.plant.net_curve.at(decisions.block_heat_mwt)
        taken_mw = taken_mw + np.minimum(block_mw - problem.standing_load_mw, problem.export_limit_mw)
        on.append(decisions.on)
    return np.array(on)


def _planned(line: SharedLine, sharers: int) -> list[Schedule]:
    """The last `sharers` plants share the room; what one leaves unused passes on.

    Each plant before them may take all the room, but pays a toll for what it is worth to those that wait.
    """
    schedules: list[Schedule] = []
    for waiting in range(line.plants, 0, -1):
        taken_mw = line.joint(schedules)
        if waiting <= sharers:
            problem = _facing_next(line, taken_mw, waiting)
        else:
            problem = _facing_next(line, taken_mw - (waiting - 1) * line.problem.standing_load_mw, 1)
            toll = _TOLL_PAID * line_toll(line, _room_mw(line, taken_mw, waiting) / waiting)
            problem = dataclasses.replace(problem, price_usd_per_mwh=problem.price_usd_per_mwh - toll)
        schedules.append(solve_fast(problem))
    return schedules


def _around_each_other(line: SharedLine, planned_mw: np.ndarray) -> list[Schedule]:
    """Turn net outputs by plant and hour, which need only fit the line, into real schedules."""
    schedules: list[Schedule] = []
    for plant in range(line.plants):
        others_mw = line.joint(schedules) + planned_mw[plant + 1 :].sum(axis=0)
        schedules.append(solve_fast(_facing_next(line, others_mw, 1)))
    return schedules


def _profit_usd(line: SharedLine, schedules: list[Schedule]) -> float:
    return line.profit_usd(line.joint(schedules)).sum()


def _part_load_usd(line: SharedLine, schedules: list[Schedule]) -> float:
    """What the heat used in crowded hours would have earned more at the block's best efficiency."""
    curve = line.problem.plant.net_curve
    best = (curve.power_mw / curve.heat_mwt).max()
    lost_mw = sum((best * each.block_heat_mwt - curve.at(each.block_heat_mwt)).clip(0) for each in schedules)
    return (lost_mw * line.crowded) @ line.problem.price_usd_per_mwh.clip(0)


def _room_mw(line: SharedLine, taken_mw: np.ndarray, waiting: int) -> np.ndarray:
    """What wind and the plants before them leave for the blocks of `waiting` plants."""
    idle_mw = taken_mw - waiting * line.problem.standing_load_mw
    return np.maximum(line.line_mw - idle_mw - line.available_wind_mw, 0.0)


def _facing_next(line: SharedLine, taken_mw: np.ndarray, waiting: int) -> Problem:
    """The price and export limit of the next of `waiting` plants, when the others send `taken_mw`.

    The room is split among only as many plants as it keeps at half load. Wind goes first, since it earns the
    credit and costs nothing. Yet a plant may push some aside to stay on at its least load; its price in such
    an hour is what that gains the deployment.
    """
    problem, plant = line.problem, line.problem.plant
    idle_mw, room_mw = taken_mw - waiting * problem.standing_load_mw, _room_mw(line, taken_mw, waiting)
    share_mw = room_mw / np.clip(room_mw // (_LEAST_SHARE * plant.max_net_mw), 1, waiting)
    least_mw = plant.net_curve.power_mw[0] + _DUST_MW
    displaces = (share_mw < least_mw) & (least_mw <= line.line_mw - idle_mw)
    gain = (line.profit_usd(idle_mw + least_mw) - line.profit_usd(idle_mw)) / least_mw
    return dataclasses.replace(
        problem,
        price_usd_per_mwh=np.where(
            displaces, gain + plant.variable_cost_usd_per_mwh, line.site_price_usd_per_mwh
        ),
        export_limit_mw=np.where(displaces, least_mw, share_mw) - problem.standing_load_mw,
    )
