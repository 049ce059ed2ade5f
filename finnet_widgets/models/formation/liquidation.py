"""What equity and debt are worth when banks hold both of each other (equations 1 and 2)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.clearing import clear
from ...core.errors import InputError
from ...core.inputs import (
    Debts,
    Floats,
    Mask,
    Names,
    align_frame,
    as_matrix,
    bank_name,
    bank_values,
    check_names,
    names_or_positions,
)
from ...core.linear import as_dense
from ...core.tables import Tabular, bank_frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Liquidation(Tabular):
    """Arrays are shaped like ``external_assets``: (banks,) or (scenarios, banks).

    equity, debt              K and L: what the owners and the creditors of each bank get
    from_shares, from_debt    Pi K and Gamma L: what each bank gets from its holdings
    debt_claims               Gamma L*: what the debt that it holds would pay in full
    rescued                   solvent only thanks to its shares
    infected                  in default only because debt that it holds is not paid in full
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

    @property
    def unpaid(self) -> Floats:
        """L* - L: what each bank's creditors do not get."""
        return self.nominal_debt - self.debt

    @property
    def rescued(self) -> Mask:
        return ~self.defaulted & self._short(self.external_assets + self.from_debt)

    @property
    def infected(self) -> Mask:
        if_repaid = self.external_assets + self.from_shares + self.debt_claims
        return self.defaulted & ~self._short(if_repaid)

    def _short(self, assets: Floats) -> Mask:
        return assets < self.nominal_debt * (1 - 1e-12)

    def to_frame(self) -> pd.DataFrame:
        shown = "external_assets from_shares from_debt nominal_debt debt equity defaulted"
        return bank_frame(self.names, {name: getattr(self, name) for name in shown.split()})


def liquidation_equilibrium(
    share_holdings: Any,
    debt_holdings: Any,
    external_assets: Any,
    nominal_debt: Any,
    *,
    names: Any = None,
) -> Liquidation:
    """The one solution of X = A + Pi K + Gamma L, K = max(X - L*, 0), L = min(X, L*).

    share_holdings   Pi, where ``Pi[i, j]`` is i's fraction of j's equity
    debt_holdings    Gamma, where ``Gamma[i, j]`` is i's fraction of j's debt
    external_assets  A, with any cash: (banks,) or (scenarios, banks)
    nominal_debt     L*, with its interest

    Each column of Pi and of Gamma must sum to less than 1 (Proposition 5).

    >>> liquidation_equilibrium([[0, 0.5], [0, 0]], [[0, 0], [0, 0]], [9, 14], [10, 10]).equity
    array([1., 4.])
    """
    labels = _labels(names, share_holdings, debt_holdings, external_assets, nominal_debt)
    shares = _fractions(share_holdings, "share_holdings", "equity", labels)
    loans = _fractions(debt_holdings, "debt_holdings", "debt", labels)
    count = len(shares)
    if len(loans) != count:
        raise InputError(
            f"share_holdings has {count} banks and debt_holdings has {len(loans)}. "
            "Give both a row and a column for each bank."
        )
    assets = bank_values(external_assets, "external_assets", labels, count, scenarios=True).copy()
    nominal = bank_values(nominal_debt, "nominal_debt", labels, count).copy()

    # What a bank owes itself cancels from both sides of its balance sheet.
    liabilities = (loans * nominal).T * (1 - np.eye(count))
    clearing = clear(
        Debts(liabilities, liabilities.sum(axis=1), labels),
        assets,
        outside_debt=(1 - loans.sum(axis=0)) * nominal,
        share_holdings=shares,
    )
    equity, debt = clearing.equity, clearing.ratios * nominal
    return Liquidation(
        names=clearing.names,
        external_assets=assets,
        nominal_debt=nominal,
        equity=equity,
        debt=debt,
        defaulted=clearing.defaulted,
        from_shares=equity @ shares.T,
        from_debt=debt @ loans.T,
        debt_claims=loans @ nominal,
    )


def _labels(names: Any, *inputs: Any) -> Names | None:
    """The names given, or else those of the first input that has any."""
    if names is not None:
        return check_names(names)
    for values in inputs:
        if hasattr(values, "keys") and not hasattr(values, "tocsr"):
            labels = check_names(values.keys(), "the labelled inputs")
            if {*labels} != {*names_or_positions(None, len(labels))}:
                return labels
    return None


def _fractions(values: Any, what: str, claim: str, labels: Names | None) -> Floats:
    if hasattr(values, "columns"):
        values = align_frame(values, names_or_positions(labels, len(values.columns)), what)
    matrix = as_dense(as_matrix(values, what, labels))
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1] == len(labels or matrix):
        banks = f"of the {len(labels)} named banks" if labels else "bank"
        raise InputError(
            f"{what} must be a square matrix, with a row and a column for each {banks}, "
            f"but its shape is {matrix.shape}."
        )
    if (invalid := np.argwhere(~((matrix >= 0) & (matrix < np.inf)))).size:
        row, column = invalid[0]
        raise InputError(
            f"{what}[{row}, {column}], the fraction of the {claim} of bank "
            f"{bank_name(labels, column)} that bank {bank_name(labels, row)} holds, is "
            f"{matrix[row, column]:g}. Fractions must be finite and not negative."
        )
    held = matrix.sum(axis=0)
    # Ten holdings of 0.1 add up to just under 1, and are still the whole.
    whole = held >= 1 - np.finfo(float).eps * (matrix > 0).sum(axis=0)
    if whole.any():
        issuer = int(whole.argmax())
        raise InputError(
            f"Banks hold {held[issuer]:g} of the {claim} of bank {bank_name(labels, issuer)} "
            f"(column {issuer} of {what}). Holdings are fractions of the issuer, and outsiders "
            "must hold some: make each column sum to less than 1."
        )
    return matrix
