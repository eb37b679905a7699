"""Turn one column of text into the values that its field declares, and check them."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.core.fields import NUMERIC_KINDS, Field, Kind
from lanewise.core.findings import Question
from lanewise.core.wording import count, exact, listing
from lanewise.intake.column import UNLIMITED, Column, by_distinct
from lanewise.intake.files.formula_errors import NOT_CALCULATED
from lanewise.intake.meaning.header import concepts
from lanewise.intake.meaning.vocabulary import NO, YES
from lanewise.intake.meaning.words import squeezed
from lanewise.intake.sheet import shown
from lanewise.intake.values import numbers
from lanewise.intake.values.clock import clock_minutes, read_times
from lanewise.intake.values.coordinates import read_angles
from lanewise.intake.values.dates import read_dates, read_periods
from lanewise.intake.values.moments import read_moments
from lanewise.intake.values.periods import period_factor
from lanewise.intake.values.units import (
    UNITS,
    UNITS_BY_NAME,
    Unit,
    measured_in,
    part_with_unit,
    stated_scale,
    stated_unit,
)

PERCENTAGES = "percentages"
LOAD_UNIT = "load_unit"  # of a table that a page made, whose headers name no unit
UNIT = "unit:"  # the topic of an answer that names the unit of a field's column

_FORMULA_ERROR = r"#(?:N/A|NV|N/D|N/B|FORMULA|[A-ZÄÖÜ¡¿/0]+[!?]|#+)|Err:\d+"
_EXPECTED = {
    Kind.NUMBER: ("a number", "Enter a number, such as 1250.5."),
    Kind.WHOLE: ("a number", "Enter a whole number."),
    Kind.SHARE: ("a share", "Enter a share, such as 95% or 0.95."),
    Kind.LATITUDE: ("a latitude", "Enter degrees, such as 52.52 or 52°31'N."),
    Kind.LONGITUDE: ("a longitude", "Enter degrees, such as -3.70 or 3°42'W."),
    Kind.TIME: ("a time of day", "Enter a time, such as 08:30."),
    Kind.DATE: ("a date in this column's spelling", "Enter a date, such as 2025-03-31."),
    Kind.PERIOD: ("a period in this column's spelling", "Use dates throughout, or period numbers."),
    Kind.MOMENT: (
        "a time stamp in this column's spelling",
        "Use dates with times (2025-03-31 08:15:30) throughout, or times of day, or minutes.",
    ),
    Kind.FLAG: ("yes or no", "Enter yes or no."),
}


@dataclass(frozen=True)
class Context:
    """What the rest of the table says about how its cells are written."""

    decimal_mark: Callable[[], numbers.Mark]
    time_format: str = "minutes"
    headers: Mapping[str, str] = dataclasses.field(default_factory=dict)


@dataclass(frozen=True)
class Converted:
    values: pd.Series
    blank: np.ndarray  # empty in the file, as opposed to unreadable
    load_unit: Unit | None = None
    is_unitless: bool = False  # it has a unit, which neither the header nor the cells state


def empty_values(field: Field, length: int) -> pd.Series:
    """A column of the right type for a field that the file does not have."""
    types = {Kind.FLAG: "boolean", Kind.DATE: "datetime64[us]"}
    is_number = field.kind in NUMERIC_KINDS | {Kind.PERIOD, Kind.MOMENT}
    dtype = "float64" if is_number else types.get(field.kind, "str")
    return pd.Series(None, pd.RangeIndex(length), dtype=dtype)


def convert(column: Column, field: Field, context: Context) -> Converted:
    blank = _blank(column, field)
    failed = column.text.str.fullmatch(_FORMULA_ERROR).to_numpy()
    values, unit = _parse(column, field, context)
    values = values.mask(blank | failed)
    unreadable = values.isna().to_numpy() & ~blank
    if field.patchy and unreadable.any():
        column.warn(
            f"{count(int(unreadable.sum()), 'cell')} with a remark instead of a value, such as "
            f'"{column.cell(int(np.argmax(unreadable)))}", counted as missing: '
            f"{column.rows_where(unreadable)}."
        )
    elif field.kind is not Kind.TEXT:
        column.refuse(failed, _formula_problem, "Mend the formula, or type the value.")
        what, remedy = _EXPECTED.get(field.kind) or (
            "one of the choices",
            f"Enter {listing(field.choices, 20, 'or')}.",
        )
        column.refuse(unreadable & ~failed, lambda cell: f'"{cell}" is not {what}.', remedy)
    if field.kind in NUMERIC_KINDS - {Kind.LATITUDE, Kind.LONGITUDE}:
        check_range(column, field, values.to_numpy())
    return Converted(values, blank, unit, _is_unitless(column, field))


def _is_own(column: Column, field: Field) -> bool:
    """Our name states our unit."""
    return squeezed(column.written) == squeezed(field.name)


def _is_unitless(column: Column, field: Field) -> bool:
    measured = measured_in(field.unit)
    if measured is None or measured.unit is None or measured.per or _is_own(column, field):
        return False
    is_stated = UNIT + field.name in column.log.answers or stated_unit(
        column.written, measured.dimensions
    )
    return not is_stated and not column.text.iloc[:200].str.contains(r"\d ?[:a-z]").any()


def _formula_problem(cell: str) -> str:
    if cell == NOT_CALCULATED:
        return "The cell holds a formula that was never calculated."
    return f"The cell shows the formula error {cell}."


def _blank(column: Column, field: Field) -> np.ndarray:
    text = column.text
    if field.name == "id" or (field.kind is Kind.IDENTIFIER and field.required):
        return np.asarray(text.isin(["", "NULL"]))
    blank = column.blank()
    if field.kind in (Kind.IDENTIFIER, Kind.TEXT):  # NA is Namibia, and North America
        return np.asarray(blank & ~text.str.lower().isin(["na", "nan", "nil", "none"]))
    if field.name == "delivery":  # the depot's row may say what it is in place of a load
        return np.asarray(blank | text.str.lower().isin(["depot", "(depot)"]))
    if field.kind is Kind.CHOICE:
        return np.asarray(blank & ~text.str.lower().isin(field.choices))
    if ("capacity" in field.name or field.name == "count") and not (
        field.required or field.complete
    ):
        return np.asarray(blank | shown(text).str.lower().isin(UNLIMITED))
    return blank


def _parse(column: Column, field: Field, context: Context) -> tuple[pd.Series, Unit | None]:
    text = shown(column.text)
    match field.kind:
        case Kind.TEXT:
            return text, None
        case Kind.IDENTIFIER:
            return _identifiers(column), None
        case Kind.CHOICE | Kind.FLAG:
            return _choices(column, field), None
        case Kind.DATE:
            return read_dates(column)[0], None
        case Kind.PERIOD:
            return read_periods(column)[0], None
        case Kind.MOMENT:
            return read_moments(column, own_header=_is_own(column, field)), None
        case Kind.TIME:
            return pd.Series(read_times(column, context.time_format)), None
        case Kind.LATITUDE | Kind.LONGITUDE:
            letters = "NS" if field.kind is Kind.LATITUDE else "EW"
            return pd.Series(read_angles(column.text, letters)), None
        case _:
            values, unit = _amounts(column, field, context)
            return pd.Series(values), unit


def _identifiers(column: Column) -> pd.Series:
    text = shown(column.text).str.replace(r'^="(.*)"$', r"\1", regex=True)
    text = text if text.str.isascii().all() else text.str.normalize("NFC")
    mangled = text.str.fullmatch(r"\d[.,]\d+E\+\d\d")
    if mangled.any():
        column.warn(
            f"A spreadsheet seems to have shortened long codes on {column.rows_where(mangled)}, "
            f'as in "{column.cell(int(np.argmax(mangled)))}".',
            "Export the column as text to keep every digit.",
        )
    if text[text != ""].str.fullmatch(r"\d+(\.0)?").all():  # whole numbers that became decimals
        return text.str.removesuffix(".0")
    return text


def _choices(column: Column, field: Field) -> pd.Series:
    text = shown(column.text)
    meanings: dict[str, object] = {squeezed(choice): choice for choice in field.choices}
    flags = {squeezed(word): word in YES for word in (*YES, *NO)}
    said = concepts(column.written)
    if field.kind is Kind.FLAG:
        meanings = dict(flags)
    elif {"yes", "no"} <= set(field.choices):
        meanings |= {word: "yes" if holds else "no" for word, holds in flags.items()}
    elif "optional" in field.choices and said & {"must", "fixed"}:
        forced = "closed" if "close" in said else "open"
        meanings |= {word: forced if holds else "optional" for word, holds in flags.items()}
        column.log.note(column.header, f"yes means {forced}, and no leaves it to decide")
    known = {cell: meanings.get(squeezed(cell.removesuffix(".0"))) for cell in text.unique()}
    if "optional" in field.choices:  # "geöffnet", "fermé"
        for cell in (cell for cell, choice in known.items() if choice is None):
            meant = " ".join(concepts(cell) - {"must"})
            known[cell] = {"open": "open", "close": "closed"}.get(meant)
    return text.astype(object).map(known).astype("boolean" if field.kind is Kind.FLAG else "str")


def _amounts(column: Column, field: Field, context: Context) -> tuple[np.ndarray, Unit | None]:
    found = numbers.readings(column.text)
    values = numbers.settle(column, found, context.decimal_mark)
    own_header = _is_own(column, field)
    scale = 1.0 if own_header else stated_scale(column.written)
    if scale != 1:
        column.converted(f"multiplied by {exact(scale)}, as the header says")
    mean = context.headers.get(field.name.removesuffix("_sd"), "")
    scale *= period_factor(column, field, mean)
    percent = found.suffixes == "%"
    values = np.where(percent, values / 100, values * scale)
    if field.kind is Kind.SHARE and not own_header and stated_unit(column.written, ("share",)):
        values = _from_percent_header(column, values, percent)
    return _in_declared_unit(column, field, values, np.where(percent, "", found.suffixes))


def _from_percent_header(column: Column, values: np.ndarray, marked: np.ndarray) -> np.ndarray:
    bare = np.nan_to_num(np.where(marked, 0, values))
    meaning = column.log.answers.get(PERCENTAGES)
    if meaning is None and 0 < bare.max(initial=0) <= 1:
        position = int(np.argmax(bare))
        small, large = exact(bare[position]) + "%", exact(100 * bare[position]) + "%"
        column.ask(
            position,
            f'Under this header, "{column.cell(position)}" can mean {small} or {large}.',
            "Write the % sign in the cells, or take it out of the header.",
            Question(PERCENTAGES, (("percent", small), ("fraction", large))),
        )
    return values if meaning == "fraction" else np.where(marked, values, values / 100)


def _in_declared_unit(
    column: Column, field: Field, values: np.ndarray, suffixes: np.ndarray
) -> tuple[np.ndarray, Unit | None]:
    """Honour a unit in the header or in a cell. A cell with any other suffix is unreadable."""
    measured = measured_in(field.unit)
    if measured is None:
        return np.where(suffixes == "", values, np.nan), None
    in_cells = {
        suffix: UNITS[suffix]
        for suffix in pd.unique(suffixes)
        if suffix in UNITS and UNITS[suffix].dimension in measured.dimensions and not measured.per
    }
    in_header = UNITS_BY_NAME.get(column.log.answers.get(UNIT + field.name, ""))
    if in_header is None and not _is_own(column, field):
        with_unit = part_with_unit(column.written, per=measured.per)
        in_header = stated_unit(with_unit, measured.dimensions)
    if measured.unit is None and in_header is None:
        in_header = UNITS_BY_NAME.get(column.log.answers.get(LOAD_UNIT, ""))
    target = measured.unit or in_header or next(iter(in_cells.values()), None)
    converted = np.full(len(values), np.nan)
    for suffix, unit in {"": in_header or target, **in_cells}.items():
        if unit is None or target is None or unit == target:
            factor = 1.0
        elif unit.dimension == target.dimension:
            factor = target.size / unit.size if measured.per else unit.size / target.size
            column.log.note(column.header, f"converted from {unit.name}")
            column.warn(f"Figures in {unit.name} were converted to {target.name}.")
        else:
            continue
        converted = np.where(suffixes == suffix, values * factor, converted)
    if target is not None and target.dimension == "time" and not measured.per:
        as_clock = np.isnan(converted)  # a duration written 0:05
        converted[as_clock] = by_distinct(column.text[as_clock], clock_minutes) / target.size
    return converted, target if measured.unit is None else None


def check_range(column: Column, field: Field, values: np.ndarray) -> None:
    lowest, highest = field.limits

    def told(limit: float) -> str:
        return exact(100 * limit) + "%" if field.kind is Kind.SHARE else exact(limit)

    def problem(cell: str) -> str:
        return f"{field.label.capitalize()} is {cell}."

    floor = "zero" if lowest == 0 else told(lowest)
    if field.above_minimum:
        column.refuse(values <= lowest, problem, f"Enter more than {floor}.")
    else:
        column.refuse(values < lowest, problem, f"Enter {floor} or more.")
    hint = " Write a percentage with its % sign." if field.kind is Kind.SHARE else ""
    column.refuse(values > highest, problem, f"Enter at most {told(highest)}.{hint}")
    if field.kind is Kind.WHOLE:
        column.refuse(np.abs(values - np.round(values)) > 1e-9, problem, "Enter a whole number.")
