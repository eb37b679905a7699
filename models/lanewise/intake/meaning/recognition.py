"""Recognise by their content which sheet is which table, and which sheets belong together."""

import dataclasses
import functools
import re
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from lanewise.core.fields import Kind, Table
from lanewise.core.findings import InvalidInput
from lanewise.intake.column import Log
from lanewise.intake.layout.matrix import label_column, period_headers, unfold
from lanewise.intake.meaning.candidates import Match, is_essential
from lanewise.intake.meaning.cells import cells_of
from lanewise.intake.meaning.columns import match_columns
from lanewise.intake.meaning.header import concepts
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.intake.meaning.joins import shared_key, with_joined
from lanewise.intake.meaning.spellings import row_nouns
from lanewise.intake.meaning.word_scores import LIKELY, UNSURE
from lanewise.intake.sheet import Sheet

_PLACES = frozenset({"latitude", "x", "town", "postcode"})
_DESCRIBING = _PLACES | {"id", "name", "address", "longitude", "y", "region", "country"}
_MOST_SHEETS = 12


@functools.lru_cache(maxsize=64)
def _matches(table: Table, sheet: Sheet) -> Mapping[str, Match]:
    log = Log(table.name)
    return match_columns(table, with_joined(sheet, log), log)


def forget() -> None:
    """Release the sheets that have been looked at."""
    _matches.cache_clear()


def fit(table: Table, sheet: Sheet) -> int:
    """How many of the table's fields the sheet's headers name."""
    named = sum(match.score > UNSURE for match in _matches(table, sheet).values())
    return named + 3 * _has_periods_across(table, sheet)


def _has_periods_across(table: Table, sheet: Sheet) -> bool:
    return table.spread is not None and "period" in table.names and len(period_headers(sheet)) > 3


def lacking(table: Table, sheet: Sheet) -> set[str]:
    """What the table needs and the sheet does not have."""
    if _has_periods_across(table, sheet):
        return set()
    found = _matches(table, sheet)
    needed = {f.name for f in table.fields if is_essential(f) and (f.required or f.adds_up)}
    needed -= {"longitude", "latitude" if _PLACES & set(found) else ""}
    needed -= table.covered_by(found) - set(found)
    return {name for name in needed if name not in found or _is_guessed_amount(table, name, found)}


def _is_guessed_amount(table: Table, name: str, found: Mapping[str, Match]) -> bool:
    return table.field(name).adds_up and found[name].score <= UNSURE


def is_evidently(table: Table, first: Table, sheet: Sheet) -> bool:
    """Whether the sheet is `table`, rather than more of the analysis's `first`."""
    spread = table.spread
    if (spread and spread.down == "from" and label_column(sheet)) or _has_periods_across(
        table, sheet
    ):
        return True
    found = _matches(table, sheet)
    # Names that no other table lists, as products are, cannot show that the sheet belongs.
    is_loose = any(
        f.required and f.kind is Kind.IDENTIFIER and not f.refers_to for f in table.fields
    )
    optional = {"latitude"} if table.position_optional_with else set()
    if lacking(table, sheet) - optional or not found or (is_loose and table is not first):
        return False
    nouns = _nouns(table) - _nouns(first) - {"type", "id", "location"}
    label = concepts(sheet.written(found["id"].header)) if "id" in found else frozenset()
    taken = {match.header for match in _matches(first, sheet).values()}
    telling = [
        name
        for name, match in found.items()
        if name not in _DESCRIBING and match.score > LIKELY + 10
        if match.header not in taken or table.field(name).required
    ]
    is_named = bool(nouns & (label | concepts(given_name(sheet))))
    has_lines = "id" in found and not cells_of(sheet, found["id"].header).is_unique
    is_placed = bool(_PLACES & set(found))
    if lacking(table, sheet):  # without a position, only its name and figures can tell
        return is_named and bool(telling) and not has_lines
    return not has_lines and ((is_named and (is_placed or bool(telling))) or len(telling) >= 2)


def is_matrix_of(sheet: Sheet, others: Sequence[Sheet]) -> bool:
    """Whether most of a sheet's headers are the rows of another."""
    for other in (other for other in others if other is not sheet and other.headers):
        names = cells_of(other, other.headers[0])
        if names.is_unique and len(sheet.headers) > 3:
            if len(match_identifiers(sheet.headers[1:], names.values)) > 0.8 * len(
                sheet.headers[1:]
            ):
                return True
    return False


def given_name(sheet: Sheet) -> str:
    """The sheet's name, or its file's where that is merely "Sheet1"."""
    is_default = re.fullmatch(r"[^\W\d_]{4,8} ?1", sheet.name)
    return PurePosixPath(sheet.file).stem if is_default else sheet.name


def could_be_read(table: Table, sheet: Sheet) -> bool:
    """Whether it has the table's required columns, or else the look of a matrix."""
    lacks = lacking(table, sheet) - {"latitude"}
    if not any(table.field(name).required for name in lacks) or sheet.cells.empty:
        return True
    if table.spread is None:
        return False
    try:
        return unfold(table, sheet, Log(table.name)) is not None or len(sheet.headers) <= 4
    except InvalidInput:
        return True


def _nouns(table: Table) -> frozenset[str]:
    return frozenset().union(*map(concepts, row_nouns(table)))


def names_known_rows(table: Table, sheet: Sheet, found: Mapping[str, Sheet]) -> bool:
    """Whether the rows that a sheet must refer to are among those of the tables `found`."""
    for field in (field for field in table.fields if field.required and field.refers_to):
        match = _matches(table, sheet).get(field.name)
        header = label_column(sheet) or (match.header if match else None)
        known = {
            cell
            for name in field.refers_to
            if name in found
            for column in found[name].headers[:30]
            for cell in cells_of(found[name], column).values
        }
        wanted = cells_of(sheet, header).values if header else frozenset()
        if len(match_identifiers(wanted, known)) <= len(wanted) / 2:
            return False
    return True


def joined_to(table: Table, sheet: Sheet, others: list[Sheet], *, needed_only: bool) -> Sheet:
    """The sheet, joined to those of `others` that add what it lacks, or else any further field."""
    others = others[:_MOST_SHEETS]
    while others and (not needed_only or lacking(table, sheet)):
        tried = _joined_once(sheet, others)
        tried += [second for one in tried for second in _joined_once(one, others)]
        gains = [_gain(table, sheet, one, needed_only=needed_only) for one in tried]
        if not tried or max(gains)[:2] <= (0, 0):
            break
        sheet = tried[gains.index(max(gains))]
        others = [other for other in others if other not in sheet.joined]
    return sheet


def _joined_once(sheet: Sheet, others: list[Sheet]) -> list[Sheet]:
    merged = with_joined(sheet, Log(""))
    return [
        dataclasses.replace(sheet, joined=(*sheet.joined, other))
        for other in others
        if other not in sheet.joined and shared_key(merged, other)
    ]


def _gain(table: Table, before: Sheet, after: Sheet, *, needed_only: bool) -> tuple[int, int, int]:
    """What is needed counts first, then what is new, and then the fewest sheets."""
    had, has = _matches(table, before), _matches(table, after)
    met = len(lacking(table, before)) - len(lacking(table, after))
    new = [
        name
        for name, match in has.items()
        if name not in had and name not in _DESCRIBING and match.score > LIKELY
        if table.field(name).kind is not Kind.TEXT
    ]
    is_placed_better = "latitude" in has and not {"latitude", "x"} & set(had)
    if not (met or needed_only or _multiplies_rows(before, after)) and lacking(table, after):
        # Its figures may hold what is lacking, which is then asked.
        last = after.joined[-1]
        new += [
            h for h in last.headers[1:6] if cells_of(last, h).are_numbers and len(last.headers) < 7
        ][:1]
    if not met and (needed_only or _multiplies_rows(before, after)):
        return 0, 0, 0
    return (
        met,
        0 if needed_only else len(new) + is_placed_better + _weighs_lines(table, before, after),
        -len(after.joined),
    )


def _weighs_lines(table: Table, before: Sheet, after: Sheet) -> bool:
    """Whether an article sheet turns the lines' quantities into weights or volumes."""
    if "id" not in table.names or not table.has_order_lines:
        return False
    logs = Log(""), Log("")
    for sheet, log in zip((before, after), logs, strict=True):
        with_joined(sheet, log)
    return len(logs[1].notes) > len(logs[0].notes)


def _multiplies_rows(before: Sheet, after: Sheet) -> bool:
    log = Log("")
    return len(with_joined(after, log).cells) > len(with_joined(before, log).cells)
