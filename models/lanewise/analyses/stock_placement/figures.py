"""The network with its stock, and what the stock costs."""

from functools import partial

import numpy as np
import plotly.graph_objects as go

from lanewise.analyses.stock_placement.declaration import YEARLY
from lanewise.analyses.stock_placement.layout import positions
from lanewise.core.result import Result, units_of
from lanewise.core.wording import count
from lanewise.display import charts, theme
from lanewise.display.exhibit import Exhibit

_MOST_NAMED = 20  # in a column
_MOST_BARS = 15
_EVERYWHERE = "Stock at every stage"


def exhibits(result: Result) -> list[Exhibit]:
    caption = "Goods flow from left to right. A larger triangle is a dearer stock."
    shown = [Exhibit("Where the stock is held", partial(_network, result), "", caption, wide=True)]
    if len(result.tables.get("promise_curve", ())) > 1:
        differ = result.tables["stages"]["promised_time"].nunique() > 1
        caption = "All promises move by the same time, down to 0." if differ else ""
        shown.append(
            Exhibit("Cost against the promised time", partial(_curve, result), "", caption)
        )
    caption = "With stock at every stage, each delivers at once and covers its own lead time."
    shown.append(Exhibit("What placing the stock saves", partial(_saving, result), "", caption))
    return [
        *shown,
        Exhibit("Cost by stage", partial(_costs, result), "Stages"),
        Exhibit("Time that each stock covers", partial(_times, result), "Stages"),
    ]


def _network(result: Result) -> go.Figure:
    units, links = units_of(result), result.tables["links"]
    stages = result.tables["stages"]
    places = positions(stages["id"], links)
    stages = stages.join(places, on="id")
    tallest, columns = int(places["column"].value_counts().max()), int(places["column"].max()) + 1
    is_named = tallest <= _MOST_NAMED and columns <= 10
    figure = charts.chart(height=min(max(charts.HEIGHT, 60 + 44 * tallest), 900))
    ends = [places.loc[links[end]].to_numpy() for end in ("from", "to")]
    x, y = np.stack([*ends, np.full_like(ends[0], np.nan)], axis=1).reshape(-1, 2).T
    line = {"color": theme.faded(theme.GREY, 0.45 if is_named else 0.2), "width": 1}
    figure.add_scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", showlegend=False)
    is_stocking, scale = stages["safety_stock"] > 0, 1 if is_named else 0.5
    sizes = 14 + 14 * np.sqrt(stages["cost"][is_stocking] / (stages["cost"].max() or 1))
    for name, own, marker in (
        ("No safety stock", stages[~is_stocking], {"color": theme.GREY, "size": 9 * scale}),
        (
            "Holds safety stock",
            stages[is_stocking],
            {"color": theme.PROPOSAL, "size": scale * sizes, "symbol": "triangle-up", "opacity": 1},
        ),
    ):
        figure.add_scatter(
            x=own["column"],
            y=own["height"],
            name=name,
            mode="markers+text" if is_named else "markers",
            marker=marker | {"line": {"width": 0}},
            text=[_short(stage, 170 // columns) for stage in own["id"]],
            textposition="bottom center",
            textfont={"size": 12},
            cliponaxis=False,
            hoverinfo="text",
            hovertext=[
                f"{row.id}\nWaits {row.inbound_service_time}, takes {row.lead_time}, promises "
                f"{count(row.service_time, 'period')}\nSafety stock "
                f"{units.quantity(row.safety_stock)}, {units.money(row.cost)} a year"
                for row in own.itertuples()
            ],
        )
    figure.update_xaxes(visible=False, range=[-0.5, columns - 0.5])
    return figure.update_yaxes(visible=False, range=[-0.03, 1.01]).update_layout(showlegend=True)


def _short(name: str, most: int) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"


def _curve(result: Result) -> go.Figure:
    curve, promises = result.tables["promise_curve"], result.tables["stages"]["promised_time"]
    which = "Longest time" if promises.nunique() > 1 else "Time"
    figure = charts.line_chart(
        curve["promised_time"],
        {"Best placement": curve["total_cost"], _EVERYWHERE: curve["stock_everywhere_cost"]},
        f"{which} promised to customers (periods)",
        units_of(result).titled("Cost", YEARLY),
        colours={"Best placement": theme.PROPOSAL, _EVERYWHERE: theme.ORANGE},
        markers=True,
    )
    if not (curve["gap"] <= 1e-4).all():
        figure.update_traces(name="Best placement found", selector=0)
    return charts.mark(figure.update_yaxes(rangemode="tozero"), "promised", x=promises.max())


def _compared(result: Result) -> list[tuple[str, str, str]]:
    """The label, column of the stages and colour of each placement."""
    placements = (
        (_EVERYWHERE, "stock_everywhere_cost", theme.ORANGE),
        ("Today", "baseline_cost", theme.TODAY),
        ("Proposal", "cost", theme.PROPOSAL),
    )
    return [one for one in placements if one[1] in result.tables["stages"]]


def _saving(result: Result) -> go.Figure:
    labels, columns, colours = zip(*_compared(result), strict=True)
    costs = result.tables["stages"][list(columns)].sum()
    title = units_of(result).titled("Cost", YEARLY)
    return charts.bar_chart(labels, {"Cost": costs}, title, colours={"Cost": list(colours)})


def _costs(result: Result) -> go.Figure:
    compared = _compared(result)[-2:]
    costs = result.tables["stages"].set_index("id")[[column for _, column, _ in compared]]
    costs = costs.loc[costs.max(axis=1).nlargest(_MOST_BARS).index]
    return charts.bar_chart(
        costs.index.tolist(),
        {label: costs[column] for label, column, _ in compared},
        units_of(result).titled("Cost", YEARLY),
        colours={label: colour for label, _, colour in compared},
    )


def _times(result: Result) -> go.Figure:
    stages = result.tables["stages"].nlargest(_MOST_BARS, "cost")
    series = {"Covered by stock": stages["net_lead_time"], "Promised": stages["service_time"]}
    return charts.bar_chart(
        stages["id"].tolist(),
        series,
        "Wait for supplies and lead time (periods)",
        colours=dict(zip(series, (theme.PROPOSAL, theme.GREY), strict=True)),
        stacked=True,
    )
