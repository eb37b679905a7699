"""A scored plan as result tables, from which figures and files are drawn, and the way back.

- `itinerary`: a row for each departure, stop, reload and end, told apart by `kind`.
- `visits`: its rows that are stops. `routes`: a row per route.
- `places`: every depot and stop with its position; `flat` says that these are x and y.
- `driving_breaks`: when each begins and how long it lasts, where any is due.
- `shapes`: each route's line along the roads, where distances were measured on them.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lanewise.core.result import Result
from lanewise.methods.routing.evaluation import RouteScore, Score
from lanewise.methods.routing.problem import Plan, Problem, Route, Window

_ITINERARY = (
    "route", "kind", "position", "place", "arrival", "start", "end", "late_minutes",
    "distance_km", "delivery", "pickup", "load_after", "to_deliver", "setup_minutes",
    "window_start", "window_end",
)  # fmt: skip
_ROUTES = (
    "route", "vehicle", "depot", "stops", "trips", "departure", "end", "break_start",
    "break_minutes", "distance_km", "duration_minutes", "waiting_minutes", "overtime_minutes",
    "late_minutes", "delivery", "pickup", "peak_load", "capacity", "utilisation", "cost", "co2_kg",
)  # fmt: skip


def plan_tables(
    problem: Problem,
    score: Score,
    places: pd.DataFrame,
    names: Sequence[str] | None = None,
    details: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """`visits`, `routes`, `itinerary` and `places`. Routes are numbered from 1 unless named.

    Args:
        details: further columns for the visits, with a row per place.
    """
    named = list(zip(names or map(str, range(1, len(score.routes) + 1)), score.routes, strict=True))
    known = pd.DataFrame(
        {
            "stop": problem.ids,
            "name": places["name"].to_numpy(),
            "address": places["address"].to_numpy(),
            "latitude": problem.latitude,
            "longitude": problem.longitude,
        }
    )
    rows = [row for name, scored in named for row in _itinerary(problem, name, scored)]
    itinerary = pd.DataFrame(rows, columns=_ITINERARY).join(known, on="place")
    visits = itinerary[itinerary["kind"] == "stop"].drop(columns=["kind", "to_deliver"])
    first = ["route", "position", "stop", "start", "load_after"]
    tables = {
        "visits": visits[[*first, *visits.columns.drop(first)]],
        "routes": pd.DataFrame([_summary(problem, *pair) for pair in named], columns=_ROUTES),
        "itinerary": itinerary,
        "places": known[["stop", "name", "latitude", "longitude"]].assign(
            is_depot=np.arange(len(known)) < problem.depot_count, flat=problem.flat
        ),
    }
    rests = [(name, start) for name, scored in named for start in scored.schedule.driving_breaks]
    if rests and problem.driving_break is not None:
        breaks = pd.DataFrame(rests, columns=["route", "start"])
        tables["driving_breaks"] = breaks.assign(minutes=problem.driving_break.minutes)
    for name in ("visits", "itinerary"):
        own = tables[name] if details is None else tables[name].join(details, on="place")
        tables[name] = own.drop(columns="place")
    return tables


def _itinerary(problem: Problem, name: str, scored: RouteScore) -> Iterator[tuple[Any, ...]]:
    vehicle, times = problem.vehicles[scored.route.vehicle], scored.schedule
    loads, leaves = scored.loads[:, 0].tolist(), times.departure
    to_deliver, position = loads[0], 0
    setups = problem.setups(list(scored.route.stops))
    yield (
        name, "start", 0, vehicle.depot, leaves, leaves, leaves, 0, 0, 0, 0, loads[0], loads[0], 0,
        *_shown(problem.windows_of(vehicle.depot, vehicle.day)[0]),
    )  # fmt: skip
    for leg, place in enumerate(scored.route.stops):
        is_stop = place >= problem.depot_count
        delivery, pickup = problem.delivery[place, 0], problem.pickup[place, 0]
        position += is_stop
        to_deliver += pickup if place in problem.receivers else 0
        to_deliver = max(0.0, to_deliver - delivery) if is_stop else loads[leg + 1]
        yield (
            name, "stop" if is_stop else "reload", position, place, times.arrivals[leg],
            times.starts[leg], times.starts[leg] + problem.service_minutes[place],
            times.late_minutes[leg], scored.leg_km[leg], delivery, pickup, loads[leg + 1],
            to_deliver, setups[leg], *_shown(times.windows[leg]),
        )  # fmt: skip
    if vehicle.returns:
        yield (
            name, "end", position, vehicle.end, times.arrivals[-1], times.end, times.end,
            times.late_minutes[-1], scored.leg_km[-1], 0, 0, 0, 0, 0,
            *_shown(problem.windows_of(vehicle.end, vehicle.day)[0]),
        )  # fmt: skip


def _shown(window: Window) -> Window:
    opens, closes = window
    return opens if opens > 0 else math.nan, closes if math.isfinite(closes) else math.nan


def _summary(problem: Problem, name: str, scored: RouteScore) -> tuple[Any, ...]:
    vehicle, times = problem.vehicles[scored.route.vehicle], scored.schedule
    stops = [stop for stop in scored.route.stops if stop >= problem.depot_count]
    peak, capacity = scored.loads.max(axis=0), np.array(vehicle.capacity)
    limited = np.isfinite(capacity) & (capacity > 0)
    rest = problem.driver_break if times.break_leg is not None else None
    return (
        name, vehicle.id, problem.ids[vehicle.depot], len(stops),
        len(scored.route.stops) - len(stops) + 1, times.departure, times.end, times.break_start,
        rest.minutes if rest else 0.0, scored.distance_km, times.duration_minutes,
        times.waiting_minutes, scored.overtime_minutes if vehicle.overtime_minutes else math.nan,
        scored.late_minutes, problem.delivery[stops, 0].sum(), problem.pickup[stops, 0].sum(),
        peak[0], capacity[0] if limited[0] else math.nan,
        (peak[limited] / capacity[limited]).max() if limited.any() else math.nan,
        scored.cost, scored.co2_kg,
    )  # fmt: skip


def lines_of(result: Result) -> dict[str, pd.DataFrame]:
    """Each route's `latitude` and `longitude`: along the roads if known, else stop to stop."""
    lines: dict[str, pd.DataFrame] = {}
    for name in ("itinerary", "shapes"):
        if name in result.tables:
            located = result.tables[name].dropna(subset=["latitude", "longitude"])
            lines |= dict(list(located.groupby("route", sort=False)))
    return lines


def earlier_plan(problem: Problem, result: Result | None) -> Plan:
    """An earlier result's routes, as far as their stops exist. It may break today's rules."""
    if result is None or not {"itinerary", "routes"} <= set(result.tables):
        return ()
    depots = {name: place for place, name in enumerate(problem.ids[: problem.depot_count])}
    stops: dict[str, list[int]] = {}  # the parts of an order share its id
    for place in problem.stops:
        stops.setdefault(problem.ids[place], []).append(place)
    driven: dict[str, list[int]] = {}
    for route, kind, name in result.tables["itinerary"][["route", "kind", "stop"]].to_numpy():
        if kind == "stop" and stops.get(name):
            driven.setdefault(route, []).append(stops[name].pop(0))
        elif kind == "reload" and name in depots:
            driven.setdefault(route, []).append(depots[name])
    plan = []
    routes = result.tables["routes"].reindex(columns=["route", "day", "vehicle", "depot"])
    for route, day, name, depot in routes.to_numpy():
        likeness = [
            (v.day + 1 == day, v.id == name, problem.ids[v.depot] == depot)
            for v in problem.vehicles
        ]
        plan.append(Route(likeness.index(max(likeness)), tuple(driven.get(route, ()))))
    return tuple(plan)
