"""The plan in the planner's words and tables."""

import numpy as np
import pandas as pd

from lanewise.analyses.stock_placement.evaluation import (
    Priced,
    price,
    stock_everywhere,
    without_slack,
)
from lanewise.analyses.stock_placement.planning import gap_of
from lanewise.analyses.stock_placement.problem import Network
from lanewise.analyses.stock_placement.search.strategy import Found
from lanewise.core.findings import Caveat
from lanewise.core.result import Result
from lanewise.core.wording import Units, count, listing, percent, proof
from lanewise.solver.highs import PROVEN_GAP


def report(network: Network, found: Found, units: Units) -> Result:
    plan = price(network, without_slack(network, found.service_time))
    if plan.late or found.bound > plan.total_cost * (1 + PROVEN_GAP) + 1e-6:
        raise RuntimeError("The evaluator does not confirm the plan or its bound.")
    everywhere, gap = stock_everywhere(network), gap_of(plan, found)
    today = None if network.current is None else price(network, network.current)
    stages = _stages(network, plan, everywhere, today)
    warnings = list(network.warnings)
    if today and today.late:
        told = f"Today's service time is longer than promised at {listing(today.late)}."
        warnings.append(Caveat(f"{told} It is priced as it stands."))
    kpis = {
        "total_cost": plan.total_cost,
        "lower_bound": min(found.bound, plan.total_cost),
        "gap": gap,
        "stocking_stages": plan.stocking_stages,
        "stocking_stage_names": ", ".join(stages["id"][stages["safety_stock"] > 0]) or "none",
        "stock_everywhere_cost": everywhere.total_cost,
        "placement_saving": everywhere.total_cost - plan.total_cost,
        "baseline_cost": today.total_cost if today else None,
        "saving": today.total_cost - plan.total_cost if today else None,
    }
    links = pd.DataFrame(np.array(network.ids, object)[network.links], columns=["from", "to"])
    return Result(
        "optimal" if gap <= PROVEN_GAP else "feasible",
        _answer(network, plan, everywhere, today, gap, units),
        kpis,
        {"stages": stages, "links": links.astype("str")},
        warnings,
    )


def _stages(
    network: Network, plan: Priced, everywhere: Priced, today: Priced | None
) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "id": network.ids,
            "inbound_service_time": plan.inbound_service_time,
            "lead_time": network.lead_time,
            "service_time": plan.service_time,
            "net_lead_time": plan.net_lead_time,
            "safety_stock": plan.safety_stock,
            "base_stock": plan.base_stock,
            "cost": plan.cost,
            "stock_everywhere_cost": everywhere.cost,
            "promised_time": np.where(network.has_demand, network.max_service_time, np.nan),
        }
    )
    if today:
        table["baseline_cost"] = today.cost
    return table.iloc[np.argsort(network.position)]


def _answer(
    network: Network,
    plan: Priced,
    everywhere: Priced,
    today: Priced | None,
    gap: float,
    units: Units,
) -> str:
    if not plan.stocking_stages:
        if (network.safety_factor * network.deviation).any():
            return "No stage needs safety stock: the promised time covers all lead times."
        return "No stage needs safety stock, since there is no variation in demand to cover."
    cost, compared = plan.total_cost, []
    for name, other in (("today", today), ("with stock at every stage", everywhere)):
        if other and other.total_cost > 0 and abs(change := cost / other.total_cost - 1) > 5e-5:
            compared.append(
                f"{percent(abs(change))} {'more' if change > 0 else 'less'} than {name}"
            )
    against = f", {listing(compared)}" if compared else ""
    return (
        f"Hold safety stock at {plan.stocking_stages:,} of {count(len(network.ids), 'stage')} for "
        f"{units.money(cost)} a year{against}; that is {proof(gap)}."
    )
