"""Build a draft from a sample, paths and data frames, as the command line and Python give them."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from lanewise.core.analysis import Analysis
from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.wording import listing
from lanewise.intake.draft import Draft, Upload
from lanewise.intake.files.encoding import ENCODING
from lanewise.intake.files.opening import load_path
from lanewise.intake.geocoding import GEOCODER, geocoded
from lanewise.intake.layout.rows import LEAVE_OUT
from lanewise.intake.meaning.assignment import with_note_on_unused
from lanewise.intake.meaning.columns import COLUMN, find_header
from lanewise.intake.meaning.histories import ROW_IS
from lanewise.intake.meaning.other_rows import MARKED
from lanewise.intake.meaning.selection import ONLY, SPAN
from lanewise.intake.sheet import Sheet, sheet_from_frame
from lanewise.intake.sources import (
    assign,
    open_sheets,
    sample_draft,
    tables_of,
)
from lanewise.intake.values.clock import TIME_FORMAT, TIME_FORMATS
from lanewise.intake.values.conversion import UNIT
from lanewise.intake.values.dates import DATE_ORDER
from lanewise.intake.values.days import DAY
from lanewise.intake.values.numbers import DECIMAL_MARK
from lanewise.intake.values.place_findings import AREA, CONFLICT, NAMESAKES
from lanewise.intake.values.positions import AXES
from lanewise.intake.values.units import UNITS_BY_NAME

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame

_READING_OPTIONS = {
    DECIMAL_MARK: ("point", "comma"),
    DATE_ORDER: ("day", "month"),
    TIME_FORMAT: tuple(TIME_FORMATS),
    AXES: ("swap", "keep"),
    ENCODING: (),
    DAY: (),
    SPAN: (),
    ONLY: (),
    MARKED: ("drop", "keep"),
    ROW_IS: ("day", "week", "month"),
    UNIT: tuple(UNITS_BY_NAME),
    LEAVE_OUT: (),
    AREA: (),
    CONFLICT: ("town", "postcode"),
    NAMESAKES: ("likeliest", "each"),
    GEOCODER: (),
}


def gather(
    analysis: Analysis,
    sources: Sequence[tuple[str | None, Source]],
    *,
    start: Draft | None = None,
    sample: str | None = None,
    columns: Mapping[str, str] | None = None,
    reading: Mapping[str, str] | None = None,
) -> Draft:
    """The draft of `sources`, each with the table it is meant as, or None. Later ones win."""
    answers = _checked_options(analysis, reading or {})
    server = answers.pop(GEOCODER, "")  # never stored, so that no later reading calls it unasked
    draft = start or (sample_draft(analysis, sample) if sample else Draft())
    findings: list[Finding] = []
    opened: list[tuple[dict[str, Sheet], list[Sheet]]] = []
    for table, source in sources:
        try:
            opened.append(_sheets(analysis, table, source, answers.get(ENCODING)))
        except InvalidInput as error:
            findings += [
                finding if finding.table else dataclasses.replace(finding, table=table)
                for finding in error.findings
            ]
    if findings:
        raise InvalidInput(*findings)
    for name, sheet in _together(analysis, opened).items():
        draft = draft.with_uploads({name: Upload(sheet, _for_table(answers, name))})
    for field, header in (columns or {}).items():
        draft = _with_column_choice(analysis, draft, field, header)
    return _with_doors(analysis, draft, server) if server else draft


def _with_doors(analysis: Analysis, draft: Draft, server: str) -> Draft:
    for table in analysis.tables:
        if table.name in draft.uploads and not draft.uploads[table.name].sample:
            upload, fault = geocoded(table, draft.uploads[table.name], server)
            if fault:
                raise InvalidInput(fault)
            draft = draft.with_uploads({table.name: upload})
    return draft


def _together(
    analysis: Analysis, opened: list[tuple[dict[str, Sheet], list[Sheet]]]
) -> dict[str, Sheet]:
    """Files that would replace each other are read as one workbook, if it has a use for each."""
    apart = {name: sheet for tables, _ in opened for name, sheet in tables.items()}
    free = [(tables, sheets) for tables, sheets in opened if sheets]
    names = [name for tables, _ in free for name in tables]
    if len(set(names)) == len(names):
        return apart
    try:
        pooled = assign(analysis, [sheet for _, sheets in free for sheet in sheets])
    except InvalidInput:
        pooled = {}
    used = {id(part.cells) for sheet in pooled.values() for part in (sheet, *sheet.joined)}
    if all(any(id(sheet.cells) in used for sheet in sheets) for _, sheets in free):
        named = {n: sheet for tables, sheets in opened if not sheets for n, sheet in tables.items()}
        return pooled | named
    replaced = [(n, s) for tables, _ in free for n, s in tables.items() if apart[n] is not s]
    for name, sheet in replaced:
        apart[name] = with_note_on_unused(apart[name], [sheet])
    return apart


def _for_table(answers: Mapping[str, str], table: str) -> dict[str, str]:
    """TOPIC holds for every table, and TABLE.TOPIC for one."""
    shared = {topic: a for topic, a in answers.items() if "." not in topic.partition(":")[0]}
    prefix = f"{table}."
    return shared | {t.removeprefix(prefix): a for t, a in answers.items() if t.startswith(prefix)}


def _checked_options(analysis: Analysis, reading: Mapping[str, str]) -> dict[str, str]:
    for given, answer in reading.items():
        table, _, rest = given.partition(".")
        name, colon, _ = (rest if table in tables_of(analysis) else given).partition(":")
        topic = name + colon
        if topic not in _READING_OPTIONS:
            remedy = f"Choose from {listing(_READING_OPTIONS, 20, 'or')}."
            raise InvalidInput(Finding(f'There is no reading option "{given}".', remedy))
        if (allowed := _READING_OPTIONS[topic]) and answer not in allowed:
            remedy = f"Choose {listing(allowed, 30, 'or')}."
            raise InvalidInput(Finding(f'"{answer}" is no {name.replace("_", " ")}.', remedy))
    return dict(reading)


def split_part(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """FILE#PART as the file, and the sheet or scenario in it."""
    file, mark, part = str(source).rpartition("#")
    return (Path(file), part) if mark and Path(file).is_file() else (Path(source), None)


def _sheets(
    analysis: Analysis, table: str | None, source: Source, encoding: str | None
) -> tuple[dict[str, Sheet], list[Sheet]]:
    """A source's tables, and its sheets if nothing says what they are meant as."""
    if isinstance(source, pd.DataFrame):
        return assign(analysis, [sheet_from_frame(source, table or "data frame")], table), []
    path, wanted = split_part(source)
    sheets = open_sheets(analysis, load_path(path), encoding)
    return assign(analysis, sheets, table, wanted), [] if table or wanted else sheets


def _with_column_choice(analysis: Analysis, draft: Draft, field: str, header: str) -> Draft:
    """Apply FIELD=COLUMN to each given table that has both, or TABLE.FIELD=COLUMN to one."""
    only, _, name = field.rpartition(".")
    having = [
        table.name
        for table in tables_of(analysis).values()
        if name in table.names and only in ("", table.name) and table.name in draft.uploads
    ]
    if not having:
        fields = dict.fromkeys(
            n for t in analysis.tables if t.name in draft.uploads for n in t.names
        )
        raise InvalidInput(
            Finding(
                f'None of the given tables has a field "{field}".',
                f"Choose from {listing(fields, 40, 'or')}." if fields else "Give a table first.",
            )
        )
    fitting = [
        table
        for table in having
        if any(
            find_header(part, header)
            for part in (draft.uploads[table].sheet, *draft.uploads[table].sheet.joined)
        )
    ]
    return draft.with_uploads(
        {
            table: draft.uploads[table].answered({COLUMN + name: header})
            for table in fitting or having[:1]
        }
    )
