"""The ring of three banks on which the rules are tried, and how a round of it is shown."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....core.clearing import Clearing
from ....core.inputs import Floats
from ....core.network import Network
from ....core.system import BankingSystem
from ....core.tables import DataFrame, Tabular, bank_frame
from ....models import valuation
from ...components import Slider, theme
from ...components.parameters import ByBank
from ...components.player import END
from ..scene import RoundsScene
from ..sentences import bank_words, chosen

NAMES = ("A", "B", "C")
DEBTS, EQUITY, MOST_LOAN = 40, 10, 20
_MOST_ROUNDS, _UNSEEN = 30, 0.005  # in euros, a change that two decimals do not show


def ring(loan: float) -> BankingSystem:
    """Each bank owes the next one ``loan``. Its total debts and its equity do not depend on it."""
    network = Network(loan * np.roll(np.eye(len(NAMES)), 1, axis=1), NAMES)
    return BankingSystem(network, [DEBTS + EQUITY - loan] * len(NAMES), outside_debt=DEBTS - loan)


def loan_slider(default: int) -> Slider:
    return Slider(default, "Each bank owes the next", unit="€", low=0, high=MOST_LOAN, step=1)


def shock_slider(default: float, high: float) -> Slider:
    return Slider(default, "Shock to bank A", unit="€", low=0, high=high, step=0.5)


def marked_down(system: BankingSystem, state: Clearing) -> Floats:
    """What each bank has taken off its claim, in one scenario or in many."""
    return (1 - state.ratios) @ system.network.liabilities


@dataclass(frozen=True, eq=False, repr=False)
class Run(Tabular):
    """One rule's ``rounds``, for as long as they can be told apart. The last is the limit."""

    system: BankingSystem
    rounds: tuple[Clearing, ...]

    @classmethod
    def of(cls, system: BankingSystem, rule: valuation.Rule, shock: float) -> Run:
        end = valuation.revalue(system, rule, {NAMES[0]: shock}, keep_rounds=True)
        first = end.rounds[:_MOST_ROUNDS]
        gaps = [abs(np.r_[s.assets - end.assets, s.payments - end.payments]).sum() for s in first]
        return cls(system, (*first[: np.greater(gaps, _UNSEEN).sum()], end))

    def at(self, step: int) -> Clearing:
        return self.rounds[min(step, len(self.rounds) - 1)]

    def to_frame(self, step: int = END) -> DataFrame:
        state = self.at(step)
        columns = {
            "ratio": state.ratios,
            "claim_marked_down_by": marked_down(self.system, state),
            "position": state.net_worth,
            "defaulted": state.defaulted,
        }
        return bank_frame(NAMES, columns)


class RingScene(RoundsScene):
    """A scene of three banks in a ring. Its result has a table for each round."""

    _footnote = (
        f"Our own three banks. Each has assets of €{DEBTS + EQUITY} and debts of €{DEBTS}, all "
        "of one rank. What it does not owe to the next bank, it owes to outsiders. The last "
        "round on the slider is the limit of all further rounds."
    )

    positions = ByBank({"A": (0.5, 0), "B": (1, 1), "C": (0, 1)}, pair=True)

    @property
    def when(self) -> str:
        step = self.player.shown
        return "in the end" if step == self.player.last else f"at round {step}"

    def draw_ring(self, title: str, run: Run, is_hit: bool) -> None:
        """The arrows stay whole, because a debt that is marked down is still owed in full."""
        step, network = self.player.shown, run.system.network
        now, before = run.at(step), run.at(max(step - 1, 0))
        fallen = chosen(NAMES, (now.ratios < before.ratios) & (network.debts > 0))
        creditor = dict(zip(NAMES, NAMES[1:] + NAMES[:1], strict=True))
        self.draw_network(
            title,
            network,
            defaulted=now.defaulted,
            shocked=NAMES[:1] * is_hit,
            widest=MOST_LOAN,
            tags={
                name: f"debt worth {theme.percent(ratio)}"
                for name, ratio in zip(NAMES, now.ratios, strict=True)
            },
            details={
                name: f"Assets less debts: {theme.euros(position, 2)}"
                for name, position in zip(NAMES, now.net_worth, strict=True)
            },
            flows=[(name, creditor[name], theme.DEFAULT) for name in fallen],
        )

    def frame_of(self, result: Any) -> DataFrame:
        return result.to_frame(self.player.shown)


def who_defaults(state: Clearing) -> str:
    fallen = chosen(NAMES, state.defaulted)
    if len(fallen) > 1:
        return f"Banks {bank_words(*fallen)} are in default"
    return f"Bank {fallen[0]} is in default" if fallen else "No bank is in default"
