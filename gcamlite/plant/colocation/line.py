"""One design behind its line: what the wind does, and what is sold, for any output of the CSP plants."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from gcamlite.errors import InputError
from gcamlite.plant.colocation.parameters import Terms
from gcamlite.plant.schedule import Problem, Schedule


@dataclasses.dataclass(frozen=True)
class SharedLine:
    """`plants` copies of a plant's `problem`, and wind, behind a line. Prices are those at its far end."""

    problem: Problem
    terms: Terms
    wind_per_mw: np.ndarray
    plants: int
    line_mw: float

    def __post_init__(self) -> None:
        most = self.terms.most_plants
        if not 0 <= self.plants <= most:
            raise InputError(
                f"a deployment of {self.terms.deployment_mw:g} MW has room for 0 to {most} CSP plants, "
                f"not {self.plants}; give fewer, or raise deployment_mw"
            )
        drawn_mw = self.plants * self.problem.standing_load_mw.max() / (1 - self.terms.line_loss)
        if not drawn_mw < self.line_mw < 1e7:
            raise InputError(
                f"the line is {self.line_mw:g} MW; give from {drawn_mw:.3g} MW, which {self.plants} idle "
                "plants draw for their pumps, to 10,000,000"
            )

    @property
    def available_wind_mw(self) -> np.ndarray:
        """Before any curtailment."""
        return self.terms.wind_mw(self.plants) * self.wind_per_mw

    @property
    def site_price_usd_per_mwh(self) -> np.ndarray:
        """What a MWh sent down the line sells for."""
        return self.problem.price_usd_per_mwh * (1 - self.terms.line_loss)

    @property
    def crowded(self) -> np.ndarray:
        """Marks the hours in which wind and plants together could overfill the line."""
        most_mw = self.plants * (self.problem.plant.max_net_mw - self.problem.standing_load_mw)
        return self.available_wind_mw + most_mw > self.line_mw

    def take(self, hours: slice) -> "SharedLine":
        """The same design facing some of these hours."""
        return dataclasses.replace(
            self, problem=self.problem.take(hours), wind_per_mw=self.wind_per_mw[hours]
        )

    def delivered_mw(self, sent_mw: np.ndarray) -> np.ndarray:
        """Sales less purchases, equation 2. The line loses the same share either way."""
        kept = 1 - self.terms.line_loss
        return np.where(sent_mw > 0, sent_mw * kept, sent_mw / kept)

    def wind_mw(self, csp_mw: np.ndarray) -> np.ndarray:
        """All that the line has room for, or none if the price is so far below zero that none pays better."""
        room_mw = np.clip(self.line_mw - csp_mw, 0.0, self.available_wind_mw)
        return room_mw * (self._profit_usd(csp_mw, room_mw) >= self._profit_usd(csp_mw, 0 * room_mw))

    def profit_usd(self, csp_mw: np.ndarray) -> np.ndarray:
        """Each hour's term of equation 1, given the plants' joint net output."""
        return self._profit_usd(csp_mw, self.wind_mw(csp_mw))

    def _profit_usd(self, csp_mw: np.ndarray, wind_mw: np.ndarray) -> np.ndarray:
        sales = self.problem.price_usd_per_mwh * self.delivered_mw(csp_mw + wind_mw)
        cost = self.problem.plant.variable_cost_usd_per_mwh * csp_mw
        return sales + self.terms.wind_credit_usd_per_mwh * wind_mw - cost

    def joint(self, schedules: Sequence[Schedule], name: str = "net_mw") -> np.ndarray:
        """One of the schedules' hourly arrays, summed over the plants."""
        return sum((getattr(each, name) for each in schedules), np.zeros(self.problem.hours))
