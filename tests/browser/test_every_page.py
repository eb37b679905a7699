"""Every page in the catalogue opens from the menu on an answer that follows its first slider."""

from playwright.sync_api import expect

from lanewise import catalog


def test_a_slider_changes_the_answer_on_every_page(tab, subtests):
    tab.open("")
    for entry in catalog.ENTRIES:
        with subtests.test(entry.name):
            first = tab.go_to(entry.subject, entry.title)
            expect(tab.page.locator(".js-plotly-plot").first).to_be_visible()
            status = tab.page.locator(".lw-answer").get_attribute("data-status")
            assert status in ("optimal", "feasible", "computed")
            tab.slide()
            tab.answer(other_than=first)
            assert tab.page.locator(".lw-answer").get_attribute("data-status") != "failed"
