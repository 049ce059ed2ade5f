"""Save networks and balance sheets. Nothing is saved that does not read back the same."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ...core.conversion import SystemLike, as_system, is_system
from ...core.errors import InputError, listing
from ...core.inputs import NetworkLike, Table, as_floats, check_names
from ...core.network import Network
from ...core.system import BankingSystem
from ..cells import escape_literal, tidy
from ..readers import limits, read_balance_sheets, read_network
from ..readers.headings import is_total
from ..readers.sheet_columns import NAMES, STANDARD_COLUMNS, meaning
from . import encoders
from .saving import write_file

if TYPE_CHECKING:
    import pandas as pd

Target: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

FORMATS = ("csv", "tsv", "xlsx", "json", "graphml", "gexf")
LARGEST_MATRIX = 250
"""Unless told otherwise, a table of more banks than this is an edge list."""

_TABLES = FORMATS[:3]
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_network(
    network: NetworkLike | SystemLike,
    path: Target,
    *,
    format: str | None = None,
    layout: str | None = None,
    overwrite: bool = False,
) -> Path | None:
    """Save a network so that `read_network` gives an equal one, without any option.

    Args:
        path: a path, which is returned, or an open file
        format: csv, tsv, xlsx, json, graphml or gexf; by default the path's ending
        layout: "matrix" (debtors in the rows) or "edges", for the first three; by default a matrix
            up to 250 banks
        overwrite: whether an existing file may be replaced
    """
    network = as_system(network).network if is_system(network) else network
    network = network if isinstance(network, Network) else Network(network)
    format = _format(path, format)
    layouts = ("matrix", "edges") if format in _TABLES else ("edges",)
    if layout not in (None, *layouts):
        allowed = " or ".join(f'layout="{name}"' for name in layouts)
        raise InputError(f"layout is {layout!r}. For {format}, use {allowed}, or leave it out.")
    as_matrix = layout == "matrix" or (not layout and len(network) <= LARGEST_MATRIX)
    as_matrix &= len(network) > 1  # one cell does not show that it is a matrix

    def encode(names: Sequence[str]) -> bytes:
        renamed = Network(network.liabilities, names)
        if format not in _TABLES:
            return encoders.graph({name: {} for name in names}, renamed.edges(), format)
        rows = _matrix_rows(renamed) if as_matrix else _edge_rows(renamed)
        return encoders.table(rows, format, "debts")

    content = _exact(network.names, format, encode, lambda file: read_network(file) == network)
    return _save(path, content, format, overwrite)


def write_balance_sheets(
    table: Table | SystemLike, path: Target, *, format: str | None = None, overwrite: bool = False
) -> Path | None:
    """Save a DataFrame of numbers indexed by bank, or a `BankingSystem`'s balance sheets.

    `read_balance_sheets` gives the same names and numbers, and `system_from_sheets` the same
    system, with its shareholdings and common assets. In JSON, GraphML and GEXF the columns
    are attributes of the nodes, and a system's debts are saved with them. The other arguments
    are those of `write_network`.
    """
    format = _format(path, format)
    system = as_system(table) if is_system(table) else None
    network, frame = system.network if system else None, _checked_frame(system or table)
    headings, amounts = list(frame.columns), frame.to_numpy().tolist()

    def encode(names: Sequence[str]) -> bytes:
        lines = zip(names, amounts, strict=True)
        if format in _TABLES:
            rows = [[NAMES, *headings], *([name, *row] for name, row in lines)]
            return encoders.table(rows, format, "balance sheets")
        nodes = {name: dict(zip(headings, row, strict=True)) for name, row in lines}
        edges = Network(network.liabilities, names).edges() if network else None
        return encoders.graph(nodes, edges, format)

    def reads_back(file: IO[bytes]) -> bool:
        found = read_balance_sheets(file)
        # A heading such as "Assets" comes back under its standard name.
        columns = [h if h in found or h in STANDARD_COLUMNS else meaning(h) for h in headings]
        if lost := [h for h, c in zip(headings, columns, strict=True) if c not in found]:
            raise InputError(f"Rename or leave out the columns {listing(map(repr, lost))}.")
        same = np.array_equal(found[columns].to_numpy(), frame.to_numpy(), equal_nan=True)
        return same and list(found.index) == list(frame.index)

    return _save(path, _exact(list(frame.index), format, encode, reads_back), format, overwrite)


def _checked_frame(table: Any) -> pd.DataFrame:
    import pandas as pd

    if isinstance(table, BankingSystem):
        table = pd.DataFrame(table.to_table(), list(table.names))
    try:
        frame = pd.DataFrame(table)
    except (TypeError, ValueError):
        frame = pd.DataFrame()
    if frame.empty:
        raise InputError("Give a BankingSystem, or a DataFrame with a row for each bank.")
    names, headings = check_names(frame.index, "the index"), check_names(frame.columns, "columns")
    amounts = as_floats(frame.astype(object).mask(frame.isna()), "table", [names, headings])
    if np.isinf(amounts).any():
        row, column = np.argwhere(np.isinf(amounts))[0]
        raise InputError(f"{headings[column]} of {names[row]} is infinite. Correct it.")
    return pd.DataFrame(amounts, pd.Index(names, dtype=object), headings)


def _format(path: Target, format: str | None) -> str:
    is_path = isinstance(path, str | os.PathLike)
    if not is_path and not hasattr(path, "write"):
        raise InputError(f"Give a path or an open file to write to, not a {type(path).__name__}.")
    name = path if is_path else getattr(path, "name", "")
    ending = Path(name).suffix[1:] if isinstance(name, str | os.PathLike) else ""
    if (chosen := str(format or ending).lower()) not in FORMATS:
        raise InputError(
            f"The formats are {listing(FORMATS)}. End the file's name in one of them, "
            'or name one, as in format="csv".'
        )
    return chosen


def _exact(
    names: Sequence[str],
    format: str,
    encode: Callable[[Sequence[str]], bytes],
    reads_back: Callable[[IO[bytes]], bool],
) -> bytes:
    """The content with plain names where they read back, and otherwise with literal ones."""

    def is_fragile(name: str) -> bool:
        changes = tidy(name) != name or bool(_NOT_IN_XML.search(name))
        return changes or (format in _TABLES and is_total(name))

    cause = "Try another format."
    for escapes in (is_fragile, lambda name: True):
        content = encode([escape_literal(name) if escapes(name) else name for name in names])
        try:
            if reads_back(io.BytesIO(content)):
                return content
        except InputError as error:
            cause = str(error)
    raise InputError(f"Nothing was saved, as the {format} file would not read back. {cause}")


def _matrix_rows(network: Network) -> encoders.Rows:
    limits.check_limit(len(network) ** 2, limits.MOST_CELLS, "cells")
    rows = zip(network.names, network.to_frame().to_numpy().tolist(), strict=True)
    return [["debtor", *network.names], *([name, *amounts] for name, amounts in rows)]


def _edge_rows(network: Network) -> encoders.Rows:
    edges = network.edges()
    if tuple(dict.fromkeys(name for edge in edges for name in edge[:2])) != network.names:
        # Owing itself nothing keeps a bank, and its place in the order.
        edges = [*((name, name, 0.0) for name in network.names), *edges]
    return [("debtor", "creditor", "amount"), *edges]


def _save(path: Any, content: bytes, format: str, overwrite: bool) -> Path | None:
    if isinstance(path, str | os.PathLike):
        return write_file(path, content, overwrite=overwrite)
    is_text = isinstance(path, io.TextIOBase)
    if is_text and format == "xlsx":
        raise InputError("A workbook is not text. Open the file as binary.")
    try:
        path.write(content.decode("utf-8-sig") if is_text else content)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write to the open file ({error}). Give a path.") from None
    return None
