"""The map and charts of the recycling policy."""

from functools import partial

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lanewise.analyses.recycling.declaration import A_YEAR, PER_TONNE
from lanewise.core.result import Result, units_of
from lanewise.core.wording import number, percent
from lanewise.display import charts, theme
from lanewise.display.charts import Flow, Node
from lanewise.display.exhibit import Exhibit
from lanewise.display.flows import along_roads
from lanewise.display.maps import Lines, Map, Path, Points, radii

_MOST_ZONES_DRAWN = 25
_PARTIES = {"Authority": theme.BLUE, "Collectors": theme.ORANGE, "Plants": theme.GREEN}


def exhibits(result: Result) -> list[Exhibit]:
    zones, sites = result.tables["zones"], result.tables["sites"]
    is_placed = pd.concat([zones["latitude"], sites["latitude"]]).notna().all()
    largest = f" The {_MOST_ZONES_DRAWN} largest zones." if len(zones) > _MOST_ZONES_DRAWN else ""
    # fmt: off
    return [
        Exhibit("Who delivers where", partial(_map if is_placed else _scheme, result),
                caption=("Click a site to open or close it." if is_placed else
                         f"A scheme, since some places have no position.{largest}")
                + " Dashed lines show where a central planner would send a zone instead."),
        Exhibit("Spending and separation at each reward", partial(_rewards, result),
                caption="With the sites that would be open at that reward."),
        Exhibit("Where the money goes", partial(_money, result), "Who pays"),
        Exhibit("Who gains from reward and subsidies", partial(gains, result), "Who pays",
                "Against the same tax and sites without them. Households' effort is counted."),
        Exhibit("Where the waste goes", partial(_tonnes, result), "Waste", "Tonnes a year."),
        Exhibit("Public spending by tax and reward", partial(_tax_and_reward, result),
                "Tax or reward", "With these sites. Any mix on the line meets the target; a tax "
                "moves the bill from the authority to households."),
        Exhibit("Bids by zone", partial(_bids, result), "Tender",
                f"The lowest bid wins, and is paid the second-lowest.{largest}"),
    ]
    # fmt: on


def _colours(result: Result) -> dict[str, str]:
    return theme.colours(result.tables["sites"]["site"])


def _largest_zones(result: Result) -> pd.DataFrame:
    return result.tables["zones"].nlargest(_MOST_ZONES_DRAWN, "waste_tonnes")


def _redirected(zones: pd.DataFrame) -> pd.DataFrame:
    central = zones.assign(site=zones.get("central_site", zones["site"]))
    return central[central["site"] != zones["site"]]


def _map(result: Result) -> Map:
    zones, sites = result.tables["zones"], result.tables["sites"].set_index("site")
    colours = _colours(result)

    def paths(rows: pd.DataFrame) -> list[Path]:
        ends = sites.loc[rows["site"]]
        return along_roads(
            result, rows["latitude"], rows["longitude"], ends["latitude"], ends["longitude"]
        )

    layers: list[Points | Lines] = [Lines(paths(_redirected(zones)), theme.GREY, dashed=True)]
    layers += [Lines(paths(rows), colours[site], 2) for site, rows in zones.groupby("site")]
    told = [
        f"{zone.zone}: {percent(zone.separation_share)} separated; {zone.collector} takes "
        f"{number(zone.separated_tonnes)} tonnes to {zone.site}"
        for zone in zones.itertuples()
    ]
    fill, sizes = zones["site"].map(colours).tolist(), radii(zones["separated_tonnes"], 4, 13)
    layers.append(Points(zones["latitude"], zones["longitude"], told, fill, sizes))
    for is_open, rows in sites.groupby("open"):
        names = rows.index.tolist()
        told = [
            f"{name} takes in {number(tonnes)} tonnes" if is_open else f"{name} is closed"
            for name, tonnes in rows["intake_tonnes"].items()
        ]
        fill = [colours[name] if is_open else theme.GREY for name in names]
        layers.append(
            Points(rows["latitude"], rows["longitude"], told, fill, 8, names, hollow=not is_open,
                   prominent=is_open, keys=names)
        )  # fmt: skip
    legend = [(name, colours[name]) for name in sites.index[sites["open"]][:12]]
    return Map(layers, legend + [("closed", theme.GREY)] * (not sites["open"].all()))


def _scheme(result: Result) -> go.Figure:
    zones, sites, colours = _largest_zones(result), result.tables["sites"], _colours(result)
    zone_at, site_at = (
        dict(zip(names, (np.arange(len(names)) + 0.5) / len(names), strict=True))
        for names in (zones["zone"], sites["site"])
    )
    figure = charts.chart(height=max(charts.HEIGHT, 22 * max(len(zones), len(sites))))
    for rows, dash in ((_redirected(zones), "dash"), (zones, "solid")):
        for zone in rows.itertuples():
            line = {"color": colours[zone.site] if dash == "solid" else theme.GREY, "dash": dash}
            ends = [zone_at[zone.zone], site_at[zone.site]]
            figure.add_scatter(x=[0, 1], y=ends, mode="lines", line=line, hoverinfo="skip")
    distance = units_of(result).distance
    figure.add_scatter(
        x=[0] * len(zones), y=list(zone_at.values()), mode="markers+text", hoverinfo="text",
        text=[f"{zone.zone}, {distance(zone.distance_km)}" for zone in zones.itertuples()],
        textposition="middle left",
        marker={"color": zones["site"].map(colours).tolist(),
                "size": radii(zones["separated_tonnes"], 8, 24)},
    ).add_scatter(
        x=[1] * len(sites), y=list(site_at.values()), mode="markers+text", hoverinfo="text",
        text=[site.site + ("" if site.open else ", closed") for site in sites.itertuples()],
        textposition="middle right",
        marker={"color": [colours[s.site] if s.open else theme.GREY for s in sites.itertuples()],
                "size": 20, "symbol": "square"},
    )  # fmt: skip
    figure.update_xaxes(visible=False, range=[-0.9, 1.6]).update_yaxes(visible=False, range=[1, 0])
    return figure.update_layout(showlegend=False)


def _rewards(result: Result) -> go.Figure:
    units, curve = units_of(result), result.tables["rewards"]
    figure = charts.line_chart(
        curve["reward"],
        {"Public spending": curve["public_spending"], "Separated": curve["separation_share"]},
        units.titled("Reward", PER_TONNE),
        units.titled("Spending", A_YEAR),
        colours={"Public spending": theme.BLUE, "Separated": theme.GREEN},
    )
    figure.data[1].yaxis = "y2"
    figure.update_layout(yaxis2=figure.layout.yaxis, height=440)
    figure.layout.yaxis.domain = (0, 0.54)
    figure.layout.yaxis2.update(domain=(0.62, 1), tickformat=".0%", title_text="Separated")
    charts.mark(figure, "This policy", x=result.kpis["reward"])
    if result.kpis["reward"] > 0.75 * curve["reward"].max():
        figure.layout.annotations[0].xanchor = "right"
    if (target := result.settings["target_share"]) is not None:
        charts.mark(figure, "Target", y=target)
        figure.layout.shapes[-1].yref = figure.layout.annotations[-1].yref = "y2"
    return figure.update_layout(showlegend=False)


def _money(result: Result) -> go.Figure:
    paid = result.tables["money"].groupby(["payer", "payee"], sort=False)["amount"].sum()
    spending, authority = result.kpis["public_spending"], ("party", "Authority")

    def node(side: str, name: str) -> Node:
        if name == "Households":  # they stand on both sides
            return side, "Waste tax" if side == "payer" else "Rewards"
        return ("party" if name in _PARTIES else side), name

    flows: list[Flow] = [
        (("payer", "Public budget"), authority, spending, theme.BLUE),
        (authority, ("payee", "Public budget"), -spending, theme.BLUE),
    ]
    flows += [
        (node("payer", payer), node("payee", payee), amount, _PARTIES.get(payee, theme.GREY))
        for (payer, payee), amount in paid.items()
    ]
    fills = {("party", name): colour for name, colour in _PARTIES.items()}
    return charts.sankey(flows, fills, lambda amount: units_of(result).money(amount, 0))


def _tonnes(result: Result) -> go.Figure:
    zones, colours = result.tables["zones"], _colours(result)
    named = zones["zone"].isin(_largest_zones(result)["zone"].head(6))
    zones = zones.assign(zone=zones["zone"].where(named, "Other zones"))
    flows: list[Flow] = []
    for (zone, site), rows in zones.groupby(["zone", "site"], sort=False):
        waste, separated = rows[["waste_tonnes", "separated_tonnes"]].sum()
        flows.append((("zone", zone), ("site", site), separated, colours[site]))
        flows.append((("zone", zone), ("end", "Residual waste"), waste - separated, theme.GREY))
    for site in result.tables["sites"].itertuples():
        plant, unsold = ("site", site.site), site.intake_tonnes - site.sales_tonnes
        flows.append((plant, ("end", "Sold"), site.sales_tonnes, colours[site.site]))
        flows.append((plant, ("end", "Rejected or unsold"), unsold, theme.GREY))
    fills = {("site", site): colour for site, colour in colours.items()}
    return charts.sankey(flows, fills, number).update_layout(height=560)


def gains(result: Result, baseline: Result | None = None) -> go.Figure:
    """Each party's gain on `baseline`, or else on a policy with neither reward nor subsidy."""
    parties = result.tables["parties"]
    before = parties["result_unaided"] if baseline is None else baseline.tables["parties"]["result"]
    gain = (parties["result"] - before).round(2)
    return charts.bar_chart(
        parties["party"].tolist(),
        {"Gain": gain},
        units_of(result).titled("Gain", A_YEAR),
        colours={"Gain": [theme.BETTER if amount >= 0 else theme.WORSE for amount in gain]},
    )


def _tax_and_reward(result: Result) -> go.Figure:
    units, grid = units_of(result), result.tables["tax_and_reward"]
    spending, share = (
        grid.pivot(index="tax", columns="reward", values=column)
        for column in ("public_spending", "separation_share")
    )
    figure = charts.heat_map(
        spending.columns, spending.index, spending, units.titled("Reward", PER_TONNE),
        units.titled("Tax", PER_TONNE), units.titled("Spending", A_YEAR),
    )  # fmt: skip
    if (target := result.settings["target_share"]) is not None:
        figure.add_contour(
            x=share.columns.tolist(), y=share.index.tolist(), z=share.to_numpy(), name="Target",
            contours={"start": target, "end": target, "size": 1, "coloring": "none"},
            line={"color": theme.ORANGE, "width": 3}, hoverinfo="skip", showlegend=True,
        )  # fmt: skip
    return figure.add_scatter(
        x=[result.kpis["reward"]], y=[result.settings["tax"]], name="This policy", mode="markers",
        marker={"color": theme.RED, "size": 13, "line": {"color": "white", "width": 2}},
    ).update_layout(showlegend=True)  # fmt: skip


def _bids(result: Result) -> go.Figure:
    bids = result.tables["bids"].pivot_table("bid", "zone", "collector", sort=False)
    bids = bids.loc[_largest_zones(result)["zone"]]
    title = units_of(result).titled("Bid", A_YEAR)
    return charts.bar_chart(bids.index.tolist(), dict(bids.items()), title, horizontal=False)
