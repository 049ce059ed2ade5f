"""The spreadsheets: the grades, and the open questions with the instructor's marks."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...core.errors import InputError
from ...data.readers.options import Options
from ...data.readers.roster import headed_table
from ...data.readers.table import Row, quote
from .results import Result

_LONGEST_CELL = 30_000  # a spreadsheet's cell holds little more
_MARK_HEADINGS = ("reference", "mark", "comment")


class Mark(NamedTuple):
    points: float | None
    comment: str


def grade_rows(results: Sequence[Result]) -> list[list[Any]]:
    ids = list(dict.fromkeys(a.question.id for result in results for a in result.answers))
    rows: list[list[Any]] = [["id", "name", "score", "out_of", "to_mark", *ids, "notes"]]
    for result in results:
        points = {answer.question.id: answer.points for answer in result.answers}
        totals = [result.score, result.out_of, result.to_mark]
        notes = " ".join(result.all_notes)[:_LONGEST_CELL]
        rows.append([result.entry.id, result.entry.name, *totals, *map(points.get, ids), notes])
    return rows


def open_rows(results: Sequence[Result]) -> list[list[Any]]:
    """Question by question, which is how one marks."""
    rows = [
        [
            *(answer.question.id, result.entry.id, result.entry.name, answer.points),
            *(answer.question.points, answer.feedback, answer.written[:_LONGEST_CELL]),
            *(answer.task.solution, answer.reference),
        ]
        for result in results
        for answer in result.answers
        if answer.status == "open"
    ]
    headings = ["question", "id", "name", "mark", "out_of", "comment", "answer", "model_answer"]
    return [[*headings, "reference"], *sorted(rows, key=lambda row: str(row[0]))]


def read_marks(path: Path) -> dict[str, Mark]:
    """What the instructor has entered in the table of open questions, by reference."""
    if not path.exists():
        return {}

    def is_header(row: Row) -> bool:
        return {*_MARK_HEADINGS, "out_of"} <= {*row.cells}

    marks = {}
    wanted = "'mark', 'out_of', 'comment' and 'reference'"
    with headed_table(path, Options(), [], is_header, wanted) as (header, body):
        for row in body:
            reference, mark, comment = (row.cell(header.cells.index(h)) for h in _MARK_HEADINGS)
            most = row.cell(header.cells.index("out_of"))
            if mark or comment:
                marks[reference] = Mark(_points(mark, most, row) if mark else None, comment)
    return marks


def apply_marks(results: Sequence[Result], marks: dict[str, Mark]) -> int:
    """Returns how many of the marks belong to no answer, as when one was handed in anew."""
    unused = dict(marks)
    for answer in (answer for result in results for answer in result.answers):
        if answer.reference and answer.reference in unused:
            answer.points, answer.feedback = unused.pop(answer.reference)
    return len(unused)


def _points(mark: str, most: str, row: Row) -> float:
    try:
        points, highest = (float(text.replace(",", ".")) for text in (mark, most))
        if 0 <= points <= highest:
            return points
    except ValueError:
        pass
    raise InputError(f"Line {row.line} has the mark {quote(mark)}. Give a number from 0 to {most}.")
