"""Sweeps"""

import tempfile
import time
from collections.abc import Iterator

from benchmarks._measure import Row, peak_memory_mb
from benchmarks._pypsa_world import five_periods_seconds
from gcamlite.world.scenario import load_scenario
from gcamlite.world.solar_plants import solar_plant_table
from gcamlite.world.storage import open_results

_FEW, _MANY = 20, 100


def run() -> Iterator[Row]:
    solar_plant_table(load_scenario())  # built once on a machine, and no part of a sweep
    pypsa_seconds = five_periods_seconds()
    seconds, many_peak_mb, many_results_mb = _command(_MANY)
    yield Row(
        f"{_MANY} carbon prices on two processes, start-up and files included, against one PyPSA run",
        f"{seconds / pypsa_seconds:.1f}x ({seconds:.0f} s against {pypsa_seconds:.1f} s)",
        "under 10x",
        seconds < 10 * pypsa_seconds,
    )
    _, few_peak_mb, few_results_mb = _command(_FEW)
    results_mb = many_results_mb - few_results_mb
    beyond = (many_peak_mb - few_peak_mb - results_mb) / few_peak_mb
    yield Row(
        f"Peak memory of all processes from {_FEW} to {_MANY} cases, beyond the added results",
        f"{beyond:+.1%} ({few_peak_mb:.0f} to {many_peak_mb:.0f} MB, with {results_mb:.0f} MB more results)",
        "under 5%",
        beyond < 0.05,
    )


def _command(cases: int) -> tuple[float, float, float]:
    """Seconds and peak memory [MB] of the whole command, and the size of its results in memory [MB]."""
    prices = ",".join(str(200 * step / cases) for step in range(cases))
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["sweep", "--vary", f"carbon_price={prices}", "--workers", "2", "-o", folder]
        start = time.perf_counter()
        peak_mb = peak_memory_mb(f"from gcamlite.cli.main import main; main({arguments!r})")
        return time.perf_counter() - start, peak_mb, open_results(folder).nbytes / 1e6
