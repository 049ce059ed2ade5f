"""One bank's best balance sheet beside one other bank (sections 3.4 and 4.5)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ...core.errors import InputError
from ...core.inputs import (
    Floats,
    PerBank,
    as_floats,
    check_number,
)
from ...core.simulation import Seed
from ...core.tables import DataFrame, Tabular, one_row
from .banks import Bank, Rules, check_correlation, or_default
from .program import Issuer, Program, common_draws
from .quadrature import NODES
from .returns import normal_density

_COLUMNS = (
    "external_assets nominal_debt share_fraction debt_fraction interbank_ratio expected_utility"
)


@dataclass(frozen=True, eq=False, repr=False)
class Portfolio(Tabular):
    """A balance sheet: Ax, and the fractions pi and gamma of the other bank's shares and debt.

    Arrays of three list external assets, shares and debt.
    """

    external_assets: float
    share_fraction: float
    debt_fraction: float
    _program: Program

    @property
    def spending(self) -> Floats:
        """The money in each of the three assets, at date 0."""
        return self._amounts * self._program.unit_prices

    @property
    def capital_used(self) -> Floats:
        """The part of the bank's capital that each asset needs."""
        return self._amounts * self._program.charges

    @property
    def nominal_debt(self) -> float:
        """L*: the bank borrows what its capital does not pay for."""
        return max(float(self.spending.sum()) - self._program.bank.capital, 0.0)

    @property
    def interbank_ratio(self) -> float:
        """IBA / TA: claims on the other bank, as a share of total assets."""
        return float(self.spending[1:].sum() / self.spending.sum())

    @property
    def expected_utility(self) -> float:
        """E[h(P / K0)], or E[P / K0] for a risk-neutral bank."""
        return self._program.evaluate(self._amounts)[0]

    @property
    def marginal_utility(self) -> Floats:
        """The gain per unit of capital put into each asset, after funding (Propositions 1 to 3)."""
        return self._program.evaluate(self._amounts)[1]

    @property
    def mean(self) -> float:
        """E[P]."""
        return float(self._program.positions(self._amounts) @ self._program.weights)

    @property
    def spread(self) -> float:
        """The standard deviation of P."""
        gaps = self._program.positions(self._amounts) - self.mean
        return float(np.sqrt(gaps**2 @ self._program.weights))

    @property
    def default_probability(self) -> float:
        """P(P < 0)."""
        if not self.external_assets:
            return float((self._program.positions(self._amounts) < 0) @ self._program.weights)
        needed = self._program.own_shock_needed(self._amounts, np.zeros(()))[1]
        return float(ndtr(needed) @ self._program.weights)

    def density(self, position: ArrayLike) -> Floats:
        """The probability density of P at these values."""
        if not self.external_assets:
            raise InputError("The density of the position needs a bank with external assets.")
        slope, needed = self._program.own_shock_needed(
            self._amounts, as_floats(position, "position")
        )
        return slope * normal_density(needed) @ self._program.weights

    def with_holdings(self, share_fraction: float, debt_fraction: float = 0.0) -> Portfolio:
        """The balance sheet with these fractions, and all other capital in external assets."""
        held = [
            check_number(share_fraction, "share_fraction", 0, 1),
            check_number(debt_fraction, "debt_fraction", 0, 1),
        ]
        charges = self._program.charges
        if (used := charges[1:] @ held) > 1 + 1e-9:
            raise InputError(f"These holdings need {used:.0%} of the bank's capital. Lower them.")
        return replace(
            self,
            external_assets=float(max(1 - used, 0) / charges[0]),
            share_fraction=held[0],
            debt_fraction=held[1],
        )

    @property
    def _amounts(self) -> Floats:
        return np.array([self.external_assets, self.share_fraction, self.debt_fraction])

    def to_frame(self) -> DataFrame:
        return one_row({name: getattr(self, name) for name in _COLUMNS.split()}, "choice")


def best_response(
    correlation: float,
    rules: Rules | None = None,
    *,
    bank: Bank | None = None,
    other: Bank | None = None,
    other_assets: float = 10.0,
    other_debt: float = 9.0,
    discount: float = 0.0,
    risk_neutral: bool = False,
    nodes: int = NODES,
    draws: int | None = None,
    seed: Seed = 0,
) -> Portfolio:
    """Maximise E[h(P / K0)] under the solvency constraint, beside a bank with Ax and L* as given.

    P = Ax R + pi max(V R' - D, 0) + gamma min(V R', D) - (1 + rD) L*, where V is ``other_assets``
    and D is ``other_debt`` with the interest of ``other``. The defaults are those of Table 4.

    Args:
        discount: our extension: both claims sell for this share less than their mean payoff
        risk_neutral: maximise E[P] instead
        draws: take means over this many random draws, as the paper does, not by quadrature

    >>> round(best_response(-0.9, Rules(k_assets=0.08)).share_fraction, 3)
    0.436
    """
    rules = or_default(rules, Rules, "rules")
    bank, other = or_default(bank, Bank, "bank"), or_default(other, Bank, "other")
    matrix = check_correlation(correlation, ("1", "2"))
    issuer = Issuer(
        other.returns,
        check_number(other_assets, "other_assets"),
        check_number(other_debt, "other_debt") * (1 + other.funding_rate),
        (rules.floating, rules.floating),
    )
    program = Program(
        bank,
        rules,
        [issuer],
        matrix,
        nodes,
        common_draws(matrix, nodes, draws, seed),
        discount=check_number(discount, "discount", -0.5, 0.5),
        risk_neutral=risk_neutral,
    )
    assets, shares, debt = program.solve().tolist()
    return Portfolio(assets, shares, debt, program)


def risk_neutral_portfolio(
    payoffs: PerBank,
    prices: PerBank,
    weights: PerBank,
    caps: PerBank | None = None,
    capital: float = 1.0,
) -> Floats:
    """Theorem 3: fill each asset to its cap, in order of payoff per unit of capital.

    The four lists have an entry for each asset: its expected payoff, its price, its capital
    charge k, and the most that can be bought (None for no cap). Series are aligned with
    ``payoffs``. The theorem ignores the cost of funding: to count it, subtract it from
    ``payoffs``. An asset that pays nothing is not bought.

    >>> risk_neutral_portfolio([1, 3], [1, 1], [0.1, 0.2], [None, 2]).round(6).tolist()
    [6.0, 2.0]
    """
    order = list(payoffs.keys()) if hasattr(payoffs, "keys") else None
    pays = _by_asset(payoffs, "payoffs", order, None, -np.inf)
    count = len(pays)
    needs = _by_asset(prices, "prices", order, count, 0)
    needs = needs * _by_asset(weights, "weights", order, count, 0)
    most = _by_asset([None] * count if caps is None else caps, "caps", order, count, 0)
    left, amounts = check_number(capital, "capital"), np.zeros(count)
    for asset in np.argsort(-pays / needs, kind="stable"):
        if pays[asset] > 0:
            amounts[asset] = min(most[asset], max(left, 0) / needs[asset])
            left -= amounts[asset] * needs[asset]
    return amounts


def _by_asset(
    values: Any, what: str, order: list[Any] | None, count: int | None, low: float
) -> Floats:
    if hasattr(values, "keys"):
        if order is None or set(values.keys()) != set(order):
            raise InputError(f"{what} must name the same assets as payoffs.")
        values = [values[name] for name in order]
    if np.ndim(np.asarray(values, dtype=object)) != 1 or len(values) != (count or len(values)):
        raise InputError(f"{what} must be a list with one number for each asset.")
    capped = what == "caps"
    return np.array(
        [
            np.inf
            if capped and value in (None, np.inf)
            else check_number(value, f"{what}[{name}]", low, above=not capped)
            for name, value in zip(order or range(len(values)), values, strict=True)
        ]
    )
