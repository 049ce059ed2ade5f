"""``finnet assign``: a homework notebook for each student."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from ...core.errors import InputError
from ..output import print_note, progress

HELP = "write a homework notebook for each student, with their own numbers"
DESCRIPTION = (
    "Write a notebook for each student into DIR, and the key that grading needs "
    "beside it, as DIR.key.json. Run it again with a corrected roster to update the class."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "lesson",
        metavar="LESSON",
        help="a name or number, such as 02_threat_index or 2, or a .py file of your own",
    )
    parser.add_argument(
        "--roster", required=True, metavar="FILE", help="a table with an id or name column"
    )
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="the folder for the notebooks"
    )
    parser.add_argument("--seed", help="any word; by default a random one, which the key keeps")
    parser.add_argument(
        "--answers", type=Path, metavar="DIR", help="also write worked notebooks, for yourself"
    )
    parser.add_argument("--sheet", help="the roster's sheet in a workbook")
    parser.add_argument("--encoding", help="the roster's, such as cp1250")


def run(arguments: argparse.Namespace) -> None:
    from ...files.readers.options import Options
    from ...files.readers.roster import read_roster
    from ...grading.assigning import assign

    notes: list[str] = []
    options = Options(sheet=arguments.sheet, encoding=arguments.encoding)
    try:
        students = read_roster(arguments.roster, options, notes)
    except InputError as error:
        raise InputError(str(error).replace('sheet="', '--sheet "')) from None
    for note in notes:
        print_note(note, sys.stderr)
    dealt = assign(
        *(arguments.lesson, students, arguments.out, arguments.seed, arguments.answers),
        progress=progress("Writing the notebooks"),
    )
    for change in dealt.changes:
        print(change)
    kept = f" {dealt.kept} that were there are kept as they were." if dealt.kept else ""
    print(f"Wrote {dealt.written} notebook{'s' * (dealt.written != 1)} to {arguments.out}.{kept}")
    print(f"Keep {dealt.key.path} to yourself: it holds the seed, and grading needs it.")
