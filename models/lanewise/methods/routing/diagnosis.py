"""Why a stop is left out, proven where that is possible, and what would help."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from lanewise.core.result import Result
from lanewise.core.wording import Units, clock, exact, listing, mid_sentence, number
from lanewise.methods.routing.evaluation import LOAD_TOLERANCE, TOLERANCE_KM, evaluate_route
from lanewise.methods.routing.faults import distance_up
from lanewise.methods.routing.problem import Floats, Problem, Route, Vehicle
from lanewise.methods.routing.routes import hard_windows
from lanewise.methods.routing.schedule import TOLERANCE_MINUTES


@dataclass(frozen=True)
class Reason:
    reason: str
    remedy: str
    proven: bool = True


def impossible_stops(problem: Problem, units: Units, *, splitting: str = "") -> dict[int, Reason]:
    """The stops that no plan can serve, whatever else is left out.

    Args:
        splitting: the setting that splits large orders, if the analysis has one.
    """
    fleet = [index for index, vehicle in enumerate(problem.vehicles) if vehicle.count >= 1]
    ways, reasons = _Ways(problem), dict[int, Reason]()
    for job in (problem.together(stop) for stop in problem.stops if stop not in problem.senders):
        able = [index for index in fleet if problem.may_serve[index, job].all()]
        if any(evaluate_route(problem, Route(index, job)).feasible for index in able):
            continue
        if not able:
            reasons |= dict.fromkeys(job, _no_vehicle(problem, job, fleet))
            continue
        found = [
            [
                (obstacle, stop)
                for stop in job
                for obstacle in _obstacles(ways, problem.vehicles[index], stop, units, splitting)
            ]
            for index in able
        ]
        if all(found):
            # The vehicle that comes closest says best what would help.
            closest = min(found, key=lambda own: (len(own), own[0][0][:2]))
            reasons |= {stop: _told(problem, stop, closest) for stop in job}
    return dict(sorted(reasons.items()))


def _no_vehicle(problem: Problem, job: tuple[int, ...], fleet: list[int]) -> Reason:
    days = [d for d in range(problem.day_count) if all(problem.windows_of(s, d) for s in job)]
    if not days and len(job) > 1:
        sender, receiver = (problem.ids[stop] for stop in job)
        reason = f"{sender} and {receiver} share no day, and a load does not stay on overnight."
        return Reason(reason, "Give both the same day.")
    if not days:
        return Reason("Its date is on none of its allowed days.", "Change either of them.")
    if problem.allowed[np.ix_(fleet, job)].all(axis=1).any():
        named = listing((day + 1 for day in days), joiner="or")
        reason = f"No vehicle that may serve it works on day {named}."
        return Reason(reason, f"Add one on day {days[0] + 1}, or allow the stop another day.")
    return Reason(
        "No vehicle that may serve it is available.",
        "Add such a vehicle, or clear what the stop needs.",
    )


def _told(problem: Problem, stop: int, obstacles: list[tuple["_Obstacle", int]]) -> Reason:
    """The gravest obstacle as the reason, and the remedies of all."""
    own = [obstacle.why for obstacle, at in obstacles if at == stop]
    if not own:
        (obstacle, other), *_ = obstacles
        way = "goes to" if stop in problem.receivers else "comes from"
        reason = f"Its load {way} {problem.ids[other]}, which cannot be served."
        return Reason(reason, f"For {problem.ids[other]}: {mid_sentence(obstacle.why.remedy)}")
    others = (f"Also {mid_sentence(why.remedy)}" for why in own[1:])
    return Reason(own[0].reason, " ".join([own[0].remedy, *others]))


class _Obstacle(NamedTuple):
    gravity: int
    excess: float
    why: Reason


class _Ways:
    """The least minutes and km between the depots and each place, worked out when needed."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._known: dict[tuple[int, bool, bool], Floats] = {}

    def least(self, vehicle: Vehicle, stop: int, *, in_km: bool) -> tuple[float, float]:
        """To the stop, and from there to the route's end."""
        there = self._from(vehicle.depot, in_km, backwards=False)[stop]
        return there, self._from(vehicle.end, in_km, backwards=True)[stop] if vehicle.returns else 0

    def _from(self, depot: int, in_km: bool, *, backwards: bool) -> Floats:
        if (key := (depot, in_km, backwards)) not in self._known:
            legs = self.problem.distance_km if in_km else self.problem.least_minutes()
            service = self.problem.service_minutes * (not in_km)
            self._known[key] = quickest_minutes(legs.T if backwards else legs, service, depot)
        return self._known[key]


def quickest_minutes(minutes: Floats, service: Floats, depot: int) -> Floats:
    """Dijkstra's least times from a depot, since in a matrix a detour may be the quicker way."""
    times, pending = minutes[depot].copy(), np.ones(len(minutes), bool)
    while math.isfinite((waiting := np.where(pending, times, math.inf)).min()):
        place = int(waiting.argmin())
        pending[place] = False
        np.minimum(times, times[place] + service[place] + minutes[place], out=times)
    return np.asarray(times)


def _obstacles(
    ways: _Ways, vehicle: Vehicle, stop: int, units: Units, splitting: str
) -> Iterator[_Obstacle]:
    """What keeps this vehicle from the stop, the gravest first."""
    problem, (there, back) = ways.problem, ways.least(vehicle, stop, in_km=False)
    if math.isinf(there + back):
        remedy = "Check its position, or add legs to and from it."
        yield _Obstacle(5, 0, Reason("No road leads there from the depot and back.", remedy))
        return
    loads = np.maximum(problem.delivery[stop], problem.pickup[stop])
    kinds = (units.quantity_unit, *problem.further_loads)
    for kind, (load, room, unit) in enumerate(zip(loads, vehicle.capacity, kinds, strict=False)):
        if load > room * (1 + LOAD_TOLERANCE):
            word = "bulky" if kind else "heavy"
            reason = f"Too {word}: {exact(load)} {unit}, and a vehicle holds {exact(room)}."
            reason += " It could be split." if splitting else ""
            split = f"Set {splitting}" if splitting else "Split the order"
            remedy = f"{split}, or use a vehicle with a capacity of {exact(load)} {unit}."
            yield _Obstacle(4, load - room, Reason(reason, remedy))
    if math.isfinite(vehicle.max_distance_km):
        trip_km = sum(ways.least(vehicle, stop, in_km=True))
        if trip_km > vehicle.max_distance_km + TOLERANCE_KM:
            needed, most = distance_up(trip_km, units), units.distance(vehicle.max_distance_km)
            reason = (
                f"Out of range: this stop alone takes {needed}, and a vehicle may drive {most}."
            )
            excess = trip_km - vehicle.max_distance_km
            yield _Obstacle(3, excess, Reason(reason, f"Allow a route of {needed}."))
    if len(problem.together(stop)) > vehicle.max_stops:
        reason = "A load from one stop to another takes two stops, and a route may have one."
        yield _Obstacle(3, 0, Reason(reason, "Allow 2 stops on a route."))
    yield from _time_obstacles(problem, vehicle, stop, there, back)


def _time_obstacles(
    problem: Problem, vehicle: Vehicle, stop: int, there: float, back: float
) -> Iterator[_Obstacle]:
    earliest, latest = problem.hours(vehicle)
    windows, ready = hard_windows(problem, stop, vehicle.day), earliest + there
    opens, closes = next((w for w in windows if ready <= w[1] + TOLERANCE_MINUTES), windows[-1])
    start = max(ready, opens)
    if start > closes + TOLERANCE_MINUTES:
        reached, due = clock(math.ceil(start)), problem.windows_of(stop, vehicle.day)[-1][1]
        reason = f"Window out of reach: it closes at {clock(due)}, and no vehicle is there "
        remedy = f"Keep the window open until {reached}, or leave the depot earlier."
        yield _Obstacle(2, start - closes, Reason(f"{reason}before {reached}.", remedy))
    end = start + problem.service_minutes[stop] + back
    if end > latest + TOLERANCE_MINUTES:
        ended = clock(math.ceil(end))
        reason = f"Window out of reach: a route there ends at {ended} at the earliest, and the "
        remedy = f"Let routes end at {ended}, or open the stop's window earlier."
        yield _Obstacle(1, end - latest, Reason(f"{reason}day ends at {clock(latest)}.", remedy))
    trip = there + problem.service_minutes[stop] + back
    if trip > vehicle.longest_minutes + TOLERANCE_MINUTES:
        needed, allowed = number(math.ceil(trip), 0), exact(vehicle.longest_minutes)
        reason = f"Too far: this stop alone takes {needed} minutes, and a shift allows {allowed}."
        yield _Obstacle(0, trip, Reason(reason, f"Allow a shift of {needed} minutes."))


def unserved_table(
    problem: Problem,
    left_out: tuple[int, ...],
    impossible: dict[int, Reason],
    places: pd.DataFrame,
    units: Units,
) -> pd.DataFrame:
    """A row per stop that is left out: `stop`, `name`, `reason`, `proven` and `remedy`."""
    no_room, names = _no_room(problem, impossible, units), places["name"].tolist()
    rows = []
    for stop in left_out:
        why = impossible.get(stop, no_room)
        if stop not in impossible and math.isfinite(problem.skip_cost[stop]):
            why = Reason(
                "Optional, and no way was found to serve it for less than its skip cost of "
                f"{units.money(problem.skip_cost[stop])}.",
                "Clear its skip cost to have it served.",
                proven=False,
            )
        rows.append((problem.ids[stop], names[stop], why.reason, why.proven, why.remedy))
    return pd.DataFrame(rows, columns=["stop", "name", "reason", "proven", "remedy"])


def nothing_served(unserved: pd.DataFrame, warnings: Sequence[str], *, proven: bool) -> Result:
    """The result without any route, told through the first stop."""
    first = unserved.iloc[0]
    return Result(
        "infeasible" if proven else "no_plan",
        f"{'No stop can be served' if proven else 'No route was found'}. Stop {first.stop}: "
        f"{mid_sentence(first.reason)} {first.remedy}",
        tables={"unserved": unserved},
        warnings=tuple(warnings),
    )


def _no_room(problem: Problem, impossible: dict[int, Reason], units: Units) -> Reason:
    """Even where the fleet is provably short, it is not proven that this stop must give way."""
    fleet = [vehicle for vehicle in problem.vehicles if vehicle.count >= 1]
    needed = np.isinf(problem.skip_cost)
    needed[list(impossible)] = False
    load = max(problem.from_depot[needed, 0].sum(), problem.to_depot[needed, 0].sum())
    room = sum(v.count * v.capacity[0] * (1 + v.reloads) for v in fleet if v.capacity[0])
    if load > room * (1 + LOAD_TOLERANCE):
        return Reason(
            f"The fleet is too small: it carries {units.quantity(room)}, and the stops need "
            f"{units.quantity(load)}.",
            f"Add capacity for at least {units.quantity(load - room)}, allow reloading, or raise "
            "this stop's priority.",
            proven=False,
        )
    return Reason(
        "No route was found with room and time for it.",
        "Add a vehicle, widen its window, lengthen the shifts, raise its priority or allow a "
        "longer time limit.",
        proven=False,
    )
