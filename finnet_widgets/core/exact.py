"""Clearing by linear solves: fix who defaults, solve for their payments, look for new defaults."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from .inputs import Floats, Mask
from .linear import solve_feedback, submatrix
from .payment_rule import PaymentRule


def default_rounds(rule: PaymentRule, cash_flows: Floats) -> Iterator[tuple[Floats, Floats, Mask]]:
    """Eisenberg and Noe's rounds for one scenario, as (ratios, assets, defaulted).

    Round 0 has every bank pay in full. Each later one adds the banks that the round before
    leaves short, and solves for all the defaulters' payments together.
    """
    defaulted = np.zeros(len(cash_flows), dtype=bool)
    while True:
        ratios = _ratios_given(rule, cash_flows, defaulted & (rule.owed > 0))
        assets = cash_flows + ratios @ rule.liabilities
        yield ratios, assets, defaulted
        falling = (assets < rule.threshold) & ~defaulted
        if not falling.any():
            return
        defaulted = defaulted | falling


def solve(rule: PaymentRule, cash_flows: Floats, upper_assets: Floats) -> Floats:
    """The assets at clearing for one scenario, from any upper bound on them."""
    short = rule.short(upper_assets)
    while True:
        ratios = _ratios_given(rule, cash_flows, short)
        assets = cash_flows + ratios @ rule.liabilities
        falling = np.flatnonzero(rule.short(assets) & ~short)
        if not falling.size:
            return assets
        _follow_dominoes(rule, assets, short, falling)


def _ratios_given(rule: PaymentRule, cash_flows: Floats, short: Mask) -> Floats:
    """The ratios if exactly the ``short`` banks default.

    Senior debt can leave a defaulter nothing to pay with. So start with none of them paying,
    and add those that have something left: that set only grows, and never becomes singular.
    """
    ratios = np.where(short, 0.0, 1.0)
    sure = rule.available(cash_flows + ratios @ rule.liabilities)
    paying = short & (sure >= 0)
    while (banks := np.flatnonzero(paying)).size:
        per_unit = rule.per_unit_owed[banks]
        passed_on = submatrix(rule.liabilities, banks) * ((1 - rule.cost[banks]) * per_unit)
        ratios[banks] = np.clip(solve_feedback(passed_on.T, sure[banks] * per_unit), 0, 1)
        left = rule.available(cash_flows + ratios @ rule.liabilities)
        joining = short & ~paying & (left > 0)
        if not joining.any():
            break
        paying |= joining
    return ratios


def _follow_dominoes(rule: PaymentRule, assets: Floats, short: Mask, falling: np.ndarray) -> None:
    """Add to ``short`` every bank that the first losses of the ``falling`` ones topple.

    This touches only the fallers' own debts, so a long cascade needs no solve for each step.
    """
    matrix = rule.liabilities
    while falling.size:
        short[falling] = True
        unpaid = 1 - rule.ratios(assets[falling], falling)
        if sparse.issparse(matrix):
            starts, counts = matrix.indptr[falling], matrix.indptr[falling + 1]
            counts = counts - starts
            cells = np.repeat(starts - counts.cumsum() + counts, counts) + np.arange(counts.sum())
            np.subtract.at(assets, matrix.indices[cells], matrix.data[cells] * unpaid.repeat(counts))
            hit = np.unique(matrix.indices[cells])
        else:
            assets -= unpaid @ matrix[falling]
            hit = np.arange(len(assets))
        falling = hit[rule.short(assets[hit], hit) & ~short[hit]]
