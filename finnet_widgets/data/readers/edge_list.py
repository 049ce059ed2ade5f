"""The layout with one debt on each line."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...core.errors import InputError, listing
from .amounts import is_gap, is_number, parse_amounts
from .debts import Links
from .headings import IDENTIFIERS, is_total, key_words, mentions_total, opposite, role, words
from .options import Options
from .table import (
    Row,
    Table,
    check_body,
    note_ignored_columns,
    note_skipped,
    quote,
    without_remarks,
)

_FROM = {"from", "source", "src", "origin", "reporter", "reporting"}
_TO = {"to", "target", "dst", "dest", "destination", "counterparty"}
_AMOUNTS = {"amount", "weight", "value", "exposure", "claim", "debt", "loan", "liability", "owed"}
_NOT_AMOUNTS = {"id", "date", "type", "year", "currency", "rate", "number", "maturity", "period"}


class Ends(NamedTuple):
    """The columns of the two banks, and what the headings say that the first ones are."""

    first: int
    second: int
    first_role: str | None


def named_ends(header: Row) -> Ends | None:
    """The two columns of banks, if the headings are known ones."""
    borrower = _best_column(header, lambda heading: role(heading) == "borrowers")
    lender = _best_column(header, lambda heading: role(heading) == "lenders")
    if borrower is not None and lender is not None:
        first, second = sorted((borrower, lender))
        return Ends(first, second, role(header.cells[first]))
    source = _best_column(header, lambda heading: " ".join(key_words(heading)) in _FROM)
    target = _best_column(header, lambda heading: " ".join(key_words(heading)) in _TO)
    if source is None or target is None:
        return None
    sides = [
        _role_in_brackets(header.cells[source]),
        (side := _role_in_brackets(header.cells[target])) and opposite(side),
    ]
    return Ends(source, target, sides[0] or sides[1])


def read_plain_edges(table: Table, options: Options, notes: list[str]) -> Links | None:
    """Read three columns of bank, bank and amount, under unknown headings or none."""
    full = [row for row in table.rows if len(row.cells) > 2]
    if {len(row.cells) for row in full[:2]} != {3}:
        return None
    top = full[0]
    has_headings = not (is_number(top.cells[2]) or is_gap(top.cells[2]))
    body = full[has_headings:]
    seconds = {row.cells[1] for row in body}
    # Without these two signs the table might be balance sheets, or a matrix without labels.
    if all(map(is_number, seconds)) or seconds.isdisjoint(row.cells[0] for row in body):
        return None
    start = table.rows.index(top)
    if not all(row.is_lone_cell for row in table.rows[:start]):
        return None
    note_skipped(table.rows[:start], "above the table", notes)
    if not has_headings:
        notes.append("There are no headings, so the columns were read as bank, bank and amount.")
        header = Row(top.line, ("first", "second", "amount"))
        table = Table([header, *table.rows[start:]], table.usual_decimal)
        return read_edge_list(table, 0, Ends(0, 1, None), options, notes)
    second_role = role(top.cells[1])
    first_role = role(top.cells[0]) or (second_role and opposite(second_role))
    return read_edge_list(table, start, Ends(0, 1, first_role), options, notes)


def read_edge_list(
    table: Table, start: int, ends: Ends, options: Options, notes: list[str]
) -> Links:
    header, body = table.rows[start], table.rows[start + 1 :]
    first, second, first_role = ends
    column = _amount_column(header, ends)
    note_ignored_columns(header, (first, second, column), notes)
    names = {row.cell(end) for row in body if not row.is_lone_cell for end in (first, second)}
    body = without_remarks(body, names, notes)
    body = _without_totals_and_headers(body, header, ends, names, notes)
    check_body(header, body)

    positions: dict[str, int] = {}
    pairs = np.empty((len(body), 2), dtype=np.intp)
    for i, row in enumerate(body):
        one, other = row.cell(first), row.cell(second)
        if not (one and other):
            raise InputError(
                f"Line {row.line} ({row.quoted}) has no bank under "
                f"{quote(header.cells[second if one else first])}. Name both banks on every line."
            )
        pairs[i, 0] = positions.setdefault(one, len(positions))
        pairs[i, 1] = positions.setdefault(other, len(positions))
    _note_doubtful_names(list(positions), notes)

    def locate(i: int) -> str:
        return f"line {body[i].line} ({body[i].cells[first]}, {body[i].cells[second]})"

    cells = [row.cell(column) for row in body]
    return Links(
        names=list(positions),
        first=pairs[:, 0],
        second=pairs[:, 1],
        amounts=parse_amounts(cells, locate, options.decimal, table.usual_decimal, notes),
        lines=[row.line for row in body],
        first_role=first_role,
        first_place=f"the column {quote(header.cells[first])}",
    )


def _role_in_brackets(heading: str) -> str | None:
    return role(heading.partition("(")[2])


def _best_column(header: Row, fits: Callable[[str], bool]) -> int | None:
    """Of several columns for one end, take the most exact: "lender_id" before "lender_country"."""

    def vagueness(column: int) -> tuple[int, int]:
        ranks = [IDENTIFIERS.index(w) for w in words(header.cells[column]) if w in IDENTIFIERS]
        return max(ranks, default=-1), min(ranks, default=-1)

    columns = [i for i, heading in enumerate(header.cells) if fits(heading)]
    for column in columns:
        if header.cells.count(header.cells[column]) > 1:
            raise InputError(
                f"The heading {quote(header.cells[column])} is repeated on line {header.line}. "
                "Keep one of those columns."
            )
    return min(columns, key=vagueness, default=None)


def _amount_column(header: Row, ends: Ends) -> int:
    others = {
        i: set(words(heading))
        for i, heading in enumerate(header.cells)
        if heading and i not in (ends.first, ends.second)
    }
    possible = [i for i in others if not others[i] & _NOT_AMOUNTS]
    likely = [i for i in possible if others[i] & _AMOUNTS]
    candidates = [i for i in likely if others[i] == {"amount"}] or likely or possible
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise InputError(f"Line {header.line} has no column of amounts. Add one, headed 'amount'.")
    raise InputError(
        f"The amounts could be under any of {listing(quote(header.cells[i]) for i in candidates)}. "
        "Give the right column, and only that one, the heading 'amount'."
    )


def _without_totals_and_headers(
    body: Sequence[Row], header: Row, ends: Ends, names: set[str], notes: list[str]
) -> list[Row]:
    total_names = {"", *filter(mentions_total, names)}
    kept, totals, headers = [], [], []
    for row in body:
        one, other = row.cell(ends.first), row.cell(ends.second)
        if one in total_names and other in total_names and _is_total_line(row, one, other):
            totals.append(row)
        elif row.cells == header.cells:
            headers.append(row)
        else:
            kept.append(row)
    note_skipped(totals, "as totals", notes)
    note_skipped(headers, "as repeated headings", notes)
    return kept


def _is_total_line(row: Row, one: str, other: str) -> bool:
    if one and other:
        return is_total(one) and is_total(other)
    return any(map(mentions_total, row.cells))


def _note_doubtful_names(names: Sequence[str], notes: list[str]) -> None:
    spellings = defaultdict(list)
    for name in names:
        spellings[name.casefold()].append(name)
    if alike := [" / ".join(group) for group in spellings.values() if len(group) > 1]:
        notes.append(f"Names that differ only in case were kept apart: {listing(alike)}.")
    if totals := [quote(name) for name in names if is_total(name)]:
        notes.append(f"Read {listing(totals)} as a bank. If its lines are totals, remove them.")
