"""The routing map and its charts."""

import functools
from collections.abc import Callable

import plotly.graph_objects as go

from lanewise.fields import MONEY
from lanewise.figures import routes as drawn
from lanewise.figures import theme
from lanewise.figures.charts import bar_chart
from lanewise.figures.exhibit import Exhibit
from lanewise.figures.maps import Map
from lanewise.result import Result, units_of

_ALL = "All routes"
_COSTS = "Cost and CO2"
_ROUTES_AT_ONCE = 20


def exhibits(result: Result) -> list[Exhibit]:
    names = tuple(result.tables["routes"]["route"])
    if not names:
        return []
    chunks = [names[at : at + _ROUTES_AT_ONCE] for at in range(0, len(names), _ROUTES_AT_ONCE)]
    pages = {f"{chunk[0]} to {chunk[-1]}": chunk for chunk in chunks}

    def route_map(route: str) -> Map:
        return drawn.route_map(result, None if route == _ALL else [route])

    def per_route(measure: str, title: str, unit: str, page: str) -> go.Figure:
        routes = result.tables["routes"].set_index("route").loc[list(pages[page])]
        colours = drawn.route_colours(result)
        return bar_chart(
            [f"Route {name}" for name in routes.index],
            {title: routes[measure]},
            units_of(result).titled(title, unit),
            colours={title: [colours[name] for name in routes.index]},
        )

    def paged(title: str, draw: Callable[[str], go.Figure], section: str = "") -> Exhibit:
        if len(pages) == 1:
            return Exhibit(title, functools.partial(draw, *pages), section)
        return Exhibit(title, draw, section, chooser="Routes", options=tuple(pages))

    shown = [
        paged("The drivers' day", lambda page: drawn.timeline(result, pages[page])),
        Exhibit(
            "Load on board",
            functools.partial(drawn.load_profile, result),
            chooser="Route",
            options=names,
        ),
        Exhibit(
            "Each stop against its window",
            functools.partial(drawn.stop_timeline, result),
            "Windows",
            wide=True,
            chooser="Route",
            options=names,
        ),
        paged("Cost per route", functools.partial(per_route, "cost", "Cost", MONEY), _COSTS),
        paged("CO2 per route", functools.partial(per_route, "co2_kg", "CO2", "kg"), _COSTS),
    ]
    if "rounds" in result.tables:
        title = "One round against separate rounds for deliveries and collections"
        shown.append(Exhibit(title, functools.partial(_rounds, result), _COSTS, wide=True))
    if drawn.has_positions(result):
        options = (_ALL, *names)
        shown.insert(0, Exhibit("Routes", route_map, wide=True, chooser="Show", options=options))
    return shown


def _rounds(result: Result) -> go.Figure:
    combined, delivery, collection = result.tables["rounds"]["cost"]
    series = {"Both": [combined, 0], "Deliveries": [0, delivery], "Collections": [0, collection]}
    figure = bar_chart(
        ["One round", "Separate rounds"],
        series,
        units_of(result).titled("Cost", MONEY),
        colours={"Both": theme.GREEN, "Deliveries": theme.BLUE, "Collections": theme.ORANGE},
        stacked=True,
    )
    return figure.update_layout(height=220)
