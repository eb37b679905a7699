"""The further questions: cost against CO2, losses, and regret."""

import plotly.graph_objects as go

from lanewise.core.fields import MONEY, QUANTITY
from lanewise.core.result import Result, units_of
from lanewise.core.wording import number
from lanewise.display import charts, theme

_MOST_BARS = 15


def carbon_curve(result: Result) -> go.Figure:
    curve, units = result.tables["carbon_curve"], units_of(result)
    extra = curve["net_cost"] - curve["net_cost"].iloc[0]
    title = units.titled("Cost above the proposal", MONEY)
    figure = charts.line_chart(
        curve["co2_tonnes"], {"Cost": extra}, "CO2 (tonnes)", title, markers=True
    )
    return figure.update_traces(hovertext=curve["sites"].tolist())


def undelivered(result: Result, name: str) -> go.Figure:
    table = result.tables[name].query("undelivered > 0").head(_MOST_BARS)
    title = units_of(result).titled("Not delivered", QUANTITY)
    series, colours = {"Short": table["undelivered"]}, {"Short": theme.WORSE}
    return charts.bar_chart(table["lost"].tolist(), series, title, colours=colours)


def extra_cost(result: Result, name: str) -> go.Figure:
    table = result.tables[name].dropna(subset="extra_cost").nlargest(_MOST_BARS, "extra_cost")
    title = units_of(result).titled("Extra cost and lost revenue", MONEY)
    return charts.bar_chart(table["lost"].tolist(), {"Cost": table["extra_cost"]}, title)


def regrets(result: Result) -> go.Figure:
    table = result.tables["regret"]
    scenarios, designs = (list(table[column].unique()) for column in ("scenario", "design"))
    table = table.assign(
        text=table["regret"].map(number).mask(table["regret"].isna(), table["outcome"])
    )
    values, texts = (
        table.pivot(index="scenario", columns="design", values=column).loc[scenarios, designs]
        for column in ("regret", "text")
    )
    title = units_of(result).titled("Regret", MONEY)
    figure = charts.heat_map(designs, scenarios, values, "", "", title)
    figure.update_traces(
        zmin=0, xgap=2, ygap=2, text=texts.to_numpy().tolist(), texttemplate="%{text}"
    )
    figure.update_xaxes(type="category", showgrid=False, side="top")
    return figure.update_yaxes(type="category", autorange="reversed", showgrid=False)
