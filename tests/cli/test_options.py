"""No option is passed over in silence, and results say what they rest on."""

import numpy as np
import pandas as pd
import pytest

from gcamlite.files.examples import DAGGETT_WEATHER


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run --region USA --region India", "--region is given more than once"),
        ("plant pv-caes --hourly --no-hourly", "more than once"),
        ("site --year 2010 --year 2011", "more than once"),
        ("plant pv-caes --daily sun.csv --year 2010", "whole record"),
        ("plant dispatch --shift-hours load=3", "no load file"),
        ("plant dispatch --field-heat-series a", "with --field-heat"),
        ("plant adequacy --longitude 10", "--longitude has no effect"),
        ("site --shift-hours 1", "weather=N"),
        ("site a.csv --weather b.csv", "keep one"),
    ],
)
def test_an_option_that_would_be_ignored_is_refused(cli, line, message):
    outcome = cli(*line.split())
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err


def test_dispatch_names_its_series_and_dollars(cli):
    outcome = cli("plant", "dispatch", "--method", "FAST", "--year", 2010)
    assert "california_prices_2015" in outcome.out and "dollars of the prices (2015)" in outcome.out
    assert "--year 2010 has no effect" in outcome.err


def test_site_names_seasons_by_their_months(cli):
    printed = cli("site", "--weather", DAGGETT_WEATHER).out
    assert "May-Jul" in printed and "summer" not in printed


def test_adequacy_takes_clock_and_summer_from_the_place(cli, tmp_path):
    times = pd.date_range("2019", periods=8760, freq="h", tz="UTC")
    load = np.where(times.hour == 16, 1, 8)
    pd.DataFrame({"time": times, "load": load}).to_csv(tmp_path / "load.csv", index=False)
    (tmp_path / "fleet.csv").write_text("capacity_mw,summer_capacity_mw,outage_rate\n10,5,0\n")
    words = (
        "plant",
        "adequacy",
        "--json",
        "--load",
        tmp_path / "load.csv",
        "--fleet",
        tmp_path / "fleet.csv",
    )
    assert "its hours are in UTC" in cli(*words).err
    placed = cli(*words, "--longitude", 150, "--latitude", -30).json
    assert (placed["utc_offset_hours"], placed["lole_days"]) == (10, 31 + 31 + 28 + 31)


def test_a_dark_winter_raises_the_mean_cost_and_warns_of_the_premium(cli):
    outcome = cli("plant", "curves", "--json", "--set", "winter.dni_kwh_m2_day=3")
    plant = outcome.json["base_plants"][0]
    paid = plant["base_break_even_usd_per_kwh"] * (1 + plant["base_surplus_share"])  # at twice the price
    assert plant["base_mean_cost_usd_per_kwh"] == pytest.approx(paid) and paid > 0.08
    assert "rests on that premium" in outcome.err
