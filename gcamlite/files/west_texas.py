"""The shipped sun and wind of one site and year. docs/colocation.md gives their origins."""

from gcamlite.paths import data_path

WEST_TEXAS_WEATHER = data_path("techdata/examples/west_texas_weather_2013.csv.gz")
WEST_TEXAS_WIND = data_path("techdata/examples/west_texas_wind_2013.csv.gz")
