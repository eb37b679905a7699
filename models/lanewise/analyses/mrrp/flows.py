"""Demand, returns and open orders by position and coming period."""

from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.policies.items import ItemList
from lanewise.analyses.mrrp.returns import expected_returns
from lanewise.analyses.mrrp.settings import LONGEST_PLAN, MrrpSettings
from lanewise.core.findings import Caveat, InvalidInput
from lanewise.core.inputs import Inputs
from lanewise.core.wording import count, listing
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.methods.inventory.fitting import SINGLE_ITEM
from lanewise.methods.inventory.normal import Vector
from lanewise.methods.inventory.periods import DAYS, calendar_of, periods_after


def forecast_of(
    inputs: Inputs[MrrpSettings], listed: ItemList, shown: str, warnings: list[str]
) -> tuple[pd.DataFrame, pd.Index]:
    """The forecast's rows, spelt as the item list and with their `step`; and the plan's periods."""
    forecast, items = inputs.tables.get("forecast"), listed.rows["item"].unique()
    if forecast is not None:
        forecast = forecast.assign(item=_items_of(inputs, forecast, items, shown, warnings))
        forecast = forecast.dropna(subset="item")
    if forecast is None or forecast.empty:
        past = listed.history.periods if listed.history else pd.Index([])
        periods = periods_after(past, listed.length, inputs.settings.plan_periods)
        return pd.DataFrame(columns=["item", "site", "step"]), periods
    periods, steps = _periods(inputs, forecast, listed.length, warnings)
    return forecast.assign(step=steps), periods


def _items_of(
    inputs: Inputs[MrrpSettings],
    forecast: pd.DataFrame,
    items: Any,
    shown: str,
    warnings: list[str],
) -> Any:
    if not inputs.given("forecast", "item"):
        if len(items) > 1:
            warnings.append(Caveat(f"The forecast names no item, and is taken for {shown}."))
        return shown
    names = forecast["item"].unique().tolist()
    spelling = match_identifiers(names, items)
    if shown == SINGLE_ITEM:
        wanted = inputs.settings.shown_item or names[0]
        spelling = dict.fromkeys(match_identifiers([wanted], names).values(), SINGLE_ITEM)
        if len(names) > 1:
            warnings.append(f'The period plan is for {wanted}; "Item in detail" picks another.')
    elif unknown := [name for name in names if name not in spelling]:
        told = f"Forecast left out, since no item with demand is called so: {listing(unknown)}."
        warnings.append(Caveat(told))
    known = set(spelling.values())
    if lacking := [item for item in items if item not in known]:
        warnings.append(
            f"The forecast has no rows for {listing(lacking)}, so the plan uses the history's "
            "forecast or mean demand there."
        )
    return forecast["item"].map(spelling).astype("str")


def _periods(
    inputs: Inputs[MrrpSettings], forecast: pd.DataFrame, length: str | None, warnings: list[str]
) -> tuple[pd.Index, Any]:
    calendar = calendar_of(forecast["period"], "forecast", inputs.headers["forecast"]["period"])
    span = len(calendar.periods)
    if span > 1 and length and calendar.length not in (None, length):
        problem = f"The forecast is by {calendar.length}, but one period is a {length}."
        remedy = f"Give it by {length}"
        remedy += (
            f", or set period_length to {calendar.length}." if calendar.length in DAYS else "."
        )
        raise InvalidInput(inputs.finding("forecast", None, "period", problem, remedy))
    if span > LONGEST_PLAN:
        problem, remedy = f"It spans {span:,} periods.", f"Keep at most {LONGEST_PLAN}."
        raise InvalidInput(inputs.finding("forecast", None, "period", problem, remedy))
    listed = len(set(zip(forecast["item"], calendar.positions.tolist(), strict=True)))
    if gaps := span * forecast["item"].nunique() - listed:
        warnings.append(f"Forecast: {count(gaps, 'period')} without a row counted as zero.")
    return calendar.periods, calendar.positions


def flows_of(
    inputs: Inputs[MrrpSettings],
    listed: ItemList,
    positions: pd.DataFrame,
    forecast: pd.DataFrame,
    shown: int,
) -> tuple[Vector, Vector, Vector]:
    """Demand, usable returns and open orders. A forecast goes on at its mean after `shown`."""
    rows, own, horizon = listed.rows, positions["row"].to_numpy(), positions["horizon"].max()
    is_forecast = positions[["item"]].isin(set(forecast["item"])).to_numpy()
    is_counted = positions[["is_counted"]].to_numpy()

    def from_forecast(column: str, share: str, mode: Any) -> Vector:
        amounts = _by_position(forecast, column, positions, share, shown)
        return np.asarray(np.pad(amounts, ((0, 0), (0, horizon - shown)), mode))

    def flow(column: str, by_row: Vector) -> Vector:
        amounts = by_row[own] * positions[[f"{column}_part"]].to_numpy()
        if not (len(forecast) and inputs.given("forecast", column)):
            return np.asarray(amounts)
        return np.where(is_forecast, from_forecast(column, f"{column}_share", "mean"), amounts)

    expected = np.repeat(rows[["demand_mean"]].to_numpy(), horizon, axis=1)
    if listed.history is not None and len(fitted := rows["fit"].dropna()):
        totals = listed.history.expected(fitted.to_numpy(int), np.arange(horizon + 1.0))
        expected[fitted.index] = np.diff(totals, axis=1)
    demand = flow("demand", expected)

    expected = np.repeat(rows[["returns_mean"]].to_numpy(), horizon, axis=1)
    if len(linked := rows.dropna(subset="return_share")):
        sold = np.zeros_like(expected)
        np.add.at(sold, own, demand)
        expected[linked.index] = expected_returns(linked, listed.history, sold[linked.index])
    returns = flow("returns", expected)

    due = np.where(
        is_counted, _undated_orders(positions), _usual_orders(positions, demand, returns)
    )
    if len(forecast) and inputs.given("forecast", "open_orders"):
        dated = from_forecast("open_orders", "demand_share", "constant")
        due = np.where(is_forecast, dated + is_counted * _undated_orders(positions, dated), due)
    # What is on hand has been counted, so the returns of the first period are of use in the second.
    return demand, np.where(is_counted, np.pad(returns, ((0, 0), (1, 0)))[:, :-1], returns), due


def _by_position(
    forecast: pd.DataFrame, column: str, positions: pd.DataFrame, share: str, periods: int
) -> Vector:
    """A forecast without sites is split by their `share`."""
    keys = ["item", "site"] if forecast["site"].notna().any() else ["item"]
    entries = forecast[[*keys, "step", column]].merge(positions[[*keys, share]].reset_index())
    amounts = entries[column].fillna(0) * (1 if "site" in keys else entries[share])
    totals = np.zeros((len(positions), periods))
    np.add.at(totals, (entries["index"].to_numpy(), entries["step"].to_numpy()), amounts)
    return totals


def _undated_orders(positions: pd.DataFrame, dated: Vector | None = None) -> Vector:
    """They arrive evenly over their lead time. Those that the forecast dates are among them."""
    period = np.arange(positions["horizon"].max())
    making = positions[["open_orders"]].to_numpy()
    remaking = positions["open_remanufacturing"] * positions["remanufacturing_yield"]
    amounts = np.hstack([making, remaking.to_numpy()[:, None]])
    if dated is not None:
        total = amounts.sum(axis=1, keepdims=True)
        amounts *= (total - dated.sum(axis=1, keepdims=True)).clip(min=0) / total.clip(min=1e-9)
    spans = positions[["production_lead_time", "remanufacturing_lead_time"]].to_numpy().clip(min=1)
    return np.asarray(((amounts / spans)[:, :, None] * (period < spans[:, :, None])).sum(axis=1))


def _usual_orders(positions: pd.DataFrame, demand: Vector, returns: Vector) -> Vector:
    """Orders already on the way are taken to cover demand until new ones can arrive."""
    recovered = np.minimum(demand, returns * positions[["remanufacturing_yield"]].to_numpy())
    period = np.arange(demand.shape[1])
    making = (demand - recovered) * (period < positions[["production_lead_time"]].to_numpy())
    remaking = recovered * (period < positions[["remanufacturing_lead_time"]].to_numpy())
    return np.asarray(making + remaking)
