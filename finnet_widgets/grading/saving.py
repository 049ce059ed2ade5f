"""The files that grading writes and reads again, beside the table of grades."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from ..core.errors import InputError
from ..course.homework.question import Homework
from ..files.readers.options import Options
from ..files.readers.roster import headed_table
from ..files.writers import encoders
from ..files.writers.saving import prepare_folder, write_file
from .key import Key
from .marks import Record, load_record, read_rows
from .results import Result
from .tables import grade_rows, open_rows

_NOT_IN_A_CELL = re.compile("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_MARKING_SHEET = re.compile(r"(?i)(?!\.|~\$)(?!.*\.old\d+\.\w+$).*open-questions.*\.(csv|xlsx)")


@dataclass(frozen=True)
class Outputs:
    grades: Path

    def __post_init__(self) -> None:
        if self.grades.suffix.lower() not in (".csv", ".xlsx") or self.grades.is_dir():
            raise InputError(f"Cannot write grades to {self.grades}. Name a .csv or .xlsx file.")

    @property
    def open_questions(self) -> Path:
        """One that exists is kept in either format, as it may hold marks."""
        paths = [self._beside(f"open-questions{s}") for s in (self.grades.suffix, ".csv", ".xlsx")]
        return next(filter(Path.exists, paths), paths[0])

    @property
    def report(self) -> Path:
        return self._beside("report.html")

    @property
    def feedback(self) -> Path:
        return self._beside("feedback")

    @property
    def record(self) -> Path:
        return self._beside("marks.json")

    def are_anothers(self, key: Key, homework: Homework) -> bool:
        """Whether the results of another homework stand here."""
        if record := load_record(self.record):
            return record.assignment != key.code
        # Without a record, the report's title and the students in the table must do.
        title = f"<title>Class report: {escape(homework.title)}</title>".encode()
        if self.report.exists() and title not in self.report.read_bytes():
            return True
        ids = {id.lstrip("0") for entry in key.everyone for id in (entry.id, *entry.aliases)}
        questions = {question.id for question in homework.questions}
        for table in filter(Path.exists, map(self.grades.with_suffix, (".csv", ".xlsx"))):
            with (
                suppress(InputError),
                headed_table(table, Options(), [], lambda row: "to_mark" in row.cells, "") as read,
            ):
                listed = {row.cell(0).lstrip("0") for row in read[1]}
                return questions.isdisjoint(read[0].cells) or ids.isdisjoint(listed)
        return False

    def prepare(self) -> None:
        prepare_folder(self.grades.parent, self.grades, self.open_questions)
        prepare_folder(self.feedback)

    def read_marks(self, key: Key, current: Collection[str]) -> tuple[Record, list[str]]:
        """The record with all that was entered since, and notes. A marking sheet under another
        name may be another homework's, so only its rows for the ``current`` answers count."""
        record, files = load_record(self.record) or Record(key.code), {}
        notes: list[str] = []
        for path in sorted(self.grades.parent.iterdir()):
            if path.name in record.tables:
                files[path.name] = record.table(path, notes)
            elif path.stem == self.open_questions.stem and _MARKING_SHEET.fullmatch(path.name):
                files[path.name] = record.sheet(path)
            elif _MARKING_SHEET.fullmatch(path.name):
                try:
                    files[path.name] = record.sheet(path, only=current)
                except InputError as error:
                    notes.append(f"No marks were taken from {error}")
        return record, notes + record.take_in(files)

    def save(self, record: Record, results: Sequence[Result], pages: dict[Path, str]) -> list[Path]:
        """Returns where earlier tables were copied to: they may hold the instructor's edits."""
        record.handed_in = [result.entry.file for result in results if result.handed_in]
        record.save(self.record)
        # The record follows each table at once, or what we wrote would pass for the instructor's.
        moved = [_save_table(self.grades, self._with_added_columns(grade_rows(results), record))]
        record.tables[self.grades.name] = {
            result.entry.id: {a.question.id: a.references[0] for a in result.answers}
            for result in results
        }
        record.seen[self.grades.name] = record.table(self.grades, [])
        record.save(self.record)
        moved.append(_save_table(sheet := self.open_questions, open_rows(results)))
        record.seen[sheet.name] = record.sheet(sheet)
        record.save(self.record)
        for path, page in pages.items():
            write_file(path, page.encode(errors="replace"), overwrite=True)
        return [path for path in moved if path]

    def _with_added_columns(self, rows: list[list[Any]], record: Record) -> list[list[Any]]:
        """The rows, with the columns that the instructor has added to the table of grades."""
        if self.grades.name not in record.tables or not self.grades.exists():
            return rows
        before = [row for _, row in read_rows(self.grades, ("id", "score", "out_of"))]
        ours = {"", *rows[0], *(q for own in record.tables[self.grades.name].values() for q in own)}
        added = list(dict.fromkeys(name for row in before for name in row if name not in ours))
        # Excel drops the leading zeros of an id, and a roster may correct it.
        known = {key: row for row in before for key in (row.get("name"), row["id"].lstrip("0"))}
        known |= {row["id"]: row for row in before}
        for row in rows[1:]:
            old = next(
                (known[k] for k in (row[0], row[0].lstrip("0"), row[1]) if k and k in known), {}
            )
            row += [old.get(name, "") for name in added]
        return [[*rows[0], *added], *rows[1:]]

    def _beside(self, ending: str) -> Path:
        return self.grades.with_name(f"{self.grades.stem}-{ending}")


def choose_outputs(wanted: Path | None, key: Key, homework: Homework) -> Outputs:
    """By default grades.csv, or a name of the homework's own if another's results are there."""
    usual, own = Outputs(wanted or Path("grades.csv")), Outputs(Path(f"{key.name}-grades.csv"))
    choices = [usual] if wanted else [own, usual] if own.record.exists() else [usual, own]
    for outputs in choices:
        if not outputs.are_anothers(key, homework):
            return outputs
    raise InputError(
        f"{usual.grades} and the files beside it hold the results of another homework. Choose "
        f"another name, as in --out {key.name}-{'grades' if usual != own else 'results'}.csv"
    )


def _save_table(path: Path, rows: list[list[Any]]) -> Path | None:
    cells = [[_cell(value) for value in row] for row in rows]
    content = encoders.table(cells, path.suffix[1:].lower(), "Grades", wrapped=True)
    earlier = None
    if path.exists() and (before := path.read_bytes()) != content:
        names = (path.with_stem(f"{path.stem}.old{count}") for count in itertools.count(1))
        earlier = write_file(next(n for n in names if not n.exists()), before, overwrite=False)
    write_file(path, content, overwrite=True)
    return earlier


def _cell(value: Any) -> str | float:
    if isinstance(value, str):
        return _NOT_IN_A_CELL.sub(" ", value)
    return math.nan if value is None else round(float(value), 6)
