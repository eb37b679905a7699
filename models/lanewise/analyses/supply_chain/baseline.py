"""Price today's flows by the rules of the plan."""

import dataclasses

import numpy as np

from lanewise.analyses.supply_chain.evaluation import Priced, above, evaluate, falls_short
from lanewise.analyses.supply_chain.problem.chain import SPLIT, Chain, Floats, Flows, Indices, Plan
from lanewise.analyses.supply_chain.problem.given_plans import NO_BASELINE
from lanewise.analyses.supply_chain.search.elastic import with_slacks
from lanewise.analyses.supply_chain.search.matrix import Formulation
from lanewise.core.control import Control
from lanewise.core.findings import Caveat
from lanewise.core.wording import Units, listing
from lanewise.solver.highs import solve_program


def price_today(
    chain: Chain, flows: Flows | None, units: Units, control: Control
) -> tuple[Priced | None, list[str]]:
    """Supply and stock are not given, so they are chosen at least cost to fit the flows."""
    if flows is None:
        return None, []
    is_open = np.repeat(chain.sites.existing[:, None], len(chain.periods), axis=1)
    amounts = _supply_and_stock(chain, flows, is_open, control)
    if amounts is None:
        return None, [Caveat(f"{NO_BASELINE} Time ran out, or minimums contradict maximums.")]
    size = np.searchsorted(chain.sizes.site, np.arange(chain.site_count))
    plan = Plan(is_open, size, flows, *amounts)
    size = _fitting_sizes(chain, evaluate(chain, plan).throughput.max(axis=1))
    today = evaluate(chain, dataclasses.replace(plan, size=size))
    if today.faults:
        return None, [Caveat(f"{NO_BASELINE} They do not add up: {'; '.join(today.faults[:3])}.")]
    first = {breach.rule: breach for breach in reversed(today.breaches)}
    broken = [*today.broken, *(first[rule].told(chain, units) for rule in sorted(first)[:6])]
    if len(first) > 6:
        broken.append(f"{len(first) - 6:,} more limits")
    if not broken:
        return today, []
    told = f"Today's flows are priced, but do not meet {listing(broken, 12)}."
    if falls_short(chain, today.delivered).any():
        told += " They deliver less than the plan must, so their cost is no fair measure of it."
    return today, [Caveat(told)]


def _supply_and_stock(
    chain: Chain, flows: Flows, is_open: np.ndarray, control: Control
) -> tuple[Floats, Floats] | None:
    """Where the flows cannot balance, those that come nearest, for the evaluator to tell where."""
    lanes, first = chain.lanes, chain.site_count
    # Without lanes, what the flows bring and take is simply a given amount in each balance.
    moved = np.zeros((len(chain.places), chain.supply.uses.shape[1], len(chain.periods)))
    np.add.at(moved, (lanes.destination[flows.lane], *flows.cells[1:]), flows.quantity)
    np.add.at(moved, (lanes.origin[flows.lane], *flows.cells[1:]), -flows.quantity)
    waived = chain.changed(
        sites={"may_open": is_open, "must_open": is_open, "min_throughput": np.zeros(first)},
        lanes={"allowed": np.zeros_like(lanes.allowed)},
        demand={
            "min_share": np.zeros(chain.demand.quantity.shape),
            "sourcing": np.full(len(chain.demand.quantity), SPLIT),
        },
        limits=(),
        carbon_cap_tonnes=np.inf,
    )
    form = Formulation(waived, given=moved[:first])
    program = dataclasses.replace(form.program, whole=None)
    found = solve_program(program, control)
    if found.status == "infeasible":
        rows = np.concatenate([form.balance_rows] * 2)
        signs = np.repeat([1.0, -1.0], len(form.balance_rows))
        found = solve_program(with_slacks(program, rows, signs, np.ones(len(rows))), control)
    if found.values is None:
        return None
    plan = form.plan(found.values)
    return plan.supply, plan.stock


def _fitting_sizes(chain: Chain, peak: Floats) -> Indices:
    """The cheapest that fits, or else the largest."""
    sizes = chain.sizes
    too_small = above(peak[sizes.site], sizes.capacity)
    order = np.lexsort(
        (sizes.fixed_cost, np.where(too_small, -sizes.capacity, -np.inf), sizes.site)
    )
    return order[np.searchsorted(sizes.site, np.arange(chain.site_count))]
