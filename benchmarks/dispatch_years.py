"""The fast method's profit against the rolling MIP's, over whole years"""

from collections.abc import Iterator

from benchmarks._measure import Row
from gcamlite.plant.dispatch import prepare, solve
from gcamlite.plant.trough import load_trough
from tests.plant.checker import faults
from tests.plant.markets import MARKETS, read_market
from tools.reference import reference_path


def run() -> Iterator[Row]:
    """Twelve plant-years by both methods, each audited by the tests' independent checker."""
    for market in MARKETS:
        weather, prices = read_market(reference_path("plant"), market)
        for hours in (0, 6, 12):
            problem = prepare(weather, prices, plant=load_trough({"storage_hours": hours}))
            fast, mip = (solve(problem, method=method)[0] for method in ("fast", "mip"))
            ratio = fast.profit_usd.sum() / mip.profit_usd.sum()
            broken = faults(problem, fast) | faults(problem, mip)
            yield Row(
                f"{market}, {hours} h of storage",
                f"{ratio:.2%} of ${mip.profit_usd.sum() / 1e6:.2f} million; {len(broken)} rules broken",
                "99.8%; none",
                ratio >= 0.998 and not broken,
            )
