"""One plan for the plants from several, taking each day from whichever does best."""

from collections.abc import Sequence

import numpy as np

from gcamlite.plant.colocation.line import SharedLine
from gcamlite.plant.schedule import Schedule

_DAY_BEGINS = 4  # o'clock, when plants are most often off and empty
# A change of plan leaves a plant with less or more heat than the new plan counts on. These are its cost and
# its credit, as multiples of the day's mean price; the gap between them discourages needless changes.
_LACKING, _SPARE = 1.1, 0.7


def splice(line: SharedLine, plans: Sequence[Sequence[Schedule]]) -> np.ndarray:
    """Net output by plant and hour. It fits the line, but a plant may lack the heat for some of it.

    The path through the plans is the best by dynamic programming. At a change of plan, the plants take over
    each other's roles in order of their stored heat.
    """
    plant, hours = line.problem.plant, line.problem.hours
    edges = np.concatenate([[0], np.arange(_DAY_BEGINS, hours, 24), [hours]])
    net_mw = np.array([[each.net_mw for each in plan] for plan in plans])
    held = np.array([[each.stored_mwht[edges[1:-1] - 1] for each in plan] for plan in plans])
    profit = np.add.reduceat(line.profit_usd(net_mw.sum(axis=1)), edges[:-1], axis=1)
    mean_price = np.add.reduceat(line.site_price_usd_per_mwh.clip(0), edges[:-1]) / np.diff(edges)
    ranked = np.sort(held, axis=1)
    lacking = ranked[None] - ranked[:, None]  # by old plan, new plan, plant and day
    heat_mwht = np.maximum(_LACKING * lacking, _SPARE * lacking).sum(axis=2)
    path = _best_path(profit, heat_mwht * plant.gross_efficiency * mean_price[1:])
    order, roles, spliced = held.argsort(axis=1), np.arange(line.plants), np.empty_like(net_mw[0])
    for day, plan in enumerate(path):
        if day and plan != path[day - 1]:
            roles = order[plan, :, day - 1][order[path[day - 1], :, day - 1].argsort()[roles]]
        spliced[:, edges[day] : edges[day + 1]] = net_mw[plan, roles, edges[day] : edges[day + 1]]
    return spliced


def _best_path(profit: np.ndarray, change_cost: np.ndarray) -> list[int]:
    """The plan for each day, given profit by plan and day, and the cost of each change between days."""
    total, came_from = profit[:, 0], []
    for day in range(1, profit.shape[1]):
        arriving = total[:, None] - change_cost[:, :, day - 1]
        came_from.append(arriving.argmax(axis=0))
        total = arriving.max(axis=0) + profit[:, day]
    path = [int(total.argmax())]
    for earlier in reversed(came_from):
        path.append(int(earlier[path[-1]]))
    return path[::-1]
