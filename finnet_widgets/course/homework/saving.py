"""Write what grading gives, beside the table of grades."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...data.writers import encoders, write_file
from .pages import class_report, feedback_page
from .question import Homework
from .results import Result
from .tables import grade_rows, open_rows

_NOT_IN_A_CELL = re.compile("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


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

    def save(
        self, homework: Homework, results: Sequence[Result], strays: Sequence[str]
    ) -> list[Path]:
        """Returns where earlier tables were moved to: they may hold the instructor's edits."""
        self.feedback.mkdir(parents=True, exist_ok=True)
        tables = {self.grades: grade_rows(results), self.open_questions: open_rows(results)}
        moved = [_save_table(path, rows) for path, rows in tables.items()]
        pages = {
            self.feedback / f"{r.entry.file}.html": feedback_page(homework, r) for r in results
        }
        for path, page in {**pages, self.report: class_report(homework, results, strays)}.items():
            write_file(path, page.encode(errors="replace"), overwrite=True)
        return [path for path in moved if path]

    def _beside(self, ending: str) -> Path:
        return self.grades.with_name(f"{self.grades.stem}-{ending}")


def _save_table(path: Path, rows: list[list[Any]]) -> Path | None:
    cells = [[_cell(value) for value in row] for row in rows]
    is_csv = path.suffix.lower() == ".csv"
    content = encoders.delimited(cells, ",") if is_csv else encoders.workbook(cells, "Grades")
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
