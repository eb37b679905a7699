"""What an earlier plan has settled: its vehicles, and what is driven, on board or locked."""

import dataclasses
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lanewise.methods.routing.problem import Plan, Problem, Route, Vehicle
from lanewise.methods.routing.schedule import schedule

_CLOSED = 10**9


@dataclass(frozen=True)
class NamedRoute:
    """A route of an earlier plan. `departure` is NaN unless the plan states it."""

    name: str
    route: Route
    departure: float = math.nan
    is_locked: bool = False


@dataclass(frozen=True, eq=False)
class Commitments:
    """An earlier plan in a problem of its own, where each of its routes has a vehicle to itself.

    Attributes:
        names: by vehicle, the name of its route.
        driven: by vehicle that has left, how many places of its route are past changing.
        closed: the vehicles whose routes take no further stop.
        fixed: the stops that stay on their route, being driven, on board or locked.
        starts: when each stop was to be served.
    """

    problem: Problem
    plan: Plan
    names: Mapping[int, str]
    driven: Mapping[int, int]
    closed: frozenset[int]
    fixed: frozenset[int]
    starts: Mapping[int, float]

    def first_gap(self, route: Route, stop: int) -> int:
        """A vehicle that has left takes on a delivery only after its next reload."""
        if route.vehicle in self.closed:
            return _CLOSED
        driven = self.driven.get(route.vehicle, 0)
        if route.vehicle not in self.driven or not self.problem.from_depot[stop].any():
            return driven
        later = range(max(0, driven - 1), len(route.stops))
        reloads = (at for at in later if route.stops[at] < self.problem.depot_count)
        return 1 + next(reloads, len(route.stops))


def commitments_of(
    problem: Problem,
    routes: Sequence[NamedRoute],
    *,
    driven: Collection[int] = (),
    locked: Collection[int] = (),
    now: tuple[int, float] | None = None,
) -> Commitments:
    """The plan of `routes`, as far as it binds.

    Args:
        driven: stops that are served already.
        locked: stops that stay on their route.
        now: the day and the time. Every leg that the plan has begun by then counts as driven.
    """
    spare, kinds = problem.spare(named.route for named in routes), len(problem.vehicles)
    fleet = [
        _from(dataclasses.replace(vehicle, count=max(0, count)), now)
        for vehicle, count in zip(problem.vehicles, spare, strict=True)
    ]
    plan, past, closed, starts = [], {}, set(), dict[int, float]()
    fixed, served = set(locked), set[int]()
    for own, named in enumerate(routes, kinds):
        stops, done = _driven_first(problem, named.route.stops, driven)
        vehicle = problem.vehicles[named.route.vehicle]
        vehicle = dataclasses.replace(vehicle, count=1, is_assigned=True)
        alone = dataclasses.replace(problem, vehicles=(_leaving(vehicle, named.departure),))
        times = schedule(alone, Route(0, stops))
        starts |= dict(zip(stops, times.starts, strict=False))
        ends = [times.departure, *(times.starts[:-1] + problem.service_minutes[list(stops)])]
        done = max(done, sum((vehicle.day, end) < now for end in ends) if now else 0)
        fleet.append(_leaving(vehicle, times.departure) if done else _from(vehicle, now))
        plan.append(Route(own, stops))
        if done:
            past[own] = done
            served.update(stops[:done])
            fixed.update(stops[:done], _on_board(problem, stops, done))
        if named.is_locked or done > len(stops):
            closed.add(own)
            fixed.update(stops)
    # What has happened cannot be too late.
    max_late = np.zeros(len(problem.ids))
    max_late += 0 if problem.max_late_minutes is None else problem.max_late_minutes
    max_late[[stop for stop in served if stop >= problem.depot_count]] = math.inf
    rows = [*range(kinds), *(named.route.vehicle for named in routes)]
    return Commitments(
        dataclasses.replace(
            problem, vehicles=tuple(fleet), allowed=problem.allowed[rows], max_late_minutes=max_late
        ),
        tuple(plan),
        {own: named.name for own, named in enumerate(routes, kinds)},
        past,
        frozenset(closed),
        frozenset(stop for one in fixed for stop in problem.together(one)),
        starts,
    )


def _driven_first(
    problem: Problem, stops: tuple[int, ...], driven: Collection[int]
) -> tuple[tuple[int, ...], int]:
    """The route with any stop that the driver passed over still ahead, and how much is done."""
    last = max((at for at, stop in enumerate(stops, 1) if stop in driven), default=0)
    done = [stop for stop in stops[:last] if stop in driven or stop < problem.depot_count]
    return (*done, *(s for s in stops[:last] if s not in done), *stops[last:]), len(done)


def _on_board(problem: Problem, stops: tuple[int, ...], done: int) -> list[int]:
    """The stops still ahead in this trip whose delivery was loaded at the depot."""
    loaded = []
    for stop in stops[done:]:
        if stop < problem.depot_count:
            break
        loaded += [stop] if problem.from_depot[stop].any() else []
    return loaded


def _leaving(vehicle: Vehicle, departure: float) -> Vehicle:
    if not math.isfinite(departure):
        return vehicle
    return dataclasses.replace(vehicle, earliest_departure=departure, latest_departure=departure)


def _from(vehicle: Vehicle, now: tuple[int, float] | None) -> Vehicle:
    """A vehicle that has not left cannot leave in the past."""
    if now is None or vehicle.day > now[0]:
        return vehicle
    if vehicle.day < now[0]:
        return dataclasses.replace(vehicle, count=0, is_assigned=True)
    return dataclasses.replace(vehicle, earliest_departure=max(vehicle.earliest_departure, now[1]))
