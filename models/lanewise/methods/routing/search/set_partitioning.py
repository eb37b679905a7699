"""Set partitioning over a pool of routes (Rochat and Taillard, 1995).

Column generation solves the linear relaxation. Reduced-cost fixing then leaves the routes that
could beat the incumbent, and the model chooses among those.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo
from scipy import sparse

from lanewise.core.control import Control
from lanewise.methods.routing.evaluation import LOAD_TOLERANCE, Score, evaluate
from lanewise.methods.routing.model import (
    Candidates,
    candidates_of,
    priority_penalty,
    set_partitioning,
    skip_costs_of,
)
from lanewise.methods.routing.problem import Floats, Indices, Problem, Route, tidied
from lanewise.solver.highs import Program, solve_program
from lanewise.solver.models import solve


@dataclass(frozen=True)
class Choice:
    """The chosen candidates.

    Attributes:
        lower_bound: no combination that serves as much as the incumbent has a lower
            `objective`. Minus infinity if that is not proven, or if more could perhaps be served.
    """

    routes: list[int]
    lower_bound: float


def recombine(
    problem: Problem, incumbent: Score, pool: Mapping[Route, float], control: Control
) -> Score:
    """The best combination of the routes in `pool` and the incumbent's; never worse than that."""
    own = {scored.route: scored.objective for scored in incumbent.routes}
    cheapest: dict[tuple[int, frozenset[int]], Route] = {}
    for route in sorted(pool, key=pool.__getitem__):
        cheapest.setdefault((route.vehicle, frozenset(route.stops)), route)
    costs = own | {route: pool[route] for route in cheapest.values() if route not in own}
    if len(costs) == len(own):
        return incumbent
    candidates = candidates_of(problem, costs)
    choice = choose(problem, candidates, incumbent, control, most_routes=1500, most_nodes=50)
    routes = list(costs)
    combined = evaluate(problem, tidied(problem, (routes[index] for index in choice.routes)))
    return min(incumbent, combined, key=lambda score: score.rank)


def choose(
    problem: Problem,
    candidates: Candidates,
    incumbent: Score,
    control: Control,
    *,
    most_routes: int,
    most_nodes: int = 10**9,
) -> Choice:
    """Choose among candidates, of which the first are the incumbent's routes.

    Of the routes that reduced-cost fixing leaves, the `most_routes` best go into the model.
    """
    own = np.arange(len(incumbent.routes))
    optional = np.isfinite(problem.skip_cost[problem.depot_count :])
    priorities = problem.priority[problem.depot_count :]
    penalty = priority_penalty(problem, candidates)
    skip_costs = skip_costs_of(problem, penalty if incumbent.missed_priority else math.inf)
    upper_bound = incumbent.objective + penalty * incumbent.missed_priority
    fewest = 0 if incumbent.missed_priority else fewest_routes(problem)
    relaxation = _column_generation(problem, candidates, skip_costs, fewest, own, control.part(0.6))
    if relaxation is None:
        return Choice(own.tolist(), -math.inf)
    lower_bound, reduced_costs = relaxation
    chosen = own.tolist()
    if lower_bound < upper_bound - 1e-7 * incumbent.objective and not control.should_stop():
        unfixed = np.flatnonzero(reduced_costs < upper_bound - lower_bound)
        unfixed = unfixed[np.argsort(reduced_costs[unfixed], kind="stable")]
        omitted_bound = (
            lower_bound + reduced_costs[unfixed[most_routes]]
            if len(unfixed) > most_routes
            else upper_bound
        )
        routes = np.union1d(own, unfixed[:most_routes])
        model = set_partitioning(problem, candidates, {r: r for r in routes.tolist()}, skip_costs)
        if fewest:  # a rounded capacity inequality
            model.enough_for_the_load = pyo.Constraint(expr=sum(model.drive.values()) >= fewest)
        for route in model.routes:
            model.drive[route].value = int(route < len(own))
        skippable = np.flatnonzero(np.isfinite(skip_costs)) + problem.depot_count
        for stop, skip in zip(skippable.tolist(), model.skip.values(), strict=True):
            skip.value = int(stop in incumbent.left_out)
        options = {"mip_max_nodes": most_nodes, "presolve": "off", "mip_allow_restart": False}
        outcome = solve(model, control, relative_gap=0, warm_start=True, options=options)
        if outcome.found:
            chosen = [route for route in model.routes if model.drive[route].value > 0.5]
            lower_bound = max(lower_bound, min(outcome.bound, omitted_bound))
    served = candidates.visits[:, chosen].sum(axis=1) > 0
    lower_bound -= penalty * priorities[~served & ~optional].sum()
    return Choice(chosen, float(lower_bound) if lower_bound > -1e-6 * penalty else -math.inf)


def fewest_routes(problem: Problem) -> int:
    """How many routes the loads of the stops that are not optional need at the least."""
    needed = np.isinf(problem.skip_cost)
    loads = np.maximum(problem.from_depot[needed].sum(axis=0), problem.to_depot[needed].sum(axis=0))
    room = np.max([np.array(v.capacity) * (1 + v.reloads) for v in problem.vehicles], axis=0)
    shares = np.divide(loads, room, out=np.zeros(len(loads)), where=room > 0)
    return math.ceil(float(shares.max()) * (1 - 2 * LOAD_TOLERANCE))


def _column_generation(
    problem: Problem,
    candidates: Candidates,
    skip_costs: Floats,
    fewest: int,
    active: Indices,
    control: Control,
) -> tuple[float, Floats] | None:
    """The linear relaxation's optimum, and each route's reduced cost.

    There may be a million routes, so only those of negative reduced cost enter.
    """
    stops, kinds = len(skip_costs), len(problem.vehicles)
    skippable = np.flatnonzero(np.isfinite(skip_costs))
    skips = sparse.eye_array(stops + kinds + 1, format="csc")[:, skippable]
    lower = np.array([*[1.0] * stops, *[-np.inf] * kinds, fewest])
    upper = np.array([*[1.0] * stops, *(vehicle.count for vehicle in problem.vehicles), np.inf])
    fleet = sparse.eye_array(kinds, format="csc")
    while not control.should_stop():
        rows = [
            candidates.visits[:, active],
            fleet[:, candidates.vehicles[active]],
            sparse.csc_array(np.ones((1, len(active)))),
        ]
        costs = np.concatenate([candidates.costs[active], skip_costs[skippable]])
        matrix = sparse.hstack([sparse.vstack(rows), skips])
        program = Program(costs, matrix, lower, upper, 0 * costs, np.full(len(costs), np.inf))
        relaxed = solve_program(program, control, options={"presolve": "off"})
        if (duals := relaxed.row_duals) is None:
            return None
        reduced_costs = candidates.costs - candidates.visits.T @ duals[:stops] - duals[-1]
        reduced_costs -= duals[stops:-1][candidates.vehicles]
        entering = np.flatnonzero(reduced_costs < -1e-9 * (1 + candidates.costs))
        entering = entering[~np.isin(entering, active)]
        if not len(entering):
            return relaxed.objective, reduced_costs
        if len(entering) > 10 * stops:
            entering = entering[np.argpartition(reduced_costs[entering], 10 * stops)[: 10 * stops]]
        active = np.union1d(active, entering)
    return None
