"""What this paper's scenes share: the network of stakes, some sliders and some words."""

from __future__ import annotations

from typing import Any

import numpy as np
import traitlets

from ....models import regulation
from ...components import NetworkPicture, NetworkView, Part, Slider, theme
from ...components.parameters import ByBank
from ...explorer import Explorer

BASELINE = "Each bank has outside equity of €100 and deposits of €1,500, which cost 1%."
STAR_PLACES = {"1": (0.5, 0.5), "2": (0.05, 0), "3": (0.95, 0), "4": (0.95, 1), "5": (0.05, 1)}


class StakeScene(Explorer):
    """positions  where banks stand, as {name: (x, y)} in the unit square"""

    positions = ByBank({}, pair=True)

    def build_network(self, width: int, height: int) -> None:
        self.view = NetworkView(width, height)
        traitlets.link((self, "positions"), (self.view, "positions"))
        self.view.on_click(self.click)

    def click(self, name: str) -> None:
        """Do what a click on this bank does."""

    def draw_network(self, title: str, system: regulation.StakeSystem, **picture: Any) -> None:
        """Other keywords go to `NetworkPicture`."""
        picture = {"states": ("bank", ""), "widest_stake": 50, "stake_format": euros} | picture
        self.view.draw(NetworkPicture.of_stakes(title, system.names, system.stakes, **picture))


def normal_return_slider(default: float = 1.01, low: float = 1.0, high: float = 1.05) -> Slider:
    return Slider(default, "Return if not hit", symbol="r", low=low, high=high, step=0.005)


def stress_return_slider() -> Slider:
    return Slider(0.85, "Return when hit", symbol="ℓ", low=0.8, high=0.95, step=0.005)


def amount_slider(default: float, high: float) -> Slider:
    return Slider(default, "Size of a stake", symbol="p", unit="€", low=0, high=high, step=1.0)


def value_parts(buffer: Any, gain: Any, stake_value: Any) -> list[Part]:
    """The three terms of equation (3), with the gain split by its sign."""
    return [
        Part("buffer η", buffer, theme.SAFE),
        Part("gain", np.maximum(gain, 0), theme.ORANGE, hollow=True),
        Part("stakes", stake_value, theme.STAKE),
        Part("loss", np.minimum(gain, 0), theme.DEFAULT, hollow=True),
    ]


def bank_labels(system: regulation.StakeSystem) -> list[str]:
    return [f"Bank {name}" if name.isdigit() else name for name in system.names]


def fixed(value: float, decimals: int = 0) -> str:
    """Rounded alike on every machine, and never a negative zero."""
    return f"{round(round(float(value), 7), decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def euros(value: float, decimals: int = 0) -> str:
    text = fixed(value, decimals)
    return f"−€{text[1:]}" if text.startswith("−") else f"€{text}"
