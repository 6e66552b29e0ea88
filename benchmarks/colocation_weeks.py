"""Co-location's fast method against the plant-by-plant MIP, on weeks of Texas 2014"""

import warnings
from collections.abc import Iterator

from benchmarks._measure import Row
from gcamlite.errors import GcamliteWarning
from gcamlite.plant.colocation import operate
from tests.plant.texas import texas_site
from tools.reference import reference_path

# Each week's first day, counted from 0, and the numbers of plants to try on the narrowest, hardest line.
_WEEKS = {
    "15 January": (14, (2, 9)),
    "22 April": (111, (3, 6)),
    "20 July": (200, (4,)),
    "18 October": (290, (5, 9)),
}
_LINE_MW = 600


def run() -> Iterator[Row]:
    """Each window of the MIP has 30 s. The gap that it leaves says how far it may be from its own optimum."""
    site = texas_site(reference_path("plant"))
    for date, (day, counts) in _WEEKS.items():
        for plants in counts:
            line = site.line(plants, _LINE_MW).take(slice(24 * day, 24 * (day + 7)))
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*reached the time limit", GcamliteWarning)
                mip = operate(line, method="mip")
            profit = float(mip["profit_usd"].sum())
            ratio = float(operate(line)["profit_usd"].sum()) / profit
            gap = mip.attrs["mip_gap"]
            yield Row(
                f"Profit from {date}, {plants} plants on {_LINE_MW} MW",
                f"{ratio:.2%} of ${profit / 1e6:.2f} million; the MIP's largest gap is {gap:.1%}",
                "99% at least",
                ratio >= 0.99,
            )
