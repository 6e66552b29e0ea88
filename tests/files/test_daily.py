import numpy as np
import pandas as pd
import pytest

from gcamlite.errors import InputError
from gcamlite.files.daily import above_air_kwh_m2, read_daily

DATES = pd.date_range("2019-07-01", "2020-07-31")
KWH_M2 = (0.7 * above_air_kwh_m2(40, DATES.day_of_year.to_numpy())).round(2)
CLEAN = pd.DataFrame({"date": DATES.strftime("%Y-%m-%d"), "ghi_kwh_m2": KWH_M2})


def read(tmp_path, table, latitude=40, **saving):
    table.to_csv(tmp_path / "sun.csv", index=False, **saving)
    return read_daily(tmp_path / "sun.csv", latitude=latitude)


def test_light_above_the_air_is_the_textbooks():
    """Duffie and Beckman, example 1.10.1: 33.8 MJ/m2 at 43 N on 15 April."""
    assert 3.6 * above_air_kwh_m2(43, np.array(105)) == pytest.approx(33.8, rel=0.01)


@pytest.mark.parametrize(
    ("table", "saving"),
    [
        (CLEAN, {}),
        (CLEAN[::-1], {"encoding": "utf-16"}),
        (
            pd.DataFrame({"Date": DATES.strftime("%d.%m.%Y"), "GHI (MJ/m2)": 3.6 * KWH_M2}),
            {"sep": ";", "decimal": ","},
        ),
        (pd.DataFrame({"date": DATES.strftime("%m/%d/%Y"), "ghi_wh_m2": 1000 * KWH_M2}), {}),
    ],
)
def test_a_record_reads_the_same_however_it_was_saved(tmp_path, table, saving):
    record = read(tmp_path, table, **saving)
    assert record.to_numpy() == pytest.approx(KWH_M2)
    assert (record.indexes["day"] == DATES).all()


def test_the_leap_day_may_be_left_out(tmp_path):
    assert read(tmp_path, CLEAN[CLEAN["date"] != "2020-02-29"]).size == len(DATES) - 1


@pytest.mark.parametrize(
    ("table", "latitude", "message"),
    [
        (CLEAN.drop(10), 40, "line 12: date is 2019-07-12; the day before it is missing"),
        (pd.concat([CLEAN, CLEAN[:1]]), 40, "line 399: .*twice"),
        (CLEAN.assign(ghi_kwh_m2=np.where(CLEAN.index == 3, np.nan, KWH_M2)), 40, "line 5: .*blank"),
        (CLEAN.assign(ghi_kwh_m2=np.where(CLEAN.index == 3, -999, KWH_M2)), 40, "line 5: .*negative"),
        (CLEAN.assign(ghi_kwh_m2=3.6 * KWH_M2), 40, "line 2: .*ghi_mj_m2"),
        (CLEAN.rename(columns={"ghi_kwh_m2": "ghi_mj_m2"}), 40, "too dark"),
        (CLEAN.rename(columns={"ghi_kwh_m2": "ghi"}), 40, "no column 'ghi_kwh_m2'"),
        (CLEAN, -40, "latitude and its sign"),
        (CLEAN, None, "--latitude"),
        (CLEAN[:300], 40, "at least a year"),
    ],
)
def test_a_mistake_names_the_file_and_the_row(tmp_path, table, latitude, message):
    with pytest.raises(InputError, match=f"sun.csv.*{message}"):
        read(tmp_path, table, latitude)


def test_a_pyfao56_file_brings_its_latitude(tmp_path):
    head = ["  40.0000000 Weather station latitude (decimal degrees)", "", "Year-DOY   Srad   Tmax   Tmin"]
    rows = [f"{day:%Y-%j} {3.6 * kwh:6.3f}  17.50    NaN" for day, kwh in zip(DATES, KWH_M2, strict=True)]
    (tmp_path / "sun.wth").write_text("\n".join(head + rows))
    record = read_daily(tmp_path / "sun.wth")
    assert (record.latitude, record.to_numpy()) == (40, pytest.approx(KWH_M2))


def test_maricopa_as_published(reference_data):
    record = read_daily(reference_data / "plant/daily/maricopa_az_azmet_2003_2020.wth.gz")
    assert (record.size, record.latitude, (record < 3).sum()) == (6575, 33.069, 486)
    assert record.sum() / 18 == pytest.approx(2090, abs=0.5)
