"""Appendix E: the links depend on a ratio that the paper does not state."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....models import formation
from ....models.formation.returns import DEBT_TO_ASSETS
from ...components import Axis, Band, Curve, Points, Series, theme
from ..scene import Outcome
from .common import (
    CalibratedScene,
    draw_stakes_by_correlation,
    final_stake,
    paper_rules,
    rules_menu,
    stakes_line,
)

_GROSS = np.linspace(0.85, 1.15, 121)
_RATIOS = (0.88, 0.9, 0.91, 0.92, 0.93, 0.94, 0.95)
_BANKS = {ratio: formation.Bank(returns=formation.calibrate(ratio)) for ratio in _RATIOS}


class CalibrationExplorer(CalibratedScene):
    """Parameters: ``debt_to_assets``, and the paper's rules with this ``k_assets``. The result
    adds ``mu`` and ``sigma`` to the last `formation.Turn` of the game at a correlation of -0.9."""

    kind = "formation.calibration"
    title = "Are safe loans worth insuring?"
    premise = (
        "Two banks insure their loans by buying each other's shares. The safer the loans, the more "
        "is left of each €1 in a very bad year."
    )
    first_charts = (0, 2)
    first_controls = ("debt_to_assets",)
    presets = {
        "Our reading, 0.9": {},
        "A little more debt": {"debt_to_assets": 0.92},
        "The paper's typical bank, 0.95": {"debt_to_assets": 0.95},
    }

    k_assets = rules_menu()

    def build(self) -> Any:
        self.density, self.stakes = Curve(395, 340), Curve(395, 340)
        self._by_debt = Curve(395, 340)
        return ["debt_to_assets", "k_assets"], [[self.density], [self.stakes], [self._by_debt]]

    def compute(self) -> Outcome:
        bank = self.bank
        game = formation.play(-0.9, paper_rules(self.k_assets), [bank, bank])
        return Outcome(game.final, {"mu": bank.returns.mu, "sigma": bank.returns.sigma})

    def draw(self, result: Outcome) -> str:
        returns, ratio = self.bank.returns, self.debt_to_assets
        other = _RATIOS[-1] if ratio == DEBT_TO_ASSETS else DEBT_TO_ASSETS
        ghost = formation.calibrate(other).density(_GROSS)
        self.density.draw(
            "Safer loans have a narrower spread",
            Axis("What a loan of €1 brings back (€)", _GROSS[0], _GROSS[-1]),
            Axis("How likely", 0, 21),
            [
                Series(
                    "safer loans" if other > ratio else "riskier loans",
                    _GROSS,
                    ghost,
                    theme.GREY,
                    dashed=True,
                ),
                Series("these loans", _GROSS, returns.density(_GROSS), theme.SKY),
            ],
            [Points("", ratio, returns.density(ratio), theme.DEFAULT)],
            bands=[Band("very bad years", [_GROSS[0], ratio], 0, 21, theme.DEFAULT)],
        )
        draw_stakes_by_correlation(self.stakes, self.bank, self.k_assets)
        stake = result.share_holdings[0, 1]
        stakes = {x: final_stake(-0.9, bank, self.k_assets) for x, bank in _BANKS.items()}
        self._by_debt.draw(
            "How much of its rival each bank buys",
            Axis("€1 of loans in a very bad year (right: safer)", _RATIOS[0], _RATIOS[-1]),
            Axis("Part of the rival's shares", 0, 1, theme.percent),
            [stakes_line("", stakes | {ratio: stake})],
            [Points("now", ratio, stake, theme.STAKE, radius=6)],
        )
        if stake < 0.005:
            return (
                "With loans this safe, insurance is not worth its cost: neither bank buys shares."
            )
        return (
            f"In a very bad year these loans lose {100 * (1 - ratio):.3g}%, and each bank buys "
            f"{theme.percent(stake)} of the other as insurance. Safer loans leave less to insure."
        )

    def footnote(self) -> str:
        return f"Appendix E of Héam and Koch, at a correlation of −0.9. {super().footnote()}"
