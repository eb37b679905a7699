"""The network page's own controls, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import serve_script

# A map whose callback is so slow that the next run always cuts it off.
SLOW_CALLBACK = """
import time
from unittest.mock import patch

import streamlit as st
from streamlit_folium import st_folium

from lanewise.display.maps import Map, Points
from pages.parts.drawing import show_map

def stall():
    st.toast("Stalled", duration="infinite")
    while "clicks" in st.session_state:  # reading the state lets Streamlit stop this run
        time.sleep(0.05)

def stalling(*arguments, **options):
    return st_folium(*arguments, **{**options, "on_change": stall})

clicks = st.session_state.setdefault("clicks", [])
st.button("Run again")
with patch("streamlit_folium.st_folium", stalling):
    points = Points([50, 52], [8, 10], tooltips=(), keys=["A", "B"])
    show_map(Map([points]), "map", on_click=clicks.append)
st.text(f"Clicked: {clicks}")
"""


@pytest.fixture
def slow_server(browser, tmp_path):
    running = serve_script(SLOW_CALLBACK, tmp_path)
    yield running
    running.kill()


def test_a_click_shuts_an_open_site_and_the_button_frees_it(tab):
    """A site clicked on the map leaves the answer, and comes back when freed."""
    before = tab.open("network")
    assert "Hamburg" in before
    tab.click_point("Hamburg")
    forced = tab.answer(other_than=before)
    assert "Hamburg" not in forced
    tab.press("Free all sites")
    assert tab.answer(other_than=forced) == before


def test_a_click_opens_a_shut_site(tab):
    """A candidate clicked on the map enters the answer."""
    before = tab.open("network")
    assert "Berlin" not in before
    tab.click_point("Berlin")
    assert "Berlin" in tab.answer(other_than=before)


def test_a_click_counts_on_a_map_that_is_partly_below_the_window(server, new_tab):
    """If the press scrolled the map into view, the release would miss the site."""
    tab = new_tab(server, height=600)
    tab.open("network")
    frame = tab.map().frame_element()
    x, y = tab.point("Berlin")
    scrolled = tab.page.get_by_test_id("stMain").evaluate(
        "main => { const top = main.scrollTop; main.scrollTop = 0; return top; }"
    )
    box = frame.bounding_box()
    assert y + scrolled < 600 < box["y"] + box["height"]
    tab.page.mouse.move(x, y + scrolled)
    tab.page.mouse.down()
    assert frame.bounding_box() == box
    tab.page.mouse.up()
    tab.answer(containing="Berlin")


def test_a_click_counts_as_soon_as_the_map_is_drawn(server, new_tab):
    """Nothing waits for a linked style sheet, and without its styles the map is out of place."""
    tab = new_tab(server)
    tab.page.route("**/component/**/*.css", lambda route: None)  # never answered
    assert "Berlin" not in tab.open("network")
    tab.click_point("Berlin")
    tab.answer(containing="Berlin")


def test_clicks_in_quick_succession_all_count(tab):
    tab.open("network")
    tab.click_points_at_once("Berlin", "Hamburg")
    expect(tab.page.get_by_text("Forced shut: Hamburg.")).to_be_visible()
    expect(tab.page.get_by_text("Forced open: Berlin.")).to_be_visible()


@pytest.mark.soak
def test_a_double_click_counts_once_and_a_later_click_frees_the_site(tab):
    before = tab.open("network")
    tab.map().evaluate("() => { window.map.doubleClickZoom.disable(); }")
    tab.page.mouse.dblclick(*tab.point("Berlin"))
    forced = tab.answer(containing="Berlin")
    tab.click_point("Berlin")
    assert tab.answer(other_than=forced) == before


@pytest.mark.soak
def test_a_click_counts_once_though_its_run_is_cut_off_or_the_server_restarts(slow_server, new_tab):
    tab = new_tab(slow_server)
    tab.open("")
    clicked = tab.page.get_by_text("Clicked:")
    tab.page.mouse.click(*tab.point("A"))
    expect(tab.page.get_by_text("Stalled")).to_be_visible()
    for _ in range(2):
        tab.press("Run again")
        expect(clicked).to_have_text("Clicked: ['A']")
    slow_server.kill()
    slow_server.start()
    tab.press("Run again")
    expect(clicked).to_have_text("Clicked: []")


@pytest.mark.soak
def test_a_map_that_loads_slowly_shows_the_latest_plan(server, new_tab):
    tab, held = new_tab(server), []
    tab.page.route("**/map.js", lambda route: held.append(route))
    with tab.page.expect_request("**/map.js"):
        assert "Berlin" not in tab.open("network")
    tab.type_setting("site_count", 14)
    tab.answer(containing="14 of 14")
    for route in held:
        route.continue_()
    expect(tab.map().locator(".lanewise-label", has_text="Berlin")).to_be_visible()


def test_a_depot_goes_on_to_routing(tab):
    """The routing page opens on the depot's customers, and plans them."""
    before = tab.open("network")
    tab.press("Route this depot")
    expect(tab.page).to_have_title("Routing map · Lanewise", timeout=60_000)
    assert "stops" in tab.answer(other_than=before)
