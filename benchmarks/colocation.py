"""The co-location grid"""

from collections.abc import Iterator

from benchmarks._measure import Row, peak_memory_mb, seconds
from gcamlite.plant.colocation import colocate, prepare_site
from gcamlite.plant.dispatch import prepare, solve


def run() -> Iterator[Row]:
    """The shipped example, against the rolling MIP on the dispatch's own shipped year."""
    site, year = prepare_site(), prepare()
    solve(year)  # so that the fast method is compiled before it is timed
    grid, mip = seconds(lambda: colocate(site)), seconds(lambda: solve(year, method="mip"))
    yield Row(
        "Ten mixes by six lines, with capacity value and returns",
        f"{grid:.1f} s; {grid / mip:.2f} MIP plant-years",
        "under 2",
        grid < 2 * mip,
    )
    memory = peak_memory_mb("from gcamlite.plant.colocation import colocate; colocate()")
    yield Row("Its peak memory", f"{memory:.0f} MB", "under 500 MB", memory < 500)
