"""The base of every chart: a bqplot figure whose marks update in place."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import bqplot
import numpy as np
from ipywidgets import CallbackDispatcher, Layout

from . import stills, theme
from .sketch import HEAVY, LINE_HEIGHT, THIN, Key, Path, Sketch, Text, legend_height

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TITLE_HEIGHT = 26
_ROW_POINTS = 160
_MOST_STRETCH = 2.4
_TEXT_STYLES = [(a, False) for a in ("start", "middle", "end")] + [
    ("start", True),
    ("middle", True),
]
_NUMBERS = itertools.count()


class Host:
    """What charts and controls ask of the explorer that they are in. This one stands for none."""

    def by_hand(self, gesture: object = None) -> AbstractContextManager[Any]:
        """Around a change that the user makes. Those of one ``gesture`` are undone together."""
        return nullcontext()

    def as_printed(self) -> AbstractContextManager[Any]:
        """While it lasts, charts have the size of a page, whatever the window's is."""
        return nullcontext()

    def in_money(self, text: str) -> str:
        return text

    def chart_note(self) -> str:
        """What must go with a chart that is saved alone."""
        return ""


class Chart(bqplot.Figure):
    """Shows a `Sketch` of ``width`` by ``height`` units, which the style sheet may magnify.

    The marks are made once, so that redrawing creates no widget and sends only what changed.
    A subclass's ``draw`` starts from `sketch`, keeps below ``top``, and ends with `show`.
    """

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = self.designed = width, height
        self.heading, self.top, self.drawn = "", TITLE_HEIGHT, Sketch()
        self.on_slide = False
        self.host, self.css = Host(), f"finnet-chart-{next(_NUMBERS)}"
        self._is_held = False
        self._scales = {
            "x": bqplot.LinearScale(min=0, max=width, allow_padding=False),
            "y": bqplot.LinearScale(min=0, max=height, reverse=True, allow_padding=False),
        }
        common = {"scales": self._scales, "apply_clip": False, "enable_hover": False}
        self._shapes = bqplot.Lines(fill="inside", stroke_width=THIN, **common)
        self._heavy = bqplot.Lines(fill="inside", stroke_width=HEAVY, **common)
        self._labels = {
            (align, bold): bqplot.Label(
                align=align,
                font_weight="bold" if bold else "normal",
                default_size=theme.FONT_SIZE,
                text=np.array([], dtype=str),
                **common,
            )
            for align, bold in _TEXT_STYLES
        }
        self._shown: dict[int, object] = {}
        super().__init__(
            marks=[self._shapes, self._heavy, *self._labels.values()],
            scale_x=self._scales["x"],
            scale_y=self._scales["y"],
            fig_margin={"top": 0, "bottom": 0, "left": 0, "right": 0},
            padding_y=0,
            display_toolbar=False,
            background_style={"fill": "transparent"},
            layout=Layout(
                width=magnified(width), height=magnified(height), margin="0", flex="none"
            ),
            _dom_classes=("finnet-chart", self.css),
        )

    def resize(self, width: int, height: int) -> None:
        """Take this size for the next drawing."""
        if (width, height) != (self.width, self.height):
            self.width, self.height, self.top = width, height, TITLE_HEIGHT

    def fit_slide(self, width: int, height: int) -> None:
        self.on_slide = True
        self.resize(width, height)

    @property
    def row_stretch(self) -> float:
        """How much further apart than usual the rows of bars may stand, to fill the chart."""
        return _MOST_STRETCH if self.on_slide or self.height >= 300 else 1.0

    def sketch(self, heading: str) -> Sketch:
        """An empty sketch with this title, on two lines if need be."""
        self.heading = heading
        sketch, room = Sketch(), (self.width - 4) / 1.12
        first, *rest = theme.wrap(heading, room) or [""]
        sketch.text(2, 12, theme.shorten(first, room), bold=True)
        if rest:
            sketch.text(2, 12 + LINE_HEIGHT, theme.shorten(" ".join(rest), room), bold=True)
            self.top = TITLE_HEIGHT + LINE_HEIGHT  # and stays so, or the picture would jump
        return sketch

    def show(self, sketch: Sketch) -> None:
        for place, text in enumerate(sketch.texts):
            if (words := self.host.in_money(text.text)) != text.text:
                sketch.texts[place] = replace(text, text=words)
        self.drawn = sketch
        if not self._is_held:
            self._paint()

    def hold(self, held: bool) -> None:
        """While a chart is held, as one that is out of sight, the browser gets no drawing."""
        was_held, self._is_held = self._is_held, held
        if was_held and not held:
            self._paint()

    def blank(self) -> None:
        """Remove a picture that no longer holds."""
        sketch = Sketch()
        sketch.box(2, 2, self.width - 2, self.height - 2, theme.GRID, hollow=True)
        sketch.text(self.width / 2, self.height / 2, "No picture: see the message", "middle")
        self.show(sketch)

    def activate(self, key: str) -> None:
        """Do what a click does on the part whose read-out has this key."""

    def add_handles(self, **style: Any) -> bqplot.Scatter:
        """An invisible mark on top, whose points take clicks and drags."""
        handles = bqplot.Scatter(
            scales=self._scales,
            colors=[theme.CLEAR],
            opacities=[0.0],
            drag_size=1.0,
            apply_clip=False,
            **style,
        )
        self.marks: list[bqplot.Mark] = [*self.marks, handles]
        return handles

    def to_matplotlib(self) -> Figure:
        """This chart alone, on a matplotlib figure whose one axes counts points from top left."""
        return self.page().figure()

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write this chart alone, as .pdf, .png or .svg."""
        self.page().save(path, overwrite=overwrite)

    def page(self) -> stills.Page:
        with self.host.as_printed():
            return stills.Page.of([[self]], "", self.host.chart_note())

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        return stills.with_still(super()._repr_mimebundle_(**kwargs), self.page(), self.heading)

    def _paint(self) -> None:
        # The browser stretches the marks to the frame. A CSS transform would not do, because
        # bqplot measures the transformed frame and so would magnify twice.
        if self._changed(self.layout, (self.width, self.height)):
            self._scales["x"].max, self._scales["y"].max = self.width, self.height
            with self.layout.hold_sync():
                self.layout.width, self.layout.height = map(magnified, (self.width, self.height))
        self._show_paths(self._shapes, self.drawn.shapes)
        self._show_paths(self._heavy, self.drawn.heavy)
        for style, mark in self._labels.items():
            self._show_texts(mark, [t for t in self.drawn.texts if (t.align, t.bold) == style])

    def _changed(self, part: object, content: object) -> bool:
        changed = self._shown.get(id(part)) != content
        self._shown[id(part)] = content
        return changed

    def _show_paths(self, mark: bqplot.Lines, paths: Sequence[Path]) -> None:
        rows, inks = _pack(paths)
        if self._changed(mark, (rows.tobytes(), inks)):
            with mark.hold_sync():
                mark.x, mark.y = rows[..., 0], rows[..., 1]
                mark.fill_colors, mark.colors = map(list, zip(*inks, strict=True))

    def _show_texts(self, mark: bqplot.Label, texts: Sequence[Text]) -> None:
        if self._changed(mark, texts):
            with mark.hold_sync():
                mark.x = np.array([text.x for text in texts], dtype=float)
                mark.y = np.array([text.y for text in texts], dtype=float)
                mark.text = np.array([text.text for text in texts], dtype=str)
                colours = [text.colour for text in texts] or [theme.INK]
                mark.colors = colours if len(set(colours)) > 1 else colours[:1]


class ClickableChart(Chart):
    """A chart whose handles take clicks. ``_keys`` has the key that each of them stands for."""

    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height)
        self._keys: Sequence[str] = ()
        self._clicked = CallbackDispatcher()
        self._handles: Any = None

    def on_click(self, callback: Callable[[str], None], remove: bool = False) -> None:
        """Call ``callback(name)`` when the user clicks a bank, or another part with a key."""
        self._clicked.register_callback(callback, remove=remove)

    def activate(self, key: str) -> None:
        with self.host.by_hand():
            self._clicked(key)

    def _take_clicks(self, **style: Any) -> None:
        self._handles = self.add_handles(**style)
        self._handles.on_element_click(self._on_click)

    def _on_click(self, _mark: Any, event: dict[str, Any]) -> None:
        self.activate(self._keys[event["data"]["index"]])


def draw_legend(chart: Chart, sketch: Sketch, keys: Sequence[Key], margin: int = 2) -> int:
    """Put a legend at the foot of a chart, and return its top."""
    top = chart.height - legend_height(keys, chart.width - 4) - margin
    sketch.legend(keys, 2, top, chart.width - 2)
    return top


def magnified(length: float) -> str:
    """A length in a chart's units, as CSS."""
    return f"calc({length} * var(--finnet-chart-px, 1px))"


def _pack(paths: Sequence[Path]) -> tuple[np.ndarray, list[tuple[str, str]]]:
    """Rows of points, each of one fill and stroke, with NaN between and after the paths.

    bqplot makes a page element for each row, so fewer rows repaint faster.
    """
    width = max([_ROW_POINTS, *(len(path.points) for path in paths)])
    places, used = [], 0
    inks: list[tuple[str, str]] = []
    for path in paths:
        if not inks or inks[-1] != (path.fill, path.stroke) or used + len(path.points) > width:
            inks.append((path.fill, path.stroke))
            used = 0
        places.append((len(inks) - 1, slice(used, used + len(path.points))))
        used += len(path.points) + 1
    inks += [(theme.CLEAR, theme.CLEAR)] * (2 - len(inks))  # bqplot would flatten a single row
    longest = max([2, *(span.stop for _, span in places)])
    rows = np.full((len(inks), longest, 2), np.nan, dtype=np.float32)
    for place, path in zip(places, paths, strict=True):
        rows[place] = path.points
    return rows, inks


def place_handles(handles: bqplot.Scatter, centres: Any) -> None:
    """Put handles at these rows of (x, y). Those that are there already are left alone, so an
    observer of their places may call this."""
    if not np.array_equal([handles.x, handles.y], centres.T):
        with handles.hold_sync(), handles.hold_trait_notifications():
            handles.x, handles.y = centres.T
