from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from finnet_widgets.models import threat
from tests.models.threat.systems import QUICK, distressed, ratios_by_iteration, repaid, systems

CHAIN = [[0, 0.6, 0], [0, 0, 0.9], [0, 0, 0]]
SHARE_OF_GDP = stats.lognorm(np.sqrt(np.log(1.5)), scale=0.5 / np.sqrt(1.5))


def independent_outcomes(cash):
    good = np.array(list(product([0, 1], repeat=len(cash))))
    chance_of_good = np.linspace(0.2, 0.7, len(cash))
    return cash + good, np.where(good, chance_of_good, 1 - chance_of_good).prod(axis=1)


@pytest.mark.parametrize("seed", range(4))
def test_capital_value_by_exact_enumeration(seed):
    liabilities, cash = distressed(seed, banks=5)
    scenarios, weights = independent_outcomes(cash)
    capital = threat.capital_value(liabilities, scenarios, weights)
    ratios = ratios_by_iteration(liabilities, scenarios)
    assert_allclose(capital.expected_ratio, weights @ ratios)
    assert_allclose(capital.default_probability, weights @ (ratios < 1))
    assert not capital.standard_error.any()
    for bank, step in enumerate(1e-6 * np.eye(5)):
        slopes = (repaid(liabilities, scenarios + step) - repaid(liabilities, scenarios)) / 1e-6
        assert capital.value[bank] == pytest.approx(weights @ slopes, abs=1e-5)
        if (in_default := weights * (ratios[:, bank] < 1)).any():
            ratio, slope = np.average([ratios[:, bank], slopes], axis=1, weights=in_default)
            assert capital.ratio_given_default[bank] == pytest.approx(ratio)
            assert capital.spillover[bank] == pytest.approx(slope - 1, abs=1e-5)


@QUICK
@given(systems())
def test_lower_bound_lies_between_default_probability_and_value(system):
    liabilities, cash = system
    capital = threat.capital_value(liabilities, *independent_outcomes(cash))
    assert (capital.default_probability <= capital.lower_bound + 1e-12).all()
    assert (capital.lower_bound <= capital.value + 1e-12).all()


def test_bank_that_never_defaults_has_no_conditional_means():
    capital = threat.capital_value(CHAIN, np.full((7, 3), 0.1))
    assert capital.expected_ratio[2] == 1
    assert np.isnan([capital.spillover[2], capital.ratio_given_default[2]]).all()


def test_standard_error_is_that_of_the_mean_index():
    scenarios = np.random.default_rng(0).uniform(0.1, 1, (50, 3))
    expected = stats.sem(threat.threat_index(CHAIN, scenarios))
    assert_allclose(threat.capital_value(CHAIN, scenarios).standard_error, expected)
    assert np.isnan(threat.capital_value(CHAIN, scenarios[0]).standard_error).all()


@pytest.mark.parametrize("labelled", [dict, pd.Series])
def test_labelled_weights_follow_their_scenarios(labelled):
    scenarios = pd.DataFrame([[0.1, 0.1, 1], [5, 5, 1]], index=["slump", "boom"])
    capital = threat.capital_value(CHAIN, scenarios, labelled({"boom": 0.9, "slump": 0.1}))
    assert_allclose(capital.default_probability, [0.1, 0.1, 0])


@pytest.mark.parametrize(("mean", "variance"), [(0.5, 0.125), (2, 0.3)])
def test_initiation_probability_has_the_stated_moments(mean, variance):
    def survival(rho):
        return 1 - threat.initiation_probability(rho, mean, variance)

    first = integrate.quad(survival, 0, np.inf)[0]
    second = integrate.quad(lambda rho: 2 * rho * survival(rho), 0, np.inf)[0]
    assert (first, second - first**2) == pytest.approx((mean, variance))


def test_initiation_probability_is_log_normal_and_zero_for_a_net_lender():
    rho = [[-1, 0], [0.3, 1.2]]
    assert_allclose(threat.initiation_probability(rho), SHARE_OF_GDP.cdf(rho))


def test_simulation_agrees_with_quadrature():
    first = SHARE_OF_GDP.cdf(0.6)
    both = integrate.quad(lambda k: SHARE_OF_GDP.pdf(k) * SHARE_OF_GDP.cdf(0.9 - k), 0, 0.6)[0]
    second = both + (1 - first) * SHARE_OF_GDP.cdf(0.9 - 0.6)
    estimate = threat.simulate(CHAIN, [1, 1, 1], draws=41_000)
    assert (np.abs(estimate.value - [first + both, second, 0]) <= 4 * estimate.standard_error).all()
    assert estimate.standard_error.max() < 0.005


def test_seeds_reproduce():
    first, again, other = (threat.simulate(CHAIN, 1, seed=seed).value for seed in (3, 3, 4))
    assert_array_equal(first, again)
    assert_array_equal(first, threat.simulate(CHAIN, 1, seed=np.random.default_rng(3)).value)
    assert not np.array_equal(first, other)


def test_each_running_estimate_is_that_of_a_shorter_run():
    running = list(threat.simulate_in_batches(CHAIN, 1, draws=4500))
    assert len(running) > 1
    assert running[-1].draws == 4500
    for estimate in running:
        assert estimate.to_frame().equals(
            threat.simulate(CHAIN, 1, draws=estimate.draws).to_frame()
        )
