"""Unfold a table that comes as a matrix into a list."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.core.fields import Kind, Spread, Table
from lanewise.core.findings import Question
from lanewise.core.wording import listing
from lanewise.intake.checks import limits
from lanewise.intake.column import Column, Log
from lanewise.intake.layout.rows import most_lines
from lanewise.intake.meaning.candidates import Match, candidates
from lanewise.intake.meaning.cells import cells_of
from lanewise.intake.meaning.columns import match_headers
from lanewise.intake.meaning.header import concepts
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.intake.meaning.vocabulary import TOTAL_PATTERN
from lanewise.intake.meaning.word_scores import LIKELY, MENTIONED, SPELLING, word_score
from lanewise.intake.meaning.words import words
from lanewise.intake.sheet import Sheet
from lanewise.intake.values.dates import both_orders, calendar_part, month_number
from lanewise.intake.values.numbers import numeric_share, readings
from lanewise.intake.values.units import UNITS

MATRIX_VALUES = "matrix_values"

_HOURS = (("hour",), ("stunde",), ("heure",), ("hora",), ("uur",))


@dataclass(frozen=True)
class Unfolded:
    columns: dict[str, Column]
    matches: dict[str, Match]  # of the columns that label the rows
    either_way: bool  # nothing says which of the two labels runs down


def unfold(table: Table, sheet: Sheet, log: Log) -> Unfolded | None:
    """The sheet's columns as a list, or None if it already is one."""
    spread = table.spread
    if spread is None or not sheet.has_header or len(sheet.headers) < 2 or sheet.origins:
        return None
    matches = match_headers(table, sheet, log.answers)
    kinds = table.field(spread.down).kind, table.field(spread.across).kind
    is_dated = Kind.PERIOD in kinds or bool(spread.undated)
    periods = period_headers(sheet) if is_dated else {}
    square = None if is_dated else label_column(sheet)
    sure = {
        name
        for name, match in matches.items()
        if (match.score >= SPELLING - 1 or (match.plain and match.score > LIKELY))
        and match.header not in periods
    }
    if table.field(spread.down).kind is Kind.IDENTIFIER:  # the corner may say what the cells hold
        sure -= {n for n in spread.values if n in sure and matches[n].header == sheet.headers[0]}
    has_both = {spread.down, spread.across} <= sure - _corner(sheet, matches)
    if (sure & set(spread.values) or has_both) and not (square or len(periods) > 3):
        return None
    keys = {
        name: match
        for name, match in matches.items()
        if name in sure
        and name not in spread.values
        and (match.header == sheet.headers[0] or not _is_amount(table, name, sheet, match))
    }
    down, across = spread.down, spread.across
    corner = square or sheet.headers[0]
    is_unsure = bool(spread.undated) and not periods and not {spread.undated, across} & set(keys)
    if spread.undated and not periods and spread.undated not in keys:
        across = spread.undated
    if periods:
        down, across = (across, down) if table.field(down).kind is Kind.PERIOD else (down, across)
    elif across in keys and down not in keys and not square:
        down, across = across, down
    either_way = down not in keys and not periods
    keys = {name: match for name, match in keys.items() if name != across}
    if down not in keys or square:
        named = matches.get(down) if is_dated else None
        corner = named.header if named and named.header not in periods else corner
        keys = {name: match for name, match in keys.items() if match.header != corner}
        is_years = calendar_part(corner) == "year" and periods
        if corner not in periods and not is_years:
            keys[down] = Match(corner, MENTIONED)
    body = list(periods) or _body_columns(sheet, {m.header for m in keys.values()}, square)
    if not any(numeric_share(sheet.cells[header]) > 0 for header in body):
        return None
    if not (periods or square) and _is_list(table, sheet, keys, body):
        return None
    limits.check_extent(sheet.file, len(sheet.cells) * len(body), 1, most_lines(table))
    value, value_header = _value_field(table, spread, sheet, log)
    # A cost may be for each unit or for all, and only our own name says which.
    is_guess = value == "cost" != sheet.headers[0] and MATRIX_VALUES not in log.answers
    log.uses |= dict.fromkeys(body, "")
    log.warn(
        f"Read as a matrix of {table.field(value).label} with a column per "
        f"{table.field(across).label if across != 'to' else 'destination'}: {listing(body, 10)}.",
        question=_value_question(table, spread, value),
        decisive=is_guess or is_unsure,
    )
    labels = {header: periods.get(header, header) for header in body}
    has_gaps = table.field(value).patchy and not is_dated
    columns = _as_list(sheet, keys, labels, (across, value, value_header), has_gaps, log)
    return Unfolded(columns, keys, either_way)


def label_column(sheet: Sheet) -> str | None:
    """Of a square matrix, the column whose cells are also its headers."""
    for place, header in enumerate(sheet.headers[:4]):
        labels = cells_of(sheet, header)
        if not labels.is_unique or labels.distinct < 2 or labels.distinct > 2 * len(sheet.headers):
            continue
        shared = match_identifiers(sheet.headers[place + 1 :], labels.values)
        if len(shared) > 0.6 * max(labels.distinct, len(sheet.headers) - 4):
            return header
    return None


def _corner(sheet: Sheet, matches: dict[str, Match]) -> set[str]:
    """Fields matched to a column of a square matrix whose label merely resembles a header."""
    labels = set(sheet.cells.iloc[:5000, 0])
    return {name for name, match in matches.items() if match.header in labels}


def _is_amount(table: Table, name: str, sheet: Sheet, match: Match) -> bool:
    return name in _corner(sheet, {name: match}) or table.field(name).kind is Kind.NUMBER


def period_headers(sheet: Sheet) -> dict[str, str]:
    """The headers that are periods, each without what they all say: "Sales" in "Sales 2025-01"."""
    numeric = [h for h in sheet.headers if not numeric_share(sheet.cells[h]) <= 0.5]
    prefixes = pd.Series([re.split(r"[\W_]+|(?=\d)", header)[0] for header in numeric], dtype="str")
    shared = prefixes.mode().iloc[0] if len(numeric) > 2 else ""
    for prefix in ("", shared):
        labels = {h: h.removeprefix(prefix).strip(" _-:") for h in numeric if h.startswith(prefix)}
        periods = {header: label for header, label in labels.items() if _is_period(label)}
        are_numbers = all(header.isdigit() for header in periods)
        if prefix and concepts(prefix) & {"item", "store", "customer", "site", "location"}:
            break
        is_few = len(periods) < 4 and not _are_years(list(periods))
        if are_numbers and (cells_of(sheet, sheet.headers[0]).are_numbers or is_few):
            continue  # they may as well be the numbers of items
        is_counted = not any(
            any(both_orders(p)) or not re.search(r"\d", p) for p in periods.values()
        )
        is_other = (
            prefix
            and is_counted
            and not concepts(prefix) & {"day", "week", "month", "sales", "demand", "quantity"}
        )
        if (
            len(periods) > len(numeric) / 2
            and not is_other
            and not cells_of(sheet, sheet.headers[0]).are_dates
        ):
            return periods
    return {}


def _are_years(headers: list[str]) -> bool:
    years = [int(header) for header in headers if re.fullmatch(r"20\d\d", header)]
    return len(years) == len(headers) > 1 and years == list(range(years[0], years[0] + len(years)))


def _is_period(label: str) -> bool:
    is_counted = re.fullmatch(r"(?i)(week|wk?|kw|period|p|month|m)?[ .-]?\d{1,4}", label)
    return bool(is_counted or any(both_orders(label)) or month_number("".join(words(label))))


def _body_columns(sheet: Sheet, keys: set[str], square: str | None) -> list[str]:
    """The columns of figures, without those of text, calendar or total."""
    others = [header for header in sheet.headers if header not in keys]
    if square:
        labelled = match_identifiers(others, cells_of(sheet, square).values)
        first = min(others.index(header) for header in labelled)
        others = others[first:]
    body = [
        header
        for header in others
        if not numeric_share(sheet.cells[header]) <= 0.5
        and not (
            calendar_part(header)
            or concepts(header) & {"weekday", "quarter"}
            or words(header) in _HOURS
        )
        and not re.fullmatch(TOTAL_PATTERN + r"\W*", header)
    ]
    if 3 <= len(body) <= 500:
        head = sheet.cells.iloc[:500]
        found = readings(pd.concat([head[header] for header in body], ignore_index=True))
        values = np.nan_to_num(found.point_first)
        values = values.reshape(len(body), -1)
        largest = int(np.argmax(values.sum(axis=1)))
        is_total = np.allclose(2 * values[largest], values.sum(axis=0), rtol=1e-3, atol=0.02)
        if is_total and len(np.unique(values[largest])) >= 5:
            body.pop(largest)
    return body


def _is_list(table: Table, sheet: Sheet, keys: dict[str, Match], body: list[str]) -> bool:
    """ "Qty sold" beside "Price" is a list; "Sales north" beside "Sales south" is a matrix."""
    assert table.spread is not None
    options = candidates(table, sheet)
    alike = [m for name in table.spread.values for m in options[name] if m.header in body]
    if len({match.header for match in alike}) == 1 or any(m.score > LIKELY + 10 for m in alike):
        return True
    # The labels of a matrix's rows do not repeat.
    return bool(sheet.cells[[m.header for m in keys.values()]].duplicated().mean() > 0.3)


def _value_field(table: Table, spread: Spread, sheet: Sheet, log: Log) -> tuple[str, str]:
    """The field that the cells hold, and a header for them that keeps any stated unit."""
    chosen = log.answers.get(MATRIX_VALUES)
    for hint in (sheet.headers[0], sheet.title, sheet.name):
        scores = {name: word_score(table, table.field(name), hint).score for name in spread.values}
        best = max(scores, key=lambda name: scores[name])
        if scores[best] and chosen in (None, best):
            units = [word for word in words(hint) if word in UNITS and len(word) > 1]
            return best, f"{_unitless(best)} ({units[-1]})" if units else _unitless(best)
    name = chosen if chosen in spread.values else spread.values[0]
    return name, _unitless(name)


def _unitless(name: str) -> str:
    return {"distance_km": "distance", "minutes": "time"}.get(name, name)


def _value_question(table: Table, spread: Spread, value: str) -> Question | None:
    others = [name for name in spread.values if name != value]
    options = tuple((name, f"The cells hold {table.field(name).label}") for name in others)
    return Question(MATRIX_VALUES, options) if others else None


def _as_list(
    sheet: Sheet,
    keys: dict[str, Match],
    body: dict[str, str],
    names: tuple[str, str, str],
    has_gaps: bool,
    log: Log,
) -> dict[str, Column]:
    across, value, value_header = names
    cells = pd.concat([sheet.cells[header] for header in body], ignore_index=True)
    kept = ~Column("", cells, np.empty(0), log).blank()
    if has_gaps and kept.mean() > 0.5 + 0.5 / len(body):
        # In half a matrix an empty cell means "as the other way". In a full one it is a gap.
        own = match_identifiers(body, sheet.cells[next(iter(keys.values())).header])
        starts = np.tile(sheet.cells[next(iter(keys.values())).header], len(body))
        kept |= starts != np.repeat([own.get(header, "") for header in body], len(sheet.cells))
    filled = np.flatnonzero(kept)
    place, line = np.divmod(filled, max(len(sheet.cells), 1))
    rows = sheet.cells.index.to_numpy()[line]
    labels = np.array(list(body), object)[place]

    def column(header: str, text: pd.Series, cell_headers: np.ndarray | None = None) -> Column:
        return Column(header, text.reset_index(drop=True), rows, log, cell_headers)

    columns = {
        name: column(match.header, sheet.cells[match.header].iloc[line])
        for name, match in keys.items()
    }
    columns[across] = column(
        across, pd.Series(np.array(list(body.values()), object)[place], dtype="str"), labels
    )
    columns[value] = column(value_header, cells.iloc[filled], labels)
    return columns
