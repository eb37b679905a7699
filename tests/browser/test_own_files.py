"""A workbook as a system exports it, from upload to answer, in a real browser."""

import random

import pytest
from playwright.sync_api import expect

from tests.intake.exports import workbook


def exported(path):
    """Twelve shops around Hanover, and their order lines on two days. All are invented."""
    draw = random.Random(3)
    shops = [
        f"K{n:02},Shop {n},{52.2 + draw.random() / 3:.4f},{9.5 + draw.random() / 2:.4f},3.5"
        for n in range(12)
    ]
    lines = [
        f"{900 + n},2026-03-{16 + n % 24 // 16},K{n % 12:02},P{n % 5},{10 + n}" for n in range(48)
    ]
    path.write_bytes(
        workbook(
            Export="\n".join(["Order no,Delivery date,Cust ID,SKU,Net wt (kg)", *lines]),
            Master="\n".join(["Cust ID,Cust name,geoLat,geoLng,Axle limit", *shops]),
        )
    )
    return path


@pytest.mark.walk
def test_order_lines_and_a_customer_sheet_give_a_network_and_routes(tab, tmp_path):
    book = exported(tmp_path / "export.xlsx")
    tab.open("network")
    tab.upload(book)
    tab.answer(containing="1 thing to settle")
    tab.press("Go on without it")
    tab.answer(containing="Open 3 sites")
    tab.page.get_by_text("What this rests on").click()
    expect(tab.page.get_by_text("48 rows were added up to 12")).to_be_visible()

    tab.open("routing")
    tab.upload(book)
    tab.answer(containing="2 things to settle")
    tab.press("Go on without it")
    tab.page.get_by_role("combobox", name="Your choice").click()
    tab.page.get_by_role("option", name="From the centre of the stops").click()
    tab.answer(containing="20 stops on 2 routes over 2 days")
