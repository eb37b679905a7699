"""The maps and charts of a network plan."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lanewise.analyses.network.tables import YEARLY
from lanewise.core.fields import QUANTITY
from lanewise.core.result import Result, units_of
from lanewise.core.wording import Units, count, percent
from lanewise.display import charts, theme
from lanewise.display.exhibit import Exhibit
from lanewise.display.flows import along_roads
from lanewise.display.freight import fit_exhibits
from lanewise.display.maps import Lines, Map, Points, radii

_MOST_LABELS = 25
_MOST_BARS = 30
_PLANT = "#333F4B"
_PLACE = ["latitude", "longitude"]


def exhibits(result: Result) -> list[Exhibit]:
    tables, has_today = result.tables, result.kpis.get("baseline_cost") is not None
    is_one_bar = not has_today and len(tables["costs"]) == 1  # too dull to lead with
    shown = []
    if all(tables[name][_PLACE].notna().all(axis=None) for name in ("sites", "customers")):
        closing = ", or close if red" if result.kpis.get("sites_closed") else ""
        caption = f"Hollow circles are sites that stay shut{closing}. Lines show who serves whom."
        shown.append(Exhibit("Proposed network", partial(_map, result, "site"), caption=caption))
        if has_today:
            today = partial(_map, result, "current_site")
            shown.append(Exhibit("Today's network", today, "Against today"))
            shown.append(Exhibit("Proposal", shown[0].draw, "Against today", repeated=True))
    if has_today:
        caption = "The axis is zoomed to the changes."
        shown.append(Exhibit("From today to the proposal", partial(_saving, result), "", caption))
        shown.append(Exhibit("Cost by type", partial(_costs, result), "Against today", wide=True))
    else:
        section = "Sites and service" if is_one_bar else ""
        shown.append(Exhibit("Cost by type", partial(_costs, result), section))
    section = "" if is_one_bar else "Sites and service"
    shown.append(Exhibit("Throughput by site", partial(_throughput, result), section))
    further = (
        ("distance_bands", "Demand by distance", _bands, "Sites and service", ""),
        ("site_counts", "Cost against number of sites", _site_counts, "Alternatives", ""),
        ("carbon_curve", "Cost against CO2", _carbon, "Alternatives", _co2_factors(result)),
        ("next_best", "Next-best networks", _next_best, "Alternatives", ""),
        ("site_loss", "Cost of losing a site", _site_loss, "Risk",
         "For a whole year. The lost site is still paid for; the others may split deliveries "
         "and go beyond the distance limits."),
        ("bounds", "How close each bound comes", _bounds, "Proof", "Shorter is stronger."),
    )  # fmt: skip
    shown += [
        Exhibit(title, partial(draw, tables[table], result), section, caption)
        for table, title, draw, section, caption in further
        if table in tables
    ]
    return shown + fit_exhibits(result, "Freight rates")


def _colours(sites: pd.DataFrame) -> dict[str, str]:
    """Open sites first, so that they differ as far as the palette goes."""
    return theme.colours(sites["id"][sites["open"] | (sites["baseline_throughput"] > 0)])


def _map(result: Result, served_by: str) -> Map:
    """The proposal if `served_by` is "site", and today's network if it is "current_site"."""
    units, is_proposal = units_of(result), served_by == "site"
    colours = _colours(result.tables["sites"])
    sites = result.tables["sites"].set_index("id", drop=False)
    customers = result.tables["customers"].set_index("id")
    flows = result.tables["flows"].dropna(subset=served_by)
    flows = flows.join(customers, on="customer").sort_values("share", ascending=False)
    layers: list[Points | Lines] = [
        Lines(
            along_roads(
                result,
                sites["latitude"][site],
                sites["longitude"][site],
                own["latitude"],
                own["longitude"],
            ),
            colours.get(site, theme.GREY),
            width=1 if len(flows) > 500 else 1.5,
            opacity=0.3 if len(flows) > 500 else 0.55,
        )
        for site, own in flows.groupby(served_by)
    ]
    main = flows.drop_duplicates("customer")
    tooltips = [
        f"{name}: {units.quantity(demand)}, from {site}"
        for name, demand, site in zip(
            main["name"], main["demand"], main[served_by].map(sites["name"]), strict=True
        )
    ]
    layers.append(
        Points(
            main["latitude"],
            main["longitude"],
            tooltips,
            [colours.get(site, theme.GREY) for site in main[served_by]],
            radii(main["demand"], 2, 2.5 if len(main) > 500 else 7),
            # Without candidates, any customer's place can be made a site.
            keys=list(main["customer"]) if is_proposal and "greenfield" in sites else (),
        )
    )
    if not is_proposal:
        sites = sites[sites["change"].isin(["stays", "closes"])].assign(open=True)
        return Map([*layers, _open_sites(sites, "baseline_throughput", colours, units)])
    shut = sites[~sites["open"]]
    why = np.select(
        [shut["forced"] == "closed", shut["change"] == "closes"],
        ["forced shut", "closes"],
        "not opened",
    )
    shut_sites = Points(
        shut["latitude"],
        shut["longitude"],
        [f"{name}: {reason}" for name, reason in zip(shut["name"], why, strict=True)],
        [theme.GREY if reason == "not opened" else theme.WORSE for reason in why],
        radius=8 if len(shut) < 50 else 4,
        hollow=True,
        keys=list(shut["id"]),
    )
    plants = _plants(result, sites, units)
    legend = [("Plant", _PLANT)] if plants else []
    open_sites = _open_sites(sites[sites["open"]], "throughput", colours, units)
    return Map([*layers, *plants, shut_sites, open_sites], legend)


def _open_sites(sites: pd.DataFrame, amount: str, colours: dict[str, str], units: Units) -> Points:
    is_proposal = amount == "throughput"
    notes = np.where(is_proposal & (sites["forced"] == "open"), " (forced open)", "")
    return Points(
        sites["latitude"],
        sites["longitude"],
        [
            f"{name}: {units.quantity(quantity)} a year{note}"
            for name, quantity, note in zip(sites["name"], sites[amount], notes, strict=True)
        ],
        [colours.get(site, theme.GREY) for site in sites["id"]],
        radii(sites[amount], 7, 12),
        labels=list(sites["name"]) if len(sites) <= _MOST_LABELS else (),
        prominent=True,
        keys=list(sites["id"]) if is_proposal else (),
    )


def _plants(result: Result, sites: pd.DataFrame, units: Units) -> list[Points | Lines]:
    if "plants" not in result.tables:
        return []
    plants = result.tables["plants"].dropna().set_index("id")
    inbound = result.tables["inbound"]
    made = inbound.groupby("plant")["quantity"].sum().reindex(plants.index, fill_value=0)
    routes = inbound[inbound["plant"].isin(plants.index)].drop_duplicates(["plant", "site"])
    ends = np.hstack([plants.loc[routes["plant"], _PLACE], sites.loc[routes["site"], _PLACE]])
    tooltips = [f"Plant {name}: {units.quantity(amount)} a year" for name, amount in made.items()]
    return [
        Lines(along_roads(result, *ends.T), _PLANT, opacity=0.6, dashed=True),
        Points(plants["latitude"], plants["longitude"], tooltips, _PLANT, 6, prominent=True),
    ]


def _beside_today(
    labels: Sequence[str], proposal: pd.Series, today: pd.Series, title: str, *, horizontal: bool
) -> go.Figure:
    series = {"Today": today, "Proposal": proposal} if today.notna().any() else {"": proposal}
    colours = {"Today": theme.TODAY, "Proposal": theme.PROPOSAL, "": theme.PROPOSAL}
    return charts.bar_chart(list(labels), series, title, colours=colours, horizontal=horizontal)


def _costs(result: Result) -> go.Figure:
    costs, title = result.tables["costs"], units_of(result).titled("Cost", YEARLY)
    return _beside_today(
        costs["cost_type"], costs["proposal"], costs["baseline"], title, horizontal=True
    )


def _saving(result: Result) -> go.Figure:
    costs = result.tables["costs"]
    costs = costs[costs["saving"].abs() > 1e-9 * result.kpis["baseline_cost"]]
    return charts.waterfall(
        ("Today", result.kpis["baseline_cost"]),
        dict(zip(costs["cost_type"].str.replace(" ", "\n"), -costs["saving"], strict=True)),
        "Proposal",
        units_of(result).titled("Cost", YEARLY),
    )


def _throughput(result: Result) -> go.Figure:
    sites = result.tables["sites"]
    colours = _colours(sites)
    sites = sites[sites["open"]].nlargest(_MOST_BARS, "throughput")
    labels = [
        name if np.isnan(used) else f"{name} ({percent(used, 0)} full)"
        for name, used in zip(sites["name"], sites["utilisation"], strict=True)
    ]
    return charts.bar_chart(
        labels,
        {"Throughput": sites["throughput"]},
        units_of(result).titled("Throughput", f"{QUANTITY} a year"),
        colours={"Throughput": [colours[site] for site in sites["id"]]},
    )


def _bands(bands: pd.DataFrame, _: Result) -> go.Figure:
    proposal, today = 100 * bands["proposal"], 100 * bands["baseline"]
    return _beside_today(bands["band"], proposal, today, "Share of demand (%)", horizontal=False)


def _site_counts(rows: pd.DataFrame, result: Result) -> go.Figure:
    series = {
        "Total": rows["total_cost"],
        "Deliveries and supply": rows["transport_cost"],
        "Sites and the rest": rows["other_cost"],
    }
    title = units_of(result).titled("Cost", YEARLY)
    figure = charts.line_chart(rows["site_count"], series, "Number of sites", title, markers=True)
    return charts.mark(figure.update_xaxes(dtick=1), "Proposal", x=result.kpis["open_sites"])


def _co2_factors(result: Result) -> str:
    outbound = result.settings.get("co2_kg_per_unit_km") or 0
    inbound = result.settings.get("inbound_co2_kg_per_unit_km")
    supply = "" if inbound is None else f", and {inbound:g} kg inbound"
    return f"At {outbound:g} kg of CO2 per unit and km delivered{supply}."


def _carbon(rows: pd.DataFrame, result: Result) -> go.Figure:
    figure = charts.chart("CO2 (t a year)", units_of(result).titled("Cost", YEARLY))
    new_count = rows["site_count"] != rows["site_count"].shift()
    figure.add_scatter(
        x=rows["co2_tonnes"],
        y=rows["cost"],
        name="Best trade-offs",
        mode="lines+markers+text",
        text=list(rows["site_count"].map(lambda sites: count(sites, "site")).where(new_count, "")),
        textposition="top right",
        hovertext=list(rows["sites"]),
        cliponaxis=False,
    )
    if result.kpis.get("baseline_co2_tonnes"):
        costs = result.tables["costs"]
        figure.add_scatter(
            x=[result.kpis["baseline_co2_tonnes"]],
            y=[costs["baseline"][costs["cost_type"] != "Carbon"].sum()],
            name="Today",
            mode="markers",
            marker={"color": theme.TODAY, "size": 13},
        )
    return figure


def _next_best(rows: pd.DataFrame, result: Result) -> go.Figure:
    title = units_of(result).titled("Extra cost", YEARLY)
    labels = [
        f"{rank}. {text}" for rank, text in zip(rows["rank"], rows["difference"], strict=True)
    ]
    return charts.bar_chart(labels, {"Extra cost": rows["extra_cost"]}, title)


def _site_loss(rows: pd.DataFrame, result: Result) -> go.Figure:
    units, rows = units_of(result), rows.head(_MOST_BARS)
    labels = [
        f"{row.name}\n{units.quantity(row.shortfall)} short"
        if row.shortfall > 0
        else f"{row.name}{' (no plan)' if np.isnan(row.extra_cost) else ''}"
        for row in rows.itertuples()
    ]
    figure = charts.bar_chart(
        labels,
        {"Extra cost": rows["extra_cost"]},
        units.titled("Extra cost", YEARLY),
        colours={"Extra cost": theme.WORSE},
    )
    return figure.update_yaxes(categoryarray=labels)


def _bounds(rows: pd.DataFrame, _: Result) -> go.Figure:
    rows = rows.iloc[:-1]
    below = {"Below the plan": 100 * rows["below_plan"]}
    return charts.bar_chart(list(rows["bound"]), below, "Below the plan's cost (%)")
