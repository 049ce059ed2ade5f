"""Check a matrix of shareholdings against the network that it goes with."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from .errors import InputError
from .inputs import Debts, Matrix, align_frame, as_matrix, bank_name, names_or_positions, worst_cell
from .linear import as_dense


def check_shares(share_holdings: Any, debts: Debts) -> Matrix | None:
    """A copy of Pi ([i, j] is i's fraction of j's equity), dense or sparse as the debts are.

    It is None if no bank holds any share.
    """
    count, labels = len(debts.owed), debts.labels
    if hasattr(share_holdings, "columns"):
        names = names_or_positions(labels, count)
        share_holdings = align_frame(share_holdings, names, "share_holdings")
    matrix = as_matrix(share_holdings, "share_holdings", labels)
    if matrix.shape != (count, count):
        raise InputError(
            f"share_holdings needs a row and a column for each of the {count} banks, "
            f"but its shape is {matrix.shape}."
        )
    is_sparse = sparse.issparse(debts.matrix)
    matrix = sparse.csr_array(matrix, copy=True) if is_sparse else as_dense(matrix).copy()
    cells: Matrix = matrix.data if is_sparse else matrix
    if not (cells.min(initial=0.0) >= 0 and cells.max(initial=0.0) < np.inf):
        row, column, value = worst_cell(matrix)
        raise InputError(
            f"share_holdings[{row}, {column}], the fraction of bank {bank_name(labels, column)} "
            f"that bank {bank_name(labels, row)} owns, is {value:g}. "
            "Fractions must be finite and not negative."
        )
    held = matrix.sum(axis=0)
    # Ten stakes of 0.1 add up to just under 1, and are still the whole bank.
    rounding = np.finfo(float).eps * (matrix > 0).sum(axis=0)
    if (whole := np.flatnonzero(held >= 1 - rounding)).size:
        raise InputError(
            f"Banks hold {held[whole[0]]:g} of the equity of bank {bank_name(labels, whole[0])} "
            f"(column {whole[0]} of share_holdings). Outsiders must own some of every bank: "
            "make each column sum to less than 1."
        )
    return matrix if held.any() else None
