"""The bytes of each format, with every float exact."""

from __future__ import annotations

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ...core.errors import InputError
from ..cells import escape_formula
from ..readers.graphs import DIRECTION

Rows: TypeAlias = Sequence[Sequence[str | float]]
Nodes: TypeAlias = Mapping[str, Mapping[str, float]]
Edges: TypeAlias = Iterable[tuple[str, str, float]]

_SHEET_SIZE = 2**20, 2**14
_WIDEST_COLUMN, _COLUMN_TO_FILL_IN = 55, 20  # characters
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def table(rows: Rows, format: str, title: str, *, wrapped: bool = False) -> bytes:
    """As csv, tsv or xlsx. Only a workbook has a ``title``, and can be ``wrapped``."""
    if format == "xlsx":
        return _workbook(rows, title, wrapped)
    text, separator = io.StringIO(), "," if format == "csv" else "\t"
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(
        [escape_formula(cell) if isinstance(cell, str) else _digits(cell) for cell in row]
        for row in rows
    )
    # Excel takes a file without a byte-order mark for the system's own encoding.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _workbook(rows: Rows, title: str, wrapped: bool) -> bytes:
    """A ``wrapped`` sheet is for reading: long text wraps, and the headings stay in view."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment
    from openpyxl.utils import get_column_letter

    if len(rows) > _SHEET_SIZE[0] or len(rows[0]) > _SHEET_SIZE[1]:
        raise InputError(
            "A sheet holds at most {:,} rows and {:,} columns. Save as CSV.".format(*_SHEET_SIZE)
        )
    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    if wrapped:
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*rows, strict=True), 1):
            longest = max(len(str(value)) for value in column)
            width = longest + 2 if any(column[1:]) else max(longest + 2, _COLUMN_TO_FILL_IN)
            sheet.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST_COLUMN)

    def cell(value: str | float) -> Any:
        # Left to itself, openpyxl makes "=1+1" a formula and rounds numbers to 16 digits.
        is_text = isinstance(value, str)
        made = WriteOnlyCell(sheet, value if isinstance(value, str) else _digits(value))
        made.data_type = "s" if is_text else "n"
        if is_text and escape_formula(value) != value:
            made.quotePrefix = True  # it stays text when someone edits it
        if wrapped:
            made.alignment = Alignment(wrap_text=True, vertical="top")
        return made

    for row in rows:
        sheet.append([cell(value) for value in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


def graph(nodes: Nodes, edges: Edges | None, format: str) -> bytes:
    """As json, graphml or gexf."""
    if format == "json":
        return _node_link_json(nodes, edges)
    import networkx as nx

    made = nx.DiGraph(name=DIRECTION)
    made.add_nodes_from((name, dict(fields)) for name, fields in nodes.items())
    made.add_weighted_edges_from(edges or ())
    (nx.write_gexf if format == "gexf" else nx.write_graphml)(made, file := io.BytesIO())
    return file.getvalue()


def _node_link_json(nodes: Nodes, edges: Edges | None) -> bytes:
    """One node or edge on each line."""
    parts: dict[str, Iterable[Mapping[str, Any]]] = {
        "nodes": (
            {"id": name} | {k: None if math.isnan(v) else v for k, v in fields.items()}
            for name, fields in nodes.items()
        )
    }
    if edges is not None:
        parts["edges"] = ({"debtor": i, "creditor": j, "amount": x} for i, j, x in edges)
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    lists = (
        f'"{key}": [\n' + ",\n".join(map(encode, items)) + "\n]" for key, items in parts.items()
    )
    return ("{" + ",\n".join(lists) + "}\n").encode()


def _digits(number: float) -> str:
    """The shortest exact form. 1.234 gains a zero, so that nobody reads it as 1,234."""
    text = "" if math.isnan(number) else repr(number).removesuffix(".0")
    return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text
