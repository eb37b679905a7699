"""From a network study to a supply chain and on to its stock, in a real browser."""

from playwright.sync_api import expect


def test_a_network_is_carried_over_forced_stressed_and_handed_on(tab):
    before = tab.open("network")
    tab.press("Carry over to supply chain design")
    expect(tab.page.get_by_role("heading", name="How should our whole supply")).to_be_visible()
    carried = tab.answer(containing="the chain costs")
    assert carried.partition("the chain costs ")[2].split(", ")[0] in before
    tab.click_point("Hamburg DC")
    assert "Hamburg DC" in tab.answer(other_than=carried).partition("close")[2]
    tab.press("Lose each site")
    tab.show("Stress")
    expect(tab.page.get_by_text("What a lost site costs")).to_be_visible()
    tab.press("Place safety stock in this chain")
    open_sites = tab.page.locator(".lw-figures").inner_text().split("Sites open at the end")[1]
    tab.press("Go to stock placement")
    assert f"of {open_sites.split()[0]} stages" in tab.answer(containing="safety stock")
