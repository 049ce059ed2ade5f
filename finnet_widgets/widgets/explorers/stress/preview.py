"""The first lines of an upload, with menus that correct how they were read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets

from ....files.readers.options import IGNORE, Preview
from ...components import theme
from ...components.editor import Entry
from ...components.layout import WHOLE_LABEL, Words, reveal, row
from ...components.parameters import Menu

UNUSED, ALL_LINES = "not used", "any value"
_MOST_COLUMNS = 30


class PreviewForm(widgets.VBox):
    """Calls ``choose`` with a reader's option, whenever the user changes a menu."""

    def __init__(self, choose: Callable[..., None]) -> None:
        self._choose = choose
        self._choices: Mapping[str, Any] = {}
        self._read_as: dict[str, str] = {}
        self._headings: Sequence[str] = ()
        self.lines = Words(css="finnet-table")
        self.meanings: dict[str, Menu] = {}
        self.filters: dict[str, Menu] = {}
        self.sheet = Menu("Sheet", lambda title: choose(sheet=title, columns={}, where={}))
        self.exclude = Entry(
            description="Leave out", placeholder="names, with ; between them", style=WHOLE_LABEL
        )
        self.exclude.observe(self._on_exclude, "value")
        self._meanings, self._filters = row(css="finnet-panel"), row(css="finnet-panel")
        self._groups = {
            menus: widgets.VBox([Words(title, "finnet-heading"), menus])
            for title, menus in (
                ("What each column holds", self._meanings),
                ("Which lines to read", self._filters),
            )
        }
        super().__init__([self.lines, *self._groups.values(), row(self.sheet, self.exclude)])

    def show(self, preview: Preview, meanings: Sequence[str], choices: Mapping[str, Any]) -> None:
        """With no ``meanings``, the table is a grid, whose columns are all alike."""
        self._choices = choices
        first = preview.lines[0] if preview.lines else ()
        self._headings = [*dict.fromkeys(filter(None, first))][:_MOST_COLUMNS]
        self.lines.show_html(" ".join(first), _table(preview.lines))
        self._read_as = {**preview.meanings, **choices.get("columns", {})}
        items = [
            v for h in first if self._read_as.get(h) == "item" for v in preview.values.get(h, ())
        ]
        labels = [UNUSED, *meanings]
        self.meanings = self._menus(
            self._meanings,
            self.meanings,
            {name: labels for name in [*self._headings, *items] if meanings},
            self._read_as,
            self._on_meaning,
        )
        varied = {h: values for h, values in preview.values.items() if h and len(values) > 1}
        self.filters = self._menus(
            self._filters,
            self.filters,
            {h: [ALL_LINES, *values] for h, values in varied.items() if h in self._headings},
            choices.get("where", {}),
            self._on_filter,
        )
        if len(preview.sheets) > 1:
            self.sheet.offer(["", *preview.sheets], choices.get("sheet") or "")
        reveal(self.sheet, len(preview.sheets) > 1)
        self.exclude.value = "; ".join(choices.get("exclude", ()))

    def _menus(
        self,
        box: widgets.Box,
        before: Mapping[str, Menu],
        entries: Mapping[str, Sequence[str]],
        chosen: Mapping[str, str],
        act: Callable[[str, str], None],
    ) -> dict[str, Menu]:
        """A menu for each heading. One that exists is kept, so that it keeps the focus."""
        menus = {
            heading: before.get(heading)
            or Menu(theme.shorten(heading, 170), partial(act, heading), tooltip=heading)
            for heading in entries
        }
        for heading, menu in menus.items():
            value = chosen.get(heading, "")
            menu.offer(
                entries[heading], value if value in entries[heading] else entries[heading][0]
            )
        box.children = [*menus.values()]
        reveal(self._groups[box], bool(menus))
        return menus

    def _on_meaning(self, heading: str, meaning: str) -> None:
        """A meaning belongs to one column, so the column that had it gets this one's."""
        shown = {h: what for h, what in self._read_as.items() if h in self.meanings}
        before = shown.pop(heading, IGNORE)
        rivals = [h for h, what in shown.items() if what == meaning]
        columns = {h: what for h, what in shown.items() if h not in rivals}
        columns |= dict.fromkeys(rivals[:1], before) if before != IGNORE else {}
        if meaning != UNUSED or heading in self._headings:
            columns[heading] = IGNORE if meaning == UNUSED else meaning
        self._choose(columns=columns)

    def _on_filter(self, heading: str, value: str) -> None:
        others = {h: v for h, v in self._choices.get("where", {}).items() if h != heading}
        self._choose(where=others if value == ALL_LINES else {**others, heading: value})

    def _on_exclude(self, change: Any) -> None:
        names = [name.strip() for name in change.new.split(";") if name.strip()]
        if names != [*self._choices.get("exclude", ())]:
            self._choose(exclude=names)


def _table(lines: Sequence[Sequence[str]]) -> str:
    def cells(line: Sequence[str], tag: str) -> str:
        shown = [*line[:_MOST_COLUMNS], *["…"] * (len(line) > _MOST_COLUMNS)]
        return "".join(f"<{tag}>{escape(cell[:60])}</{tag}>" for cell in shown)

    body = "".join(f"<tr>{cells(line, 'td')}</tr>" for line in lines[1:])
    head = "".join(cells(line, "th") for line in lines[:1])
    label = 'style="white-space: nowrap" tabindex="0" aria-label="The first lines of the file"'
    return f"<table {label}><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
