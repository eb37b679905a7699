"""Workbook, report, deck and CSV say what the result says, and users' text stays text."""

import csv
import io
import zipfile

import openpyxl
import pandas as pd
import pptx
import pytest

import lanewise
from tests.cases import AWKWARD_NAMES, BOTH, awkward_network, tiny_network


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("documents")
    paths = {suffix: folder / f"a.{suffix}" for suffix in ("xlsx", "html", "pptx", "zip")}
    assert lanewise.run("network", awkward_network(), site_count=7, out=list(paths.values())).solved
    return paths


def cells(workbook):
    return [cell for sheet in openpyxl.load_workbook(workbook) for row in sheet for cell in row]


def test_a_workbook_holds_no_formula_and_every_name_as_typed(files):
    everything = cells(files["xlsx"])
    assert not [cell for cell in everything if cell.data_type == "f"]
    assert set(AWKWARD_NAMES) <= {cell.value for cell in everything}
    assert lanewise.check("network", files["xlsx"]).tables["sites"]["id"].tolist() == AWKWARD_NAMES


def test_csv_text_cannot_run_as_a_formula(files):
    archive = zipfile.ZipFile(files["zip"])
    texts = {
        cell
        for name in archive.namelist()
        for row in csv.reader(io.StringIO(archive.read(name).decode("utf-8-sig")))
        for cell in row
    }
    assert "'=1+1" in texts
    assert not [text for text in texts if text.startswith("=")]


def test_the_deck_has_native_charts_whose_data_holds_no_formula(files):
    slides = pptx.Presentation(files["pptx"]).slides
    charts = [shape.chart for slide in slides for shape in slide.shapes if shape.has_chart]
    everything = [
        cell
        for chart in charts
        for cell in cells(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob))
    ]
    assert any("=1+1" in str(cell.value) for cell in everything)
    assert not [cell for cell in everything if cell.data_type == "f"]


def test_uploading_the_workbook_reproduces_the_result_with_its_units(tmp_path):
    tables = tiny_network()
    tables["customers"] = tables["customers"].rename(columns={"demand": "Demand (tonnes)"})
    first = lanewise.run("network", tables, site_count=2, currency="EUR", out=tmp_path / "a.xlsx")
    again = lanewise.run("network", tmp_path / "a.xlsx")
    assert again.kpis["total_cost"] == pytest.approx(BOTH)
    assert (again.answer, again.quantity_unit) == (first.answer, "tonnes")
    summary = pd.read_excel(tmp_path / "a.xlsx", header=None, engine="openpyxl")
    assert first.answer in summary[0].tolist()
    assert BOTH in summary[1].tolist()


def test_the_workbook_carries_the_seed_of_a_simulation(tmp_path):
    settings = {"sample": "book", "remanufacturing_lead_time": 8}
    first = lanewise.run("mrrp", seed=5, out=tmp_path / "a.xlsx", **settings)
    assert lanewise.run("mrrp", tmp_path / "a.xlsx").kpis == first.kpis
    assert lanewise.run("mrrp", tmp_path / "a.xlsx", seed=6).kpis != first.kpis


def test_a_saved_result_is_exported_without_solving_again(tmp_path, monkeypatch):
    lanewise.run("network", tiny_network(), out=tmp_path / "a.lanewise")
    monkeypatch.setattr("lanewise.analyses.network.run.run", None)
    result = lanewise.run("network", tmp_path / "a.lanewise", out=tmp_path / "a.html")
    assert result.answer in (tmp_path / "a.html").read_text("utf-8")
