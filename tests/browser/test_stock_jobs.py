"""A buyer's and a remanufacturing planner's job, from files as they would type them."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

WEEKS = pd.date_range("2025-01-06", periods=78, freq="7D").strftime("%d.%m.%Y")

PARTS_TO_BUY = """Part no,Description,Supplier,Unit price,Order cost,Lead time (days),Payment terms,Reorder point
P-100,Pump housing,Müller GmbH,€ 42.00,150,21,Net 30,400
P-200,Seal kit,Müller GmbH,€ 3.10,150,14,Net 30,20
"""  # noqa: E501
QUOTES = """Part no,Supplier,Price,From qty,MOQ,Lead time (weeks),Freight per container,Pcs per container,Duty,Payment terms
P-100,Ningbo Cast,36.50,,500,11,3200,1200,4%,prepaid
P-100,Ningbo Cast,33.00,1000,500,11,3200,1200,4%,prepaid
P-200,Seals Direct,1.20,,5000,3,,,0%,60 days EOM
"""  # noqa: E501
PARTS_TO_MAKE = """Part no;New cost;Reman cost;Lead time (days);Stock on hand;Cores on hand;Open orders;Lot size;Service level;Holding rate
ALT-90;118,00;61,50;14;900;0;0;20;98%;25%
STA-12;96,00;48,00;21;5;4;0;100;98%;25%
"""  # noqa: E501


def typed(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return [folder / name for name in files]


def sales(columns, separator=","):
    parts = [pd.DataFrame({"Week": WEEKS, "Part no": part} | own) for part, own in columns.items()]
    return pd.concat(parts).to_csv(index=False, sep=separator)


def test_a_buyer_compares_quotes_and_sees_the_replay(tab, tmp_path):
    """A full container lands at (33 + 2.67) × 1.04 against 42. The seals would last six years."""
    random = np.random.default_rng(0)
    sold = {
        "P-100": {"Qty": random.normal(120, 25, 78).round().astype(int)},
        "P-200": {"Qty": random.geometric(1 / 60, 78) * (np.arange(78) % 4 == 0)},
    }
    files = {"parts.csv": PARTS_TO_BUY, "quotes.csv": QUOTES, "sales.csv": sales(sold)}
    tab.open("response-time")
    tab.upload(*typed(tmp_path, files))
    tab.answer(containing="on the 2 items")
    tab.answer(containing="buying 1 item differently saves")
    tab.show("Answer")
    expect(tab.page.get_by_text("P-200 from Seals Direct").first).to_be_visible()
    expect(tab.page.locator(".js-plotly-plot").get_by_text("Today's rule").first).to_be_visible()
    expect(tab.page.get_by_text('For a map, add the table "Sources"')).to_be_visible()


def test_a_remanufacturing_planner_gets_an_order_list_first(tab, tmp_path):
    """The alternator has stock for half a year; the starter needs its 4 cores and one lot."""
    random, history = np.random.default_rng(0), {}
    for part, mean in (("ALT-90", 30), ("STA-12", 12)):
        sold = random.normal(mean, mean / 5, 86).round().astype(int)
        history[part] = {"Sold": sold[8:], "Cores returned": random.binomial(sold[:-8], 0.5)}
    files = {"parts list.csv": PARTS_TO_MAKE, "sales and cores.csv": sales(history, ";")}
    tab.open("mrrp")
    tab.upload(*typed(tmp_path, files))
    answer = tab.answer(containing="Now produce 100 units of 1 item and remanufacture 4 units")
    assert "STA-12 will run short" in answer
    tab.show("Answer")
    order_list = tab.page.get_by_text("Release now", exact=True).first
    chart = tab.page.locator(".js-plotly-plot").first
    expect(chart).to_be_visible()
    assert order_list.bounding_box()["y"] < chart.bounding_box()["y"]
