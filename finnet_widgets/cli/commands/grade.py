"""``finnet grade``: run the returned notebooks, and write grades and feedback."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.errors import listing
from ..extras import require
from ..output import print_rows, progress

if TYPE_CHECKING:
    from ...grading.results import Result
    from ...grading.submissions import Line

_MOST_WORKERS = 8
_MISTAKES_SHOWN = 3
_FILES_SHOWN = 10

HELP = "grade returned homework; this runs the students' code"
DESCRIPTION = (
    "Run the notebooks that came back, and write the grades, a feedback page for "
    "each student, a class report and the open questions. This runs the students' code with "
    "your rights: use --isolate, or a virtual machine."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="+",
        type=Path,
        metavar="DIR",
        help="a folder, a course platform's zip or a notebook, with all that is inside it",
    )
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="a .csv or .xlsx file (default grades.csv)"
    )
    parser.add_argument("--key", type=Path, metavar="FILE", help="if it is not near DIR")
    parser.add_argument(
        "--isolate", action="store_true", help="hide your files and the network (Linux, bubblewrap)"
    )
    parser.add_argument(
        "--timeout", type=_count, default=20, metavar="SECONDS", help="for each cell (default 20)"
    )
    parser.add_argument(
        "--workers",
        type=_count,
        metavar="N",
        help=f"notebooks at a time (default: one per core, up to {_MOST_WORKERS})",
    )


def run(arguments: argparse.Namespace) -> None:
    require("grade")
    from ...grading import isolation, pages
    from ...grading.delivery import read_delivery
    from ...grading.grading import grade_class
    from ...grading.key import load_key
    from ...grading.running import Limits
    from ...grading.saving import choose_outputs
    from ...grading.submissions import find_key, sort_out

    files = read_delivery(arguments.folder)
    key = load_key(arguments.key) if arguments.key else find_key(arguments.folder, files)
    homework = key.homework()
    outputs = choose_outputs(arguments.out, key, homework)
    if arguments.isolate:
        isolation.check_sandbox(key.path, *arguments.folder, outputs.grades)
    else:
        print("This runs the students' code with your rights. See --isolate.", file=sys.stderr)
    outputs.prepare()
    entered, _ = outputs.read_marks(key, ())  # a bad sheet fails now, not after the wait

    submissions, lines = sort_out(key, homework, files, progress("Reading"))
    limits = Limits(arguments.timeout, arguments.isolate)
    workers = arguments.workers or min(_cores(), _MOST_WORKERS)
    results = grade_class(submissions, limits, workers, progress("Grading"), entered.marks)

    current = {each for r in results for answer in r.answers for each in answer.references}
    record, notes = outputs.read_marks(key, current)
    spare_marks = record.apply(results)
    warnings = [*_warnings(results, lines, record.handed_in), *notes]
    if spare_marks:
        warnings.append(
            f"{len(spare_marks)} of your marks are for answers that have changed or are missing: "
            f"{'; '.join(spare_marks[:_FILES_SHOWN])}. They are kept, and count again when those "
            "answers do."
        )
    written = {
        outputs.feedback / f"{result.entry.file}.html": pages.feedback_page(homework, result)
        for result in results
    }
    written[outputs.report] = pages.class_report(homework, results, lines, warnings, spare_marks)
    moved = outputs.save(record, results, written)

    _print_summary(results)
    print(f"\n{pages.summary(results)}", *(f"Warning: {_shown(w)}" for w in warnings), sep="\n")
    print(f"\nGrades: {outputs.grades}")
    print(f"Class report, with what became of each file: {outputs.report}")
    print(f"Feedback, with answers, for after the deadline: {outputs.feedback}")
    if waiting := sum(answer.points is None for result in results for answer in result.answers):
        print(
            f"Open answers to mark: {waiting}. Enter the marks in {outputs.open_questions}, and "
            "run this again."
        )
    if moved:
        print(f"The earlier tables are kept as {listing(moved)}.")


def _warnings(
    results: Sequence[Result], lines: Sequence[Line], earlier: Sequence[str]
) -> list[str]:
    """``earlier`` are the file names of the students who had work at the last run."""
    unclaimed = [f"Not graded: {line}" for line in lines if line.unclaimed]
    warnings = unclaimed[:_FILES_SHOWN]
    if more := len(unclaimed) - len(warnings):
        warnings.append(f"{more} more files may be work and were not graded. See the report.")
    senders = {line.claim.owner for line in lines if line.claim.sender or line.fate == "unreadable"}
    if empty := [r.entry.label for r in results if r.entry in senders and not r.handed_in]:
        warnings.append(f"Files came from {listing(empty)}, but no work. See their notes.")
    if not any(result.handed_in for result in results):
        warnings.append("No work was found, so everyone has 0. Is this the right folder and key?")
    if gone := [r.entry.label for r in results if r.entry.file in earlier and not r.handed_in]:
        warnings.append(
            f"The work of {listing(gone)} was graded last time, and is missing now. Name all that "
            "came back in one command, as in: finnet grade submissions.zip late"
        )
    return warnings


def _shown(text: str) -> str:
    return "".join(filter(str.isprintable, text))  # a student's text must not steer a terminal


def _print_summary(results: Sequence[Result]) -> None:
    from ...grading.results import commonest_mistakes

    print_rows(
        (
            {
                "student": _shown(result.entry.label),
                "score": f"{result.score:g} of {result.out_of:g}",
                "to mark": f"{result.to_mark:g}" if result.to_mark else "",
                "notes": _shown(" ".join(result.all_notes)),
            }
            for result in results
        ),
        "table",
    )
    if mistakes := commonest_mistakes(results)[:_MISTAKES_SHOWN]:
        print("\nCommonest mistakes:")
        for mistake in mistakes:
            print(f"{len(mistake.students):4d}  {mistake.question.id}: {_shown(mistake.words)}")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"give a whole number from 1 up, not {text!r}")
    return int(text)
