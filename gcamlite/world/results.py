"""A run's outcome as one labelled dataset. docs/results.md describes each variable."""

import json
from collections.abc import Callable

import numpy as np
import xarray as xr

from gcamlite.version import __version__
from gcamlite.world.budget import cumulative_emissions
from gcamlite.world.catalogue import CURVE_PERCENTS
from gcamlite.world.costs import COMPONENTS
from gcamlite.world.inputs import Inputs
from gcamlite.world.money import DOLLAR_YEAR
from gcamlite.world.recursion import Outcome
from gcamlite.world.yearly import ratio

RESULTS_FORMAT = 1
_PER_MWH, _MT = f"USD_{DOLLAR_YEAR}/MWh", "Mt CO2/yr"
_DESIGN = {
    "solar_multiple": ("-", "Solar multiple"),
    "field_size": ("-", "Mirror field, relative to a plant of multiple 1 at Daggett"),
    "storage_hours": ("h", "Heat store or air reservoir"),
    "mirror_m2_per_kw": ("m2/kW", "Mirror area"),
    "pv_kw_per_kw": ("-", "PV modules per kW of turbine"),
    "compressor_kw_per_kw": ("-", "Compressor per kW of turbine"),
    "fuel_gj_per_mwh": ("GJ/MWh", "Gas burnt by PV-CAES"),
    "solar_capacity_factor": ("fraction", "Capacity factor before maintenance, dumping and backup"),
    "capacity_credit": ("fraction", "Firm share of capacity"),
    "connection_saving": ("fraction", "Connection cost saved by sharing a line with wind"),
    "distance_km": ("km", "Distance from load"),
    "low_dni_backup": ("fraction", "Backup on low-DNI days"),
    "backup_a": ("fraction", "a of equation 9"),
    "backup_exponent": ("-", "g of equation 9"),
    "backup_fit_error": ("fraction", "Largest miss of equation 9 for backup"),
    "dump_b": ("fraction", "b of equation 9"),
    "dump_exponent": ("-", "h of equation 9"),
    "dump_fit_error": ("fraction", "Largest miss of equation 9 for dumping"),
}
Variables = dict[str, xr.Variable]


def _variable(dims: str, values: np.ndarray, units: str, long_name: str) -> xr.Variable:
    return xr.Variable(dims.split(), values, {"units": units, "long_name": long_name})


def to_dataset(inputs: Inputs, outcomes: list[Outcome], budget_prices: np.ndarray) -> xr.Dataset:
    options, scenario = inputs.options, inputs.scenario

    def over_years(pick: Callable[[Outcome], np.ndarray]) -> np.ndarray:
        return np.stack([pick(outcome) for outcome in outcomes], axis=-1)

    leaders = [options.all[first] for first in options.technologies.starts]
    limits, limit_labels = _limits(inputs, outcomes, budget_prices)
    coords = {
        "region": list(inputs.scope.regions),
        "year": inputs.scope.years,
        "segment": options.segments.names,
        "technology": options.technologies.names,
        **{
            f"technology_{key}": ("technology", [getattr(one, key) for one in leaders])
            for key in ("family", "segment", "model", "iamc")
        },
        "option": [option.name for option in options.all],
        **{
            f"option_{key}": ("option", [getattr(one, key) for one in options.all])
            for key in ("technology", "family", "segment", "solar_class")
        },
        "family": options.families,
        "fuel": inputs.fuel_names,
        "component": list(COMPONENTS),
        "penetration_point": np.linspace(0, 1, 4 * (len(CURVE_PERCENTS) - 1) + 1),
        **limit_labels,
    }
    own_tables = {
        name: table.rows.to_csv(index=False, lineterminator="\n")
        for name, table in scenario.tables.items()
        if not table.shipped
    }
    attrs = {
        "format_version": RESULTS_FORMAT,
        "gcamlite_version": __version__,
        "scenario": scenario.name,
        "description": scenario.settings.description,
        "last_history_year": inputs.scope.last_history,
        "dollar_year": DOLLAR_YEAR,
        "solar_method": "table" if "solar_plants" in scenario.tables else scenario.settings.solar.method,
        "scenario_toml": scenario.to_toml({name: f"inputs/{name}.csv" for name in own_tables}),
        "input_tables": json.dumps(own_tables),
    }
    parts = [part(inputs, over_years) for part in (_regions, _quantities, _costs, _choice)]
    variables = {
        name: one
        for part in (*parts, _designs(inputs, coords["penetration_point"]), limits)
        for name, one in part.items()
    }
    variables["cumulative_emissions"] = _variable(
        "region",
        cumulative_emissions(inputs, outcomes),
        "Mt CO2",
        "Emissions from the last historical year to the end",
    )
    return xr.Dataset(variables, coords, attrs)


OverYears = Callable[[Callable[[Outcome], np.ndarray]], np.ndarray]


def _output(outcome: Outcome) -> np.ndarray:
    return outcome.clearing.flows.new + outcome.clearing.flows.run


def _is_offered(outcome: Outcome) -> np.ndarray:
    return outcome.period.logit.weight > 0


def _fuel_use_ej(outcome: Outcome) -> np.ndarray:
    period, costs, flows = outcome.period, outcome.clearing.offer.costs, outcome.clearing.flows
    stock = (flows.unit_output * period.units.fuel_gj_per_mwh(costs)) @ period.units.to_option
    burnt = (flows.new * period.model.plants.heat_rate * costs.fired + stock) / 1000
    return burnt @ period.model.burns.T + (burnt @ period.options.is_csp)[:, None] * costs.backup_fuel_share


def _regions(inputs: Inputs, over_years: OverYears) -> Variables:
    demand = over_years(lambda one: one.clearing.flows.demand)
    return {
        "demand": _variable("region segment year", demand, "TWh/yr", "Demand for generation"),
        "consumption": _variable(
            "region year",
            demand.sum(axis=1) * (1 - inputs.demand.losses.T),
            "TWh/yr",
            "Generation less own use and network losses",
        ),
        "population": _variable("region year", inputs.demand.population.T, "million", "Population"),
        "gdp": _variable(
            "region year",
            inputs.demand.gdp.T,
            f"billion USD_{DOLLAR_YEAR}/yr",
            "GDP, as the drivers measure it",
        ),
        "price": _variable(
            "region year",
            over_years(lambda one: one.clearing.offer.price),
            _PER_MWH,
            "Share-weighted cost of new plant",
        ),
        "segment_price": _variable(
            "region segment year",
            over_years(lambda one: one.clearing.offer.segment_price),
            _PER_MWH,
            "The same, by segment",
        ),
        "carbon_price": _variable(
            "region year",
            over_years(lambda one: one.clearing.offer.carbon_price),
            f"USD_{DOLLAR_YEAR}/tCO2",
            "Tax, plus the prices of caps and budgets",
        ),
        "fuel_price": _variable(
            "region fuel year",
            over_years(lambda one: one.clearing.offer.costs.price_by_fuel),
            f"USD_{DOLLAR_YEAR}/GJ",
            "Fuel price, without carbon",
        ),
        "fuel_use": _variable("region fuel year", over_years(_fuel_use_ej), "EJ/yr", "Fuel burnt"),
        "backup_fuel_share": _variable(
            "region fuel year",
            over_years(lambda one: one.clearing.offer.costs.backup_fuel_share),
            "fraction",
            "Share of CSP's backup",
        ),
        "residual": _variable(
            "region year",
            over_years(lambda one: one.clearing.residual),
            "fraction",
            "Largest difference from the closed form",
        ),
        "solves": _variable("year", over_years(lambda one: np.array(one.clearing.solves)), "-", "LPs solved"),
    }


def _quantities(inputs: Inputs, over_years: OverYears) -> Variables:
    """Each by option, and summed by technology."""
    known = np.where(
        np.arange(len(inputs.scope.years)) > 0, 1, np.nan
    )  # the first year has no period before it
    variables = {}
    for name, values, units, long_name in (
        ("generation", over_years(_output), "TWh/yr", "Generation"),
        (
            "new_generation",
            over_years(lambda one: one.clearing.flows.new),
            "TWh/yr",
            "Generation of plant built in the period",
        ),
        (
            "backup_generation",
            over_years(lambda one: _output(one) * one.clearing.offer.costs.backup),
            "TWh/yr",
            "The part of CSP's generation that comes from fuel",
        ),
        ("dumped_generation", over_years(_dumped), "TWh/yr", "Solar and wind output lost to penetration"),
        ("capacity", over_years(lambda one: one.capacity), "GW", "Standing capacity, idle plant included"),
        (
            "capacity_additions",
            over_years(lambda one: one.additions) * known,
            "GW",
            "Built since the period before",
        ),
        (
            "capacity_retirements",
            over_years(lambda one: one.retirements) * known,
            "GW",
            "Retired since the period before",
        ),
        ("emissions", over_years(lambda one: one.clearing.flows.emissions), _MT, "CO2 from the stack"),
    ):
        by_technology = np.add.reduceat(values, inputs.options.technologies.starts, axis=1)
        variables[name] = _variable("region technology year", by_technology, units, long_name)
        variables[f"option_{name}"] = _variable("region option year", values, units, long_name)
    land = over_years(lambda one: one.capacity * one.period.model.plants.land_km2_per_gw)
    return variables | {
        "option_land": _variable("region option year", land, "km2", "Land under CSP and PV-CAES")
    }


def _dumped(outcome: Outcome) -> np.ndarray:
    costs = outcome.clearing.offer.costs
    return _output(outcome) * (1 - costs.backup) * costs.dump / (1 - costs.dump)


def _costs(inputs: Inputs, over_years: OverYears) -> Variables:
    """An option that cannot be built has no cost. A technology's is its classes' mean by their shares."""
    options = inputs.options
    offered = over_years(_is_offered)
    parts = over_years(
        lambda one: np.stack([one.clearing.offer.costs.components[name] for name in COMPONENTS], axis=-1)
    )
    weight = (over_years(lambda one: one.clearing.offer.choice.share_in_family) + 1e-200) * offered

    def by_technology(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, options.technologies.starts, axis=1)

    mean_parts = ratio(by_technology(parts * weight[:, :, None]), by_technology(weight)[:, :, None], np.nan)
    present = offered | (over_years(lambda one: one.capacity) > 0)
    pooled = present & options.pools.members.any(axis=1)[:, None]

    def by_option(
        pick: Callable[[Outcome], np.ndarray], shown: np.ndarray, units: str, long_name: str
    ) -> xr.Variable:
        return _variable("region option year", np.where(shown, over_years(pick), np.nan), units, long_name)

    return {
        "cost": _variable(
            "region technology year", mean_parts.sum(axis=2), _PER_MWH, "Levelised cost of new plant"
        ),
        "cost_component": _variable("region technology component year", mean_parts, _PER_MWH, "Its parts"),
        "option_cost": by_option(
            lambda one: one.clearing.offer.costs.own, offered, _PER_MWH, "Levelised cost of new plant"
        ),
        "option_cost_component": _variable(
            "region option component year",
            np.where(offered[:, :, None], parts, np.nan),
            _PER_MWH,
            "Its parts",
        ),
        "option_effective_cost": by_option(
            lambda one: one.clearing.offer.effective_cost, offered, _PER_MWH, "Cost plus the rents of limits"
        ),
        "option_capital_cost": by_option(
            lambda one: one.period.model.plants.capital,
            offered,
            f"USD_{DOLLAR_YEAR}/kW",
            "Capital cost at the best site, without connection",
        ),
        "option_capacity_factor": by_option(
            lambda one: one.clearing.offer.costs.site_factor * one.clearing.offer.costs.yield_factor,
            offered,
            "fraction",
            "Of new plant",
        ),
        "option_penetration": by_option(
            lambda one: one.clearing.offer.costs.penetration,
            pooled,
            "fraction",
            "Its pool's output over the load that the pool serves",
        ),
        "option_backup": by_option(
            lambda one: one.clearing.offer.costs.backup,
            present & options.is_csp[:, None],
            "fraction",
            "Backup as a share of delivered output",
        ),
        "option_dumping": by_option(
            lambda one: one.clearing.offer.costs.dump,
            pooled,
            "fraction",
            "Dumping as a share of potential output",
        ),
    }


def _choice(inputs: Inputs, over_years: OverYears) -> Variables:
    """All that is needed to recompute the logit."""
    options = inputs.options

    def by_family(by_nest: np.ndarray) -> np.ndarray:
        values = np.full(
            (len(by_nest), len(options.segments), len(options.families), by_nest.shape[-1]), np.nan
        )
        for nest, (segment, family) in enumerate(options.nests.names):
            if not options.is_fixed[options.nests.starts[nest]]:
                values[:, options.segments.names.index(segment), options.families.index(family)] = by_nest[
                    :, nest
                ]
        return values

    variables = {
        "option_share": _variable(
            "region option year",
            over_years(lambda one: one.clearing.offer.choice.share),
            "fraction",
            "The closed form's share of the segment's new output",
        ),
        "option_weight": _variable(
            "region option year",
            over_years(lambda one: one.period.logit.weight),
            "-",
            "Weight within the family",
        ),
        "family_weight": _variable(
            "region segment family year",
            by_family(over_years(lambda one: one.period.logit.family_weight)),
            "-",
            "Weight between families",
        ),
        "family_exponent": _variable(
            "region segment family year",
            by_family(over_years(lambda one: one.period.logit.within)),
            "-",
            "Exponent within the family",
        ),
        "exponent": _variable(
            "region year",
            over_years(lambda one: one.period.logit.between[:, 0]),
            "-",
            "Exponent between families",
        ),
    }
    if inputs.scenario.settings.logit.form == "absolute":
        reference = over_years(lambda one: np.asarray(one.period.logit.reference_cost))
        variables["reference_cost"] = _variable(
            "region segment year", reference, _PER_MWH, "Of the absolute-cost logit"
        )
    return variables


def _designs(inputs: Inputs, points: np.ndarray) -> Variables:
    """The solar plant chosen for each class, and its curves as the market uses them."""
    variables = {
        f"design_{name}": _variable("region option", inputs.design[name], *about)
        for name, about in _DESIGN.items()
    }
    is_csp = (inputs.plants.exists[-1] & inputs.options.is_csp)[..., None]
    for name, curve in {"backup": inputs.plants.backup, "dumping": inputs.plants.dump}.items():
        values = np.where(is_csp, curve[-1](points[:, None, None]).transpose(1, 2, 0), np.nan)
        variables[f"{name}_curve"] = _variable(
            "region option penetration_point", values, "fraction", f"CSP's {name} against penetration"
        )
    return variables


def _limits(inputs: Inputs, outcomes: list[Outcome], budget_prices: np.ndarray) -> tuple[Variables, dict]:
    """Every limit of policy or of the user's, and each physical one that binds in some year."""
    units: dict[str, tuple[str, str, str]] = {}
    cells: dict[tuple[str, int], tuple[float, float, float]] = {}
    for year, outcome in enumerate(outcomes):
        if (limits := outcome.limits) is None:
            continue
        for position, (row, price) in enumerate(zip(limits.rows, outcome.clearing.prices, strict=True)):
            if not row.is_physical or price > 1e-3 * limits.price_unit[position]:
                units[row.name] = (row.kind, *row.units)
                reached = limits.reached(position, outcome.clearing.flows.accounts)
                cells[row.name, year] = (reached if row.kind == "load" else row.stated, reached, price)
    emitted = cumulative_emissions(inputs, outcomes)
    for budget, prices in zip(inputs.policies.budgets, budget_prices, strict=True):
        units[budget.name] = ("carbon_budget", "Mt CO2", f"USD_{DOLLAR_YEAR}/tCO2")
        for year in np.flatnonzero(inputs.scope.projected).tolist():
            cells[budget.name, year] = (budget.total, emitted @ budget.regions, prices[year])

    row_of = {name: position for position, name in enumerate(sorted(units))}
    values = np.full((3, len(row_of), len(outcomes)), np.nan)
    for (name, year), cell in cells.items():
        values[:, row_of[name], year] = cell
    about = np.array([units[name] for name in row_of], dtype=str).reshape(-1, 3)
    labels = {"limit": np.array(list(row_of), dtype=str)} | {
        f"limit_{key}": ("limit", about[:, column])
        for column, key in enumerate(("kind", "unit", "price_unit"))
    }
    return {
        "limit_bound": _variable("limit year", values[0], "see limit_unit", "What the limit asks for"),
        "limit_value": _variable("limit year", values[1], "see limit_unit", "What was reached"),
        "limit_price": _variable("limit year", values[2], "see limit_price_unit", "The limit's price"),
    }, labels
