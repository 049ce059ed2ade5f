"""A few banks, with an arrow from each holder to each bank whose claims it holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.inputs import Floats
from . import theme
from .chart import TITLE_HEIGHT, Chart
from .sketch import Key, Sketch, legend_height

_RADIUS = 20
_WIDEST = 12  # pixels, for a holding of everything
_LEAST = 0.005
_LABEL_ROOM = 44


@dataclass(frozen=True)
class Claim:
    """One kind of holding: ``fractions[i, j]`` is the part of j's that i holds."""

    label: str
    fractions: Any
    colour: str
    hollow: bool = False


class HoldingsDiagram(Chart):
    """For two to about six banks. Between two, there is room to write the fractions."""

    def __init__(self, width: int = 350, height: int = 150) -> None:
        super().__init__(width, height)

    def draw(
        self, title: str, names: Sequence[str], claims: Sequence[Claim], *, active: int = -1
    ) -> None:
        """Wider arrows are larger fractions. The bank at position ``active`` gets a ring."""
        sketch = self.sketch(title)
        keys = [Key(f"holds {c.label} of", c.colour, hollow=c.hollow) for c in claims]
        keys += [Key("moved last", theme.INK, "circle", hollow=True)] * (active >= 0)
        bottom = self.height - legend_height(keys, self.width - 4) - 4
        sketch.legend(keys, 2, bottom + 2, self.width - 2)
        places = self._places(len(names), bottom)
        drawn = [np.asarray(claim.fractions) >= _LEAST for claim in claims]
        for kind, claim in enumerate(claims):
            for holder, issuer in np.argwhere(drawn[kind]):
                lane = sum(earlier[holder, issuer] for earlier in drawn[:kind])
                fraction = claim.fractions[holder][issuer]
                ends = places[holder], places[issuer]
                _arrow(sketch, *ends, fraction, lane, claim, labelled=len(names) == 2)
        if not np.any(drawn):
            sketch.text(self.width / 2, places[:, 1].mean(), "no links", "middle")
        for number, (name, place) in enumerate(zip(names, places, strict=True)):
            sketch.marker(place, _RADIUS, "circle", theme.SAFE)
            if number == active:
                sketch.marker(place, _RADIUS + 4, "circle", theme.INK, hollow=True, heavy=True)
            label = theme.shorten(name, 1.7 * _RADIUS)
            sketch.text(place[0], place[1], label, "middle", theme.WHITE, bold=True)
        self.show(sketch)

    def _places(self, count: int, bottom: float) -> Floats:
        """Clockwise from the top left, stretched to fill the chart."""
        angles = np.pi * (1 + (count > 2) * (0.5 - 1 / count) + 2 * np.arange(count) / count)
        unit = np.column_stack([np.cos(angles), np.sin(angles)]).round(9)
        span = np.ptp(unit, axis=0)
        shares = np.where(span > 0, (unit - unit.min(axis=0)) / np.where(span > 0, span, 1), 0.5)
        margin = _RADIUS + 8
        corner = np.array([margin + 20, TITLE_HEIGHT + margin])
        return corner + shares * ([self.width - margin - 20, bottom - margin] - corner)


def _arrow(
    sketch: Sketch,
    start: Floats,
    end: Floats,
    fraction: float,
    lane: int,
    claim: Claim,
    labelled: bool,
) -> None:
    length = float(np.hypot(*(end - start)))
    ahead = (end - start) / length
    aside = np.array([ahead[1], -ahead[0]])
    half, centre = (1 + (_WIDEST - 1) * fraction) / 2, 11 + 20 * lane
    tail, tip = _RADIUS + 8 + _LABEL_ROOM * labelled, length - _RADIUS - 8
    side = [(tail, half), (tip - 12, half), (tip - 12, half + 3.5)]
    outline = np.array([*side, (tip, 0), *((x, -y) for x, y in side[::-1])]) + [0, centre]
    sketch.polygon(start + outline @ [ahead, aside], claim.colour, hollow=claim.hollow)
    if labelled:
        place = start + (tail - _LABEL_ROOM / 2) * ahead + centre * aside
        sketch.text(place[0], place[1], theme.percent(fraction), "middle", bold=True)
