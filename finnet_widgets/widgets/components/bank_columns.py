"""An upright bar for each of many banks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import theme
from .axes import Axis, thinned, write_axis_label
from .chart import ClickableChart, draw_legend, place_handles
from .curve import Points, keys_of
from .sketch import Key, Path, Sketch
from .stacked import Part, overflows, readouts, stack, sums


class BankColumns(ClickableChart):
    def on_click(self, callback: Callable[[str], None], remove: bool = False) -> None:
        """Call ``callback(name)`` when the user clicks a bank's column. Ask before drawing."""
        super().on_click(callback, remove)
        if self._handles is None:
            self._take_clicks(marker="square")

    def draw(
        self,
        title: str,
        names: Sequence[str],
        parts: Sequence[Part],
        axis: Axis,
        *,
        outline: Part | None = None,
        points: Sequence[Points] = (),
        errors: Any = None,
        across: str = "Bank",
    ) -> None:
        """Parts stack upwards from zero, or downwards if they are negative.

        Args:
            outline: an empty bar behind each column, such as its earlier size
            points: flags, whose x is a bank's position and whose label joins its read-out
            errors: whiskers of this half-length on the top of each column
            across: what to write under the names
        """
        sketch = self.sketch(title)
        keys = [Key(outline.label, outline.colour, hollow=True)] if outline else []
        keys += [Key(part.label, part.colour, hollow=part.hollow) for part in parts if part.label]
        keys += keys_of((), points)
        left = 10 + max(theme.text_width(axis.format(tick)) for tick in axis.ticks())
        right, top, bottom = self.width - 2, self.top + 24, draw_legend(self, sketch, keys) - 40
        pitch = (right - left) / len(names)
        middles = left + pitch * (np.arange(len(names)) + 0.5)

        def place(values: Any) -> Any:
            return np.interp(values, [axis.low, axis.high], [bottom, top])

        def bars(starts: Any, ends: Any, colour: str, hollow: bool) -> None:
            # One path of fixed length: bqplot redraws several times if the paths' colours change.
            lower, upper = np.sort([place(starts), place(ends)], axis=0)
            xs = middles[:, None] + 0.32 * pitch * np.array([-1, 1, 1, -1, -1, np.nan])
            corners = np.stack([xs, np.array([lower, lower, upper, upper, lower, lower]).T], -1)
            corners[(upper - lower <= 0.2)[:, None] | np.isnan(xs)] = np.nan
            fill = theme.CLEAR if hollow else colour
            sketch.shapes.append(Path(corners.reshape(-1, 2), fill, colour))

        sketch.text(2, self.top + 6, f"↑ {axis.label}")
        for tick in axis.ticks():
            sketch.line([(left, place(tick)), (right, place(tick))], theme.GRID)
            sketch.text(left - 4, place(tick), axis.format(tick), "end")
        write_axis_label(sketch, across, (left + right) / 2, bottom + 30, self.width)
        shown = thinned(pitch, min(max(map(theme.text_width, names)) + 2, 30))
        for x, name in list(zip(middles, names, strict=True))[shown]:
            sketch.text(x, bottom + 13, theme.shorten(name, pitch * shown.step), "middle")
        if outline:
            bars(np.zeros(len(names)), outline.values, outline.colour, True)
        for part, starts, ends in stack(parts, len(names)):
            bars(starts, ends, part.colour, part.hollow)
        if errors is not None:
            for x, end, error in zip(middles, sums(parts, len(names)), errors, strict=True):
                sketch.line([(x, place(end - error)), (x, place(end + error))], theme.INK)
        for group in points:
            marks = Sketch()
            for bank, height in np.broadcast(group.x, place(group.y)):
                centre = middles[bank], height
                marks.marker(centre, group.radius, group.glyph, group.colour)
            gap = np.full((1, 2), np.nan)
            pieces = [piece for mark in marks.shapes for piece in (mark.points, gap)]
            sketch.heavy.append(Path(np.vstack([gap, *pieces]), group.colour, group.colour))
        for bank, side in overflows(parts, len(names), axis):
            sketch.overflow((middles[bank], (bottom, top)[side > 0] - 7 * side), (0, -side))
        titles = [f"Bank {name}" if name.isdigit() else name for name in names]
        said = readouts(titles, [outline, *parts] if outline else parts, axis)
        if errors is not None:
            said = [f"{s} ± {axis.format(error)}" for s, error in zip(said, errors, strict=True)]
        for group in (group for group in points if group.label):
            for bank in np.ravel(group.x):
                said[bank] += f"\n{group.label}"
        for words, name, x in zip(said, names, middles, strict=True):
            key = name if self._handles else ""
            sketch.box_spot(words, x - pitch / 2, top, x + pitch / 2, bottom, key)
        self.show(sketch)
        if self._handles is not None:
            # bqplot reports clicks only on markers, so unseen squares cover each column.
            xs, ys = np.meshgrid(middles, np.arange(bottom + 13, top, -pitch))
            self._keys, self._handles.default_size = [*names] * len(xs), int(pitch**2)
            place_handles(self._handles, np.column_stack([xs.ravel(), ys.ravel()]))
