"""What a MWh of room on a crowded line is worth to the CSP plants that wait for it."""

import dataclasses

import numpy as np

from gcamlite.plant.colocation.line import SharedLine
from gcamlite.plant.fast import solve_fast
from gcamlite.plant.trough import Trough

_NEAR = 0.03  # of a limit: about one step of the fast method's storage grid


def line_toll(line: SharedLine, share_mw: np.ndarray) -> np.ndarray:
    """The hourly shadow price [$/MWh] of the room `share_mw` to an ideal plant: margin less the heat's worth.

    Stored heat has one worth for as long as storage is neither empty nor full: the best margin that the plant
    passes up in that spell.
    """
    plant = _ideal(line.problem.plant)
    problem = dataclasses.replace(
        line.problem,
        plant=plant,
        price_usd_per_mwh=line.site_price_usd_per_mwh,
        export_limit_mw=share_mw - line.problem.standing_load_mw,
    )
    schedule, margin = solve_fast(problem), problem.margin_usd_per_mwh.clip(0)
    could_give_more = (
        problem.standing_load_mw + schedule.net_mw
        < np.minimum(share_mw, plant.max_net_mw) - _NEAR * plant.gross_mw
    ) & (schedule.discharge_mwt < (1 - _NEAR) * plant.max_discharge_mwt)
    at_limit = abs(schedule.stored_mwht - plant.storage_mwht / 2) >= (0.5 - _NEAR) * plant.storage_mwht
    firsts = np.flatnonzero(np.concatenate([[True], at_limit[:-1]]))
    worth = np.maximum.reduceat(margin * could_give_more, firsts).repeat(
        np.diff(firsts, append=problem.hours)
    )
    return (share_mw < plant.max_net_mw) * (margin - worth).clip(0)


def _ideal(plant: Trough) -> Trough:
    """The same plant if it started at no cost and kept its best efficiency at any load."""
    best = (plant.net_curve.power_mw / plant.net_curve.heat_mwt).max()
    return dataclasses.replace(
        plant,
        min_load=0.05,
        heat_rate_0=0.0,
        heat_rate_1=plant.gross_efficiency / best,
        heat_rate_2=0.0,
        heat_rate_3=0.0,
        max_load=max(plant.max_net_mw / plant.gross_mw, 1.0),
        running_parasitic=0.0,
        output_parasitic=0.0,
        storage_pump_parasitic=0.0,
        startup_mwht=0.0,
        startup_takes_hour=False,
        min_up_hours=1,
    )
