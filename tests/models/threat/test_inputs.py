"""Every function gives the same answer however the system is written down."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from finnet_widgets import Network
from finnet_widgets.models import threat
from tests.models.threat.systems import distressed

LIABILITIES, CASH = distressed(1)
NAMES = list("ABCDEF")
NETWORK = Network(LIABILITIES, NAMES)
DEBTOR, CREDITOR = np.unravel_index(LIABILITIES.argmax(), LIABILITIES.shape)


def capital_figures(capital):
    return np.array([capital.value, capital.expected_ratio, capital.lower_bound])


# Each takes the system, a unit of money and keywords, and gives a result that is free of the unit.
CALLS = {
    "threat_index": lambda *system, unit, **kw: threat.threat_index(*system, **kw),
    "total_repayment": lambda *system, unit, **kw: threat.total_repayment(*system, **kw) / unit,
    "coin_flows": lambda *system, unit, **kw: threat.coin_flows(*system, DEBTOR, 4, **kw),
    "inject": lambda *system, unit, **kw: (
        threat.inject(*system, 0.4 * unit, **kw).extra_payments / unit
    ),
    "uniform_injection": lambda *system, unit, **kw: (
        threat.uniform_injection(*system, unit, **kw).extra_payments / unit
    ),
    "best_injection": lambda *system, unit, **kw: (
        threat.best_injection(*system, unit, **kw).gain / unit
    ),
    "value_of_information": lambda *system, unit, **kw: threat.value_of_information(
        *system, unit, **kw
    ),
    "debt_sensitivity": lambda *system, unit, **kw: threat.debt_sensitivity(*system, **kw),
    "write_off_value": lambda *system, unit, **kw: threat.write_off_value(*system, **kw),
    "write_off_gain": lambda *system, unit, **kw: (
        threat.write_off_gain(*system, DEBTOR, CREDITOR, unit, **kw) / unit
    ),
    "capital_value": lambda *system, unit, **kw: capital_figures(
        threat.capital_value(*system, **kw)
    ),
    "simulate": lambda *system, unit, **kw: capital_figures(
        threat.simulate(*system, draws=50, **kw)
    ),
}
each_function = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@each_function
@pytest.mark.parametrize("unit", [1e-12, 1e15])
def test_unit_of_money_does_not_matter(call, unit):
    scaled = call(unit * LIABILITIES, unit * CASH, unit=unit, outside_debt=0.2 * unit)
    assert_allclose(scaled, call(LIABILITIES, CASH, unit=1, outside_debt=0.2), atol=1e-9)


@each_function
@pytest.mark.parametrize(
    "form", [np.ndarray.tolist, sparse.csr_array, sparse.coo_array, sparse.csc_matrix, Network]
)
def test_form_of_the_matrix_does_not_matter(call, form):
    assert_allclose(
        call(form(LIABILITIES), CASH, unit=1), call(LIABILITIES, CASH, unit=1), atol=1e-9
    )


@each_function
def test_labelled_inputs_are_aligned_by_name(call):
    outside = np.linspace(0, 1, 6)
    frame = pd.DataFrame(LIABILITIES, NAMES, NAMES)[list("CAFBED")]
    cash, labelled_outside = pd.Series(CASH, NAMES)[::-1], pd.Series(outside, NAMES)[list("BCDEFA")]
    assert_allclose(
        call(frame, cash, unit=1, outside_debt=labelled_outside),
        call(LIABILITIES, CASH, unit=1, outside_debt=outside),
        atol=1e-9,
    )


# A further bank changes which random number each bank gets, so simulate has a test of its own.
@pytest.mark.parametrize("name", sorted(CALLS.keys() - {"simulate"}))
def test_outside_debt_is_one_more_bank_that_owes_nothing(name):
    outside = np.linspace(0, 1, 6)
    wider = np.vstack([np.column_stack([LIABILITIES, outside]), np.zeros(7)])
    ours = CALLS[name](LIABILITIES, CASH, unit=1, outside_debt=outside)
    with_bank = np.asarray(CALLS[name](wider, np.append(CASH, 1), unit=1))
    assert_allclose(ours, with_bank[tuple(map(slice, np.shape(ours)))], atol=1e-9)


def test_simulate_counts_outside_debt():
    estimate = threat.simulate([[0]], [1], outside_debt=0.4, draws=10_000)
    expected = threat.initiation_probability(0.4)
    assert estimate.value[0] == pytest.approx(expected, abs=4 * estimate.standard_error[0])


@pytest.mark.parametrize("banks", [6, 45])
@pytest.mark.parametrize(
    "function", [threat.threat_index, threat.total_repayment, threat.write_off_value]
)
def test_batch_equals_one_scenario_at_a_time(function, banks):
    liabilities, cash = distressed(2, banks)
    scenarios = cash * np.random.default_rng(0).lognormal(size=(8, banks))
    one_by_one = [function(liabilities, scenario) for scenario in scenarios]
    assert_allclose(function(liabilities, scenarios), one_by_one, atol=1e-9)


def test_banks_and_amounts_can_be_given_by_name():
    by_name = threat.coin_flows(NETWORK, CASH, NAMES[DEBTOR], 3)
    assert_allclose(by_name, threat.coin_flows(LIABILITIES, CASH, DEBTOR, 3))
    table = threat.inject(NETWORK, CASH, pd.Series(CASH, NAMES)[::-1]).to_frame()
    assert table["injection"].to_dict() == dict(zip(NAMES, CASH, strict=True))


@each_function
@pytest.mark.parametrize("amount", [0, -1, np.nan, np.inf])
def test_bad_cash_flow_names_the_bank(call, amount):
    with pytest.raises(ValueError, match="of bank C is"):
        call(NETWORK, np.where(np.arange(6) == 2, amount, CASH), unit=1)


@each_function
def test_bad_debt_names_the_cell(call):
    frame = pd.DataFrame(LIABILITIES, NAMES, NAMES, copy=True)
    frame.loc["B", "E"] = -1
    with pytest.raises(ValueError, match="bank B owes bank E"):
        call(frame, CASH, unit=1)


PAIR = Network([[0, 2], [0, 0]], ["A", "B"])
TWO_SCENARIOS = pd.DataFrame([[1, 1], [3, 1]], ["slump", "boom"], ["A", "B"])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (threat.threat_index, ([[1, 1], [1, 0]],), "bank B in scenario 1"),
        (threat.threat_index, ({"A": 1, "Z": 1},), "nothing for B"),
        (threat.coin_flows, ([1, 1], "Z", 2), "no bank 'Z'"),
        (threat.coin_flows, ([1, 1], -1, 2), "no bank -1"),
        (threat.coin_flows, ([1, 1], "A", 1.5), "steps"),
        (threat.inject, ([1, 1], [0, -1]), "amounts of bank B"),
        (threat.best_injection, ([1, 1], -1), "budget"),
        (threat.best_injection, (TWO_SCENARIOS, 1), "shape"),
        (threat.uniform_injection, ([1, 1], np.nan), "budget"),
        (threat.value_of_information, ([1, 1], 0), "budget"),
        (threat.write_off_gain, ([1, 1], "A", "B", 3), "A owes B only 2"),
        (threat.capital_value, (TWO_SCENARIOS, [1]), "each of the 2 scenarios"),
        (threat.capital_value, (TWO_SCENARIOS, [1.5, -0.5]), "scenario boom is -0.5"),
        (threat.capital_value, (TWO_SCENARIOS, [0.5, 0.4]), "add up to 0.9"),
        (threat.capital_value, (TWO_SCENARIOS, {"slump": 0.5, "bust": 0.5}), "bust"),
        (threat.simulate, ([1, 0],), "gdp of bank B"),
    ],
)
def test_other_bad_input_is_explained(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(PAIR, *arguments)


@pytest.mark.parametrize("keyword", ["mean", "variance", "draws", "seed"])
def test_bad_simulation_setting_is_named(keyword):
    with pytest.raises(ValueError, match=keyword):
        threat.simulate(PAIR, 1, **{keyword: -1})


def test_missing_net_liability_names_the_cell():
    with pytest.raises(ValueError, match=r"\[1, 0\]"):
        threat.initiation_probability([[0.1], [np.nan]])
