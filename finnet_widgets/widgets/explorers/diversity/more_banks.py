"""Proposition 2: with enough banks, the unpaid debt can be spread thinly enough."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....data import caiazzo
from ....models import diversity
from ....models.diversity.resilience import thresholds
from ...components import Axis, Curve, Points, Series, Slider, StackedBars, theme
from ...explorer import Explorer
from .common import (
    ECONOMY,
    calibration,
    cosine_sliders,
    describe_window,
    draw_losses,
    draw_window,
    liquidity_slider,
)

_BANKS = Axis("Number of banks n", 3.5, 16)
_COUNTS = range(4, 17)
_LIQUIDITY = Axis("Market liquidity λ", 0.9, 1.3)


class MoreBanksExplorer(Explorer):
    """Parameters: ``banks``, ``market_liquidity`` and ``cosines``; every new bank has the cosine
    of bank 3. The result is a `diversity.Resilience`."""

    kind = "diversity.more_banks"
    title = "How many banks does it take to absorb a default?"
    premise = (
        "Bank 0 defaults: its loans go unpaid, and the assets it dumps fall in price. A "
        "bank defaults if it loses more than its equity."
    )
    first_controls = ("banks", "market_liquidity")
    presets = {
        "Four banks": {},
        "Six banks": {"banks": 6},
        "All alike": {"banks": 14, "cosines": caiazzo.PANELS["c"]},
    }

    banks = Slider(4, "Number of banks", symbol="n", low=4, high=16, step=1)
    market_liquidity = liquidity_slider(1.05, _LIQUIDITY.low, _LIQUIDITY.high)
    cosines = cosine_sliders(ECONOMY.cosines, high=0.5)

    def build(self) -> Any:
        self.curve, self.bars, self.needed = Curve(400, 400), StackedBars(390, 165), Curve(390, 235)
        return ["banks", "market_liquidity", "cosines"], [[self.curve], [self.bars, self.needed]]

    def compute(self) -> diversity.Resilience:
        return self._analyse(self.banks)

    def _analyse(self, banks: int) -> diversity.Resilience:
        cosines = np.pad(self.cosines, (0, banks - 4), "edge")
        return diversity.analyse(
            ECONOMY.replace(cosines=cosines, market_liquidity=self.market_liquidity)
        )

    def draw(self, result: diversity.Resilience) -> str:
        economy, buffers = result.economy, result.economy.buffers
        opening = np.clip(result.minimum_banks, _COUNTS[0], _COUNTS[-1])
        counts = np.union1d(np.linspace(_COUNTS[0], _COUNTS[-1], 49), opening)
        ends = thresholds(counts, buffers[0], buffers[1:].min(), economy.shortfall)
        best = result.most_resilient or 0.0
        dot = Points("", self.banks, best, names=["The best network"])
        draw_window(self.curve, _BANKS, counts, ends, self.banks, [dot])
        names = ("Bank 1", "Bank 2", "Banks 3+")
        title = f"Losses at the dot: the best π, {best:.2f}"
        draw_losses(self.bars, diversity.first_round(economy, best), title, names=names)
        least = [self._analyse(banks).critical_liquidity for banks in _COUNTS]
        self.needed.draw(
            "More banks need less liquidity",
            _BANKS,
            _LIQUIDITY,
            [
                Series("least needed", _COUNTS, least),
                Series("the market's", [4, 16], self.market_liquidity, theme.INK, dashed=True),
            ],
            current=self.banks,
        )
        enough = "No number is enough: falling prices alone use up some bank's equity."
        if result.fewest_banks:
            enough = f"It takes at least {result.fewest_banks:,} banks to share the unpaid loans."
        return f"{enough} With {self.banks} banks {describe_window(result)}."

    def caution(self) -> str:
        return self.result.economy.note()

    def footnote(self) -> str:
        return f"Every new bank overlaps with bank 0 as much as bank 3 does. {calibration(ECONOMY)}"
