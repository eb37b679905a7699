"""Charts of rules replayed on the planner's own history."""

from functools import partial

import plotly.graph_objects as go

from lanewise.core.result import Result, units_of
from lanewise.core.wording import percent
from lanewise.display import charts, theme
from lanewise.display.exhibit import Exhibit
from lanewise.methods.inventory.replay import ADVICE, NORMAL_CURVE, TODAY

_COLOURS = {ADVICE: theme.PROPOSAL, NORMAL_CURVE: theme.ORANGE, TODAY: theme.TODAY}
_MEASURES = {"fill_rate": "Demand met from stock (%)", "cycle_service": "Service level (%)"}


def replay_exhibits(result: Result, measure: str, cost_unit: str) -> list[Exhibit]:
    """The service reached, as a leading chart; and stock over time. None without a replay."""
    if "replay" not in result.tables:
        return []
    fitted = (
        "Fitted on the first two thirds of your history, and run on the last third. The cost is "
        "that of stock, shortages and any orders."
    )
    return [
        Exhibit(
            "Replay on your history", partial(_service, result, measure, cost_unit), caption=fitted
        ),
        Exhibit(
            "Stock in the replay",
            partial(_stock, result),
            "History",
            "At the end of each period. Stock below zero is backorders.",
            wide=True,
            chooser="Item",
            options=tuple(result.tables["replay_path"]["name"].unique()),
        ),
    ]


def _service(result: Result, measure: str, cost_unit: str) -> go.Figure:
    totals, units = result.tables["replay"], units_of(result)
    labels = [
        f"{rule.rule}\nstock {units.money(rule.stock_value)}\n"
        f"cost {units.value(rule.cost, cost_unit)}"
        for rule in totals.itertuples()
    ]
    colours = {"Service": [_COLOURS[rule] for rule in totals["rule"]]}
    reached = {"Service": 100 * totals[measure]}
    figure = charts.bar_chart(
        labels, reached, _MEASURES[measure], colours=colours, horizontal=False
    )
    texts = [units.value(share, "%") for share in totals[measure]]
    figure.update_traces(text=texts, insidetextanchor="middle", width=0.6)
    if (target := totals["target"].iloc[0]) > 0:
        charts.mark(figure, f"Target {percent(target)}", y=100 * target)
    return figure.update_yaxes(range=[0, 108])


def _stock(result: Result, name: str) -> go.Figure:
    path = result.tables["replay_path"]
    stock = path[path["name"] == name].pivot(index="period", columns="rule", values="net_stock")
    series = {rule: stock[rule] for rule in _COLOURS if rule in stock}
    title = f"Stock ({result.quantity_unit})"
    figure = charts.line_chart(stock.index, series, "", title, colours=_COLOURS)
    figure.update_traces(line_dash="dot", selector=lambda line: line.name != ADVICE)
    return figure.update_yaxes(hoverformat=",.1f", rangemode="tozero")
