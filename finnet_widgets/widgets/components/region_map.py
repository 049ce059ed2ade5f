"""A plane of two parameters, divided into labelled regions, with a point to click or drag."""

from __future__ import annotations

import base64
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import bqplot
import numpy as np
from ipywidgets import CallbackDispatcher, Image
from scipy import ndimage

from . import theme
from .axes import Axes, Axis
from .chart import Chart, place_handles
from .curve import (
    UNDER_ALL,
    Points,
    Series,
    draw_lines_and_points,
    keys_of,
    room_for_names,
    write_names,
)
from .sketch import LINE_HEIGHT, Key, Sketch, Spot

_CLEAR_PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAQAAAC1HAwCAAAAC0lEQVR4nGNgYAAAAAMAAbitOmMAAAAASUVORK5CYII="
)
_RIM = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)] * 2)  # twice, since text should shun the point
_CLICK_MARGIN = 8  # pixels beyond the axes in which a click still counts, as one on the edge


@dataclass(frozen=True)
class Region:
    """``tag`` is written inside the region, so that colour is not the only cue."""

    label: str
    colour: str
    tag: str = ""


@dataclass(frozen=True)
class Area:
    """A region that lies between two curves over a rising ``x``, wherever ``high`` is above
    ``low``. Its tag takes the page's ink, so give it a see-through colour."""

    region: Region
    x: Any
    low: Any
    high: Any


class RegionMap(Chart):
    """A ``live`` map reports its point all through a drag, for an explorer that can keep up.
    ``hint`` is a few words that stand by the point, such as "drag me"."""

    def __init__(
        self, width: int = 350, height: int = 300, *, live: bool = False, hint: str = ""
    ) -> None:
        super().__init__(width, height)
        self.hint = hint
        self._axes: Axes | None = None
        self._picked = CallbackDispatcher()
        # An unseen pane: an image is the only mark that tells where on it a click fell.
        self._targets = bqplot.Image(image=Image(value=_CLEAR_PIXEL), scales=self._scales)
        self._targets.on_element_click(self._on_click)
        self.marks = [*self.marks, self._targets]
        self._handle = self.add_handles(default_size=500, enable_move=True)
        self._handle.on_drag_end(self._on_drop)
        self._following, self._centre = False, np.empty((0, 2))
        # Trait changes are throttled to the kernel's pace, while drag events would queue up.
        self._handle.observe(self._on_move, ["x", "y"])
        if live:
            self._handle.update_on_move = True
            self._handle.on_drag_start(self._on_grab)

    def on_pick(self, callback: Callable[[float, float], None], remove: bool = False) -> None:
        """Call ``callback(x, y)`` when the user clicks the plane or drops the point."""
        self._picked.register_callback(callback, remove=remove)

    def picks(self, count: int) -> dict[tuple[int, int], Callable[[], None]]:
        """What a click does, for each point of a grid of ``count`` by ``count``, by its pixel."""
        ends = self._axes.corners.T if self._axes else ()
        points = itertools.product(*(np.linspace(low, high, count) for low, high in ends))
        return {(round(x), round(y)): partial(self._pick, {"x": x, "y": y}) for x, y in points}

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
        sketch, axes = self._open(title, x, y, regions, series, points, 0)
        across = axes.to_pixels(np.linspace(x.low, x.high, cells.shape[1] + 1), y.low)[:, 0]
        up = axes.to_pixels(x.low, np.linspace(y.low, y.high, cells.shape[0] + 1))[:, 1]
        for number, region in enumerate(regions):
            _fill(sketch, cells == number, across, up, region)
        # The cells are pale in a dark theme too, so only black text can stand on them.
        self._close(sketch, axes, point, series, points, 0, theme.BLACK)

    def draw_areas(
        self,
        title: str,
        x: Axis,
        y: Axis,
        areas: Sequence[Area],
        point: tuple[float, float],
        *,
        series: Sequence[Series] = (),
        points: Sequence[Points] = (),
    ) -> None:
        """Like `draw`, for regions whose borders are known: they come out smooth."""
        room = room_for_names(self, series)
        sketch, axes = self._open(title, x, y, [a.region for a in areas], series, points, room)
        edged = [(a.region, axes.to_pixels(a.x, a.low), axes.to_pixels(a.x, a.high)) for a in areas]
        for region, lower, upper in edged:
            _fill_between(sketch, region, lower, upper)
        self._close(sketch, axes, point, series, points, room, theme.INK, edged)

    def _open(
        self,
        title: str,
        x: Axis,
        y: Axis,
        regions: Sequence[Region],
        series: Sequence[Series],
        points: Sequence[Points],
        room: float,
    ) -> tuple[Sketch, Axes]:
        sketch = self.sketch(title)
        keys = [Key(region.label, region.colour) for region in regions if region.label]
        self._axes = Axes(self, sketch, x, y, keys + keys_of(series, points, room))
        return sketch, self._axes

    def _close(
        self,
        sketch: Sketch,
        axes: Axes,
        point: tuple[float, float],
        series: Sequence[Series],
        points: Sequence[Points],
        room: float,
        ink: str,
        edged: Sequence[tuple[Region, Any, Any]] = (),
    ) -> None:
        """Draw all that lies on the regions, with the tags of those whose edges are given."""
        draw_lines_and_points(sketch, axes, series, points)
        centre = axes.to_pixels(*point)
        sketch.marker(centre, 8, "circle", theme.PAGE, heavy=True)
        sketch.marker(centre, 5.5, "circle", theme.INK, heavy=True)
        if (away := np.array([axes.x.beyond(point[0]), -axes.y.beyond(point[1])])).any():
            sketch.overflow(centre + 18 * away, away)
        sketch.spots.insert(0, Spot(axes.readout("Now", *point), centre, 7))
        rim = Points("", *axes.to_data(centre + 7 * _RIM).T)
        namer = write_names(sketch, axes, series, [*points, rim], room)
        for region, lower, upper in edged:
            if region.tag:
                namer.within(region.tag, lower, upper)
        if self.hint:
            namer.tag(self.hint, centre, ink, gap=11)
        self.show(sketch)
        corners = axes.corners + _CLICK_MARGIN * np.array([[-1, 1], [1, -1]])
        with self._targets.hold_sync():
            self._targets.x, self._targets.y = corners.T
        self._centre = centre[None]
        place_handles(self._handle, self._centre)

    def _on_click(self, _mark: Any, event: dict[str, Any]) -> None:
        self._pick({name.removeprefix("click_"): at for name, at in event["data"].items()})

    def _on_grab(self, _mark: Any, _event: Any) -> None:
        self._following = True

    def _on_move(self, _change: Any) -> None:
        if self._following:
            self._following = False  # redrawing moves the handle too
            try:
                self._pick({"x": self._handle.x[0], "y": self._handle.y[0]}, self)
            finally:
                self._following = True
        else:  # a last move may be reported after the release
            place_handles(self._handle, self._centre)

    def _on_drop(self, _mark: Any, event: dict[str, Any]) -> None:
        self._following = False
        self._pick(event["point"], self if self._handle.update_on_move else None)
        place_handles(self._handle, self._centre)  # a drop beyond the edge may draw nothing

    def _pick(self, point: dict[str, float], gesture: object = None) -> None:
        if self._axes:
            with self.host.by_hand(gesture):
                self._picked(*self._axes.to_data([point["x"], point["y"]]).tolist())


def _fill(sketch: Sketch, inside: Any, across: Any, up: Any, region: Region) -> None:
    """Cover the cells with few boxes: a run along a row grows upwards while the rows repeat.

    The tag stands in each piece of the region that has an ellipse of room.
    """
    changes = np.flatnonzero(np.any(inside[1:] != inside[:-1], axis=1)) + 1
    for first, last in zip([0, *changes], [*changes, len(inside)], strict=True):
        ends = np.flatnonzero(np.diff(inside[first], prepend=False, append=False))
        for left, right in ends.reshape(-1, 2):
            sketch.box(across[left], up[last], across[right], up[first], region.colour)
            sketch.spot(region.label or region.tag, sketch.shapes[-1].points, UNDER_ALL)
    wide = theme.text_width(region.tag)
    cell = (max(1, wide / (LINE_HEIGHT + 2)) * abs(up[1] - up[0]), across[1] - across[0])
    pieces, count = ndimage.label(inside) if region.tag else (inside, 0)
    depth = ndimage.distance_transform_edt(np.pad(inside, 1), sampling=cell)[1:-1, 1:-1]
    for piece in range(1, count + 1):
        if (room := depth * (pieces == piece)).max() >= max(8, wide / 2 + cell[1]):
            deepest = np.argwhere(room >= min(room.max() - 1e-9, wide))
            row, column = deepest[np.abs(deepest - deepest.mean(axis=0)).sum(axis=1).argmin()]
            middle = across[column : column + 2].mean(), up[row : row + 2].mean()
            sketch.text(*middle, region.tag, "middle", theme.BLACK)


def _fill_between(sketch: Sketch, region: Region, lower: Any, upper: Any) -> None:
    """Fill between two rows of pixels, which grow downwards."""
    inside = lower[:, 1] > upper[:, 1]
    upper = np.minimum(upper, lower)
    for start, stop in np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2):
        span = slice(max(start - 1, 0), stop + 1)  # one point further, where the curves meet
        sketch.polygon(np.concatenate([lower[span], upper[span][::-1]]), region.colour)
        if said := region.tag or region.label:
            sketch.spot(said, sketch.shapes[-1].points, UNDER_ALL)
