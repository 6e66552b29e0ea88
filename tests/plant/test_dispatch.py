"""Dispatch on real sun and prices; solver failures; and extensions of the MIP."""

import numpy as np
import pytest
import xarray as xr

from gcamlite.errors import GcamliteWarning, InputError, SolveError
from gcamlite.lp import new_model
from gcamlite.plant import mip, rolling
from gcamlite.plant.dispatch import dispatch, prepare, solve
from gcamlite.plant.rolling import RollingHorizon
from gcamlite.plant.schedule import dispatch_problem, settle
from gcamlite.plant.sizing import resized
from gcamlite.plant.trough import load_trough
from tests.plant.checker import faults
from tests.plant.markets import MARKETS, read_market


@pytest.fixture(scope="module")
def year():
    return prepare()


def days(problem, first, count):
    return problem.take(slice(24 * first, 24 * (first + count)))


def audited_profit(problem, **options):
    schedule, _ = solve(problem, **options)
    assert not faults(problem, schedule)
    return schedule.profit_usd.sum()


def assert_fast_keeps_up(problem):
    for hours in (0, 6, 12):
        sized = resized(problem, problem.plant.replace(storage_hours=hours))
        assert audited_profit(sized) >= 0.998 * audited_profit(sized, method="mip"), hours


def test_the_fast_method_keeps_up_with_the_mip_on_shipped_data(year):
    assert_fast_keeps_up(days(year, 140, 7))


@pytest.mark.parametrize("market", list(MARKETS)[1:])
def test_the_fast_method_keeps_up_with_the_mip_in_other_markets(reference_data, market):
    assert_fast_keeps_up(days(prepare(*read_market(reference_data / "plant", market)), 84, 7))


def test_options_move_the_years_profit_the_right_way(year):
    def profit(**options):
        return audited_profit(
            dispatch_problem(year.plant, year.field_heat_mwt, year.price_usd_per_mwh, **options)
        )

    plain = profit()
    assert profit(export_limit_mw=60) < 0.9 * plain < audited_profit(year, foresight="previous-day") < plain
    assert profit(reserve_price_usd_per_mw=8) > plain
    assert profit(backup_usd_per_gj=3) > plain
    assert profit(backup_usd_per_gj=1000) == pytest.approx(plain, rel=1e-3)


def test_a_plant_with_backup_follows_a_load_exactly(year):
    load = 70 + 30 * np.sin(np.arange(8760) * np.pi / 12)
    schedule = dispatch(prices=1000, export_limit_mw=load, backup_usd_per_gj=5)
    assert schedule["net_mw"].values == pytest.approx(load, abs=0.01)
    assert schedule.attrs["backup_heat_gwht"] > 0
    assert all("units" in array.attrs for array in schedule.values())


def test_several_years_join_up(year):
    assert audited_profit(year.take(np.tile(np.arange(8760), 3))) == pytest.approx(
        3 * audited_profit(year), rel=1e-3
    )


@pytest.mark.parametrize("method", ["fast", "mip"])
def test_the_previous_day_is_a_perfect_forecast_of_days_that_repeat(year, method):
    alike = year.take(np.tile(np.arange(24 * 100, 24 * 101), 4))
    forecast = audited_profit(alike, method=method, foresight="previous-day")
    assert forecast == pytest.approx(audited_profit(alike, method=method), rel=0.01)


def test_a_forecast_never_sees_the_prices_to_come(year):
    week = days(year, 10, 7)
    spiked = dispatch_problem(
        week.plant, week.field_heat_mwt, week.price_usd_per_mwh + 900 * (np.arange(168) == 100)
    )

    def until_the_spike(problem, foresight):
        return list(solve(problem, foresight=foresight)[0].stored_mwht[:100])

    assert until_the_spike(spiked, "previous-day") == until_the_spike(week, "previous-day")
    assert until_the_spike(spiked, "perfect") != until_the_spike(week, "perfect")


def test_a_time_out_with_no_schedule_is_an_error(year):
    with pytest.raises(SolveError, match="hours 0 to 47.*raise the time limit"):
        solve(days(year, 100, 3), method="mip", time_limit_s=1e-9)


def test_a_time_out_with_a_schedule_keeps_it_and_gives_the_gap(year, monkeypatch):
    """HiGHS really stops at its first schedule. Only the reason is replaced, as clocks vary."""

    class Hurried(rolling.highspy.Highs):
        def getModelStatus(self):
            return rolling.highspy.HighsModelStatus.kTimeLimit

    problem = days(year, 20, 2)
    best = audited_profit(problem, method="mip")
    monkeypatch.setattr(rolling.highspy, "Highs", Hurried)
    with pytest.warns(GcamliteWarning, match="time limit.*gap"):
        solution = RollingHorizon(mip.build_model(problem), options={"mip_max_improving_sols": 1}).solve()
    schedule = settle(problem, mip.decisions_from(solution))
    assert not faults(problem, schedule)
    assert solution.attrs["gap"] > 1e-4
    assert 0 < schedule.profit_usd.sum() <= best <= schedule.profit_usd.sum() * (1 + solution.attrs["gap"])


def test_the_blocks_serve_several_plants_and_more_rows(year):
    """Two plants that share a wide line earn what each earns alone."""
    problem = days(year, 100, 3)
    coords = {"plant": [0, 1], "hour": np.arange(72)}
    field, standing = (
        xr.DataArray([values] * 2, coords) for values in (problem.field_heat_mwt, problem.standing_load_mw)
    )
    margin = xr.DataArray(problem.margin_usd_per_mwh, {"hour": coords["hour"]})
    with new_model() as model:
        mip.add_plant(model, problem.plant, field, standing, waste_pays=margin < 20)
        line = model.add_variables(-300, 300, coords=[margin.indexes["hour"]], name="line_mw")
        model.add_constraints(line == model["net_mw"].sum("plant"), name="line")
        model.add_objective((margin * line).sum(), sense="max")
    solution = RollingHorizon(model).solve()
    assert not faults(problem, settle(problem, mip.decisions_from(solution.sel(plant=1))))
    assert (margin * solution["line_mw"]).sum() == pytest.approx(
        2 * audited_profit(problem, method="mip"), rel=1e-3
    )


def test_an_infeasible_window_is_an_error(year):
    with new_model():
        model = mip.build_model(days(year, 0, 1))
        model.add_constraints(model["net_mw"] >= 50, name="firm")
    with pytest.raises(SolveError, match="infeasible"):
        RollingHorizon(model).solve()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"prices": [1, 2]}, "one value for each of 3 hours"),
        ({"prices": [1, np.nan, 3]}, "price is nan in hour 1"),
        ({"field_heat_mwt": [1, 2, -3]}, "field heat is -3 in hour 2"),
        ({"field_heat_mwt": []}, "no hours"),
        ({"export_limit_mw": -1}, "export limit is -1"),
        ({"backup_usd_per_gj": -1}, "backup fuel price"),
        ({"method": "mpi"}, "did you mean 'mip'"),
        ({"foresight": "previous"}, "did you mean 'previous-day'"),
        ({"method": "mip", "time_limit_s": 0}, "time limit"),
    ],
)
def test_bad_inputs_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        dispatch(**{"field_heat_mwt": [0, 300, 0], "prices": 30} | arguments)


def test_heat_from_a_field_of_another_size_is_flagged():
    with pytest.warns(GcamliteWarning, match="set solar_multiple"):
        dispatch(prices=30, field_heat_mwt=[600], plant=load_trough({"solar_multiple": 1}))
