"""A result's key figures and tables as planners read them, for every page and export alike."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lanewise.core.analysis import Analysis, Measure, Output
from lanewise.core.fields import MONEY
from lanewise.core.reading import ColumnReading, Origin, Reading
from lanewise.core.result import Result, units_of
from lanewise.core.wording import Units, clock, count, number, percent

_ORIGINS: dict[Origin, str] = {
    "given": "given",
    "fitted": "fitted",
    "sample": "from the sample",
    "assumed": "assumed",
}

MOST_HEADLINES = 5


@dataclass(frozen=True)
class KeyFigure:
    """One figure in words. `verdict` says whether its `change` is "better", "worse" or neither."""

    measure: Measure
    value: Any
    amount: str
    unit: str
    units: Units
    change: str = ""
    against: str = ""
    verdict: str = ""

    @property
    def text(self) -> str:
        return f"{self.amount} {self.unit}".strip()

    @property
    def comparison(self) -> str:
        if not self.change or self.change.startswith("was "):
            return self.change
        return f"{self.change} {'as' if self.change == 'same' else 'against'} {self.against}"

    @property
    def shown_value(self) -> Any:
        """For a spreadsheet: a number in `full_unit`, or else the words."""
        if isinstance(self.value, str | bool) or self.measure.unit == "clock":
            return self.amount
        return self.value * self.units.factor(self.measure.unit)

    @property
    def full_unit(self) -> str:
        return "" if self.measure.unit in ("%", "clock") else self.units.label(self.measure.unit)

    @property
    def decimals(self) -> int:
        return sum(sign.isdigit() for sign in self.amount.partition(".")[2])


def key_figures(
    analysis: Analysis, result: Result, baseline: tuple[str, Result] | None = None
) -> list[KeyFigure]:
    """The key figures that exist, each with its change against a named result, or else today."""
    units = units_of(result)
    figures = []
    for measure in analysis.key_figures:
        value = result.kpis.get(measure.name)
        if value is None:
            continue
        against, before = "today", result.kpis.get(measure.baseline or "")
        if baseline is not None:
            against, before = baseline[0], baseline[1].kpis.get(measure.name)
        change, verdict = change_in(measure, before, value, units)
        text = units.value(value, measure.unit, measure.decimals)
        unit = units.label(measure.unit.removeprefix(MONEY)).strip()
        unit = unit if text.endswith(f" {unit}") else ""
        amount = text.removesuffix(unit).strip()
        figures.append(KeyFigure(measure, value, amount, unit, units, change, against, verdict))
    return figures


def headlines(figures: Sequence[KeyFigure]) -> list[KeyFigure]:
    return [figure for figure in figures if figure.measure.headline][:MOST_HEADLINES]


def change_in(measure: Measure, before: Any, after: Any, units: Units) -> tuple[str, str]:
    """A change in words ("-4.2%", "+2"), and whether it is "better", "worse" or neither."""
    if before is None or after is None:
        return "", ""
    if isinstance(before, str | bool) or isinstance(after, str | bool):
        return ("same" if before == after else f"was {units.value(before)}"), ""
    difference = after - before
    if abs(difference) <= 1e-9 * max(abs(before), 1):
        return "same", ""
    if measure.unit == "%":
        size = f"{number(100 * abs(difference))} points"
    elif before > 0 and measure.unit != "clock" and not (isinstance(after, int) and before < 100):
        size = percent(abs(difference) / before)
    else:
        size = number(abs(difference) * units.factor(measure.unit))
    improved = (difference < 0) == (measure.better == "lower")
    verdict = "" if measure.better is None else "better" if improved else "worse"
    return ("+" if difference > 0 else "-") + size, verdict


@dataclass(frozen=True, eq=False)
class ShownTable:
    """A result table under the planner's headers. Numbers stay numbers; see `measures`."""

    output: Output
    frame: pd.DataFrame
    measures: dict[str, Measure]  # by header

    def decimals(self, header: str) -> int:
        """The declared decimals of a numeric column, or as many as its size calls for."""
        measure, values = self.measures[header], self.frame[header].dropna().to_numpy(float)
        values = values[np.isfinite(values)] * (100 if measure.unit == "%" else 1)
        if measure.decimals is not None:
            return measure.decimals
        if (values % 1 == 0).all():
            return 0
        typical = float(np.median(np.abs(values[values != 0])))
        return int(np.clip(2 - np.floor(np.log10(typical)), 0, 6))

    def is_numeric(self, header: str) -> bool:
        return self.frame[header].dtype.kind in "iuf"

    def as_text(self, most_rows: int) -> pd.DataFrame:
        """The first rows, each cell as it is to be read."""
        head = self.frame.iloc[:most_rows]
        return pd.DataFrame({header: self._texts(header, head[header]) for header in head})

    def _texts(self, header: str, values: pd.Series) -> list[str]:
        if not self.is_numeric(header):
            texts = (Units().value(value).removesuffix(" 00:00:00") for value in values.tolist())
            return ["" if gap else text for text, gap in zip(texts, values.isna(), strict=True)]
        write = percent if self.measures[header].unit == "%" else number
        decimals = self.decimals(header)
        return ["" if pd.isna(value) else write(value, decimals) for value in values.tolist()]


def text_table(label: str, frame: pd.DataFrame) -> ShownTable:
    """A table whose cells are in words already."""
    return ShownTable(Output("", label, ()), frame.astype("str"), {})


def reading_summary(reading: Reading) -> str:
    """ "7 of 9 columns used · 3 values assumed"."""
    used = sum(column.field is not None for column in reading.columns)
    origins = Counter(value.origin for value in reading.values)
    parts = [f"{used:,} of {count(len(reading.columns), 'column')} used"] if reading.columns else []
    parts += [
        f"{count(origins[origin], 'value')} {told}"
        for origin, told in _ORIGINS.items()
        if origins[origin] and (origin != "given" or len(origins) == 1)
    ]
    return " · ".join(parts)


def reading_tables(reading: Reading) -> list[ShownTable]:
    """What became of each column, and where each other value came from."""

    def became(column: ColumnReading) -> str:
        if column.field is None:
            return "not used"
        return ": ".join(filter(None, (column.table, column.field))).replace("_", " ")

    columns = [(c.source, c.column, became(c), c.unit, c.note) for c in reading.columns]
    values = [(value.label, value.value, _ORIGINS[value.origin]) for value in reading.values]
    frames = {
        "Columns as read": pd.DataFrame(
            columns, None, ["Source", "Column", "Read as", "Unit", "Note"]
        ),
        "Values and origins": pd.DataFrame(values, None, ["Setting", "Value", "Origin"]),
    }
    return [text_table(label, frame) for label, frame in frames.items() if len(frame)]


def shown_tables(analysis: Analysis, result: Result) -> list[ShownTable]:
    """The declared result tables that have rows, without columns that are empty throughout."""
    units = units_of(result)
    shown = []
    for output in analysis.outputs:
        table = result.tables.get(output.name)
        if table is None or table.empty:
            continue
        columns: dict[str, pd.Series] = {}
        measures = {}
        for measure in output.columns:
            if measure.name not in table or table[measure.name].isna().all():
                continue
            if measure.stands_for in table:
                continue
            values = table[measure.name].infer_objects()
            if measure.unit == "clock":
                values = values.map(clock, na_action="ignore")
            elif units.factor(measure.unit) != 1:
                values = values * units.factor(measure.unit)
            header = units.titled(measure.label, "" if measure.unit == "%" else measure.unit)
            header += " " * sum(other.strip() == header for other in columns)
            columns[header], measures[header] = values, measure
        shown.append(ShownTable(output, pd.DataFrame(columns), measures))
    return shown
