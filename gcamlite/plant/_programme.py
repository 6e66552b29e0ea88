"""The compiled loops of the fast method, which `fast.py` describes.

They share one file because numba's cache notices a change only in the file of the function that is called.

A *move* is the hour's change in stored heat after losses: positive charges, negative discharges.
A *state* counts the hours that the block has run, up to its minimum: 0 is off.
"""

from typing import NamedTuple

import numpy as np

from gcamlite.plant._compiled import compiled, inlined

IMPOSSIBLE = -1e60
_NEVER = 1e60  # the stored heat that an impossible state needs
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
def _useful_moves(plant: Constants, now: _Hour) -> tuple[float, float, float]:
    """Bounds outside which no move is possible, and the charge that costs nothing: it is heat left over.

    More stored heat is never worth less, so a smaller charge than that is wanted only to fill the store.
    """
    lowest, highest = _move_range(plant, now)
    if not now.generating:
        return lowest, highest, min(max(now.sun, 0.0), highest)
    most = _heat_for(plant, now.limit + _pump(plant, plant.max_discharge))
    if most < plant.heat[0] - 2 * _SLACK:
        return 1.0, -1.0, 0.0
    spare = min(max(now.sun - _heat_for(plant, now.limit), 0.0), highest) if now.reserve_price <= 0 else 0.0
    deepest = min(_move_leaving(plant, now, most), 0.0) - 4 * _SLACK
    thriftiest = _move_leaving(plant, now, plant.heat[0] - plant.max_backup) + 4 * _SLACK
    return max(lowest, deepest), min(highest, thriftiest), spare


@inlined
def _note(corners: np.ndarray, count: int, move: float, lowest: float, highest: float) -> int:
    move = min(max(move, lowest), highest)
    for known in range(count):
        if corners[known] == move:
            return count
    corners[count] = move
    return count + 1


@inlined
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


class _Ahead(NamedTuple):
    """The value of the next hour in some state, by grid level, and the least stored heat that state needs."""

    values: np.ndarray
    need: float
    step: float


@inlined
def _interpolate(values: np.ndarray, position: float) -> float:
    below = min(int(position), len(values) - 1)
    above = min(below + 1, len(values) - 1)
    return values[below] + (values[above] - values[below]) * (position - below)


@inlined
def _best_move(
    plant: Constants, now: _Hour, held: float, ahead: _Ahead, corners: np.ndarray
) -> tuple[float, float]:
    """The best value from one storage level, on the grid or not, and the move that earns it."""
    lowest, highest = _move_range(plant, now)
    lowest, highest = max(lowest, ahead.need - held), min(highest, plant.capacity - held)
    least, most, spare = _useful_moves(plant, now)
    if lowest > highest + _SLACK or least > most:
        return IMPOSSIBLE, 0.0
    count, step = _find_corners(plant, now, held, corners), ahead.step
    least = min(max(least, lowest, spare if spare > 0 else least), highest)
    first, last = int((held + least) / step), int((held + max(min(most, highest), least)) / step) + 1
    best, best_move = IMPOSSIBLE, 0.0
    for option in range(count + last - first + 1):
        move = corners[option] if option < count else (first + option - count) * step - held
        move = max(min(move, highest), lowest)
        value = _operate(plant, now, held, move)[0] + _interpolate(ahead.values, (held + move) / step)
        if value >= best and (value > best or move > best_move):  # of equals, keep the most heat
            best, best_move = value, move
    return best, best_move


@inlined
def _offer(best: np.ndarray, ahead: _Ahead, profit: float, move: float) -> None:
    """Offer the same move to every storage level from which it is possible."""
    cells, levels = move / ahead.step, len(best)
    shift = int(np.floor(cells + _SLACK))
    weight = cells - shift if cells - shift >= _SLACK else 0.0
    first = max(int(np.ceil(ahead.need / ahead.step - cells - _SLACK)), -shift, 0)
    count = min(levels, levels - shift - (weight > 0)) - first
    # Unsigned indices spare numba its check for negative ones, so that the loop can be vectorised.
    target, below, above = np.uint64(first), np.uint64(first + shift), np.uint64(first + shift + (weight > 0))
    for k in range(np.uint64(max(count, 0))):
        value = profit + ahead.values[below + k] * (1 - weight) + ahead.values[above + k] * weight
        best[target + k] = max(best[target + k], value)


@inlined
def _best_values(plant: Constants, now: _Hour, ahead: _Ahead, corners: np.ndarray, best: np.ndarray) -> None:
    """Fill `best` with the value of `_best_move` at every level of the grid.

    A move earns the same from every level, unless reserve is sold from nearly empty storage. So its
    profit is worked out once, and added to the shifted values of the next hour.
    """
    best[:] = IMPOSSIBLE
    lowest, highest, spare = _useful_moves(plant, now)
    if ahead.need > plant.capacity or lowest > highest:
        return
    levels, step = len(best), ahead.step
    if spare > 0:
        lowest = spare
        filled = _operate(plant, now, plant.capacity, 0.0)[0] + ahead.values[-1]
        best[max(levels - 1 - int(spare / step), 0) :] = max(filled, IMPOSSIBLE)
    count = _find_corners(plant, now, plant.capacity, corners)
    first, last = max(int(np.ceil(lowest / step)), 1 - levels), min(int(highest / step), levels - 1)
    for option in range(count + max(last - first + 1, 0)):
        move = corners[option] if option < count else (first + option - count) * step
        profit = _operate(plant, now, plant.capacity, move)[0]
        if profit > IMPOSSIBLE:
            _offer(best, ahead, profit, move)
    if now.reserve_price > 0:
        drawn = min(plant.max_discharge, (plant.heat[2] - now.sun - plant.max_backup) / plant.efficiency)
        for level in range(min(int(np.ceil(drawn / step)), levels)):
            best[level] = _best_move(plant, now, level * step, ahead, corners)[0]


@inlined
def _bind(plant: Constants, now: _Hour, ahead: _Ahead, corners: np.ndarray, best: np.ndarray) -> float:
    """The least stored heat with which a block that may not stop can enter this hour.

    That floor is kept exactly, beside the grid. Levels below it get its value, so that interpolating across
    it is harmless; were they impossible, each hour of a long up-time would forbid one more level.
    """
    lowest, highest = _move_range(plant, now)
    thriftiest = min(_move_leaving(plant, now, plant.heat[0] - plant.max_backup), highest)
    held = max(ahead.need - thriftiest, 0.0)
    if thriftiest < lowest or held > plant.capacity * plant.retention:
        return _NEVER
    if _operate(plant, now, held, thriftiest)[0] == IMPOSSIBLE:
        return _NEVER
    floor_value = _best_move(plant, now, held, ahead, corners)[0]
    for level in range(len(best)):
        if best[level] < IMPOSSIBLE / 2:
            best[level] = floor_value
    return held / plant.retention


@inlined
def _lose_heat(after: np.ndarray, retention: float, before: np.ndarray) -> None:
    """Turn values by the heat held after the hour's loss into values by the heat stored before it."""
    if (1 - retention) * len(after) > 1:
        for level in range(len(after)):
            before[level] = _interpolate(after, level * retention)
        return
    before[0] = after[0]
    for below in range(len(after) - 1):  # the same but quicker, where no level falls by a whole step
        fall = (below + 1) * (1 - retention)
        before[below + 1] = after[below + 1] * (1 - fall) + after[below] * fall


@inlined
def _next_state(plant: Constants, state: int) -> int:
    return min(state + 1, plant.min_up_hours)


@compiled
def look_back(
    plant: Constants, inputs: np.ndarray, levels: int, step: float
) -> tuple[np.ndarray, np.ndarray]:
    """The value of entering each hour, by state and storage level; and the stored heat each state needs."""
    hours, free = len(inputs), plant.min_up_hours
    values, needs = np.zeros((hours + 1, free + 1, levels)), np.zeros((hours + 1, free + 1))
    corners, off, on, best = np.empty(_MOST_CORNERS), np.empty(levels), np.empty(levels), np.empty(levels)
    for hour in range(hours - 1, -1, -1):
        stopped = _Ahead(values[hour + 1, 0], 0.0, step)
        _best_values(plant, _hour(plant, inputs, hour, _OFF), stopped, corners, off)
        for state in range(free + 1):
            now, following = (
                _hour(plant, inputs, hour, _RUNNING if state else _STARTING),
                _next_state(plant, state),
            )
            ahead = _Ahead(values[hour + 1, following], needs[hour + 1, following], step)
            if state < free or free == 1:  # otherwise the same as for the state before
                _best_values(plant, now, ahead, corners, on)
            bound = 0 < state < free
            for level in range(levels):
                best[level] = on[level] if bound else max(on[level], off[level])
            if bound:
                needs[hour, state] = _bind(plant, now, ahead, corners, best)
            _lose_heat(best, plant.retention, values[hour, state])
    return values, needs


@compiled
def go_forward(
    plant: Constants,
    inputs: np.ndarray,
    values: np.ndarray,
    needs: np.ndarray,
    step: float,
    stored: float,
    state: int,
) -> tuple[np.ndarray, int]:
    """Take each hour's best move from the exact storage level. Gives rows of decisions and the last state.

    The state is -1 if some hour had no possible move.
    """
    decisions, corners = np.zeros((5, len(inputs))), np.empty(_MOST_CORNERS)
    for hour in range(len(inputs)):
        held = stored * plant.retention
        now, following = (
            _hour(plant, inputs, hour, _RUNNING if state else _STARTING),
            _next_state(plant, state),
        )
        ahead = _Ahead(values[hour + 1, following], needs[hour + 1, following], step)
        value, move = _best_move(plant, now, held, ahead, corners)
        if state == 0 or state == plant.min_up_hours:
            idle = _hour(plant, inputs, hour, _OFF)
            idle_value, idle_move = _best_move(
                plant, idle, held, _Ahead(values[hour + 1, 0], 0.0, step), corners
            )
            if idle_value >= value:
                now, following, value, move = idle, 0, idle_value, idle_move
        if value < IMPOSSIBLE / 2:
            return decisions, -1
        _, heat, backup, reserve = _operate(plant, now, held, move)
        stored, state = max(held + move, 0.0), following
        for row, decided in enumerate((1.0 if state else 0.0, heat, backup, stored, reserve)):
            decisions[row, hour] = decided
    return decisions, state
