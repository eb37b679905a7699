"""A routing problem and a plan for it, as plain data in km, minutes and the planner's loads.

Places are numbered with the depots first. Every array has one entry per place. Times count from
the midnight before the vehicle's own day, so 01:00 in a night shift is 1500.
"""

import dataclasses
import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Window: TypeAlias = tuple[float, float]
DailyWindows: TypeAlias = tuple[tuple[Window, ...], ...]  # by day, each day's in order

DAY_MINUTES = 1440
ANY_TIME: Window = (0.0, math.inf)


@dataclass(frozen=True)
class Vehicle:
    """A kind of vehicle at one depot on one day. Each of the `count` drives at most one route.

    Attributes:
        capacity: one limit per kind of load; infinite where there is none.
        shift_minutes: the regular time from departure to return. `overtime_minutes` may follow.
        overtime_cost_per_hour: paid on top of `cost_per_hour`.
        returns: False if the route ends at its last stop.
        end_depot: where it ends, if not where it started.
        day: counted from 0.
        is_assigned: it belongs to an existing route or a past day, so no more can be added.
        reload_depots: where it may unload and load again, up to `reloads` times.
    """

    id: str
    capacity: tuple[float, ...] = (math.inf,)
    depot: int = 0
    count: float = math.inf
    fixed_cost: float = 0
    cost_per_km: float = 1
    cost_per_hour: float = 0
    shift_minutes: float = math.inf
    overtime_minutes: float = 0
    overtime_cost_per_hour: float = 0
    earliest_departure: float = 0
    latest_departure: float = math.inf
    latest_return: float = math.inf
    returns: bool = True
    reload_depots: tuple[int, ...] = ()
    reloads: int = 0
    co2_kg_per_km: float = 0
    end_depot: int | None = None
    max_distance_km: float = math.inf
    max_stops: float = math.inf
    day: int = 0
    is_assigned: bool = False

    @property
    def end(self) -> int:
        return self.depot if self.end_depot is None else self.end_depot

    @property
    def longest_minutes(self) -> float:
        return self.shift_minutes + self.overtime_minutes

    @property
    def minds_duration(self) -> bool:
        return self.cost_per_hour > 0 or math.isfinite(self.shift_minutes)


@dataclass(frozen=True)
class Break:
    """A rest that starts between two times of day, never during a service.

    It is due on a route that leaves before `earliest` and ends after `latest`.
    """

    minutes: float
    earliest: float
    latest: float


@dataclass(frozen=True)
class DrivingBreak:
    """A rest that is due each time the driver has been at the wheel for `after_minutes`."""

    minutes: float
    after_minutes: float


@dataclass(frozen=True)
class RushHours:
    """Times of each day, in order and apart, in which driving takes `factor` times as long."""

    periods: tuple[Window, ...]
    factor: float


@dataclass(frozen=True)
class Route:
    """One vehicle's day. A depot among the `stops` is a reload; start and end are not listed."""

    vehicle: int
    stops: tuple[int, ...]


Plan: TypeAlias = tuple[Route, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Everything that decides whether a plan can be driven, and what it costs.

    Attributes:
        latitude: y where `flat`; NaN where a place has no position.
        distance_km: from row to column; infinite where there is no road. So is `minutes`.
        delivery: a row per place and a column per kind of load. So has `pickup`.
        window_start: for the start of service; at a depot, its opening hours.
        service_minutes: at a depot, the time that a reload takes.
        priority: when not all stops fit, the plan serves the greatest sum of these.
        skip_cost: what leaving out an optional stop costs; infinite for the others.
        allowed: a row per vehicle and a column per place.
        usual_departure: when a route leaves if neither windows nor waiting decide it.
        further_loads: what each kind of load after the first is counted in: m3 or pallets.
        visit_penalty: per vehicle and place, what a visit costs on top. It steers a search.
        windows: by place, where one window does not say it all. A stop cannot be served on a day
            for which it has none. `window_start` and `window_end` then enclose them.
        setup_minutes: spent before the service, unless the last stop had the same `address`.
        receiver: the stop to which a stop's pick-up goes in the same trip, or -1 for the depot.
            That stop's delivery repeats the amount, and is not loaded at the depot.
        max_late_minutes: how long after its last window a service may start, for
            `late_cost_per_hour`.
    """

    ids: tuple[str, ...]
    depot_count: int
    latitude: Floats
    longitude: Floats
    flat: bool
    distance_km: Floats
    minutes: Floats
    delivery: Floats
    pickup: Floats
    window_start: Floats
    window_end: Floats
    service_minutes: Floats
    priority: Floats
    skip_cost: Floats
    vehicles: tuple[Vehicle, ...]
    allowed: NDArray[np.bool_]
    driver_break: Break | None = None
    usual_departure: float = 0
    visit_penalty: Floats | None = None
    further_loads: tuple[str, ...] = ("m3", "pallets")
    windows: tuple[DailyWindows, ...] | None = None
    setup_minutes: Floats | None = None
    address: Indices | None = None
    receiver: Indices | None = None
    max_late_minutes: Floats | None = None
    late_cost_per_hour: Floats | None = None
    driving_break: DrivingBreak | None = None
    rush_hours: RushHours | None = None

    @property
    def stops(self) -> range:
        return range(self.depot_count, len(self.ids))

    @property
    def day_count(self) -> int:
        return 1 if self.windows is None else len(self.windows[0])

    @property
    def has_varying_legs(self) -> bool:
        """Whether a leg's time depends on when, or after how much driving, it begins."""
        return self.rush_hours is not None or self.driving_break is not None

    @property
    def allows_lateness(self) -> bool:
        return self.max_late_minutes is not None and bool(self.max_late_minutes.any())

    @functools.cached_property
    def receivers(self) -> dict[int, int]:
        """For each stop whose pick-up goes to another stop, that stop."""
        listed = [] if self.receiver is None else self.receiver.tolist()
        return {sender: receiver for sender, receiver in enumerate(listed) if receiver >= 0}

    @functools.cached_property
    def senders(self) -> dict[int, int]:
        return {receiver: sender for sender, receiver in self.receivers.items()}

    @functools.cached_property
    def from_depot(self) -> Floats:
        """The deliveries that are loaded at a depot."""
        loads = self.delivery.copy()
        loads[list(self.senders)] = 0
        return loads

    @functools.cached_property
    def to_depot(self) -> Floats:
        loads = self.pickup.copy()
        loads[list(self.receivers)] = 0
        return loads

    @functools.cached_property
    def may_serve(self) -> NDArray[np.bool_]:
        """`allowed`, without the stops that have no window on the vehicle's day."""
        if self.windows is None:
            return self.allowed
        is_open = np.array([[bool(day) for day in place] for place in self.windows])
        return np.asarray(self.allowed & is_open.T[[vehicle.day for vehicle in self.vehicles]])

    @functools.cached_property
    def latest_start(self) -> Floats:
        """Of each service on any day, with the lateness that is allowed."""
        return self.window_end + (0 if self.max_late_minutes is None else self.max_late_minutes)

    def least_minutes(self) -> Floats:
        """From the end of one service to the start of the next, with set-up but nothing else."""
        if self.setup_minutes is None or self.address is None:
            return self.minutes
        return np.asarray(
            self.minutes + self.setup_minutes * (self.address[:, None] != self.address)
        )

    def setups(self, stops: list[int]) -> list[float]:
        """The set-up time at each of a route's stops."""
        if self.setup_minutes is None or self.address is None:
            return [0.0] * len(stops)
        moves = np.diff(self.address[stops], prepend=-1) != 0
        return list((self.setup_minutes[stops] * moves).tolist())

    def windows_of(self, place: int, day: int) -> tuple[Window, ...]:
        if self.windows is not None:
            return self.windows[place][day]
        return ((self.window_start.item(place), self.window_end.item(place)),)

    def together(self, stop: int) -> tuple[int, ...]:
        """The stop alone, or the sender and the receiver of the load that it has a part in."""
        sender = self.senders.get(stop, stop)
        return (sender, self.receivers[sender]) if sender in self.receivers else (stop,)

    def hours(self, vehicle: Vehicle) -> tuple[float, float]:
        """When a vehicle can leave at the earliest, and when its route must have ended."""
        closes = float(self.window_end[vehicle.end]) if vehicle.returns else math.inf
        opens = float(self.window_start[vehicle.depot])
        return max(opens, vehicle.earliest_departure), min(closes, vehicle.latest_return)

    def left_out(self, plan: Iterable[Route]) -> list[int]:
        served = {stop for route in plan for stop in route.stops}
        return [stop for stop in self.stops if stop not in served]

    def spare(self, plan: Iterable[Route]) -> list[float]:
        """How many of each vehicle a plan leaves unused."""
        counts = [vehicle.count for vehicle in self.vehicles]
        for route in plan:
            counts[route.vehicle] -= 1
        return counts

    def with_counts(self, counts: Iterable[float]) -> "Problem":
        vehicles = tuple(
            dataclasses.replace(vehicle, count=float(count))
            for vehicle, count in zip(self.vehicles, counts, strict=True)
        )
        return dataclasses.replace(self, vehicles=vehicles)


@dataclass(frozen=True, eq=False)
class Part:
    """A problem with only some of another's stops, and the way between their numberings."""

    problem: Problem
    places: tuple[int, ...]  # each place's number in the whole

    def inward(self, plan: Iterable[Route]) -> Plan:
        """A plan of the whole, without the stops that are not in the part."""
        number = {place: index for index, place in enumerate(self.places)}
        kept = (
            Route(route.vehicle, tuple(number[stop] for stop in route.stops if stop in number))
            for route in plan
        )
        return tidied(self.problem, kept)

    def outward(self, plan: Iterable[Route]) -> Plan:
        return tuple(
            Route(route.vehicle, tuple(self.places[stop] for stop in route.stops)) for route in plan
        )


def part_of(problem: Problem, stops: Sequence[int]) -> Part:
    """The problem with all depots and vehicles, but only `stops`, which split no pair."""
    places = [*range(problem.depot_count), *stops]
    if places == list(range(len(problem.ids))):
        return Part(problem, tuple(places))
    pairs = np.ix_(places, places)
    number = {place: index for index, place in enumerate(places)} | {-1: -1}
    per_place = {
        name: values[places]
        for name in ("setup_minutes", "address", "max_late_minutes", "late_cost_per_hour")
        if (values := getattr(problem, name)) is not None
    }
    if problem.receiver is not None:
        per_place["receiver"] = np.array([number[r] for r in problem.receiver[places].tolist()])
    smaller = dataclasses.replace(
        problem,
        ids=tuple(problem.ids[place] for place in places),
        latitude=problem.latitude[places],
        longitude=problem.longitude[places],
        distance_km=problem.distance_km[pairs],
        minutes=problem.minutes[pairs],
        delivery=problem.delivery[places],
        pickup=problem.pickup[places],
        window_start=problem.window_start[places],
        window_end=problem.window_end[places],
        service_minutes=problem.service_minutes[places],
        priority=problem.priority[places],
        skip_cost=problem.skip_cost[places],
        allowed=problem.allowed[:, places],
        visit_penalty=None if problem.visit_penalty is None else problem.visit_penalty[:, places],
        windows=problem.windows and tuple(problem.windows[place] for place in places),
        **per_place,
    )
    return Part(smaller, tuple(places))


def tidied(problem: Problem, plan: Iterable[Route]) -> Plan:
    """The plan without empty routes, and without reloads that begin or end an empty trip."""
    routes = []
    for route in plan:
        stops: list[int] = []
        for place in route.stops:
            if place >= problem.depot_count or (stops and stops[-1] >= problem.depot_count):
                stops.append(place)
        vehicle = problem.vehicles[route.vehicle]
        if stops and stops[-1] == vehicle.depot:
            stops.pop()
        if stops:
            routes.append(Route(route.vehicle, tuple(stops)))
    return tuple(routes)
