"""Proposition 5 and Corollary 1 on two risky banks, whose four scenarios can be listed."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....data import demange
from ....models import threat
from ...components import Axis, Choice, Curve, Points, RankingBars, Series, Switch, theme
from ...components.parameters import ByBank, share_slider
from ..scene import Outcome, TieScene

_CHANCES = np.linspace(0, 1, 11)


class CapitalExplorer(TieScene):
    """Parameters: the ``shape`` ("chain" or "cycle"), the chances ``risk_a`` and ``risk_b`` of a
    bad year, and how far the bad years come ``together``; and whether to mark the ``short_cut``
    of Corollary 1. The result adds it, as ``lower_bound``, to a `threat.CapitalValue`."""

    kind = "threat.capital"
    title = "When does a bank's capital do most good?"
    premise = (
        "Capital is spare money, set aside in advance. In a good year bank A keeps it. In a "
        "bad year it goes to pay A's debts."
    )
    _footnote = "Our own example. A bank defaults in its bad years and only then; C is always safe."
    presets = {
        "A chain": {},
        "A weak creditor": {"risk_b": 0.7},
        "Bad years together": {"risk_a": 0.5, "risk_b": 0.5, "together": 1},
        "A cycle": {"shape": "cycle", "risk_a": 0.5, "risk_b": 0.5, "short_cut": True},
    }

    first_controls = ("risk_b", "risk_a", "together")

    risk_a = share_slider(0.8, "Bad year at A")
    risk_b = share_slider(0.1, "Bad year at B")
    together = share_slider(0.0, "Shared luck (0%: unrelated)")
    shape = Choice("chain", "Debts form", {"chain": "a chain", "cycle": "a cycle"})
    short_cut = Switch(False, "Mark the short cut on the bars")
    positions = ByBank({"A": (0, 0), "B": (1, 0), "C": (0.5, 1)}, pair=True)
    _look = {"widest": 2, "states": ("never defaults", "can default")}

    def build(self) -> Any:
        self._build_view(440, 340)
        self.curve, self.bars = Curve(350, 240), RankingBars(350, 110)
        controls = ["risk_a", "risk_b", "shape", "together", "short_cut"]
        return controls, [[self.view], [self.curve, self.bars]]

    def compute(self) -> Outcome:
        value = self._value(self.risk_b)
        return Outcome(value, {"lower_bound": value.lower_bound})

    def draw(self, result: Outcome) -> str:
        network, _ = demange.two_risky_banks(self.shape)
        chance, names = result.default_probability, network.names
        tags = {
            name: f"defaults: {theme.percent(p)}"
            for name, p in zip(names[:2], chance, strict=False)
        }
        title, paid = "Who owes whom, and what is paid on average", result.expected_ratio
        self.draw_network(title, network, ratios=paid, defaulted=chance > 0, tags=tags)
        values = [self._value(risk).value[0] for risk in _CHANCES]
        self.curve.draw(
            "Debt repaid by a spare euro at A",
            Axis("Chance of a bad year at B", 0, 1, theme.percent),
            Axis("Extra repayments, on average (€)", 0, 2),
            [
                Series("by A and B", _CHANCES, values, theme.THREAT),
                Series("by A alone", [0, 1], [chance[0]] * 2, theme.DEFAULT, dashed=True),
            ],
            [Points("", self.risk_b, result.value[0], names=["Now"])],
            current=self.risk_b,
        )
        self.bars.draw(
            "What a euro of capital is worth (€)",
            names[:2],
            result.value[:2],
            top=2,
            references=result.lower_bound if self.short_cut else None,
            keys=("true value", "short cut"),
        )
        if not chance[0]:
            return "A never defaults, so more capital there would raise no repayment."
        knock_on = "It then stays with A's lenders."
        if result.spillover[0] > 1e-9:
            knock_on = "If B defaults too, the euro also repays a debt of B's."
            if self.shape == "cycle":
                knock_on = "If B defaults too, part of the euro returns to A and goes round again."
        return (
            f"A spare euro at A repays {theme.euros(result.value[0], 2)} of debt on average. "
            f"A pays it out in the {theme.percent(chance[0])} of years when A defaults. {knock_on}"
        )

    def _value(self, risk_b: float) -> threat.CapitalValue:
        network, scenarios = demange.two_risky_banks(self.shape)
        weights = demange.bad_year_weights(self.risk_a, risk_b, self.together)
        return threat.capital_value(network, scenarios, weights)
