"""Charts that show how well the forecast and the distribution fit a history."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lanewise.display import charts, theme
from lanewise.display.exhibit import Exhibit
from lanewise.methods.inventory.distributions import NEGATIVE_BINOMIAL, NORMAL, Distribution

_COLOURS = {"demand": theme.BLUE, "returns": theme.GREEN}


def history_exhibits(tables: Mapping[str, pd.DataFrame], quantity_unit: str) -> list[Exhibit]:
    """Two charts of the result table `observations`, if there is one."""
    if "observations" not in tables or tables["observations"].empty:
        return []
    by_name = dict(list(tables["observations"].groupby("name", sort=False)))
    title = f"{quantity_unit.capitalize()} per period"
    return [
        Exhibit(
            label,
            lambda name, draw=draw: draw(by_name[name], title),
            "History",
            caption,
            chooser="Item",
            options=tuple(by_name),
        )
        for label, draw, caption in (
            ("History over time", _over_time, "The dashed line is the forecast of demand."),
            ("History against the distribution", _spread, "Bars are the history, lines the fit."),
        )
    ]


def _over_time(periods: pd.DataFrame, title: str) -> go.Figure:
    figure = charts.chart("", title)
    for column in periods.columns.intersection(list(_COLOURS)):
        values, colour = periods[column], _COLOURS[column]
        figure.add_scatter(
            x=periods["period"],
            y=values,
            name=column.capitalize(),
            mode="lines",
            line={"color": colour, "width": 1.5},
        )
    if "expected" in periods:  # results stored by earlier versions have no forecast
        line = {"color": theme.ORANGE, "width": 2.5, "dash": "dash"}
        figure.add_scatter(
            x=periods["period"], y=periods["expected"], name="Forecast", mode="lines", line=line
        )
    return figure.update_layout(showlegend=True)


def _spread(periods: pd.DataFrame, title: str) -> go.Figure:
    figure = charts.chart(title, "Number of periods")
    for column in periods.columns.intersection(list(_COLOURS)):
        values, colour = periods[column].dropna(), _COLOURS[column]
        counts, edges = np.histogram(values, bins="sturges")
        figure.add_bar(
            x=(edges[:-1] + edges[1:]) / 2,
            y=counts,
            name=column.capitalize(),
            marker_color=theme.faded(colour, 0.45),
        )
        if values.std() > 0:
            family = periods["family"].iloc[0] if "family" in periods else NORMAL
            ends = np.ceil(edges) - 1 if family == NEGATIVE_BINOMIAL else edges
            above = Distribution(family, values.mean(), values.var()).above(ends)
            figure.add_scatter(
                x=(edges[:-1] + edges[1:]) / 2,
                y=-np.diff(above) * len(values),
                name=f"Fitted {column}",
                mode="lines+markers",
                line={"color": colour, "width": 2.5},
            )
    return figure.update_layout(barmode="overlay", bargap=0.05)
