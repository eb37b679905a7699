"""The routing problem in Pyomo, as set partitioning (Balinski and Quandt, 1964).

Each route is a column. Loads, pairs, windows, days, ranges, shifts, breaks and reloads decide which
routes exist and what they cost, so the rows only share out the stops and the vehicles. Over all
feasible routes this is the whole problem; the search gives it fewer.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pyomo.environ as pyo
from scipy import sparse

from lanewise.core.control import Control
from lanewise.methods.routing.evaluation import Score, evaluate
from lanewise.methods.routing.problem import Floats, Indices, Problem, Route, Vehicle
from lanewise.methods.routing.routes import cheapest_routes
from lanewise.solver.models import Outcome, solve

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Candidates:
    """Routes to choose from. `visits` is sparse, with a row per stop and a column per route."""

    visits: Any
    vehicles: Indices
    costs: Floats


def set_partitioning(
    problem: Problem, candidates: Candidates, names: Mapping[int, Hashable], skip_costs: Floats
) -> pyo.ConcreteModel:
    """The model over the candidates that have `names`. A stop of infinite skip cost is served."""
    routes = np.array(list(names), np.intp)
    stops = labels(problem.ids[problem.depot_count :])
    kinds = labels(f"{_kind(problem, v)} at {problem.ids[v.depot]}" for v in problem.vehicles)
    visits = candidates.visits[:, routes].tocsr()
    through = dict(zip(stops, np.split(routes[visits.indices], visits.indptr[1:-1]), strict=True))
    skip_cost = {stop: float(c) for stop, c in zip(stops, skip_costs, strict=True) if c < math.inf}
    limited = {
        kinds[vehicle]: vehicle
        for vehicle in np.unique(candidates.vehicles[routes]).tolist()
        if math.isfinite(problem.vehicles[vehicle].count)
    }

    model = pyo.ConcreteModel("Routes")
    model.routes = pyo.Set(initialize=list(names.values()))
    model.drive = pyo.Var(
        model.routes,
        domain=pyo.Binary,
        doc="Whether a route is driven. Each keeps to capacities, windows, shifts and breaks.",
    )
    model.skip = pyo.Var(list(skip_cost), domain=pyo.Binary, doc="Whether a stop is left out.")
    drive = {route: model.drive[name] for route, name in names.items()}
    model.cost = pyo.Objective(
        expr=sum(float(candidates.costs[route]) * drive[route] for route in names)
        + sum(cost * model.skip[stop] for stop, cost in skip_cost.items()),
        doc="The least cost of the routes and of the stops left out. Leaving out a stop that is "
        "not optional costs more than any plan, times its priority.",
    )

    def visited_once_or_left_out(model: Any, stop: str) -> Any:
        left_out = model.skip[stop] if stop in skip_cost else 0
        return sum(drive[route] for route in through[stop].tolist()) + left_out == 1

    def within_the_fleet(model: Any, kind: str) -> Any:
        own = routes[candidates.vehicles[routes] == limited[kind]].tolist()
        return sum(drive[route] for route in own) <= problem.vehicles[limited[kind]].count

    model.visited_once_or_left_out = pyo.Constraint(
        stops, rule=visited_once_or_left_out, doc="Each stop is on one route, or is left out."
    )
    model.within_the_fleet = pyo.Constraint(
        list(limited),
        rule=within_the_fleet,
        doc="No more routes are driven than there are vehicles.",
    )
    return model


def whole_model(problem: Problem, costs: Mapping[Route, float]) -> pyo.ConcreteModel:
    """The plain model, where `costs` is what `cheapest_routes` gives."""
    candidates = candidates_of(problem, costs)
    skip_costs = skip_costs_of(problem, priority_penalty(problem, candidates))
    names = dict(enumerate(route_labels(problem, costs)))
    return set_partitioning(problem, candidates, names, skip_costs)


def solve_whole(problem: Problem, control: Control, solver: str) -> tuple[Score, float]:
    """The plain model's plan, and a lower bound on its `objective`; or no routes."""
    nothing = evaluate(problem, ()), -math.inf
    if (costs := cheapest_routes(problem, control)) is None:
        return nothing
    model = whole_model(problem, costs)
    # Any relative gap would be a share of the penalties, and so hide real cost.
    outcome = solve(model, control, relative_gap=0, solver=solver)
    if not outcome.found:
        return nothing
    score = evaluate(problem, chosen(costs, model.drive))
    penalty = priority_penalty(problem, candidates_of(problem, costs))
    lower_bound = outcome.bound - penalty * score.missed_priority
    return score, lower_bound if lower_bound > -1e-6 * penalty else -math.inf


def candidates_of(problem: Problem, costs: Mapping[Route, float]) -> Candidates:
    rows = [
        [stop - problem.depot_count for stop in route.stops if stop >= problem.depot_count]
        for route in costs
    ]
    starts = np.cumsum([0, *map(len, rows)])
    stops = np.array([stop for row in rows for stop in row], np.intp)
    visits = sparse.csc_array(
        (np.ones(len(stops)), stops, starts), shape=(len(problem.stops), len(rows))
    )
    vehicles = np.array([route.vehicle for route in costs], np.intp)
    return Candidates(visits, vehicles, np.array(list(costs.values()), float))


def priority_penalty(problem: Problem, candidates: Candidates) -> float:
    """For each unit of priority that is left out: more than the dearest plan costs."""
    skip_costs = problem.skip_cost[problem.depot_count :]
    dearest = len(skip_costs) * candidates.costs.max(initial=0)
    return float(1 + dearest + skip_costs[np.isfinite(skip_costs)].sum())


def skip_costs_of(problem: Problem, penalty: float) -> Floats:
    """By stop, its own skip cost or else the penalty times its priority."""
    costs = np.where(np.isfinite(problem.skip_cost), problem.skip_cost, penalty * problem.priority)
    return costs[problem.depot_count :]


def labels(names: Iterable[str]) -> list[str]:
    """The names as a model's index: numbered if they clash, so that no row is lost."""
    listed = list(names)
    if len(set(listed)) == len(listed):
        return listed
    return [f"{number} {name}" for number, name in enumerate(listed, 1)]


def route_labels(problem: Problem, routes: Iterable[Route]) -> list[str]:
    return labels(
        " ".join([_kind(problem, problem.vehicles[r.vehicle]), *(problem.ids[s] for s in r.stops)])
        for r in routes
    )


def _kind(problem: Problem, vehicle: Vehicle) -> str:
    return f"{vehicle.id} on day {vehicle.day + 1}" if problem.day_count > 1 else vehicle.id


def chosen(columns: Iterable[T], drive: pyo.Var) -> list[T]:
    """The columns whose variables, in the same order, are one."""
    return [column for column, x in zip(columns, drive.values(), strict=True) if x.value > 0.5]


def minimise_in_turn(
    model: pyo.ConcreteModel, goals: Sequence[pyo.Objective], control: Control, solver: str
) -> list[Outcome]:
    """Lexicographic optimisation: each goal's value becomes a constraint on those after it.

    It ends at the first goal without a plan, and the variables hold the last plan found.
    """
    outcomes: list[Outcome] = []
    for done, goal in enumerate(goals):
        for objective in model.component_objects(pyo.Objective):
            objective.deactivate()
        goal.activate()
        time = control.part(1 if done == len(goals) - 1 else 0.7)
        outcomes.append(solve(model, time, relative_gap=0, solver=solver))
        goal.deactivate()
        if not outcomes[-1].found:
            break
        if not pyo.is_fixed(goal.expr):
            reached = pyo.value(goal)
            kept = goal.expr <= reached + 1e-6 + 1e-9 * abs(reached)
            doc = f"A goal that ranks higher stays met. {goal.doc}"
            model.add_component(f"keeps_{goal.local_name}", pyo.Constraint(expr=kept, doc=doc))
    return outcomes
