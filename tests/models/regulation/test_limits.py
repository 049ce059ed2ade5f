"""The limits against a direct search through the core, and outside the paper's assumptions."""

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import finnet_widgets as fw
from finnet_widgets.data import belhaj
from finnet_widgets.models import regulation
from finnet_widgets.models.regulation import StakeSystem, algebra

from .references import cleared_value, draw_system, iterated_limits, quick, searched_limits, seeds

EXPLOSIVE = StakeSystem(
    fw.generators.complete(5, 100).liabilities,
    deposits=[1500, 1500, 1500, 1500, 7000],
    normal_return=1.1,
)
SEARCHED = {
    **{f"interior {seed}": draw_system(seed) for seed in range(3)},
    **{f"some caps {seed}": draw_system(seed, deposits=(100, 1200)) for seed in range(5)},
    "capped pair": belhaj.capped_pair(),
    "feedback above 1": EXPLOSIVE,
}


@pytest.mark.parametrize("name", SEARCHED)
def test_limits_are_the_largest_investments_that_banks_survive(name):
    system = SEARCHED[name]
    np.testing.assert_allclose(regulation.limits(system).investment, searched_limits(system), 1e-8)


def test_searched_systems_cover_each_regime():
    capped = {name: regulation.limits(system).capped for name, system in SEARCHED.items()}
    assert sum(0 < mask.sum() < len(mask) for mask in capped.values()) >= 4
    assert not capped["interior 0"].any() and not capped["feedback above 1"].all()


@quick
@given(seeds)
def test_limits_do_not_depend_on_the_unit_or_on_the_order_of_banks(seed):
    system = draw_system(seed, deposits=(100, 1500))
    limits, order = regulation.limits(system).investment, np.arange(len(system))[::-1]
    for unit in (1e-9, 1e12):
        scaled = system.replace(
            stakes=unit * system.stakes[order][:, order],
            equity=unit * system.equity[order],
            deposits=unit * system.deposits[order],
        )
        np.testing.assert_allclose(regulation.limits(scaled).investment, unit * limits[order])


@quick
@given(seeds)
def test_clipped_formula_is_never_too_low_and_limits_are_best_responses(seed):
    system = draw_system(seed, deposits=(100, 1500))
    limits = regulation.limits(system).investment
    assert (regulation.clipped_formula(system) >= limits - 1e-9).all()
    np.testing.assert_allclose(regulation.best_response(system, limits), limits)


@pytest.mark.parametrize("normal_return", [0.8, 0.9, 1.01, 1.1, 1.3])
def test_thin_buffers_and_substitutes_agree_with_plain_iteration(normal_return):
    floored = 0
    for seed in range(12):
        system = draw_system(seed, normal_return=normal_return, largest=120, equity=(5, 80))
        system = system.replace(deposit_return=1.04)
        limits = regulation.limits(system).investment
        np.testing.assert_allclose(limits, iterated_limits(system, 1500), atol=1e-5)
        floored += limits.min() == 0
    assert floored


def test_feedback_just_below_1_is_solved_exactly():
    system = StakeSystem([[0, 100], [100, 0]], 100, 1e12, deposit_return=1, normal_return=1.29997)
    expected = 150 / 0.15 / (1 - system.feedback)
    np.testing.assert_allclose(regulation.limits(system).investment, expected, rtol=1e-9)


def test_solver_raises_rather_than_guess(monkeypatch):
    monkeypatch.setattr(algebra, "_MOST_SOLVES", 0)
    with pytest.raises(fw.ConvergenceError):
        regulation.limits(belhaj.star(normal_return=1.1, deposits=9000))


@pytest.mark.parametrize("capped", [True, False])
def test_a_thin_buffer_is_reported_and_no_limit_is_negative(capped):
    with pytest.warns(regulation.AssumptionWarning) as caught:
        limits = regulation.optimal_investment([[0, 0], [20, 0]], [100, 5], 1500, capped=capped)
    np.testing.assert_allclose(limits, [700, 0])
    assert "not positive at bank 1" in str(caught[0].message)
    result = regulation.limits(StakeSystem([[0, 0], [20, 0]], [100, 5]))
    assert result.notes == tuple(str(warning.message) for warning in caught)
    assert "Assumption 1" in repr(result) and "limit is 0 at bank 1" in result._repr_html_()


def test_feedback_of_1_or_more_is_reported_and_gives_no_parts():
    exactly = StakeSystem([[0, 100], [100, 0]], normal_return=1.3)
    for system in (EXPLOSIVE, exactly):
        result = regulation.limits(system)
        assert "Feedback is 1." in result.notes[0] and np.isnan(result.resource).all()
        assert result.investment.min() > 0
        with pytest.raises(fw.InputError, match="Feedback"):
            regulation.optimal_investment(
                system.stakes, 100, 1500, normal_return=system.normal_return, capped=False
            )


def test_a_bank_that_a_hit_elsewhere_brings_down_is_reported():
    assert len(regulation.limits(belhaj.star(normal_return=0.95)).notes) == 1
    system = StakeSystem([[0, 0], [60, 0]], [100, 80], normal_return=0.95)
    result = regulation.limits(system)
    assert regulation.hit(system, result.investment, 0).defaulted[1]
    assert "bring down bank 1" in result.notes[-1]


@quick
@given(seeds)
def test_values_are_those_of_the_balance_sheets_and_the_sum_of_their_parts(seed):
    system = draw_system(seed)
    values = regulation.hit(system, system.cap, 0)
    assert values.defaulted[0]
    assert values.value[0] == pytest.approx(cleared_value(system, system.cap, 0))
    np.testing.assert_allclose(system.buffer + values.gain + values.stake_value, values.value)


def test_values_take_scenarios_and_losses_beyond_all_assets():
    values = regulation.bank_values(belhaj.three_banks(), [[0, 0, 0], [9000, 0, 0]], [-1, 1, 1])
    np.testing.assert_allclose(values.value, [[106.25] * 3, [85 - 18_000 + 20.4, 102, 85]])
    assert len(values.to_frame()) == 6


def test_stress_return_gives_the_default_probability_in_a_simulation():
    loss = stats.expon(0.02, 0.1)
    level = regulation.stress_return_for(0.01, banks=5, stress_probability=0.2, loss=loss)
    star = belhaj.star(stress_return=level)
    limits = regulation.limits(star).investment
    falls = loss.ppf((np.arange(200) + 0.5) / 200)
    returns = star.normal_return - np.outer(falls, np.eye(5)[0])
    failed = [regulation.bank_values(star, limits, row).defaulted[0] for row in returns]
    assert 0.2 / 5 * np.mean(failed) == pytest.approx(0.01)
