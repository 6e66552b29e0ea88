"""How much line a CSP plant saves by sharing one with wind."""

import dataclasses
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from gcamlite.errors import InputError
from gcamlite.plant.colocation.wind import checked_output
from gcamlite.plant.fast import solve_fast
from gcamlite.plant.schedule import dispatch_problem
from gcamlite.plant.trough import Trough

_TRIALS = 3


def line_saving(
    plant: Trough,
    field_heat_mwt: ArrayLike,
    wind_per_mw: ArrayLike,
    *,
    wind_ratio: float = 1.0,
    lost_share: float = 0.01,
) -> float:
    """The fraction of a dedicated line's cost that a CSP plant saves by sharing a line with wind.

    saving = 1 - shared line / (the plant's own line + the wind's own line)

    Each of the three is the smallest line that loses `lost_share` of the energy behind it, with the plant
    run for the most energy and wind sent first. So what storage alone would save is not counted. Cost goes
    with capacity, and the two split the saving as their own lines do. The wind's capacity is `wind_ratio`
    times the plant's greatest net output. A call costs seven fast plant-years, and is good to about 0.01.
    """
    if not (0 < lost_share < 0.5 and 0 <= wind_ratio < np.inf):
        raise InputError(
            f"lost_share is {lost_share:g} and wind_ratio {wind_ratio:g}; "
            "give a share between 0 and 0.5, and a ratio from zero up"
        )
    problem = dispatch_problem(plant, field_heat_mwt, plant.variable_cost_usd_per_mwh + 1.0)
    wind_mw = wind_ratio * plant.max_net_mw * checked_output(wind_per_mw, problem.hours)
    solar_mw = solve_fast(problem).net_mw.clip(0)
    if not (solar_mw.any() and wind_mw.any()):
        return 0.0

    def line_for(first_mw: np.ndarray) -> float:
        def sent_mwh(line_mw: float) -> float:
            limited = dataclasses.replace(problem, export_limit_mw=(line_mw - first_mw).clip(0))
            return np.minimum(first_mw, line_mw).sum() + solve_fast(limited).net_mw.clip(0).sum()

        return _redispatched_line_mw(solar_mw + first_mw, sent_mwh, lost_share)

    apart_mw = line_for(np.zeros(problem.hours)) + _clipping_line_mw(wind_mw, lost_share)
    return max(1 - line_for(wind_mw) / apart_mw, 0.0)


def _clipping_line_mw(output_mw: np.ndarray, lost_share: float) -> float:
    """The line that cuts this share off an output that cannot be moved."""
    lost_mwh = lost_share * output_mw.sum()
    return brentq(lambda line_mw: (output_mw - line_mw).clip(0).sum() - lost_mwh, 0.0, output_mw.max())


def _redispatched_line_mw(
    free_mw: np.ndarray, sent_mwh: Callable[[float], float], lost_share: float
) -> float:
    """The line that loses this share once storage has moved what it can.

    Each trial adds a point to a monotone curve of loss against size, from which the next is read. The first
    trial is the line that would lose ten times as much without storage's help.
    """
    losses = {0.0: 1.0, free_mw.max(): 0.0}
    line_mw = _clipping_line_mw(free_mw, min(10 * lost_share, 0.5))
    for _ in range(_TRIALS):
        losses[line_mw] = max(1 - sent_mwh(line_mw) / free_mw.sum(), 0.0)
        curve = PchipInterpolator(*zip(*sorted(losses.items()), strict=True))
        line_mw = float(curve.solve(lost_share, extrapolate=False)[0])
    return line_mw
