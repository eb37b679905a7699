"""Spread rows that name ids, groups or nothing over the cells that they match.

The most specific filled cell wins: a row scores 2 for each id and 1 for each group.
"""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain.problem.chain import Flags, Floats, Indices
from lanewise.analyses.supply_chain.problem.names import Axis, ChainInputs, closest
from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.inputs import SOURCE_ROW
from lanewise.core.wording import listing
from lanewise.intake.meaning.identifiers import match_identifiers

MOST_CELLS = 10_000_000
_MOST_FINDINGS = 10


@dataclass(frozen=True, eq=False)
class Key:
    """What each row names along one axis: `members[start : start + count]`."""

    labels: Sequence[str]
    members: Indices
    start: Indices
    count: Indices
    score: Indices
    code: Indices  # equal for rows that name the same

    def expand(self, rows: Indices) -> tuple[Indices, Indices]:
        """For each member of each of `rows`: the place in `rows`, and the member."""
        counts = self.count[rows]
        check_size(int(counts.sum()), most=3 * MOST_CELLS)
        place = np.repeat(np.arange(len(rows)), counts)
        offset = np.arange(len(place)) - np.repeat(np.cumsum(counts) - counts, counts)
        return place, self.members[self.start[rows][place] + offset]

    def mask(self, row: int) -> Flags:
        chosen = np.zeros(len(self.labels), bool)
        chosen[self.members[self.start[row] : self.start[row] + self.count[row]]] = True
        return chosen

    @property
    def first(self) -> Indices:
        """Each row's member, where it names only one."""
        return self.members[self.start]


def check_size(cells: int, most: int = MOST_CELLS) -> None:
    if cells > most:
        problem = f"The rows stand for {cells:,} combinations; the limit is {most:,}."
        remedy = "Merge customers, products or periods, or name fewer lanes."
        raise InvalidInput(Finding(problem, remedy))


def read_key(inputs: ChainInputs, table: str, rows: pd.DataFrame, column: str, axis: Axis) -> Key:
    code, distinct = pd.factorize(rows[column])
    names = [str(name) for name in distinct]
    known = [*axis.ids, *axis.groups]
    found = match_identifiers(names, known)
    findings = []
    for place in [p for p, name in enumerate(names) if name not in found][:_MOST_FINDINGS]:
        close, at_fault = closest(names[place], known), rows[SOURCE_ROW][code == place]
        problem = f'"{names[place]}" is not among the {axis.label}'
        problem += " or their groups." if axis.groups else "."
        problem += f' Is it "{close}"?' if close else ""
        finding = inputs.finding(table, at_fault.iloc[0], column, problem, axis.remedy)
        findings.append(dataclasses.replace(finding, rows=tuple(map(int, at_fault))))
    if findings:
        raise InvalidInput(*findings)
    place_of = {name: place for place, name in enumerate(known)}
    code = np.array([*(place_of[found[name]] for name in names), len(known)], np.intp)[code]
    everyone = np.arange(len(axis.ids))
    sets = [*axis.groups.values(), everyone]
    count = np.array([1] * len(everyone) + [len(members) for members in sets])
    score = np.array([2] * len(everyone) + [1] * len(axis.groups) + [0])
    start = np.cumsum(count) - count
    members = np.concatenate([everyone, *sets])
    return Key(axis.ids, members, start[code], count[code], score[code], code)


@dataclass(frozen=True, eq=False)
class Rows:
    """A table with its keys. Grids have an axis for each key, of length 1 where no row tells."""

    inputs: ChainInputs
    table: str
    frame: pd.DataFrame
    keys: Sequence[Key]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(key.labels) for key in self.keys)

    def matched(self) -> Flags:
        """The cells that any row matches."""
        shape, _, cells = self._cells(np.arange(len(self.frame)))
        found = np.zeros(math.prod(shape), bool)
        found[cells] = True
        return np.broadcast_to(found.reshape(shape), self.shape)

    def values(self, column: str, blank: float | None = None) -> Floats:
        """`blank` where no row fills the column, or NaN without it."""
        return np.broadcast_to(self.compact(column, blank), self.shape)

    def compact(self, column: str, blank: float | None = None) -> Floats:
        return self.taken(column, self.winners(column), blank)

    def taken(self, column: str, winners: Indices, blank: float | None = None) -> Floats:
        cells = np.append(self.frame[column].to_numpy(float, na_value=np.nan), np.nan)
        return (cells if blank is None else np.where(np.isnan(cells), blank, cells))[winners]

    def winners(self, *columns: str) -> Indices:
        """For each cell the best row that fills any of `columns`, or -1."""
        figures = self.frame[list(columns)].to_numpy(float, na_value=np.nan)
        filled = np.flatnonzero(~np.isnan(figures).all(axis=1))
        self._refuse_repeats(filled, columns)
        shape, row, cell = self._cells(filled)
        score = sum(key.score for key in self.keys) + np.zeros(len(self.frame), np.intp)
        best, winner = np.full((2, math.prod(shape)), -1)
        np.maximum.at(best, cell, score[row])
        is_top = score[row] == best[cell]
        row, cell = row[is_top], cell[is_top]
        winner[cell] = row
        tied = np.flatnonzero(winner[cell] != row)
        figures = np.nan_to_num(figures)
        tied = tied[(figures[row[tied]] != figures[winner[cell[tied]]]).any(axis=1)]
        if len(tied):
            self._refuse_ties(row[tied], winner[cell[tied]], cell[tied], shape, columns)
        return np.asarray(winner.reshape(shape))

    def refuse(self, at_fault: pd.Series | Flags, column: str, problem: str, remedy: str) -> None:
        rows = self.frame[SOURCE_ROW][np.asarray(at_fault)].iloc[:_MOST_FINDINGS]
        if len(rows):
            raise InvalidInput(
                *(self.inputs.finding(self.table, row, column, problem, remedy) for row in rows)
            )

    def _cells(self, rows: Indices) -> tuple[tuple[int, ...], Indices, Indices]:
        shape, cells = [], np.zeros(len(rows), np.intp)
        for key in self.keys:
            is_alike = not key.score[rows].any() and (key.count[rows] == len(key.labels)).all()
            shape.append(1 if is_alike else len(key.labels))
            if not is_alike:
                place, member = key.expand(rows)
                rows, cells = rows[place], cells[place] * len(key.labels) + member
        return tuple(shape), rows, cells

    def _filled(self, row: int, columns: Sequence[str]) -> str:
        return next(column for column in columns if pd.notna(self.frame[column].iat[row]))

    def _refuse_repeats(self, rows: Indices, columns: Sequence[str]) -> None:
        if len(rows) < 2:
            return
        codes = pd.DataFrame({place: key.code[rows] for place, key in enumerate(self.keys)})
        if not (again := np.flatnonzero(codes.duplicated())[:_MOST_FINDINGS]).size:
            return
        numbers, findings = self.frame[SOURCE_ROW].to_numpy(), []
        for place in again:
            first = rows[(codes == codes.iloc[place]).all(axis=1).argmax()]
            told = self._told([key.members[key.start[first]] for key in self.keys], first)
            problem = f"Row {numbers[first]:.0f} already gives this for {told}."
            column, remedy = self._filled(rows[place], columns), "Keep one, or merge them."
            findings.append(
                self.inputs.finding(self.table, numbers[rows[place]], column, problem, remedy)
            )
        raise InvalidInput(*findings)

    def _refuse_ties(
        self,
        rows: Indices,
        others: Indices,
        cells: Indices,
        shape: tuple[int, ...],
        columns: Sequence[str],
    ) -> None:
        numbers, findings = self.frame[SOURCE_ROW].to_numpy(), []
        _, places = np.unique(rows * len(numbers) + others, return_index=True)
        for place in places[:_MOST_FINDINGS]:
            row, other = rows[place], others[place]
            told = self._told(list(np.unravel_index(cells[place], shape)), row, other)
            problem = (
                f"Rows {numbers[row]:.0f} and {numbers[other]:.0f} are equally specific, and "
                f"disagree for {told}."
            )
            remedy = "Add a row that names exactly that, or make the two agree."
            column = self._filled(other, columns)
            findings.append(
                self.inputs.finding(self.table, numbers[other], column, problem, remedy)
            )
        raise InvalidInput(*findings)

    def _told(self, members: Sequence[int | np.intp], *rows: int) -> str:
        named = [
            key.labels[int(member)]
            for key, member in zip(self.keys, members, strict=True)
            if key.score[list(rows)].any()
        ]
        return listing(named, joiner="and") or "everything"


def read_rows(inputs: ChainInputs, table: str, frame: pd.DataFrame, **axes: Axis) -> Rows:
    check_size(math.prod(len(axis.ids) for axis in axes.values()))
    keys = [read_key(inputs, table, frame, column, axis) for column, axis in axes.items()]
    return Rows(inputs, table, frame, keys)
