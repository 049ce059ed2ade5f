"""Curves and points, some of which carry a few words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import theme
from .axes import Axes, Axis
from .chart import Chart
from .curve import Band, Points, Series, draw_bands, draw_lines_and_points, keys_of
from .network_geometry import label_size
from .sketch import Key

_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])


class Tag(NamedTuple):
    x: float
    y: float
    text: str


class TaggedCurve(Chart):
    def draw(
        self,
        title: str,
        x: Axis,
        y: Axis,
        series: Sequence[Series],
        points: Sequence[Points],
        tags: Sequence[Tag],
        *,
        bands: Sequence[Band] = (),
        guides: Sequence[Series] = (),
    ) -> None:
        """As `Curve.draw`. ``guides`` are thin lines. Each tag goes on the freest side of its
        point, and is left out if earlier tags leave it no room."""
        sketch = self.sketch(title)
        keys = keys_of([*series, *guides], points)
        keys += [Key(band.label, theme.faint(band.colour)) for band in bands if band.label]
        axes = Axes(self, sketch, x, y, keys)
        draw_bands(sketch, axes, bands)
        for guide in guides:
            sketch.line(axes.to_pixels(guide.x, guide.y), guide.colour, dashed=guide.dashed)
        draw_lines_and_points(sketch, axes, series, points)

        corner, opposite = axes.to_pixels([x.low, x.high], [y.high, y.low])
        along = (np.linspace(p.points[:-1], p.points[1:], 5).reshape(-1, 2) for p in sketch.heavy)
        ink = np.concatenate([np.empty((0, 2)), *along])
        taken = np.empty((2, 0, 2))
        for tag in tags:
            half = label_size([theme.text_width(tag.text)]) / 2
            middles = axes.to_pixels(tag.x, tag.y) + _SIDES * (half + 8)
            free = np.all((middles - half >= corner) & (middles + half <= opposite + [18, 0]), 1)
            free &= ~np.all(np.abs(middles[:, None] - taken[0]) < half + taken[1], axis=2).any(1)
            covered = np.all(np.abs(middles[:, None] - ink) < half + 2, axis=2).sum(axis=1)
            if free.any():
                middle = middles[free][covered[free].argmin()]
                sketch.text(middle[0], middle[1], tag.text, "middle")
                taken = np.append(taken, [[middle], [half]], axis=1)
        self.show(sketch)
