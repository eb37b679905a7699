"""Recognise rows inside a table that are not data: repeated headers, totals and notes."""

import re

import numpy as np
import pandas as pd

from lanewise.intake.meaning.vocabulary import TOTAL_PATTERN
from lanewise.intake.values.numbers import looks_numeric, numeric_share, readings

_NOTE = re.compile(r"^[#*(]|^\w+:|\S+ \S+ \S+|^(end of|page \d)", re.IGNORECASE)


def rows_to_set_aside(body: pd.DataFrame, header_rows: list[list[str]]) -> dict[int, str]:
    """The reason for each such row, by row number."""
    if body.empty:
        return {}
    reasons: dict[int, str] = {}
    for header in header_rows:
        first = next(place for place, cell in enumerate(header) if cell)
        same = body[body[first] == header[first]]
        reasons |= dict.fromkeys(same.index[(same == header).all(axis=1)], "a repeated header")
    reasons |= dict.fromkeys(_notes_below(body), "a note")
    data = body.drop(index=list(reasons)) if reasons else body
    reasons |= dict.fromkeys(_totals(data), "a total")
    return {int(row): reasons[row] for row in sorted(reasons)}


def _notes_below(body: pd.DataFrame) -> list[int]:
    if (body.iloc[:50] != "").sum(axis=1).max() < 2:
        return []
    notes: list[int] = []
    tail = body.iloc[-21:]
    # One cell alone is no row of a table whose other rows all have several.
    widths = (body.iloc[-200:] != "").sum(axis=1)
    is_full = (widths == 1).sum() == 1 and widths.iloc[:-1].min() >= 3 and len(widths) > 3
    for place in range(len(tail) - 1, 0, -1):
        cells = [cell for cell in tail.iloc[place] if cell]
        after_gap = tail.index[place] - tail.index[place - 1] > 1
        labelled = (
            len(cells) == 2 and cells[0].endswith(":") and not re.match(TOTAL_PATTERN, cells[0])
        )
        lone = len(cells) == 1 and not looks_numeric(cells[0])
        is_stray = len(cells) == 1 and (is_full or not re.search(r"\w", cells[0]))
        if lone and not after_gap and _is_a_name(cells[0], body.iloc[: place - len(tail)]):
            break
        if not (labelled or is_stray or (lone and (after_gap or _NOTE.search(cells[0])))):
            break
        notes.append(tail.index[place])
    return notes


def _is_a_name(cell: str, above: pd.DataFrame) -> bool:
    """Whether other rows refer to it, or begin with names that share its first or last word."""
    above, words = above.iloc[-200:], cell.split()
    if not re.search(r"\w", cell) or (above == cell).any(axis=None):
        return bool(re.search(r"\w", cell))
    names = [name.split() for name in above.iloc[:, 0] if " " in name]
    alike = [name for name in names if name[0] == words[0] or name[-1] == words[-1]]
    return 2 * len(alike) > len(names) and len(words) <= 1 + max(map(len, alike))


def _totals(body: pd.DataFrame) -> list[int]:
    """Rows that sum others. A customer named Total has its other cells filled, and stays."""
    if len(body) < 2:
        return []
    labelled = np.zeros(len(body), bool)
    for column in body.columns[:4]:
        labelled |= body[column].str.contains(TOTAL_PATTERN).to_numpy()
    others = body.iloc[:-1][~labelled[:-1]].iloc[:2000]
    always_filled = (
        (others != "").all().to_numpy() if len(others) else np.zeros(body.shape[1], bool)
    )
    totals = []
    suspects = sorted({*np.flatnonzero(labelled)[-2000:].tolist(), len(body) - 1})
    for position in suspects:
        row = body.iloc[position]
        has_holes = bool(((row == "").to_numpy() & always_filled).any())
        bare_label = any(re.fullmatch(TOTAL_PATTERN + r"\W*", cell) for cell in row.iloc[:4])
        if labelled[position] and has_holes and bare_label:
            totals.append(position)
        elif labelled[position] and (has_holes or position == len(body) - 1):
            since = totals[-1] + 1 if totals else 0
            above = body.iloc[:position].drop(index=body.index[totals])
            if _sums(row, above) or _sums(row, body.iloc[since:position]):
                totals.append(position)
        elif has_holes and position > 1 and all(looks_numeric(cell) for cell in row if cell):
            first_is_blank = row.iloc[int(np.argmax(always_filled))] == ""
            if first_is_blank and _sums(row, body.iloc[:position]):
                totals.append(position)
    return list(body.index[totals])


def _sums(row: pd.Series, above: pd.DataFrame) -> bool:
    """Whether a cell of `row` is the sum of its column above."""
    for column in [column for column in row.index if looks_numeric(row[column])][:20]:
        if len(above) and numeric_share(above[column]) > 0.5:
            found = readings(pd.concat([above[column], row[[column]].astype("str")]))
            for values in (found.point, found.comma):
                if values[-1] and np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-4):
                    return True
    return False
