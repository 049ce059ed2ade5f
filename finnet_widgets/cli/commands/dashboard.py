"""``finnet dashboard``: every explorer on a web page, with no notebook in sight."""

from __future__ import annotations

import argparse

from ...core.errors import InputError
from ...publishing.dashboard import MAX_PAGES
from ..extras import require

_LAST_PORT = 65535

HELP = "serve the explorers and the workbench as a web page"
DESCRIPTION = "Serve every explorer and the workbench through Voila. Ctrl+C stops it."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Other options go to Voila. Write them with =, as in --theme=dark."
    parser.allow_abbrev = False
    parser.add_argument("--ip", default="localhost", help="where to listen (default: localhost)")
    parser.add_argument("--port", type=int, default=8866, help="default: 8866, or the next free")
    parser.add_argument("--no-browser", action="store_true", help="do not open the page")
    parser.add_argument(
        "--max-pages",
        type=int,
        default=MAX_PAGES,
        metavar="N",
        help=f"how many pages may be open at once, at about 200 MB each (default: {MAX_PAGES})",
    )
    parser.set_defaults(passed_on=[])


def run(arguments: argparse.Namespace) -> None:
    require("dashboard")
    if not 0 < arguments.port <= _LAST_PORT:
        raise InputError(f"There is no port {arguments.port}. Choose one from 1 to {_LAST_PORT}.")
    if arguments.max_pages < 1:
        raise InputError(f"--max-pages={arguments.max_pages} would let nobody in. Give 1 or more.")
    if stray := [word for word in arguments.passed_on if not word.startswith("-")]:
        raise InputError(
            f"The dashboard does not take {stray[0]!r}. Upload a file on its page, and write "
            "an option with =, as in --theme=dark."
        )
    from ...publishing.dashboard.server import serve

    flags = ["--no-browser"] if arguments.no_browser else []
    serve(arguments.ip, arguments.port, [*arguments.passed_on, *flags], arguments.max_pages)
