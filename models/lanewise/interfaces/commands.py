"""Check, run and sweep, as the command line and the Python interface both ask for them."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from lanewise import catalog
from lanewise.core.analysis import Analysis
from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.result import Result, invalid
from lanewise.core.wording import count, listing
from lanewise.export.chapters import scenario_chapter, sweep_chapter
from lanewise.export.files import check_targets, write_outputs
from lanewise.intake.gather import Source, gather, split_part
from lanewise.intake.values.settings import check_run_options, run_options
from lanewise.jobs.pool import Pool, pool_size
from lanewise.methods.running import execute
from lanewise.study.checked import Checked, check_scenario
from lanewise.study.file import SUFFIX, read_study
from lanewise.study.sweep import Sweep
from lanewise.study.sweep_plan import plan_sweep
from lanewise.study.work import Scenario, Study


@dataclass(frozen=True)
class Request:
    """`sources` pairs each path or data frame with the table it is meant as, or None."""

    analysis: str
    sources: Sequence[tuple[str | None, Source]] = ()
    sample: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    reading: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, object] = field(default_factory=dict)
    time_limit_seconds: float | None = None
    seed: int | None = None
    out: Sequence[Path] = ()
    report: Callable[[str], None] = lambda line: None


def check(request: Request) -> Result:
    study, checked = _open(request)
    prepared = checked.prepared
    if prepared.errors:
        return invalid(request.analysis, prepared.errors, prepared.inputs)
    read = [f"{count(len(frame), 'row')} of {name}" for name, frame in prepared.as_read.items()]
    write_outputs(request.out, study, checked, lambda: scenario_chapter(checked))
    return Result(
        "valid",
        f"Nothing to mend in {listing([*read, 'the settings'], 20)}.",
        tables={name: _under_both_names(checked, name) for name in prepared.as_read},
        warnings=prepared.inputs.warnings,
        analysis=request.analysis,
        reading=prepared.inputs.reading,
    )


def _under_both_names(checked: Checked, table: str) -> pd.DataFrame:
    """Scripts know some fields by their name in litres, which holds if no other unit is named."""
    frame, inputs = checked.prepared.as_read[table], checked.prepared.inputs
    if inputs.quantity_unit not in ("units", "litres"):
        return frame
    twins = (f for f in checked.analysis.table(table).fields if f.name not in frame)
    return frame.assign(**{f.name: frame[f.stands_for] for f in twins if f.stands_for in frame})


def run(request: Request) -> Result:
    """A study's own result is taken as it is, if nothing that bears on it has changed."""
    study, checked = _open(request)
    prepared, result = checked.prepared, checked.scenario.result
    if prepared.errors:
        return invalid(request.analysis, prepared.errors, prepared.inputs)
    if result is None or not result.solved or checked.is_outdated or checked.is_superseded(result):
        control = dataclasses.replace(checked.control(), report=request.report)
        result = execute(checked.analysis, prepared.inputs, control)
    if not result.reading:  # saved in format 1
        result = dataclasses.replace(result, reading=prepared.inputs.reading)
    solved = checked.with_result(result)
    if result.status != "invalid":
        write_outputs(request.out, study, solved, lambda: scenario_chapter(solved))
    return result


def sweep(
    request: Request,
    vary: Mapping[str, Sequence[object] | str],
    draw: Mapping[str, str],
    runs: int,
    scheduler: str | None,
) -> tuple[Result, Sweep | None]:
    """An interrupt stops the sweep and keeps the runs that have ended."""
    study, checked = _open(request)
    plan = plan_sweep(checked.analysis, vary, draw, runs, checked.scenario.seed)
    if any(error.table != "settings" and error.row for error in checked.prepared.errors):
        return invalid(request.analysis, checked.prepared.errors), None
    pool = Pool(pool_size())
    try:
        running = Sweep(checked, study, plan, pool, scheduler)
        _follow(running, request.report)
    finally:
        pool.close()
    write_outputs(request.out, study, checked, lambda: sweep_chapter(running))
    return running.result(), running


def _follow(running: Sweep, report: Callable[[str], None]) -> None:
    batch, told = running.batch, -1
    try:
        while not batch.finished.wait(0.1):
            if batch.done != told:
                told = batch.done
                report(f"{told} of {len(batch.results)} runs")
    except KeyboardInterrupt:
        batch.stop()
        batch.finished.wait()


def _open(request: Request) -> tuple[Study, Checked]:
    analysis = catalog.load(request.analysis)
    check_targets(request.out, analysis)
    check_run_options(request.time_limit_seconds, request.seed)
    study, stored, sources = _take_study(analysis, request.sources)
    start = study.dressed(stored.draft) if stored else None
    draft = gather(
        analysis,
        sources,
        start=start,
        sample=request.sample,
        columns=request.columns,
        reading=request.reading,
    )
    scenario = dataclasses.replace(
        stored or Scenario(draft), draft=draft.with_settings(request.settings)
    )
    stated = {"time_limit_seconds": request.time_limit_seconds, "seed": request.seed}
    table = draft.uploads.get("settings")
    is_new = table is not None and (start is None or table is not start.uploads.get("settings"))
    options = run_options(table) if table and is_new else {}
    options |= {name: value for name, value in stated.items() if value is not None}
    return study, check_scenario(analysis, dataclasses.replace(scenario, **options))


def _take_study(
    analysis: Analysis, sources: Sequence[tuple[str | None, Source]]
) -> tuple[Study, Scenario | None, Sequence[tuple[str | None, Source]]]:
    """The last study among the sources, its scenario, and the sources that come after it."""
    for place, (_, source) in reversed(list(enumerate(sources))):
        path, name = split_part(source) if isinstance(source, str | Path) else (Path(), None)
        if path.suffix.lower() != SUFFIX:
            continue
        study, _revision = read_study(path.name, path)
        work = study.works.get(analysis.name)
        if work is None:
            remedy = f"It holds {listing(study.works, 30) or 'no page'}."
            raise InvalidInput(Finding(f'"{path.name}" holds no {analysis.name}.', remedy))
        scenario = work.scenario(name) if name else work.current
        if scenario is None:
            remedy = f"It has {listing((s.name for s in work.pinned), 30) or 'none'}."
            raise InvalidInput(Finding(f'"{path.name}" has no scenario "{name}".', remedy))
        return study, scenario, sources[place + 1 :]
    return Study(), None, sources
