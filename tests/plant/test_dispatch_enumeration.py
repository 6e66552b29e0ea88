"""Both methods against cases solved by hand, and against exhaustive search."""

import functools
import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from gcamlite.plant.dispatch import METHODS, solve
from gcamlite.plant.schedule import dispatch_problem
from gcamlite.plant.trough import load_trough
from tests.plant.checker import Physics, faults

# Heat input is 2, 4 and 6 MW-t at 0.5, 2 and 2.5 MW-e. With whole MW-t everywhere and lossless storage,
# the heat flows are a network with whole capacities, so some best schedule has only whole flows.
WHOLE = {
    **{"gross_mw": 2, "gross_efficiency": 0.5, "min_load": 0.25, "max_load": 1.25},
    **{"heat_rate_0": 2 / 3, "heat_rate_1": -1, "heat_rate_2": 4 / 3, "heat_rate_3": 0},
    **{"storage_hours": 2, "max_discharge": 1, "max_charge": 0.75, "max_backup": 0.75},
    **{"storage_efficiency": 1, "storage_loss_per_hour": 0, "startup_mwht": 1, "reserve_share": 1},
}
NO_LOSSES = dict.fromkeys(
    ["fixed_parasitic", "running_parasitic", "output_parasitic", "storage_pump_parasitic"]
    + ["field_pump_w_m2", "field_drive_w_m2", "field_night_w_m2", "variable_cost_usd_per_mwh"],
    0,
)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("changes", "field", "price", "options", "profit"),
    [
        # 7 MWh-t: one to start and 6 for full output.
        ({"storage_hours": 0}, [7], [10], {}, 25),
        # A start in the first hour must last two, so it sells 0.5 MW at a loss; never a third hour.
        ({"storage_hours": 0}, [7, 7, 7], [10, -4, -100], {}, 25 - 2),
        ({"storage_hours": 0}, [7, 0, 0], [10, 10, 10], {}, 0),
        # Charging at 3 MW-t keeps 6 MWh-t: one to start, and 4 + 1 for 2.25 MW.
        ({"max_discharge": 2}, [6, 6, 0], [-900, -900, 100], {}, 225),
        ({"max_discharge": 2, "charge_whole_field": 1}, [6, 6, 0], [-900, -900, 100], {}, 250),
        ({"storage_hours": 0, "startup_takes_hour": 1}, [7, 7], [100, 10], {}, 25),
        ({"storage_hours": 0}, [7], [10], {"export_limit_mw": 1.2}, 12),
        # Reserve pays more than energy: sell all above the least load as reserve.
        ({"storage_hours": 0}, [7], [10], {"reserve_price_usd_per_mw": 20}, 0.5 * 10 + 2 * 20),
        # Fuel costs 4 $/MWh-t, which the lower segment repays (7.5 $/MWh-t) and the upper (2.5) does not.
        ({"storage_hours": 0}, [3], [10], {"backup_usd_per_gj": 1.0}, 20 - 2 * 4),
    ],
)
def test_cases_solved_by_hand(method, changes, field, price, options, profit):
    problem = dispatch_problem(load_trough(WHOLE | NO_LOSSES | changes), field, price, **options)
    schedule, _ = solve(problem, method=method)
    assert not faults(problem, schedule)
    assert schedule.profit_usd.sum() == pytest.approx(profit, abs=1e-4)


def best_of_all_whole_schedules(problem):
    p, physics = problem.plant, Physics(problem.plant)
    most_backup = 0 if problem.backup_usd_per_gj is None else 3
    net = functools.cache(lambda heat, discharge: float(physics.net(np.array(heat), discharge)))

    @functools.cache
    def best(hour, stored, run):
        if hour == problem.hours:
            return 0.0
        field, found = problem.field_heat_mwt[hour], -np.inf
        for on in (1,) if 0 < run < p.min_up_hours else (0, 1):
            start = on and not run
            heats = range(2, 7) if on and not (start and p.startup_takes_hour) else (0,)
            moves = range(-min(stored, 4) * on, int(min(3, field, 8 - stored)) + 1)
            for heat, move, backup in itertools.product(heats, moves, range(most_backup * on + 1)):
                dumped = field + backup - move - heat - start
                output = net(heat, max(-move, 0)) - problem.standing_load_mw[hour]
                if dumped < 0 or (dumped > 0 and move < 0) or output > problem.export_limit_mw[hour]:
                    continue
                profit = (problem.price_usd_per_mwh[hour] - p.variable_cost_usd_per_mwh) * output
                profit -= 4 * backup * (problem.backup_usd_per_gj or 0)
                found = max(found, profit + best(hour + 1, stored + move, (run + 1) * on))
        return found

    return best(0, 0, 0)


@pytest.mark.parametrize("seed", range(4))
def test_both_methods_match_exhaustive_search_with_negative_prices(seed):
    random = np.random.default_rng(seed)
    plant = load_trough(WHOLE | {"min_up_hours": 1 + seed % 3, "startup_takes_hour": seed % 4 == 1})
    problem = dispatch_problem(
        plant,
        random.choice([0, 0, 1, 3, 6, 9], 9),
        random.normal(20, 40, 9),
        export_limit_mw=random.choice([0, 9, 9, 9, 9], 9),
        backup_usd_per_gj=2.0 if seed % 2 else None,
    )
    best = best_of_all_whole_schedules(problem)
    for method in METHODS:
        schedule, _ = solve(problem, method=method)
        assert not faults(problem, schedule)
        assert schedule.profit_usd.sum() == pytest.approx(best, rel=1e-4, abs=1e-5), method


def best_for_pattern(problem, on):
    """A linear programme in the weights of the curves' corners; right only at positive prices."""
    p, physics, hours = problem.plant, Physics(problem.plant), problem.hours
    heats, draws = np.array(physics.heats), np.array([0, 0.5, 1]) * physics.most_out
    each = functools.partial(np.kron, np.eye(hours))  # of three block weights, three pump weights and charge
    decay = np.tril((1 - p.storage_loss_per_hour) ** np.subtract.outer(*[np.arange(hours)] * 2))
    stored = decay @ each([0, 0, 0, *-draws, 1])
    startup = p.startup_mwht * (np.diff(on, prepend=0) == 1)
    margin = problem.price_usd_per_mwh - p.variable_cost_usd_per_mwh
    result = linprog(
        -margin @ each([*physics.net(heats, 0), *-physics.pump(draws), 0]),
        np.vstack([each([*heats, *-draws * p.storage_efficiency, 1]), stored, -stored]),
        np.r_[problem.field_heat_mwt - startup, np.full(hours, physics.capacity), np.zeros(hours)],
        np.vstack([each([1, 1, 1, 0, 0, 0, 0]), each([0, 0, 0, 1, 1, 1, 0])]),
        np.r_[on, on],
        bounds=([(0, 1)] * 6 + [(0, physics.most_in)]) * hours,
    )
    return -result.fun - margin @ problem.standing_load_mw if result.success else -np.inf


@pytest.mark.parametrize("seed", range(2))
def test_the_shipped_plant_matches_the_best_of_every_on_off_pattern(seed):
    random = np.random.default_rng(seed)
    plant = load_trough({"storage_hours": 1.5})
    problem = dispatch_problem(plant, random.uniform(-200, 600, 7).clip(0), random.uniform(5, 90, 7))
    patterns = [on for on in itertools.product("01", repeat=7) if "010" not in "0" + "".join(on)]
    best = max(best_for_pattern(problem, np.array(on, dtype=int)) for on in patterns)
    assert solve(problem, method="mip")[0].profit_usd.sum() == pytest.approx(best, rel=1e-4)
    assert 0.998 * best <= solve(problem)[0].profit_usd.sum() <= best + 1e-3
