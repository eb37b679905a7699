"""A plan in the planner's words and tables."""

import math

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lanewise.analyses.supply_chain.cost_to_serve import cost_to_serve
from lanewise.analyses.supply_chain.evaluation import Priced, falls_short, gap_of
from lanewise.analyses.supply_chain.problem.chain import Chain, Flags
from lanewise.analyses.supply_chain.problem.names import ChainInputs
from lanewise.core.findings import Caveat
from lanewise.core.inputs import SOURCE_ROW
from lanewise.core.result import Result
from lanewise.core.wording import Units, count, listing, percent, proof
from lanewise.solver.highs import PROVEN_GAP

_MOST_LANE_ROWS = 2_000


def report(
    inputs: ChainInputs, chain: Chain, plan: Priced, bound: float, today: Priced | None
) -> Result:
    gap = gap_of(plan.net, bound)
    served = _cost_to_serve(chain, plan)
    unallocated = plan.total_cost - served["cost"].sum()
    has_prices = chain.demand.has_prices
    has_co2 = chain.lanes.co2_kg.any() or chain.supply.co2_kg.any() or chain.sites.co2_tonnes.any()
    kpis = {
        "total_cost": plan.total_cost,
        "revenue": plan.revenue if has_prices else None,
        "profit": -plan.net if has_prices else None,
        "lower_bound": min(bound, plan.net),
        "gap": gap,
        "open_sites": int(plan.plan.open[:, -1].sum()),
        "served_share": min(plan.delivered.sum() / chain.demand.quantity.sum(), 1.0),
        "co2_tonnes": plan.co2_tonnes if has_co2 else None,
        "unallocated_cost": unallocated if unallocated > 1e-9 * plan.total_cost else 0.0,
        "baseline_cost": today.total_cost if today else None,
        "baseline_co2_tonnes": today.co2_tonnes if today and has_co2 else None,
        "saving": today.net - plan.net if today else None,
    }
    costs = {"baseline": today.costs if today else math.nan, "proposal": plan.costs}
    tables = {
        "sites": _sites(chain, plan),
        "flows": _flows(chain, plan),
        **_supply_and_stock(chain, plan),
        "costs": pd.DataFrame(costs, index=list(plan.costs)).rename_axis("cost_type").reset_index(),
        "cost_to_serve": served,
        "limits": _limits(chain, plan),
        "lane_rows": _lane_rows(inputs, chain, plan),
        "places": _places(chain, plan),
    }
    warnings = _about_circles(chain, plan)
    if not has_co2 and (chain.carbon_price or chain.carbon_cap_tonnes < math.inf):
        warnings.append(Caveat("No lane, supply or site has a CO2 figure, so CO2 counts as 0."))
    answer = _answer(chain, plan, today, kpis["served_share"], gap, inputs.units)
    return Result("optimal" if gap <= PROVEN_GAP else "feasible", answer, kpis, tables, warnings)


def _answer(
    chain: Chain, plan: Priced, today: Priced | None, served: float, gap: float, units: Units
) -> str:
    demand, periods = chain.demand, len(chain.periods)
    has_prices = demand.has_prices and bool((demand.price > 0)[demand.quantity > 0].all())
    money = f"the chain costs {units.money(plan.total_cost)}"
    if has_prices:
        money = f"the chain {'loses' if plan.net > 0 else 'earns'} {units.money(abs(plan.net))}"
    elif plan.revenue:
        money = f"after revenue, the chain {'costs' if plan.net > 0 else 'earns'} "
        money += units.money(abs(plan.net))
    money += f" over {periods} periods" if periods > 1 else ""
    if served < 1 - 1e-6:
        money += f" on {percent(min(served, 0.999))} of the demand"
    # Flows that leave demand unmet are no measure for a plan that meets it.
    if today and not falls_short(chain, today.delivered).any():
        gain = today.net - plan.net
        if abs(gain) <= 1e-6 * plan.total_cost:
            money += ", as today"
        else:
            more = "more" if (gain < 0) != (plan.net <= 0 and plan.revenue > 0) else "less"
            money += f", {units.money(abs(gain))} {more} than today"
    quality = proof(gap).replace("above", "from") if plan.revenue else proof(gap)
    moves = _moves(chain, plan)
    return f"{moves[0].upper()}{moves[1:]}; {money}, {quality}."


def _moves(chain: Chain, priced: Priced) -> str:
    plan, sites, names = priced.plan, chain.sites, chain.names[: chain.site_count]
    is_free = ~sites.must_open.all(axis=1)

    def told(chosen: Flags) -> str:
        if chosen.sum() > 4:
            return count(int(chosen.sum()), "site")
        words = []
        for site in np.flatnonzero(chosen):
            size = chain.sizes.name[plan.size[site]] if plan.open[site, -1] else None
            when = int((plan.open[site] == plan.open[site, -1]).argmax())
            words.append(
                f"{names[site]}{f' ({size})' if size else ''}{chain.during(when) if when else ''}"
            )
        return listing(words)

    is_new = is_free | sites.existing.any()
    changes = {
        "open": plan.open[:, -1] & ~sites.existing & is_new,
        "close": sites.existing & ~plan.open[:, -1],
    }
    moves = [f"{verb} {told(chosen)}" for verb, chosen in changes.items() if chosen.any()]
    if moves:
        return ", and ".join(moves)
    if sites.existing.any():
        return "keep today's sites"
    return f"run {count(int(plan.open[:, -1].sum()), 'site')}"


def _sites(chain: Chain, priced: Priced) -> pd.DataFrame:
    plan, (site, period) = priced.plan, np.nonzero(np.ones_like(priced.plan.open))
    is_open, capacity = plan.open.ravel(), chain.sizes.capacity[plan.size][site]
    capacity = np.where(is_open & np.isfinite(capacity), capacity, np.nan)
    sizes = np.array(chain.sizes.name, object)[plan.size][site]
    return pd.DataFrame({
        "id": chain.names[site], "period": np.array(chain.periods)[period], "open": is_open,
        "size": pd.Series(sizes, dtype="str").where(is_open),
        "throughput": priced.throughput.ravel(), "capacity": capacity,
        "utilisation": priced.throughput.ravel() / np.where(capacity > 0, capacity, np.nan),
    })  # fmt: skip


def _flows(chain: Chain, priced: Priced) -> pd.DataFrame:
    flows, lanes = priced.plan.flows, chain.lanes
    return pd.DataFrame({
        "from": chain.names[lanes.origin[flows.lane]],
        "to": chain.names[lanes.destination[flows.lane]],
        "mode": pd.Series(lanes.mode[flows.lane], dtype="str"),
        "product": np.array(chain.products)[flows.product],
        "period": np.array(chain.periods)[flows.period],
        "quantity": flows.quantity,
        "cost": flows.quantity * lanes.freight[flows.cells] * chain.discount[flows.period],
        "distance_km": lanes.distance_km[flows.cells],
    })  # fmt: skip


def _supply_and_stock(chain: Chain, priced: Priced) -> dict[str, pd.DataFrame]:
    plan, supply, periods = priced.plan, chain.supply, np.array(chain.periods)
    site, activity, period = cells = np.nonzero(plan.supply)
    kinds = {"product": chain.products, "recipe": supply.recipes, "resource": supply.resources}
    kind = np.repeat(list(kinds), [len(names) for names in kinds.values()])[activity]
    name = pd.Series(np.array(chain.activities)[activity], dtype="str")
    made = pd.DataFrame({
        "site": chain.names[site], **{column: name.where(kind == column) for column in kinds},
        "period": periods[period], "quantity": plan.supply[cells],
        "cost": (plan.supply * supply.cost * chain.discount)[cells],
        "capacity": np.where(np.isinf(supply.capacity[cells]), np.nan, supply.capacity[cells]),
    })  # fmt: skip
    site, product, period = cells = np.nonzero(plan.stock)
    held = pd.DataFrame({
        "site": chain.names[site], "product": np.array(chain.products)[product],
        "period": periods[period], "quantity": plan.stock[cells],
    })  # fmt: skip
    return {"supply": made, "stock": held}


def _cost_to_serve(chain: Chain, priced: Priced) -> pd.DataFrame:
    demand, delivered = chain.demand, priced.delivered.sum(axis=2)
    customer, product = cells = np.nonzero(demand.quantity.any(axis=2))
    cost, revenue = cost_to_serve(chain, priced), (priced.delivered * demand.price) @ chain.discount
    # Per unit in the money of its own period, which is what a price is compared with.
    units = (priced.delivered @ chain.discount)[cells]
    return pd.DataFrame({
        "customer": chain.names[chain.site_count + customer],
        "product": np.array(chain.products)[product],
        "demand": demand.quantity.sum(axis=2)[cells], "delivered": delivered[cells],
        "cost": cost[cells], "cost_per_unit": cost[cells] / np.where(units > 0, units, np.nan),
        "revenue": revenue[cells] if demand.has_prices else np.nan,
    })  # fmt: skip


def _limits(chain: Chain, priced: Priced) -> pd.DataFrame:
    rows = [
        (limit.name, chain.periods[period], value, limit.low, limit.high)
        for limit, values in zip(chain.limits, priced.limit_values, strict=True)
        for period, value in zip(limit.periods, values, strict=True)
    ]
    return pd.DataFrame(rows, columns=["id", "period", "value", "min", "max"])


def _lane_rows(inputs: ChainInputs, chain: Chain, priced: Priced) -> pd.DataFrame:
    """For the rows that price anything, so that a row meant for a group is seen to reach it."""
    frame, lanes, flows = inputs.tables["lanes"], chain.lanes, priced.plan.flows
    count = len(frame) + 1
    if len(frame) > _MOST_LANE_ROWS:
        frame = frame.iloc[:0]

    def lanes_by_row(lane: np.ndarray, row: np.ndarray) -> np.ndarray:
        return np.bincount(pd.unique(lane * count + row + 1) % count, minlength=count)[1:]

    cells = np.nonzero(lanes.allowed[: len(lanes.allowed) if len(frame) else 0])
    row = lanes.priced_by[flows.cells]
    table = frame[["from", "to", "mode"]].assign(
        row=frame[SOURCE_ROW],
        lanes=lanes_by_row(cells[0], lanes.priced_by[cells])[: len(frame)],
        used=lanes_by_row(flows.lane, row)[: len(frame)],
        quantity=np.bincount(row + 1, flows.quantity, count)[1 : len(frame) + 1],
    )
    return table[table["lanes"] > 0]


def _places(chain: Chain, priced: Priced) -> pd.DataFrame:
    """With the column in which the flow diagram draws each: its first group, or else its role."""
    first, flows, places = chain.site_count, priced.plan.flows, chain.places
    is_site = np.arange(len(places)) < first
    start, end = chain.lanes.origin[flows.lane], chain.lanes.destination[flows.lane]
    receives = np.isin(np.arange(len(places)), end[start < first])
    supplies = np.pad(chain.supply.offered.any(axis=(1, 2)), (0, len(places) - first))
    role = np.select([~is_site, supplies & ~receives], ["customers", "sources"], "depots")
    group = places["group"].astype("str").str.partition("+")[0].str.strip()
    return places[["id", "latitude", "longitude"]].assign(
        is_site=is_site,
        echelon=group.where(group.notna() & (group != ""), pd.Series(role, places.index)),
        existing=np.pad(chain.sites.existing, (0, len(places) - first)),
    )


def _about_circles(chain: Chain, priced: Priced) -> list[str]:
    flows, lanes, first = priced.plan.flows, chain.lanes, chain.site_count
    inner = (lanes.origin[flows.lane] < first) & (lanes.destination[flows.lane] < first)
    layer = (flows.product * len(chain.periods) + flows.period)[inner] * first
    ends = np.concatenate([layer + e[flows.lane[inner]] for e in (lanes.origin, lanes.destination)])
    nodes, node = np.unique(ends, return_inverse=True)
    if not len(nodes):
        return []
    graph = sparse.csr_array((np.ones(len(layer)), node.reshape(2, -1)), (len(nodes),) * 2)
    _, part = connected_components(graph, connection="strong")
    circling = np.unique(nodes[np.bincount(part)[part] > 1] % first)
    if not len(circling):
        return []
    told = f"Goods go round between {listing(chain.names[circling])}, to meet a minimum or because"
    return [Caveat(f"{told} those lanes are free. Check those minimums and rates.")]
