"""Each closed form of sections 5.1 and 5.2 against solving the limits again."""

import numpy as np
import pytest
from hypothesis import given

import finnet_widgets as fw
from finnet_widgets.data import belhaj
from finnet_widgets.models import regulation

from .references import cleared_value, draw_system, quick, seeds

STEP = 1e-3


@quick
@given(seeds)
def test_effects_are_the_slopes_of_small_interventions(seed):
    system = draw_system(seed)
    found = regulation.targets(system)
    for measure, frozen, slopes in [
        (regulation.injection_gains, False, found.injection_effect),
        (regulation.injection_gains, True, found.injection_effect_frozen),
        (regulation.tightening_savings, False, found.equity_saved),
        (regulation.tightening_savings, True, found.equity_saved_frozen),
    ]:
        np.testing.assert_allclose(measure(system, STEP, frozen=frozen) / STEP, slopes, 1e-4)


@quick
@given(seeds)
def test_indices_give_the_effects_by_the_formula_of_the_proof(seed):
    system = draw_system(seed)
    found, epsilon = regulation.targets(system), system.epsilon
    for index, effect in [
        (found.injection_index, found.injection_effect_frozen),
        (found.injection_index_printed, found.injection_effect_printed),
    ]:
        np.testing.assert_allclose(((1 + epsilon) * index - 1) / (epsilon * 0.2), effect)


def test_effects_are_finite_when_healthy_banks_earn_nothing():
    found = regulation.targets(belhaj.two_owners(normal_return=1))
    assert np.isfinite(found.to_frame().to_numpy()).all()


@quick
@given(seeds)
def test_with_the_required_equity_each_bank_just_survives(seed):
    system = draw_system(seed)
    wanted = np.random.default_rng(seed).uniform(800, 1300, len(system))
    funded = system.replace(equity=regulation.required_equity(system, wanted))
    values = [cleared_value(funded, wanted, bank) for bank in range(len(system))]
    np.testing.assert_allclose(values, 0, atol=1e-6)


def test_required_equity_that_would_not_be_positive_is_refused():
    with pytest.raises(fw.InputError, match="bank 3"):
        regulation.required_equity(belhaj.two_owners(), [600, 600, 100])


def test_a_binding_cap_is_noted_and_a_finite_injection_respects_it():
    pair = belhaj.capped_pair()
    assert "binds at bank 2" in regulation.targets(pair).notes[0]
    # Bank 2 can invest one euro more, and bank 1 gets a third of that euro and of its 5% gain.
    assert regulation.injection_gains(pair, 1, frozen=True)[1] == pytest.approx(1 + 0.35 / 0.15)
