"""Renewable resources by region."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tools.world_tables.regional import HISTORY_YEARS, regions
from tools.world_tables.sources import TWH_PER_EJ, Row, by_year, rows, source

_BIOMASS_TWH = {
    "Africa": 500,
    "Australia_NZ": 100,
    "Canada": 150,
    "China": 700,
    "Eastern Europe": 120,
    "Former Soviet Union": 400,
    "India": 300,
    "Japan": 70,
    "Korea": 30,
    "Latin America": 800,
    "Middle East": 20,
    "Southeast Asia": 400,
    "USA": 600,
    "Western Europe": 450,
}


def supply(variant: str) -> Iterator[Row]:
    yield from _zhou_wind() if variant == "reference" else _gcam_wind()
    yield from _hydro(last_history=2020 if variant == "reference" else 2005)
    sun = source("gcam_2010/solar_regional_multipliers.csv").set_index("region_GCAM3")
    heat = source("gcam_v5/A16.geo_curves.csv").groupby("region_GCAM3")["available"].sum()
    for region in regions():
        for resource, parameter, value, unit, origin in (
            (
                "pv",
                "quality",
                1 / sun["solar_cost_multiplier"][region],
                "-",
                "GCAM 2010: sun relative to the USA",
            ),
            (
                "geothermal",
                "potential",
                heat[region] * TWH_PER_EJ / 10,
                "TWh",
                "GCAM 5.2: heat at 10% efficiency",
            ),
            (
                "biomass",
                "potential",
                _BIOMASS_TWH[region],
                "TWh",
                "Assumption: about 55 EJ of fuel worldwide",
            ),
        ):
            yield from rows(value, unit, origin, resource=resource, parameter=parameter, region=region)
    for resource in ("geothermal", "biomass"):
        origin = "Assumption: 50% dearer at half the potential"
        yield from rows(0.5, "-", origin, resource=resource, parameter="mid_premium")
        yield from rows(1.5, "-", "Assumption", resource=resource, parameter="exponent")


def _hydro(last_history: int) -> Iterator[Row]:
    past = source("history/generation_by_gcam14_twh.csv").set_index(["region_GCAM3", "year"])["hydro"]
    projected = source("gcam_v5/A18.hydro_output.csv")
    for region in regions():
        known = past[region].loc[list(HISTORY_YEARS)].loc[:last_history]
        path = by_year(projected, region_GCAM3=region) * TWH_PER_EJ
        future = (path + known.iloc[-1] - path.get(last_history, known.iloc[-1])).loc[last_history + 1 :]
        origin = f"History to {last_history}, plus the additions of GCAM 5.2"
        yield from rows(
            pd.concat([known, future]), "TWh", origin, resource="hydro", parameter="output", region=region
        )


def _zhou_wind() -> Iterator[Row]:
    """One curve per region, through the 10% and 50% points of the sum of its countries' curves."""
    countries = source("gcam_v5/Zhou_wind_supply_ctry_EJ.csv")
    region_of = source("regions/iso3_to_gcam_region.csv").set_index("iso3")["region_GCAM3"]
    prices = np.linspace(0.05, 1.0, 9501)[:, None]
    best_anywhere = countries["base-price"].min()
    for region, own in countries.groupby(countries["iso"].str.upper().map(region_of)):
        above = (prices - own["base-price"].to_numpy()).clip(min=0) / own["mid-price"].to_numpy()
        odds = above ** own["curve-exponent"].to_numpy()
        potential = own["maxSubResource"].sum()
        used = (odds / (1 + odds)) @ own["maxSubResource"].to_numpy() / potential
        base = own["base-price"].min()
        tenth, half = np.interp([0.1, 0.5], used, prices[:, 0]) - base
        for parameter, value, unit in (
            ("potential", potential * TWH_PER_EJ, "TWh"),
            ("mid_premium", half / base, "-"),
            ("exponent", np.log(9) / np.log(half / tenth), "-"),
            ("quality", best_anywhere / base, "-"),
        ):
            origin = "Zhou et al. 2012: countries' onshore curves, summed"
            yield from rows(value, unit, origin, resource="wind", parameter=parameter, region=region)


def _gcam_wind() -> Iterator[Row]:
    table = source("gcam_2010/electricity_reference.csv")
    curve = table.query("sector == 'large onshore windresource'").set_index(["parameter", "region"])["value"]
    curve = curve.astype(float)
    for region, value in curve["maxSubResource"].items():
        yield from rows(
            value * TWH_PER_EJ, "TWh", "GCAM 2010", resource="wind", parameter="potential", region=region
        )
    turbine = by_year(table, technology="wind", parameter="input-cost")
    origin = "GCAM 2010: mid-price over the turbine's cost"
    yield from rows(
        curve["mid-price", "ALL"] / turbine, "-", origin, resource="wind", parameter="mid_premium"
    )
    yield from rows(curve["curve-exponent", "ALL"], "-", "GCAM 2010", resource="wind", parameter="exponent")
