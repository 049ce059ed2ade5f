"""Find out which layout a table has, and read the network in it."""

from __future__ import annotations

from ...core.errors import InputError
from ...core.network import Network
from .amounts import is_gap, is_number
from .debts import Links, build_network
from .edge_list import named_ends, read_edge_list, read_plain_edges
from .formats import Source, naming_errors, read_table
from .matrix import header_match, label_keys, read_matrix, with_names_first
from .options import Options
from .table import HEADER_SEARCH_ROWS, Table, note_skipped


def read_network(
    path: Source,
    rows: str | None = None,
    *,
    missing: str | None = None,
    negative: str | None = None,
    self_loans: str | None = None,
    decimal: str | None = None,
    totals: str | None = None,
    layout: str | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a labelled matrix or an edge list from delimited text: a path or an open file.

    rows        "borrowers" or "lenders": who is in the rows of a matrix, or under "from" or
                "source" in an edge list. Headings such as lender and borrower make it needless.
    missing     "zero" counts empty and "not available" cells as zero
    negative    "drop" leaves out negative amounts
    self_loans  "drop" leaves out what a bank owes itself
    decimal     "." or ",": the decimal mark, for files in which 1.234 is ambiguous
    encoding    for text that is neither Unicode nor Windows-1252

    A file that needs one of the last five raises an `InputError` that names it. The network's
    ``notes`` say what was assumed or left out, and give the largest link in words.
    """
    options = Options(rows, missing, negative, self_loans, decimal, totals, layout)
    notes: list[str] = []
    with naming_errors(path):
        links = _find_links(read_table(path, encoding, notes), options, notes)
        return build_network(links, options, notes)


def _find_links(table: Table, options: Options, notes: list[str]) -> Links:
    top = table.rows[:HEADER_SEARCH_ROWS]
    labels = label_keys(table)
    matches = []
    for start, row in enumerate(top):
        matches.append(header_match(row, labels))
        if matches[-1] == 1:
            break
        if ends := named_ends(row):
            note_skipped(top[:start], "above the table", notes)
            return read_edge_list(table, start, ends, options, notes)
        if len(row.cells) > 2 and is_number(row.cells[-1]) and start and matches[-2] >= 0.5:
            break  # these are amounts under a header, however much they look like names
    if links := read_plain_edges(table, options, notes):
        return links
    if max(matches) > 0:
        # The first good match is the header: in the rows below, amounts may equal numeric names.
        start = next(i for i, match in enumerate(matches) if match >= min(max(matches), 0.5))
        if matches[start] == 1 or all(len(r.cells) < len(top[start].cells) for r in top[:start]):
            note_skipped(top[:start], "above the table", notes)
            return read_matrix(table, start, options, notes)
    if moved := with_names_first(table):
        start = next(i for i, row in enumerate(top) if not row.is_lone_cell)
        note_skipped(top[:start], "above the table", notes)
        return read_matrix(moved, start, options, notes)
    raise _unknown_layout(table)


def _unknown_layout(table: Table) -> InputError:
    row = next((row for row in table.rows if not row.is_lone_cell), table.rows[0])
    if all(is_number(cell) or is_gap(cell) for cell in row.cells):
        return InputError(
            f"Line {row.line} has only numbers, and a table without labels cannot be read. For a "
            "matrix, put the same names above the columns and before the rows, with an empty "
            "corner. For an edge list, add headings such as lender, borrower, amount."
        )
    return InputError(
        f"Line {row.line} ({row.quoted}) starts neither a matrix nor an edge list. A matrix has "
        "the same names in its first row and its first column. An edge list has headings such as "
        "lender, borrower, amount. Balance sheets alone do not say who owes whom."
    )
