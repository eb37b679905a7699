"""What losing a site or a lane costs, and how designs fare under other demand and freight rates."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain.evaluation import Priced, above, evaluate
from lanewise.analyses.supply_chain.problem.chain import SPLIT, Chain, Design, Flags
from lanewise.analyses.supply_chain.search.flows import FlowProgram
from lanewise.analyses.supply_chain.search.matrix import Formulation
from lanewise.analyses.supply_chain.settings import ChainSettings
from lanewise.analyses.supply_chain.solving import best_plan
from lanewise.core.control import Control
from lanewise.core.wording import percent
from lanewise.solver.highs import PROVEN_GAP

PROPOSAL, TODAY = "Proposal", "Today's sites"
MOST_LANES = 40

Outage = tuple[str, Flags, Flags]  # its name, and the sites and the lanes that are out


def site_outages(chain: Chain, plan: Priced) -> Iterator[Outage]:
    lanes, sites = chain.lanes, np.arange(chain.site_count)
    for site in np.argsort(-plan.throughput.sum(axis=1), kind="stable"):
        if plan.plan.open[site].any():
            touching = (lanes.origin == site) | (lanes.destination == site)
            yield chain.names[site], sites == site, touching


def lane_outages(chain: Chain, plan: Priced) -> Iterator[Outage]:
    load = plan.lane_load.sum(axis=1)
    for lane in np.argsort(-load, kind="stable")[: min(MOST_LANES, np.count_nonzero(load))]:
        yield chain.lane_name(lane), np.zeros(chain.site_count, bool), np.arange(len(load)) == lane


def losses(chain: Chain, plan: Priced, outages: Sequence[Outage], control: Control) -> pd.DataFrame:
    """Each is out in all periods. The other sites stay as planned, and deliver what they can.

    In an emergency, minimums, single sourcing, delivery distances and the limits on flows and CO2
    lapse. The extra cost is against the same chain without the outage, so that it is not hidden
    by what those rules cost.
    """
    emergency, rows = _in_emergency(chain, plan), []
    undisturbed = _best_effort(emergency, chain, control)
    for name, sites, lanes in outages if undisturbed else ():
        assert undisturbed is not None
        gone = emergency.changed(
            lanes={"allowed": chain.lanes.allowed & ~lanes[:, None, None]},
            supply={"offered": chain.supply.offered & ~sites[:, None, None]},
            stock={"initial": chain.stock.initial * ~sites[:, None]},
        )
        left = _best_effort(gone, chain, control)
        if control.should_stop():
            break
        if left is None:  # initial stock has lost its only way out
            rows.append((name, math.nan, math.nan))
            continue
        short = max(plan.delivered.sum() - left.delivered.sum(), 0)
        short = short if short > 1e-7 * plan.delivered.sum() else 0.0
        unpriced = chain.demand.price + chain.demand.shortage_cost == 0
        # Delivering less is cheaper, so without a price for that there is no cost to tell.
        is_unknown = short and above(plan.delivered, left.delivered)[unpriced].any()
        rows.append((name, math.nan if is_unknown else left.net - undisturbed.net, short))
    table = pd.DataFrame(rows, columns=["lost", "extra_cost", "undelivered"])
    return table.sort_values(["undelivered", "extra_cost"], ascending=False, na_position="first")


def _in_emergency(chain: Chain, plan: Priced) -> Chain:
    demand, customers = chain.demand, len(chain.demand.quantity)
    required = demand.min_share * demand.quantity
    urgency = 100 * plan.total_cost / max(required.sum(), 1e-9) / chain.discount.min() + 1
    waived = chain.changed(
        sites={"min_throughput": 0 * chain.sites.min_throughput},
        supply={"minimum": 0 * chain.supply.minimum},
        stock={"minimum": 0 * chain.stock.minimum},
        lanes={"min_flow": 0 * chain.lanes.min_flow},
        demand={
            "quantity": np.minimum(plan.delivered, demand.quantity),
            "min_share": 0 * required,
            "shortage_cost": demand.shortage_cost + urgency * (required > 0),
            "sourcing": np.full(customers, SPLIT),
            "max_distance_km": np.full(customers, np.inf),
        },
        limits=(),
        carbon_cap_tonnes=np.inf,
    )
    return Design("", plan.plan.open, plan.plan.size).imposed_on(waived)


def _best_effort(emergency: Chain, chain: Chain, control: Control) -> Priced | None:
    """Priced without the penalty that made it deliver all that it can."""
    if emergency.lanes.fixed_charge.any():
        best = best_plan(emergency, control.part(0.3)).best
        return None if best is None else evaluate(chain, best.plan)
    form = Formulation(emergency)
    found = FlowProgram(form, form.program, form.program.costs).solve(control)
    return None if found.values is None else evaluate(chain, form.plan(found.values))


def regrets(
    chain: Chain, plan: Priced, given: Sequence[Design], settings: ChainSettings, control: Control
) -> dict[str, pd.DataFrame]:
    """Regret is what a design costs above the best design for that scenario."""
    designs = [Design(PROPOSAL, plan.plan.open, plan.plan.size), *given]
    if chain.sites.existing.any():
        is_open = np.repeat(chain.sites.existing[:, None], len(chain.periods), axis=1)
        designs.append(Design(TODAY, is_open, np.full(chain.site_count, -1)))
    swings = (settings.demand_swing, settings.freight_swing)
    scenarios = list(itertools.product(*(sorted({-swing + 0.0, 0, swing}) for swing in swings)))
    gap, rows = max(settings.good_enough, PROVEN_GAP), []
    for done, (growth, change) in enumerate(scenarios):
        if control.should_stop():
            break
        turn = control.part(1 / (len(scenarios) - done))
        case = chain.changed(
            demand={"quantity": chain.demand.quantity * (1 + growth)},
            lanes={"freight": chain.lanes.freight * (1 + change)},
        )
        found = [best_plan(d.imposed_on(case), turn.part(0.5 / len(designs)), gap) for d in designs]
        free = best_plan(case, turn, gap)
        best = min(one.net for one in (free, *found))
        for design, one in zip(designs, found, strict=True):
            outcome = "proven" if max(one.gap, free.gap) <= PROVEN_GAP else "best found"
            if one.best is None:
                outcome = "breaks a limit" if one.bound == math.inf else "no plan found in time"
            net = one.net if one.best else math.nan
            regret = net - best if not net - best <= 1e-9 * abs(best) else 0.0
            rows.append((design.name, _scenario_name(growth, change), net, regret, outcome))
    table = pd.DataFrame(rows, columns=["design", "scenario", "net_cost", "regret", "outcome"])
    worst = table.sort_values("regret", ascending=False, kind="stable").drop_duplicates("design")
    fails = table["regret"].isna().groupby(table["design"]).sum()
    worst = worst.assign(fails=worst["design"].map(fails)).sort_values(["fails", "regret"])
    return {"regret": table, "worst_regret": worst[["design", "regret", "scenario", "fails"]]}


def _scenario_name(growth: float, change: float) -> str:
    parts = [
        f"{what} {'+' if share > 0 else '-'}{percent(abs(share))}"
        for what, share in (("demand", growth), ("freight", change))
        if share
    ]
    return ", ".join(parts).capitalize() or "As planned"
