"""The cells of a table as text, whatever format they came in."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError, listing
from ...core.inputs import Floats

if TYPE_CHECKING:
    from pandas import DataFrame

Lines: TypeAlias = "DataFrame"
"""The cells under a table's headings, with line numbers as the index and columns from 0."""

HEADER_SEARCH_ROWS = 50
HEAD_ROWS = 1000
QUOTING = ", and put quotes around names and amounts that contain the separator"


class Row(NamedTuple):
    line: int
    cells: Sequence[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_lone_cell(self) -> bool:
        return len(self.cells) - self.cells.count("") == 1

    @property
    def quoted(self) -> str:
        return quote(", ".join(filter(None, self.cells)))


@dataclass(frozen=True)
class Table:
    """Rows that are not empty, without padding in their cells or empty cells at their ends.

    ``banks`` are names that the file lists apart from the table, as a graph does its nodes.
    Of a long table, ``rows`` are only the first, and ``lines`` has them all, as `below` gives them.
    """

    rows: list[Row]
    banks: Sequence[str] = ()
    lines: Lines | None = None

    def below(self, start: int) -> Lines:
        """The cells under row ``start``."""
        import pandas as pd

        body = self.rows[start + 1 :]
        if self.lines is not None:
            return self.lines.loc[body[0].line :]
        width = max(len(row.cells) for row in self.rows[start:])
        cells = [(*row.cells, *[""] * (width - len(row.cells))) for row in body]
        return pd.DataFrame(cells, [row.line for row in body], range(width), dtype=object)

    def with_lines(self, top: Sequence[Row], lines: Lines) -> Table:
        rows = [*top, *rows_of(lines.iloc[:HEAD_ROWS])]
        return replace(self, rows=rows, lines=lines if len(lines) > HEAD_ROWS else None)

    def whole(self) -> Table:
        """With every line among the ``rows``."""
        if self.lines is None:
            return self
        rest = rows_of(self.lines.loc[self.rows[-1].line + 1 :])
        return replace(self, rows=self.rows + rest, lines=None)

    def header_position(self, headings: Iterable[str]) -> int:
        """The row with most of these headings, or else the first that is as wide as the table."""
        top, wanted = self.rows[:HEADER_SEARCH_ROWS], {heading.casefold() for heading in headings}
        width = median([len(row.cells) for row in top if not row.is_lone_cell] or [0])

        def promise(i: int) -> tuple[int, bool]:
            is_wide = len(top[i].cells) >= width and not top[i].is_lone_cell
            return len(wanted & {cell.casefold() for cell in top[i].cells}), is_wide

        return max(range(len(top)), key=promise)


@dataclass(frozen=True)
class Links:
    """One entry for each amount in a file. NaN is "not available".

    ``first`` and ``second`` are positions in ``names``: the row and the column of a matrix, or
    the two ends of an edge. ``first_role`` says what the first are, if the file says so, and
    ``first_place`` where they stand, in words.
    """

    names: Sequence[str]
    first: NDArray[np.intp]
    second: NDArray[np.intp]
    amounts: Floats
    lines: NDArray[np.intp]
    first_role: str | None
    first_place: str


Fits: TypeAlias = Callable[[Table], bool]
"""Whether a table has the headings or the layout that a reader looks for."""


def filled_rows(numbered: Iterable[tuple[int, Sequence[str]]]) -> Iterator[Row]:
    """Rows as a `Table` keeps them."""
    for line, cells in numbered:
        end = len(cells)
        while end and not cells[end - 1]:
            end -= 1
        if end:
            yield Row(line, tuple(cells[:end]))


def rows_of(lines: Lines) -> list[Row]:
    cells = zip(*(np.asarray(column) for _, column in lines.items()), strict=True)
    return [*filled_rows(zip(lines.index.tolist(), cells, strict=False))]


def quote(text: str, most: int = 60) -> str:
    """Text from a file, made short and printable for a message."""
    return repr(text if len(text) <= most else f"{text[:most]}...")


def named_columns(header: Row, given: Mapping[str, str], meanings: Sequence[str]) -> dict[str, int]:
    """The position of the column that the caller named for each meaning."""
    columns: dict[str, int] = {}
    for heading, what in given.items():
        if what not in meanings or what in columns:
            raise InputError(
                f"columns gives {heading!r} the meaning {what!r}. The meanings are "
                f"{listing(meanings, 20)}, each for one column."
            )
        columns[what] = find_column(header, heading, "columns")
    return columns


def find_column(header: Row, heading: str, option: str) -> int:
    wanted = " ".join(heading.split())
    found = [i for i, cell in enumerate(header.cells) if cell == wanted] or [
        i for i, cell in enumerate(header.cells) if cell.casefold() == wanted.casefold()
    ]
    if len(found) != 1:
        raise InputError(
            f"{option} names {heading!r}, which must be just one of the headings on line "
            f"{header.line}: {listing(map(quote, filter(None, header.cells)), 20)}."
        )
    return found[0]


def without_margin(rows: list[Row]) -> list[Row]:
    """Drop empty columns to the left of the table. Titles and footnotes may stand in them."""
    if any(row.cells[0] and not row.is_lone_cell for row in rows):
        return rows
    indents = (
        row.cells.index(next(filter(None, row.cells))) for row in rows if not row.is_lone_cell
    )
    if margin := min(indents, default=0):
        return [Row(row.line, row.cells[margin:] or row.cells[-1:]) for row in rows]
    return rows
