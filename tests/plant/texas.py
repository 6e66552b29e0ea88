"""Texas in 2014 from the reference data, for the tests, validation and benchmarks of co-location."""

from gcamlite.files.fleet import read_load
from gcamlite.files.series import read_series
from gcamlite.files.weather import read_weather
from gcamlite.files.wind import read_wind
from gcamlite.plant.colocation import prepare_site, wind_output

WEATHER = "weather/west_tx_34.18N_psm3_2014.csv.gz"
SITE_WIND = "wind/west_tx_34.18N_wtk_2014_100m.srw"
ERCOT_WIND_AND_LOAD = "wind/ercot_2014_hourly_wind_output_and_load.xlsx"
PRICES, HUB = "prices/ercot_dam_hubs_zones_2014.xlsx", "HB_NORTH"


def texas_site(folder, wind=SITE_WIND):
    """From the reference data's `plant` folder. The line ends at Dallas, as the paper's does."""
    weather = read_weather(folder / WEATHER)
    clock = {"utc_offset": weather.attrs["utc_offset_hours"]}
    return prepare_site(
        weather,
        wind_output(read_wind(folder / wind, **clock)),
        read_series(folder / PRICES, series=HUB, **clock),
        read_load(folder / ERCOT_WIND_AND_LOAD, **clock),
    )
