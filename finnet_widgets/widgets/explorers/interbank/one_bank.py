"""Problem P: one bank's utility has two peaks, so its choice can jump."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....models import interbank
from ...components import Axis, BalanceSheetBars, Choice, Curve, Item, Points, Series, Slider, theme
from ...components.curve import Tag
from ...explorer import Explorer
from ..scene import Outcome
from .shared import BANKS

_RETURNS = np.linspace(0, 0.15, 301)
_CLOSE_UP = 0.98


class OneBankExplorer(Explorer):
    """Parameters: ``bank``, its ``asset_return``, the interbank ``rate`` and ``risk_aversion``.
    The result adds ``sure_profit`` to the bank's `interbank.BalanceSheets`."""

    kind = "interbank.one_bank"
    title = "How much risk does a bank take?"
    premise = (
        "A bank splits its money between risky assets and safe loans to other banks. It can also "
        "borrow, up to a limit set by its equity."
    )
    _footnote = (
        "The risky assets are the paper's non-liquid assets, and the bank's limit is the most "
        "that the equity rule allows. A plan's score is the riskless profit with the same "
        "utility. The variance of the return is our reading of Table 1."
    )
    first_charts = (3, 1)
    presets = {
        "Just before the jump": {},
        "Just after": {"asset_return": 0.055},
        "A poor return": {"asset_return": 0.04},
        "Risk-neutral": {"asset_return": 0.04, "risk_aversion": 0},
    }

    asset_return = Slider(0.054, "Return on risky assets", unit="%", low=0, high=0.15, step=0.001)
    rate = Slider(
        0.03, "Interest between banks", symbol="r", unit="%", low=0.001, high=0.1, step=0.001
    )
    risk_aversion = Slider(2.0, "Dislike of risk", symbol="ζ", low=0, high=5, step=0.1)
    bank = Choice("1", "Bank", BANKS.names)

    def build(self) -> Any:
        self.whole, self.close_up = Curve(420, 250), Curve(400, 250)
        self.response, self.sheet = Curve(370, 290), BalanceSheetBars(370, 180)
        controls = ["asset_return", "rate", "risk_aversion", "bank"]
        return controls, [[self.whole, self.close_up], [self.sheet, self.response]]

    def compute(self) -> Outcome:
        bank, rules = self._bank(self.asset_return), self._rules()
        plan = interbank.choose(bank, self.rate, rules)
        worth = interbank.sure_profit(bank, plan.non_liquid, self.rate, rules)
        return Outcome(plan, {"sure_profit": worth})

    def draw(self, result: Outcome) -> str:
        bank, rules = self._bank(self.asset_return), self._rules()
        most, held = bank.most_non_liquid(rules)[0], result.non_liquid[0]
        plans = np.sort(np.append(np.linspace(0, most, 200), held))
        worth = interbank.sure_profit(bank, plans[:, None], self.rate, rules)[:, 0]
        relative = worth / result.sure_profit
        across = Axis("Put in risky assets (€)", 0, 1.04 * most)
        for chart, title, low, high in (
            (self.whole, "How the bank values every plan", 0, 1.05),
            (self.close_up, "Why: it picks the highest point", _CLOSE_UP, 1.002),
        ):
            chart.draw(
                title,
                across,
                Axis("Sure profit, allowing for risk (best: 100%)", low, high, theme.percent_tick),
                [Series("", plans, relative)],
                [Points("", held, 1, names=["Its choice"])],
                current=most,
                tags=[
                    Tag(held, 1, "its choice"),
                    Tag(most, low + (1 - low) / 8, "its limit"),
                    *[Tag(plans[np.argmax(relative >= low)], low, "off the chart")]
                    * int(relative[0] < low),
                ],
            )
        chosen = interbank.choose(self._bank(_RETURNS), self.rate, rules).non_liquid
        self.response.draw(
            f"What bank {self.bank} invests at each return",
            Axis("Return on risky assets", 0, 0.15, theme.percent_tick),
            Axis("Put in risky assets (€)", 0, across.high),
            [Series("", _RETURNS, chosen)],
            [Points("", self.asset_return, held, names=["Its choice"])],
            guides=[Series("its limit", [0, _RETURNS[-1]], most, theme.GREY, dashed=True)],
            tags=[Tag(self.asset_return, held, f"now: {theme.amount(held)}")],
        )
        has = [
            Item("cash", result.cash[0], theme.SKY),
            Item("risky assets", held, theme.PURPLE),
            Item("lent", result.lending[0], theme.PAID),
        ]
        owes = [
            Item("deposits", result.deposits[0], theme.ORANGE),
            Item("borrowed", result.borrowing[0], theme.PAID),
            Item("equity", result.equity[0], theme.SAFE),
        ]
        top = max(most + result.cash[0], (bank.deposits + bank.equity)[0])
        self.sheet.draw("Its balance sheet", {"Assets": has, "Funding": owes}, top=top)
        trade = "neither lends nor borrows"
        if result.lending[0] or result.borrowing[0]:
            verb = "lends" if result.lending[0] else "borrows"
            trade = f"{verb} €{theme.amount(result.lending[0] + result.borrowing[0])}"
        if held == most:
            return f"All in: bank {self.bank} invests the full €{theme.amount(held)} and {trade}."
        turns_up = relative[-1] > relative[-2] and most > held + 1
        why = " Its score turns up near the limit, as a large mean profit makes risk matter less."
        return (
            f"Bank {self.bank} puts €{theme.amount(held)} in risky assets and {trade}."
            f"{why * bool(turns_up)}"
        )

    def _rules(self) -> interbank.Calibration:
        return interbank.Calibration(risk_aversion=self.risk_aversion)

    def _bank(self, returns: Any) -> interbank.Banks:
        """The chosen bank, or a copy of it for each of several returns."""
        row, names = BANKS.names.index(self.bank), None if np.ndim(returns) else [self.bank]
        return interbank.Banks(BANKS.deposits[row], BANKS.equity[row], returns, names)
