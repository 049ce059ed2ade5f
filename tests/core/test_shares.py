"""Shareholdings with limited liability, alone and together with debts."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from finnet_widgets.core.clearing import clear
from finnet_widgets.core.errors import InputError
from finnet_widgets.core.network import Network
from tests.benchmarks.cases import sparse_case

from .references import brute_force, chain_matrix, random_shares, random_system


def liquidation(share_holdings, debt_holdings, external_assets, nominal_debt):
    """Héam and Koch's equilibrium through `clear`, as docs/clearing.md describes it."""
    debt_holdings, nominal_debt = np.array(debt_holdings), np.array(nominal_debt)
    liabilities = (debt_holdings * nominal_debt).T
    np.fill_diagonal(liabilities, 0)
    outside = (1 - debt_holdings.sum(axis=0)) * nominal_debt
    result = clear(
        liabilities, external_assets, outside_debt=outside, share_holdings=share_holdings
    )
    return result.equity, result.ratios * nominal_debt


@pytest.mark.parametrize(
    ("external", "equity", "debt"),
    [
        ([11, 8], [2.446808511, 3.234042553], [10, 8]),
        ([8.8, 9], [0.319148936, 3.595744681], [10, 8]),
        ([9.3, 2], [0, 0], [9.743589744, 4.435897436]),
        ([5, 9], [0, 2.578947368], [6.315789474, 8]),
    ],
)
def test_the_four_regimes_of_two_banks(external, equity, debt):
    found = liquidation([[0, 0.2], [0.3, 0]], [[0, 0.1], [0.25, 0]], external, [10, 8])
    assert_allclose(found, [equity, debt], atol=1e-8)


@pytest.mark.parametrize("banks", [2, 7, 50])
def test_banks_that_hold_their_own_shares_and_debt(banks):
    generator = np.random.default_rng(banks)
    shares, debts = random_shares(generator, banks, 0.8), random_shares(generator, banks, 0.6)
    nominal = generator.uniform(5, 10, banks)
    total = external = generator.uniform(0, 5, (200, banks))
    for _ in range(200):  # equations 1 and 2 of Héam and Koch
        equity, debt = np.maximum(total - nominal, 0), np.minimum(total, nominal)
        total = external + equity @ shares.T + debt @ debts.T
    assert 0.1 < (equity > 0).mean() < 0.9
    assert_allclose(liquidation(shares, debts, external, nominal), [equity, debt], atol=1e-10)


def test_bank_values_may_be_negative():
    # Lemma 1 of Belhaj, Bourlès and Deroïan, on three banks of which the first is hit.
    stakes = np.array([[0, 30, 10], [5, 0, 20], [0, 15, 0]])
    equity, deposits = np.array([100, 120, 80]), np.array([1500, 1800, 1200])
    funds = equity + deposits + stakes.sum(axis=0) - stakes.sum(axis=1)
    result = clear(
        np.zeros((3, 3)),
        funds + np.array([-0.2, 0.02, 0.02]) * [900, 500, 400],
        senior_debt=1.01 * deposits,
        share_holdings=stakes / (equity + stakes.sum(axis=0)),
    )
    assert_allclose(result.net_worth, [-93.0168067227, 151.042016807, 104.731092437], atol=1e-9)
    assert result.equity[0] == 0
    assert result.to_frame()["net_worth"].tolist() == result.net_worth.tolist()


@pytest.mark.parametrize("held", [0.3, 0.9, 0.9999])
@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("idle", [0, 45])
def test_debts_shares_and_costs_match_brute_force(held, form, idle):
    for seed in range(12):
        system = random_system(seed, 5)
        system["share_holdings"] = random_shares(np.random.default_rng(seed), 5, held)
        expected = brute_force(**system)
        # Idle banks change nothing, but send the problem to the solver for larger networks.
        padded = {key: np.pad(values, (0, idle)) for key, values in system.items()}
        padded["liabilities"] = form(padded["liabilities"])
        for keep_rounds in (False, True):
            assets = clear(**padded, keep_rounds=keep_rounds).assets
            assert_allclose(assets[:5], expected, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
@pytest.mark.parametrize("banks", [2, 1000])
def test_a_ring_that_outsiders_hardly_own(banks, unit):
    outside = 2.0**-30
    ring = sparse.csr_array(np.roll(np.eye(banks), 1, axis=1) * (1 - outside))
    surplus = np.array([[3, -1], [1, -3], [1, -(2.0**-12)]])
    cash = unit * np.tile(5 + surplus, banks // 2)
    result = clear(0 * ring, cash, senior_debt=5 * unit, share_holdings=ring)
    first = (surplus[:, 0] + (1 - outside) * surplus[:, 1]) / (outside * (2 - outside))
    first[1] = 1  # its partner is wiped out, so it keeps only its own surplus
    # Conditioning allows no better than machine precision over the outsiders' share.
    assert_allclose(result.equity[:, 0] / unit, first, rtol=2.0**-52 / outside)


def test_a_long_chain_of_banks_each_rescued_by_the_one_before():
    shares = chain_matrix(np.full(2999, 1 - 1e-9)).T
    cash = np.r_[1.5, np.full(2999, 1 - 2e-4)]
    result = clear(0 * shares, cash, senior_debt=1, share_holdings=shares)
    worth = [0.5]
    for own in cash[1:]:
        worth.append(own - 1 + (1 - 1e-9) * max(worth[-1], 0))
    assert_allclose(result.net_worth, worth, atol=1e-11)


def test_a_large_sparse_network_meets_the_equations():
    matrix, cash, outside = sparse_case(3000)
    shares = matrix * (0.999 / np.maximum(matrix.sum(axis=0), 1))
    cash *= np.random.default_rng(0).uniform(0.9, 1.04, 3000)
    result = clear(matrix, cash, outside_debt=outside, share_holdings=shares)
    assert 0.05 < result.defaulted.mean() < 0.95
    expected = cash + result.ratios @ matrix + shares @ result.equity
    assert_allclose(result.assets, expected, rtol=1e-11)


def test_shares_are_aligned_by_name():
    shares = pd.DataFrame([[0.5, 0], [0, 0.1]], index=["A", "B"], columns=["B", "A"])
    result = clear(Network(np.zeros((2, 2)), ["A", "B"]), [1, 0], share_holdings=shares.iloc[::-1])
    assert_allclose(result.equity, [1 / 0.95, 0.1 / 0.95])


def test_no_shares_is_the_same_as_none():
    system = random_system(0, 6)
    assert_array_equal(
        clear(**system, share_holdings=np.zeros((6, 6))).assets, clear(**system).assets
    )


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize(
    ("shares", "message"),
    [
        ([[0, 0.6, 0.6], [0, 0, 0], [0, 0.4, 0]], "1 of the equity of bank B"),
        ([[0, 0, 0.7], [0, 0, 0.2], [0, 0, 0.1]], "1 of the equity of bank C"),
        ([[0, 0, 0], [0, 0, 0], [-0.1, 0, 0]], "bank A that bank C owns, is -0.1"),
        ([[0, np.nan, 0], [0, 0, 0], [0, 0, 0]], "share_holdings[0, 1]"),
        ([[0, 0.1], [0, 0]], "shape is (2, 2)"),
    ],
)
def test_bad_shares_are_named(form, shares, message):
    network = Network(form(np.zeros((3, 3))), ["A", "B", "C"])
    with pytest.raises(InputError, match=re.escape(message)):
        clear(network, [1, 1, 1], share_holdings=shares)
