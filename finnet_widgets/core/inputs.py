"""Turn what a caller passes into checked arrays, aligning labelled inputs by name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .errors import InputError, listing

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = Any  # a 2-d numpy array or a scipy CSR array
Names: TypeAlias = tuple[str, ...]

_BANKS = "the network's banks"


@dataclass(frozen=True, eq=False)
class Debts:
    """A checked liabilities matrix (the row owes the column) and its row sums.

    ``labels`` is None if the caller named no bank, which spares large systems their strings.
    """

    matrix: Matrix
    owed: Floats
    labels: Names | None

    def per_bank(self, values: Any, what: str, *, scenarios: bool = False) -> Floats:
        """Check one amount for each bank of this matrix, as `bank_values` does."""
        return bank_values(values, what, self.labels, len(self.owed), scenarios=scenarios)


def names_or_positions(labels: Names | None, count: int) -> Names:
    """Banks that nobody named are called by their positions, from "0"."""
    return labels or tuple(map(str, range(count)))


def bank_name(labels: Names | None, position: int) -> str:
    return labels[position] if labels else str(position)


def check_names(names: Iterable[object], what: str = "names") -> Names:
    # None and NaN are how a table says that a name is missing.
    missing = (None if isinstance(name, float) and np.isnan(name) else name for name in names)
    checked = tuple("" if name is None else str(name) for name in missing)
    for position, name in enumerate(checked):
        if not name.strip():
            raise InputError(f"The bank at position {position} of {what} has no name. Name it.")
    if len(set(checked)) < len(checked):
        repeated = next(name for name, count in Counter(checked).items() if count > 1)
        raise InputError(f"The name {repeated!r} is repeated in {what}. Give each bank its own.")
    return checked


def check_debts(liabilities: Any, names: Any = None, *, beside: Any = None) -> Debts:
    """Check a matrix, a DataFrame or a Network, without copying it where that is possible.

    If the matrix has no labels, those of ``beside``, a per-bank input, name its banks.
    """
    if isinstance(liabilities, Debts):
        return liabilities
    labels = None if names is None else check_names(names)
    if hasattr(liabilities, "is_directed"):
        raise InputError("This is a networkx graph. Convert it with Network.from_networkx first.")
    if hasattr(liabilities, "columns"):
        labels = labels or check_names(liabilities.index, "the rows of liabilities")
        liabilities = align_frame(liabilities, labels, "liabilities")
    elif hasattr(liabilities, "liabilities"):
        labels, liabilities = labels or liabilities.names, liabilities.liabilities
    matrix = as_matrix(liabilities, "liabilities", labels)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise InputError(
            "liabilities must be a square matrix, with a row and a column for each bank, "
            f"but its shape is {matrix.shape}."
        )
    count = matrix.shape[0]
    if labels is not None and len(labels) != count:
        raise InputError(f"There are {len(labels)} names for {count} banks. Name each bank once.")
    labels = labels or _borrowed_labels(beside, count)
    return Debts(matrix, _checked_row_sums(matrix, labels), labels)


def bank_values(
    values: Any, what: str, labels: Names | None, count: int, *, scenarios: bool = False
) -> Floats:
    """One finite, non-negative amount for each bank; with ``scenarios``, also rows of them.

    A dict, a Series and the columns of a DataFrame are aligned by name. Without ``scenarios``,
    one number stands for every bank.
    """
    if _keys(values) is not None:
        values = aligned(values, what, names_or_positions(labels, count))
    array = as_floats(values, what, [labels])
    if array.ndim == 0 and not scenarios:
        array = np.broadcast_to(array, count)
    if array.shape[-1:] != (count,) or array.ndim > 1 + scenarios or not array.size:
        wanted = f"({count},) or (scenarios, {count})" if scenarios else f"({count},)"
        raise InputError(
            f"{what} needs one amount for each of the {count} banks, in the shape {wanted}, "
            f"but its shape is {array.shape}."
        )
    if not (array.min() >= 0 and array.max() < np.inf):
        cell = np.argwhere(~((array >= 0) & (array < np.inf)))[0]
        raise InputError(
            f"{what} of {describe_cell(cell, labels)} is {array[tuple(cell)]:g}. "
            "Amounts must be finite and not negative."
        )
    return array


def aligned(values: Any, what: str, names: Names, among: str = _BANKS) -> Any:
    """Put labelled values in the order of ``names``, along the last axis. Others pass through."""
    if (keys := _keys(values)) is None:
        return values
    given = check_names(keys, what)
    order = name_order(given, names, what, among)
    if not isinstance(values, Mapping):
        return np.asarray(values)[..., order]
    # A dict's values may be columns of scenarios, as a DataFrame's are.
    cells = list(values.values())
    return as_floats([cells[position] for position in order], what, [names], first_axis=True).T


def describe_cell(cell: Sequence[int] | NDArray[np.intp], labels: Names | None) -> str:
    """Name the bank, and the scenario if there is one, at an index into per-bank values."""
    scenario = f" in scenario {cell[0]}" if len(cell) > 1 else ""
    return f"bank {bank_name(labels, cell[-1])}{scenario}"


def check_number(
    value: Any, what: str, low: float = 0.0, high: float = np.inf, *, above: bool = False
) -> float:
    """One finite number from ``low`` (or, with ``above``, beyond it) up to ``high``."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = np.nan
    if not (np.isfinite(number) and low <= number <= high) or (above and number == low):
        lower = f"above {low:g}" if above else f"at least {low:g}"
        upper = f" and at most {high:g}" if high < np.inf else ""
        raise InputError(f"{what} must be a finite number, {lower}{upper}, but it is {value}.")
    return number


def check_count(value: Any, what: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{what} must be a whole number, at least {least}, but it is {value}.")
    return int(value)


def as_matrix(values: Any, what: str, labels: Names | None) -> Matrix:
    """A dense or CSR array of real numbers, which may share its memory with ``values``."""
    if not sparse.issparse(values):
        return as_floats(values, what, [labels, labels])
    if np.iscomplexobj(values):
        raise InputError(f"{what} holds complex numbers. Amounts must be real.")
    # Floats first: adding up repeated cells would overflow a small integer type.
    return sparse.csr_array(values if values.dtype == float else _with_float_cells(values))


def _with_float_cells(values: Any) -> Any:
    cells = sparse.coo_array(values)
    return sparse.coo_array((cells.data.astype(float), cells.coords), shape=cells.shape)


def as_floats(
    values: Any, what: str, axes: Sequence[Names | None] = (), *, first_axis: bool = False
) -> Floats:
    """An array of real numbers. ``axes`` labels its last (or first) axes, for the error message."""
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        if np.iscomplexobj(values):
            raise TypeError
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        pass
    for cell, value in np.ndenumerate(np.asarray(values, dtype=object)):
        if np.ndim(value):
            break
        try:
            float(value)
        except (TypeError, ValueError):
            blanks = [None] * len(cell)
            padded = [*axes, *blanks] if first_axis else [*blanks, *axes][len(axes) :]
            where = ", ".join(map(_label_or_position, padded, cell))
            place = f"{what}[{where}]" if cell else what
            raise InputError(f"{place} is {value!r}, which is not a number.") from None
    raise InputError(f"{what} has the wrong shape: its rows must be equally long lists of numbers.")


def _label_or_position(labels: Names | None, position: int) -> str:
    """`bank_name` for an input whose length has not been checked yet."""
    return labels[position] if labels and position < len(labels) else str(position)


def _keys(values: Any) -> Iterable[object] | None:
    """The bank labels of a dict, a Series or (its columns) a DataFrame."""
    return values.keys() if hasattr(values, "keys") and not sparse.issparse(values) else None


def _borrowed_labels(values: Any, count: int) -> Names | None:
    if (keys := _keys(values)) is None:
        return None
    labels = check_names(keys, "the labelled amounts")
    positional = set(labels) == set(names_or_positions(None, count))
    return None if positional or len(labels) != count else labels


def name_order(given: Names, wanted: Names, what: str, among: str = _BANKS) -> list[int]:
    """The position in ``given`` of each name in ``wanted``. Both must hold the same names."""
    positions = {name: position for position, name in enumerate(given)}
    problems = []
    if missing := [name for name in wanted if name not in positions]:
        problems.append(f"nothing for {listing(missing)}")
    if unknown := sorted(positions.keys() - set(wanted)):
        problems.append(f"{listing(unknown)}, not among {among}")
    if problems:
        raise InputError(
            f"Labelled inputs are matched by name, and {what} has {'; and '.join(problems)}. "
            "Use the same names throughout."
        )
    return [positions[name] for name in wanted]


def align_frame(frame: Any, labels: Names, what: str) -> np.ndarray:
    """The cells of a bank-by-bank DataFrame, with rows and columns in the order of ``labels``."""
    rows = check_names(frame.index, f"the rows of {what}")
    columns = check_names(frame.columns, f"the columns of {what}")
    if rows == columns == names_or_positions(None, len(rows)) and {*labels} != {*rows}:
        return frame.to_numpy()  # pandas' default numbering names nobody
    row_order = name_order(rows, labels, f"the index of {what}")
    column_order = name_order(columns, labels, f"the header of {what}")
    return frame.to_numpy()[np.ix_(row_order, column_order)]


def worst_cell(matrix: Matrix) -> tuple[int, int, float]:
    """The (row, column, value) to blame: a negative or non-finite cell, or else the largest."""
    entries = sparse.coo_array(matrix)
    first = np.argmax(np.where(entries.data >= 0, entries.data, np.inf))
    return entries.row[first], entries.col[first], entries.data[first]


def _checked_row_sums(matrix: Matrix, labels: Names | None) -> Floats:
    # Two passes find every bad cell: the minimum shows negatives and NaN, the sums infinity.
    cells = matrix.data if sparse.issparse(matrix) else matrix
    with np.errstate(all="ignore"):
        owed = matrix @ np.ones(matrix.shape[0])
        valid = cells.min(initial=0.0) >= 0 and np.isfinite(owed.sum())
    if not valid:
        row, column, value = worst_cell(matrix)
        raise InputError(
            f"liabilities[{row}, {column}], what bank {bank_name(labels, row)} owes bank "
            f"{bank_name(labels, column)}, is {value:g}. "
            "Amounts must be finite and not negative."
        )
    if (self_loans := np.flatnonzero(matrix.diagonal())).size:
        bank = self_loans[0]
        raise InputError(
            f"Bank {bank_name(labels, bank)} owes itself {matrix[bank, bank]:g}. "
            f"A bank cannot lend to itself: set liabilities[{bank}, {bank}] to 0."
        )
    return owed
