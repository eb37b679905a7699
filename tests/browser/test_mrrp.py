"""The MRRP page's own control."""

from playwright.sync_api import expect


def test_button_adds_the_lead_time_chart(tab):
    """The slow comparison runs only when asked for, and appears under its own tab."""
    tab.open("mrrp")
    expect(tab.page.get_by_role("tab", name="Lead times")).to_have_count(0)
    tab.press("Compare remanufacturing lead times")
    tab.show("Lead times")
    expect(tab.page.get_by_text("Cost against remanufacturing lead time")).to_be_visible()
