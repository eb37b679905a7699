"""Branch and bound on one connected part of the network, with bounds from message passing."""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from lanewise.analyses.stock_placement.problem import Floats, Network, Whole
from lanewise.analyses.stock_placement.search.forests import improve
from lanewise.analyses.stock_placement.search.messages import (
    ascend,
    decode,
    disputes,
    graph_of,
    narrow,
)
from lanewise.core.control import Control

_ROUNDS = 16  # of message passing, at each node
_ROOT_STEPS = 8
_CANDIDATES = 12
_TRIED_EACH_UNTIL = 8  # open nodes; after that, a variable's earlier gain speaks for it
_NEAR_TIE = 0.02  # of a variable's average share of the cost
_MOST_MESSAGES = 60_000_000  # kept at open nodes, at four bytes each


@dataclass(order=True)
class _Node:
    bound: float
    low: Whole = field(compare=False)
    high: Whole = field(compare=False)
    messages: NDArray[np.float32] | None = field(compare=False)
    splits: dict[int, int] = field(compare=False)  # by variable, the most disputed first


class Part:
    """The best plan so far, and the nodes that may hold a better one."""

    def __init__(self, network: Network, start: Whole, random: np.random.Generator) -> None:
        self._graph, self._low, self._high = graph_of(network)
        self._random, self._links = random, len(network.links)
        self._open: list[_Node] = []
        self._gains: dict[int, float] = {}
        self._steps = self._failures = 0
        self.cost, self._values = math.inf, self._low.copy()
        self._values[1::2] = start
        is_tree = self._links < len(start)
        self._offer(self._values, forests=1 if is_tree else 3)
        self.bound = self.cost if is_tree else 0.0
        self._root = self._beliefs = np.zeros(0)

    @property
    def service_time(self) -> Whole:
        return self._values[1::2]

    def step(self, control: Control) -> None:
        """A little more work: on the root's bound, then by turns on the plan and on the tree."""
        self._steps += 1
        if self._steps <= _ROOT_STEPS:
            self._raise_root()
        elif self._random.random() < 1 / (1.5 + self._failures / 15):
            self._search_nearby()
        else:
            self._branch(control)

    def _offer(self, values: Whole, forests: int = 3) -> None:
        draws = self._random.random((forests, self._links))
        cost = improve(self._graph, self._low, self._high, values, draws)
        if cost < self.cost * (1 - 1e-4):
            self._failures = 0
        if cost <= self.cost:
            self.cost, self._values = cost, values

    def _raise_root(self) -> None:
        if self._steps == 1:
            self._root, self._beliefs = np.zeros((2, self._graph.offset[-1]))
        node = self._solved(self._low, self._high, self._root, self.bound)
        self._offer(decode(self._graph, self._low, self._high, self._root))
        self._open, self.bound = [node], node.bound

    def _search_nearby(self) -> None:
        """Holding a few variables at the best plan's values leaves a far tighter relaxation."""
        share = math.exp(self._random.uniform(math.log(0.02), math.log(0.3)))
        is_held = self._random.random(len(self._low)) < share
        low, high = (np.where(is_held, self._values, end) for end in (self._low, self._high))
        narrow(self._graph, low, high)
        messages = self._root.copy()
        ascend(self._graph, low, high, messages, self._beliefs, _ROUNDS)
        self._failures += 1
        self._offer(decode(self._graph, low, high, messages), forests=8)

    def _solved(self, low: Whole, high: Whole, messages: Floats, bound: float) -> _Node:
        graph, beliefs = self._graph, self._beliefs
        bound = max(bound, ascend(graph, low, high, messages, beliefs, _ROUNDS))
        tolerance = _NEAR_TIE * self.cost / len(low) or 1.0
        scores, splits = disputes(graph, low, high, messages, beliefs, tolerance)
        disputed = [v for v in np.argsort(-scores)[:_CANDIDATES].tolist() if low[v] < high[v]]
        has_room = len(self._open) * len(messages) < _MOST_MESSAGES
        kept = messages.astype(np.float32) if has_room else None
        return _Node(bound, low, high, kept, {v: int(splits[v]) for v in disputed})

    def _branch(self, control: Control) -> None:
        node = heapq.heappop(self._open)
        messages = self._root if node.messages is None else node.messages.astype(float)
        self._offer(decode(self._graph, node.low, node.high, messages))
        known = sorted((v for v in node.splits if v in self._gains), key=lambda v: -self._gains[v])
        tried = known[:1]
        if not known or len(self._open) < _TRIED_EACH_UNTIL:
            tried += [v for v in node.splits if v not in self._gains][:4]
        best, children = -1.0, []
        for variable in tried:
            halves = self._halves(node, variable, messages)
            gains = [
                min(half.bound, self.cost) / self.cost - node.bound / self.cost for half in halves
            ]
            self._gains[variable] = math.prod(max(gain, 0) + 1e-5 for gain in gains)
            if self._gains[variable] > best:
                best, children = self._gains[variable], halves
            if control.should_stop():
                break
        for child in children:
            if child.bound < self.cost:
                heapq.heappush(self._open, child)
        self.bound = self._open[0].bound if self._open else self.cost

    def _halves(self, node: _Node, variable: int, messages: Floats) -> list[_Node]:
        lower, upper = (node.low.copy(), node.high.copy()), (node.low.copy(), node.high.copy())
        lower[1][variable], upper[0][variable] = node.splits[variable], node.splits[variable] + 1
        return [
            self._solved(low, high, messages.copy(), node.bound)
            for low, high in (lower, upper)
            if narrow(self._graph, low, high)
        ]
