"""A plane of two parameters, divided into labelled regions, with a point to click or drag."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from ipywidgets import CallbackDispatcher
from scipy import ndimage

from . import theme
from .axes import Axes, Axis
from .chart import Chart
from .curve import Points, Series, draw_lines_and_points, keys_of
from .sketch import Key, Sketch

_TARGETS = 20  # bqplot does not say where a click fell, so a grid of unseen squares takes it


@dataclass(frozen=True)
class Region:
    """``tag`` is written inside the region, so that colour is not the only cue."""

    label: str
    colour: str
    tag: str = ""


class RegionMap(Chart):
    def __init__(self, width: int = 350, height: int = 300) -> None:
        super().__init__(width, height)
        self._axes: Axes | None = None
        self._picked = CallbackDispatcher()
        size = int(1.1 * (max(width, height) / _TARGETS) ** 2)
        self._targets = self.add_handles(marker="square", default_size=size)
        self._targets.on_element_click(self._on_click)
        self._handle = self.add_handles(default_size=500, enable_move=True)
        self._handle.on_drag_end(self._on_drop)

    def on_pick(self, callback: Callable[[float, float], None], remove: bool = False) -> None:
        """Call ``callback(x, y)`` when the user clicks the plane or drops the point."""
        self._picked.register_callback(callback, remove=remove)

    def draw(
        self,
        title: str,
        x: Axis,
        y: Axis,
        cells: Any,
        regions: Sequence[Region],
        point: tuple[float, float],
        *,
        series: Sequence[Series] = (),
        points: Sequence[Points] = (),
    ) -> None:
        """``cells[row, column]`` indexes ``regions``, on an even grid whose row 0 is at y.low.

        ``series`` and ``points`` are drawn on top, as in a `Curve`: exact borders, for example.
        """
        cells = np.asarray(cells, dtype=int)
        sketch = self.sketch(title)
        keys = [Key(region.label, region.colour) for region in regions if region.label]
        self._axes = axes = Axes(self, sketch, x, y, keys + keys_of(series, points))
        across = axes.to_pixels(np.linspace(x.low, x.high, cells.shape[1] + 1), y.low)[:, 0]
        up = axes.to_pixels(x.low, np.linspace(y.low, y.high, cells.shape[0] + 1))[:, 1]
        for number, region in enumerate(regions):
            _fill(sketch, cells == number, across, up, region)
        draw_lines_and_points(sketch, axes, series, points)
        centre = axes.to_pixels(*point)
        sketch.marker(centre, 7, "circle", theme.PAGE, heavy=True)
        sketch.marker(centre, 4.5, "circle", theme.INK, heavy=True)
        self.show(sketch)
        grid = np.meshgrid(*(np.linspace(e[0], e[-1], _TARGETS + 1) for e in (across, up)))
        for mark, (xs, ys) in ((self._targets, grid), (self._handle, centre)):
            with mark.hold_sync():
                mark.x, mark.y = np.ravel(xs), np.ravel(ys)

    def _on_click(self, _mark: Any, event: dict[str, Any]) -> None:
        self._pick(event["data"])

    def _on_drop(self, _mark: Any, event: dict[str, Any]) -> None:
        self._pick(event["point"])

    def _pick(self, point: dict[str, float]) -> None:
        if self._axes:
            self._picked(*self._axes.to_data([point["x"], point["y"]]).tolist())


def _fill(sketch: Sketch, inside: Any, across: Any, up: Any, region: Region) -> None:
    """Cover the cells with few boxes: a run along a row grows upwards while the rows repeat."""
    changes = np.flatnonzero(np.any(inside[1:] != inside[:-1], axis=1)) + 1
    for first, last in zip([0, *changes], [*changes, len(inside)], strict=True):
        ends = np.flatnonzero(np.diff(inside[first], prepend=False, append=False))
        for left, right in ends.reshape(-1, 2):
            sketch.box(across[left], up[last], across[right], up[first], region.colour)
    cell = (abs(up[1] - up[0]), across[1] - across[0])
    room = ndimage.distance_transform_edt(np.pad(inside, 1), sampling=cell)[1:-1, 1:-1]
    if region.tag and room.max() >= max(8, theme.text_width(region.tag) / 2):
        deepest = np.argwhere(room >= room.max() - 1e-9)
        row, column = deepest[len(deepest) // 2]
        sketch.text(
            across[column : column + 2].mean(),
            up[row : row + 2].mean(),
            region.tag,
            "middle",
            theme.BLACK,
        )
