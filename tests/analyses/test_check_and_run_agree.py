"""Whatever `check` passes, `run` neither refuses nor breaks down on, in every analysis."""

import random

import pandas as pd
import pytest

import lanewise
from lanewise import catalog
from lanewise.core.folders import app_folder

NAMES = [entry.name for entry in catalog.ENTRIES]
PASSED_PER_ANALYSIS = 3


def tables_of(name, sample):
    files = sorted((app_folder() / "sample_data" / name / sample).glob("*.csv"))
    assert files
    return {file.stem: pd.read_csv(file, dtype=str, keep_default_na=False) for file in files}


def damaged(name, seed):
    """A sample with a fault or two such as exports have, its settings, and what was done."""
    draw, analysis = random.Random(f"{name} {seed}"), catalog.load(name)
    sample = draw.choice(analysis.samples).name
    tables, settings, done = tables_of(name, sample), {}, [sample]
    for _ in range(draw.choice([1, 1, 2, 3])):
        own = [table for table in tables if table != "settings" and tables[table].size]
        if not own or draw.random() < 0.2:
            setting = draw.choice(list(analysis.settings.values()))
            settings[setting.name] = draw.choice(["0", "1", "2", "100", "yes", "no"])
            done.append(f"{setting.name}={settings[setting.name]}")
            continue
        table = draw.choice(own)
        rows = tables.pop(table)
        column, row = draw.choice(list(rows)), draw.choice(list(rows.index))
        cells, others = rows[column], rows.index != row
        faults = {
            "no table": None,
            "no column": rows.drop(columns=column),
            "one row": rows[~others],
            "a row less": rows[others],
            "half the rows": rows.sample(frac=0.5, random_state=seed),
            "blank column": rows.assign(**{column: ""}),
            "blank cell": rows.assign(**{column: cells.where(others, "")}),
            "one filled cell": rows.assign(**{column: cells.mask(others, "")}),
            "zero column": rows.assign(**{column: "0"}),
            "zero cell": rows.assign(**{column: cells.where(others, "0")}),
            "large cell": rows.assign(**{column: cells.where(others, "5000")}),
            "equal cells": rows.assign(**{column: cells[row]}),
        }
        fault = draw.choice(list(faults))
        if faults[fault] is not None:
            tables[table] = faults[fault]
        done.append(f"{fault}: {table}.{column}[{row}]")
    return tables, settings, done


def breakdowns(caplog):
    return [record.exc_info[1] for record in caplog.records if record.exc_info]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.soak
def test_a_damaged_sample_that_passes_the_check_runs(name, caplog):
    passed = 0
    for seed in range(40):
        tables, settings, done = damaged(name, seed)
        checked = lanewise.check(name, tables, **settings)
        assert not breakdowns(caplog), done
        if checked.status != "valid":
            continue
        result = lanewise.run(name, tables, time_limit=0.5, **settings)
        assert result.status not in ("invalid", "failed"), (done, result.answer)
        if (passed := passed + 1) == PASSED_PER_ANALYSIS:
            return
    pytest.fail("Too few damaged samples were valid to show anything.")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.soak
def test_no_missing_column_breaks_the_reading(name, caplog):
    """Each optional column that the published case fills is left out in turn."""
    tables = tables_of(name, "book")
    assert lanewise.check(name, tables).status == "valid"
    for table in catalog.load(name).tables:
        for field in table.fields:
            if not field.required and field.name in tables.get(table.name, ()):
                rows = tables[table.name].drop(columns=field.name)
                lanewise.check(name, tables | {table.name: rows})
                assert not breakdowns(caplog), (table.name, field.name)


@pytest.mark.parametrize(
    ("name", "settings", "column"),
    [
        ("agv-fleet", {"loads_per_hour_1": 0, "loads_per_hour_2": 0}, None),
        ("consolidation", {"policy": "quantity", "truck_quantity": 987_654}, "simulated_customers"),
        ("dispatching", {"depot": "Nowhere"}, "depot"),
        ("packaging", {"compared_channel": "Nowhere"}, "compared_channel"),
        ("recycling", {"open_sites": "Nowhere"}, "open_sites"),
        ("routing", {"sample": "demo", "road_service": "no address"}, "road_service"),
        ("safety-stock", {"sample": "line", "line_availability": 0.1}, "line_availability"),
    ],
)
def test_check_finds_what_only_the_whole_problem_shows(name, settings, column):
    checked = lanewise.check(name, **{"sample": "book", **settings})
    assert [error.column for error in checked.errors] == [column]


def test_a_breakdown_in_reading_is_a_finding_and_is_logged(monkeypatch, caplog):
    monkeypatch.setattr(catalog.load("tender").module("problem"), "read_problem", lambda _: [][0])
    assert "broke down (IndexError)" in lanewise.check("tender", sample="book").answer
    assert len(breakdowns(caplog)) == 1
