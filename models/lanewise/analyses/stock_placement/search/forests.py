"""Improve a plan by solving it exactly on one spanning forest after another.

A link that is left out of the forest gets a fixed time between the supplier's promise and the
stage's wait. Both may move up to it, so each new plan is valid, and none is dearer than the last.
"""

import numpy as np

from lanewise.analyses.stock_placement.problem import Floats, Whole
from lanewise.analyses.stock_placement.search.messages import Graph, best_on_forest, narrow
from lanewise.core.compiled import compiled


@compiled
def _root(parent: Whole, stage: int) -> int:
    while parent[stage] != stage:
        parent[stage] = parent[parent[stage]]
        stage = parent[stage]
    return stage


@compiled
def improve(graph: Graph, low: Whole, high: Whole, values: Whole, draws: Floats) -> float:
    """One forest for each row of `draws`, which holds a random number for each link."""
    stages, cost = len(graph.lead_time), np.inf
    promises, waits = graph.variable[2 * stages :: 2], graph.variable[2 * stages + 1 :: 2]
    for draw in draws:
        for stage in range(stages):
            values[2 * stage] = max(low[2 * stage], values[2 * stage + 1] - graph.lead_time[stage])
        for link in range(len(waits)):
            values[waits[link]] = max(values[waits[link]], values[promises[link]])
        slack = values[waits] - values[promises]
        parent, is_kept = np.arange(stages), np.ones(stages + len(waits), np.bool_)
        least, most = low.copy(), high.copy()
        for link in np.argsort((slack + 0.5) * draw):  # tight links first
            promise, wait = promises[link], waits[link]
            one, other = _root(parent, promise // 2), _root(parent, wait // 2)
            parent[one] = other
            if one == other:
                is_kept[stages + link] = False
                between = values[promise] if int(draw[link] * 1024) % 2 else values[wait]
                most[promise], least[wait] = min(most[promise], between), max(least[wait], between)
        narrow(graph, least, most)
        cost = best_on_forest(graph, least, most, is_kept, values)
    return cost
