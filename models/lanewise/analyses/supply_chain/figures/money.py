"""What the chain costs, against today and by customer."""

import pandas as pd
import plotly.graph_objects as go

from lanewise.analyses.supply_chain.figures.flows import ALL_PRODUCTS
from lanewise.analyses.supply_chain.tables import PER_UNIT
from lanewise.core.fields import MONEY
from lanewise.core.result import Result, units_of
from lanewise.display import charts, theme

_MOST_BARS = 20


def split(result: Result) -> go.Figure:
    costs = result.tables["costs"]
    costs = costs[costs["proposal"] > 0] if costs["proposal"].any() else costs
    labels, title = costs["cost_type"].str.capitalize(), units_of(result).titled("Cost", MONEY)
    return charts.bar_chart(labels.tolist(), {"Cost": costs["proposal"]}, title)


def against_today(result: Result) -> go.Figure:
    costs, today = result.tables["costs"], result.kpis["baseline_cost"]
    change = (costs["proposal"] - costs["baseline"]).set_axis(costs["cost_type"].str.capitalize())
    steps = {str(name): step for name, step in change.items() if abs(step) > 1e-7 * today}
    title = units_of(result).titled("Cost over all periods", MONEY)
    return charts.waterfall(("Today", today), steps, "Proposal", title)


def _ends(values: pd.Series) -> pd.Series:
    """Highest first, and without the middle if there are many."""
    values, half = values.dropna().sort_values(ascending=False), _MOST_BARS // 2
    return pd.concat([values[:half], values[-half:]]) if len(values) > _MOST_BARS else values


def _per_unit(result: Result, served: pd.DataFrame, by: str) -> go.Figure:
    served = served[served["cost_per_unit"].notna()]
    spent = (served["cost_per_unit"] * served["delivered"]).groupby(served[by]).sum()
    values = _ends(spent / served.groupby(by)["delivered"].sum())
    return charts.bar_chart(
        list(values.index), {"Cost": values}, units_of(result).titled("Cost", PER_UNIT)
    )


def by_customer(result: Result, product: str) -> go.Figure:
    served = result.tables["cost_to_serve"]
    own = served if product == ALL_PRODUCTS else served[served["product"] == product]
    return _per_unit(result, own, "customer")


def by_product(result: Result) -> go.Figure:
    return _per_unit(result, result.tables["cost_to_serve"], "product")


def margins(result: Result) -> go.Figure:
    totals = result.tables["cost_to_serve"].groupby("customer")[["revenue", "cost"]].sum()
    margin = _ends(totals["revenue"] - totals["cost"])
    colours = {"Margin": [theme.BETTER if value >= 0 else theme.WORSE for value in margin]}
    title = units_of(result).titled("Margin", MONEY)
    return charts.bar_chart(list(margin.index), {"Margin": margin}, title, colours=colours)
