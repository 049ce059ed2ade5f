"""Section 3.6: among equal banks that dislike risk, diversification links every pair."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....models import formation
from ...components import Choice, HeatMap, Slider, theme
from ...components.holdings import HoldingsDiagram
from ...explorer import Explorer

_LEAST = 0.005  # a smaller stake is shown as none


class ShapeExplorer(Explorer):
    """Parameters: the ``count`` of equal banks, and the ``correlation`` of every pair. The result
    is a `formation.Game`."""

    kind = "formation.shape"
    title = "What network do equal banks build?"
    premise = (
        "Equal banks take turns to buy each other's shares. Below a correlation of 0, one bank's "
        "bad year tends to be a good one for the rest."
    )
    _footnote = (
        "Section 3.6 of Héam and Koch argues for this shape; their simulations have two banks. "
        "The game with more is ours. Charges are 6% and 23.2%, and debt / assets is 0.9."
    )
    presets = {
        "Opposed luck": {},
        "Unrelated luck": {"correlation": 0},
        "Three banks": {"count": 3},
    }

    # Four banks cannot all have a correlation of -1/3 or less with each other.
    correlation = Slider(
        -0.3, "Correlation of every pair", symbol="ρ", low=-0.3, high=0.3, step=0.05
    )
    count = Choice(4, "Banks", {3: "three", 4: "four"})

    def build(self) -> Any:
        self.links, self.matrix = HoldingsDiagram(395, 340), HeatMap(395, 340)
        return ["correlation", "count"], [[self.links], [self.matrix]]

    def compute(self) -> formation.Game:
        return formation.play(self.correlation, banks=self.count, tolerance=1e-3, nodes=18)

    def draw(self, result: formation.Game) -> str:
        final, names = result.final, result.names
        shares = np.where(final.share_holdings < _LEAST, 0, final.share_holdings)
        formed = f"The network at a correlation of {self.correlation:.2f}".replace("-", "−")
        self.links.draw(formed, names, shares, final.debt_holdings)
        title = "Stakes: the row owns the column"
        self.matrix.draw(title, shares, names, names, top=0.4, format=theme.percent)
        links, possible = np.count_nonzero(shares), len(names) * (len(names) - 1)
        if not links:
            return "No bank buys a stake: here it is no hedge that is worth its cost."
        if links < possible:
            return f"The banks form {links} of the {possible} possible links."
        return (
            f"All {possible} possible links form, so the network is complete. Each bank spreads "
            f"its risk by buying {theme.percent(shares[0, 1])} of every rival."
        )
