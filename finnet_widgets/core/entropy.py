"""The matrix of greatest entropy with given row and column sums.

It has the form u_i v_j on every cell that can be positive. Rescaling rows and columns in turn (RAS)
finds it, but crawls where the totals leave little freedom; Newton's method then takes over.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .errors import ConvergenceError
from .inputs import Floats, Mask

_SETTLED = 1e-13  # of each row's own total
_GOOD_ENOUGH = 1e-11  # of the grand total, where rounding keeps a tiny row from settling
_PLAIN_ROUNDS = 40
_NEWTON_ROUNDS = 150
_LONGEST_STEP = 3.0  # in logarithms


def most_even(start: Floats, allowed: Mask) -> Floats:
    """Spread ``start`` as evenly as possible over the allowed cells, keeping its sums."""
    usable = _usable(start, allowed)
    block = np.ix_(usable.any(axis=1), usable.any(axis=0))
    result, kept = np.zeros(start.shape), (start * usable)[block]
    if kept.size:
        result[block] = _scaled(usable[block].astype(float), kept.sum(axis=1), kept.sum(axis=0))
    return result


def _usable(start: Floats, allowed: Mask) -> Mask:
    """The cells that are positive in some matrix with these sums: those on a cycle that adds to
    allowed cells and takes from positive ones."""
    positive = start > _SETTLED * np.minimum.outer(start.sum(axis=1), start.sum(axis=0))
    steps = [[None, sparse.csr_array(allowed)], [sparse.csr_array(positive.T), None]]
    _, group = csgraph.connected_components(sparse.block_array(steps), connection="strong")
    return allowed & np.equal.outer(*np.split(group, 2))


def _scaled(matrix: Floats, rows: Floats, columns: Floats) -> Floats:
    for round_number in range(_PLAIN_ROUNDS + _NEWTON_ROUNDS):
        if round_number >= _PLAIN_ROUNDS:
            matrix = _newton_step(matrix, rows, columns)
        matrix = _rescaled(matrix, rows / matrix.sum(axis=1), columns)
        missing = np.abs(rows - matrix.sum(axis=1))
        if np.all(missing <= _SETTLED * rows):
            return matrix
    if missing.max() <= _GOOD_ENOUGH * rows.sum():
        return matrix
    raise ConvergenceError(
        'The most even matrix was not found to full accuracy. Try method="cma", which is exact.'
    )


def _rescaled(matrix: Floats, row_factors: Floats, columns: Floats) -> Floats:
    matrix = matrix * row_factors[:, None]
    return matrix * (columns / matrix.sum(axis=0))


def _newton_step(matrix: Floats, rows: Floats, columns: Floats) -> Floats:
    """One step in the logarithms of the row factors, with the columns kept exact."""
    coupling = (matrix / columns) @ matrix.T
    np.fill_diagonal(coupling, 0)
    # The ridge fixes the factor that rows and columns could pass between them.
    hessian = np.diag(coupling.sum(axis=1) + 1e-14 * rows) - coupling
    missing, scale = rows - matrix.sum(axis=1), np.sqrt(rows)
    step = np.linalg.solve(hessian / np.outer(scale, scale), missing / scale) / scale
    step *= _LONGEST_STEP / max(np.ptp(step), _LONGEST_STEP)
    step -= step.mean()
    for _ in range(20):
        moved = _rescaled(matrix, np.exp(step), columns)
        if (rows - moved.sum(axis=1)) @ step >= -0.5 * abs(missing @ step):
            return moved
        step /= 2
    return matrix
