"""The layout with one debt on each line."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...core.errors import InputError, listing
from ...core.inputs import Floats, Mask
from ..cells import Literal
from .amounts import is_amount, is_number, parse_amounts
from .body import check_body, is_units_row, without_remarks
from .columns import Codes, Named, distinct
from .headings import (
    Ends,
    is_total,
    mentioning_total,
    mentions_total,
    opposite,
    respelled,
    role,
    words,
)
from .long_table import amount_column, note_doubtful_names, note_mixed_series
from .options import Reading
from .table import Lines, Links, Row, Table, named_columns, quote, rows_of
from .totals import subtotal_lines

MEANINGS = ("lender", "borrower", "amount")
_WHOLE_NUMBER = re.compile(r"(\d+)(?:[.,]00?)?")


def read_plain_edges(table: Table, reading: Reading) -> Links | None:
    """Read three columns of bank, bank and amount, under unknown headings or none."""
    full = [row for row in table.rows if len(row.cells) > 2 and not row.is_lone_cell]
    if full and len(full[0].cells) == 4 and not full[0].cells[0]:  # R and pandas number the lines
        rows = [row if row.is_lone_cell else Row(row.line, row.cells[1:]) for row in table.rows]
        is_numbered = all(row.cells[0].isdecimal() for row in full[1:])
        return read_plain_edges(replace(table, rows=rows), reading) if is_numbered else None
    if {len(row.cells) for row in full[:2]} != {3}:
        return None
    top = full[0]
    has_headings = not is_amount(top.cells[2])
    body = full[has_headings:]
    seconds = {row.cells[1] for row in body}
    # Without these two signs the table might be balance sheets, or a matrix without labels.
    is_doubtful = all(map(is_number, seconds)) or seconds.isdisjoint(row.cells[0] for row in body)
    if is_doubtful and reading.layout != "edges" and not table.banks:
        return None
    start = table.rows.index(top)
    if not all(row.is_lone_cell for row in table.rows[:start]):
        return None
    if not has_headings:
        reading.note("There are no headings, so the columns were read as bank, bank and amount.")
        top = Row(top.line, ("first", "second", "amount"))
        table = replace(table, rows=[*table.rows[:start], top, *table.rows[start:]])
    second_role = role(top.cells[1])
    first_role = role(top.cells[0]) or (second_role and opposite(second_role))
    return read_edge_list(table, start, Ends(0, 1, first_role), reading)


def read_edge_list(table: Table, start: int, ends: Ends, reading: Reading) -> Links:
    reading.skip(table.rows[:start], "above the table")
    header, lines, banks = table.rows[start], table.below(start), table.banks
    first, second, first_role = ends
    used = first, second, amount_column(header, ends[:2], lines)
    side = first_role or reading.rows or "borrowers"
    reading.explain(header, {side[:-1]: first, opposite(side)[:-1]: second, "amount": used[2]})
    reading.skip_columns(header, used)
    names, codes = distinct(lines[first], lines[second])
    pairs = codes.reshape(-1, 2)
    if banks:
        names, pairs = _renumbered(names, pairs, banks)
    kept = _debt_lines(header, lines, used, names, pairs, banks, reading)
    if gone := reading.excluded(names):
        kept &= ~np.array([name in gone for name in names])[pairs].any(axis=1)
        banks = [name for name in banks if name not in gone]
    if not kept.all():
        lines, (names, pairs) = lines[kept], _renumbered(names, pairs[kept], banks)
    if not (len(lines) or banks):
        check_body(header, [])
    for wide in rows_of(lines[(lines.iloc[:, len(header.cells) :] != "").any(axis=1)][:1]):
        check_body(header, [wide])
    if "" in names:
        line, end = np.argwhere(pairs == names.index(""))[0]
        raise InputError(
            f"Line {lines.index[line]} ({rows_of(lines.iloc[[line]])[0].quoted}) has no bank under "
            f"{quote(header.cells[used[end]])}. Name both banks on every line, and remove or "
            "label any totals."
        )
    names, pairs = _one_name_each(names, pairs, banks, reading)

    def locate(i: int) -> str:
        return f"line {lines.index[i]} ({lines.iat[i, first]}, {lines.iat[i, second]})"

    def linked(amounts: Floats) -> Links:
        place, numbers = f"the column {quote(header.cells[first])}", lines.index.to_numpy()
        return Links(names, pairs[:, 0], pairs[:, 1], amounts, numbers, first_role, place)

    links = linked(parse_amounts(lines[used[2]].tolist(), locate, reading))
    if (subtotals := subtotal_lines(links, set(banks), reading)).any():
        reading.skip(rows_of(lines[subtotals]), "as subtotals")
        reading.has_dropped_totals = True
        lines, (names, pairs) = lines[~subtotals], _renumbered(names, pairs[~subtotals], banks)
        check_body(header, rows_of(lines[:1]))
        links = linked(links.amounts[~subtotals])
    note_mixed_series(header, lines, links.first * len(names) + links.second, used, reading)
    note_doubtful_names(names, reading)
    return links


def with_headings(table: Table, given: Mapping[str, str]) -> Table:
    """Give the columns that the caller named their standard headings, and no other column."""
    header = table.rows[table.header_position(given)]
    columns = named_columns(header, given, MEANINGS)
    cells = [f"other {cell}" if _rival(cell) in columns else cell for cell in header.cells]
    for what, column in columns.items():
        cells[column] = what
    return replace(table, rows=[Row(r.line, cells) if r is header else r for r in table.rows])


def _rival(heading: str) -> str:
    return "amount" if words(heading) == ["amount"] else (role(heading) or "").removesuffix("s")


def _renumbered(names: Sequence[str], pairs: Codes, banks: Sequence[str]) -> Named:
    """Only the listed banks and the names in ``pairs``, in the order in which they appear."""
    import pandas as pd

    codes, order = pd.factorize(pairs.ravel())
    kept, positions = distinct([*banks, *(names[i] for i in order.tolist())])
    return kept, positions[len(banks) :][codes].reshape(-1, 2)


def _one_name_each(names: list[str], pairs: Codes, banks: Sequence[str], reading: Reading) -> Named:
    spelled = [*banks, *respelled(names[len(banks) :], banks)] if banks else _one_spelling(names)
    if banks and (unlisted := sorted(set(spelled).difference(banks))):
        reading.note(f"Added banks that are not among the nodes: {listing(map(quote, unlisted))}.")
    if spelled == names:
        return names, pairs
    changes = (f"{old!r} as {new!r}" for old, new in zip(names, spelled, strict=True) if old != new)
    reading.note(f"Read the names {listing(changes, 3)}.")
    merged, positions = distinct(spelled)
    return merged, positions[pairs]


def _one_spelling(names: Sequence[str]) -> list[str]:
    """Spreadsheets write 13 as 13.00 in one column and not in the other. The first is kept."""
    spellings: dict[str, str] = {}
    return [
        spellings.setdefault(whole[1], name)
        if not isinstance(name, Literal) and (whole := _WHOLE_NUMBER.fullmatch(name))
        else name
        for name in names
    ]


def _debt_lines(
    header: Row,
    lines: Lines,
    used: tuple[int, int, int],
    names: list[str],
    pairs: Codes,
    banks: Sequence[str],
    reading: Reading,
) -> Mask:
    """Which lines are neither units, remarks, grand totals nor repeated headings."""
    first, second, amount = used
    total_names = {"", *mentioning_total(names).difference(banks)}
    suspects = {*total_names, header.cells[first]}
    is_suspect = np.logical_or(*np.fromiter(map(suspects.__contains__, names), bool)[pairs.T])
    # Remarks are lone cells after the last debt, so that line is looked at too.
    is_suspect[np.flatnonzero(~is_suspect)[-1:]] = is_suspect[:1] = True
    body = suspected = rows_of(lines[is_suspect])
    counts = np.bincount(pairs.ravel(), minlength=len(names))
    is_new = all(counts[i] == 1 or not names[i] for i in pairs[:1].ravel())
    if body and is_new and is_units_row(body[0], [amount]):
        reading.skip(body[:1], "as units")
        body = body[1:]
    lone = Counter(row.cell(end) for row in body if row.is_lone_cell for end in (first, second))
    texts = {row.cells[-1] for row in body if row.is_lone_cell}
    named = {n for n, count in zip(names, counts, strict=True) if n in texts and count > lone[n]}
    body = without_remarks(body, named, reading)
    totals, headers = [], []
    for row in body:
        one, other = row.cell(first), row.cell(second)
        is_kept = reading.totals == "keep" and one and other
        if tuple(row.cells) == tuple(header.cells):
            headers.append(row)
        elif one in total_names and _is_total_line(row, one, other) and not is_kept:
            totals.append(row)
    reading.skip(totals, "as totals")
    reading.has_dropped_totals = bool(totals)
    reading.skip(headers, "as repeated headings")
    debts = {row.line for row in body} - {row.line for row in totals + headers}
    return ~lines.index.isin([row.line for row in suspected if row.line not in debts])


def _is_total_line(row: Row, one: str, other: str) -> bool:
    if one and other:
        return is_total(one) and is_total(other)
    return mentions_total(other) if other else any(map(mentions_total, row.cells))
