"""The shipment page's own control."""

from playwright.sync_api import expect


def test_one_click_plans_the_network_from_the_shipments(tab):
    """The button opens network planning, solved on the shipments' sites."""
    baseline = tab.open("shipments")
    tab.press("Plan the network from this data")
    expect(tab.page).to_have_title("Network planning · Lanewise", timeout=60_000)
    assert "of 9 sites" in tab.answer(other_than=baseline)
