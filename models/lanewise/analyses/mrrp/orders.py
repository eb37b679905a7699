"""What the levels say to release now, by time-phased netting. `simulation.py` nets the same way."""

import dataclasses

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.lots import lots_of, within_capacity
from lanewise.analyses.mrrp.policies.advice import LEVELS
from lanewise.analyses.mrrp.policies.case import Case
from lanewise.analyses.mrrp.policies.rules import mrrp_levels
from lanewise.analyses.mrrp.problem import LEAD_TIMES, Outlook
from lanewise.methods.inventory.normal import Vector

ACTIONS = ("produce", "remanufacture", "dispose")
_BUFFERS = ("safety_stock", "remanufacturing_safety_stock", "surplus_kept")


def with_orders(outlook: Outlook, items: pd.DataFrame) -> Outlook:
    """The outlook, its positions with `_BUFFERS` and `ACTIONS`. All are 0 where stock is unknown.

    Args:
        items: the advised levels, by row of the item list.
    """
    positions = outlook.positions
    outlook = dataclasses.replace(outlook, positions=positions.assign(**_buffers(outlook, items)))
    if not positions["is_counted"].any():
        return dataclasses.replace(
            outlook, positions=outlook.positions.assign(**dict.fromkeys(ACTIONS, 0.0))
        )
    orders = {name: amounts * positions["is_counted"] for name, amounts in _netted(outlook).items()}
    return dataclasses.replace(outlook, positions=outlook.positions.assign(**orders))


def _buffers(outlook: Outlook, items: pd.DataFrame) -> dict[str, Vector]:
    """The three levels less the lead time's mean demand, for each position's part of its row."""
    positions = outlook.positions
    rows = items.loc[positions["row"][positions["is_counted"]].unique()]
    by_row = pd.DataFrame.from_dict(
        {index: _above_demand(row) for index, row in rows.to_dict("index").items()},
        orient="index",
        columns=list(_BUFFERS),
    )
    safety, earlier, kept = by_row.reindex(positions["row"]).fillna(0).to_numpy(float).T
    demand = pd.Series(outlook.demand.mean(axis=1))
    part = (demand / demand.groupby(positions["row"]).transform("sum")).fillna(
        positions["demand_part"]
    )
    # Sites swing independently. Returns are kept for as long where the forecast is above the mean.
    root = np.sqrt(part.to_numpy())
    scale = np.maximum(part, demand / positions["demand_mean"]).to_numpy().clip(min=1e-9)
    buffers = (safety * root, earlier * root, earlier * root + (kept - earlier) * scale)
    return dict(zip(_BUFFERS, buffers, strict=True))


def _above_demand(row: dict[str, float]) -> list[float]:
    case = Case.of(row)
    levels = [
        row[LEVELS[0]],
        *(np.inf if np.isnan(row[name]) else row[name] for name in LEVELS[1:]),
    ]
    if not case.recovers:  # none are expected, but some may be on hand
        formulas = mrrp_levels(case)["mrrp_3"]
        levels[1:] = formulas.remanufacture_up_to, formulas.dispose_above
    return list(np.maximum.accumulate(levels) - case.lead_time_demand)


def _netted(outlook: Outlook) -> dict[str, Vector]:
    def column(name: str) -> Vector:
        return outlook.of(name)[:, 0]

    making, remaking = (column(name).astype(int) for name in LEAD_TIMES.values())
    safety, earlier, kept = map(column, _BUFFERS)
    good, on_hand, each = (
        column("remanufacturing_yield"),
        column("opening_returns"),
        np.arange(len(making)),
    )
    change = outlook.open_orders - outlook.demand
    projected = outlook.of("opening_stock") + change.cumsum(axis=1)
    # A return is worth remanufacturing if its good share saves more than the work and the scrap.
    pays = good * (column("production_cost") + column("disposal_cost")) >= column(
        "remanufacturing_cost"
    )
    soon = outlook.returns.cumsum(axis=1)[each, (making - remaking).clip(min=0)] * good * pays
    available = projected[each, making] + soon
    for ahead in range(1, int((remaking - making).max(initial=0)) + 1):
        step = change[each, np.minimum(making + ahead, remaking)]
        available = np.where(
            making + ahead <= remaking, np.maximum(available, safety) + step, available
        )
    is_slower = remaking > making
    before = np.where(is_slower, available, projected[each, remaking])

    lots, none = {name: lots_of(outlook, name) for name in ACTIONS}, np.zeros(len(each))
    usable = lots["remanufacture"].down(on_hand * pays)
    wanted = np.minimum(
        usable, lots["remanufacture"].up(((earlier - before) / good).clip(max=usable))
    )
    urgency = (safety - before) / outlook.demand.mean(axis=1).clip(min=1e-9)
    remanufacture = within_capacity(
        outlook, "remanufacture", lots["remanufacture"], wanted, none, urgency
    )
    usable = np.where(remanufacture < wanted, remanufacture, usable)
    covered = np.where(is_slower, projected[each, making], available + good * usable)
    produce = lots["produce"].up(safety - covered)
    surplus = np.where(pays, (on_hand + (available - kept) / good).clip(min=0), np.inf)
    return {
        "produce": within_capacity(outlook, "produce", lots["produce"], produce, none, urgency),
        "remanufacture": remanufacture,
        "dispose": lots["dispose"].down(np.minimum(surplus, on_hand - remanufacture)),
    }
