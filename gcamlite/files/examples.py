"""The shipped example files. docs/files.md gives their origins."""

from gcamlite.paths import data_path

DAGGETT_WEATHER = data_path("techdata/examples/daggett_typical_year.csv.gz")
CALIFORNIA_PRICES = data_path("techdata/examples/california_prices_2015.csv.gz")
