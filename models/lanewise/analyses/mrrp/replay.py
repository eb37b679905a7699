"""Replay levels on the history: the advice, a normal curve's, and today's."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.policies.case import Case, Levels
from lanewise.analyses.mrrp.policies.exact import optimal_levels
from lanewise.analyses.mrrp.policies.items import current_levels, with_forecast
from lanewise.analyses.mrrp.policies.rules import base_stock, mrrp_levels, service_level
from lanewise.analyses.mrrp.simulation import Draws, Rule, simulate
from lanewise.core.control import Control
from lanewise.methods.inventory.distributions import NORMAL
from lanewise.methods.inventory.fitting import FittedHistory
from lanewise.methods.inventory.normal import Vector
from lanewise.methods.inventory.replay import (
    ADVICE,
    NORMAL_CURVE,
    TODAY,
    path_table,
    replay_tables,
)

_MOST_PERIODS = 40_000  # of all rows together


def replayed(
    items: pd.DataFrame, history: FittedHistory, control: Control
) -> dict[str, pd.DataFrame]:
    """The result tables of the replay, for the first items; none if the history does not serve.

    Each item keeps the kind of rule that it was advised, with levels from the earlier part alone.
    """
    periods, start = len(history.periods), history.replay_start
    items = items[items["fit"].isin(history.replayable)].head(max(_MOST_PERIODS // periods, 20))
    if items.empty or history.series.scale != 1:
        return {}
    rows = items["fit"].to_numpy(int)
    profiles = history.earlier.profiles.iloc[rows].set_axis(items.index)
    earlier, demand = with_forecast(items.assign(**profiles)), history.replayed_demand(rows)
    returns = _returns(earlier, history, demand)
    earlier = earlier.assign(
        returns_mean=returns[:, :start].mean(axis=1),
        returns_sd=returns[:, :start].std(axis=1, ddof=1),
    )
    cover = earlier["production_lead_time"].to_numpy() + 1
    above_mean = (
        history.replayed_forecast(rows, cover)
        - (cover * earlier["demand_mean"]).to_numpy()[:, None]
    )
    has_today, runs, paths = items["current_produce_up_to"].notna().any(), [], []
    for place, row in enumerate(earlier.to_dict("records")):
        if control.should_stop():
            return {}
        case, seen = Case.of(row), history.series.demand[rows[place], :start]
        plain = case.changed(
            family=NORMAL, demand_mean=np.nanmean(seen), demand_sd=np.nanstd(seen, ddof=1)
        )
        rules = {
            ADVICE: (case, _levels(case, row), above_mean[place]),
            NORMAL_CURVE: (plain, _levels(plain, row), None),
        }
        if has_today:  # an item without levels keeps the textbook's, so all rules cover the same
            rules[TODAY] = (plain, current_levels(row) or rules[NORMAL_CURVE][1], None)
        for name, (own, levels, shift) in rules.items():
            usable = returns[place] * (own.recovers or levels.dispose_above > levels.produce_up_to)
            lead_times = np.full(periods, own.remanufacturing_lead_time)
            draws = Draws(demand[place], usable, lead_times, start, shift)
            record = simulate(own, Rule(levels), draws, is_long=False)
            scrapped = record[4].mean() + (returns[place] - usable)[start:].mean()
            totals = _totals(own, record, demand[place, start:], scrapped)
            runs.append({"item": row["item"], "site": row["site"], "rule": name} | totals)
            paths.append(record[0])
    by_rule = np.reshape(paths, (len(items), -1, periods - start))
    path = [
        path_table(by_rule[:, place], items["name"], history.periods[start:], name)
        for place, name in enumerate(rules)
    ]
    return replay_tables(pd.DataFrame(runs), "cycles") | {"replay_path": pd.concat(path)}


def _returns(items: pd.DataFrame, history: FittedHistory, demand: Vector) -> Vector:
    """As they came; without a record, as their share and lag or their mean say."""
    if "returns" in history.values:
        seen = history.values["returns"].iloc[items["fit"].to_numpy(int)].to_numpy()
        usual = np.nan_to_num(pd.DataFrame(seen[:, : history.replay_start]).mean(axis=1))
        return np.asarray(np.where(np.isnan(seen), usual[:, None], seen))
    sold_in = np.arange(demand.shape[1]) - items[["return_lag"]].fillna(0).to_numpy(int)
    linked = items[["return_share"]].to_numpy() * np.take_along_axis(demand, sold_in.clip(min=0), 1)
    return np.asarray(np.where(np.isnan(linked), items[["returns_mean"]].to_numpy(), linked))


def _levels(case: Case, row: dict[str, Any]) -> Levels:
    if not case.recovers:
        levels = Levels(*[base_stock(case)] * 3)
    elif row["policy"] == "optimal" and not (case.piles_up and case.holding_cost_returns == 0):
        levels = optimal_levels(case)
    else:
        formulas = mrrp_levels(case)
        levels = formulas.get(row["policy"], formulas["mrrp_3"])
    return Levels(*np.ceil(dataclasses.astuple(levels))) if row["whole_units"] else levels


def _totals(case: Case, record: Vector, demand: Vector, scrapped: float) -> dict[str, float]:
    net_stock, kept = record[0], record[1]
    stock, backorders = net_stock.clip(min=0).mean(), (-net_stock).clip(min=0)
    return {
        "demand": demand.sum(),
        "late": np.minimum(backorders, demand).sum(),
        "cycles": len(demand),
        "short_cycles": (backorders > 1e-6).sum(),
        "target": service_level(case),
        "average_stock": stock,
        "stock_value": case.production_cost * stock,
        "cost": case.holding_cost_serviceables * stock
        + case.backorder_cost * backorders.mean()
        + case.holding_cost_returns * kept.mean()
        + case.recovery_gain * scrapped,
    }
