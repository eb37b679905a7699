"""Choose the sources, price each limit, and explain limits that cannot be met."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lanewise.analyses.response_time.limits import Limit
from lanewise.analyses.response_time.model import sourcing_model
from lanewise.jobs.control import Control
from lanewise.solver.highs import PROVEN_GAP, Verdict
from lanewise.solver.models import Outcome, solve
from lanewise.wording import exact, listing

# Savings are often a thousandth of the cost, so short lists are solved well past "optimal".
_FINE_GAP = 1e-8
_SHORT_LIST = 60


@dataclass(frozen=True, eq=False)
class Choice:
    """Which options are chosen, and what lifting each limit would save (NaN if not known)."""

    status: Verdict
    chosen: NDArray[np.bool_]
    bound: float
    limit_costs: list[float]
    estimated: bool = False  # limits were priced as if items could be split between sources


def choose(options: pd.DataFrame, limits: Sequence[Limit], control: Control) -> Choice:
    model = sourcing_model(options, limits)
    is_long = bool(limits) and options["is_today"].sum() > _SHORT_LIST
    gap = PROVEN_GAP if is_long else _FINE_GAP
    outcome = solve(model, control.part(0.6), relative_gap=gap, options=_options(is_long))
    if not outcome.found:
        return Choice(outcome.status, np.zeros(len(options), bool), outcome.bound, [])
    chosen = np.array([variable.value > 0.5 for variable in model.chosen.values()])
    control.report("Pricing the limits")
    base = solve(model, control, relaxed=True, options=_options(True)) if is_long else outcome
    costs = [_cost_of(number, model, base, is_long, control) for number in range(len(limits))]
    return Choice(outcome.status, chosen, outcome.bound, costs, is_long)


def _options(is_long: bool) -> dict[str, Any]:
    # On thousands of items, presolve takes longer than the solve and removes next to nothing.
    return {"presolve": "off"} if is_long else {}


def _cost_of(number: int, model: Any, base: Outcome, relaxed: bool, control: Control) -> float:
    if number not in model.limits:
        return 0.0
    if base.status != "optimal" or control.should_stop():
        return math.nan
    limit = model.within_limit[number]
    if relaxed and base.prices[limit] == 0:
        return 0.0
    limit.deactivate()
    lifted = solve(
        model, control, relative_gap=_FINE_GAP, relaxed=relaxed, options=_options(relaxed)
    )
    limit.activate()
    return max(base.objective - lifted.objective, 0.0) if lifted.status == "optimal" else math.nan


def why_impossible(options: pd.DataFrame, limits: Sequence[Limit], control: Control) -> str:
    """Which limit would have to rise, and to what."""
    kinds = list(dict.fromkeys(limit.kind for limit in limits))
    remedies = []
    for position, kind in enumerate(kinds):
        model = sourcing_model(options, limits, stretched=kind)
        if not solve(model, control.part(1 / (len(kinds) - position), most_seconds=3)).found:
            continue
        chosen = np.array([variable.value > 0.5 for variable in model.chosen.values()])
        raised = [
            f"{limit.label[0].lower()}{limit.label[1:]} from {exact(limit.allowed)} to "
            f"{exact(math.ceil(round(100 * used, 6)) / 100)} {limit.unit}".replace(" %", "%")
            for limit in limits
            if limit.kind == kind and (used := limit.use[chosen].sum()) > limit.allowed
        ]
        remedies.append(f"the {listing(raised)}")
    opening = "No choice of one source per item meets the limits."
    if not remedies:
        return f"{opening} Raise several together ({listing(kinds)}), or add offers."
    return f"{opening} It works if you raise {'; or '.join(remedies)}."
