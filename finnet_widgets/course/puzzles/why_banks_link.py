"""The puzzle of 12_why_banks_link: capital charges under which banks lend much, and safely."""

from __future__ import annotations

from typing import Any

from ...models import formation
from ...widgets import Explorer
from ...widgets.components import Axis, Band, Curve, Points, RankingBars, Slider, theme
from ...widgets.explorers.scene import Outcome
from ..exercises.why_banks_link import (
    CORRELATION,
    LEAST_LENDING,
    MOST_PERCENT,
    figures,
    is_safe_enough,
    lends_enough,
)
from .board import Aim, Puzzle

_LENDING = Axis("What each bank lends (€)", 12, 17)


class RulesPuzzle(Explorer):
    """Parameters: the charges ``k_assets`` and ``k_shares``. The result adds what each bank has
    ``lent``, and its ``chance`` of default in per cent, to the game's last `formation.Turn`."""

    kind = "puzzle.write_the_rules"
    title = "Can banks lend a lot, and safely?"
    premise = (
        "You set the capital that loans and shares require. Two banks, each with €1 of capital, "
        "then choose their loans and their stakes."
    )
    _footnote = f"The game of Héam and Koch, at a correlation of {CORRELATION:g}. The goal is ours."
    presets = {"The paper's rule": {}}

    k_assets = Slider(
        0.06, "Capital required for loans", unit="%", low=0.06, high=0.075, step=0.001
    )
    k_shares = Slider(0.232, "Capital required for shares", unit="%", low=0.1, high=0.4, step=0.002)

    def build(self) -> Any:
        self.plane, self.uses = Curve(470, 320), RankingBars(320, 320)
        return ["k_assets", "k_shares"], [[self.plane], [self.uses]]

    @property
    def rules(self) -> formation.Rules:
        return formation.Rules(self.k_assets, self.k_shares)

    def compute(self) -> Outcome:
        game = formation.play(CORRELATION, self.rules)
        lent, chance = figures(formation.expected_welfare(game))
        return Outcome(game.final, {"lent": lent, "chance": chance})

    def draw(self, result: Outcome) -> str:
        self.plane.draw(
            "Bring the dot into the box",
            _LENDING,
            Axis("Chance of default (%)", 0, 1),
            [],
            [Points("your rules", result.lent, result.chance, radius=6)],
            bands=[Band("goal", [LEAST_LENDING, _LENDING.high], 0, MOST_PERCENT, theme.STAKE)],
        )
        used = [self.k_assets * result.lent, self.k_shares * result.share_assets[0, 1]]
        title = "What a bank's capital backs"
        self.uses.draw(
            title, ["loans", "stake"], used, top=1, colour=theme.SKY, format=theme.percent
        )
        return (
            f"Each bank buys {theme.percent(result.share_holdings[0, 1])} of its rival. That uses "
            f"{theme.percent(used[1])} of its capital, and the rest backs loans."
        )


def _aims(board: RulesPuzzle) -> list[Aim]:
    lent, chance = board.result.lent, board.result.chance
    return [
        Aim(
            f"each bank lends at least €{LEAST_LENDING:.2f}",
            lends_enough(lent, LEAST_LENDING),
            f"€{lent:.2f}",
        ),
        Aim(
            f"its chance of default is at most {MOST_PERCENT:g}%",
            is_safe_enough(chance, MOST_PERCENT),
            f"{chance:.3f}%",
        ),
    ]


PUZZLES = [Puzzle("linking.design", RulesPuzzle, _aims, lambda board: [board.rules])]
