"""``finnet present``: open a talk with live widgets, or write it to a file."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from ...core.errors import InputError
from ...publishing import talks
from .. import extras
from .lab import open_lab

HELP = "open a talk with live widgets, or write it to an HTML file"
DESCRIPTION = "Open a talk of about 15 minutes, ready to present. Without TOPIC, list them."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Other options go to JupyterLab. Write them with =, as in --port=8899."
    parser.allow_abbrev = False
    parser.add_argument(
        "topic", nargs="?", metavar="TOPIC", help=f"{', '.join(talks.TOPICS)}, or your own .ipynb"
    )
    parser.add_argument(
        "--dir",
        type=Path,
        default="finnet-talks",
        help="where your copies of the talks are kept (default: finnet-talks)",
    )
    parser.add_argument(
        "--html", type=Path, metavar="FILE", help="write the talk as a file that needs no Python"
    )
    parser.add_argument(
        "--notes", type=Path, metavar="FILE", help="write the speaker notes as HTML, and stop"
    )
    parser.set_defaults(passed_on=[])


def run(arguments: argparse.Namespace) -> None:
    topic = arguments.topic
    exporting = arguments.html or arguments.notes
    if topic is None and not (exporting or arguments.passed_on):
        print(_topics())
        return
    shipped = topic in talks.TOPICS
    if not (shipped or str(topic).endswith(".ipynb")):
        raise InputError(
            f"{f'There is no talk {topic!r}' if topic else 'Name a talk'}. {_topics()}"
        )
    path = arguments.dir / f"{topic}.ipynb" if shipped else Path(topic)
    if exporting:
        _export(talks.source(topic) if shipped and not path.exists() else path, arguments)
        return
    extras.require("talks")
    if shipped and not talks.hand_out(topic, path):
        print(f"Your copy {path} is kept as it is. For a fresh one, rename it and run this again.")
    talks.read(path)
    _open(path, arguments.passed_on)


def _topics() -> str:
    lines = [f"  {topic:<11} {question}" for topic, question in talks.TOPICS.items()]
    return "\n".join(["The talks are:", *lines, "Open one with: finnet present TOPIC"])


def _export(path: Path, arguments: argparse.Namespace) -> None:
    from ...files.scenarios import write_text
    from ...publishing.talks import export

    if arguments.passed_on:
        raise InputError(f"An export has no option {arguments.passed_on[0]}. Leave it out.")
    wanted = [(arguments.html, export.slides_page), (arguments.notes, export.notes_page)]
    pages = [(target, page) for target, page in wanted if target]
    if len({target.resolve() for target, _ in pages}) < len(pages):
        raise InputError("--html and --notes name the same file. Give each its own.")
    for target, _ in pages:
        if target.exists():
            raise InputError(f"{target} exists already. Delete it, or choose another name.")
        if not target.parent.is_dir():
            raise InputError(f"There is no folder {target.parent}. Make it, or choose another.")
    talk, recorded = talks.read(path), bool(arguments.html)
    if recorded:
        print("Recording the figures. Each takes a few seconds.", flush=True)
    slides = export.still_slides(talk, path.absolute().parent, recorded=recorded)
    for number, slide in enumerate(slides, 1):
        for warning in slide.warnings if recorded else ():
            print(f"Warning, slide {number}: {warning}", file=sys.stderr)
    for target, page in pages:
        write_text(target, page(slides, path.stem), overwrite=False)
        print(f"Wrote {target} from {path}: {len(slides)} slides.")


def _open(path: Path, passed_on: list[str]) -> None:
    from ...publishing.talks.live import lab_options

    print(
        f"Opening {path}. The arrow keys turn the slides; F is full screen, N opens your notes "
        "and E edits. Press Ctrl+C here to stop.",
        flush=True,
    )
    with tempfile.TemporaryDirectory(prefix="finnet-talk-") as scratch:
        open_lab(lab_options(path, Path(scratch)), passed_on)
