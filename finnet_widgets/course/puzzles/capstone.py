"""The puzzle of 13_capstone: hand out a rescue budget so that one default stays one."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...core.clearing import Clearing
from ...core.errors import listing
from ...widgets import Explorer
from ...widgets.components import (
    Axis,
    BankSliders,
    Choice,
    NetworkView,
    Part,
    StackedBars,
    Step,
    theme,
)
from ...widgets.components.player import player_for
from ...widgets.explorers.scene import picture_of
from ..exercises.capstone import BUDGET, is_affordable, italys_crisis, others_in_default
from .board import Aim, Puzzle

_CRISIS = italys_crisis()
_NAMES = _CRISIS.names
_MARGIN = Axis(
    "Assets less debts (billions of dollars)", -240, 120, lambda x: f"{x:z.1f}".removesuffix(".0")
)


class FirewallPuzzle(Explorer):
    """Parameters: the ``gifts`` to the six countries, the amount ``per_click``, and the round,
    ``step``."""

    kind = "puzzle.firewall"
    title = "Stop the crisis at Italy"
    premise = (
        "Italy has lost 30% of its outside assets. The debts are data, and the rest is assumed."
    )
    presets = {"No rescue": {}}
    first_controls = ("per_click", "step")

    gifts = BankSliders([0] * len(_NAMES), "Billions given", _NAMES, low=0, high=BUDGET, step=1)
    per_click = Choice(
        5, "A click", {5: "gives 5", 1: "gives 1", -1: "takes back 1", -5: "takes back 5"}
    )
    step = Step(-1)

    def build(self) -> Any:
        self.view, self.bars = NetworkView(400, 270), StackedBars(400, 270)
        self.view.on_click(self.click)
        self.player = player_for(self)
        return ["gifts", "per_click", self.player], [[self.view], [self.bars]]

    def click(self, name: str) -> None:
        gifts = np.add(self.gifts, [self.per_click * (each == name) for each in _NAMES])
        self.edit(gifts=gifts.clip(0, BUDGET))

    def compute(self) -> Clearing:
        return _CRISIS.clear(injection=np.array(self.gifts), keep_rounds=True)

    def frame_of(self, result: Clearing) -> pd.DataFrame:
        state = result.rounds[self.player.shown]
        columns = {"gift": self.gifts, "net_worth": state.net_worth, "defaulted": state.defaulted}
        return pd.DataFrame(columns, index=list(_NAMES))

    def draw(self, result: Clearing) -> str:
        self.player.last = len(result.rounds) - 1
        state = result.rounds[step := self.player.shown]
        title = f"Round {step} of {self.player.last}: who is in default"
        tags = {name: f"+{x:g}" for name, x in zip(_NAMES, self.gifts, strict=True) if x}
        look: Any = {"shocked": ["Italy"], "tags": tags, "hint": "Click a country to fund it"}
        self.view.draw(picture_of(title, _CRISIS.system.network, state, **look))
        parts = [
            Part("lacks", state.net_worth.clip(max=0), theme.DEFAULT),
            Part("has to spare", state.net_worth.clip(min=0), theme.SAFE, hollow=True),
        ]
        self.bars.draw("What each has to spare in this round", _NAMES, parts, _MARGIN)
        if step == self.player.last:
            fallen = listing(np.compress(state.defaulted, _NAMES))
            return f"In default at the end: {fallen}. Step back to see the earlier rounds."
        falling = result.rounds[step + 1].defaulted & ~state.defaulted
        return f"Short of money in round {step}, and next to default: {_listed(falling)}."

    def footnote(self) -> str:
        return " ".join(
            [
                *_CRISIS.system.network.notes,
                "We made up the balance sheets.",
                *_CRISIS.assumptions(),
            ]
        )


def _listed(chosen: Any) -> str:
    return listing(np.compress(chosen, _NAMES)) if chosen.any() else "none"


def _aims(scene: FirewallPuzzle) -> list[Aim]:
    gifts = np.array(scene.gifts)
    fallen = others_in_default(_CRISIS, gifts)
    return [
        Aim("no default but Italy's in the end", not fallen.any(), _listed(fallen)),
        Aim(f"at most {BUDGET} billion spent", is_affordable(gifts, BUDGET), f"{gifts.sum():g}"),
    ]


def _answers(scene: FirewallPuzzle) -> list[dict[str, float]]:
    return [dict(zip(_NAMES, scene.gifts, strict=True))]


PUZZLES = [Puzzle("capstone.firewall", FirewallPuzzle, _aims, _answers)]
