"""What equity and debt are worth when banks hold both of each other (equations 1 and 2)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ...core.clearing import clear
from ...core.conversion import SystemLike, as_system, is_system
from ...core.errors import InputError
from ...core.inputs import (
    Floats,
    Labels,
    Mask,
    MatrixLike,
    Names,
    PerBank,
    bank_values,
    labels_of,
)
from ...core.linear import as_dense
from ...core.matrices import (
    SHARE,
    Debts,
    Tie,
    check_fractions,
    check_matrix,
)
from ...core.network import Network
from ...core.system import BankingSystem
from ...core.tables import DataFrame, Tabular, bank_frame

_LOAN = Tie("the fraction of the debt of bank {column} that bank {row} holds")


@dataclass(frozen=True, eq=False, repr=False)
class Liquidation(Tabular):
    """Arrays are shaped like ``external_assets``: (banks,) or (scenarios, banks).

    Attributes:
        equity, debt: K and L: what the owners and the creditors of each bank get
        from_shares, from_debt: Pi K and Gamma L: what each bank gets from its holdings
        debt_claims: Gamma L*: what the debt that it holds would pay in full
    """

    names: Names
    external_assets: Floats
    nominal_debt: Floats
    equity: Floats
    debt: Floats
    defaulted: Mask
    from_shares: Floats
    from_debt: Floats
    debt_claims: Floats
    _fractions: tuple[Floats, Floats] | None = None  # Pi and Gamma

    def to_system(self) -> BankingSystem:
        """The balance sheets that were liquidated, if there is one scenario."""
        if self._fractions is None or self.external_assets.ndim > 1:
            raise InputError("A system is one scenario. Liquidate one row of external_assets.")
        return system_of(*self._fractions, self.external_assets, self.nominal_debt, self.names)

    @property
    def unpaid(self) -> Floats:
        """L* - L: what each bank's creditors do not get."""
        return self.nominal_debt - self.debt

    @property
    def rescued(self) -> Mask:
        """Whether each bank is solvent only thanks to its shares."""
        return ~self.defaulted & self._short(self.external_assets + self.from_debt)

    @property
    def infected(self) -> Mask:
        """Whether each bank defaults only because debt that it holds is not paid in full."""
        if_repaid = self.external_assets + self.from_shares + self.debt_claims
        return self.defaulted & ~self._short(if_repaid)

    def _short(self, assets: Floats) -> Mask:
        return assets < self.nominal_debt * (1 - 1e-12)

    def to_frame(self) -> DataFrame:
        shown = "external_assets from_shares from_debt nominal_debt debt equity defaulted"
        return bank_frame(self.names, {name: getattr(self, name) for name in shown.split()})


def liquidation_equilibrium(
    share_holdings: MatrixLike | SystemLike,
    debt_holdings: MatrixLike | None = None,
    external_assets: PerBank | None = None,
    nominal_debt: PerBank | None = None,
    *,
    names: Labels | None = None,
) -> Liquidation:
    """The one solution of X = A + Pi K + Gamma L, K = max(X - L*, 0), L = min(X, L*).

    Args:
        share_holdings: Pi, where ``Pi[i, j]`` is i's fraction of j's equity. Or a `BankingSystem`
            with no senior debt, which stands for all the arguments
        debt_holdings: Gamma, where ``Gamma[i, j]`` is i's fraction of j's debt
        external_assets: A, with any cash: (banks,) or (scenarios, banks)
        nominal_debt: L*, with its interest

    Each column of Pi and of Gamma must sum to less than 1 (Proposition 5).

    >>> liquidation_equilibrium([[0, 0.5], [0, 0]], [[0, 0], [0, 0]], [9, 14], [10, 10]).equity
    array([1., 4.])
    """
    inputs: tuple[Any, ...] = (share_holdings, debt_holdings, external_assets, nominal_debt)
    if is_system(share_holdings) and all(each is None for each in (*inputs[1:], names)):
        return _of_system(as_system(share_holdings))
    if is_system(share_holdings) or any(each is None for each in inputs):
        raise InputError("Pass the two matrices, the assets and the debts; or a system alone.")
    if names is None:
        labelled = (each for each in inputs if not sparse.issparse(each))
        names = next(filter(None, map(labels_of, labelled)), None)
    banks = check_matrix(share_holdings, "share_holdings", SHARE, names).names
    shares = as_dense(check_fractions(share_holdings, "share_holdings", banks))
    loans = as_dense(check_fractions(debt_holdings, "debt_holdings", banks, "debt", _LOAN))
    assets = bank_values(external_assets, "external_assets", banks, scenarios=True).copy()
    nominal = bank_values(nominal_debt, "nominal_debt", banks).copy()
    liabilities, outside_debt = as_debts(loans, nominal)
    clearing = clear(
        Debts(liabilities, liabilities.sum(axis=1), banks),
        assets,
        outside_debt=outside_debt,
        share_holdings=shares,
    )
    equity, debt = clearing.equity, clearing.ratios * nominal
    return Liquidation(
        names=banks,
        external_assets=assets,
        nominal_debt=nominal,
        equity=equity,
        debt=debt,
        defaulted=clearing.defaulted,
        from_shares=equity @ shares.T,
        from_debt=debt @ loans.T,
        debt_claims=loans @ nominal,
        _fractions=(shares, loans),
    )


def as_debts(loans: Floats, nominal: Floats) -> tuple[Floats, Floats]:
    """Gamma and L* as liabilities, whose rows owe, and outside debt."""
    # What a bank owes itself cancels from both sides of its balance sheet.
    return (loans * nominal).T * (1 - np.eye(len(loans))), (1 - loans.sum(axis=0)) * nominal


def system_of(
    shares: Floats, loans: Floats, assets: Floats, nominal: Floats, names: Names
) -> BankingSystem:
    liabilities, outside_debt = as_debts(loans, nominal)
    return BankingSystem(Network(liabilities, names), assets, outside_debt, share_holdings=shares)


def _of_system(system: BankingSystem) -> Liquidation:
    if system.senior_debt.any():
        raise InputError(
            "The model assumes that all of a bank's debt ranks equally. Pass "
            "system.replace(outside_debt=system.outside_debt + system.senior_debt, senior_debt=0)."
        )
    system, owed = system.only("debts", "shares"), system.network.debts
    for bank in np.flatnonzero((owed > 0) & (system.outside_debt == 0))[:1]:
        raise InputError(
            "The model assumes that outsiders hold some of every bank's debt (Proposition 5), and "
            f"bank {system.names[bank]} owes only banks. Give it some outside_debt."
        )
    nominal = owed + system.outside_debt
    loans = as_dense(system.network.liabilities).T / np.where(nominal > 0, nominal, 1)
    shares = 0 * loans if system.share_holdings is None else system.share_holdings
    return liquidation_equilibrium(shares, loans, system.cash_flows, nominal, names=system.names)
