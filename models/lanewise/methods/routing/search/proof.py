"""Exact solution by route enumeration and reduced-cost fixing.

After Baldacci, Christofides and Mingozzi (2008): of all routes, those whose reduced cost leaves
room to beat the incumbent go into the model.
"""

import math

import numpy as np
from scipy import sparse

from lanewise.core.control import Control
from lanewise.methods.routing.evaluation import Score, evaluate
from lanewise.methods.routing.model import Candidates, candidates_of
from lanewise.methods.routing.problem import Problem, Vehicle
from lanewise.methods.routing.search.compiling import is_ready
from lanewise.methods.routing.search.set_partitioning import choose

MOST_STOPS = 20
_MOST_ROUTES = 2_200_000


def prove(problem: Problem, incumbent: Score, control: Control) -> tuple[Score, float]:
    """The best plan now known, and a lower bound on its `objective`.

    The bound is minus infinity if the problem is too large for a proof in the time.
    """
    if len(problem.stops) > MOST_STOPS or not is_ready(first_call, control):
        return incumbent, -math.inf
    from lanewise.methods.routing.search.labelling import all_routes

    listed = []
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.count >= 1:
            if (routes := all_routes(problem, index, control)) is None:
                return incumbent, -math.inf
            listed.append(routes)
        if sum(len(routes.sets) for routes in listed) > _MOST_ROUTES:
            return incumbent, -math.inf
    own = candidates_of(problem, {scored.route: scored.objective for scored in incumbent.routes})
    sets = np.concatenate([routes.sets for routes in listed]).astype("<u4")
    bits = np.unpackbits(sets.view(np.uint8).reshape(-1, 4), axis=1, bitorder="little")
    visits = sparse.csr_array(bits[:, : len(problem.stops)]).T.astype(float)
    candidates = Candidates(
        sparse.hstack([own.visits, visits], format="csc"),
        np.concatenate([own.vehicles, *(np.full(len(r.sets), r.vehicle) for r in listed)]),
        np.concatenate([own.costs, *(routes.costs for routes in listed)]),
    )
    choice = choose(problem, candidates, incumbent, control, most_routes=20_000)
    firsts = np.cumsum([len(incumbent.routes), *(len(routes.sets) for routes in listed)])
    plan = []
    for index in choice.routes:
        block = int(np.searchsorted(firsts, index, side="right")) - 1
        plan.append(
            incumbent.plan[index] if block < 0 else listed[block].route(index - firsts[block])
        )
    chosen = evaluate(problem, plan)
    incumbent = min(incumbent, chosen, key=lambda score: score.rank)
    # Without breaks and rush hours, the choice may serve stops that no real plan does.
    return (
        incumbent,
        choice.lower_bound if chosen.missed_priority == incumbent.missed_priority else -math.inf,
    )


def first_call() -> None:
    from lanewise.methods.routing.search.labelling import all_routes

    zeros, square = np.zeros(2), np.zeros((2, 2))
    loads, allowed = np.zeros((2, 1)), np.ones((1, 2), bool)
    smallest = Problem(
        ids=("", ""), depot_count=1, latitude=zeros, longitude=zeros, flat=True,
        distance_km=square, minutes=square, delivery=loads, pickup=loads, window_start=zeros,
        window_end=zeros, service_minutes=zeros, priority=zeros, skip_cost=zeros,
        vehicles=(Vehicle(""),), allowed=allowed,
    )  # fmt: skip
    all_routes(smallest, 0, Control())
