"""PV-CAES against fossil plants and against local PV, and what moves its cost."""

from dataclasses import replace

import numpy as np
import xarray as xr

from gcamlite.plant.pv_caes import economics
from gcamlite.plant.pv_caes.balance import Balance
from gcamlite.plant.pv_caes.cash_flow import expense_factor
from gcamlite.plant.pv_caes.design import Design
from gcamlite.plant.pv_caes.parameters import Parameters
from gcamlite.plant.pv_caes.sizing import least_cost_design

PLANTS = ("pv_caes", *economics.RIVAL_FUELS)
LOCAL_SUN_KWH_M2_DAY = (3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0)
STEPS = {
    "gas_usd_per_gj": 1.0,
    "pv_module_usd_per_kw": 100.0,
    "turbine_usd_per_kw": 100.0,
    "line_km": 500.0,
}
"""The paper's sensitivities (Figures 6 and 7): each parameter, and the amount added to it."""


def against_fossil(design: Design, parameters: Parameters) -> xr.Dataset:
    """Cost, fuel and CO2 of each of PLANTS, and the price of a rival's fuel at which the two cost the same.

    On peak duty every plant runs as much as PV-CAES. On base duty, plants with capture run as in Table III.
    A gas price moves both sides; a coal price moves the coal plant alone. A break-even price that would be
    negative is NaN.
    """
    parts = [economics.cost_parts_usd_per_kwh(design, parameters)]
    fuel, co2, break_even = [design.fuel_mj_per_kwh], [economics.co2_g_per_kwh(design, parameters)], [np.nan]
    for rival, burns in economics.RIVAL_FUELS.items():
        own_factor = parameters.get(f"{rival}_capacity_factor") if design.duty == "base" else None
        parts.append(
            economics.rival_cost_parts_usd_per_kwh(rival, own_factor or design.capacity_factor, parameters)
        )
        fuel.append(parameters[f"{rival}_heat_rate_mj_per_kwh"])
        co2.append(economics.rival_co2_g_per_kwh(rival, parameters))
        gap = sum(parts[0].values()) - sum(parts[-1].values())
        slope = expense_factor(parameters) * (fuel[-1] - (burns == "gas") * fuel[0]) / 1000
        price = parameters[f"{burns}_usd_per_gj"] + gap / slope if slope else np.nan
        break_even.append(price if price >= 0 else np.nan)
    costs = np.array([[plant[part] for part in economics.COST_PARTS] for plant in parts])
    return xr.Dataset(
        {
            "cost_part_usd_per_kwh": (("plant", "part"), costs, {"units": "USD_2007/kWh"}),
            "plant_cost_usd_per_kwh": ("plant", costs.sum(axis=1), {"units": "USD_2007/kWh"}),
            "plant_fuel_mj_per_kwh": ("plant", fuel, {"units": "MJ/kWh"}),
            "plant_co2_g_per_kwh": ("plant", co2, {"units": "g CO2/kWh"}),
            "break_even_fuel_usd_per_gj": ("plant", break_even, {"units": "USD_2007/GJ"}),
        },
        coords={"plant": list(PLANTS), "part": list(economics.COST_PARTS)},
    )


def _resized_cost(balance: Balance, **changes: float) -> float:
    parameters = {**balance.parameters, **changes}
    design = least_cost_design(replace(balance, parameters=parameters))
    return economics.cost_usd_per_kwh(design, parameters)


def sensitivities(balance: Balance, design: Design) -> xr.Dataset:
    """The rise in the cost of electricity for each of STEPS. Only the longer line resizes the plant."""
    parameters = balance.parameters
    raised = {key: parameters[key] + step for key, step in STEPS.items()}
    costs = [
        _resized_cost(balance, line_km=value)
        if key == "line_km"
        else economics.cost_usd_per_kwh(design, {**parameters, key: value})
        for key, value in raised.items()
    ]
    rise = np.array(costs) - economics.cost_usd_per_kwh(design, parameters)
    return xr.Dataset(
        {"cost_rise_usd_per_kwh": ("parameter", rise, {"units": "USD_2007/kWh"})},
        coords={"parameter": list(STEPS), "step": ("parameter", list(STEPS.values()))},
    )


def against_local_pv(balance: Balance, design: Design) -> xr.Dataset:
    """The cost with PV beside the CAES plant and no line, by the mean insolation there (Figures 8 and 13).

    Each place has this record, scaled. That is kind to dark places, whose winters are darker still. The
    break-even insolation is NaN if it lies outside LOCAL_SUN_KWH_M2_DAY.
    """
    levels = np.array(LOCAL_SUN_KWH_M2_DAY)
    relative = balance.sun_kwh_m2 / balance.sun_kwh_m2.sum(axis=1).mean()
    costs = np.array(
        [_resized_cost(replace(balance, sun_kwh_m2=level * relative), line_km=0.0) for level in levels]
    )
    remote = economics.cost_usd_per_kwh(design, balance.parameters)
    break_even = np.interp(-remote, -costs, levels, left=np.nan, right=np.nan)
    return xr.Dataset(
        {
            "local_cost_usd_per_kwh": ("local_sun_kwh_m2_day", costs, {"units": "USD_2007/kWh"}),
            "break_even_sun_kwh_m2_day": ((), break_even, {"units": "kWh/m2/day"}),
        },
        coords={"local_sun_kwh_m2_day": levels},
    )
