"""The puzzle of 10_liquidity_or_capital: steer two rules into a corner of the frontier chart."""

from __future__ import annotations

from typing import Any

from ...models import interbank
from ...widgets import Explorer
from ...widgets.components import Axis, Band, Curve, Points, Series, StackedBars, theme
from ...widgets.components.stacked import Part
from ...widgets.explorers.interbank.shared import SOLVED, equity_slider, liquidity_slider
from ..exercises.liquidity_or_capital import LEAST_INVESTMENT, MOST_RISK, outcome_of
from .board import Aim, Puzzle

_INVESTMENT = Axis("What banks invest (€)", 4200, 5400)
_RISK = Axis("Systemic risk", 0, 0.35, theme.percent_tick)
_AMOUNT = Axis("Amount (€)", 0, 8000, "{:,.0f}".format)


class PolicyPuzzle(Explorer):
    """Parameters: the ``liquidity`` and ``equity`` requirements."""

    kind = "puzzle.policy"
    title = "Safe enough, at the least cost"
    premise = (
        "Set the two rules for twenty banks, whose returns we chose. Bring the dot to the goal."
    )
    _footnote = f"{SOLVED} We also chose the price impact. Every setting meets the same shocks."
    presets = {"Today's rules": {}}

    liquidity = liquidity_slider()
    equity = equity_slider()

    def build(self) -> Any:
        self.map, self.bars = Curve(400, 250), StackedBars(400, 250)
        return ["liquidity", "equity"], [[self.map], [self.bars]]

    def compute(self) -> interbank.PolicyOutcome:
        return outcome_of(self._rules)

    def uses(self, result: interbank.PolicyOutcome) -> list[Part]:
        """What fills the two ceilings on investment: the funds, and what equity can back."""
        sheets, rules = result.market.sheets, self._rules
        funds = (1 - self.liquidity) * sheets.deposits.sum() + sheets.equity.sum()
        backed = sheets.equity.sum() / (self.equity + rules.buffer)
        loans = rules.interbank_weight * sheets.lending.sum()
        unused = [max(room - result.investment, 0) for room in (funds, backed - loans)]
        return [
            Part("invested", [result.investment] * 2, theme.BLUE),
            Part("taken by loans to banks", [0, loans], theme.ORANGE),
            Part("unused", unused, theme.GREY, hollow=True),
        ]

    def draw(self, result: interbank.PolicyOutcome) -> str:
        across, most = [LEAST_INVESTMENT, _INVESTMENT.high], MOST_RISK / 100
        self.map.draw(
            "Where your rules lead",
            _INVESTMENT,
            _RISK,
            [],
            [Points("your rules", result.investment, result.risk.mean, radius=5)],
            bands=[Band("goal", across, [0, 0], [most, most], theme.GREEN)],
            guides=[Series("", [LEAST_INVESTMENT, *across], [0, most, most], theme.GREEN)],
        )
        _, loans, unused = parts = self.uses(result)
        self.bars.draw(
            "The two ceilings on investment",
            ["Funds", "Equity backs"],
            parts,
            _AMOUNT,
            limit=LEAST_INVESTMENT,
            limit_label="goal",
        )
        if unused.values[0] < 0.5:
            if result.risk.mean > most:
                return "Risk is above the goal. Tighten a rule, and watch which ceiling falls."
            return "All funds are invested, so only a looser cash rule can raise investment."
        return (
            f"Funds of €{unused.values[0]:,.0f} lie unused. Loans between banks take up "
            f"€{loans.values[1]:,.0f} of what equity can back."
        )

    @property
    def _rules(self) -> interbank.Calibration:
        return interbank.Calibration(self.liquidity, self.equity)


def _aims(scene: PolicyPuzzle) -> list[Aim]:
    risk, invested = scene.result.risk.mean, scene.result.investment
    return [
        Aim(f"systemic risk of at most {MOST_RISK}%", risk <= MOST_RISK / 100, f"{risk:.2%}"),
        Aim(
            f"investment of at least €{LEAST_INVESTMENT:,}",
            invested >= LEAST_INVESTMENT,
            f"€{invested:,.1f}",
        ),
    ]


PUZZLES = [Puzzle("interbank.policy", PolicyPuzzle, _aims, lambda s: [[s.liquidity, s.equity]])]
