"""Section 4.1: the same balance sheets fit very different networks."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from ....core import measures
from ....core.network import Network
from ....core.reconstruction import METHODS
from ...components import HeatMap, Slider, theme
from ...components.loan_web import LoanWeb
from ...components.number_table import NumberTable
from ...explorer import Explorer
from .shared import TABLE_4, matching_menu, table4_system

_ROWS = {
    "links": ("Links", ".0f"),
    "density": ("Density", ".0%"),
    "mean_degree": ("Links per bank", ".2f"),
    "path_length": ("Path length", ".2f"),
    "clustering": ("Clustering", ".2f"),
    "assortativity_lending_borrowing": ("Assortativity", ".2f"),
}
_TITLES = {"ras": "Spread evenly", "cma": "Paired by size", "rma": "Paired at random"}
_COLUMNS = ["", "Even", "By size", "Random"]


class MatchingExplorer(Explorer):
    """Parameters: ``least``, the smallest loan that counts; the ``matching`` in the matrix; and for
    random matching its load, ``trade_share``, and its ``seed``. The result is that matrix, as a
    `Network`."""

    kind = "interbank.matching"
    title = "Same totals, very different networks"
    premise = (
        "We know how much each of 20 banks lends and borrows in all, but not with whom. Each "
        "line is one possible loan."
    )
    _footnote = (
        "The paper's Table 4 and its three matchings: even (RAS), by size (CMA) and random "
        "(RMA). A wedge points to the creditor; wider is more. The number of "
        "random links depends on when the trading stops, which we chose. As in the paper, path "
        "length counts each bank's 0 to itself."
    )
    first_charts = (0, 2)
    first_controls = ("seed", "least")
    presets = {
        "Every loan": {},
        "Hide the crumbs": {"least": 0.05, "matching": "rma"},
        "Large loans only": {"least": 10, "matching": "cma"},
        "Full load": {"trade_share": 1, "matching": "rma"},
    }

    least = Slider(0.0, "Hide loans under", low=0, high=10, step=0.05)
    matching = matching_menu("Show the matrix of")
    trade_share = Slider(0.99, "Size of a random trade", unit="%", low=0.5, high=1, step=0.01)
    seed = Slider(0, "Try another random pairing", low=0, high=20, step=1)

    def build(self) -> Any:
        self.webs = {method: LoanWeb(258, 270) for method in METHODS}
        self.matrix, self.table = HeatMap(450, 250), NumberTable(340, 250)
        columns = [[chart] for chart in (*self.webs.values(), self.matrix, self.table)]
        return ["least", "matching", "trade_share", "seed"], columns

    def compute(self) -> Network:
        return _visible(self.least, *self._recipe(self.matching))[0]

    def draw(self, result: Network) -> str:
        shapes = [_visible(self.least, *self._recipe(method))[1] for method in METHODS]
        for (method, web), shape in zip(self.webs.items(), shapes, strict=True):
            web.draw(
                f"{_TITLES[method]}: {theme.counted(shape['links'], 'loan')}",
                TABLE_4.names,
                table4_system(*self._recipe(method)).network.liabilities,
                widest=200,
                least=self.least,
            )
        title = f"{_TITLES[self.matching]}: each row owes each column"
        self.matrix.draw(
            title,
            result.liabilities,
            result.names,
            result.names,
            top=100,
            cell="Bank {} owes bank {}",
        )
        rows = {
            label: ["undefined" if key in s.undefined else format(s[key], form) for s in shapes]
            for key, (label, form) in _ROWS.items()
        }
        self.table.draw("The shape of each network", _COLUMNS, rows)
        hidden = f" Loans under {self.least:g} are hidden." * bool(self.least)
        full = " Full load: a random pair trades all that it can." * (self.trade_share == 1)
        return (
            "Totals do not reveal who owes whom: the same ones can come from many thin loans or "
            f"from a few thick ones.{hidden}{full}"
        )

    def _recipe(self, method: str) -> tuple[Any, ...]:
        return (method, self.trade_share, self.seed) if method == "rma" else (method,)


@lru_cache(maxsize=256)
def _visible(least: float, *recipe: Any) -> tuple[Network, measures.Measures]:
    debts = table4_system(*recipe).network.liabilities
    network = Network(debts * (debts >= least), TABLE_4.names)
    return network, measures.topology(network)
