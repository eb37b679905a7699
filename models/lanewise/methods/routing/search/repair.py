"""Repair by removal, by the evaluator's own rules."""

from collections.abc import Iterable

import numpy as np

from lanewise.methods.routing.evaluation import RouteScore, evaluate_route
from lanewise.methods.routing.problem import Plan, Problem, Route, tidied


def drivable(problem: Problem, plan: Iterable[Route]) -> Plan:
    """The plan without the stops and routes that break a rule."""
    spare, routes = problem.spare(()), list[Route]()
    for route in plan:
        kept = tidied(problem, [route]) if spare[route.vehicle] >= 1 else ()
        while kept and not (scored := evaluate_route(problem, kept[0])).feasible:
            stops = list(kept[0].stops)
            culprit = stops.pop(_culprit(problem, scored))
            if culprit >= problem.depot_count:
                stops = [stop for stop in stops if stop not in problem.together(culprit)]
            kept = tidied(problem, [Route(route.vehicle, tuple(stops))])
        spare[route.vehicle] -= len(kept)
        routes += kept
    return tuple(routes)


def _culprit(problem: Problem, scored: RouteScore) -> int:
    """The position of the first stop that goes wrong, or else of the least important one."""
    stops = list(scored.route.stops)
    if scored.stranded:
        return stops.index(scored.stranded[0])
    max_late = 0 if problem.max_late_minutes is None else problem.max_late_minutes[stops]
    wrong = (
        ~problem.may_serve[scored.route.vehicle, stops]
        | np.isinf(scored.leg_km[:-1])
        | (np.array(scored.schedule.late_minutes[:-1]) > max_late)
    )
    if wrong.any():
        return int(np.argmax(wrong))
    reloads = np.array(stops) < problem.depot_count
    if scored.barred:
        return int(np.flatnonzero(reloads)[-1])
    weight = np.where(np.isinf(problem.skip_cost[stops]), problem.priority[stops], 0)
    return len(stops) - 1 - int(np.argmin(np.where(reloads, np.inf, weight)[::-1]))
