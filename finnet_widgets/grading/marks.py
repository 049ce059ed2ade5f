"""The instructor's marks. They are entered in spreadsheets, and kept in a record beside them, so
that they outlast a run in which their answer is missing.

A cell counts as entered when it differs from what the record last saw in that file. So a mark can
be changed in any copy of the marking sheet, and no file's time decides anything.
"""

from __future__ import annotations

import hashlib
import json
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from ..core.errors import InputError, listing, version_error
from ..course.homework.question import Question
from ..files.readers.options import Options
from ..files.readers.roster import headed_table
from ..files.readers.table import Row, quote
from ..files.writers import write_file
from .notebook import Handout
from .reading import Found
from .results import Answer, Result

FORMAT = "finnet-marks"
VERSION = 1

Cells: TypeAlias = dict[str, dict[str, Any]]
"""The "mark" and the "comment" of answers, by their reference. A blank one is left out."""


def references(handout: Handout, question: Question, found: Found) -> list[str]:
    """A mark belongs to these very words, so that a new answer is marked anew. After the present
    reference come those under the student's earlier ids, and those of each piece alone."""
    entry, texts = handout.entry, dict.fromkeys([found.written, *found.pieces])
    named = (
        json.dumps([handout.key.code, id, question.id, text])
        for text in texts
        for id in (entry.id, *entry.aliases)
    )
    return [f"ref-{hashlib.sha256(name.encode()).hexdigest()[:10]}" for name in named]


@dataclass
class Record:
    """``marks`` are all that were ever entered, and ``seen`` is what each file last held.

    ``answers`` says of each reference whose it is: [id, name, question, the most points].
    ``tables`` has the references of the cells in each table of grades, by id and question.
    ``handed_in`` are the file names of those who had work at the last run.
    """

    assignment: str
    marks: Cells = field(default_factory=dict)
    seen: dict[str, Cells] = field(default_factory=dict)
    answers: dict[str, list[Any]] = field(default_factory=dict)
    tables: dict[str, dict[str, dict[str, str]]] = field(default_factory=dict)
    handed_in: list[str] = field(default_factory=list)

    def save(self, path: Path) -> None:
        stored = {"format": FORMAT, "version": VERSION, **asdict(self)}
        write_file(path, json.dumps(stored).encode() + b"\n", overwrite=True)

    def take_in(self, files: dict[str, Cells]) -> list[str]:
        """Keep what was entered in these files since they were last seen. Returns notes."""
        entered: dict[tuple[str, str], dict[Any, str]] = defaultdict(dict)
        for name, cells in files.items():
            for reference, values in cells.items():
                before, kept = self.seen.get(name, {}).get(reference, {}), self.marks.get(reference)
                for what in ("mark", "comment"):
                    if values.get(what) not in (before.get(what), (kept or {}).get(what)):
                        entered[reference, what][values.get(what)] = name
        notes = []
        for (reference, what), values in entered.items():
            given = {value: name for value, name in values.items() if value is not None}
            if len(given) > 1:
                both = listing(f"{quote(f'{value}')} in {name}" for value, name in given.items())
                raise InputError(f"The {what} for {self.about(reference)} is {both}. Keep one.")
            if given:
                self.marks.setdefault(reference, {})[what] = next(iter(given))
            else:
                old = self.marks[reference].pop(what)
                notes.append(f"You took back the {what} {old!r} for {self.about(reference)}.")
        self.marks = {reference: values for reference, values in self.marks.items() if values}
        for name, cells in files.items():
            self.seen.setdefault(name, {}).update(cells)
        return notes

    def apply(self, results: Sequence[Result]) -> list[str]:
        """Put the marks into the results. Returns a sentence on each that has no answer now."""
        used = set()
        for result in results:
            for number, answer in enumerate(result.answers, 1):
                own, entry = answer.references[0], result.entry
                self.answers[own] = [
                    entry.id,
                    entry.name,
                    answer.question.id,
                    answer.question.points,
                ]
                same = answer.references[: 1 + len(entry.aliases)]
                filed = [r for r in answer.references if r in self.marks]
                filed = [r for r in filed if r in same or answer.status == "open"]
                if filed and filed[0] not in same:
                    result.private_notes.append(
                        f"Question {number}: your mark was given to a part of this answer."
                    )
                if filed:
                    self.marks[own] = self.marks.pop(filed[0])
                    used.add(own)
                    _enter(result, number, answer, self.marks[own])
        return [
            f"{self.about(reference)}: {listing(f'{k} {v!r}' for k, v in values.items())}"
            for reference, values in self.marks.items()
            if reference not in used
        ]

    def about(self, reference: str) -> str:
        id, name, question, _ = self.answers.get(reference, ["", "", reference, 0])
        return f"{question} of {name or id}" if id else question

    def sheet(self, path: Path, only: Collection[str] | None = None) -> Cells:
        """The cells of a marking sheet, or ``only`` those with these references."""
        cells: Cells = {}
        for line, row in read_rows(path, ("reference", "mark", "out_of", "comment")):
            is_total = not (row["reference"] or row.get("id"))
            if not is_total and (only is None or row["reference"] in only):
                mark = _points(path, line, row["mark"], row["out_of"])
                values = {"mark": mark, "comment": row["comment"] or None}
                cells[row["reference"]] = {k: v for k, v in values.items() if v is not None}
                about = [row.get(heading, "") for heading in ("id", "name", "question", "out_of")]
                self.answers.setdefault(row["reference"], about)
        return cells

    def table(self, path: Path, notes: list[str]) -> Cells:
        """The points in a table of grades that we wrote, by the answers that it was written for."""
        written, cells = self.tables[path.name], {}
        # Excel drops the leading zeros of an id.
        ids = {id.lstrip("0"): id for id in written} | {id: id for id in written}
        for line, row in read_rows(path, ("id", "score", "out_of")):
            own = written.get(ids.get(row["id"], ""), {})
            for question, reference in own.items():
                if question in row:
                    points = _points(path, line, row[question], self.answers[reference][3])
                    cells[reference] = {} if points is None else {"mark": points}
            sums = [
                f"{sum(each.get(reference, {}).get('mark', 0) for reference in own.values()):g}"
                for each in (cells, self.seen.get(path.name, {}))
            ]
            if own and f"{_number(row['score']):g}" not in sums:
                notes.append(
                    f"You gave {row['id']} the score {quote(row['score'])} in {path.name}, but a "
                    "score is always a sum. Change the points of a question instead."
                )
        return cells


def load_record(path: Path) -> Record | None:
    if not path.exists():
        return None
    try:
        stored = json.loads(path.read_bytes())
        if stored.pop("format") != FORMAT:
            raise ValueError
        if (version := stored.pop("version")) == VERSION:
            return Record(**stored)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"{path} is damaged. Move it away, and grade again: the marks that stand in the "
            "marking sheet will count."
        ) from None
    raise version_error(path, version, VERSION)


def _enter(result: Result, number: int, answer: Answer, values: dict[str, Any]) -> None:
    answer.comment = values.get("comment", "")
    if (points := values.get("mark")) is None:
        return
    if answer.status != "open" and points != answer.points:
        result.notes.append(f"Question {number}: the instructor gave {points:g}.")
    answer.points, answer.is_marked_by_hand = points, True


def read_rows(path: Path, headings: Sequence[str]) -> Iterator[tuple[int, dict[str, str]]]:
    def names(row: Row) -> list[str]:
        plain = {cell: cell.lower().replace(" ", "_") for cell in row.cells}
        return [plain[c] if plain[c] in (*headings, "id", "name") else c for c in row.cells]

    def is_header(row: Row) -> bool:
        return {*headings} <= {*names(row)}

    with headed_table(path, Options(), [], is_header, listing(map(repr, headings))) as found:
        header, body = found
    for row in body:
        if not is_header(row):
            yield row.line, {name: str(row.cell(i)) for i, name in enumerate(names(header))}


def _number(text: str | float) -> float:
    """With either decimal mark, and NaN for what is no number."""
    try:
        return float(str(text).replace(",", "."))
    except ValueError:
        return math.nan


def _points(path: Path, line: int, mark: str, most: str | float) -> float | None:
    if mark and not 0 <= _number(mark) <= _number(most):
        raise InputError(
            f"{path}: Line {line} has the mark {quote(mark)}. Give a number from 0 to {most}."
        )
    return _number(mark) if mark else None
