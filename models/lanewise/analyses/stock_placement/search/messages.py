"""Min-sum message passing over the service times.

Stage i has two variables, its inbound service time 2i and its service time 2i + 1. An edge joins
a stage's two variables, at the cost of its stock, or a supplier's service time to an inbound one,
which it may not exceed. Every edge runs from its lower variable to its higher.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lanewise.analyses.stock_placement.problem import Floats, Network, Whole
from lanewise.core.compiled import compiled

_MOMENTUM = 0.8  # several times faster than none, and stalls higher


class Graph(NamedTuple):
    """Edge i is stage i's, then come links. Edge e has the lower end 2e and the higher 2e + 1.

    Attributes:
        variable: of each end.
        ends: sorted by variable; those of variable v are `ends[first[v]:first[v + 1]]`.
        offset: of each end, where its message starts in the array of all messages.
    """

    cost_rate: Floats
    lead_time: Whole
    variable: Whole
    ends: Whole
    first: Whole
    offset: Whole


def graph_of(network: Network) -> tuple[Graph, Whole, Whole]:
    """The graph, and the lowest and highest value of each variable."""
    stages = len(network.ids)
    low = np.column_stack([network.outside_wait, np.zeros(stages, np.int64)]).ravel()
    high = np.column_stack(network.longest_times()).ravel()
    variable = np.append(np.arange(2 * stages), 2 * network.links + [1, 0]).astype(np.int64)
    ends = np.argsort(variable, kind="stable")
    first = np.searchsorted(variable[ends], np.arange(2 * stages + 1))
    offset = np.append(0, np.cumsum(high[variable] + 1))
    return Graph(network.cost_rate, network.lead_time, variable, ends, first, offset), low, high


@compiled
def narrow(graph: Graph, low: Whole, high: Whole) -> bool:
    """Drop the values that no plan can have, in place. False if none is left."""
    changed = True
    while changed:
        changed = False
        for edge in range(len(graph.variable) // 2):
            small, large, room = graph.variable[2 * edge], graph.variable[2 * edge + 1], 0
            if edge < len(graph.lead_time):
                small, large, room = large, small, graph.lead_time[edge]
            if high[small] > high[large] + room or low[large] < low[small] - room:
                high[small] = min(high[small], high[large] + room)
                low[large] = max(low[large], low[small] - room)
                changed = True
            if low[small] > high[small] or low[large] > high[large]:
                return False
    return True


@compiled
def _under_roots(costs: Floats, rate: float, shift: int, least: Floats, stack: Floats) -> None:
    """least[t] = min over p ≤ t + shift of costs[p] + rate √(t + shift - p), in linear time.

    A later p rises faster, so it is the best at first or never. Hence the candidates form a stack,
    each with the point at which the one below overtakes it.
    """
    size, p = 0, 0
    for t in range(len(least)):
        while p <= t + shift and p < len(costs):
            while size:
                older = int(stack[2 * size - 2])
                lead = (costs[older] - costs[p]) / rate if rate else math.inf
                if costs[older] + rate * math.sqrt(p - older) <= costs[p]:
                    until = -1.0
                elif costs[p] <= costs[older]:
                    until = math.inf
                else:
                    until = p + ((p - older - lead * lead) / (2 * lead)) ** 2
                if until < stack[2 * size - 1]:
                    break
                size -= 1
            if not size:
                until = math.inf
            if until >= 0:
                stack[2 * size], stack[2 * size + 1] = p, until
                size += 1
            p += 1
        while stack[2 * size - 1] < t + shift:
            size -= 1
        best = int(stack[2 * size - 2])
        least[t] = costs[best] + rate * math.sqrt(t + shift - best)


@compiled
def _send(
    is_down: bool, rate: float, shift: int, costs: Floats, least: Floats, stack: Floats
) -> None:
    """For each value at one end of an edge, the least of its cost plus `costs` at the other end.

    Both arrays start at their variable's lowest value. A link has a negative `rate`. `shift` is
    the edge's slack when both ends are lowest.
    """
    spare = len(costs) - len(least) + shift
    if rate >= 0 and is_down:
        _under_roots(costs[::-1], rate, spare, least[::-1], stack)
    elif rate >= 0:
        _under_roots(costs, rate, shift, least, stack)
    elif is_down:
        best, reach = costs[: shift + 1].min(), max(0, min(len(least), len(costs) - shift))
        rest = costs[shift:]
        for t in range(reach):
            best = least[t] = min(best, rest[t])
        least[reach:] = best
    else:
        _suffix_minima(costs, shift, least)


@compiled
def _suffix_minima(costs: Floats, shift: int, least: Floats) -> None:
    """least[t] = min of costs[t - shift:]."""
    reach = max(0, len(least) - shift)
    best, rest = costs[reach:].min() if reach < len(costs) else math.inf, least[shift:]
    for t in range(reach - 1, -1, -1):
        best = rest[t] = min(best, costs[t])
    least[:shift] = best


@compiled
def _slack(graph: Graph, edge: int, low: Whole) -> tuple[float, int]:
    """The `rate` and `shift` of `_send`."""
    lower, higher = low[graph.variable[2 * edge]], low[graph.variable[2 * edge + 1]]
    if edge < len(graph.lead_time):
        return graph.cost_rate[edge], lower + graph.lead_time[edge] - higher
    return -1.0, higher - lower


@compiled
def _edge_cost(graph: Graph, end: int, here: int, there: int) -> float:
    lower, higher = (there, here) if end % 2 else (here, there)
    if end // 2 >= len(graph.lead_time):
        return 0.0 if lower <= higher else math.inf
    net = lower + graph.lead_time[end // 2] - higher
    return graph.cost_rate[end // 2] * math.sqrt(net) if net >= 0 else math.inf


@compiled
def _sweep(
    graph: Graph, low: Whole, high: Whole, messages: Floats, beliefs: Floats, upward: bool
) -> float:
    """One pass, which returns a lower bound that is valid whatever the messages were."""
    size = high.max() + 1
    costs, stack, bound = np.empty(size), np.empty(2 * size), 0.0
    for step in range(len(low)):
        v = len(low) - 1 - step if upward else step
        own, start, stop = graph.ends[graph.first[v] : graph.first[v + 1]], low[v], high[v] + 1
        belief, behind = beliefs[graph.offset[v] + start : graph.offset[v] + stop], 0
        belief[:] = 0.0
        for end in own:
            message = messages[graph.offset[end] + start : graph.offset[end] + stop]
            if end % 2 != upward:
                behind += 1
                u, at = graph.variable[end ^ 1], graph.offset[end ^ 1]
                theirs = messages[at + low[u] : at + high[u] + 1]
                for t in range(len(theirs)):
                    costs[t] = -theirs[t]
                rate, shift = _slack(graph, end // 2, low)
                _send(not upward, rate, shift, costs[: len(theirs)], message, stack)
            for t in range(len(belief)):
                belief[t] += message[t]
        least, share = belief.min(), 1 / max(behind, len(own) - behind)
        bound += least
        for t in range(len(belief)):
            belief[t] -= least
        for end in own:
            if end % 2 == upward:
                message = messages[graph.offset[end] + start :]
                for t in range(len(belief)):
                    message[t] -= share * belief[t]
    return bound


@compiled
def ascend(
    graph: Graph, low: Whole, high: Whole, messages: Floats, beliefs: Floats, rounds: int
) -> float:
    """Raise the lower bound by sequential tree-reweighted message passing (Kolmogorov, 2006).

    `beliefs` gets, at each variable's end of its stage's edge, how much worse each value looks
    than its best.
    """
    before, bound = messages.copy(), -math.inf
    for turn in range(rounds):
        for end in range(len(graph.variable) if turn else 0):
            v, start = graph.variable[end], graph.offset[end]
            now, last = messages[start + low[v] : start + high[v] + 1], before[start + low[v] :]
            for t in range(len(now)):
                now[t], last[t] = now[t] + _MOMENTUM * (now[t] - last[t]), now[t]
        _sweep(graph, low, high, messages, beliefs, False)
        bound = max(bound, _sweep(graph, low, high, messages, beliefs, True))
    return bound


@compiled
def decode(graph: Graph, low: Whole, high: Whole, messages: Floats) -> Whole:
    """A plan: each variable in turn takes its best value, given those before it."""
    values, costs = low.copy(), np.empty(high.max() + 1)
    for v in range(len(low)):
        costs[:] = 0.0
        for end in graph.ends[graph.first[v] : graph.first[v + 1]]:
            for t in range(low[v], high[v] + 1):
                if end % 2:
                    costs[t] += _edge_cost(graph, end, t, values[graph.variable[end ^ 1]])
                else:
                    costs[t] += messages[graph.offset[end] + t]
        values[v] = low[v] + np.argmin(costs[low[v] : high[v] + 1])
    return values


@compiled
def disputes(
    graph: Graph, low: Whole, high: Whole, messages: Floats, beliefs: Floats, tolerance: float
) -> tuple[Floats, Whole]:
    """For each variable, how hard its edges pull it apart, and the value to split it after.

    The bound is weak where a variable has several good values, and its edges favour different ones.
    """
    scores, splits = np.full(len(low), -1.0), low.copy()
    for v in range(len(low)):
        belief = beliefs[graph.offset[v] + low[v] : graph.offset[v] + high[v] + 1]
        if len(belief) == 1:
            continue
        weights = np.exp(-belief / tolerance)
        weights /= weights.sum()
        pull = np.zeros(len(belief))
        for end in graph.ends[graph.first[v] : graph.first[v + 1]]:
            message = messages[graph.offset[end] + low[v] : graph.offset[end] + high[v] + 1]
            mean, lead = (weights * message).sum(), 0.0
            for t in range(len(belief)):
                lead += weights[t] * (message[t] - mean)
                pull[t] += abs(lead)
        best = np.argmax(pull[:-1])
        scores[v], splits[v] = pull[best], low[v] + best
    return scores, splits


@compiled
def best_on_forest(
    graph: Graph, low: Whole, high: Whole, is_kept: NDArray[np.bool_], values: Whole
) -> float:
    """Dynamic programming over the kept edges, which form no cycle. `values` gets the optimum."""
    order, up = np.empty(len(low), np.int64), np.full(len(low), -2)  # the end towards the root
    done = reached = 0
    for root in range(len(low)):
        if up[root] == -2:
            order[reached], up[root] = root, -1
            reached += 1
        while done < reached:
            v, done = order[done], done + 1
            for end in graph.ends[graph.first[v] : graph.first[v + 1]]:
                u = graph.variable[end ^ 1]
                if is_kept[end // 2] and up[u] == -2:
                    order[reached], up[u] = u, end ^ 1
                    reached += 1
    start = np.cumsum(high + 1) - high - 1
    below = np.zeros(start[-1] + high[-1] + 1)
    scratch, stack = np.empty(high.max() + 1), np.empty(2 * high.max() + 2)
    for v in order[::-1]:
        if up[v] >= 0:
            u = graph.variable[up[v] ^ 1]
            rate, shift = _slack(graph, up[v] // 2, low)
            own, theirs = below[start[v] + low[v] : start[v] + high[v] + 1], below[start[u] :]
            message = scratch[: high[u] - low[u] + 1]
            _send(up[v] % 2 == 0, rate, shift, own, message, stack)
            theirs[low[u] : high[u] + 1] += message
    total = 0.0
    for v in order:
        best = math.inf
        for t in range(low[v], high[v] + 1):
            cost = below[start[v] + t]
            if up[v] >= 0:
                cost += _edge_cost(graph, up[v], t, values[graph.variable[up[v] ^ 1]])
            if cost < best:
                best, values[v] = cost, t
        total += best if up[v] < 0 else 0.0
    return total
