"""A pair of labelled axes inside a chart."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...core.inputs import Floats
from . import theme
from .chart import Chart
from .sketch import Key, Sketch, legend_height


@dataclass(frozen=True)
class Axis:
    """A label and a range. The caller fixes the range, so that it does not jump."""

    label: str
    low: float
    high: float
    format: Callable[[float], str] = theme.amount

    def beyond(self, values: Any) -> Any:
        """1 for a value above the range, -1 for one below it, and otherwise 0."""
        share = (np.asarray(values, dtype=float) - self.low) / (self.high - self.low)
        return 1 * (share > 1.002) - 1 * (share < -0.002)

    def ticks(self) -> Floats:
        """Up to seven round numbers."""
        span = self.high - self.low
        steps = 10 ** np.floor(np.log10(span / 6)) * np.array([1, 2, 2.5, 5, 10])
        step = steps[span / steps < 6.5][0]
        first, last = np.ceil(self.low / step - 1e-9), np.floor(self.high / step + 1e-9)
        return np.arange(first, last + 1) * step + 0.0  # adding 0 turns -0 into 0


def thinned(pitch: float, needed: float = 14) -> slice:
    """Which labels to write if they stand ``pitch`` apart: all, every second, every third..."""
    return slice(None, None, max(1, math.ceil(needed / pitch)))


def draw_ticks(sketch: Sketch, axis: Axis, across: Any, top: float, bottom: float) -> None:
    """Upright grid lines at the pixels ``across``, with the labels that have room."""
    labels = [axis.format(tick) for tick in axis.ticks()]
    shown = thinned(np.diff(across).min(initial=np.inf), max(map(theme.text_width, labels)) + 8)
    for place in across:
        sketch.line([(place, top), (place, bottom + 3)], theme.GRID)
    for label, place in zip(labels[shown], across[shown], strict=True):
        sketch.text(place, bottom + 12, label, "middle")


def write_axis_label(sketch: Sketch, label: str, middle: float, y: float, width: float) -> None:
    """Under the middle of its axis, or as near to that as the chart's edges allow."""
    half = min(theme.text_width(label), width) / 2
    sketch.text(min(max(middle, half), width - half), y, label, "middle")


def draw_scale(
    chart: Chart, sketch: Sketch, axis: Axis, ends: tuple[float, float], bottom: float
) -> Callable[[Any], Any]:
    """The grid and the labels for rows that end at ``bottom``. Return what turns values into
    pixels between the two ``ends``."""
    place = partial(np.interp, xp=[axis.low, axis.high], fp=ends)
    draw_ticks(sketch, axis, place(axis.ticks()), chart.top, bottom)
    write_axis_label(sketch, axis.label, sum(ends) / 2, bottom + 29, chart.width)
    return place


class Rows:
    """A row for each name, from ``top`` down to ``floor`` and at most ``pitch`` apart."""

    def __init__(
        self, top: float, names: Sequence[str], floor: float, pitch: float, room: float
    ) -> None:
        self.pitch = min(pitch, (floor - top) / len(names))
        self.middles = top + self.pitch * (np.arange(len(names)) + 0.5)
        self.bottom = top + self.pitch * len(names)
        self.labels = [theme.shorten(name, room) for name in names]
        self.label_width = max(map(theme.text_width, self.labels))

    def labelled(self, *columns: Iterable[Any]) -> list[tuple[Any, ...]]:
        """The label and the middle of each row that has room for one, with its ``columns``."""
        return list(zip(self.labels, self.middles, *columns, strict=True))[thinned(self.pitch)]


class Axes:
    """Draws the grid, labels and legend, and converts between data and pixels."""

    def __init__(self, chart: Chart, sketch: Sketch, x: Axis, y: Axis, keys: Sequence[Key]) -> None:
        legend_top = chart.height - legend_height(keys, chart.width - 4) - 2
        left = 12 + max(theme.text_width(y.format(tick)) for tick in y.ticks())
        right, top, bottom = chart.width - 20, chart.top + 24, legend_top - 40
        self.x, self.y = x, y
        self._data = np.array([[x.low, y.low], [x.high, y.high]], dtype=float)
        self.corners = np.array([[left, bottom], [right, top]])  # in pixels
        draw_ticks(sketch, x, self.to_pixels(x.ticks(), y.low)[:, 0], top, bottom)
        up = self.to_pixels(x.low, y.ticks())[:, 1]
        for place in up:
            sketch.line([(left - 3, place), (right, place)], theme.GRID)
        shown = thinned(np.abs(np.diff(up)).min(initial=np.inf), 16)
        for tick, place in zip(y.ticks()[shown], up[shown], strict=True):
            sketch.text(left - 6, place, y.format(tick), "end")
        write_axis_label(sketch, x.label, (left + right) / 2, bottom + 29, chart.width)
        sketch.text(2, chart.top + 6, f"↑ {y.label}")
        sketch.legend(keys, 2, legend_top, chart.width - 2)

    def to_pixels(self, x: Any, y: Any) -> Floats:
        """Points as (..., 2). One beyond a range stays at its edge."""
        return _convert(np.stack(np.broadcast_arrays(x, y), axis=-1), self._data, self.corners)

    def unbounded(self, x: Any, y: Any) -> Floats:
        """Like `to_pixels`, but as (n, 2), and a point beyond a range lies beyond the frame."""
        points = np.stack(np.broadcast_arrays(x, y), axis=-1).reshape(-1, 2)
        return _convert(points, self._data, self.corners, margin=1e3)

    def readout(self, name: str, x: float, y: float) -> str:
        lines = f"{self.y.label}: {self.y.format(y)}\n{self.x.label}: {self.x.format(x)}"
        return f"{name}\n{lines}" if name else lines

    def to_data(self, pixels: Any) -> Floats:
        return _convert(np.asarray(pixels), self.corners, self._data)


def _convert(points: Floats, source: Floats, target: Floats, margin: float = 0) -> Floats:
    share = np.clip((points - source[0]) / (source[1] - source[0]), -margin, 1 + margin)
    return target[0] + share * (target[1] - target[0])
