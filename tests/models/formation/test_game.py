"""The game, our extension to more banks, and welfare."""

import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm, qmc

import finnet_widgets as fw
from finnet_widgets.models import formation
from finnet_widgets.models.formation import Bank, Rules, best_response, expected_welfare, play
from finnet_widgets.models.formation.banks import compass_correlation

CAMPS = compass_correlation([0, 180, 45, 210], 0.9)
UNLIKE = [Bank(2, formation.calibrate(0.89), 0.002), Bank(k_assets=0.08)]


@pytest.mark.parametrize("rho", [-0.9, -0.6, -0.3])
def test_twice_the_nodes_change_nothing(rho):
    ours, finer = (play(rho, nodes=nodes).final.share_holdings for nodes in (24, 48))
    np.testing.assert_allclose(ours, finer, atol=1e-6, rtol=0)


def test_the_papers_method_gives_the_same_game_within_its_noise():
    simulated = play(-0.9, draws=100_000).final.share_holdings
    assert 0 < np.abs(simulated - play(-0.9).final.share_holdings).max() < 0.05


def test_each_of_two_unlike_banks_ends_at_its_best_response():
    final = play(-0.8, banks=UNLIKE, tolerance=1e-6).final
    for own, rival in ((0, 1), (1, 0)):
        sheet = {
            "other_assets": final.external_assets[rival],
            "other_debt": final.nominal_debt[rival],
        }
        choice = best_response(-0.8, bank=UNLIKE[own], other=UNLIKE[rival], **sheet)
        assert (
            0 < choice.share_fraction == pytest.approx(final.share_holdings[own, rival], abs=1e-5)
        )


def test_the_unit_of_money_changes_nothing():
    small, large = (play(-0.9, banks=[Bank(k), Bank(2 * k)]).final for k in (1e-6, 1e9))
    np.testing.assert_allclose(small.share_holdings, large.share_holdings, atol=1e-6)
    np.testing.assert_allclose(small.nominal_debt * 1e15, large.nominal_debt, rtol=1e-6)


def test_two_unrelated_pairs_each_play_the_papers_game():
    pair = play(-0.9).final.share_holdings
    four = play(compass_correlation([0, 180, 90, 270], 0.9), banks=4).final.share_holdings
    np.testing.assert_allclose(four, np.kron(np.eye(2), pair), atol=2e-4)


def test_four_banks_choose_well_by_an_independent_integral():
    final, returns = play(CAMPS, banks=4).final, formation.calibrate()
    shocks = norm.ppf(qmc.Sobol(4, seed=0).random(2**17)) @ np.linalg.cholesky(CAMPS).T
    equity = (final.external_assets * returns.at(shocks) - final.nominal_debt).clip(0)
    sheets = zip(final.external_assets, final.nominal_debt, strict=True)
    prices = np.array([formation.prices(*sheet).equity for sheet in sheets])

    def value(bank, stakes):
        lent = (1 - 0.232 * stakes @ prices) / 0.06
        position = 1 + lent * (returns.at(shocks[:, bank]) - 1) + (equity - prices) @ stakes
        return np.log(np.log1p(np.exp(position))).mean()

    for bank, stakes in enumerate(final.share_holdings):
        for move in np.delete(0.02 * np.eye(4), bank, axis=0):
            others = (value(bank, (stakes + side * move).clip(0)) for side in (-1, 1))
            assert max(others) <= value(bank, stakes)


def test_short_rules_for_four_banks_are_close_to_longer_ones():
    ours, finer = (play(CAMPS, banks=4, nodes=n).final.share_holdings for n in (24, 36))
    np.testing.assert_allclose(ours, finer, atol=1e-3)


@settings(max_examples=15, deadline=None, derandomize=True, database=None)
@given(
    st.lists(st.tuples(st.integers(0, 360), st.floats(0.3, 4)), min_size=2, max_size=4),
    st.sampled_from([None, 0.1, 0.03, 0]),
)
def test_any_game_keeps_the_rules(banks, limit):
    bearings, capital = np.transpose(banks)
    game = play(
        compass_correlation(bearings, 0.9), Rules(exposure_limit=limit), [*map(Bank, capital)]
    )
    final = game.final
    used = (0.232 * final.share_assets + 0.016 * final.debt_assets) / capital[:, None]
    assert used.max() <= (1 if limit is None else limit) + 1e-8
    assert np.all(0.06 * final.external_assets / capital + used.sum(axis=1) <= 1 + 1e-8)
    assert final.share_holdings.sum(axis=0).max() <= 0.99 + 1e-8
    np.testing.assert_allclose(final.total_assets, final.nominal_debt + capital)


def test_large_buyers_share_what_is_on_offer():
    correlation = compass_correlation([0, 180, 180], 0.9)
    final = play(correlation, banks=[Bank(0.5), Bank(3), Bank(3)]).final
    assert final.share_holdings[:, 0].sum() == pytest.approx(0.99)


def test_labelled_correlations_are_aligned():
    matrix = pd.DataFrame(CAMPS[:3, :3], index=[*"ABC"], columns=[*"ABC"])
    banks = {"A": Bank(), "B": Bank(2), "C": Bank()}
    shuffled, plain = (play(m, banks=banks) for m in (matrix.iloc[::-1, [1, 2, 0]], matrix.values))
    pd.testing.assert_frame_equal(shuffled.to_frame(), plain.to_frame())


def test_a_game_that_runs_out_of_turns_raises_with_its_path():
    with pytest.raises(fw.ConvergenceError, match="not settled after 5 turns") as caught:
        play(-0.9, most_turns=5)
    path = caught.value.game
    assert len(path.to_frame()) == 5 and not path.settled
    with pytest.raises(fw.InputError, match="settled"):
        expected_welfare(path)


@pytest.mark.parametrize(
    "game",
    [
        lambda: play(-0.5, banks=UNLIKE),
        lambda: play(-0.6, banks=[Bank(returns=formation.calibrate(0.82))] * 2),  # they buy debt
    ],
)
def test_welfare_by_quadrature_agrees_with_the_papers_method(game):
    game, draws = game(), 200_000
    ours, theirs = expected_welfare(game, 0.6), expected_welfare(game, 0.6, draws=draws)
    noise = 1 / np.sqrt(draws * ours.default_probability)
    assert np.all(np.abs(theirs.default_probability / ours.default_probability - 1) < 4 * noise)
    assert np.all(np.abs(theirs.unpaid / ours.unpaid - 1) < 6 * noise)
    assert ours.welfare == pytest.approx(theirs.welfare, abs=4 * 0.06 / math.sqrt(draws))


def test_unlinked_banks_default_as_the_closed_form_says():
    outcome = expected_welfare(play(-0.9, Rules(exposure_limit=0)))
    alone = formation.prices(1 / 0.06, 1 / 0.06 - 1)
    np.testing.assert_allclose(outcome.default_probability, alone.default_probability, rtol=1e-6)
    np.testing.assert_allclose(outcome.unpaid, 1 / 0.06 - 1 - alone.debt, rtol=1e-6)


def test_costless_default_leaves_welfare_at_the_mean_return_with_four_banks():
    assert expected_welfare(play(CAMPS, banks=4)).welfare == pytest.approx(1.01, abs=2e-4)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: play(-0.6, banks=3), "above -0.5"),
        (lambda: play([[1, 0.2], [0.3, 1]]), "symmetric"),
        (lambda: play([[0, 0.2], [0.2, 0]]), "must be 1"),
        (lambda: play(CAMPS), "2 by 2"),
        (lambda: play(0, banks=5), "2 to 4"),
        (lambda: play(0, banks={"A": Bank(), "B": 1}), "Bank B"),
        (lambda: play(0, most_turns=0), "most_turns"),
        (lambda: expected_welfare(play(0), -1), "social_cost"),
        (lambda: formation.welfare([0, 0], [1, 1], [1, 1], [1, 1]), "per unit lent"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(fw.InputError, match=words):
        call()


def test_the_manual_runs():
    page = Path(__file__).parents[3] / "docs" / "formation.md"
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)), names)
    assert names["game"].settled
