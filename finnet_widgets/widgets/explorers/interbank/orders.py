"""Equation 13 on three banks, with all six orders written out."""

from __future__ import annotations

from itertools import permutations
from typing import Any

import numpy as np

from ....core.shapley import marginal_gains
from ....data import aldasoro
from ....models import interbank
from ....models.interbank.blame import shock_game
from ...components import BankSliders, RankingBars
from ...components.coalition import Coalition
from ...components.number_table import NumberTable
from ..scene import Outcome, TieScene
from ..sentences import bank_words, chosen

_SYSTEM = aldasoro.three_banks()
_RULES = interbank.Calibration(price_impact=2e-4)
_HINT = "Click a bank to hit or spare it"
_ORDERS = list(permutations(range(3)))


class OrdersExplorer(TieScene):
    """Parameters: each bank's ``shocks``, and the ``coalition`` that they hit. The result adds
    ``defaulted`` and ``coalition_risk`` to the exact Shapley values."""

    kind = "interbank.orders"
    title = "Who is to blame when banks fail together?"
    premise = (
        "A bank that is hit loses assets and may have to sell more, which lowers prices for all. "
        "If it fails, its lenders lose too."
    )
    _footnote = (
        "Our own three banks, with β = 0.0002. The game is ours too: a coalition is worth the "
        "share of assets that defaults when only its members are hit. Blame is its Shapley "
        "value."
    )
    first_controls = ("coalition", "shocks[2]", "shocks[3]")
    presets = {
        "Banks 2 and 3": {},
        "Bank 2 alone": {"coalition": ["2"]},
        "Bank 3 alone": {"coalition": ["3"]},
        "Everybody": {"coalition": _SYSTEM.names},
    }

    shocks = BankSliders(
        (0.05, 0.08, 0.15), "Loss if hit", _SYSTEM.names, unit="%", low=0, high=0.3, step=0.01
    )
    coalition = Coalition("23", "Hit banks", _SYSTEM.names)

    def build(self) -> Any:
        self._build_view(420, 380)
        self.table, self.bars = NumberTable(370, 250), RankingBars(370, 130)
        return ["shocks", "coalition"], [[self.view], [self.table, self.bars]]

    def click(self, name: str) -> None:
        """Add a bank to the coalition, or take it out."""
        type(self).coalition.toggle(self, name)

    def compute(self) -> Outcome:
        self._hit = np.isin(_SYSTEM.names, self.coalition) * self.shocks
        self._state = interbank.after_shock(_SYSTEM, self._hit, _RULES)
        risk = interbank.coalition_risk(_SYSTEM, self.shocks, self.coalition, _RULES)
        return Outcome(
            interbank.exact_contributions(_SYSTEM, self.shocks, _RULES),
            {"defaulted": self._state.defaulted, "coalition_risk": risk},
        )

    def draw(self, result: Outcome) -> str:
        names, state = _SYSTEM.names, self._state
        sales = zip(names, state.sold[:, 0], strict=True)
        title = f"Failed banks hold {result.coalition_risk:.1%} of all assets"
        tags = {name: "sells assets" for name, sold in sales if sold >= 0.5}
        self.draw_network(title, _SYSTEM, state, shocked=self.coalition, tags=tags, hint=_HINT)
        gains = marginal_gains(shock_game(_SYSTEM, np.array(self.shocks), _RULES), _ORDERS)
        labels = [" → ".join(names[bank] for bank in order) for order in _ORDERS]
        rows = dict(zip([*labels, "Mean"], [*gains, result.values], strict=True))
        banks = [f"bank {name}" for name in names]
        self.table.draw(
            "Hit all three in turn: the damage that each adds",
            ["Order of hits", *banks],
            {label: [f"{gain:.1%}" for gain in row] for label, row in rows.items()},
            total=True,
        )
        title = "Blame: damage that each hit adds, on average"
        self.bars.draw(title, banks, result.values, top=1, format="{:.1%}".format)
        now = "Nobody is hit, and nobody fails."
        if self.coalition:
            fallen = chosen(names, state.defaulted)
            toll = bank_words(*fallen) if fallen else "nobody"
            now = f"Hitting {bank_words(*self.coalition)} fells {toll}."
        if not result.total:
            return f"{now} No bank fails even if all are hit, so there is no blame to share."
        worst = chosen(names, np.isclose(result.values, result.values.max()))
        return (
            f"{now} Blame shares out the damage when all three are hit, and most of it goes to "
            f"{bank_words(*worst)}."
        )
