"""What only the browser can do: save the open notebooks, and start a download."""

from __future__ import annotations

import json
import os
import secrets
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from .folder import visible_files

_PATIENCE_SECONDS = 8.0
_QUIET_SECONDS = 1.0  # the notebooks are saved together, so a pause means that all are done

# JupyterLab runs the command that a link in a trusted output names. It gives `element` to a script.
_CLICK = """\
if (!sessionStorage.getItem(%(once)s)) {
    sessionStorage.setItem(%(once)s, "done");
    const link = element.appendChild(document.createElement("a"));
    for (const [name, value] of Object.entries(%(attributes)s)) link.setAttribute(name, value);
    const click = (tries) =>
        link.isConnected ? link.click() : tries && setTimeout(click, 50, tries - 1);
    click(100);
}"""


class Frontend(widgets.Output):
    """An unseen output that clicks links in the student's browser."""

    outputs: tuple[dict[str, Any], ...]

    def __init__(self) -> None:
        super().__init__(layout={"display": "none"})

    def save_all(self, folder: Path) -> set[str]:
        """Have JupyterLab save whatever is open. Return the files that it saved: none if it
        did not answer, as another editor would not."""
        before = latest = _times(folder)
        self._click({"data-commandlinker-command": "docmanager:save-all"})
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while time.monotonic() < deadline:
            time.sleep(0.1)
            if (now := _times(folder)) != latest:
                latest, deadline = now, time.monotonic() + _QUIET_SECONDS
        self.outputs = ()
        return {name for name in latest if latest[name] != before.get(name)}

    def download(self, name: str, address: str) -> None:
        self._click({"download": name, "href": address})

    def _click(self, attributes: dict[str, str]) -> None:
        # A reloaded page draws this output again, and must not click again.
        once = json.dumps(f"finnet-{secrets.token_hex(8)}")
        script = _CLICK % {"once": once, "attributes": json.dumps(attributes)}
        data = {"application/javascript": script}
        self.outputs = ({"output_type": "display_data", "data": data, "metadata": {}},)


def own_notebook() -> str:
    """The name of the notebook that started this kernel, if Jupyter says."""
    return Path(os.environ.get("JPY_SESSION_NAME", "")).name


def _times(folder: Path) -> dict[str, int]:
    times = {}
    for name, path in visible_files(folder).items():
        if path.suffix == ".ipynb":
            with suppress(OSError):  # it is being replaced
                times[name] = path.stat().st_mtime_ns
    return times
