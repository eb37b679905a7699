"""Route enumeration by a labelling algorithm (Feillet, Dejax, Gendreau and Gueguen, 2004).

It gives the cheapest order of every set of stops that one vehicle can serve. A label is a route
so far, and is dominated by one with the same stops and last stop that is no worse in any
resource. Each of a stop's windows gives a label of its own. Breaks and rush hours are relaxed, and
lateness is that of the earliest departure, so under those rules the costs are lower bounds.
"""

import math
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from lanewise.core.control import Control
from lanewise.methods.routing.evaluation import LOAD_TOLERANCE, TOLERANCE_KM
from lanewise.methods.routing.problem import Floats, Problem, Route
from lanewise.methods.routing.routes import hard_windows
from lanewise.methods.routing.schedule import TOLERANCE_MINUTES

_MOST_LABELS = 3_000_000  # of one length; about 250 MB
_BATCH = 50_000  # labels extended between looks at the clock

# A label's figures, all better when smaller. Its minimum duration is the larger of BUSY and
# FINISH + HURRY, where HURRY is minus the latest departure. UNDER_WAY counts the loads that have
# yet to reach their receiver. Then come, per kind of load, what the current trip has collected and
# its peak load.
_KM, _FINISH, _BUSY, _HURRY, _RELOADS, _LATE_COST, _UNDER_WAY, _LOADS = range(8)
# A visit is a place in one of its windows. It is late after DUE, and impossible after CLOSES.
_OPENS, _DUE, _CLOSES, _PRICE = range(4)
# Its links: the set of stops, its last place, its parent and the depot passed on the way, or -1.
_SET, _LAST, _PARENT, _VIA, _NEXT = range(5)

Wholes = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class AllRoutes:
    """For one vehicle, each set of stops that it can serve, as bits, and its least cost."""

    vehicle: int
    sets: Wholes
    costs: Floats
    labels: Wholes
    trails: list[Wholes]  # by length: each label's last place, parent and depot passed

    def route(self, index: int) -> Route:
        label, stops = int(self.labels[index]), []
        for trail in reversed(self.trails[: int(self.sets[index]).bit_count()]):
            place, label, via = trail[label].tolist()
            stops += [place] if via < 0 else [place, via]
        return Route(self.vehicle, tuple(reversed(stops)))


def all_routes(problem: Problem, index: int, control: Control) -> AllRoutes | None:
    """The routes of one vehicle, or None if they are too many for the memory or the time."""
    vehicle, stops = problem.vehicles[index], len(problem.stops)
    earliest, latest = problem.hours(vehicle)
    # What cannot bind is left at zero, so that it does not keep labels apart.
    binds = problem.delivery.sum(axis=0) + problem.pickup.sum(axis=0) > vehicle.capacity
    places, times = _visits(problem, index)
    timed = vehicle.minds_duration or np.isfinite([latest, *times[:, _DUE]]).any()
    times[:, _OPENS] *= timed
    after, under_way = np.zeros((2, len(problem.ids)), np.int32)
    for sender, receiver in problem.receivers.items():
        after[receiver] = 1 << (sender - problem.depot_count)
        under_way[[sender, receiver]] = 1, -1
    rules = (
        np.ascontiguousarray(problem.distance_km),
        np.ascontiguousarray(problem.least_minutes()) if timed else np.zeros_like(problem.minutes),
        places,
        times,
        problem.service_minutes * timed,
        np.ascontiguousarray(problem.from_depot[:, binds]),
        np.ascontiguousarray((problem.pickup - problem.delivery + problem.from_depot)[:, binds]),
        np.array(vehicle.capacity, float)[binds] * (1 + LOAD_TOLERANCE),
        after,
        under_way,
        np.array([-1, *vehicle.reload_depots], np.int32),
        (problem.depot_count, stops, int(vehicle.reloads), int(vehicle.minds_duration)),
        float(vehicle.longest_minutes + TOLERANCE_MINUTES),
        float(min(vehicle.max_distance_km + TOLERANCE_KM, 1e300)),
    )
    figures = np.zeros((1, _LOADS + 2 * int(binds.sum())))
    figures[0, _FINISH], figures[0, _HURRY] = earliest, -min(vehicle.latest_departure, 1e9)
    links = np.array([[0, vehicle.depot, -1, -1, 0]], np.int32)
    heads = np.zeros(stops << stops, np.int32)
    least, labels = np.full(1 << stops, math.inf), np.zeros(1 << stops, np.int32)
    trails: list[Wholes] = []
    while len(links) and len(trails) < vehicle.max_stops:
        room = min(_MOST_LABELS, 2 + len(links) * len(places) * (1 + len(vehicle.reload_depots)))
        longer, linked = np.empty((room, figures.shape[1])), np.empty((room, 5), np.int32)
        used = 0
        for first in range(0, len(links), _BATCH):
            last = min(first + _BATCH, len(links))
            used = _extend(figures, links, first, last, longer, linked, used, heads, *rules)
            if used < 0 or control.should_stop():
                return None
        alive = linked[:used, _SET] > 0
        figures, links = longer[:used][alive], linked[:used][alive]
        trails.append(links[:, _LAST:_NEXT].copy())
        costs, sets = _closed(problem, index, figures, links[:, _LAST]), links[:, _SET]
        np.minimum.at(least, sets, costs)
        cheapest = np.flatnonzero(costs == least[sets])
        labels[sets[cheapest]] = cheapest
    served = np.flatnonzero(np.isfinite(least)).astype(np.int32)
    return AllRoutes(index, served, least[served], labels[served], trails)


def _visits(problem: Problem, index: int) -> tuple[Wholes, Floats]:
    """The place and the times of each visit that a vehicle may make, the depots first."""
    vehicle, prices = problem.vehicles[index], problem.late_cost_per_hour
    latest, places, times = problem.hours(vehicle)[1], [], []
    for place in range(len(problem.ids)):
        if place < problem.depot_count or problem.may_serve[index, place]:
            price = 0 if prices is None else prices[place] / 60
            stated = problem.windows_of(place, vehicle.day)
            hard = hard_windows(problem, place, vehicle.day)
            for (opens, due), (_, closes) in zip(stated, hard, strict=True):
                places.append(place)
                times.append((opens, due, min(closes, latest) + TOLERANCE_MINUTES, price))
    return np.array(places, np.int32), np.array(times, float)


def _closed(problem: Problem, index: int, figures: Floats, last: Wholes) -> Floats:
    """What each label costs as a whole route; infinite if it cannot end in time."""
    vehicle = problem.vehicles[index]
    back_km = problem.distance_km[last, vehicle.end] if vehicle.returns else np.zeros(len(last))
    possible = np.isfinite(back_km) & (figures[:, _UNDER_WAY] == 0)
    possible &= figures[:, _KM] + back_km <= vehicle.max_distance_km + TOLERANCE_KM
    back = np.where(possible & vehicle.returns, problem.minutes[last, vehicle.end], 0)
    end = figures[:, _FINISH] + back
    possible &= end <= problem.hours(vehicle)[1] + TOLERANCE_MINUTES
    costs = vehicle.fixed_cost + vehicle.cost_per_km * np.where(
        possible, figures[:, _KM] + back_km, 0
    )
    if vehicle.minds_duration:
        minutes = np.maximum(figures[:, _BUSY] + back, end + figures[:, _HURRY])
        possible &= minutes <= vehicle.longest_minutes + TOLERANCE_MINUTES
        overtime = np.maximum(0, minutes - vehicle.shift_minutes)
        costs += (vehicle.cost_per_hour * minutes + vehicle.overtime_cost_per_hour * overtime) / 60
    return np.where(possible, costs + figures[:, _LATE_COST], math.inf)


def _extend_plain(
    figures: Any, links: Any, first: int, last: int, longer: Any, linked: Any, used: int,
    heads: Any, km: Any, minutes: Any, places: Any, times: Any, service: Any, delivery: Any,
    pickup: Any, capacity: Any, after: Any, under_way: Any, vias: Any, sizes: Any, longest: float,
    farthest: float,
) -> int:  # fmt: skip
    """Add each possible next stop to some labels. Returns how many are stored; -1 if full."""
    depots, stops, most_reloads, minds_duration = sizes
    label = np.empty(figures.shape[1])
    for parent in range(first, last):
        for chosen in range(depots, len(places)):
            stop = places[chosen] - depots
            if links[parent, _SET] >> stop & 1 or after[stop + depots] & ~links[parent, _SET]:
                continue
            for via in vias:
                for figure in range(len(label)):
                    label[figure] = figures[parent, figure]
                here, fits = links[parent, _LAST], via < 0 or label[_UNDER_WAY] == 0
                for visit in (np.int64(via), np.int64(chosen)):
                    if visit < 0:
                        continue
                    place, closes = places[visit], times[visit, _CLOSES]
                    start = max(label[_FINISH] + minutes[here, place], times[visit, _OPENS])
                    label[_KM] += km[here, place]
                    label[_FINISH] = start + service[place]
                    label[_LATE_COST] += times[visit, _PRICE] * max(0, start - times[visit, _DUE])
                    label[_UNDER_WAY] += under_way[place]
                    fits &= start <= closes and label[_KM] <= farthest
                    if minds_duration:
                        label[_BUSY] += minutes[here, place]
                        label[_HURRY] = max(label[_HURRY], label[_BUSY] - closes)
                        label[_BUSY] += service[place]
                        fits &= max(label[_BUSY], label[_FINISH] + label[_HURRY]) <= longest
                    if place < depots:
                        label[_RELOADS] += 1
                        label[_LOADS:] = 0
                    for kind in range(len(capacity)):
                        at = _LOADS + 2 * kind
                        label[at] += pickup[place, kind]
                        label[at + 1] = max(label[at], label[at + 1] + delivery[place, kind])
                        fits &= label[at + 1] <= capacity[kind]
                    here = place
                if fits and label[_RELOADS] <= most_reloads and (via < 0 or links[parent, _SET]):
                    visited = links[parent, _SET] | 1 << stop
                    slot = _slot(label, longer, linked, used, heads, visited * stops + stop)
                    if slot == len(longer) - 1:
                        return -1
                    if slot >= 0:
                        linked[slot, _SET], linked[slot, _LAST] = visited, here
                        linked[slot, _PARENT], linked[slot, _VIA] = parent, via
                        used = max(used, slot + 1)
    return used


def _slot_plain(label: Any, longer: Any, linked: Any, used: int, heads: Any, state: int) -> int:
    """Store a label among those of its state and return where; -1 if one there is no worse."""
    slot, other = used, heads[state] - 1
    while other >= 0:
        if linked[other, _SET]:
            no_better, no_worse = True, True
            for figure in range(len(label)):
                no_better &= label[figure] >= longer[other, figure] - 1e-11
                no_worse &= label[figure] <= longer[other, figure] + 1e-11
            if no_better:
                return -1
            if no_worse:
                linked[other, _SET] = 0
        if not linked[other, _SET]:
            slot = other
        other = linked[other, _NEXT]
    if slot == used:
        linked[slot, _NEXT] = heads[state] - 1
        heads[state] = slot + 1
    for figure in range(len(label)):
        longer[slot, figure] = label[figure]
    return slot


_slot = numba.njit(cache=True, inline="always")(_slot_plain)
_extend = numba.njit(cache=True)(_extend_plain)
