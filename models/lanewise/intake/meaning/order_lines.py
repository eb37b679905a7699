"""Add up the rows that belong to one customer or stop."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lanewise.core.fields import Field, Kind, Table
from lanewise.core.findings import name_rows
from lanewise.core.inputs import SOURCE_ROW
from lanewise.core.wording import count, listing
from lanewise.intake.column import Column, Log
from lanewise.intake.meaning.candidates import Match
from lanewise.intake.meaning.header import concepts
from lanewise.intake.meaning.identifiers import loose
from lanewise.intake.sheet import Sheet

DEPOT = "depot"  # answered with the id of the row where routes start

_DESCRIBING = ("name", "address", "contact", "region", "country", "notes")
_SAME_PLACE_DECIMALS = 4  # about ten metres


def key_of(table: Table, columns: Mapping[str, Column]) -> list[str]:
    """The given fields that together identify a row."""
    return [name for name in table.unique or ("id",) if name in columns]


def are_order_lines(table: Table, columns: Mapping[str, Column]) -> bool:
    key = key_of(table, columns)
    if not table.has_order_lines or len(key) < len(table.unique or ("id",)):
        return False
    return bool(pd.DataFrame({name: columns[name].text for name in key}).duplicated().any())


def without_idle_stops(table: Table, sheet: Sheet, matches: Mapping[str, Match], log: Log) -> Sheet:
    """A customer with no line on the joined sheet of orders needs no visit. A depot stays."""
    origin = sheet.origins.get(matches["delivery"].header) if "delivery" in matches else None
    if origin is None or table.name != "stops":
        return sheet
    idle = origin.rows == 0
    for name in {"id", "name"} & set(matches):
        labels = sheet.cells[matches[name].header]
        depots = {label for label in labels[idle] if "site" in concepts(label)}
        idle &= ~labels.isin([*depots, log.answers.get(DEPOT, "")]).to_numpy()
    if idle.any():
        rows = name_rows(sheet.cells.index[idle])
        log.warn(f'Not visited, since "{origin.sheet}" has no order for them: {rows}.')
    return sheet.taking(~idle)


def added_up(
    table: Table, frame: pd.DataFrame, columns: Mapping[str, Column], log: Log
) -> pd.DataFrame:
    """A row for each key. Lines with another place or time stay apart, under a numbered id."""
    key = key_of(table, columns)
    amounts = [f.name for f in table.fields if f.adds_up and f.name in columns]
    frame = frame.assign(**{name: _one_spelling(frame[name]) for name in key})
    groups = frame.groupby(key, sort=False, dropna=False).ngroup()
    groups = groups.where(frame[key].notna().all(axis=1), -1 - np.arange(len(frame)))
    others = [f for f in table.fields if f.name not in key and not f.adds_up]
    telling = [f.name for f in others if _tells_rows_apart(f) and frame[f.name].notna().any()]
    if "latitude" in telling or "x" in telling:
        telling = [name for name in telling if name not in ("town", "postcode")]
    # A value that only the first line states holds for the others too.
    frame[telling] = frame[telling].fillna(frame[telling].groupby(groups).transform("first"))
    apart = frame[telling].round(_SAME_PLACE_DECIMALS).assign(group=groups)
    rows = apart.groupby(list(apart), sort=False, dropna=False).ngroup()
    merged = frame.groupby(rows, sort=False).first()
    merged[amounts] = frame[amounts].groupby(rows, sort=False).sum(min_count=1)
    largest = [
        f.name for f in others if f.kind in (Kind.NUMBER, Kind.WHOLE) and f.name not in telling
    ]
    merged[largest] = frame[largest].groupby(rows, sort=False).max()
    if "notes" in columns:
        notes = frame["notes"].dropna().groupby(rows).agg(lambda own: "; ".join(own.unique()))
        merged["notes"] = notes.reindex(merged.index).astype("str")
    merged = merged.reset_index(drop=True)
    if len(merged) < len(frame):
        _tell(table, frame, merged, columns, [*key, *amounts], log)
        for name in amounts:
            log.note(columns[name].header, "added up")
        for name in (name for name in largest if name in columns):
            log.note(columns[name].header, "the largest of each row's lines")
    for name in amounts:
        _without_net_credits(merged, name, columns[name])
    if key == ["id"] and columns["id"].written.casefold() != "id":
        _number_namesakes(merged, columns["id"])
    return merged


def _one_spelling(values: pd.Series) -> pd.Series:
    if not isinstance(values.dtype, pd.StringDtype):
        return values
    first: dict[str, str] = {}
    spelling = {name: first.setdefault(loose(name), name) for name in values.dropna().unique()}
    return values.map(spelling).astype("str")


def _tells_rows_apart(field: Field) -> bool:
    is_figure = field.kind in (Kind.NUMBER, Kind.WHOLE) and field.name not in ("x", "y")
    return not is_figure and field.name not in _DESCRIBING


def _tell(
    table: Table,
    lines: pd.DataFrame,
    merged: pd.DataFrame,
    columns: Mapping[str, Column],
    compared: list[str],
    log: Log,
) -> None:
    by = listing(f'"{columns[name].header}"' for name in key_of(table, columns))
    told = f"{count(len(lines), 'row')} were added up to {len(merged):,}, by {by}."
    # Few repeats, all of them exact, look more like a slip than like order lines.
    twice = lines.duplicated(compared)
    if twice.sum() == len(lines) - len(merged) and not any(c.sheet for c in columns.values()):
        remedy = (
            f"If {name_rows(lines[SOURCE_ROW][twice])} only repeat an earlier row, delete them."
        )
        log.warn(told, remedy, decisive=True)
    else:
        log.warn(told)


def _without_net_credits(merged: pd.DataFrame, name: str, column: Column) -> None:
    negative = merged[name] < 0
    if negative.any():
        merged.loc[negative, name] = 0
        rows = name_rows(merged[SOURCE_ROW][negative])
        column.warn(f"Credits outweigh the orders for {rows}, where the sum counts as 0.")


def _number_namesakes(merged: pd.DataFrame, column: Column) -> None:
    repeat = merged.groupby("id").cumcount().fillna(0).astype(int)
    if repeat.any():
        names = listing((f'"{name}"' for name in merged["id"][repeat > 0].unique()), 3)
        merged.loc[repeat > 0, "id"] += " (" + (repeat + 1).astype("str") + ")"
        column.warn(
            f"The rows of {names} differ in place, time or another detail, so they were kept "
            "apart and numbered."
        )
