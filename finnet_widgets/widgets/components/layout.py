"""Small pieces of page that every panel uses."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets

from ...core.errors import InputError

_SIGNED = re.compile(r"−[^\w\s&]?\d[\d,.]*")  # a browser may break the line after a minus sign
WHOLE_LABEL = {"description_width": "initial"}  # a style, without which a label is cut short


def row(*children: widgets.Widget, css: str = "finnet-row") -> widgets.Box:
    """Children side by side, wrapping where the window is narrow."""
    return widgets.HBox(children, _dom_classes=css.split())


def button(label: str, action: Callable[[], Any]) -> widgets.Button:
    made = widgets.Button(description=label)
    made.on_click(lambda _: action())
    return made


def labelled(kind: Any, label: str, width: int, **options: Any) -> Any:
    """A menu or a field of this kind, which is ``width`` pixels wide with its label."""
    return kind(description=label, style=WHOLE_LABEL, layout={"width": f"{width}px"}, **options)


def later(seconds: float, action: Callable[[], Any]) -> bool:
    """Leave an action to the kernel's event loop. Return False if there is none, as in a script."""
    try:
        asyncio.get_running_loop().call_later(seconds, action)
    except RuntimeError:
        return False
    return True


def reveal(widget: widgets.DOMWidget, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def highlight(widget: widgets.DOMWidget, on: bool, css: str = "finnet-current") -> None:
    (widget.add_class if on else widget.remove_class)(css)


class Words(widgets.HTML):
    """A line of text. Whatever it is given, such as a bank named ``<b>``, stays text."""

    def __init__(self, text: str = "", css: str = "finnet-words") -> None:
        super().__init__()
        self.add_class(css)
        self.say(text)

    def say(self, text: str) -> None:
        self.show_html(
            text, _SIGNED.sub(r'<span class="finnet-unbroken">\g<0></span>', escape(text))
        )

    def complain(self, text: str) -> None:
        self.show_html(text, f'<span class="finnet-problem" role="alert">⚠ {escape(text)}</span>')

    def attempt(
        self, action: Callable[[], Any], success: str = "", reword: Callable[[str], str] = str
    ) -> bool:
        """Do something that changes nothing if it is refused. Say, and return, how it went."""
        try:
            action()
        except InputError as error:
            self.complain(f"{reword(str(error))} Nothing was changed.")
            return False
        self.say(success)
        return True

    def show_html(self, text: str, html: str) -> None:
        self.text, self.value = text, html
        reveal(self, bool(text))
