"""The three networks and their measures (section 4.1)."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from ....core import measures
from ....core.inputs import Floats
from ....core.reconstruction import METHODS
from ...entry import Entries, Finding
from ...trials import SEEDS, rounds_to, shown, tally
from .cases import OTHER_RUN, by_matching, correlation, matched, section4_network, shapes

# Table 2's order: out-in, in-out, out-out, in-in.
_SIDES = ("lending_borrowing", "borrowing_lending", "lending_lending", "borrowing_borrowing")
_PRINTED = {
    "ras": (52.89, 10.05, 1.08, -0.50, -0.03, -0.29, -0.26),
    "cma": (7.37, 1.40, 2.60, -0.15, 0.26, -0.31, -0.44),
    "rma": (22.37, 4.25, 1.51, -0.10, -0.13, -0.31, -0.27),
}
_COLUMN = "density (%), mean degree, path length and four assortativities"

ENTRIES = Entries("08_interbank_market")


def _column(values: Mapping[str, Any]) -> Floats:
    mixing = [values[f"assortativity_{sides}"] for sides in _SIDES]
    return np.array(
        [100 * values["density"], values["mean_degree"], values["path_length"], *mixing]
    )


@ENTRIES.recomputes(
    id="interbank.table2",
    claim=f"Maximum entropy: {_COLUMN}.",
    paper=f"Table 2: {shown(_PRINTED['ras'], 2)}",
    main=True,
    note="All seven follow from the roles in the text, and not from Table 4.",
)
def even_column() -> Finding:
    ours = _column(measures.topology(section4_network()).values)
    return Finding(
        f"from the roles in section 4: {shown(ours, 2)}; from Table 4: "
        f"{shown(_column(shapes('ras')), 2)}",
        rounds_to(ours, _PRINTED["ras"], 2),
    )


@ENTRIES.recomputes(
    id="interbank.table2.cma",
    claim=f"Closest matching: {_COLUMN}.",
    paper=f"Table 2: {shown(_PRINTED['cma'], 2)}",
    note=OTHER_RUN,
)
def closest_column() -> Finding:
    ours = _column(shapes("cma"))
    holds = rounds_to(ours, _PRINTED["cma"], 2)
    return Finding(f"on Table 4: {shown(ours, 2)}", holds, on_stand_in=True)


@ENTRIES.recomputes(
    id="interbank.table2.rma",
    claim=f"Random matching: {_COLUMN}.",
    paper=f"Table 2: {shown(_PRINTED['rma'], 2)}",
    note="The paper does not say when trading stops. We chose that to give its density, so "
    "the agreement there is no evidence.",
)
def random_column() -> Finding:
    networks = [matched("rma", seed).network for seed in range(50)]
    draws = np.array([_column(measures.topology(network).values) for network in networks])
    inside = (draws.min(axis=0) <= _PRINTED["rma"]) & (draws.max(axis=0) >= _PRINTED["rma"])
    return Finding(
        f"means of 50 draws on Table 4: {shown(draws.mean(axis=0), 2)}; {inside.sum()} of the 7 "
        "printed values lie within the range of the draws",
        bool(inside.all()),
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="interbank.table2.clustering",
    claim="Mean clustering under RAS, CMA and RMA.",
    paper="Table 2: 0.27, 0.03, 0.14",
    note=f"{OTHER_RUN} The paper does not say which definition it uses. We use Fagiolo's, and "
    "get the same order.",
)
def clustering() -> Finding:
    ours = by_matching(lambda method: shapes(method)["clustering"])
    return Finding(
        f"on Table 4: {shown(ours, 2)}; RAS from the roles in section 4: "
        f"{shown(measures.clustering(section4_network()), 2)}",
        rounds_to(ours, (0.27, 0.03, 0.14), 2),
        on_stand_in=True,
    )


@cache
def _betweenness(method: str) -> Floats:
    """Its mean over banks, for each seed. Only random matching depends on the seed."""
    networks = [matched(method, seed).network for seed in (SEEDS if method == "rma" else [0])]
    return np.mean([measures.betweenness(network, weighted=True) for network in networks], axis=1)


def _mean_betweenness(method: str) -> float:
    return float(_betweenness(method).mean())


@cache
def _shapes_by_seed() -> list[list[Mapping[str, Any]]]:
    """For each seed, the topology under RAS, CMA and RMA."""
    fixed = [shapes("ras"), shapes("cma")]
    return [[*fixed, measures.topology(matched("rma", seed).network).values] for seed in SEEDS]


@ENTRIES.recomputes(
    id="interbank.table2.centrality",
    claim="Mean betweenness and eigenvector centrality under RAS, CMA and RMA.",
    paper="Table 2: 1.00, 7.10, 23.75; and 0.17, 0.13, 0.08",
    note=f"{OTHER_RUN} We take amounts as the lengths of links. Our CMA network has no cycle.",
)
def mean_centralities() -> Finding:
    def eigenvector(method: str) -> float:
        table = measures.centralities(matched(method).network)
        return float(np.mean(table.values["eigenvector_lending"]))

    between, leading = by_matching(_mean_betweenness), by_matching(eigenvector)
    return Finding(
        f"on Table 4, betweenness {shown(between, 1)}; eigenvector "
        + shown(leading, 2).replace("nan", "undefined"),
        rounds_to([*between, *leading], (1.00, 7.10, 23.75, 0.17, 0.13, 0.08), 2),
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="interbank.gatekeepers",
    claim="Betweenness is low under random matching, and high under closest matching.",
    paper="Section 4.1",
    note="The paper's own Table 2 puts random matching highest, as we do, so only the "
    "sentence needs changing.",
    severity="wording",
)
def gatekeepers() -> Finding:
    even, closest, _ = between = by_matching(_mean_betweenness)
    printed = tally(lambda random: random < closest, _betweenness("rma"), "seeds")
    repair = tally(lambda random: random > max(even, closest), _betweenness("rma"), "seeds")
    return Finding(
        f"mean betweenness under RAS, CMA and RMA: {shown(between, 1)}; that RMA's is the highest "
        f"{repair}",
        printed.always,
        repair.always,
    )


@ENTRIES.recomputes(
    id="interbank.disassortative",
    claim="Banks with many links tend to trade with banks that have few.",
    paper="Section 4.1: all coefficients but one are negative",
    note="For RAS this comes from the formula, which pools the degrees at both ends of a link.",
)
def disassortative() -> Finding:
    pooled = by_matching(lambda method: _column(shapes(method))[3:])
    network = section4_network()
    borrowers, lenders = network.liabilities.nonzero()
    degrees = measures.degree(network, "lending"), measures.degree(network, "borrowing")
    plain = correlation(degrees[0][lenders], degrees[1][borrowers])
    outcome = tally(
        lambda run: sum(np.sum(_column(values)[3:] >= 0) for values in run) <= 1,
        _shapes_by_seed(),
        "seeds",
    )
    return Finding(
        f"on Table 4, {np.sum(pooled < 0)} of the 12 mean coefficients are negative, and the claim "
        f"{outcome}; where the paper has -0.50, Pearson's correlation is {shown(plain, 2)}",
        outcome.always,
    )


def density_rank(method: str, rank: int) -> Finding:
    def claim(run: list[Mapping[str, Any]]) -> bool:
        links = {each: values["links"] for each, values in zip(METHODS, run, strict=True)}
        return sum(count > links[method] for count in links.values()) + 1 == rank

    links = by_matching(lambda each: shapes(each)["links"])
    outcome = tally(claim, _shapes_by_seed(), "seeds")
    return Finding(
        f"RAS, CMA and RMA make {shown(links, 0)} links on Table 4; the claim {outcome}",
        outcome.always,
    )


for number, claim, method, rank in (
    (1, "Maximum entropy gives the densest network.", "ras", 1),
    (2, "Closest matching gives the sparsest network.", "cma", 3),
    (3, "Random matching lies between the two.", "rma", 2),
):
    ENTRIES.add(
        id=f"interbank.fig{number}",
        claim=claim,
        paper=f"The text on Figure {number}",
        compute=partial(density_rank, method, rank),
        main=True,
    )
