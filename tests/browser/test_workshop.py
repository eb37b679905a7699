"""A consultant's hour: scenarios, a sweep, a killed server, the exports, and a full room."""

import io

import openpyxl
import pptx
import pytest
from playwright.sync_api import expect

import lanewise
from tests.browser.driving import PATIENCE_MS, Server
from tests.cases import tiny_network, write_tables


def pin(tab, name):
    tab.page.get_by_role("textbox", name="Name", exact=True).fill(name)
    tab.press("Pin this scenario")
    expect(tab.page.get_by_role("heading", name=name, exact=True).first).to_be_visible()


def compared(tab):
    """The cells of the comparison's tables."""
    tab.page.wait_for_selector('td:text-is("Status")', state="attached")
    return tab.page.locator("td").all_text_contents()


@pytest.fixture
def own_server(browser, tmp_path):
    running = Server(tmp_path / "home")
    yield running
    running.kill()


def test_nothing_is_lost_when_the_server_is_killed(new_tab, own_server, tmp_path):
    tab = new_tab(own_server)
    first = tab.open("network")
    tables = tiny_network()
    tab.upload(*write_tables(tmp_path / "case", tables))
    tab.answer(other_than=first)
    tab.show("Scenarios")
    pin(tab, "Today")
    tab.type_setting("site_count", 2)
    tab.answer(containing="280")
    expect(tab.page.locator(".lw-figures")).to_contain_text("+12% against Today")
    pin(tab, "Two sites")
    tables["sites"]["fixed_cost"] = [100, 70]
    tab.upload(*write_tables(tmp_path / "cheaper", tables))
    answer = tab.answer(containing="230")
    tab.show("Scenarios")
    pin(tab, "Cheaper east")
    expected = {"250 a year", "280 a year (+12%)", "230 a year (-8%)", "Sites: fixed cost of East"}
    assert expected <= set(compared(tab))

    own_server.kill()
    own_server.start()
    tab.page.reload()
    assert tab.answer() == answer
    tab = new_tab(own_server)
    tab.open("")
    tab.press("Open")
    assert tab.answer() == answer
    tab.show("Scenarios")
    assert expected <= set(compared(tab))
    assert "Cheaper east" in tab.download("Report").decode()

    tab.show("Download")
    assert answer in tab.download("Report").decode()
    workbook = tab.download("Excel workbook")
    assert openpyxl.load_workbook(io.BytesIO(workbook))["sites"]["D3"].value == 70
    slides = pptx.Presentation(io.BytesIO(tab.download("PowerPoint deck"))).slides
    assert answer in [shape.text_frame.text for shape in slides[1].shapes]
    assert any(shape.has_chart for slide in slides for shape in slide.shapes)
    assert "Two sites" in tab.download("Report of the study").decode()

    tab.show("Scenarios")
    tab.press("Return to it")
    tab.answer(containing="250")
    (tmp_path / "exported.xlsx").write_bytes(workbook)
    tab.upload(tmp_path / "exported.xlsx")
    assert tab.answer(containing="230") == answer


def test_a_second_tab_on_one_study_goes_on_in_a_copy_and_says_so(tab, new_tab, server):
    one, two = tab, new_tab(server)
    first = one.open("response-time")
    one.slide()
    moved = one.answer(other_than=first)
    assert two.open(one.page.url.rpartition("/")[2]) == moved
    one.slide()
    moved_twice = one.answer(other_than=moved)
    two.slide(steps=-1)
    expect(two.page.locator(".lw-notice", has_text="changed in another tab")).to_be_visible(
        timeout=PATIENCE_MS
    )
    one.page.reload()
    assert one.answer() == moved_twice


def test_a_sweep_units_and_presentation_mode(tab):
    first = tab.open("network")
    tab.show("Sweep")
    tab.page.get_by_label("Number of sites: from").fill("2")
    tab.page.get_by_label("Points", exact=True).fill("3")
    tab.press("Run the sweep")
    expect(tab.page.locator(".lw-notice", has_text="Over 3 runs")).to_be_visible(
        timeout=PATIENCE_MS
    )
    expect(tab.page.locator(".js-plotly-plot")).to_be_visible()
    tab.page.get_by_text("Study, client and units").click()
    tab.page.get_by_role("textbox", name="Currency").fill("GBP")
    tab.page.keyboard.press("Enter")
    assert "£" in tab.answer(other_than=first)
    expect(tab.page.locator(".lw-notice", has_text="Outdated")).to_be_visible()
    tab.page.get_by_text("Presentation mode").click()
    expect(tab.page.get_by_role("tab")).to_have_count(0, timeout=30_000)
    expect(tab.slider()).to_be_attached()
    tab.map()
    assert "£" in tab.go_to("Main questions", "Response-time valuation")


@pytest.mark.soak
def test_ten_users_moving_sliders_at_once_each_get_their_own_result(new_tab, server):
    """User n's one item has a pipeline worth of 1,000 n a week, and no uncertainty."""
    (studies := server.home / "studies").mkdir(exist_ok=True)
    tabs = [new_tab(server, width=900, height=500) for _ in range(10)]
    for user, tab in enumerate(tabs, 1):
        lanewise.run(
            "response-time", sample="book", out=studies / f"user{user}.lanewise",
            weekly_demand=1000 * user, weekly_demand_sd=0, unit_cost=100, holding_rate=0.2,
            pipeline_value_share=1, order_quantity=500,
        )  # fmt: skip
        tab.open(f"response-time?study=user{user}")
        tab.answer(containing=f"{20_000 * user:,} ")
    for tab in tabs:
        tab.slide("Holding rate")
    for user, tab in enumerate(tabs, 1):
        tab.answer(containing=f"{21_000 * user:,} ")
