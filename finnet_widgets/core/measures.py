"""The shape of a network, and each bank's place in it.

Every function takes a `Network`, or a matrix whose rows owe. Definitions follow Aldasoro, Delli
Gatti and Faia (2015, Table 2 and appendix D), whose links run from lender to borrower: their
"out" is a bank's lending side here, and their "in" its borrowing side.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .errors import InputError
from .impact import impact
from .input_output import input_output
from .inputs import Floats, Names, NetworkLike
from .matrices import check_debts
from .tables import DataFrame, Tabular, bank_frame

if TYPE_CHECKING:
    import networkx as nx

__all__ = [
    "UndefinedMeasure",
    "assortativity",
    "betweenness",
    "centralities",
    "closeness",
    "clustering",
    "degree",
    "density",
    "eigenvector",
    "impact",
    "input_output",
    "path_length",
    "topology",
]

SIDES = ("lending", "borrowing")
_NOTES = {
    "path_length": "as in the paper: a bank's 0 to itself counts",
    "usual_path_length": "between different banks only",
}


class UndefinedMeasure(InputError):
    """The measure has no value on this network. The message says why."""


@dataclass(frozen=True, eq=False, repr=False)
class Measures(Tabular):
    """Measures by name, as in ``result["density"]``: one number each, or one for each bank.

    ``undefined`` says why a measure has no value. Asking for it raises `UndefinedMeasure`.
    """

    values: Mapping[str, Any]
    undefined: Mapping[str, str]
    names: Names | None = None

    def __getitem__(self, name: str) -> Any:
        if name in self.undefined:
            raise UndefinedMeasure(self.undefined[name])
        return self.values[name]

    def to_frame(self) -> DataFrame:
        import pandas as pd

        if self.names is not None:
            return bank_frame(self.names, self.values)
        notes = {name: self.undefined.get(name) or _NOTES.get(name, "") for name in self.values}
        return pd.DataFrame({"value": self.values, "note": notes}).rename_axis("measure")

    def _footnotes(self) -> list[str]:
        return sorted(set(self.undefined.values())) if self.names else []


def topology(network: NetworkLike) -> Measures:
    """The measures of the whole network. An assortativity names the lender's side first."""
    debts = check_debts(network)
    links = degree(debts, "lending")
    functions: dict[str, Callable[[], Any]] = {
        "links": links.sum,
        "density": partial(density, debts),
        "mean_degree": links.mean,
        "path_length": partial(path_length, debts),
        "usual_path_length": partial(path_length, debts, count_self=False),
        "clustering": partial(clustering, debts),
    }
    for pair in product(SIDES, SIDES):
        functions["assortativity_{}_{}".format(*pair)] = partial(assortativity, debts, *pair)
    return _collected(functions, None)


def centralities(network: NetworkLike) -> Measures:
    """Each bank's degree, closeness and eigenvector centrality on both sides, and betweenness."""
    debts = check_debts(network)
    functions = {
        f"{measure.__name__}_{side}": partial(measure, debts, side)
        for measure, side in product((degree, closeness, eigenvector), SIDES)
    }
    functions["betweenness"] = partial(betweenness, debts)
    return _collected(functions, debts.names)


def degree(network: NetworkLike, side: str) -> np.ndarray:
    """How many banks each bank lends to (``side="lending"``) or borrows from ("borrowing")."""
    return np.diff(_loans(network, side).indptr)


def density(network: NetworkLike) -> float:
    """The share of all possible links that exist."""
    links = degree(network, "lending")
    if len(links) < 2:
        raise UndefinedMeasure("Density is undefined: a single bank has no possible link.")
    return float(links.sum() / (len(links) * (len(links) - 1)))


def path_length(network: NetworkLike, *, count_self: bool = True) -> float:
    """The mean of all finite distances, ignoring direction.

    As in the paper's Table 2, each bank's distance of 0 to itself counts too. With
    ``count_self=False`` it does not, which is the usual definition.

    >>> path_length([[0, 1], [1, 0]]), path_length([[0, 1], [1, 0]], count_self=False)
    (0.5, 1.0)
    """
    loans = _loans(network)
    if not loans.nnz:
        raise UndefinedMeasure("Path length is undefined: the network has no link.")
    steps = csgraph.shortest_path(loans, directed=False, unweighted=True)
    return float(steps[np.isfinite(steps) & (count_self | (steps > 0))].mean())


def clustering(network: NetworkLike) -> float:
    """The mean share of a bank's possible triangles that exist (Fagiolo's directed coefficient).
    A bank that could have none counts as 0."""
    import networkx as nx  # slow to import, and clearing does without it

    return float(nx.average_clustering(_graph(network)))


def assortativity(
    network: NetworkLike, lender: str = "lending", borrower: str = "borrowing"
) -> float:
    """Whether well-linked banks lend to well-linked banks, from -1 to 1.

    It compares, over all links, the lender's degree on the side ``lender`` with the borrower's on
    the side ``borrower``. As in the paper's Table 2, the mean and variance are those of both ends
    pooled, so this is not Pearson's correlation.
    """
    lenders, borrowers = _loans(network).nonzero()
    ends = np.array([degree(network, lender)[lenders], degree(network, borrower)[borrowers]], float)
    if not ends.size or not np.ptp(ends):
        raise UndefinedMeasure(
            "Assortativity is undefined: it needs links between unequal degrees."
        )
    return float((ends - ends.mean()).prod(axis=0).mean() / ends.var())


def betweenness(network: NetworkLike, *, weighted: bool = False) -> Floats:
    """How many shortest paths between other banks run through each bank (equation 21).

    With ``weighted``, a link is as long as its amount.
    """
    import networkx as nx

    weight = "weight" if weighted else None
    scores = nx.betweenness_centrality(_graph(network), normalized=False, weight=weight)
    return np.array(list(scores.values()))


def closeness(network: NetworkLike, side: str) -> Floats:
    """One over the mean distance to the banks that a bank's loans reach ("lending"), or from those
    whose loans reach it ("borrowing"). It is 0 if there are none."""
    import networkx as nx

    scores = nx.closeness_centrality(_graph(network, side).reverse(), wf_improved=False)
    return np.array(list(scores.values()))


def eigenvector(network: NetworkLike, side: str) -> Floats:
    """The leading eigenvector, of length 1: a bank is central if it lends much to central lenders
    ("lending"), or borrows much from central borrowers ("borrowing")."""
    # networkx refuses any network in which some bank only lends or only borrows.
    loans = _loans(network, side).toarray()
    count, group = csgraph.connected_components(loans > 0, connection="strong")
    blocks = [loans[np.ix_(group == number, group == number)] for number in range(count)]
    radii = np.array([np.abs(np.linalg.eigvals(block)).max() for block in blocks])
    if not radii.any():
        raise UndefinedMeasure(
            "Eigenvector centrality is undefined: no chain of loans leads back to its start."
        )
    if np.sum(radii >= radii.max() * (1 - 1e-9)) > 1:
        raise UndefinedMeasure(
            "Eigenvector centrality is undefined: separate cycles of loans tie for the lead."
        )
    values, vectors = np.linalg.eig(loans / radii.max())
    return np.abs(vectors[:, values.real.argmax()])


def _loans(network: Any, side: str = "lending") -> sparse.csr_array:
    """Rows lend, or for the borrowing side, rows owe."""
    if side not in SIDES:
        raise InputError(f'The side cannot be {side!r}. Pass "lending" or "borrowing".')
    matrix = check_debts(network).matrix
    loans = sparse.csr_array(matrix.T if side == "lending" else matrix, copy=True)
    loans.sum_duplicates()
    loans.eliminate_zeros()
    return loans


def _graph(network: Any, side: str = "lending") -> nx.DiGraph:
    import networkx as nx

    return nx.from_scipy_sparse_array(_loans(network, side), create_using=nx.DiGraph)


def _collected(functions: Mapping[str, Callable[[], Any]], names: Names | None) -> Measures:
    values, undefined = {}, {}
    for name, function in functions.items():
        try:
            values[name] = function()
        except UndefinedMeasure as error:
            values[name], undefined[name] = np.nan, str(error)
    return Measures(values, undefined, names)
