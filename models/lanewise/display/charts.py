"""Plotly building blocks.

Pass users' text as it is, with "\\n" for a line break: `finished` makes it safe. It leaves
`hovertemplate` and `texttemplate` alone, so give those users' text only through `customdata`.
"""

import html
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from lanewise.core.wording import number
from lanewise.display import theme

Node = tuple[str, str]  # its column, and its label
Flow = tuple[Node, Node, float, str]  # with the amount and the colour

HEIGHT = 380
_GRID = theme.faded(theme.GREY, 0.22)


def chart(x_title: str = "", y_title: str = "", *, height: int = HEIGHT) -> go.Figure:
    """An empty chart in the house style. Give each axis title its unit with `Units.titled`."""
    axis = {
        "automargin": True,
        "gridcolor": _GRID,
        "zerolinecolor": theme.faded(theme.GREY, 0.6),
        "separatethousands": True,
        "exponentformat": "B",
        "minexponent": 5,
        "tickfont": {"size": 13},
    }
    return go.Figure(
        layout={
            "template": {},
            "height": height,
            "colorway": theme.PALETTE,
            "font": {"family": theme.FONT, "size": 14},
            "margin": {"l": 10, "r": 20, "t": 30, "b": 10},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "legend_traceorder": "normal",
            "hoverlabel": {"namelength": -1},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "xaxis": {**axis, "title": {"text": x_title, "standoff": 8}},
            "yaxis": {**axis, "title": {"text": y_title, "standoff": 16}},
        }
    )


def line_chart(
    x: ArrayLike,
    series: Mapping[str, ArrayLike],
    x_title: str,
    y_title: str,
    *,
    colours: Mapping[str, str] | None = None,
    markers: bool = False,
) -> go.Figure:
    """One line per series over the same x."""
    figure = chart(x_title, y_title)
    colours = colours or theme.colours(series)
    for name, values in series.items():
        figure.add_scatter(
            x=np.asarray(x),
            y=np.asarray(values, float),
            name=name,
            mode="lines+markers" if markers else "lines",
            line={"color": colours[name], "width": 2.5},
        )
    return figure.update_layout(showlegend=len(series) > 1, hovermode="x unified")


def bar_chart(
    categories: Sequence[str],
    series: Mapping[str, ArrayLike],
    value_title: str,
    *,
    colours: Mapping[str, str | Sequence[str]] | None = None,
    stacked: bool = False,
    horizontal: bool = True,
) -> go.Figure:
    """Bars per category, the first at the top. A single series has its values written on."""
    bars = len(categories) * (1 if stacked else len(series))
    figure = (
        chart(value_title, height=max(HEIGHT, 90 + 20 * bars))
        if horizontal
        else chart("", value_title)
    )
    colours = colours or theme.colours(series)
    for name, amounts in series.items():
        values = np.asarray(amounts, float)
        figure.add_bar(
            x=values if horizontal else list(categories),
            y=list(categories) if horizontal else values,
            name=name,
            orientation="h" if horizontal else "v",
            marker_color=colours[name],
            text=[number(value) for value in values] if len(series) == 1 else None,
            textangle=0,
            cliponaxis=False,
        )
    if horizontal:
        figure.update_yaxes(type="category", autorange="reversed", showgrid=False)
    else:
        figure.update_xaxes(type="category", showgrid=False)
    return figure.update_layout(
        barmode="relative" if stacked else "group", showlegend=len(series) > 1
    )


def waterfall(
    start: tuple[str, float], steps: Mapping[str, float], end_label: str, value_title: str
) -> go.Figure:
    """From one cost to another in steps. The axis is zoomed, since steps are often small."""
    levels = start[1] + np.cumsum([0.0, *steps.values()])
    figure = chart("", value_title)
    figure.add_waterfall(
        x=[start[0], *steps, end_label],
        y=[start[1], *steps.values(), 0],
        measure=["absolute", *["relative"] * len(steps), "total"],
        text=[
            number(levels[0]),
            *(("+" if step > 0 else "") + number(step) for step in steps.values()),
            number(levels[-1]),
        ],
        textposition="outside",
        hoverinfo="x+text",
        cliponaxis=False,
        increasing_marker_color=theme.WORSE,
        decreasing_marker_color=theme.BETTER,
        totals_marker_color=theme.TODAY,
        connector_line={"color": theme.GREY, "width": 1},
    )
    room = float(np.ptp(levels)) or abs(float(levels[0])) or 1.0
    floor = levels.min() - 0.5 * room
    figure.update_yaxes(
        range=[max(floor, 0) if levels.min() >= 0 else floor, levels.max() + 0.2 * room]
    )
    return figure.update_xaxes(type="category").update_layout(showlegend=False)


def tornado(
    labels: Sequence[str],
    at_low: ArrayLike,
    at_high: ArrayLike,
    base: float,
    value_title: str,
    *,
    low_name: str = "Input lower",
    high_name: str = "Input higher",
) -> go.Figure:
    """The outcome when each input moves down and up, the widest swing first."""
    low, high = np.asarray(at_low, float), np.asarray(at_high, float)
    order = np.argsort(-np.nan_to_num(np.abs(high - low)), kind="stable")
    figure = chart(value_title, height=max(HEIGHT, 90 + 24 * len(labels)))
    for name, values, colour in ((low_name, low, theme.SKY), (high_name, high, theme.ORANGE)):
        figure.add_bar(
            y=[labels[index] for index in order],
            x=values[order] - base,
            base=base,
            name=name,
            orientation="h",
            marker_color=colour,
            hovertext=[number(value) for value in values[order]],
            hoverinfo="y+text+name",
        )
    figure.update_yaxes(type="category", autorange="reversed", showgrid=False)
    return mark(figure.update_layout(barmode="overlay"), "", x=base)


def heat_map(
    x: Sequence[Any],
    y: Sequence[Any],
    values: ArrayLike,
    x_title: str,
    y_title: str,
    value_title: str,
) -> go.Figure:
    """`values` has a row per y and a column per x."""
    return chart(x_title, y_title).add_heatmap(
        x=list(x),
        y=list(y),
        z=np.asarray(values, float),
        colorscale=list(theme.SEQUENTIAL),
        colorbar={"title": {"text": value_title, "side": "right"}, "thickness": 14},
        hoverongaps=False,
        name="",
    )


def sankey(flows: list[Flow], fills: Mapping[Node, str], told: Callable[[float], str]) -> go.Figure:
    """Bands as wide as the flows. `told` words the amount under each node's label."""
    flows = [flow for flow in flows if flow[2] > 0]
    nodes = list(dict.fromkeys(node for flow in flows for node in flow[:2]))
    sizes = [max(sum(f[2] for f in flows if f[end] == node) for end in (0, 1)) for node in nodes]
    figure = chart(height=420).add_sankey(
        node={
            "label": [f"{node[1]}\n{told(size)}" for node, size in zip(nodes, sizes, strict=True)],
            "color": [fills.get(node, theme.GREY) for node in nodes],
            "line": {"width": 0},
            "pad": 34,
            "thickness": 14,
        },
        link={
            "source": [nodes.index(flow[0]) for flow in flows],
            "target": [nodes.index(flow[1]) for flow in flows],
            "value": [flow[2] for flow in flows],
            "color": [theme.faded(flow[3], 0.3) for flow in flows],
        },
        valueformat=",.0f",
        textfont={"size": 13, "shadow": "none"},
    )
    return figure.update_layout(margin={"b": 24})


def mark(
    figure: go.Figure, label: str, *, x: float | None = None, y: float | None = None
) -> go.Figure:
    """A dotted line at `x` or `y`: today's value, a limit, a break-even."""
    line = {"color": theme.GREY, "width": 1.5, "dash": "dot"}
    if x is not None:
        figure.add_shape(type="line", x0=x, x1=x, y0=0, y1=1, yref="paper", line=line)
        place = {"x": x, "y": 1, "yref": "paper", "xanchor": "left", "yanchor": "top"}
    else:
        figure.add_shape(type="line", y0=y, y1=y, x0=0, x1=1, xref="paper", line=line)
        place = {"y": y, "x": 1, "xref": "paper", "xanchor": "right", "yanchor": "bottom"}
    if label:
        figure.add_annotation(text=label, showarrow=False, font_size=13, **place)
    return figure


_TEXT_KEYS = frozenset(
    {"x", "y", "name", "text", "hovertext", "customdata", "labels", "label", "theta"}
    | {"ticktext", "categoryarray", "x0", "x1", "y0", "y1", "tickprefix", "ticksuffix"}
)


def finished(figure: go.Figure) -> dict[str, Any]:
    """The figure as Plotly's plain data, with every label escaped so that it shows as typed."""
    plain: dict[str, Any] = _escaped(figure.to_plotly_json(), is_text=False)
    return plain


def _escaped(node: Any, *, is_text: bool) -> Any:
    if isinstance(node, dict):
        return {key: _escaped(value, is_text=key in _TEXT_KEYS) for key, value in node.items()}
    if isinstance(node, np.ndarray) and node.dtype.kind in "OU":
        node = node.tolist()
    if isinstance(node, list | tuple):
        return [_escaped(item, is_text=is_text) for item in node]
    if is_text and isinstance(node, str):
        return html.escape(node, quote=False).replace("$", "&#36;").replace("\n", "<br>")
    return node
