"""An explorer on the page: what shows at first, what is one click away, and the window's width."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import ipywidgets as widgets

from .components import stills, theme
from .components.chart import Chart
from .components.companion import Companion
from .components.drawers import Drawers
from .components.layout import Words, button, highlight, reveal, row
from .components.stage import Columns, Stage, span_for
from .exports import Exports, table_html
from .history import History

MORE, TABLE, SAVE, SOURCES = "More", "Table", "Save and export", "Sources"


class Face:
    """``redraw`` draws the explorer's result again. ``on_view`` has the charts that show."""

    def __init__(self, explorer: Any, history: History, redraw: Callable[[], None]) -> None:
        self._explorer, self._history, self._redraw = explorer, history, redraw
        self.stage, self.companion = Stage(), Companion(self._answer)
        self.heading, self.caution = Words(css="finnet-title"), Words(css="finnet-note")
        self._premise = Words(css="finnet-premise")
        # Of a puzzle. The verdict comes and goes, so it stands where it moves no control.
        self.goals, self.verdict = Words(css="finnet-goals"), Words(css="finnet-verdict")
        self.first_controls, self._other_controls = (row(css="finnet-panel") for _ in range(2))
        self.on_view: Sequence[Chart] = ()
        self._is_lent = self._holds_all = False
        self._table = widgets.HTML().add_class("finnet-table")
        self._presets = {n: button(n, partial(explorer.apply_preset, n)) for n in explorer.presets}
        self._labels: dict[widgets.Widget, str] = {}
        self._unit = "€"

    def assemble(self, exports: Exports, above: Sequence[widgets.DOMWidget]) -> list[Any]:
        explorer, self.exports, self.above = self._explorer, exports, above
        more = widgets.VBox([self._other_controls, self.stage.rest]).add_class("finnet-more")
        panels = {MORE: more, **explorer.extra_drawers(), TABLE: self._table, SAVE: exports}
        sources = widgets.VBox([explorer.footnote_line])
        self.drawers = Drawers({**panels, SOURCES: sources}, self._history.buttons)
        self.drawers.toggles[MORE].observe(self._on_more, "value")
        for name in (TABLE, SAVE):
            self.drawers.toggles[name].observe(self._fill_drawers, "value")
        return [
            widgets.HTML(theme.STYLE_SHEET, layout={"display": "none"}),
            self.companion.script,
            row(self.heading, *self._presets.values(), css="finnet-row finnet-choices"),
            self._premise,
            self.goals,
            *above,
            self.stage.top,
            self.first_controls,
            self.verdict,
            explorer.sentence_line,
            self.stage.below,
            explorer.job,
            self.caution,
            self.drawers,
        ]

    def arrange(self, first: Columns, controls: Sequence[widgets.Widget]) -> None:
        """Show these at first, and the rest under "More". The charts must then be drawn."""
        self.heading.say(self._explorer.title)
        self.first_controls.children = controls
        others = [each for each in self._explorer.panel.children if each not in controls]
        self._other_controls.children = others
        self.stage.choose(self._explorer.charts, first)
        reveal(self.drawers.toggles[MORE], bool(others or self.stage.others))
        if not self._is_lent:
            self.stage.fit(self.stage.span)
            self._place()

    def lend(self, charts: Sequence[Chart]) -> None:
        """Another layout, such as a slide, now shows and sizes these charts."""
        self._is_lent, self.on_view = True, charts
        self._hold()

    def columns_on_screen(self) -> Columns:
        return self.stage.columns(self.drawers.toggles[MORE].value)

    def page(self, columns: Columns | None = None) -> stills.Page:
        """These charts, or all, under the words that say what state they show."""
        explorer = self._explorer
        said = [explorer.sentence or explorer.problem, explorer.job.unfinished]
        caption = " ".join(filter(None, [*said, self.caution.text, self.goals.text]))
        with explorer.as_printed():
            columns = columns or self.stage.columns(with_others=True)
            return stills.Page.of(columns, caption, explorer.footnote_line.text)

    def refresh(self, *, moving: bool) -> None:
        """Follow a new drawing."""
        explorer = self._explorer
        self.companion.describe(self.on_view, moving=moving)
        self._premise.say(explorer.in_money(explorer.premise))
        reveal(self.drawers.toggles[SOURCES], bool(explorer.footnote_line.text))
        for name, made in self._presets.items():
            highlight(made, explorer.is_at(name))
        if self._unit != explorer.money_unit:
            self._unit = explorer.money_unit
            for control in explorer.panel.controls.values():
                self._relabel(control)
        self.exports.message.say("")  # a download link would hold the old settings
        self._fill_drawers()

    @contextmanager
    def unpainted(self) -> Iterator[None]:
        """While it lasts, the browser gets no drawing. It then gets the last one."""
        before, self._holds_all = self._holds_all, True
        self._hold()
        try:
            yield
        finally:
            self._holds_all = before
            self._hold()

    @contextmanager
    def at_page_width(self) -> Iterator[None]:
        """Draw the charts for a page, unseen by the browser, and then again as they were."""
        span = self.stage.span
        if span == theme.PAGE_WIDTH or self._is_lent:
            yield
            return
        with self.unpainted():
            try:
                self.stage.fit(theme.PAGE_WIDTH)
                self._redraw()
                yield
            finally:
                self.stage.fit(span)
                self._redraw()

    def _answer(self, message: Mapping[str, Any]) -> None:
        event = message.get("event")
        if event == "press":
            self._history.end_gesture()
        elif event in ("undo", "redo"):
            self._history.buttons[event == "redo"].click()
        elif event == "activate":
            for chart in self.on_view:
                if chart.css == message["chart"]:
                    chart.activate(message["key"])
        elif event == "shown":
            if "width" in message and not self._is_lent:
                self.fit(message["width"])
            self._hold()
            self.companion.describe(self.on_view, moving=False)

    def fit(self, pixels: float) -> None:
        """Lay the charts out for this width."""
        if (span := span_for(pixels)) != self.stage.span:
            self.stage.fit(span)
            self._hold()
            self._redraw()
            self.companion.span = span
            self._place()

    def _on_more(self, _change: Any) -> None:
        self._place()
        self.companion.describe(self.on_view, moving=False)

    def _place(self) -> None:
        self.on_view = [chart for column in self.columns_on_screen() for chart in column]
        self._hold()
        self.stage.place(self.drawers.toggles[MORE].value)

    def _hold(self) -> None:
        for chart in self._explorer.charts:
            chart.hold(self._holds_all or (self.companion.is_seen and chart not in self.on_view))

    def _fill_drawers(self, _change: Any = None) -> None:
        explorer, toggles = self._explorer, self.drawers.toggles
        is_wanted = toggles[TABLE].value and explorer.result is not None
        self._table.value = table_html(explorer.to_frame()) if is_wanted else ""
        if toggles[SAVE].value:
            self.exports.list_charts()

    def _relabel(self, control: widgets.Widget) -> None:
        for part in getattr(control, "children", ()):
            self._relabel(part)
        if isinstance(control, Words):
            control.say(self._explorer.in_money(self._labels.setdefault(control, control.text)))
        elif hasattr(control, "description") and not isinstance(control, widgets.Button):
            written = self._labels.setdefault(control, control.description)
            control.description = self._explorer.in_money(written)
