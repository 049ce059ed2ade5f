"""`repayment_gradient` is the right derivative of total payments."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from finnet_widgets.core.clearing import clear
from finnet_widgets.core.errors import InputError
from finnet_widgets.core.market import LinearImpact, Market
from finnet_widgets.core.sensitivity import repayment_gradient
from tests.benchmarks.cases import leaky_ring

from .references import iterated_ratios, random_system


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("banks", [6, 45])
@pytest.mark.parametrize("without", [(), ("default_cost",), ("default_cost", "senior_debt")])
def test_matches_finite_differences(form, banks, without):
    for seed in range(3):
        system = random_system(seed, banks)
        system |= dict.fromkeys(without, 0.0)
        nudged = system["cash_flows"] + 1e-5 * np.eye(banks + 1, banks, k=-1)
        owed = system["liabilities"].sum(axis=1) + system["outside_debt"]
        paid = iterated_ratios(**{**system, "cash_flows": nudged}) @ owed
        result = clear(**{**system, "liabilities": form(system["liabilities"])})
        assert_allclose(repayment_gradient(result), (paid[1:] - paid[0]) / 1e-5, atol=1e-6)


@pytest.mark.parametrize("banks", [9, 45])
def test_a_batch_matches_its_scenarios(banks):
    system = random_system(0, banks)
    batch = np.random.default_rng(0).uniform(0, 8, (6, banks))[[0, 1, 2, 0, 3, 4, 5, 1]]
    batch[2] = 1000
    singly = [repayment_gradient(clear(**{**system, "cash_flows": cash})) for cash in batch]
    assert_allclose(repayment_gradient(clear(**{**system, "cash_flows": batch})), singly)


def test_a_boundary_bank_counts_as_safe():
    assert repayment_gradient(clear(np.eye(3, k=1), [0.5, 0.5, 1])).tolist() == [1, 0, 0]


def test_a_bank_that_has_just_paid_its_senior_debt_passes_cash_on():
    result = clear([[0, 1], [0, 0]], [0.3, 0], senior_debt=[0.1 + 0.2, 0])
    assert repayment_gradient(result).tolist() == [1, 0]


def test_a_coin_goes_round_a_leaky_ring_1000_times():
    matrix, cash, outside = leaky_ring(2000)
    assert_allclose(repayment_gradient(clear(matrix, cash, outside_debt=outside)), 1000, rtol=1e-12)


@pytest.mark.parametrize(
    "ties", [{"share_holdings": np.eye(2) / 2}, {"market": Market([1, 1], LinearImpact(5))}]
)
def test_refuses_shares_and_markets(ties):
    with pytest.raises(InputError, match="debts alone"):
        repayment_gradient(clear([[0, 4], [0, 0]], [1, 1], **ties))
