"""Follow any period plan through to its stocks and costs. It shares nothing with the model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.problem import Outlook
from lanewise.methods.inventory.normal import Vector


@dataclass(frozen=True, eq=False)
class Decisions:
    """A column per period, and a row per position or, for `transfer`, per lane."""

    produce: Vector
    remanufacture: Vector
    dispose: Vector
    transfer: Vector


def _later(amounts: Vector, periods: Vector | int) -> Vector:
    released = np.arange(amounts.shape[1]) - np.broadcast_to(periods, (len(amounts), 1)).astype(int)
    return np.asarray(np.take_along_axis(amounts, released.clip(min=0), axis=1) * (released >= 0))


def _labels(outlook: Outlook) -> np.ndarray:
    periods = outlook.periods
    return np.asarray(periods.date if isinstance(periods, pd.DatetimeIndex) else periods)


def mrrp_table(outlook: Outlook, plan: Decisions) -> pd.DataFrame:
    """A row per position and period of the forecast. A transfer is charged to its sender."""
    of, lanes, positions = outlook.of, outlook.lanes, outlook.positions

    def at_sites(end: str, amounts: Vector) -> Vector:
        totals = np.zeros_like(outlook.demand)
        np.add.at(totals, lanes[end].to_numpy(), amounts)
        return totals

    good = plan.remanufacture * of("remanufacturing_yield")
    receipts = (
        outlook.open_orders
        + _later(plan.produce, of("production_lead_time"))
        + _later(good, of("remanufacturing_lead_time"))
    )
    net_stock = of("opening_stock") + (receipts - outlook.demand).cumsum(axis=1)
    sent = at_sites("origin", plan.transfer)
    received = _later(at_sites("destination", plan.transfer), outlook.transfer_lead_time)
    kept = outlook.returns + received - sent - plan.remanufacture - plan.dispose
    returns_stock = of("opening_returns") + kept.cumsum(axis=1)
    stock, backorders = np.maximum(net_stock, 0), np.maximum(-net_stock, 0)
    cost = (
        of("production_cost") * plan.produce
        + of("remanufacturing_cost") * plan.remanufacture
        + of("disposal_cost") * (plan.dispose + plan.remanufacture - good)
        + of("holding_cost_serviceables") * stock
        + of("backorder_cost") * backorders
        + of("holding_cost_returns") * (returns_stock + sent * outlook.transfer_lead_time)
        + of("production_setup_cost") * (plan.produce > 0)
        + of("remanufacturing_setup_cost") * (plan.remanufacture > 0)
        + at_sites("origin", plan.transfer * lanes[["cost_per_unit"]].to_numpy())
    )
    columns = {
        "demand": outlook.demand,
        "receipts": receipts,
        "stock": stock,
        "backorders": backorders,
        "produce": plan.produce,
        "remanufacture": plan.remanufacture,
        "returns": outlook.returns,
        "received": received if len(lanes) else received * np.nan,
        "sent": sent if len(lanes) else sent * np.nan,
        "dispose": plan.dispose,
        "returns_stock": returns_stock,
        "cost": cost,
    }
    shown = len(outlook.periods)
    return pd.DataFrame(
        {
            "item": np.repeat(positions["item"].to_numpy(), shown),
            "site": np.repeat(positions["site"].to_numpy(), shown),
            "period": np.tile(_labels(outlook), len(positions)),
        }
        | {name: values[:, :shown].ravel().round(6) + 0.0 for name, values in columns.items()}
    )


def transfer_table(outlook: Outlook, plan: Decisions) -> pd.DataFrame:
    period, lane = np.nonzero(plan.transfer[:, : len(outlook.periods)].T)
    lanes, names = outlook.lanes.iloc[lane], outlook.positions["site"].to_numpy()
    return pd.DataFrame(
        {
            "period": _labels(outlook)[period],
            "item": outlook.positions["item"].to_numpy()[lanes["origin"]],
            "from": names[lanes["origin"]],
            "to": names[lanes["destination"]],
            "quantity": plan.transfer[lane, period],
            "distance_km": lanes["distance_km"].to_numpy(),
            "cost": plan.transfer[lane, period] * lanes["cost_per_unit"].to_numpy(),
        }
    )
