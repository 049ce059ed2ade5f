"""A bar for each bank, made of parts that may be negative."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import theme
from .axes import Axis, draw_ticks
from .chart import TITLE_HEIGHT, Chart
from .sketch import Key, legend_height

_MOST_PITCH = 34
_LINE_PITCH = 14


@dataclass(frozen=True)
class Part:
    """One value for each bar. Make every second part ``hollow``, so that colour is not the
    only cue."""

    label: str
    values: Any
    colour: str
    hollow: bool = False


class StackedBars(Chart):
    def __init__(self, width: int = 350, height: int = 220) -> None:
        super().__init__(width, height)

    def draw(
        self,
        title: str,
        names: Sequence[str],
        parts: Sequence[Part],
        axis: Axis,
        *,
        limit: Any = None,
        limit_label: str = "limit",
        totals: Any = None,
    ) -> None:
        """Positive parts stack to the right of zero and negative ones to the left, and their sum
        is written beside the bar. ``limit``, one number or one for each bar, is an upright line.
        ``totals`` are written in place of the sums.
        """
        sketch = self.sketch(title)
        keys = [Key(part.label, part.colour, hollow=part.hollow) for part in parts]
        keys += [] if limit is None else [Key(limit_label, theme.INK, "line")]
        legend_top = self.height - legend_height(keys, self.width - 4) - 2
        pitch = min(_MOST_PITCH * self.row_stretch, (legend_top - 38 - TITLE_HEIGHT) / len(names))
        middles = TITLE_HEIGHT + pitch * (np.arange(len(names)) + 0.5)
        bottom = TITLE_HEIGHT + pitch * len(names)
        sketch.legend(keys, 2, min(legend_top, bottom + 40), self.width - 2)
        labels = [theme.shorten(name, 0.3 * self.width) for name in names]
        left = 12 + max(map(theme.text_width, labels))
        right = self.width - 22 - max(theme.text_width(axis.format(t)) for t in axis.ticks())

        def place(values: Any) -> Any:
            return np.interp(values, [axis.low, axis.high], [left, right])

        draw_ticks(sketch, axis, place(axis.ticks()), TITLE_HEIGHT, bottom)
        sketch.text((left + right) / 2, bottom + 29, axis.label, "middle")
        above, below = np.zeros((2, len(names)))
        for part in parts:
            values = np.broadcast_to(np.asarray(part.values, dtype=float), len(names))
            starts = np.where(values >= 0, above, below)
            for start, end, y in zip(place(starts), place(starts + values), middles, strict=True):
                if abs(end - start) > 0.05:
                    half = 0.3 * pitch
                    sketch.box(start, y - half, end, y + half, part.colour, part.hollow)
            above, below = above + values.clip(0), below + values.clip(max=0)
        written = above + below if totals is None else totals
        rows = list(zip(labels, written, middles, strict=True))
        for label, total, y in rows[:: int(np.ceil(_LINE_PITCH / pitch))]:
            sketch.text(left - 8, y, label, "end")
            sketch.text(self.width - 2, y, axis.format(total), "end")
        if limit is not None:
            for x, y in zip(place(np.broadcast_to(limit, len(names))), middles, strict=True):
                sketch.line([(x, y - pitch / 2), (x, y + pitch / 2)], theme.INK, heavy=True)
        self.show(sketch)
