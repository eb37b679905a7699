"""A small chain goes to HiGHS whole. A large one is bounded, searched by site, then reduced."""

import dataclasses
import itertools
import math

import numpy as np

from lanewise.analyses.supply_chain.problem.chain import Floats
from lanewise.analyses.supply_chain.search.incumbent import Incumbent, solve_whole
from lanewise.analyses.supply_chain.search.lagrangian import Point, Relaxation
from lanewise.analyses.supply_chain.search.prices import Prices, goods_prices
from lanewise.analyses.supply_chain.search.site_plans import SitePlans
from lanewise.analyses.supply_chain.search.tree import Tree
from lanewise.core.control import Control
from lanewise.solver.highs import Program

SOLVED_WHOLE = 4_000  # columns to and from customers
_MOST_FOR_HIGHS = 120_000  # beyond this it needs gigabytes, and minutes for its first bound
_ROOT_STEPS = 400
_NODES_BETWEEN_DIVES = 12


def search(incumbent: Incumbent, control: Control) -> None:
    form, program = incumbent.form, incumbent.form.program
    if (form.columns.row >= 0).sum() > SOLVED_WHOLE:
        program = _search_sites(incumbent, control)
    is_small = (program.upper > program.lower).sum() <= _MOST_FOR_HIGHS
    if not incumbent.is_settled and (is_small or incumbent.best is None):
        _hand_to_highs(incumbent, program, control)


def _hand_to_highs(incumbent: Incumbent, program: Program, control: Control) -> None:
    """`program` may lack columns that no plan below the incumbent's cost has."""
    on_plan = incumbent.offer if incumbent.on_change else None
    for tolerance in (1e-6, 1e-9):  # the second only if goods leaked through a closed site
        ceiling = incumbent.net
        found = solve_whole(
            incumbent.form, program, control.part(0.93), 0.9 * incumbent.wanted_gap,
            start=incumbent.values, on_plan=on_plan, tolerance=tolerance,
        )  # fmt: skip
        if found.values is not None:
            incumbent.offer_afresh(found.values, control)
        incumbent.raise_bound(
            min(ceiling, math.inf if found.status == "infeasible" else found.bound)
        )
        if incumbent.is_settled or found.status != "optimal":
            return


def _search_sites(incumbent: Incumbent, control: Control) -> Program:
    """Gives the program without what the bound rules out."""
    plans, program = SitePlans(incumbent.form), incumbent.form.program
    everything, free = np.ones(len(plans.site), bool), np.zeros(len(program.row_lower))
    control.report("Finding the lowest possible cost")
    prices = goods_prices(plans, everything, control.part(0.4))
    if prices == "no_plan":
        prices = goods_prices(plans, everything, control.part(0.4), free)
    if not isinstance(prices, Prices):
        incumbent.raise_bound(math.inf if prices == "infeasible" else -math.inf)
        return program

    def rooted(relaxation: Relaxation, start: Floats) -> Point:
        root = relaxation.ascend(start, everything, incumbent.net, _ROOT_STEPS, control.part(0.3))
        incumbent.raise_bound(root.bound)
        return root

    relaxation = Relaxation(plans, prices)
    tree = Tree(incumbent, rooted(relaxation, relaxation.start))
    control.report("Choosing sites")
    tree.dive(control.part(0.7), upstream=False)
    if incumbent.best is None:
        tree.open_what_helps(control.part(0.6))
    if incumbent.duals is not None and not (incumbent.is_settled or tree.has_upstream_choice):
        prices = goods_prices(plans, everything, control.part(0.3), incumbent.duals)
        if isinstance(prices, Prices):
            root = rooted(*relaxation.at_other_prices(prices, tree.root.multipliers))
            if root.bound > tree.root.bound:
                tree = Tree(incumbent, root, tree.completed)
    control.report("Improving the plan")
    turn = control.part(0.97)
    for rounds in itertools.count():
        program = _reduced(incumbent, tree.root)
        # HiGHS closes the last of a gap better, so it takes over sooner the less there is left.
        size = (program.upper > program.lower).sum()
        fits = size <= min(SOLVED_WHOLE * 2**rounds, _MOST_FOR_HIGHS / 4)
        if fits or not tree.nodes or incumbent.is_settled or turn.should_stop():
            break
        if rounds or tree.has_upstream_choice:
            tree.dive(turn)
        tree.branch(_NODES_BETWEEN_DIVES, turn)
    return program


def _reduced(incumbent: Incumbent, root: Point) -> Program:
    """Without the sizes and whole columns whose use would lift the bound above the best plan."""
    form, relaxation, plans = incumbent.form, root.relaxation, root.relaxation.plans
    least = root.plan_values[plans.best(root.plan_values)][plans.site]
    room = incumbent.net - root.bound + 1e-9 * abs(root.bound)
    upper = form.program.upper.copy()
    upper[form.at["size"]] *= plans.columns.T @ (root.plan_values - least <= room) > 0
    too_dear = form.columns.whole & (
        relaxation.reduced_costs(root.multipliers)[form.at["flow"]] > room
    )
    upper[form.at["flow"]] *= (form.open @ upper > 0)[form.columns.owner] & ~too_dear
    return dataclasses.replace(form.program, upper=upper)
