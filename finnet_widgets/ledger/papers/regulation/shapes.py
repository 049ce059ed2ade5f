"""Particular networks: rings, regular ones and stars (section 4 and Appendix A)."""

from __future__ import annotations

from functools import partial
from itertools import product

import numpy as np

from ....core import generators
from ....core.inputs import Floats
from ....data import belhaj
from ....models import regulation
from ....models.regulation import StakeSystem
from ...entry import Entries, Finding
from ...trials import at_most, close, seeded, shown, tally, theorem
from .cases import random_undirected, uncapped

_STAND_IN = "Our copy lacks the figure, so the networks are our own."

ENTRIES = Entries("06_cross_shareholdings")


def _links(owned: str) -> Floats:
    """G from one word for each bank, whose digits are the positions of the banks that it owns."""
    rows = owned.split()
    return np.array([[float(str(j) in row) for j in range(len(rows))] for row in rows])


_REGULAR = _links("167 067 345 256 257 234 013 014")
_BIPARTITE = _links("4567 4567 4567 4567 0123 0123 0123 0123")
_PETERSEN = _links("145 026 137 248 039 078 189 259 356 467")
_DIRECTED = _links("12 03 45 45 03 12")


@ENTRIES.recomputes(
    id="regulation.fig3",
    claim="There is no resource effect if each bank has as many owners as it has stakes.",
    paper="The text on Figure 3, under fixed participation",
    note=f"{_STAND_IN} Equal row and column sums of P are enough; it need not be symmetric.",
)
def balanced_degrees() -> Finding:
    rings = (StakeSystem(generators.ring(banks, 20).liabilities) for banks in range(3, 9))
    return theorem(tally(lambda s: close(regulation.limits(s).resource, 0), rings, "one-way rings"))


@ENTRIES.recomputes(
    id="regulation.fig4",
    claim="Equal degrees do not make limits equal, but a strongly regular network does.",
    paper="The text on Figure 4: the bank with the larger self-loop may invest less",
    note=_STAND_IN,
)
def regular_is_not_enough() -> Finding:
    regular, strongly = StakeSystem(20 * _REGULAR), StakeSystem(20 * _BIPARTITE)
    limits, loops, equal = uncapped(regular), regular.reach.diagonal(), uncapped(strongly)
    ends = [loops.argmax(), loops.argmin()]
    return Finding(
        f"with three links each, self-loops of {shown(loops[ends], 4)} give limits of "
        f"{shown(limits[ends], 2)}; on a strongly regular network all are {shown(equal[0], 2)}",
        printed_holds=not at_most(limits[ends[1]], limits[ends[0]]) and close(equal, equal[0]),
    )


def centre_leads(rule: str) -> Finding:
    def claim(setting: tuple[int, float]) -> bool:
        centre, leaf = uncapped(belhaj.star(*setting, rule))[:2]
        return centre > leaf

    outcome = tally(claim, product((3, 4, 5, 8, 15, 30), (0.5, 5, 20, 50, 80)), "stars")
    example = shown(uncapped(belhaj.star(rule=rule))[:2], 2)
    return Finding(f"{outcome}; five banks and p = 20 give {example}", outcome.always)


ENTRIES.add(
    id="regulation.prop3",
    claim="In a star with equal stakes, the centre may invest most.",
    paper="Proposition 3",
    compute=partial(centre_leads, "participation"),
    main=True,
)
ENTRIES.add(
    id="regulation.prop4",
    claim="So it may if each bank spreads a fixed sum over its stakes.",
    paper="Proposition 4",
    compute=partial(centre_leads, "investment"),
    main=True,
)


@ENTRIES.recomputes(
    id="regulation.cor1",
    claim="If every stake is returned in kind, larger stakes raise every limit.",
    paper="Corollary 1",
    lesson="07_setting_the_limits",
    main=True,
)
def integration_on_undirected() -> Finding:
    def claim(links: Floats) -> bool:
        limits = regulation.batch_limits(np.linspace(0, 100, 11)[:, None, None] * links)
        return at_most(limits[:-1], limits[1:])

    return theorem(tally(claim, seeded(random_undirected), "undirected networks"))


@ENTRIES.recomputes(
    id="regulation.fig5",
    claim="The degrees that Appendix B gives for Figure 5 describe one network.",
    paper="Out-degrees 3, 1, 1, 0; in-degrees less those, -1, 0, 0, 1",
    note="Rebuilt from the degrees, as our copy lacks the figure.",
)
def figure5_from_degrees() -> Finding:
    networks = np.zeros((2**12, 4, 4))
    networks[:, ~np.eye(4, dtype=bool)] = list(product((0, 1), repeat=12))
    out, into = networks.sum(axis=2), networks.sum(axis=1)
    fits = networks[(out == [3, 1, 1, 0]).all(axis=1) & (into - out == [-1, 0, 0, 1]).all(axis=1)]
    return Finding(
        f"{len(fits)} of the {len(networks)} networks of four banks has these degrees",
        printed_holds=len(fits) == 1 and close(fits[0], belhaj.figure5(1).stakes),
    )


@ENTRIES.recomputes(
    id="regulation.figA1",
    claim="There is a directed strongly regular network of six banks.",
    paper="The text on Figure A.1: parameters 6, 2, 0, 1, 1",
    note="Rebuilt from the parameters, as our copy lacks the figure.",
)
def figure_a1_parameters() -> Finding:
    square, linked = _DIRECTED @ _DIRECTED, _DIRECTED > 0
    apart = ~linked & ~np.eye(len(linked), dtype=bool)
    degrees = np.append(_DIRECTED.sum(axis=0), _DIRECTED.sum(axis=1))
    groups = [len(linked)], degrees, square[linked], square[apart], square.diagonal()
    found = np.concatenate([np.unique(group) for group in groups])
    return Finding(shown(found, 0), printed_holds=found.tolist() == [6, 2, 0, 1, 1])


@ENTRIES.recomputes(
    id="regulation.propA1",
    claim="On a strongly regular network all limits are equal, and rise with the ratio.",
    paper="Proposition A.1",
)
def equal_on_strongly_regular() -> Finding:
    networks = product((_DIRECTED, _PETERSEN, _BIPARTITE), (5, 20, 35))
    systems = [StakeSystem(amount * links) for links, amount in networks]
    equal = tally(lambda s: close(uncapped(s), uncapped(s)[0]), systems, "systems")
    ratios = [regulation.centrality_ratio(system.shares)[0] for system in systems]
    limits = np.array([uncapped(system)[0] for system in systems])[np.argsort(ratios)]
    rising = at_most(limits[:-1], limits[1:])
    return Finding(
        f"equality {equal}, and their limits {'rise' if rising else 'do not rise'} with the ratio",
        printed_holds=equal.always and rising,
    )


@ENTRIES.recomputes(
    id="regulation.appA",
    claim="On such a network, M and the limit have closed forms.",
    paper="Equations A.3 and A.4",
    note="A.4 needs the factor 1 / (1 - ℓ), and the weights in A.3 need correcting to invert "
    "I - A. regulation.strongly_regular has the corrected forms. Proposition A.1 stands.",
    severity="typo",
)
def appendix_a_formulas() -> Finding:
    def repair(links: Floats) -> bool:
        system = StakeSystem(20 * links)
        form = regulation.strongly_regular(system)
        reach = form.alpha_bar * links + form.theta_bar + form.gamma_bar * np.eye(len(links))
        return close(reach, system.reach) and close(form.investment, uncapped(system))

    system = StakeSystem(20 * _DIRECTED)
    form, weight = regulation.strongly_regular(system), system.shares.max()
    alpha, gamma = -1, 0  # of Figure A.1
    printed_alpha = weight / (1 - 2 * weight * alpha - 4 * weight**2 * gamma)
    printed_limit = system.buffer[0] * form.ratio / (1 - system.epsilon * (form.ratio - 1))
    return Finding(
        f"on Figure A.1 with p = 20, A.4 gives {shown(printed_limit, 1)} for "
        f"{shown(form.investment, 2)}, and the weight of G is {shown(printed_alpha, 3)} for "
        f"{shown(form.alpha_bar, 3)}",
        printed_holds=close([printed_limit, printed_alpha], [uncapped(system)[0], form.alpha_bar]),
        repair_holds=tally(repair, (_DIRECTED, _PETERSEN, _BIPARTITE)).always,
    )
