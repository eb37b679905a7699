"""One column on its way from text to values, and what was noticed on the way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lanewise.findings import Finding, Question, name_rows
from lanewise.intake.sheet import STORED

NO_VALUE = (
    "", "-", "--", "–", "—", "null", "(null)", "none", "nil", "nan", "n/a", "na", "n.a.", "\\n",
    "k.a.", "n.v.t.", "(blank)",
)  # fmt: skip
MOST_FINDINGS = 20  # of one kind in one column; the rest are counted


@dataclass
class Log:
    """Collects the findings of one table, and holds the planner's answers to earlier ones."""

    table: str
    answers: Mapping[str, str] = field(default_factory=dict)
    errors: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)

    def error(
        self,
        problem: str,
        remedy: str,
        *,
        row: int | None = None,
        column: str | None = None,
        question: Question | None = None,
    ) -> None:
        self.errors.append(Finding(problem, remedy, self.table, row, column, question))

    def warn(
        self,
        problem: str,
        remedy: str = "",
        *,
        row: int | None = None,
        column: str | None = None,
        question: Question | None = None,
    ) -> None:
        self.warnings.append(Finding(problem, remedy, self.table, row, column, question))


@dataclass(frozen=True, eq=False)
class Column:
    """The cells that were matched to one field.

    Attributes:
        text: indexed from 0; `rows` holds each cell's row in the spreadsheet.
        cell_headers: each cell's own header, where a matrix was unfolded into this column.
    """

    header: str
    text: pd.Series
    rows: np.ndarray
    log: Log
    cell_headers: np.ndarray | None = None

    def cell(self, position: int) -> str:
        text = str(self.text.iloc[position]).removeprefix(STORED)
        return text if len(text) <= 60 else f"{text[:57]}..."

    def blank(self) -> np.ndarray:
        return np.asarray(self.text.str.lower().isin(NO_VALUE))

    def rows_where(self, wrong: ArrayLike) -> str:
        """ "rows 3, 4 and 9"."""
        return name_rows(pd.unique(self.rows[np.asarray(wrong, bool)]).tolist())

    def refuse(self, wrong: ArrayLike, problem: Callable[[str], str], remedy: str) -> None:
        """An error for each cell where `wrong` holds; `problem` words it from the cell's text."""
        positions = np.flatnonzero(np.asarray(wrong, bool))
        for position in positions[:MOST_FINDINGS].tolist():
            header = self.header if self.cell_headers is None else self.cell_headers[position]
            row = int(self.rows[position])
            self.log.error(problem(self.cell(position)), remedy, row=row, column=str(header))
        if len(positions) > MOST_FINDINGS:
            rest = self.rows[positions[MOST_FINDINGS:]]
            self.log.error(
                f"The same holds for {name_rows(pd.unique(rest).tolist())}.",
                remedy,
                row=int(rest[0]),
                column=self.header,
            )

    def ask(self, position: int, problem: str, remedy: str, question: Question) -> None:
        """An error that the planner's answer settles."""
        row = int(self.rows[position])
        self.log.error(problem, remedy, row=row, column=self.header, question=question)

    def warn(self, problem: str, remedy: str = "", question: Question | None = None) -> None:
        self.log.warn(problem, remedy, column=self.header, question=question)


def by_distinct(text: pd.Series, parse: Callable[[str], float]) -> np.ndarray:
    """Apply `parse` once per distinct cell."""
    codes, distinct = pd.factorize(text)
    return np.asarray(np.array([parse(cell) for cell in distinct], float)[codes])
