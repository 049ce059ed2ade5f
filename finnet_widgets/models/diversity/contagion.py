"""What the failure of bank 0 does: at first in closed form, then to the end with `clear`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.clearing import Clearing, clear
from ...core.conversion import converting
from ...core.errors import InputError
from ...core.inputs import Floats, Mask, MatrixLike, NetworkLike, PerBank
from ...core.linear import as_dense
from ...core.market import LinearImpact, Market, SellOnFailure
from ...core.network import Network
from ...core.tables import DataFrame, Tabular, bank_frame
from .economy import ROUNDING, Economy
from .networks import check_shares, debt_shares, network
from .overlap import portfolios


@dataclass(frozen=True, eq=False, repr=False)
class FirstRound(Tabular):
    """The losses of banks 1 to n - 1 while only bank 0 has failed. ``shares`` is s_j."""

    economy: Economy
    shares: Floats

    @property
    def loan_losses(self) -> Floats:
        """s_j Z, the paper's liquidity losses: equation (14)."""
        return self.shares * self.economy.shortfall

    @property
    def losses(self) -> Floats:
        """B x_j + s_j Z."""
        return self.economy.price_losses + self.loan_losses

    @property
    def failed(self) -> Mask:
        """Where those exceed equity: inequality (12). A bank with nothing left survives."""
        return self.loan_losses > self.economy.buffers + ROUNDING

    @property
    def resilient(self) -> bool:
        """Whether every bank but bank 0 survives."""
        return not self.failed.any()

    def to_frame(self) -> DataFrame:
        columns = {
            "cosine": self.economy.cosines,
            "share_of_debt": self.shares,
            "price_loss": self.economy.price_losses,
            "loan_loss": self.loan_losses,
            "equity": self.economy.equity,
            "fails_first": self.failed,
        }
        return bank_frame(self.economy.names[1:], columns)


@converting(Economy)
def first_round(
    economy: Economy, pi: float | None = None, *, shares: PerBank | None = None
) -> FirstRound:
    """Losses in network pi, or if bank 0 owes banks 1 to n - 1 these ``shares`` of its debt."""
    if (pi is None) == (shares is None):
        raise InputError("Give either pi or shares, to say whom bank 0 owes.")
    if pi is not None:
        return FirstRound(economy, debt_shares(economy.banks, pi))
    return FirstRound(economy, check_shares(shares, economy.names[1:]).copy())


@converting(Economy)
def cascade(
    economy: Economy, debts: float | NetworkLike, *, weights: MatrixLike | None = None
) -> Clearing:
    """Let bank 0 fail, and clear the system round by round: equations (4), (6) and (7).

    Args:
        debts: pi, or any matrix or Network in which ``[i, j]`` is what i owes j. A bank that lends
            more than it borrows has that much less cash, so every bank still has the equity A
        weights: ``[i, k]`` is the share of bank i's portfolio in asset k; by default the economy's
            own, or else `portfolios`

    Whether a second bank fails is the paper's question. What follows is our extension: every
    bank that fails sells everything, and we take the equilibrium with the fewest failures.

    >>> from finnet_widgets.data import caiazzo
    >>> cascade(caiazzo.four_banks(), 0.5).defaulted.tolist()
    [True, False, False, False]
    """
    market = _market(economy, economy._weights(weights))
    return _clear(economy, debts_of(economy, debts), market, keep_rounds=True)


@converting(Economy)
def spread(economy: Economy, pis: Sequence[float], crowds: Sequence[int]) -> np.ndarray:
    """How many banks fail in the end, as (pis, crowds). Our extension: see `portfolios`."""
    economy.replace(weights=None)._weights()  # refuses an economy for which none can be built
    if not (len(pis) and len(crowds)):
        raise InputError("spread needs at least one pi and one crowd.")
    weights = np.zeros((len(crowds), economy.banks, 2 * economy.banks))
    for scenario, crowd in zip(weights, crowds, strict=True):
        held = portfolios(economy.cosines, crowd)
        scenario[:, : held.shape[1]] = held
    market = _market(economy, weights)
    return np.array(
        [_clear(economy, debts_of(economy, pi), market).defaulted.sum(axis=1) for pi in pis]
    )


def debts_of(economy: Economy, debts: Any) -> Network:
    """The network that a pi or a matrix stands for, with the economy's names."""
    if np.isscalar(debts) or debts is None:
        pi: Any = debts
        return network(economy.banks, economy.interbank, pi, names=economy.names)
    given = Network(debts)
    if len(given) != economy.banks:
        raise InputError(
            f"The network has {len(given)} banks and the economy {economy.banks}. Match them."
        )
    named = given.names != tuple(map(str, range(len(given))))
    order = [given.position(name) if named else bank for bank, name in enumerate(economy.names)]
    return Network(as_dense(given.liabilities)[np.ix_(order, order)], economy.names)


def _market(economy: Economy, weights: Floats) -> Market:
    return Market(
        (1 - economy.cash) * weights,
        LinearImpact(economy.market_liquidity),
        SellOnFailure(economy.names[:1]),
        prices=economy.asset_value,
    )


def _clear(economy: Economy, debts: Network, market: Market, keep_rounds: bool = False) -> Clearing:
    cash = economy.cash + debts.debts - debts.claims
    if cash.min() < 0:
        raise InputError(
            f"Bank {economy.names[cash.argmin()]} lends more than it borrows, by more than its "
            f"cash of {economy.cash:g}. Lower its loans."
        )
    return clear(debts, cash, senior_debt=economy.deposits, market=market, keep_rounds=keep_rounds)
