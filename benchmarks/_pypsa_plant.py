"""The yardstick: the shipped trough plant in PyPSA, on its rolling horizon."""

import logging
import time
import warnings
from typing import NamedTuple

import pandas as pd
import pypsa

from gcamlite.plant.dispatch import prepare
from gcamlite.plant.schedule import HORIZON_HOURS, STEP_HOURS, Problem

FIRST_HOUR = 100 * 24  # spring: between winter's short days and summer's full storage


class Timing(NamedTuple):
    """A sample of windows, scaled to a year."""

    year_seconds: float
    problem: Problem
    gross_mwh: float


def network(problem: Problem) -> pypsa.Network:
    """A like plant, but simpler: one efficiency, no parasitics, and start-up heat priced at the mean."""
    plant, n = problem.plant, pypsa.Network()
    n.set_snapshots(pd.RangeIndex(problem.hours))
    for bus in ("heat", "store", "grid"):
        n.add("Bus", bus)
    peak, (least, _, most) = problem.field_heat_mwt.max(), plant.gross_curve.heat_mwt
    n.add("Generator", "field", bus="heat", p_nom=peak, p_max_pu=pd.Series(problem.field_heat_mwt / peak))
    n.add("Store", "tank", bus="store", e_nom=plant.storage_mwht, standing_loss=plant.storage_loss_per_hour)
    n.add("Link", "charge", bus0="heat", bus1="store", p_nom=plant.max_charge_mwt)
    drawing = {"p_nom": plant.max_discharge_mwt, "efficiency": plant.storage_efficiency}
    n.add("Link", "discharge", bus0="store", bus1="heat", **drawing)
    n.add(
        "Link",
        "block",
        bus0="heat",
        bus1="grid",
        p_nom=most,
        p_min_pu=least / most,
        efficiency=plant.gross_efficiency,
        committable=True,
        min_up_time=plant.min_up_hours,
        up_time_before=0,
        start_up_cost=plant.startup_mwht * plant.gross_efficiency * problem.price_usd_per_mwh.mean(),
    )
    margin = pd.Series(problem.margin_usd_per_mwh)
    n.add("Generator", "market", bus="grid", p_nom=most, p_min_pu=-1, p_max_pu=0, marginal_cost=margin)
    return n


def time_pypsa(windows: int = 20) -> Timing:
    """Roll PyPSA through `windows` days of the shipped example, with HiGHS at its defaults."""
    problem = prepare().take(slice(FIRST_HOUR, FIRST_HOUR + windows * STEP_HOURS))
    logging.disable(logging.WARNING)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            n = network(problem)
            start = time.perf_counter()
            n.optimize.optimize_with_rolling_horizon(
                horizon=HORIZON_HOURS,
                overlap=HORIZON_HOURS - STEP_HOURS,
                solver_name="highs",
                io_api="direct",
                solver_options={"output_flag": False},
            )
            elapsed = time.perf_counter() - start
    finally:
        logging.disable(logging.NOTSET)
    return Timing(elapsed * 365 / windows, problem, float(-n.links_t.p1["block"].sum()))


def pypsa_year_seconds() -> float:
    """PyPSA's time for one plant-year."""
    return time_pypsa().year_seconds
