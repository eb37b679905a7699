"""Charts and the map of the shipment baseline."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from lanewise.analyses.shipments.problem.cleaning import RULES
from lanewise.analyses.shipments.scorecard import COST_TYPES
from lanewise.core.fields import MONEY
from lanewise.core.result import Result, units_of
from lanewise.core.wording import number
from lanewise.display import charts, theme
from lanewise.display.exhibit import Exhibit
from lanewise.display.flows import along_roads
from lanewise.display.freight import fit_exhibits
from lanewise.display.maps import Lines, Map, Points, radii

_MOST_BARS = 15
_MOST_FLOWS = 5_000
_RULE_COLOURS = dict(zip(RULES, (*theme.SEQUENTIAL[:0:-1], theme.ORANGE, theme.RED), strict=True))
_COST_COLOURS = dict(zip(map(str.capitalize, COST_TYPES), theme.SEQUENTIAL[1:], strict=True))


def exhibits(result: Result) -> list[Exhibit]:
    tables, found = result.tables, []

    def add(
        title: str, draw: Callable[[Result], object], section: str = "", caption: str = ""
    ) -> None:
        found.append(Exhibit(title, partial(draw, result), section, caption))

    is_costed = result.kpis["baseline_cost"] is not None
    has_holes = result.kpis["recorded_share"] < 1
    if has_map := tables["flows"]["latitude"].notna().any():
        most = f"The {_MOST_FLOWS:,} heaviest flows." if len(tables["flows"]) > _MOST_FLOWS else ""
        add("Today's flows", _map, caption=most)
    if is_costed and not (has_map and has_holes):
        add("Cost by warehouse", _costs)
    if has_holes:
        caption = "Dark blue was recorded, lighter blues are derived and orange is estimated."
        add("Where the weight comes from", _rules, caption=caption)
    if len(tables.get("site_openings", ())):
        tested = "Each repair draws the missing weights anew, and then the network is planned."
        add("How often each site opens", _openings, caption=tested)
    if is_costed and has_map and has_holes:
        add("Cost by warehouse", _costs, "Cost")
    add("Small and large shipments", _sizes, "Cost" if len(found) > 1 else "")
    found += fit_exhibits(result, "Cost")
    add("Empty cells, as read", _completeness, "Data quality")
    add("Lines that fail a check", _checks, "Data quality")
    if len(tables["control_totals"]):
        caption = "Weight matches by construction where projected lines were scaled to it."
        add("Model against the accounts", _deviations, "Accounts", caption)
    return found


def _largest(table: pd.DataFrame) -> pd.DataFrame:
    """The rows with the largest sums, and the rest as one."""
    table = table.loc[table.sum(axis=1).sort_values(ascending=False).index]
    if len(table) <= _MOST_BARS:
        return table
    rest = table.iloc[_MOST_BARS - 1 :]
    return pd.concat([table.iloc[: _MOST_BARS - 1], rest.sum().to_frame(f"{len(rest)} others").T])


def _rules(result: Result) -> go.Figure:
    table = result.tables["weight_by_rule"].pivot(index="country", columns="rule")["weight_kg"]
    table = _largest(table[[rule for rule in RULES if rule in table]].fillna(0))
    figure = charts.bar_chart(
        list(table.index), dict(table.items()), "Weight (kg)", colours=_RULE_COLOURS, stacked=True
    )
    return figure.update_layout(showlegend=True)


def _costs(result: Result) -> go.Figure:
    table = _largest(result.tables["warehouses"].set_index("id")[list(COST_TYPES)])
    series = {name.capitalize(): costs for name, costs in table.items() if costs.any()}
    title = units_of(result).titled("Cost", MONEY)
    return charts.bar_chart(list(table.index), series, title, colours=_COST_COLOURS, stacked=True)


def _sizes(result: Result) -> go.Figure:
    table = result.tables["weight_classes"]
    columns = {"Shipments": "shipments", "Weight": "weight_kg", "Delivery cost": "cost"}
    shares = {
        label: 100 * table[name] / table[name].sum()
        for label, name in columns.items()
        if table[name].any()
    }
    return charts.bar_chart(table["size"].tolist(), shares, "Share (%)")


def _completeness(result: Result) -> go.Figure:
    rows = result.tables["completeness"]
    table = rows.pivot_table("filled_share", "country", "field", sort=False).iloc[:_MOST_BARS]
    figure = charts.heat_map(table.columns, table.index, 100 * (1 - table), "", "", "Empty (%)")
    figure.update_traces(zmin=0, zmax=100, texttemplate="%{z:.0f}", xgap=2, ygap=2)
    return figure.update_yaxes(type="category", autorange="reversed")


def _checks(result: Result) -> go.Figure:
    table = result.tables["checks"]
    figure = charts.bar_chart(table["check"].tolist(), {"Lines": table["lines"]}, "Lines")
    return figure.update_traces(textposition="outside").update_xaxes(rangemode="nonnegative")


def _deviations(result: Result) -> go.Figure:
    rows = result.tables["control_totals"]
    table = 100 * rows.pivot(index="scope", columns="measure", values="deviation").astype(float)
    table = table.loc[table.abs().max(axis=1).nlargest(_MOST_BARS).index].round(2)
    series = {name.capitalize(): values for name, values in table.items()}
    figure = charts.bar_chart(list(table.index), series, "Model above the accounts (%)")
    tolerance = 100 * result.settings["tolerance"]
    return charts.mark(charts.mark(figure, "allowed", x=-tolerance), "", x=tolerance)


def _openings(result: Result) -> go.Figure:
    table = result.tables["site_openings"].iloc[:30]
    series = {"Opens": 100 * table["open_share"]}
    return charts.bar_chart(table["id"].tolist(), series, "Share of repairs (%)")


def _map(result: Result) -> Map:
    warehouses = result.tables["warehouses"]
    colours = theme.colours(sorted(warehouses["id"]))
    sites = warehouses.dropna(subset="latitude")
    flows = result.tables["flows"].dropna(subset="latitude").nlargest(_MOST_FLOWS, "weight_kg")
    layers: list[Points | Lines] = []
    for site in sites.itertuples():
        own = flows[flows["warehouse"] == site.id]
        paths = along_roads(
            result, site.latitude, site.longitude, own["latitude"], own["longitude"]
        )
        layers.append(Lines(paths, colours[site.id]))
    customers = Points(
        flows["latitude"],
        flows["longitude"],
        [f"{f.customer}: {number(f.weight_kg)} kg from {f.warehouse}" for f in flows.itertuples()],
        flows["warehouse"].map(colours).tolist(),
        radii(flows["weight_kg"], 3, 9),
    )
    depots = Points(
        sites["latitude"],
        sites["longitude"],
        [f"{site.id}: {number(site.weight_kg)} kg" for site in sites.itertuples()],
        sites["id"].map(colours).tolist(),
        9,
        sites["id"].tolist() if len(sites) <= 30 else (),
        prominent=True,
    )
    return Map([*layers, customers, depots])
