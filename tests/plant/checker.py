"""An audit of a schedule against Madaeni et al. (2012). It imports nothing from gcamlite.

It reads the plant's raw parameters and the inputs, and works out every curve and limit afresh.
"""

import numpy as np

TOLERANCE = 2e-3  # MW; a binary within HiGHS's tolerance of 1e-6 can let this much past


class Physics:
    def __init__(self, p):
        self.p = p
        self.design = p.gross_mw / p.gross_efficiency
        self.loads = [p.min_load, 1.0, p.max_load]
        self.heats = [
            self.design * (p.heat_rate_0 + p.heat_rate_1 * y + p.heat_rate_2 * y**2 + p.heat_rate_3 * y**3)
            for y in self.loads
        ]
        self.capacity = p.storage_hours * self.design
        self.most_in = np.inf if p.charge_whole_field else p.max_charge * self.design
        self.most_out = p.max_discharge * self.design

    def gross(self, heat):
        return np.where(heat > 0, self.p.gross_mw * np.interp(heat, self.heats, self.loads), 0.0)

    def pump(self, discharge):
        p, corners = self.p, np.array([0, self.most_out / 2, self.most_out])
        z = corners * p.storage_efficiency / self.design
        share = (p.pump_curve_0 + p.pump_curve_1 * z + p.pump_curve_2 * z**2).clip(0)
        return np.interp(discharge, corners, share * p.storage_pump_parasitic * p.gross_mw)

    def net(self, heat, discharge):
        """Before the standing load."""
        own = self.p.output_parasitic * self.gross(heat) + self.p.running_parasitic * self.p.gross_mw * (
            heat > 0
        )
        return self.gross(heat) - own - self.pump(discharge)

    def most_net(self, at_hand, drawable):
        """With `at_hand` of heat for the block, and `drawable` more in storage."""
        needed = np.maximum(self.heats[2] - at_hand, 0) / self.p.storage_efficiency
        drawn = np.minimum(needed, np.minimum(drawable, self.most_out))
        return self.net(at_hand + self.p.storage_efficiency * drawn, drawn)


def faults(problem, s):
    """The rules that schedule `s` breaks, each with the first hour in which it does."""
    p, field, physics = problem.plant, problem.field_heat_mwt, Physics(problem.plant)
    fuel_price = problem.backup_usd_per_gj
    most_backup = 0 if fuel_price is None else p.max_backup * physics.design
    held = (1 - p.storage_loss_per_hour) * np.r_[0, s.stored_mwht[:-1]]
    starts = (s.on == 1) & (np.r_[0, s.on[:-1]] == 0)
    making = (s.on == 1) & ~(starts & bool(p.startup_takes_hour))
    must_run = np.convolve(starts, np.ones(p.min_up_hours))[: len(field)] > 0
    heat_in = field + s.backup_heat_mwt + p.storage_efficiency * s.discharge_mwt
    heat_out = s.block_heat_mwt + p.startup_mwht * starts + s.charge_mwt + s.dumped_mwt
    net = physics.net(s.block_heat_mwt, s.discharge_mwt) - problem.standing_load_mw
    at_hand = field + most_backup - s.charge_mwt - p.startup_mwht * starts
    callable_mw = physics.most_net(at_hand, held + s.charge_mwt) - problem.standing_load_mw - net
    fuel_gj = 3.6 * s.backup_heat_mwt / p.backup_efficiency
    profit = (problem.price_usd_per_mwh - p.variable_cost_usd_per_mwh) * net
    profit += problem.reserve_price_usd_per_mw * s.reserve_mw - (fuel_price or 0) * fuel_gj
    flows = [s.stored_mwht, s.charge_mwt, s.discharge_mwt, s.dumped_mwt, s.backup_heat_mwt, s.reserve_mw]
    excess = {
        "on or off": ~np.isin(s.on, (0, 1)),
        "negative flow": -np.min(flows, axis=0),
        "start": s.start != starts,
        "up-time": must_run & (s.on == 0),
        "store balance": abs(held + s.charge_mwt - s.discharge_mwt - s.stored_mwht),
        "heat balance": abs(heat_in - heat_out),
        "capacity": s.stored_mwht - physics.capacity,
        "charging limit": s.charge_mwt - physics.most_in,
        "discharging limit": s.discharge_mwt - physics.most_out * s.on,
        "charging while discharging": np.minimum(s.charge_mwt, s.discharge_mwt),
        "dumping while discharging": np.minimum(s.dumped_mwt, s.discharge_mwt),
        "storing or dumping fuel": s.charge_mwt + s.dumped_mwt - field,
        "backup limit": s.backup_heat_mwt - most_backup * s.on,
        "least load": physics.heats[0] * making - s.block_heat_mwt,
        "greatest load": s.block_heat_mwt - physics.heats[2] * making,
        "gross curve": abs(s.gross_mw - physics.gross(s.block_heat_mwt)),
        "net curve": abs(s.net_mw - net),
        "export limit": s.net_mw + s.reserve_mw - problem.export_limit_mw,
        "reserve limit": s.reserve_mw - p.reserve_share * p.max_load * p.gross_mw * making,
        "reserve call": s.reserve_mw - callable_mw.clip(0),
        "fuel": abs(s.backup_fuel_gj - fuel_gj),
        "profit": abs(s.profit_usd - profit),
    }
    broken = {rule: ~(amount <= TOLERANCE) for rule, amount in excess.items()}
    return {rule: int(hours.argmax()) for rule, hours in broken.items() if hours.any()}
