"""Numbers, dates, times and identifiers in their usual spellings, and a question where in doubt."""

import math

import pytest

from tests.intake.examples import column, formatted, read, refusal, said, table, workbook


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,5", "1.234", "2.000.000,25"], [1.5, 1234, 2_000_000.25]),
        (["1.5", "1,234", "2,000,000.25"], [1.5, 1234, 2_000_000.25]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1 234,5", "1\u202f000", "1'234.5"], [1234.5, 1000, 1234.5]),
        (["€ 1.200,50", "30 €", "EUR 12,-"], [1200.5, 30, 12]),
        (["$1,200.50", "($30)", "-$5", "7-", "−2"], [1200.5, -30, -5, -7, -2]),
        (["1.2E+03", "+4", ".5", "12,34,567"], [1200, 4, 0.5, 1_234_567]),
        (["NULL", "-", "n/a", "3"], [math.nan, math.nan, math.nan, 3]),
    ],
)
def test_numbers(cells, expected):
    values, prepared = column("sites", "fixed_cost", cells)
    assert not prepared.errors
    assert values == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    "cell", ["12-15", "1.2.3", "about 5", "5 or 6", "1,23,4", "12 34", "1e999", "3x", "2025-01-31"]
)
def test_what_is_no_number_is_named(cell):
    assert "is not a number" in said(column("sites", "fixed_cost", ["1", cell])[1].errors)


def test_a_lone_separator_before_three_digits_is_asked_about():
    (error,) = column("sites", "capacity", ["1.234", "12"], separator=";")[1].errors
    assert '"1.234" can mean about 1.2 or 1234' in str(error)
    for (answer, _), value in zip(error.question.options, (1.234, 1234), strict=True):
        answers = {error.question.topic: answer}
        assert column("sites", "capacity", ["1.234", "12"], answers, separator=";")[0][0] == value


def test_other_columns_settle_the_decimal_mark():
    assert table("sites", "id;capacity;fixed_cost\nA;1.234;2,5")["capacity"].tolist() == [1234]
    assert table("sites", 'id,capacity,fixed_cost\nA,"1,234",2.5')["capacity"].tolist() == [1234]


def test_a_stored_number_is_never_taken_for_thousands():
    content = workbook(a=[["id", "capacity"], ["A", 1.234], ["B", "2,5"], ["C", "1.234"]])
    assert table("sites", content)["capacity"].tolist() == [1.234, 2.5, 1234]


def test_mixed_currencies_are_refused():
    assert "mixes currencies" in said(column("sites", "fixed_cost", ["€5", "$6"])[1].errors)


def test_shares():
    assert column("sites", "share", ["95%", "0.5", "2,5 %"])[0] == pytest.approx([0.95, 0.5, 0.025])
    assert column("sites", "share", ["95", "0.5"], header="Share (%)")[0] == pytest.approx(
        [0.95, 0.005]
    )
    assert "with its % sign" in said(column("sites", "share", ["95"])[1].errors)
    assert "can mean 0.5% or 50%" in said(
        column("sites", "share", ["0.5"], header="share %")[1].errors
    )


def test_no_blank_silently_becomes_zero():
    assert "The cell is empty" in said(column("customers", "demand", ["5", ""])[1].errors)
    prepared = column("customers", "pickup", ["5", "-"])[1]
    assert prepared.inputs.tables["customers"]["pickup"].tolist() == [5, 0]
    assert "1 empty cell counted as 0: row 3" in said(prepared.warnings)


@pytest.mark.parametrize(
    "cell",
    [
        "2025-03-31",
        "2025/3/31",
        "31.03.2025",
        "31.3.25",
        "31/03/2025",
        "3/31/25",
        "31-Mar-25",
        "March 31, 2025",
        "31. März 2025",
        "31 mars 2025",
        "31 de marzo de 2025",
        "31 mrt 2025",
        "Mon 31/03/2025",
        "Monday, March 31st, 2025",
        "20250331",
        "45747",
        "2025-03-31T00:00:00Z",
        "3/31/2025 12:00 AM",
        "2025-W14",
    ],
)
def test_dates(cell):
    assert str(column("sites", "opened", [cell])[0][0]) == "2025-03-31 00:00:00"


def test_day_or_month_first_is_decided_from_the_whole_column_or_asked():
    def months(cells, answers=None):
        return [date.month for date in column("sites", "opened", cells, answers)[0]]

    assert months(["01-02-2014", "1/13/2014"]) == [1, 1]
    assert months(["01/02/2014", "13/02/2014"]) == [2, 2]
    assert months(["01/02/2014"], {"date_order": "month"}) == [1]
    assert "1 February 2014 or 2 January 2014" in said(
        column("sites", "opened", ["01/02/2014"])[1].errors
    )
    assert [
        e.row for e in column("sites", "opened", ["13/1/25", "14/1/25", "1/15/25"])[1].errors
    ] == [4]


def test_a_two_digit_year_far_ahead_is_in_the_last_century():
    assert column("sites", "opened", ["7/13/62"])[0][0].year == 1962


def test_periods_may_be_counted():
    assert column("history", "period", ["Week 1", "Week 2"])[0] == [1, 2]
    assert [str(p)[:7] for p in column("history", "period", ["202412", "202501"])[0]] == [
        "2024-12",
        "2025-01",
    ]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["8:30", "08:30:00", "8h30", "8.30 Uhr", "24:00"], [510, 510, 510, 510, 1440]),
        (["8:30 AM", "12:15 am", "12 PM", "5:45 p.m."], [510, 15, 720, 1065]),
        (["0830", "1000"], [510, 600]),
        (["830", "1700"], [510, 1020]),
        (["510", "480"], [510, 480]),
        (["0.354166667", "1"], [510, 1440]),
        (["8", "17"], [480, 1020]),
        (["8.30", "17.15"], [510, 1035]),
        (["8,5", "17"], [510, 1020]),
    ],
)
def test_times(cells, expected):
    values, prepared = column("customers", "window_start", cells, header="Opens")
    assert not prepared.errors
    assert values == pytest.approx(expected)


def test_bare_numbers_that_can_be_two_times_are_asked_about():
    assert "06:00 or 10:00" in said(
        column("customers", "window_start", ["600", "900"], header="Opens")[1].errors
    )
    assert column("customers", "window_start", ["600"], {"time_format": "hhmm"})[0] == [360]
    assert column("customers", "window_start", ["600"], header="Opens (minutes)")[0] == [600]


def test_a_spreadsheets_own_times_up_to_midnight():
    times = [formatted(8.5 / 24, "hh:mm"), formatted(1, "hh:mm"), formatted(1.25, "[h]:mm")]
    rows = [["lat", "lon", "window_end"], *([50, 7, time] for time in times)]
    assert table("customers", workbook(a=rows))["window_end"].tolist() == [510, 1440, 1800]


def test_a_window_in_one_cell_and_past_midnight():
    cells = ["8:30-12:00", "0830 – 1200", "1-5 pm", "9 to 5 pm", "22:00 - 02:00"]
    prepared = column("customers", "window_start", cells, header="Time window")[1]
    windows = prepared.as_read["customers"][["window_start", "window_end"]].to_numpy().tolist()
    assert windows == [[510, 720], [510, 720], [780, 1020], [540, 1020], [1320, 1560]]
    assert "past midnight on row 6" in said(prepared.warnings)


def test_a_reversed_window_is_not_taken_for_a_night():
    assert "before it starts" in refusal("lat,lon,opens,closes\n50,7,14:00,09:00")


def test_identifiers_stay_text():
    names = ["0551", "NA", "12345678901234567890", "1E5", "true", "1.10", "1.1"]
    assert (
        table("sites", "id,capacity\n" + "\n".join(f"{n},1" for n in names))["id"].tolist() == names
    )
    assert (
        table("sites", workbook(a=[["id", "capacity"], [400123456789, 1]]))["id"][0]
        == "400123456789"
    )


def test_identifiers_match_across_tables_despite_case_padding_or_a_trailing_zero():
    customers = "lat,lon,current_site\n50,7, north \n50,7,12.0\n50,7,551\n"
    prepared = read(customers=customers, sites="id,capacity\nNorth,1\n12,1\n0551,1")
    assert prepared.as_read["customers"]["current_site"].tolist() == ["North", "12", "0551"]


def test_an_unknown_reference_is_named_with_the_nearest():
    prepared = read(customers="lat,lon,current_site\n50,7,Nort", sites="id,capacity\nNorth,1")
    assert '"Nort" is not among the sites. Is it "North"?' in said(prepared.errors)


def test_choices_and_flags():
    assert column("sites", "status", ["Open", " CLOSED"])[0] == ["open", "closed"]
    assert column("sites", "owned", ["Yes", "nein", "TRUE", "0"])[0] == [True, False, True, False]


def test_settings_are_read_like_cells_and_fill_their_column():
    prepared = read(
        settings={
            "site_count": "3",
            "target": "99%",
            "rate": "2,5",
            "closed": "A, 007",
            "service_minutes": 5,
        },
        customers="lat,lon,service_minutes\n50,7,\n51,7,12",
    )
    chosen = prepared.inputs.settings
    assert (chosen.site_count, chosen.target, chosen.rate, chosen.closed) == (
        3,
        0.99,
        2.5,
        ("A", "007"),
    )
    assert prepared.inputs.tables["customers"]["service_minutes"].tolist() == [5, 12]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"site_cont": 3}, 'Did you mean "site_count"?'),
        ({"site_count": 2.5}, "Enter a whole number"),
        ({"site_count": 51}, "at most 50"),
        ({"rate": math.inf}, "is not a number"),
        ({"rate": math.nan}, "has no value"),
        ({"rate": "1,000"}, "can mean"),
        ({"distance_unit": "leagues"}, "km or miles"),
    ],
)
def test_bad_settings_are_named(settings, words):
    assert words in said(read(settings=settings).errors)
