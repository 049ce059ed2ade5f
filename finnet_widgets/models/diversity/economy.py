"""The banks, their market, and what the failure of bank 0 does before anyone else reacts."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ...core.conversion import SystemLike, with_only
from ...core.copying import Replaceable
from ...core.errors import InputError
from ...core.inputs import (
    Floats,
    MatrixLike,
    Names,
    check_count,
    check_names,
    check_number,
)
from ...core.linear import as_dense
from ...core.matrices import frozen
from ...core.system import BankingSystem
from ...core.tables import DataFrame, Tabular, bank_frame
from .networks import network
from .overlap import (
    BUILT_NORM_SQUARED,
    WEIGHT_ROUNDING,
    check_cosines,
    check_weights,
    commonality,
    portfolios,
)

ROUNDING = 1e-12
"""A bank that is short by no more than this survives. Deposits and equity add up to 1."""

_AMOUNTS = ("interbank", "cash", "deposits", "asset_value", "market_liquidity", "norm_squared")


@dataclass(frozen=True, eq=False, repr=False)
class Economy(Tabular, Replaceable):
    """Banks with one balance sheet and different portfolios: all of section 2 but the network.

    Args:
        cosines: x_j for banks 1 to n - 1, the main creditor first. Labels that are numbers give the
            order; other labels become ``names``
        interbank: Y, what each bank owes other banks, and is owed
        cash, deposits: c and d, per unit of deposits and book equity. Needs Y < c < d < 1
        asset_value: V > 1, the price of every asset before any sale. A bank holds 1 - c units
        market_liquidity: lambda > 1 - c, the units whose sale would take a price to zero
        norm_squared: q, the sum of a portfolio's squared weights, the same at every bank
        names: one for each bank, from bank 0
        weights: the portfolios behind the cosines, as in `cascade`, if they are known
    """

    cosines: Any
    _: KW_ONLY
    interbank: float
    cash: float
    deposits: float
    asset_value: float
    market_liquidity: float
    norm_squared: float
    names: Names = ()
    weights: MatrixLike | None = None

    def __post_init__(self) -> None:
        cosines, names = check_cosines(self.cosines)
        if len(self.names) not in (0, len(names)):
            raise InputError(
                f"There are {len(self.names)} names for {len(names)} banks. Name bank 0 too."
            )
        object.__setattr__(self, "cosines", cosines)
        object.__setattr__(self, "names", check_names(self.names) or names)
        for amount in _AMOUNTS:
            most = 1 if amount == "norm_squared" else np.inf
            checked = check_number(getattr(self, amount), amount, 0, most, above=True)
            object.__setattr__(self, amount, checked)
        self._check_conditions()
        if self.weights is not None:
            self._keep(weights=frozen(self._weights(self.weights)))

    def _check_conditions(self) -> None:
        sheet = "The balance sheet needs"
        for smaller, larger, condition, remedy in (
            (self.interbank, self.cash, f"{sheet} interbank < cash (Y < c)", "Lower interbank"),
            (self.cash, self.deposits, f"{sheet} cash < deposits (c < d)", "Lower cash"),
            (
                self.deposits,
                1,
                f"{sheet} deposits < 1 (d < 1)",
                "Give amounts as shares of deposits plus book equity",
            ),
            (1, self.asset_value, f"{sheet} 1 < asset_value (V > 1)", "Raise asset_value"),
            (
                1 - self.cash,
                self.market_liquidity,
                "Assumption 2, that no price falls to zero, needs 1 - cash < market_liquidity",
                "Raise market_liquidity",
            ),
        ):
            if smaller >= larger:
                raise InputError(f"{condition}, but {smaller:g} is not below {larger:g}. {remedy}.")

    def replace(self, **fields: Any) -> Economy:
        """A copy with other values for these fields."""
        new = fields.get("cosines", self.cosines)
        if hasattr(new, "keys") or len(check_cosines(new)[1]) != self.banks:
            fields.setdefault("names", ())
        if fields.keys() & {"cosines", "norm_squared"}:
            fields.setdefault("weights", None)
        return super().replace(**fields)

    changed = replace

    @classmethod
    def from_system(
        cls,
        system: SystemLike,
        *,
        asset_value: float | None = None,
        market_liquidity: float | None = None,
    ) -> Economy:
        """The system's first bank is bank 0, and the bank that it owes most is bank 1.

        Cash flows are cash, senior debt is deposits, and holdings are valued at ``asset_value``.
        That and ``market_liquidity`` are as in the constructor: a system holds neither.
        """
        system = with_only(system, "Caiazzo and Zazzaro", "debts", "holdings")
        held, debts = system.holdings, system.network
        if held is None or not held.any(axis=1).all():
            raise InputError(
                "The model assumes that every bank has common assets. Give it holdings."
            )
        if system.outside_debt.any():
            raise InputError(
                "The model assumes that all outside debt is deposits. Count it as senior_debt: "
                "system.replace(senior_debt=system.senior_debt + system.outside_debt, "
                "outside_debt=0)."
            )
        weights = held / held.sum(axis=1, keepdims=True)
        alike = {
            "cash": system.cash_flows,
            "deposits": system.senior_debt,
            "interbank debt": debts.debts,
            "interbank claims": debts.claims,
            "total of common assets": held.sum(axis=1),
            "sum of squared portfolio weights": (weights**2).sum(axis=1),
        }
        for what, values in alike.items():
            if np.ptp(values) > WEIGHT_ROUNDING * values.max():
                low, high = (
                    f"{values[i]:g} at bank {system.names[i]}"
                    for i in (values.argmin(), values.argmax())
                )
                raise InputError(
                    f"The model assumes that all banks have the same {what}, but it is {low} and "
                    f"{high}. For unequal banks, use stress.StressTest."
                )
        if asset_value is None or market_liquidity is None:
            raise InputError(
                "The model assumes a market, which a system does not hold. Pass "
                "Economy.from_system(system, asset_value=..., market_liquidity=...)."
            )
        main = 1 + int(as_dense(debts.liabilities)[0, 1:].argmax())
        order = [0, main, *(bank for bank in range(1, len(debts)) if bank != main)]
        unit = system.cash_flows[0] + held[0].sum() / check_number(asset_value, "asset_value", 1)
        return cls(
            commonality(weights[order]),
            interbank=debts.debts[0] / unit,
            cash=system.cash_flows[0] / unit,
            deposits=system.senior_debt[0] / unit,
            asset_value=asset_value,
            market_liquidity=market_liquidity,
            norm_squared=weights[0] @ weights[0],
            names=tuple(system.names[bank] for bank in order),
            weights=weights[order],
        )

    def to_system(self, pi: float = 1.0, weights: MatrixLike | None = None) -> BankingSystem:
        """The banks before the run, in network pi. ``weights`` are as in `cascade`."""
        debts = network(self.banks, self.interbank, pi, names=self.names)
        held = self.portfolio_value * self._weights(weights)
        return BankingSystem(debts, self.cash, 0, self.deposits, holdings=held)

    def _weights(self, given: MatrixLike | None = None) -> Floats:
        """Portfolio weights as (banks, assets): ``given``, its own, or else `portfolios`."""
        given = self.weights if given is None else given
        if given is None:
            if self.norm_squared != BUILT_NORM_SQUARED:
                raise InputError(
                    f"Portfolios can be built from cosines only if norm_squared is "
                    f"{BUILT_NORM_SQUARED}, and it is {self.norm_squared:g}. Change it, or pass "
                    "weights."
                )
            return portfolios(self.cosines)
        matrix = check_weights(given, self.names)
        wanted = self.norm_squared * np.append(1, self.cosines)
        for name, row, product in zip(self.names, matrix, wanted, strict=True):
            misfit = max(abs(row @ row - self.norm_squared), abs(row @ matrix[0] - product))
            if misfit > WEIGHT_ROUNDING:
                raise InputError(
                    f"The weights of bank {name} do not fit the economy. Their squares must add "
                    f"up to norm_squared, {self.norm_squared:g}, and their cosine with the first "
                    f"row must be {product / self.norm_squared:g}. See commonality(weights)."
                )
        return matrix

    @property
    def banks(self) -> int:
        """n, with bank 0."""
        return len(self.names)

    @property
    def portfolio_value(self) -> float:
        """V (1 - c), before any sale."""
        return self.asset_value * (1 - self.cash)

    @property
    def equity(self) -> float:
        """A = V (1 - c) - (d - c)."""
        return self.portfolio_value - (self.deposits - self.cash)

    @property
    def sale_pressure(self) -> float:
        """K = V (1 - c)^2 q, the fire-sale loss in a market with a liquidity of 1."""
        return self.portfolio_value * (1 - self.cash) * self.norm_squared

    @property
    def fire_sale_loss(self) -> float:
        """B = K / lambda, what bank 0 loses by selling everything."""
        return self.sale_pressure / self.market_liquidity

    @property
    def price_losses(self) -> Floats:
        """B x_j for banks 1 to n - 1: equation (10)."""
        return self.fire_sale_loss * self.cosines

    @property
    def critical_cosine(self) -> float:
        """A / B, above which the price loss alone fails a bank: equation (11)."""
        return self.equity / self.fire_sale_loss

    @property
    def buffers(self) -> Floats:
        """H_j = A - B x_j for banks 1 to n - 1: equation (13)."""
        return without_noise(self.equity - self.price_losses)

    @property
    def shortfall(self) -> float:
        """Z = min(Y, max(0, B - A)): equation (D.3), with a floor that is ours."""
        return float(without_noise(self.fire_sale_loss - self.equity).clip(0, self.interbank))

    @property
    def largest_safe_run(self) -> float:
        """c + V (1 - c) - B, all that bank 0 can raise for its depositors."""
        return self.cash + self.portfolio_value - self.fire_sale_loss

    def note(self, run: float | None = None, assets: int = 4) -> str:
        """What to know if the paper's Assumption 1 fails, and otherwise "".

        It asks for a run v that even a bank with equal weights on m ``assets`` could not meet.
        That is sufficient for bank 0 to fail, not necessary. By default all deposits run.
        """
        run = self.deposits if run is None else check_number(run, "run")
        discount = (1 - self.cash) / (check_count(assets, "assets", 1) * self.market_liquidity)
        if run <= self.largest_safe_run + ROUNDING:
            return "Bank 0 could meet the run by selling, so its failure is only supposed here."
        if run <= self.cash + self.portfolio_value * (1 - discount) + ROUNDING:
            return (
                "These settings lie outside the paper's Assumption 1, which is only sufficient: "
                "bank 0 still cannot meet the run."
            )
        return ""

    def to_frame(self) -> DataFrame:
        columns = {"cosine": self.cosines, "price_loss": self.price_losses, "buffer": self.buffers}
        return bank_frame(self.names[1:], columns)


def without_noise(amounts: Any) -> Floats:
    """Make 0 of what differs from it only by rounding, so that a bank at its limit survives."""
    return np.where(np.abs(amounts) <= ROUNDING, 0.0, amounts)
