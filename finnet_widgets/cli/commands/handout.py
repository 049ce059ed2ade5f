"""``finnet handout``: the students' copy of an instructor's own lesson."""

from __future__ import annotations

import argparse
from pathlib import Path

from ...core.errors import InputError
from ...files.writers import write_file

HELP = "make the students' copy of a lesson that you wrote"
DESCRIPTION = "Copy a worked notebook without its answers, teaching notes and outputs."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("worked", type=Path, metavar="NOTEBOOK", help="the lesson, with answers")
    parser.add_argument(
        "--out", required=True, type=Path, metavar="FILE", help="the copy, which must not exist yet"
    )


def run(arguments: argparse.Namespace) -> None:
    import nbformat

    from ...course.build import student_copy

    if arguments.out.exists():
        raise InputError(f"{arguments.out} exists, and may hold work. Delete it, or name another.")
    content = arguments.worked.read_bytes()
    try:
        worked = nbformat.reads(content.decode("utf-8-sig"), as_version=4)
    except Exception:  # nbformat raises half a dozen kinds on a damaged file
        raise InputError(f"{arguments.worked} is not a notebook. Save it from Jupyter.") from None
    text = nbformat.writes(student_copy(worked)) + "\n"
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    print(f"Wrote {write_file(arguments.out, text.encode(), overwrite=False)}.")
