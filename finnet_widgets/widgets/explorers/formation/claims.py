"""Proposition 4: what a bank's shares and debt pay, and what they are worth today."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....models import formation
from ....models.formation.returns import payoffs
from ...components import Axis, Band, Curve, Points, Series, Slider, theme
from ...explorer import Explorer
from ..sentences import cents

_ASSETS, _MEAN_RETURN = 10.0, 0.01
_ENDS = np.linspace(0, 16, 321)
_RISKS = np.linspace(0.005, 0.4, 40)


class ClaimsExplorer(Explorer):
    """Parameters: the risk ``sigma`` of a lone bank's loans of 10, and its ``debt_due``. The
    result is a `formation.Prices`."""

    kind = "formation.claims"
    title = "Who gains when a bank gambles?"
    premise = (
        "A bank lends €10. Its creditors are repaid first, and its owners keep whatever is left."
    )
    _footnote = (
        "One bank without links. It lends €10, for a mean return of 1% whatever the risk. "
        "“The paper's bank” has the paper's chance of default; its debt of €9 is our choice."
    )
    first_charts = (2, 1)
    presets = {
        "The paper's bank": {},
        "A gambler": {"sigma": 0.3},
        "Under water": {"sigma": 0.2, "debt_due": 11},
    }

    sigma = Slider(
        formation.calibrate().sigma, "Risk of the loans", symbol="σ", low=0.01, high=0.4, step=0.001
    )
    debt_due = Slider(9.0, "Debt promised", unit="€", low=4, high=12, step=0.1)

    def build(self) -> Any:
        self.paid, self.chances, self.worth = Curve(395, 240), Curve(395, 200), Curve(395, 440)
        return ["sigma", "debt_due"], [[self.paid, self.chances], [self.worth]]

    def compute(self) -> formation.Prices:
        return self._prices(self.sigma)

    def draw(self, result: formation.Prices) -> str:
        ends = Axis("Value of the loans in a year (€)", 0, 16)
        shares, debt = payoffs(_ENDS, self.debt_due)
        self.paid.draw(
            "What each claim pays",
            ends,
            Axis("Payoff (€)", 0, 12),
            _two_lines(_ENDS, shares, debt),
            current=self.debt_due,
        )
        density = formation.Returns.with_mean(_MEAN_RETURN, self.sigma).density(_ENDS / _ASSETS)
        height, failing = density / density.max(), self.debt_due + 1e-9 >= _ENDS
        self.chances.draw(
            "How the year may end",
            ends,
            Axis("How likely (1: the most likely)", 0, 1),
            [Series("", _ENDS, height, theme.SKY)],
            bands=[Band("bank fails", _ENDS[failing], 0, height[failing], theme.DEFAULT)],
            current=self.debt_due,
        )
        by_risk = [self._prices(sigma) for sigma in _RISKS]
        self.worth.draw(
            "Risk moves value from debt to shares",
            Axis("Risk of the loans σ", 0, 0.4),
            Axis("Price today (€)", 0, 12),
            [
                *_two_lines(_RISKS, [p.equity for p in by_risk], [p.debt for p in by_risk]),
                Series("both together", _RISKS, [p.equity + p.debt for p in by_risk], theme.SKY),
            ],
            [
                Points("", self.sigma, result.equity, theme.STAKE),
                Points("", self.sigma, result.debt, theme.PAID, "square"),
            ],
            current=self.sigma,
        )
        chance = f"{result.default_probability:.1%}"
        chance = {"0.0%": "under 0.1%", "100.0%": "over 99.9%"}.get(chance, chance)
        return (
            f"The chance of default is {chance}. The shares are worth {cents(result.equity)} and "
            f"the debt {cents(result.debt)}. {self._who_gains(result)}"
        )

    def _who_gains(self, result: formation.Prices) -> str:
        gain = result.equity - self._prices(formation.calibrate().sigma).equity
        if abs(gain) < 0.005:
            return "Raise the risk to see who gains."
        if gain > 0:
            return f"The extra risk gives the owners {cents(gain)}, at the creditors' cost."
        return f"The lower risk gives the creditors {cents(-gain)}, at the owners' cost."

    def _prices(self, sigma: float) -> formation.Prices:
        returns = formation.Returns.with_mean(_MEAN_RETURN, sigma)
        return formation.prices(_ASSETS, self.debt_due, returns)


def _two_lines(x: Any, shares: Any, debt: Any) -> list[Series]:
    return [
        Series("owners' shares", x, shares, theme.STAKE),
        Series("creditors' debt", x, debt, theme.PAID, True),
    ]
