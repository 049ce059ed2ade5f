"""Voila, set up to serve the dashboard and nothing else, with no internet."""

from __future__ import annotations

import errno
import ipaddress
import socket
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
from tornado.ioloop import PeriodicCallback
from traitlets.config import Config
from voila.app import Voila  # type: ignore[import-untyped]
from voila.tornado.handler import TornadoVoilaHandler  # type: ignore[import-untyped]

from ...core.errors import InputError
from .admission import PageHandler, Places
from .page import TITLE

_TEMPLATES = Path(__file__).with_name("templates")
_CELL = "from finnet_widgets.publishing.dashboard.page import Dashboard\nDashboard()"
_LARGEST_UPLOAD = 100 * 2**20
_ABANDONED_SECONDS = 3600  # closing a page stops its kernel, but a lost connection does not
_EXTENSIONS = [
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
    "anywidget",
    "bqplot",
    "bqscales",
]


class DashboardServer(Voila):
    """Voila, with a limit on the number of open pages."""

    max_pages: int

    def init_settings(self) -> dict[str, Any]:
        """Add the places to the settings that every handler sees."""
        settings = super().init_settings()
        places = Places(self.kernel_manager, self.max_pages)
        PeriodicCallback(places.review, 1000).start()
        return {**settings, "finnet_places": places}

    def init_handlers(self) -> list[tuple[Any, ...]]:
        """Put our handler of pages in the place of Voila's."""
        return [
            (route, PageHandler if handler is TornadoVoilaHandler else handler, *rest)
            for route, handler, *rest in super().init_handlers()
        ]


def serve(ip: str, port: int, options: Sequence[str], max_pages: int) -> None:
    """Serve the dashboard until interrupted.

    Args:
        ip: The address to listen on.
        port: The first port to try.
        options: Voila's own options.
        max_pages: How many pages may be open at once.

    Raises:
        InputError: If Voila cannot use the options or the address.
    """
    # Voila serves files from beside its notebook, so that gets an empty folder of its own.
    with tempfile.TemporaryDirectory(prefix="finnet-dashboard-") as folder:
        voila = DashboardServer.instance(config=_settings(ip, port), config_file_paths=[])
        voila.max_pages = max_pages
        try:
            voila.initialize([_write_notebook(Path(folder)), *options])
        except (SystemExit, ValueError):
            raise InputError(
                f"Voila cannot start with {' '.join(options)}. See voila --help for its options."
            ) from None
        voila.template_paths.insert(0, str(_TEMPLATES))
        local = _is_local(voila.ip)
        voila.tornado_settings = {
            "allow_remote_access": not local,
            "websocket_max_message_size": _LARGEST_UPLOAD,
            **voila.tornado_settings,
        }
        if not local:
            print(
                f"Warning: listening on {voila.ip or 'every address'}, beyond this computer. "
                "Whoever can reach it can start Python processes under your account, and nothing "
                "is encrypted. Use a network that you trust, and add --token to ask for a secret.",
                file=sys.stderr,
                flush=True,
            )
        print(
            f"Open pages are limited to {max_pages}, at about 200 MB each. "
            "To change that, use --max-pages.",
            flush=True,
        )
        try:
            voila.start()
        except OSError as error:
            if error.errno != errno.EADDRNOTAVAIL and not isinstance(error, socket.gaierror):
                raise
            raise InputError(
                f"Cannot listen on {voila.ip}: {error.strerror}. "
                "Give --ip an address of this computer, or leave it out."
            ) from None


def _is_local(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address.lower() == "localhost"


def _settings(ip: str, port: int) -> Config:
    return Config(
        Voila=Config(ip=ip, port=port),
        VoilaConfiguration=Config(
            preheat_kernel=True,  # the next visitor's page is built before they ask for it
            file_allowlist=[],
            extension_allowlist=_EXTENSIONS,
            allow_template_override="NO",
        ),
        MappingKernelManager=Config(cull_idle_timeout=_ABANDONED_SECONDS),
    )


def _write_notebook(folder: Path) -> str:
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(_CELL)])
    notebook.metadata.title = TITLE
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path := folder / "dashboard.ipynb")
    return str(path)
