"""Standard networks, and seeded batches of draws."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from finnet_widgets.core import generators
from finnet_widgets.core.errors import InputError
from finnet_widgets.core.simulation import BATCH, batches


@pytest.mark.parametrize(
    ("build", "keywords", "links"),
    [
        (generators.chain, {}, "AB BC"),
        (generators.ring, {}, "AB BC CA"),
        (generators.complete, {}, "AB AC BA BC CA CB"),
        (generators.star, {}, "AB AC BA CA"),
        (generators.star, {"centre": "borrows"}, "AB AC"),
        (generators.star, {"centre": "lends"}, "BA CA"),
    ],
)
def test_fixed_shapes(build, keywords, links):
    network = build(3, 2.5, names=["A", "B", "C"], **keywords)
    assert network.edges() == [(*link, 2.5) for link in links.split()]


def test_the_periphery_deals_only_with_the_core():
    matrix = generators.core_periphery(12, 3, 5, 2).liabilities
    assert_array_equal(matrix[:3, :3], 5 * (1 - np.eye(3)))
    assert not matrix[3:, 3:].any()
    assert_array_equal(matrix[3:].sum(axis=1), 2)
    assert_array_equal(matrix[:, 3:].sum(axis=0), 2)
    assert generators.core_periphery(3, 3, 1) == generators.complete(3)


def test_random_networks_have_the_stated_density_and_median():
    matrix = generators.random(200, density=0.2, amount=7).liabilities
    assert (matrix > 0).sum() / (200 * 199) == pytest.approx(0.2, abs=0.01)
    assert np.median(matrix[matrix > 0]) == pytest.approx(7, rel=0.05)


@pytest.mark.parametrize("build", [generators.random, generators.core_periphery])
def test_the_seed_decides(build):
    shape = (20, 4) if build is generators.core_periphery else (20,)
    assert build(*shape, seed=1) == build(*shape, seed=np.random.default_rng(1))
    assert build(*shape, seed=1) != build(*shape, seed=2)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda: generators.ring(1), "number of banks"),
        (lambda: generators.chain(2.5), "whole number"),
        (lambda: generators.complete(3, -1), "amount"),
        (lambda: generators.star(3, centre="hub"), "'hub'"),
        (lambda: generators.core_periphery(3, 4), "core of 4"),
        (lambda: generators.core_periphery(3, 2, seed=None), "seed"),
        (lambda: generators.random(3, density=2), "density"),
        (lambda: generators.random(3, seed=-1), "seed"),
        (lambda: batches(0, 0), "number of draws"),
        (lambda: batches(True, 0), "number of draws"),
        (lambda: batches(5, 0.5), "seed"),
    ],
)
def test_bad_arguments_are_refused_at_once(act, message):
    with pytest.raises(InputError, match=message):
        act()


def draws(count, seed):
    return np.concatenate([generator.random(size) for size, generator in batches(count, seed)])


def test_a_longer_run_starts_with_a_shorter_one():
    longer = draws(2 * BATCH + 1, 3)
    assert len(set(longer)) == 2 * BATCH + 1
    assert_array_equal(longer[: BATCH + 7], draws(BATCH + 7, 3))
    assert not np.isin(draws(10, 4), longer).any()


def test_batches_may_be_worked_in_any_order():
    backwards = [generator.random(size) for size, generator in list(batches(2 * BATCH, 3))[::-1]]
    assert_array_equal(np.concatenate(backwards[::-1]), draws(2 * BATCH, 3))
