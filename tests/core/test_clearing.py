"""`clear` on small networks of debts, against closed forms and independent methods."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from finnet_widgets.core.clearing import clear
from finnet_widgets.core.errors import InputError

from .references import brute_force, linear_program, random_debts, random_system, sometimes

BOTH_SOLVERS = pytest.mark.parametrize("keep_rounds", [False, True])


@BOTH_SOLVERS
def test_chain_of_demange_example_1(keep_rounds):
    result = clear(np.diag([4.0, 5, 6, 3], 1), [3, 0.5, 0.5, 2, 1], keep_rounds=keep_rounds)
    assert_allclose(result.ratios, [0.75, 0.7, 2 / 3, 1, 1])
    assert_allclose(result.payments, [3, 3.5, 4, 3, 0])
    assert_allclose(result.unpaid, [1, 1.5, 2, 0, 0])
    assert_allclose(result.equity, [0, 0, 0, 3, 4])
    assert_allclose(result.net_worth, [-1, -1.5, -2, 3, 4])
    assert result.defaulted.tolist() == [True, True, True, False, False]
    assert (result.prices.shape, result.sold.shape) == ((0,), (5, 0))


@BOTH_SOLVERS
def test_matches_the_linear_program(keep_rounds):
    for seed in range(40):
        generator = np.random.default_rng(seed)
        matrix = random_debts(generator, 8, density=0.3)
        cash, outside = sometimes(generator, 8, 2), sometimes(generator, 8, 0.3)
        result = clear(matrix, cash, outside_debt=outside, keep_rounds=keep_rounds)
        assert_allclose(result.ratios, linear_program(matrix, cash, outside), atol=1e-10)


@BOTH_SOLVERS
def test_senior_debt_and_costs_match_brute_force(keep_rounds):
    for seed in range(60):
        system = random_system(seed, 5)
        result = clear(**system, keep_rounds=keep_rounds)
        assert_allclose(result.assets, brute_force(**system), atol=1e-10)


@BOTH_SOLVERS
def test_default_costs_give_the_greatest_of_several_equilibria(keep_rounds):
    pair = [[0, 1], [1, 0]]
    assert not clear(pair, [0.1, 0.1], default_cost=0.5, keep_rounds=keep_rounds).defaulted.any()
    tipped = clear(pair, [0.1, 0.1], outside_debt=0.25, default_cost=0.5, keep_rounds=keep_rounds)
    assert_allclose(tipped.payments, 0.05 / (1 - 0.5 * 0.8))


@BOTH_SOLVERS
def test_closed_ring_without_cash_pays_its_smallest_debt(keep_rounds):
    result = clear(np.roll(np.diag([5.0, 2, 3]), 1, axis=1), [0, 0, 0], keep_rounds=keep_rounds)
    assert_allclose(result.payments, 2)
    assert result.defaulted.tolist() == [True, False, True]


@BOTH_SOLVERS
@pytest.mark.parametrize("banks", [3, 60])
def test_rounding_never_topples_the_last_bank_of_a_closed_group(banks, keep_rounds):
    for gross in np.geomspace(1e4, 1e9, 30):
        matrix = np.zeros((banks, banks))
        matrix[0, 1], matrix[1, 0], matrix[0, 2], matrix[2, 0] = gross, gross, 1, 0.3
        result = clear(matrix, np.zeros(banks), keep_rounds=keep_rounds)
        assert_allclose(result.ratios[:3], [0.3, 0.3, 1], rtol=1e-15 * gross)
        assert not result.defaulted[2]


@BOTH_SOLVERS
@pytest.mark.parametrize(
    ("cash", "payments"), [([1, 1], [1e3, 1e3]), ([2, 0], [1e3, 999]), ([1.5, 0], [0.5, 0])]
)
def test_senior_debt_drains_a_closed_cycle(cash, payments, keep_rounds):
    result = clear([[0, 1e3], [1e3, 0]], cash, senior_debt=1, keep_rounds=keep_rounds)
    assert_allclose(result.payments, payments, atol=1e-12)


@BOTH_SOLVERS
@pytest.mark.parametrize("cost", [0, 0.5])
def test_a_bank_with_exactly_enough_is_safe(cost, keep_rounds):
    assert 0.7 + 0.1 < 0.8
    result = clear(np.diag([0.1, 0.8], 1), [1, 0.7, 0], default_cost=cost, keep_rounds=keep_rounds)
    assert result.ratios.tolist() == [1, 1, 1]
    assert not result.defaulted.any()


@BOTH_SOLVERS
def test_a_bank_that_owes_nothing_has_ratio_one(keep_rounds):
    result = clear(np.zeros((3, 3)), [0, 2, 2], senior_debt=[0, 0, 3], keep_rounds=keep_rounds)
    assert result.ratios.tolist() == [1, 1, 1]
    assert result.payments.tolist() == [0, 0, 0]
    assert result.defaulted.tolist() == [False, False, True]
    assert clear([[0]], [1], outside_debt=4).ratios.tolist() == [0.25]


@pytest.mark.parametrize("unit", [1e-9, 1e-3, 1e6, 1e12])
@pytest.mark.parametrize(("scenarios", "cost"), [(1, 0.0), (1, 0.3), (50, 0.0)])
def test_the_unit_of_money_does_not_matter(unit, scenarios, cost):
    for seed in range(5):
        system = random_system(seed, 6)
        del system["default_cost"]
        system["liabilities"][[0, 1], [1, 0]] = 500 * (seed % 2)
        system["cash_flows"] = np.random.default_rng(seed).uniform(0, 3, (scenarios, 6))
        plain = clear(**system, default_cost=cost)
        scaled = clear(**{key: unit * value for key, value in system.items()}, default_cost=cost)
        assert_allclose(scaled.ratios, plain.ratios, atol=1e-11)
        assert_array_equal(scaled.defaulted, plain.defaulted)


def test_rounds_of_demange_example_4():
    matrix = np.diag([1.0, 1, 1, 0], 1)
    matrix[0, 3:] = 1
    result = clear(matrix, [0.6, 0.1, 0.1, 1, 1], keep_rounds=True)
    assert result.default_round.tolist() == [1, 2, 3, 0, 0]
    ratios = [state.ratios[:3] for state in result.rounds]
    assert_allclose(ratios, [[1, 1, 1], [0.2, 1, 1], [0.2, 0.3, 1], [0.2, 0.3, 0.4]])
    assert result.to_frame()["default_round"].tolist() == [1, 2, 3, 0, 0]


def test_a_bank_defaults_in_the_round_after_it_falls_short():
    for seed in range(20):
        result = clear(**random_system(seed, 9), keep_rounds=True)
        for number, state in enumerate(result.rounds):
            fallen = (result.default_round > 0) & (result.default_round <= number + 1)
            assert_array_equal(state.net_worth < 0, fallen)


def test_rounds_need_the_keyword_and_one_scenario():
    with pytest.raises(InputError, match="keep_rounds=True"):
        _ = clear([[0]], [1]).default_round
    with pytest.raises(InputError, match="one scenario"):
        clear([[0]], [[1], [2]], keep_rounds=True)


@BOTH_SOLVERS
@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_a_result_outlives_changes_to_its_inputs(form, keep_rounds):
    system = random_system(0, 5)
    system["liabilities"] = form(system["liabilities"])
    expected = clear(**system, keep_rounds=keep_rounds).to_frame()
    result = clear(**system, keep_rounds=keep_rounds)
    for values in system.values():
        values *= 0.5
    assert result.to_frame().equals(expected)


def test_a_batch_shows_as_a_table_by_scenario_and_bank():
    result = clear([[0, 4], [0, 0]], {"A": [3, 1], "B": [1, 1]})
    assert result.to_frame().loc[(1, "A"), "ratio"] == 0.25
    assert "<table" in result._repr_html_()
    assert "scenario" in repr(result)
