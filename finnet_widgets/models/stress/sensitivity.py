"""The threat index with every channel on."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ...core.clearing import Clearing
from ...core.conversion import converting
from ...core.inputs import Floats, Matrix
from ...core.linear import solve_feedback, submatrix
from ...core.sensitivity import first_step, marginal_repayment
from .assumptions import share_of
from .scenario import StressTest

MOST_BY_DIFFERENCES = 500
_SMALL_GIFT = 1e-6  # of a bank's assets


@converting(StressTest)
def threat_index(
    test: StressTest, clearing: Clearing | None = None, *, injection: Floats | float = 0.0
) -> Floats:
    """The rise in all payments on ordinary debt per unit of cash given to each bank.

    It is the exact derivative while the same banks default and sell, so it misses the jump when
    a bank is saved from a default cost or a forced sale. With debts alone it is Demange's index.
    Otherwise a safe bank's can be positive: its owners gain, and it may have to sell less.
    Under a valuation rule or a price function of your own, it is measured with a small gift, for
    at most 500 banks. ``injection`` is cash already given, with which ``clearing`` was found.
    """
    clearing = test.clear(injection=injection) if clearing is None else clearing
    is_gradual = test.fire_sales and test.capital_rules.any()
    if test.rule is not None or (is_gradual and callable(test.price_impact)):
        return _by_differences(test, injection)
    if not test.fire_sales:
        return marginal_repayment(clearing)
    passes, source = first_step(clearing)
    if is_gradual:
        passes = _with_prices(passes, test, clearing)
        source = np.append(source, np.zeros_like(clearing.prices))
    live = np.flatnonzero((passes.sum(axis=1) > 0) | (source > 0))
    index = np.zeros_like(source)
    if source.any():
        index[live] = solve_feedback(submatrix(passes, live), source[live])
    return np.where(index > 1e-12, index, 0.0)[: len(test.names)]


def _by_differences(test: StressTest, given: Floats | float) -> Floats:
    gifts, count = _SMALL_GIFT * test.size.clip(1e-6 * test.size.max() or 1), len(test.names)
    if count > MOST_BY_DIFFERENCES:
        return np.full(count, np.nan)
    paid = test.clear(injection=np.vstack([np.zeros(count), np.diag(gifts)]) + given).payments
    return ((paid[1:] - paid[0]).sum(axis=1) / gifts).clip(0).round(4)


def _with_prices(passes: Matrix, test: StressTest, clearing: Clearing) -> Matrix:
    """Add a row and a column for the value of all holdings of each asset.

    A bank that sells the share f = 1 - worth / (rule * value) of its holdings, with 0 < f < 1,
    sells less when it is richer, and more when their value rises at the same net worth.
    """
    market = test.market()
    held, total = market.holdings, market.holdings.sum(axis=0)
    value, worth = held @ clearing.prices, clearing.net_worth
    needed = test.capital_rules * value
    relief = share_of(1.0 * (~clearing.defaulted & (worth < needed)), needed)
    lifts = relief[:, None] * held * (total * market.prices / test.depth)
    owned = share_of(held, total).T
    drags = (owned * share_of(worth, value)) @ lifts
    return sparse.block_array([[passes, lifts], [owned, -drags]], format="csr")
