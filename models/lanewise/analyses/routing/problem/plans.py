"""Routes that the planner gives: today's, in the stops' columns, and the table `own_plan`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lanewise.analyses.routing.problem.days import Calendar
from lanewise.analyses.routing.settings import RoutingSettings
from lanewise.core.findings import Finding, InvalidInput, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import listing
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.methods.routing.commitments import NamedRoute
from lanewise.methods.routing.evaluation import LOAD_TOLERANCE, evaluate_route
from lanewise.methods.routing.problem import Problem, Route, tidied

_OF_STOPS = ("current_route", "current_vehicle", "driven", "locked")
_COLUMNS = ["place", "route", "position", "vehicle", "depot", "day", "departure"]


@dataclass(frozen=True)
class Listed:
    """A route as it is given. `kinds` are the vehicles that it may mean."""

    name: str
    stops: tuple[int, ...]
    kinds: tuple[int, ...]
    departure: float
    is_locked: bool
    states_reloads: bool


@dataclass(frozen=True)
class Plans:
    """The given routes, and what to do with them.

    Attributes:
        own: those of the table `own_plan`; None without it.
        cancelled: the stops of that table that are no longer among the orders, with their route.
        replans: new orders are to be fitted in. Otherwise `own` is priced as it is.
    """

    today: list[Listed]
    own: list[Listed] | None
    cancelled: list[tuple[str, str]]
    replans: bool
    warnings: list[str]

    @property
    def kept(self) -> list[Listed]:
        return self.today if self.own is None else self.own


def plans_of(inputs: Inputs[RoutingSettings], visits: pd.DataFrame, calendar: Calendar) -> Plans:
    settings, warnings = inputs.settings, list[str]()
    is_asked = settings.replan or settings.locked_routes or settings.replan_from is not None
    columns = any(inputs.given("stops", name) for name in _OF_STOPS)
    if not (is_asked or columns or inputs.given("own_plan") or settings.replan_day > 1):
        return Plans([], None, [], False, warnings)
    stops = visits[~visits["is_depot"]]
    rows = pd.DataFrame(
        {
            "place": stops.index,
            "route": stops["current_route"].fillna(stops["current_vehicle"]),
            "position": stops["current_position"],
            "vehicle": stops["current_vehicle"],
        }
    ).reindex(columns=_COLUMNS)
    today = _listed(inputs, rows.dropna(subset="route"), visits, calendar, warnings, is_own=False)
    own, cancelled = None, list[tuple[str, str]]()
    if inputs.given("own_plan"):
        rows, cancelled = _rows_of_plan(inputs, visits, calendar)
        own = _listed(inputs, rows, visits, calendar, warnings, is_own=True)
    is_fixed = stops["driven"].fillna(False).astype(bool) | stops["locked"].fillna(False)
    binds = is_fixed.any() or bool(is_asked) or settings.replan_day > 1
    plans = Plans(today, own, cancelled, settings.replan or (binds and own is None), warnings)
    if findings := _findings(inputs, plans, stops[is_fixed], calendar):
        raise InvalidInput(*findings[:20])
    return plans


def _findings(
    inputs: Inputs[RoutingSettings], plans: Plans, fixed: pd.DataFrame, calendar: Calendar
) -> list[Finding]:
    settings, findings = inputs.settings, []
    routed = {stop for listed in plans.kept for stop in listed.stops}
    for stop in fixed.drop(index=list(routed), errors="ignore").itertuples():
        flag = "driven" if pd.notna(stop.driven) and stop.driven else "locked"
        problem = f"The stop is {flag}, but is on no route."
        remedy = "Enter its current route, or list it in the table own_plan."
        findings.append(inputs.finding("stops", getattr(stop, SOURCE_ROW), flag, problem, remedy))
    if plans.replans and plans.own is None and not plans.today and not findings:
        remedy = "Give the stops' current route or the table own_plan, or switch re-planning off."
        findings.append(setting_finding("replan", "There are no routes to keep.", remedy))
    names = [listed.name for listed in plans.kept]
    known = match_identifiers(settings.locked_routes, [*names, *(n.split("/")[0] for n in names)])
    if names and (unknown := [name for name in settings.locked_routes if name not in known]):
        problem, remedy = f'No route is called "{unknown[0]}".', f"Choose among {listing(names)}."
        findings.append(setting_finding("locked_routes", problem, remedy))
    if settings.replan_day > calendar.count:
        problem, remedy = "The plan ends before that day.", f"Enter at most {calendar.count}."
        findings.append(setting_finding("replan_day", problem, remedy))
    if settings.balance != "none" and (plans.replans or plans.own is not None):
        problem = "Balancing moves stops freely, and so cannot keep the routes that are given."
        remedy = (
            "Set balance to none, or plan afresh without the table own_plan, locks and re-planning."
        )
        findings.append(setting_finding("balance", problem, remedy))
    return list(dict.fromkeys(findings))


def _rows_of_plan(
    inputs: Inputs[RoutingSettings], visits: pd.DataFrame, calendar: Calendar
) -> tuple[pd.DataFrame, list[tuple[str, str]]]:
    """The table with a `place` for each row. A route on a day that is not planned is dropped."""
    plan, findings = inputs.tables["own_plan"], []
    waiting: dict[str, dict[int, int]] = {}  # by id, the place of each part
    for stop in visits[~visits["is_depot"]].itertuples():
        waiting.setdefault(stop.id, {})[stop.part] = stop.Index
    depots = {name: place for place, name in visits["id"][visits["is_depot"]].items()}
    known = match_identifiers(plan["stop"].unique().tolist(), [*waiting, *depots])
    places, cancelled = [], []
    for row in plan.itertuples():
        name = known.get(row.stop, "")
        parts = waiting.get(name, {})
        place = parts.pop(row.part if pd.notna(row.part) else min(parts, default=0), None)
        place = depots.get(name) if place is None else place
        if place is None and name and not row.part > 1:
            problem, remedy = f'"{row.stop}" is listed more than once.', "Keep one of the rows."
            findings.append(
                inputs.finding("own_plan", getattr(row, SOURCE_ROW), "stop", problem, remedy)
            )
        elif place is None:
            cancelled.append((row.stop, row.route))
        places.append(place)
    if findings:
        raise InvalidInput(*findings[:20])
    day = plan["day"] - 1
    if calendar.first is not None:
        day = (plan["date"] - pd.Timestamp(calendar.first)).dt.days.fillna(day)
    rows = plan.assign(place=pd.Series(places, plan.index, float), day=day).dropna(subset="place")
    return rows[rows["day"].isna() | rows["day"].between(0, calendar.count - 1)], cancelled


def _listed(
    inputs: Inputs[RoutingSettings],
    rows: pd.DataFrame,
    visits: pd.DataFrame,
    calendar: Calendar,
    warnings: list[str],
    *,
    is_own: bool,
) -> list[Listed]:
    """A name that is used on several days stands for a route on each, such as "North/2"."""
    if rows.empty:
        return []
    fleet, routes = [kind.vehicle for kind in calendar.kinds], []
    ids = list(dict.fromkeys(vehicle.id for vehicle in fleet))
    named = match_identifiers(pd.concat([rows["vehicle"], rows["route"]]).dropna().unique(), ids)
    if inputs.given("vehicles") and (unknown := sorted({*rows["vehicle"].dropna()} - {*named})):
        warnings.append(f"Not among the vehicles, so the cheapest is taken: {listing(unknown)}.")
    locked = match_identifiers(inputs.settings.locked_routes, rows["route"].unique()).values()
    places, origins = visits["id"].tolist(), visits["origin"].tolist()
    by_name: dict[str, list[Any]] = {name: [] for name in rows["route"]}
    for row in rows.astype({"place": int}).sort_values("position", kind="stable").itertuples():
        by_name[row.route].append(row)
    for name, whole in by_name.items():
        days = _days_of(whole, origins, calendar)
        for day in sorted(set(days)):
            own = [row for row, its_day in zip(whole, days, strict=True) if its_day == day]
            kinds = [index for index, vehicle in enumerate(fleet) if vehicle.day == day]
            if not kinds:
                warnings.append(f"No vehicle works on day {day + 1}, so route {name} is dropped.")
                continue
            wanted = named.get(_stated(own, "vehicle"), None if name.isdigit() else named.get(name))
            kinds = [k for k in kinds if fleet[k].id == wanted] or kinds
            kinds = [k for k in kinds if places[fleet[k].depot] == _stated(own, "depot")] or kinds
            label = f"{name}/{day + 1}" if len(set(days)) > 1 else name
            is_locked = name in locked or label in inputs.settings.locked_routes
            stops, departure = tuple(row.place for row in own), float(_stated(own, "departure"))
            routes.append(Listed(label, stops, (*kinds,), departure, is_locked, is_own))
    return routes


def _stated(rows: list[Any], column: str) -> Any:
    """The first cell that is filled, or NaN."""
    return next((cell for row in rows if pd.notna(cell := getattr(row, column))), math.nan)


def _days_of(rows: list[Any], origins: list[int], calendar: Calendar) -> list[int]:
    """Each row's day: as stated, or else one that most of the route's stops allow."""
    if pd.notna(first := _stated(rows, "day")):
        return [int(row.day if pd.notna(row.day) else first) for row in rows]
    worked = {kind.vehicle.day for kind in calendar.kinds}
    options = [
        [day for day, windows in enumerate(calendar.windows[origins[row.place]]) if windows] or [0]
        for row in rows
    ]
    votes = [sum(day in days for days in options) for day in range(calendar.count)]
    return [max(days, key=lambda day: (day in worked, votes[day])) for days in options]


def with_vehicles(problem: Problem, routes: Sequence[Listed]) -> list[NamedRoute]:
    """Each route on the cheapest free vehicle that it may mean and that can drive it.

    Routes with the least choice, and then the heaviest, choose first.
    """
    spare, chosen = problem.spare(()), {}
    for listed in sorted(routes, key=lambda r: (len(r.kinds), -problem.delivery[r.stops, 0].sum())):
        options = [
            evaluate_route(problem, route)
            for kind in listed.kinds
            for route in tidied(problem, [_on(problem, listed, kind)])
        ]
        if options:
            best = min(
                options, key=lambda s: (spare[s.route.vehicle] < 1, s.violation, s.objective)
            )
            spare[best.route.vehicle] -= 1
            chosen[listed.name] = NamedRoute(
                listed.name, best.route, listed.departure, listed.is_locked
            )
    return [chosen[listed.name] for listed in routes if listed.name in chosen]


def _on(problem: Problem, listed: Listed, kind: int) -> Route:
    """The stops' columns cannot state a reload, so a vehicle that may does so when it is empty."""
    vehicle = problem.vehicles[kind]
    if listed.states_reloads or not vehicle.reloads:
        return Route(kind, listed.stops)
    stops, load, reloads = list[int](), 0 * problem.delivery[0], 0
    for stop in listed.stops:
        load = load + problem.from_depot[stop]
        if (load / (1 + LOAD_TOLERANCE) > vehicle.capacity).any() and reloads < vehicle.reloads:
            stops, load, reloads = [*stops, vehicle.depot], problem.from_depot[stop], reloads + 1
        stops.append(stop)
    return Route(kind, tuple(stops))
