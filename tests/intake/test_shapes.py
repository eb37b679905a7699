"""Tables in the shapes that systems export. All figures are invented, and added up by hand."""

import re

import pandas as pd
import pytest

import lanewise
from tests.intake.exports import by_id, checked, topics, workbook

SHOPS = "Account,Name,Lat,Lon\nK1,Fir,52.41,9.71\nK2,Elm,51.32,9.52\nK3,Oak,52.13,11.63"
LINES = "Order,Account,Article,Qty\n1,K1,P1,4\n1,K1,P2,6\n2,K2,P1,5\n3,K1,P2,1"
ARTICLES = "Article,Unit weight (kg)\nP1,2.5\nP2,10"
VANS = "Vehicle,Payload (kg),Cost per km\nVan 1,900,0.5\nVan 2,1200,0.6"
CENTRE = {"depot": "centre"}


def test_order_lines_are_added_up_and_the_reading_says_so():
    text = "Client,Lat,Lon,SKU,Qty\nFir,52.4,9.7,a,30\nElm,51.3,9.5,a,50"
    text += "\nfir,52.4,9.7,b,12\nElm,51.3,9.5,a,-5"
    prepared = checked("network", text)
    assert by_id(prepared, "customers", "demand") == {"Fir": 42, "Elm": 45}
    assert [c.note for c in prepared.inputs.reading.columns if c.field == "demand"] == ["added up"]


def test_namesakes_at_other_places_stay_apart():
    text = "Client,Lat,Lon,Qty\nFir,52.4,9.7,3\nFir,48.1,11.6,5\nFir,52.4,9.7,1"
    assert by_id(checked("network", text), "customers", "demand") == {"Fir": 4, "Fir (2)": 5}


@pytest.mark.parametrize(
    "files",
    [[workbook(Tab1=LINES, Tab2=SHOPS)], [workbook(Kunden=SHOPS, Export=LINES)], [LINES, SHOPS]],
)
def test_orders_are_joined_to_customers_under_any_sheet_names(files):
    assert by_id(checked("network", *files), "customers", "demand") == {"K1": 11, "K2": 5, "K3": 0}


def test_routes_visit_only_those_who_ordered_and_weigh_by_the_article_sheet():
    prepared = checked("routing", workbook(A=LINES, B=SHOPS, C=ARTICLES, D=VANS), settings=CENTRE)
    assert by_id(prepared, "stops", "delivery") == {"K1": 80, "K2": 12.5}
    assert by_id(prepared, "vehicles", "capacity") == {"Van 1": 900, "Van 2": 1200}


def test_an_order_of_an_unknown_customer_is_named_on_its_own_sheet():
    (error,) = checked("network", workbook(Shops=SHOPS, Sales=LINES + "\n4,K9,P1,2")).errors
    assert (error.sheet, error.row, error.column) == ("Sales", 6, "Account")


def test_a_sheet_or_file_that_is_not_used_is_accounted_for():
    for files in ([workbook(Shops=SHOPS, Staff="Person,Room\nAda,A\nBo,B")], [SHOPS, SHOPS]):
        prepared = checked("network", *files)
        assert any(column.table is None for column in prepared.inputs.reading.columns)
        assert any("were not used" in str(w) and w.decisive for w in prepared.warnings)


def test_lines_of_several_years_are_asked_about():
    text = "Client,Lat,Lon,Year,Qty\nFir,52.4,9.7,2024,30\nFir,52.4,9.7,2025,50"
    assert topics(checked("network", text).doubts) == ["span"]
    for answer, demand in (("2025", 50), ("scale", 40), ("keep", 80)):
        prepared = checked("network", text, reading={"span": answer})
        assert by_id(prepared, "customers", "demand")["Fir"] == pytest.approx(demand, rel=0.005)


def test_the_same_stops_under_several_scenarios_are_asked_about():
    text = "Scenario,Stop,x,y,Qty\nLow,A,1,1,2\nLow,B,2,2,3\nHigh,A,1,1,5\nHigh,B,2,2,7"
    assert topics(checked("routing", text, settings=CENTRE).doubts) == ["only:Scenario"]
    prepared = checked("routing", text, settings=CENTRE, reading={"only:Scenario": "High"})
    assert by_id(prepared, "stops", "delivery") == {"A": 5, "B": 7}


def windows(*cells, **options):
    rows = [f"S{n},{n},1,{cell}" for n, cell in enumerate(cells)]
    text = "\n".join(["id,x,y,From,To", *rows])
    return checked("routing", text, settings=CENTRE, **options)


def test_dated_windows_of_one_night_share_a_clock():
    prepared = windows(
        "2026-03-16 22:00,2026-03-17 01:00", "2026-03-17T02:00:00Z,2026-03-17T04:30:00Z"
    )
    assert by_id(prepared, "stops", "window_start") == {"S0": 22 * 60, "S1": 26 * 60}
    assert by_id(prepared, "stops", "window_end") == {"S0": 25 * 60, "S1": 28.5 * 60}


def test_windows_on_several_days_keep_their_dates_unless_a_day_is_chosen():
    cells = "16.03.2026 08:00,16.03.2026 12:00", "17.03.2026 09:00,17.03.2026 12:00"
    assert by_id(windows(*cells), "stops", "window_date") == {
        "S0": pd.Timestamp(2026, 3, 16),
        "S1": pd.Timestamp(2026, 3, 17),
    }
    assert windows(*cells, reading={"day": "all"}).inputs.tables["stops"].window_date.isna().all()
    assert topics(windows(cells[0], "17.05.2026 09:00,17.05.2026 12:00").errors) == ["day"]
    assert by_id(windows(*cells, reading={"day": "2026-03-17"}), "stops", "window_start") == {
        "S1": 540
    }


@pytest.mark.parametrize(
    ("text", "depot"),
    [
        ("id,x,y\nFir,1,1\nMain warehouse,0,0\nElm,2,1", "Main warehouse"),
        ("id,x,y,Qty\nQ,0,0,0\nFir,1,1,4\nElm,2,1,5", "Q"),
    ],
)
def test_an_evident_depot_is_taken_with_a_caveat(text, depot):
    inputs = checked("routing", text).inputs
    assert inputs.settings.depot == depot
    assert f'"{depot}" was taken' in inputs.warnings[0]
    assert {value.name: value.origin for value in inputs.reading.values}["depot"] == "assumed"


def test_any_other_depot_is_asked_for():
    (error,) = checked("routing", "id,x,y,Qty\nFir,1,1,3\nElm,2,1,4").errors
    assert [answer for answer, _ in error.question.options] == ["Fir", "centre", "Elm"]


def history(text, **options):
    prepared = checked("response-time", history=text, **options)
    assert not prepared.errors, [str(error) for error in prepared.errors]
    return prepared.as_read["history"]


def weeks(item, *amounts):
    return "".join(f"\n2025-03-{3 + 7 * n:02},{item},{amount}" for n, amount in enumerate(amounts))


@pytest.mark.parametrize(
    "text",
    [
        weeks("Nut", 1, 2, 4) + "\n,Nut,7" + weeks("Pin", 3, 5, 9) + "\n,Pin,17\n,,24",
        weeks("Nut", 1, 2, 4) + "\n,Nut Total,7" + weeks("Pin", 3, 5, 9) + "\n,Pin Total,17",
        "\n2025-03-03,Nut,1\n2025-03-10,,2\n2025-03-17,,4\n2025-03-03,Pin,3\n2025-03-10,,5\n2025-03-17,,9",
    ],
)
def test_subtotals_and_labels_written_once(text):
    read = history("Date,Description,Qty" + text)
    assert read.groupby("item")["demand"].sum().to_dict() == {"Nut": 7, "Pin": 17}


def test_a_line_that_lacks_one_cell_is_no_total_even_if_it_equals_one():
    rows = ["Fir,52.4,9.7,a,S,2", "Elm,51.3,9.5,a,S,3", "Oak,52.1,9.6,a,S,4", "Yew,,,a,S,9"]
    (error,) = checked("network", "\n".join(["Client,Lat,Lon,SKU,Rep,Qty", *rows])).errors
    assert (error.row, error.problem) == (5, "The row has no position.")


def test_a_credit_takes_back_the_latest_sales_of_its_item():
    read = history("Date,Item,Qty" + weeks("Nut", 5, 2, -3, 4) + weeks("Pin", 1, 1, 1, 1))
    assert read["demand"].tolist() == [4, 0, 0, 4, 1, 1, 1, 1]


@pytest.mark.parametrize(
    "header",
    [
        "SKU,Price,Jan-25,Feb-25,Mar-25,Apr-25",
        "SKU,Price,Qty 2025-01,Qty 2025-02,Qty 2025-03,Qty 2025-04",
    ],
)
def test_periods_as_columns_beside_other_figures(header):
    read = history(f"{header}\nNut,9.5,1,2,3,4\nPin,7.5,5,6,7,8")
    assert read.groupby("item")["demand"].sum().to_dict() == {"Nut": 10, "Pin": 26}
    assert sorted(set(read["period"].dt.strftime("%Y-%m"))) == [f"2025-0{n}" for n in (1, 2, 3, 4)]


def test_a_weekday_is_not_the_period():
    days = [4, 5, 1, 2, 3, 4, 5, 1, 3]
    read = history("Day,Demand" + "".join(f"\n{day},{10 + n}" for n, day in enumerate(days)))
    assert (read["period"] - read["period"][0]).dt.days.tolist() == [0, 1, 4, 5, 6, 7, 8, 11, 13]


def test_without_dates_the_rows_are_the_periods_and_their_length_is_asked():
    text = "Demand\n4\n6\n5\n7\n3"
    assert topics(checked("response-time", history=text).doubts) == ["row_is"]
    assert history(text, reading={"row_is": "month"})["period"].dt.month.tolist() == [1, 2, 3, 4, 5]


def test_periods_given_as_from_and_to():
    rows = [f"\n2025-0{n}-01,2025-0{n}-28,{n}" for n in (1, 2, 3, 4)]
    read = history("From,To,Sales" + "".join(rows))
    assert (read["period"].dt.month.tolist(), read["demand"].sum()) == ([1, 2, 3, 4], 10)


PLACES = "No,Name,Lat,Lon\n1,Yard,52.10,10.50\n2,Fir,52.13,10.50\n3,Elm,52.13,10.54"


def legs(text, stops=PLACES, depot="Yard"):
    prepared = checked("routing", stops=stops, legs=text, settings={"depot": depot})
    assert not prepared.errors, [str(error) for error in prepared.errors]
    return prepared.as_read["legs"].set_index(["from", "to"])


def test_a_matrix_with_two_labels_is_known_by_the_one_in_its_headers():
    read = legs("Nr,Place,Yard,Fir,Elm\n7,Yard,0,4,6\n8,Fir,4,0,3\n9,Elm,6,3,0")
    assert read["distance_km"]["Fir", "Elm"] == 3


def test_a_gap_in_a_full_matrix_stays_one_and_half_a_matrix_has_none():
    assert (
        legs(",Yard,Fir,Elm\nYard,0,4,6\nFir,4,0,null\nElm,6,3,0")["distance_km"].isna().sum() == 1
    )
    assert legs(",Yard,Fir,Elm\nYard,0,4,6\nFir,,0,3\nElm,,,0")["distance_km"].notna().all()


def test_metres_and_seconds_are_told_by_the_coordinates():
    read = legs("from,to,distance,duration\nYard,Fir,4200,360\nYard,Elm,5600,480\nFir,Elm,3100,300")
    assert read.loc["Yard", "Fir"].tolist() == pytest.approx([4.2, 6])


def test_a_matrix_may_cover_more_places_than_the_stops():
    text = ",Yard,Fir,Elm\nYard,0,4,6\nFir,4,0,3\nElm,6,3,0"
    assert len(legs(text, "id,delivery\nYard,0\nFir,1")) == 4


CUSTOMERS = "id,lat,lon,demand\nA,52.4,9.7,5\nB,51.3,9.5,6\nC,52.1,11.6,7\n"


@pytest.mark.parametrize("row", ["D,50.1 8.6,9", "D50.1,8.6,9", "D,50.18.6,9"])
def test_a_row_short_of_a_separator_is_named_not_shifted(row):
    (error,) = checked("network", f"{CUSTOMERS}{row}\nE,50,8,1").errors
    assert (error.row, "separator is missing" in error.problem) == (5, True)


@pytest.mark.parametrize("text", [f"```csv\n{CUSTOMERS}```", CUSTOMERS + "x", CUSTOMERS + "3,,,"])
def test_a_code_fence_or_a_stray_last_row_is_set_aside(text):
    assert by_id(checked("network", text), "customers", "demand") == {"A": 5, "B": 6, "C": 7}


def test_own_sites_replace_what_the_sample_says_of_its_own():
    prepared = checked("network", sites="id,lat,lon\nWest,51.2,6.8\nEast,51.3,12.4", sample="demo")
    assert not prepared.errors
    assert "current_site" not in prepared.as_read["customers"]
    assert any(w.decisive and 'Still from the sample "demo"' in str(w) for w in prepared.warnings)


@pytest.mark.parametrize(
    ("header", "usual", "mark"), [("Status", "Shipped", "Cancelled"), ("Tipo", "Cliente", "Planta")]
)
def test_rows_marked_as_no_demand_are_asked_about(header, usual, mark):
    text = f"id,lat,lon,Qty,{header}\nA,52,9,5,{usual}\nB,51,9,7,{mark}\nC,50,9,2,{usual}"
    assert topics(checked("network", text).doubts) == [f"marked:{header}"]
    prepared = checked("network", text, reading={f"marked:{header}": "drop"})
    assert by_id(prepared, "customers", "demand") == {"A": 5, "C": 2}


def test_a_matrix_under_any_name_stands_in_for_positions():
    book = workbook(
        One="Store,Demand\nAsh,5\nElm,7\nFir,2\nOak,1",
        Two="Warehouse,Fixed cost\nEast,90\nWest,80",
        Three="Cost,Ash,Elm,Fir,Oak\nEast,1,2,3,4\nWest,4,3,2,1",
    )
    prepared = checked("network", book)
    assert (by_id(prepared, "sites", "fixed_cost"), len(prepared.as_read["lanes"])) == (
        {"East": 90, "West": 80},
        8,
    )


def test_a_workbook_whose_zip_directories_disagree_on_a_time():
    content = bytearray(workbook(Shops=SHOPS))
    for found in re.finditer(b"PK\x03\x04", bytes(content)):
        content[found.start() + 10] ^= 1
    assert len(checked("network", bytes(content)).as_read["customers"]) == 3


def test_items_under_an_unknown_header_are_told_apart_by_year_and_month():
    rows = [
        f"{y},{m},{make},{m}" for y in (2024, 2025) for m in (1, 2, 3) for make in ("Ace", "Bee")
    ]
    assert set(history("\n".join(["Year,Month,Make,Quantity", *rows]))["item"]) == {"Ace", "Bee"}


@pytest.mark.parametrize("last", ["2025-03-03", "2025-03-21"])
def test_a_few_days_of_orders_never_count_as_a_year_unannounced(last):
    text = f"Order,Date,Lat,Lon,Qty\n1,2025-03-03,52,9,5\n2,{last},51,9,7"
    assert [w.decisive for w in checked("network", text).warnings if "as one year" in str(w)] == [
        True
    ]


def test_stops_of_several_weekdays_are_asked_about():
    text = "id,x,y,DayOfWeek\nA,1,1,Mon\nB,2,2,Tue\nC,3,1,Mon"
    assert topics(checked("routing", text, settings=CENTRE).doubts) == ["only:DayOfWeek"]


def test_a_column_at_fault_on_most_rows_can_be_dropped():
    text = "id,x,y,priority\n" + "\n".join(f"S{n},{n},1,high" for n in range(6))
    assert topics(checked("routing", text, settings=CENTRE).errors) == ["column:priority"]


def test_a_total_among_the_regions_is_asked_about():
    text = "Date,Region,Qty" + weeks("North", 1, 2) + weeks("South", 3, 4) + weeks("Total_UK", 4, 6)
    assert "marked:Region" in topics(checked("response-time", history=text).doubts)
    assert history(text, reading={"marked:Region": "drop"})["demand"].sum() == 10


def test_a_second_position_is_asked_about():
    text = 'id,last lat,last lon,Target\nA,52.401,9.701,"48.137, 11.575"'
    text += '\nB,51.302,9.502,"48.371, 10.898"'
    assert topics(checked("network", text).doubts) == ["unused:Target"]


def test_windows_in_brackets_a_depot_in_place_of_a_load_and_an_accounting_zero():
    text = 'id,x,y,Qty,Slot\nQ,0,0,(Depot),"[6:00, 20:00]"\nA,1,1,4,[8:00-9:30]'
    text += '\nB,2,1,5,"[9:00,11:00]"'
    assert by_id(checked("routing", text), "stops", "window_end") == {"Q": 1200, "A": 570, "B": 660}
    sales = 'id,lat,lon,Sales\nA,52,9,"$1,200.50"\nB,51,9, $-  '
    assert by_id(checked("network", sales), "customers", "demand") == {"A": 1200.5, "B": 0}


def test_a_total_column_beside_a_matrix_is_no_question():
    rows = [f"2025-03-{day:02},{day},{2 * day},{3 * day}" for day in range(3, 12)]
    assert not checked("mrrp", "\n".join(["Date,Nut,Pin,Sales overall", *rows])).doubts


def test_a_sheet_for_each_month_can_be_read_as_one(tmp_path):
    months = {
        f"M{m}": f"Date,Item,Qty\n2025-0{m}-03,Nut,{m}\n2025-0{m}-17,Nut,1" for m in (1, 2, 3)
    }
    (book := tmp_path / "sales.xlsx").write_bytes(workbook(**months))
    (error,) = lanewise.check("mrrp", book).errors
    assert error.question.options[0] == ("*", "All 3 together")
    assert lanewise.check("mrrp", f"{book}#*").tables["history"]["demand"].sum() == 9


def test_another_kind_of_site_does_not_split_a_history():
    text = "Date,Item,Qty,Manufacturing site\n2025-03-03,Nut,4,Pune\n2025-03-10,Nut,5,Goa"
    assert "site" not in checked("mrrp", text).as_read["history"]
