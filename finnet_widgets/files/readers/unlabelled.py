"""A matrix that lacks the names of its rows, of its columns, or both."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.errors import InputError
from .amounts import is_amount, is_gap, is_number
from .body import without_remarks
from .headings import name_key
from .options import Reading
from .table import HEADER_SEARCH_ROWS, Row, Table


def with_labels(table: Table, reading: Reading) -> Table | None:
    """The table as a labelled matrix, if it is a square of numbers with labels missing."""
    top = table.rows[:HEADER_SEARCH_ROWS]
    start = next((i for i in range(len(top)) if _starts_numbers(top[i : i + 2])), None)
    if start is None:
        return None
    remarks = Reading()
    numbers_alone = {row.cells[0] for row in table.rows[-2:] if is_amount(row.cells[0])}
    body = without_remarks(table.rows[start:], numbers_alone, remarks)
    above, count = top[:start], len(body)
    width = max((len(row.cells) for row in body), default=0)
    header = above[-1] if above and len(above[-1].cells) >= max(width, 2) else None
    if above and len({*above[-1].cells} & {row.cells[0] for row in body}) > 1 and not header:
        return None  # these are labels, with no corner before them
    forced = reading.layout == "unlabelled"
    names: Sequence[str] = [str(i) for i in range(count)]
    said = f"The matrix has no labels, so its {count} banks were named by position, from 0."

    if count < 2 or abs(width - count) > 1:
        return None
    if not all(is_amount(row.cells[0]) for row in body):
        names, body = [row.cells[0] for row in body], [Row(r.line, r.cells[1:]) for r in body]
        said = "The columns have no labels, so they were read in the order of the rows."
        if header or width != count + 1 or not (forced or _has_empty_diagonal(body)):
            return None
    elif (
        width == count
        and sorted(body[0].cells) == sorted(row.cells[0] for row in body[1:])
        and len(set(body[0].cells)) > 1
        and not forced
    ):
        # R writes numeric labels so, without a corner cell.
        reading.skip(above, "above the table")
        return Table([Row(body[0].line, ["", *body[0].cells]), *table.rows[start + 1 :]])
    elif header or (count == width + 1 and _counts_up(body[0].cells)):
        names, body = (header.cells, body) if header else (body[0].cells, body[1:])
        above = above[:-1] if header else above
        said = "The rows have no labels, so they were read in the order of the columns."
        if len(names) != len(body) or not all(names) or not (forced or _has_empty_diagonal(body)):
            return None
    elif width != count or not (forced or _is_plainly_unlabelled(body)):
        return None
    reading.skip(above, "above the table")
    reading.notes += [*remarks.notes, said]
    rows = [Row(row.line, [name, *row.cells]) for name, row in zip(names, body, strict=True)]
    return Table([Row(body[0].line, ["", *names]), *rows])


def _starts_numbers(rows: Sequence[Row]) -> bool:
    """Whether the first row has amounts after its first cell, and is no mere title."""
    cells = rows[0].cells
    is_wide = len(cells) >= len(rows[-1].cells) - 1 and len(cells) > 1
    # One faulty cell among numbers is better named as such than taken for a heading.
    faults = sum(not is_amount(cell) for cell in cells[1:])
    return (
        is_wide
        and faults <= (len(cells) > 3 and is_number(cells[0]))
        and any(map(is_number, cells))
    )


def _has_empty_diagonal(body: Sequence[Row]) -> bool:
    diagonal = (row.cell(i) for i, row in enumerate(body))
    return all(
        is_gap(cell) or not cell.lower().partition("e")[0].strip("0.,-$€£ ") for cell in diagonal
    )


def _counts_up(cells: Sequence[str]) -> bool:
    keys = [name_key(cell) for cell in cells]
    return any(keys == [str(first + i) for i in range(len(keys))] for first in (0, 1))


def _is_plainly_unlabelled(body: Sequence[Row]) -> bool:
    """False if the first row and column are numeric names, or if this may be three edges."""
    across = {name_key(cell) for cell in body[0].cells[1:]}
    down = {name_key(row.cells[0]) for row in body[1:]}
    distinct = len(across) == len(body) - 1 and all(key.isdecimal() for key in across)
    alike = distinct and 2 * len(across & down) > len(across)
    if is_gap(body[0].cells[0]):  # an empty corner, or the start of an empty diagonal
        if (distinct and across == down) or not all(
            is_gap(row.cell(i)) for i, row in enumerate(body)
        ):
            return False
    else:
        alike = distinct and across == down
    if alike and len(body) > 2:
        raise InputError(
            f"Line {body[0].line} repeats numbers of the first column, which may be names or "
            'amounts. Use layout="matrix" if they are names, or layout="unlabelled" if not.'
        )
    return len(body) != 3 or _has_empty_diagonal(body)
