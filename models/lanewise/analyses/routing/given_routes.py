"""Results from the planner's own routes: priced as they are, re-planned, or as a baseline."""

import dataclasses
import difflib
import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from lanewise.analyses.routing.problem.plans import with_vehicles
from lanewise.analyses.routing.report import Case, result_of, summary, vehicles_needed
from lanewise.analyses.routing.route_tables import route_tables
from lanewise.core.control import Control
from lanewise.core.findings import Caveat
from lanewise.core.result import Result
from lanewise.core.wording import count, listing, mid_sentence, percent
from lanewise.methods.routing.commitments import Commitments, NamedRoute, commitments_of
from lanewise.methods.routing.diagnosis import Reason
from lanewise.methods.routing.evaluation import Score, evaluate
from lanewise.methods.routing.problem import DAY_MINUTES, Problem
from lanewise.methods.routing.routes import hard_windows
from lanewise.methods.routing.search.replanning import replan

_NOTICEABLE_MINUTES = 5  # a smaller change of time is not listed
_CHANGES = ["place", "change", "previous_route", "route", "previous_start", "start"]


def result_of_given(case: Case, control: Control) -> Result:
    settings, plans, visits = case.inputs.settings, case.dispatch.plans, case.dispatch.visits
    driven, locked = (
        np.flatnonzero(visits[flag].fillna(False).astype(bool) & ~visits["is_depot"]).tolist()
        for flag in ("driven", "locked")
    )
    routes = with_vehicles(case.problem, plans.kept)
    given = commitments_of(case.problem, routes, driven=driven, locked=locked, now=_now(case))
    score, warnings = evaluate(given.problem, given.plan), list(case.warnings)
    if plans.replans:
        counts = [vehicle.count for vehicle in case.problem.vehicles]
        score, given = replan(given, counts, control.part(0.9), settings.iteration_limit)
        if given.driven and settings.replan_from is None:
            told = "The time now is not set, so a new stop or route may be timed in the past."
            warnings.append(Caveat(told))
    if plans.cancelled and not plans.replans:
        gone = listing(stop for stop, _ in plans.cancelled)
        warnings.append(
            Caveat(f"In the plan, but not among the stops, and so passed over: {gone}.")
        )
    vehicles = given.problem.vehicles
    order = sorted(
        score.plan, key=lambda r: (vehicles[r.vehicle].day, r.vehicle not in given.names, r.vehicle)
    )
    score = evaluate(given.problem, order)
    names = _names(given, score)
    if no_road := _without_road(given.problem, score, names):
        answer = (
            f"The routes that are kept cannot be driven: {no_road}. Reorder them, or add the leg."
        )
        return Result("no_plan", answer, warnings=tuple(warnings))
    case = Case(case.dispatch, given.problem, _too_late(case) | case.impossible, tuple(warnings))
    result = result_of(case, score, -math.inf, control, given=(names, given.first_gap))
    if not result.solved:
        return result
    broken = _broken_rules(case, result.tables["routes"])
    result = dataclasses.replace(result, warnings=(*result.warnings, *map(Caveat, broken)))
    but = f" But {mid_sentence(broken[0])}" if broken else ""
    but += " More rules are broken." * (len(broken) > 1)
    if not plans.replans:
        answer = f"Your plan: {summary(case, score)}{but}"
        return dataclasses.replace(result, status="computed", answer=answer)
    changes = _changes(case, given, score, names)
    added, moved = (int((changes["change"] == change).sum()) for change in ("new", "moved"))
    answer = (
        f"Re-planned with {count(added, 'stop')} added and {moved or 'none'} moved to another "
        f"route: {summary(case, score)}{but}"
    )
    return dataclasses.replace(
        result,
        status="computed" if broken else "feasible",
        answer=answer,
        kpis={**result.kpis, "moved_stops": moved},
        tables={**result.tables, "changes": changes},
    )


def _now(case: Case) -> tuple[int, float] | None:
    """The day and the time. In a night shift, 01:00 is after the midnight of that day."""
    day, time = case.inputs.settings.replan_day - 1, case.inputs.settings.replan_from
    if time is None:
        return (day, 0) if day else None
    working = case.dispatch.calendar.working
    is_night = all(time < leaves and time + DAY_MINUTES < ends for leaves, ends in working)
    return day, time + DAY_MINUTES * is_night


def _too_late(case: Case) -> dict[int, Reason]:
    """The stops whose last chance has passed by now."""
    problem, now = case.problem, _now(case)
    if now is None:
        return {}
    passed = Reason("Its last window or day is over.", "Give it a later window or day.")
    return {
        stop: passed
        for stop in problem.stops
        if all(
            (day, closes) < now
            for day in range(problem.day_count)
            for _, closes in hard_windows(problem, stop, day)
        )
    }


def _names(given: Commitments, score: Score) -> list[str]:
    """Routes keep their names, and new ones take the next free numbers."""
    taken = set(given.names.values())
    free = (name for name in map(str, itertools.count(len(taken) + 1)) if name not in taken)
    return [given.names.get(route.vehicle) or next(free) for route in score.plan]


def _without_road(problem: Problem, score: Score, names: Sequence[str]) -> str:
    """The first leg that has no road, and so neither a time nor a price; empty if all have."""
    for name, scored in zip(names, score.routes, strict=True):
        vehicle = problem.vehicles[scored.route.vehicle]
        path = [problem.ids[place] for place in (vehicle.depot, *scored.route.stops, vehicle.end)]
        for leg in np.flatnonzero(np.isinf(scored.leg_km)):
            return f"route {name} has no road from {path[leg]} to {path[leg + 1]}"
    return ""


def _broken_rules(case: Case, routes: pd.DataFrame) -> list[str]:
    faulty = routes.dropna(subset="faults")
    told = [f"Route {route.route} {route.faults}." for route in faulty[:10].itertuples()]
    if len(faulty) > 10:
        told.append(f"{len(faulty) - 10} more routes break a rule.")
    driving = routes.groupby(["vehicle", "depot", "day"]).size()
    for vehicle in (kind.vehicle for kind in case.dispatch.calendar.kinds):
        used = driving.get((vehicle.id, case.problem.ids[vehicle.depot], vehicle.day + 1), 0)
        if used > vehicle.count:
            when = f" on day {vehicle.day + 1}" if case.problem.day_count > 1 else ""
            told.append(f"{used} routes need a {vehicle.id}{when}, of {vehicle.count:g} available.")
    return told


def _changes(case: Case, given: Commitments, score: Score, names: Sequence[str]) -> pd.DataFrame:
    """A row for each stop that is new, cancelled, left out, moved, reordered or at another time."""
    rows = pd.DataFrame(_changed(given, score, names), columns=_CHANGES)
    stops = case.dispatch.visits[["id", "name"]].rename(columns={"id": "stop"})
    rows = stops.iloc[rows.pop("place").astype(int)].reset_index(drop=True).join(rows)
    gone = pd.DataFrame(case.dispatch.plans.cancelled, columns=["stop", "previous_route"])
    return pd.concat([rows, gone.assign(change="cancelled")]) if len(gone) else rows


def _changed(
    given: Commitments, score: Score, names: Sequence[str]
) -> Iterator[tuple[int, str, str | None, str | None, float, float]]:
    depots = given.problem.depot_count
    before = {given.names[route.vehicle]: route.stops for route in given.plan}
    homes = {stop: name for name, stops in before.items() for stop in stops}
    for name, scored in zip(names, score.routes, strict=True):
        stops = scored.route.stops
        matcher = difflib.SequenceMatcher(
            None,
            [stop for stop in before.get(name, ()) if stop in stops],
            stayed := [stop for stop in stops if homes.get(stop) == name],
            autojunk=False,
        )
        in_order = {s for _, at, size in matcher.get_matching_blocks() for s in stayed[at:][:size]}
        for stop, start in zip(stops, scored.schedule.starts, strict=False):
            shift = start - (previous := given.starts.get(stop, math.nan))
            if homes.get(stop) != name:
                change = "moved" if stop in homes else "new"
            elif stop not in in_order:
                change = "reordered"
            else:
                change = "" if abs(shift) < _NOTICEABLE_MINUTES else ("earlier", "later")[shift > 0]
            if change and stop >= depots:
                yield stop, change, homes.get(stop), name, previous, start
    for stop in (stop for stop in score.left_out if stop in homes):
        yield stop, "left out", homes[stop], None, given.starts[stop], math.nan


def with_baseline(result: Result, case: Case, today: Sequence[NamedRoute]) -> Result:
    """With today's routes, priced as they are. A saving is told only where like meets like."""
    if not today or not result.solved:
        return result
    score = evaluate(case.problem, (named.route for named in today))
    names = [named.name for named in today]
    if no_road := _without_road(case.problem, score, names):
        caveat = Caveat(f"Today's routes cannot be priced: {no_road}.")
        return dataclasses.replace(result, warnings=(*result.warnings, caveat))
    tables = route_tables(case.dispatch, case.problem, score, names)
    warnings: list[str] = []
    if broken := _broken_rules(case, tables["routes"]):
        told = f"Today's routes are priced as they are, but break rules. {' '.join(broken[:3])}"
        warnings.append(Caveat(told + " See their table for more." * (len(broken) > 3)))
    served = (sorted(own["visits"]["stop"]) for own in (tables, result.tables))
    is_alike, answer = next(served) == next(served), result.answer
    if not is_alike:
        stops = count(len(tables["visits"]), "stop")
        told = f"Today's routes serve {stops}, and not the same as this plan, so no saving is told."
        warnings.append(told if case.dispatch.plans.replans else Caveat(told))
    elif score.cost > 0 and (cost := result.kpis["total_cost"]) is not None:
        change = cost / score.cost - 1
        told = f"{percent(abs(change))} {'more' if change > 0 else 'less'} than"
        answer += f" That costs {told if abs(change) > 5e-5 else 'the same as'} today's routes."
    kpis = {
        "baseline_cost": score.cost,
        "baseline_distance_km": score.distance_km,
        "baseline_vehicles": vehicles_needed(case.problem, score),
    }
    return dataclasses.replace(
        result,
        answer=answer,
        kpis={**result.kpis, **kpis},
        tables={**result.tables, **{f"baseline_{n}": tables[n] for n in ("routes", "visits")}},
        warnings=(*result.warnings, *warnings),
    )
