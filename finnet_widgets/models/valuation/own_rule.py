"""A user's own function as a rule. The fixed point exists only if it is monotone, so we check."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np

from ...core.errors import InputError, listing
from ...core.inputs import Floats, Names
from ...core.own_functions import SLACK, check_range, name_of, on_arrays
from .rules import Books

_PROBES = np.linspace(0, 1, 41)[:, None]


@dataclass(frozen=True)
class OwnRule:
    function: Callable[[Books], Any]
    names: Names

    def __call__(self, books: Books) -> Floats:
        name = name_of(self.function)
        try:
            values = on_arrays(lambda *cells: self.function(Books(*cells)), name, *astuple(books))
        except AttributeError as error:
            if not isinstance(error.obj, Books):
                raise
            known = listing([each for each in dir(error.obj) if each[0] != "_"], 10)
            raise InputError(f"{name} asks for {error.name}, but the books have {known}.") from None
        values[..., books.debts <= books.senior_debt] = 1  # no such debt, so 0 / 0 does no harm
        return check_range(values, name, lambda cell: self._describe(books, cell))

    def probe(self, books: Books) -> None:
        """Try it as each kind of asset falls from its value in ``books`` to nothing."""
        for what in ("outside_assets", "claims"):
            falling = replace(books, **{what: _PROBES[::-1] * getattr(books, what)})
            cells = np.broadcast_arrays(*astuple(falling)[:2])
            richer, poorer = (
                replace(books, outside_assets=cells[0][part], claims=cells[1][part])
                for part in (slice(-1), slice(1, None))
            )
            self.compare(richer, self(richer), poorer, self(poorer))

    def compare(self, richer: Books, before: Floats, poorer: Books, after: Floats) -> None:
        before = np.broadcast_to(before, after.shape)
        for cell in map(tuple, np.argwhere(after > before + SLACK)[:1]):
            raise InputError(
                f"{name_of(self.function)} returns {before[cell]:.6g} for "
                f"{self._describe(richer, cell)}, but {after[cell]:.6g} for "
                f"{self._describe(poorer, cell)}. A poorer bank's debt must never be worth more."
            )

    def _describe(self, books: Books, cell: tuple[int, ...]) -> str:
        outside, claims, debts, *_ = (a[cell] for a in np.broadcast_arrays(*astuple(books)))
        return (
            f"bank {self.names[cell[-1]]} with outside assets {outside:.6g}, claims {claims:.6g} "
            f"and debts {debts:.6g} (net worth {outside + claims - debts:.6g})"
        )
