"""What this paper's scenes share: the network of stakes, some sliders and some words."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...components import Part, Slider, theme
from ...components.theme import euros
from ..scene import TieScene

BASELINE = "Each bank has outside equity of €100 and deposits of €1,500, which cost 1%."
STAR_PLACES = {"1": (0.5, 0.5), "2": (0.05, 0), "3": (0.95, 0), "4": (0.95, 1), "5": (0.05, 1)}


def normal_return_slider(default: float = 1.01, high: float = 1.05) -> Slider:
    return Slider(default, "Return if not hit", low=1.0, high=high, step=0.005)


def stress_return_slider() -> Slider:
    return Slider(0.85, "Return when hit", low=0.8, high=0.95, step=0.005)


def amount_slider(default: float, high: float) -> Slider:
    return Slider(default, "Size of a stake", unit="€", low=0, high=high, step=1.0)


def value_parts(buffer: Any, gain: Any, stake_value: Any) -> list[Part]:
    """The three terms of equation (3), with the gain split by its sign."""
    return [
        Part("buffer", buffer, theme.SAFE),
        Part("gain", np.maximum(gain, 0), theme.ORANGE, hollow=True),
        Part("stakes", stake_value, theme.STAKE),
        Part("loss", np.minimum(gain, 0), theme.DEFAULT, hollow=True),
    ]


class StakeScene(TieScene):
    _look = {"states": ("bank", ""), "widest_stake": 50, "stake_format": euros}

    def build_network(self, width: int, height: int) -> None:
        self._build_view(width, height)
