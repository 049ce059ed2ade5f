"""Common assets that failed banks dump, as in Caiazzo and Zazzaro (2023)."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from finnet_widgets.core.clearing import clear
from finnet_widgets.core.market import ExponentialImpact, LinearImpact, Market, SellOnFailure

from .references import brute_force, random_shares, random_system

INTERBANK, CASH, DEPOSITS, VALUE = 0.05, 0.2, 0.94, 1.05
WEIGHTS = np.array(
    [
        [0.5, 0.5, 0, 0],
        [0.1685994341, 0.0314005659, 0.6743977362, 0.1256022638],
        [0.2776444415, 0.0223555585, 0.6478370302, 0.0521629698],
        [0.0734260643, 0.0265739357, 0.6608345785, 0.2391654215],
    ]
)


def ring_to_complete(banks, pi):
    ring = np.roll(np.eye(banks), 1, axis=1)
    return INTERBANK * (pi * (1 - np.eye(banks)) / (banks - 1) + (1 - pi) * ring)


def run_on_first_bank(debts, weights, liquidity, **keywords):
    market = Market((1 - CASH) * weights, LinearImpact(liquidity), SellOnFailure([0]), prices=VALUE)
    return clear(debts, np.full(len(debts), CASH), senior_debt=DEPOSITS, market=market, **keywords)


def papers_iteration(debts, weights, liquidity):
    """Equations 4, 6 and 7, repeated until nothing changes."""
    failed, ratios = np.arange(len(debts)) == 0, np.ones(len(debts))
    while True:
        prices = VALUE * np.maximum(0, 1 - (1 - CASH) * weights[failed].sum(axis=0) / liquidity)
        left = (1 - CASH) * weights @ prices + CASH + ratios @ debts - DEPOSITS
        lower, failing = np.clip(left / INTERBANK, 0, 1), failed | (left < INTERBANK - 1e-12)
        if np.array_equal(failing, failed) and np.abs(lower - ratios).max() < 1e-14:
            return failed, prices, lower
        failed, ratios = failing, lower


@pytest.mark.parametrize("pi", [0, 1])
def test_ring_and_complete_network_both_collapse(pi):
    result = run_on_first_bank(ring_to_complete(4, pi), WEIGHTS, 1.15)
    assert result.defaulted.all()
    assert_allclose(result.prices, [0.3051976092, 0.6261067387, 0, 0.7454593476], atol=1e-8)
    assert_array_equal(result.payments, 0)


def test_a_network_between_them_survives():
    result = run_on_first_bank(ring_to_complete(4, 0.5), WEIGHTS, 1.15)
    assert result.defaulted.tolist() == [True, False, False, False]
    assert_allclose(result.prices, [0.6847826087, 0.6847826087, 1.05, 1.05], atol=1e-8)
    assert_allclose(result.payments, [0, 0.05, 0.05, 0.05])
    assert_allclose(result.sold, [[0.4, 0.4, 0, 0], *np.zeros((3, 4))])


@pytest.mark.parametrize(("edge", "inward"), [(0.2530434783, 1e-6), (0.7408695652, -1e-6)])
def test_contagion_starts_at_the_papers_thresholds(edge, inward):
    inside, outside = (ring_to_complete(4, edge + step) for step in (inward, -inward))
    assert run_on_first_bank(inside, WEIGHTS, 1.15).defaulted.sum() == 1
    assert run_on_first_bank(outside, WEIGHTS, 1.15).defaulted.sum() > 1


def test_a_bank_failed_from_the_start_may_pay_in_full():
    result = run_on_first_bank(ring_to_complete(4, 0), WEIGHTS, 4, default_cost=0.5)
    assert result.defaulted.tolist() == [True, False, False, False]
    assert_array_equal(result.ratios, 1)
    assert result.net_worth[0] == pytest.approx(0.1 - 0.336 / 4)


@pytest.mark.parametrize("keep_rounds", [False, True])
def test_matches_the_papers_iteration(keep_rounds):
    sizes = set()
    for seed in range(60):
        generator = np.random.default_rng(seed)
        case = ring_to_complete(6, generator.random()), generator.dirichlet([0.3] * 5, 6)
        liquidity = generator.uniform(1, 5)
        failed, prices, ratios = papers_iteration(*case, liquidity)
        result = run_on_first_bank(*case, liquidity, keep_rounds=keep_rounds)
        assert_array_equal(result.defaulted, failed)
        assert_allclose(result.prices, prices, atol=1e-14)
        assert_allclose(result.ratios, ratios, atol=1e-10)
        sizes.add(failed.sum())
    assert len(sizes) > 2


def test_rounds_play_the_cascade():
    result = run_on_first_bank(ring_to_complete(4, 0), WEIGHTS, 1.15, keep_rounds=True)
    opening, run = result.rounds[:2]
    assert_array_equal(opening.prices, VALUE)
    assert not opening.sold.any()
    assert_allclose(run.prices, [0.6847826087, 0.6847826087, 1.05, 1.05], atol=1e-8)
    assert result.default_round.tolist() == [1, 2, 3, 3]
    for state in result.rounds:
        assert_array_equal(state.sold, state.defaulted[:, None] * (1 - CASH) * WEIGHTS)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_debts_shares_sales_and_costs_match_brute_force(form):
    for seed in range(12):
        generator = np.random.default_rng(seed)
        system = random_system(seed, 4)
        system["liabilities"][[0, 1], [1, 0]] = 300 * (seed % 2)
        system["share_holdings"] = random_shares(generator, 4, 0.4)
        system["cash_flows"] /= 4
        holdings, impact = generator.uniform(0, 1.5, (4, 2)), np.array([0.1, 0.3])
        due = system["liabilities"].sum(axis=1) + system["outside_debt"] + system["senior_debt"]
        equilibria = []
        for sellers in product([False, True], repeat=4):
            cash = system["cash_flows"] + holdings @ np.exp(-impact * (sellers @ holdings))
            assets = brute_force(**{**system, "cash_flows": cash})
            if np.array_equal(assets < due, sellers):
                equilibria.append(assets)
        system["liabilities"] = form(system["liabilities"])
        result = clear(**system, market=Market(holdings, ExponentialImpact(impact)))
        assert_allclose(result.assets, np.max(equilibria, axis=0), atol=1e-9)


def test_each_scenario_may_fail_another_bank():
    sale_rule = SellOnFailure(np.eye(3, dtype=bool))
    market = Market([1, 2, 8], LinearImpact(10, floor=0.5), sale_rule, prices=2)
    result = clear(np.zeros((3, 3)), [0, 0, 0], market=market)
    assert_allclose(result.prices, [[1.8], [1.6], [1.0]])
    assert_array_equal(result.sold[..., 0], np.diag([1, 2, 8]))
    assert_allclose(result.to_frame().loc[(1, "1"), "sale_proceeds"], 3.2)


def test_a_cascade_of_sales_that_fells_one_bank_at_a_time():
    deposits = 1 - (np.arange(300) - 0.5) / 1000
    deposits[250:] = 0
    market = Market(np.ones(300), LinearImpact(1000))
    result = clear(sparse.csr_array((300, 300)), np.zeros(300), senior_debt=deposits, market=market)
    assert result.defaulted.sum() == 250
    assert_allclose(result.prices, 0.75)
