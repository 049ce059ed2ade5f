"""Banks around the one market in which they all sell."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...core.inputs import Floats, Mask
from . import theme
from .chart import ClickableChart, draw_legend, place_handles
from .sketch import LINE_HEIGHT, Glyph, Key, Motion, Sketch

_LEAST, _MOST = 10, 17  # radii of banks
_WIDEST = 7  # half of the spoke of the largest bank, once it has sold all
_MARKET = 46
_STATES: list[tuple[str, str, Glyph, str]] = [
    ("safe", theme.SAFE, "circle", theme.WHITE),
    ("forced to sell", theme.FIRE_SALE, "diamond", theme.BLACK),
    ("in default", theme.DEFAULT, "square", theme.WHITE),
]


class Round(NamedTuple):
    """The ``price``, and for each bank the units ``sold`` so far and whether it has ``failed``."""

    price: float
    sold: Floats
    failed: Mask


class MarketRing(ClickableChart):
    """A click on a bank calls ``click(name)``."""

    def __init__(self, width: int, height: int, click: Callable[[str], None]) -> None:
        super().__init__(width, height)
        self._take_clicks(default_size=(2 * _MOST) ** 2)
        self.on_click(click)

    def draw(
        self,
        title: str,
        names: Sequence[str],
        held: Floats,
        now: Round,
        *,
        before: Round | None,
        hit: Mask,
        details: Sequence[str],
    ) -> None:
        """A bank's size shows what it ``held``, and its spoke what it has sold. What happened
        since ``before`` moves; with no earlier round, that is the shock to the banks ``hit``."""
        sketch, self._keys = self.sketch(title), names
        states = np.where(now.failed, 2, now.sold > 0)
        keys = [
            Key(f"{np.sum(states == state)} {words}", colour, glyph)
            for state, (words, colour, glyph, _) in enumerate(_STATES)
        ]
        bottom = draw_legend(self, sketch, [*keys, Key("sales", theme.FIRE_SALE, "line")]) - 4
        market = np.array([self.width, self.top + bottom]) / 2
        reach = np.array([self.width, bottom - self.top]) / 2 - _MOST - 5
        centres = market + _evenly_around(np.minimum(reach, 1.4 * reach.min()), len(names))
        radii = _LEAST + (_MOST - _LEAST) * np.sqrt(held / held.max())
        inward = (market - centres) / np.hypot(*(market - centres).T)[:, None]
        gates = market - _MARKET * inward

        for bank, way in enumerate(inward):
            start, end = centres[bank], gates[bank]
            if now.sold[bank] > 0:
                across = _WIDEST * now.sold[bank] / held.max() * way[::-1] * [-1, 1]
                _arrow(sketch, start, end, way, across)
            else:
                sketch.line([start, end], theme.GRID)
        sketch.marker(market, _MARKET - 2, "circle", theme.GREY, hollow=True, heavy=True)
        fall = f"−{100 * (1 - now.price):.1f}%" if now.price < 0.9995 else "steady"
        sketch.text(market[0], market[1] - LINE_HEIGHT, "Market", "middle")
        sketch.text(market[0], market[1], "price", "middle")
        sketch.text(market[0], market[1] + LINE_HEIGHT, fall, "middle", bold=True)
        for bank, name in enumerate(names):
            words, colour, glyph, ink = _STATES[states[bank]]
            centre, radius = centres[bank], radii[bank]
            sketch.marker(centre, radius, glyph, colour)
            sketch.text(centre[0], centre[1], name, "middle", ink)
            if hit[bank] and not hit.all():
                sketch.marker(centre, radius + 5, "circle", theme.INK, hollow=True, heavy=True)
            sketch.spot(f"Bank {name}: {words}\n{details[bank]}", centre, radius, name)
        sold = theme.amount(now.sold.sum())
        sketch.spot(f"The market\nprice {now.price:.4f}\nsold so far: {sold}", market, _MARKET)

        for bank in np.flatnonzero(hit if before is None else now.failed & ~before.failed).tolist():
            sketch.motions.append(Motion([centres[bank]], radii[bank]))
        if before is not None:
            # A repeated point is a pause: the sales arrive first, and then the losses set out.
            sales = (now.sold - before.sold) / held.max()
            for bank in np.flatnonzero(sales > 0).tolist():
                path = [centres[bank], gates[bank], gates[bank]]
                sketch.motions.append(Motion(path, 3 + 7 * sales[bank] ** 0.5, theme.FIRE_SALE))
            losses = (before.price - now.price) * held / held.max()
            for bank in np.flatnonzero(losses > 0).tolist():
                path = [gates[bank], gates[bank], centres[bank]]
                sketch.motions.append(Motion(path, 2 + 20 * losses[bank] ** 0.5))
        self.show(sketch)
        place_handles(self._handles, centres)


def _arrow(sketch: Sketch, start: Floats, tip: Floats, way: Floats, across: Floats) -> None:
    neck, barb = tip - 12 * way, across + 3 * way[::-1] * [-1, 1]
    left = [start + across, neck + across, neck + barb]
    right = [neck - barb, neck - across, start - across]
    sketch.polygon([*left, tip, *right], theme.FIRE_SALE)


def _evenly_around(reach: Floats, count: int) -> Floats:
    """Points at equal distances along an ellipse, clockwise from its top."""
    turn = np.linspace(0, 2 * np.pi, 181)
    outline = reach * np.column_stack([np.sin(turn), -np.cos(turn)])
    along = np.append(0, np.hypot(*np.diff(outline, axis=0).T).cumsum())
    stops = along[-1] * np.arange(count) / count
    return np.column_stack([np.interp(stops, along, axis) for axis in outline.T])
