"""What is special to the routing pages, in a real browser."""

import random

from playwright.sync_api import expect

from tests.intake.exports import workbook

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


def week_of_orders(path):
    """Invented: twelve orders around Hanover on three days, a depot and two vans."""
    draw = random.Random(5)
    orders = [
        f"A{n:02},Shop {n},Marktweg {n + 1},{52.2 + draw.random() / 3:.4f},"
        f"{9.5 + draw.random() / 2:.4f},{16 + n % 3 * 2}.03.2026,08:00-12:00,"
        f"{'14:00-16:00' * (n % 4 == 0)},{100 + 30 * draw.random():.3f},{'Ring twice' * (n == 1)}"
        for n in range(12)
    ]
    header = (
        "Order no,Customer name,Street,Lat,Lon,Delivery date,Window 1,Window 2,Weight kg,Remarks"
    )
    path.write_bytes(
        workbook(
            Orders="\n".join([header, *orders]),
            Depots="id,Lat,Lon,Open,Close\nYard,52.37,9.73,07:00,18:00",
            Vehicles="id,count,Max weight kg,Max stops\nVan,2,400,3",
        )
    )
    return path


def test_a_weeks_export_goes_from_upload_through_an_edit_to_printed_sheets(tab, tmp_path):
    tab.open("routing")
    tab.upload(week_of_orders(tmp_path / "week.xlsx"))
    tab.answer(containing="all 12 stops on 6 routes over 3 days")
    tab.show("Answer")
    tab.press("Take off")
    tab.answer(containing="Your plan: 2 vehicles serve 11 of 12 stops")
    tab.press("Fit in new orders")
    tab.answer(containing="1 stop added and none moved")
    tab.show("Download")
    sheets = tab.context.new_page()
    sheets.set_content(tab.download("Driver sheets").decode())
    expect(sheets.get_by_role("heading", name="Wed 2026-03-18")).to_have_count(2)
    expect(sheets.get_by_role("row", name="Marktweg 2 Ring twice")).to_contain_text("Navigate")
    assert sheets.pdf().count(b"/Type /Page\n") == 6
    sheets.close()
