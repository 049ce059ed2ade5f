"""Valuation rules, against values from running neva and NetworkRiskMeasures, and from `clear`."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse, stats

import finnet_widgets as fw
from finnet_widgets.models import stress
from finnet_widgets.models import valuation as v

DEBTS = [[0, 8, 2, 0], [0, 0, 6, 1], [3, 0, 0, 2], [0, 0, 0, 0]]
WEAK = fw.BankingSystem(DEBTS, [15, 4, 6, 1], [4, 4, 5, 0])
STRONG = WEAK.replace(cash_flows=[20, 10, 10, 1])
RULES = [
    v.EisenbergNoe(),
    v.Furfine(0.4),
    v.RogersVeraart(0.6, 0.9),
    v.LinearDebtRank(),
    v.Merton(0.2, 0.8),
    v.BlackCox(0.2, 0.6),
]
each_rule = pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.label)


def random_system(seed, banks=5, shares=False):
    random = np.random.default_rng(seed)
    debts = random.uniform(0, 5, (banks, banks)) * (random.random((banks, banks)) < 0.6)
    stakes = random.uniform(0, 0.1, (banks, banks)) * (1 - np.eye(banks)) if shares else None
    sheets = random.uniform([[8], [0], [0]], [[20], [4], [4]], (3, banks))
    system = fw.BankingSystem(debts * (1 - np.eye(banks)), *sheets, share_holdings=stakes)
    return system, system.cash_flows * random.random((3, banks)) ** 2


@pytest.mark.parametrize(
    ("system", "rule", "loss", "ratios"),
    [
        (WEAK, v.EisenbergNoe(), 7, [0.7857142857, 0.9350649351, 1, 1]),
        (WEAK, v.Furfine(0.4), 7, [0.4, 0.4, 0.4, 1]),
        (WEAK, v.Furfine(0.4), 4, [1, 1, 1, 1]),  # a net worth of exactly 0 is solvent
        (WEAK, v.RogersVeraart(0.6, 0.9), 7, [0.5357142857, 0.5688311688, 1, 1]),
        (STRONG, v.LinearDebtRank(), 2, [0.6477987421, 0.5974842767, 0.6100628931, 1]),
        (WEAK, v.Merton([0.2, 0.1, 0.3, 0.2], 0.8), 1, [0.96527611, 0.99454849, 0.99991299, 1]),
        (STRONG, v.BlackCox([0.3, 0.5, 0.6, 0.2], 0.6), 2, [0.94797685, 0.97881613, 0.98986101, 1]),
    ],
)
def test_the_peers_values(system, rule, loss, ratios):
    found = v.revalue(system, rule, shock={"0": loss})
    assert found.ratios == pytest.approx(ratios, abs=1e-8)
    worth = system.net_worth - [loss, 0, 0, 0] - (1 - np.array(ratios)) @ DEBTS
    assert found.net_worth == pytest.approx(worth, abs=1e-6)


def test_single_hit_debtrank():
    found = v.single_hit_debtrank(STRONG, shock=[2, 0, 0, 0], keep_rounds=True)
    assert found.distress == pytest.approx([0.2407407407, 2 / 9, 2 / 9, 1 / 12])
    assert found.debt_rank == pytest.approx(0.1755050505)
    assert found.rounds[0].tolist() == [2 / 9, 0, 0, 0] and found.rounds[-1] is found.distress
    failures = v.single_hit_debtrank(
        STRONG, shock=np.diag(STRONG.net_worth.clip(max=[20, 10, 10, 1]))
    )
    assert failures.debt_rank == pytest.approx(stress.debt_rank(STRONG))


@settings(derandomize=True, max_examples=25)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([0, 0.3, 1]))
def test_the_loop_agrees_with_clear(seed, shares, cost):
    system, shocks = random_system(seed, shares=shares)
    exact = fw.clear(system, system.cash_flows - shocks, default_cost=cost)
    rule = v.RogersVeraart(1 - cost, 1 - cost)
    for same in (rule, lambda books: rule(books)):
        assert v.revalue(system, same, shocks).net_worth == pytest.approx(exact.net_worth, abs=1e-9)


@each_rule
@settings(derandomize=True, max_examples=15)
@given(seed=st.integers(0, 10**6))
def test_batches_sparse_input_and_rounds_agree_and_more_loss_never_helps(rule, seed):
    system, shocks = random_system(seed)
    batch = v.revalue(system, rule, shocks)
    thin = system.replace(network=fw.Network(sparse.csr_array(system.network.liabilities)))
    for row, shock in enumerate(shocks):
        one = v.revalue(thin, rule, shock, keep_rounds=True)
        assert one.ratios == pytest.approx(batch.ratios[row], abs=1e-9)
        path = np.array([state.ratios for state in one.rounds])
        assert (path[0] == 1).all() and (np.diff(path, axis=0) <= 1e-12).all()
    assert (v.revalue(system, rule, shocks / 2).ratios >= batch.ratios - 1e-9).all()


def test_merton_is_the_expected_payment_even_behind_senior_debt():
    system = fw.BankingSystem([[0, 4], [0, 0]], [10, 0], senior_debt=[5, 0])
    ends = stats.lognorm(0.5, scale=10 * math.exp(-0.125)).ppf((np.arange(10**5) + 0.5) / 10**5)
    paid = np.where(ends >= 9, 1, 0.7 * (ends - 5).clip(0) / 4).mean()
    assert v.revalue(system, v.Merton(0.5, 0.7)).ratios[0] == pytest.approx(paid, abs=1e-5)


def test_without_risk_or_assets_the_ex_ante_rules_are_the_plain_ones():
    for shock in ([7, 0, 0, 0], WEAK.cash_flows):
        for risky, plain in ((v.Merton(0), v.EisenbergNoe()), (v.BlackCox(0, 0.4), v.Furfine(0.4))):
            expected = v.revalue(WEAK, plain, shock).ratios
            assert v.revalue(WEAK, risky, shock).ratios == pytest.approx(expected)


def test_a_rule_that_clear_solves_is_exact_where_a_loop_crawls():
    system = fw.BankingSystem([[0, 10**6], [10**6, 0]], [1, 1], [1, 1])
    assert v.revalue(system, v.EisenbergNoe(), 0.5).ratios == pytest.approx([0.5, 0.5])


def test_a_function_may_be_written_for_one_bank():
    def fixed_recovery(books):
        return 1 if books.net_worth >= 0 else 0.4

    assert v.revalue(WEAK, fixed_recovery, [7, 0, 0, 0]).ratios.tolist() == [0.4, 0.4, 0.4, 1]
    cover = v.revalue(WEAK, lambda books: min(1, books.assets / books.debts), [7, 0, 0, 0])
    assert cover.ratios == pytest.approx(v.revalue(WEAK, v.EisenbergNoe(), [7, 0, 0, 0]).ratios)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda books: books.assets / books.debts, r"1.28571 for bank 0 with outside assets 15"),
        (lambda books: np.sqrt(books.net_worth).clip(0, 1), r"nan for bank . .*\(net worth -"),
        (lambda books: 0.5 if books.solvent else 0.9, "0.5 for bank .*, but 0.9 for bank"),
        (lambda books: None, "must return one number"),
        (lambda books: books.equity, "asks for equity, but the books have .*net_worth"),
        (lambda books: np.where(books.solvent, 100, 40), "0.4 for 40%"),
        (v.Furfine, "with its brackets"),
        (v.Furfine(1.5), "recovery is 1.5"),
        ("furfine", "Pass a rule"),
    ],
)
def test_a_bad_rule_is_refused_with_its_input(rule, words):
    with pytest.raises(fw.InputError, match=words):
        v.revalue(WEAK, rule, [7, 0, 0, 0])


@pytest.mark.parametrize(
    "rule",
    [
        lambda books: np.where(books.solvent, 1, 0.8 * books.solvent.mean()),
        lambda books: [1 if worth >= 0 else 0.4 for worth in books.net_worth],
        lambda books: np.ones(4) - 0.6 * ~books.solvent.reshape(4),
    ],
)
def test_a_rule_for_one_scenario_gives_the_same_in_a_batch(rule):
    shocks = [[7, 0, 0, 0], [0, 0, 0, 0], [15, 4, 6, 1], [0, 3, 0, 0], [0, 0, 0, 0]] * 2
    alone = np.array([v.revalue(WEAK, rule, shock).ratios for shock in shocks])
    assert v.revalue(WEAK, rule, shocks).ratios == pytest.approx(alone) and alone.min() < 1


def test_defaults_are_counted_from_round_one_under_any_rule():
    found = v.revalue(WEAK, v.Furfine(0.4), [7, 0, 0, 0], keep_rounds=True)
    assert found.default_round.tolist() == [1, 2, 3, 0]


def test_a_shock_beyond_the_assets_and_a_price_for_shares_are_refused():
    with pytest.raises(fw.InputError, match="bank 1 is 5"):
        v.revalue(WEAK, v.Furfine(), [0, 5, 0, 0])
    with pytest.raises(fw.InputError, match="no price for shares"):
        v.revalue(random_system(0, shares=True)[0], v.Merton(0.1))


@pytest.mark.parametrize(
    "impact", [lambda sold: np.exp(-0.02 * sold), lambda s: math.exp(-0.02 * s)]
)
@pytest.mark.parametrize("sale_rule", [None, fw.CapitalRule(0.2)])
def test_an_own_price_impact_agrees_with_the_built_in_one(impact, sale_rule):
    held, cash = [[4, 1], [2, 2], [0, 3], [1, 1]], [[5, 1, 3, 0], [9, 1, 3, 0]]
    own, built_in = (
        fw.clear(DEBTS, cash, outside_debt=7, market=fw.Market(held, rule, sale_rule))
        for rule in (impact, fw.ExponentialImpact(0.02))
    )
    assert own.prices == pytest.approx(built_in.prices) and own.prices.min() < 0.95


@pytest.mark.parametrize(
    ("impact", "words"),
    [
        (lambda sold: 1 - sold / 2, r"returns -0.0\d+ for sales of 2.0"),
        (lambda sold: 1 - np.sin(sold) / 2, r"for sales of 1.5\d+, but .* never raise"),
        (lambda sold: sold / 10, "must start at 1"),
    ],
)
def test_a_bad_price_impact_is_refused_with_its_input(impact, words):
    with pytest.raises(fw.InputError, match=words):
        fw.Market([1, 2], impact)


@pytest.mark.parametrize("shares", [False, True])
@pytest.mark.parametrize(
    "rule", [v.RogersVeraart(0.9, 0.95), lambda b: (b.assets / b.debts).clip(0, 1)]
)
def test_a_batch_of_several_blocks_agrees_with_its_scenarios_alone(rule, shares):
    system = random_system(0, banks=12, shares=shares)[0]
    shocks = system.cash_flows * np.random.default_rng(0).random((3000, 12)) ** 4
    shocks[::2] = 0  # these settle long before the others, and leave their block
    batch = v.revalue(system, rule, shocks)
    assert batch.iterations > 16
    for row in (0, 1, 1501, 2998, 2999):
        alone = v.revalue(system, rule, shocks[row], keep_rounds=True)
        assert batch.ratios[row] == pytest.approx(alone.ratios, abs=1e-9)
        assert batch.net_worth[row] == pytest.approx(alone.net_worth, abs=1e-9)


def test_it_reports_the_rounds_that_it_needed():
    assert v.revalue(STRONG, v.Furfine(0.4)).iterations == 1
    # Three banks fall one after another, and a fourth round finds no change.
    assert v.revalue(WEAK, v.Furfine(0.4), [7, 0, 0, 0]).iterations == 4


@pytest.mark.parametrize("order", [1, -1])
def test_a_rule_that_looks_at_all_banks_keeps_scenarios_apart(order):
    def panic(books):
        return 0.8 if (books.net_worth < 0).any() else 1.0

    shocks = np.outer([15] * 9 + [0], [1, 0, 0, 0])[::order]
    ratios = v.revalue(STRONG, panic, shocks).ratios[::order, 0]
    assert ratios.tolist() == [0.8] * 9 + [1]


def test_an_overflow_in_a_rule_has_a_remedy():
    with pytest.raises(fw.InputError, match="np.exp"):
        v.revalue(WEAK, lambda books: 1 / (1 + math.exp(-100 * books.net_worth)))
    assert v.revalue(WEAK, lambda books: 1 / (1 + np.exp(-100 * books.net_worth))).ratios[0] == 1


def test_rules_of_one_name_are_all_compared():
    test, rules = stress.StressTest(WEAK, {"0": 0.5}), [v.Furfine(0.2), v.Furfine(0.9)]
    lost = stress.compare_rules(test, rules).equity_lost
    for number, rule in enumerate(rules, 1):
        alone = stress.compare_rules(test, rule).equity_lost["Furfine"]
        assert lost[f"Furfine ({number})"] == pytest.approx(alone)
    assert lost["Furfine (1)"].sum() > lost["Furfine (2)"].sum()


def test_a_price_function_switches_fire_sales_on():
    def price(sold):
        return 1 - 0.5 * sold

    plain = stress.StressTest(WEAK, {"0": 0.5})
    for test in (
        stress.StressTest(WEAK, {"0": 0.5}, price_impact=price),
        plain.replace(price_impact=price),
        fw.explore(WEAK, shocks={"0": 0.5}, price_impact=price).test,
    ):
        assert test.losses().sum() > plain.losses().sum()
    assert not plain.replace(price_impact=price, fire_sales=False).fire_sales
