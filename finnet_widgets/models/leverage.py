"""Fire sales by banks that target their leverage (Greenwood, Landier and Thesmar, 2015).

A bank that has lost money sells assets until its leverage is back where it was. The sales lower
prices, and so hurt every bank that holds the same assets. There is one round of sales, at the
holdings and the equity from before the shock.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.errors import InputError
from ..core.inputs import (
    Floats,
    MatrixLike,
    Names,
    PerBank,
    bank_values,
    check_number,
    names_or_positions,
)
from ..core.market import asset_values
from ..core.matrices import check_holdings
from ..core.tables import DataFrame, Tabular, bank_frame

__all__ = ["Vulnerability", "vulnerability"]


@dataclass(frozen=True, eq=False, repr=False)
class Vulnerability(Tabular):
    """What `vulnerability` finds.

    Attributes:
        aggregate_vulnerability: AV, the loss from the sales as a share of all banks' equity
        systemicness: S_i, the part of AV that bank i's own sales cause
        indirect_vulnerability: IV_i, the share of its equity that i loses through all banks' sales
        direct_vulnerability: the share of its equity that i loses through the shock itself
        sales: what each bank sells
        price_falls: the share by which the sales lower each asset's price
    """

    names: Names
    asset_names: Names
    aggregate_vulnerability: float
    systemicness: Floats
    indirect_vulnerability: Floats
    direct_vulnerability: Floats
    sales: Floats
    price_falls: Floats

    def to_frame(self) -> DataFrame:
        columns = ("direct_vulnerability", "sales", "systemicness", "indirect_vulnerability")
        return bank_frame(self.names, {column: getattr(self, column) for column in columns})


def vulnerability(
    holdings: MatrixLike,
    equity: PerBank,
    shock: PerBank,
    impact: PerBank,
    *,
    cap_sales: bool = False,
    leverage_cap: float | None = None,
    total_assets: PerBank | None = None,
    other_losses: PerBank = 0.0,
) -> Vulnerability:
    """Who causes fire-sale losses, and who bears them.

    Args:
        holdings: H, where ``[i, k]`` is the value of bank i's asset k
        equity: e, for each bank
        shock: the share by which each asset's price falls. In a dict, the others do not fall
        impact: the share by which a price falls per unit of money sold: one, or one per asset
        cap_sales: a bank whose equity is gone sells what it has left, and no more
        leverage_cap: the highest value of b. The paper uses 30
        total_assets: a, if the banks hold more than H. The rest is sold too, but keeps its price
        other_losses: what the shock costs each bank outside H

    Bank i sells b_i loss_i, where b = (a - e) / e and loss = H shock, and it sells the same share
    of all that it has. Asset k falls by impact_k times the sales of k.

    >>> vulnerability([[100, 0], [50, 50]], [10, 20], [0.02, 0], 0.001).sales.tolist()
    [18.0, 4.0]
    """
    _, banks, _ = check_holdings(holdings)
    if banks is None and hasattr(equity, "keys"):
        raise InputError("equity names its banks, but holdings does not. Pass a DataFrame.")
    held, _, assets = check_holdings(holdings, banks)
    if held.ndim != 2:
        raise InputError("holdings must be one table, with a row for each bank.")
    names = names_or_positions(banks, len(held))
    capital, in_holdings = bank_values(equity, "equity", names), held.sum(axis=1)
    size = in_holdings if total_assets is None else bank_values(total_assets, "total_assets", names)
    for i in np.flatnonzero(in_holdings > size * (1 + 1e-9))[:1]:
        raise InputError(
            f"Bank {names[i]} holds {in_holdings[i]:g}, which is more than its total assets of "
            f"{size[i]:g}. Check that both are in the same unit."
        )
    for i in np.flatnonzero((capital == 0) | (capital > size * (1 + 1e-9)))[:1]:
        raise InputError(
            f"Bank {names[i]} has equity of {capital[i]:g} and assets of {size[i]:g}. To have a "
            "leverage, its equity must be above 0 and at most its assets. If it has assets "
            "outside holdings, pass total_assets."
        )
    falls = asset_values(shock, "shock", assets, high=1, default=0)
    loss = held @ falls + bank_values(other_losses, "other_losses", names, partial=True)
    cap = np.inf if leverage_cap is None else check_number(leverage_cap, "leverage_cap")
    sales = np.clip((size - capital) / capital, 0, cap) * loss
    if cap_sales:
        sales = np.where(loss >= capital, np.maximum(size - loss, 0), sales)
    # [i, k] is the fall in asset k that the sales of bank i cause.
    caused = (sales / size)[:, None] * held * asset_values(impact, "impact", assets)
    systemicness = caused @ held.sum(axis=0) / capital.sum()
    price_falls = caused.sum(axis=0)
    indirect = held @ price_falls / capital
    total = float(systemicness.sum())
    return Vulnerability(
        names, assets, total, systemicness, indirect, loss / capital, sales, price_falls
    )
