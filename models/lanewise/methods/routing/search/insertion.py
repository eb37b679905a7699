"""Cheapest insertion (Solomon, 1987) and ruin and recreate (Schrimpf, Schneider, Stamm-Wilbrandt
and Dueck, 2000), by the evaluator's own rules. Slower than PyVRP, they hold every rule exactly.
"""

import math
from collections.abc import Callable, Collection, Iterable

import numpy as np

from lanewise.core.control import Control
from lanewise.methods.routing.evaluation import RouteScore, Score, evaluate_route, score_of
from lanewise.methods.routing.insertions import FirstGap, insertions
from lanewise.methods.routing.problem import Plan, Problem, Route, tidied

_MOST_RUINED = 8


def with_left_out(problem: Problem, plan: Plan, control: Control) -> Plan:
    """The plan with each left-out stop where it adds least, if it fits anywhere and pays."""
    routes = [evaluate_route(problem, route) for route in plan]
    insert_all(problem, routes, by_importance(problem, problem.left_out(plan)), control)
    return tuple(scored.route for scored in routes)


def by_importance(problem: Problem, stops: Iterable[int]) -> list[int]:
    return sorted(stops, key=lambda stop: (-problem.skip_cost[stop], -problem.priority[stop]))


def insert_all(
    problem: Problem,
    routes: list[RouteScore],
    stops: Iterable[int],
    control: Control,
    first_gap: FirstGap | None = None,
) -> None:
    """Insert each stop in turn into `routes`, which change. A pair goes in with its sender."""
    for stop in stops:
        if control.should_stop():
            break
        if stop not in problem.senders:
            insert(problem, routes, stop, first_gap)


def insert(
    problem: Problem, routes: list[RouteScore], stop: int, first_gap: FirstGap | None = None
) -> bool:
    """Put a stop, or its pair, where it adds least. False if it fits nowhere, or does not pay."""
    least, choice = float(problem.skip_cost[list(problem.together(stop))].sum()), None
    plan = [scored.route for scored in routes]
    for detour_cost, index, route in insertions(problem, plan, stop, first_gap):
        if detour_cost >= least:
            break
        scored = evaluate_route(problem, route)
        added = scored.objective - (routes[index].objective if index < len(routes) else 0)
        if scored.feasible and added < least:
            least, choice = added, (index, scored)
    if choice is not None:
        routes[choice[0] : choice[0] + 1] = [choice[1]]
    return choice is not None


def without(problem: Problem, scored: RouteScore, stops: Collection[int]) -> RouteScore | None:
    """The route without these stops; None if nothing is left of it."""
    route = scored.route
    kept = tuple(stop for stop in route.stops if stop not in stops)
    if len(kept) == len(route.stops):
        return scored
    shorter = tidied(problem, [Route(route.vehicle, kept)])
    return evaluate_route(problem, shorter[0]) if shorter else None


def ruin_and_recreate(
    problem: Problem,
    start: Score,
    iterations: int,
    rng: np.random.Generator,
    control: Control,
    *,
    movable: Collection[int] | None = None,
    first_gap: FirstGap | None = None,
    merit: Callable[[Score], tuple[float, ...]] = lambda score: score.rank,
) -> Score:
    """Take out a few neighbouring stops, put them back in random order, and keep what is better.

    Args:
        movable: the only stops that may be taken out; all without it.
    """
    best, least = start, merit(start)
    stops = np.array(problem.stops if movable is None else sorted(movable), np.intp)
    for _ in range(iterations if len(stops) else 0):
        if control.should_stop():
            break
        centre = int(rng.choice(stops))
        vehicles = problem.may_serve[:, centre]
        away = np.where(
            problem.may_serve[vehicles][:, stops].any(axis=0),
            problem.distance_km[centre, stops] * rng.uniform(0.5, 1.5, len(stops)),
            math.inf,
        )
        near = stops[np.argsort(away, kind="stable")[: rng.integers(1, _MOST_RUINED + 1)]]
        ruined = {stop for one in near.tolist() for stop in problem.together(one)}
        routes = [kept for scored in best.routes if (kept := without(problem, scored, ruined))]
        order = by_importance(problem, rng.permutation(sorted(ruined)).tolist())
        insert_all(problem, routes, order, control, first_gap)
        candidate = score_of(problem, routes)
        if (found := merit(candidate)) < least:
            best, least = candidate, found
    return best
