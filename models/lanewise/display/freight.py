"""How well freight rates explain the invoices."""

from functools import partial

import plotly.graph_objects as go

from lanewise.core.fields import MONEY
from lanewise.core.result import Result, units_of
from lanewise.core.wording import number
from lanewise.display import charts, theme
from lanewise.display.exhibit import Exhibit


def fit_exhibits(result: Result, section: str) -> list[Exhibit]:
    """None unless the result has the table `invoice_fit`."""
    if not len(result.tables.get("invoice_fit", ())):
        return []
    caption = "A dot for each invoice, up to 2,000. Those on the line are met exactly."
    return [Exhibit("Freight rates against invoices", partial(_fit, result), section, caption)]


def _fit(result: Result) -> go.Figure:
    table, units = result.tables["invoice_fit"], units_of(result)
    figure = charts.chart(units.titled("Invoiced", MONEY), units.titled("By the rates", MONEY))
    ends = [table["invoiced"].min(), table["invoiced"].max()]
    line = {"color": theme.GREY, "width": 1.5, "dash": "dot"}
    figure.add_scatter(x=ends, y=ends, mode="lines", line=line, hoverinfo="skip")
    figure.add_scatter(
        x=table["invoiced"],
        y=table["modelled"],
        mode="markers",
        marker={"color": theme.faded(theme.BLUE, 0.55), "size": 7},
        hovertext=[
            f"{number(row.weight_kg)} kg, {units.value(row.distance_km, 'km')}: "
            f"{units.money(row.invoiced)} invoiced, {units.money(row.modelled)} by the rates"
            for row in table.itertuples()
        ],
        hoverinfo="text",
    )
    if ends[1] > 30 * ends[0]:
        figure.update_xaxes(type="log", dtick="D2").update_yaxes(type="log", dtick="D2")
    return figure.update_layout(showlegend=False)
