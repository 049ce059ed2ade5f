"""Our extension: with full portfolios, how far contagion goes once it has started."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ....data import caiazzo
from ....models import diversity
from ...components import Axis, Curve, HeatMap, Points, Series, Slider, theme
from ...components.parameters import ByBank
from .common import PI_AXIS, Cascade, CascadeScene, cascade_in, liquidity_slider, pi_slider

_ECONOMY = caiazzo.eight_banks()
_CROWDS = range(1, _ECONOMY.banks)
_FRUITS = ["apple", "pear", "plum", "fig", "lime", "kiwi", "date", "sloe"]


@lru_cache(maxsize=128)
def _failures(market_liquidity: float) -> tuple[Any, Any]:
    """Values of pi, with both sides of each end of the window, and the failures at each."""
    economy = _ECONOMY.replace(market_liquidity=market_liquidity)
    ends = np.add.outer(diversity.analyse(economy).window or (), [-1e-6, 1e-6]).clip(0, 1)
    pis = np.union1d(np.linspace(0, 1, 11), ends)
    return pis, diversity.spread(economy, pis.tolist(), _CROWDS)


class SpreadExplorer(CascadeScene):
    """Parameters: ``crowd``, as in `diversity.portfolios`, ``pi`` and ``market_liquidity``."""

    kind = "diversity.spread"
    title = "Once contagion starts, how far does it go?"
    premise = (
        "Each bank that defaults stops paying and dumps its assets, which hurts its lenders "
        "and all who hold the same assets."
    )
    first_controls = ("crowd", "pi")
    presets = {"Four in the crowd": {}, "No crowd": {"crowd": 1}, "All in": {"crowd": 7}}

    crowd = Slider(4, "Banks that crowd into pears", low=1, high=7, step=1)
    pi = pi_slider(0)
    market_liquidity = liquidity_slider(_ECONOMY.market_liquidity, 0.9, 1.65)
    positions = ByBank({}, pair=True)
    _baseline = _ECONOMY

    def build(self) -> Any:
        self.build_cascade(400, 490)
        self.holdings, self.curve = HeatMap(390, 260), Curve(390, 230)
        controls = ["crowd", "pi", "market_liquidity", self.player]
        return controls, [[self.view], [self.holdings, self.curve]]

    def compute(self) -> Cascade:
        return cascade_in(self.economy, self.pi, diversity.portfolios(_ECONOMY.cosines, self.crowd))

    def draw(self, result: Cascade) -> str:
        weights = diversity.portfolios(_ECONOMY.cosines, self.crowd)
        kinds = weights[:, ::2] + weights[:, 1::2]  # the model splits each kind into two assets
        happening = self.draw_cascade(result)
        down = self._on_screen(result.clearing).defaulted
        self.holdings.draw(
            "What each bank holds (% of its assets)",
            (100 * kinds).round(),
            [
                f"{bank} (defaults)" if failed else f"Bank {bank}"
                for bank, failed in enumerate(down)
            ],
            _FRUITS[: kinds.shape[1]],
            top=100,
        )
        pis, failures = _failures(self.market_liquidity)
        self.curve.draw(
            "The damage, from ring to complete",
            PI_AXIS,
            Axis("Banks that default in the end", 0, _ECONOMY.banks),
            [
                Series(f"crowd of {self.crowd}", pis, failures[:, self.crowd - 1], theme.DEFAULT),
                Series("no crowd", pis, failures[:, 0], theme.INK, dashed=True),
            ][self.crowd == 1 :],
            [Points("", self.pi, result.clearing.defaulted.sum(), theme.DEFAULT)],
            current=self.pi,
        )
        holders = "Only bank 1 holds" if self.crowd == 1 else f"Banks 1 to {self.crowd} hold"
        return f"{happening} {holders} pears."

    def footnote(self) -> str:
        return f"Each fruit stands for a pair of assets. {super().footnote()}"
