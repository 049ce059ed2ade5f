"""Read a class list, and other tables of words, as people save them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...core.errors import InputError
from .formats import Source, opened_table
from .options import Options
from .table import HEADER_SEARCH_ROWS, Row, Table, check_body, note_skipped, quote

# For each meaning, the best heading comes first.
_HEADINGS = {
    "id": (
        *("id", "studentid", "studentnumber", "studentno", "idnumber", "matriculationnumber"),
        *("userid", "username", "login"),
    ),
    "name": ("name", "fullname", "studentname", "student"),
    "first": ("firstname", "givenname", "forename"),
    "last": ("lastname", "surname", "familyname"),
    "email": ("email", "emailaddress"),
}
_NO_STUDENT = re.compile(r"(?i)points possible|(grand )?total\W*(\d.*)?|[-=:`]{3,}")


class Student(NamedTuple):
    id: str
    name: str


def read_roster(source: Source, options: Options, notes: list[str]) -> list[Student]:
    """The students, in the file's order. With no column of ids, names serve as ids."""
    wanted = "'id' or 'name'"
    with headed_table(source, options, notes, _is_header, wanted) as (header, body):
        columns = _columns(header)
        rows = _students_only(header, body, notes)
        check_body(header, rows)
        lines: dict[str, int] = {}
        students = []
        for row in rows:
            student = _student(row, columns)
            if not student.id:
                raise InputError(f"Line {row.line} ({row.quoted}) has no id. Add one.")
            if (earlier := lines.setdefault(student.id, row.line)) != row.line:
                raise InputError(
                    f"{quote(student.id)} is on line {earlier} and on line {row.line}. Delete one "
                    "line, or give each student an id of their own in a column headed 'id'."
                )
            students.append(student)
    return students


@contextmanager
def headed_table(
    source: Source,
    options: Options,
    notes: list[str],
    is_header: Callable[[Row], bool],
    wanted: str,
) -> Iterator[tuple[Row, list[Row]]]:
    """The row of headings, and the rows below it. ``wanted`` names the headings in a message."""

    def headers(table: Table) -> list[Row]:
        return list(filter(is_header, table.rows[:HEADER_SEARCH_ROWS]))

    with opened_table(
        source, options, notes, wants_banks=True, fits=lambda t: bool(headers(t)), of_words=True
    ) as table:
        if not (found := headers(table)):
            raise InputError(
                f"No column is headed {wanted}; the table starts with {table.rows[0].quoted}. "
                "Put the heading above its column, in a CSV or xlsx file."
            )
        start = table.rows.index(found[0])
        note_skipped(table.rows[:start], "above the headings", notes)
        yield found[0], table.rows[start + 1 :]


def _columns(header: Row) -> dict[str, int]:
    keys = [re.sub(r"[\W_]", "", cell.casefold()) for cell in header.cells]
    found = {what: [keys.index(k) for k in ks if k in keys] for what, ks in _HEADINGS.items()}
    return {what: places[0] for what, places in found.items() if places}


def _is_header(row: Row) -> bool:
    return bool(_columns(row))


def _student(row: Row, columns: dict[str, int]) -> Student:
    cells = {what: str(row.cell(column)) for what, column in columns.items()}
    family = cells.get("last") or cells.get("name", "")
    in_parts = "first" in cells and ("last" in cells or cells["first"] not in family)
    name = f"{cells['first']} {family}".strip() if in_parts else cells.get("name") or family
    return Student(cells.get("id", name or cells.get("email", "")), name)


def _students_only(header: Row, body: Sequence[Row], notes: list[str]) -> list[Row]:
    """Leave out repeated headings, comments, totals, and footnotes under a wider table."""
    rows = [
        row
        for row in body
        if tuple(row.cells) != tuple(header.cells)
        and not (row.is_lone_cell and row.cells[0].startswith("#"))
        and not _NO_STUDENT.fullmatch(next(filter(None, row.cells)))
    ]
    if "id" in _columns(header) and not header.is_lone_cell:
        while rows and rows[-1].is_lone_cell and " " in rows[-1].cells[0]:
            if _columns(header).get("name") == 0 and not rows[-1].cells[0].count(":"):
                break  # a student without an id, which is an error
            rows.pop()
    kept = {row.line for row in rows}
    note_skipped([row for row in body if row.line not in kept], "as no student", notes)
    return rows
