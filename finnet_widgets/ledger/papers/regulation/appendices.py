"""Interbank loans, two shocks, shared projects and new links (Appendices C to F)."""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from ....core.inputs import Floats
from ....data import belhaj
from ....models import regulation
from ....models.regulation import StakeSystem
from ...entry import Entries, Finding
from ...trials import at_most, close, rounds_to, seeded, shown, tally, theorem
from .cases import (
    SEARCH_ERROR,
    interior_systems,
    random_system,
    random_undirected,
    two_shock_solutions,
    uncapped,
)

_SMALL_STAKE, _MEAN_RETURN = 0.1, 1.005
_NO_GAIN = 1e-13  # gains are of order p squared or less, so the usual allowance would hide them
_THREE_BANKS = StakeSystem(
    [[0, 0.7, 0.4], [1, 0, 0.8], [1.05, 1, 0]], deposits=100, stress_return=0.8
)

ENTRIES = Entries("07_setting_the_limits")


@ENTRIES.recomputes(
    id="regulation.appC",
    claim="Total limits rise if interbank lending moves to banks with more risk sharing.",
    paper="Appendix C, equation C.4",
    note="Risk sharing is a row sum of the multiplier, whereas the effect of a loan is a "
    "column sum. The two agree if the multiplier is symmetric. Also, C.1 divides η by 1 - ℓ "
    "twice, and C.3 needs e - (ρ - 1) d.",
    severity="substantive",
)
def interbank_loans() -> Finding:
    system, lending = belhaj.two_owners(), np.array([100, 0, -100])
    # A loan earns what a deposit costs, so lending is like having fewer deposits.
    change = (uncapped(system.replace(deposits=system.deposits - lending)) - uncapped(system)).sum()
    by_rows = (system.deposit_return - 1) * regulation.limits(system).risk_sharing @ lending / 85
    return Finding(
        f"a loan of 100 from an owner to the bank it owns changes total limits by "
        f"{shown(change, 2)}; the printed weights predict {shown(by_rows, 2)}",
        printed_holds=close(by_rows, change),
        repair_holds=close(regulation.loan_effect(system, lending).sum(), change),
    )


@ENTRIES.recomputes(
    id="regulation.remark1",
    claim="If two banks can be hit at once, limits are tighter and may not be unique.",
    paper="Remark 1",
    note="They are tighter. We found no second solution, not even in the paper's example, but "
    "that does not prove that there is none.",
    same_flaw_as="regulation.appD",
)
def two_shocks() -> Finding:
    def tighter(system: StakeSystem) -> bool:
        return at_most(regulation.two_shock_limits(system), regulation.limits(system).investment)

    outcome = tally(tighter, interior_systems())
    systems = (_THREE_BANKS, *seeded(lambda generator: random_system(generator, most_banks=4)))
    several = sum(len(two_shock_solutions(system)) > 1 for system in systems)
    return Finding(
        f"tighter {outcome}; {several} of {len(systems)} systems have a second solution",
        printed_holds=outcome.always and several > 0,
    )


@ENTRIES.recomputes(
    id="regulation.appD",
    claim="A system of three banks has two sets of limits for two shocks.",
    paper="Appendix D: 496.74, 493.31, 490.44 and 496.73, 494.32, 490.44",
    note="The paper gives no r here, so we try several. Stakes of about 1% are too weak for "
    "a second solution. We set aside the caps of about 200, as the example does.",
    severity="substantive",
)
def two_shock_example() -> Finding:
    solutions = two_shock_solutions(_THREE_BANKS)
    ours = regulation.two_shock_limits(_THREE_BANKS, capped=False)
    printed = [[496.74, 493.31, 490.44], [496.73, 494.32, 490.44]]
    unique = tally(
        lambda r: len(two_shock_solutions(_THREE_BANKS.replace(normal_return=r))) == 1,
        np.linspace(1.005, 1.2, 40),
        "trials with r from 1.005 to 1.2",
    )
    return Finding(
        f"{len(solutions)} solution with r = 1.01: {shown(ours, 2)}; uniqueness {unique}",
        printed_holds=all(any(rounds_to(z, point, 2) for z in solutions) for point in printed),
        repair_holds=unique.always and close(solutions[0], ours),
    )


@ENTRIES.recomputes(
    id="regulation.figE1",
    claim="With shared projects the same formula holds, with changed returns: a bank at its "
    "limit is worth 0 when its own project is hit.",
    paper="Equation E.2, and the text on Figure E.1",
    main=True,
)
def project_by_project() -> Finding:
    def claim(setting: tuple[int, float]) -> bool:
        banks, own_share = setting
        star = belhaj.star(banks, deposits=2500)
        limits = regulation.limits(regulation.with_shared_projects(star, own_share)).investment
        projects = np.where(np.eye(banks), star.stress_return, star.normal_return)
        returns = projects @ regulation.project_weights(banks, own_share).T
        values = [regulation.bank_values(star, limits, returns[i]).value[i] for i in range(banks)]
        return close(values, 0, SEARCH_ERROR)

    return theorem(tally(claim, product((3, 5, 8), (0.6, 0.75, 0.9, 1)), "stars"))


@ENTRIES.recomputes(
    id="regulation.propE1",
    claim="If banks share enough of their projects, one bank's risk lowers its owners' limits.",
    paper="Proposition E.1: when (1 - λ) / (n - 1) > (r - 1) / (r - ℓ)",
    main=True,
)
def substitutes() -> Finding:
    def claim(setting: tuple[int, float]) -> bool:
        banks, own_share = setting
        system = regulation.with_shared_projects(belhaj.star(banks, deposits=2500), own_share)
        low, high = regulation.best_response(system, np.outer([0, 100], np.ones(banks)))[:, 0]
        return (high < low) == ((1 - own_share) / (banks - 1) > 0.01 / 0.16)

    outcome = tally(claim, product((3, 5, 8), (0.6, 0.7, 0.8, 0.9, 1)), "stars")
    slopes = [regulation.with_shared_projects(belhaj.star(), own).epsilon for own in (1, 0.75, 0.5)]
    return Finding(
        f"{outcome}; with five banks, ε = {shown(slopes, 3)} at λ = 1, 0.75, 0.5", outcome.always
    )


@cache
def _missing_links() -> tuple[tuple[StakeSystem, int, int], ...]:
    return tuple(
        (StakeSystem(_SMALL_STAKE * links), i, j)
        for links in seeded(random_undirected, count=25)
        for i, j in np.argwhere(np.triu(links == 0, 1))
    )


def _gains(link: tuple[StakeSystem, int, int], *, adjust: bool) -> Floats:
    return regulation.link_gains(
        *link, _SMALL_STAKE, mean_return=_MEAN_RETURN, limits_adjust=adjust
    )


@ENTRIES.recomputes(
    id="regulation.appF1",
    claim="If limits adjust to new links and stakes are small, both ends gain from any link, "
    "so only the complete network is stable.",
    paper="Appendix F.1",
    note="Equation F.1 needs the mean return less 1, which changes no sign.",
)
def links_when_limits_adjust() -> Finding:
    def claim(link: tuple[StakeSystem, int, int]) -> bool:
        return bool(_gains(link, adjust=True).min() > _NO_GAIN)

    return theorem(tally(claim, _missing_links(), "missing links"))


@ENTRIES.recomputes(
    id="regulation.appF2",
    claim="If limits stay fixed, banks of similar degree both gain from a link, so stable "
    "networks are cliques of very unequal sizes.",
    paper="Appendix F.2, condition F.16",
    note="The expansion leaves out dilution, which is of the same order. With fixed limits a "
    "link creates no value, and only moves it from one end to the other.",
    severity="substantive",
)
def links_when_limits_stay() -> Finding:
    def promised(link: tuple[StakeSystem, int, int]) -> bool:
        system, i, j = link
        low, high = np.sort((system.stakes[[i, j]] > 0).sum(axis=1))
        return 1 + (2 + system.epsilon) * low > (1 + system.epsilon) * high

    def poorer_end_gains(link: tuple[StakeSystem, int, int]) -> bool:
        system, i, j = link
        investment = regulation.limits(system).investment
        worth = regulation.expected_share_value(system, investment, _MEAN_RETURN)
        gains = _gains(link, adjust=False)[np.argsort(worth[[i, j]])]
        return gains[0] >= -_NO_GAIN and gains[1] <= _NO_GAIN

    printed = tally(
        lambda link: _gains(link, adjust=False).min() > _NO_GAIN,
        filter(promised, _missing_links()),
        "links where F.16 predicts it",
    )
    repair = tally(poorer_end_gains, _missing_links(), "missing links")
    return Finding(
        f"a gain for both ends {printed}; that only the end with the cheaper shares gains {repair}",
        printed.always,
        repair.always,
    )
