"""One bank's choice (problem P), solved globally: its utility can have two peaks.

Borrowing costs more than lending earns, so no bank does both, and its non-liquid assets n decide
the rest. Mean profit m is then linear in n on each of three pieces, and on each the first-order
condition is a quadratic. The best of their roots and of the pieces' ends is the optimum.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ...core.columns import bank_columns
from ...core.conversion import SystemLike, as_system, converting
from ...core.copying import Replaceable
from ...core.errors import InputError
from ...core.inputs import (
    Amounts,
    Floats,
    Labels,
    Names,
    PerBank,
    bank_values,
    check_number,
)
from ...core.tables import DataFrame, Tabular, bank_frame
from .calibration import BASELINE, Calibration
from .sheets import BalanceSheets


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Banks(Tabular, Replaceable):
    """What each bank starts with: deposits d, equity e, and rho, its mean return on n."""

    deposits: Floats
    equity: Floats
    returns: Floats
    names: Names

    def __init__(
        self, deposits: PerBank, equity: PerBank, returns: PerBank, names: Labels | None = None
    ) -> None:
        given = {"deposits": deposits, "equity": equity, "returns": returns}
        names, columns = bank_columns(names, **given)
        self._keep(names=names, **dict(zip(given, columns, strict=True)))
        if self.returns[bank := self.returns.argmax()] > 1:
            raise InputError(
                f"The return of bank {names[bank]} is {self.returns[bank]:g}. Returns are "
                "fractions of at most 1: write 0.05 for 5%."
            )

    @classmethod
    def from_system(cls, system: SystemLike, returns: PerBank | None = None) -> Banks:
        """The banks before they choose: all that they owe outsiders counts as deposits."""
        system = as_system(system)
        if returns is None:
            raise InputError(
                "The model assumes a mean return for each bank, which a system does not hold. "
                "Pass Banks.from_system(system, returns)."
            )
        return cls(
            system.senior_debt + system.outside_debt, system.net_worth, returns, system.names
        )

    def to_system(self) -> NoReturn:
        """Raise `InputError`: there is no system until the banks have chosen and are matched."""
        raise InputError(
            "These banks have not chosen yet. Pass equilibrium(banks).sheets.matched()."
        )

    def most_non_liquid(self, calibration: Calibration = BASELINE) -> Floats:
        """The largest n that the equity rule allows each bank."""
        return Problem.of(self, 0, calibration).most

    def to_frame(self) -> DataFrame:
        columns = {"deposits": self.deposits, "equity": self.equity, "returns": self.returns}
        return bank_frame(self.names, columns)


@dataclass(frozen=True, eq=False)
class Problem:
    """Problem P for arrays of banks, returns and rates, which broadcast together.

    Attributes:
        funds: F = (1 - alpha) d + e, what a bank can place without borrowing
        room: K = e / (gamma + tau), the most risk-weighted assets that it may hold
    """

    funds: Floats
    room: Floats
    returns: Floats
    rate: Any
    calibration: Calibration

    @classmethod
    def of(cls, banks: Banks, rate: Amounts, calibration: Calibration) -> Problem:
        funds = (1 - calibration.liquidity_requirement) * banks.deposits + banks.equity
        room = banks.equity / (calibration.equity_requirement + calibration.buffer)
        return cls(funds, room, banks.returns, rate, calibration)

    @property
    def most(self) -> Floats:
        """The largest n that the equity rule allows."""
        return self.room / self.calibration.asset_weight

    def positions(self, held: Floats) -> tuple[Floats, Floats]:
        """The best lending and borrowing to go with these non-liquid assets."""
        weights = self.calibration
        cap = (self.room - weights.asset_weight * held) / weights.interbank_weight
        spare = self.funds - held
        return np.maximum(np.minimum(spare, cap), 0), np.maximum(-spare, 0)

    def moments(self, held: Floats) -> tuple[Floats, Floats]:
        lent, borrowed = self.positions(held)
        return profit_moments(held, lent, borrowed, self.returns, self.rate, self.calibration)

    def best(self) -> Floats:
        """The optimal n."""
        with np.errstate(all="ignore"):
            candidates = np.array(np.broadcast_arrays(*self._ends(), *self._roots()))
        candidates = np.fmin(np.fmax(candidates, 0), self.most)  # a root that is NaN becomes 0
        worth = certainty_equivalent(*self.moments(candidates), self.calibration.risk_aversion)
        return np.take_along_axis(candidates, worth.argmax(axis=0)[None], axis=0)[0]

    def _ends(self) -> list[Any]:
        risky, safe = self.calibration.asset_weight, self.calibration.interbank_weight
        return [0.0, self.funds, self.most, (self.room - safe * self.funds) / (risky - safe)]

    def _roots(self) -> list[Floats]:
        constants, rate, funds = self.calibration, self.rate, self.funds
        cost, sigma = constants.borrowing_rate(rate), constants.risk_aversion
        per_room, bend = rate / constants.interbank_weight, sigma * (1 + sigma) / 2
        roots = []
        # m = a + s n and V = v n^2 + k (n - F)^2, for a bank that lends all its spare funds, one
        # whose lending the equity rule caps, and one that borrows.
        for a, s, k in (
            (rate * funds, self.returns - rate, 0.0),
            (per_room * self.room, self.returns - per_room * constants.asset_weight, 0.0),
            (cost * funds, self.returns - cost, constants.borrowing_variance(rate)),
        ):
            v2, v1, v0 = constants.return_variance + k, -2 * k * funds, k * funds**2
            square = s**3 + (bend - sigma) * s * v2
            linear = 2 * a * s**2 - sigma * a * v2 + (bend - sigma / 2) * s * v1
            constant = s * a**2 - sigma / 2 * a * v1 + bend * s * v0
            half = -(linear + np.copysign(np.sqrt(linear**2 - 4 * square * constant), linear)) / 2
            roots += [half / square, constant / half]
        return roots


@converting(Banks)
def choose(banks: Banks, rate: float, calibration: Calibration = BASELINE) -> BalanceSheets:
    """Each bank's best balance sheet at the interbank rate r."""
    problem = Problem.of(banks, check_number(rate, "The rate, as a fraction,", 0, 1), calibration)
    held = problem.best()
    return completed(banks, held, *problem.positions(held))


def completed(banks: Banks, held: Floats, lent: Floats, borrowed: Floats) -> BalanceSheets:
    """Balance sheets in which whatever is not placed stays in cash."""
    cash = np.maximum(banks.deposits + banks.equity + borrowed - held - lent, 0)
    return BalanceSheets(cash, held, lent, borrowed, banks.deposits, banks.names)


def profit_moments(
    non_liquid: Amounts,
    lending: Amounts,
    borrowing: Amounts,
    returns: Amounts,
    rate: Amounts,
    calibration: Calibration = BASELINE,
) -> tuple[Any, Any]:
    """The mean m (equation 7) and variance V of profit, for numbers or arrays.

    The two parts of V are added; equations 9, 18 and 20 print a minus.
    """
    mean = returns * non_liquid + rate * lending - calibration.borrowing_rate(rate) * borrowing
    from_assets = calibration.return_variance * non_liquid**2
    return mean, from_assets + calibration.borrowing_variance(rate) * borrowing**2


def expected_utility(mean: ArrayLike, variance: Amounts, risk_aversion: float) -> Floats:
    """Equation 9: U = m^(1 - sigma) / (1 - sigma) - (sigma / 2) m^(-1 - sigma) V.

    The first term is ln m if sigma is 1. Unless sigma is 0, U is minus infinity where m <= 0.
    """
    sigma, mean = check_number(risk_aversion, "risk_aversion"), np.asarray(mean, dtype=float)
    if not sigma:
        return mean
    with np.errstate(all="ignore"):
        level = np.log(mean) if sigma == 1 else mean ** (1 - sigma) / (1 - sigma)
        return np.where(mean > 0, level - sigma / 2 * mean ** (-1 - sigma) * variance, -np.inf)


def certainty_equivalent(mean: Floats, variance: Floats, sigma: float) -> Floats:
    """The riskless profit with the same U. It ranks plans as U does, but is in units of money."""
    if not sigma:
        return mean
    with np.errstate(all="ignore"):
        penalty = sigma / 2 * variance / mean**2
        if sigma == 1:
            factor = np.exp(-penalty)
        else:
            base = 1 + (sigma - 1) * penalty
            factor = np.copysign(np.abs(base) ** (1 / (1 - sigma)), base)
        return np.where(mean > 0, mean * factor, np.where(variance > 0, -np.inf, mean))


def sure_profit(
    banks: Banks, non_liquid: PerBank, rate: float, calibration: Calibration = BASELINE
) -> Floats:
    """The riskless profit that each bank likes as much as holding ``non_liquid``, which is
    (banks,) or (plans, banks). It is minus infinity for a plan that breaks the equity rule."""
    held = bank_values(non_liquid, "non_liquid", banks.names, scenarios=True)
    problem = Problem.of(banks, check_number(rate, "The rate, as a fraction,", 0, 1), calibration)
    worth = certainty_equivalent(*problem.moments(held), calibration.risk_aversion)
    return np.where(held <= problem.most * (1 + 1e-12), worth, -np.inf)
