"""A bar for each bank, made of parts that may be negative."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.inputs import Floats
from . import theme
from .axes import Axis, Rows, draw_scale
from .chart import Chart
from .sketch import Key, legend_height

_MOST_PITCH = 34


@dataclass(frozen=True)
class Part:
    """One value for each bar. Make every second part ``hollow``, so that colour is not the
    only cue."""

    label: str
    values: Any
    colour: str
    hollow: bool = False


class StackedBars(Chart):
    """A bar for each bank, made of parts that may be negative."""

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
        rows = Rows(
            self.top, names, legend_top - 38, _MOST_PITCH * self.row_stretch, 0.3 * self.width
        )
        pitch, middles, bottom = rows.pitch, rows.middles, rows.bottom
        sketch.legend(keys, 2, min(legend_top, bottom + 40), self.width - 2)
        left = 12 + rows.label_width
        right = self.width - 22 - max(theme.text_width(axis.format(t)) for t in axis.ticks())
        place = draw_scale(self, sketch, axis, (left, right), bottom)
        for part, starts, ends in stack(parts, len(names)):
            for start, end, y in zip(place(starts), place(ends), middles, strict=True):
                if abs(end - start) > 0.05:
                    half = 0.3 * pitch
                    sketch.box(start, y - half, end, y + half, part.colour, part.hollow)
        for label, y, total in rows.labelled(sums(parts, len(names)) if totals is None else totals):
            sketch.text(left - 8, y, label, "end")
            sketch.text(self.width - 2, y, axis.format(total), "end")
        lines = [] if limit is None else [Part(limit_label, limit, theme.INK)]
        for bar, side in overflows(parts, len(names), axis):
            sketch.overflow(((left, right)[side > 0] + 7 * side, middles[bar]), (side, 0))
        for said, y in zip(readouts(names, [*parts, *lines], axis), middles, strict=True):
            sketch.box_spot(said, 0, y - 0.4 * pitch, self.width - 2, y + 0.4 * pitch)
        if limit is not None:
            limits = np.broadcast_to(limit, len(names))
            for x, y, side in zip(place(limits), middles, axis.beyond(limits), strict=True):
                if side:
                    sketch.overflow((x + 7 * side, y), (side, 0), theme.GREY)
                else:
                    sketch.line([(x, y - pitch / 2), (x, y + pitch / 2)], theme.INK, heavy=True)
        self.show(sketch)


def stack(parts: Sequence[Part], bars: int) -> Iterator[tuple[Part, Floats, Floats]]:
    """Where each part starts and ends: positive values pile up from zero, and negative down."""
    above, below = np.zeros((2, bars))
    for part in parts:
        values = np.broadcast_to(np.asarray(part.values, dtype=float), bars)
        starts = np.where(values >= 0, above, below)
        yield part, starts, starts + values
        above, below = above + values.clip(0), below + values.clip(max=0)


def overflows(parts: Sequence[Part], bars: int, axis: Axis) -> list[tuple[int, int]]:
    """Each bar that passes an end of the axis, with 1 for the high end and -1 for the low."""
    sides = [axis.beyond(ends) for _, _, ends in stack(parts, bars)]
    return sorted({(int(bar), int(side[bar])) for side in sides for bar in np.flatnonzero(side)})


def readouts(names: Sequence[str], parts: Sequence[Part], axis: Axis) -> list[str]:
    """For each bar, its name and the parts that it has."""
    said = [[name] for name in names]
    for part in parts:
        for lines, value in zip(said, np.broadcast_to(part.values, len(names)), strict=True):
            if value:
                lines.append(f"{part.label or axis.label}: {axis.format(value)}")
    return ["\n".join(lines if lines[1:] else [*lines, f"{axis.label}: 0"]) for lines in said]


def sums(parts: Sequence[Part], bars: int) -> Floats:
    return sum((np.asarray(part.values) for part in parts), np.zeros(bars))
