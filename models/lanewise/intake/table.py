"""Read one sheet, with those joined to it, as one declared table."""

import dataclasses
import functools
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lanewise.core.fields import Kind, Table
from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.inputs import SOURCE_ROW
from lanewise.core.reading import ColumnReading
from lanewise.intake.checks.accounting import account_for_columns
from lanewise.intake.checks.unique import check_unique
from lanewise.intake.column import Column, Log
from lanewise.intake.layout import matrix
from lanewise.intake.layout.groups import ungrouped
from lanewise.intake.layout.rate_cards import unfolding as rate_cards
from lanewise.intake.layout.rows import refuse_length, usable_rows
from lanewise.intake.meaning import histories, order_lines, selection
from lanewise.intake.meaning.candidates import Match
from lanewise.intake.meaning.cells import cells_of
from lanewise.intake.meaning.columns import match_columns, report_matches
from lanewise.intake.meaning.joins import column_of, with_joined
from lanewise.intake.meaning.spellings import POSITION, SECOND_WINDOW, WINDOW
from lanewise.intake.meaning.unused import account_for_unused
from lanewise.intake.sheet import Sheet
from lanewise.intake.values import clock, numbers
from lanewise.intake.values.conversion import Context, Converted, convert, empty_values
from lanewise.intake.values.coordinates import split_positions
from lanewise.intake.values.dates import with_year_and_month
from lanewise.intake.values.positions import complete_positions
from lanewise.intake.values.units import Unit
from lanewise.intake.values.windows import on_one_clock


@dataclass(frozen=True, eq=False)
class ReadTable:
    """A table as it was read. Without errors, `frame` holds every field and `source_row`.

    Attributes:
        sheet: with the columns of the sheets that are joined to it.
        headers: the planner's header for each field that the sheet has.
        unitless: the fields whose unit neither the header nor the cells state.
        either_way: it was a matrix that does not say which label runs down.
        doubts: the warnings that the page asks about before it solves.
        left_out: a doubt for each unused column that looks as if it matters.
    """

    frame: pd.DataFrame
    sheet: Sheet
    matches: Mapping[str, Match] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    load_units: Mapping[str, Unit] = field(default_factory=dict)
    unitless: frozenset[str] = frozenset()
    either_way: bool = False
    errors: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()
    doubts: tuple[Finding, ...] = ()
    left_out: Mapping[str, Finding] = field(default_factory=dict)
    columns: tuple[ColumnReading, ...] = ()

    @functools.cached_property
    def digest(self) -> str:
        """Of the values that were read. Fields that hold none do not count."""
        filled = self.frame.dropna(axis=1, how="all")
        rows = pd.util.hash_pandas_object(filled).to_numpy().tobytes() if filled.size else b""
        return hashlib.sha256(repr(list(filled)).encode() + rows).hexdigest()


def read_table(
    table: Table, sheet: Sheet, answers: Mapping[str, str], *, trusted: bool = False
) -> ReadTable:
    """Match, convert and check a sheet, collecting every finding."""
    log = Log(table.name, answers)
    sheet = with_joined(usable_rows(table, sheet, log), log)
    unfold = matrix.unfold
    if table.is_rate_card:
        sheet, unfold = rate_cards.with_header(sheet), rate_cards.unfold
        log.answers = rate_cards.quoted_columns(sheet, answers)
    try:
        unfolded = unfold(table, sheet, log) if len(sheet.cells) else None
    except InvalidInput as error:
        return ReadTable(pd.DataFrame(), sheet, errors=error.findings)
    years = 1.0
    if unfolded:
        matches, columns = unfolded.matches, unfolded.columns
        columns = with_year_and_month(table, sheet, columns)
    else:
        matches = match_columns(table, sheet, log)
        sheet, years = selection.selected(
            table, ungrouped(table, sheet, matches, log), matches, log
        )
        sheet = order_lines.without_idle_stops(table, sheet, matches, log)
        columns = with_year_and_month(table, sheet, _columns(sheet, matches, log))
        if histories.is_history(table):
            columns = histories.with_periods(sheet, matches, columns, log)
            if "period" in matches and not columns["period"].header:
                matches.pop("period")
    report_matches(table, sheet, matches, set(columns), log)
    has_lines = not unfolded and order_lines.are_order_lines(table, columns)
    rows = _rows(sheet, columns, is_matrix=bool(unfolded))
    converted = _converted(table, sheet, columns, has_lines)
    frame = _frame(table, converted, rows)
    on_one_clock(table, frame, columns)
    if "latitude" in table.names:
        complete_positions(table, frame, columns, log, trusted=trusted)
    if has_lines:
        frame = order_lines.added_up(table, frame, columns, log)
    elif histories.is_history(table) and not log.errors:
        for name in (name for name in columns if table.field(name).adds_up):
            frame = histories.with_credits_netted(frame, name, columns[name])
    if years != 1:
        frame[[f.name for f in table.fields if f.adds_up]] /= years
    if len(frame) > table.most_rows:
        refuse_length(len(frame), table.most_rows, log)
    check_unique(table, frame, columns, log)
    if not trusted:
        account_for_unused(table, sheet, matches, set(columns), log)
    return ReadTable(
        frame,
        sheet,
        matches,
        {name: column.header or name for name, column in columns.items()},
        {name: one.load_unit for name, one in converted.items() if one.load_unit},
        frozenset(name for name, one in converted.items() if one.is_unitless),
        bool(unfolded and unfolded.either_way),
        tuple(log.errors),
        tuple(log.warnings),
        tuple(log.doubts),
        log.left_out,
        account_for_columns(table, sheet, columns, converted, log),
    )


def _columns(sheet: Sheet, matches: dict[str, Match], log: Log) -> dict[str, Column]:
    columns = {name: column_of(sheet, match.header, log) for name, match in matches.items()}
    for name, match in matches.items():
        if match.joined:
            text = columns[name].text + " - " + column_of(sheet, match.joined, log).text
            columns[name] = dataclasses.replace(columns[name], text=text)
            log.uses[match.joined] = f'read together with "{match.header}"'
    for pair in (POSITION, WINDOW, SECOND_WINDOW):
        shared = {columns[name].header: columns[name] for name in pair if name in columns}
        if len(shared) != 1:
            continue
        (both,) = shared.values()
        cells = cells_of(sheet, both.header)
        holds_both = cells.are_positions if pair == POSITION else cells.are_windows
        if all(name in columns for name in pair) or holds_both:
            halves = (
                split_positions(both.text, both.written)
                if pair == POSITION
                else clock.split_windows(both.text)
            )
            for name, text in zip(pair, halves, strict=True):
                columns[name] = dataclasses.replace(both, text=text)
    return columns


def _rows(sheet: Sheet, columns: dict[str, Column], *, is_matrix: bool) -> np.ndarray:
    return next(iter(columns.values())).rows if is_matrix else sheet.cells.index.to_numpy()


def _converted(
    table: Table, sheet: Sheet, columns: dict[str, Column], has_lines: bool
) -> dict[str, Converted]:
    times = {name: c for name, c in columns.items() if table.field(name).kind is Kind.TIME}
    own_names = all(column.header == name for name, column in times.items())
    time_format = "minutes"
    if times and not (own_names and sheet.from_program and _all_unpadded(times)):
        time_format = clock.bare_format(list(times.values()), own_names=own_names)
    context = Context(
        functools.cache(lambda: numbers.sheet_mark(sheet)),
        time_format,
        {name: column.written for name, column in columns.items()},
    )
    converted = {}
    for wanted in table.fields:
        if (column := columns.get(wanted.name)) is None:
            continue
        has_credits = wanted.adds_up and (has_lines or histories.is_history(table))
        allowed = dataclasses.replace(wanted, minimum=-wanted.maximum) if has_credits else wanted
        one = converted[wanted.name] = convert(column, allowed, context)
        blank = one.blank
        if wanted.adds_up and column.sheet:  # a customer without lines takes nothing
            blank = blank & (column.rows > 0)
            one.values[column.rows == 0] = 0
        must_be_filled = (wanted.required or wanted.complete) and not wanted.patchy
        if must_be_filled and wanted.name not in POSITION:
            zero = ", or 0 if there is none" if wanted.kind is Kind.NUMBER else ""
            remedy = f"Enter the {wanted.label}{'' if wanted.above_minimum else zero}."
            column.refuse(blank, _empty_cell, remedy)
    return converted


def _frame(table: Table, converted: Mapping[str, Converted], rows: np.ndarray) -> pd.DataFrame:
    values = {
        f.name: converted[f.name].values if f.name in converted else empty_values(f, len(rows))
        for f in table.fields
    }
    frame = pd.DataFrame(values, copy=False)
    frame[SOURCE_ROW] = rows
    if "id" in table.names and "id" not in converted:
        frame["id"] = pd.Series(np.arange(1, len(frame) + 1)).astype("str")
    return frame


def _all_unpadded(columns: dict[str, Column]) -> bool:
    return not any(column.text.str.fullmatch(r"0\d{3}").any() for column in columns.values())


def _empty_cell(cell: str) -> str:
    return f'"{cell}" is no value.' if cell else "The cell is empty."
