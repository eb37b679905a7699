"""The sites over time, their capacity, and the limits that bind."""

import pandas as pd
import plotly.graph_objects as go

from lanewise.core.fields import MONEY
from lanewise.core.result import Result, units_of
from lanewise.display import charts

_MOST_ROWS = 30
_MOST_BARS = 12


def _by_period(result: Result, rows: pd.DataFrame, title: str) -> go.Figure:
    """`rows` has a label, a period and a value. The highest labels are kept."""
    periods = list(result.tables["sites"]["period"].unique())
    table = rows.pivot_table("value", "label", "period", "max", sort=False).reindex(columns=periods)
    table = table[table.index.isin(table.max(axis=1).nlargest(_MOST_ROWS).index)]
    figure = charts.heat_map(periods, list(table.index), table, "", "", title)
    figure.update_traces(zmin=0, xgap=2, ygap=2, texttemplate="%{z:,.0f}" * (len(periods) <= 8))
    figure.update_xaxes(type="category", showgrid=False)
    figure.update_layout(height=max(charts.HEIGHT, 90 + 22 * len(table)))
    return figure.update_yaxes(type="category", autorange="reversed", showgrid=False)


def timeline(result: Result) -> go.Figure:
    sites = result.tables["sites"]
    sites = sites[sites["open"]]
    label = sites["id"] + (" (" + sites["size"].astype("str") + ")").fillna("")
    unit = result.settings["capacity_unit"].replace("units", result.quantity_unit)
    return _by_period(
        result,
        sites.assign(label=label, value=sites["throughput"]),
        unit.capitalize() if unit == result.quantity_unit else unit,
    )


def capacities(result: Result) -> pd.DataFrame:
    sites, supply = result.tables["sites"], result.tables["supply"]
    item = supply["product"].fillna(supply["recipe"]).fillna(supply["resource"]).astype("str")
    of_supply = supply.assign(
        label=supply["site"] + ": " + item.replace("1", "supply"),
        value=100 * supply["quantity"] / supply["capacity"],
    )
    of_sites = sites.assign(label=sites["id"], value=100 * sites["utilisation"])
    return pd.concat([of_supply, of_sites])[["label", "period", "value"]].dropna()


def capacity_used(result: Result) -> go.Figure:
    return _by_period(result, capacities(result), "Used (%)").update_traces(zmax=100)


def limit_values(result: Result) -> go.Figure:
    values = result.tables["limit_values"].head(_MOST_BARS)
    labels = values["limit"].astype("str")
    if result.tables["sites"]["period"].nunique() > 1:
        labels += (", " + values["period"].astype("str")).fillna("")
    title = units_of(result).titled("Saving", MONEY)
    return charts.bar_chart(
        (labels + ", by " + values["step"]).tolist(), {"Saving": values["saving"]}, title
    )
