"""Real years of sun and prices in the reference data, for the tests, validation and benchmarks."""

from gcamlite.files.series import read_series
from gcamlite.files.weather import read_weather

MARKETS = {
    "California 2015": ("daggett_ca_psm3_tmy.csv.gz", "caiso_ironmtn_2015_usd_per_mwh.csv", {}),
    "California 2017": ("daggett_ca_psm3_tmy.csv.gz", "caiso_ironmtn_dam_lmp_2017_oasis.csv.gz", {}),
    "Texas 2014": (
        "west_tx_34.18N_psm3_2014.csv.gz",
        "ercot_dam_hubs_zones_2014.xlsx",
        {"series": "HB_WEST"},
    ),
    "Texas 2021": (
        "central_tx_nsrdb_2021_5min_utc.zip",
        "ercot_dam_hubs_zones_2021.xlsx",
        {"series": "HB_WEST"},
    ),
}


def read_market(folder, name):
    """The weather and the prices, from the reference data's `plant` folder."""
    weather_file, price_file, options = MARKETS[name]
    weather = read_weather(folder / "weather" / weather_file)
    utc_offset = weather.attrs["utc_offset_hours"]
    return weather, read_series(folder / "prices" / price_file, utc_offset=utc_offset, **options)
