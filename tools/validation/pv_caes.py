"""PV-CAES beside the figures of Mason et al. (2008), and the daily balance beside the hourly model."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from gcamlite.errors import GcamliteWarning
from gcamlite.files.daily import read_daily
from gcamlite.plant.pv_caes import (
    DUTIES,
    ComponentCosts,
    Design,
    economics,
    pv_caes,
    size_plant,
    tilted_from_daily,
)
from gcamlite.plant.pv_caes.cash_flow import charge_rate
from gcamlite.plant.pv_caes.comparison import against_fossil
from gcamlite.plant.pv_caes.design import evaluate
from gcamlite.plant.pv_caes.parameters import Parameters, pv_caes_parameters
from gcamlite.plant.pv_caes.sizing import site_balance
from tools.markdown import table
from tools.reference import reference_path

PUBLISHED_SIZES = {"peak": (158 / 110, 1.09, 127), "base": (1613 / 400, 2.21, 312)}
PUBLISHED_COSTS = ("0.269", "0.166", "0.135", "0.118")
PV_COSTS = {2010: (2200, 1800), 2015: (1000, 1000), 2020: (650, 650)}
PARAMETERS = pv_caes_parameters()
HEADER = ["Figure", "Published", "Ours", "Difference", "Tolerance", "Within"]
Rows = Iterator[list[str]]


def _row(what: str, published: str, ours: float | xr.DataArray, tolerance: float | None = None) -> list[str]:
    difference = float(ours) / float(published.replace(",", "")) - 1
    verdict = "" if tolerance is None else "yes" if abs(difference) <= tolerance else "**no**"
    allowed = "report" if tolerance is None else f"{tolerance:.0%}"
    shown = f"{float(ours):,.{len(published.partition('.')[2])}f}"
    return [what, published, shown, f"{difference:+.1%}", allowed, verdict]


def _as_published(sun: xr.DataArray, duty: str) -> Design:
    pv_kw, compressor_kw, hours = PUBLISHED_SIZES[duty]
    design = evaluate(site_balance(sun, duty, PARAMETERS), pv_kw, hours)
    return replace(design, compressor_kw_per_kw=compressor_kw)


def _sized_rows(result: xr.Dataset) -> Rows:
    peak, base = (result.sel(duty=duty) for duty in DUTIES)
    yield _row("Four-stage compression, MJ/kg", "0.522", result["compression_mj_per_kg"], 0.02)
    yield _row("Energy ratio from theory", "0.73", result["theoretical_energy_ratio"])
    yield _row("Insolation on the modules, kWh/m2/day", "6.4", result["sun_kwh_m2_day"])
    yield _row("PV capacity factor before losses, %", "26.7", 100 * result["sun_kwh_m2_day"] / 24)
    for plant, name, pv, hours, ratio, sun in (
        (peak, "Peak, 110 MW", "158", "127", "1.09", "5.2"),
        (base, "Base, 400 MW", "1,613", "312", "2.21", "5.9"),
    ):
        yield _row(f"{name}: PV, MW", pv, plant["pv_mw"], 0.2)
        yield _row(f"{name}: reservoir, h", hours, plant["reservoir_hours"])
        yield _row(f"{name}: compressor over turbine", ratio, plant["compressor_kw_per_kw"])
        yield _row(f"{name}: local PV is as cheap at, kWh/m2/day", sun, plant["break_even_sun_kwh_m2_day"])
    yield _row("Peak: working air, million kg (Figure 2; 127 h is 70.5)", "83", peak["air_kg"] / 1e6)
    for key, what, published in (
        ("gas_usd_per_gj", "1 $/GJ on gas", "0.0015"),
        ("pv_module_usd_per_kw", "100 $/kW on PV", "0.0040"),
        ("turbine_usd_per_kw", "100 $/kW on the CAES plant", "0.0030"),
        ("line_km", "500 km more line", "0.0050"),
    ):
        yield _row(f"Peak: {what}, $/kWh", published, peak["cost_rise_usd_per_kwh"].sel(parameter=key))
    local = peak["local_cost_usd_per_kwh"].to_series()
    yield _row("Peak: local PV at 6.0 instead of 6.5 kWh/m2/day, $/kWh", "0.0060", local[6.0] - local[6.5])


def _priced_in(year: int) -> Parameters:
    modules, balance = PV_COSTS[year]
    return pv_caes_parameters({"pv_module_usd_per_kw": modules, "pv_balance_usd_per_kw": balance})


def _priced_rows(peak: Design, base: Design) -> Rows:
    yield _row("Capital, peak, $/kW", "2,749", economics.capital_usd_per_kw(peak, PARAMETERS), 0.02)
    yield _row("Capital, base, $/kW", "6,681", economics.capital_usd_per_kw(base, PARAMETERS), 0.02)
    for year, published in zip(PV_COSTS, PUBLISHED_COSTS[:3], strict=True):
        yield _row(
            f"Peak, {year}, $/kWh", published, economics.cost_usd_per_kwh(peak, _priced_in(year)), 0.15
        )
    yield _row("Base, 2020, $/kWh", PUBLISHED_COSTS[3], economics.cost_usd_per_kwh(base, PARAMETERS), 0.15)
    rivals = {design.duty: against_fossil(design, PARAMETERS).to_dataframe() for design in (peak, base)}

    def of(duty: str, rival: str, figure: str) -> float:
        return rivals[duty].loc[(rival, "fuel"), figure]

    for duty, rival, what, published, tolerance in (
        ("peak", "gas_turbine", "Gas turbine", "0.108", 0.15),
        ("base", "gas_ccs", "NGCC with capture", "0.076", 0.15),
        ("base", "coal_ccs", "IGCC with capture", "0.087", 0.15),
        ("peak", "gas_ccs", "NGCC with capture, on peak duty", "0.101", None),
    ):
        yield _row(f"{what}, $/kWh", published, of(duty, rival, "plant_cost_usd_per_kwh"), tolerance)
    line = charge_rate(PARAMETERS) * economics.line_usd_per_kw(PARAMETERS) / (8760 * 0.267)
    yield _row("Transmission, on a line used 26.7% of the time, $/kWh", "0.024", line, 0.15)
    for duty, rival, what, published in (
        ("peak", "gas_turbine", "a gas turbine", "8.5"),
        ("peak", "gas_ccs", "NGCC with capture", "10.2"),
        ("base", "gas_ccs", "NGCC with capture", "13.5"),
    ):
        price = of(duty, rival, "break_even_fuel_usd_per_gj")
        yield _row(f"Gas price at which the {duty} plant equals {what}, $/GJ", published, price)
    for design, direct, fuel, co2 in ((peak, "68", "2.00", "97"), (base, "36", "3.55", "164")):
        name = design.duty.capitalize()
        yield _row(f"{name}: output straight from PV, %", direct, 100 * design.direct_share)
        yield _row(f"{name}: fuel, MJ/kWh", fuel, design.fuel_mj_per_kwh)
        yield _row(f"{name}: CO2, g/kWh", co2, economics.co2_g_per_kwh(design, PARAMETERS))
    yield _row("Gas turbine: CO2, g/kWh", "553", economics.rival_co2_g_per_kwh("gas_turbine", PARAMETERS))


def _readings(peak: Design, base: Design) -> Rows:
    """The four costs, as the paper's open points are settled in its favour one after another."""
    columns = []
    for design, year in ((peak, 2010), (peak, 2015), (peak, 2020), (base, 2020)):
        ours = economics.cost_usd_per_kwh(design, _priced_in(year))
        no_ageing = {**_priced_in(year), "pv_degradation_rate": 0.0}
        served = replace(design, capacity_factor=design.capacity_factor / (1 - design.unserved_share))
        parts = economics.cost_parts_usd_per_kwh(served, no_ageing)
        with_surplus = (sum(parts.values()) - parts["transmission"]) / (1 + design.surplus_share)
        steps = ours, economics.cost_usd_per_kwh(design, no_ageing), sum(parts.values())
        columns.append([*steps, steps[-1] - parts["transmission"] + 0.024, with_surplus + 0.024])
    names = (
        "Ours",
        "PV's ageing is within the printed O&M",
        "and the whole duty is served",
        "and transmission is a flat 0.024",
        "and surplus PV sells at the same price",
    )
    for name, costs in zip(names, np.transpose(columns), strict=True):
        yield [name, *(f"{cost:.3f}" for cost in costs)]
    yield ["Published", *PUBLISHED_COSTS]


def _causes(sun: xr.DataArray, peak: Design, base: Design) -> str:
    two_costs = [size_plant(sun, duty, costs=ComponentCosts(1300, 0, 0, 2)) for duty in DUTIES]
    sizes = " and ".join(
        f"{PARAMETERS[f'{plant.duty}_mw'] * plant.pv_kw_per_kw:,.0f} MW with {plant.reservoir_hours:.0f} h"
        for plant in two_costs
    )
    rate = charge_rate(PARAMETERS, pv=True)
    implied = (0.166 - 0.135) * 8760 * 50 / 168 / (700 * peak.pv_kw_per_kw)
    header = ["$/kWh", "Peak, 2010", "Peak, 2015", "Peak, 2020", "Base, 2020"]
    return f"""\
**Our costs of PV-CAES are above the paper's**, and so are the break-even gas prices. The paper leaves several
points open, and we settle each the dearer way. These are their sizes:

{table(header, _readings(peak, base))}

The rest lies in the charge on capital. Table II gives us {rate:.1%} a year on PV, while the paper's step from
2015 to 2020 implies {implied:.1%}. Its cash flow is not printed.

- **Sizes** trade PV against air along a flat cost curve, and one site has darker spells than the mean of six.
  On Maricopa the published plants are short on {peak.empty_day_share:.1%} and
  {base.empty_day_share:.1%} of days.
  We count the compressor and the line as costs of PV. Counting PV and reservoir alone, as the paper does,
  gives {sizes}.
- **Local PV** breaks even at less sun than in the paper, whose records of darker places we lack. We scale
  Maricopa's, which keeps its bright winters.
- **The direct share** of the base plant cannot be 36% under the paper's own rule: its 507 MW for the grid
  give full output for 6.4 hours in 24, or 27%. The paper's fuel use agrees with that lower share.
- **CO2** here is from combustion alone, at 50.3 g/MJ. The paper adds the making of PV, and its gas turbine
  implies 45.2 g/MJ.
- **One year is too short.** Sized on each year alone and run through all 18, the median peak plant is
  short on {_one_year_shortage(sun, "peak"):.1%} of days and
  the median base plant on {_one_year_shortage(sun, "base"):.1%}."""


def _one_year_shortage(sun: xr.DataArray, duty: str) -> float:
    whole = site_balance(sun, duty, PARAMETERS)
    plants = [size_plant(year, duty, warn=False) for _, year in sun.groupby("day.year")]
    return float(
        np.median([evaluate(whole, p.pv_kw_per_kw, p.reservoir_hours).empty_day_share for p in plants])
    )


def _hourly_rows(records: dict[str, xr.Dataset]) -> Rows:
    shown = {
        "empty_day_share": ".2%",
        "unserved_share": ".2%",
        "pv_mw": ",.0f",
        "reservoir_hours": ".0f",
        "fuel_mj_per_kwh": ".2f",
        "cost_usd_per_kwh": ".3f",
    }
    for record, result in records.items():
        for duty in DUTIES:
            plant = result.sel(duty=duty)
            yield [f"{record}, {duty}"] + [
                f"{plant[name].item():{style}} / {plant[f'hourly_{name}'].item():{style}}"
                for name, style in shown.items()
            ]


def section() -> str:
    """The section of docs/validation.md."""
    sun = tilted_from_daily(read_daily(reference_path("plant/daily/maricopa_az_azmet_2003_2020.wth.gz")))
    with warnings.catch_warnings(action="ignore", category=GcamliteWarning):
        records = {"Maricopa": pv_caes(sun), "Daggett": pv_caes()}
    peak, base = (_as_published(sun, duty) for duty in DUTIES)
    hourly_header = ["Daily / hourly", "Days short", "Unserved", "PV, MW", "Air, h", "Fuel, MJ/kWh", "$/kWh"]
    return f"""\
## PV with compressed air

Mason et al. (2008) use the mean of six sites over 45 years. Ours is Maricopa, Arizona, over 18
(2003-2020). Money is in 2007 dollars. First, with the plants sized on that record:

{table(HEADER, _sized_rows(records["Maricopa"]))}

Then with the paper's own sizes, run through that record:

{table(HEADER, _priced_rows(peak, base))}

{_causes(sun, peak, base)}

### How far the daily balance flatters the plant

The first two columns run one design through both balances; the others size the plant on each.
Maricopa's hours are those of a mean day, so only Daggett's typical year has passing clouds. By the hour,
all PV serves the duty first, which saves gas but takes more PV.

{table(hourly_header, _hourly_rows(records))}"""
