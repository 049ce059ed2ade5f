"""Appendix E: when banks invest in each other's projects, limits become substitutes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....data import belhaj
from ....models import regulation
from ...components import Axis, Curve, HeatMap, Points, Series, Slider, theme
from ...components.curve import Tag
from ...components.parameters import ByBank
from ...components.theme import euros, fixed
from ..scene import Outcome
from ..sentences import bank_labels
from . import stake_scene as scene

_DEPOSITS, _MOST = 2500, 2600
_OWN_SHARES = np.linspace(0.6, 1, 9)
_INVESTMENTS = np.linspace(0, 2000, 21)


class SharedProjectsExplorer(scene.StakeScene):
    """Parameters: the ``own_share`` chi, the ``amount`` of each stake, and ``normal_return``.
    The result adds ``epsilon`` to the `regulation.Limits` of the equivalent basic system."""

    kind = "regulation.projects"
    title = "Does a neighbour's risk help or hurt?"
    premise = (
        "Bank 1 owns part of four other banks. Its limit is the most that it can invest and "
        "still survive if its project goes bad."
    )
    _footnote = "Outside equity is €100 and deposits are €2,500. The project hit returns 0.85."
    presets = {
        "Much shared": {},
        "The turning point": {"own_share": 0.75},
        "Nothing shared": {"own_share": 1},
    }

    first_charts = (1, 2)
    first_controls = ("own_share",)

    own_share = Slider(0.6, "Share in own project", unit="%", low=0.6, high=1, step=0.01)
    amount = scene.amount_slider(20.0, 30)
    normal_return = scene.normal_return_slider(high=1.02)
    positions = ByBank(scene.STAR_PLACES, pair=True)

    def build(self) -> Any:
        self.build_network(420, 310)
        self.portfolios = HeatMap(340, 240)
        self.response, self.curve = Curve(370, 240), Curve(370, 240)
        columns = [[self.view, self.portfolios], [self.response, self.curve]]
        return ["own_share", "amount", "normal_return"], columns

    def compute(self) -> Outcome:
        system = regulation.with_shared_projects(self._star(), self.own_share)
        return Outcome(regulation.limits(system), {"epsilon": system.epsilon})

    def draw(self, result: Outcome) -> str:
        system, limits, star = result.system, result.investment, self._star()
        tags = dict(zip(system.names, map(fixed, limits), strict=True))
        title = f"Limits (€), with stakes of {euros(self.amount)}"
        self.draw_network(title, system, tags=tags, stake_format=lambda _: "")
        self.portfolios.draw(
            "Where each invests: % in projects 1 to 5",
            100 * regulation.project_weights(len(system), self.own_share),
            bank_labels(system.names),
            system.names,
            top=100,
            format=fixed,
        )
        plans = np.outer(_INVESTMENTS, np.ones(len(system)))
        shared, basic = (regulation.best_response(s, plans)[:, 0] for s in (system, star))
        label = f"{theme.percent(self.own_share)} in own project"
        moved = limits[0] - shared[0]
        lines = [
            Series(label, _INVESTMENTS, shared - shared[0], theme.STAKE),
            Series("all in own project", _INVESTMENTS, basic - basic[0], theme.GREY, dashed=True),
        ]
        self.response.draw(
            "Bank 1's limit, as the others invest more",
            Axis("Each other bank invests (€)", 0, _INVESTMENTS[-1], fixed),
            Axis("Change in bank 1's limit (€)", -200, 200, fixed),
            lines if self.own_share < 1 else lines[:1],
            [Points("", limits[1], moved, names=["Now: the others invest their limits"])],
            tags=[Tag(limits[1], moved, f"now: limit {euros(limits[0])}")],
        )
        sweep = (regulation.with_shared_projects(star, share) for share in _OWN_SHARES)
        centre, leaf = np.array([regulation.limits(s).investment[:2] for s in sweep]).T
        self.curve.draw(
            "Sharing still raises the limits",
            Axis("Share in own project", 0.58, 1.02, theme.percent_tick),
            Axis("Limit (€)", 0, _MOST, fixed),
            [
                Series("bank 1", _OWN_SHARES, centre, theme.BLUE),
                Series("each other bank", _OWN_SHARES, leaf, theme.ORANGE, dashed=True),
            ],
            [Points("", self.own_share, limits[:2])],
            current=self.own_share,
        )
        sign = int(np.sign(round(result.epsilon, 9)))
        effect = {
            1: "It helps: the others still profit when bank 1's project goes bad, so their "
            "investing raises its limit",
            0: "Neither: the others just break even when bank 1's project goes bad, so their "
            "investing does not change its limit",
            -1: "It hurts: the others lose too when bank 1's project goes bad, so their "
            "investing lowers its limit",
        }[sign]
        if sign:
            effect += f" by {euros(abs(moved))}"
        if not self.amount:
            effect = "Neither: bank 1 owns no part of the others, so they do not change its limit"
        return f"{effect}. The limit is now {euros(limits[0])}."

    def caution(self) -> str:
        # That the others lose money too is this scene's point, which the sentence makes.
        return " ".join(note for note in self.result.notes if "Assumption 3" not in note)

    def _star(self) -> regulation.StakeSystem:
        return belhaj.star(amount=self.amount, deposits=_DEPOSITS, normal_return=self.normal_return)
