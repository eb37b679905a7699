"""Files of format 1 open whole. The files in `format_1/` are never rewritten."""

import json
import zipfile
from pathlib import Path

import pytest

import lanewise
from lanewise import catalog
from lanewise.study.checked import check_scenario
from lanewise.study.file import read_study
from tests.cases import BOTH, WEST_ONLY

STUDY = Path(__file__).with_name("format_1") / "study.lanewise"
WORKBOOK = STUDY.with_name("network.xlsx")
ARCHIVE = zipfile.ZipFile(STUDY)
PAGES = json.loads(ARCHIVE.read("study.json"))["pages"]


@pytest.fixture(scope="module")
def study():
    return read_study(STUDY.name, STUDY.read_bytes())[0]


def test_the_study_keeps_its_client_scenarios_and_notes(study):
    work = study.works["network"]
    assert (study.name, study.client, study.currency) == ("Depots", "Velora", "€")
    assert (work.baseline, [(s.name, s.note) for s in work.pinned]) == (
        "Today",
        [("Today", "as it is"), ("Two sites", "")],
    )
    assert [s.result.kpis["total_cost"] for s in work.pinned] == pytest.approx([WEST_ONLY, BOTH])


@pytest.mark.parametrize("name", PAGES)
def test_each_page_is_current_and_draws_its_saved_result(study, name):
    analysis, scenario = catalog.load(name), study.works[name].current
    checked = check_scenario(analysis, scenario, study)
    assert not checked.prepared.errors
    assert not checked.is_outdated
    saved = json.loads(ARCHIVE.read(f"{PAGES[name]['current']['result']}/result.json"))
    assert (scenario.result.answer, scenario.result.kpis) == (saved["answer"], saved["kpis"])
    for exhibit in analysis.module("figures").exhibits(scenario.result):
        assert exhibit.drawing() is not None


@pytest.mark.parametrize(("source", "cost"), [(f"{STUDY}#Today", WEST_ONLY), (WORKBOOK, BOTH)])
def test_the_study_and_the_workbook_solve_again(source, cost):
    assert lanewise.run("network", source).kpis["total_cost"] == pytest.approx(cost)
