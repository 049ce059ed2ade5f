"""Section 3.2.1: halve a bracket until supply meets demand."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ....models import interbank
from ...components import Axis, Band, Curve, Part, Points, Series, Step, theme
from ...components.bank_columns import BankColumns
from ...components.curve import Tag
from ...components.player import player_for
from ...explorer import Explorer
from ..scene import Outcome
from .shared import BANKS, SOLVED, equity_slider, liquidity_slider

_GUESSES = 10
_RATES = np.linspace(1e-6, 0.15, 301)
_TOP = 6000
_ENDINGS = {
    "exact": "At {rate:.2%} supply meets demand: banks with poor returns lend €{traded} to "
    "banks with good ones.",
    "unsorted": "At {rate:.2%} supply meets demand, and the banks trade €{traded}. Returns alone "
    "do not decide who lends.",
    "jump": "No rate clears the market: at {rate:.2%} a bank switches plans, and demand jumps from "
    "above supply to below it. We mix the plans on both sides of that jump: banks trade €{traded}.",
    "glut": "Even at a rate of 0 supply exceeds demand. The banks trade €{traded}, and lenders "
    "keep the rest in cash.",
}


class RateExplorer(Explorer):
    """Parameters: the ``liquidity`` and ``equity`` requirements, and the ``step`` of the search.
    The result adds ``rate`` to the banks' `interbank.BalanceSheets` at that step."""

    kind = "interbank.rate"
    title = "What sets the interbank rate?"
    premise = (
        "Banks lend to each other at the interbank rate. Rules set the cash and the equity "
        "(owners' money) that each must have. We chose the banks' returns."
    )
    _footnote = (
        f"{SOLVED} We tuned them to give the paper's 2.98%, so the level of the rate is ours. "
        "The last step finishes the search."
    )
    presets = {
        "The market clears": {},
        "First guess": {"step": 0},
        "More cash required": {"liquidity": 0.3},
        "Inside a jump": {"equity": 0.1},
    }

    liquidity = liquidity_slider()
    equity = equity_slider()
    step = Step(-1)

    def build(self) -> Any:
        self.curves, self.plans = Curve(380, 380), BankColumns(450, 380)
        self.player = player_for(self, "Bidding round")
        self.player.last = _GUESSES
        return ["liquidity", "equity", self.player], [[self.curves], [self.plans]]

    def compute(self) -> Outcome:
        rules, market, _ = _solved(self.liquidity, self.equity)
        if self.player.shown == _GUESSES:
            return Outcome(market.sheets, {"rate": market.rate})
        guess = market.brackets[self.player.shown].mean()
        return Outcome(interbank.choose(BANKS, guess, rules), {"rate": guess})

    def draw(self, result: Outcome) -> str:
        _, market, (supply, demand) = _solved(self.liquidity, self.equity)
        step, rate = self.player.shown, result.rate
        lent, borrowed = result.lending.sum(), result.borrowing.sum()
        searching = "range still to search" * (step < _GUESSES)
        self.curves.draw(
            "Supply and demand for loans",
            Axis("Interbank rate", 0, 0.15, theme.percent_tick),
            Axis("Total for all banks (€)", 0, _TOP),
            [
                Series("lenders offer", _RATES, supply, theme.BLUE),
                Series("borrowers ask", _RATES, demand, theme.ORANGE, dashed=True),
            ],
            [
                Points("", rate, lent, theme.BLUE),
                Points("", rate, borrowed, theme.ORANGE, "square"),
            ],
            bands=[Band(searching, market.brackets[step], 0, _TOP, theme.GREY)],
            current=rate,
            tags=[Tag(rate, 0.95 * _TOP, f"{rate:.2%}")],
        )
        order = np.argsort(BANKS.returns, kind="stable")
        self.plans.draw(
            f"Who lends and who borrows at {rate:.2%}",
            [BANKS.names[bank] for bank in order],
            [
                Part("lends", result.lending[order], theme.BLUE),
                Part("borrows", -result.borrowing[order], theme.ORANGE),
            ],
            Axis(
                "Lending less borrowing (€)", -600 if result.borrowing.max() < 600 else -1400, 660
            ),
            across="Banks, from the lowest return to the highest",
        )
        if step == _GUESSES:
            net = (result.lending - result.borrowing)[order]
            sides = np.sign(net[abs(net) > 1e-6])
            is_unsorted = market.kind == "exact" and (np.diff(sides) > 0).any()
            ending = _ENDINGS["unsorted" if is_unsorted else market.kind]
            return ending.format(rate=rate, traded=theme.amount(lent))
        verdict = "Demand is larger, so the rate must rise."
        if borrowed <= lent:
            verdict = "Supply is enough, so we search lower."
        return (
            f"Round {step} tries {rate:.2%}: banks offer €{theme.amount(lent)} and ask for "
            f"€{theme.amount(borrowed)}. {verdict}"
        )


@lru_cache(maxsize=64)
def _solved(liquidity: float, equity: float) -> Any:
    rules = interbank.Calibration(liquidity, equity)
    return rules, interbank.equilibrium(BANKS, rules), interbank.market_curves(BANKS, _RATES, rules)
