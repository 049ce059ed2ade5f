"""Risk sharing, resources and centrality (sections 3.2 and 4.1, Appendices B and G)."""

from __future__ import annotations

from functools import cache

import numpy as np

from ....core import generators
from ....data import belhaj
from ....models import regulation
from ....models.regulation import StakeSystem
from ...entry import Entries, Finding
from ...trials import at_most, close, rounds_to, seeded, shown, tally, theorem
from .cases import interior_systems, random_system, uncapped

ENTRIES = Entries("06_cross_shareholdings")


@ENTRIES.recomputes(
    id="regulation.def1",
    claim="A limit is a risk-sharing effect plus a resource effect. The latter is 0 for a bank "
    "that raises from other banks as much as it invests in them.",
    paper="Definition 1",
    main=True,
    note="A bank inherits the resource effects of the banks that it owns. They vanish if every "
    "bank is balanced.",
    severity="wording",
)
def two_parts() -> Finding:
    def adds_up(system: StakeSystem) -> bool:
        return close(uncapped(system), regulation.limits(system).investment)

    def vanishes(system: StakeSystem) -> bool:
        balanced = system.replace(stakes=(system.stakes + system.stakes.T) / 2)
        return close(regulation.limits(balanced).resource, 0)

    total, repair = tally(adds_up, interior_systems()), tally(vanishes, interior_systems())
    effect = regulation.limits(StakeSystem([[0, 20, 0], [0, 0, 20], [20, 20, 0]])).resource[0]
    return Finding(
        f"the sum {total}; but a bank that raises as much as it invests can have a resource "
        f"effect of {shown(effect, 2)}",
        printed_holds=total.always and close(effect, 0),
        repair_holds=total.always and repair.always,
    )


@ENTRIES.recomputes(
    id="regulation.prop1",
    claim="Among equal banks, as ε goes to 0, risk sharing is proportional to Bonacich "
    "centrality over self-loop centrality.",
    paper="Proposition 1",
    main=True,
)
def proportional_to_ratio() -> Finding:
    def claim(system: StakeSystem) -> bool:
        equal = StakeSystem(system.stakes, normal_return=1 + 1e-12)
        quotient = regulation.limits(equal).risk_sharing / regulation.centrality_ratio(equal.shares)
        return close(quotient, 85 / 0.15)

    return theorem(tally(claim, interior_systems()))


@cache
def _more_held() -> tuple[tuple[StakeSystem, StakeSystem], ...]:
    """Pairs of systems that differ only in that the second has larger fractions owned."""

    def draw(generator: np.random.Generator) -> tuple[StakeSystem, StakeSystem]:
        system = random_system(generator)
        shares = system.shares * generator.random(system.shares.shape)
        return system.replace(stakes=shares * system.equity / (1 - shares.sum(axis=0))), system

    return seeded(draw)


@ENTRIES.recomputes(
    id="regulation.lemma2",
    claim="Larger fractions owned never lower any cell of the support matrix C.",
    paper="Lemma 2",
    main=True,
)
def support_rises() -> Finding:
    return theorem(tally(lambda p: at_most(p[0].support, p[1].support), _more_held(), "pairs"))


@ENTRIES.recomputes(
    id="regulation.prop2",
    claim="Larger fractions owned never lower any bank's risk sharing.",
    paper="Proposition 2",
    main=True,
    note="This is about fractions. A larger stake in euros dilutes the other owners.",
)
def risk_sharing_rises() -> Finding:
    def claim(pair: tuple[StakeSystem, StakeSystem]) -> bool:
        return at_most(*(regulation.limits(system).risk_sharing for system in pair))

    return theorem(tally(claim, _more_held(), "pairs"))


@ENTRIES.recomputes(
    id="regulation.remark2",
    claim="For small stakes, limits depend only on the degrees of a bank and of its owners.",
    paper="Remark 2, equations (20) and (21)",
    note="Equation (21) is for fixed investment, though its label says participation.",
)
def small_stakes() -> Finding:
    links = [[0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 1], [0, 1, 0, 0]]
    shrinkage = []
    for rule in ("participation", "investment"):
        systems = (StakeSystem(regulation.stakes_from_links(links, p, rule)) for p in (0.1, 0.01))
        errors = [np.abs(regulation.small_stake_limits(s) - uncapped(s)).max() for s in systems]
        shrinkage.append(errors[0] / errors[1])
    return Finding(
        f"a tenth of p divides the errors of (20) and (21) by {shown(shrinkage, 0)}",
        # A wrong first-order term would leave an error that shrinks only tenfold.
        printed_holds=min(shrinkage) > 50,
    )


@ENTRIES.recomputes(
    id="regulation.fn23",
    claim="In a star of four with weights of 0.44, a leaf has a higher ratio than the centre.",
    paper="Footnote 23: 2.32 at the centre, 2.35 at a leaf",
    note="No stakes give these weights: the leaves would own more than all of the centre.",
)
def leaves_can_lead() -> Finding:
    ratios = regulation.centrality_ratio(generators.star(4, 0.44).liabilities)[:2]
    return Finding(shown(ratios, 4), printed_holds=rounds_to(ratios, [2.32, 2.35], 2))


def _resource_through_support(rule: str) -> np.ndarray:
    systems = (belhaj.figure5(amount, rule) for amount in (1, 2))
    return np.array([(system.support @ system.net_inflow).sum() for system in systems])


@ENTRIES.recomputes(
    id="regulation.appB",
    claim="In Figure 5's network, the total resource effect is negative and falls with p.",
    paper="Appendix B: -0.0328 at p = 1, and -0.0789 at p = 2",
    note="The sign and direction agree. The sizes depend on e, which the paper does not give here.",
)
def appendix_b_values() -> Finding:
    ours = _resource_through_support("participation")
    holds = rounds_to(ours, [-0.0328, -0.0789], 4)
    return Finding(f"{shown(ours, 4)} with e = 100", holds, on_stand_in=True)


@ENTRIES.recomputes(
    id="regulation.appB.rule",
    claim="That example uses fixed investment.",
    paper="Appendix B, first sentence",
    note="Its formulas and its sign are those of fixed participation.",
    severity="wording",
)
def appendix_b_rule() -> Finding:
    printed, repair = map(_resource_through_support, ("investment", "participation"))
    return Finding(
        f"{shown(printed, 4)} under fixed investment, {shown(repair, 4)} under fixed participation",
        printed_holds=bool(printed[1] < printed[0] < 0),
        repair_holds=bool(repair[1] < repair[0] < 0),
    )


@ENTRIES.recomputes(
    id="regulation.appG",
    claim="The steps of the proofs hold as printed.",
    paper="Appendix G, equations G.6 and G.20",
    note="G.6 needs m_sr for m_rs, and G.20's last factor is the leaf's. On our reading, G.5 "
    "should start with the inverse of Q, and a bracket in G.32 is misplaced. The results "
    "stand.",
    severity="typo",
)
def proof_steps() -> Finding:
    step = 0.05

    def update(system: StakeSystem, cell: tuple[int, int]) -> bool:
        reach, push = system.reach, np.zeros_like(system.stakes)
        push[0, 1] = step
        exact = np.linalg.inv(np.eye(len(system)) - system.shares - push)
        return close(exact, reach + reach @ push @ reach / (1 - reach[cell] * step))

    printed = tally(lambda system: update(system, (0, 1)), interior_systems())
    repair = tally(lambda system: update(system, (1, 0)), interior_systems())
    support = belhaj.star().support
    once = support.sum(axis=1)
    twice = (support @ once)[0]
    return Finding(
        f"G.6 as printed {printed}; corrected, {repair}. On a star, G.20 gives "
        f"{shown(once[0] ** 2, 4)} for {shown(twice, 4)}",
        printed_holds=printed.always and close(twice, once[0] ** 2),
        repair_holds=repair.always and close(twice, once[0] * once[1]),
    )
