"""History, drivers and demand by region."""

from collections.abc import Iterator

from tools.world_tables.sources import MODEL_YEARS, Row, by_year, rows, source

HISTORY_YEARS = (1990, 2005, 2020)
_OWID = "Our World in Data, from Ember and the Energy Institute"
_FAMILIES = {name: name for name in ("coal", "gas", "oil", "nuclear", "hydro", "wind")} | {
    "biomass": "bioenergy",
    "geothermal": "other_renewables",
}


def regions() -> list[str]:
    return sorted(source("history/generation_by_gcam14_twh.csv")["region_GCAM3"].unique())


def history() -> Iterator[Row]:
    """Generation by family. The statistics hold PV and CSP together; a list of plants parts them."""
    observed = source("history/generation_by_gcam14_twh.csv").set_index(["region_GCAM3", "year"])
    plants = source("history/csp_plants.csv").query("Status == 'Operational'")
    for region in regions():
        past = observed.loc[region].loc[list(HISTORY_YEARS)]
        own = plants[plants["region_GCAM3"] == region]
        expected = [
            own.loc[own["Year_operational"] < year, "Expected_generation_CSP_GWh_per_yr"].sum() / 1000
            for year in HISTORY_YEARS
        ]
        csp = past["solar"].clip(upper=expected)
        for family, column in _FAMILIES.items():
            yield from rows(past[column], "TWh", _OWID, family=family, region=region)
        yield from rows(past["solar"] - csp, "TWh", f"{_OWID}: solar less CSP", family="pv", region=region)
        origin = "CSP.guru 2023: expected output of operating plants, not metered"
        yield from rows(csp, "TWh", origin, family="csp", region=region)


def ssp_drivers(name: str) -> Iterator[Row]:
    """The SSPs begin in 2010. Earlier years follow the growth in GCAM's drivers."""
    table, gcam = source("socio/ssp_by_gcam14.csv"), source("gcam_2010/population_and_productivity.csv")
    for parameter, variable, in_gcam, unit, origin in (
        ("population", "Population", "totalPop", "million", "KC and Lutz 2017"),
        (
            "gdp",
            "GDP|PPP",
            "gdp_derived",
            "billion USD_2005",
            "Dellink et al. 2017, at purchasing power parity",
        ),
    ):
        for region in regions():
            path = by_year(table, Scenario=name, region_GCAM3=region, Variable=variable).loc[:2095]
            past = by_year(gcam, region=region, parameter=in_gcam)
            past = past.loc[[1990, 2005]] * path[2010] / (past[2005] ** (2 / 3) * past[2020] ** (1 / 3))
            carried = f"{name}'s 2010, carried back by the growth in GCAM 2010"
            yield from rows(past, unit, carried, parameter=parameter, region=region)
            yield from rows(path, unit, f"{name}: {origin}", parameter=parameter, region=region)


def gcam_drivers() -> Iterator[Row]:
    table = source("gcam_2010/population_and_productivity.csv")
    for parameter, name, unit, origin in (
        ("population", "totalPop", "million", "GCAM 2010"),
        ("gdp", "gdp_derived", "billion USD_1990", "GCAM 2010, from productivity, at market exchange rates"),
    ):
        for region in regions():
            path = by_year(table, region=region, parameter=name).loc[1990:] / 1000
            yield from rows(path, unit, origin, parameter=parameter, region=region)


def demand(variant: str) -> Iterator[Row]:
    assumed = {
        "income_elasticity": (1.0, "-", "elasticity of use per person at low income"),
        "price_elasticity": (-0.3, "-", "long-run response to the delivered price"),
        "multiplier": (1.0, "-", "no change"),
    }
    if variant == "reference":
        electrification = {year: 1.006 ** (min(year, 2080) - 2020) for year in range(2020, 2081, 15)}
        assumed["saturation_income"] = (25000.0, "USD_2005/person", "at purchasing power parity")
        assumed["electrification"] = (electrification, "-", "transport and heat add 0.6% a year to 2080")
    else:
        assumed["saturation_income"] = (15000.0, "USD_1990/person", "at market exchange rates")
        assumed["electrification"] = (1.0, "-", "none")
    for parameter, (value, unit, reason) in assumed.items():
        yield from rows(value, unit, f"Assumption: {reason}", parameter=parameter)
    yield from rows(0.15, "fraction", "Zhang et al. 2010, A.3", parameter="ip_share")

    network = source("gcam_2010/ownuse_and_td.csv")
    delivery = [by_year(network, sector=f"elect_td_{use}", parameter="input-cost") for use in ("bld", "ind")]
    origin = "GCAM 2010: mean of buildings and industry"
    yield from rows(sum(delivery) / 2 * 3.6, "USD_1975/MWh", origin, parameter="delivery_cost")
    yield from rows(0.12, "fraction", "Assumption: for a region with no row", parameter="losses")
    for region in regions():
        grid, own_use = (
            by_year(network, region=region, sector=sector, parameter="coefficient")
            for sector in ("elect_td_bld", "electricity_net_ownuse")
        )
        losses = (1 - 1 / (grid * own_use)).loc[list(MODEL_YEARS)]
        yield from rows(
            losses, "fraction", "GCAM 2010: own use and network", parameter="losses", region=region
        )
