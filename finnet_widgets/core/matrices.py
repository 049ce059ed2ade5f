"""The one check of a matrix of ties between banks: debts, stakes, or fractions held."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .errors import InputError
from .inputs import (
    Floats,
    Matrix,
    Names,
    as_floats,
    bank_name,
    bank_values,
    check_names,
    check_number,
    labels_of,
    name_order,
    names_or_positions,
    position_of,
)
from .linear import as_dense

COMMON_ASSET = "common asset"
LARGEST_DENSE = 2000
"""A matrix built from its cells is stored as a sparse array if it has more banks than this."""


@dataclass(frozen=True)
class Tie:
    """How messages speak of a cell, given its ``row`` and ``column``, and of one on the diagonal
    if that must be 0."""

    cell: str
    diagonal: str = ""


DEBT = Tie("what bank {row} owes bank {column}", "Bank {row} owes itself {amount:g}")
STAKE = Tie("the stake of bank {row} in bank {column}", "Bank {row} holds a stake in itself")
SHARE = Tie("the fraction of bank {column} that bank {row} owns")


@dataclass(frozen=True, eq=False)
class Debts:
    """A checked matrix and its row sums. In one of liabilities, the row owes the column.

    ``labels`` is None if the caller named no bank, which spares large systems their strings.
    """

    matrix: Matrix
    owed: Floats
    labels: Names | None

    @property
    def names(self) -> Names:
        return names_or_positions(self.labels, len(self.owed))

    def per_bank(self, values: Any, what: str, **options: bool) -> Floats:
        """Check one amount for each bank of this matrix, as `bank_values` does."""
        return bank_values(values, what, self.labels, len(self.owed), **options)


def check_debts(liabilities: Any, names: Any = None, *, beside: Any = None) -> Debts:
    """`check_matrix` for liabilities, or for anything that has a ``network``."""
    if isinstance(liabilities, Debts):
        return liabilities
    if not hasattr(liabilities, "columns"):
        liabilities = getattr(liabilities, "network", liabilities)
    return check_matrix(liabilities, "liabilities", DEBT, names, beside=[beside])


def check_matrix(values: Any, what: str, tie: Tie, names: Any = None, *, beside: Any = ()) -> Debts:
    """Check an array, a sparse array, a DataFrame, a Network or {row: {column: amount}}, without
    copying it where that is possible.

    Labelled cells are put in the order of ``names``. If the matrix has no labels either, those of
    the per-bank inputs ``beside`` name its banks.
    """
    labels = None if names is None else check_names(names)
    borrowed = next(filter(None, map(labels_of, beside)), None)
    if hasattr(values, "is_directed"):
        raise InputError("This is a networkx graph. Convert it with Network.from_networkx first.")
    if hasattr(values, "columns"):
        rows = check_names(values.index, f"the rows of {what}")
        labels = labels or labels_of(dict.fromkeys(rows)) or borrowed or rows
        values = align_frame(values, labels, what)
    elif hasattr(values, "liabilities"):
        own, values = values.names, values.liabilities
        if tie is not DEBT and labels and labels_of(dict.fromkeys(own)):
            order = name_order(own, labels, what)
            values = values[order][:, order]
        labels = labels or own
    elif _is_nested(values):
        mentioned = (str(name) for row, cells in values.items() for name in (row, *cells))
        labels = labels or borrowed or check_names(dict.fromkeys(mentioned))
        values = _from_cells(values, what, labels, labels)
    matrix = as_matrix(values, what, labels)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise InputError(
            f"{what} must be a square matrix, with a row and a column for each bank, "
            f"but its shape is {matrix.shape}."
        )
    count = matrix.shape[0]
    if labels is not None and len(labels) != count:
        raise InputError(
            f"There are {len(labels)} names for {count} banks: {what} must be a square matrix with "
            f"a row for each name, but its shape is {matrix.shape}."
        )
    labels = labels or (borrowed if len(borrowed or ()) == count else None)
    return Debts(matrix, check_cells(matrix, what, tie, labels), labels)


def check_cells(matrix: Matrix, what: str, tie: Tie, labels: Names | None) -> Floats:
    """Refuse a cell that is negative or not finite, and return the row sums."""
    # Two passes find every bad cell: the minimum shows negatives and NaN, the sums infinity.
    cells = matrix.data if sparse.issparse(matrix) else matrix
    with np.errstate(all="ignore"):
        sums = matrix @ np.ones(matrix.shape[0])
        valid = cells.min(initial=0.0) >= 0 and np.isfinite(sums.sum())
    if not valid:
        entries = sparse.coo_array(matrix)
        worst = np.argmax(np.where(entries.data >= 0, entries.data, np.inf))
        row, column = entries.row[worst], entries.col[worst]
        cell = tie.cell.format(row=bank_name(labels, row), column=bank_name(labels, column))
        raise InputError(
            f"{what}[{row}, {column}], {cell}, is {entries.data[worst]:g}. "
            "It must be finite and not negative."
        )
    for bank in np.flatnonzero(matrix.diagonal())[:1] if tie.diagonal else ():
        fault = tie.diagonal.format(row=bank_name(labels, bank), amount=matrix[bank, bank])
        raise InputError(f"{fault}. That cannot be: set {what}[{bank}, {bank}] to 0.")
    return sums


def check_fractions(
    values: Any, what: str, names: Names, claim: str = "equity", tie: Tie = SHARE
) -> Matrix:
    """``[i, j]`` is i's fraction of j's ``claim``, of which outsiders must hold some. A copy."""
    matrix = check_matrix(values, what, tie, names).matrix.copy()
    held = matrix.sum(axis=0)
    # Ten stakes of 0.1 add up to just under 1, and are still the whole bank.
    rounding = np.finfo(float).eps * (matrix > 0).sum(axis=0)
    for bank in np.flatnonzero(held >= 1 - rounding)[:1]:
        raise InputError(
            f"Banks hold {held[bank]:g} of the {claim} of bank {names[bank]} (column {bank} of "
            f"{what}). Outsiders must own some of every bank: make each column sum to less than 1."
        )
    return matrix


def check_shares(share_holdings: Any, debts: Debts) -> Matrix | None:
    """A copy of Pi ([i, j] is i's fraction of j's equity), dense or sparse as the debts are.

    It is None if no bank holds any share.
    """
    if share_holdings is None:
        return None
    matrix = check_fractions(share_holdings, "share_holdings", debts.names)
    if not matrix.sum(axis=0).any():
        return None
    return sparse.csr_array(matrix) if sparse.issparse(debts.matrix) else as_dense(matrix)


def check_holdings(holdings: Any, names: Names | None = None) -> tuple[Floats, Names | None, Names]:
    """A read-only copy as (..., banks, assets), with the labels of its banks and of its assets.

    Given ``names``, it is one scenario, with the banks in that order.
    """
    banks = assets = None
    if hasattr(holdings, "columns"):
        if names and {*map(str, holdings.columns)} == {*names} != {*map(str, holdings.index)}:
            holdings = holdings.T
        banks = check_names(holdings.index, "the rows of holdings")
        assets = check_names(holdings.columns, "the columns of holdings")
    elif _is_nested(holdings):
        banks = names or check_names(holdings, "holdings")
        assets = tuple(dict.fromkeys(str(asset) for row in holdings.values() for asset in row))
        holdings = _from_cells(holdings, "holdings", banks, assets)
    elif hasattr(holdings, "keys") and not sparse.issparse(holdings):
        banks = check_names(holdings.keys(), "holdings")
        holdings = [units for _, units in holdings.items()]
    units = as_floats(as_dense(holdings), "holdings", [banks, assets] if assets else [])
    if not 1 <= units.ndim <= 3 or not (units.size or (names and assets == ())):
        raise InputError(
            "holdings must have the shape (banks,), (banks, assets) or "
            f"(scenarios, banks, assets), but its shape is {units.shape}."
        )
    units = units[:, None] if units.ndim == 1 else units
    if names:
        units, banks = units[name_order(banks, names, "holdings")] if banks else units, names
        if units.shape[:-1] != (len(names),):
            raise InputError(
                f"holdings needs a row for each of the {len(names)} banks and a column for each "
                f"asset, but its shape is {units.shape}."
            )
        assets = assets or ((COMMON_ASSET,) if units.shape[1] == 1 else None)
    if not (units.min(initial=0) >= 0 and units.max(initial=0) < np.inf):
        cell = tuple(np.argwhere(~((units >= 0) & (units < np.inf)))[0])
        scenario = f" in scenario {cell[0]}" if len(cell) == 3 else ""
        raise InputError(
            f"Bank {bank_name(banks, cell[-2])} holds {units[cell]:g} of asset "
            f"{bank_name(assets, cell[-1])}{scenario}. Holdings must be finite and not negative."
        )
    return frozen(units), banks, names_or_positions(assets, units.shape[-1])


def by_name(matrix: Matrix | None, rows: Names, columns: Names) -> dict[str, dict[str, float]]:
    """A matrix as {row: {column: amount}}, without its zeros."""
    nested: dict[str, dict[str, float]] = {}
    if matrix is not None:
        cells = sparse.coo_array(matrix)
        for row, column, amount in zip(cells.row, cells.col, cells.data, strict=True):
            nested.setdefault(rows[row], {})[columns[column]] = float(amount)
    return nested


def frozen(matrix: Matrix) -> Matrix:
    """A copy that cannot be changed."""
    copy = matrix.copy()
    if sparse.issparse(copy):
        copy.sum_duplicates()
        copy.eliminate_zeros()
    (copy.data if sparse.issparse(copy) else copy).flags.writeable = False
    return copy


def as_matrix(values: Any, what: str, labels: Names | None) -> Matrix:
    """A dense or CSR array of real numbers, which may share its memory with ``values``."""
    if not sparse.issparse(values):
        return as_floats(values, what, [labels, labels])
    if np.iscomplexobj(values):
        raise InputError(f"{what} holds complex numbers. Amounts must be real.")
    if values.dtype != float:  # adding up repeated cells would overflow a small integer type
        cells = sparse.coo_array(values)
        values = sparse.coo_array((cells.data.astype(float), cells.coords), shape=cells.shape)
    return sparse.csr_array(values)


def align_frame(frame: Any, labels: Names, what: str) -> np.ndarray:
    """The cells of a bank-by-bank DataFrame, with rows and columns in the order of ``labels``."""
    rows = check_names(frame.index, f"the rows of {what}")
    columns = check_names(frame.columns, f"the columns of {what}")
    if rows == columns == names_or_positions(None, len(rows)) and {*labels} != {*rows}:
        return frame.to_numpy()  # pandas' default numbering names nobody
    row_order = name_order(rows, labels, f"the index of {what}")
    column_order = name_order(columns, labels, f"the header of {what}")
    return frame.to_numpy()[np.ix_(row_order, column_order)]


def _is_nested(given: Any) -> bool:
    return isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values())


def _from_cells(given: Any, what: str, rows: Names, columns: Names) -> Matrix:
    positions = {name: position for position, name in enumerate(columns)}
    matrix = sparse.dok_array((len(rows), len(columns)))
    for bank, cells in given.items():
        row = position_of(str(bank), rows)
        for name, amount in cells.items():
            if str(name) not in positions:
                raise InputError(f"{what} of {bank} names {name}, which is no bank. Correct it.")
            matrix[row, positions[str(name)]] = check_number(amount, f"{what}[{bank}][{name}]")
    return matrix.tocsr() if len(rows) > LARGEST_DENSE else matrix.toarray()
