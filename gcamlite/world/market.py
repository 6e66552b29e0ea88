"""The market as a linopy LP. It is built once for a run, and then updated in place in HiGHS.

Quantities are in TWh, GW, km2 and Mt, and the objective in million dollars a year, so that a dual is in $/MWh
or $/tCO2.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from gcamlite.errors import SolveError
from gcamlite.lp import LiveModel, new_model
from gcamlite.world.accounts import Accounts
from gcamlite.world.closed_form import Point, Projection
from gcamlite.world.inputs import Inputs
from gcamlite.world.ladders import LADDERS, STEPS_EACH_WAY, Ladder
from gcamlite.world.limits import Limit, Limits
from gcamlite.world.yearly import ratio

_HIGHS_OPTIONS: dict[str, float | str] = {
    "presolve": "off",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "simplex_dual_edge_weight_strategy": 1,
}

Terms = tuple[np.ndarray, np.ndarray | float]
"""Variable labels and their coefficients. The last axis is summed."""


@dataclass(frozen=True, eq=False)
class Solution:
    new: np.ndarray
    run: np.ndarray
    demand: np.ndarray
    prices: np.ndarray
    """The limits' duals."""
    excess: np.ndarray
    """By how much each limit was passed, at the highest price allowed in this solve."""


class Market:
    def __init__(self, inputs: Inputs, every_limit: Iterable[Limit]) -> None:
        """`every_limit` has each limit that holds in any period."""
        self._options = options = inputs.options
        accounts, regions = Accounts(options), len(inputs.scope.regions)
        sizes = {name: accounts[name].stop - accounts[name].start for name in accounts.names}
        sizes |= {
            "new": len(options),
            "run": len(options),
            "family_total": len(options.nests),
            "fuel_switch": 1,
        }
        limits = list({limit.key: limit for limit in every_limit}.values())
        self._position = {limit.key: position for position, limit in enumerate(limits)}
        with new_model() as self.model:
            self._variables = {name: self._add_variables(name, regions, size) for name, size in sizes.items()}
            self._accounts = np.hstack([self._variables[name] for name in accounts.names])
            self._rows: dict[str, np.ndarray] = {}
            self._add_totals()
            self._add_ladders()
            self._add_limits(limits)
            self._live = LiveModel(self.model, _HIGHS_OPTIONS)

    def _add_totals(self) -> None:
        """Each segment's output meets its demand, and each total is the sum of its options."""
        options, everything = self._options, np.ones((len(self._options), 1))
        technologies = options.technologies.members
        self._define(
            "demand", self._sum("new", options.segments.members), self._sum("run", options.segments.members)
        )
        self._define("generation", self._sum("new", technologies), self._sum("run", technologies))
        self._define(
            "pool_output", self._sum("new", options.level_members), self._sum("run", options.level_members)
        )
        self._define("new_generation", self._sum("new", technologies))
        self._define("family_total", self._sum("new", options.nests.members))
        # These three get their coefficients before each solve, since they change with penetration.
        self._define("new_capacity", self._sum("new", technologies))
        self._define("new_land", self._sum("new", options.classes.members))
        switch = self._variables["fuel_switch"][..., None], 1.0
        self._define("emissions", self._sum("new", everything), self._sum("run", everything), switch)

    def _add_ladders(self) -> None:
        """quantity - sum of its steps = the ladder's centre. Steps down are negative."""
        climbers = np.hstack([self._variables[name] for name in LADDERS])
        self._steps = self._add_variables("step", *climbers.shape, 2 * STEPS_EACH_WAY)
        self._add_rows("ladder", "=", (climbers[..., None], 1.0), (self._steps, -1.0))

    def _add_limits(self, limits: list[Limit]) -> None:
        """coefficients @ accounts - excess <= bound. The excess has a price, so no solve is infeasible."""
        self._excess = self._add_variables("excess", len(limits), lower=0.0)
        self._limit_rows = np.zeros(len(limits), dtype=int)
        for name, physical in {"physical_limit": True, "policy_limit": False}.items():
            if chosen := [position for position, limit in enumerate(limits) if limit.is_physical == physical]:
                counts = np.array([len(limits[position].columns) for position in chosen])
                filled = np.arange(counts.max()) < counts[:, None]
                labels = np.full(filled.shape, -1)
                labels[filled] = self._accounts.flat[
                    np.concatenate([limits[position].columns for position in chosen])
                ]
                self._limit_rows[chosen] = self._add_rows(
                    name, "<=", (labels, 1.0), (self._excess[chosen, None], -1.0)
                )

    def set_limits(self, limits: Limits) -> None:
        """Hold this period's limits, and release the others."""
        self._limits, self._held = (
            limits,
            np.array([self._position[row.key] for row in limits.rows], dtype=int),
        )
        bounds = np.full(len(self._limit_rows), np.inf)
        bounds[self._held] = limits.bound
        self._live.set_row_bounds(self._limit_rows, -np.inf, bounds)
        entries = limits.matrix.tocoo()
        self._live.set_coefficients(
            self._limit_rows[self._held][entries.row], self._accounts.flat[entries.col], entries.data
        )

    def solve(
        self, period: Projection, point: Point, ladders: dict[str, Ladder], prices: np.ndarray
    ) -> Solution:
        """Minimise the ladders' cost, less the rents that `prices` put on the accounts at their centre."""
        limits, live = self._limits, self._live
        self._set_intensities(period, point)
        quantity, cost = (
            np.concatenate([getattr(ladders[name], part) for name in LADDERS], axis=-1).transpose(1, 2, 0)
            for part in ("quantity", "cost")
        )
        width, up = np.maximum(np.diff(quantity), 0), np.arange(2 * STEPS_EACH_WAY) >= STEPS_EACH_WAY
        live.set_bounds(self._steps, -width * ~up, width * up)
        live.set_row_bounds(
            self._rows["ladder"], quantity[..., STEPS_EACH_WAY], quantity[..., STEPS_EACH_WAY]
        )
        live.set_costs(self._steps, (cost[..., 1:] + cost[..., :-1]) / 2)
        live.set_costs(self._accounts, -limits.account_prices(prices))
        live.set_costs(
            self._excess[self._held], np.minimum(3 * prices + 200 * limits.price_unit, limits.ceiling)
        )
        try:
            values, duals = live.solve()
        except SolveError as error:
            raise SolveError(
                f"{period.inputs.scenario.name}: the market of {period.year} failed: {error}"
            ) from None
        new, run, demand = (np.maximum(values[self._variables[name]], 0) for name in ("new", "run", "demand"))
        prices = np.clip(-duals[self._limit_rows[self._held]], 0, limits.ceiling)
        return Solution(
            new * (period.logit.weight > 0), run, demand, prices, values[self._excess[self._held]]
        )

    def _set_intensities(self, period: Projection, point: Point) -> None:
        options, costs, flows = self._options, point.offer.costs, point.flows
        new, run, rows = self._variables["new"], self._variables["run"], self._rows
        built, in_class = period.logit.weight > 0, options.classes.members.any(axis=1)
        land = costs.gw_per_twh * period.model.plants.land_km2_per_gw
        stock_intensity = ratio(flows.stock_emissions, flows.run)
        set_coefficients = self._live.set_coefficients
        set_coefficients(rows["new_capacity"][:, options.technologies.of], new, costs.gw_per_twh * built)
        set_coefficients(
            rows["new_land"][:, options.classes.of[in_class]], new[:, in_class], (land * built)[:, in_class]
        )
        set_coefficients(rows["emissions"], new, costs.intensity * built)
        set_coefficients(rows["emissions"], run, stock_intensity)

    def _sum(self, variable: str, members: np.ndarray) -> Terms:
        """For each column of `members`, a variable summed over that group of options."""
        order = np.argsort(-members, axis=0, kind="stable")[: int(members.sum(axis=0).max(initial=1))].T
        inside = np.take_along_axis(members.T, order, axis=1) > 0
        return np.where(inside, self._variables[variable][:, order], -1), 1.0

    def _define(self, total: str, *parts: Terms) -> None:
        self._add_rows(total, "=", *parts, (self._variables[total][..., None], -1.0))

    def _add_variables(self, name: str, *shape: int, lower: float = -np.inf) -> np.ndarray:
        return self.model.add_variables(lower, coords=_axes(name, shape), name=name).labels.values

    def _add_rows(self, name: str, sign: str, *terms: Terms) -> np.ndarray:
        """Terms compared with zero, joined as arrays: linopy's operators would outlast the solves."""
        labels = np.concatenate([labels for labels, _ in terms], axis=-1)
        coefficients = np.concatenate([np.broadcast_to(value, part.shape) for part, value in terms], axis=-1)
        axes = {axis.name: axis for axis in _axes(f"{name}_row", labels.shape[:-1])}
        dims = [*axes, "_term"]
        data = xr.Dataset(
            {"vars": (dims, labels), "coeffs": (dims, coefficients), "sign": sign, "rhs": 0.0}, axes
        )
        added = self.model.add_constraints(
            linopy.Constraint(data, self.model, skip_broadcast=True), name=name
        )
        self._rows[name] = added.labels.values
        return self._rows[name]


def _axes(name: str, shape: tuple[int, ...]) -> list[pd.Index]:
    return [pd.RangeIndex(size, name=f"{name}_{axis}") for axis, size in enumerate(shape)]
