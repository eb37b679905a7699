"""Charts of the packaging comparison."""

import dataclasses
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from lanewise.analyses.packaging.counting import IN_LITRES
from lanewise.analyses.packaging.declaration import PER_UNIT, PER_YEAR
from lanewise.analyses.packaging.maps import map_caption, plan_map
from lanewise.analyses.packaging.packs import NO_CARRIER
from lanewise.analyses.packaging.places import what_to_add
from lanewise.core.fields import MONEY, QUANTITY
from lanewise.core.result import Result, units_of
from lanewise.core.wording import listing, percent
from lanewise.display import charts, theme
from lanewise.display.exhibit import Exhibit

_UNITS = {"cost": PER_UNIT, "carbon": f"g CO2e a {QUANTITY}", "impact": f"points a {QUANTITY}"}
_TOTALS = {"cost": "cost_per_unit", "carbon": "co2e_grams", "impact": "impact_points"}
_FACTORS = {
    "Trips": ("trips", ""),
    "Return rate": ("return_rate", ""),
    "Distance": ("distance_km", "km"),
    "Volume": ("volume", f"{QUANTITY} a year"),
}
_COMPONENTS = dict(
    zip(("Packaging", "Forward", "Reverse", "Levies"), theme.SEQUENTIAL[:0:-1], strict=True),
    Capital=theme.ORANGE,
)
_POOL = "Pool and cash"
_COMPARED = "as compared"
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "star")


def exhibits(result: Result) -> list[Exhibit]:
    result = _with_neutral_names(result)
    tables, compared = result.tables, result.tables["compared"].iloc[0]
    carriers = listing(map(_plain, tables["compared_options"]["carrier"].unique()))
    where = f"Carrier: {carriers}. " if carriers != NO_CARRIER else ""
    where += (
        "On the segments."
        if compared["on_segments"]
        else f"Channel: {_plain(compared['channel'])}."
    )
    has_map = tables["plan"]["latitude"].count() + tables["plants"]["latitude"].count() > 0
    to_add = "" if has_map else f" {what_to_add(tables['plan'], tables['plants'])}"
    spread = percent(result.settings["uncertainty"])
    measures = ("Cost", "Carbon", "Impact")
    ways = tuple(dict.fromkeys([_COMPARED, *tables["options"].apply(_way, axis=1)]))
    # fmt: off
    found = [
        Exhibit(units_of(result).label(f"Cost of a {QUANTITY}"), partial(_cost_bars, result),
                caption=f"{where} Forward is filling and delivery; reverse is the way back."
                f"{to_add}"),
        Exhibit("Cost and carbon of every option", partial(_scatter, result),
                caption="Lower left is better. The shape shows the carrier; hollow points are "
                "other channels."),
        Exhibit("Cost by activity", partial(_activities, result), "Drill-down",
                chooser="Carrier and channel", options=ways),
        Exhibit("Where the burden arises", partial(_drivers, result), "Drill-down", where,
                chooser="Measure", options=measures[1:]),
        Exhibit("Cost break-even", partial(_curve, result, "cost"), "Break-evens", where,
                chooser="Against", options=tuple(_FACTORS)),
        Exhibit("Carbon break-even", partial(_curve, result, "carbon"), "Break-evens", where,
                chooser="Against", options=tuple(_FACTORS)[:3]),
        Exhibit("Cheapest pack by return rate and distance", partial(_winners, result, "cost"),
                "Break-evens", f"{where} Deposits on lost packs count as income here."),
        Exhibit("Lowest carbon by return rate and distance", partial(_winners, result, "carbon"),
                "Break-evens", "Distance matters only where one pack needs more transport than "
                "another. In the same returnable carrier, all need the same."),
        Exhibit("What moves the difference", partial(_tornado, result), "Uncertainty",
                f"Each input {spread} lower and higher. Below zero the "
                f"{_plain(compared['pack'])} wins.", chooser="Measure", options=measures),
        Exhibit("Chance that each pack wins", partial(_chances, result), "Uncertainty",
                f"All inputs drawn at random within {spread}. Whiskers are 95% intervals."),
    ]
    if tables["themes"]["scaled"].any():
        found.append(Exhibit("Impact themes", partial(_themes, result), "Drill-down",
                             "Themes that do not follow the inputs are in the table only."))
    if len(tables.get("frontier", ())):
        found.append(Exhibit("What less carbon costs", partial(_frontier, result), "Carbon cap",
                             "The cheapest plan for all segments under each cap.", wide=True))
    if "cash_flows" in tables:
        rate, rival = percent(result.settings["discount_rate"]), _plain(compared["rival"])
        found[2:2] = [
            Exhibit("What the change earns", partial(_cash_flows, result), _POOL,
                    f"Savings against the {rival}, less the investment, discounted at {rate}. "
                    "A line ends at the net present value."),
            Exhibit("Yearly cost of each pack", partial(_yearly_cost, result), _POOL,
                    "Capital is the pool and the start-up cost, spread over the years."),
        ]
    if has_map:
        found.insert(1, Exhibit("Pack per segment", partial(plan_map, result, _colours(result)),
                                caption=map_caption(result)))
    # fmt: on
    return found


def _with_neutral_names(result: Result) -> Result:
    """A result of revision 1, which counted litres on one carrier, in the form of later ones."""
    if "compared_options" in result.tables:
        return result
    neutral = {litres: name for name, litres in IN_LITRES.items()}
    tables = {name: table.rename(columns=neutral) for name, table in result.tables.items()}
    tables["curves"] = tables["curves"].replace({"factor": neutral})
    tables["compared"] = tables["compared"].assign(on_segments=False)
    for name in ("options", "activities", "drivers"):
        is_compared = tables[name].apply(_way, axis=1) == _way(tables["compared"].iloc[0])
        tables[f"compared_{name}"] = tables[name][is_compared]
    return dataclasses.replace(result, tables=tables, quantity_unit="litres")


def _plain(name: str) -> str:
    return name.replace("_", " ")


def _way(row: pd.Series) -> str:
    return _plain(f"{row['carrier']}, {row['channel']}")


def _colours(result: Result) -> dict[str, str]:
    return theme.colours(map(_plain, result.tables["options"]["pack"]))


def _title(result: Result, measure: str) -> str:
    return units_of(result).titled(measure.capitalize(), _UNITS[measure])


def _on_way(result: Result, table: str, way: str = _COMPARED) -> pd.DataFrame:
    """The rows of one carrier and channel; by default those of the comparison."""
    if way == _COMPARED:
        return result.tables[f"compared_{table}"]
    rows = result.tables[table]
    return rows[(rows["carrier"] + ", " + rows["channel"]).map(_plain) == way]


def _by_pack(rows: pd.DataFrame, category: str, value: str) -> pd.DataFrame:
    table = rows.pivot_table(value, category, "pack", "sum", fill_value=0, sort=False)
    return table.rename(columns=_plain)


def _pack_bars(result: Result, table: pd.DataFrame, title: str) -> go.Figure:
    return charts.bar_chart(list(table.index), dict(table.items()), title, colours=_colours(result))


def _cost_bars(result: Result) -> go.Figure:
    table = _by_pack(_on_way(result, "activities"), "component", "cost_per_unit").T
    figure = charts.bar_chart(
        list(table.index),
        dict(table.items()),
        _title(result, "cost"),
        colours=_COMPONENTS,
        stacked=True,
        horizontal=False,
    )
    totals = table.sum(axis=1)
    return figure.add_scatter(
        x=list(table.index),
        y=totals.tolist(),
        text=[units_of(result).money(total, 3) for total in totals],
        mode="text",
        textposition="top center",
        cliponaxis=False,
        showlegend=False,
        hoverinfo="skip",
    )


def _cash_flows(result: Result) -> go.Figure:
    table = _by_pack(result.tables["cash_flows"], "year", "cumulative")
    title = units_of(result).titled("Present value so far", MONEY)
    figure = charts.line_chart(
        table.index, dict(table.items()), "Year", title, colours=_colours(result), markers=True
    )
    return charts.mark(figure.update_layout(showlegend=True), "paid back", y=0)


def _yearly_cost(result: Result) -> go.Figure:
    table = result.tables["comparison"]
    return charts.bar_chart(
        table["pack"].map(_plain).tolist(),
        {"Running": table["running_cost"], "Capital": table["capital_cost"]},
        units_of(result).titled("Cost", PER_YEAR),
        colours={"Running": theme.BLUE, "Capital": _COMPONENTS["Capital"]},
        stacked=True,
    )


def _activities(result: Result, way: str) -> go.Figure:
    table = _by_pack(_on_way(result, "activities", way), "activity", "cost_per_unit")
    return _pack_bars(result, table, _title(result, "cost")).update_layout(height=520)


def _drivers(result: Result, measure: str) -> go.Figure:
    rows = _on_way(result, "drivers")
    table = _by_pack(rows[rows["measure"] == measure.lower()], "driver", "amount")
    return _pack_bars(result, table, _title(result, measure.lower())).update_layout(height=520)


def _themes(result: Result) -> go.Figure:
    rows = result.tables["themes"]
    table = _by_pack(rows[rows["scaled"]], "theme", "amount")
    base = _plain(result.tables["compared"]["pack"][0])
    base = base if base in table else table.columns[0]
    return _pack_bars(result, table.div(table[base], axis=0), f"Times that of the {base}")


def _scatter(result: Result) -> go.Figure:
    options = result.tables["options"]
    carriers, channel = list(options["carrier"].unique()), result.tables["compared"]["channel"][0]
    figure = charts.chart(_title(result, "carbon"), _title(result, "cost"))
    for pack, rows in options.groupby("pack", sort=False):
        symbols = [
            _SYMBOLS[carriers.index(row.carrier) % len(_SYMBOLS)]
            + ("" if row.channel == channel else "-open")
            for row in rows.itertuples()
        ]
        colour = _colours(result)[_plain(pack)]
        figure.add_scatter(
            x=rows["co2e_grams"].tolist(),
            y=rows["cost_per_unit"].tolist(),
            name=_plain(pack),
            mode="markers",
            hovertext=rows.apply(_way, axis=1).tolist(),
            marker={"color": colour, "size": 12, "symbol": symbols, "line_width": 2},
            marker_line_color=colour,
        )
    for index, carrier in enumerate(carriers):
        marker = {"color": theme.GREY, "size": 10, "symbol": _SYMBOLS[index % len(_SYMBOLS)]}
        figure.add_scatter(x=[None], y=[None], name=_plain(carrier), mode="markers", marker=marker)
    return figure


def _curve(result: Result, measure: str, against: str) -> go.Figure:
    units, (factor, unit) = units_of(result), _FACTORS[against]
    scale, curves = units.factor(unit), result.tables["curves"]
    table = curves[curves["factor"] == factor].pivot_table(measure, "value", "pack", sort=False)
    figure = charts.line_chart(
        table.index * scale,
        dict(table.rename(columns=_plain).items()),
        units.titled(against, unit),
        _title(result, measure),
        colours=_colours(result),
    )
    charts.mark(figure, "now", x=scale * result.tables["compared"][factor][0])
    even = result.tables["break_evens"].set_index(["measure", "factor"])
    crossing = even.loc[(measure, against.lower())]
    if table.index.min() <= crossing["value"] <= table.index.max():
        rival = table[result.tables["compared"]["rival"][0]]
        level = pd.concat([rival, pd.Series({crossing["value"]: None}, dtype=float)])
        height = level.sort_index().interpolate("index")[[crossing["value"]]].iloc[0]
        figure.add_annotation(x=scale * crossing["value"], y=height, text=crossing["told"], ax=40)
    return figure.update_xaxes(tickformat=".0%" if factor == "return_rate" else None)


def _winners(result: Result, measure: str) -> go.Figure:
    units, grid = units_of(result), result.tables["winners"]
    figure = charts.chart("Return rate", units.titled("Distance", "km"))
    for pack in grid[measure].unique():
        won = grid.assign(won=(grid[measure] == pack).astype(float).where(grid[measure] == pack))
        cells = won.pivot(index="distance_km", columns="return_rate", values="won")
        figure.add_heatmap(
            x=cells.columns.tolist(),
            y=(cells.index * units.factor("km")).tolist(),
            z=cells.to_numpy(),
            name=_plain(pack),
            colorscale=[_colours(result)[_plain(pack)]] * 2,
            showscale=False,
            showlegend=True,
            hoverongaps=False,
            hoverinfo="x+y+name",
        )
    now = result.tables["compared"]
    figure.add_scatter(
        x=now["return_rate"].tolist(),
        y=(now["distance_km"] * units.factor("km")).tolist(),
        name="now",
        mode="markers",
        marker={"color": "white", "size": 12, "line": {"color": "black", "width": 2}},
    )
    return figure.update_xaxes(tickformat=".0%")


def _tornado(result: Result, measure: str) -> go.Figure:
    measure, compared = measure.lower(), result.tables["compared"].iloc[0]
    rows = result.tables["sensitivity"]
    rows = rows[rows["measure"] == measure]
    low, high = (rows[f"challenger_{end}"] - rows[f"rival_{end}"] for end in ("low", "high"))
    widest = (high - low).abs().round(12).nlargest(10)
    moving = widest.index[widest > 0]
    totals = _on_way(result, "options").set_index("pack")[_TOTALS[measure]]
    return charts.tornado(
        rows["input"][moving].map(_plain).tolist(),
        low[moving],
        high[moving],
        totals[compared["pack"]] - totals[compared["rival"]],
        units_of(result).titled(f"{measure.capitalize()} difference", _UNITS[measure]),
    )


def _chances(result: Result) -> go.Figure:
    rows = result.tables["chances"]
    rows = rows.assign(measure="Lowest " + rows["measure"])
    figure = _pack_bars(result, _by_pack(rows, "measure", "chance"), "Chance")
    margins = _by_pack(rows, "measure", "margin")
    for bars in figure.data:
        bars.error_x = {"array": margins[bars.name].tolist(), "color": theme.GREY}
    return figure.update_xaxes(tickformat=".0%", range=[0, 1.02])


def _frontier(result: Result) -> go.Figure:
    units, frontier = units_of(result), result.tables["frontier"]
    figure = charts.chart("Carbon (t CO2e a year)", units.titled("Cost", PER_YEAR))
    figure.add_scatter(
        x=frontier["co2e_tonnes"].tolist(),
        y=frontier["cost"].tolist(),
        name="Cheapest under a cap",
        mode="lines+markers",
        hovertext=[f"{percent(share, 0)} refilled" for share in frontier["refilled_share"]],
        line={"color": theme.GREY, "dash": "dot"},
    )
    figure.add_scatter(
        x=[result.kpis["portfolio_co2e_tonnes"]],
        y=[result.kpis["portfolio_cost"]],
        name="This plan",
        mode="markers",
        marker={"color": theme.PROPOSAL, "size": 15},
    )
    return charts.mark(figure, "lowest reachable", x=result.kpis["lowest_cap_tonnes"])
