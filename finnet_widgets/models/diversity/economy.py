"""The banks, their market, and what the failure of bank 0 does before anyone else reacts."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.errors import InputError
from ...core.inputs import Floats, Names, check_count, check_names, check_number
from ...core.tables import Tabular, bank_frame
from .overlap import check_cosines

if TYPE_CHECKING:
    import pandas as pd

ROUNDING = 1e-12
"""A bank that is short by no more than this survives. Deposits and equity add up to 1."""

_AMOUNTS = ("interbank", "cash", "deposits", "asset_value", "market_liquidity", "norm_squared")


@dataclass(frozen=True, eq=False, repr=False)
class Economy(Tabular):
    """Banks with one balance sheet and different portfolios: all of section 2 but the network.

    cosines           x_j for banks 1 to n - 1, the main creditor first. Labels that are numbers
                      give the order; other labels become ``names``
    interbank         Y, what each bank owes other banks, and is owed
    cash, deposits    c and d, per unit of deposits and book equity. Needs Y < c < d < 1
    asset_value       V > 1, the price of every asset before any sale. A bank holds 1 - c units
    market_liquidity  lambda > 1 - c, the units whose sale would take a price to zero
    norm_squared      q, the sum of a portfolio's squared weights, the same at every bank
    names             one for each bank, from bank 0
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

    def changed(self, **fields: Any) -> Economy:
        """A copy with other values for these fields."""
        new = fields.get("cosines", self.cosines)
        if hasattr(new, "keys") or len(check_cosines(new)[1]) != self.banks:
            fields.setdefault("names", ())
        return replace(self, **fields)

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

    def to_frame(self) -> pd.DataFrame:
        columns = {"cosine": self.cosines, "price_loss": self.price_losses, "buffer": self.buffers}
        return bank_frame(self.names[1:], columns)


def without_noise(amounts: Any) -> Floats:
    """Make 0 of what differs from it only by rounding, so that a bank at its limit survives."""
    return np.where(np.abs(amounts) <= ROUNDING, 0.0, amounts)
