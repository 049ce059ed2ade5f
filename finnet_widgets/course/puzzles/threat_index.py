"""The puzzles of 02_threat_index."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.network import Network
from ...core.system import BankingSystem
from ...models import threat
from ...widgets.components import BankSliders, Choice, RankingBars, Slider, theme
from ...widgets.components.parameters import ByBank
from ...widgets.explorers.scene import Outcome, TieScene
from ...widgets.explorers.sentences import bank_labels, bank_words, cents
from ...widgets.explorers.threat.example2 import DEFAULTERS, SYSTEM, Example2Scene
from ..exercises.threat_index import BUDGET, TEN, gain_goal, is_affordable
from .board import Aim, Puzzle

_COIN = 0.25


class SpendingPuzzle(Example2Scene):
    """Parameters: the ``amounts`` given to the defaulters, and what a click does, its ``action``.
    The result adds ``gain`` to the `threat.ThreatAnalysis` after the rescue."""

    kind = "puzzle.threat_budget"
    title = "Spend four euros"
    premise = "Seven banks are in default. Hand out rescue money, 25 cents at a click."
    presets = {"Nothing given": {}}
    first_controls = ("action",)

    action = Choice("give", "A click", {"give": "gives 25 cents", "take": "takes 25 cents back"})
    amounts = BankSliders([0] * 7, "Given", DEFAULTERS, unit="€", low=0, high=BUDGET, step=0.05)

    def build(self) -> Any:
        self.build_network(height=350)
        self.bars = RankingBars(350, 260)
        return ["action", "amounts", self.bank_menu], [[self.view], [self.bars, self.sheet]]

    def click(self, name: str) -> None:
        change = (_COIN if self.action == "give" else -_COIN) * (np.array(DEFAULTERS) == name)
        self.update(selected=name, amounts=np.clip(self.amounts + change, 0, BUDGET).round(2))

    def compute(self) -> Outcome:
        given = np.append(self.amounts, 0)
        gain = threat.inject(SYSTEM.network, SYSTEM.cash_flows, given).gain
        after = threat.analyse(BankingSystem(SYSTEM.network, SYSTEM.cash_flows + given))
        return Outcome(after, {"given": given, "gain": gain})

    def draw(self, result: Outcome) -> str:
        idle = np.minimum(result.clearing.equity, result.given)
        tags = {
            name: f"+{cents(given)}" + f", keeps {cents(kept)}" * bool(kept >= 0.005)
            for name, given, kept in zip(SYSTEM.names, result.given, idle, strict=True)
            if given
        }
        hint = f"Click a bank to {'give it' if self.action == 'give' else 'take back'} 25 cents"
        self._draw_rescue(result, tags=tags, hint=hint)
        title, index = "Threat indices now: the next cent's effect", result.threat_index[:-1]
        self.bars.draw(title, bank_labels(DEFAULTERS), index, top=3.2)
        said = f"You have given {cents(sum(self.amounts))}, which repays {cents(result.gain)}."
        if idle.max() < 0.005:
            return said
        return f"{said} Some money lies idle at {bank_words(SYSTEM.names[idle.argmax()])}."


def _spending_aims(scene: SpendingPuzzle) -> list[Aim]:
    given, gain, goal = scene.result.given, scene.result.gain, gain_goal()
    enough = cents(np.ceil(100 * goal.low) / 100)
    return [
        Aim(f"Give at most €{BUDGET}", is_affordable(given, BUDGET), cents(given.sum())),
        Aim(f"Raise total repayments by {enough} or more", gain in goal, cents(gain)),
    ]


class MultiplierPuzzle(TieScene):
    """Parameters: the debts ``a_to_b`` and ``b_to_a``, and what each of the two owes C,
    ``to_safe``. The result is a `threat.ThreatAnalysis`."""

    kind = "puzzle.threat_multiplier"
    title = "Ten for one"
    premise = "Each bank has a cash flow of 50 cents. Choose debts on which one euro repays ten."
    presets = {"A chain": {}}

    a_to_b = Slider(2, "A owes B", unit="€", low=0, high=20, step=1)
    b_to_a = Slider(0, "B owes A", unit="€", low=0, high=20, step=1)
    to_safe = Slider(3, "A and B each owe C", unit="€", low=1, high=10, step=1)
    positions = ByBank({"A": (0, 0.1), "B": (1, 0.1), "C": (0.5, 1)}, pair=True)

    def build(self) -> Any:
        self._build_view(440, 320)
        self.bars = RankingBars(350, 170)
        return ["a_to_b", "b_to_a", "to_safe"], [[self.view], [self.bars]]

    def compute(self) -> threat.ThreatAnalysis:
        debts = [[0, self.a_to_b, self.to_safe], [self.b_to_a, 0, self.to_safe], [0, 0, 0]]
        return threat.analyse(BankingSystem(Network(debts, list("ABC")), 0.5))

    def draw(self, result: threat.ThreatAnalysis) -> str:
        system, defaulted = result.system, result.clearing.defaulted
        self.draw_network("Who owes whom", system, result.clearing, widest=20, tags={})
        self.bars.draw("Threat index", bank_labels(system.names), result.threat_index, top=12)
        if not defaulted[:2].all():
            return f"Bank {'B' if defaulted[0] else 'A'} is safe, so a rescue euro stops there."
        first, second = map(theme.percent, self.to_safe / system.network.debts[:2])
        return f"Of each payment, A sends {first} and B sends {second} to C, where it stops."


def _multiplier_aims(scene: MultiplierPuzzle) -> list[Aim]:
    fallen, index = int(scene.result.clearing.defaulted.sum()), scene.result.threat_index.max()
    return [
        Aim("Two banks are in default", fallen >= 2, str(fallen)),
        Aim("The largest index is at least 10", index in TEN, f"{index:.2f}"),
    ]


PUZZLES = [
    Puzzle("threat.budget", SpendingPuzzle, _spending_aims, lambda scene: [list(scene.amounts)]),
    Puzzle("threat.multiplier", MultiplierPuzzle, _multiplier_aims, lambda s: [s.result.system]),
]
