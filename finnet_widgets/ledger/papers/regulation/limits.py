"""Bank values and the limits (sections 2 and 3.1)."""

from __future__ import annotations

from itertools import product

import numpy as np

from ....core import generators
from ....core.clearing import clear
from ....data import belhaj
from ....models import regulation
from ....models.regulation import StakeSystem
from ...entry import Entries, Finding
from ...trials import close, seeded, shown, tally, theorem
from .cases import (
    SEARCH_ERROR,
    are_the_largest_safe,
    interior_systems,
    random_system,
    uncapped,
    value_when_hit,
)

ENTRIES = Entries("06_cross_shareholdings")


@ENTRIES.recomputes(
    id="regulation.fig1",
    claim="Cash, risky investment and stakes held add up to deposits and equity. On that "
    "balance sheet a bank at its limit is worth 0 when hit.",
    paper="Figure 1 and equation (1)",
    main=True,
)
def opening_sheet() -> Finding:
    def claim(system: StakeSystem) -> bool:
        limits, stakes = regulation.limits(system), system.stakes
        z, count = limits.investment, len(system)
        assets = limits.cash + z + stakes.sum(axis=1)
        returns = np.where(np.eye(count), system.stress_return, system.normal_return)
        closing = clear(
            0 * stakes,
            limits.cash + returns * z,
            senior_debt=system.deposit_return * system.deposits,
            share_holdings=system.shares,
        )
        balanced = close(assets, system.deposits + system.equity + stakes.sum(axis=0))
        return balanced and close(closing.net_worth.diagonal(), 0, SEARCH_ERROR)

    return theorem(tally(claim, interior_systems()))


@ENTRIES.recomputes(
    id="regulation.fig2",
    claim="At the close, a bank's assets include its fractions of other banks' values.",
    paper="Equation (2), which Figure 2 illustrates",
    note="We have the figure only as scanned text, so we test the equation: outside owners "
    "together get just what the banks have.",
)
def closing_sheet() -> Finding:
    def claim(system: StakeSystem) -> bool:
        values = regulation.bank_values(system, 0, 1).value
        return close(values @ (system.equity / system.book_equity), system.buffer.sum())

    return theorem(tally(claim, interior_systems()))


@ENTRIES.recomputes(
    id="regulation.lemma1",
    claim="Bank values are unique, even if some banks fail.",
    paper="Lemma 1",
    main=True,
)
def unique_values() -> Finding:
    def draw(generator: np.random.Generator) -> regulation.BankValues:
        system = random_system(generator, most_banks=5)
        returns = generator.uniform(0.8, 1.1, len(system))
        return regulation.bank_values(system, system.cap, returns)

    def claim(values: regulation.BankValues) -> bool:
        system, solutions = values.system, []
        for alive in product((False, True), repeat=len(system)):
            inside = np.eye(len(system)) - system.shares * alive
            candidate = np.linalg.solve(inside, system.buffer + values.gain)
            solutions += [candidate] if np.array_equal(candidate > 0, alive) else []
        return len(solutions) == 1 and close(solutions[0], values.value, SEARCH_ERROR)

    cases = seeded(draw, where=lambda values: values.defaulted.any())
    return theorem(tally(claim, cases, "random systems with a default"))


@ENTRIES.recomputes(
    id="regulation.eq10",
    claim="A bank that just survives the return ℓ defaults with the regulator's probability.",
    paper="Equation (10): the probability is β",
    main=True,
)
def default_probability() -> Finding:
    from scipy.optimize import brentq

    beta, stress, least, mean = 0.01, 0.2, 0.02, 0.1
    level = regulation.stress_return_for(
        beta, banks=5, stress_probability=stress, loss=lambda u: least - mean * np.log(1 - u)
    )
    star = belhaj.star(stress_return=level)
    limits = regulation.limits(star).investment

    def value(fall: float, bank: int) -> float:
        returns = star.normal_return - fall * np.eye(5)[bank]
        return regulation.bank_values(star, limits, returns).value[bank]

    fatal = np.array([brentq(value, 0, 1, args=(bank,)) for bank in (0, 1)])
    chances = stress / 5 * np.exp(-(fatal - least) / mean)
    return Finding(
        f"with β = 0.01, the centre and a leaf of a star default with {shown(chances, 4)}",
        printed_holds=close(chances, beta),
    )


@ENTRIES.recomputes(
    id="regulation.thm1",
    claim="If no cap binds, one linear system gives the most that each bank can invest and "
    "still survive a hit.",
    paper="Theorem 1, equation (13)",
    main=True,
)
def interior_solution() -> Finding:
    return theorem(tally(lambda s: are_the_largest_safe(s, uncapped(s)), interior_systems()))


@ENTRIES.recomputes(
    id="regulation.thm1.cap",
    claim="If a cap binds, the limits are equation (13) clipped at the caps.",
    paper="Theorem 1: z = min(u, equation 13)",
    lesson="07_setting_the_limits",
    main=True,
    note="A capped bank earns less than (13) assumes, and so supports its owners less. The "
    "minimum belongs inside the fixed point.",
    severity="substantive",
)
def clipping() -> Finding:
    def draw(generator: np.random.Generator) -> StakeSystem:
        system = random_system(generator)
        return system.replace(deposits=np.append(150, system.deposits[1:]))

    def partly_capped(system: StakeSystem) -> bool:
        return 0 < int(regulation.limits(system).capped.sum()) < len(system)

    cases, of = seeded(draw, where=partly_capped), "partly capped systems"
    printed = tally(lambda s: are_the_largest_safe(s, regulation.clipped_formula(s)), cases, of)
    repair = tally(lambda s: are_the_largest_safe(s, regulation.limits(s).investment), cases, of)
    pair = belhaj.capped_pair()
    clipped = regulation.clipped_formula(pair)
    return Finding(
        f"for two banks it gives {shown(clipped, 0)}, and bank 1 is worth "
        f"{shown(value_when_hit(pair, clipped)[0], 2)} when hit; the limits are "
        f"{shown(regulation.limits(pair).investment, 2)}. As printed, {printed}; "
        f"corrected, {repair}",
        printed.always,
        repair.always,
    )


@ENTRIES.recomputes(
    id="regulation.thm1.explosive",
    claim="The clipped formula needs no condition on ε.",
    paper="Theorem 1 states none",
    lesson="07_setting_the_limits",
    note="Equation (13) needs ε times the spectral radius of C to be below 1. With the "
    "minimum inside the fixed point, no such condition is needed.",
    severity="substantive",
    same_flaw_as="regulation.thm1.cap",
)
def strong_feedback() -> Finding:
    system = StakeSystem(generators.complete(5, 100).liabilities, normal_return=1.1)
    clipped, limits = regulation.clipped_formula(system), regulation.limits(system).investment
    return Finding(
        f"five banks with stakes of 100 in each other, r = 1.1: feedback "
        f"{shown(system.feedback, 2)}, the formula gives {shown(clipped[0], 0)}, and the limit is "
        f"the cap of {shown(limits[0], 0)}",
        printed_holds=close(clipped, limits),
        repair_holds=are_the_largest_safe(system, limits),
    )


@ENTRIES.recomputes(
    id="regulation.sec3.1",
    claim="No cap binds if regulation is tight enough.",
    paper="Section 3.1: when ℓ is high enough",
    note="Tight regulation is a low ℓ. The same sentence goes on to say a low β, which is right.",
    severity="wording",
)
def when_interior() -> Finding:
    low, high = (StakeSystem([[0]], stress_return=level) for level in (0.85, 0.95))
    at_low, at_high = (regulation.limits(system).interior for system in (low, high))
    return Finding(
        f"a lone bank with 1600 to invest gets {shown(uncapped(low), 2)} from (13) at ℓ = 0.85, "
        f"and {shown(uncapped(high), 0)} at 0.95",
        printed_holds=at_high,
        repair_holds=at_low,
    )
