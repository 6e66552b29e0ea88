"""Random plants and prices, audited by the independent checker."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcamlite.plant.dispatch import prepare, solve
from gcamlite.plant.mip import build_model, decisions_from
from gcamlite.plant.rolling import RollingHorizon
from gcamlite.plant.schedule import dispatch_problem, settle
from gcamlite.plant.trough import load_trough
from tests.plant.checker import faults

SEEDS = st.integers(0, 2**32)


def examples(count):
    return settings(max_examples=count, derandomize=True, deadline=None, database=None)


def random_problem(seed, hours):
    random = np.random.default_rng(seed)
    plant = load_trough(
        {
            "solar_multiple": random.uniform(0.8, 3),
            "storage_hours": random.choice([0, 0.3, 2, 6.5, 14]),
            "min_load": random.choice([0.1, 0.25, 0.6, 1]),
            "max_load": random.choice([1, 1.15, 1.3]),
            "startup_mwht": random.choice([0, 29, 150]),
            "startup_takes_hour": random.random() < 0.3,
            "min_up_hours": random.choice([1, 2, 3, 6]),
            "max_charge": random.uniform(0.3, 2),
            "max_discharge": random.uniform(0.3, 1.5),
            "charge_whole_field": random.random() < 0.3,
            "max_backup": random.choice([0.2, 1.35]),
            "storage_efficiency": random.choice([0.8, 0.985, 1]),
            "storage_loss_per_hour": random.choice([0, 0.00031, 0.03]),
        }
    )
    sun = np.sin((np.arange(hours) - 6) * np.pi / 12).clip(0) * random.uniform(-0.3, 2, hours).clip(0, 1)
    return dispatch_problem(
        plant,
        sun * plant.solar_multiple * plant.design_heat_mwt,
        random.normal(30, random.choice([5, 40]), hours),
        reserve_price_usd_per_mw=random.uniform(-5, 40, hours) if random.random() < 0.35 else None,
        export_limit_mw=random.uniform(-10, 200, hours).clip(0) if random.random() < 0.35 else None,
        backup_usd_per_gj=random.uniform(0, 5) if random.random() < 0.35 else None,
    )


@examples(150)
@given(SEEDS)
def test_the_fast_schedule_is_always_feasible(seed):
    problem = random_problem(seed, 120)
    assert not faults(problem, solve(problem)[0])


@examples(40)
@given(SEEDS)
def test_a_schedule_without_foresight_is_feasible(seed):
    problem = random_problem(seed, 100)
    assert not faults(problem, solve(problem, foresight="previous-day")[0])


@examples(5)
@given(SEEDS)
def test_the_mip_is_feasible_across_window_edges_and_bounds_the_fast_profit(seed):
    problem = random_problem(seed, 30)
    windows = RollingHorizon(build_model(problem))
    # Short windows put many runs across an edge. Segments filled out of order would lower `net_mw`.
    solution = windows.solve(horizon_hours=10, step_hours=3)
    flows = {name: solution[name].values for name in ("charge_mwt", "discharge_mwt", "dumped_mwt", "net_mw")}
    assert not faults(problem, dataclasses.replace(settle(problem, decisions_from(solution)), **flows))
    # One window over the whole case is exact. Jagged prices are the storage grid's worst case.
    best = settle(problem, decisions_from(windows.solve())).profit_usd.sum()
    fast = solve(problem)[0].profit_usd.sum()
    assert best - 0.01 * abs(best) - 1e-6 <= fast <= best + 1e-4 * abs(best) + 1e-6


@pytest.mark.parametrize(
    ("name", "change", "rule"),
    [
        ("on", -1, "up-time"),
        ("start", 1, "start"),
        ("stored_mwht", 1, "store balance"),
        ("stored_mwht", 2000, "capacity"),
        ("block_heat_mwt", 1, "heat balance"),
        ("block_heat_mwt", 300, "greatest load"),
        ("block_heat_mwt", -300, "least load"),
        ("charge_mwt", 1, "charging while discharging"),
        ("discharge_mwt", 300, "discharging limit"),
        ("backup_heat_mwt", 1, "backup limit"),
        ("net_mw", -0.1, "net curve"),
        ("reserve_mw", 63, "reserve call"),
        ("profit_usd", np.nan, "profit"),
    ],
)
def test_the_checker_catches_a_spoiled_schedule(name, change, rule):
    problem = prepare(field_heat_mwt=[300, 300, 300, 0], prices=[-90, -90, 90, 90])
    schedule, _ = solve(problem)
    assert not faults(problem, schedule)
    spoiled = getattr(schedule, name) + np.array([0, 0, 0, change])
    assert rule in faults(problem, dataclasses.replace(schedule, **{name: spoiled}))
