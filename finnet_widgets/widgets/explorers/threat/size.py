"""Proposition 6: a bank and its larger copy, in the two years in which one of them is hit."""

from __future__ import annotations

from typing import Any

from ....core.inputs import Floats
from ....core.network import Network
from ....core.system import BankingSystem
from ....data import demange
from ....models import threat
from ...components import NetworkView, RankingBars, Slider, theme
from ...components.parameters import ByBank
from ..scene import Outcome, TieScene, picture_of


def draw_year(
    view: NetworkView, title: str, network: Network, cash_flows: Floats, **picture: Any
) -> None:
    """One scenario after clearing, with the threat indices of banks A and B beside them."""
    year = threat.analyse(BankingSystem(network, cash_flows))
    indices = zip("AB", year.threat_index, strict=False)
    tags = {name: f"a euro repays €{index:.2f}" for name, index in indices}
    view.draw(picture_of(title, network, year.clearing, tags=tags, amounts=False, **picture))


class SizeExplorer(TieScene):
    """Parameters: the ``scale``, ``equity`` and ``mutual`` debt of `demange.large_and_small`.
    The result adds ``index_if_a_is_hit`` and ``index_if_b_is_hit`` to a `threat.CapitalValue`."""

    kind = "threat.size"
    title = "Is capital worth more at a large bank?"
    premise = (
        "Bank A is a scaled-up copy of bank B. Each year, bad luck hits one of the two. Where "
        "does a spare euro repay more debt?"
    )
    _footnote = (
        "Our own example for Proposition 6 of Demange (2016). B owes C €4 and is owed €2, and "
        "its cash flow in a bad year is €0.50. All of A's amounts are B's times its size. C "
        "has equity of €2, and owes half of its debt to D."
    )
    presets = {"A is large": {}, "Twins": {"scale": 1}, "Thin equity": {"equity": 0.25}}

    first_controls = ("scale", "equity")

    scale = Slider(3.0, "Size of A (B is 1)", low=1, high=5, step=0.25)
    equity = Slider(1.0, "B's equity in a good year", unit="€", low=0.05, high=1.5, step=0.05)
    mutual = Slider(0.0, "B's debt to A", unit="€", low=0, high=3, step=0.25)
    positions = ByBank({"A": (0, 0), "B": (1, 0), "C": (0.5, 0.55), "D": (0.5, 1)}, pair=True)

    def build(self) -> Any:
        self.years = [self._wired(NetworkView(395, 350)) for _ in "AB"]
        self.bars = RankingBars(395, 110)
        return ["scale", "equity", "mutual"], [[self.years[0]], [self.years[1], self.bars]]

    def compute(self) -> Outcome:
        first, second = threat.threat_index(*self._case())
        value = threat.capital_value(*self._case(), [0.5, 0.5])
        return Outcome(value, {"index_if_a_is_hit": first, "index_if_b_is_hit": second})

    def draw(self, result: Outcome) -> str:
        network, scenarios = self._case()
        for view, name, cash_flows in zip(self.years, "AB", scenarios, strict=True):
            title = f"Half of the years: {name} has the bad luck"
            draw_year(view, title, network, cash_flows, shocked=[name], widest=20)
        large, small = values = result.value[:2]
        self.bars.draw("What a euro of capital is worth (€)", ["A", "B"], values, top=3)
        verdict = "the same at both"
        if abs(large - small) >= 0.005:
            verdict = f"more at the {'large' if large > small else 'small'} bank"
        return (
            f"On average a spare euro repays {theme.euros(large, 2)} at A and "
            f"{theme.euros(small, 2)} at B. Capital is worth {verdict}."
        )

    def caution(self) -> str:
        if self.mutual and self.scale > 1:
            return "A owes B more than B owes A, so A is no longer a true copy of B."
        return ""

    def _case(self) -> tuple[Network, Floats]:
        return demange.large_and_small(self.scale, self.equity, self.mutual)
