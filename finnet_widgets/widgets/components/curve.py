"""Curves with a marker at the current value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import theme
from .axes import Axes, Axis
from .chart import Chart
from .sketch import Glyph, Key, Sketch


@dataclass(frozen=True)
class Series:
    """A line. Give each its own ``dashed`` or a marker, so that colour is not the only cue."""

    label: str
    x: Any
    y: Any
    colour: str = theme.BLUE
    dashed: bool = False


@dataclass(frozen=True)
class Points:
    """Markers at one point or several. Without a label they stay out of the legend."""

    label: str
    x: Any
    y: Any
    colour: str = theme.INK
    glyph: Glyph = "circle"
    radius: float = 4.5


@dataclass(frozen=True)
class Band:
    """The area between ``low`` and ``high``, such as an uncertainty band. It is see-through."""

    label: str
    x: Any
    low: Any
    high: Any
    colour: str = theme.BLUE


class Curve(Chart):
    def __init__(self, width: int = 350, height: int = 300) -> None:
        super().__init__(width, height)

    def draw(
        self,
        title: str,
        x: Axis,
        y: Axis,
        series: Sequence[Series],
        points: Sequence[Points] = (),
        *,
        bands: Sequence[Band] = (),
        current: float | None = None,
    ) -> None:
        """``current`` puts an upright guide at that value of x."""
        sketch = self.sketch(title)
        keys = [Key(band.label, theme.faint(band.colour)) for band in bands if band.label]
        axes = Axes(self, sketch, x, y, [*keys_of(series, points), *keys])
        draw_bands(sketch, axes, bands)
        if current is not None:
            sketch.line(axes.to_pixels(current, [y.low, y.high]), theme.GREY)
        draw_lines_and_points(sketch, axes, series, points)
        self.show(sketch)


def keys_of(series: Sequence[Series], points: Sequence[Points]) -> list[Key]:
    keys = [Key(line.label, line.colour, "dashes" if line.dashed else "line") for line in series]
    keys += [Key(group.label, group.colour, group.glyph) for group in points]
    return [key for key in keys if key.label]


def draw_bands(sketch: Sketch, axes: Axes, bands: Sequence[Band]) -> None:
    for band in bands:
        lower, upper = (axes.to_pixels(band.x, edge) for edge in (band.low, band.high))
        sketch.polygon(np.concatenate([lower, upper[::-1]]), theme.faint(band.colour))


def draw_lines_and_points(
    sketch: Sketch, axes: Axes, series: Sequence[Series], points: Sequence[Points]
) -> None:
    for line in series:
        sketch.line(axes.to_pixels(line.x, line.y), line.colour, dashed=line.dashed, heavy=True)
    for group in points:
        for centre in axes.to_pixels(group.x, group.y).reshape(-1, 2):
            sketch.marker(centre, group.radius, group.glyph, group.colour, heavy=True)
