"""Injections, the value of information and write-offs (sections 3.1 to 3.3)."""

from __future__ import annotations

import numpy as np

from ....core.inputs import Floats
from ....core.reconstruction import reconstruct
from ....core.system import BankingSystem
from ....data import demange
from ....models import threat
from ...entry import Entries, Finding
from ...trials import close, seeded, shown, tally, theorem
from .cases import SLOPE_ERROR, STEP, Case, random_cases

_CRISIS_SHARE_OF_GDP = 0.25  # half the paper's mean, so that several countries default

ENTRIES = Entries("02_threat_index")


def _slope_along(case: Case, amounts: Floats) -> float:
    """The rise in V per unit of a small injection, measured by clearing again."""
    states = [case.cash_flows, case.cash_flows + amounts]
    before, after = threat.total_repayment(case.liabilities, states)
    return (after - before) / STEP


@ENTRIES.recomputes(
    id="threat.prop2",
    claim="A small rescue budget does most good at the bank with the largest index.",
    paper="Proposition 2: each unit raises repayments by the largest μ",
    main=True,
)
def best_small_injection() -> Finding:
    def claim(case: Case) -> bool:
        best, index = threat.best_injection(*case.inputs, STEP), case.index
        slopes = [best.gain / STEP, best.amounts @ index / STEP, _slope_along(case, best.amounts)]
        return close(slopes, index.max(), SLOPE_ERROR)

    return theorem(tally(claim, random_cases()))


@ENTRIES.recomputes(
    id="threat.prop3",
    claim="Split equally among the defaulters, each unit gains their mean index. Knowing the "
    "network is worth the gap to the largest index.",
    paper="Proposition 3; in Example 2 the gap is about 1",
    main=True,
)
def uniform_small_injection() -> Finding:
    def claim(case: Case) -> bool:
        amounts = threat.uniform_injection(*case.inputs, STEP).amounts
        return close(_slope_along(case, amounts), case.index[case.defaulted].mean(), SLOPE_ERROR)

    outcome = tally(claim, random_cases())
    worth = threat.value_of_information(*Case.of(demange.seven_defaulters()).inputs)
    return Finding(
        f"{outcome}; in Example 2, information is worth {shown(worth, 2)} per unit",
        printed_holds=outcome.always,
    )


@ENTRIES.recomputes(
    id="threat.ex5",
    claim="If every defaulter owes the same share σ to defaulters, all have the same index, "
    "and information is worth nothing.",
    paper="Example 5: μ = 1 / (1 - σ)",
)
def equal_shares_inside() -> Finding:
    def draw(generator: np.random.Generator) -> Case:
        # Four banks, too poor to pay, owe the same share to each other and the rest to a fifth.
        share, owed = generator.uniform(0.1, 0.9), generator.uniform(5, 10, size=(4, 1))
        inside = generator.random((4, 4)) * (1 - np.eye(4))
        shares = np.column_stack([share * inside / inside.sum(axis=1)[:, None], [1 - share] * 4])
        return Case.of(BankingSystem(np.vstack([owed * shares, np.zeros(5)]), 0.1))

    def claim(case: Case) -> bool:
        share_outside = case.shares[0, -1]
        worth = threat.value_of_information(*case.inputs)
        return close(case.index[:4], 1 / share_outside) and close(worth, 0)

    return theorem(tally(claim, seeded(draw)))


@ENTRIES.recomputes(
    id="threat.logfit",
    claim="On a matrix that is estimated from each bank's totals, information seems worthless.",
    paper="Section 3.2: its value is 0",
    note="The value is exactly 0 for the paper's estimate, which lets a bank lend to itself "
    "(see threat.ex5). Ours allows no such loans, and the value is still small, in line with "
    "the paper's warning. We set cash flows at a quarter of GDP.",
)
def information_in_a_fitted_matrix() -> Finding:
    year = demange.europe(2009)
    liabilities, cash_flows = year.network.liabilities, _CRISIS_SHARE_OF_GDP * year.gdp
    from_totals = reconstruct(year.network.claims, year.network.debts).liabilities
    estimate = threat.value_of_information(from_totals, cash_flows)
    actual = threat.value_of_information(liabilities, cash_flows)
    return Finding(
        f"{shown(estimate, 3)} per unit if estimated from totals, against "
        f"{shown(actual, 3)} on the 2009 matrix itself ({demange.FITTED_LABEL})",
        printed_holds=close(estimate, 0),
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="threat.prop4",
    claim="A safe creditor who forgives a defaulter a little never lowers total repayments.",
    paper="Proposition 4: they rise by θ (μ - 1) per unit forgiven",
    main=True,
)
def small_write_off() -> Finding:
    def claim(case: Case) -> bool:
        defaulted = case.defaulted
        debtors, creditors = np.nonzero(case.liabilities * np.outer(defaulted, ~defaulted))
        predicted = threat.write_off_value(*case.inputs)
        # One debt for each system, and the one with most at stake, keeps this quick.
        pick = np.argmax(predicted[debtors])
        gain = threat.write_off_gain(*case.inputs, debtors[pick], creditors[pick], STEP)
        return close(gain / STEP, predicted[debtors[pick]], SLOPE_ERROR)

    return theorem(tally(claim, random_cases()))
