"""The network page's own controls, in a real browser."""

from playwright.sync_api import expect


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


def test_a_depot_goes_on_to_routing(tab):
    """The routing page opens on the depot's customers, and plans them."""
    before = tab.open("network")
    tab.press("Route this depot")
    expect(tab.page).to_have_title("Routing map · Lanewise", timeout=60_000)
    assert "stops" in tab.answer(other_than=before)
