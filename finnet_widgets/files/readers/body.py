"""The rows below a table's headings, without those that hold no data."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from ...core.errors import InputError
from . import limits
from .amounts import is_gap, is_number
from .headings import check_one_unit, is_unit
from .options import Reading
from .table import QUOTING, Row


def without_remarks(rows: Sequence[Row], names: Container[str], reading: Reading) -> list[Row]:
    """Leave out comments and footnotes. A lone cell that is one of ``names`` is neither."""

    def is_remark(row: Row) -> bool:
        return row.is_lone_cell and row.cells[-1] not in names

    end = len(rows)
    while end and is_remark(rows[end - 1]):
        end -= 1
    comments = {row.line: row for row in rows[:end] if row.cells[0][:1] == "#" and is_remark(row)}
    reading.skip([*comments.values(), *rows[end:]], "as remarks")
    return [row for row in rows[:end] if row.line not in comments] if comments else list(rows[:end])


def is_units_row(row: Row, amounts: Iterable[int]) -> bool:
    """Whether a row gives units in the columns of amounts, and no amount."""
    if not row.cells[0] and all(set(cell) <= set("-–—") for cell in row.cells):
        return True  # dashes for "no unit", beside no name
    cells = [cell for i in amounts if not is_gap(cell := row.cell(i))]
    return bool(cells) and all(is_unit(cell) and not is_number(cell) for cell in cells)


def without_units(header: Row, body: list[Row], reading: Reading) -> list[Row]:
    """For a table whose columns of amounts must all be in one unit."""
    if not (body and is_units_row(body[0], range(1, len(header.cells)))):
        return body
    reading.skip(body[:1], "as units")
    check_one_unit(body[0].cells[1:])
    return body[1:]


def check_body(header: Row, body: Sequence[Row]) -> None:
    """Refuse rows wider than the header, in which a stray separator has moved the cells."""
    if not body:
        raise InputError(f"There is nothing below the headings on line {header.line}.")
    limits.check_limit(len(body) * len(header.cells), limits.MOST_CELLS, "cells")
    for row in body:
        if len(row.cells) > len(header.cells):
            raise InputError(
                f"Line {row.line} ({row.quoted}) has {len(row.cells)} cells, but there are only "
                f"{len(header.cells)} columns on line {header.line}. Give every column a heading, "
                f"all on one line{QUOTING}."
            )
