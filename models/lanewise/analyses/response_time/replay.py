"""Replay today's source on the history: the advice, a normal curve, and today's reorder points."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.response_time.evaluation import Terms, safety_factor, safety_stock
from lanewise.analyses.response_time.offers import with_quantities
from lanewise.analyses.response_time.quantities import WEEKS_PER_ORDER
from lanewise.methods.inventory.fitting import FittedHistory
from lanewise.methods.inventory.normal import Vector
from lanewise.methods.inventory.patterns import PLAIN
from lanewise.methods.inventory.replay import (
    ADVICE,
    NORMAL_CURVE,
    TODAY,
    Replayed,
    path_table,
    replay_reorder_points,
    replay_tables,
)


def replayed(
    items: pd.DataFrame, history: FittedHistory, settings: Mapping[str, Any]
) -> dict[str, pd.DataFrame]:
    """The result tables of the replay; none if the history is too short.

    Lead times are replayed at their mean, so no rule holds stock against their swing.
    """
    items = items[items["fit"].isin(history.replayable)].reset_index(drop=True)
    if items.empty:
        return {}
    rows, start, scale = items["fit"].to_numpy(int), history.replay_start, history.series.scale
    profiles = history.earlier.profiles.iloc[rows].reset_index(drop=True)
    earlier = items.assign(
        **profiles[list(PLAIN)],
        weekly_demand=profiles["forecast_mean"],
        weekly_demand_sd=profiles["forecast_error"],
        usual_quantity=WEEKS_PER_ORDER * profiles["forecast_mean"],
        lead_time_sd_weeks=0.0,
    )
    terms = Terms.of(with_quantities(earlier, settings["weeks_per_year"]), settings)
    seen = history.series.demand[rows, :start]
    plain = terms.changed(
        **{name: np.zeros(len(rows)) for name in PLAIN},
        weekly_demand=np.nanmean(seen, axis=1) * scale,
        weekly_demand_sd=np.nanstd(seen, axis=1, ddof=1) * np.sqrt(scale),
    )
    points = {
        ADVICE: history.replayed_forecast(rows, terms.lead_time_weeks) + _safety(terms),
        NORMAL_CURVE: (plain.weekly_demand * plain.lead_time_weeks)[:, None] + _safety(plain),
    }
    if (entered := items[["current_reorder_point"]]).notna().any(axis=None):
        # An item without one keeps the textbook rule, so that all rules cover the same items.
        points[TODAY] = np.where(entered.isna(), points[NORMAL_CURVE], entered)
    demand, runs, paths = history.replayed_demand(rows), [], []
    for rule, level in points.items():
        level = np.where(items[["whole_units"]], np.ceil(level - 1e-6), level)
        run = replay_reorder_points(
            demand,
            profiles["in_lumps"].to_numpy(),
            np.broadcast_to(level, demand.shape),
            terms.order_quantity,
            terms.lead_time_weeks * scale,
            start,
        )
        years = (demand.shape[1] - start) / scale / terms.weeks_per_year
        runs.append(_costed(run, terms, years).assign(item=items["item"], rule=rule))
        paths.append(path_table(run.net_stock, items["item"], history.periods[start:], rule))
    weight = "cycles" if terms.service_measure == "cycle" else "demand"
    tables = replay_tables(pd.concat(runs).sort_index(kind="stable"), weight)
    return tables | {"replay_path": pd.concat(paths)}


def _safety(terms: Terms) -> Vector:
    return safety_stock(terms, safety_factor(terms))[:, None]


def _costed(run: Replayed, terms: Terms, years: float) -> pd.DataFrame:
    totals = run.totals
    events = terms.order_cost * totals["lots"] + terms.shortage_cost * totals["late"]
    return totals.assign(
        target=terms.service_target,
        stock_value=terms.unit_cost * totals["average_stock"],
        cost=terms.holding_cost * totals["average_stock"] + events / years,
    )
