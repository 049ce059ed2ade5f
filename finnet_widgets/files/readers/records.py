"""Tables from records with named fields, as JSON and graph files hold nodes and edges."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

from ...core.errors import InputError
from ..cells import Literal, Number, tidy
from . import limits
from .headings import named_ends
from .table import Row, Table, filled_rows, quote

Record: TypeAlias = Mapping[str, Any]

UNDIRECTED = (
    "The graph is undirected, so it does not say who owes whom. Export it as a directed graph, "
    "with an edge each way where both banks owe."
)
_NAME_FIELDS = ("id", "key", "bank", "code", "name", "label")
_RUNNING_NUMBER = re.compile(r"n?\d+")


def table_of_rows(rows: Iterable[Iterable[Any]], first: int, kept: Container[str] = ()) -> Table:
    """Rows numbered from ``first``. Text that is among ``kept`` is not tidied."""
    cells = ([cell_text(value, kept) for value in values] for values in rows)
    return Table([*filled_rows(enumerate(cells, first))])


def table_of_frame(frame: Any) -> Table:
    """The cells of a DataFrame or a Series. An index that only counts the rows is left out."""
    import pandas as pd

    frame = pd.DataFrame(frame)
    counts = frame.index.name is None and frame.index.equals(pd.RangeIndex(len(frame)))
    levels = [] if counts and {*frame.index} != {*frame.columns} else frame.index.names
    headings = [" ".join(map(str, h)) if isinstance(h, tuple) else h for h in frame.columns]
    columns = [
        *map(frame.index.get_level_values, range(len(levels))),
        *(c for _, c in frame.items()),
    ]
    cells = (pd.Series(c).astype(object).where(pd.Series(c).notna(), None) for c in columns)
    return table_of_rows([[*levels, *headings], *zip(*cells, strict=True)], 0)


def table_of_records(records: Sequence[Record], kept: Container[str] = ()) -> Table:
    fields = list(dict.fromkeys(field for record in records for field in record))
    limits.check_limit(len(fields) * len(records), limits.MOST_CELLS, "cells")
    return table_of_rows([fields, *(map(record.get, fields) for record in records)], 0, kept)


def node_table(nodes: Sequence[Record], notes: list[str]) -> Table:
    """The nodes as balance sheets, under the names that `edge_table` gives them."""
    names = _node_names(nodes, notes)
    return table_of_records(
        [
            {"bank": name} | {k: v for k, v in node.items() if k.casefold() not in _NAME_FIELDS}
            for name, node in zip(names.values(), nodes, strict=True)
        ]
    )


def edge_table(nodes: Sequence[Record], edges: Table, notes: list[str]) -> Table:
    """An edge list that also knows the banks without any edge."""
    names = _node_names(nodes, notes)
    if not nodes and not edges.rows:
        raise InputError("The file has neither nodes nor edges.")
    rows = edges.rows or [Row(0, ("debtor", "creditor", "amount"))]
    ends = named_ends(rows[0])
    if ends and not any("id" in node for node in nodes):
        # D3 refers to nodes without an id by their position.
        cells = {row.cell(end) for row in rows[1:] for end in ends[:2]}
        positions = dict(zip(map(str, range(len(names))), names.values(), strict=True))
        if cells and cells <= positions.keys() and not cells <= names.keys():
            names = positions
            notes.append("The edges were read as naming each node by its position, from 0.")
    if any(key != name for key, name in names.items()):
        columns = ends[:2] if ends else (0, 1)
        rows = rows[:1] + [
            Row(line, [names.get(c, c) if i in columns else c for i, c in enumerate(cells)])
            for line, cells in rows[1:]
        ]
    return replace(edges, rows=rows, banks=tuple(names.values()))


def node_ids(nodes: Sequence[Record]) -> list[str]:
    for field in _NAME_FIELDS:
        if ids := _field(nodes, field):
            if len(set(ids)) < len(ids):
                repeated = Counter(ids).most_common(1)[0][0]
                raise InputError(f"The node {quote(repeated)} is repeated. List each bank once.")
            return ids
    if nodes:
        raise InputError("Not every node has a name. Give each one an 'id'.")
    return []


def _node_names(nodes: Sequence[Record], notes: list[str]) -> dict[str, str]:
    """The bank's name for each id: the id itself, unless ids only count the nodes."""
    names = ids = node_ids(nodes)
    if all(map(_RUNNING_NUMBER.fullmatch, ids)):
        for field in ("name", "label"):
            labels = _field(nodes, field)
            if labels != ids and len(set(labels)) == len(ids):
                notes.append(f"The nodes' ids are numbers, so each bank goes by its {field!r}.")
                names = labels
                break
    tidied = [tidy(name) for name in names]
    if all(tidied) and len(set(tidied)) == len(names):
        names = tidied
    return {key: Literal(name) for key, name in zip(ids, names, strict=True)}


def _field(nodes: Sequence[Record], field: str) -> list[str]:
    """Each node's value of a field, or nothing unless all have one."""
    key = next((key for node in nodes[:1] for key in node if key.casefold() == field), field)
    values = [node.get(key) for node in nodes]
    if all(isinstance(value, str | int | float) and str(value).strip() for value in values):
        return list(map(str, values))
    return []


def cell_text(value: Any, kept: Container[str] = ()) -> str:
    if isinstance(value, Number | Literal):
        return value
    if isinstance(value, str):
        return value if value in kept else tidy(value)
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Real | Decimal):
        return Number(value)
    is_nested = isinstance(value, list | dict)
    return "[a list or an object]" if is_nested else tidy(str(value)).removesuffix(" 00:00:00")
