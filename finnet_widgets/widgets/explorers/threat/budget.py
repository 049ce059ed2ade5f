"""Propositions 2 and 3: spend a rescue budget, against the best and the uniform policy."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ....core.errors import InputError
from ....core.system import BankingSystem
from ....models import threat
from ...components import (
    Axis,
    BankSliders,
    Choice,
    Curve,
    Points,
    RankingBars,
    Series,
    Slider,
    theme,
)
from ..scene import Outcome
from ..sentences import cents
from .example2 import DEFAULTERS, SYSTEM, Example2Scene

_MOST = 8.0
_WEAKEST = SYSTEM.names[SYSTEM.clear().ratios.argmin()]
_POLICIES = {"best": threat.best_injection, "uniform": threat.uniform_injection}
_BUDGETS = np.linspace(0, _MOST, 41)


class BudgetExplorer(Example2Scene):
    """Parameters: ``budget``; ``policy`` ("own", "uniform" or "best"); and for one's own policy
    ``weights``, in proportion to which the defaulters share the budget. The result adds
    ``injection`` and ``extra_payment`` to the `threat.ThreatAnalysis` after the rescue."""

    kind = "threat.budget"
    title = "Who should get the rescue money?"
    premise = (
        "Seven of these eight banks are in default: they cannot pay all they owe. Whatever "
        "they are given goes to their lenders."
    )
    presets = {
        "Help the weakest": {},
        "Equal shares": {"policy": "uniform"},
        "Best split": {"policy": "best"},
        "Enough for all": {"policy": "best", "budget": 6.6},
    }

    first_charts = (0, 3)
    first_controls = ("budget", "policy")

    budget = Slider(1.0, "Rescue budget", unit="€", low=0, high=_MOST, step=0.02)
    policy = Choice(
        "own", "Split it", {"own": "as I choose", "uniform": "equally", "best": "in the best way"}
    )
    weights = BankSliders((10, 0, 0, 0, 0, 0, 0), "My weights", DEFAULTERS, low=0, high=10, step=1)

    def build(self) -> Any:
        self.build_network(height=420)
        self.curve, self.bars = Curve(350, 250), RankingBars(350, 170)
        columns = [[self.view], [self.curve, self.sheet, self.bars]]
        return ["budget", "policy", "weights", self.bank_menu], columns

    def click(self, name: str) -> None:
        """A defaulter gets the whole budget."""
        weights = [10 * (bank == name) for bank in DEFAULTERS]
        self.update(
            selected=name, **({"policy": "own", "weights": weights} if any(weights) else {})
        )

    def compute(self) -> Outcome:
        for slider in self.panel.controls["weights"].children[1:]:
            slider.disabled = self.policy != "own"
        if self.policy != "own":
            rescue = _injection(self.policy, self.budget)
        elif any(self.weights):
            amounts = self.budget * np.append(self.weights, 0) / sum(self.weights)
            rescue = threat.inject(SYSTEM.network, SYSTEM.cash_flows, amounts)
        else:
            raise InputError(
                "Every weight is 0, so nobody gets the budget. Raise one of “My weights”."
            )
        after = threat.analyse(BankingSystem(SYSTEM.network, SYSTEM.cash_flows + rescue.amounts))
        return Outcome(after, {"injection": rescue.amounts, "extra_payment": rescue.extra_payments})

    def draw(self, result: Outcome) -> str:
        given = zip(SYSTEM.names, result.injection, strict=True)
        tags = {name: f"+€{amount:.2f}" for name, amount in given if amount >= 0.005}
        tags[_WEAKEST] = ", ".join(filter(None, ["was weakest", tags.get(_WEAKEST)]))
        self._draw_rescue(result, tags=tags, hint="Click a bank to give it the budget")
        gain = result.extra_payment.sum()
        best, uniform = ([_injection(policy, m).gain for m in _BUDGETS] for policy in _POLICIES)
        self.curve.draw(
            "What the budget buys",
            Axis("Rescue budget (€)", 0, _MOST),
            Axis("Extra repayments (€)", 0, 18),
            [
                Series("best split", _BUDGETS, best, theme.RESCUE),
                Series("equal shares", _BUDGETS, uniform, theme.BLUE, dashed=True),
            ],
            [Points("", self.budget, gain, names=["This split"])],
            current=self.budget,
        )
        best_now, uniform_now = (_injection(policy, self.budget).gain for policy in _POLICIES)
        rows = {"Equal shares": uniform_now, "Best split": best_now}
        if self.policy == "own":
            helped = [name for name, weight in zip(DEFAULTERS, self.weights, strict=True) if weight]
            rows = {"My split" if helped[1:] else f"All to bank {helped[0]}": gain, **rows}
        self.bars.draw(
            f"Debt repaid with €{self.budget:.2f}",
            list(rows),
            list(rows.values()),
            top=best_now or 1,
            colour=theme.RESCUE,
            format=cents,
        )
        verdict, fallen = "No split does better.", int(result.clearing.defaulted.sum())
        if best_now - gain >= 0.005:
            verdict = f"The best split would repay €{best_now:.2f}."
        left = f"Banks still in default: {fallen}." if fallen else "Every bank can now pay in full."
        return f"This split gets {cents(gain)} of debt repaid. {verdict} {left}"


@lru_cache(maxsize=1024)
def _injection(policy: str, budget: float) -> threat.Injection:
    return _POLICIES[policy](SYSTEM.network, SYSTEM.cash_flows, budget)
