"""Find the tables in a grid: skip titles, join two-row headers, set totals and notes aside."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from lanewise.core.findings import Finding, name_rows
from lanewise.intake.column import NO_VALUE
from lanewise.intake.layout.ragged_rows import ragged_rows
from lanewise.intake.layout.stray_rows import rows_to_set_aside
from lanewise.intake.sheet import STORED, Grid, Sheet, column_letter, unique_headers
from lanewise.intake.values.bands import is_small_print
from lanewise.intake.values.numbers import looks_numeric, numeric_share

IsHeader = Callable[[str], bool]

_HEAD_ROWS = 60
_MOST_TABLES = 20
_NO_UNIT = ("", "-", "–")


def find_sheets(grid: Grid, is_header: IsHeader) -> list[Sheet]:
    """The tables in a grid from top to bottom. `is_header` knows the headers to expect."""
    sheets: list[Sheet] = []
    rest = grid.cells
    while len(rest):
        head = _rows(rest.iloc[:_HEAD_ROWS])
        top, first_data = _header_rows(head, rest.index, is_header)
        body = rest.iloc[first_data:]
        end = len(body)
        if len(sheets) < _MOST_TABLES:
            end = _next_table(body, head[top:first_data], is_header)
        title = " ".join(cell for row in head[:top] for cell in row if cell)
        name = grid.name if not sheets else title[:40] or f"{grid.name} from row {rest.index[top]}"
        header_rows = rest.iloc[top:first_data]
        sheets.append(_sheet(grid, name, title, header_rows, body.iloc[:end], rest.index[:top]))
        rest = body.iloc[end:]
    return sheets


def _rows(cells: pd.DataFrame) -> list[list[str]]:
    return [[cell.removeprefix(STORED) for cell in row] for row in cells.to_numpy().tolist()]


def _filled(row: list[str]) -> int:
    return sum(cell != "" for cell in row)


def _is_figure(cell: str) -> bool:
    """A number, date, time or coordinate, as opposed to a word."""
    return looks_numeric(cell) or bool(re.fullmatch(r"[-+(]?\d[\d\W_NSEWTapm]*", cell))


def _header_rows(head: list[list[str]], numbers: pd.Index, is_header: IsHeader) -> tuple[int, int]:
    """Where the header starts and where the data does. They are equal if there is no header."""
    widths = [_filled(row) for row in head]
    usual = float(np.median(widths[len(widths) // 2 :]))
    figures = [sum(map(_is_figure, row)) for row in head]
    hits = [len({cell for cell in row[:200] if is_header(cell)}) for row in head]
    # The header stands above the first full row of data, so a second table cannot outbid it.
    data = [i for i, row in enumerate(head) if figures[i] >= 2 and widths[i] >= min(usual, 3)]
    reach = data[0] + 1 if data else min(len(head), 12)
    wide = [i for i in range(reach) if widths[i] >= min(2, usual)] or [0]
    best = max(wide, key=lambda i: (hits[i] - (figures[i] > 0), widths[i] > usual / 2, -i))
    if hits[best] == 1:  # one familiar word may as well be a name in the first row of data
        best = next(i for i in wide if i == best or (widths[i] >= widths[best] and not figures[i]))
    elif not hits[best]:
        best = next((i for i in wide if widths[i] > usual * 0.6), wide[-1])
    if _is_data(head[best], head[best + 1 :], hits[best]):
        return best, best
    top, last = best, best
    if best + 1 < len(head) and _continues_header(head[best], head[best + 1], head[best + 2 :]):
        last += 1
    elif best and numbers[best] - numbers[best - 1] == 1 and _spans(head[best - 1], head[best]):
        top -= 1
    return top, last + 1


def _is_data(row: list[str], below: list[list[str]], hits: int) -> bool:
    figures = sum(map(_is_figure, row))
    if not figures or hits >= 2 or (row[0] and hits and not _is_figure(row[0])):
        return False
    if not row[0] and below and all(other[0] for other in below):
        return False  # a matrix with an empty corner
    if below and not _is_figure(row[0]) and ("\\" in row[0] or "/" in row[0]):
        return False  # a matrix with a corner such as "from/to"
    return not any(row[c] and not _is_figure(row[c]) for c in _figure_columns(below))


def _figure_columns(rows: list[list[str]]) -> list[int]:
    columns = []
    for column, cells in enumerate(zip(*rows[:20], strict=True)):
        filled = [cell for cell in cells if cell.lower() not in NO_VALUE]
        if filled and sum(map(_is_figure, filled)) > len(filled) / 2:
            columns.append(column)
    return columns


def _continues_header(header: list[str], row: list[str], below: list[list[str]]) -> bool:
    """Whether `row` holds units or sub-headers: words where the rows below hold figures."""
    if any(map(_is_figure, row)):
        return False
    worded = [c for c in _figure_columns(below) if row[c].lower() not in NO_VALUE]
    if any(row[column].startswith("#") for column in worded):
        return False
    if len(row) > 1 and all(cell in _NO_UNIT or c in worded for c, cell in enumerate(row)):
        return True
    first = next((column for column, cell in enumerate(header) if cell), 0)
    under_group = any(row[column] and not header[column] for column in range(len(row)))
    bracketed = any(re.fullmatch(r"[(\[].*[)\]]", row[column]) for column in worded)
    return len(worded) >= 2 or (bool(worded) and (not row[first] or under_group or bracketed))


def _spans(upper: list[str], lower: list[str]) -> bool:
    """Whether `upper` groups the headers below it, as "Window" does over "from" and "to"."""
    if any(map(_is_figure, upper)) or any(cell.endswith(":") for cell in upper):
        return False
    first = next(column for column, cell in enumerate(lower) if cell)
    return any(upper[first + 1 :]) and max(map(len, upper)) <= 40


def _header_parts(rows: list[list[str]], width: int) -> list[tuple[str, ...]]:
    if not rows:
        return [()] * width
    parts = []
    group = ""
    for upper, lower in zip(rows[0], rows[-1], strict=True):
        upper, lower = (" ".join(cell.split()) for cell in (upper, lower))
        if len(rows) > 1 and lower in _NO_UNIT:
            lower = ""
        group = upper or (group if lower else "")
        joined = lower if len(rows) == 1 or group == lower else f"{group} {lower}".strip()
        parts.append(tuple(part for part in dict.fromkeys((joined, lower, upper)) if part))
    return parts


def _next_table(body: pd.DataFrame, header: list[list[str]], is_header: IsHeader) -> int:
    """The position at which another table starts, after an empty row; else the body's length."""
    after_gap = np.flatnonzero(np.diff(body.index) > 1) + 1
    if not len(after_gap):
        return len(body)
    above = body.iloc[: after_gap[0], :200]
    numeric = [place for place, name in enumerate(above) if numeric_share(above[name]) > 0.5]
    if numeric:  # no table starts with a number where this one has its numbers
        cells = body.iloc[after_gap, numeric[-1]]
        after_gap = after_gap[~cells.str.fullmatch(rf"{STORED}?-?[\d.,]+").to_numpy()]
    for start in after_gap[:200].tolist():
        rows = _rows(body.iloc[start : start + 5])
        titles = next((place for place, row in enumerate(rows) if _filled(row) > 1), len(rows))
        if titles + 1 >= len(rows) or rows[titles] in header or any(map(_is_figure, rows[titles])):
            continue
        row = rows[titles]
        worded = sum(row[column].lower() not in NO_VALUE for column in numeric)
        if worded >= min(2, len(numeric) or 2) or sum(map(is_header, row)) >= (1 if worded else 2):
            return int(start)
    return len(body)


def _sheet(
    grid: Grid, name: str, title: str, header: pd.DataFrame, body: pd.DataFrame, above: pd.Index
) -> Sheet:
    header_rows = _rows(header)
    parts = _header_parts(header_rows, body.shape[1])
    set_aside = rows_to_set_aside(body, header_rows)
    if set_aside:
        below = [row for row, reason in set_aside.items() if reason == "a note"]
        # Under a rate card, a note may be part of the price.
        printed = filter(is_small_print, map(" ".join, _rows(body.loc[below])))
        title = " ".join([title, *printed]).strip()
        body = body.drop(index=list(set_aside))
    broken = {row: problem for row, problem in grid.broken.items() if row in body.index}
    notes = list(grid.notes)
    if len(above) and any(sum(map(_is_figure, row)) for row in _rows(grid.cells.loc[above])):
        notes.append(Finding(f"Above the header, {name_rows(above)} counted as a title."))
    if grid.widths is not None and len(body):
        width = (
            grid.widths[header.index].max() if len(header) else grid.widths[body.index].mode()[0]
        )
        broken = ragged_rows(body, grid.widths[body.index], int(width), notes) | broken
    used = [place for place in range(body.shape[1]) if parts[place] or (body[place] != "").any()]
    letters = [column_letter(place) for place in used]
    headers = unique_headers([parts[place][0] if parts[place] else "" for place in used], letters)
    return Sheet(
        grid.file,
        name,
        body[used].set_axis(headers, axis=1),
        tuple(letters),
        tuple(parts[place] for place in used),
        title=title,
        separator=grid.separator,
        has_header=bool(header_rows),
        broken=broken,
        set_aside=set_aside,
        notes=tuple(notes),
    )
