"""A real sales history on the two pages that fit demand."""

import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize("name", ["mrrp", "response-time"])
def test_a_pharmacys_sales_load_as_eight_items(tab, reference_data, name):
    tab.open(name)
    tab.upload(reference_data / "real" / "pharmacy_sales_daily.csv")
    tab.answer(containing=" 8 items")
    tab.show("Answer")
    expect(tab.page.locator(".js-plotly-plot").get_by_text("N02BE").first).to_be_visible()
