"""The view of one stress test on many networks with the same totals."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ....core.inputs import Floats
from ....core.reconstruction import METHODS
from ....models import stress
from ....models.stress.credible import CHAINS
from ...components import Axis, theme
from ...components.strips import Strips
from ..sentences import money
from .views import HEIGHT, View, by_bank, largest, money_axis


class ReconstructionsView(View):
    title = "What if only each bank's totals were known?"
    first_charts, first_controls = (0, 2), ("selected", "shock", "redraw_by")

    def __init__(self) -> None:
        self.banks = Strips(440, HEIGHT)
        self.loss, self.defaults = Strips(350, HEIGHT // 2), Strips(350, HEIGHT // 2)
        self.columns: Any = [[self.banks], [self.loss, self.defaults]]

    def draw(self, spread: stress.Reconstructions) -> str:
        if isinstance(spread, stress.Posterior):
            return self._draw_posterior(spread)
        passed, methods = spread.passed_on, np.array(spread.methods)
        self._draw_banks(spread, passed[1:], passed.max(axis=0), "a network with the same totals")
        losses, counts = passed.sum(axis=1), spread.defaulted.sum(axis=1)
        for chart, what, values, axis in self._totals(losses, counts):
            title = f"{what}, by how the debts are guessed"
            samples: list[Any] = [[], *(values[methods == method] for method in METHODS)]
            own = [values[0], *[np.nan] * len(METHODS)]
            chart.draw(title, ["this network", *METHODS.values()], samples, axis, references=own)
        return (
            f"On {theme.counted(len(methods) - 1, 'network')} with the same totals, the number of "
            f"defaults is {_span(counts[1:])} and the loss by contagion is "
            f"{_span(losses[1:], self.unit)}. "
            f"This network gives {counts[0]} and {money(losses[0], self.unit)}."
        )

    def _draw_posterior(self, spread: stress.Posterior) -> str:
        own, draws = spread.passed_on[0], spread.passed_on[1:]
        bounds = spread.bounds(draws)
        self._draw_banks(spread, bounds, bounds[2], "median and 90% interval")
        losses, counts = draws.sum(axis=1), spread.defaulted[1:].sum(axis=1)
        rows = ["all draws", *(f"chain {number + 1}" for number in range(CHAINS))]
        for chart, what, values, axis in self._totals(losses, counts):
            samples = [spread.bounds(each) for each in (values, *values.reshape(-1, CHAINS).T)]
            chart.draw(f"{what}: median and 90% interval", rows, samples, axis)
        interval = spread.describe_interval(lambda amount: money(amount, self.unit))
        mine = f"This network gives {money(own.sum(), self.unit)}."
        return f"{interval} {mine} {spread.describe_chains()}"

    def _draw_banks(
        self, spread: stress.Reconstructions, dots: Floats, sizes: Floats, key: str
    ) -> None:
        """``dots`` has a column for each bank. Those with the largest ``sizes`` are shown."""
        own = spread.passed_on[0]
        banks = largest(sizes, own)
        self.banks.draw(
            by_bank("Each bank's loss by contagion", banks, spread.names),
            [spread.names[bank] for bank in banks],
            list(dots[:, banks].T),
            money_axis("loss beyond the direct hit", max(dots.max(), own.max())),
            references=own[banks],
            keys=(key, "this network"),
        )

    def _totals(self, losses: Floats, counts: Any) -> list[tuple[Strips, str, Any, Axis]]:
        """The two small charts, each with its subject, its values and their axis."""
        most = 5 * math.ceil(max(int(counts.max()), 1) / 5)
        return [
            (self.loss, "Loss in all", losses, money_axis("loss by contagion", losses.max())),
            (self.defaults, "Defaults", counts, Axis("banks in default", 0, most)),
        ]


def _span(values: Any, unit: str = "") -> str:
    low, high = money(values.min(), unit), money(values.max(), unit)
    return f"always {low}" if low == high else f"from {low} to {high}"
