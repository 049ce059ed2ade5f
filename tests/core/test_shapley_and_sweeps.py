from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose

import finnet_widgets as fw
from finnet_widgets.core import shapley
from finnet_widgets.core.simulation import BATCH
from finnet_widgets.core.sweeps import sweep, sweep_in_steps

WORTH = np.random.default_rng(0).normal(size=32)


def any_game(members):
    return WORTH[members @ 2 ** np.arange(5)]


def test_gloves():
    game = shapley.by_members(lambda team: "left" in team and len(team) > 1, ["left", "a", "b"])
    found = shapley.exact(game, ["left", "a", "b"])
    assert_allclose(found.values, [2 / 3, 1 / 6, 1 / 6])
    assert found.to_frame().index[0] == "left"


def test_exact_values_are_the_mean_over_all_orders():
    gains = shapley.marginal_gains(any_game, list(permutations(range(5))))
    assert_allclose(shapley.exact(any_game, 5).values, gains.mean(axis=0))
    assert_allclose(gains.sum(axis=1), WORTH[-1] - WORTH[0])


def test_an_additive_game_over_several_blocks():
    assert_allclose(shapley.exact(lambda team: team @ np.arange(13), 13).values, range(13))


def test_samples_have_honest_standard_errors():
    gains = shapley.marginal_gains(any_game, list(permutations(range(5))))
    found = shapley.sampled(any_game, 5, 9000)
    assert_allclose(found.errors, gains.std(axis=0) / 9000**0.5, rtol=0.05)
    assert np.all(np.abs(found.values - gains.mean(axis=0)) < 4 * found.errors)
    assert found.total == pytest.approx(WORTH[-1] - WORTH[0])


def test_sampling_can_be_cancelled():
    cut = shapley.sampled(any_game, 5, 10 * BATCH, progress=lambda done: done < 0.2)
    assert cut.orders == 2 * BATCH
    assert_allclose(cut.values, shapley.sampled(any_game, 5, 2 * BATCH).values)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: shapley.exact(any_game, 21), "Sample"),
        (lambda: shapley.exact(len, 3), "by_members"),
        (lambda: shapley.exact(lambda team: np.full(len(team), np.nan), 3), "finite"),
        (lambda: shapley.exact(any_game, []), "players"),
        (lambda: shapley.sampled(any_game, 5, 1), "orders"),
        (lambda: sweep(print, {"x": []}), "no values of x"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(fw.InputError, match=words):
        call()


def noisy(seed, x, y):
    return {"value": x + y + np.random.default_rng(seed).normal()}


@pytest.mark.parametrize("seed", [3, np.random.default_rng(3)])
def test_every_setting_of_a_sweep_meets_the_same_draws(seed):
    result = sweep(noisy, {"x": [1, 2], "y": [10, 20, 30]}, seed=seed)
    noise = result["value"] - result["x"] - result["y"]
    assert np.ptp(noise) < 1e-12 < abs(noise[0])
    assert result.to_frame().shape == (6, 3)


def test_a_sweep_reports_progress_and_stops():
    grid, told = {"x": range(4), "y": 0}, []
    assert len(sweep(noisy, grid, progress=told.append)) == 4
    assert told == [0.25, 0.5, 0.75, 1]
    assert len(sweep(noisy, grid, progress=lambda done: done < 0.5)) == 2
    assert len(next(sweep_in_steps(noisy, grid))[1]) == 1
