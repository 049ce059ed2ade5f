"""The puzzle of 08_interbank_market: meet four banks' totals with four loans."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.inputs import Floats
from ...core.network import Network
from ...core.reconstruction import reconstruct
from ...widgets import Explorer
from ...widgets.components import BankSliders, Choice, NetworkPicture, NetworkView, theme
from ...widgets.components.loan_grid import LoanGrid
from ..exercises.interbank_market import FEWEST_LINKS, FOUR_TOTALS, totals_met
from .board import Aim, Puzzle

_NAMES = "ABCD"
_LENDING, _BORROWING = np.array(FOUR_TOTALS)
_PAIRS = {
    f"{_NAMES[lender]} to {_NAMES[borrower]}": (int(borrower), int(lender))
    for lender in np.flatnonzero(_LENDING)
    for borrower in np.flatnonzero(_BORROWING)
    if lender != borrower
}
_MOST = 5
_CLOSEST = [reconstruct(_LENDING, _BORROWING, "cma").liabilities[cell] for cell in _PAIRS.values()]
_PLACES = {"A": (0.05, 0.5), "B": (0.5, 0.05), "C": (0.5, 0.95), "D": (0.95, 0.5)}


class FourLinksPuzzle(Explorer):
    """Parameters: the seven possible ``loans``, and the ``trade`` that a click makes. The result
    is the `Network`."""

    kind = "puzzle.four_links"
    title = "How few loans can meet the totals?"
    premise = "Click a cell, and the bank above it lends to the bank on its left."
    _footnote = "Our own four banks. Bank A borrows nothing, and bank D lends nothing."
    first_controls = ("trade",)
    presets = {"No loans": {}, "Closest matching": {"loans": _CLOSEST}}

    loans = BankSliders([0] * len(_PAIRS), "Loans", list(_PAIRS), low=0, high=_MOST, step=1)
    trade = Choice("all", "A click lends", {"all": "all that fits, or cancels", "one": "1 more"})

    def build(self) -> Any:
        self.grid, self.view = LoanGrid(400, 320, _PAIRS, self.click), NetworkView(380, 320)
        self.view.positions = _PLACES
        return ["trade", "loans"], [[self.grid], [self.view]]

    @property
    def debts(self) -> Floats:
        debts = np.zeros((len(_NAMES), len(_NAMES)))
        debts[tuple(np.transpose(list(_PAIRS.values())))] = self.loans
        return debts

    def click(self, pair: str) -> None:
        """Change the loan with this name, such as "A to B"."""
        debts, (row, column) = self.debts, _PAIRS[pair]
        fits = min(_BORROWING[row] - debts[row].sum(), _LENDING[column] - debts[:, column].sum())
        if self.trade == "one":
            debts[row, column] = (debts[row, column] + 1) % (_MOST + 1)
        else:
            debts[row, column] = 0 if debts[row, column] else max(fits, 1)
        self.edit(loans=[debts[cell] for cell in _PAIRS.values()])

    def compute(self) -> Network:
        return Network(self.debts, list(_NAMES))

    def draw(self, result: Network) -> str:
        debts = self.debts
        self.grid.draw("Each row owes each column", _NAMES, debts, _LENDING, _BORROWING)
        title = "Arrows run from borrower to lender"
        self.view.draw(NetworkPicture(title, result, widest=_MOST, states=("", "")))
        loans = theme.counted(int(np.count_nonzero(debts)), "loan")
        return f"With {loans}, banks lend {debts.sum():g} in all. They must lend {_LENDING.sum()}."


def _aims(scene: FourLinksPuzzle) -> list[Aim]:
    lends, borrows = totals_met(scene.debts, FOUR_TOTALS)
    links = int(np.count_nonzero(scene.debts))
    return [
        Aim("every bank lends its total", lends.all(), f"{lends.sum()} of 4"),
        Aim("every bank borrows its total", borrows.all(), f"{borrows.sum()} of 4"),
        Aim(f"at most {FEWEST_LINKS} loans", links <= FEWEST_LINKS, f"{links}"),
    ]


PUZZLES = [Puzzle("interbank.sparse", FourLinksPuzzle, _aims, lambda scene: [scene.debts])]
