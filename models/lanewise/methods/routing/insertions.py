"""The places at which a stop, or a pair, could join a plan. The evaluator has yet to check them."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from lanewise.methods.routing.evaluation import LOAD_TOLERANCE
from lanewise.methods.routing.problem import Floats, Indices, Problem, Route
from lanewise.methods.routing.schedule import TOLERANCE_MINUTES

_GAPS_TRIED = 30  # the shortest detours for one stop
_SENDER_GAPS, _RECEIVER_GAPS = 12, 4  # for a pair, and for each of those

# For a route and a stop, how many of the route's places must stay in front of it. One more than
# it has leaves only a further trip, and anything above that closes the route.
FirstGap: TypeAlias = Callable[[Route, int], int]


class Insertion(NamedTuple):
    """`route` replaces the plan's route of that number, or is a new one after its last."""

    detour_cost: float
    replaces: int
    route: Route


def insertions(
    problem: Problem,
    plan: Sequence[Route],
    stop: int,
    first_gap: FirstGap | None = None,
    *,
    hopeless_too: bool = False,
) -> list[Insertion]:
    """The likeliest ones, by the cost of their distance and of a further vehicle.

    Args:
        hopeless_too: also those that plainly overload a vehicle or miss a window.
    """
    job = problem.together(stop)
    able = np.asarray(problem.may_serve[:, job].all(axis=1)).tolist()
    found = [
        _priced(problem, len(plan), Route(vehicle, ()), job)
        for vehicle, spare in enumerate(problem.spare(plan))
        if spare >= 1 and able[vehicle]
    ]
    gaps = []
    for index, route in enumerate(plan):
        if not able[route.vehicle]:
            continue
        first = first_gap(route, job[0]) if first_gap else 0
        found += _further_trips(problem, index, route, job, first)
        if hopeless_too or _has_room(problem, route, job):
            vehicle = problem.vehicles[route.vehicle]
            path = (vehicle.depot, *route.stops, vehicle.end if vehicle.returns else -1)
            gaps += [(index, at, path[at], path[at + 1]) for at in range(first, len(path) - 1)]
    if gaps:
        found += _in_gaps(problem, plan, job, np.array(gaps, np.intp), hopeless_too)
    return sorted((one for one in found if one.detour_cost < np.inf), key=lambda one: one[:2])


def _in_gaps(
    problem: Problem, plan: Sequence[Route], job: tuple[int, ...], gaps: Indices, hopeless_too: bool
) -> Iterator[Insertion]:
    """`gaps` has a row for each: the route, the position, and the places before and after."""
    detours = [_detours(problem, gaps[:, 2], stop, gaps[:, 3], hopeless_too) for stop in job]
    for gap in _shortest(detours[0], _GAPS_TRIED if len(job) == 1 else _SENDER_GAPS):
        index, at = gaps[gap, :2].tolist()
        stops = plan[index].stops
        if len(job) == 1:
            yield _priced(problem, index, plan[index], (*stops[:at], *job, *stops[at:]))
            continue
        later = _shortest(detours[1][gap + 1 : gap + 1 + len(stops) - at], _RECEIVER_GAPS)
        for until in (at, *(at + 1 + offset for offset in later)):
            longer = (*stops[:at], job[0], *stops[at:until], job[1], *stops[until:])
            yield _priced(problem, index, plan[index], longer)


def _shortest(detours: Floats, most: int) -> list[int]:
    order = np.argsort(detours, kind="stable")[:most]
    return list(order[np.isfinite(detours[order])].tolist())


def _detours(
    problem: Problem, before: Indices, stop: int, after: Indices, hopeless_too: bool
) -> Floats:
    """In km. An `after` of -1 is an open end."""
    km, minutes = problem.distance_km, problem.minutes
    onward = km[stop, after] - np.nan_to_num(km[before, after], posinf=0)
    detours = km[before, stop] + np.where(after < 0, 0, onward)
    if hopeless_too:
        return np.asarray(detours)
    is_stop = np.arange(len(km)) >= problem.depot_count
    done = problem.window_start + problem.service_minutes * is_stop - TOLERANCE_MINUTES
    in_time = done[before] + minutes[before, stop] <= problem.latest_start[stop]
    in_time &= (after < 0) | (done[stop] + minutes[stop, after] <= problem.latest_start[after])
    return np.where(in_time, detours, np.inf)


def _has_room(problem: Problem, route: Route, job: tuple[int, ...]) -> bool:
    vehicle, stops = problem.vehicles[route.vehicle], [*route.stops, *job]
    trips = 1 + sum(stop < problem.depot_count for stop in route.stops)
    room = trips * vehicle.capacity[0] * (1 + LOAD_TOLERANCE)
    is_light = problem.from_depot[stops, 0].sum() <= room
    return bool(is_light and len(stops) + 1 - trips <= vehicle.max_stops)


def _further_trips(
    problem: Problem, index: int, route: Route, job: tuple[int, ...], first: int
) -> Iterator[Insertion]:
    vehicle, stops = problem.vehicles[route.vehicle], route.stops
    if vehicle.reloads and sum(s < problem.depot_count for s in stops) < vehicle.reloads:
        for depot in vehicle.reload_depots:
            if first == 0:
                yield _priced(problem, index, route, (*job, depot, *stops))
            if first <= len(stops) + 1:
                yield _priced(problem, index, route, (*stops, depot, *job))


def _priced(problem: Problem, index: int, route: Route, stops: tuple[int, ...]) -> Insertion:
    vehicle, km = problem.vehicles[route.vehicle], problem.distance_km.item

    def length(places: tuple[int, ...]) -> float:
        path = (vehicle.depot, *places, *[vehicle.end] * vehicle.returns)
        return sum(map(km, path, path[1:])) if places else 0

    cost = np.inf
    if (longer := length(stops)) < np.inf:
        cost = vehicle.cost_per_km * (longer - min(length(route.stops), 1e12))
    fixed_cost = 0 if route.stops else vehicle.fixed_cost
    return Insertion(cost + fixed_cost, index, Route(route.vehicle, stops))
