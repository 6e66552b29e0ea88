"""The cost of electricity and the emissions of PV-CAES, and of the fossil plants it is compared with."""

from gcamlite.plant.pv_caes.cash_flow import charge_rate, expense_factor
from gcamlite.plant.pv_caes.design import ComponentCosts, Design
from gcamlite.plant.pv_caes.parameters import Parameters

COST_PARTS = ("pv", "plant", "transmission", "operation", "fuel")
RIVAL_FUELS = {"gas_turbine": "gas", "gas_ccs": "gas", "coal_ccs": "coal"}


def line_usd_per_kw(parameters: Parameters) -> float:
    """The HVDC line and its converter stations, per kW that they carry. A line of no length costs nothing."""
    if not parameters["line_km"]:
        return 0.0
    line_usd = parameters["line_usd_per_km"] * parameters["line_km"]
    return (line_usd + parameters["converter_usd"] * parameters["converters"]) / (
        1000 * parameters["line_mw"]
    )


def component_costs(duty: str, parameters: Parameters, *, with_line: bool = True) -> ComponentCosts:
    """The costs of Table I. The line is rated for the PV's output at 1,000 W/m2, so it counts under PV."""
    line = with_line * parameters["pv_efficiency"] * line_usd_per_kw(parameters)
    return ComponentCosts(
        parameters["pv_module_usd_per_kw"] + parameters["pv_balance_usd_per_kw"] + line,
        parameters["turbine_usd_per_kw"] + parameters[f"{duty}_balance_usd_per_kw"],
        parameters["compressor_usd_per_kw"],
        parameters["reservoir_usd_per_kwh"] / parameters["reservoir_deliverable_share"],
    )


def capital_usd_per_kw(design: Design, parameters: Parameters) -> float:
    """PV and CAES plant, without the line."""
    return component_costs(design.duty, parameters, with_line=False).capital_usd_per_kw(
        design.pv_kw_per_kw, design.compressor_kw_per_kw, design.reservoir_hours
    )


def cost_parts_usd_per_kwh(design: Design, parameters: Parameters) -> dict[str, float]:
    """The cost of firm output, by COST_PARTS. Surplus PV earns nothing; the turbine's own use is not sold."""
    turbine_share = 1 - design.direct_share
    sold_kwh = 8760 * design.capacity_factor * (1 - parameters["parasitic_share"] * turbine_share)
    pv_usd = design.pv_kw_per_kw * component_costs(design.duty, parameters, with_line=False).pv_usd_per_kw
    line_usd = design.pv_kw_per_kw * parameters["pv_efficiency"] * line_usd_per_kw(parameters)
    fixed_usd = (
        parameters["fixed_om_usd_per_kw_year"]
        + parameters["pv_om_usd_per_kw_year"] * design.pv_kw_per_kw
        + parameters["pv_degradation_rate"] * pv_usd
    )
    variable = parameters["variable_om_usd_per_kwh"] * turbine_share
    charge, expense = charge_rate(parameters), expense_factor(parameters)
    return {
        "pv": charge_rate(parameters, pv=True) * pv_usd / sold_kwh,
        "plant": charge * (capital_usd_per_kw(design, parameters) - pv_usd) / sold_kwh,
        "transmission": charge * line_usd / sold_kwh,
        "operation": expense * (fixed_usd / sold_kwh + variable),
        "fuel": expense * design.fuel_mj_per_kwh * parameters["gas_usd_per_gj"] / 1000,
    }


def cost_usd_per_kwh(design: Design, parameters: Parameters) -> float:
    """The levelised cost of firm output."""
    return sum(cost_parts_usd_per_kwh(design, parameters).values())


def co2_g_per_kwh(design: Design, parameters: Parameters) -> float:
    """From burning gas. The paper's figure also has the making of the PV, for which it prints no factor."""
    return design.fuel_mj_per_kwh * parameters["gas_co2_g_per_mj"]


def rival_cost_parts_usd_per_kwh(
    rival: str, capacity_factor: float, parameters: Parameters
) -> dict[str, float]:
    """A fossil plant's cost, through the same cash flow. Its own use of power is not sold."""
    own = {key.removeprefix(f"{rival}_"): value for key, value in parameters.items() if key.startswith(rival)}
    sold_kwh = 8760 * capacity_factor * (1 - own["parasitic_share"])
    storage = parameters["co2_storage_usd_per_kwh"] if rival.endswith("ccs") else 0.0
    running = own["fixed_om_usd_per_kw_year"] / sold_kwh + own["variable_om_usd_per_kwh"] + storage
    fuel = own["heat_rate_mj_per_kwh"] * parameters[f"{RIVAL_FUELS[rival]}_usd_per_gj"] / 1000
    return dict.fromkeys(COST_PARTS, 0.0) | {
        "plant": charge_rate(parameters) * own["usd_per_kw"] / sold_kwh,
        "operation": expense_factor(parameters) * running,
        "fuel": expense_factor(parameters) * fuel,
    }


def rival_co2_g_per_kwh(rival: str, parameters: Parameters) -> float:
    """Table III for plants with capture; the gas turbine's fuel at the same factor as that of CAES."""
    if rival.endswith("ccs"):
        return parameters[f"{rival}_co2_g_per_kwh"]
    return parameters[f"{rival}_heat_rate_mj_per_kwh"] * parameters["gas_co2_g_per_mj"]
