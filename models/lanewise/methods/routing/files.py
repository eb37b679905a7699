"""A plan for drivers' devices: GeoJSON and GPX."""

import itertools
import json
import math
import re
from typing import Any
from xml.etree import ElementTree

import pandas as pd

from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.result import Result, plain_value
from lanewise.core.wording import clock
from lanewise.methods.routing.report import lines_of

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def label_of(place: Any) -> str:
    """A row's identifier, with its name where it has one."""
    named = isinstance(place.name, str) and place.name != place.stop
    return f"{place.stop} {place.name}" if named else str(place.stop)


def window_of(place: Any) -> str:
    opens, closes = pd.notna(place.window_start), pd.notna(place.window_end)
    if opens and closes:
        return f"{clock(place.window_start)}–{clock(place.window_end)}"
    if closes:
        return f"until {clock(place.window_end)}"
    return f"from {clock(place.window_start)}" if opens else ""


def credit_of(result: Result) -> str:
    """Whose data the positions and roads are. The warnings name each source that was used."""
    told = " ".join(result.warnings)
    credits = []
    if "OpenStreetMap" in told or "shapes" in result.tables or result.settings.get("road_service"):
        credits.append("© OpenStreetMap contributors (ODbL), openstreetmap.org/copyright")
    if "GeoNames" in told:
        credits.append("GeoNames (CC BY 4.0), geonames.org")
    return "Map data: " + "; ".join(credits) if credits else ""


def cut_at_antimeridian(line: list[list[float]]) -> list[list[list[float]]]:
    """The parts of a line of [longitude, latitude], each leg going the shorter way round."""
    parts = [line[:1]]
    for (x, y), (next_x, next_y) in itertools.pairwise(line):
        if abs(next_x - x) > 180:
            edge = math.copysign(180, x)
            across = next_x + 2 * edge - x
            crossing = y + (next_y - y) * (edge - x) / across if across else next_y
            if [x, y] != [edge, crossing]:
                parts[-1].append([edge, crossing])
            parts.append([] if [next_x, next_y] == [-edge, crossing] else [[-edge, crossing]])
        parts[-1].append([next_x, next_y])
    return [part for part in parts if len(part) > 1] or [line[:1] * 2]


def _require_positions(result: Result) -> None:
    places = result.tables["places"]
    if places["flat"].any() or places[["latitude", "longitude"]].isna().any(axis=None):
        problem = "GeoJSON and GPX files need the latitude and longitude of every stop."
        raise InvalidInput(Finding(problem, "Add them, or use the driver sheets.", "stops"))


def geojson(result: Result) -> bytes:
    """A line per route and a point per depot and stop, with their figures (RFC 7946)."""
    _require_positions(result)
    lines = lines_of(result)

    def feature(kind: str, shape: str, coordinates: object, row: dict[str, Any]) -> object:
        known = {name: plain_value(value) for name, value in row.items()}
        geometry = {"type": shape, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **known}}

    pair = ["longitude", "latitude"]
    features = []
    for row in result.tables["routes"].to_dict("records"):
        parts = cut_at_antimeridian(lines[row["route"]][pair].to_numpy().tolist())
        if len(parts) == 1:
            features.append(feature("route", "LineString", parts[0], row))
        else:
            features.append(feature("route", "MultiLineString", parts, row))
    places, visits = result.tables["places"].drop(columns="flat"), result.tables["visits"]
    is_depot = places.pop("is_depot")
    left_out = places[~is_depot & ~places["stop"].isin(visits["stop"])]
    for kind, table in (("depot", places[is_depot]), ("stop", visits), ("unserved", left_out)):
        features += [
            feature(kind, "Point", [row.pop(name) for name in pair], row)
            for row in table.to_dict("records")
        ]
    collection = {"type": "FeatureCollection", "features": features}
    if credit := credit_of(result):
        collection["attribution"] = credit
    return json.dumps(collection, ensure_ascii=False).encode()


def gpx(result: Result) -> bytes:
    """A route of named points per vehicle, and a track where roads are known (GPX 1.1)."""
    _require_positions(result)
    root = ElementTree.Element(
        "gpx", version="1.1", creator="Lanewise", xmlns="http://www.topografix.com/GPX/1/1"
    )

    def add(parent: ElementTree.Element, tag: str, at: Any = None, **texts: str) -> Any:
        where = {"lat": f"{at.latitude:.6f}", "lon": f"{at.longitude:.6f}"} if at else {}
        element = ElementTree.SubElement(parent, tag, where)
        for name, text in texts.items():
            ElementTree.SubElement(element, name).text = _NOT_XML.sub(" ", text)
        return element

    if credit := credit_of(result):
        add(root, "metadata", desc=credit)
    for name, stops in result.tables["itinerary"].groupby("route", sort=False):
        route = add(root, "rte", name=f"Route {name}")
        for stop in stops.itertuples():
            add(route, "rtept", stop, name=label_of(stop), desc=clock(stop.start))
    if "shapes" in result.tables:
        for name, line in result.tables["shapes"].groupby("route", sort=False):
            segment = add(add(root, "trk", name=f"Route {name}"), "trkseg")
            for point in line.itertuples():
                add(segment, "trkpt", point)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))
