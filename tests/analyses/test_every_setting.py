"""Each setting moves the result, and each plain model agrees with its search. See `moves.py`."""

import functools
import importlib
import io
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import lanewise
from lanewise import catalog
from lanewise.core.control import Control
from lanewise.core.settings import ModelSettings, describe
from lanewise.display.presentation import key_figures, shown_tables
from lanewise.intake.gather import gather
from lanewise.methods.running import run_draft
from tests.analyses.moves import Move

NAMES = [entry.name for entry in catalog.ENTRIES]


def cases(name):
    return importlib.import_module(f"tests.analyses.{name.replace('-', '_')}.cases").CASES


MOVES = [(n, place, s) for n in NAMES for place, c in enumerate(cases(n)) for s in c.moves]
MODELS = [(n, place) for n in NAMES for place, c in enumerate(cases(n)) if c.objective]


def tables_of(case):
    return {
        table: pd.read_csv(io.StringIO(rows), dtype=str) if isinstance(rows, str) else rows
        for table, rows in case.tables.items()
    }


@functools.cache
def draft_of(name, place):
    """Read once, as on a page whose sliders move."""
    case = cases(name)[place]
    draft = gather(catalog.load(name), list(tables_of(case).items()), sample=case.sample)
    return draft.with_settings(case.settings)


def run(name, place, **changes):
    # The time limit is never reached, so that two runs differ only by their settings.
    result = run_draft(
        catalog.load(name), draft_of(name, place).with_settings(changes), Control(600)
    )
    assert result.status not in ("invalid", "failed"), result.answer
    return result


@functools.cache
def before(name, place):
    return run(name, place)


def figures(result):
    """Without the sentences, which may merely repeat a setting."""
    plain = result.to_dict()
    return plain["status"], plain["kpis"], plain["tables"]


@pytest.mark.parametrize("name", NAMES)
def test_no_setting_is_without_a_case(name):
    analysis = catalog.load(name)
    elsewhere = {s: test for case in cases(name) for s, test in case.tested_elsewhere.items()}
    moved = {setting for case in cases(name) for setting in case.moves}
    own = set(analysis.settings) - set(describe(ModelSettings))
    if any(case.objective for case in cases(name)):
        assert analysis.has_model
    elif analysis.has_model:
        own |= {"method", "solver"}
    assert moved | set(elsewhere) == own
    for setting, test in elsewhere.items():
        file, _, function = test.partition("::")
        text = (Path(__file__).parents[2] / file).read_text(encoding="utf-8")
        assert setting in text.partition(f"def {function}(")[2]


@pytest.mark.parametrize(("name", "place"), sorted({move[:2] for move in MOVES}))
@pytest.mark.soak
def test_a_case_gives_the_same_result_twice(name, place):
    assert figures(run(name, place)) == figures(before(name, place))


@pytest.mark.parametrize(("name", "place", "setting"), MOVES)
def test_a_setting_moves_the_result(name, place, setting):
    move = cases(name)[place].moves[setting]
    move = move if isinstance(move, Move) else Move(move)
    old, new = before(name, place), run(name, place, **{setting: move.value})
    assert figures(new) != figures(old)
    if move.rises:
        assert new.kpis[move.rises] > old.kpis[move.rises]
    if move.falls:
        assert new.kpis[move.falls] < old.kpis[move.falls]


@pytest.mark.parametrize("name", NAMES)
def test_currency_and_distance_unit_reach_all_that_is_shown_in_them(name):
    analysis, old = catalog.load(name), before(name, 0)
    new = run(name, 0, currency="¤", distance_unit="miles")
    assert (new.settings["currency"], new.settings["distance_unit"]) == ("¤", "miles")
    assert new.kpis.keys() == old.kpis.keys()
    for figure in key_figures(analysis, new):
        assert ("{money}" not in figure.measure.unit) or "¤" in figure.text
        assert figure.measure.unit != "km" or "mile" in figure.text
    for table in shown_tables(analysis, new):
        assert not any(header.endswith("(km)") for header in table.frame)


@pytest.mark.parametrize("change", [{"method": "model"}, {"solver": "cbc"}], ids=["model", "cbc"])
@pytest.mark.parametrize(("name", "place"), MODELS)
def test_the_plain_model_reaches_the_same_optimum(name, place, change, monkeypatch):
    if "solver" in change and not shutil.which("cbc"):
        pytest.skip("CBC is not on the PATH")
    objective, searched = cases(name)[place].objective, before(name, place)
    started, start = [], subprocess.Popen.__init__

    def watched(process, command, *arguments, **options):
        started.append(Path(command[0]).stem)
        start(process, command, *arguments, **options)

    monkeypatch.setattr(subprocess.Popen, "__init__", watched)
    plain = run(name, place, **change)
    assert plain.status == searched.status or plain.status == "optimal"
    assert plain.kpis[objective] == pytest.approx(searched.kpis[objective], rel=2e-4)
    assert ("cbc" in started) == ("solver" in change)


@pytest.mark.parametrize("suffix", [".lp", pytest.param(".mps", marks=pytest.mark.long)])
@pytest.mark.parametrize(("name", "place"), MODELS)
def test_the_written_model_is_readable_and_can_be_solved_alone(name, place, suffix, tmp_path):
    import highspy

    case, path = cases(name)[place], tmp_path / f"model{suffix}"
    lanewise.run(name, tables_of(case), sample=case.sample, out=[path], **case.settings)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.readModel(str(path))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert not any(re.fullmatch(r"x\d+", column) for column in highs.getLp().col_names_)
    reached = before(name, place).kpis[cases(name)[place].objective]
    assert highs.getObjectiveValue() == pytest.approx(reached, rel=2e-4)
