"""The sliders' ends, and the charts."""

import pytest

import lanewise
from lanewise import catalog
from lanewise.display.exhibit import exhibits_of
from lanewise.display.presentation import shown_tables
from lanewise.geo.distances import great_circle_km
from lanewise.study.file import read_study
from tests.analyses.packaging.support import book, own
from tests.study.test_format_1 import STUDY


@pytest.mark.long
def test_slider_ends_and_figures(base):
    """Each slider's ends give an answer or a reason, and every figure can be drawn."""
    for name, setting in catalog.load("packaging").settings.items():
        for value in (setting.slider.low, setting.slider.high) if setting.slider else ():
            result = lanewise.run("packaging", sample="demo", frontier=False, **{name: value})
            assert result.solved or name in ("trips", "carbon_cap_tonnes"), result.answer
    for result in (base, book(return_rate=0), book(return_rate=1, trips=100)):
        for exhibit in exhibits_of(result):
            assert all(exhibit.drawing(o) is not None for o in exhibit.options or [None])


def test_the_ring_lies_at_the_break_even_distance_by_road():
    """A degree of latitude is 111.2 km, and the lane's road is 1.25 times as long."""
    packs = "id,refillable,price,fill,truck_load,folded_share,trips,return_rate\n"
    packs += "box,no,1,1,1000,,,\ncrate,yes,10,1,1000,1,20,1"
    result = own(
        packs,
        "id,volume,distance_km,latitude,longitude\nA,1000,139,51,9",
        plants="id,latitude,longitude\nP,50,9",
        truck_cost_per_km=2,
        cycle_days=0,
        replacement_days=0,
    )
    assert result.kpis["break_even_km"] == pytest.approx(0.5 / (0.5 * 2 / 1000))
    exhibit = exhibits_of(result)[1]
    (ring,) = next(layer for layer in exhibit.drawing().layers[:2] if layer.dashed).paths
    assert great_circle_km(50, 9, ring.latitude, ring.longitude) == pytest.approx(400, rel=1e-3)
    assert "Inside the ring, at 500 km" in exhibit.caption


def test_without_places_the_page_says_what_to_add():
    result = own(None, "id,litres\nA,1000")
    assert result.status == "optimal"
    assert "Add a town and country" in exhibits_of(result)[0].caption


def test_a_stored_result_in_litres_is_still_drawn_and_listed():
    study, _ = read_study("a", STUDY)
    result = study.works["packaging"].current.result
    assert result.revision == 1 and exhibits_of(result)[0].title == "Cost of a litre"
    for exhibit in exhibits_of(result):
        assert all(exhibit.drawing(o) is not None for o in exhibit.options or [None])
    options = shown_tables(catalog.load("packaging"), result)[0].frame
    assert any(header.startswith("Cost") and "litre" in header for header in options)
