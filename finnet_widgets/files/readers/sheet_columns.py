"""Which column of a balance-sheet table holds what."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from statistics import median

from ...core.errors import InputError, listing
from ...core.system import SHEET_COLUMNS
from .amounts import is_number
from .headings import is_unit, key_words, words
from .options import AS_HOLDINGS, Reading
from .table import HEADER_SEARCH_ROWS, Row, named_columns, quote

STANDARD_COLUMNS = (*SHEET_COLUMNS, "total_assets", "equity", "lending", "borrowing", "securities")
NAMES = "bank"
EQUITY_PERCENT = "equity_percent"
"""Equity as a percentage of total assets. No heading says so reliably, so a caller must."""
TARGETS = (*STANDARD_COLUMNS, NAMES, EQUITY_PERCENT)

_HEADINGS = {
    "cash_flows": "cash flows, outside assets, external assets, ext assets",
    "outside_debt": "outside debt, external debt, ext debt, outside liabilities, "
    "external liabilities, ext liabilities",
    "senior_debt": "senior debt, senior liabilities, deposits, customer deposits",
    "total_assets": "total assets, assets, assets total, balance sheet total",
    "equity": "equity, total equity, book equity, shareholders equity, capital, equity capital, "
    "net worth, own funds, cet1, cet1e, cet1 capital, common equity tier 1, tier 1 capital, "
    "common equity tier 1 capital, common tier 1 equity capital",
    "lending": "lending, interbank lending, interbank assets, interbank claims, interbank loans, "
    "claims on banks, loans to banks, due from banks, ib assets",
    "borrowing": "borrowing, interbank borrowing, interbank liabilities, interbank debt, "
    "interbank deposits, liabilities to banks, deposits from banks, due to banks, ib liabilities",
    "securities": "securities, debt securities, debt sec, marketable securities, "
    "marketable assets, tradable assets, illiquid assets, non liquid assets, non liquid",
}
_MEANINGS = {
    "".join(words(heading)): what
    for what, headings in _HEADINGS.items()
    for heading in headings.split(",")
}
_INTERBANK = ("lending", "borrowing")  # "Total deposits" may include the latter
_RELATIVE = re.compile(r"%|per ?cent|\bratio\b|\bshare of\b", re.IGNORECASE)


def meaning(heading: str) -> str | None:
    """The standard name for a heading. "Equity (%)" has none, as it is not an amount."""
    if _RELATIVE.search(heading):
        return None
    said = words(heading)
    while said and "".join(said) not in _MEANINGS and is_unit(said[-1]):
        said.pop()
    interbank = _MEANINGS.get("".join(said).removeprefix("total"))
    return _MEANINGS.get("".join(said), interbank if interbank in _INTERBANK else None)


def header_position(rows: Sequence[Row], given: Mapping[str, str]) -> int:
    """The row with most known headings, or else the first that is as wide as the table."""
    top = {i: row for i, row in enumerate(rows[:HEADER_SEARCH_ROWS]) if not row.is_lone_cell}
    if not top:
        raise InputError(
            f"Line {rows[0].line} ({rows[0].quoted}) starts no table. Balance sheets need a "
            "column of bank names and columns of amounts."
        )
    width = median(len(row.cells) for row in top.values())

    def promise(position: int) -> tuple[bool, bool, int]:
        known = [what for cell in top[position].cells if (what := given.get(cell) or meaning(cell))]
        return (
            len(known) > 1 or "cash_flows" in known,
            len(top[position].cells) >= width,
            len(known),
        )

    best = max(top, key=promise)
    if not promise(best)[0] and len({meaning(row.cells[0]) for row in top.values()} - {None}) > 1:
        raise InputError(
            "The table has its banks in the columns, and items such as assets on its lines. "
            "Transpose it, so that each bank has one line."
        )
    if not promise(best)[2] and any(map(is_number, top[best].cells)):
        raise InputError(
            f"Line {top[best].line} ({top[best].quoted}) has numbers where balance sheets have "
            "their headings. Add a line such as: bank, total assets, equity."
        )
    return best


def standard_columns(header: Row, given: Mapping[str, str], reading: Reading) -> dict[str, int]:
    """The position of each column that has a standard name. What the caller said comes first."""
    named = named_columns(header, given, TARGETS)
    columns = dict(named)
    for what in STANDARD_COLUMNS:
        found = [
            i
            for i, heading in enumerate(header.cells)
            if what not in named and i not in named.values() and meaning(heading) == what
        ]
        if what not in SHEET_COLUMNS:
            found = [i for i in found if words(header.cells[i]) == words(what)] or found
        if len(found) == 1:
            columns[what] = found[0]
        elif found:
            headings = [header.cells[i] for i in found]
            problem = (
                f"The columns {listing(map(quote, headings))} each mean {what}. Keep one of them, "
                f'or choose with columns={{"{headings[0]}": "{what}"}}.'
            )
            if what in SHEET_COLUMNS or len(set(headings)) < len(headings):
                raise InputError(problem)
            reading.note(problem)
    return {what: columns[what] for what in TARGETS if what in columns}


def name_column(header: Row, body: Sequence[Row], used: Sequence[int]) -> int:
    others = [i for i in range(len(header.cells)) if i not in used]
    headed = [i for i in others if header.cells[i] and not key_words(header.cells[i])]
    headed = [i for i in headed if words(header.cells[i]) != ["country"]] or headed
    of_text = [i for i in others if any(row.cell(i) and not is_number(row.cell(i)) for row in body)]
    unheaded = [0] if not header.cells[0] else []
    for column in [*(i for i in headed if i in of_text), *headed, *unheaded, *of_text]:
        if column not in unheaded or column in of_text or not of_text:
            return column
    raise InputError(
        f"Line {header.line} has no column of bank names. Add one, headed 'bank', or name it "
        f'with columns={{"its heading": "bank"}}. {AS_HOLDINGS}'
    )
