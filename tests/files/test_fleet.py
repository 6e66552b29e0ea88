import pandas as pd
import pytest

from gcamlite.errors import GcamliteWarning, InputError
from gcamlite.files.fleet import EXAMPLE_FLEET, read_fleet, read_load


def fleet_from(tmp_path, text, encoding="utf-8"):
    (tmp_path / "units.csv").write_text(text, encoding=encoding)
    return read_fleet(tmp_path / "units.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("capacity_mw,outage_rate\n1200.5,0.05\n50,0.005\n", "utf-8-sig"),
        ("Our units\n\n Name ;Capacity MW; Outage rate\nSüd;1.200,5;0,05\n\nNord;50;0,005\n", "utf-16"),
        ("capacity_mw,outage_rate_percent\n1200.5,5\n50,0.5\n", "utf-8"),
        ("Capacity (MW),Outage rate (%)\n1200.5,5\n50,0.5\n", "utf-8"),
        ('capacity_mw,outage_rate\n"1,200.5",5%\n50,0.5 %\n', "utf-8"),
    ],
)
def test_a_fleet_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    fleet = fleet_from(tmp_path, text, encoding)
    assert fleet.to_dict("list") == {"capacity_mw": [1200.5, 50], "outage_rate": [0.05, 0.005]}


def test_a_blank_summer_rating_is_the_units_usual_one(tmp_path):
    fleet = fleet_from(tmp_path, "winter_capacity_mw,summer_capacity_mw,outage_rate\n100,90,0.1\n50,,0.1\n")
    assert fleet["summer_capacity_mw"].tolist() == [90, 50]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("capacity_mw,outage_rate\n10,0.1\n10,5\n", "line 3: outage_rate is 5.*outage_rate_percent"),
        ("capacity_mw,outage_rate\n10,0.1\n10,-0.1\n", "line 3: outage_rate is -0.1.*between 0 and 1"),
        ("capacity_mw,outage_rate_percent\n10,0\n10,0.05\n", "line 3: .*look like fractions"),
        ("capacity_mw,outage_rate_percent\n10,150\n", "line 2: .*100%"),
        ("capacity_mw,outage_rate\n10,0.1\n10,\n", "line 3: outage_rate is blank"),
        ("capacity_mw,outage_rate\n-10,0.1\n", "line 2: capacity_mw is -10"),
        ("capacity_mw,outage_rate\n10,0,1\n", "line 2: 3 cells"),
        ("PMAX,FOR,DER\n10,0.1,0.05\n", "line 2: .*derated"),
        ("capacity_mw,outage_rate,FOR\n10,0.1,0.1\n", "both give outage_rate"),
        ("capacity_mw,rate\n10,0.1\n", "no column 'outage_rate'"),
        ("capacity_mw,outage_rate\n", "lists no units"),
        ("capacity_mw,outage_rate\n0,0.1\n", "no firm unit"),
    ],
)
def test_a_mistake_names_the_file_and_the_row(tmp_path, text, message):
    with pytest.raises(InputError, match=f"units.csv.*{message}"):
        fleet_from(tmp_path, text)


def test_a_unit_that_is_mostly_out_may_be_a_percentage(tmp_path):
    with pytest.warns(GcamliteWarning, match="line 2: this unit is out 80%"):
        fleet_from(tmp_path, "capacity_mw,outage_rate\n10,0.8\n")


def test_the_shipped_load_peaks_on_a_summer_afternoon_and_has_its_notice():
    load = read_load()
    peak = pd.Timestamp("2021") + pd.Timedelta(hours=int(load.to_numpy().argmax()))
    assert (load.size, load.max().item(), peak.month, peak.hour) == (8760, 8191.8, 8, 14)
    assert "this entire notice" in EXAMPLE_FLEET.with_name("rts_gmlc_NOTICE.md").read_text(encoding="utf-8")


def test_rts_gmlc_as_published_is_the_shipped_system(reference_data):
    with pytest.warns(GcamliteWarning, match="62 solar, wind and storage units"):
        fleet = read_fleet(reference_data / "plant/rts-gmlc/gen.csv")
    assert fleet.to_dict("list") == read_fleet().to_dict("list")
    load = read_load(reference_data / "plant/rts-gmlc/DAY_AHEAD_regional_Load.csv.gz")
    assert load.to_numpy() == pytest.approx(read_load().to_numpy(), abs=0.051)


@pytest.mark.parametrize("column", ["unit_type", "Technology", "Fuel Type", "Energy Source 1", "carrier"])
def test_sun_wind_and_storage_are_left_out_by_any_name(tmp_path, column):
    firm = ["Gas with carbon capture and storage", "Hydro storage", "Nuclear", "NG"]
    others = ["Solar", "Batteries", "Onshore Wind Turbine", "offwind-ac", "Hydro Pumped Storage", "SUN"]
    rows = "".join(f"100,0.1,{kind}\n" for kind in firm) + "".join(f"7,,{kind}\n" for kind in others)
    with pytest.warns(
        GcamliteWarning, match=r"6 solar, wind and storage units \(42 MW\).*'Solar' \(line 6\)"
    ):
        fleet = fleet_from(tmp_path, f"capacity_mw,outage_rate,{column}\n{rows}")
    assert fleet["capacity_mw"].tolist() == [100] * 4


@pytest.mark.parametrize(
    ("more", "rows", "capacities", "message"),
    [
        ("", "A,10,0.1\nB,30,0.1\nTOTAL:,40,\n", [10, 30], r"left out: 'TOTAL:' \(line 4\)"),
        ("", "A,10,0.1\nB,30,0.1\nCoal total,40,0.1\nC,5,0.1\n", [10, 30, 5], "left out: 'Coal total'"),
        ("", "A,10,0.1\nB,30,0.1\nTotal Energies 1,25,0.1\n", [10, 30, 25], "line 4: .*looks like a sum"),
        ("", "A,10,0.1\n" * 5 + ",50,0.1\n", [10] * 5 + [50], "line 7: .*looks like a sum"),
        ("", "A,10,0.1\n101_PV_1,30,0\n", [10, 30], "count as firm.*'101_PV_1'"),
        (",type", "A,10,0.1,Coal\nB,30,0,Eolica\n", [10, 30], "count as firm.*'Eolica'"),
        (",status", "A,10,0.1,Operating\nB,30,0.1,Retired\n", [10], "not in service: 'Retired'"),
        (",Summer derate", "A,10,0.1,0.9\n", [10], "'Summer derate' is not read"),
        (",Number of units", "A,10,0.1,2\n", [10, 10], "each of the row's capacity"),
    ],
)
def test_rows_that_may_be_no_firm_unit_are_named(tmp_path, more, rows, capacities, message):
    with pytest.warns(GcamliteWarning, match=message):
        fleet = fleet_from(tmp_path, f"name,capacity_mw,outage_rate{more}\n{rows}")
    assert fleet["capacity_mw"].tolist() == capacities


def test_eias_headings_and_a_count(tmp_path):
    header = "Net Winter Capacity (MW),Net Summer Capacity (MW),outage_rate,count\n"
    fleet = fleet_from(tmp_path, header + "100,90,0.1,2\n70,60,0.1,0\n50,40,0.1,1\n")
    assert fleet["summer_capacity_mw"].tolist() == [90, 90, 40]
    with pytest.raises(InputError, match="line 2: count is 1.5; give a whole number"):
        fleet_from(tmp_path, header + "100,90,0.1,1.5\n")
