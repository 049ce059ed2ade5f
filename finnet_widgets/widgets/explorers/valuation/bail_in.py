"""One bank is bailed in. What its creditors get in return decides who bears its loss."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....core.network import Network
from ....models import resolution
from ...components import Axis, Choice, Part, Slider, StackedBars, theme
from ...explorer import Explorer
from ..scene import Outcome

SENIOR, JUNIOR, EQUITY, TRIGGER = 88, 24, 8, 0.05
ALL_SHARES = 1 - 1e-9  # the model leaves the old owners a sliver
_ASSETS = SENIOR + JUNIOR + EQUITY
# The junior creditors are a node, so that the model says what fraction of the bank they get.
_NAMES = ("Bank", "Junior creditors")
_CLASSES = [Network([[0, owed], [0, 0]], _NAMES) for owed in (0, JUNIOR)]


class BailInExplorer(Explorer):
    """Parameters: the bank's ``shock``, the ``target`` for its equity as a share of its assets,
    and the ``conversion``. The result holds a `resolution.Resolution`."""

    kind = "valuation.bail_in"
    title = "Who pays in a bail-in?"
    premise = (
        f"A bank has assets of €{_ASSETS}. It is bailed in if a shock leaves its equity below "
        f"{TRIGGER:.0%} of its assets."
    )
    _footnote = (
        f"Our own bank, with senior debt of €{SENIOR} and junior debt of €{JUNIOR}. Only "
        "junior debt can be cancelled. Shares are worth the equity on the books, and the "
        "bail-in itself costs nothing."
    )
    presets = {
        "Shares in return": {},
        "Nothing in return": {"conversion": "write_down"},
        "Weak but solvent": {"shock": 5},
    }

    shock = Slider(20, "Shock", unit="€", low=0, high=32, step=1)
    target = Slider(0.1, "Target for equity", unit="%", low=TRIGGER, high=0.2, step=0.01)
    conversion = Choice("fair", "Creditors get", {"fair": "shares", "write_down": "nothing"})

    def build(self) -> Any:
        self.claims, self.losses = StackedBars(390, 200), StackedBars(390, 200)
        return ["shock", "target", "conversion"], [[self.claims], [self.losses]]

    def compute(self) -> Outcome:
        after = resolution.bail_in(
            _CLASSES,
            [_ASSETS - self.shock, 0],
            outside_debt=[[SENIOR, 0], [0, 0]],
            trigger=TRIGGER,
            target=self.target,
            conversion=self.conversion,
            gamma=ALL_SHARES,
        )
        owners = (1 - after.share_holdings[1, 0]) * after.net_worth[0]
        return Outcome(
            after, {"owners_loss": np.array([EQUITY - owners, JUNIOR - after.assets[1]])}
        )

    def draw(self, result: Outcome) -> str:
        (owners, creditors), cancelled = result.owners_loss.round(6), result.cancelled[1, 0]
        equity, theirs = result.net_worth[0], result.share_holdings[1, 0]
        self.claims.draw(
            "Whose are the bank's assets?",
            ["Before", "After"],
            [
                Part("senior debt", SENIOR, theme.PAID),
                Part("junior debt", [JUNIOR, JUNIOR - cancelled], theme.ORANGE, hollow=True),
                Part("creditors' shares", [0, theirs * equity], theme.STAKE),
                Part("old owners' shares", [EQUITY, EQUITY - owners], theme.SAFE, hollow=True),
            ],
            Axis("Value (€)", 0, _ASSETS),
        )
        self.losses.draw(
            "Who bears the shock?",
            ["Owners", "Junior", "Senior"],
            [
                Part("loss", [max(owners, 0), creditors, 0], theme.DEFAULT),
                Part("gain", [min(owners, 0), 0, 0], theme.SAFE, hollow=True),
            ],
            Axis("Loss (€)", -15, 25),
        )
        done = "No bail-in is needed."
        if result.triggered[0]:
            got = f"{theirs:.0%} of the shares" if self.conversion == "fair" else "nothing"
            done = f"Junior debt of {theme.euros(cancelled, 2)} is cancelled, in return for {got}."
            if equity < self.target * result.assets[0] - 1e-9:
                done += " That is all of it, and the target is still missed."
        return (
            f"{done} The old owners {'gain' if owners < 0 else 'lose'} "
            f"{theme.euros(abs(owners), 2)}, and the junior creditors lose "
            f"{theme.euros(creditors, 2)}."
        )
