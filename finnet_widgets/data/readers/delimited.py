"""Split delimited text into cells, finding out which separator it uses."""

from __future__ import annotations

import csv
import io
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ...core.errors import InputError
from ..writers import unescape_formula
from .amounts import is_number
from .table import Row, Table

# Commas and spaces come last because they also occur inside names and amounts.
_SEPARATORS = "\t;|, "
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 200_000
_EXCEL_HINT = re.compile(r'"?sep=([^\r\n"])"?(?=[\r\n])', re.IGNORECASE)


def split_text(text: str) -> Table:
    text = unicodedata.normalize("NFC", text).replace("\u200b", "")
    if hint := _EXCEL_HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = _find_separator(text[:_SAMPLE_CHARACTERS])
    rows = _all_rows(text, separator)
    if separator == " ":
        rows = _split_comma_header(rows)
    return Table(_without_margin(rows), usual_decimal="." if separator == "," else None)


def _find_separator(sample: str) -> str:
    """The first separator that sets amounts apart on a fair share of the lines."""
    with_amounts = {}
    for separator in _SEPARATORS:
        rows = max((_sample_rows(sample, separator, strict) for strict in (True, False)), key=len)
        split = [
            row.cells for row in rows if len(row.cells) > 1 and row.cells[0][-1:] not in {*",;"}
        ]
        if len(split) > 1:  # a title may hold any character, but a table has several lines
            with_amounts[separator] = sum(any(map(is_number, cells)) for cells in split)
    most = max((count for mark, count in with_amounts.items() if mark != " "), default=0)
    return next((mark for mark, count in with_amounts.items() if count >= most / 2), ",")


def _sample_rows(sample: str, separator: str, strict: bool) -> list[Row]:
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(_rows(sample, separator, strict=strict), _SAMPLE_ROWS))
    return rows


def _all_rows(text: str, separator: str) -> list[Row]:
    try:
        return list(_rows(text, separator, strict=True))
    except InputError:
        # Strictness also refuses harmless things, such as a space after a closing quote.
        return list(_rows(text, separator, strict=False))


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for record in reader:
            if not strict and reader.line_num > line:
                raise csv.Error
            # Interning keeps one copy of a name that a long edge list repeats.
            cells = [sys.intern(unescape_formula(" ".join(cell.split()))) for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, tuple(cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Line {line} has a quote that is not closed, or a cell of more than "
            f"{csv.field_size_limit():,} characters. Correct that line."
        ) from None


def _split_comma_header(rows: list[Row]) -> list[Row]:
    """Some files have commas between the headings, but spaces between the cells below."""
    if len(rows) > 1 and len(rows[0].cells) == 1:
        headings = rows[0].cells[0].split(",")
        if len(headings) == len(rows[1].cells):
            return [Row(rows[0].line, headings), *rows[1:]]
    return rows


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop empty columns to the left of the table. Titles and footnotes may stand in them."""
    indents = (
        row.cells.index(next(filter(None, row.cells))) for row in rows if not row.is_lone_cell
    )
    if margin := min(indents, default=0):
        return [Row(row.line, row.cells[margin:] or row.cells[-1:]) for row in rows]
    return rows
