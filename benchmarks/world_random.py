"""Random scenarios"""

import warnings
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import gcamlite
from benchmarks._measure import Row
from tests.world.checks import check_balances, check_limits, check_logit
from tools.random_scenarios import random_scenario

_SEEDS = 200


def _outcome(seed: int) -> str:
    warnings.simplefilter("ignore", gcamlite.GcamliteWarning)
    try:
        result = gcamlite.run(random_scenario(seed))
        check_balances(result)
        check_logit(result, [2035, 2065, 2095])
        check_limits(result)
    except gcamlite.InfeasibleError:
        return "are shown to be infeasible"
    except (gcamlite.SolveError, AssertionError) as error:
        print(f"Seed {seed}: {error}")
        return "fail"
    return "converge and pass the checks"


def run() -> Iterator[Row]:
    """About five minutes."""
    with ProcessPoolExecutor() as pool:
        counts = Counter(pool.map(_outcome, range(_SEEDS)))
    yield Row(
        f"{_SEEDS} seeded mixes of prices, caps, floors, bans, limits and credits; costs within 50%; "
        "demand from half to double",
        "; ".join(f"{count} {outcome}" for outcome, count in counts.most_common()),
        "none fails",
        not counts["fail"],
    )
