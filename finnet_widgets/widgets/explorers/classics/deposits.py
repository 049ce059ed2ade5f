"""Deposits between banks carry one bank's failure round a ring, unless they are spread."""

from __future__ import annotations

from typing import Any

from ....core.clearing import Clearing
from ....models import classics
from ...components import Axis, Choice, Part, Slider, StackedBars, theme
from ...components.parameters import share_slider
from ..scene import payment_tags
from ..sentences import bank_labels
from .common import SHAPES, FourBanksScene

_SWING = 0.25


class DepositsExplorer(FourBanksScene):
    """Parameters: the ``shape`` of the network, the ``excess`` of early withdrawals at bank 0, and
    the ``liquidation`` price of the long asset."""

    kind = "classics.deposits"
    title = "Can one bank's withdrawals topple four?"
    premise = (
        "Four banks keep deposits with each other. Too many savers withdraw from bank 0, and "
        "selling its assets early destroys value."
    )
    first_controls = ("shape", "liquidation", "step")
    presets = {
        "Ring": {},
        "Complete": {"shape": "complete"},
        "Complete, low price": {"shape": "complete", "liquidation": 0.1},
        "Few withdrawals": {"excess": 0.05},
    }

    shape = Choice("ring", "Network", {shape: SHAPES[shape] for shape in ("ring", "complete")})
    liquidation = Slider(0.2, "Price of an early sale", unit="€", low=0.05, high=0.4, step=0.01)
    excess = share_slider(0.1, "Extra withdrawals at bank 0", high=0.3)

    def build(self) -> Any:
        self._build_rounds(390, 320, milliseconds=900)
        self.bars = StackedBars(400, 320)
        return ["shape", "liquidation", "excess", self.player], [[self.view], [self.bars]]

    def compute(self) -> Clearing:
        return classics.allen_gale(
            self.shape, self.excess, swing=_SWING, liquidation=self.liquidation, keep_rounds=True
        )

    def draw(self, result: Clearing) -> str:
        state, network = self._on_screen(result), classics.deposit_network(self.shape, _SWING)
        tags = payment_tags(state)
        said = self.draw_round(self.shape, network, state, tags=tags, widest=_SWING)
        buffer = classics.liquidity_buffer(liquidation=self.liquidation)
        losses = ((1 - state.ratios) @ network.liabilities)[1:]
        self.bars.draw(
            "What the other banks lose",
            bank_labels(state.names[1:]),
            [Part("loss on deposits at other banks", losses, theme.DEFAULT)],
            Axis("Loss (€, per €1 owed to savers)", 0, 0.2, "{:.3f}".format),
            limit=buffer,
            limit_label="buffer: past it, a bank defaults",
        )
        return (
            f"{said}. Of banks 1 to 3, the worst hit loses "
            f"{theme.euros(losses.max(), 3)}, against a buffer of {theme.euros(buffer, 3)}."
        )

    def footnote(self) -> str:
        return (
            "Our simplified version of Allen and Gale (2000), with our numbers. Each bank owes "
            "savers €1, and holds half in cash and half in an asset that doubles if it is kept. "
            "It owes the next bank €0.25 in the ring, and each bank half of that in the complete "
            f"network. At bank 0, an extra {theme.percent(self.excess)} of the savers withdraw."
        )
