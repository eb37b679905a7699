"""Run a rule through the later part of a history, after fitting it on the earlier part."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lanewise.core.analysis import Measure, Output
from lanewise.core.fields import MONEY, QUANTITY
from lanewise.core.findings import Caveat
from lanewise.core.wording import count, percent
from lanewise.methods.inventory.normal import Vector

ADVICE, NORMAL_CURVE, TODAY = "Advice", "Normal curve", "Today's rule"
FEWEST_PERIODS = 12

_MOST_PATHS = 20
_CLEAR_MISS = 0.02
_STEPS = 8  # in a period of the history
_CELLS_AT_ONCE = 500_000
_NOISE = 1e-9


def replay_outputs(cost_unit: str, cycle_label: str) -> tuple[Output, Output]:
    figures = (
        Measure("rule", "Rule"),
        Measure("fill_rate", "Demand met from stock", "%", 1),
        Measure("cycle_service", cycle_label, "%", 1),
        Measure("target", "Target", "%", 1),
    )
    money = (Measure("stock_value", "Money in stock", MONEY, 0), Measure("cost", "Cost", cost_unit))
    stock = Measure("average_stock", "Average stock", QUANTITY, 1)
    names = (Measure("item", "Item"), Measure("site", "Site"))
    return (
        Output("replay", "Replay on your history", (*figures, Measure("items", "Items"), *money)),
        Output("replay_items", "Replay by item", (*names, *figures, stock, *money)),
    )


def replay_tables(runs: pd.DataFrame, weight: str) -> dict[str, pd.DataFrame]:
    """The tables of `replay_outputs`, from a row per series and rule.

    Args:
        runs: has `demand` and `late` in units, `cycles` and `short_cycles`, `target`, and money.
        weight: the column by which the items' targets are averaged.
    """
    sums = ["demand", "late", "cycles", "short_cycles", "stock_value", "cost", "target", "items"]
    weighted = runs.assign(target=runs["target"] * runs[weight], items=1)
    totals = weighted.groupby("rule", sort=False)[sums].sum().reset_index()
    totals["target"] /= totals[weight].where(totals[weight] > 0)
    return {
        name: table.assign(
            fill_rate=1 - table["late"] / table["demand"].where(table["demand"] > 0),
            cycle_service=1 - table["short_cycles"] / table["cycles"].where(table["cycles"] > 0),
        )
        for name, table in (("replay", totals), ("replay_items", runs))
    }


def path_table(net_stock: Vector, names: pd.Series, periods: pd.Index, rule: str) -> pd.DataFrame:
    """The stock of the first series by period, to draw."""
    shown = net_stock[:_MOST_PATHS]
    return pd.DataFrame(
        {
            "name": np.repeat(names.to_numpy()[:_MOST_PATHS], len(periods)),
            "period": np.tile(periods, len(shown)),
            "rule": rule,
            "net_stock": shown.ravel(),
        }
    )


def replay_verdict(totals: pd.DataFrame, measure: str) -> list[str]:
    """The service that each rule reached. It is a caveat if the advice falls clearly short."""
    rules = totals.dropna(subset=measure).set_index("rule")
    if ADVICE not in rules.index:
        return []
    advice = rules.loc[ADVICE]
    others = "".join(
        f"; {rule.lower()} {percent(reached)}" for rule, reached in rules[measure][1:].items()
    )
    told = (
        f"Replayed on the last third of the history of {count(advice['items'], 'item')}, the "
        f"advice reaches {percent(advice[measure])} service for a target of "
        f"{percent(advice['target'])}{others}."
    )
    return [Caveat(told) if advice[measure] < advice["target"] - _CLEAR_MISS else told]


@dataclass(frozen=True, eq=False)
class Replayed:
    """`totals` has a row per series; `net_stock` is that at the end of each period."""

    totals: pd.DataFrame
    net_stock: Vector


def replay_reorder_points(
    demand: Vector,
    in_lumps: NDArray[np.bool_],
    reorder_points: Vector,
    quantity: Vector,
    lead_time: Vector,
    start: int,
) -> Replayed:
    """Order whole lots whenever the stock position is at or below the period's reorder point.

    Demand flows evenly through its period, or `in_lumps` comes at the period's end, just ahead of
    a delivery due then. Shortages are delivered late. Only periods from `start` on are counted.
    """
    step = max(_CELLS_AT_ONCE // (demand.shape[1] * _STEPS), 1)
    arrays: tuple[Any, ...] = (
        demand,
        in_lumps[:, None],
        reorder_points,
        quantity[:, None],
        lead_time[:, None],
    )
    parts = [
        _replay(start, *(array[first : first + step] for array in arrays))
        for first in range(0, len(demand), step)
    ]
    return Replayed(
        pd.concat([part.totals for part in parts], ignore_index=True),
        np.vstack([part.net_stock for part in parts]),
    )


def interpolated(totals: Vector, times: Vector) -> Vector:
    """Running totals, with a column per whole time from 0, at any times in between."""
    times = np.broadcast_to(times, (len(totals), times.shape[-1])).clip(0, totals.shape[1] - 1)
    before = np.minimum(times.astype(int), totals.shape[1] - 2)
    low, high = (np.take_along_axis(totals, before + step, axis=1) for step in (0, 1))
    return np.asarray(low + (times - before) * (high - low))


def running_totals(amounts: Vector) -> Vector:
    return np.pad(amounts.cumsum(axis=1), ((0, 0), (1, 0)))


def _replay(start: int, demand: Vector, *rule: Vector) -> Replayed:
    """All orders up to a time follow from the demand until then, so there is no loop over time."""
    in_lumps, points, quantity, lead_time = rule
    sold, periods = running_totals(demand), demand.shape[1]
    opening = points[:, :1] + np.ceil(quantity / 2).clip(max=quantity)
    highest = np.maximum.accumulate(sold[:, 1:] + points, axis=1)
    earlier = np.concatenate([points[:, :1], highest[:, :-1]], axis=1)

    def sold_by(times: Vector) -> Vector:
        return interpolated(sold, np.where(in_lumps, np.floor(times + _NOISE), times))

    def supplied(times: Vector) -> Vector:
        """The opening stock and all that was ordered by these times."""
        times = np.broadcast_to(times, (len(demand), times.shape[-1]))
        period = (times + _NOISE).astype(int).clip(0, periods - 1)
        now, before = (np.take_along_axis(level, period, axis=1) for level in (points, earlier))
        needed = np.maximum(sold_by(times) + now, before) - opening
        return np.asarray(opening + quantity * np.floor(needed / quantity + 1 + _NOISE).clip(min=0))

    edges = start + np.arange((periods - start) * _STEPS + 1) / _STEPS
    middles, ends = edges[:-1] + 0.5 / _STEPS, np.arange(start + 1.0, periods + 1)
    net_stock = supplied(middles - lead_time) - sold_by(middles)
    closing = supplied(ends - lead_time - 1e-6) - sold[:, start + 1 :]
    counted = demand[:, start:]
    late_flow = (net_stock < -_NOISE) * np.repeat(counted, _STEPS, axis=1) / _STEPS
    late_lumps = np.minimum((-closing).clip(min=0), counted)

    # An order's cycle is short if demand until its delivery exceeds all that was supplied before.
    ordered = supplied(edges - lead_time)
    arrives = np.diff(ordered, axis=1) > 0
    early, late = edges[:-1] - lead_time, edges[1:] - lead_time
    for _ in range(8):
        middle = (early + late) / 2
        placed = supplied(middle) > ordered[:, :-1]
        early, late = np.where(placed, early, middle), np.where(placed, middle, late)
    is_short = arrives & (sold_by(late + lead_time) > ordered[:, :-1] + _NOISE)
    totals = {
        "demand": counted.sum(axis=1),
        "late": np.where(in_lumps[:, 0], late_lumps.sum(axis=1), late_flow.sum(axis=1)),
        "cycles": arrives.sum(axis=1),
        "short_cycles": is_short.sum(axis=1),
        "lots": (ordered[:, -1] - ordered[:, 0]) / quantity[:, 0],
        "average_stock": net_stock.clip(min=0).mean(axis=1),
    }
    return Replayed(pd.DataFrame(totals), closing)
