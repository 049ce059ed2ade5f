"""Find out which layout a table has, and read the network in it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from ...core.errors import InputError
from ...core.network import Network
from .amounts import is_amount, is_number
from .debts import build_network
from .edge_list import MEANINGS, read_edge_list, read_plain_edges, with_headings
from .formats import Source, read_table, reading_of
from .headings import named_ends
from .long_table import narrowed
from .matrix import header_match, label_keys, read_matrix, with_names_first, without_r_headings
from .options import AS_HOLDINGS, CHOICES, Options, Reading
from .table import HEADER_SEARCH_ROWS, Links, Table
from .unlabelled import with_labels


class _UnknownLayout(InputError):
    """The table is no network at all, rather than one with a fault."""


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
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, Any] | None = None,
    exclude: Collection[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a matrix or an edge list from a path, an open file or a DataFrame.

    The content shows the format: text, xlsx, JSON, GraphML, GEXF, GML, Pajek or Matrix Market.

    Args:
        rows: "borrowers" or "lenders": who is in the rows of a matrix, or under "from" or "source"
            in an edge list. Headings such as lender and borrower make it needless.
        missing: "zero" counts empty and "not available" cells as zero
        negative: "drop" leaves out negative amounts
        self_loans: "drop" leaves out what a bank owes itself
        decimal: "." or ",": the decimal mark, for files in which 1.234 is ambiguous
        totals: "drop" or "keep": for a row, a column or lines that may be totals or a bank
        layout: "matrix" (with labels), "unlabelled" or "edges", where numbers may be names
        columns: for an edge list, {"heading": "lender", "borrower", "amount" or "ignore"}
        where: {"heading": a value, or a list of them}: read only the lines that match
        exclude: names to leave out, such as aggregates
        sheet: the name of a workbook's sheet
        encoding: for text that is neither Unicode nor Windows-1252

    A file that needs any but the first raises an `InputError` that names it. The network's
    ``notes`` say what was assumed or left out, and give the largest link in words.
    """
    flags = rows, missing, negative, self_loans, decimal, totals, layout, encoding, sheet
    return network_in(path, Options(*flags, columns or {}, where or {}, exclude))


def network_in(source: Source, options: Options) -> Network:
    options.check("rows", CHOICES["rows"][:2])

    def fits(table: Table) -> bool:
        try:
            _find_links(table, Reading(**vars(options)))
        except InputError as error:
            return not isinstance(error, _UnknownLayout)
        return True

    with reading_of(source, options) as reading:
        # The table is most of the memory. It has no name here, so the matrix can use that again.
        links = _find_links(read_table(source, reading, fits, "debts"), reading)
        network = build_network(links, reading)
    return network.replace(notes=reading.notes) if reading.format == "records" else network


def _find_links(table: Table, reading: Reading) -> Links:
    table = narrowed(table, reading, MEANINGS)
    if reading.columns:
        table = with_headings(table, reading.columns)
    if reading.layout == "matrix" or not _names_ends(table):
        table = table.whole() if reading.layout == "edges" else without_r_headings(table.whole())
    top = table.rows[:HEADER_SEARCH_ROWS]
    if reading.layout in (None, "unlabelled") and not table.banks and not _names_ends(table):
        if labelled := with_labels(table, reading):
            return read_matrix(labelled, 0, reading)
        if reading.layout:
            raise _UnknownLayout(
                'With layout="unlabelled", the table must be a square of numbers. This one is not.'
            )
    wants_edges = reading.layout == "edges" or bool(table.banks)
    labels = set() if wants_edges or table.lines is not None else label_keys(table)
    matches = []
    for start, row in enumerate(top):
        matches.append(header_match(row, labels, numeric_corner=reading.layout == "matrix"))
        if matches[-1] == 1:
            break
        if reading.layout != "matrix" and (ends := named_ends(row)):
            return read_edge_list(table, start, ends, reading)
        if len(row.cells) > 2 and is_number(row.cells[-1]) and start and matches[-2] >= 0.5:
            break  # these are amounts under a header, however much they look like names
    is_headed = matches[-1] == 1 and all(row.is_lone_cell for row in top[: len(matches) - 1])
    if reading.layout != "matrix" and not is_headed and (links := read_plain_edges(table, reading)):
        return links
    if max(matches) > 0:
        # The first good match is the header: in the rows below, amounts may equal numeric names.
        start = next(i for i, match in enumerate(matches) if match >= min(max(matches), 0.5))
        if matches[start] == 1 or all(len(r.cells) < len(top[start].cells) for r in top[:start]):
            return read_matrix(table, start, reading)
    if not wants_edges and (moved := with_names_first(table)):
        start = next(i for i, row in enumerate(top) if not row.is_lone_cell)
        return read_matrix(moved, start, reading)
    raise _unknown_layout(table)


def _names_ends(table: Table) -> bool:
    try:
        return any(map(named_ends, (row for row in table.rows[:5] if len(row.cells) < 100)))
    except InputError:  # a repeated heading, which is reported if this is an edge list
        return False


def _unknown_layout(table: Table) -> InputError:
    row = next((row for row in table.rows if not row.is_lone_cell), table.rows[0])
    as_edges = ' If the columns are bank, bank and amount, use layout="edges".'
    if all(map(is_amount, row.cells)):
        return _UnknownLayout(
            f"Line {row.line} has only numbers, but the table is not a square with zeros on its "
            "diagonal, as a matrix without labels is. Add labels or headings."
            + as_edges * (len(row.cells) == 3)
            + ' If it is a matrix, use layout="unlabelled".' * (len(row.cells) == len(table.rows))
        )
    return _UnknownLayout(
        f"Line {row.line} ({row.quoted}) starts neither a matrix nor an edge list. A matrix has "
        "the same names in its first row and its first column. An edge list has headings such as "
        'lender, borrower, amount, or is read with columns={"its heading": "lender"} and so on.'
        + as_edges
        * (len(row.cells) == 3)
        + " Balance sheets alone do not say who owes whom: read them as balance sheets, and "
        f"reconstruct a network from their totals. {AS_HOLDINGS}"
    )
