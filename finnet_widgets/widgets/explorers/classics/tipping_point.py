"""Spreading debts evenly is best against a small loss, and no help against a large one."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ....core.clearing import Clearing
from ....core.network import Network
from ....core.tables import DataFrame
from ....models import classics
from ...components import Axis, Choice, Curve, Points, Series, Slider, theme
from ..scene import payment_tags
from .common import SHAPES, FourBanksScene, equity_left

_DEBT, _LARGEST = 5, 6
_LOSSES = np.arange(100 * _LARGEST + 1) / 100
_COLOURS = {"ring": theme.ORANGE, "complete": theme.BLUE, "pairs": theme.GREEN}


def _network(shape: str, weak_link: float) -> Network:
    return classics.regular_network(shape, 4, _DEBT, weak_link if shape == "pairs" else None)


@lru_cache(maxsize=128)
def _defaults(shape: str, weak_link: float) -> Any:
    return classics.acemoglu(_network(shape, weak_link), _LOSSES).defaulted.sum(axis=1)


class TippingPointExplorer(FourBanksScene):
    """Parameters: bank 0's ``shock``, the ``shape`` of the network, and the ``weak_link`` that
    each bank of a pair owes to each outsider."""

    kind = "classics.tipping_point"
    title = "Does spreading debts make banks safer?"
    premise = (
        "Each bank has €1 of equity. It owes other banks €5, and is owed €5. Then bank 0 "
        "makes a loss."
    )
    first_controls = ("shock", "shape", "step")
    presets = {
        "Ring": {},
        "Complete": {"shape": "complete"},
        "Large loss": {"shape": "complete", "shock": 5},
        "Large loss, pairs": {"shape": "pairs", "shock": 5},
    }

    shock = Slider(3.5, "Loss of bank 0", unit="€", low=0, high=_LARGEST, step=0.1)
    shape = Choice("ring", "Network", SHAPES)
    weak_link = Slider(0.1, "In pairs, debt to each outsider", unit="€", low=0, high=1.6, step=0.05)

    def build(self) -> Any:
        self._build_rounds(390, 320, milliseconds=900)
        self.curve = Curve(400, 320)
        return ["shock", "shape", "weak_link", self.player], [[self.view], [self.curve]]

    def compute(self) -> Clearing:
        return classics.acemoglu(_network(self.shape, self.weak_link), self.shock, keep_rounds=True)

    def draw(self, result: Clearing) -> str:
        state, network = self._on_screen(result), _network(self.shape, self.weak_link)
        is_before_any_loss = self.player.shown == 0 < self.player.last
        tags = {} if is_before_any_loss else payment_tags(state) | equity_left(state)
        said = self.draw_round(self.shape, network, state, tags=tags, widest=_DEBT)
        lines = {
            shape: Series(
                shape, _LOSSES, _defaults(shape, self.weak_link), colour, shape != self.shape
            )
            for shape, colour in _COLOURS.items()
        }
        self.curve.draw(
            "Defaults in the end, for every loss",
            Axis("Loss of bank 0 (€)", 0, _LARGEST),
            Axis("Banks that default", 0, 4.5, theme.fixed),
            [lines.pop(self.shape)],
            [Points("", self.shock, result.defaulted.sum(), _COLOURS[self.shape])],
            guides=list(lines.values()),
        )
        lost = state.senior_unpaid.sum()
        savers = f" Its depositors lose {theme.euros(lost, 2)}." if lost > 1e-9 else ""
        return f"Bank 0 loses {theme.euros(self.shock, 2)}.{savers} {said}."

    def frame_of(self, result: Clearing) -> DataFrame:
        unpaid = self._on_screen(result).senior_unpaid
        return super().frame_of(result).assign(deposits_unpaid=unpaid)

    def footnote(self) -> str:
        return (
            "Our simplified version of Acemoglu, Ozdaglar and Tahbaz-Salehi (2015), with our "
            "numbers. Each bank has a cash flow of €10, and first pays its depositors €9. In "
            f"pairs, it owes €{self.weak_link:g} to each outsider, and the rest to its partner."
        )
