"""Charts and the map of a response-time valuation."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lanewise.analyses.response_time import break_even, evaluation
from lanewise.analyses.response_time.declaration import YEARLY
from lanewise.analyses.response_time.evaluation import Terms
from lanewise.core.result import Result, units_of
from lanewise.core.wording import count, number, percent
from lanewise.display import charts, theme
from lanewise.display.exhibit import Exhibit
from lanewise.display.history import history_exhibits
from lanewise.display.maps import Map, Points, radii
from lanewise.display.replay import replay_exhibits

_MOST_ITEMS = 50
_MOST_BARS = 15
_WHOLE_PLAN = "All items, best sourcing"
_LEAD_TIME = "Lead time (weeks)"
_KEPT = {"safety_factor": "Same safety factor", "service_target": "Same service target"}
_SPEEDS = {
    "Up to 2 weeks": (2, theme.GREEN),
    "2 to 6 weeks": (6, theme.BLUE),
    "Over 6 weeks": (np.inf, theme.ORANGE),
}


def exhibits(result: Result) -> list[Exhibit]:
    names = tuple(result.tables["items"]["item"].head(_MOST_ITEMS))
    kept = _KEPT[result.settings["same_service"]]
    within = " within the limits" if "limits" in result.tables else ""
    kept += f" along the line; a star is the choice{within}. The axis is zoomed."

    def per_item(
        title: str, draw: Callable[[Result, str], go.Figure], section: str, caption: str
    ) -> Exhibit:
        if len(names) == 1:
            return Exhibit(title, partial(draw, result, names[0]), section, caption)
        return Exhibit(
            title, partial(draw, result), section, caption, chooser="Item", options=names
        )

    measure = "cycle_service" if result.settings["service_measure"] == "cycle" else "fill_rate"
    shown = []
    sources = result.tables["sources"]
    if "latitude" in sources and sources["latitude"].notna().any():
        caption = "Colour is lead time and size is volume. A hollow source is not used."
        shown.append(Exhibit("Sources", partial(_map, result), caption=caption))
    section = "Value of a week" if "replay" in result.tables and len(shown) else ""
    shown.append(per_item("Cost against lead time", _cost_curve, section, kept))
    replay = replay_exhibits(result, measure, YEARLY)
    shown += replay[:1]
    if len(names) > 1:
        section = "Value of a week" if len(shown) > 1 else ""
        shown.append(Exhibit("Where a week is worth most", partial(_ranking, result), section))
    section = "Value of a week" if len(shown) > 1 else ""
    caption = 'Both meanings of "same service".'
    shown.append(per_item("Value of a week against lead time", _value_curve, section, caption))
    if comparisons := _comparisons(result, names):
        shown.append(
            Exhibit(
                "From today to an alternative",
                lambda name: _waterfall(result, comparisons[name]),
                "Alternatives",
                "The axis is zoomed. Today's price already includes freight and duty.",
                wide=True,
                chooser="Alternative",
                options=tuple(comparisons),
            )
        )
    caption = (
        "A source above a line beats today's, other terms being equal. Offers are priced at the "
        "same service target."
    )
    shown.append(per_item("Discount that pays for extra weeks", _discount, "Alternatives", caption))
    titles = {"value_per_week": "the value of a week", "sourcing_saving": "the sourcing saving"}
    shown += [
        Exhibit(f"What moves {titles[figure]}", partial(_tornado, result, figure), "Sensitivity")
        for figure in result.tables["sensitivity"]["figure"].unique()
    ]
    return shown + replay[1:] + history_exhibits(result.tables, result.quantity_unit)


def _ways(result: Result, item: str) -> tuple[pd.DataFrame, Terms]:
    """An item's options, today's first; and today's terms."""
    options = result.tables["options"]
    ways = options[options["item"] == item]
    return ways, Terms.of(ways.head(1), result.settings)


def _weeks(ways: pd.DataFrame) -> np.ndarray:
    longest = max(4, 1.2 * ways["lead_time_weeks"].max(), 2 * ways["lead_time_weeks"].iloc[0])
    return np.linspace(longest / 40, longest, 40)


def _add_options(
    figure: go.Figure, result: Result, ways: pd.DataFrame, x: pd.Series, y: pd.Series
) -> go.Figure:
    colours = theme.colours(result.tables["sources"]["source"])
    for row, way in ways.iterrows():
        figure.add_scatter(
            x=[x[row]],
            y=[y[row]],
            name=way["option"],
            mode="markers",
            marker={
                "size": 15 if way["chosen"] else 11,
                "color": theme.TODAY if way["is_today"] else colours[way["source"]],
                "symbol": "star" if way["chosen"] else "circle",
            },
            showlegend=False,
        )
        # Today's point lies on a rising line, so its label stands clear of it.
        place = {"xanchor": "left", "yshift": -14} if way["is_today"] else {"yshift": 16}
        figure.add_annotation(
            x=x[row], y=y[row], text=way["option"], showarrow=False, font_size=12, **place
        )
    return figure.update_layout(hovermode="closest")


def _cost_curve(result: Result, item: str) -> go.Figure:
    ways, today = _ways(result, item)
    weeks = _weeks(ways)
    moved = evaluation.at_lead_time(today, weeks)
    series = {"Today's service": evaluation.annual_cost(moved)}
    if np.isfinite(best := evaluation.cheapest_safety_factor(today)).all():
        series["Cheapest safety stock"] = evaluation.annual_cost(moved, best)
    figure = charts.line_chart(
        weeks,
        series,
        _LEAD_TIME,
        units_of(result).titled("Cost", YEARLY),
        colours=dict(zip(series, (theme.TODAY, theme.BETTER), strict=False)),
    )
    figure.update_traces(line_dash="dash", selector={"name": "Cheapest safety stock"})
    figure.update_yaxes(exponentformat="none")
    return _add_options(figure, result, ways, ways["lead_time_weeks"], ways["annual_cost"])


def _value_curve(result: Result, item: str) -> go.Figure:
    ways, today = _ways(result, item)
    weeks = _weeks(ways)
    series = {
        label: evaluation.value_per_week(
            evaluation.at_lead_time(today.changed(same_service=kept), weeks)
        )
        for kept, label in _KEPT.items()
    }
    title = units_of(result).titled("A week is worth", YEARLY)
    figure = charts.line_chart(weeks, series, _LEAD_TIME, title).update_yaxes(rangemode="tozero")
    return charts.mark(figure, "Today", x=float(today.lead_time_weeks[0]))


def _discount(result: Result, item: str) -> go.Figure:
    ways, today = _ways(result, item)
    weeks = _weeks(ways)
    series = {}
    for kept, label in _KEPT.items():
        moved = evaluation.at_lead_time(today.changed(same_service=kept), weeks)
        price = break_even.unit_cost_for(moved, evaluation.annual_cost(today))
        series[label] = 100 * (1 - price / today.unit_cost)
    figure = charts.line_chart(
        weeks - today.lead_time_weeks,
        series,
        "Extra weeks of lead time",
        "Discount on landed cost (%)",
    )
    extra = ways["lead_time_weeks"] - today.lead_time_weeks[0]
    return _add_options(
        figure, result, ways, extra, 100 * (1 - ways["unit_cost"] / today.unit_cost[0])
    )


def _ranking(result: Result) -> go.Figure:
    items = result.tables["items"].head(_MOST_BARS)
    title = units_of(result).titled("A week is worth", YEARLY)
    return charts.bar_chart(items["item"].tolist(), {"Value": items["value_per_week"]}, title)


def _comparisons(result: Result, names: tuple[str, ...]) -> dict[str, pd.Index]:
    """The rows of `options` that each waterfall ends on."""
    options = result.tables["options"]
    comparisons = {}
    if len(names) > 1 and result.kpis["items_moved"]:
        comparisons[_WHOLE_PLAN] = options.index[options["chosen"]]
    for row, offer in options[~options["is_today"] & options["item"].isin(names)].iterrows():
        label = offer["option"] if len(names) == 1 else f"{offer['item']}: {offer['option']}"
        label += f", {number(offer['lead_time_weeks'])} weeks" if label in comparisons else ""
        comparisons[label] = pd.Index([row])
    return comparisons


def _waterfall(result: Result, rows: pd.Index) -> go.Figure:
    options = result.tables["options"]
    after = options.loc[rows]
    before = options[options["is_today"] & options["item"].isin(after["item"])]
    old, new = _cost_parts(result, before), _cost_parts(result, after)
    names = old.index.union(new.index, sort=False)
    steps = new.reindex(names, fill_value=0) - old.reindex(names, fill_value=0)
    steps = steps[steps.abs() > 1e-9 * old.sum()]
    title = units_of(result).titled("Cost", YEARLY)
    figure = charts.waterfall(("Today", old.sum()), steps.to_dict(), "Alternative", title)
    return figure.update_yaxes(exponentformat="none")


def _cost_parts(result: Result, options: pd.DataFrame) -> pd.Series:
    terms = Terms.of(options, result.settings)
    parts = pd.DataFrame(evaluation.components(terms, options["safety_factor"].to_numpy())).sum()
    price = (options["price"] * options["exchange_rate"] * options["volume"]).sum()
    freight = (options["freight"] * options["volume"]).sum()
    landed = {"Price": price, "Freight": freight, "Duty": parts["Purchase"] - price - freight}
    return pd.concat([pd.Series(landed), parts.drop("Purchase")])


def _tornado(result: Result, figure: str) -> go.Figure:
    table = result.tables["sensitivity"]
    rows = table[(table["figure"] == figure) & (table["at_low"] != table["at_high"])]
    labels = [f"{row.input} ±{percent(row.swing)}" for row in rows.itertuples()]
    title = "A week is worth" if figure == "value_per_week" else "Saving of the same choice"
    axis = units_of(result).titled(title, YEARLY)
    return charts.tornado(labels, rows["at_low"], rows["at_high"], result.kpis[figure], axis)


def _map(result: Result) -> Map:
    units = units_of(result)
    sources = result.tables["sources"].dropna(subset=["latitude", "longitude"])
    sources = sources.assign(
        radius=radii(sources["volume"], 6, 18),
        colour=[
            next(colour for most, colour in _SPEEDS.values() if weeks <= most)
            for weeks in sources["lead_time_weeks"]
        ],
    )
    layers = [
        Points(
            part["latitude"],
            part["longitude"],
            [
                f"{row.source}: {count(row.items, 'item')}, {units.quantity(row.volume)} a year "
                f"(today {number(row.volume_today)}), {number(row.lead_time_weeks, 1)} weeks"
                for row in part.itertuples()
            ],
            part["colour"].tolist(),
            part["radius"],
            labels=part["source"].tolist() if len(sources) <= 30 else (),
            hollow=not used,
            prominent=bool(used),
        )
        for used, part in sources.groupby(sources["volume"] > 0)
    ]
    return Map(layers, [(label, colour) for label, (_, colour) in _SPEEDS.items()])
