"""A published figure beside ours."""

from collections.abc import Iterable
from dataclasses import dataclass

from tools.markdown import table


@dataclass(frozen=True)
class Check:
    """One published figure, and the range in which ours counts as agreeing."""

    figure: str
    published: str
    ours: float
    low: float
    high: float
    digits: int

    @property
    def met(self) -> bool:
        return self.low <= self.ours <= self.high

    def row(self) -> list[str]:
        ours, low, high = (f"{value:.{self.digits}f}" for value in (self.ours, self.low, self.high))
        return [self.figure, self.published, ours, f"{low} to {high}", "met" if self.met else "**missed**"]


def check_table(checks: Iterable[Check]) -> str:
    return table(["Figure", "Published", "Ours", "Accepted", "Verdict"], (check.row() for check in checks))
