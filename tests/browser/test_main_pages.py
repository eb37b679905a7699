"""The five main pages, each on a planner's own file, with nothing fetched from outside."""

import pytest
from playwright.sync_api import expect

from lanewise.core.folders import sample_folder
from tests.cases import AWKWARD_NAMES, awkward_network, tiny_network, write_tables

PAGES = ["network", "routing", "mrrp", "packaging", "response-time"]


def figures(tab):
    return tab.page.locator(".lw-figures").inner_text()


def test_the_start_page_leads_to_the_right_page(tab):
    tab.open("")
    tab.page.get_by_label("Find a page").fill("cheaper supplier")
    expect(tab.page.get_by_role("link", name="Where should our depots be?")).to_have_count(
        0, timeout=30_000
    )
    tab.page.get_by_role("link", name="What is a week of lead time worth?").click()
    assert "A week of lead time" in tab.answer()


@pytest.mark.parametrize("name", PAGES)
def test_a_page_draws_offline_and_takes_an_upload(tab, name):
    on_sample = tab.open(name)
    tab.map().wait_for_selector(".leaflet-countries-pane canvas")
    expect(tab.page.locator(".js-plotly-plot").first).to_be_visible()
    assert tab.blocked == []
    tab.upload(*sample_folder(name, "book").glob("*.csv"))
    on_upload = tab.answer(other_than=on_sample)
    assert tab.page.locator(".lw-answer").get_attribute("data-status") != "invalid"
    published = {"mrrp": "35.66", "packaging": "1.3046", "response-time": "1,209"}
    assert published.get(name, "") in on_upload + figures(tab)


@pytest.mark.soak
def test_eight_depots_for_a_real_list_of_stores(tab, reference_data):
    first = tab.open("network")
    tab.upload(reference_data / "real" / "walmart_store_openings.csv")
    tab.answer(other_than=first)
    tab.press("Go on without it")  # its codes of state and county are no demand
    tab.type_setting("site_count", 8)
    tab.answer(containing="Open 8 ")
    expect(tab.page.locator(".lw-notice", has_text="no demand column").first).to_be_visible()


@pytest.mark.soak
def test_a_thousand_real_stops_are_routed_and_stop_keeps_the_plan(tab, reference_data):
    first = tab.open("routing")
    tab.upload(reference_data / "real" / "jd_beijing_delivery_stops.xlsx")
    tab.answer(other_than=first)
    for name, value in {
        "vehicle_capacity": 2.5,
        "service_minutes": 5,
        "speed_kmh": 35,
        "depot": 0,
    }.items():
        tab.type_setting(name, value)
    tab.page.wait_for_selector('.lw-answer[data-state="interim"]')
    tab.press("Stop")
    assert "all 1,000 stops" in tab.answer()


def test_uploads_settings_and_results_survive_a_change_of_page(tab, tmp_path):
    first = tab.open("network")
    tab.upload(*write_tables(tmp_path / "case", tiny_network()))
    tab.answer(other_than=first)
    tab.type_setting("site_count", 2)
    answer = tab.answer(containing="280")
    tab.go_to("Main questions", "Response-time valuation")
    assert tab.go_to("Main questions", "Network planning") == answer


def test_bad_input_is_named_and_a_click_settles_a_doubt(tab, tmp_path):
    first = tab.open("network")
    tab.type_setting("site_count", 2)
    first = tab.answer(containing="Open 2 ")
    (tmp_path / "a.pdf").write_bytes(b"%PDF-1.7")
    tab.upload(tmp_path / "a.pdf")
    expect(tab.page.get_by_role("alert")).to_contain_text("is a document, not a table")
    assert tab.answer() == first
    (tmp_path / "a.csv").write_text(
        "Shop,Lat,Lon,Weight,Pallets\nA,50.9,6.9,800,2\nB,52.5,13.4,-5,3\nC,48.1,11.6,9,4\n"
    )
    tab.upload(tmp_path / "a.csv")
    tab.answer(other_than=first)
    tab.press("Weight")
    expect(tab.page.get_by_role("alert")).to_have_text(
        'Customers, row 3, column "Weight": Demand is -5. Enter zero or more.'
    )
    tab.upload(tmp_path / "a.csv")  # the choice is remembered
    tab.settle()
    expect(tab.page.get_by_role("alert")).to_contain_text("Demand is -5")
    tab.edit_cells(row=1, column=4, values=["5"])
    assert "Open 2 " in tab.answer(containing="Open")


def test_another_column_is_chosen_from_the_list(tab, tmp_path):
    first = tab.open("network")
    (tmp_path / "a.csv").write_text(
        "id,latitude,longitude,demand,Forecast\nA,50.9,6.9,8,2\nB,52.5,13.4,5,-3\nC,48.1,11.6,9,4\n"
    )
    tab.upload(tmp_path / "a.csv")
    as_uploaded = tab.answer(other_than=first)
    demand = tab.page.locator('[class*="st-key-match-customers-demand-"] input')

    def choose(header):
        demand.scroll_into_view_if_needed()  # scrolling shuts an open list
        tab.settle()
        demand.click()
        tab.page.get_by_role("option", name=header, exact=True).click()
        tab.settle()

    choose("Forecast")
    expect(tab.page.get_by_role("alert")).to_contain_text('column "Forecast": Demand is -3')
    choose("demand")
    assert tab.answer(containing="Open") == as_uploaded


def test_three_edits_running_are_all_kept(tab, tmp_path):
    first = tab.open("network")
    tab.upload(*write_tables(tmp_path / "case", tiny_network()))
    tab.answer(other_than=first)
    tab.page.get_by_role("radio", name="Lanes", exact=True).click()
    tab.settle()
    tab.edit_cells(row=0, column=3, values=["1", "2", "4"])
    tab.answer(containing="107")


def test_pasted_cells_and_swapped_coordinates(tab):
    first = tab.open("network")
    tab.show("Your data")
    tab.press("Paste cells")
    cells = "Ort\tLatitude\tLongitude\tMenge\nKöln\t6,96\t50,94\t1\n"
    cells += "Berlin\t13,4\t52,52\t1\nUlm\t9,99\t48,4\t1"
    tab.page.get_by_label("Copy the cells").fill(cells)
    tab.press("Use these cells")
    swapped = tab.answer(other_than=first)
    tab.page.keyboard.press("Escape")
    expect(tab.page.locator(".lw-notice", has_text="may be swapped")).to_be_visible()
    tab.press("Swap latitude and longitude")
    tab.answer(other_than=swapped)
    expect(tab.page.locator(".lw-notice", has_text="may be swapped")).to_have_count(0)


def test_names_appear_as_typed_in_maps_charts_messages_and_the_report(tab, tmp_path):
    first = tab.open("network")
    tables = awkward_network()
    tab.upload(*write_tables(tmp_path / "case", tables))
    tab.answer(other_than=first)
    tab.type_setting("site_count", 7)
    tab.answer(containing="7")
    tab.show("Answer")
    assert set(tab.map().locator(".lanewise-label").all_text_contents()) == set(AWKWARD_NAMES)
    tab.point("<b>x</b>")
    expect(tab.map().locator(".leaflet-tooltip")).to_contain_text("<b>x</b>")

    tab.show("Download")
    (tmp_path / "report.html").write_bytes(tab.download("Report"))
    report, asked = tab.context.browser.new_context(offline=True).new_page(), []
    report.on("request", lambda request: asked.append(request.url))
    report.goto((tmp_path / "report.html").as_uri())
    report.wait_for_selector(".leaflet-countries-pane canvas")
    for place in (".lanewise-label", ".js-plotly-plot text", "td"):
        assert set(AWKWARD_NAMES) <= set(report.locator(place).all_text_contents()), place
    assert [address for address in asked if address.startswith("http")] == []
    assert report.pdf().startswith(b"%PDF")
    report.context.close()

    faulty = tables["customers"].astype(object)
    for row, name in enumerate(AWKWARD_NAMES):  # more than three in a column share one message
        faulty.loc[row, ("latitude", "longitude", "demand")[row % 3]] = name
    tab.upload(*write_tables(tmp_path / "faulty", tables | {"customers": faulty}))
    tab.answer(containing="no answer yet")
    messages = " ".join(tab.page.get_by_role("alert").all_text_contents())
    assert all(f'"{name}"' in messages for name in AWKWARD_NAMES)
