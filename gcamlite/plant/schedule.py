"""What a dispatch is given and what it gives, as plain hourly arrays. Every method shares both."""

import dataclasses
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from gcamlite.errors import InputError
from gcamlite.plant.field import standing_load_mw
from gcamlite.plant.trough import Trough

HORIZON_HOURS, STEP_HOURS = 48, 24
TIME_LIMIT_S = 30.0  # for each window of the MIP

_GJ_PER_MWH = 3.6
_LARGEST = 1e9  # beyond any price or flow, and within what the solvers resolve


@dataclasses.dataclass(frozen=True)
class Problem:
    """A plant and the hours it faces. Make one with `dispatch_problem`."""

    plant: Trough
    field_heat_mwt: np.ndarray
    price_usd_per_mwh: np.ndarray
    reserve_price_usd_per_mw: np.ndarray
    export_limit_mw: np.ndarray
    standing_load_mw: np.ndarray
    backup_usd_per_gj: float | None
    site: Mapping[str, float] = dataclasses.field(default_factory=dict)
    """The clock of the hours, and the latitude, where they are known."""

    @property
    def hours(self) -> int:
        """How many there are."""
        return len(self.field_heat_mwt)

    @property
    def margin_usd_per_mwh(self) -> np.ndarray:
        """Price less variable cost."""
        return self.price_usd_per_mwh - self.plant.variable_cost_usd_per_mwh

    @property
    def max_backup_mwt(self) -> float:
        """Greatest backup heat: none unless the fuel has a price."""
        return 0.0 if self.backup_usd_per_gj is None else self.plant.max_backup * self.plant.design_heat_mwt

    @property
    def backup_usd_per_mwht(self) -> float:
        """Cost of backup heat."""
        return (self.backup_usd_per_gj or 0.0) * _GJ_PER_MWH / self.plant.backup_efficiency

    def on_site_clock(self, hourly: np.ndarray) -> xr.DataArray:
        """Values for these hours, labelled so that other series can be paired with them."""
        return xr.DataArray(hourly, dims="hour", attrs=self.site)

    def take(self, hours: slice | np.ndarray) -> "Problem":
        """The same plant facing some of these hours."""
        hourly = {name: value[hours] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return dataclasses.replace(self, **hourly)  # type: ignore[arg-type]


def dispatch_problem(
    plant: Trough,
    field_heat_mwt: ArrayLike,
    price_usd_per_mwh: ArrayLike,
    *,
    reserve_price_usd_per_mw: ArrayLike | None = None,
    export_limit_mw: ArrayLike | None = None,
    backup_usd_per_gj: float | None = None,
) -> Problem:
    """Check the hourly inputs of a dispatch. Any but the field's heat may be one number for all hours.

    The export limit holds for net output plus reserve. Backup fuel is burnt only if it has a price.
    """
    hours = np.size(field_heat_mwt)
    if not hours:
        raise InputError("the field heat has no hours; give at least one")
    heat = _hourly("field heat", field_heat_mwt, hours, least=0.0)
    limit = np.full(hours, _LARGEST) if export_limit_mw is None else np.minimum(export_limit_mw, _LARGEST)
    if backup_usd_per_gj is not None and not 0 <= backup_usd_per_gj <= _LARGEST:
        raise InputError(f"the backup fuel price is {backup_usd_per_gj} $/GJ; give a number from zero up")
    reserve_price = 0.0 if reserve_price_usd_per_mw is None else reserve_price_usd_per_mw
    return Problem(
        plant,
        heat,
        _hourly("price", price_usd_per_mwh, hours),
        _hourly("reserve price", reserve_price, hours),
        _hourly("export limit", limit, hours, least=0.0),
        standing_load_mw(plant, heat),
        backup_usd_per_gj,
    )


def _hourly(name: str, given: ArrayLike, hours: int, least: float = -_LARGEST) -> np.ndarray:
    values = np.array(given, dtype=float)
    if values.ndim == 0:
        values = np.full(hours, values)
    if values.shape != (hours,):
        raise InputError(f"the {name} has shape {values.shape}; give one value for each of {hours} hours")
    bad = ~((values >= least) & (values <= _LARGEST))
    if bad.any():
        hour = bad.argmax()
        raise InputError(
            f"the {name} is {values[hour]:g} in hour {hour}; give a number from {least:g} to {_LARGEST:g}"
        )
    return values


class Decisions(NamedTuple):
    """The hourly choices from which the rest of a schedule follows."""

    on: np.ndarray
    block_heat_mwt: np.ndarray
    backup_heat_mwt: np.ndarray
    stored_mwht: np.ndarray
    reserve_mw: np.ndarray


def _measured_in(units: str) -> np.ndarray:
    return dataclasses.field(metadata={"units": units})


@dataclasses.dataclass(frozen=True)
class Schedule:
    """A plant's operation, hour by hour. Stored heat is at the end of the hour."""

    field_heat_mwt: np.ndarray = _measured_in("MW-t")
    price_usd_per_mwh: np.ndarray = _measured_in("USD/MWh")
    on: np.ndarray = _measured_in("1")
    start: np.ndarray = _measured_in("1")
    block_heat_mwt: np.ndarray = _measured_in("MW-t")
    backup_heat_mwt: np.ndarray = _measured_in("MW-t")
    charge_mwt: np.ndarray = _measured_in("MW-t")
    discharge_mwt: np.ndarray = _measured_in("MW-t")
    stored_mwht: np.ndarray = _measured_in("MWh-t")
    dumped_mwt: np.ndarray = _measured_in("MW-t")
    gross_mw: np.ndarray = _measured_in("MW-e")
    net_mw: np.ndarray = _measured_in("MW-e")
    reserve_mw: np.ndarray = _measured_in("MW-e")
    backup_fuel_gj: np.ndarray = _measured_in("GJ")
    energy_revenue_usd: np.ndarray = _measured_in("USD")
    reserve_revenue_usd: np.ndarray = _measured_in("USD")
    profit_usd: np.ndarray = _measured_in("USD")

    def to_dataset(self) -> xr.Dataset:
        """The same arrays along `hour`, with their units."""
        arrays = {f.name: ("hour", getattr(self, f.name), dict(f.metadata)) for f in dataclasses.fields(self)}
        return xr.Dataset(arrays, {"hour": np.arange(len(self.on))})


def settle(problem: Problem, decisions: Decisions) -> Schedule:
    """Work out flows, output and money from a method's decisions, for a plant that begins off and empty.

    Output always comes from the plant's curves (equation 7), and profit from equation 12 less fuel.
    """
    plant = problem.plant
    on = (decisions.on > 0.5).astype(int)
    start = np.maximum(np.diff(on, prepend=0), 0)
    generating = on - start * plant.startup_takes_hour
    block = generating * np.clip(decisions.block_heat_mwt, *plant.net_curve.heat_mwt[[0, -1]])
    stored, backup, reserve = map(
        _tidy, (decisions.stored_mwht, decisions.backup_heat_mwt, decisions.reserve_mw)
    )
    change = stored - plant.retention * np.concatenate([[0.0], stored[:-1]])
    charge, discharge = _tidy(change), _tidy(-change)
    supplied = problem.field_heat_mwt + backup + plant.storage_efficiency * discharge
    net = generating * plant.net_curve.at(block) - plant.pump_curve.at(discharge) - problem.standing_load_mw
    reserve_revenue = problem.reserve_price_usd_per_mw * reserve
    return Schedule(
        field_heat_mwt=problem.field_heat_mwt,
        price_usd_per_mwh=problem.price_usd_per_mwh,
        on=on,
        start=start,
        block_heat_mwt=block,
        backup_heat_mwt=backup,
        charge_mwt=charge,
        discharge_mwt=discharge,
        stored_mwht=stored,
        dumped_mwt=_tidy(supplied - charge - block - plant.startup_mwht * start),
        gross_mw=generating * plant.gross_curve.at(block),
        net_mw=net,
        reserve_mw=reserve,
        backup_fuel_gj=backup * _GJ_PER_MWH / plant.backup_efficiency,
        energy_revenue_usd=problem.price_usd_per_mwh * net,
        reserve_revenue_usd=reserve_revenue,
        profit_usd=problem.margin_usd_per_mwh * net + reserve_revenue - problem.backup_usd_per_mwht * backup,
    )


def _tidy(flow: np.ndarray) -> np.ndarray:
    """The positive part, without a solver's rounding dust."""
    return np.where(flow > 1e-7, flow, 0.0)
