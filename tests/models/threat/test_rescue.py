from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from finnet_widgets import clear
from finnet_widgets.data import demange
from finnet_widgets.models import threat
from tests.models.threat.systems import QUICK, distressed, ratios_by_iteration, repaid, systems

STEP = 1e-6


@pytest.mark.parametrize("size", [0.01, 0.5, 20])
@pytest.mark.parametrize("seed", range(4))
def test_inject_equals_clearing_again(seed, size):
    liabilities, cash = distressed(seed)
    amounts = size * np.random.default_rng(seed).random(len(cash))
    before, after = ratios_by_iteration(liabilities, np.array([cash, cash + amounts]))
    extra = threat.inject(liabilities, cash, amounts).extra_payments
    assert_allclose(extra, (after - before) * liabilities.sum(axis=1), atol=1e-10)


@pytest.mark.parametrize("budget", [0.1, 1, 3])
@pytest.mark.parametrize("seed", range(4))
def test_best_injection_beats_every_split_on_a_grid(seed, budget):
    liabilities, cash = distressed(seed, banks=4)
    parts = 16
    splits = np.array([s for s in product(range(parts + 1), repeat=3) if sum(s) <= parts])
    splits = np.column_stack([splits, parts - splits.sum(axis=1)]) * budget / parts
    searched = repaid(liabilities, cash + splits).max() - repaid(liabilities, cash)
    best = threat.best_injection(liabilities, cash, budget)
    achieved = repaid(liabilities, cash + best.amounts) - repaid(liabilities, cash)
    assert best.amounts.sum() <= budget + 1e-9
    assert best.gain == pytest.approx(achieved)
    assert best.gain >= searched - 1e-9


@QUICK
@given(systems(), st.integers(0, 24).map(lambda quarters: quarters / 4))
def test_best_injection_is_feasible_honest_and_no_worse_than_uniform(system, budget):
    best, uniform = (
        threat.best_injection(*system, budget),
        threat.uniform_injection(*system, budget),
    )
    assert best.amounts.min() >= 0
    assert best.amounts.sum() <= budget + 1e-9
    assert_allclose(
        best.extra_payments, threat.inject(*system, best.amounts).extra_payments, atol=1e-8
    )
    assert uniform.gain - 1e-9 <= best.gain <= clear(*system).unpaid.sum() + 1e-9
    assert threat.value_of_information(*system, budget or None) >= 0


def test_large_budget_spends_only_what_ends_all_defaults():
    liabilities, cash = distressed(0)
    amounts = threat.best_injection(liabilities, cash, 1e6).amounts
    assert not clear(liabilities, cash + amounts).defaulted.any()
    for saving in 1e-3 * np.diag(amounts)[amounts > 0]:
        assert clear(liabilities, cash + amounts - saving).defaulted.any()


@pytest.mark.parametrize("budget", [None, 1, 1e-6, 1e-15, 1e-30])
def test_tiny_budget_is_not_lost_to_rounding(budget):
    system = demange.seven_defaulters()
    worth = threat.value_of_information(system.network, system.cash_flows, budget)
    assert worth == pytest.approx(50 / 49, rel=1e-9)


def test_nothing_is_spent_or_gained_without_defaults():
    healthy = [[0, 1], [0, 0]], [2, 1]
    for policy in (threat.best_injection, threat.uniform_injection):
        assert not policy(*healthy, 1).to_frame().to_numpy().any()
    assert threat.value_of_information(*healthy) == threat.value_of_information(*healthy, 1) == 0


@pytest.mark.parametrize("seed", range(3))
def test_debt_sensitivity_is_the_slope_in_each_debt(seed):
    liabilities, cash = distressed(seed, banks=5)
    slopes = np.zeros_like(liabilities)
    for cell in np.argwhere(1 - np.eye(5)):
        larger = liabilities.copy()
        larger[*cell] += STEP
        slopes[*cell] = (repaid(larger, cash) - repaid(liabilities, cash)) / STEP
    assert_allclose(threat.debt_sensitivity(liabilities, cash), slopes, atol=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_write_offs_equal_clearing_with_a_smaller_debt(seed):
    liabilities, cash = distressed(seed)
    defaulted, value = clear(liabilities, cash).defaulted, threat.write_off_value(liabilities, cash)
    for debtor, creditor in np.argwhere(liabilities):
        smaller = liabilities.copy()
        smaller[debtor, creditor] = 0
        gain = threat.write_off_gain(
            liabilities, cash, debtor, creditor, liabilities[debtor, creditor]
        )
        assert gain == pytest.approx(repaid(smaller, cash) - repaid(liabilities, cash), abs=1e-9)
        if defaulted[debtor] and not defaulted[creditor]:
            small = threat.write_off_gain(liabilities, cash, debtor, creditor, STEP)
            assert small / STEP == pytest.approx(value[debtor], abs=1e-4)
    assert not value[~defaulted].any()
