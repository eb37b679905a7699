"""Driver sheets, GeoJSON, GPX and the figures."""

import dataclasses
import json
from xml.etree import ElementTree

import pandas as pd
import pytest

import lanewise
from lanewise.analyses.routing import downloads
from lanewise.core.findings import InvalidInput
from lanewise.display.exhibit import exhibits_of
from lanewise.display.routes import load_profile
from lanewise.methods.routing.files import cut_at_antimeridian

NAME = "<b>Müller & Söhne</b> {{ 7*7 }}"


@pytest.fixture(scope="module")
def result():
    stops = pd.DataFrame(
        {
            "id": ["depot", "A", "B"],
            "name": [None, NAME, "Too much"],
            "latitude": [50.94, 50.73, 51.22],
            "longitude": [6.96, 7.1, 6.78],
            "delivery": [0, 6, 99],
            "pickup": [0, 4, 0],
            "address": [None, "Markt 2", None],
            "notes": [None, "<i>Ring</i> twice", None],
        }
    )
    return lanewise.run("routing", {"stops": stops}, vehicle_capacity=10, time_limit=300)


def test_driver_sheets_keep_names_as_text(result):
    page = downloads.driver_sheets(result).decode()
    assert "&lt;b&gt;Müller &amp; Söhne&lt;/b&gt; {{ 7*7 }}" in page
    assert "Back at depot" in page


def test_driver_sheets_have_the_address_the_notes_a_link_and_rounded_loads(result):
    itinerary = result.tables["itinerary"].assign(delivery=[0, 6.123456, 0], load_after=1234.56)
    odd = dataclasses.replace(result, tables={**result.tables, "itinerary": itinerary})
    page = downloads.driver_sheets(odd).decode()
    assert "<small>Markt 2</small><small>&lt;i&gt;Ring&lt;/i&gt; twice</small>" in page
    assert "destination=50.730000%2C7.100000" in page
    assert "<td>6.12</td><td>4</td><td>1,235</td>" in page


def test_geojson_has_the_longitude_first_and_marks_what_is_left_out(result):
    features = {
        f["properties"]["kind"]: f for f in json.loads(downloads.geojson(result))["features"]
    }
    assert features["route"]["geometry"]["coordinates"] == [
        [6.96, 50.94],
        [7.1, 50.73],
        [6.96, 50.94],
    ]
    assert features["stop"]["properties"]["name"] == NAME
    assert features["unserved"]["geometry"]["coordinates"] == [6.78, 51.22]


def test_gpx_lists_the_route_in_order(result):
    points = ElementTree.fromstring(downloads.gpx(result)).findall("{*}rte/{*}rtept")
    assert [float(point.get("lat")) for point in points] == [50.94, 50.73, 50.94]
    assert points[1].findtext("{*}name") == f"A {NAME}"


def test_a_flat_grid_is_not_passed_off_as_coordinates():
    stops = pd.DataFrame({"id": ["depot", "A"], "x": [0, 3], "y": [0, 4]})
    with pytest.raises(InvalidInput, match="latitude and longitude"):
        downloads.gpx(lanewise.run("routing", {"stops": stops}))


def test_the_load_profile_stacks_deliveries_and_returns(result):
    to_deliver, collected = load_profile(result, "1").data
    assert (list(to_deliver.y), list(collected.y)) == ([6, 0], [0, 4])


def test_every_figure_of_the_mixed_fleet_draws_for_every_route():
    result = lanewise.run("routing", sample="mixed-fleet", iteration_limit=12, time_limit=300)
    assert result.tables["routes"]["break_minutes"].any()
    for exhibit in exhibits_of(result):
        for option in exhibit.options or [None]:
            drawing = exhibit.drawing(option)
            assert drawing.layers if exhibit.title == "Routes" else drawing.data


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ([[170, 45], [-170, 45]], [[[170, 45], [180, 45]], [[-180, 45], [-170, 45]]]),  # RFC 7946
        ([[-179, 0], [177, 8]], [[[-179, 0], [-180, 2]], [[180, 2], [177, 8]]]),
        ([[179, 0], [180, 1], [-179, 2]], [[[179, 0], [180, 1]], [[-180, 1], [-179, 2]]]),
        ([[179, 0], [-180, 1]], [[[179, 0], [180, 1]]]),
        ([[180, 0], [-180, 1]], [[[180, 0], [180, 1]]]),
        ([[-80, 0], [80, 0]], [[[-80, 0], [80, 0]]]),
    ],
)
def test_a_line_is_cut_where_it_crosses_the_180th_meridian(line, parts):
    assert cut_at_antimeridian(line) == parts


def test_a_round_trip_across_the_180th_meridian_has_three_parts():
    stops = {"id": ["depot", "A"], "latitude": -16.8, "longitude": [179.95, -179.95]}
    result = lanewise.run("routing", {"stops": pd.DataFrame(stops)}, time_limit=300)
    line = json.loads(downloads.geojson(result))["features"][0]["geometry"]
    assert line["type"] == "MultiLineString"
    longitudes = [[x for x, _ in part] for part in line["coordinates"]]
    assert longitudes == [[179.95, 180], [-180, -179.95, -180], [180, 179.95]]


def test_the_files_credit_the_data_that_they_hold_and_no_other(result):
    stops = pd.DataFrame({"id": ["depot", "A"], "city": ["Bonn", "Siegburg"], "country": "DE"})
    located = lanewise.run("routing", {"stops": stops}, time_limit=300)
    on_roads = dataclasses.replace(
        result, tables={**result.tables, "shapes": result.tables["itinerary"]}
    )
    for write in (downloads.geojson, downloads.gpx, downloads.driver_sheets):
        named = [
            [source for source in (b"GeoNames", b"OpenStreetMap") if source in write(plan)]
            for plan in (result, located, on_roads)
        ]
        assert named == [[], [b"GeoNames"], [b"OpenStreetMap"]]
