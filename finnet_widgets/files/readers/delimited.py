"""Split delimited text into cells, finding out which separator it uses."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise

from ...core.errors import InputError
from ..cells import tidy
from . import limits
from .amounts import is_amount, is_number
from .columns import split_long
from .headings import key_words
from .options import Reading
from .table import (
    HEAD_ROWS,
    HEADER_SEARCH_ROWS,
    Fits,
    Lines,
    Row,
    Table,
    filled_rows,
    without_margin,
)

# Commas and spaces come last because they also occur inside names and amounts.
_SEPARATORS = "\t;|, "
_NO_SEPARATOR = "\x1f"  # a text with this character is refused as binary
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 200_000
_EXCEL_HINT = re.compile(r'"?sep=([^\r\n"])"?(?=[\r\n])', re.IGNORECASE)


def split_text(text: str, reading: Reading, fits: Fits | None = None) -> Table:
    """A table of words has no amounts to go by: with ``fits``, its headings decide."""
    limits.check_limit(line_count := max(map(text.count, "\r\n")), limits.MOST_LINES, "lines")
    if hint := _EXCEL_HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    elif fits:
        separator = _fitting_separator(text[:_SAMPLE_CHARACTERS], fits)
    else:
        separator = _find_separator(text[:_SAMPLE_CHARACTERS])
    limits.check_limit(text.count(separator), limits.MOST_CELLS, "cells")
    head = _sample_rows(text[:_SAMPLE_CHARACTERS], separator, strict=True)
    reading.usual_decimal = "." if separator == "," else None
    if (lines := None if fits else _long_lines(text, separator, head, line_count)) is not None:
        return Table(_with_corner(head, text, separator), lines=lines)
    rows = _all_rows(text, separator)
    if separator == " ":
        rows = _split_comma_header(rows)
    return Table(without_margin(rows if fits else _with_corner(rows, text, separator)))


def _long_lines(text: str, separator: str, head: list[Row], count: int) -> Lines | None:
    """A long, narrow table as pandas splits it. None for any other, or if a line needs care."""
    width = max((len(row.cells) for row in head), default=count)
    if count < max(HEAD_ROWS, 100 * width) or len(head) < _SAMPLE_ROWS or separator not in "\t;|,":
        return None
    # The spare column shows a line that is too wide.
    longest = [max(len(row.cell(i)) for row in head) for i in range(width + 1)]
    is_regular = without_margin(head) is head
    lines = split_long(text, separator, longest, _is_tidy(text, separator)) if is_regular else None
    if lines is None or len(lines) != count + (text[-1] not in "\r\n"):
        return None
    unsure = lines[lines[0] == ""]
    blank = unsure.index[(unsure == "").all(axis=1)]
    return lines.drop(blank) if len(blank) else lines


def _is_tidy(text: str, separator: str) -> bool:
    return text.isascii() and not any(mark in text for mark in set(" \t\v\f'\"") - {separator})


def _with_corner(rows: list[Row], text: str, separator: str) -> list[Row]:
    """R's ``write.table`` starts each line with its name, and gives those names no heading."""
    header, body = rows[0] if rows else None, rows[1:_SAMPLE_ROWS]
    if not (header and body) or {len(row.cells) for row in body} != {len(header.cells) + 1}:
        return rows
    names = {row.cells[0] for row in body}
    of_amounts = all(is_amount(c) for row in body for c in row.cells[1:])
    is_named = all(map(str.isdecimal, names)) or (of_amounts and key_words(header.cells[0]))
    # Between bare commas, one cell too many is more often a decimal comma.
    is_bare = separator != "," and not (header.is_lone_cell or is_number(header.cells[0]))
    if len(names) == len(body) and is_named and (text[0] == '"' or is_bare):
        return [Row(header.line, ("", *header.cells)), *rows[1:]]
    return rows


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


def _fitting_separator(sample: str, fits: Fits) -> str:
    for separator in _SEPARATORS.strip(" "):
        rows = max((_sample_rows(sample, separator, strict) for strict in (True, False)), key=len)
        if fits(Table([row for row in rows if len(row.cells) > 1])):
            return separator
    # One column, in which a comma is part of a name, unless empty cells stand beside the heading.
    lines = _sample_rows(sample, _NO_SEPARATOR, strict=False)
    heading = next((row.cells[0] for row in lines if fits(Table([row]))), "")
    return next((mark for mark in ";|," if mark in heading), _NO_SEPARATOR)


def _sample_rows(sample: str, separator: str, strict: bool) -> list[Row]:
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(filled_rows(_records(sample, separator, strict)), _SAMPLE_ROWS))
    return rows


def _all_rows(text: str, separator: str) -> list[Row]:
    try:
        return [*filled_rows(_records(text, separator, strict=True))]
    except InputError:
        # Strictness also refuses harmless things, such as a space after a closing quote.
        return [*filled_rows(_records(text, separator, strict=False))]


def _records(text: str, separator: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    # A StringIO would hold four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8")
    is_tidy = _is_tidy(text, separator)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for record in reader:
            if not strict and reader.line_num > line:
                raise csv.Error
            yield line, record if is_tidy else [*map(tidy, record)]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Line {line} has a quote that is not closed, or a cell of more than "
            f"{csv.field_size_limit():,} characters. Correct that line."
        ) from None


def _split_comma_header(rows: list[Row]) -> list[Row]:
    """Some files have commas between the headings, but spaces between the cells below."""
    for i, (row, below) in enumerate(pairwise(rows[:HEADER_SEARCH_ROWS])):
        headings = [tidy(heading) for heading in " ".join(row.cells).split(",")]
        if len(headings) == len(below.cells) > 1 and any(map(is_number, below.cells)):
            if not any(map(is_number, (*row.cells, *headings))):
                return [*rows[:i], Row(row.line, headings), *rows[i + 1 :]]
            break
    return rows
