"""Proposition 9: more cash softens the fire sale, but leaves banks with less equity."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ....data import caiazzo
from ....models import diversity
from ...components import Axis, Band, Curve, Points, Series, Slider, StackedBars, theme
from ...explorer import Explorer
from .common import calibration, draw_losses, draw_window, liquidity_slider, loss_axis

_ECONOMY = caiazzo.cash_trade_off()
_CASH = Axis("Each bank's cash c (€ per €1 of funding)", 0.29, 0.5)
_GRID = np.linspace(_CASH.low, _CASH.high, 106)


@lru_cache(maxsize=32)
def _thresholds(market_liquidity: float) -> Any:
    economies = (_ECONOMY.replace(cash=cash, market_liquidity=market_liquidity) for cash in _GRID)
    return np.transpose([diversity.analyse(economy).thresholds for economy in economies])


class CashExplorer(Explorer):
    """Parameters: ``cash`` and ``market_liquidity``. The result is a `diversity.Resilience`."""

    kind = "diversity.cash"
    title = "Is more cash always safer?"
    premise = (
        "Bank 0 defaults. With more cash it dumps fewer assets, but cash earns nothing, so "
        "all banks have less equity to cushion a loss."
    )
    presets = {
        "The peak": {},
        "Little cash": {"cash": 0.3},
        "The dip": {"cash": 0.42},
        "Bank 0 repays part": {"cash": 0.45},
    }

    cash = Slider(_ECONOMY.cash, "Each bank's cash", symbol="c", low=0.29, high=0.5, step=0.005)
    market_liquidity = liquidity_slider(_ECONOMY.market_liquidity, 0.72, 0.76)

    def build(self) -> Any:
        self.window, self.zoom = Curve(395, 430), Curve(395, 265)
        self.bars = StackedBars(395, 165)
        return ["cash", "market_liquidity"], [[self.window], [self.zoom, self.bars]]

    def compute(self) -> diversity.Resilience:
        return diversity.analyse(
            _ECONOMY.replace(cash=self.cash, market_liquidity=self.market_liquidity)
        )

    def draw(self, result: diversity.Resilience) -> str:
        economy, (low, high) = result.economy, _thresholds(self.market_liquidity)
        draw_window(self.window, _CASH, _GRID, (low, high), self.cash)
        peak = diversity.best_cash(economy)
        assert peak is not None  # these banks share assets with bank 0
        at_peak = diversity.analyse(economy.replace(cash=peak)).width
        widths = np.maximum(high.clip(0, 1) - low.clip(0, 1), 0)
        falling = _GRID[1:][np.diff(widths) < -1e-12]
        dip = [Band("dip", [peak, end], 0, 1, theme.DEFAULT) for end in falling[-1:]]
        floor = widths[peak <= _GRID].min(initial=at_peak) - 0.009
        self.zoom.draw(
            "Much magnified: the window has a tiny dip" if dip else "The window, much magnified",
            _CASH,
            Axis("Width of the safe window", floor, at_peak + 0.006, "{:.3f}".format),
            [Series("", _GRID, widths, theme.SAFE)],
            [Points("", self.cash, result.width)],
            bands=dip,
            current=self.cash,
        )
        best = result.most_resilient or 0.0
        losses = diversity.first_round(economy, best)
        draw_losses(self.bars, losses, f"Losses at the best π, {best:.2f}", loss_axis(0.2))
        change = diversity.analyse(economy.replace(cash=self.cash + 0.005)).width - result.width
        verdict = "Not here: a little more cash would narrow the safe window"
        if change > 0:
            verdict = "At this level, yes: a little more cash would widen the safe window"
        if abs(change) < 1e-12:
            verdict = "Here a little more cash would leave the safe window as wide"
        if result.window is None:
            return f"{verdict}. No network is safe now."
        ends = " to ".join(f"{end:.2f}" for end in result.window)
        return f"{verdict}. It now runs from π = {ends}, a width of {result.width:.3f}."

    def caution(self) -> str:
        return self.result.economy.note()

    def footnote(self) -> str:
        cosines = ", ".join(f"{cosine:g}" for cosine in _ECONOMY.cosines)
        return f"The overlaps with bank 0 are {cosines}. {calibration(self.compute().economy)}"
