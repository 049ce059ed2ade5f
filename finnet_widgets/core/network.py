"""Who owes what to whom."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from .copying import Replaceable
from .errors import InputError, listing
from .inputs import (
    BankId,
    Floats,
    Labels,
    Matrix,
    Names,
    NetworkLike,
    check_names,
    check_number,
    position_of,
)
from .linear import as_dense
from .matrices import LARGEST_DENSE, check_debts, frozen
from .tables import DataFrame, Tabular

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Network(Tabular, Replaceable):
    """Named banks and their debts: ``liabilities[i, j]`` is what i owes j.

    A network never changes; the ``with_`` and ``without_`` methods return a new one.
    ``notes`` holds what a file reader assumed or did, in words.

    >>> Network([[0, 4], [1, 0]], ["A", "B"]).edges()
    [('A', 'B', 4.0), ('B', 'A', 1.0)]
    """

    liabilities: Matrix
    names: Names
    notes: tuple[str, ...]

    def __init__(
        self, liabilities: NetworkLike, names: Labels | None = None, *, notes: Iterable[str] = ()
    ) -> None:
        debts = check_debts(liabilities, names)
        self._keep(liabilities=frozen(debts.matrix), names=debts.names, notes=tuple(notes))

    def __len__(self) -> int:
        return len(self.names)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Network)
            and self.names == other.names
            and not (sparse.csr_array(self.liabilities) != sparse.csr_array(other.liabilities)).nnz
        )

    def __hash__(self) -> int:
        return hash(self.names)

    @property
    def debts(self) -> Floats:
        """What each bank owes the other banks: the row sums."""
        return self.liabilities.sum(axis=1)

    @property
    def claims(self) -> Floats:
        """What the other banks owe each bank: the column sums."""
        return self.liabilities.sum(axis=0)

    def position(self, name: BankId) -> int:
        """The row and column of the bank with this name, or at this position."""
        return position_of(name, self.names)

    def edges(self) -> list[tuple[str, str, float]]:
        """Every debt, as (debtor, creditor, amount)."""
        entries = sparse.coo_array(self.liabilities)
        debtors, creditors = (map(self.names.__getitem__, ends.tolist()) for ends in entries.coords)
        return list(zip(debtors, creditors, entries.data.tolist(), strict=True))

    def with_debt(self, debtor: BankId, creditor: BankId, amount: float) -> Network:
        """Set what ``debtor`` owes ``creditor``. Zero removes the debt."""
        cell = self.position(debtor), self.position(creditor)
        matrix = self.liabilities
        matrix = matrix.tolil() if sparse.issparse(matrix) else matrix.copy()
        matrix[cell] = check_number(amount, f"What {debtor} owes {creditor}")
        return Network(matrix, self.names, notes=self.notes)

    def with_bank(self, name: str) -> Network:
        """Add a bank that has no debts and no claims."""
        return Network.from_edges(self.edges(), (*self.names, name), notes=self.notes)

    def without_bank(self, name: BankId) -> Network:
        """Remove a bank, with its debts and claims."""
        kept = np.delete(np.arange(len(self)), self.position(name))
        if not kept.size:
            raise InputError(f"{name} is the only bank. Add another before you remove it.")
        names = [self.names[position] for position in kept]
        return Network(self.liabilities[kept][:, kept], names, notes=self.notes)

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[object, object, float]],
        names: Labels | None = None,
        *,
        notes: Iterable[str] = (),
    ) -> Network:
        """Build a network from (debtor, creditor, amount) triples. Repeated pairs add up.

        ``names`` fixes the order of the banks, and may include banks without any edge.
        """
        positions = {name: i for i, name in enumerate(check_names(() if names is None else names))}
        known = len(positions)
        rows, columns, amounts = [], [], []
        for edge in edges:
            try:
                debtor, creditor, amount = edge
            except (TypeError, ValueError):
                raise InputError(f"The edge {edge!r} must be (debtor, creditor, amount).") from None
            rows.append(positions.setdefault(str(debtor), len(positions)))
            columns.append(positions.setdefault(str(creditor), len(positions)))
            amounts.append(check_number(amount, f"What {debtor} owes {creditor}"))
        count = len(positions)
        if names is not None and count > known:
            raise InputError(f"names lacks {listing(list(positions)[known:])}. List every bank.")
        if not count:
            raise InputError("There are no edges and no names. A network needs at least one bank.")
        matrix = sparse.coo_array((amounts, (rows, columns)), shape=(count, count), dtype=float)
        return cls(matrix.toarray() if count <= LARGEST_DENSE else matrix, positions, notes=notes)

    @classmethod
    def from_networkx(cls, graph: nx.DiGraph, weight: str = "weight") -> Network:
        """Read a directed graph whose edges run from debtor to creditor; no weight means 1."""
        if not graph.is_directed():
            raise InputError(
                "An undirected graph does not say who owes whom. Pass a DiGraph with edges from "
                "debtor to creditor, or graph.to_directed() if every debt runs both ways."
            )
        edges = list(graph.edges(data=weight, default=None))
        bare = [(debtor, creditor) for debtor, creditor, amount in edges if amount is None]
        if bare and any(data for *_, data in graph.edges(data=True)):
            raise InputError(
                f"The edge from {bare[0][0]} to {bare[0][1]} has no {weight!r}. "
                "Give every edge an amount, and name its attribute with weight=."
            )
        return cls.from_edges([(*pair, 1.0) for pair in bare] or edges, graph.nodes)

    def to_networkx(self) -> nx.DiGraph:
        """A directed graph with an edge from each debtor to its creditor, and ``weight`` owed."""
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(self.names)
        graph.add_weighted_edges_from(self.edges())
        return graph

    def to_frame(self) -> DataFrame:
        """The labelled matrix, debtors in the rows. ``Network(frame)`` reads it back."""
        import pandas as pd

        return pd.DataFrame(
            as_dense(self.liabilities),
            index=pd.Index(self.names, name="debtor"),
            columns=pd.Index(self.names, name="creditor"),
        )

    def __repr__(self) -> str:
        if len(self) > LARGEST_DENSE:
            return f"A network of {len(self):,} banks, which owe each other {self.debts.sum():g}"
        return super().__repr__()

    def _repr_html_(self) -> str:
        return repr(self) if len(self) > LARGEST_DENSE else super()._repr_html_()
