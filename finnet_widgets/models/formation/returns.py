"""Lognormal returns, their calibration (Appendix E), and the prices of claims (Proposition 4)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ...core.errors import InputError
from ...core.inputs import (
    Floats,
    check_number,
)
from ...core.tables import DataFrame, Tabular, one_row

DEBT_TO_ASSETS = 0.9
"""l. The paper never states it; this is its bank of section 4.5, with assets 10 and equity 1."""


@dataclass(frozen=True)
class Returns:
    """The gross return R = exp(mu + sigma Z) on external assets, with Z standard normal."""

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "mu", check_number(self.mu, "mu", -5, 5))
        object.__setattr__(self, "sigma", check_number(self.sigma, "sigma", 0, 1, above=True))

    @classmethod
    def with_mean(cls, mean_return: float, sigma: float) -> Returns:
        """The returns with this sigma and E[R] = 1 + ``mean_return`` (equation 20)."""
        growth = math.log1p(check_number(mean_return, "mean_return", -1, 1, above=True))
        return cls(growth - check_number(sigma, "sigma", 0, 1, above=True) ** 2 / 2, sigma)

    @property
    def mean(self) -> float:
        """E[R], which is 1 + m."""
        return math.exp(self.mu + self.sigma**2 / 2)

    def at(self, shock: ArrayLike) -> Floats:
        """R at these values of Z."""
        return np.exp(self.mu + self.sigma * np.asarray(shock))

    def shock_for(self, gross: ArrayLike) -> Floats:
        """The Z at which R is ``gross``; far below any that can occur if that is not positive."""
        return (np.log(np.maximum(gross, 1e-300)) - self.mu) / self.sigma

    def chance_below(self, gross: ArrayLike) -> Floats:
        """P(R < ``gross``): the default probability of a lone bank with that debt per asset."""
        return ndtr(self.shock_for(gross))

    def density(self, gross: ArrayLike) -> Floats:
        """The probability density of R at ``gross``."""
        return normal_density(self.shock_for(gross)) / self.sigma / np.maximum(gross, 1e-100)

    def to_frame(self) -> DataFrame:
        return one_row({"mu": self.mu, "sigma": self.sigma, "mean": self.mean}, "returns")


@dataclass(frozen=True, repr=False)
class Prices(Tabular):
    """The date-0 prices of all of a bank's ``equity`` and of all its ``debt``."""

    equity: float
    debt: float
    default_probability: float

    def to_frame(self) -> DataFrame:
        return one_row(vars(self), "price")


def calibrate(
    debt_to_assets: float = DEBT_TO_ASSETS,
    *,
    mean_return: float = 0.01,
    default_probability: float = 0.001,
    funding_rate: float = 0.0,
) -> Returns:
    """The returns at which a lone bank with this ratio l defaults with this probability.

    ``mean_return`` is net of the cost of debt, so m = mean_return + funding_rate l (section 4.2).

    >>> round(calibrate().sigma, 4)
    0.0371
    """
    ratio = check_number(debt_to_assets, "debt_to_assets", 0, 1, above=True)
    mean = check_number(mean_return, "mean_return", -0.5, 0.5)
    mean += check_number(funding_rate, "funding_rate", 0, 0.5) * ratio
    chance = check_number(default_probability, "default_probability", 0, 0.5, above=True)
    if ratio >= 1 + mean:
        raise InputError(
            f"With debt_to_assets of {ratio:g} and a mean return of {mean:g}, the bank defaults "
            "in an average year, whatever its risk. Lower debt_to_assets or raise mean_return."
        )
    quantile = float(ndtri(chance))
    return Returns.with_mean(
        mean, quantile + math.sqrt(quantile**2 - 2 * math.log(ratio / (1 + mean)))
    )


def prices(
    assets: float, debt_due: float, returns: Returns | None = None, *, risk_free_rate: float = 0.0
) -> Prices:
    """The discounted means of max(assets R - debt_due, 0) and min(assets R, debt_due).

    This is Proposition 4 as Appendix C.8 derives it. ``debt_due`` includes interest, and
    ``returns`` defaults to `calibrate()`.
    """
    assets, due = check_number(assets, "assets"), check_number(debt_due, "debt_due")
    returns = check_returns(returns)
    growth = 1 + check_number(risk_free_rate, "risk_free_rate", -1, above=True)
    cut, mean = default_shock(assets, due, returns), assets * returns.mean
    equity = mean * ndtr(returns.sigma - cut) - due * ndtr(-cut)
    debt = mean * ndtr(cut - returns.sigma) + due * ndtr(-cut)
    return Prices(max(float(equity), 0.0) / growth, float(debt) / growth, float(ndtr(cut)))


def payoffs(assets: Any, debt_due: Any) -> tuple[Floats, Floats]:
    """What the owners and the creditors of a lone bank get from these assets at date 1."""
    return np.maximum(assets - debt_due, 0), np.minimum(assets, debt_due)


def default_shock(assets: float, debt_due: float, returns: Returns) -> float:
    """u: the Z below which a lone bank defaults."""
    if not debt_due:
        return -math.inf
    return float(returns.shock_for(debt_due / assets)) if assets else math.inf


def check_returns(returns: Any) -> Returns:
    if returns is not None and not isinstance(returns, Returns):
        raise InputError(
            f"returns is {returns!r}. Pass Returns(mu, sigma) or the result of calibrate()."
        )
    return returns or calibrate()


def normal_density(shock: ArrayLike) -> Floats:
    return np.exp(-0.5 * np.square(shock)) / math.sqrt(2 * math.pi)
