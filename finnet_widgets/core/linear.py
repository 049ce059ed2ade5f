"""Solve (I - A) x = b for a non-negative A with spectral radius below 1.

No one method suits every sparse network. A factorisation settles rings and chains at once but
fills in on a well-mixed network; a Krylov method does the reverse. So the structure decides.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse import linalg as sparse_linalg

from .errors import ConvergenceError
from .inputs import Floats, Matrix

LARGEST_STACKED = 40
"""Up to this many banks, one batched solve beats a loop over scenarios."""

_STACK_CELLS = 1_000_000
_SMALL = 300  # up to this many unknowns a dense solve is quickest
_CHEAP_WORK = 1e8  # operations of a factorisation that is always worth doing
_BEARABLE_WORK = 2e11  # and of one that is worth doing when the Krylov method stalls
_RESIDUAL = 2e-15  # relative to the solution: a few roundings


def stack_height(banks: int) -> int:
    """How many scenarios to solve at once."""
    return _STACK_CELLS // banks**2 if banks <= LARGEST_STACKED else 1


def as_dense(matrix: Matrix) -> Floats:
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def submatrix(matrix: Matrix, banks: np.ndarray) -> Matrix:
    """The debts among ``banks``."""
    rows = matrix[banks]
    return rows[:, banks] if sparse.issparse(matrix) else rows.take(banks, axis=1)


def solve_feedback(feedback: Matrix, source: Floats) -> Floats:
    """The x with ``x = source + feedback @ x``."""
    count = len(source)
    if sparse.issparse(feedback) and count > _SMALL:
        return _solve_sparse(sparse.csr_array(feedback), source)
    return solve_stack(as_dense(feedback), source)


def solve_for_each(feedback: Matrix, sources: Floats) -> Floats:
    """`solve_feedback` for each row of ``sources``."""
    if sparse.issparse(feedback) and sources.shape[1] > _SMALL:
        return np.array([solve_feedback(feedback, source) for source in sources])
    return _solve_dense(as_dense(feedback), sources.T).T


def solve_stack(feedback: Floats, source: Floats) -> Floats:
    """`solve_feedback` for dense matrices, with any leading axes as a batch."""
    return _solve_dense(feedback, source[..., None])[..., 0]


def _solve_dense(feedback: Matrix, columns: Matrix) -> Matrix:
    try:
        return np.linalg.solve(np.eye(feedback.shape[-1]) - feedback, columns)
    except np.linalg.LinAlgError:
        raise _singular() from None


def _solve_sparse(feedback: Matrix, source: Floats) -> Floats:
    system = sparse.eye_array(len(source), format="csr") - feedback
    work = _factorisation_work(system)
    if work <= _CHEAP_WORK:
        return _factorise(system).solve(source)
    can_factorise = work <= _BEARABLE_WORK
    solution = _krylov(system, feedback, source, restarts=4 if can_factorise else 60)
    if solution is not None:
        return solution
    if can_factorise:
        return _factorise(system).solve(source)
    raise ConvergenceError(
        f"The payments among {len(source):,} banks did not settle: money circulates "
        "among them almost without loss, and the network is too dense to factorise. "
        "Include the banks' outside debt, or clear a smaller part of the network."
    )


def _factorisation_work(system: Matrix) -> float:
    """An estimate of the operations in an LU factorisation: the squared envelope widths."""
    pattern = sparse.csr_array(abs(system) + abs(system.T))
    order = csgraph.reverse_cuthill_mckee(pattern, symmetric_mode=True)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    first = np.minimum.reduceat(rank[pattern.indices], pattern.indptr[:-1])
    return float(np.square(rank - first, dtype=float).sum())


def _factorise(system: Matrix) -> sparse_linalg.SuperLU:
    try:
        return sparse_linalg.splu(sparse.csc_array(system))
    except RuntimeError:
        raise _singular() from None


def _krylov(system: Matrix, feedback: Matrix, source: Floats, restarts: int) -> Floats | None:
    # The heaviest link of each row makes trees and simple cycles, which factorise without fill.
    # Solving those exactly removes the near-closed rings on which a Krylov method stalls.
    entries = feedback.tocoo()
    heaviest = np.flatnonzero(entries.data == feedback.max(axis=1).toarray().ravel()[entries.row])
    kept = heaviest[np.unique(entries.row[heaviest], return_index=True)[1]]
    links = (entries.data[kept], (entries.row[kept], entries.col[kept]))
    backbone = sparse.eye_array(len(source)) - sparse.coo_array(links, shape=system.shape)
    inverse = sparse_linalg.LinearOperator(system.shape, _factorise(backbone).solve)
    solution = inverse @ source
    for _ in range(restarts):
        residual = source - system @ solution
        scale = np.abs(solution) + feedback @ np.abs(solution) + np.abs(source)
        if np.all(np.abs(residual) <= _RESIDUAL * np.maximum(scale, scale.mean())):
            return solution
        correction, _ = sparse_linalg.lgmres(system, residual, M=inverse, rtol=1e-9, maxiter=3)
        solution = solution + correction
    return None


def _singular() -> ConvergenceError:
    return ConvergenceError(
        "A group of defaulting banks owes so little outside the group that rounding hides it, "
        "so their payments cannot be determined. Net their debts against each other first."
    )
