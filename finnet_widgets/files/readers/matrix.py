"""The layout with the banks' names along the top and down the side."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.errors import InputError, listing
from ...core.inputs import Floats
from ..cells import Literal
from .amounts import is_amount, is_number, parse_amounts
from .body import check_body, without_remarks, without_units
from .headings import is_total, mentions_total, name_key, respelled, role
from .options import Reading
from .table import HEADER_SEARCH_ROWS, Links, Row, Table, quote
from .totals import adds_up, drops_doubtful, sums_others


def label_keys(table: Table) -> set[str]:
    """The names that stand where a matrix has its row labels, for `header_match`."""
    return set(map(name_key, {row.cells[0] for row in table.rows[1:]}))


def without_r_headings(table: Table) -> Table:
    """R heads columns V1, V2 and so on, or spells "Bank 1" as "Bank.1" and "1" as "X1"."""
    header, *body = table.rows
    labels = [row.cells[0] for row in body]
    if len(labels) != len(header.cells) - 1 or not all(
        is_number(row.cells[-1]) for row in body[:1]
    ):
        return table
    spelled = {re.sub(r"^(?=[\W\d_])", "X", re.sub(r"[^\w.]", ".", name)): name for name in labels}
    is_counted = list(header.cells[1:]) == [f"V{i + 1}" for i in range(len(body))]
    if is_counted and all(is_amount(c) for row in body for c in row.cells[1:]):
        spelled = dict(zip(header.cells[1:], labels, strict=True)) | spelled
    if {*header.cells[1:]} != {*labels} and {*map(spelled.get, header.cells[1:])} == {*labels}:
        header = Row(header.line, [header.cells[0], *map(spelled.__getitem__, header.cells[1:])])
    return replace(table, rows=[header, *body])


def with_names_first(table: Table) -> Table | None:
    """If a later column repeats the headings, move it to the front, where a matrix has it."""
    rows = [row for row in table.rows[:HEADER_SEARCH_ROWS] if not row.is_lone_cell]
    if len(rows) < 3:
        return None
    header, *body = rows
    headings = {name_key(cell) for cell in header.cells if cell and not is_number(cell)}
    for column in range(1, len(header.cells)):
        if len(headings & {name_key(row.cell(column)) for row in body}) > max(1, len(body) / 2):
            # pandas and R write a running number first, under an empty heading.
            before = range(0 if header.cells[0] else 1, column)
            moved = [
                Row(row.line, [*map(row.cell, (column, *before)), *row.cells[column + 1 :]])
                if not row.is_lone_cell
                else row
                for row in table.rows
            ]
            return replace(table, rows=moved)
    return None


def header_match(row: Row, labels: set[str], *, numeric_corner: bool = False) -> float:
    """The share of a row's headings that also label rows."""
    if is_number(row.cells[0]) and not numeric_corner:
        return 0.0
    headings = [cell for cell in row.cells[1:] if cell and not mentions_total(cell)]
    return sum(name_key(cell) in labels for cell in headings) / max(len(headings), 2)


def read_matrix(table: Table, start: int, reading: Reading) -> Links:
    reading.skip(table.rows[:start], "above the table")
    header, body = _header_and_body(table.rows[start:], reading)
    body, used = _banks_part(header, body, reading)
    down, across = [row.cells[0] for row in body], [header.cells[i] for i in used]
    _check_labels(down, [f"line {row.line}" for row in body])
    _check_labels(across, [f"column {i + 1}" for i in used])
    across, lines = respelled(across, down), {row.cells[0]: row.line for row in body}

    def locate(index: int) -> str:
        row, column = divmod(index, len(used))
        return f"line {body[row].line} (row {down[row]}, column {across[column]})"

    cells = [row.cell(i) for row in body for i in used]
    amounts = parse_amounts(cells, locate, reading).reshape(len(body), len(used))
    for find in (_labelled_totals, _unnamed_totals) if reading.totals != "keep" else ():
        totals = find(amounts, down, across, reading)
        reading.has_dropped_totals |= bool(totals)
        kept = ([name not in totals for name in names] for names in (down, across))
        amounts = amounts[np.ix_(*kept)]
        down, across = ([name for name in names if name not in totals] for names in (down, across))
    positions = _positions(down, across, reading)
    corner_role = role(header.cells[0])
    if corner_role and reading.rows not in (None, corner_role):
        raise InputError(
            f"The corner cell {quote(header.cells[0])} says that the rows are {corner_role}, "
            f'against rows="{reading.rows}". Leave out the option, or correct the corner cell.'
        )
    first = np.repeat([positions[name] for name in down], len(across))
    second = np.tile([positions[name] for name in across], len(down))
    numbers = np.repeat([lines[name] for name in down], len(across))
    return Links([*positions], first, second, amounts.ravel(), numbers, corner_role, "the rows")


def _header_and_body(rows: Sequence[Row], reading: Reading) -> tuple[Row, list[Row]]:
    header = rows[0]
    body = without_remarks(rows[1:], header.cells, reading)
    if body and len(body[0].cells) == 1 and role(body[0].cells[0]):
        # A pivot table names its columns in the corner, and its rows on the next line.
        header = Row(header.line, [body.pop(0).cells[0], *header.cells[1:]])
    if body and name_key(body[0].cells[0]) not in map(name_key, filter(None, header.cells[1:])):
        body = without_units(header, body, reading)
    has_no_corner = any(len(row.cells) > len(header.cells) for row in body)
    if has_no_corner and header.cells[0] in {row.cells[0] for row in body}:
        header = Row(header.line, ["", *header.cells])
    check_body(header, body)
    return header, body


def _banks_part(header: Row, body: list[Row], reading: Reading) -> tuple[list[Row], list[int]]:
    """The rows and columns that are not excluded, nor remarks with no bank's name and no amount."""
    labels = {name_key(row.cells[0]) for row in body}
    used = [
        i
        for i, heading in enumerate(header.cells[1:], 1)
        if name_key(heading) in labels or any(is_number(row.cell(i)) for row in body)
    ]
    reading.skip_columns(header, [0, *used])
    gone = reading.excluded([*(row.cells[0] for row in body), *map(header.cell, used)])
    keys = set(map(name_key, gone))
    used = [i for i in used if name_key(header.cells[i]) not in keys]
    return [row for row in body if row.cells[0] not in gone], used


def _check_labels(labels: Sequence[str], places: Sequence[str]) -> None:
    seen: dict[str, str] = {}
    for label, place in zip(labels, places, strict=True):
        if not label:
            raise InputError(f"The matrix has no bank's name for {place}. Add one, or remove it.")
        if seen.setdefault(label, place) != place:
            raise InputError(
                f"The name {quote(label)} is repeated, in {seen[label]} and {place}. "
                "Give each bank one row and one column."
            )


def _labelled_totals(
    amounts: Floats, down: list[str], across: list[str], reading: Reading
) -> set[str]:
    values = np.nan_to_num(amounts)
    sums: dict[str, list[bool]] = {}
    for names, lines in ((down, values), (across, values.T)):
        found: list[int] = []
        for i, name in enumerate(names):
            if mentions_total(name):
                sums.setdefault(name, []).append(sums_others(lines, i, found))
                found += [i] * sums[name][-1]
    totals: set[str] = set()
    for name, checks in sums.items():
        if all(checks) and (len(checks) == 1 or is_total(name) or len(down) > 3):
            reading.note(f"Left out {quote(name)}, which holds totals.")
        elif is_total(name) + (len(checks) == 1) + bool(reading.totals) > 1:
            reading.note(f"Left out {quote(name)}, though it is not the sum of the other amounts.")
        elif is_total(name) and name.casefold() != "all":  # ALL is also a ticker
            raise InputError(
                f"The row and column {quote(name)} are not the sums of the others. "
                'Use totals="drop" if they are totals, or totals="keep" if they are a bank.'
            )
        else:
            continue
        totals.add(name)
    return totals


def _unnamed_totals(
    amounts: Floats, down: list[str], across: list[str], reading: Reading
) -> set[str]:
    """Labels of any wording, on a row or a column that is the sum of the others."""
    values = np.nan_to_num(amounts)
    rows, columns = _summing(down, values), _summing(across, values.T)
    totals = set()
    for name in dict.fromkeys([*rows, *columns]):
        is_weak = False
        if name in rows and name in columns:
            corner = amounts[down.index(name), across.index(name)]
            # A bank owes itself nothing, and among three banks equal debts add up by chance.
            is_weak = corner == 0 or (np.isnan(corner) and len(down) < 4)
            if is_weak and len(down) < 4 and not reading.totals:
                continue
        elif name in down and name in across:
            continue
        if drops_doubtful(f"The matrix's {quote(name)}", reading, is_weak=is_weak):
            totals.add(name)
            reading.note(f"Left out {quote(name)}, which holds totals.")
    return totals


def _summing(names: list[str], lines: Floats) -> list[str]:
    """The name of the largest line, if it is the sum of at least two others."""
    if len(lines) < 3 or not lines.size:
        return []
    with np.errstate(all="ignore"):
        sizes = lines.sum(axis=1)
    i = len(sizes) - 1 - int(sizes[::-1].argmax())
    is_sum = adds_up(lines[i], np.delete(lines, i, axis=0))
    return [names[i]] if is_sum and not isinstance(names[i], Literal) else []


def _positions(rows: list[str], columns: list[str], reading: Reading) -> dict[str, int]:
    if not rows or not columns:
        raise InputError("The matrix has totals, but no banks.")
    lacking = [
        f"no {what} for {listing(map(quote, sorted(names)))}"
        for what, names in (("column", {*rows} - {*columns}), ("row", {*columns} - {*rows}))
        if names
    ]
    if lacking:
        problem = f"The matrix has {', and '.join(lacking)}"
        if not reading.missing:
            raise InputError(
                f"{problem}. Use the same names in rows and columns, "
                'or missing="zero" to count what is absent as zero.'
            )
        reading.note(f"{problem}. What is absent was counted as zero.")
    return {name: i for i, name in enumerate(dict.fromkeys(rows + columns))}
