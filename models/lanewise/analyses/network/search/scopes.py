"""Choose the sites and lanes that the Pyomo model is given."""

import numpy as np

from lanewise.analyses.network.case import Flags, Plan
from lanewise.analyses.network.search.model import Scope
from lanewise.analyses.network.search.plans import Plans
from lanewise.analyses.network.search.tree import Tree

_REGION_LANES = 4  # per customer


def undecided(tree: Tree) -> Scope:
    """All that a plan below the tree's cutoff could use. Only this scope gives a valid bound."""
    problem, nodes = tree.plans.problem, tree.nodes
    must_open = np.logical_and.reduce([node.must_open for node in nodes])
    may_open = np.logical_or.reduce([node.may_open for node in nodes])
    lanes = np.isfinite(problem.cost) & may_open[:, None]
    # Forcing a whole customer on a site costs at least what the lane loses at the root's prices.
    if problem.whole and not problem.case.min_throughput.any():
        if_open, _ = tree.relaxation.probe(tree.root, problem.case.must_open)
        prices = tree.root.prices[: lanes.shape[1]]
        lanes &= problem.cost < prices + (tree.cutoff - if_open)[:, None]
    return _with_plan(Scope(lanes, must_open, may_open), tree.plans)


def core(tree: Tree, within: Scope, most_lanes: int) -> Scope:
    """The sites that the relaxation liked, with each customer's cheapest lanes to them."""
    plans, liked = tree.plans, tree.openness > 0.02
    ranked = np.argsort(np.where(within.may_open, tree.root.values, np.inf), kind="stable")
    liked[ranked[: 2 * round(tree.openness.sum()) + 8]] = True
    sites = (liked | within.must_open) & within.may_open
    each = max(3, most_lanes // within.lanes.shape[1])
    lanes = _cheapest_lanes(plans, within.lanes, sites, each)
    lanes |= _cheapest_lanes(plans, within.lanes, (tree.root.chosen > 0) & sites, 2)
    return _with_plan(Scope(lanes, within.must_open, sites), plans)


def region(plans: Plans, within: Scope, centre: int, most_lanes: int) -> Scope:
    """The best plan, with the customers around one of its sites set free."""
    assert plans.best is not None
    plan = plans.best.plan
    by_likeness = plans.stand_ins(plan, centre, np.flatnonzero(within.may_open))
    served = np.cumsum(np.bincount(plan.site, minlength=len(plan.open))[by_likeness])
    is_open = plan.open[by_likeness]
    wanted = max(3, int((is_open & (served * _REGION_LANES <= most_lanes)).sum()))
    inside = np.zeros_like(plan.open)
    inside[by_likeness[is_open][:wanted]] = True
    added = np.zeros_like(inside)
    added[by_likeness[~is_open][:2]] = True
    free = np.zeros(within.lanes.shape[1], bool)
    free[plan.customer[inside[plan.site]]] = True
    lanes = _cheapest_lanes(plans, within.lanes, plan.open | added, _REGION_LANES) & free
    scope = Scope(lanes, plans.case.must_open | (plan.open & ~inside), plan.open | added)
    return _with_plan(scope, plans)


def _cheapest_lanes(plans: Plans, lanes: Flags, sites: Flags, each: int) -> Flags:
    """Each customer's cheapest lanes, counting the prices of capacity and of side limits."""
    rows, customers = np.flatnonzero(sites)[:, None], np.arange(lanes.shape[1])
    cost = plans.problem.cost[sites] + plans.relaxation.surcharge(plans.prices, rows, customers)
    cost += plans.capacity_prices[rows] * plans.case.use(rows, customers)
    nearest = np.argsort(np.where(lanes[sites], cost, np.inf), axis=0, kind="stable")[:each]
    kept = np.zeros_like(lanes)
    kept[rows[nearest, 0], customers] = True
    return kept & lanes


def _with_plan(scope: Scope, plans: Plans) -> Scope:
    """Widened so that the best plan can start the search."""
    if plans.best is None:
        return scope
    plan: Plan = plans.best.plan
    scope.lanes[plan.site, plan.customer] = True
    return Scope(scope.lanes, scope.must_open & plan.open, scope.may_open | plan.open)
