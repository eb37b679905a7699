"""What is special to the routing pages, in a real browser."""

from playwright.sync_api import expect


def click_on_the_proposal(tab, stop):
    first_map = tab.map
    tab.map = lambda: first_map(1)
    tab.click_point(stop)
    tab.map = first_map
    tab.settle()


def test_two_clicks_move_a_stop_and_undo_takes_it_back(tab):
    proposal = tab.open("standing-tours")
    click_on_the_proposal(tab, "K05")
    expect(tab.page.get_by_text("Picked K")).to_be_visible()
    click_on_the_proposal(tab, "K45")
    assert tab.answer(other_than=proposal).startswith("Your plan")
    tab.press("Undo the last change")
    assert tab.answer(containing="best plan found") == proposal


def test_a_tour_is_dissolved_and_a_locked_one_is_not(tab):
    tab.open("standing-tours")
    tab.press("Edit today's tours")
    tab.answer(containing="Your plan drives 7 tours")
    tab.press("Dissolve")
    tab.answer(containing="6 tours instead of 7")
    tab.press("Lock")
    expect(tab.page.get_by_role("button", name="Dissolve")).to_be_disabled()


def test_driver_sheets_are_downloaded(tab):
    tab.open("routing")
    tab.show("Download")
    assert b"Route 1" in tab.download("Driver sheets")
