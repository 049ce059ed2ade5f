"""Turn what a caller passes into checked arrays, aligning labelled inputs by name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from .errors import AmbiguousBank, InputError, listing, warn

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = Any  # a 2-d numpy array or a scipy CSR array
Names: TypeAlias = tuple[str, ...]

NO_DEBT = float(0)
"""The default of a debt. Beside a system, it is told apart from a 0 that the caller gave."""

Amounts: TypeAlias = float | Floats
"""One number or an array, for formulas that take either."""
BankId: TypeAlias = str | int | np.integer
"""A bank's name, or its position."""
Labels: TypeAlias = Iterable[object]
"""A name for each bank. Whatever is no text is turned into text."""
PerBank: TypeAlias = ArrayLike | Mapping[Any, ArrayLike]
"""An amount for each bank: in the banks' order, or by name in a dict, Series or DataFrame."""
Table: TypeAlias = ArrayLike | Mapping[str, PerBank]
"""A DataFrame with a row for each bank, or a dict of its columns."""


class HasDebts(Protocol):
    @property
    def liabilities(self) -> Matrix: ...


class HasNetwork(Protocol):
    @property
    def network(self) -> HasDebts: ...


MatrixLike: TypeAlias = ArrayLike | sparse.sparray | Mapping[Any, Mapping[Any, float]] | HasDebts
"""An array, a sparse array, a DataFrame, {row: {column: amount}} or a `Network`."""
NetworkLike: TypeAlias = MatrixLike | HasNetwork
"""Debts as a `MatrixLike` whose rows owe, or a system that has a network."""

_BANKS = "the network's banks"


def names_or_positions(labels: Names | None, count: int) -> Names:
    """Banks that nobody named are called by their positions, from "0"."""
    return labels or tuple(map(str, range(count)))


def bank_name(labels: Names | None, position: int) -> str:
    """Its label, or else its position. The input's length need not have been checked yet."""
    return labels[position] if labels and position < len(labels) else str(position)


def check_names(names: Iterable[object], what: str = "names") -> Names:
    # None and NaN are how a table says that a name is missing.
    checked = tuple(
        "" if name is None or (isinstance(name, float) and np.isnan(name)) else str(name)
        for name in names
    )
    for position, name in enumerate(checked):
        if not name.strip():
            raise InputError(f"The bank at position {position} of {what} has no name. Name it.")
    if len(set(checked)) < len(checked):
        repeated = next(name for name, count in Counter(checked).items() if count > 1)
        raise InputError(f"The name {repeated!r} is repeated in {what}. Give each bank its own.")
    return checked


def labels_of(values: Any) -> Names | None:
    """The names in a labelled input. pandas' default numbering names nobody."""
    labels = check_names(() if (keys := _keys(values)) is None else keys, "the labelled amounts")
    return None if {*labels} == {*names_or_positions(None, len(labels))} else labels


def position_of(bank: BankId, names: Names, *, positions_first: bool = False) -> int:
    """Where a bank stands, given its name or, as a whole number, that position itself.

    If banks are named by numbers, a whole number is a name, unless ``positions_first``. Where the
    two readings give different banks, there is a warning.
    """
    named = names.index(str(bank)) if str(bank) in names else None
    if isinstance(bank, int | np.integer) and not isinstance(bank, bool) and 0 <= bank < len(names):
        if named not in (None, bank):
            chosen = names[bank] if positions_first else str(bank)
            warn(
                f"{bank} is the name of one bank, and the position of bank {names[bank]!r}. It was "
                f"taken to mean bank {chosen!r}. To be sure, give a name in quotes.",
                AmbiguousBank,
            )
        if positions_first or not any(name.isdecimal() for name in names):
            return int(bank)
    if named is None:
        wanted = f"{bank!r}" if positions_first else f"named {bank!r}"
        raise InputError(f"There is no bank {wanted}. The banks are {listing(names, 20)}.")
    return named


def bank_values(
    values: Any,
    what: str,
    labels: Names | None,
    count: int = 0,
    *,
    scenarios: bool = False,
    partial: bool = False,
) -> Floats:
    """One finite, non-negative amount for each bank; with ``scenarios``, also rows of them.

    A dict, a Series and the columns of a DataFrame are aligned by name. Without ``scenarios``,
    one number stands for every bank. With ``partial``, a bank that is not named has 0.
    ``count`` is needed only if there are no labels.
    """
    count = count or len(labels or ())
    if partial and _keys(values) is not None:
        given = dict(
            zip(check_names(values.keys(), what), (x for _, x in values.items()), strict=True)
        )
        nothing = np.zeros(np.shape(next(iter(given.values()), 0)))
        values = dict.fromkeys(names_or_positions(labels, count), nothing) | given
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
        if cell and np.ndim(value):
            break
        try:
            float(value)
        except (TypeError, ValueError):
            blanks = [None] * len(cell)
            padded = [*axes, *blanks] if first_axis else [*blanks, *axes][len(axes) :]
            where = ", ".join(map(bank_name, padded, cell))
            place = f"{what}[{where}]" if cell else what
            shown = (
                text
                if len(text := repr(value)) < 60 and "\n" not in text
                else f"a {type(value).__name__}"
            )
            raise InputError(f"{place} is {shown}, which is not a number.") from None
    raise InputError(f"{what} has the wrong shape: its rows must be equally long lists of numbers.")


def _keys(values: Any) -> Iterable[object] | None:
    """The bank labels of a dict, a Series or (its columns) a DataFrame."""
    return values.keys() if hasattr(values, "keys") and not sparse.issparse(values) else None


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
