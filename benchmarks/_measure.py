"""What every benchmark measures with."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import psutil


class Row(NamedTuple):
    """One line of docs/performance.md."""

    what: str
    measured: str
    target: str
    met: bool


def seconds(work: Callable[[], object], repeat: int = 1) -> float:
    """The shortest wall time of `repeat` calls."""
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_memory_mb(code: str) -> float:
    """Peak resident memory of a fresh Python running `code`, with its children, sampled every 20 ms."""
    process = psutil.Popen([sys.executable, "-c", code], stdout=subprocess.DEVNULL)
    peak = 0
    while process.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.02)
    if process.returncode:
        raise RuntimeError(f"the measured code failed: {code}")
    return peak / 1e6
