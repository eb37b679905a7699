"""What is special to the routing pages, in a real browser."""

from playwright.sync_api import expect

PROPOSAL = 1  # the second map


def test_two_clicks_move_a_stop_and_undo_takes_it_back(tab):
    proposal = tab.open("standing-tours")
    tab.click_point("K05", PROPOSAL)
    expect(tab.page.get_by_text("Picked K")).to_be_visible()
    tab.click_point("K45", PROPOSAL)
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
