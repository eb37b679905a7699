"""Solve a linear or mixed-integer program, given as matrices, with HiGHS."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np
from numpy.typing import NDArray

from lanewise.core.control import Control

PROVEN_GAP = 1e-4  # what "optimal" means throughout the product

Vector = NDArray[np.float64]
Verdict = Literal["optimal", "feasible", "infeasible", "no_plan"]


class SolverFailure(RuntimeError):
    """HiGHS could not work on a model. That is our fault, not an impossible plan."""


@dataclass(frozen=True)
class Program:
    """Minimise `costs @ x + offset` with `row_lower <= matrix @ x <= row_upper`."""

    costs: Vector
    matrix: Any  # a SciPy sparse array
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    whole: NDArray[np.bool_] | None = None
    offset: float = 0.0


@dataclass(frozen=True)
class Solution:
    """What HiGHS found. `bound` is proven; it is minus infinity where nothing is."""

    status: Verdict
    objective: float = math.inf
    bound: float = -math.inf
    values: Vector | None = None
    row_duals: Vector | None = None  # only of a linear program solved to the end


def solve_program(
    program: Program,
    control: Control,
    *,
    relative_gap: float = PROVEN_GAP,
    start: Vector | None = None,
    on_plan: Callable[[Vector], None] | None = None,
    options: dict[str, Any] | None = None,
) -> Solution:
    """Solve within the control's time, and keep the best plan if that ends or the user stops.

    Args:
        start: a plan to begin from; NaN where HiGHS is to complete it.
        on_plan: is called with each better plan.
        options: further HiGHS options.
    """
    if len(program.costs) == 0:
        return _without_variables(program)
    has_whole = program.whole is not None and bool(program.whole.any())
    highs = _load(
        program,
        {
            "output_flag": False,
            "threads": 1,  # HiGHS fails if this ever changes within a process
            "time_limit": max(control.remaining_seconds, 0.05),
            "mip_rel_gap": relative_gap,
            "mip_abs_gap": 1e-9,
            "random_seed": control.seed % 2**31,
            **(options or {}),
        },
    )
    if start is not None:
        known = np.flatnonzero(~np.isnan(start)).astype(np.int32)
        highs.setSolution(len(known), known, start[known])
    if has_whole:
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(control.stop_requested()))
        if on_plan is not None:
            highs.cbMipImprovingSolution.subscribe(
                lambda event: on_plan(np.array(event.data_out.mip_solution))
            )
    highs.run()
    return _read(highs, has_whole)


class Simplex:
    """A linear program that is changed and solved again, each time from its last basis."""

    def __init__(self, program: Program) -> None:
        relaxed = dataclasses.replace(program, whole=None)
        self._highs = _load(relaxed, {"output_flag": False, "threads": 1})

    def add_columns(self, costs: Vector, matrix: Any, lower: Vector, upper: Vector) -> None:
        own = matrix.tocsc()
        self._highs.addCols(
            len(costs), costs, lower, upper, own.nnz, own.indptr[:-1], own.indices, own.data
        )

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        self._highs.changeRowBounds(row, lower, upper)

    def solve(self, control: Control) -> Solution:
        # HiGHS counts its time limit over all runs.
        seconds = self._highs.getRunTime() + max(control.remaining_seconds, 0.05)
        self._highs.setOptionValue("time_limit", seconds)
        for _ in range(2):
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kUnknown:
                return _read(self._highs, has_whole=False)
            self._highs.clearSolver()  # the old basis led into numerical trouble
        return Solution("no_plan")


def _without_variables(program: Program) -> Solution:
    if (program.row_lower > 1e-9).any() or (program.row_upper < -1e-9).any():
        return Solution("infeasible")
    duals = np.zeros(len(program.row_lower))
    return Solution("optimal", program.offset, program.offset, np.zeros(0), duals)


def _load(program: Program, options: dict[str, Any]) -> Any:
    highs = highspy.Highs()
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverFailure(f"HiGHS refused the option {name}={value!r}.")
    matrix = program.matrix.tocsc()
    rows, columns = len(program.row_lower), len(program.costs)
    whole = np.zeros(columns) if program.whole is None else program.whole
    status = highs.passModel(
        columns, rows, matrix.nnz,
        int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), program.offset,
        program.costs, program.lower, program.upper, program.row_lower, program.row_upper,
        matrix.indptr, matrix.indices, matrix.data, whole.astype(np.int32),
    )  # fmt: skip
    if status == highspy.HighsStatus.kError:
        raise SolverFailure("HiGHS refused the model; a figure in it is probably far too large.")
    return highs


def _read(highs: Any, has_whole: bool) -> Solution:
    states = highspy.HighsModelStatus
    state, info = highs.getModelStatus(), highs.getInfo()
    # Our models are bounded by construction, so "unbounded or infeasible" is the latter.
    if state in (states.kInfeasible, states.kUnboundedOrInfeasible):
        return Solution("infeasible")
    cut_short = (
        states.kTimeLimit,
        states.kInterrupt,
        states.kSolutionLimit,
        states.kObjectiveTarget,
    )
    if state != states.kOptimal and state not in cut_short:
        raise SolverFailure(f"HiGHS ended with: {highs.modelStatusToString(state)}.")
    bound = float(info.mip_dual_bound) if has_whole else -math.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Solution("no_plan", bound=bound)
    objective, solution = float(info.objective_function_value), highs.getSolution()
    values = np.array(solution.col_value)
    if not has_whole and state == states.kOptimal:
        return Solution("optimal", objective, objective, values, np.array(solution.row_dual))
    proven = objective - bound <= PROVEN_GAP * abs(objective) + 1e-9
    return Solution("optimal" if proven else "feasible", objective, min(bound, objective), values)
