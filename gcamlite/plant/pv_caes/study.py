"""Everything that `gcamlite plant pv-caes` reports, in one dataset."""

from collections.abc import Sequence
from dataclasses import asdict

import xarray as xr

from gcamlite.files.arguments import require_kind
from gcamlite.files.weather import read_weather
from gcamlite.plant.pv_caes import comparison, economics
from gcamlite.plant.pv_caes.balance import Balance
from gcamlite.plant.pv_caes.compression import compression_work_mj_per_kg
from gcamlite.plant.pv_caes.design import Design, air_record, evaluate
from gcamlite.plant.pv_caes.duty import DUTIES
from gcamlite.plant.pv_caes.insolation import tilted
from gcamlite.plant.pv_caes.parameters import Overrides, Parameters, pv_caes_parameters
from gcamlite.plant.pv_caes.sizing import least_cost_design, site_balance, warn_if_short

_UNITS_BY_ENDING = {
    "_kw_per_kw": "kW/kW",
    "_usd_per_kw": "USD_2007/kW",
    "_usd_per_kwh": "USD_2007/kWh",
    "_mj_per_kwh": "MJ/kWh",
    "_mj_per_kg": "MJ/kg",
    "_g_per_kwh": "g CO2/kWh",
    "_kwh_m2_day": "kWh/m2/day",
    "_hours": "h",
    "_days": "d",
    "_first_day": "days into the record",
    "_mw": "MW",
    "_kg": "kg",
}


def pv_caes(
    sun_kwh_m2: xr.DataArray | xr.Dataset | None = None,
    *,
    duties: Sequence[str] = DUTIES,
    overrides: Overrides | None = None,
    hourly: bool = True,
) -> xr.Dataset:
    """Size and price a plant for each duty, and compare it with fossil plants and with local PV.

    `sun_kwh_m2` comes from `read_daily` or `read_weather`, and is then turned on to the modules; or it is on
    them already, as from `tilted_from_daily`. The default is Daggett's typical year. `hourly=False` leaves
    out the hourly model, and with it the results that begin with `hourly_`.
    """
    sun = tilted(read_weather() if sun_kwh_m2 is None else sun_kwh_m2)
    require_kind(sun, xr.DataArray, "sun", "read_weather or read_daily")
    parameters = pv_caes_parameters(overrides)
    balances = [site_balance(sun, duty, parameters) for duty in dict.fromkeys(duties)]
    warn_if_short(len(sun))
    results = []
    for balance in balances:
        design = least_cost_design(balance)
        parts = [
            _summary(design, parameters),
            _air(balance, design).assign_coords(day=sun["day"]),
            comparison.against_fossil(design, parameters),
            comparison.against_local_pv(balance, design),
            comparison.sensitivities(balance, design),
        ]
        if hourly:
            parts.append(_by_the_hour(site_balance(sun, design.duty, parameters, hourly=True), design))
        results.append({name: array for part in parts for name, array in part.items()})
    by_duty = xr.concat(map(xr.Dataset, results), "duty", coords="minimal", compat="override", join="exact")
    by_duty = by_duty.assign_coords(duty=[balance.schedule.duty for balance in balances])
    return by_duty.assign(_site(balances[0]).data_vars)


def _with_units(**figures: float) -> xr.Dataset:
    def units(name: str) -> str:
        return next((unit for ending, unit in _UNITS_BY_ENDING.items() if name.endswith(ending)), "1")

    return xr.Dataset({name: ((), value, {"units": units(name)}) for name, value in figures.items()})


def _site(balance: Balance) -> xr.Dataset:
    """What does not depend on the duty."""
    parameters = balance.parameters
    work = compression_work_mj_per_kg(
        storage_kpa=parameters["storage_kpa"],
        air_c=parameters["air_c"],
        efficiency=parameters["compressor_efficiency"],
        stages=int(parameters["compressor_stages"]),
    )
    return _with_units(
        record_days=len(balance.sun_kwh_m2),
        sun_kwh_m2_day=balance.sun_kwh_m2.mean(),
        compression_mj_per_kg=work,
        theoretical_energy_ratio=work * parameters["air_kg_per_mwh"] / 3600,
    )


def _summary(design: Design, parameters: Parameters) -> xr.Dataset:
    firm_mw = parameters[f"{design.duty}_mw"]
    return _with_units(
        firm_mw=firm_mw,
        pv_mw=firm_mw * design.pv_kw_per_kw,
        compressor_mw=firm_mw * design.compressor_kw_per_kw,
        air_kg=firm_mw * design.reservoir_hours * parameters["air_kg_per_mwh"],
        **{name: value for name, value in asdict(design).items() if name != "duty"},
        capital_usd_per_kw=economics.capital_usd_per_kw(design, parameters),
        cost_usd_per_kwh=economics.cost_usd_per_kwh(design, parameters),
        co2_g_per_kwh=economics.co2_g_per_kwh(design, parameters),
    )


def _air(balance: Balance, design: Design) -> xr.Dataset:
    stored, short = air_record(balance, design.pv_kw_per_kw, design.reservoir_hours)
    units = {"units": "h"}
    return xr.Dataset({"stored_hours": ("day", stored, units), "short_hours": ("day", short, units)})


def _by_the_hour(balance: Balance, design: Design) -> xr.Dataset:
    """How the daily design fares by the hour, and the design that would be firm by the hour."""
    from gcamlite.plant.pv_caes.hourly import operate_worst_year  # linopy is slow to import

    stepped = evaluate(balance, design.pv_kw_per_kw, design.reservoir_hours)
    resized = least_cost_design(balance)
    year = operate_worst_year(balance, design)
    figures = _with_units(
        hourly_unserved_share=stepped.unserved_share,
        hourly_worst_year_unserved_share=float(year["unserved_kw"].sum() / year["due_kw"].sum()),
        hourly_worst_year_first_day=int(year["hour"][0]) // 24,
        hourly_empty_day_share=stepped.empty_day_share,
        hourly_pv_mw=resized.pv_kw_per_kw * balance.parameters[f"{design.duty}_mw"],
        hourly_reservoir_hours=resized.reservoir_hours,
        hourly_direct_share=resized.direct_share,
        hourly_fuel_mj_per_kwh=resized.fuel_mj_per_kwh,
        hourly_cost_usd_per_kwh=economics.cost_usd_per_kwh(resized, balance.parameters),
    )
    year = year.assign_coords(hour=range(year.sizes["hour"]))
    return figures.assign({f"hourly_{name}": values for name, values in year.items()})
