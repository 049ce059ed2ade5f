"""How the payments at clearing answer to a little more cash."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from .clearing import Clearing
from .errors import InputError
from .inputs import Floats, Mask, Matrix
from .linear import LARGEST_STACKED, as_dense, solve_feedback, solve_stack, stack_height, submatrix

_ROUNDING = 1e-15

__all__ = ["repayment_gradient"]


def repayment_gradient(clearing: Clearing) -> Floats:
    """The rise in total payments per unit of extra cash at each bank: the right derivative.

    Only a defaulter whose senior creditors are paid passes extra cash on. On those banks, with
    P[i, j] the share of i's debt that it owes j, g = (1 - cost) (1 + P g); elsewhere g = 0.
    It is for debts alone, and refuses a clearing with shares or a market.
    """
    rule = clearing._rule
    if rule.shares is not None or clearing._sales is not None:
        raise InputError(
            "repayment_gradient covers debts alone: with share_holdings or a market, extra cash "
            "also moves equity and prices. Clear without them, or compare two clearings."
        )
    return marginal_repayment(clearing)


def marginal_repayment(clearing: Clearing) -> Floats:
    """`repayment_gradient` at fixed prices, with shares too: a safe bank's cash goes to its owners,
    so there g = Pi^T g."""
    rule = clearing._rule
    if rule.shares is not None:
        passes, paid = first_step(clearing)
        return solve_feedback(passes, paid).clip(0) if paid.any() else paid
    passing, kept = np.atleast_2d(_passing(clearing)), 1 - rule.cost
    row_scale = kept * rule.per_unit_owed
    # The gradient depends on the cash flows only through who defaults, so solve each set once.
    packed = np.ascontiguousarray(np.packbits(passing, axis=1))
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    sets = passing[firsts]
    gradient = np.zeros(sets.shape)
    count = sets.shape[1]
    if count <= LARGEST_STACKED:
        shares = row_scale[:, None] * as_dense(rule.liabilities)
        height = stack_height(count)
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


def first_step(clearing: Clearing) -> tuple[Matrix, Floats]:
    """What a unit more at bank i adds at once, in one scenario: ``[i, j]`` to the assets of j, and
    ``[i]`` to its own payment."""
    rule = clearing._rule
    paid = (1 - rule.cost) * _passing(clearing)
    passes = sparse.csr_array(rule.liabilities) * (paid * rule.per_unit_owed)[:, None]
    if rule.shares is not None:
        passes = passes + sparse.csr_array(rule.owners) * ~clearing.defaulted[:, None]
    return sparse.csr_array(passes), paid


def _passing(clearing: Clearing) -> Mask:
    rule = clearing._rule
    seniors_paid = rule.available(clearing.assets) >= -_ROUNDING * rule.senior
    return clearing.defaulted & (rule.owed > 0) & seniors_paid
