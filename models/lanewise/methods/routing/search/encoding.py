"""A problem in the whole numbers of PyVRP (Wouda, Lan and Kool, 2024), and the way back.

Times are rounded to milliseconds on the safe side. Loads have eleven digits, which is finer
than the evaluator's tolerance, so a vehicle that is exactly full stays allowed. A stop with
several windows or days is a group of clients, of which one is visited, and a pair is a shipment.
"""

import math
import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvrp

from lanewise.methods.routing.problem import Floats, Plan, Problem, Route, tidied
from lanewise.methods.routing.search.clock import (
    NEVER,
    PER_MINUTE,
    Clock,
    Span,
    Wholes,
    milliseconds,
    outside,
)

_FULL_LOAD = 10**11
_LONGEST_LEG = 10**6
_NO_ROAD = 10**4 * _LONGEST_LEG
_DEAREST_LEG = 10**9
_NO_LIMIT = 2**62
_GREATEST_PENALTY = 1e17  # of one violation, so that a sum of them fits into 63 bits

_Kind = pyvrp.ActivityType


def is_approximate(problem: Problem) -> bool:
    """Whether a rule is in force that PyVRP can only be steered towards."""
    counts_stops = any(
        math.isfinite(vehicle.max_stops) and (vehicle.reloads or problem.receivers)
        for vehicle in problem.vehicles
    )
    return problem.has_varying_legs or problem.allows_lateness or counts_stops


def is_restricted(problem: Problem) -> bool:
    """Whether a pair has several windows or days. A shipment holds only one of them at a time."""
    paired = (*problem.receivers, *problem.senders)
    return any(sum(map(len, problem.windows[s])) > 1 for s in paired) if problem.windows else False


@dataclass(frozen=True, eq=False)
class Encoding:
    """PyVRP's data. Its depots are ours, ours again for each day's reloads, and an open end.

    Attributes:
        vehicles: our number of each of its vehicle types.
        clients: our stop for each of its clients. `senders` has the same for its shipments.
        activities: for each of our stops, its activities, each with its window.
        per_money: its cost units in one of ours.
        leg_cost: in its units, of a typical leg between neighbours.
        penalties: the initial ones, for a unit too much of each load, of time and of distance.
    """

    problem: Problem
    data: pyvrp.ProblemData
    clock: Clock
    vehicles: tuple[int, ...]
    clients: list[int]
    senders: list[int]
    activities: Mapping[int, list[tuple[pyvrp.Activity, Span]]]
    per_money: float
    leg_cost: float
    penalties: Floats
    greatest_penalties: Floats

    def solution(self, plan: Iterable[Route]) -> pyvrp.Solution:
        depots, routes = self.problem.depot_count, []
        for route in plan:
            reloads = depots * (1 + self.problem.vehicles[route.vehicle].day)
            has_choice = any(len(self.activities.get(stop, ())) > 1 for stop in route.stops)
            starts = self.clock.starts(route) if has_choice else dict.fromkeys(route.stops, 0)
            visits = [
                pyvrp.Activity(_Kind.DEPOT, reloads + stop)
                if stop < depots
                else min(self.activities[stop], key=lambda a: outside(a[1], starts[stop]))[0]
                for stop in route.stops
            ]
            routes.append(pyvrp.Route(self.data, visits, self.vehicles.index(route.vehicle)))
        return pyvrp.Solution(self.data, routes)

    def route(self, route: pyvrp.Route) -> Route:
        stops = tuple(map(self._place, route.schedule()[1:-1]))
        return Route(self.vehicles[route.vehicle_type()], stops)

    def plan(self, solution: pyvrp.Solution) -> Plan:
        return tidied(self.problem, map(self.route, solution.routes()))

    def _place(self, visit: pyvrp.Activity) -> int:
        if visit.is_client():
            return self.clients[visit.idx]
        if visit.is_depot():
            return visit.idx % self.problem.depot_count
        sender = self.senders[visit.idx]
        return sender if visit.is_pickup() else self.problem.receivers[sender]


def encode(
    problem: Problem,
    *,
    serve_all: bool = True,
    start: Plan = (),
    caution: float = 1,
    seed: int = 0,
) -> Encoding:
    """The problem as PyVRP takes it.

    Args:
        serve_all: if not, any stop may be left out, at a penalty above a route's cost.
        start: a pair keeps the day and the windows that it has here. Other pairs draw theirs.
        caution: from 0 to 1, how much of rush hours and driving breaks is added to every leg.
    """
    used = tuple(index for index, vehicle in enumerate(problem.vehicles) if vehicle.count >= 1)
    vehicles, clock = [problem.vehicles[index] for index in used], Clock(problem)
    longest_km = _largest(problem.distance_km) or 1.0
    minutes = _leg_minutes(problem, caution)
    longest_hours = (_largest(minutes) + _largest(problem.service_minutes)) / 60
    dearest_leg = max(
        vehicle.cost_per_km * longest_km
        + (vehicle.cost_per_hour + vehicle.overtime_cost_per_hour) * longest_hours
        + vehicle.fixed_cost / 1000
        for vehicle in vehicles
    )
    per_money = _DEAREST_LEG / (dearest_leg or 1.0)
    per_km = _LONGEST_LEG / longest_km
    route_cost = 4 * _DEAREST_LEG + 2 * per_money * max(v.fixed_cost for v in vehicles)
    prizes = np.where(
        np.isinf(problem.skip_cost),
        0 if serve_all else route_cost * problem.priority,
        np.minimum(problem.skip_cost * per_money, route_cost * (100 if serve_all else 0.9)),
    )
    delivery, pickup, capacities = _loads(problem, used)
    service = milliseconds(problem.service_minutes, 1).tolist()
    depots, size = range(problem.depot_count), len(problem.ids)
    has_gaps = bool(np.isinf(problem.distance_km).any())
    types = [
        _vehicle_type(clock, index, capacity, per_money, per_km, has_gaps)
        for index, capacity in zip(used, capacities, strict=True)
    ]
    distances = _padded(np.minimum(problem.distance_km * per_km + 0.5, _NO_ROAD))
    durations = _padded(milliseconds(minutes, 1))
    durations[distances == _NO_ROAD] = 0
    profiles = [distances]
    if problem.visit_penalty is not None:
        # PyVRP has costs only on legs, so each vehicle's are lengthened by the visit's penalty.
        extras = problem.visit_penalty[list(used)] * per_money
        profiles = [
            _lengthened(distances, extra / kind.unit_distance_cost)
            for extra, kind in zip(extras, types, strict=True)
        ]
        types = [kind.replace(profile=index) for index, kind in enumerate(types)]
    spans = clock.spans(start, random.Random(seed))
    required = np.isinf(problem.skip_cost) & serve_all
    stops = _Stops(problem, spans, delivery, pickup, service, prizes, required.tolist())
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0)] * (size + 1),
        stops.clients,
        [
            *(pyvrp.Depot(depot) for depot in depots),
            *(
                pyvrp.Depot(depot, *clock.hours(depot, day), service[depot])
                for day in range(problem.day_count)
                for depot in depots
            ),
            pyvrp.Depot(size),
        ],
        types,
        profiles,
        [durations] * len(profiles),
        stops.groups,
        stops.shipments,
    )
    leg, leg_time = _typical_leg(distances[:size, :size], durations[:size, :size])
    leg_cost = float(
        np.mean([leg * t.unit_distance_cost + leg_time * t.unit_duration_cost for t in types])
    )
    stop_loads = np.maximum(delivery, pickup)[problem.depot_count :].mean(axis=0)
    stop_time = max(1, leg_time + float(np.mean(service[problem.depot_count :])))
    detour = leg if any(math.isfinite(v.max_distance_km) for v in vehicles) else _NO_ROAD
    sizes = np.array([*np.maximum(stop_loads, _FULL_LOAD / 1000), stop_time, detour])
    penalty = 10 * leg_cost + float(np.mean([t.fixed_cost for t in types])) / 2
    penalties = max(penalty, prizes.max()) / sizes
    if problem.allows_lateness and problem.late_cost_per_hour is not None:
        # Time warp stands in for lateness, so it begins at that price.
        price = problem.late_cost_per_hour.max() * per_money / 60 / PER_MINUTE
        penalties[-2] = max(price, penalties[-2] / 1000)
    worst = [*[1] * len(stop_loads), 1 + 10 * clock.horizon, _NO_ROAD if has_gaps else 10**8]
    return Encoding(
        problem, data, clock, used, [client.location for client in stops.clients],
        list(problem.receivers), stops.activities, per_money, leg_cost, penalties,
        _GREATEST_PENALTY / np.array(worst, float),
    )  # fmt: skip


class _Stops:
    """The clients, groups and shipments that stand for the stops."""

    def __init__(
        self,
        problem: Problem,
        spans: Mapping[int, list[Span]],
        delivery: list[list[int]],
        pickup: list[list[int]],
        service: list[int],
        prizes: Floats,
        required: list[bool],
    ) -> None:
        self.clients: list[pyvrp.Client] = []
        self.groups: list[pyvrp.ClientGroup] = []
        self.shipments: list[pyvrp.Shipment] = []
        self.activities: dict[int, list[tuple[pyvrp.Activity, Span]]] = {}
        for index, (sender, receiver) in enumerate(problem.receivers.items()):
            (first,), (second,) = spans[sender], spans[receiver]
            self.shipments.append(
                pyvrp.Shipment(
                    sender, receiver, *first, service[sender], *second, service[receiver],
                    list(map(max, pickup[sender], delivery[sender], delivery[receiver])),
                    int(prizes[sender] + prizes[receiver]), required[sender] or required[receiver],
                )
            )  # fmt: skip
            self.activities[sender] = [(pyvrp.Activity(_Kind.PICKUP, index), first)]
            self.activities[receiver] = [(pyvrp.Activity(_Kind.DELIVERY, index), second)]
        for stop in (stop for stop in problem.stops if stop not in self.activities):
            members = list(range(len(self.clients), len(self.clients) + len(spans[stop])))
            group = len(self.groups) if len(members) > 1 else None
            if group is not None:
                self.groups.append(pyvrp.ClientGroup(members, required[stop]))
            self.clients += [
                pyvrp.Client(
                    stop, delivery[stop], pickup[stop], service[stop], *span,
                    prize=int(prizes[stop]), required=required[stop] and group is None, group=group,
                )
                for span in spans[stop]
            ]  # fmt: skip
            self.activities[stop] = [
                (pyvrp.Activity(_Kind.CLIENT, member), span)
                for member, span in zip(members, spans[stop], strict=True)
            ]


def _leg_minutes(problem: Problem, caution: float) -> Floats:
    rush, rule = problem.rush_hours, problem.driving_break
    worst = (rush.factor if rush else 1) * (1 + rule.minutes / rule.after_minutes if rule else 1)
    extra = caution * (worst - 1)
    return problem.least_minutes() + extra * problem.minutes if extra else problem.least_minutes()


def _largest(values: Floats) -> float:
    return float(values.max(initial=0, where=np.isfinite(values)))


def _padded(matrix: Floats | Wholes) -> Any:
    """With a last place that is no distance from anywhere, where open routes end."""
    padded = np.zeros((len(matrix) + 1,) * 2, np.int64)
    padded[:-1, :-1] = matrix
    np.fill_diagonal(padded, 0)
    return padded


def _lengthened(distances: Wholes, extra: Floats) -> Wholes:
    longer = distances + np.append(np.minimum(extra, 10 * _LONGEST_LEG), 0).astype(np.int64)
    np.fill_diagonal(longer, 0)
    return longer


def _typical_leg(distances: Wholes, durations: Wholes) -> tuple[float, float]:
    """The mean distance and time from a place to its third nearest."""
    rows = np.arange(0, len(distances), len(distances) // 200 + 1)
    nth = min(3, len(distances) - 1)
    near = np.argpartition(distances[rows], nth, axis=1)[:, nth]
    leg = float(np.minimum(distances[rows, near], _LONGEST_LEG).mean())
    return max(leg, _LONGEST_LEG / 1000), float(durations[rows, near].mean())


def _loads(
    problem: Problem, used: tuple[int, ...]
) -> tuple[list[list[int]], list[list[int]], list[list[int]]]:
    """Deliveries, pick-ups and capacities.

    A bar on vehicles is a load that they have no room for, and a limit on stops is one more load.
    """
    totals = problem.delivery.sum(axis=0) + problem.pickup.sum(axis=0)
    capacity = np.minimum([problem.vehicles[index].capacity for index in used], totals)
    scale = _FULL_LOAD / np.where(capacity.max(axis=0) > 0, capacity.max(axis=0), 1)
    allowed = problem.allowed[list(used)].T
    bars = np.unique(allowed[~allowed.all(axis=1)], axis=0)
    barred = (allowed[:, None, :] == bars).all(axis=2) * _FULL_LOAD
    too_much = 2 * _FULL_LOAD
    delivery = np.hstack([np.minimum(problem.delivery * scale, too_much), barred])
    pickup = np.hstack([np.minimum(problem.pickup * scale, too_much), 0 * barred])
    room = np.hstack([np.ceil(capacity * scale) + 1, bars.T * _FULL_LOAD * len(problem.ids)])
    most_stops = np.array([problem.vehicles[index].max_stops for index in used])
    if np.isfinite(most_stops).any():
        most_stops = np.minimum(most_stops, len(problem.ids))
        each = np.full((len(problem.ids), 1), _FULL_LOAD // most_stops.max())
        room = np.hstack([room, most_stops[:, None] * each[0]])
        each[list(problem.receivers)] *= 2
        delivery, pickup = np.hstack([delivery, each]), np.hstack([pickup, 0 * each])
    return (
        delivery.astype(np.int64).tolist(),
        pickup.astype(np.int64).tolist(),
        room.astype(np.int64).tolist(),
    )


def _vehicle_type(
    clock: Clock, index: int, capacity: list[int], per_money: float, per_km: float, has_gaps: bool
) -> pyvrp.VehicleType:
    problem = clock.problem
    vehicle = problem.vehicles[index]
    leaves, ends = clock.span(problem.hours(vehicle), vehicle.day)
    rest = problem.driver_break.minutes if problem.driver_break else 0
    shift = int(milliseconds(max(0, vehicle.shift_minutes - rest), -1))
    longest = int(milliseconds(max(0, vehicle.longest_minutes - rest), -1))
    per_hour = per_money / 60 / PER_MINUTE
    servable = max(1, problem.may_serve[index, problem.depot_count :].sum())
    reloads = problem.depot_count * (1 + vehicle.day)
    return pyvrp.VehicleType(
        num_available=int(min(vehicle.count, servable)),
        capacity=capacity,
        start_depot=vehicle.depot,
        end_depot=vehicle.end if vehicle.returns else (1 + problem.day_count) * problem.depot_count,
        fixed_cost=round(vehicle.fixed_cost * per_money),
        tw_early=leaves,
        tw_late=ends if ends < NEVER else _NO_LIMIT,
        start_late=int(np.clip(clock.at(vehicle.latest_departure, vehicle.day, -1), leaves, ends)),
        shift_duration=shift,
        max_overtime=longest - shift,
        max_distance=int(
            min(vehicle.max_distance_km * per_km + 1, _NO_ROAD - 1 if has_gaps else _NO_LIMIT)
        ),
        # Never zero, so that of two equally cheap plans the shorter wins.
        unit_distance_cost=max(1, round(vehicle.cost_per_km * per_money / per_km)),
        unit_duration_cost=round(vehicle.cost_per_hour * per_hour),
        unit_overtime_cost=round(vehicle.overtime_cost_per_hour * per_hour),
        reload_depots=[reloads + depot for depot in vehicle.reload_depots if vehicle.reloads],
        max_reloads=vehicle.reloads,
    )
