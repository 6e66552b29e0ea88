"""Fuel prices, carbon contents and the efficiency of old plant."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tools.world_tables.regional import regions
from tools.world_tables.sources import MODEL_YEARS, Row, by_year, deflator, rows, source

_GJ_PER_MMBTU, _GJ_PER_BARREL, _GJ_PER_TONNE_OF_COAL = 1.055056, 5.8, 25.12
_DELIVERY_USD1975_PER_GJ = {"coal": 0.14, "gas": 0.25, "oil": 0.0}  # GCAM 5.2 for coal, GCAM 2010 for gas

_US, _EUROPE, _LNG = "gas_us_usd_mmbtu", "gas_europe_usd_mmbtu", "lng_japan_usd_mmbtu"
_GAS_MARKETS = {
    (_US,): ("USA", "Canada", "Former Soviet Union", "Middle East"),
    (_US, _EUROPE): ("Africa", "Latin America", "Australia_NZ"),
    (_EUROPE,): ("Western Europe", "Eastern Europe"),
    (_EUROPE, _LNG): ("China", "India", "Southeast Asia"),
    (_LNG,): ("Japan", "Korea"),
}
_COAL_PRODUCERS = ("USA", "Canada", "Former Soviet Union", "Africa", "Australia_NZ", "India")


def fuels(variant: str) -> Iterator[Row]:
    yield from _market_prices() if variant == "reference" else _gcam_prices()
    yield from rows(5 / _GJ_PER_MMBTU, "USD_2020/GJ", "NREL ATB 2022", fuel="biomass", parameter="price")
    origin = "NREL ATB 2022: 7.15 $/MWh at an efficiency of a third"
    yield from rows(7.15 / 10.8, "USD_2020/GJ", origin, fuel="uranium", parameter="price")
    for fuel, carbon in {"coal": 27.3, "oil": 19.6, "gas": 14.2, "biomass": 0.0, "uranium": 0.0}.items():
        origin = "GCAM 5.2" if carbon else "Assumption: no net emissions"
        yield from rows(carbon * 44 / 12, "kgCO2/GJ", origin, fuel=fuel, parameter="co2")
    for fuel, weight in {"gas": 1.0, "biomass": 0.25}.items():
        origin = "Assumption: weight in the choice of CSP's backup fuel"
        yield from rows(weight, "-", origin, fuel=fuel, parameter="backup_weight")
    for region, row in source("gcam_2010/existing_stock_efficiency.csv").set_index("region_GCAM3").iterrows():
        for fuel, value in row.dropna().items():
            keys = {"fuel": fuel, "parameter": "old_plant_efficiency", "region": region}
            yield from rows(value, "fraction", "GCAM 3.2 documentation", **keys)


def _world_trend(fuel: str, base_year: int) -> pd.Series:
    """The projected world price after a year, as a ratio to that year's."""
    table = source("iamc/gcam4_ssp3_reference.csv")
    path = by_year(table, Region="World", Variable=f"Price|Primary Energy|{fuel.title()}")
    years = [year for year in MODEL_YEARS if year > base_year]
    return pd.Series(np.interp(years, path.index, path) / np.interp(base_year, path.index, path), years)


def _with_future(past: pd.Series, fuel: str, delivery: float) -> pd.Series:
    return pd.concat([past, past.iloc[-1] * _world_trend(fuel, past.index[-1])]) + delivery


def _market_prices() -> Iterator[Row]:
    """Five-year means of traded prices, so that the slump of 2020 does not set the century's level."""
    index = deflator()
    nominal = source("prices/fuel_prices_nominal.csv").set_index("year")
    real = nominal.mul(index[2020] / index, axis=0).rolling(5).mean().loc[[1990, 2005, 2020]]
    for region in regions():
        markets = next(list(names) for names, members in _GAS_MARKETS.items() if region in members)
        at_mine = 0.6 if region in _COAL_PRODUCERS else 1.0
        gas_names = " and ".join({_US: "US gas", _EUROPE: "European gas", _LNG: "LNG"}[m] for m in markets)
        for fuel, past, marker in (
            ("coal", at_mine * real["coal_australia_usd_t"] / _GJ_PER_TONNE_OF_COAL, f"coal x {at_mine}"),
            ("gas", real[markets].mean(axis=1) / _GJ_PER_MMBTU, gas_names),
            ("oil", real["crude_avg_usd_bbl"] / _GJ_PER_BARREL, "crude"),
        ):
            path = _with_future(past, fuel, _DELIVERY_USD1975_PER_GJ[fuel] * index[2020] / index[1975])
            origin = f"World Bank, 5-year mean; assumed marker: {marker}; GCAM delivery cost and SSP3 trend"
            yield from rows(path, "USD_2020/GJ", origin, fuel=fuel, parameter="price", region=region)


def _gcam_prices() -> Iterator[Row]:
    table = source("gcam_2010/fuel_price_inputs.csv")
    for fuel, sector in {"coal": "coal", "gas": "natural gas", "oil": "crude oil"}.items():
        path = _with_future(
            by_year(table, sector=sector, parameter="price"), fuel, _DELIVERY_USD1975_PER_GJ[fuel]
        )
        origin = "GCAM 2010 to 2005, then GCAM's SSP3 trend; with delivery"
        yield from rows(path, "USD_1975/GJ", origin, fuel=fuel, parameter="price")
