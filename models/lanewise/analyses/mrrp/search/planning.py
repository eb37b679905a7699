"""Solve the period plan: in blocks of items where they share nothing, and then in whole lots."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pyomo.common.gc_manager import PauseGC

from lanewise.analyses.mrrp.evaluation import Decisions
from lanewise.analyses.mrrp.lots import rounded
from lanewise.analyses.mrrp.model import decisions_of, follows_levels, plan_model
from lanewise.analyses.mrrp.problem import Outlook
from lanewise.analyses.mrrp.settings import MrrpSettings
from lanewise.core.control import Control
from lanewise.core.wording import proven_gap
from lanewise.solver.highs import PROVEN_GAP
from lanewise.solver.models import solve

# Sizes are in positions times periods.
_MOST_CELLS, _MOST_WITH_SETUPS, _MOST_WITH_LOTS, _BLOCK = 150_000, 3_000, 150, 2_000
# With set-ups or lots, a good plan comes in seconds but its proof can take minutes.
_SETUP_SECONDS, _SETUP_SHARE = 5, 0.05
# Devex pricing nearly halves the time where many items share a capacity.
_DEVEX = {"simplex_dual_edge_weight_strategy": 1}
_LOTS_GAP = 0.002  # will do where the order list does not come from the plan


@dataclass(frozen=True, eq=False)
class Plan:
    """`gap` is what is proven of it; infinite where lots were rounded from a plan without them."""

    decisions: Decisions
    gap: float


def is_too_large(outlook: Outlook, settings: MrrpSettings) -> bool:
    most = (
        _MOST_WITH_SETUPS if outlook.has_setups and not settings.uses_plain_model else _MOST_CELLS
    )
    return bool(outlook.positions["horizon"].sum() > most)


def best_plan(outlook: Outlook, settings: MrrpSettings, control: Control) -> Plan | None:
    """None if time ran out first."""
    cells = outlook.positions["horizon"].sum()
    plan = None
    if settings.uses_plain_model:
        plan = _solved(outlook, control, solver=settings.solver)
    elif outlook.has_setups or (outlook.in_lots and cells <= _MOST_WITH_LOTS):
        seconds = max(_SETUP_SECONDS, _SETUP_SHARE * control.time_limit_seconds)
        gap = _LOTS_GAP if follows_levels(outlook) else PROVEN_GAP
        plan = _solved(outlook, control.part(1, seconds), relative_gap=gap)
    elif (decisions := _in_blocks(outlook, control)) is not None:
        plan = Plan(decisions, math.inf if outlook.in_lots else 0.0)
    return plan and Plan(rounded(outlook, plan.decisions), plan.gap)


def _solved(
    outlook: Outlook,
    control: Control,
    *,
    with_lots: bool = True,
    relative_gap: float = PROVEN_GAP,
    solver: str = "highs",
) -> Plan | None:
    if control.should_stop():
        return None
    with PauseGC():
        model = plan_model(outlook, with_lots=with_lots)
        outcome = solve(
            model,
            control,
            relative_gap=relative_gap,
            solver=solver,
            options=None if with_lots else _DEVEX,
        )
    if not outcome.found:
        return None
    is_proven = outcome.status == "optimal" and relative_gap == PROVEN_GAP
    gap = 0.0 if is_proven else proven_gap(outcome.objective, outcome.bound)
    return Plan(decisions_of(model, outlook), gap)


def _in_blocks(outlook: Outlook, control: Control) -> Decisions | None:
    """The plan without lot sizes."""
    positions = outlook.positions
    cells = positions.groupby("item", sort=False)["horizon"].sum()
    block: pd.Series = positions["item"].map(cells.cumsum() // _BLOCK) * (
        not outlook.has_capacities
    )
    shape, origins = outlook.demand.shape, outlook.lanes["origin"]
    produce, remanufacture, dispose = np.zeros((3, *shape))
    whole = Decisions(produce, remanufacture, dispose, np.zeros((len(origins), shape[1])))
    for number in block.unique():
        chosen = (block == number).to_numpy()
        plan = _solved(outlook.part(chosen), control, with_lots=False)
        if plan is None or plan.gap > 0:
            return None
        for name, amounts in vars(plan.decisions).items():
            getattr(whole, name)[chosen[origins] if name == "transfer" else chosen] = amounts
    return whole
