"""The map, timeline and load profile of a result that holds the tables of `tours.tables`."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lanewise.core.result import Result, units_of
from lanewise.core.wording import Units, clock, count
from lanewise.display import theme
from lanewise.display.charts import chart, mark
from lanewise.display.exhibit import Exhibit
from lanewise.display.maps import Lines, Map, Path, Points
from lanewise.methods.routing.files import label_of, window_of
from lanewise.methods.routing.report import lines_of
from lanewise.methods.routing.sheets import breaks_of

_ALL = "All routes"
_ROUTES_AT_ONCE = 20
_MOST_IN_LEGEND = 12
_MOST_WITH_ARROWS = 40
_BASES = {"Unloading point": ("#F0E442", 11), "Depot": ("#222B36", 8)}  # colour and radius
_ACTIVITIES = {
    "Driving": theme.SKY,
    "Waiting": theme.faded(theme.GREY, 0.5),
    "Set-up": theme.faded(theme.BLUE, 0.55),
    "Service": theme.BLUE,
    "Reload": theme.GREEN,
    "Unload": theme.GREEN,
    "Break": theme.ORANGE,
}


def route_colours(result: Result) -> dict[str, str]:
    return theme.colours(result.tables["routes"]["route"])


def has_positions(result: Result) -> bool:
    return bool(result.tables["places"]["latitude"].notna().any())


def _by_day(result: Result) -> dict[str, list[str]]:
    """The routes of each day, where there are several."""
    routes = result.tables["routes"]
    if "day_name" not in routes or routes["day_name"].nunique() < 2:
        return {}
    days = routes.sort_values("day", kind="stable").groupby("day_name", sort=False)["route"]
    return {day: names.tolist() for day, names in days}


def paged(
    result: Result, title: str, draw: Callable[[list[str]], Any], section: str = ""
) -> Exhibit:
    """A chart of the routes that `draw` is given, which are never more than fit on a screen."""
    names, pages = result.tables["routes"]["route"].tolist(), {}
    for day, own in (_by_day(result) or {"": names}).items():
        for chunk in (own[at : at + _ROUTES_AT_ONCE] for at in range(0, len(own), _ROUTES_AT_ONCE)):
            span = f"{chunk[0]} to {chunk[-1]}" if len(own) > _ROUTES_AT_ONCE else ""
            pages[": ".join(filter(None, (day, span)))] = chunk
    if len(pages) == 1:
        return Exhibit(title, lambda: draw(names), section)
    return Exhibit(title, lambda page: draw(pages[page]), section, "", False, "Routes", (*pages,))


def map_exhibit(result: Result, *, wide: bool = True) -> list[Exhibit]:
    """The map of all routes, a day's or a chosen one; nothing if the places have no positions."""
    days = _by_day(result)

    def draw(choice: str) -> Map:
        return route_map(result, None if choice == _ALL else days.get(choice, [choice]))

    options = (_ALL, *days, *result.tables["routes"]["route"])
    shown = Exhibit("Routes", draw, wide=wide, chooser="Show", options=options)
    return [shown] if has_positions(result) else []


def route_map(
    result: Result,
    only: Collection[str] | None = None,
    colours: Mapping[str, str] | None = None,
    word: str = "Route",
) -> Map:
    """Directed routes, all or `only` some. A click on a stop gives its identifier."""
    units, colours, lines = units_of(result), colours or route_colours(result), lines_of(result)
    routes, visits = result.tables["routes"], result.tables["visits"].dropna(subset="latitude")
    places = result.tables["places"].dropna(subset="latitude")
    depots = places[places["is_depot"]]
    left_out = places[~places["is_depot"] & ~places["stop"].isin(visits["stop"])]
    if only is not None:
        routes, visits = routes[routes["route"].isin(only)], visits[visits["route"].isin(only)]
    few = len(routes) <= _MOST_IN_LEGEND
    layers: list[Points | Lines] = [
        Lines(
            [Path(line["latitude"].tolist(), line["longitude"].tolist())],
            colours[route.route],
            width=3 if few else 1.5,
            opacity=0.8 if few else 0.55,
            tooltip=f"{word} {route.route}: {count(route.stops, 'stop')}, "
            f"{units.distance(route.distance_km)}",
            arrows=len(routes) <= _MOST_WITH_ARROWS,
        )
        for route in routes.itertuples()
        if (line := lines.get(route.route)) is not None
    ]
    numbered = len(routes) == 1 and len(visits) <= 60
    layers.append(
        Points(
            visits["latitude"],
            visits["longitude"],
            [_about(visit, units, word.lower()) for visit in visits.itertuples()],
            [colours[route] for route in visits["route"]],
            radius=5 if len(visits) <= 200 else 3,
            labels=[str(position) for position in visits["position"]] if numbered else (),
            keys=visits["stop"].tolist(),
        )
    )
    legend = [(f"{word} {route}", colours[route]) for route in routes["route"]] if few else []
    late = visits[visits["late_minutes"] > 0]
    for fault, marked, radius in (("Left out", left_out, 7), ("Late", late, 9)):
        if len(marked):
            told = [f"{fault}: {label_of(place)}" for place in marked.itertuples()]
            where = marked["latitude"], marked["longitude"]
            keys = marked["stop"].tolist()
            layers.append(Points(*where, told, theme.WORSE, radius, hollow=True, keys=keys))
            legend.append((f"{fault} (ring)", theme.WORSE))
    roles = depots.get("role", pd.Series("Depot", depots.index))
    for role, (colour, radius) in _BASES.items():
        if len(bases := depots[roles == role]):
            told = [f"{role}: {label_of(base)}" for base in bases.itertuples()]
            where = bases["latitude"], bases["longitude"]
            layers.append(Points(*where, told, colour, radius, prominent=True))
            legend.append((role, colour))
    return Map(layers, legend, flat=bool(places["flat"].any()))


def _about(visit: Any, units: Units, word: str) -> str:
    parts = [
        f"{label_of(visit)}: stop {visit.position} of {word} {visit.route}",
        f"on {day}" if isinstance(day := getattr(visit, "day_name", None), str) else "",
        f"at {clock(visit.start)}",
        f"window {window}" if (window := window_of(visit)) else "",
        f"delivers {units.quantity(visit.delivery)}" if visit.delivery else "",
        f"collects {units.quantity(visit.pickup)}" if visit.pickup else "",
    ]
    return ", ".join(filter(None, parts))


def timeline(result: Result, routes: Collection[str], word: str = "Route") -> go.Figure:
    """Driving, waiting and service through the day, with a row per route."""
    spans = _spans(result, routes)
    figure = _gantt(spans.assign(row=f"{word} ".lstrip() + spans["route"]))
    return figure.update_layout(bargap=0.35)


def stop_timeline(result: Result, route: str) -> go.Figure:
    """One route with a row per stop, against the stops' windows."""
    spans = _spans(result, [route])
    figure = _gantt(spans)
    stops = _stops_of(result, route)
    stops = stops[stops[["window_start", "window_end"]].notna().any(axis=1)]
    stops = stops[stops["kind"] == "stop"]
    first, last = figure.layout.xaxis.range
    opens = stops["window_start"].fillna(first)
    figure.add_bar(
        y=stops["row"].tolist(),
        base=opens.to_numpy(),
        x=(stops["window_end"].fillna(last) - opens).to_numpy(),
        orientation="h",
        name="Window",
        width=0.9,
        marker_color=theme.faded(theme.GREEN, 0.16),
        hovertext=[window_of(stop) for stop in stops.itertuples()],
        hoverinfo="text+name",
    )
    figure.data = (figure.data[-1], *figure.data[:-1])
    return figure.update_layout(bargap=0.45)


def _stops_of(result: Result, route: str) -> pd.DataFrame:
    """A route's itinerary, with a label for each row that no other row has."""
    itinerary = result.tables["itinerary"]
    stops = itinerary[itinerary["route"] == route]
    words = {"start": "Depot", "end": "Return"}
    rows = [
        f"{stop.position}. {label_of(stop)[:26]}"
        if stop.kind == "stop"
        else words.get(stop.kind, f"Depot after stop {stop.position}")
        for stop in stops.itertuples()
    ]
    return stops.assign(row=rows)


def _spans(result: Result, routes: Collection[str]) -> pd.DataFrame:
    summary = result.tables["routes"]
    spans = []
    for route in summary[summary["route"].isin(routes)].itertuples():
        left, breaks = route.departure, breaks_of(result, route)
        for stop in _stops_of(result, route.route).iloc[1:].itertuples():
            doing = "Service" if stop.kind == "stop" else stop.kind.capitalize()
            ready = stop.start - getattr(stop, "setup_minutes", 0)
            times = [("Driving", left, stop.arrival), ("Waiting", stop.arrival, ready)]
            times += [("Set-up", ready, stop.start), (doing, stop.start, stop.end)]
            times += [("Break", at, at + long) for at, long in breaks if left <= at < stop.start]
            spans += [(route.route, stop.row, label_of(stop), *span) for span in times]
            left = stop.end
    return pd.DataFrame(spans, columns=["route", "row", "stop", "activity", "start", "end"])


def _gantt(spans: pd.DataFrame) -> go.Figure:
    rows = list(dict.fromkeys(spans["row"]))
    figure = chart("Time of day", height=max(380, 110 + 22 * len(rows)))
    for activity, colour in _ACTIVITIES.items():
        shown = spans[(spans["activity"] == activity) & (spans["end"] > spans["start"] + 1e-6)]
        if len(shown):
            figure.add_bar(
                y=shown["row"].tolist(),
                base=shown["start"].to_numpy(),
                x=(shown["end"] - shown["start"]).to_numpy(),
                orientation="h",
                name=activity,
                marker={"color": colour, "line": {"width": 0}},
                hovertext=[
                    f"{s.stop}: {clock(s.start)}–{clock(s.end)}" for s in shown.itertuples()
                ],
                hoverinfo="text+name",
            )
    clock_axis(figure, spans["start"].min() - 10, spans["end"].max() + 10)
    figure.update_yaxes(
        type="category", categoryarray=rows, range=[len(rows) - 0.5, -0.5], showgrid=False
    )
    return figure.update_layout(barmode="overlay", showlegend=True)


def clock_axis(figure: go.Figure, first: float, last: float) -> go.Figure:
    """Label an x axis in minutes after midnight with times of day."""
    steps = (15, 30, 60, 120, 240, 360)
    step = next((s for s in steps if last - first <= 7 * s), 1440 * np.ceil((last - first) / 5760))
    ticks = np.arange(max(0, np.ceil(first / step)) * step, last, step)
    labels = [clock(tick) for tick in ticks]
    return figure.update_xaxes(range=[first, last], tickvals=ticks, ticktext=labels)


def load_profile(result: Result, route: str) -> go.Figure:
    """What is on board on leaving each place, against the capacity."""
    units, stops = units_of(result), _stops_of(result, route)
    stops = stops[stops["kind"] != "end"]
    figure = chart("On leaving the depot and each stop", units.titled("Load", "{quantity}"))
    collected = (stops["load_after"] - stops["to_deliver"]).round(9)
    for name, load, colour in (
        ("Still to deliver", stops["to_deliver"], theme.BLUE),
        ("Collected", collected, theme.ORANGE),
    ):
        if load.any():
            figure.add_bar(
                x=np.arange(len(stops)),
                y=load.to_numpy(),
                name=name,
                marker_color=colour,
                hovertext=stops["row"].tolist(),
                hoverinfo="text+y+name",
            )
    labels = np.where(stops["kind"] == "stop", stops["position"].astype(str), "Depot").tolist()
    every = len(labels) // 16 + 1
    figure.update_xaxes(
        tickvals=list(range(0, len(labels), every)), ticktext=labels[::every], showgrid=False
    )
    capacity = result.tables["routes"].set_index("route").at[route, "capacity"]
    if pd.notna(capacity):
        mark(figure, f"Capacity {units.quantity(capacity)}", y=capacity)
        figure.update_yaxes(range=[0, 1.12 * max(capacity, stops["load_after"].max())])
    return figure.update_layout(barmode="stack", bargap=0.15, showlegend=True)
