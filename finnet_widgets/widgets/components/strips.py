"""A row of dots for each label, with a bar across their range."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import theme
from .axes import Axis, draw_ticks
from .chart import TITLE_HEIGHT, Chart
from .sketch import Key, legend_height

_MOST_PITCH = 56


class Strips(Chart):
    def draw(
        self,
        title: str,
        labels: Sequence[str],
        samples: Sequence[Any],
        axis: Axis,
        *,
        references: Any = None,
        keys: Sequence[str] = (),
    ) -> None:
        """``samples`` has any number of values for each row. ``references`` puts a diamond in
        each row (NaN for none), and ``keys`` names the dots and the diamonds."""
        sketch = self.sketch(title)
        looks: Any = [(theme.BLUE, "circle"), (theme.VERMILLION, "diamond")]
        legend = [Key(key, *look) for key, look in zip(keys, looks, strict=False)]
        legend_top = self.height - legend_height(legend, self.width - 4) - 2
        sketch.legend(legend, 2, legend_top, self.width - 2)
        pitch = min(_MOST_PITCH, (legend_top - 38 - TITLE_HEIGHT) / len(labels))
        middles = TITLE_HEIGHT + pitch * (np.arange(len(labels)) + 0.5)
        bottom = TITLE_HEIGHT + pitch * len(labels)
        labels = [theme.shorten(label, 0.4 * self.width) for label in labels]
        left, right = 16 + max(map(theme.text_width, labels)), self.width - 22

        def place(values: Any) -> Any:
            return np.interp(values, [axis.low, axis.high], [left, right])

        draw_ticks(sketch, axis, place(axis.ticks()), TITLE_HEIGHT, bottom)
        sketch.text(self.width - 2, bottom + 29, axis.label, "end")
        rows = [(np.unique(place(v).round()), y) for v, y in zip(samples, middles, strict=True)]
        for label, (across, y) in zip(labels, rows, strict=True):
            sketch.text(left - 12, y, label, "end")
            if len(across) > 1:
                sketch.box(across[0], y - 6, across[-1], y + 6, theme.faint(theme.BLUE))
        for across, y in rows:
            for x in across:
                sketch.marker((x, y), 2.8, "circle", theme.BLUE)
        if references is not None:
            for value, y in zip(references, middles, strict=True):
                if np.isfinite(value):
                    sketch.marker((place(value), y), 4, "diamond", theme.VERMILLION, heavy=True)
        self.show(sketch)
