"""The drawers that give an explorer's numbers, figures and settings."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets
import traitlets

from ..core.errors import ConvergenceError, InputError
from .components import stills, theme
from .components.drawers import download_link, upload_button
from .components.editor import Entry
from .components.layout import WHOLE_LABEL, Words, button, labelled, row
from .components.parameters import offer, set_by_hand

_MOST_TABLE_ROWS = 400
_ON_SCREEN, _ALL = "what is on screen", "all the charts"
_DOWNLOADS = {
    "pdf": ("Figure (PDF)", "application/pdf"),
    "png": ("Figure (PNG)", "image/png"),
    "svg": ("Figure (SVG)", "image/svg+xml"),
    "csv": ("Numbers (CSV)", "text/csv"),
    "json": ("Settings (JSON)", "application/json"),
    "html": ("Live figure (HTML)", "text/html"),
}


def table_html(frame: Any) -> str:
    return frame.rename(columns=lambda name: str(name).replace("_", " ")).to_html(
        max_rows=_MOST_TABLE_ROWS,
        na_rep="n/a",
        float_format=lambda value: f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}",
    )


class Exports(widgets.VBox):
    """``live_page`` gives a figure to play with. A report, from ``to_html``, takes its place."""

    def __init__(
        self, explorer: Any, live_page: Callable[[], str], load: Callable[[bytes], None]
    ) -> None:
        self._explorer, self._live_page = explorer, live_page
        self.message = Words()
        self.menu = widgets.Dropdown(
            description="Figure of", options=[_ON_SCREEN], style=WHOLE_LABEL
        )
        self.unit = labelled(Entry, "Unit of money", 190)
        traitlets.dlink((explorer, "money_unit"), (self.unit, "value"))
        self.unit.observe(self._set_unit, "value")
        self.menu.observe(lambda _: self.message.say(""), "value")
        made = [button(label, partial(self._offer, end)) for end, (label, _) in _DOWNLOADS.items()]
        if hasattr(explorer, "to_html"):
            made[-1].description = "Report (HTML)"
        upload = upload_button(
            "Load settings",
            ".json",
            lambda content: self.message.attempt(partial(load, content), "Settings loaded."),
        )
        rows = row(self.menu, *made[:3]), row(*made[3:], upload, self.unit)
        super().__init__([*rows, self.message])

    def list_charts(self) -> None:
        titles = (theme.shorten(chart.heading, 300) for chart in self._explorer.charts)
        alone = [f"chart {number}: {title}" for number, title in enumerate(titles, 1)]
        options = [_ON_SCREEN, _ALL, *alone]
        offer(self.menu, options, options[min(self.menu.index, len(options) - 1)])

    def _set_unit(self, change: Any) -> None:
        if change.new != self._explorer.money_unit:
            self.message.attempt(partial(set_by_hand, self._explorer, "money_unit", change.new))

    def _offer(self, ending: str) -> None:
        try:
            content = self._content(ending)
        except (InputError, ConvergenceError) as error:
            self.message.complain(str(error))
        else:
            name = f"{self._explorer.kind.replace('.', '-')}.{ending}"
            self.message.show_html(name, download_link(name, _DOWNLOADS[ending][1], content))

    def _content(self, ending: str) -> str | bytes:
        explorer = self._explorer
        if ending == "html" and not hasattr(explorer, "to_html"):
            self.message.say("Recording the figure. This takes about ten seconds.")
            return self._live_page()
        if ending == "html":
            return explorer.to_html(
                lambda done: self.message.say(f"Writing the report: {done:.0%}")
            )
        if ending not in stills.FORMATS:
            return explorer.to_csv() if ending == "csv" else explorer.to_json()
        if self.menu.value in (_ON_SCREEN, _ALL):
            columns = explorer.face.columns_on_screen() if self.menu.value == _ON_SCREEN else None
            return explorer.face.page(columns).to_bytes(ending)
        return explorer.charts[self.menu.index - 2].page().to_bytes(ending)
