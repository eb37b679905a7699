"""Find the best plan for a chain, by the plain model or by the search."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from lanewise.analyses.supply_chain.evaluation import Priced, evaluate
from lanewise.analyses.supply_chain.model import ChainModel
from lanewise.analyses.supply_chain.problem.chain import Chain
from lanewise.analyses.supply_chain.search.incumbent import Incumbent
from lanewise.analyses.supply_chain.search.matrix import Formulation
from lanewise.analyses.supply_chain.search.strategy import search
from lanewise.analyses.supply_chain.settings import ChainSettings
from lanewise.core.control import Control
from lanewise.solver.highs import PROVEN_GAP
from lanewise.solver.models import solve

_STATED_IN_PYOMO = 1_000  # flows; above this, building the model takes longer than solving it


def best_plan(chain: Chain, control: Control, gap: float = PROVEN_GAP) -> Incumbent:
    """For what-ifs, which are asked many times."""
    incumbent = Incumbent(Formulation(chain), gap)
    search(incumbent, control)
    return incumbent


def proposal(
    chain: Chain, settings: ChainSettings, control: Control, on_change: Callable[[Incumbent], None]
) -> Incumbent:
    form = Formulation(chain)
    incumbent = Incumbent(form, max(settings.good_enough, PROVEN_GAP), on_change)
    if settings.uses_plain_model or len(form.bounds.flows.lane) <= _STATED_IN_PYOMO:
        stated, gap = ChainModel(chain), incumbent.wanted_gap / 2
        outcome = solve(stated.model, control.part(0.95), relative_gap=gap, solver=settings.solver)
        if outcome.found:
            incumbent.offer_afresh(form.values(stated.plan()), control)
        incumbent.raise_bound(math.inf if outcome.status == "infeasible" else outcome.bound)
    if not (settings.uses_plain_model or incumbent.is_settled or control.should_stop()):
        search(incumbent, control)
    return incumbent


def without_idle_sites(chain: Chain, priced: Priced) -> Priced:
    """An optional site that does nothing is closed, if that costs nothing and breaks no rule."""
    plan = priced.plan
    busy = (priced.throughput > 0) | plan.supply.any(axis=1) | plan.stock.any(axis=1)
    busy |= chain.sites.must_open
    needed = np.where(
        chain.sites.existing[:, None],
        np.logical_or.accumulate(busy[:, ::-1], axis=1)[:, ::-1],
        np.logical_or.accumulate(busy, axis=1),
    )
    idle = plan.open & ~needed
    trials = [idle] if idle.any() else []
    for site in np.flatnonzero(idle.any(axis=1))[:200]:
        trials.append(idle & (np.arange(len(idle)) == site)[:, None])
    for closed in trials:
        if (closed & priced.plan.open).any():
            other = evaluate(chain, dataclasses.replace(plan, open=priced.plan.open & ~closed))
            if other.is_feasible and other.net <= priced.net + 1e-12 * abs(priced.net):
                priced = other
    return priced
