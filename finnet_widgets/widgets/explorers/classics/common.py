"""What the scenes with a few equal banks share."""

from __future__ import annotations

from typing import Any

from ....core.clearing import Clearing
from ....core.network import Network
from ....core.tables import DataFrame
from ...components import theme
from ...components.parameters import ByBank
from ..scene import SQUARE, RoundsScene
from ..sentences import chosen, failing

SHAPES = {"ring": "ring", "complete": "complete network", "pairs": "network of pairs"}


def who_defaults(state: Clearing) -> str:
    """Such as "only bank 0 defaults" or "all 4 banks default"."""
    fallen = chosen(state.names, state.defaulted)
    if len(fallen) == len(state.names):
        return f"all {len(fallen)} banks default"
    if len(fallen) == 1:
        return f"only {failing(fallen)}"
    return failing(fallen) if fallen else "no bank defaults"


def equity_left(state: Clearing) -> dict[str, str]:
    """A tag for each survivor."""
    left = zip(state.names, state.equity, state.defaulted, strict=True)
    return {name: f"keeps {theme.euros(kept, 2)}" for name, kept, fell in left if not fell}


class FourBanksScene(RoundsScene):
    """A scene of four banks in a square. The result is a `Clearing` with its rounds."""

    positions = ByBank(SQUARE, pair=True)
    _look = {"shocked": ("0",), "amounts": False}

    def draw_round(self, shape: str, network: Network, state: Clearing, **picture: Any) -> str:
        """Draw one round, and return the start of a sentence about it."""
        step, last = self.player.shown, self.player.last
        when = f", round {step} of {last}" * (step < last)
        self.draw_network(f"The {SHAPES[shape]}{when}", network, state, **picture)
        if step == 0 < last:
            return "In round 0, every bank is still supposed to pay in full"
        return (
            f"In the {SHAPES[shape]}, {f'by round {step}, ' * (step < last)}{who_defaults(state)}"
        )

    def frame_of(self, result: Clearing) -> DataFrame:
        return self._frame_on_screen(result)
