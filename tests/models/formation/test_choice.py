"""Prices, and one bank's choice of assets, cash and maturity."""

import math
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm, qmc

import finnet_widgets as fw
from finnet_widgets.models import formation
from finnet_widgets.models.formation import Bank, Rules, best_response, choose_maturity, concave


def simulated_positions(choice, rho):
    first, second = norm.ppf(qmc.Sobol(2, seed=0).random(2**17)).T
    returns = formation.calibrate()
    rival = 10 * returns.at(first)
    own = choice.external_assets * returns.at(rho * first + math.sqrt(1 - rho**2) * second)
    claims = choice.share_fraction * (rival - 9).clip(0) + choice.debt_fraction * rival.clip(max=9)
    return own + claims - choice.nominal_debt


def test_quadrature_agrees_with_simulated_positions():
    choice = best_response(-0.5).with_holdings(0.4, 0.3)
    positions = simulated_positions(choice, -0.5)
    ours = choice.expected_utility, choice.mean, choice.spread, choice.default_probability
    theirs = [np.log(np.log1p(np.exp(positions))), positions, positions.std(), positions < 0]
    assert ours == pytest.approx([np.mean(values) for values in theirs], abs=1e-4)
    heights, edges = np.histogram(positions, np.linspace(-2, 4, 61), density=True)
    np.testing.assert_allclose(choice.density(edges[1:] - 0.05), heights, atol=0.01)


def test_the_papers_method_gives_the_same_stake_within_its_noise():
    stakes = [best_response(-0.9, draws=100_000, seed=s).share_fraction for s in range(8)]
    error = np.std(stakes, ddof=1) / math.sqrt(8)
    assert 0 < abs(np.mean(stakes) - best_response(-0.9).share_fraction) < 4 * error < 0.04


@settings(max_examples=30, deadline=None, derandomize=True, database=None)
@given(st.floats(-0.95, 0.9), st.floats(0.05, 0.2), st.floats(0.1, 0.5), st.floats(0, 0.005))
def test_choice_is_feasible_and_beats_a_grid(rho, k_assets, k_shares, discount):
    choice = best_response(rho, Rules(k_assets, k_shares), discount=discount)
    assert choice.capital_used.sum() <= 1 + 1e-9
    grid = [(s, d) for s in np.linspace(0, 0.99, 12) for d in np.linspace(0, 0.99, 4)]
    best = max(choice.with_holdings(*held).expected_utility for held in grid)
    assert choice.expected_utility >= best - 1e-10


@pytest.mark.parametrize("discount", [0, 0.001, 0.004, 0.05])
def test_risk_neutral_bank_follows_theorem_3(discount):
    fair = formation.prices(10, 9)
    payoffs = np.array([1.01, fair.equity, fair.debt])
    prices = np.array([1, *(1 - discount) * payoffs[1:]])
    greedy = formation.risk_neutral_portfolio(
        payoffs - prices, prices, [0.06, 0.232, 0.016], [None, 0.99, 0.99]
    )
    choice = best_response(-0.9, discount=discount, risk_neutral=True)
    np.testing.assert_allclose(choice.spending / prices, greedy, atol=1e-6)


def test_greedy_aligns_series_by_name():
    prices, weights = pd.Series({"b": 2, "a": 1}), pd.Series({"b": 0.5, "a": 0.1})
    amounts = formation.risk_neutral_portfolio(pd.Series({"a": 1, "b": 2}), prices, weights)
    assert amounts.tolist() == [10, 0]


def test_a_bank_whose_loans_lose_money_does_not_borrow():
    choice = best_response(0.5, bank=Bank(funding_rate=0.05))
    assert choice.nominal_debt == pytest.approx(0, abs=1e-8)
    assert choice.spending.sum() == pytest.approx(1)


@pytest.mark.parametrize(("assets", "debt"), [(0, 0), (0, 5), (10, 0), (5, 9)])
def test_odd_rivals_have_prices_and_get_an_answer(assets, debt):
    price = formation.prices(assets, debt, risk_free_rate=0.02)
    assert (price.equity + price.debt) * 1.02 == pytest.approx(1.01 * assets)
    choice = best_response(-0.9, other_assets=assets, other_debt=debt)
    assert choice.capital_used.sum() == pytest.approx(1)


def test_a_search_that_stops_short_raises(monkeypatch):
    monkeypatch.setattr(concave._Problem, "slide", lambda *_: None)  # or no search is needed
    monkeypatch.setattr(concave, "minimize", lambda _, start, **__: SimpleNamespace(x=start))
    with pytest.raises(fw.ConvergenceError):
        best_response(-0.9)


def brute_force_utility(lent, cash, omega, mean):
    shocks = np.linspace(-8, 8, 161)
    gross = (1 + mean) * np.exp(0.02 * shocks - 0.0002)
    debt = lent + cash - 1
    position = np.multiply.outer(lent, gross)
    position += np.asarray(cash - (1.005 - 0.001 * np.exp(omega)) * debt)[..., None]
    return np.log(np.log1p(np.exp(position))) @ norm.pdf(shocks) * 0.1


def test_counter_example_to_theorem_2():
    tie = choose_maturity(cash=1)
    np.testing.assert_allclose([tie.maturity, tie.external_assets], [[0, 1], [10, 9]], atol=1e-6)
    np.testing.assert_allclose(tie.expected_utility, 0.359598, atol=5e-7)
    between = choose_maturity(cash=1, maturity=0.5).expected_utility
    assert between == pytest.approx(0.358772, abs=5e-7)
    assert between == pytest.approx(brute_force_utility(9.5, 1, 0.5, 0.02061693))


@pytest.mark.parametrize("mean", [0.006, 0.012, 0.03])
def test_choice_of_cash_and_maturity_beats_a_grid(mean):
    choice = choose_maturity(returns=formation.Returns.with_mean(mean, 0.02))
    assert choice.cash >= np.exp(choice.maturity + choice.nominal_debt - 10) - 1e-7
    axes = np.linspace(1, 12.5, 47), np.geomspace(0.001, 2, 40), np.linspace(0, 1, 5)
    lent, cash, omega = np.meshgrid(*axes)
    allowed = cash >= np.exp(omega + lent + cash - 11)
    best = brute_force_utility(lent[allowed], cash[allowed], omega[allowed], mean).max()
    assert best <= choice.expected_utility[0] < best + 0.005


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: best_response(-1), "strictly between"),
        (lambda: best_response("low"), "not a number"),
        (lambda: best_response(0, 0.06), "formation.Rules"),
        (lambda: best_response(0, nodes=3), "nodes"),
        (lambda: best_response(0, Rules(k_shares=1)).with_holdings(1), "of the bank's capital"),
        (lambda: Rules(k_assets=6), "k_assets"),
        (lambda: Rules(floating=1), "outsiders"),
        (lambda: Bank(capital=0), "capital"),
        (lambda: Bank(returns=0.04), "calibrate"),
        (lambda: formation.Returns(0, 0), "sigma"),
        (lambda: formation.calibrate(0.99, mean_return=-0.02), "average year"),
        (lambda: formation.prices(-1, 9), "assets"),
        (lambda: formation.risk_neutral_portfolio([1, 1], [1], [1, 1]), "prices"),
        (lambda: formation.risk_neutral_portfolio([1, 1], [1, 1], [1, 0]), r"weights\[1\]"),
        (lambda: choose_maturity(alpha=0), "A4"),
        (lambda: choose_maturity(cash=1e-9), "liquidity constraint"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(fw.InputError, match=words):
        call()
