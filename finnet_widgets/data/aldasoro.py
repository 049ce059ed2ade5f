"""The twenty banks of Aldasoro, Delli Gatti and Faia (2015), numbered from 1 as in the paper.

`table4` is data: the balance sheets that the paper prints. `banks` is the input of our solved
model. The two share deposits and equity, and nothing else.
"""

from __future__ import annotations

import numpy as np

from ..core.network import Network
from ..models.interbank import BalanceSheets, Banks, System

__all__ = ["banks", "table4", "three_banks"]

# Cash, non-liquid assets, lending, borrowing and equity. Cells that our copy garbles were
# recovered from the table's ratios and totals, and bank 12's borrowing from market clearing.
_TABLE_4 = np.array(
    [
        [56.9, 606.0, 92.3, 130.7, 55.6],
        [53.6, 807.3, 0.0, 234.9, 90.0],
        [48.7, 529.2, 74.8, 117.2, 48.5],
        [30.5, 211.9, 144.7, 29.1, 53.0],
        [57.0, 838.3, 0.0, 244.3, 81.0],
        [46.6, 296.6, 175.8, 0.0, 53.0],
        [36.4, 250.8, 153.6, 19.8, 57.0],
        [20.5, 428.7, 0.0, 196.2, 48.0],
        [22.9, 284.9, 64.6, 117.5, 26.0],
        [25.8, 40.7, 234.5, 0.0, 43.0],
        [3.9, 8.2, 46.9, 0.0, 20.0],
        [14.3, 252.8, 44.7, 145.7, 23.1],
        [12.7, 24.0, 138.0, 31.7, 16.0],
        [10.7, 111.1, 0.0, 4.8, 10.0],
        [6.8, 88.9, 0.0, 19.7, 8.0],
        [12.1, 51.8, 62.1, 0.0, 5.0],
        [12.9, 63.1, 59.0, 0.0, 6.0],
        [6.7, 111.1, 0.0, 40.8, 10.0],
        [7.3, 100.0, 0.0, 25.3, 9.0],
        [7.7, 11.6, 66.7, 0.0, 9.0],
    ]
)
_NAMES = range(1, 21)
_CASH_PER_DEPOSIT = 0.1  # deposits are not printed, so we take the liquidity rule to bind

# In thousandths. Ours, tuned so that the market clears at the paper's 2.98% with Table 4's net
# borrowers. That agreement is therefore no evidence for the paper.
_RETURNS = (85, 112, 94, 52, 127, 53, 53, 141, 95, 51, 18, 135, 48, 66, 98, 52, 52, 133, 109, 49)


def table4() -> BalanceSheets:
    """The printed balance sheets. Equity is what balances them: within 0.1 of the printed one."""
    cash, non_liquid, lending, borrowing, _ = _TABLE_4.T
    return BalanceSheets(cash, non_liquid, lending, borrowing, cash / _CASH_PER_DEPOSIT, _NAMES)


def banks() -> Banks:
    """Table 4's deposits and equity, with returns of our own: the paper prints none."""
    return Banks(table4().deposits, _TABLE_4[:, -1], np.divide(_RETURNS, 1000), _NAMES)


def three_banks() -> System:
    """Our own small example. A price impact of 0.0002 suits its size."""
    debts = [("2", "1", 30), ("3", "1", 10), ("3", "2", 20), ("1", "3", 5)]
    return System(Network.from_edges(debts, "123"), [10, 8, 6], [70, 95, 90], [100, 80, 61])
