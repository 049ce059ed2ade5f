"""The puzzle of 09_fire_sales: bring down a bank that has no shock and no loan."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.inputs import Floats
from ...core.network import Network
from ...models import interbank
from ...widgets import Explorer
from ...widgets.components import Axis, BankSliders, Curve, Part, Points, Series, Slider, theme
from ...widgets.components.bank_columns import BankColumns
from ..exercises.fire_sales import BYSTANDER, MOST_UNITS, short_of_rule, too_many_units
from .board import Aim, Puzzle

_NAMES = ("A", "B")
_RULES = interbank.Calibration(
    equity_requirement=BYSTANDER["gamma"] / 100, price_impact=BYSTANDER["impact"]
)
_ROUNDS = 10


class BystanderPuzzle(Explorer):
    """Parameters: the ``units`` that each bank holds, and each one's ``equity`` as a share of
    them. The result is an `interbank.Spiral`."""

    kind = "puzzle.bystander"
    title = "Can bank A's loss bring down bank B?"
    premise = "Bank A loses 5% of its units. Bank B loses none, and neither owes the other."
    _footnote = (
        "Our own two banks, which hold no cash. The equity ratio is equity over units before "
        f"the shock, and deposits fund the rest. The price impact β is {_RULES.price_impact:g}."
    )
    first_controls = ("units", "equity[A]", "equity[B]")
    presets = {"Two sturdy banks": {}}

    units = Slider(50, "Units that each bank holds", low=10, high=150, step=5)
    equity = BankSliders(
        (0.12, 0.12), "Equity ratio", _NAMES, unit="%", low=0.04, high=0.2, step=0.005
    )

    def build(self) -> Any:
        self.price, self.sales = Curve(460, 300), BankColumns(320, 300)
        return ["units", "equity"], [[self.price], [self.sales]]

    @property
    def sheets(self) -> Floats:
        """Each bank's cash, units and deposits before the shock."""
        return np.array([[0, self.units, self.units * (1 - share)] for share in self.equity])

    def compute(self) -> interbank.Spiral:
        network = Network(np.zeros((2, 2)), _NAMES)
        system = interbank.System(network, *self.sheets.T)
        return interbank.spiral(system, [BYSTANDER["shock"] / 100, 0], _RULES)

    def draw(self, result: interbank.Spiral) -> str:
        last, price, sold = len(result.price) - 1, result.price[-1], result.sold[-1]
        end, fatal = _ROUNDS * np.ceil((last + 1) / _ROUNDS), 1 - self.equity[1]
        self.price.draw(
            "The price, as the banks sell",
            Axis("Round", 0, end),
            Axis("Price of a unit", 0.79, 1.01, "{:.2f}".format),
            [Series("", np.arange(last + 1), result.price, theme.BLUE)],
            [Points(f"ends at {price:.3f}", last, price, theme.BLUE)],
            guides=[Series("B's equity is gone", [0, end], fatal, theme.DEFAULT, dashed=True)],
        )
        self.sales.draw(
            "What becomes of each bank's units",
            _NAMES,
            [
                Part("kept", self.units - result.destroyed - sold, theme.SAFE),
                Part("sold", sold, theme.FIRE_SALE),
                Part("destroyed", result.destroyed, theme.DEFAULT, hollow=True),
            ],
            Axis("Units", 0, 150),
        )
        fates = ["defaults" if down else "survives" for down in result.defaulted[-1]]
        return (
            f"The banks sell {sold.sum():.0f} units, and the price ends at {price:.3f}. Bank A "
            f"{fates[0]}, and bank B {fates[1]}."
        )


def _aims(scene: BystanderPuzzle) -> list[Aim]:
    sheets, result = scene.sheets, scene.result
    is_legal = not short_of_rule(sheets, BYSTANDER["gamma"]).any()
    ratios = " and ".join(f"{share:.1%}" for share in scene.equity)
    return [
        Aim("both meet the 8% rule before the shock", is_legal, ratios),
        Aim(f"at most {MOST_UNITS} units in all", not too_many_units(sheets), f"{2 * scene.units}"),
        Aim("bank B defaults", result.defaulted[-1, 1], f"equity {result.equity[-1, 1]:.2f}"),
    ]


PUZZLES = [Puzzle("interbank.bystander", BystanderPuzzle, _aims, lambda scene: [scene.sheets])]
