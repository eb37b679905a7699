"""The Python interface. The command line is a thin layer over the same steps."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from lanewise import catalog
from lanewise.analysis import Analysis
from lanewise.findings import Finding, InvalidInput
from lanewise.intake.draft import Draft
from lanewise.intake.gather import Source, gather
from lanewise.intake.prepare import prepare
from lanewise.jobs.control import Control
from lanewise.jobs.runner import execute
from lanewise.result import Result, invalid
from lanewise.wording import count, listing

Tables: TypeAlias = Mapping[str, Source] | Source | Sequence[Source] | None

LONGEST_TIME_LIMIT_SECONDS = 86_400


def list_analyses() -> dict[str, str]:
    """The question that each analysis answers, by its name."""
    return {entry.name: entry.question for entry in catalog.ENTRIES}


def run(
    analysis: str,
    tables: Tables = None,
    /,
    *,
    sample: str | None = None,
    columns: Mapping[str, str] | None = None,
    reading: Mapping[str, str] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    **settings: Any,
) -> Result:
    """Answer one question. Bad input gives a result with status `invalid`, not an exception.

    Args:
        analysis: a name from `list_analyses()`.
        tables: paths or data frames by table name; or a workbook, folder or zip whose sheets
            or files are named after the tables.
        sample: a sample to start from; `tables` and settings win over it.
        columns: the header to read a field from, by field name.
        reading: what a file does not say of itself: `decimal_mark` (point, comma),
            `date_order` (day, month), `time_format`, `encoding`, `axes` (swap).
        time_limit: the longest that the solve may take, in seconds.
        seed: for searches and simulations.
        settings: the analysis's settings by name.
    """
    try:
        declared = catalog.load(analysis)
        draft = gather(
            declared, as_sources(tables), sample=sample, columns=columns, reading=reading
        )
        control = control_for(declared, time_limit, seed)
    except InvalidInput as error:
        return invalid(analysis, error.findings)
    return run_draft(declared, draft.with_settings(settings), control)


def check(
    analysis: str,
    tables: Tables = None,
    /,
    *,
    sample: str | None = None,
    columns: Mapping[str, str] | None = None,
    reading: Mapping[str, str] | None = None,
    **settings: Any,
) -> Result:
    """Read and check as `run` does, without solving. The result holds the tables as read."""
    try:
        declared = catalog.load(analysis)
        draft = gather(
            declared, as_sources(tables), sample=sample, columns=columns, reading=reading
        )
    except InvalidInput as error:
        return invalid(analysis, error.findings)
    return check_draft(declared, draft.with_settings(settings))


def template(analysis: str, path: str | os.PathLike[str]) -> None:
    """Write a workbook with a sheet per table, to be filled in and uploaded."""
    from lanewise.export.template import template_workbook

    Path(path).write_bytes(template_workbook(catalog.load(analysis)))


def as_sources(tables: Tables) -> list[tuple[str | None, Source]]:
    if tables is None:
        return []
    if isinstance(tables, Mapping):
        return list(tables.items())
    if isinstance(tables, list | tuple):
        return [(None, source) for source in tables]
    return [(None, tables)]


def control_for(analysis: Analysis, time_limit_seconds: float | None, seed: int) -> Control:
    if time_limit_seconds is not None and not 0 < time_limit_seconds <= LONGEST_TIME_LIMIT_SECONDS:
        remedy = f"Enter more than 0 and at most {LONGEST_TIME_LIMIT_SECONDS:,} seconds."
        raise InvalidInput(Finding(f"The time limit is {time_limit_seconds:g}.", remedy))
    if not 0 <= seed < 2**31:
        raise InvalidInput(Finding(f"The seed is {seed}.", f"Enter 0 to {2**31 - 1:,}."))
    return Control(time_limit_seconds or analysis.time_limit_seconds, seed)


def run_draft(analysis: Analysis, draft: Draft, control: Control) -> Result:
    prepared = prepare(analysis, draft)
    if prepared.errors:
        return invalid(analysis.name, prepared.errors, prepared.inputs.warnings)
    return execute(analysis, prepared.inputs, control)


def check_draft(analysis: Analysis, draft: Draft) -> Result:
    prepared = prepare(analysis, draft)
    if prepared.errors:
        return invalid(analysis.name, prepared.errors, prepared.inputs.warnings)
    read = [f"{count(len(frame), 'row')} of {name}" for name, frame in prepared.as_read.items()]
    return Result(
        "valid",
        f"Nothing to mend in {listing([*read, 'the settings'], 20)}.",
        tables=dict(prepared.as_read),
        warnings=prepared.inputs.warnings,
        analysis=analysis.name,
    )
