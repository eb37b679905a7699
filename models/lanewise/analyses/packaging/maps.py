"""The map of the plan, with the break-even distance around each plant."""

from collections.abc import Mapping

from lanewise.analyses.packaging.comparison import plain
from lanewise.analyses.packaging.packs import NO_CARRIER
from lanewise.analyses.packaging.places import what_to_add
from lanewise.core.result import Result, units_of
from lanewise.core.wording import number
from lanewise.display import theme
from lanewise.display.maps import Lines, Map, Path, Points, links, radii
from lanewise.geo.distances import circle

_POSITION = ["latitude", "longitude"]
_WIDEST_KM = 4_000  # a wider ring lies far outside any map of truck lanes


def map_caption(result: Result) -> str:
    tables, compared = result.tables, result.tables["compared"].iloc[0]
    crossing = tables["break_evens"].set_index(["measure", "factor"]).loc[("cost", "distance")]
    told = ""
    if _radius_km(result):
        told = (
            f"{'Outside' if crossing['wins_above'] else 'Inside'} the ring, at {crossing['told']} "
            f"by road, the {plain(compared['pack'])} is cheaper on a lane of average cycle and "
            f"losses. Roads are {number(compared['detour_factor'], 2)} times the straight line."
        )
    elif "break_even_km" in result.kpis and crossing["told"] == "none":
        told = f"There is no break-even distance: {crossing['verdict']}."
    elif "break_even_km" in result.kpis:
        told = f"The break-even distance is {crossing['told']}."
    to_add = what_to_add(tables["plan"], tables["plants"])
    return " ".join(filter(None, ["Each segment gets its own best pack.", told, to_add]))


def _radius_km(result: Result) -> float:
    """Of the ring, in a straight line; 0 if none is drawn."""
    distance = result.kpis.get("break_even_km")
    if distance is None or distance > _WIDEST_KM or not result.tables["plants"]["latitude"].count():
        return 0.0
    return float(distance / result.tables["compared"]["detour_factor"][0])


def plan_map(result: Result, colours: Mapping[str, str]) -> Map:
    units = units_of(result)
    plan, plants = (result.tables[name].dropna(subset=_POSITION) for name in ("plan", "plants"))
    served = plan.merge(plants, left_on="plant", right_on="id", suffixes=("", "_plant"))
    ends = (served[name] for name in ("latitude_plant", "longitude_plant", *_POSITION))
    packs = plan["pack"].map(plain)
    segments = Points(
        plan["latitude"],
        plan["longitude"],
        [
            f"{row.segment}: {plain(row.pack)}"
            + ("" if row.carrier == NO_CARRIER else f" in {plain(row.carrier)}")
            + f", {units.quantity(row.volume)}"
            for row in plan.itertuples()
        ],
        packs.map(colours).tolist(),
        radii(plan["volume"], 5, 14),
    )
    labels = [row.id + (" (wash line)" if row.wash_line else "") for row in plants.itertuples()]
    sites = Points(
        plants["latitude"], plants["longitude"], labels, theme.GREY, 8, labels, prominent=True
    )
    lines = [Lines(links(*ends), theme.GREY)]
    legend = [*((pack, colours[pack]) for pack in packs.unique()), ("plant", theme.GREY)]
    if radius := _radius_km(result):
        rings = (circle(north, east, radius) for north, east in plants[_POSITION].to_numpy(float))
        told = f"break-even: {units.distance(result.kpis['break_even_km'])}"
        paths = [Path(north.tolist(), east.tolist()) for north, east in rings]
        lines.append(Lines(paths, theme.RED, 2, 0.9, told, dashed=True))
        legend.append((told, theme.RED))
    return Map([*lines, *([segments] if len(plan) else []), sites], legend)
