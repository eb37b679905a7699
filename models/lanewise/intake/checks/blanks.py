"""Fill empty cells from settings and defaults, and refuse rows that have no position."""

from collections.abc import Collection

import pandas as pd

from lanewise.core.fields import AMOUNT_KINDS, Field, Table
from lanewise.core.findings import name_rows
from lanewise.core.inputs import SOURCE_ROW
from lanewise.core.wording import count, exact, listing
from lanewise.intake.column import Log
from lanewise.intake.meaning.cells import cells_of
from lanewise.intake.meaning.columns import column_question, missing_column
from lanewise.intake.meaning.spellings import POSITION
from lanewise.intake.table import ReadTable


def stand_in(field: Field, settings: object) -> object:
    """A blank takes the setting of the same name, or else the field's default."""
    from_setting = getattr(settings, field.name, None)
    value = field.default if from_setting in (None, "") else from_setting
    return None if isinstance(value, tuple) else value


def fill_blanks(
    table: Table, frame: pd.DataFrame, read: ReadTable, settings: object, log: Log, *, is_own: bool
) -> pd.DataFrame:
    if table.rows_inherit:
        return frame
    fills = {}
    for field in table.fields:
        if (value := stand_in(field, settings)) is None:
            continue
        fills[field.name] = value
        blank = frame[field.name].isna()
        is_told = is_own or value in (field.default, 0)
        if field.name in read.headers and blank.any() and is_told and field.kind in AMOUNT_KINDS:
            assert isinstance(value, int | float)
            source = "" if value == field.default else f", the setting {field.label}"
            log.warn(
                f"{count(int(blank.sum()), 'empty cell')} counted as {exact(value)}{source}: "
                f"{name_rows(frame[SOURCE_ROW][blank])}.",
                column=read.headers[field.name],
                # Most stops hand nothing back, and a depot among them takes nothing.
                decisive=is_own
                and not blank.all()
                and not (field.adds_up and (field.name != "delivery" or blank.sum() == 1)),
            )
    return frame.fillna(fills)


def _ask_for_places(read: ReadTable, unused: list[str], log: Log) -> None:
    """One question: for the latitude where figures are left over, or else for the town."""
    figures = [header for header in unused if cells_of(read.sheet, header).have_fractions]
    worded = [header for header in read.sheet.headers if cells_of(read.sheet, header).are_words]
    name, options = ("latitude", unused) if len(figures) > 1 or not worded else ("town", worded)
    seen = listing((f'"{header}"' for header in read.sheet.headers), 8)
    log.error(
        f"No column holds the latitude and longitude, or a town. {read.sheet.label} has {seen}.",
        f"Add them, or choose the column of the {name} (--map {name}=COLUMN).",
        column="latitude",
        question=column_question(name, options) if options else None,
    )


def require_positions(
    table: Table, frame: pd.DataFrame, read: ReadTable, given: Collection[str], log: Log
) -> None:
    if "latitude" not in table.names or not table.field("latitude").required:
        return
    if any(name in given or name in read.headers for name in table.position_optional_with):
        return
    absent = [name for name in POSITION if name not in read.headers]
    has_places = bool({"town", "postcode", "address"} & set(read.headers))
    if absent and not (has_places and len(absent) == 2):
        unused = [header for header in read.sheet.headers if header not in read.headers.values()]
        if len(absent) == 2 and read.sheet.has_header and "town" in table.names:
            _ask_for_places(read, unused, log)
        else:
            log.errors += [
                missing_column(table, table.field(n), read.sheet, unused) for n in absent
            ]
        return
    named = {(row, error.column) for error in read.errors for row in error.rows or (error.row,)}
    looked_up = (
        frame[["town", "postcode", "address"]].notna().any(axis=1) if "town" in frame else False
    )
    both_missing = frame[list(POSITION)].isna().all(axis=1)
    for name in POSITION:
        header = read.headers.get(name) or read.headers.get("town", "postcode")
        lacking = frame[name].isna() & ~(both_missing & (looked_up | (name == "longitude")))
        rows = [row for row in frame[SOURCE_ROW][lacking].tolist() if (row, header) not in named]
        remedy = "Enter its coordinates, or its town and country."
        log.refuse_rows(rows, "The row has no position.", remedy, header)
