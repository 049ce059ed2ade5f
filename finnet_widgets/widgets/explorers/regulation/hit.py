"""The paper's (3) and (11): a bank's equity when it is hit, and the limit at which that is zero."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....data import belhaj
from ....models import regulation
from ...components import Axis, Band, Choice, Curve, Points, Series, Slider, StackedBars, theme
from ...components.curve import Tag
from ...components.parameters import ByBank, share_slider
from ...components.theme import euros, fixed
from ..scene import Outcome
from ..sentences import bank_labels
from . import stake_scene as scene

_MOST = 1600.0
_INVESTMENTS = np.linspace(0, _MOST, 65)


class HitExplorer(scene.StakeScene):
    """Parameters: the ``bank`` that is hit and its ``investment``; the share of their limits that
    the ``others`` invest; the ``amount`` of each stake; ``stress_return`` and ``normal_return``.
    The result adds ``limit``, each bank's best response, to a `regulation.BankValues`."""

    kind = "regulation.hit"
    title = "How much risk is safe?"
    premise = (
        "One bank's investment is hit by a loss. The bank defaults if its equity falls below "
        "zero. Stakes are shares in other banks."
    )
    _footnote = f"The paper's star. {scene.BASELINE} A return of 0.85 is a loss of 15%."
    presets = {
        "Room to spare": {},
        "At the limit": {"investment": 974.53},
        "Hit a leaf": {"bank": "2"},
        "No stakes": {"amount": 0},
        "Good times elsewhere": {"normal_return": 1.03},
    }

    first_charts = (0, 2)
    first_controls = ("investment", "amount")

    investment = Slider(800.0, "Its risky investment", unit="€", low=0, high=_MOST, step=1.0)
    bank = Choice("1", "The bank hit", {name: f"Bank {name}" for name in scene.STAR_PLACES})
    others = share_slider(1.0, "Others invest (of limit)")
    amount = scene.amount_slider(20.0, 30)
    stress_return = scene.stress_return_slider()
    normal_return = scene.normal_return_slider(high=1.03)
    positions = ByBank(scene.STAR_PLACES, pair=True)

    def build(self) -> Any:
        self.build_network(360, 390)
        self.bars, self.curve = StackedBars(370, 205), Curve(370, 235)
        controls = ["bank", "investment", "amount", "others", "stress_return", "normal_return"]
        return controls, [[self.view], [self.bars, self.curve]]

    def click(self, name: str) -> None:
        self.bank = name

    def compute(self) -> Outcome:
        system = belhaj.star(
            amount=self.amount, stress_return=self.stress_return, normal_return=self.normal_return
        )
        investment = self.others * regulation.limits(system).investment
        investment[system.position(self.bank)] = self.investment
        values = regulation.hit(system, investment, self.bank)
        return Outcome(values, {"limit": regulation.best_response(system, investment)})

    def draw(self, result: Outcome) -> str:
        system, bank = result.system, result.system.position(self.bank)
        self.draw_network(
            f"Bank {self.bank} loses {theme.percent_tick(1 - self.stress_return)} "
            "of its risky investment",
            system,
            defaulted=result.defaulted,
            shocked=[self.bank],
            states=("survives", "defaults"),
            tags={self.bank: f"loses {euros(-result.gain[bank])}"},
            stake_format=lambda _: "",
            hint="Click a bank to hit it instead",
        )
        self.bars.draw(
            "What each bank is then worth",
            bank_labels(system.names),
            scene.value_parts(system.buffer, result.gain, result.stake_value),
            Axis("Parts of its equity (€)", -320, 320, fixed),
        )
        plans = np.tile(result.investment, (len(_INVESTMENTS), 1))
        plans[:, bank] = _INVESTMENTS
        linked, alone = (
            regulation.hit(banks, plans, banks.names[bank]).value[:, bank]
            for banks in (system, system.replace(stakes=0 * system.stakes))
        )
        value, limit = result.value[bank], result.limit[bank]
        capped = limit >= system.cap[bank]
        fate = "defaults" if result.defaulted[bank] else "survives"
        at_limit = linked[-1] if capped else 0
        lines = [Series("on its own", _INVESTMENTS, alone, theme.GREY, dashed=True)]
        if self.amount:
            lines.insert(0, Series("with its stakes", _INVESTMENTS, linked, theme.STAKE))
        self.curve.draw(
            f"What is left of bank {self.bank} after the hit",
            Axis("Its risky investment (€)", 0, _MOST, fixed),
            Axis("Equity left for its owners (€)", -250, 250, fixed),
            lines,
            [
                Points("", limit, at_limit, theme.ORANGE, "diamond", names=["Its limit"]),
                Points("", self.investment, value, names=[f"Now: it {fate}"]),
            ],
            bands=[Band("", [0, _MOST], [-250, -250], [0, 0], theme.DEFAULT)],
            tags=[
                Tag(limit, at_limit, f"limit {euros(limit, 2)}"),
                Tag(0, -200, "the bank defaults"),
            ],
            current=self.investment,
        )
        said = (
            f"Bank {self.bank} can safely invest up to {euros(limit, 2)}"
            f"{', which is all its money' * bool(capped)}. At {euros(self.investment, 2)} it"
        )
        if result.defaulted[bank]:
            return f"{said} defaults, {euros(-value, 2)} short."
        return f"{said} survives the hit, with {euros(value, 2)} left."
