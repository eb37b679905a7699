"""Iterated local search with simulated annealing's acceptance and adaptive penalties.

The perturbation and the local search are PyVRP's (Wouda, Lan and Kool, 2024); the acceptance is
that of Kirkpatrick, Gelatt and Vecchi (1983). Where PyVRP holds a rule only roughly, it still makes
the moves, but the evaluator says which are kept.
"""

import math
import random
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyvrp
from pyvrp import search

from lanewise.core.control import Control
from lanewise.methods.routing.evaluation import evaluate, evaluate_route
from lanewise.methods.routing.problem import Plan, Problem, Route
from lanewise.methods.routing.search.encoding import Encoding, encode, is_approximate
from lanewise.methods.routing.search.repair import drivable

_NEIGHBOURS = 30
_MOST_PERTURBATIONS = 20
_PENALTY_PERIOD = 25  # iterations between adjustments
_FEASIBLE_SHARE = 0.5  # of candidates; the penalties steer towards it
_POOL_MARGIN = 3  # in typical legs: routes of plans this close to the best are remembered
_CAUTIONS = (0, 0.15, 0.3, 0.6, 1)  # see `encode`; each run draws one


@dataclass(frozen=True)
class Effort:
    """How long and how boldly to search. `temperature` is in typical legs."""

    iterations: int
    temperature: float
    seed: int
    control: Control


@dataclass(frozen=True)
class Annealed:
    """What one run of annealing found. Both plans are drivable, but may leave stops out.

    Attributes:
        last: where the search stood, which may be worse than `best`.
        routes: good routes that were seen, with their approximate cost.
        penalty_factors: by kind of limit, the factor on its penalty that suited this problem.
    """

    best: Plan
    last: Plan
    routes: dict[Route, float] = field(default_factory=dict)
    penalty_factors: tuple[float, float, float] = (1, 1, 1)


def improve(
    problem: Problem,
    start: Plan,
    effort: Effort,
    penalty_factors: tuple[float, float, float],
    *,
    leave_out: bool = True,
) -> Annealed:
    """Search from a drivable plan, which may be empty. The best is never worse than that.

    Without `leave_out`, no effort goes into plans that serve only some of the stops.
    """
    if not problem.stops or all(vehicle.count < 1 for vehicle in problem.vehicles):
        return Annealed(start, start)
    before = evaluate(problem, start)
    caution = random.Random(effort.seed).choice(_CAUTIONS) if start else 1
    anneal = _anneal_by_evaluator if is_approximate(problem) else _anneal

    def encoded(plan: Plan, *, serve_all: bool = True) -> Encoding:
        return encode(problem, serve_all=serve_all, start=plan, caution=caution, seed=effort.seed)

    if not (before.missed_priority and leave_out):
        found = anneal(encoded(start), start, effort, penalty_factors)
    else:
        half = Effort(
            effort.iterations // 2, effort.temperature, effort.seed, effort.control.part(0.5)
        )
        found = anneal(encoded(start), start, half, penalty_factors)
        forced = evaluate(problem, found.best)
        if forced.missed_priority:
            start = min(before, forced, key=lambda score: score.rank).plan
            rest = Effort(half.iterations, effort.temperature, effort.seed, effort.control)
            before = evaluate(problem, start)
            found = anneal(encoded(start, serve_all=False), start, rest, (10, 10, 10))
            found = Annealed(found.best, found.best, found.routes, penalty_factors)
    after = evaluate(problem, found.best)
    best = min(after, before, key=lambda score: score.rank)
    keeps_stops = evaluate(problem, found.last).missed_priority <= best.missed_priority
    return Annealed(
        best.plan, found.last if keeps_stops else best.plan, found.routes, found.penalty_factors
    )


class _Penalties:
    """Penalties on violated constraints, which rise while too few candidates keep them."""

    def __init__(self, encoding: Encoding, penalty_factors: tuple[float, float, float]) -> None:
        self._initial, self._greatest = encoding.penalties, encoding.greatest_penalties
        self._lowest = np.array([0.01, 1 if encoding.problem.allows_lateness else 0.01, 0.01])
        self._factors = np.array(penalty_factors, float)
        self._broken = [0, 0, 0]
        self._seen = 0
        self.evaluator = self.times(1)

    @property
    def penalty_factors(self) -> tuple[float, float, float]:
        load, time, distance = self._factors.tolist()
        return load, time, distance

    def times(self, factor: float) -> pyvrp.CostEvaluator:
        load, time, distance = np.minimum(self._factors * factor, 1e4)
        factors = [*[load] * (len(self._initial) - 2), time, distance]
        *loads, time, distance = np.minimum(self._initial * factors, self._greatest).tolist()
        return pyvrp.CostEvaluator(loads, time, distance)

    def register(self, solution: pyvrp.Solution, *, is_late: bool) -> None:
        self._seen += 1
        self._broken[0] += solution.has_excess_load()
        self._broken[1] += is_late
        self._broken[2] += solution.has_excess_distance()
        if self._seen == _PENALTY_PERIOD:
            kept = 1 - np.array(self._broken) / self._seen
            change = np.where(kept < _FEASIBLE_SHARE, 1.5, np.where(kept > 0.75, 0.8, 1))
            self._factors = np.clip(self._factors * change, self._lowest, 1e4)
            self._broken, self._seen, self.evaluator = [0, 0, 0], 0, self.times(1)


def _local_search(data: pyvrp.ProblemData, rng: pyvrp.RandomNumberGenerator) -> search.LocalSearch:
    # Of a group only one client is visited, so the others are no use as neighbours.
    idle = sum(len(group) - 1 for group in data.groups())
    wanted = round(
        _NEIGHBOURS * min(2, data.num_clients / (data.num_clients - idle) if idle else 1)
    )
    neighbours = search.compute_neighbours(data, search.NeighbourhoodParams(num_neighbours=wanted))
    perturbation = search.PerturbationManager(search.PerturbationParams(1, _MOST_PERTURBATIONS))
    local_search = search.LocalSearch(data, rng, neighbours, perturbation)
    for operator in search.OPERATORS:
        if operator.supports(data):
            local_search.add_operator(operator(data))
    return local_search


def _anneal(
    encoding: Encoding, start: Plan, effort: Effort, penalty_factors: tuple[float, float, float]
) -> Annealed:
    descend = _local_search(encoding.data, pyvrp.RandomNumberGenerator(seed=effort.seed))
    chance, penalties = random.Random(effort.seed), _Penalties(encoding, penalty_factors)
    current = encoding.solution(start)
    if not start or not current.is_feasible():
        current = descend(current, penalties.times(1), exhaustive=True)
    for factor in (10, 1000):
        if not current.is_feasible():
            current = descend(current, penalties.times(factor), exhaustive=True)
    best = last = current
    best_cost = penalties.evaluator.cost(best)
    seen: dict[tuple[int, int, int], pyvrp.Route] = {}
    for iteration in range(effort.iterations):
        if iteration % 8 == 0 and effort.control.should_stop():
            break
        evaluator = penalties.evaluator
        candidate = descend(current, evaluator)
        penalties.register(candidate, is_late=candidate.has_time_warp())
        cost, current_cost = evaluator.penalised_cost(candidate), evaluator.penalised_cost(current)
        if cost != current_cost and cost < best_cost + _POOL_MARGIN * encoding.leg_cost:
            for route in candidate.routes():
                seen.setdefault((route.vehicle_type(), route.distance(), len(route)), route)
        if candidate.is_feasible() and cost < best_cost:
            best, best_cost = candidate, cost
        threshold = -effort.temperature * encoding.leg_cost * math.log(1 - chance.random())
        if cost < current_cost + threshold:
            current = candidate
            last = current if current.is_feasible() else last
    if not best.is_feasible():
        best = current
    routes = {
        encoding.route(route): (
            route.fixed_vehicle_cost() + route.distance_cost() + route.duration_cost()
        )
        / encoding.per_money
        for route in seen.values()
        if route.is_feasible()
    }
    problem = encoding.problem
    return Annealed(
        drivable(problem, encoding.plan(best)),
        drivable(problem, encoding.plan(last if last.is_feasible() else best)),
        routes,
        penalties.penalty_factors,
    )


class _Verdict(NamedTuple):
    """What the evaluator says of a solution. `cost` is in PyVRP's units."""

    violation: float
    cost: float
    is_late: bool


def _anneal_by_evaluator(
    encoding: Encoding, start: Plan, effort: Effort, penalty_factors: tuple[float, float, float]
) -> Annealed:
    """As `_anneal`, but a move is never kept if the evaluator finds it further from drivable."""
    problem = encoding.problem
    descend = _local_search(encoding.data, pyvrp.RandomNumberGenerator(seed=effort.seed))
    chance, penalties = random.Random(effort.seed), _Penalties(encoding, penalty_factors)
    known: dict[tuple[int, ...], tuple[pyvrp.Route, _Verdict]] = {}
    pool: dict[Route, float] = {}

    def of_route(route: pyvrp.Route) -> _Verdict:
        key = route.vehicle_type(), route.distance(), route.duration(), len(route)
        if key not in known or known[key][0] != route:
            scored = evaluate_route(problem, encoding.route(route))
            is_late = scored.schedule.overdue_minutes + scored.excess_minutes > 0
            cost = scored.objective * encoding.per_money
            known[key] = route, _Verdict(scored.violation, cost, is_late)
            if scored.feasible:
                pool[scored.route] = scored.objective
        return known[key][1]

    def verdict(solution: pyvrp.Solution) -> _Verdict:
        routes = [of_route(route) for route in solution.routes()]
        cost = solution.uncollected_prizes() + sum(route.cost for route in routes)
        violation = sum(route.violation for route in routes)
        return _Verdict(violation, cost, any(route.is_late for route in routes))

    current = encoding.solution(start)
    if not start or not current.is_complete():
        current = descend(current, penalties.times(1), exhaustive=True)
    for factor in (10, 1000):
        if verdict(current).violation:
            current = descend(current, penalties.times(factor), exhaustive=True)
    best, standing = current, verdict(current)
    record = standing
    for iteration in range(effort.iterations):
        if iteration % 8 == 0 and effort.control.should_stop():
            break
        candidate = descend(current, penalties.evaluator)
        found = verdict(candidate)
        penalties.register(candidate, is_late=found.is_late)
        if found < record:
            best, record = candidate, found
        threshold = -effort.temperature * encoding.leg_cost * math.log(1 - chance.random())
        if (found.violation, found.cost) < (standing.violation, standing.cost + threshold):
            current, standing = candidate, found
    return Annealed(
        drivable(problem, encoding.plan(best)),
        drivable(problem, encoding.plan(current)),
        pool,
        penalties.penalty_factors,
    )
