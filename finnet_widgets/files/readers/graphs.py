"""The nodes or the edges of a graph file, read through networkx or scipy."""

from __future__ import annotations

import io
import re
from collections import Counter
from dataclasses import replace
from typing import Any
from xml.parsers import expat

from ...core.errors import InputError
from .limits import MOST_ELEMENTS, check_limit, check_xml, library_errors
from .records import UNDIRECTED, edge_table, node_table, table_of_records, table_of_rows
from .table import Table, quote

DIRECTION = "from debtor to creditor"
"""A graph with this name says which way its edges run."""

_SQUARE = "Debts need a square matrix of real numbers."
_DECLARATION = re.compile(r"\s*(<\?xml[^>]*>)?")


def read_matrix_market(text: str, notes: list[str]) -> Table:
    from scipy.io import mminfo, mmread
    from scipy.sparse import coo_array

    content = (text.strip() + "\n").encode(errors="replace")
    with library_errors("Matrix Market file"):
        rows, columns, entries, _, kind, _ = mminfo(io.BytesIO(content))
        check_limit(max(rows, entries), min(MOST_ELEMENTS, 100 * len(content)), "banks or entries")
        if rows != columns or not rows or kind not in ("real", "double", "integer"):
            raise InputError(f"This is a {rows} by {columns} matrix of the kind {kind}. {_SQUARE}")
        matrix = coo_array(mmread(io.BytesIO(content)))
    notes.append("The banks were named by their row, from 1. The rows count as 'from'.")
    cells = zip(map(str, matrix.row + 1), map(str, matrix.col + 1), matrix.data, strict=True)
    table = table_of_rows([("from", "to", "amount"), *cells], 0)
    return replace(table, banks=[str(bank + 1) for bank in range(rows)])


def read_graph(text: str, kind: str, wants_banks: bool, notes: list[str]) -> Table:
    graph, counts = _parse(text, kind)
    node_default, edge_default = (graph.graph.get(f"{k}_default", {}) for k in ("node", "edge"))
    nodes = [node_default | data | {"id": node} for node, data in graph.nodes(data=True)]
    if wants_banks:
        return node_table(nodes, notes)
    if not graph.is_directed():
        raise InputError(UNDIRECTED)
    if graph.number_of_edges() < counts["edge"]:
        raise InputError(
            f"Only {graph.number_of_edges():,} of the file's {counts['edge']:,} edges can be read. "
            "Export one flat graph, in which every edge has an id of its own."
        )
    weighted = sum("weight" in data for *_, data in graph.edges(data=True))
    if counts["gexf"] and 0 < weighted < graph.number_of_edges():
        edge_default = {"weight": 1.0} | edge_default
        notes.append("Edges without a weight have the weight 1, as GEXF defines.")
    ends = ("debtor", "creditor") if graph.graph.get("name") == DIRECTION else ("source", "target")
    edges = [
        dict(zip(ends, pair, strict=True))
        | {key: value for key, value in (edge_default | data).items() if key not in ("id", *ends)}
        for *pair, data in graph.edges(data=True)
    ]
    return edge_table(nodes, table_of_records(edges, graph), notes)


def _parse(text: str, kind: str) -> tuple[Any, Counter[str]]:
    import networkx as nx

    if kind == "GML":
        with library_errors("GML file"):
            return nx.parse_gml(text, label=None), Counter()
    if kind == "Pajek":
        lines = "\n".join(line for line in map(str.strip, text.splitlines()) if line.strip("%"))
        lines = re.sub(r"(?m)^%.*\n?", "", lines)
        # networkx would take undirected edges below the arcs for more arcs.
        if re.search(r"(?im)^\*\w+list", lines):
            raise InputError("A Pajek list of neighbours has no amounts. Export it with *Arcs.")
        if re.search(r"(?im)^\*edges.*\n[^*]", lines):
            raise InputError(UNDIRECTED)
        with library_errors("Pajek file"):
            return nx.parse_pajek(re.sub(r"(?im)\n\*edges.*", "", lines)), Counter()
    # The text is decoded already, so the encoding that it declares no longer holds.
    text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text, 1)
    try:
        counts = check_xml(content := text.encode(errors="replace"))
    except expat.ExpatError as error:
        raise InputError(
            f"This is HTML or damaged XML ({error}). Export it again, as GraphML, GEXF or CSV."
        ) from None
    root = next(iter(counts))
    if root not in ("graphml", "gexf"):
        raise InputError(
            f"This XML starts with {quote(root)}, so it is neither GraphML nor GEXF. "
            "Save the table as CSV."
        )
    with library_errors("GEXF file" if root == "gexf" else "GraphML file"):
        return (nx.read_gexf if root == "gexf" else nx.read_graphml)(io.BytesIO(content)), counts
