"""Table 6: the same banks under the same rules, with links allowed and with links forbidden."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ....core.tables import Tabular
from ....models import formation
from ...components import Axis, Curve, Points, RankingBars, Series, Slider, theme
from ..sentences import cents
from .common import (
    CalibratedScene,
    correlation_slider,
    loan_charge_slider,
    share_charge_slider,
    two_decimals,
)

_CASES = ("with links", "without")
_COSTS = (0.0, 0.6)
_GAIN = "Profit less harm, per €1,000 lent (€)"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Tabular):
    """Welfare with links and without; ``game`` is the one that formed the links."""

    linked: formation.Welfare
    unlinked: formation.Welfare
    game: formation.Game

    def to_frame(self) -> pd.DataFrame:
        frames = [self.linked.to_frame(), self.unlinked.to_frame()]
        return pd.concat(frames, keys=_CASES, names=["network"])


class WelfareExplorer(CalibratedScene):
    """Parameters: ``social_cost``, ``correlation``, ``k_assets``, ``k_shares`` and
    ``debt_to_assets``. The result has a `formation.Welfare` as ``linked`` and as ``unlinked``."""

    kind = "formation.welfare"
    title = "Are links good for society?"
    premise = (
        "Two banks may link up by buying each other's shares. A failed bank leaves debts unpaid, "
        "which may do extra harm."
    )
    first_charts = (1, 3)
    first_controls = ("social_cost", "correlation")
    presets = {
        "Table 6": {},
        "Costly default": {"social_cost": 0.6},
        "Weak links": {"social_cost": 0.6, "correlation": -0.3},
        "Strict rules": {"k_assets": 0.12, "k_shares": 0.464},
    }

    correlation = correlation_slider(-0.9)
    k_assets = loan_charge_slider(0.06)
    k_shares = share_charge_slider()
    social_cost = Slider(0.0, "Extra harm per € unpaid", symbol="δ", low=0, high=0.6, step=0.05)

    def build(self) -> Any:
        self.lending, self.defaults, self.welfare = (RankingBars(380, 110) for _ in range(3))
        self.curve = Curve(410, 330)
        controls = ["correlation", "k_assets", "debt_to_assets", "k_shares", "social_cost"]
        return controls, [[self.lending, self.defaults, self.welfare], [self.curve]]

    def compute(self) -> Comparison:
        free = formation.Rules(self.k_assets, self.k_shares)
        games = [
            formation.play(self.correlation, rules, [self.bank] * 2)
            for rules in (free, replace(free, exposure_limit=0))
        ]
        linked, unlinked = (formation.expected_welfare(g, self.social_cost) for g in games)
        return Comparison(linked, unlinked, games[0])

    def draw(self, result: Comparison) -> str:
        cases = result.linked, result.unlinked
        lent = [case.lending.mean() for case in cases]
        chance = [case.default_probability.mean() for case in cases]
        welfare = [_gain(case) for case in cases]
        self.lending.draw("Loans of each bank (€)", _CASES, lent, top=20, colour=theme.SKY)
        self.defaults.draw(
            "A bank's chance of failing",
            _CASES,
            chance,
            top=0.03 if max(chance) <= 0.03 else 0.1,
            colour=theme.DEFAULT,
            format="{:.2%}".format,
        )
        self.welfare.draw(_GAIN, _CASES, welfare, top=10.2, colour=theme.SAFE, format=two_decimals)
        ends = [[_gain(replace(case, social_cost=cost)) for cost in _COSTS] for case in cases]
        floor = 9.7 if np.min(ends) >= 9.7 else 8.8
        self.curve.draw(
            "What society gains, as failure does more harm",
            Axis("Extra harm per € unpaid (€)", *_COSTS),
            Axis(_GAIN, floor, 10.2, two_decimals),
            [
                Series(_CASES[0], _COSTS, ends[0], theme.STAKE),
                Series("without links", _COSTS, ends[1], theme.GREY, dashed=True),
            ],
            [
                Points("", self.social_cost, welfare[1], theme.GREY, "square"),
                Points("", self.social_cost, welfare[0], theme.STAKE),
            ],
            current=self.social_cost,
        )
        if not np.any(result.game.final.interbank_assets):
            return "The banks choose no links here, so allowing them changes nothing."
        failures = f"Links take a bank's chance of failing from {chance[1]:.2%} to {chance[0]:.2%}"
        if not self.social_cost:
            return (
                f"{failures}. But loans earn the same whoever ends up with the money, so this "
                "measure rises only if failure does extra harm. Raise the harm."
            )
        linked, alone = map(cents, welfare)
        if linked == alone:
            return f"It hardly matters. {failures}, and society gains {alone} either way."
        verdict = "Yes" if welfare[0] > welfare[1] else "No"
        return f"{verdict}: with links society gains {linked} per €1,000 lent, and {alone} without."

    def footnote(self) -> str:
        return (
            "Table 6 of Héam and Koch is δ = 0. The comparison under the same rules is ours. "
            f"{super().footnote()}"
        )


def _gain(case: formation.Welfare) -> float:
    """Welfare beyond the money lent, per 1,000 of it."""
    return 1000 * (case.welfare - 1)
