"""Read a class list, and other tables of words, as people save them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...core.errors import InputError
from .body import check_body
from .formats import Source, read_table, reading_of
from .options import Options, Reading
from .table import HEADER_SEARCH_ROWS, Row, Table, quote

# For each meaning, the best heading comes first.
_HEADINGS = {
    "id": (
        *("id", "studentid", "studentnumber", "studentno", "idnumber", "matriculationnumber"),
        *("userid", "username", "login", "sid", "sisuserid", "sisloginid", "loginid"),
    ),
    "name": ("name", "fullname", "studentname", "student"),
    "first": ("firstname", "givenname", "forename"),
    "last": ("lastname", "surname", "familyname"),
    "email": ("email", "emailaddress"),
    "participant": ("identifier",),  # Moodle's number for a student in one assignment
    "role": ("role",),
    "section": ("section",),
}
_NAMING = ("id", "name", "first", "last", "email")
_NO_STUDENT = re.compile(r"(?i)points possible|(grand )?total\W*(\d.*)?|[-=:`]{3,}")
_STAFF = re.compile(r"(?i)instructor|(non-editing )?teacher|ta|teaching assistant|reader|grader")
_CANVAS_ROW = re.compile(r"(?i)(manual|automatic) posting|muted|\(read only\)|")


class Student(NamedTuple):
    """``aliases`` are the student's other ids, logins and addresses, which platforms use."""

    id: str
    name: str
    aliases: tuple[str, ...] = ()


def read_roster(source: Source, options: Options, notes: list[str]) -> list[Student]:
    """The students, in the file's order. Where nobody has an id, names serve as ids."""
    wanted = "'id' or 'name'"
    with headed_table(source, options, notes, _is_header, wanted) as (header, body):
        columns = _columns(header)
        rows = _students_only(header, body, Reading(notes=notes))
        check_body(header, rows)
        has_ids = any(_cells(row, columns, "id") for row in rows)
        namesakes = Counter(_name(row, columns) for row in rows)
        lines: dict[str, int] = {}
        students = []
        for row in rows:
            name = _name(row, columns)
            labels = _cells(row, columns, "id", "email")
            by_name = not has_ids and name and (namesakes[name] == 1 or not labels)
            if not (by_name or labels):
                raise InputError(f"Line {row.line} ({row.quoted}) has no id. Add one.")
            id = name if by_name else labels[0]
            if (earlier := lines.setdefault(id, row.line)) != row.line:
                raise InputError(
                    f"{quote(id)} is on line {earlier} and on line {row.line}. Delete one "
                    "line, or give each student an id of their own in a column headed 'id'."
                )
            others = dict.fromkeys([*labels, *_cells(row, columns, "participant")])
            students.append(Student(id, name, tuple(label for label in others if label != id)))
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

    with reading_of(source, options) as reading:
        reading.notes = notes
        table = read_table(source, reading, lambda table: bool(headers(table)), "words")
        if not (found := headers(table)):
            raise InputError(
                f"No column is headed {wanted}; the table starts with {table.rows[0].quoted}. "
                "Put the heading above its column, in a CSV or xlsx file."
            )
        start = table.rows.index(found[0])
        reading.skip(table.rows[:start], "above the headings")
        yield found[0], table.rows[start + 1 :]


def _columns(header: Row) -> dict[str, list[int]]:
    keys = [re.sub(r"[\W_]", "", cell.casefold()) for cell in header.cells]
    return {what: [keys.index(k) for k in ks if k in keys] for what, ks in _HEADINGS.items()}


def _is_header(row: Row) -> bool:
    return any(map(_columns(row).get, _NAMING))


def _cells(row: Row, columns: dict[str, list[int]], *meanings: str) -> list[str]:
    """The cells with these meanings that are filled in, the best first."""
    cells = (str(row.cell(column)) for what in meanings for column in columns[what])
    return [cell for cell in cells if cell not in ("", "-")]


def _name(row: Row, columns: dict[str, list[int]]) -> str:
    whole, first, last = ("".join(_cells(row, columns, w)[:1]) for w in ("name", "first", "last"))
    in_parts = first and (last or first not in whole)
    return f"{first} {last or whole}".strip() if in_parts else whole or last


def _is_platforms_own(row: Row, columns: dict[str, list[int]]) -> bool:
    """Staff, the accounts with which staff preview a course, and Canvas's row of settings."""
    return (
        any(map(_STAFF.fullmatch, _cells(row, columns, "role")))
        or any(login.lower().endswith("_previewuser") for login in _cells(row, columns, "id"))
        or (bool(columns["section"]) and _name(row, columns) in ("Student, Test", "Test Student"))
        or all(map(_CANVAS_ROW.fullmatch, row.cells))
    )


def _students_only(header: Row, body: Sequence[Row], reading: Reading) -> list[Row]:
    """Leave out repeated headings, comments, totals, and footnotes under a wider table."""
    columns = _columns(header)
    rows = [
        row
        for row in body
        if tuple(row.cells) != tuple(header.cells)
        and not (row.is_lone_cell and row.cells[0].startswith("#"))
        and not _NO_STUDENT.fullmatch(next(filter(None, row.cells)))
        and not _is_platforms_own(row, columns)
    ]
    if columns["id"] and not header.is_lone_cell:
        while rows and rows[-1].is_lone_cell and " " in rows[-1].cells[0]:
            if columns["name"][:1] == [0] and not rows[-1].cells[0].count(":"):
                break  # a student without an id, which is an error
            rows.pop()
    kept = {row.line for row in rows}
    reading.skip([row for row in body if row.line not in kept], "as no student")
    return rows
