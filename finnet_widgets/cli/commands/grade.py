"""``finnet grade``: run the returned notebooks, and write grades and feedback."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...core.errors import listing
from ...core.progress import ProgressLine
from ..extras import require
from ..output import print_rows

if TYPE_CHECKING:
    from ...course.homework.results import Result

_MOST_WORKERS = 8
_MISTAKES_SHOWN = 3


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "grade",
        help="grade returned homework; this runs the students' code",
        description="Run the notebooks in DIR, and write the grades, a feedback page for each "
        "student, a class report and the open questions. This runs the students' code with your "
        "rights: use --isolate, or a virtual machine.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="subfolders are searched too")
    parser.add_argument(
        "--out", type=Path, default="grades.csv", metavar="FILE", help="a .csv or .xlsx file"
    )
    parser.add_argument("--key", type=Path, metavar="FILE", help="if it is not near DIR")
    parser.add_argument(
        "--isolate", action="store_true", help="hide your files and the network (Linux, bubblewrap)"
    )
    parser.add_argument(
        "--timeout", type=_count, default=20, metavar="SECONDS", help="for each cell (default 20)"
    )
    parser.add_argument(
        "--workers", type=_count, metavar="N", help="notebooks at a time (default: one per core)"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    require("grade")
    from ...course.homework import isolation, returned, tables
    from ...course.homework.grading import grade_class
    from ...course.homework.key import load_key
    from ...course.homework.running import Limits
    from ...course.homework.saving import Outputs

    outputs = Outputs(arguments.out)
    marks = tables.read_marks(outputs.open_questions)
    files = returned.read_folder(arguments.folder)
    key = load_key(arguments.key) if arguments.key else returned.find_key(arguments.folder, files)
    homework = key.homework()
    notebooks, strays = returned.by_student(key, files)
    if arguments.isolate:
        isolation.check_sandbox(key.path, arguments.folder, arguments.out)
    else:
        print("This runs the students' code with your rights. See --isolate.", file=sys.stderr)
    outputs.feedback.mkdir(parents=True, exist_ok=True)  # fail now, not after the wait

    limits = Limits(arguments.timeout, arguments.isolate)
    workers = arguments.workers or min(_cores(), _MOST_WORKERS)
    progress = ProgressLine("Grading") if sys.stderr.isatty() else lambda _: None
    results = grade_class(key, homework, notebooks, limits, workers, progress)
    if unused := tables.apply_marks(results, marks):
        strays.append(f"{unused} of your marks were for answers that have changed or are gone.")
    moved = outputs.save(homework, results, strays)

    _print_summary(results)
    print(*strays, sep="\n", end="\n" * bool(strays))
    print(f"\nGrades: {outputs.grades}\nClass report: {outputs.report}")
    print(f"Feedback, with answers, for after the deadline: {outputs.feedback}")
    if waiting := sum(answer.points is None for result in results for answer in result.answers):
        print(
            f"Open answers to mark: {waiting}. Enter the marks in {outputs.open_questions}, and "
            "run this again."
        )
    if moved:
        print(f"The earlier tables are kept as {listing(moved)}.")


def _print_summary(results: Sequence[Result]) -> None:
    from ...course.homework.results import commonest_mistakes

    def shown(text: str) -> str:
        return "".join(filter(str.isprintable, text))  # a student's text must not steer a terminal

    print_rows(
        (
            {
                "student": shown(result.entry.label),
                "score": f"{result.score:g} of {result.out_of:g}",
                "to mark": f"{result.to_mark:g}" if result.to_mark else "",
                "notes": shown(" ".join(result.all_notes)),
            }
            for result in results
        ),
        "table",
    )
    if mistakes := commonest_mistakes(results)[:_MISTAKES_SHOWN]:
        print("\nCommonest mistakes:")
        for mistake in mistakes:
            print(f"{len(mistake.students):4d}  {mistake.question.id}: {shown(mistake.words)}")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"give a whole number from 1 up, not {text!r}")
    return int(text)
