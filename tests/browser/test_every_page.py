"""Every page in the catalogue opens on an answer that follows its first slider."""

import pytest
from playwright.sync_api import expect

from lanewise import catalog


@pytest.mark.parametrize("name", [entry.name for entry in catalog.ENTRIES])
def test_a_slider_changes_the_answer(tab, name):
    first = tab.open(name)
    assert tab.page.locator(".lw-answer").get_attribute("data-status") in (
        "optimal",
        "feasible",
        "computed",
    )
    expect(tab.page.locator(".js-plotly-plot").first).to_be_visible()
    tab.slide()
    tab.answer(other_than=first)
    assert tab.page.locator(".lw-answer").get_attribute("data-status") != "failed"
