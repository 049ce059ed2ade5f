"""As links multiply, crises become common, and then rare but total."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ....models import classics
from ...components import Axis, Curve, Points, Series, Slider, theme
from ...explorer import Explorer

_DRAWS, _MOST_DEBTORS = 100, 10
_DEGREES = np.linspace(0, _MOST_DEBTORS, 101)


@lru_cache(maxsize=256)
def _cascades(degree: float, capital: float, seed: int) -> classics.Cascades:
    return classics.gai_kapadia(degree, capital=capital, draws=_DRAWS, seed=seed)


@lru_cache(maxsize=32)
def _limits(capital: float) -> list[Series]:
    """The extent has no meaning outside the window, so its line ends there."""
    ends = np.add.outer(classics.contagion_window(capital=capital) or (), [-1e-3, 1e-3])
    degrees = np.union1d(_DEGREES, ends[ends < _MOST_DEBTORS])
    chance = classics.limit_frequency(degrees, capital=capital)
    extent = classics.limit_extent(degrees, capital=capital)
    lines = [Series("chance of a crisis", degrees, chance)]
    if extent.any():
        shown = np.where(extent > 0, extent, np.nan)
        lines.append(Series("its extent", degrees, shown, theme.DEFAULT, dashed=True))
    return lines


class ContagionWindowExplorer(Explorer):
    """Parameters: the mean ``degree``, each bank's ``capital``, and the ``seed`` of the draws.
    The result is a `classics.Cascades`."""

    kind = "classics.contagion_window"
    title = "How often does one default become a crisis?"
    premise = (
        "In each of 100 random networks of 1,000 banks, one bank defaults. It is a crisis if "
        "over 5% of the banks go down."
    )
    _footnote = (
        "Our simplified version of Gai and Kapadia (2010). A bank lends 20% of its assets, in "
        "equal parts, to its debtors. A defaulter repays nothing, and a bank that loses "
        "exactly its equity survives. “Table” has the standard errors."
    )
    first_controls = ("degree", "capital")
    presets = {
        "Few links": {},
        "More links": {"degree": 3},
        "Many links": {"degree": 6},
        "Very many": {"degree": 10},
    }

    degree = Slider(0.5, "Debtors of the average bank", low=0, high=_MOST_DEBTORS, step=0.5)
    capital = Slider(0.04, "Equity, as a share of assets", unit="%", low=0.03, high=0.08, step=0.01)
    seed = Slider(0, "Seed of the draws", low=0, high=99, step=1).tag(slow=True)

    def build(self) -> Any:
        self.trials, self.curve = Curve(395, 320), Curve(395, 320)
        return ["degree", "capital", "seed"], [[self.trials], [self.curve]]

    def compute(self) -> classics.Cascades:
        return _cascades(self.degree, self.capital, self.seed)

    def draw(self, result: classics.Cascades) -> str:
        shares, is_crisis, number = result.shares[0], result.is_crisis[0], np.arange(_DRAWS) + 1
        self.trials.draw(
            "One mark for each network",
            Axis("Network", 0, _DRAWS, theme.fixed),
            Axis("Banks that default", 0, 1, theme.percent),
            [],
            [
                Points("contained", number[~is_crisis], shares[~is_crisis], theme.SAFE, radius=2.5),
                Points("crisis", number[is_crisis], shares[is_crisis], theme.DEFAULT, "diamond", 3),
            ],
        )
        crises, extent = int(is_crisis.sum()), result.extent[0]
        found = [Points("chance in our networks", [self.degree], result.frequency, theme.BLUE)]
        if crises:
            found += [
                Points("extent in our networks", [self.degree], [extent], theme.DEFAULT, "diamond")
            ]
        self.curve.draw(
            "Lines: the theory for very many banks",
            Axis("Debtors of the average bank", 0, _MOST_DEBTORS),
            Axis("Chance, or share of banks", 0, 1, theme.percent),
            _limits(self.capital),
            found,
            current=self.degree,
        )
        setting = f"With an average of {self.degree:g} debtor{'s' * (self.degree != 1)}"
        if not crises:
            return f"{setting}, none of the {_DRAWS} networks has a crisis."
        return (
            f"{setting}, {crises} of the {_DRAWS} networks {'has' if crises == 1 else 'have'} a "
            f"crisis. On average, a crisis topples {theme.percent(extent)} of the banks."
        )

    def caution(self) -> str:
        if self.result.frequency[0] > 0 and self.result.limit_frequency[0] == 0:
            return "With only 1,000 banks, crises also occur where the theory has none."
        return ""
