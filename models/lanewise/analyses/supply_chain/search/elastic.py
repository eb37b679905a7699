"""A program in which rows may be broken at a price, to find out why it has no solution."""

import numpy as np
from scipy import sparse

from lanewise.analyses.supply_chain.problem.chain import Floats, Indices
from lanewise.analyses.supply_chain.search.matrix import entries
from lanewise.solver.highs import Program


def with_slacks(
    program: Program, rows: Indices, signs: Floats, costs: Floats, slack: Indices | None = None
) -> Program:
    """Only the new, last columns cost anything. Rows with the same `slack` share one."""
    slack = np.arange(len(rows)) if slack is None else slack
    added = entries(rows, slack, signs, len(program.row_lower), len(costs))
    return Program(
        np.append(np.zeros(len(program.costs)), costs),
        sparse.hstack([program.matrix, added], "csc"),
        program.row_lower,
        program.row_upper,
        np.append(program.lower, np.zeros(len(costs))),
        np.append(program.upper, np.full(len(costs), np.inf)),
        None if program.whole is None else np.append(program.whole, np.zeros(len(costs), bool)),
    )
