"""The compiled loops of the fast method. `fast.py` describes it.

A *move* is the hour's change in stored heat after losses: positive charges, negative discharges.
A *state* counts the hours that the block has run, up to its minimum: 0 is off.
"""

from typing import NamedTuple

import numpy as np

from gcamlite.plant._compiled import compiled, inlined

IMPOSSIBLE = -1e60
_SLACK = 1e-8
_OFF, _STARTING, _RUNNING = 0, 1, 2
_MOST_CORNERS = 20


class Constants(NamedTuple):
    """The plant as plain numbers: heat in MW-t, power in MW-e."""

    heat: tuple[float, float, float]
    net: tuple[float, float, float]
    net_slopes: tuple[float, float]
    pump_knee: float
    pump_slopes: tuple[float, float]
    capacity: float
    max_charge: float
    max_discharge: float
    efficiency: float
    retention: float
    startup: float
    max_backup: float
    backup_cost: float
    max_reserve: float
    startup_takes_hour: bool
    min_up_hours: int


class _Hour(NamedTuple):
    """One hour in one mode. `sun` is the field's heat less any start-up; `limit` is before standing load."""

    mode: int
    generating: bool
    field: float
    sun: float
    margin: float
    reserve_price: float
    limit: float


@inlined
def _hour(plant: Constants, inputs: np.ndarray, hour: int, mode: int) -> _Hour:
    generating = mode == _RUNNING or (mode == _STARTING and not plant.startup_takes_hour)
    field = inputs[hour, 0]
    sun = field - plant.startup if mode == _STARTING else field
    reserve_price = inputs[hour, 2] if generating else 0.0
    return _Hour(mode, generating, field, sun, inputs[hour, 1], reserve_price, inputs[hour, 3])


@inlined
def _net(plant: Constants, heat: float) -> float:
    return plant.net[1] + (heat - plant.heat[1]) * plant.net_slopes[0 if heat < plant.heat[1] else 1]


@inlined
def _heat_for(plant: Constants, net: float) -> float:
    """The heat input that yields `net`. It lies below the least load if that is too much."""
    if net >= plant.net[2]:
        return plant.heat[2]
    return plant.heat[1] + (net - plant.net[1]) / plant.net_slopes[0 if net < plant.net[1] else 1]


@inlined
def _pump(plant: Constants, discharge: float) -> float:
    first = min(discharge, plant.pump_knee)
    return first * plant.pump_slopes[0] + (discharge - first) * plant.pump_slopes[1]


@inlined
def _called_net(plant: Constants, now: _Hour, held: float, charge: float) -> float:
    """Most net output if reserve is called, with `held` in storage: equations 16 to 21."""
    at_hand = now.sun - charge + plant.max_backup
    wanted = max(plant.heat[2] - at_hand, 0.0) / plant.efficiency
    discharge = min(wanted, plant.max_discharge, held + charge)
    heat = min(at_hand + plant.efficiency * discharge, plant.heat[2])
    return min(_net(plant, heat) - _pump(plant, discharge), now.limit)


@inlined
def _operate(plant: Constants, now: _Hour, held: float, move: float) -> tuple[float, float, float, float]:
    """The hour's best profit given its move, with the block's heat, the backup heat and the reserve."""
    discharge = max(-move, 0.0)
    solar = now.sun - max(move, 0.0) + plant.efficiency * discharge
    pump = _pump(plant, discharge)
    least = most = 0.0
    if now.generating:
        least, most = plant.heat[0], _heat_for(plant, now.limit + pump)
    if discharge > _SLACK:
        least = max(least, solar)  # stored heat is never drawn while heat is dumped
    most = min(most, solar + plant.max_backup)
    if least > most + _SLACK:
        return IMPOSSIBLE, 0.0, 0.0, 0.0
    if not now.generating:
        backup = max(-solar, 0.0)
        return -now.margin * pump - plant.backup_cost * backup, 0.0, backup, 0.0
    if plant.max_backup == 0 and now.reserve_price <= 0:
        heat = most if now.margin > 0 else least
        return now.margin * (_net(plant, heat) - pump), heat, 0.0, 0.0
    called = _called_net(plant, now, held, max(move, 0.0)) if now.reserve_price > 0 else IMPOSSIBLE
    full_reserve = _heat_for(plant, called - plant.max_reserve + pump) if now.reserve_price > 0 else least
    best = (IMPOSSIBLE, 0.0, 0.0, 0.0)
    for corner in (least, solar, full_reserve, plant.heat[1], most):
        heat = min(max(corner, least), most)
        net, backup = _net(plant, heat) - pump, max(heat - solar, 0.0)
        reserve = min(max(called - net, 0.0), plant.max_reserve)
        profit = now.margin * net + now.reserve_price * reserve - plant.backup_cost * backup
        if profit > best[0]:
            best = (profit, heat, backup, reserve)
    return best


@inlined
def _move_range(plant: Constants, now: _Hour) -> tuple[float, float]:
    return 0.0 if now.mode == _OFF else -plant.max_discharge, min(plant.max_charge, now.field)


@inlined
def _move_leaving(plant: Constants, now: _Hour, heat: float) -> float:
    """The move that leaves exactly `heat` of solar heat for the block."""
    return now.sun - heat if now.sun >= heat else (now.sun - heat) / plant.efficiency


@inlined
def _move_yielding(plant: Constants, now: _Hour, net: float) -> float:
    """The move that yields `net` from solar heat alone, after the pump load that the move itself causes."""
    move = _move_leaving(plant, now, _heat_for(plant, net))
    if move < 0:
        for _ in range(4):
            move = _move_leaving(plant, now, _heat_for(plant, net + _pump(plant, -move)))
    return move


@inlined
def _note(corners: np.ndarray, count: int, move: float, lowest: float, highest: float) -> int:
    move = min(max(move, lowest), highest)
    for known in range(count):
        if corners[known] == move:
            return count
    corners[count] = move
    return count + 1


@compiled
def _find_corners(plant: Constants, now: _Hour, held: float, corners: np.ndarray) -> int:
    """List the moves at which the hour's profit bends or stops, and count them."""
    lowest, highest = _move_range(plant, now)
    count = _note(corners, 0, 0.0, lowest, highest)
    if not now.generating:
        count = _note(corners, count, _move_leaving(plant, now, 0.0), lowest, highest)
        if plant.max_backup > 0 and now.mode == _STARTING:
            count = _note(corners, count, _move_leaving(plant, now, -plant.max_backup), lowest, highest)
        return count
    most = _heat_for(plant, now.limit)
    count = _note(corners, count, _move_yielding(plant, now, now.limit), lowest, highest)
    count = _note(corners, count, _move_leaving(plant, now, plant.heat[0]), lowest, highest)
    count = (
        _note(corners, count, _move_leaving(plant, now, min(plant.heat[1], most)), lowest, highest)
        if most > plant.heat[1]
        else count
    )
    if plant.max_backup > 0:
        for heat in (plant.heat[0], min(plant.heat[1], most), most):
            count = _note(corners, count, _move_leaving(plant, now, heat - plant.max_backup), lowest, highest)
    if now.reserve_price > 0:
        net = _called_net(plant, now, held, 0.0) - plant.max_reserve
        count = _note(corners, count, _move_yielding(plant, now, net), lowest, highest)
    return count


@inlined
def _interpolate(values: np.ndarray, position: float) -> float:
    below = min(int(position + _SLACK), len(values) - 1)
    weight = position - below
    if weight < _SLACK or below == len(values) - 1:
        return values[below]
    return values[below] * (1 - weight) + values[below + 1] * weight


@compiled
def _best_move(
    plant: Constants, now: _Hour, held: float, later: np.ndarray, step: float, corners: np.ndarray
) -> tuple[float, float]:
    """The best value from one storage level, on the grid or not, and the move that earns it."""
    lowest, highest = _move_range(plant, now)
    lowest, highest = max(lowest, -held), min(highest, plant.capacity - held)
    count = _find_corners(plant, now, held, corners)
    first, last = int(np.ceil((held + lowest) / step)), min(int((held + highest) / step), len(later) - 1)
    best, best_move = IMPOSSIBLE, 0.0
    for option in range(count + last - first + 1):
        move = corners[option] if option < count else (first + option - count) * step - held
        move = min(max(move, lowest), highest)
        value = _operate(plant, now, held, move)[0] + _interpolate(later, (held + move) / step)
        if value >= best and (value > best or move > best_move):  # of equals, keep the most heat
            best, best_move = value, move
    return best, best_move


@inlined
def _shift_into(best: np.ndarray, later: np.ndarray, profit: float, cells: float) -> None:
    """Offer every storage level the same move of `cells` grid steps."""
    shift = int(np.floor(cells + _SLACK))
    weight, levels = cells - shift, len(best)
    between = weight >= _SLACK
    first, last = max(0, -shift), min(levels, levels - shift - between)
    source = np.uint64(first + shift)
    if between:
        for k in range(np.uint64(max(last - first, 0))):
            level = np.uint64(first) + k
            value = profit + later[source + k] * (1 - weight) + later[source + k + np.uint64(1)] * weight
            best[level] = max(best[level], value)
    else:
        for k in range(np.uint64(max(last - first, 0))):
            level = np.uint64(first) + k
            best[level] = max(best[level], profit + later[source + k])


@compiled
def _best_values(
    plant: Constants, now: _Hour, later: np.ndarray, step: float, corners: np.ndarray, best: np.ndarray
) -> None:
    """Fill `best` with what `_best_move` would give at every level of the grid.

    A move earns the same from every level, unless reserve is sold from nearly empty storage. So its
    profit is worked out once, and added to the shifted values of the next hour.
    """
    best[:] = IMPOSSIBLE
    levels = len(best)
    lowest, highest = _move_range(plant, now)
    count = _find_corners(plant, now, plant.capacity, corners)
    first, last = max(int(np.ceil(lowest / step)), 1 - levels), min(int(highest / step), levels - 1)
    for option in range(count + last - first + 1):
        move = corners[option] if option < count else (first + option - count) * step
        profit = _operate(plant, now, plant.capacity, move)[0]
        if profit > IMPOSSIBLE:
            _shift_into(best, later, profit, move / step)
    if now.reserve_price > 0:
        drawn = min(plant.max_discharge, (plant.heat[2] - now.sun - plant.max_backup) / plant.efficiency)
        for level in range(min(int(np.ceil(drawn / step)), levels)):
            best[level] = _best_move(plant, now, level * step, later, step, corners)[0]


@inlined
def _next_state(plant: Constants, state: int) -> int:
    return min(state + 1, plant.min_up_hours)


@compiled
def look_back(plant: Constants, inputs: np.ndarray, levels: int, step: float) -> np.ndarray:
    """The value of entering each hour, by state and storage level."""
    hours, free = len(inputs), plant.min_up_hours
    values = np.empty((hours + 1, free + 1, levels))
    values[hours] = 0.0
    corners, off, on = np.empty(_MOST_CORNERS), np.empty(levels), np.empty(levels)
    for hour in range(hours - 1, -1, -1):
        later = values[hour + 1]
        _best_values(plant, _hour(plant, inputs, hour, _OFF), later[0], step, corners, off)
        for state in range(free + 1):
            if state < free or free == 1:  # otherwise the same as for the state before
                now = _hour(plant, inputs, hour, _RUNNING if state else _STARTING)
                _best_values(plant, now, later[_next_state(plant, state)], step, corners, on)
            if state == 0 or state == free:
                for level in range(levels):
                    on[level] = max(on[level], off[level])
            _lose_heat(on, plant.retention, values[hour, state])
    return values


@inlined
def _lose_heat(after: np.ndarray, retention: float, before: np.ndarray) -> None:
    if (1 - retention) * len(after) > 1:
        for level in range(len(after)):
            before[level] = _interpolate(after, level * retention)
        return
    before[0] = after[0]
    for level in range(1, len(after)):  # the same, where no level falls by a whole step
        fall = level * (1 - retention)
        before[level] = after[level] * (1 - fall) + after[level - 1] * fall


@compiled
def go_forward(
    plant: Constants, inputs: np.ndarray, values: np.ndarray, step: float, stored: float, state: int
) -> tuple[np.ndarray, int]:
    """Take each hour's best move from the exact storage level. Gives rows of decisions and the last state.

    The state is -1 if some hour had no possible move.
    """
    decisions, corners = np.zeros((5, len(inputs))), np.empty(_MOST_CORNERS)
    for hour in range(len(inputs)):
        held, later = stored * plant.retention, values[hour + 1]
        now = _hour(plant, inputs, hour, _RUNNING if state else _STARTING)
        following = _next_state(plant, state)
        value, move = _best_move(plant, now, held, later[following], step, corners)
        if state == 0 or state == plant.min_up_hours:
            idle = _hour(plant, inputs, hour, _OFF)
            idle_value, idle_move = _best_move(plant, idle, held, later[0], step, corners)
            if idle_value >= value:
                now, following, move = idle, 0, idle_move
        profit, heat, backup, reserve = _operate(plant, now, held, move)
        if profit == IMPOSSIBLE:
            return decisions, -1
        stored, state = held + move, following
        for row, decided in enumerate((1.0 if state else 0.0, heat, backup, stored, reserve)):
            decisions[row, hour] = decided
    return decisions, state
