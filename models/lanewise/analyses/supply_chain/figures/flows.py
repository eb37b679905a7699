"""The flows on a map, and as a Sankey diagram."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lanewise.core.result import Result, units_of
from lanewise.core.wording import number
from lanewise.display import charts, theme
from lanewise.display.flows import along_roads
from lanewise.display.maps import Lines, Map, Points, radii

ALL_PRODUCTS = "All products"

_WIDTHS = (1.0, 2.0, 3.5, 5.5)
_MOST_NODES = 10  # of one echelon; more are drawn as one
_MOST_OPTIONS = 60


def product_options(result: Result, *, delivered: bool = False) -> tuple[str, ...]:
    table = result.tables["cost_to_serve" if delivered else "flows"]
    amounts = table.groupby("product")["delivered" if delivered else "quantity"].sum()
    names = amounts[amounts > 0].nlargest(_MOST_OPTIONS).index
    return (ALL_PRODUCTS, *names) if len(names) > 1 else (ALL_PRODUCTS,)


def _flows(result: Result) -> pd.DataFrame:
    places = result.tables["places"].set_index("id")
    flows = result.tables["flows"].join(places.add_prefix("from_"), on="from")
    flows = flows.join(places.add_prefix("to_"), on="to")
    return flows.assign(echelon=flows["from_echelon"] + " to " + flows["to_echelon"])


def _colours(result: Result) -> dict[str, str]:
    places = result.tables["places"]
    sites = places[places["is_site"]]
    return theme.colours(sites["echelon"]) | dict.fromkeys(
        set(places["echelon"]) - set(sites["echelon"]), theme.GREY
    )


def parts(result: Result) -> dict[str, tuple[str, str]]:
    """By the words that offer it, a column of the flows and its value."""
    flows, offered = _flows(result), dict[str, tuple[str, str]]()
    for column in ("echelon", "product", "mode"):
        names = flows[column].dropna().unique()[:_MOST_OPTIONS]
        if column == "echelon" or flows[column].nunique(dropna=False) > 1:
            offered |= {f"{column.capitalize()}: {name}": (column, name) for name in names}
    return offered


def period_map(result: Result, period: str) -> Map:
    flows, sites = _flows(result), result.tables["sites"]
    return _map(result, flows[flows["period"] == period], sites[sites["period"] == period])


def part_map(result: Result, part: str) -> Map:
    (column, name), flows = parts(result)[part], _flows(result)
    sites = result.tables["sites"].sort_values("open").drop_duplicates("id", keep="last")
    return _map(result, flows[flows[column] == name], sites)


def _map(result: Result, flows: pd.DataFrame, sites: pd.DataFrame) -> Map:
    units, colours = units_of(result), _colours(result)
    places = result.tables["places"].dropna(subset=["latitude", "longitude"]).set_index("id")
    ends = ["from_latitude", "from_longitude", "to_latitude", "to_longitude"]
    lanes = flows.groupby(["from_is_site", "from_echelon", *ends], as_index=False)["quantity"].sum()
    share = np.sqrt(lanes["quantity"] / lanes["quantity"].max())
    lanes["width"] = np.array(_WIDTHS)[
        np.minimum(share * len(_WIDTHS), len(_WIDTHS) - 1).astype(int)
    ]
    layers: list[Points | Lines] = [
        Lines(
            along_roads(result, *(own[end] for end in ends)),
            colours[str(echelon)] if is_site else theme.GREY,
            float(str(width)),
            0.6,
            dashed=not is_site,
        )
        for (is_site, echelon, width), own in lanes.groupby(
            ["from_is_site", "from_echelon", "width"]
        )
    ]
    received, sent = (flows.groupby(end)["quantity"].sum() for end in ("to", "from"))
    customers = places[~places["is_site"]]
    got = received.reindex(customers.index, fill_value=0)
    told = [f"{name}: {units.quantity(quantity)}" for name, quantity in got.items()]
    size = radii(got, 2, 3 if len(got) > 300 else 7)
    layers.append(Points(customers["latitude"], customers["longitude"], told, theme.GREY, size))

    sites = sites.join(places, on="id", how="inner")
    shut, running = sites[~sites["open"]], sites[sites["open"]]
    why = [f"{row.id}: {'closed' if row.existing else 'not opened'}" for row in shut.itertuples()]
    rims = [theme.WORSE if existing else theme.GREY for existing in shut["existing"]]
    names = running["id"].tolist()
    sized = running["id"] + (" (" + running["size"].astype("str") + ")").fillna("")
    told = (
        sized + " sends " + running["id"].map(sent).fillna(0).map(units.quantity).astype("str")
    ).tolist()
    layers += [
        Points(shut["latitude"], shut["longitude"], why, rims, 8 if len(shut) < 50 else 4,
               hollow=True, keys=list(shut["id"])),
        Points(running["latitude"], running["longitude"], told,
               running["echelon"].map(colours).tolist(), 8, names if len(names) <= 30 else [],
               prominent=True, keys=names),
    ]  # fmt: skip
    return Map(layers, [(name, colours[name]) for name in running["echelon"].unique()[:12]])


def diagram(result: Result, product: str) -> go.Figure:
    """Many sites or customers stand as their group, and so do returns beside other goods."""
    flows, colours = _flows(result), _colours(result)
    flows = flows if product == ALL_PRODUCTS else flows[flows["product"] == product]
    places = result.tables["places"]
    places = places[places["id"].isin(flows["from"]) | places["id"].isin(flows["to"])]
    column = places["echelon"].where(places["is_site"], "")  # all customers share one
    crowded = column.groupby(column).transform("size") > _MOST_NODES
    label = places["id"].mask(crowded, places["echelon"]).set_axis(places["id"])
    returned = flows["product"][~flows["from_is_site"]].unique()
    # Returns travel against the goods, so they get nodes of their own to keep the bands apart.
    is_back = flows["product"].isin(returned) & ~flows["product"].isin(
        flows["product"][~flows["to_is_site"]]
    )
    is_back |= ~flows["from_is_site"]
    flows = flows.assign(start=flows["from"].map(label), end=flows["to"].map(label), back=is_back)
    if not is_back.all():
        flows.loc[is_back, "start"] = flows["from_echelon"].where(
            flows["from_is_site"], "customers"
        )
        flows.loc[is_back, "end"] = flows["to_echelon"]
        flows.loc[~flows["from_is_site"], "from_echelon"] = ""
    keys = ["back", "from_echelon", "start", "to_echelon", "end"]
    bands: list[charts.Flow] = []
    for row in flows.groupby(keys, as_index=False)["quantity"].sum().to_dict("records"):
        suffix = ", returns" if row["back"] else ""
        start = row["from_echelon"], row["start"] + suffix
        end = row["to_echelon"], row["end"] + suffix
        if start != end:
            bands.append((start, end, row["quantity"], theme.GREY if suffix else colours[start[0]]))
    fills = {node: colours.get(node[0], theme.GREY) for band in bands for node in band[:2]}
    figure = charts.sankey(bands, fills, number)
    return figure.update_layout(height=560 if len(fills) > 14 else 420).update_traces(node_pad=24)
