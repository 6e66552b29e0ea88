"""The cost of CSP at any site, on a scenario's cost basis, for maps and supply curves."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from gcamlite.link.slices import slice_parameters
from gcamlite.world import components
from gcamlite.world.money import DOLLAR_YEAR
from gcamlite.world.options import Options
from gcamlite.world.parameters import Parameters, Scope
from gcamlite.world.scenario import DEFAULT_SCENARIO, Scenario, load_scenario
from gcamlite.world.scope import find_scope
from gcamlite.world.yearly import TWH_PER_GW_YEAR

_TECHNOLOGY = "csp_ip_storage"


def csp_site_cost(
    low_dni_days: ArrayLike,
    operating_dni_kwh_m2_day: ArrayLike,
    distance_km: ArrayLike,
    *,
    scenario: Scenario | str | None = None,
    year: int = 2035,
) -> xr.Dataset:
    """The cost of solar output from a first plant with storage, and its yield, along the dimension `site`.

    The plant is the time-slice model's, and the costs are the market's, averaged over the regions. Backup
    fuel and its output are left out, so that a cloudy site does not look cheap by burning gas.
    """
    scenario = load_scenario(scenario or DEFAULT_SCENARIO)
    days, dni, distance = (
        np.ravel(x).astype(float)
        for x in np.broadcast_arrays(low_dni_days, operating_dni_kwh_m2_day, distance_km)
    )
    known = np.isfinite(days + dni + distance) & (days < 365) & (dni > 0)
    sites = pd.DataFrame(
        {"region": "", "solar_class": 0, "low_dni_days": days, "operating_dni_kwh_m2_day": dni}
    )
    plants = slice_parameters(sites[known], scenario.settings.time_slices)
    plants = plants[plants["technology"] == _TECHNOLOGY]
    design = {name: plants[name].to_numpy() for name in plants} | {
        "distance_km": distance[known],
        "connection_saving": np.zeros(1),
        "capacity_credit": np.ones(1),
    }

    options, whole = Options(scenario.tables["technologies"], (), ()), find_scope(scenario)
    scope = Scope(whole.regions, whole.places, np.array([year]), whole.last_history)
    costs = Parameters(scenario.tables["costs"], scenario.overrides, scope, options.plants)
    charge_rate = Parameters(scenario.tables["market"], scenario.overrides, scope).get("charge_rate").mean()
    option = options.all[options.select([_TECHNOLOGY], ()).argmax()]
    plant = components.csp(option, lambda name, item: np.asarray(costs.get(name, item).mean()), design)
    output = TWH_PER_GW_YEAR * plant["capacity_factor"]
    cost, harvest = np.full((2, len(days)), np.nan)
    cost[known] = (
        charge_rate * (plant["capital"] + plant["connection"]) + plant["fixed_om"]
    ) / output + plant["variable_om"]
    harvest[known] = 1000 * output / plant["land_km2_per_gw"]
    basis = (
        f"Solar output of a first plant with 6 h of storage, at the {year} costs of scenario {scenario.name}"
    )
    return xr.Dataset(
        {
            "cost_usd_per_mwh": ("site", cost, {"units": f"USD_{DOLLAR_YEAR}/MWh"}),
            "yield_gwh_per_km2": ("site", harvest, {"units": "GWh/km2/yr"}),
        },
        attrs={"dollar_year": DOLLAR_YEAR, "basis": basis},
    )
