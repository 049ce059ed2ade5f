"""Section 4.7, extended: banks shun each other's debt only because it is priced at its mean."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ....models import formation
from ...components import Axis, BalanceSheetBars, Curve, Points, Series, Slider, theme
from ...components.stacked import Part, StackedBars
from .common import CalibratedScene, correlation_slider, draw_opening_sheet

_DISCOUNTS = np.array([0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1]) / 100
_ASSETS = ("loans", "shares", "bank debt")


class DiscountExplorer(CalibratedScene):
    """Parameters: the ``discount`` on both claims, ``correlation``, the charge ``k_debt`` and
    ``debt_to_assets``. The result is a `formation.Portfolio`."""

    kind = "formation.discount"
    title = "When would a bank buy its rival's debt?"
    premise = (
        "A bank can make loans, or buy a rival's debt or shares. Their full price is what they pay "
        "on average, so only a discount brings a profit."
    )
    first_charts = (0,)
    first_controls = ("discount",)
    presets = {
        "The paper's prices": {},
        "0.2% off": {"discount": 0.002},
        "Higher charge on debt": {"discount": 0.002, "k_debt": 0.04},
        "Both claims": {"discount": 0.002, "correlation": -0.9},
    }

    discount = Slider(0.0, "Discount on debt and shares", unit="%", low=0, high=0.01, step=0.001)
    correlation = correlation_slider(0.0)
    k_debt = Slider(
        0.016, "Capital required for bank debt", unit="%", low=0.016, high=0.08, step=0.002
    )

    def build(self) -> Any:
        self.curve, self.gains = Curve(395, 330), StackedBars(395, 200)
        self.sheet = BalanceSheetBars(395, 125)
        controls = ["discount", "correlation", "k_debt", "debt_to_assets"]
        return controls, [[self.curve], [self.gains, self.sheet]]

    def compute(self) -> formation.Portfolio:
        return _choice(self.discount, self.correlation, self.k_debt, self.bank)

    def draw(self, result: formation.Portfolio) -> str:
        discounts = np.union1d(_DISCOUNTS, self.discount)
        choices = [_choice(d, self.correlation, self.k_debt, self.bank) for d in discounts]
        bought = np.array([(choice.share_fraction, choice.debt_fraction) for choice in choices])
        self.curve.draw(
            "What the bank buys of its rival",
            Axis("Discount on the rival's debt and shares", 0, 0.01, "{:.1%}".format),
            Axis("Part that it buys", 0, 1, theme.percent),
            [
                Series("the rival's shares", discounts, bought[:, 0], theme.STAKE),
                Series("the rival's debt", discounts, bought[:, 1], theme.PAID, True),
            ],
            [
                Points("", self.discount, result.debt_fraction, theme.PAID, "square"),
                Points("", self.discount, result.share_fraction, theme.STAKE),
            ],
            current=self.discount,
        )
        gains = result.marginal_utility.round(3) + 0.0
        self.gains.draw(
            "What one more euro of capital would gain",
            _ASSETS,
            [Part("gain in expected utility", gains, theme.SAFE)],
            Axis("per € of capital", -0.1, 0.6, "{:.2f}".format),
            limit=gains[0],
            limit_label="loans, to beat",
        )
        draw_opening_sheet(
            self.sheet, "Its balance sheet today (€)", result.spending, result.nominal_debt, 25
        )
        price = f"a discount of {self.discount:.1%}" if self.discount else "the full price"
        debt, shares = (
            theme.percent(part) if part else "none"
            for part in (result.debt_fraction, result.share_fraction)
        )
        why = (
            "Debt needs far less capital than shares, so a discount counts for more there."
            if result.debt_fraction
            else "Loans still earn more than that debt. Raise the discount, and watch for a jump."
        )
        return (
            f"At {price}, the bank buys {debt} of its rival's debt and {shares} of its shares. "
            f"{why}"
        )

    def footnote(self) -> str:
        return (
            "Our extension of section 4.7 of Héam and Koch: one bank's choice at a 6% charge, "
            "beside a rival that lends €10 and owes €9. At most 99% is for sale. "
            f"{super().footnote()}"
        )


@lru_cache(maxsize=64)
def _choice(
    discount: float, correlation: float, k_debt: float, bank: formation.Bank
) -> formation.Portfolio:
    rules = formation.Rules(k_debt=k_debt)
    return formation.best_response(correlation, rules, bank=bank, other=bank, discount=discount)
