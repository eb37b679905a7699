"""Even out each day's routes, by a bisection on the limit for the longest one."""

import dataclasses
import math
from collections import Counter
from collections.abc import Callable

from lanewise.core.control import Control
from lanewise.methods.routing.evaluation import RouteScore, Score, evaluate, score_of
from lanewise.methods.routing.problem import Problem, Vehicle, part_of
from lanewise.methods.routing.search.heuristic import search, usual_iterations

_BISECTIONS = 5


def workload(problem: Problem, scored: RouteScore, measure: str) -> float:
    """A route's minutes, km or number of stops."""
    if measure == "stops":
        return sum(stop >= problem.depot_count for stop in scored.route.stops)
    return scored.distance_km if measure == "distance" else scored.schedule.duration_minutes


def balanced(
    problem: Problem,
    score: Score,
    measure: str,
    allowance: float,
    control: Control,
    iterations: int | None = None,
) -> Score:
    """The same stops on the same days, with no further vehicle and a shorter longest route.

    Args:
        measure: "hours", "distance" or "stops".
        allowance: the share by which a day may become dearer.
    """
    days: dict[int, list[RouteScore]] = {}
    for scored in score.routes:
        days.setdefault(problem.vehicles[scored.route.vehicle].day, []).append(scored)
    routes: list[RouteScore] = []
    for done, own in enumerate(days.values()):
        time = control.part(1 / (len(days) - done))
        routes += _one_day(problem, score_of(problem, own), measure, allowance, time, iterations)
    return score_of(problem, routes)


def _one_day(
    problem: Problem,
    best: Score,
    measure: str,
    allowance: float,
    control: Control,
    iterations: int | None,
) -> tuple[RouteScore, ...]:
    used = Counter(route.vehicle for route in best.plan)
    required = dataclasses.replace(problem, skip_cost=problem.skip_cost + math.inf)
    fleet = required.with_counts(used[index] for index in range(len(problem.vehicles)))
    part = part_of(fleet, sorted(set(problem.stops) - set(best.left_out)))
    loads = [workload(problem, scored, measure) for scored in best.routes]
    too_low, longest = 0.9 * sum(loads) / len(loads), max(loads)
    budget = (best.cost + best.late_cost) * (1 + allowance) + 1e-9
    usual = usual_iterations(part.problem, control.time_limit_seconds) // 2
    for done in range(_BISECTIONS if len(loads) > 1 else 0):
        limit = (too_low + longest) / 2
        if control.should_stop() or limit < 1:
            break
        vehicles = tuple(map(_limited(measure, limit), part.problem.vehicles))
        found = search(
            dataclasses.replace(part.problem, vehicles=vehicles),
            control.part(1 / (_BISECTIONS - done)),
            starts=[part.inward(best.plan)],
            iterations=iterations,
            usual=usual,
        )
        priced = evaluate(problem, part.outward(found.plan))
        if found.left_out or not priced.feasible or priced.cost + priced.late_cost > budget:
            too_low = limit
        else:
            best, longest = priced, max(workload(problem, s, measure) for s in priced.routes)
    return best.routes


def _limited(measure: str, limit: float) -> Callable[[Vehicle], Vehicle]:
    def changed(vehicle: Vehicle) -> Vehicle:
        if measure == "stops":
            return dataclasses.replace(vehicle, max_stops=min(vehicle.max_stops, int(limit)))
        if measure == "distance":
            return dataclasses.replace(vehicle, max_distance_km=min(vehicle.max_distance_km, limit))
        shift = min(vehicle.shift_minutes, limit)
        overtime = min(vehicle.overtime_minutes, limit - shift)
        return dataclasses.replace(vehicle, shift_minutes=shift, overtime_minutes=overtime)

    return changed
