"""Our extension, which the paper's conclusion invites: the game among three or four banks."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....models import formation
from ....models.formation.banks import compass_correlation
from ...components import Axis, BankSliders, Choice, Curve, HeatMap, Series, Slider, theme
from ...components.holdings import HoldingsDiagram
from .common import GameScene

_NAMES = ("A", "B", "C", "D")
_STRENGTH = 0.9
_MOST_TURNS = 40
_LINES = [(theme.STAKE, False), (theme.ORANGE, True), (theme.BLUE, False), (theme.GREY, True)]
_STAR = {"capital": (2, 0.5, 0.5, 0.5), "business": (0, 180, 150, 210)}


class ManyBanksExplorer(GameScene):
    """Parameters: the ``count`` of banks, each one's ``capital`` and line of ``business``, the
    ``exposure_limit`` and ``most_turns``. The result is a `formation.Game`."""

    kind = "formation.many_banks"
    title = "More banks (our extension)"
    presets = {
        "Two camps": {},
        "A large hub": _STAR,
        "Three equals": {"count": 3, "business": (0, 120, 240, 0)},
        "A 5% limit": {"exposure_limit": 0.05},
        "The paper's two": {"count": 2},
    }

    count = Choice(4, "Banks that play", {2: "A and B", 3: "A, B and C", 4: "all four"})
    capital = BankSliders(
        (1, 1, 1, 1), "Capital", _NAMES, symbol="K₀", unit="€", low=0.5, high=3, step=0.25
    )
    business = BankSliders(
        (0, 180, 60, 210),
        "Line of business, as a compass bearing: opposite bearings have opposite luck",
        _NAMES,
        unit="degrees",
        low=0,
        high=360,
        step=15,
    )
    exposure_limit = Slider(
        0.25, "Limit on one exposure, as a share of capital", unit="%", low=0, high=0.25, step=0.01
    )
    most_turns = Slider(_MOST_TURNS, "Turns allowed", low=4, high=_MOST_TURNS, step=1)

    def build(self) -> Any:
        self.links, self.matrix = HoldingsDiagram(380, 390), HeatMap(410, 180)
        self.path = Curve(410, 210)
        controls = ["exposure_limit", "count", "business", "capital", "most_turns"]
        return controls, [[self.links], [self.matrix, self.path]]

    def compute(self) -> formation.Game:
        playing = zip(_NAMES[: self.count], self.capital, strict=False)
        return self.play(
            compass_correlation(self.business[: self.count], _STRENGTH),
            formation.Rules(exposure_limit=self.exposure_limit),
            {name: formation.Bank(capital) for name, capital in playing},
            tolerance=1e-3,
            nodes=18,
            most_turns=self.most_turns,
        )

    def draw(self, result: formation.Game) -> str:
        final, names = result.final, result.names
        shares = np.where(final.share_holdings < 0.005, 0, final.share_holdings)
        self.links.draw("The network that forms", names, final.share_holdings, final.debt_holdings)
        title = "Stakes π: the row holds, the column issues"
        self.matrix.draw(title, shares, names, names, top=1, format=theme.percent)
        ratios = np.transpose([turn.interbank_ratio for turn in result.turns])
        turns = np.arange(1, len(result.turns) + 1)
        lines = zip(names, ratios, _LINES, strict=False)
        self.path.draw(
            "The path of the game",
            Axis("Turn", 0, _MOST_TURNS),
            Axis("Links, as a share of assets", 0, 0.08, theme.percent),
            [Series(name, turns, ratio, *style) for name, ratio, style in lines],
        )
        if self._warning:
            return self._warning
        links = np.count_nonzero(shares + (final.debt_holdings >= 0.005))
        opening = (
            f"The game settles with {links} of {len(names) * (len(names) - 1)} possible links."
        )
        if not links:
            return opening
        return (
            f"{opening} The largest stake is {theme.percent(shares.max())}, and links are "
            f"{final.interbank_assets.sum() / final.total_assets.sum():.1%} of all assets."
        )

    def footnote(self) -> str:
        return (
            "Not in the paper. Correlations are 0.9 times the cosine between bearings; charges are "
            "6% and 23.2%, and ℓ = 0.9. The limit is on the capital that claims on one bank use."
        )
