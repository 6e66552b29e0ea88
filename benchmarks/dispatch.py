"""Dispatch of one trough plant"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import numpy as np

from benchmarks._measure import Row, peak_memory_mb, seconds
from benchmarks._pypsa_plant import time_pypsa
from gcamlite.plant.dispatch import prepare, solve

_TEN_YEARS = """
import numpy as np
from gcamlite.plant.dispatch import prepare, solve
solve(prepare().take(np.tile(np.arange(8760), 10)))
"""


def run() -> Iterator[Row]:
    """Each method against PyPSA on the shipped example; then the fast method's scaling and its cache."""
    year, peer = prepare(), time_pypsa()
    likeness = peer.gross_mwh / solve(peer.problem)[0].gross_mw.sum()
    yield Row(
        "PyPSA's rolling horizon, one year, scaled from 20 windows",
        f"{peer.year_seconds:.0f} s; {likeness:.1%} of our gross output",
        "a like plant: within 10%",
        abs(likeness - 1) < 0.1,
    )
    mip, fast = seconds(lambda: solve(year, method="mip")), seconds(lambda: solve(year), repeat=9)
    for name, taken, target in (("MIP", mip, 15), ("Fast method", fast, 2000)):
        ratio = peer.year_seconds / taken
        yield Row(f"{name}, one year", f"{taken:.3g} s; {ratio:,.0f}x PyPSA", f"{target:,}x", ratio >= target)
    decade = year.take(np.tile(np.arange(year.hours), 10))
    # Equally long runs in turn, so that other work on the machine slows both alike.
    ratio = np.median(
        [
            10 * seconds(lambda: solve(decade)) / seconds(lambda: [solve(year) for _ in range(10)])
            for _ in range(9)
        ]
    )
    yield Row("Fast method, ten years against one", f"{ratio:.1f}x", "12x at most", ratio <= 12)
    # A sample that catches a library forking a child counts the same memory twice.
    memory = np.median([peak_memory_mb(_TEN_YEARS) for _ in range(3)])
    yield Row("Fast method, ten years, peak memory", f"{memory:.0f} MB", "under 500 MB", memory < 500)
    first, later = _command_seconds()
    yield Row(
        "`gcamlite plant dispatch`: the first command compiles, later ones do not",
        f"{first:.1f} s, then {later:.1f} s",
        "under half",
        later < first / 2,
    )


def _command_seconds() -> tuple[float, float]:
    command = [sys.executable, "-m", "gcamlite", "plant", "dispatch", "--json"]
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}

        def call() -> None:
            subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)

        return seconds(call), seconds(call, repeat=2)
