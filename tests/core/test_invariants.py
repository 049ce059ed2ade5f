"""What must hold on every network, tried on small ones that are full of ties and zeros."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

from finnet_widgets.core.clearing import clear
from finnet_widgets.core.market import CapitalRule, LinearImpact, Market, SellOnFailure

QUICK = settings(derandomize=True, deadline=None, max_examples=100, database=None)
AMOUNTS = st.sampled_from([0, 0, 0.1, 0.3, 1, 2, 7, 1000])


def filled(shape, elements=AMOUNTS):
    return arrays(float, shape, elements=elements, fill=st.nothing())


@st.composite
def systems(draw, *, plain=False):
    banks = draw(st.integers(2, 5))
    system = {
        "liabilities": draw(filled((banks, banks))) * (1 - np.eye(banks)),
        "cash_flows": draw(filled(banks)),
    }
    if plain:
        return system
    extras = {
        "outside_debt": filled(banks),
        "senior_debt": filled(banks),
        "default_cost": filled(banks, st.sampled_from([0, 0.25, 1])),
        "share_holdings": filled((banks, banks), st.sampled_from([0, 0.3, 0.999])).map(
            lambda stakes: stakes / banks
        ),
        "market": st.builds(
            Market,
            filled((banks, 2)),
            st.sampled_from([LinearImpact(13.7), LinearImpact(3001, floor=0.5)]),
            st.sampled_from([SellOnFailure(), SellOnFailure([0]), CapitalRule(0.08)]),
        ),
    }
    return system | draw(st.fixed_dictionaries({}, optional=extras))


@QUICK
@given(systems(plain=True))
def test_debts_create_and_destroy_no_money(system):
    assert_allclose(clear(**system).equity.sum(), system["cash_flows"].sum(), atol=1e-8)


@QUICK
@given(systems())
def test_iteration_rounds_and_batches_agree(system):
    single, rounds = clear(**system), clear(**system, keep_rounds=True)
    batch = clear(**{**system, "cash_flows": [system["cash_flows"]] * 6})
    for assets, defaulted in [
        (rounds.assets, rounds.defaulted),
        (batch.assets[5], batch.defaulted[5]),
    ]:
        assert_allclose(assets, single.assets, rtol=1e-9, atol=1e-8)
        assert_array_equal(defaulted, single.defaulted)


@QUICK
@given(systems(), AMOUNTS)
def test_more_cash_harms_nobody(system, extra):
    before = clear(**system)
    system["cash_flows"][0] += extra
    after = clear(**system)
    assert np.all(after.assets >= before.assets - 1e-8)
    assert np.all(after.prices >= before.prices - 1e-10)
    assert np.all(after.defaulted <= before.defaulted)
