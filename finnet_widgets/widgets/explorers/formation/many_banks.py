"""Our extension, which the paper's conclusion invites: the game among three or four banks."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ....core.inputs import Names
from ....models import formation
from ....models.formation.banks import compass_correlation
from ...components import Axis, BankSliders, Choice, Curve, HeatMap, Points, Series, Slider, theme
from ...components.curve import Tag
from ...components.holdings import HoldingsDiagram
from .common import CORRELATION_AXIS, GameScene

_NAMES = ("A", "B", "C", "D")
_STRENGTH = 0.9
_MOST_TURNS = 40
_LINES = [(theme.STAKE, False), (theme.ORANGE, True), (theme.BLUE, False), (theme.GREY, True)]
_STAR = {"capital": (2, 0.5, 0.5, 0.5), "business": (0, 180, 150, 210)}


class ManyBanksExplorer(GameScene):
    """Parameters: the ``count`` of banks, each one's ``capital`` and line of ``business``, the
    ``exposure_limit`` and ``most_turns``. The result is a `formation.Game`."""

    kind = "formation.many_banks"
    title = "Who buys whom?"
    premise = (
        "Banks may buy each other's shares. Each bank's business is a direction on the compass: "
        "opposite directions have opposite luck."
    )
    _footnote = (
        "Not in the paper. Correlations are 0.9 times the cosine between bearings; charges are "
        "6% and 23.2%, and debt / assets is 0.9. The limit is on the capital that claims on "
        "one bank use."
    )
    first_charts = (0, 4)
    first_controls = ("business[B]", "count")
    presets = {
        "Two camps": {},
        "A large hub": _STAR,
        "Three equals": {"count": 3, "business": (0, 120, 240, 0)},
        "A 5% limit": {"exposure_limit": 0.05},
        "The paper's two": {"count": 2},
    }

    count = Choice(4, "Banks that play", {2: "A and B", 3: "A, B and C", 4: "all four"})
    capital = BankSliders((1, 1, 1, 1), "Capital", _NAMES, unit="€", low=0.5, high=3, step=0.25)
    business = BankSliders(
        (0, 180, 60, 210),
        "Line of business",
        _NAMES,
        unit="degrees",
        low=0,
        high=360,
        step=15,
    )
    exposure_limit = Slider(
        0.25, "Most capital tied to one rival", unit="%", low=0, high=0.25, step=0.01
    )
    most_turns = Slider(_MOST_TURNS, "Turns allowed", low=4, high=_MOST_TURNS, step=1)

    def build(self) -> Any:
        self.links, self.matrix = HoldingsDiagram(380, 390), HeatMap(410, 180)
        self.path, self.pairs = Curve(410, 210), Curve(410, 390)
        self.compass = Curve(410, 390)
        controls = ["exposure_limit", "count", "business", "capital", "most_turns"]
        return controls, [[self.links], [self.matrix, self.path], [self.pairs, self.compass]]

    def compute(self) -> formation.Game:
        playing = zip(_NAMES[: self.count], self.capital, strict=False)
        return self.play(
            compass_correlation(self.business[: self.count], _STRENGTH),
            formation.Rules(exposure_limit=self.exposure_limit),
            {name: formation.Bank(capital) for name, capital in playing},
            tolerance=1e-3,
            nodes=18,
        )

    def draw(self, result: formation.Game) -> str:
        final, names = result.final, result.names
        shares = np.where(final.share_holdings < 0.005, 0, final.share_holdings)
        self.links.draw("The network that forms", names, final.share_holdings, final.debt_holdings)
        title = "Stakes: the row owns the column"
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
        owner, owned = np.nonzero(1 - np.eye(len(names)))
        pairs = [f"{names[i]}'s stake in {names[j]}" for i, j in zip(owner, owned, strict=True)]
        luck, stakes = result.correlation[owner, owned], shares[owner, owned]
        self.pairs.draw(
            "Each stake, against the pair's luck",
            replace(CORRELATION_AXIS, high=1),
            Axis("Part of the other's shares", 0, 1, theme.percent),
            [],
            [
                Points(
                    "one bank's stake in another", luck, stakes, theme.STAKE, "diamond", names=pairs
                )
            ],
            tags=[
                Tag(luck[pair], stakes[pair], f"{names[owner[pair]]} in {names[owned[pair]]}")
                for pair in np.flatnonzero(stakes)
            ],
        )
        self._draw_compass(names)
        when = "In the end" if result.settled else "So far"
        if not stakes.any():
            return f"{when}, no bank buys shares in another."
        top = stakes.argmax()
        opposed = np.all(luck[stakes > 0] < 0)
        whom = "only in rivals whose luck runs against their own" if opposed else "in each other"
        return (
            f"{when}, banks buy shares {whom}. The largest stake: {names[owner[top]]} owns "
            f"{theme.percent(stakes[top])} of {names[owned[top]]}."
        )

    def _draw_compass(self, names: Names) -> None:
        angles = np.radians(self.business[: len(names)])
        across, up = np.cos(angles).round(9), np.sin(angles).round(9)
        ends = list(zip(across, up, strict=True))
        self.compass.draw(
            "The compass: each bank's line of business",
            Axis("Gain when trade booms", -1.5, 1.5),
            Axis("Gain when housing booms", -1.5, 1.5),
            [Series("", [0, x], [0, y], theme.GREY) for x, y in ends],
            [Points("", across, up, theme.SAFE, radius=6, names=list(names))],
            tags=[
                Tag(x, y, f"{name}: {degrees:g}°")
                for (x, y), name, degrees in zip(ends, names, self.business, strict=False)
            ],
        )
