"""``finnet lab``: hand out the lessons and open them."""

from __future__ import annotations

import argparse
import os
from pathlib import Path

from ...course.handout import FIRST_LESSON, copy_lessons

HELP = "copy the lessons to a folder and open JupyterLab"
DESCRIPTION = "Copy the lessons to DIR, keeping any work that is there, and open JupyterLab."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Other options go to JupyterLab. Write them with =, as in --port=8899."
    parser.allow_abbrev = False
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default="finnet-lessons",
        metavar="DIR",
        help="the folder for the lessons (default finnet-lessons)",
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.set_defaults(passed_on=[])


def run(arguments: argparse.Namespace) -> None:
    copied, kept = copy_lessons(arguments.folder)
    print(
        f"The lessons are in {arguments.folder}: {len(copied)} copied, "
        f"{len(kept)} kept as they were."
    )
    if kept:
        print("For a fresh copy of one, rename yours and run this again.")
    if arguments.copy_only:
        return
    if _is_root() and "--allow-root" not in arguments.passed_on:
        print("You are root, as is usual in a container, so JupyterLab runs as root too.")
    options = [
        f"--ServerApp.root_dir={arguments.folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
    ]
    open_lab(options, arguments.passed_on)


def open_lab(options: list[str], passed_on: list[str]) -> None:
    """JupyterLab refuses an option that is given twice, so the user's takes the place of ours."""
    from jupyterlab.labapp import LabApp

    given = {option.partition("=")[0] for option in passed_on}
    options = [*options, "--allow-root"] if _is_root() else options
    kept = [option for option in options if option.partition("=")[0] not in given]
    LabApp.launch_instance([*kept, *passed_on])


def _is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0
