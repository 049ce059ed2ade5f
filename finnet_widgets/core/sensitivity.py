"""How the payments at clearing answer to a little more cash."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from .clearing import Clearing
from .inputs import Floats
from .linear import solve_feedback, solve_stack, submatrix

_LARGEST_STACKED = 40  # up to this many banks, one batched solve beats a loop over scenarios
_STACK_CELLS = 2_000_000


def repayment_gradient(clearing: Clearing) -> Floats:
    """The rise in total payments per unit of extra cash at each bank: the right derivative.

    Only a defaulter whose senior creditors are paid passes extra cash on. On those banks, with
    P[i, j] the share of i's debt that it owes j, g = (1 - cost) (1 + P g); elsewhere g = 0.
    """
    rule = clearing._rule
    assets = np.atleast_2d(clearing.assets)
    passing = np.atleast_2d(clearing.defaulted) & (rule.owed > 0) & (rule.available(assets) >= 0)
    kept = 1 - rule.cost
    row_scale = kept * rule.per_unit_owed
    # The gradient depends on the cash flows only through who defaults, so solve each set once.
    packed = np.ascontiguousarray(np.packbits(passing, axis=1))
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    sets = passing[firsts]
    gradient = np.zeros(sets.shape)
    count = sets.shape[1]
    if count <= _LARGEST_STACKED:
        matrix = rule.liabilities
        shares = row_scale[:, None] * (matrix.toarray() if sparse.issparse(matrix) else matrix)
        height = _STACK_CELLS // count**2
        for start in range(0, len(sets), height):
            inside = sets[start : start + height]
            feedback = shares * (inside[:, :, None] & inside[:, None, :])
            gradient[start : start + height] = solve_stack(feedback, kept * inside)
    else:
        for row, inside in zip(gradient, sets, strict=True):
            banks = np.flatnonzero(inside)
            feedback = submatrix(rule.liabilities, banks) * row_scale[banks, None]
            row[banks] = solve_feedback(feedback, kept[banks])
    return gradient[which].reshape(clearing.assets.shape)
