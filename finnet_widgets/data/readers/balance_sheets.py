"""The layout with one bank's outside assets and debts on each line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...core.errors import InputError, listing
from ...core.inputs import Floats
from ...core.system import SHEET_COLUMNS
from .amounts import describe_cells, fill_gaps, is_number, parse_amounts
from .formats import Source, naming_errors, read_table
from .headings import is_total, key_words, mentions_total, words
from .options import Options
from .table import (
    HEADER_SEARCH_ROWS,
    Row,
    Table,
    check_body,
    note_ignored_columns,
    note_skipped,
    quote,
    without_remarks,
)

if TYPE_CHECKING:
    import pandas as pd

_FOOTNOTE = re.compile(r"^\W|:|(\S+ ){4}|(?i:^(source|note|generated|exported)\b)")
_OUTSIDE = ("outside", "external", "ext")
_SYNONYMS = {
    "cashflow": "cash_flows",
    **{f"{where}asset": "cash_flows" for where in _OUTSIDE},
    **{f"{where}{what}": "outside_debt" for where in _OUTSIDE for what in ("debt", "liability")},
    **dict.fromkeys(("seniordebt", "seniorliability", "deposit", "customerdeposit"), "senior_debt"),
}


def read_balance_sheets(
    path: Source,
    *,
    missing: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a table of banks, as `BankingSystem.from_table` takes it, from a path or an open file.

    The result has the column ``cash_flows``, and ``outside_debt`` and ``senior_debt`` if the file
    does. ``attrs["notes"]`` says what was ignored. The options are those of `read_network`.
    """
    import pandas as pd

    options = Options(missing=missing, decimal=decimal)
    notes: list[str] = []
    with naming_errors(path):
        names, columns = _read_sheets(read_table(path, encoding, notes), options, notes)
    frame = pd.DataFrame(columns, index=pd.Index(names, name="bank"))
    frame.attrs["notes"] = tuple(notes)
    return frame


def _read_sheets(
    table: Table, options: Options, notes: list[str]
) -> tuple[list[str], dict[str, Floats]]:
    start = _header_position(table.rows)
    header, body = table.rows[start], table.rows[start + 1 :]
    note_skipped(table.rows[:start], "above the table", notes)
    columns = _amount_columns(header)
    used = list(columns.values())
    # A last line with a name alone is a bank without amounts, unless it reads like a footnote.
    names_alone = {row.cells[-1] for row in body if not _FOOTNOTE.search(row.cells[-1])}
    body = without_remarks(body, names_alone, notes)
    check_body(header, body)
    name_column = _name_column(header, body, used)
    note_ignored_columns(header, [name_column, *used], notes)

    def locate(index: int) -> str:
        row, column = body[index // len(used)], used[index % len(used)]
        return f"line {row.line} ({header.cells[column]} of {row.cell(name_column)})"

    cells = [row.cell(column) for row in body for column in used]
    amounts = parse_amounts(cells, locate, options.decimal, table.usual_decimal, notes)
    amounts = amounts.reshape(len(body), len(used))
    is_bank = np.array(
        [not _is_totals_row(body, i, name_column, amounts) for i in range(len(body))]
    )
    note_skipped([body[i] for i in np.flatnonzero(~is_bank)], "as totals", notes)
    body = [body[i] for i in np.flatnonzero(is_bank)]
    check_body(header, body)
    names = _checked_names(body, name_column)
    amounts = fill_gaps(amounts[is_bank].ravel(), locate, options, notes)
    if (amounts < 0).any():
        found = describe_cells(amounts < 0, "negative amount", locate)
        raise InputError(f"The file has {found}. Write assets and debts as positive amounts.")
    if {"outside_debt", "senior_debt"} <= columns.keys():
        outside, senior = (quote(header.cells[columns[what]]) for what in SHEET_COLUMNS[1:])
        notes.append(f"{senior} is paid first, and counts in addition to {outside}.")
    return names, dict(zip(columns, amounts.reshape(-1, len(used)).T, strict=True))


def _meaning(heading: str) -> str | None:
    return _SYNONYMS.get("".join(words(heading)))


def _header_position(rows: Sequence[Row]) -> int:
    for position, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if not row.is_lone_cell and "cash_flows" in map(_meaning, row.cells):
            return position
    header = max(rows[:HEADER_SEARCH_ROWS], key=lambda row: len(row.cells))
    raise InputError(
        "Balance sheets need a column of bank names and a column of each bank's assets outside "
        "the network, headed cash_flows, outside assets or external assets. Line "
        f"{header.line} has {listing(map(quote, filter(None, header.cells)), 12)}. Rename or add "
        "that column; total assets will not do, as they include claims on other banks."
    )


def _amount_columns(header: Row) -> dict[str, int]:
    columns = {}
    for what in SHEET_COLUMNS:
        found = [i for i, heading in enumerate(header.cells) if _meaning(heading) == what]
        if len(found) > 1:
            headings = listing(quote(header.cells[i]) for i in found)
            raise InputError(f"The columns {headings} each mean {what}. Keep one of them.")
        if found:
            columns[what] = found[0]
    return columns


def _name_column(header: Row, body: Sequence[Row], used: Sequence[int]) -> int:
    others = [i for i in range(len(header.cells)) if i not in used]
    headed = [i for i in others if header.cells[i] and not key_words(header.cells[i])]
    of_text = [i for i in others if not all(is_number(row.cell(i)) for row in body)]
    unheaded = [0] if not header.cells[0] else []
    for column in [*(i for i in headed if i in of_text), *headed, *unheaded, *of_text]:
        if column not in unheaded or column in of_text or not of_text:
            return column
    raise InputError(f"Line {header.line} has no column of bank names. Add one, headed 'bank'.")


def _is_totals_row(body: Sequence[Row], i: int, name_column: int, amounts: Floats) -> bool:
    label = body[i].cell(name_column) or body[i].cells[0]
    if not mentions_total(label):
        return False
    others = np.nansum(np.delete(amounts, i, axis=0), axis=0)
    plainly = is_total(label) and label.casefold() != "all"  # ALL is also a ticker
    return plainly or (len(body) > 2 and np.allclose(amounts[i], others, rtol=0.01, atol=0))


def _checked_names(body: Sequence[Row], column: int) -> list[str]:
    lines: dict[str, int] = {}
    for row in body:
        if not (name := row.cell(column)):
            raise InputError(f"The bank on line {row.line} has no name. Name it.")
        if lines.setdefault(name, row.line) != row.line:
            raise InputError(
                f"The name {quote(name)} is repeated, on lines {lines[name]} and {row.line}. "
                "Give each bank one line."
            )
    return list(lines)
