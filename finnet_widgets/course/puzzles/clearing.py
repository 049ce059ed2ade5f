"""The puzzle of 01_clearing."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np

from ...core import generators
from ...core.clearing import Clearing
from ...core.system import BankingSystem
from ...models.threat import ThreatAnalysis
from ...widgets import NetworkExplorer
from ...widgets.components import theme
from ...widgets.components.layout import WHOLE_LABEL, Words, reveal, row
from ..exercises.clearing import FIRST_PAYS, MOST_BANKS, ROUNDS, cascade_of
from ..judging import designed_system
from .board import Aim, Puzzle

_STEP, _LEAST_TOP = 0.1, 3
_START = BankingSystem(generators.chain(5, 10, names=list("ABCDE")), [7, 2, 2, 2, 2])
_PLACES = {name: (place / 4, 0.25 + place % 2 / 2) for place, name in enumerate(_START.names)}


class Dominoes(NetworkExplorer):
    """The network explorer, with a slider for each cash flow. It has no kind or parameter of its
    own, so a design that was saved from a plain `NetworkExplorer` opens in it."""

    title = "A row of dominoes"
    premise = "Set the banks' cash flows so that a small shortfall travels a long way."

    def build(self) -> Any:
        controls, charts = super().build()
        self.cash_sliders = [self._cash_slider(bank) for bank in range(MOST_BANKS)]
        heading = Words("Cash flow", "finnet-heading")
        group = row(heading, *self.cash_sliders, css="finnet-row finnet-group")
        group.control_name = "cash_flows"
        return [group, *controls], charts

    def picture_height(self, banks: int) -> int:
        return 230

    def show_settings(self) -> None:
        super().show_settings()
        system = self._sheets()
        for bank, slider in enumerate(self.cash_sliders):
            reveal(slider, bank < len(system.names))
            if bank < len(system.names):
                cash = float(system.cash_flows[bank])
                slider.description = f"Bank {system.names[bank]}"
                slider.max = max(slider.max, math.ceil(1.5 * cash) * (cash > slider.max))
                if abs(slider.value - cash) > 1e-9:
                    slider.value = cash

    def draw(self, result: ThreatAnalysis) -> str:
        sentence = super().draw(result)
        if self.ranking == "unpaid":
            state = self._on_screen(result.clearing)
            top = max(1, math.ceil(result.clearing.unpaid.max()))
            title = "Debt unpaid: the loss passed on"
            self.bars.draw(title, state.names, state.unpaid, top=top, colour=theme.DEFAULT)
        is_over = self.player.shown == self.player.last
        return f"{sentence} {_where_it_stops(result.system, result.clearing) * is_over}".strip()

    def caution(self) -> str:
        is_stressed = any(self.shocks.values()) or self.default_cost > 0
        ignored = "The goals ignore shocks and assets lost in a default. " * is_stressed
        return (ignored + super().caution()).strip()

    def _hint(self) -> str:
        return ""  # the balance sheet that a click would show is under "More"

    def _cash_slider(self, bank: int) -> widgets.FloatSlider:
        slider = widgets.FloatSlider(
            min=0,
            max=_LEAST_TOP,
            step=_STEP,
            readout_format=".1f",
            description=f"Bank {bank}",
            style=WHOLE_LABEL,
        )
        slider.observe(partial(self._on_slide, bank), "value")
        return slider

    def _on_slide(self, bank: int, change: Any) -> None:
        system = self._sheets()
        if bank >= len(system.names):
            return
        # The browser rounds what it is sent to a step and reports that back. It is no move.
        if abs(change.new - system.cash_flows[bank]) > 0.501 * _STEP:
            with self.by_hand(change.owner):
                self.set_sheet(system.names[bank], cash_flows=round(change.new, 12))


def _where_it_stops(system: BankingSystem, clearing: Clearing) -> str:
    """Why the surviving bank that loses most is still standing."""
    losses = (1 - clearing.ratios) @ system.network.liabilities * ~clearing.defaulted
    if losses[bank := int(losses.argmax())] < 1e-9:
        return ""
    name = system.names[bank]
    if not system.network.debts[bank]:
        return f"Bank {name} owes no bank, so it passes nothing on."
    return (
        f"Bank {name} loses {losses[bank]:.3g}, which its equity on paper of "
        f"{system.net_worth[bank]:.3g} can absorb."
    )


def _aims(explorer: Dominoes) -> list[Aim]:
    fell_in, percent_paid = cascade_of(designed_system(explorer.system, MOST_BANKS))
    starters, rounds = int(np.sum(fell_in == 1)), int(fell_in.max(initial=0))
    return [
        Aim("exactly one bank defaults in round 1", starters == 1, f"{starters}"),
        Aim(
            f"that bank pays at least {FIRST_PAYS.low:.0f}% of its debt",
            starters == 1 and percent_paid[0] in FIRST_PAYS,
            f"{percent_paid[0]:.4g}%" if starters == 1 else "",
        ),
        Aim(f"the cascade lasts at least {ROUNDS.low:g} rounds", rounds in ROUNDS, f"{rounds}"),
    ]


def _make() -> Dominoes:
    explorer = Dominoes(_START, ranking="unpaid", click_action="select", positions=_PLACES)
    return explorer.show_first(charts=[0, 2], controls=["cash_flows"])


PUZZLES = [Puzzle("clearing.dominoes", _make, _aims, lambda explorer: [explorer.system])]
