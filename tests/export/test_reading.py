"""Nothing goes unaccounted for, in a result or in any file that leaves the product."""

import io
import zipfile

import pandas as pd
import pytest

import lanewise
from lanewise.export.terminal import print_result
from tests.intake.exports import checked, topics, workbook

CUSTOMERS = pd.DataFrame(
    {"Shop": ["A", "B"], "Lat": [52, 51], "Lon": [9, 9], "Tonnes per month": [2, 3], "Rep": "Ada"}
)
SITES = pd.DataFrame(
    {"id": ["S", "T"], "lat": [52, 51], "lon": 9, "fixed_cost": [90, None], "Dock fee": [5, 7]}
)
TABLES = {"customers": CUSTOMERS, "sites": SITES}


@pytest.fixture(scope="module")
def result():
    return lanewise.run("network", TABLES, site_count=1)


def test_every_column_is_in_the_reading_with_its_field_and_unit(result):
    columns = {c["column"]: c for c in result.to_dict()["reading"]["columns"]}
    assert set(columns) == {*CUSTOMERS, *SITES}
    demand = columns["Tonnes per month"]
    assert (demand["field"], demand["unit"]) == ("demand", "tonnes a year")
    assert "multiplied by 12" in demand["note"]
    assert [name for name, column in columns.items() if column["field"] is None] == [
        "Rep",
        "Dock fee",
    ]
    assert lanewise.check("network", TABLES, site_count=1).reading == result.reading


def test_only_a_column_that_may_matter_is_in_the_answer_and_among_the_caveats(result):
    assert result.answer.endswith('This leaves out the column "Dock fee".')
    assert '"Dock fee"' in " ".join(result.caveats)
    assert '"Rep"' in " ".join(result.warnings[len(result.caveats) :])
    assert result.warnings[: len(result.caveats)] == result.caveats


def test_a_blank_cost_and_a_built_in_rate_are_caveats(result):
    assert any(
        "1 empty cell counted as 0" in caveat and "row 3" in caveat for caveat in result.caveats
    )
    assert any(
        caveat.startswith("Assumed") and "delivery rate" in caveat for caveat in result.caveats
    )


def test_each_value_has_its_origin(result):
    def origins(reading):
        return {value.name: value.origin for value in reading.values}

    assert (origins(result.reading)["site_count"], origins(result.reading)["detour_factor"]) == (
        "given",
        "assumed",
    )
    assert "sample" in origins(lanewise.check("network", sample="demo").reading).values()
    history = pd.DataFrame({"period": range(1, 9), "demand": [4, 6] * 4})
    assert (
        origins(lanewise.check("response-time", {"history": history}).reading)["weekly_demand"]
        == "fitted"
    )


@pytest.mark.parametrize(
    ("tables", "header"),
    [
        ({"stops": "id,x,y,Gate\nD,0,0,06:00\nA,1,1,07:30"}, "Gate"),
        ({"stops": "id,x,y\nD,0,0\nA,1,1", "vehicles": "id,Max axles\nV,5"}, "Max axles"),
    ],
)
def test_times_and_limits_that_were_not_read_are_asked_about(tables, header):
    prepared = checked("routing", settings={"depot": "D"}, **tables)
    assert (prepared.errors, topics(prepared.doubts)) == ((), [f"unused:{header}"])


def test_the_terminal_prints_the_reading(result, capsys):
    print_result(result)
    assert "Tonnes per month > customers: demand in tonnes a year" in capsys.readouterr().out


@pytest.mark.parametrize("suffix", [".xlsx", ".html", ".pptx", ".zip"])
def test_every_export_holds_the_reading(suffix, tmp_path):
    lanewise.run("network", TABLES, site_count=1, out=[path := tmp_path / f"out{suffix}"])
    content = path.read_bytes()
    if suffix != ".html":
        archive = zipfile.ZipFile(io.BytesIO(content))
        content = b"".join(map(archive.read, archive.namelist()))
    assert b"tonnes a year" in content
    assert b"assumed" in content


def test_a_study_keeps_joined_sheets_the_reading_and_the_caveats(tmp_path):
    sheets = {
        "A": "Shop,Lat,Lon\nK,52,9\nL,51,9",
        "B": "Shop,Qty\nK,2\nK,3\nL,4",
        "C": "Who,Why\nx,y",
    }
    (book := tmp_path / "book.xlsx").write_bytes(workbook(**sheets))
    first = lanewise.run("network", book, site_count=1, out=[study := tmp_path / "s.lanewise"])
    again = lanewise.run("network", study)
    assert (again.reading, again.caveats) == (first.reading, first.caveats)
    assert lanewise.check("network", study).tables["customers"]["demand"].tolist() == [5, 4]
    assert lanewise.check("network", study).reading == first.reading
