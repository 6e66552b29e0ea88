"""The description of a parabolic-trough plant, which every dispatch method shares."""

import dataclasses
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gcamlite.errors import InputError
from gcamlite.plant.parameters import load_parameters


class Curve(NamedTuple):
    """A piecewise-linear curve of two segments, by its three corners. A segment may have no width."""

    heat_mwt: np.ndarray
    power_mw: np.ndarray

    def at(self, heat_mwt: ArrayLike) -> np.ndarray:
        """Power at a heat flow [MW-e]."""
        return np.interp(np.asarray(heat_mwt, dtype=float), self.heat_mwt, self.power_mw)

    @property
    def widths(self) -> np.ndarray:
        """Of each segment [MW-t]."""
        return np.diff(self.heat_mwt)

    @property
    def slopes(self) -> np.ndarray:
        """Of each segment [MW-e per MW-t]."""
        return np.divide(np.diff(self.power_mw), self.widths, out=np.zeros(2), where=self.widths > 0)


@dataclasses.dataclass(frozen=True)
class Trough:
    """A wet-cooled trough plant with two-tank storage. Make one with `load_trough`.

    techdata/trough.csv gives each parameter's meaning, unit, range and source.
    """

    solar_multiple: float
    storage_hours: float
    gross_mw: float
    gross_efficiency: float
    min_load: float
    max_load: float
    heat_rate_0: float
    heat_rate_1: float
    heat_rate_2: float
    heat_rate_3: float
    startup_mwht: float
    startup_takes_hour: bool
    min_up_hours: int
    variable_cost_usd_per_mwh: float
    reserve_share: float
    max_charge: float
    charge_whole_field: bool
    max_discharge: float
    storage_efficiency: float
    storage_loss_per_hour: float
    max_backup: float
    backup_efficiency: float
    fixed_parasitic: float
    running_parasitic: float
    output_parasitic: float
    storage_pump_parasitic: float
    pump_curve_0: float
    pump_curve_1: float
    pump_curve_2: float
    field_pump_w_m2: float
    field_drive_w_m2: float
    field_night_w_m2: float
    optical_efficiency: float
    field_availability: float
    incidence_1: float
    incidence_2: float
    aperture_m: float
    row_spacing_m: float
    collector_length_m: float
    collector_gap_m: float
    collectors_per_row: int
    focal_length_m: float
    tracking_limit_deg: float
    inlet_c: float
    outlet_c: float
    coldest_fluid_c: float
    fluid_litres_m2: float
    fluid_kj_per_litre_k: float
    receiver_loss_0: float
    receiver_loss_1: float
    receiver_loss_2: float
    receiver_loss_3: float
    receiver_loss_4: float
    receiver_loss_5: float
    receiver_loss_6: float
    piping_loss_1: float
    piping_loss_2: float
    piping_loss_3: float
    design_dni_w_m2: float
    design_temperature_c: float
    design_wind_m_s: float

    def __post_init__(self) -> None:
        if self.outlet_c < self.inlet_c or self.inlet_c <= self.coldest_fluid_c:
            raise InputError("plant parameters: keep coldest_fluid_c < inlet_c <= outlet_c")
        curve = self.gross_curve
        slopes = curve.slopes[np.diff(curve.power_mw) > 0]
        if curve.heat_mwt[0] <= 0 or (slopes <= 0).any() or (np.diff(slopes) > 1e-9).any():
            raise InputError(
                "plant parameters: heat_rate_0 to heat_rate_3 must give a positive heat input that rises "
                "with output, and at least as fast above the design point as below it"
            )
        if (
            self.pump_curve.slopes.max() / self.storage_efficiency
            >= self.net_curve.slopes[self.net_curve.widths > 0]
        ).any():
            raise InputError(
                "plant parameters: the storage pumps would use more power than the heat they move yields; "
                "lower storage_pump_parasitic or max_discharge"
            )

    def replace(self, **changes: object) -> "Trough":
        """A copy with some parameters changed, and checked as `load_trough` checks them."""
        return load_trough({**dataclasses.asdict(self), **changes})

    @property
    def design_heat_mwt(self) -> float:
        """Heat input at design output."""
        return self.gross_mw / self.gross_efficiency

    @property
    def storage_mwht(self) -> float:
        """Heat that storage holds when full."""
        return self.storage_hours * self.design_heat_mwt

    @property
    def retention(self) -> float:
        """Share of stored heat left after an hour: rho in Madaeni et al. (2012)."""
        return 1 - self.storage_loss_per_hour

    @property
    def max_charge_mwt(self) -> float:
        """Fastest charging. Infinite if only the field's output limits it."""
        return np.inf if self.charge_whole_field else self.max_charge * self.design_heat_mwt

    @property
    def max_discharge_mwt(self) -> float:
        """Fastest discharging."""
        return self.max_discharge * self.design_heat_mwt

    @property
    def max_reserve_mw(self) -> float:
        """Most spinning reserve: equation 14."""
        return self.reserve_share * self.max_load * self.gross_mw

    @property
    def max_net_mw(self) -> float:
        """Greatest output of the block less its own parasitics, before any pump or standing load."""
        return float(self.net_curve.power_mw[-1])

    @cached_property
    def gross_curve(self) -> Curve:
        """Gross output against heat input, f in equation 7: corners at least, design and greatest load."""
        load = np.array([self.min_load, 1.0, self.max_load])
        heat = np.polyval([self.heat_rate_3, self.heat_rate_2, self.heat_rate_1, self.heat_rate_0], load)
        return Curve(heat * self.design_heat_mwt, load * self.gross_mw)

    @cached_property
    def net_curve(self) -> Curve:
        """Gross output less the block's own parasitics: f - Pb in equation 7."""
        heat, gross = self.gross_curve
        return Curve(heat, gross * (1 - self.output_parasitic) - self.running_parasitic * self.gross_mw)

    @cached_property
    def pump_curve(self) -> Curve:
        """Storage pump load against discharge, Ph in equation 7: corners at none, half and the fastest."""
        discharge = np.array([0.0, 0.5, 1.0]) * self.max_discharge_mwt
        share = self.pump_share(self.storage_efficiency * discharge / self.design_heat_mwt)
        return Curve(discharge, share * self.storage_pump_parasitic * self.gross_mw)

    def pump_share(self, flow: np.ndarray) -> np.ndarray:
        """A pump's load as a share of its design load, at a share of its design flow."""
        share = np.polyval([self.pump_curve_2, self.pump_curve_1, self.pump_curve_0], flow)
        return np.maximum(share, 0.0)


def load_trough(overrides: Mapping[str, object] | None = None) -> Trough:
    """The shipped plant, with any parameters overridden. An unknown key or a bad value is an InputError."""
    return load_parameters(Trough, "techdata/trough.csv", overrides or {})
