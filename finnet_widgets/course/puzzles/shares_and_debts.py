"""The puzzle of 11_shares_and_debts: pass good luck and bad luck down a chain of claims."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...core.inputs import Floats
from ...models import formation
from ...widgets import Explorer
from ...widgets.components import Axis, Slider, theme
from ...widgets.components.holdings import HoldingsDiagram
from ...widgets.components.stacked import Part, StackedBars
from ..exercises.shares_and_debts import LESSON_YEARS, wrong_fates, year_end
from .board import Aim, Puzzle


def _fraction(label: str) -> Slider:
    return Slider(0.0, label, unit="%", low=0, high=0.95, step=0.05)


class DistancePuzzle(Explorer):
    """Parameters: B's fraction ``debt_ba`` of A's debt, C's fraction ``debt_cb`` of B's, and the
    fraction of ``shares`` that each holds. The result is a `formation.Liquidation` of all years."""

    kind = "puzzle.luck_at_a_distance"
    title = "Can A's luck reach C?"
    premise = (
        "Each bank owes €10. B may hold claims on A, and C on B. A's loans bring €10 in a normal "
        "year, €2 in a bad one and €20 in a mixed one."
    )
    presets = {"No links": {}}

    debt_ba = _fraction("B's part of A's debt")
    debt_cb = _fraction("C's part of B's debt")
    shares = _fraction("Shares: B's of A, C's of B")

    def build(self) -> Any:
        self.bars, self.links = StackedBars(500, 300), HoldingsDiagram(290, 300)
        return ["debt_ba", "debt_cb", "shares"], [[self.bars], [self.links]]

    @property
    def holdings(self) -> tuple[Floats, Floats]:
        return np.diag([self.shares] * 2, -1), np.diag([self.debt_ba, self.debt_cb], -1)

    def compute(self) -> formation.Liquidation:
        return year_end(*self.holdings, list(LESSON_YEARS.values()))

    def draw(self, result: formation.Liquidation) -> str:
        self.bars.draw(
            "What B and C have in each year",
            [f"{year}: {bank}" for year in LESSON_YEARS for bank in "BC"],
            [
                Part("loans", result.external_assets[:, 1:].ravel(), theme.SKY),
                Part("from debt", result.from_debt[:, 1:].ravel(), theme.PAID, hollow=True),
                Part("from shares", result.from_shares[:, 1:].ravel(), theme.STAKE),
            ],
            Axis("Total assets (€)", 0, 20, "{:.2f}".format),
            limit=10,
            limit_label="owed",
        )
        self.links.draw("Who holds what", result.names, *self.holdings)
        return "A bank defaults if its bar stops short of the line. Exactly €10 is enough."

    def frame_of(self, result: formation.Liquidation) -> pd.DataFrame:
        years = {year: year_end(*self.holdings, z).to_frame() for year, z in LESSON_YEARS.items()}
        return pd.concat(years, names=["year"])


def _aims(board: DistancePuzzle) -> list[Aim]:
    return [
        Aim(
            f"in the {year} year, {'all three default' if year == 'bad' else 'nobody defaults'}",
            not len(wrong_fates(year, defaulted)),
            f"in default: {', '.join(np.array(board.result.names)[defaulted]) or 'nobody'}",
        )
        for year, defaulted in zip(LESSON_YEARS, board.result.defaulted, strict=True)
    ]


PUZZLES = [Puzzle("liquidation.design", DistancePuzzle, _aims, lambda board: board.holdings)]
