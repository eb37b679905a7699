"""Charts and the map of the MRRP analysis."""

from functools import partial

import pandas as pd
import plotly.graph_objects as go

from lanewise.analyses.mrrp.declaration import PER_PERIOD
from lanewise.analyses.mrrp.policies.case import BENCHMARK_NAME, MRRP_SETTINGS, RULE_NAMES, Case
from lanewise.analyses.mrrp.policies.curves import FACTORS, cost_curve
from lanewise.core.fields import QUANTITY
from lanewise.core.result import Result, units_of
from lanewise.core.wording import number
from lanewise.display import charts, theme
from lanewise.display.exhibit import Exhibit
from lanewise.display.flows import along_roads
from lanewise.display.history import history_exhibits
from lanewise.display.maps import Lines, Map, Points, radii
from lanewise.display.replay import replay_exhibits

_MOST_BARS = 15
_MOST_ITEMS = 50
_ALL = "All together"
_RULE_COLOURS = {
    "optimal": theme.GREY,
    "mrrp_1": theme.ORANGE,
    "mrrp_2": theme.PINK,
    "mrrp_3": theme.BLUE,
}
_ACTIONS = {"produce": theme.SKY, "remanufacture": theme.GREEN, "dispose": theme.RED}
_LEVELS = {
    "produce_up_to": ("Produce up to", _ACTIONS["produce"]),
    "remanufacture_up_to": ("Remanufacture up to", _ACTIONS["remanufacture"]),
    "dispose_above": ("Scrap above", _ACTIONS["dispose"]),
}
_COST_PARTS = {
    "holding_serviceables": "Finished stock",
    "backorders": "Backorders",
    "holding_returns": "Returns on hand",
    "disposal": "Scrapping",
}
_RANKINGS = {"money_at_stake": "Money at stake", "advised_cost": "Cost of stock and backorders"}
_SURPLUS, _SHORTFALL = "More returns than demand", "Fewer returns than demand"


def exhibits(result: Result) -> list[Exhibit]:
    tables, items = result.tables, result.tables["items"]
    item = items[items["shown"]].iloc[0]
    whose = f": {item['name']}" if len(items) > 1 else ""
    shown: list[Exhibit] = []

    def beside() -> str:
        """Two charts lead; the others stand under a tab."""
        return "Stock and costs" if sum(not exhibit.section for exhibit in shown) > 1 else ""

    if "sites" in tables and tables["sites"]["latitude"].notna().any():
        caption = "Size shows returns over the plan; arrows are transfers of returns."
        shown.append(Exhibit("Recovery sites", partial(_map, result), caption=caption))
    replay = replay_exhibits(result, "cycle_service", PER_PERIOD)
    shown += replay[:1]
    if "mrrp_table" in tables and "orders" in tables:
        caption = "At the forecast's demand and returns. Stock includes the safety stock."
        shown.append(_plan_exhibit(result, "", caption))
    if len(items) > 1:
        ranked = "money_at_stake" if items["money_at_stake"].any() else "advised_cost"
        shown.append(Exhibit(_RANKINGS[ranked], partial(_ranking, result, ranked), beside()))
    shown.append(Exhibit(f"What each rule costs{whose}", partial(_costs, result, item), beside()))
    if "path" in tables:
        caption = "One simulated run at the advised levels. Stock below zero is backorders."
        shown.append(Exhibit(f"How stock moves{whose}", partial(_path, result), beside(), caption))
    first = result.settings["curve_factor"]
    factors = {FACTORS[name].label: name for name in (first, *FACTORS)}
    shown.append(
        Exhibit(
            f"Cost curves{whose}",
            lambda label: _curves(result, Case.of(item), factors[label]),
            "Stock and costs" if "orders" in tables else "",
            "Exact, for normal demand and both lead times equal to production's. Steps are real: "
            "the formulas keep returns for whole periods. The level to scrap above is left out "
            "where disposal is rarely needed.",
            wide=True,
            chooser="Factor",
            options=tuple(factors),
        )
    )
    if "mrrp_table" in tables and "orders" not in tables:
        caption = (
            "Orders already on the way cover the first lead time, unless the forecast lists "
            "them. Stock is that above the safety stock."
        )
        shown.append(_plan_exhibit(result, "Period plan", caption))
    sure = "Whiskers are 95% confidence intervals."
    if "buffers" in tables:
        title = f"Safety stock or safety lead time{whose}"
        shown.append(Exhibit(title, partial(_buffers, result), "Lead times", sure))
    if len(tables.get("lead_times", ())):
        title = f"Cost against remanufacturing lead time{whose}"
        shown.append(Exhibit(title, partial(_lead_times, result), "Lead times", sure))
    return shown + replay[1:] + history_exhibits(tables, result.quantity_unit)


def _cost_title(result: Result) -> str:
    return units_of(result).titled("Relevant cost", PER_PERIOD)


def _curves(result: Result, case: Case, name: str) -> go.Figure:
    """Two panels on the same factor: the settings' extra cost, and the optimal levels."""
    factor = FACTORS[name]
    curve = (
        result.tables["curve"]
        if name == result.settings["curve_factor"]
        else cost_curve(case, name)
    )
    figure = charts.line_chart(
        100 * curve["value"],
        {RULE_NAMES[rule]: 100 * curve[rule] for rule in MRRP_SETTINGS},
        f"{factor.label} (%)",
        "Cost above the optimum (%)",
        colours={RULE_NAMES[rule]: _RULE_COLOURS[rule] for rule in MRRP_SETTINGS},
    )
    for column, (label, colour) in _LEVELS.items():
        figure.add_scatter(
            x=100 * curve["value"],
            y=curve[column],
            name=label,
            mode="lines",
            line={"color": colour, "width": 2.5},
            xaxis="x2",
            yaxis="y2",
            legend="legend2",
        )
    layout, now = figure.layout, 100 * factor.read(case)
    title = {"text": units_of(result).titled("Optimal level", QUANTITY), "standoff": 8}
    figure.update_layout(
        xaxis2=layout.xaxis.to_plotly_json()
        | {"domain": [0.55, 1], "matches": "x", "anchor": "y2"},
        yaxis2=layout.yaxis.to_plotly_json() | {"anchor": "x2", "title": title},
        legend2=layout.legend.to_plotly_json() | {"x": 0.53},
        xaxis_domain=[0, 0.45],
    )
    charts.mark(figure, "Now", x=now)
    figure.add_shape(figure.layout.shapes[0], xref="x2")
    return figure.update_yaxes(hoverformat=",.2f")


def _costs(result: Result, item: pd.Series) -> go.Figure:
    policies = result.tables["policies"]
    at_site = policies["site"].isna() if pd.isna(item["site"]) else policies["site"] == item["site"]
    rules = policies[(policies["item"] == item["item"]) & at_site]
    parts = {label: rules[column] for column, label in _COST_PARTS.items()}
    figure = charts.bar_chart(rules["rule"].tolist(), parts, _cost_title(result), stacked=True)
    ends = rules[list(_COST_PARTS)].clip(lower=0).sum(axis=1)
    for row, (end, rule) in enumerate(zip(ends, rules.itertuples(), strict=True)):
        margin = f" ±{number(rule.cost_margin, 2)}" if rule.cost_margin > 0 else ""
        text = number(rule.relevant_cost, 2) + margin
        figure.add_annotation(x=end, y=row, text=text, showarrow=False, xanchor="left")
    return figure.update_xaxes(hoverformat=",.2f")


def _ranking(result: Result, column: str) -> go.Figure:
    items, label = result.tables["items"].dropna(subset=column).head(_MOST_BARS), _RANKINGS[column]
    title = units_of(result).titled(label, PER_PERIOD)
    return charts.bar_chart(items["name"].tolist(), {label: items[column]}, title)


def _path(result: Result) -> go.Figure:
    path = result.tables["path"]
    series = {"Finished stock": path["net_stock"], "Returns on hand": path["returns_stock"]}
    colours = dict(zip(series, (theme.BLUE, theme.GREEN), strict=True))
    title = result.quantity_unit.capitalize()
    figure = charts.line_chart(path["period"], series, "Period", title, colours=colours)
    figure.add_bar(x=path["period"], y=path["dispose"], name="Scrapped", marker_color=theme.RED)
    return figure.update_yaxes(hoverformat=",.1f")


def _plan_exhibit(result: Result, section: str, caption: str) -> Exhibit:
    parts = _parts_of_plan(result.tables["mrrp_table"], result.tables["items"]["item"])
    return Exhibit(
        "Orders by period",
        lambda part=_ALL: _plan(result, parts.get(part)),
        section,
        caption,
        wide=bool(section),
        chooser="Item or site",
        options=(_ALL, *parts) if parts else (),
    )


def _parts_of_plan(table: pd.DataFrame, ranked: pd.Series) -> dict[str, tuple[str, str]]:
    """The column and the value that each choice picks."""
    parts: dict[str, tuple[str, str]] = {}
    if table["site"].nunique() > 1:
        parts |= {site: ("site", site) for site in table["site"].unique()}
    if "item" in table and table["item"].nunique() > 1:  # plans stored earlier are of one item
        parts |= {f"Item {item}": ("item", item) for item in ranked.unique()[:_MOST_ITEMS]}
    return parts


def _plan(result: Result, part: tuple[str, str] | None) -> go.Figure:
    table = result.tables["mrrp_table"]
    rows = table if part is None else table[table[part[0]] == part[1]]
    totals = rows.groupby("period").sum(numeric_only=True)
    figure = charts.chart("Period", result.quantity_unit.capitalize())
    for column, colour in _ACTIONS.items():
        scraps = column == "dispose"
        figure.add_bar(
            x=totals.index,
            y=-totals[column] if scraps else totals[column],
            name="Scrap" if scraps else column.capitalize(),
            marker_color=colour,
        )
    lines = {"demand": theme.BLUE, "returns": theme.PINK, "stock": theme.GREY}
    if totals["backorders"].any():
        lines["backorders"] = theme.ORANGE
    for column, colour in lines.items():
        line = {"color": colour, "width": 2.5}
        figure.add_scatter(x=totals.index, y=totals[column], name=column.capitalize(), line=line)
    figure.update_yaxes(hoverformat=",.1f")
    return figure.update_layout(barmode="relative", hovermode="x unified")


def _buffers(result: Result) -> go.Figure:
    buffers = result.tables["buffers"]
    costs = {"Cost": buffers["relevant_cost"]}
    figure = charts.bar_chart(buffers["rule"].tolist(), costs, _cost_title(result))
    return figure.update_traces(
        error_x={"array": buffers["cost_margin"], "color": theme.GREY}, insidetextanchor="middle"
    )


def _lead_times(result: Result) -> go.Figure:
    figure = charts.chart("Remanufacturing lead time (periods)", _cost_title(result))
    for policy, rows in result.tables["lead_times"].groupby("policy", sort=False):
        figure.add_scatter(
            x=rows["remanufacturing_lead_time"],
            y=rows["relevant_cost"],
            error_y={"array": rows["cost_margin"].fillna(0), "thickness": 1},
            name=BENCHMARK_NAME if policy == "optimal" else RULE_NAMES[policy],
            line={"color": _RULE_COLOURS[policy], "width": 2.5},
        )
    return figure


def _map(result: Result) -> Map:
    units = units_of(result)
    sites = result.tables["sites"].dropna(subset=["latitude", "longitude"]).set_index("id")
    moved = result.tables["transfers"].groupby(["from", "to"])["quantity"].sum()
    place = sites[["latitude", "longitude"]]
    layers: list[Points | Lines] = [
        Lines(
            along_roads(result, *place.loc[origin], *place.loc[destination]),
            theme.GREEN,
            width=1.5 + 4 * quantity / moved.max(),
            tooltip=f"{origin} to {destination}: {units.quantity(quantity)}",
            arrows=True,
        )
        for (origin, destination), quantity in moved.items()
    ]
    colours = {_SURPLUS: theme.ORANGE, _SHORTFALL: theme.BLUE}
    tooltips = [
        f"{site.Index}: {units.quantity(site.returns)} returned, {number(site.remanufacture)} "
        f"remanufactured, {number(site.dispose)} scrapped; demand {number(site.demand)}"
        for site in sites.itertuples()
    ]
    layers.append(
        Points(
            sites["latitude"],
            sites["longitude"],
            tooltips,
            [
                colours[_SURPLUS if more else _SHORTFALL]
                for more in sites["returns"] > sites["demand"]
            ],
            radii(sites["returns"], 6, 16),
            labels=sites.index.tolist() if len(sites) <= 30 else (),
            prominent=True,
        )
    )
    return Map(layers, [*colours.items(), *([("Transfer", theme.GREEN)] if len(moved) else [])])
