"""The rules that a route breaks, in the planner's words, and the least change that mends each."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lanewise.core.wording import Units, clock, count, exact, listing
from lanewise.methods.routing.evaluation import RouteScore, Score, evaluate_route
from lanewise.methods.routing.insertions import FirstGap, insertions
from lanewise.methods.routing.problem import Problem, Route
from lanewise.methods.routing.schedule import TOLERANCE_MINUTES

_PLACES_TRIED = 10
_WORKING_MINUTES = 480  # a time that is over by this much weighs as a load of twice the capacity


class Fault(NamedTuple):
    """`share` is by how much a limit is exceeded; infinite where no limit would mend it."""

    share: float
    told: str
    remedy: str = ""


def faults_of(problem: Problem, scored: RouteScore, units: Units) -> list[Fault]:
    """Empty if the route can be driven."""
    if not math.isfinite(scored.distance_km):
        return [Fault(math.inf, "has a leg without a road")]
    return [
        *_misplaced(problem, scored),
        *_over_limits(problem, scored, units),
        *_too_late(problem, scored),
    ]


def distance_up(distance_km: float, units: Units) -> str:
    """Rounded up to a tenth, so that a limit of this size is enough."""
    factor = units.factor("km")
    return f"{exact(math.ceil(distance_km * factor * 10 - 1e-6) / 10)} {units.distance_unit}"


def _misplaced(problem: Problem, scored: RouteScore) -> Iterator[Fault]:
    route = scored.route
    barred = [problem.ids[s] for s in route.stops if not problem.may_serve[route.vehicle, s]]
    if barred:
        yield Fault(math.inf, f"has the wrong vehicle or day for {listing(barred)}")
    if scored.barred > len(barred):
        yield Fault(math.inf, "reloads where or more often than it may")
    if scored.stranded:
        named = listing(problem.ids[stop] for stop in scored.stranded)
        yield Fault(math.inf, f"does not collect and then deliver the load of {named} in one trip")


def _over_limits(problem: Problem, scored: RouteScore, units: Units) -> Iterator[Fault]:
    vehicle = problem.vehicles[scored.route.vehicle]
    for kind in np.flatnonzero(scored.overload).tolist():
        unit, room = (units.quantity_unit, *problem.further_loads)[kind], vehicle.capacity[kind]
        peak = exact(math.ceil((room + scored.overload[kind]) * 100 - 1e-6) / 100)
        told = f"carries {peak} {unit} where {exact(room)} fit"
        yield Fault(scored.overload[kind] / room, told, f"allow a load of {peak} {unit}")
    if scored.excess_km:
        needed = distance_up(scored.distance_km, units)
        told = f"drives {needed} where {units.distance(vehicle.max_distance_km)} are allowed"
        yield Fault(scored.excess_km / vehicle.max_distance_km, told, f"allow {needed}")
    if scored.excess_stops:
        stops = count(vehicle.max_stops + scored.excess_stops, "stop")
        told = f"has {stops} where {exact(vehicle.max_stops)} are allowed"
        yield Fault(scored.excess_stops / vehicle.max_stops, told, f"allow {stops}")
    if scored.excess_minutes:
        more = count(math.ceil(scored.excess_minutes - TOLERANCE_MINUTES), "minute")
        share = scored.excess_minutes / _WORKING_MINUTES
        yield Fault(share, f"takes {more} too long", f"lengthen the shift by {more}")


def _too_late(problem: Problem, scored: RouteScore) -> Iterator[Fault]:
    times, allowed = scored.schedule, problem.max_late_minutes
    for stop, start, late in zip(
        scored.route.stops, times.starts, times.late_minutes, strict=False
    ):
        if late > (0 if allowed is None else allowed[stop] + TOLERANCE_MINUTES):
            told = f"is {count(math.ceil(late), 'minute')} late at {problem.ids[stop]}"
            remedy = f"keep {problem.ids[stop]} open until {clock(math.ceil(start))}"
            yield Fault(late / _WORKING_MINUTES, told, remedy)
    if late := times.late_minutes[-1]:
        told = f"ends {count(math.ceil(late), 'minute')} late"
        yield Fault(late / _WORKING_MINUTES, told, f"let it end at {clock(math.ceil(times.end))}")


def smallest_change(
    problem: Problem,
    score: Score | None,
    names: Sequence[str],
    stop: int,
    units: Units,
    first_gap: FirstGap | None = None,
) -> str:
    """What would let a left-out stop join the plan while all others stay where they are.

    Of the shortest detours, it takes the one that exceeds the fewest limits, and those by least.
    Without a `score`, only a further vehicle is tried.
    """
    plan = score.plan if score else ()
    options: list[tuple[int, float, int, str, list[Fault]]] = []
    tried = (
        insertion
        for hopeless_too in ((False, True) if score else ())
        for insertion in insertions(problem, plan, stop, first_gap, hopeless_too=hopeless_too)[
            :_PLACES_TRIED
        ]
    )
    for _, index, route in dict.fromkeys(tried):
        faults = faults_of(problem, evaluate_route(problem, route), units)
        if math.isfinite(share := sum(fault.share for fault in faults)):
            is_new = index == len(names)
            where = f"a spare {_kind(problem, route)}" if is_new else f"route {names[index]}"
            options.append((len(faults), share, len(options), where, faults))
    further = _further_vehicle(problem, stop)
    if not options:
        return f"Add {further}." if further else ""
    *_, where, faults = min(options)
    if not faults:
        return f"It fits on {where} as it is."
    change = f"For {where}, {listing((fault.remedy for fault in faults), 4)}."
    return f"{change} Or add {further}." if further and not where.startswith("a ") else change


def _further_vehicle(problem: Problem, stop: int) -> str:
    """The cheapest to use, of those that could serve the stop alone."""
    job, vehicles = problem.together(stop), problem.vehicles
    able = np.flatnonzero(problem.may_serve[:, job].all(axis=1)).tolist()
    for index in sorted(able, key=lambda i: (vehicles[i].fixed_cost, vehicles[i].cost_per_km)):
        if not vehicles[index].is_assigned and evaluate_route(problem, Route(index, job)).feasible:
            return f"one more {_kind(problem, Route(index, job))}"
    return ""


def _kind(problem: Problem, route: Route) -> str:
    vehicle = problem.vehicles[route.vehicle]
    name = "vehicle" if vehicle.id == "Vehicle" else vehicle.id
    return f"{name} on day {vehicle.day + 1}" if problem.day_count > 1 else name
