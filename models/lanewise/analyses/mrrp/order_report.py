"""The order list and the period plan as result tables, with their answer and warnings."""

import dataclasses
import math

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.evaluation import mrrp_table, transfer_table
from lanewise.analyses.mrrp.orders import ACTIONS
from lanewise.analyses.mrrp.positions import SINGLE_SITE
from lanewise.analyses.mrrp.problem import CAPACITIES, Outlook
from lanewise.analyses.mrrp.search.planning import Plan
from lanewise.core.result import Result
from lanewise.core.wording import Units, count, listing, number, proof

_VERBS = dict(zip(ACTIONS, ("produce", "remanufacture", "scrap"), strict=True))
_NOTICEABLE = 1e-3


def with_order_list(result: Result, positions: pd.DataFrame, units: Units) -> Result:
    """The result led by the orders of the positions whose stock is known."""
    counted = positions[positions["is_counted"]]
    if counted.empty:
        return result
    value = sum(
        counted[action] * counted[cost]
        for action, cost in (
            ("produce", "production_cost"),
            ("remanufacture", "remanufacturing_cost"),
        )
    )
    orders = counted[["item", "site", *ACTIONS, "stock_on_hand", "returns_on_hand"]].assign(
        site=_named(counted["site"]),
        open_orders=counted["open_orders"] + counted["open_remanufacturing"],
        safety_stock=counted["safety_stock"],
        value=value,
    )
    orders = orders.sort_values(["value", "dispose"], ascending=False, kind="stable")
    kpis = {f"to_{action}": orders[action].sum() for action in ACTIONS}
    parts = [
        f"{verb} {units.quantity(orders[action].sum())}"
        + f" of {count(orders['item'][orders[action] > 0].nunique(), 'item')}" * (len(orders) > 1)
        for action, verb in _VERBS.items()
        if orders[action].any()
    ]
    answer = f"Now {listing(parts)}" if parts else "Nothing needs to be released now"
    if "shortages" in result.tables:
        short = result.tables["shortages"]
        kpis["items_short"] = short["item"].nunique()
        names = listing(short["item"].unique(), 3)
        answer += f"; even so, {names} will run short" if len(short) else "; nothing runs short"
    return dataclasses.replace(
        result,
        answer=f"{answer}.",
        kpis={**result.kpis, **kpis},
        tables={"orders": orders, **result.tables},
    )


def with_plan(result: Result, outlook: Outlook, plan: Plan) -> Result:
    table, transfers = mrrp_table(outlook, plan.decisions), transfer_table(outlook, plan.decisions)
    warnings = list(result.warnings)
    if math.isinf(plan.gap):
        warnings.append("The period plan is not proven the best possible in its lots and set-ups.")
    elif plan.gap > 0:
        warnings.append(f"The period plan is {proof(plan.gap)}.")
    closing = table.groupby(["item", "site"], sort=False)["backorders"].last()
    if (late := closing[closing > _NOTICEABLE]).any():
        remedy = "Check the capacities." if outlook.has_capacities else "Plan more periods."
        places = late.index.unique("item" if table["item"].nunique() > 1 else "site")
        warnings.append(
            f"The period plan ends with backorders of {number(late.sum())} "
            f"{'for' if places.name == 'item' else 'at'} {listing(places)}, and its cost leaves "
            f"out making them. {remedy}"
        )
    totals = table.groupby("site", sort=False)[["demand", "returns", "remanufacture", "dispose"]]
    sites = outlook.sites[["id", "latitude", "longitude"]].join(totals.sum(), on="id", how="inner")
    kpis = {**result.kpis, "plan_cost": table["cost"].sum()}
    if len(outlook.lanes):
        kpis["transferred"] = transfers["quantity"].sum()
    tables = {"mrrp_table": table, "transfers": transfers, "sites": sites}
    tables["shortages"] = _shortages(outlook, table)
    return dataclasses.replace(
        result, kpis=kpis, tables={**result.tables, **tables}, warnings=warnings
    )


def _shortages(outlook: Outlook, table: pd.DataFrame) -> pd.DataFrame:
    """A row per position with backorders at the forecast's demand, the earliest first."""
    positions, periods = outlook.positions, len(outlook.periods)
    waiting = table["backorders"].to_numpy().reshape(-1, periods)
    is_short = waiting > _NOTICEABLE
    first = is_short.argmax(axis=1)
    is_limited = np.isfinite(positions[list(CAPACITIES.values())])
    reasons = {
        "Sooner than a new order can arrive": first < positions["production_lead_time"],
        "Capacity": is_limited.any(axis=1),
    }
    shortages = pd.DataFrame(
        {
            "item": positions["item"],
            "site": _named(positions["site"]),
            "first_period": table["period"].to_numpy()[first],
            "periods": is_short.sum(axis=1),
            "most_short": waiting.max(axis=1),
            "reason": np.select(list(reasons.values()), list(reasons), "Waiting costs less"),
        }
    )
    order = ["first_period", "most_short"]
    return shortages[is_short.any(axis=1)].sort_values(
        order, ascending=[True, False], kind="stable"
    )


def _named(sites: pd.Series) -> pd.Series:
    return sites.where(sites != SINGLE_SITE)
