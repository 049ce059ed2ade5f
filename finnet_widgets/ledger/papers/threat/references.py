"""Second routes to the model's quantities, which share no code with it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from ....core.errors import ConvergenceError
from ....core.inputs import Floats

_DOUBLINGS = 20


class Program(NamedTuple):
    ratios: Floats
    multipliers: Floats


def solve_program(liabilities: Floats, cash_flows: Floats) -> Program:
    """Program (3): the largest total repayment that leaves no net worth negative."""
    owed = liabilities.sum(axis=1)
    # The program would leave the ratio of a bank that owes nothing free.
    bounds = np.column_stack([owed == 0, np.ones_like(owed)])
    solution = linprog(-owed, A_ub=np.diag(owed) - liabilities.T, b_ub=cash_flows, bounds=bounds)
    if not solution.success:
        raise ConvergenceError(f"Program (3) was not solved: {solution.message}")
    return Program(solution.x, -solution.ineqlin.marginals)


def sum_over_paths(shares: Floats) -> Floats:
    """Series (7), 1 + P 1 + P P 1 + ..., to a million terms. Leading axes are a batch."""
    total, power = np.ones((*shares.shape[:-1], 1)), shares
    with np.errstate(under="ignore"):
        for _ in range(_DOUBLINGS):
            total, power = total + power @ total, power @ power
    return total[..., 0]


def dominant_eigenpair(matrix: Floats) -> tuple[float, Floats]:
    """The spectral radius of a non-negative matrix, and its right eigenvector of length 1."""
    values, vectors = np.linalg.eig(matrix)
    largest = np.argmax(values.real)
    return float(values[largest].real), np.abs(vectors[:, largest])
