"""Fit new orders into an earlier plan, and change as little else as possible.

A stop of that plan moves only if its route breaks a rule, or if that makes room for a stop that
would be left out (an ejection; Nagata and Bräysy, 2009).
"""

import dataclasses
import math
from collections import Counter

import numpy as np

from lanewise.core.control import Control
from lanewise.methods.routing.commitments import Commitments
from lanewise.methods.routing.evaluation import RouteScore, Score, evaluate_route, score_of
from lanewise.methods.routing.problem import Problem, part_of
from lanewise.methods.routing.search.heuristic import search
from lanewise.methods.routing.search.insertion import (
    by_importance,
    insert,
    insert_all,
    ruin_and_recreate,
    without,
)

_EJECTIONS_TRIED = 25
_RUINS_A_STOP = 20


def replan(
    given: Commitments, counts: list[float], control: Control, iterations: int | None = None
) -> tuple[Score, Commitments]:
    """The new plan, and the commitments with the routes that could not be mended as closed.

    Args:
        counts: how many vehicles of each kind exist. Routes beyond them are dissolved.
    """
    routes, given = _mended(given, counts)
    problem, rng = given.problem, np.random.default_rng(control.seed)
    homes = {stop: route.vehicle for route in given.plan for stop in route.stops}

    def merit(score: Score) -> tuple[float, ...]:
        broken = sum(not s.feasible and s.route.vehicle not in given.closed for s in score.routes)
        moved = sum(
            homes.get(stop, route.vehicle) != route.vehicle
            for route in score.plan
            for stop in route.stops
            if stop >= problem.depot_count
        )
        return broken, score.missed_priority, moved, round(score.objective, 9)

    waiting = problem.left_out(scored.route for scored in routes)
    insert_all(problem, routes, by_importance(problem, waiting), control, given.first_gap)
    score = score_of(problem, routes)
    score = min(score, _new_routes_searched(given, score, control.part(0.4), iterations), key=merit)
    score = ruin_and_recreate(
        problem, score, iterations or _RUINS_A_STOP * len(waiting), rng, control.part(0.6),
        movable=waiting, first_gap=given.first_gap, merit=merit,
    )  # fmt: skip
    for stop in by_importance(problem, score.left_out):
        if stop in score.left_out and stop not in problem.senders:
            score = min([score, *_ejections(given, score, stop, control)], key=merit)
    return score, given


def _mended(given: Commitments, counts: list[float]) -> tuple[list[RouteScore], Commitments]:
    """The routes without the stops that break a rule. One that stays broken is kept whole."""
    problem, routes, closed = given.problem, [], set(given.closed)
    vehicles, taken = list(problem.vehicles), Counter[int]()
    kinds = {(v.id, v.depot, v.day): kind for kind, v in enumerate(vehicles[: len(counts)])}
    for route in sorted(given.plan, key=lambda r: (given.fixed.isdisjoint(r.stops), -len(r.stops))):
        vehicle = vehicles[route.vehicle]
        kind = kinds[vehicle.id, vehicle.depot, vehicle.day]
        taken[kind] += 1
        if taken[kind] > counts[kind] and given.fixed.isdisjoint(route.stops):
            vehicles[route.vehicle] = dataclasses.replace(vehicle, count=0)
            continue
        whole = evaluate_route(problem, route)
        scored = _shortened(problem, whole, given.fixed)
        if scored is not None and not scored.feasible:
            closed.add(route.vehicle)
            scored = whole
        routes += [scored] if scored else []
    problem = dataclasses.replace(problem, vehicles=tuple(vehicles))
    return routes, dataclasses.replace(given, problem=problem, closed=frozenset(closed))


def _shortened(problem: Problem, scored: RouteScore, fixed: frozenset[int]) -> RouteScore | None:
    while not scored.feasible:
        free = [s for s in scored.route.stops if s >= problem.depot_count and s not in fixed]
        if not free:
            break
        options = [without(problem, scored, problem.together(stop)) for stop in free]
        if not (kept := [option for option in options if option]):
            return None
        scored = min(kept, key=lambda option: (option.violation, option.objective))
    return scored


def _new_routes_searched(
    given: Commitments, score: Score, control: Control, iterations: int | None
) -> Score:
    """The routes that the earlier plan did not have are free, so the full search may have them."""
    problem = given.problem
    old = [scored for scored in score.routes if scored.route.vehicle in given.names]
    counts = [0 if vehicle.is_assigned else vehicle.count for vehicle in problem.vehicles]
    stops = problem.left_out(scored.route for scored in old)
    stops = sorted({s for s in stops if set(problem.together(s)) <= set(stops)})
    if len(stops) < 3 or not any(counts):
        return score
    part = part_of(problem.with_counts(counts), stops)
    start = part.inward(route for route in score.plan if route.vehicle not in given.names)
    found = search(part.problem, control, starts=[start], iterations=iterations)
    return score_of(
        problem, [*old, *(evaluate_route(problem, r) for r in part.outward(found.plan))]
    )


def _ejections(given: Commitments, score: Score, stop: int, control: Control) -> list[Score]:
    """Plans in which a stop nearby gives way to this one, and then goes wherever it fits."""
    problem, found = given.problem, list[Score]()
    if math.isfinite(problem.skip_cost[list(problem.together(stop))].sum()):
        return found
    others = [
        other
        for route in score.plan
        if route.vehicle not in given.closed and problem.may_serve[route.vehicle, stop]
        for other in route.stops
        if other >= problem.depot_count and other not in given.fixed
    ]
    for other in sorted(others, key=lambda s: problem.distance_km[stop, s])[:_EJECTIONS_TRIED]:
        if control.should_stop():
            break
        job = problem.together(other)
        routes = [kept for scored in score.routes if (kept := without(problem, scored, job))]
        if insert(problem, routes, stop, given.first_gap):
            insert(problem, routes, other, given.first_gap)
            found.append(score_of(problem, routes))
    return found
