"""Read settings from text or from Python values, with the same rules as a table's cells."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from rapidfuzz import fuzz, process

from lanewise.fields import NUMERIC_KINDS, Field, Kind, Table
from lanewise.inputs import SOURCE_ROW
from lanewise.intake import clock
from lanewise.intake.column import Column, Log
from lanewise.intake.numbers import sheet_mark
from lanewise.intake.reading import Reading
from lanewise.intake.sheet import STORED, Sheet, cell_text
from lanewise.intake.values import Context, convert
from lanewise.intake.vocabulary import squeezed
from lanewise.result import plain_value
from lanewise.settings import Setting
from lanewise.wording import listing

SETTINGS_TABLE = Table(
    "settings",
    "Settings by name. Those set on the page or with --set win over these.",
    (
        Field("name", Kind.TEXT, "The setting.", required=True, spellings=("setting", "parameter")),
        Field("value", Kind.TEXT, "Its value.", spellings=("wert", "valeur", "valor", "waarde")),
    ),
    spellings=("parameters", "einstellungen", "parametres", "ajustes", "instellingen"),
    unique=("name",),
    most_rows=1000,
)
_MOST_LIST_ITEMS = 10_000
_LONGEST_TEXT = 2_000


def read_settings(
    described: Mapping[str, Setting], raw: Mapping[str, object], log: Log
) -> dict[str, Any]:
    """Settings given by name. In text, 1.234 has a decimal point and 1,234 is asked about."""
    values: dict[str, Any] = {}
    for name, value in raw.items():
        has_comma = isinstance(value, str) and "," in value
        context = Context(_no_mark if has_comma else _point)
        values |= _read(described, name, value, None, context, log)
    return values


def setting_text(setting: Setting, value: Any) -> str:
    """A setting's value as text that reads back the same."""
    if isinstance(value, tuple | list):
        return ", ".join(setting_text(setting, item) for item in value)
    if setting.field.kind is Kind.TIME and value is not None:
        return cell_text(pd.Timedelta(minutes=value))
    return cell_text(value).removeprefix(STORED)


def _no_mark() -> tuple[None, bool]:
    return None, False


def _point() -> tuple[str, bool]:
    return "point", True


def read_settings_table(
    described: Mapping[str, Setting], sheet: Sheet, reading: Reading, log: Log
) -> dict[str, Any]:
    """The settings in a table of `name` and `value`. An empty value leaves a setting alone."""
    if "value" not in reading.headers:
        log.error("No column holds the values.", 'Head a column "value".', column="value")
        return {}
    cells = sheet.cells[reading.headers["value"]]
    context = Context(lambda: sheet_mark(sheet))
    values: dict[str, Any] = {}
    for name, row in zip(reading.frame["name"], reading.frame[SOURCE_ROW], strict=True):
        if cells[row]:
            values |= _read(described, name, cells[row], int(row), context, log)
    return values


def _read(
    described: Mapping[str, Setting],
    name: str,
    raw: object,
    row: int | None,
    context: Context,
    log: Log,
) -> dict[str, Any]:
    by_key = {squeezed(text): s for s in described.values() for text in (s.label, s.name)}
    setting = described.get(name) or by_key.get(squeezed(name))
    if setting is None:
        close = process.extractOne(name, list(described), scorer=fuzz.ratio, score_cutoff=70)
        remedy = (
            f'Did you mean "{close[0]}"?'
            if close
            else f"Choose from {listing(described, 99, 'or')}."
        )
        log.error(f'There is no setting called "{name}".', remedy, row=row, column=name)
        return {}
    own = Log(log.table, log.answers)
    value = _value(setting, raw, context, own)
    for found, kept in ((own.errors, log.errors), (own.warnings, log.warnings)):
        kept += [dataclasses.replace(finding, row=row) for finding in found]
    return {} if own.errors else {setting.name: value}


def _value(setting: Setting, raw: object, context: Context, log: Log) -> Any:
    field = setting.field
    items = _items(setting, raw)
    texts = [cell_text(item) for item in items]
    if len(texts) > _MOST_LIST_ITEMS or any(len(text) > _LONGEST_TEXT for text in texts):
        log.error("The value is far too long.", "Shorten it.", column=field.name)
        return None
    if setting.optional and [text.lower() for text in texts] in (
        [""],
        ["none"],
        [setting.unset.lower()],
    ):
        return None
    if setting.is_list and texts in ([], [""], ["none"]):
        return ()
    column = Column(field.name, pd.Series(texts, dtype="str"), np.zeros(len(texts), int), log)
    if field.kind is Kind.TIME and isinstance(raw, str):
        context = dataclasses.replace(
            context, time_format=clock.bare_format([column], own_names=True)
        )
    converted = convert(column, field, context)
    if field.kind is not Kind.TEXT and not setting.optional:
        column.refuse(converted.blank, lambda _: "It has no value.", "Enter one.")
    if log.errors:
        return None
    values = [plain_value(value) for value in converted.values]
    if field.kind is Kind.TEXT:
        values = [value or "" for value in values]
    elif field.kind in NUMERIC_KINDS:
        values = [round(v) if field.kind is Kind.WHOLE and v is not None else v for v in values]
    return tuple(value for value in values if value is not None) if setting.is_list else values[0]


def _items(setting: Setting, raw: object) -> list[object]:
    if not setting.is_list:
        return [raw]
    if isinstance(raw, str):
        return list(raw.split(";" if ";" in raw else ","))
    return list(raw) if isinstance(raw, list | tuple | np.ndarray | pd.Series) else [raw]
