"""The best plan so far, and how a choice of sites is completed into a plan."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lanewise.analyses.supply_chain.evaluation import Priced, evaluate, gap_of
from lanewise.analyses.supply_chain.problem.chain import Flags, Floats, Indices
from lanewise.analyses.supply_chain.search.flows import (
    FlowProgram,
    flows_for,
    restricted,
    with_fixed,
)
from lanewise.analyses.supply_chain.search.matrix import Formulation
from lanewise.core.control import Control
from lanewise.solver.highs import PROVEN_GAP, Program, Solution, solve_program

_FIRST_KERNEL = 1_500
_LEADING_SHARES = (0.7, 0.0)


@dataclass(eq=False)
class Incumbent:
    """Only what the evaluator accepts is kept. `bound` is infinite if there is no plan at all."""

    form: Formulation
    wanted_gap: float = PROVEN_GAP
    on_change: Callable[["Incumbent"], None] | None = None
    best: Priced | None = None
    values: Floats | None = None
    duals: Floats | None = None
    bound: float = -math.inf

    @property
    def net(self) -> float:
        return self.best.net if self.best else math.inf

    @property
    def cutoff(self) -> float:
        """A bound from which on nothing worth having is left to find."""
        return self.net - self.wanted_gap * abs(self.net) - 1e-7 if self.best else math.inf

    @property
    def is_settled(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def gap(self) -> float:
        return gap_of(self.net, self.bound)

    def raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            if self.best and self.on_change:
                self.on_change(self)

    def offer(self, values: Floats, duals: Floats | None = None) -> bool:
        """Whether `values` is a plan at all."""
        priced = evaluate(self.form.chain, self.form.plan(values))
        if priced.is_feasible and priced.net < self.net:
            self.best, self.values = priced, values
            self.duals = self.duals if duals is None else duals
            if self.on_change:
                self.on_change(self)
        return priced.is_feasible

    def offer_afresh(self, values: Floats, control: Control) -> bool:
        """With its whole numbers fixed and its flows solved again, if there is time."""
        found = flows_for(self.form, values).solve(control)
        is_plan = found.values is not None and self.offer(found.values, found.row_duals)
        return is_plan or self.offer(values)


def solve_whole(
    form: Formulation,
    program: Program,
    control: Control,
    gap: float,
    *,
    start: Floats | None = None,
    on_plan: Callable[[Floats], object] | None = None,
    tolerance: float = 1e-6,
) -> Solution:
    """Hand HiGHS the columns that are not fixed, and give the values of all."""
    strong = form.strengthened(program)
    free = np.flatnonzero(program.lower < program.upper)

    def in_full(own: Floats) -> Floats:
        values = program.lower.copy()
        values[free] = own
        return values

    found = solve_program(
        restricted(strong, free, program.lower),
        control,
        relative_gap=gap,
        start=None if start is None else start[free],
        on_plan=(lambda own: on_plan(in_full(own)) and None) if on_plan else None,  # type: ignore[arg-type]
        options={"mip_feasibility_tolerance": tolerance},
    )
    values = None if found.values is None else in_full(found.values)
    return Solution(found.status, found.objective, found.bound, values)


def complete(
    incumbent: Incumbent, columns: Indices, design: Floats, guide: Floats, control: Control
) -> None:
    """Make a plan with the sizes in `columns` fixed."""
    form = incumbent.form
    program = with_fixed(form, form.program, columns, design)
    relaxed = FlowProgram(form, program, guide).solve(control, 1e-5)
    for least in _LEADING_SHARES if len(form.sources) else ():
        if relaxed.values is not None:
            narrower = _with_leading_sources(form, program, relaxed.values, least)
            found = FlowProgram(form, narrower, guide).solve(control, 1e-5)
            if found.values is not None:
                program, relaxed = narrower, found
    if relaxed.values is None or relaxed.row_duals is None:
        return
    values, size = relaxed.values, _FIRST_KERNEL
    is_split = abs(values - np.round(values)) > 1e-9
    if not (is_split & np.asarray(program.whole)).any():
        incumbent.offer(values, relaxed.row_duals)
        return
    is_split[form.at["flow"]] |= (form.source_of >= 0) & is_split[form.source_of]
    reduced = program.costs - program.matrix.T @ relaxed.row_duals
    while relaxed.objective < incumbent.cutoff and not control.should_stop():
        held = _outside_kernel(form, program, values, is_split, reduced, size)
        kernel = with_fixed(form, program, held, np.round(values))
        gap = max(incumbent.wanted_gap / 10, 5e-4)
        found = solve_whole(form, kernel, control.part(0.5, most_seconds=8), gap)
        if found.values is not None:
            if not incumbent.offer(found.values, relaxed.row_duals):
                incumbent.offer_afresh(found.values, control)
            break
        if not held.any():
            break
        size *= 4


def _with_leading_sources(
    form: Formulation, program: Program, values: Floats, least: float
) -> Program:
    """A site that has at least this share of a single-sourced customer gets all of it."""
    delivered, (_, choice) = form.sourced @ values, np.unique(form.choices, return_inverse=True)
    order = np.lexsort((-delivered, choice))
    leader = order[np.searchsorted(choice[order], np.arange(choice.max() + 1))]
    leads = delivered[leader] > np.maximum(least * np.bincount(choice, delivered), 1e-9)
    chosen = np.zeros(form.width)
    chosen[form.at["source"][leader]] = 1
    return with_fixed(form, program, form.at["source"][leads[choice]], chosen)


def _outside_kernel(
    form: Formulation, program: Program, values: Floats, is_split: Flags, reduced: Floats, size: int
) -> Flags:
    """Customer columns that stay as they are: all but the split, and the cheapest alternatives."""
    row = form.columns.row
    own = np.flatnonzero((row >= 0) & (program.upper[: len(row)] > 0))
    unused = own[values[own] == 0]
    unused = unused[np.argsort(reduced[unused], kind="stable")]
    split_rows = row[own[is_split[own]]]
    added = np.union1d(unused[:size], unused[np.isin(row[unused], split_rows)][:size])
    held = np.zeros(form.width, bool)
    held[own] = (values[own] == 0) | ~np.isin(row[own], np.union1d(row[added], split_rows))
    held[added] = False
    return held
