"""Linear programs over all flows, solved by column generation: few of them are ever used."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from lanewise.analyses.supply_chain.problem.chain import Flags, Floats, Indices
from lanewise.analyses.supply_chain.search.matrix import Formulation
from lanewise.core.control import Control
from lanewise.solver.highs import Program, Simplex, Solution

_FEW_COLUMNS = 20_000  # are simply all taken
_FIRST_CANDIDATES = 3  # for each customer row


def restricted(program: Program, kept: Indices, values: Floats | None = None) -> Program:
    """Only the `kept` columns; the others stand at `values`, or at 0."""
    rest = np.zeros(len(program.costs)) if values is None else values.copy()
    rest[kept] = 0
    taken = program.matrix @ rest
    return Program(
        program.costs[kept], program.matrix[:, kept], program.row_lower - taken,
        program.row_upper - taken, program.lower[kept], program.upper[kept],
        None if program.whole is None else program.whole[kept],
        program.offset + float(program.costs @ rest),
    )  # fmt: skip


def with_fixed(
    form: Formulation, program: Program, columns: Flags | Indices, values: Floats
) -> Program:
    """With `columns` at their `values`, and without the flows of sites that this closes."""
    lower, upper = program.lower.copy(), program.upper.copy()
    lower[columns] = upper[columns] = values[columns]
    is_shut = (form.open @ upper == 0)[form.columns.owner]
    is_shut |= (form.source_of >= 0) & (upper[form.source_of] == 0)
    upper[form.at["flow"][is_shut]] = lower[form.at["flow"][is_shut]] = 0
    return dataclasses.replace(program, lower=lower, upper=upper)


def cheapest(form: Formulation, among: Flags, costs: Floats, count: int) -> Indices:
    """For each customer row, its `count` cheapest columns of those that `among` marks."""
    row = form.columns.row
    own = np.flatnonzero(among[: len(row)] & (row >= 0))
    own = own[np.lexsort((costs[own], row[own]))]
    return own[np.arange(len(own)) - np.searchsorted(row[own], row[own]) < count]


@dataclass(eq=False)
class FlowProgram:
    """`program` without its whole numbers. `guide` ranks the columns to begin with."""

    form: Formulation
    program: Program
    guide: Floats

    def __post_init__(self) -> None:
        self.waiting = self.program.upper > 0
        first = self.waiting.copy()
        if first.sum() > _FEW_COLUMNS:
            first[self.form.at["flow"]] &= self.form.columns.row < 0
            first |= (self.program.lower > 0) | np.isneginf(self.guide)
            first[cheapest(self.form, self.waiting, self.guide, _FIRST_CANDIDATES)] = True
        first[self.form.at["served"]] = True  # so that there is always a column
        self.taken = np.flatnonzero(first)
        self.waiting &= ~first
        self.simplex = Simplex(restricted(self.program, self.taken))

    def solve(self, control: Control, tolerance: float = 1e-9) -> Solution:
        """Its `bound` holds for all columns, and is within `tolerance` unless time ran out."""
        widening, best = _FIRST_CANDIDATES, Solution("no_plan")
        while True:
            found = self.simplex.solve(control)
            if found.status == "infeasible" and self.waiting.any():
                if control.should_stop():
                    return best
                self._take(cheapest(self.form, self.waiting, self.guide, widening))
                widening *= 2
                continue
            if found.row_duals is None or found.values is None:
                return found if found.status == "infeasible" else best
            reduced = self.program.costs - self.program.matrix.T @ found.row_duals
            better = cheapest(self.form, self.waiting & (reduced < -1e-7), reduced, 1)
            values = np.zeros(len(reduced))
            values[self.taken[self.taken >= 0]] = found.values[self.taken >= 0]
            missed = float(reduced[better].sum())  # a customer row's shares add up to 1 at most
            best = dataclasses.replace(found, values=values, bound=found.objective + missed)
            if -missed <= tolerance * abs(found.objective) or control.should_stop():
                return best
            self._take(better)

    def add_helpers(self, costs: Floats, matrix: object, upper: Floats) -> None:
        """Columns that are no part of the plan."""
        self.simplex.add_columns(costs, matrix, np.zeros(len(costs)), upper)
        self.taken = np.append(self.taken, np.full(len(costs), -1))

    def _take(self, columns: Indices) -> None:
        program = self.program
        self.simplex.add_columns(
            program.costs[columns], program.matrix[:, columns], program.lower[columns],
            program.upper[columns],
        )  # fmt: skip
        self.taken = np.append(self.taken, columns)
        self.waiting[columns] = False


def flows_for(form: Formulation, values: Floats) -> FlowProgram:
    """The flows that go with a solution's whole numbers, so that none leaks past a closed site."""
    whole = np.asarray(form.program.whole)
    program = with_fixed(form, form.program, whole, np.round(values))
    return FlowProgram(form, program, np.where(values > 0, -np.inf, form.program.costs))
