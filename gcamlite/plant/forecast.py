"""Dispatch without foresight: plan each day as if yesterday will come twice, then live with the real day.

The operator follows the plan as far as the real heat allows, and uses heat that would be dumped if the real
price pays. All that is known of the future is whether a start could last its minimum up-time.
"""

from typing import NamedTuple

import numpy as np

from gcamlite.plant.fast import decide_fast
from gcamlite.plant.schedule import HORIZON_HOURS, STEP_HOURS, Decisions, Problem, Schedule, settle
from gcamlite.progress import Progress


def solve_on_forecast(
    problem: Problem, *, method: str, time_limit_s: float, progress: Progress
) -> tuple[Schedule, float]:
    """The schedule that results, and the largest gap of the MIP's plans. The first day forecasts itself."""
    days = range(0, problem.hours, STEP_HOURS)
    yesterday = np.maximum(np.array(days) - STEP_HOURS, 0)[:, None] + np.arange(HORIZON_HOURS) % STEP_HOURS
    forecasts = problem.take(np.minimum(yesterday.ravel(), problem.hours - 1))
    planner = _FastPlanner(forecasts) if method == "fast" else _MipPlanner(forecasts, time_limit_s)
    operator = _Operator(problem)
    for day, first in enumerate(days):
        plan = planner.plan(day * HORIZON_HOURS, operator.stored_mwht, operator.hours_run > 0)
        for hour in range(first, min(first + STEP_HOURS, problem.hours)):
            operator.follow(hour, _Step(*(float(column[hour - first]) for column in plan)))
        progress(day + 1, len(days))
    return settle(problem, Decisions(*np.array(operator.steps).T)), planner.finish()


class _FastPlanner:
    def __init__(self, forecasts: Problem) -> None:
        self._forecasts = forecasts

    def plan(self, first: int, stored_mwht: float, running: bool) -> Decisions:
        window = self._forecasts.take(slice(first, first + HORIZON_HOURS))
        return decide_fast(window, stored_mwht=stored_mwht, running=running)

    def finish(self) -> float:
        return np.nan


class _MipPlanner:
    """Holds the forecasts end to end in one model, and writes the real state just before each."""

    def __init__(self, forecasts: Problem, time_limit_s: float) -> None:
        from gcamlite.plant.mip import build_model
        from gcamlite.plant.rolling import RollingHorizon

        model = build_model(forecasts)
        self._names = set(model.variables)
        self._windows = RollingHorizon(model, time_limit_s=time_limit_s)

    def plan(self, first: int, stored_mwht: float, running: bool) -> Decisions:
        past, window = slice(max(first - STEP_HOURS, 0), first), slice(first, first + HORIZON_HOURS)
        for name, value in (("stored_mwht", stored_mwht), ("on", running), ("start", 0)):
            self._windows.overwrite(name, past, value)
        self._windows.solve_window(window.start, window.stop)
        unused = np.zeros(HORIZON_HOURS)
        return Decisions(
            *(
                self._windows.values(name, window) if name in self._names else unused
                for name in Decisions._fields
            )
        )

    def finish(self) -> float:
        self._windows.warn_of_timeouts()
        return self._windows.gap


class _Step(NamedTuple):
    """One hour of `Decisions`."""

    on: float
    heat: float
    backup: float
    stored: float
    reserve: float


class _Operator:
    """Runs the plant through the real hours."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._plant = problem, problem.plant
        self._least, _, self._most = problem.plant.net_curve.heat_mwt
        self._margin = problem.margin_usd_per_mwh
        self._limit = problem.export_limit_mw + problem.standing_load_mw
        curve = problem.plant.net_curve
        self._ceiling = np.where(
            self._limit < curve.power_mw[0], 0.0, np.interp(self._limit, curve.power_mw, curve.heat_mwt)
        )
        self.stored_mwht, self.hours_run = 0.0, 0
        self.steps: list[_Step] = []

    def follow(self, hour: int, plan: _Step) -> None:
        """Take the first of these that is possible: the wanted heat, the least load, stopping."""
        plant, field = self._plant, self._problem.field_heat_mwt[hour]
        held = self.stored_mwht * plant.retention
        charge = min(field, plant.max_charge_mwt, plant.storage_mwht - held)
        spare = field - charge - (0.0 if self.hours_run else plant.startup_mwht)
        spare = spare if self._margin[hour] > 0 else 0.0
        step = _Step(0.0, 0.0, 0.0, held + charge, 0.0)
        bound = 0 < self.hours_run < plant.min_up_hours
        if bound or plan.on > 0.5 or spare >= self._least:
            last_resort = self._problem.max_backup_mwt if bound or plan.backup > 0 else 0.0
            for heat, fuel in ((max(plan.heat, spare), plan.backup), (self._least, last_resort)):
                tried = self._run(hour, self.stored_mwht, self.hours_run, heat, fuel)
                if tried and self._can_last(hour + 1, tried.stored, self.hours_run + 1):
                    step = tried._replace(reserve=min(plan.reserve, self._headroom(hour, tried)))
                    break
        self.stored_mwht, self.hours_run = step.stored, self.hours_run + 1 if step.on else 0
        self.steps.append(step)

    def _run(self, hour: int, stored: float, hours_run: int, wanted: float, fuel: float) -> _Step | None:
        """An hour with the block on, as near the wanted heat as can be, on at most `fuel` of backup heat."""
        plant, field = self._plant, self._problem.field_heat_mwt[hour]
        held, sun = stored * plant.retention, field - (0.0 if hours_run else plant.startup_mwht)
        from_store = plant.storage_efficiency * min(held, plant.max_discharge_mwt)
        least, most = (
            (0.0, 0.0) if plant.startup_takes_hour and not hours_run else (self._least, self._ceiling[hour])
        )
        heat = min(max(wanted, least), most, sun + from_store + fuel)
        if heat < least:
            return None
        backup = min(max(heat - sun, 0.0), fuel)
        surplus = sun + backup - heat
        move = min(surplus, plant.max_charge_mwt) if surplus > 0 else surplus / plant.storage_efficiency
        return _Step(1.0, heat, backup, min(max(held + move, 0.0), plant.storage_mwht), 0.0)

    def _can_last(self, hour: int, stored: float, hours_run: int) -> bool:
        """Whether the block could stay at its least load until it is free to stop."""
        for later in range(hour, min(hour + self._plant.min_up_hours - hours_run, self._problem.hours)):
            step = self._run(later, stored, hours_run, self._least, self._problem.max_backup_mwt)
            if step is None:
                return False
            stored = step.stored
        return True

    def _headroom(self, hour: int, step: _Step) -> float:
        """The reserve that the plant could deliver: equations 16 to 21."""
        plant, held = self._plant, self.stored_mwht * self._plant.retention
        if not step.heat:
            return 0.0
        charge, discharge = max(step.stored - held, 0.0), max(held - step.stored, 0.0)
        at_hand = self._problem.field_heat_mwt[hour] - charge + self._problem.max_backup_mwt
        at_hand -= 0.0 if self.hours_run else plant.startup_mwht
        drawn = min(
            max(self._most - at_hand, 0.0) / plant.storage_efficiency, plant.max_discharge_mwt, held + charge
        )
        called = plant.net_curve.at(at_hand + plant.storage_efficiency * drawn) - plant.pump_curve.at(drawn)
        net = plant.net_curve.at(step.heat) - plant.pump_curve.at(discharge)
        return max(min(float(called), self._limit[hour]) - float(net), 0.0)
