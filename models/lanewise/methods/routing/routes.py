"""The columns of the plain model: every route of a small problem, listed depth first.

It shares nothing with the search, and loads no solver, so a check can tell a case's size.
"""

import itertools
import math
from collections.abc import Iterator

from lanewise.core.control import Control
from lanewise.core.findings import InvalidInput, setting_finding
from lanewise.methods.routing.evaluation import LOAD_TOLERANCE, TOLERANCE_KM, evaluate_route
from lanewise.methods.routing.problem import Problem, Route, Window
from lanewise.methods.routing.schedule import TOLERANCE_MINUTES

MOST_ROUTES = 60_000
MOST_STOPS = 40


def too_large(reason: str = f"it would list over {MOST_ROUTES:,} routes") -> InvalidInput:
    problem = f"This case is too large for the plain model: {reason}."
    remedy = "Take fewer stops, or use the method automatic with the solver highs."
    return InvalidInput(setting_finding("method", problem, remedy))


def possible_routes(problem: Problem) -> list[tuple[float, Route]]:
    """Every route that is not ruled out before its last stop, after its distance up to there.

    Raises `InvalidInput` if they are too many.
    """
    fleet = [index for index, vehicle in enumerate(problem.vehicles) if vehicle.count >= 1]
    every = itertools.chain.from_iterable(_routes(problem, index) for index in fleet)
    routes = list(itertools.islice(every, MOST_ROUTES + 1))
    if len(routes) > MOST_ROUTES:
        raise too_large()
    return [(km, route) for km, route in routes if math.isfinite(km)]


def cheapest_routes(problem: Problem, control: Control) -> dict[Route, float] | None:
    """For each vehicle and set of stops, the cheapest feasible order; None if time is up."""
    cheapest: dict[tuple[int, frozenset[int]], tuple[Route, float]] = {}
    for km, route in sorted(possible_routes(problem), key=lambda pair: pair[0]):
        vehicle = problem.vehicles[route.vehicle]
        key = route.vehicle, frozenset(s for s in route.stops if s >= problem.depot_count)
        least = cheapest[key][1] if key in cheapest else math.inf
        if vehicle.fixed_cost + vehicle.cost_per_km * km >= least:
            continue
        if control.should_stop():
            return None
        scored = evaluate_route(problem, route)
        if scored.feasible and scored.objective < least:
            cheapest[key] = route, scored.objective
    return dict(cheapest.values())


def _routes(problem: Problem, index: int) -> Iterator[tuple[float, Route]]:
    """Breaks and rush hours only add time, so a beginning that fails without them fails with them.

    A beginning with a load still on its way to a stop is counted, at an infinite distance.
    """
    vehicle = problem.vehicles[index]
    earliest, latest = problem.hours(vehicle)
    distance_km, minutes = problem.distance_km.tolist(), problem.least_minutes().tolist()
    service = problem.service_minutes.tolist()
    windows = [hard_windows(problem, place, vehicle.day) for place in range(len(problem.ids))]
    delivery = problem.from_depot.tolist()
    taken_on = (problem.pickup - problem.delivery + problem.from_depot).tolist()
    room = [capacity * (1 + LOAD_TOLERANCE) for capacity in vehicle.capacity]
    stops = [stop for stop in problem.stops if problem.may_serve[index, stop]]
    empty = [(0.0, 0.0)] * len(room)  # by kind of load: collected on this trip, and its peak

    def extended(
        path: tuple[int, ...], km: float, now: float, busy: float, loads: list[tuple[float, float]]
    ) -> Iterator[tuple[float, Route]]:
        here = path[-1] if path else vehicle.depot
        reloads = sum(place < problem.depot_count for place in path)
        if len(path) - reloads >= vehicle.max_stops:
            return
        under_way = sum((s in problem.receivers) - (s in problem.senders) for s in path)
        may_reload = here >= problem.depot_count and reloads < vehicle.reloads and not under_way
        for place in (*(s for s in stops if s not in path), *vehicle.reload_depots * may_reload):
            if place in problem.senders and problem.senders[place] not in path:
                continue
            ready, start = now + minutes[here][place], math.inf
            for opens, closes in reversed(windows[place]):
                start = max(ready, opens) if ready <= closes + TOLERANCE_MINUTES else start
            worked = busy + minutes[here][place] + service[place]
            driven = km + distance_km[here][place]
            too_late = start > latest + TOLERANCE_MINUTES
            too_long = worked > vehicle.longest_minutes + TOLERANCE_MINUTES
            too_far = driven > vehicle.max_distance_km + TOLERANCE_KM
            if too_late or too_long or too_far or math.isinf(driven + start):
                continue
            aboard = empty
            if place >= problem.depot_count:
                aboard = [
                    (held + back, max(held + back, peak + out))
                    for (held, peak), out, back in zip(
                        loads, delivery[place], taken_on[place], strict=True
                    )
                ]
                if any(peak > most for (_, peak), most in zip(aboard, room, strict=True)):
                    continue
                is_whole = under_way + (place in problem.receivers) == (place in problem.senders)
                yield driven if is_whole else math.inf, Route(index, (*path, place))
            yield from extended((*path, place), driven, start + service[place], worked, aboard)

    return extended((), 0, earliest, 0, empty)


def hard_windows(problem: Problem, place: int, day: int) -> tuple[Window, ...]:
    """When a service may start on that day, with the lateness that is allowed."""
    windows = problem.windows_of(place, day)
    if not windows or problem.max_late_minutes is None:
        return windows
    opens, closes = windows[-1]
    return (*windows[:-1], (opens, closes + problem.max_late_minutes.item(place)))
