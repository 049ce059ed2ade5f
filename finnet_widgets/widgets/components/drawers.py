"""The panels under an explorer, and the buttons that move files in and out of the browser."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

from .layout import reveal, row


class Drawers(widgets.VBox):
    """A row of buttons, each of which opens or closes its panel. ``others`` end the row."""

    def __init__(
        self, panels: Mapping[str, widgets.DOMWidget], others: Sequence[widgets.Button]
    ) -> None:
        self.toggles = {name: widgets.ToggleButton(description=name) for name in panels}
        for name, panel in panels.items():
            reveal(panel.add_class("finnet-drawer"), False)
            self.toggles[name].observe(lambda change, p=panel: reveal(p, change.new), "value")
        others[0].layout.margin = "2px 2px 2px auto"
        tools = row(*self.toggles.values(), *others, css="finnet-row finnet-tools")
        super().__init__([tools, *panels.values()])


def data_address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def download_link(name: str, media_type: str, content: str | bytes) -> str:
    """HTML for a link that holds its file, so that it works on any server, Binder included."""
    if isinstance(content, str):
        media_type, content = f"{media_type};charset=utf-8", content.encode()
    address = data_address(media_type, content)
    return f'<a download="{escape(name)}" href="{address}">Download {escape(name)}</a>'


def upload_button(
    label: str, accept: str, receive: Callable[..., Any], *, named: bool = False
) -> widgets.FileUpload:
    """A button that passes the content of the file that the user picks to ``receive``, and with
    ``named`` its name too."""
    upload = widgets.FileUpload(description=label, tooltip=label, accept=accept)

    def take(change: Any) -> None:
        for file in change.new:
            receive(bytes(file.content), *[file.name] * named)
        upload.value = ()  # or the same file could not be picked twice

    upload.observe(take, "value")
    return upload
