"""Curves with a marker at the current value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from . import theme
from .axes import Axes, Axis
from .chart import Chart
from .sketch import Glyph, Key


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
        current: float | None = None,
    ) -> None:
        """``current`` puts an upright guide at that value of x."""
        sketch = self.sketch(title)
        keys = [Key(s.label, s.colour, "dashes" if s.dashed else "line") for s in series]
        keys += [Key(p.label, p.colour, p.glyph) for p in points]
        axes = Axes(self, sketch, x, y, [key for key in keys if key.label])
        if current is not None:
            sketch.line(axes.to_pixels(current, [y.low, y.high]), theme.GREY)
        for line in series:
            sketch.line(axes.to_pixels(line.x, line.y), line.colour, dashed=line.dashed, heavy=True)
        for group in points:
            for centre in axes.to_pixels(group.x, group.y).reshape(-1, 2):
                sketch.marker(centre, group.radius, group.glyph, group.colour, heavy=True)
        self.show(sketch)
