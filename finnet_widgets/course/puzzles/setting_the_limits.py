"""The puzzle of 07_setting_the_limits: a bank that obeys the clipped formula and defaults."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...data import belhaj
from ...models import regulation
from ...widgets import Explorer
from ...widgets.components import Axis, BankSliders, Part, Slider, StackedBars, theme
from ...widgets.components.theme import euros, fixed
from ...widgets.explorers.regulation.stake_scene import value_parts
from ...widgets.explorers.scene import Outcome
from ...widgets.explorers.sentences import bank_labels
from ..exercises.setting_the_limits import hit_when_clipped
from .board import Aim, Puzzle


class ClippedPuzzle(Explorer):
    """Parameters: bank 1's ``stake`` in bank 2, and both banks' ``deposits``. The result adds to a
    `regulation.Limits` the ``clipped`` formula, and each bank's fate when it is the one hit."""

    kind = "puzzle.clipped"
    title = "Can you break the clipped formula?"
    premise = "Both banks invest what the clipped formula allows. Then each is hit in turn."
    _footnote = (
        "Our own example. Each bank has outside equity of €100, and deposits cost 1%. The bank "
        "that is hit loses 15% of its risky investment, and the other earns 5%."
    )
    presets = {"Two lone banks": {}}

    stake = Slider(0.0, "Bank 1's stake in bank 2", unit="€", low=0, high=80, step=5.0)
    deposits = BankSliders(
        (1500, 1500), "Deposits", ("1", "2"), unit="€", low=0, high=1500, step=50.0
    )

    @property
    def system(self) -> regulation.StakeSystem:
        stakes = [[0, self.stake], [0, 0]]
        return belhaj.numbered(stakes, deposits=self.deposits, normal_return=1.05)

    def build(self) -> Any:
        self.money, self.fates = StackedBars(390, 230), StackedBars(390, 230)
        return ["stake", "deposits"], [[self.money], [self.fates]]

    def compute(self) -> Outcome:
        system = self.system
        hits = [hit_when_clipped(system, bank) for bank in range(len(system))]
        fates = {
            f"{field}_when_hit": np.diagonal([getattr(hit, field) for hit in hits])
            for field in ("gain", "stake_value", "value", "defaulted")
        }
        clipped = regulation.clipped_formula(system)
        return Outcome(regulation.limits(system), {"clipped": clipped, **fates})

    def draw(self, result: Outcome) -> str:
        system, clipped = result.system, result.clipped
        labels = bank_labels(system.names)
        cut = (result.risk_sharing + result.resource - clipped).round(6)
        self.money.draw(
            "What each bank invests",
            labels,
            [
                Part("invested", clipped, theme.BLUE),
                Part("clipped off", cut, theme.ORANGE, hollow=True),
            ],
            Axis("Risky investment (€)", 0, 1800, fixed),
            limit=system.cap,
            limit_label="cap: all its money",
            totals=clipped,
        )
        parts = value_parts(system.buffer, result.gain_when_hit, result.stake_value_when_hit)
        self.fates.draw(
            "Each bank's equity when it is hit",
            labels,
            [part for part in parts if part.label != "gain"],
            Axis("Parts of its equity (€)", -200, 200, fixed),
            limit=result.value_when_hit,
            limit_label="all together",
        )
        first, second = (
            f"defaults, {euros(-value, 2)} short"
            if defaulted
            else f"survives with {euros(max(value, 0), 2)} left"
            for value, defaulted in zip(
                result.value_when_hit, result.defaulted_when_hit, strict=True
            )
        )
        return f"When bank 1 is hit, it {first}. When bank 2 is hit, it {second}."


def _aims(game: ClippedPuzzle) -> list[Aim]:
    result = game.result
    capped, lowest = int(result.capped.sum()), round(result.value_when_hit.min(), 2) + 0.0
    return [
        Aim("A bank runs out of money", capped > 0, f"{capped} of 2"),
        Aim(
            "A bank defaults when it is hit",
            result.defaulted_when_hit.any(),
            f"the lowest equity is {euros(lowest, 2)}",
        ),
    ]


PUZZLES = [
    Puzzle("setting_limits.counter_example", ClippedPuzzle, _aims, lambda game: [game.system])
]
