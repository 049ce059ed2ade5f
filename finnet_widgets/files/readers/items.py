"""The layout with one item of one bank on each line, as supervisors publish it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...core.errors import InputError, listing
from ..cells import Number
from .amounts import Locate, parse_sums
from .body import check_body, without_remarks, without_units
from .columns import distinct
from .headings import words
from .long_table import (
    amount_column,
    describe_differences,
    differences,
    narrowed,
    note_mixed_series,
)
from .options import Reading
from .sheet_columns import NAMES, TARGETS, meaning, name_column
from .table import Lines, Row, Table, named_columns, quote, rows_of

_ROLES = (NAMES, "item", "amount")
MEANINGS = (*TARGETS, *_ROLES[1:])


def one_line_each(table: Table, reading: Reading) -> Table:
    """Balance sheets with a line for each bank, from either layout."""

    def standard(item: str) -> str | None:
        return reading.columns.get(item) or meaning(item)

    item_heading = _item_heading(table, reading, standard)
    if item_heading is None:
        return narrowed(table, reading, TARGETS).whole()
    picked = narrowed(by_lei(table, reading), reading, MEANINGS, item_heading)
    header, lines = headed_lines(picked, [item_heading], reading)
    given = {heading: what for heading, what in reading.columns.items() if what in _ROLES}
    roles = named_columns(header, given | {item_heading: "item"}, _ROLES)
    item, amount = roles["item"], roles.get("amount")
    amount = amount_column(header, roles.values(), lines) if amount is None else amount
    bank = roles[NAMES] if NAMES in roles else bank_column(header, lines, [item, amount])
    reading.explain(header, {NAMES: bank, "item": item, "amount": amount})
    (banks, owners), (items, kinds) = distinct(lines[bank]), distinct(lines[item])
    keys = owners * len(items) + kinds
    split = dict.fromkeys(items[k] for k in sorted(kinds[lines.assign(k=keys).duplicated("k")]))
    whole = [name for name in items if name not in split]
    meanings = Counter(filter(None, map(standard, whole)))
    # An item that is split does no harm if nobody asked for it, and another item means the same.
    covered = {None, *meanings}
    if needed := [n for n in split if n in reading.columns or meaning(n) not in covered]:
        chosen = (lines[item] == needed[0]).to_numpy()
        problem = f"A bank has several lines for {quote(needed[0])}"
        if found := differences(header, lines[chosen], keys[chosen], (bank, item, amount)):
            columns, option = describe_differences(header, found)
            raise InputError(f"{problem}, which differ in {columns}. Pick one, as in {option}.")
        raise InputError(f"{problem}. Keep one of them.")
    for what, count in meanings.items():
        if count > 1 and what not in reading.columns.values():
            alike = [name for name in whole if meaning(name) == what]
            raise InputError(
                f"The items {listing(map(quote, alike))} each mean {what}. Choose one, as in "
                f'columns={{"{max(alike, key=len)}": "{what}"}}.'
            )
    reading.note(f"Each line holds one item, which {quote(item_heading)} names.")
    if split:
        several = listing(map(quote, sorted(split)))
        reading.note(f"Left out the items for which a bank has several lines: {several}.")
    is_used = lines[item].isin([name for name in whole if standard(name)]).to_numpy()
    note_mixed_series(header, lines[is_used], keys[is_used], (bank, item, amount), reading)
    lines = lines[lines[item].isin(whole)]
    check_body(header, rows_of(lines[:1]))
    amounts = parse_sums(lines[amount].tolist(), locator(lines, item, bank), reading)
    cells = dict(zip(zip(lines[bank], lines[item], strict=True), amounts.tolist(), strict=True))
    starts = dict(zip(lines[bank][::-1], lines.index[::-1].tolist(), strict=True))
    rows = [Row(header.line, (NAMES, *whole))]
    for name in filter(starts.__contains__, banks):
        figures = (cells.get((name, each), np.nan) for each in whole)
        rows.append(Row(starts[name], (name, *("n/a" if x != x else Number(x) for x in figures))))
    of_items = {heading: what for heading, what in reading.columns.items() if heading not in given}
    reading.columns = {NAMES: NAMES, **of_items}
    return replace(table, rows=rows)


def headed_lines(table: Table, headings: Sequence[str], reading: Reading) -> tuple[Row, Lines]:
    """The headings and the lines below them, without titles, remarks and repeated headings."""
    table = table.whole()
    header, *body = table.rows[table.header_position(headings) :]
    body = [row for row in without_remarks(body, (), reading) if row.cells != header.cells]
    body = without_units(header, body, reading)
    check_body(header, body)
    return header, Table([header, *body]).below(0)


def locator(lines: Lines, what: int | str, whose: int | str) -> Locate:
    return lambda i: f"line {lines.index[i]} ({lines[what].iat[i]} of {lines[whose].iat[i]})"


def bank_column(header: Row, lines: Lines, used: Sequence[int]) -> int:
    """As `name_column`, but a country names the bank only if nothing else does."""
    countries = [i for i, heading in enumerate(header.cells) if "country" in words(heading)]
    is_all = len({*used, *countries}) == len(header.cells)
    return name_column(header, rows_of(lines[:200]), used if is_all else [*used, *countries])


def by_lei(table: Table, reading: Reading) -> Table:
    """Give the lines of one Legal Entity Identifier the first spelling of the bank's name."""
    start = table.header_position(reading.columns)
    header, *body = table.rows[start:]
    said = [{*words(heading)} for heading in header.cells]
    code = next((i for i, each in enumerate(said) if "lei" in each), None)
    name = next((i for i, each in enumerate(said) if each - {NAMES} == {"name"}), None)
    if code is None or name is None:
        return table
    if reading.columns.get(header.cells[name]) != NAMES:
        option = f'columns={{"{header.cells[name]}": "{NAMES}"}}'
        reading.note(f"To call the banks by their names, use {option}.")
    first: dict[str, str] = {}
    for i, (line, cells) in enumerate(body):
        if len(cells) > max(code, name) and len(cells[code]) == 20 and cells[name]:
            spelled = first.setdefault(cells[code], cells[name])
            body[i] = Row(line, (*cells[:name], spelled, *cells[name + 1 :]))
    return replace(table, rows=[*table.rows[: start + 1], *body])


def _item_heading(table: Table, reading: Reading, standard: Callable[[str], object]) -> str | None:
    """The column that names items such as equity again and again, if the headings name none."""
    header, *body = table.rows[table.header_position([*reading.columns, *_ROLES]) :]
    for heading in header.cells:
        if reading.columns.get(heading) == "item":
            return heading
    if any(standard(heading) in set(TARGETS) - {NAMES} for heading in header.cells):
        return None
    for i, heading in enumerate(header.cells):
        counts = Counter(row.cell(i) for row in body)
        known = [count for cell, count in counts.items() if cell != heading and standard(cell)]
        if known and (max(known) > 1 or ["amount"] in map(words, header.cells)):
            return heading
    return None
