"""Price and check any plan on the unrounded input. It shares nothing with the search.

A plan that breaks a rule is still priced, and its faults are measured.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lanewise.methods.routing.problem import Floats, Plan, Problem, Route
from lanewise.methods.routing.schedule import TOLERANCE_MINUTES, Schedule, schedule

LOAD_TOLERANCE = 1e-8  # as a share of capacity, so that 0.1 + 0.2 fits into 0.3
TOLERANCE_KM = 1e-6


@dataclass(frozen=True, eq=False)
class RouteScore:
    """One route's figures.

    Attributes:
        leg_km: to each stop, and then to the route's end.
        loads: on each of those legs, with a column per kind of load.
        overload: by kind of load, the most that any leg is above capacity.
        excess_minutes: beyond shift and overtime.
        barred: stops and reloads that this vehicle may not make.
        late_cost: the price of the lateness that is allowed. It is not part of `cost`.
        stranded: the stops whose sender or receiver is not in the same trip, in that order.
    """

    route: Route
    schedule: Schedule
    leg_km: Floats
    loads: Floats
    distance_km: float
    overtime_minutes: float
    cost: float
    co2_kg: float
    overload: Floats
    excess_minutes: float
    barred: int
    late_cost: float
    excess_km: float
    excess_stops: int
    stranded: tuple[int, ...]

    @property
    def objective(self) -> float:
        return self.cost + self.late_cost

    @property
    def late_minutes(self) -> float:
        return sum(self.schedule.late_minutes)

    @property
    def violation(self) -> float:
        """Zero if the route can be driven. Otherwise a mixed sum, to tell the worse of two."""
        if not math.isfinite(self.distance_km):
            return math.inf
        counted = self.barred + self.excess_stops + len(self.stranded)
        measured = self.excess_minutes + self.schedule.overdue_minutes + self.excess_km
        return 100 * counted + measured + float(self.overload.sum())

    @property
    def feasible(self) -> bool:
        return self.violation == 0


@dataclass(frozen=True, eq=False)
class Score:
    """A plan's figures.

    Attributes:
        missed_priority: the priorities of the stops that are left out and not optional.
        skip_cost: of the optional stops that are left out. It is not part of `cost`.
        repeated: visits beyond a stop's first.
        extra_vehicles: routes beyond the fleet.
    """

    routes: tuple[RouteScore, ...]
    left_out: tuple[int, ...]
    missed_priority: float
    skip_cost: float
    repeated: int
    extra_vehicles: int

    @property
    def plan(self) -> Plan:
        return tuple(scored.route for scored in self.routes)

    @property
    def distance_km(self) -> float:
        return math.fsum(scored.distance_km for scored in self.routes)

    @property
    def cost(self) -> float:
        return math.fsum(scored.cost for scored in self.routes)

    @property
    def late_cost(self) -> float:
        return math.fsum(scored.late_cost for scored in self.routes)

    @property
    def objective(self) -> float:
        """What a search minimises: the cost, with the prices of lateness and of skipping."""
        return self.cost + self.late_cost + self.skip_cost

    @property
    def co2_kg(self) -> float:
        return math.fsum(scored.co2_kg for scored in self.routes)

    @property
    def feasible(self) -> bool:
        """Whether it can be driven. It may still leave stops out."""
        routes_hold = all(scored.feasible for scored in self.routes)
        return routes_hold and not self.repeated and not self.extra_vehicles

    @property
    def rank(self) -> tuple[bool, float, float, float]:
        """Lower is better: drivable first, then serving more, then cheaper, then shorter."""
        return not self.feasible, self.missed_priority, round(self.objective, 9), self.distance_km


def evaluate(problem: Problem, plan: Iterable[Route]) -> Score:
    return score_of(problem, [evaluate_route(problem, route) for route in plan if route.stops])


def score_of(problem: Problem, scored: Sequence[RouteScore]) -> Score:
    """The plan of routes that are already evaluated."""
    routes = [one.route for one in scored]
    visits = Counter(stop for route in routes for stop in route.stops)
    left_out = problem.left_out(routes)
    skip_costs = problem.skip_cost[left_out]
    optional = np.isfinite(skip_costs)
    return Score(
        routes=tuple(scored),
        left_out=tuple(left_out),
        missed_priority=float(problem.priority[left_out][~optional].sum()),
        skip_cost=float(skip_costs[optional].sum()),
        repeated=sum(times - 1 for stop, times in visits.items() if stop >= problem.depot_count),
        extra_vehicles=int(sum(-spare for spare in problem.spare(routes) if spare < 0)),
    )


def evaluate_route(problem: Problem, route: Route) -> RouteScore:
    vehicle, stops = problem.vehicles[route.vehicle], list(route.stops)
    leg_km = problem.distance_km[[vehicle.depot, *stops], [*stops, vehicle.end]]
    if not vehicle.returns:
        leg_km[-1] = 0
    distance_km = float(leg_km.sum())
    times, loads = schedule(problem, route), _loads(problem, stops)
    minutes = float(times.duration_minutes)
    overtime = max(0.0, minutes - float(vehicle.shift_minutes))
    excess = overtime - float(vehicle.overtime_minutes)
    capacity, peak = np.array(vehicle.capacity), loads.max(axis=0)
    reloads = [stop for stop in stops if stop < problem.depot_count]
    cost = np.inf  # of a route over a leg without a road
    if np.isfinite(distance_km + minutes):
        hourly = vehicle.cost_per_hour * minutes + vehicle.overtime_cost_per_hour * overtime
        cost = vehicle.fixed_cost + vehicle.cost_per_km * distance_km + hourly / 60
    if problem.visit_penalty is not None:
        cost += float(problem.visit_penalty[route.vehicle, stops].sum())
    late_cost, beyond_km = 0.0, distance_km - vehicle.max_distance_km
    if problem.late_cost_per_hour is not None and math.isfinite(minutes):
        late_cost = float(problem.late_cost_per_hour[stops] @ times.late_minutes[:-1]) / 60
    return RouteScore(
        route=route,
        schedule=times,
        leg_km=leg_km,
        loads=loads,
        distance_km=distance_km,
        overtime_minutes=overtime,
        cost=cost if math.isfinite(distance_km) else math.inf,
        co2_kg=vehicle.co2_kg_per_km * distance_km,
        overload=np.where(peak > capacity * (1 + LOAD_TOLERANCE), peak - capacity, 0.0),
        excess_minutes=excess if excess > TOLERANCE_MINUTES else 0.0,
        barred=int((~problem.may_serve[route.vehicle, stops]).sum())
        + sum(depot not in vehicle.reload_depots for depot in reloads)
        + max(0, len(reloads) - vehicle.reloads),
        late_cost=late_cost,
        excess_km=beyond_km if beyond_km > TOLERANCE_KM else 0.0,
        excess_stops=int(max(0, len(stops) - len(reloads) - vehicle.max_stops)),
        stranded=_stranded(problem, stops) if problem.receivers else (),
    )


def _loads(problem: Problem, stops: list[int]) -> Floats:
    """Each trip leaves with all its deliveries, and brings back all its pick-ups, pairs apart."""
    reloads = [index for index, stop in enumerate(stops) if stop < problem.depot_count]
    loads = np.zeros((len(stops) + 1, problem.delivery.shape[1]))
    for before, after in itertools.pairwise([-1, *reloads, len(stops)]):
        trip = stops[before + 1 : after]
        loads[before + 1 : after] += problem.from_depot[trip][::-1].cumsum(axis=0)[::-1]
        taken_on = problem.pickup[trip]
        if problem.receivers:
            taken_on = taken_on - (problem.delivery[trip] - problem.from_depot[trip])
        loads[before + 2 : after + 1] += taken_on.cumsum(axis=0)
    return np.maximum(loads, 0)


def _stranded(problem: Problem, stops: list[int]) -> tuple[int, ...]:
    aboard, stranded = set[int](), list[int]()
    for stop in stops:
        if stop < problem.depot_count:
            stranded += sorted(aboard)
            aboard.clear()
        elif stop in problem.receivers:
            aboard.add(stop)
        elif problem.senders.get(stop) in aboard:
            aboard.remove(problem.senders[stop])
        elif stop in problem.senders:
            stranded.append(stop)
    return (*stranded, *sorted(aboard))
