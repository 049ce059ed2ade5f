"""The bank's problem against brute force, and what every equilibrium must satisfy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import finnet_widgets as fw
from finnet_widgets.data import aldasoro
from finnet_widgets.models import interbank
from finnet_widgets.models.interbank import Banks, Calibration

BANKS = aldasoro.banks()
seeds = given(st.integers(0, 10**6))


def random_economy(seed, count):
    draw = np.random.default_rng(seed)
    rules = Calibration(
        liquidity_requirement=draw.uniform(0, 0.6),
        equity_requirement=draw.uniform(0.02, 0.25),
        risk_aversion=draw.choice([0, 0.5, 1, 2, 5]),
        interbank_weight=draw.choice([0.2, 1, 1.5]),
        default_variance=draw.choice([0.003, 1]),
    )
    amounts = draw.uniform([20, 1, 0], [600, 90, 0.15], (count, 3)).T
    return Banks(*amounts), rules, draw.uniform(0.001, 0.1)


def assert_obeys_the_rules(plan, banks, rules):
    weighted = rules.asset_weight * plan.non_liquid + rules.interbank_weight * plan.lending
    assert_allclose(plan.equity, banks.equity, atol=1e-8)
    assert np.all(plan.cash >= rules.liquidity_requirement * banks.deposits - 1e-8)
    assert np.all((rules.equity_requirement + rules.buffer) * weighted <= banks.equity + 1e-8)


@settings(max_examples=120, deadline=None, derandomize=True)
@seeds
def test_no_plan_on_a_grid_beats_the_choice(seed):
    """The grid lets a bank lend and borrow at once, and hold spare cash."""
    bank, rules, rate = random_economy(seed, 1)

    def utility(*position):
        moments = interbank.profit_moments(*position, bank.returns, rate, rules)
        return interbank.expected_utility(*moments, rules.risk_aversion)

    room = bank.equity / (rules.equity_requirement + rules.buffer)
    funds = (1 - rules.liquidity_requirement) * bank.deposits + bank.equity
    held = room * np.linspace(0, 1, 801)[:, None]
    most = (room - held) / rules.interbank_weight
    lent = np.hstack([most * np.linspace(0, 1, 21), np.clip(funds - held, 0, most)])
    rival = utility(held, lent, np.maximum(held + lent - funds, 0)).max()
    plan = interbank.choose(bank, rate, rules)
    assert utility(plan.non_liquid, plan.lending, plan.borrowing)[0] >= rival - 1e-10 * abs(rival)
    assert_obeys_the_rules(plan, bank, rules)


@pytest.mark.parametrize("sigma", [0, 0.5, 1, 2])
def test_sure_profit_has_the_same_utility(sigma):
    bank, rules = Banks(569, 55.6, 0.054), Calibration(risk_aversion=sigma)
    sure = interbank.sure_profit(bank, [[600], [700]], 0.03, rules)[:, 0]
    moments = interbank.profit_moments(600, 0, 600 - 567.7, 0.054, 0.03, rules)
    same = [interbank.expected_utility(*plan, sigma) for plan in (moments, (sure[0], 0))]
    assert same[0] == pytest.approx(same[1]) and sure[1] == -np.inf


@settings(max_examples=50, deadline=None, derandomize=True)
@seeds
def test_every_market_clears_within_the_rules(seed):
    banks, rules, _ = random_economy(seed, 1 + seed % 7)
    market = interbank.equilibrium(banks, rules)
    plan = market.sheets
    assert_obeys_the_rules(plan, banks, rules)
    assert_allclose(plan.matched().lending, plan.lending, atol=1e-8)
    supply, demand = interbank.market_curves(banks, market.brackets[-1], rules)
    assert supply[1] >= demand[1] and (market.kind == "glut" or demand[0] > supply[0])


def test_the_three_ways_in_which_the_search_ends():
    assert interbank.equilibrium(BANKS).kind == "exact"
    assert interbank.equilibrium(BANKS, Calibration(0.1, 0.1)).kind == "jump"
    glut = interbank.equilibrium(Banks([100, 900], [10, 90], [0.1, 0]))
    assert (glut.kind, glut.rate) == ("glut", 0)
    assert_allclose(glut.sheets.lending, [0, 10 / 0.09 - 100])


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_the_unit_of_money_does_not_matter(unit):
    scaled = interbank.equilibrium(Banks(unit * BANKS.deposits, unit * BANKS.equity, BANKS.returns))
    usual = interbank.equilibrium(BANKS)
    assert (scaled.rate, scaled.kind) == (pytest.approx(usual.rate), usual.kind)
    assert_allclose(scaled.sheets.non_liquid / unit, usual.sheets.non_liquid, atol=1e-5)


def test_a_batch_equals_single_searches():
    returns = np.random.default_rng(0).uniform(0, 0.15, (3, 20))
    single = [interbank.equilibrium(Banks(BANKS.deposits, BANKS.equity, row)) for row in returns]
    assert [m.rate for m in interbank.equilibria(BANKS, returns)] == [m.rate for m in single]


@pytest.mark.parametrize("banks", [Banks([0, 0], 0, 0), Banks([5, 5], 0, 0.1), Banks([5, 5], 1, 0)])
def test_empty_economies_give_numbers(banks):
    assert np.isfinite(list(interbank.evaluate(banks, draws=5).summary.values())).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Banks({"A": 1, "B": 1}, {"B": -1, "A": 1}, 0.1), "equity of bank B"),
        (lambda: Banks([1, 1], [1, 1], [0.1, 5]), "bank 1 is 5.*0.05"),
        (lambda: interbank.choose(BANKS, 2.98), "fraction"),
        (lambda: interbank.market_curves(BANKS, [0.1, -1]), "rate"),
        (lambda: interbank.equilibria(BANKS, np.full(20, 5)), "fractions"),
        (lambda: Calibration(liquidity_requirement=10), "liquidity_requirement"),
        (lambda: Calibration(equity_requirement=0, buffer=0), "nothing limits"),
        (lambda: Calibration().for_model(5), "no model 5"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(fw.InputError, match=words):
        call()
