"""Labelled inputs are aligned by name, and a bad one is refused by name."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

from finnet_widgets.core.clearing import clear
from finnet_widgets.core.errors import InputError, listing
from finnet_widgets.core.network import Network

MATRIX = np.array([[0, 4, 1], [0, 0, 5], [2, 0, 0.0]])
NETWORK = Network(MATRIX, ["A", "B", "C"])
CASH = [1, 0.5, 3]


@pytest.mark.parametrize("labelled", [dict, pd.Series])
def test_amounts_are_aligned_by_name(labelled):
    columns = {"cash_flows": CASH, "outside_debt": [1, 0, 2], "senior_debt": [0, 0.2, 1]}
    columns["default_cost"] = [0.1, 0.2, 0.3]
    shuffled = {key: labelled({"C": c, "A": a, "B": b}) for key, (a, b, c) in columns.items()}
    assert_array_equal(clear(NETWORK, **shuffled).ratios, clear(MATRIX, **columns).ratios)


@pytest.mark.parametrize("labelled", [dict, pd.DataFrame])
@pytest.mark.parametrize("scenarios", [2, 3])
def test_columns_of_scenarios_are_aligned_by_name(labelled, scenarios):
    cash = np.arange(3.0 * scenarios).reshape(scenarios, 3)
    table = labelled({"C": cash[:, 2], "A": cash[:, 0], "B": cash[:, 1]})
    assert_array_equal(clear(NETWORK, table).assets, clear(MATRIX, cash).assets)


def test_a_matrix_is_aligned_on_both_axes():
    result = clear(NETWORK.to_frame().loc[["B", "C", "A"], ["C", "B", "A"]], [0.5, 3, 1])
    assert result.names == ("B", "C", "A")
    assert_array_equal(result.ratios[[2, 0, 1]], clear(MATRIX, CASH).ratios)


def test_a_bare_matrix_takes_its_names_from_the_cash_flows():
    assert clear(MATRIX, pd.Series(CASH, ["x", "z", "y"])).names == ("x", "z", "y")
    by_position = clear(MATRIX, {2: 3, 0: 1, 1: 0.5})
    assert_array_equal(by_position.ratios, clear(MATRIX, CASH).ratios)


def test_a_bank_may_be_called_liabilities():
    frame = Network(MATRIX, ["liabilities", "names", "C"]).to_frame()
    assert_array_equal(clear(frame, CASH).ratios, clear(MATRIX, CASH).ratios)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, sparse.coo_matrix])
@pytest.mark.parametrize("amount", [-1, np.nan, np.inf, -np.inf])
def test_a_bad_debt_is_named(form, amount):
    matrix = MATRIX.copy()
    matrix[1, 0] = amount
    with pytest.raises(InputError, match=rf"\[1, 0\], what bank B owes bank A, is {amount}"):
        Network(form(matrix), ["A", "B", "C"])


@pytest.mark.parametrize("what", ["cash_flows", "outside_debt", "senior_debt", "default_cost"])
@pytest.mark.parametrize("amount", [-1, np.nan, np.inf])
def test_a_bad_amount_is_named(what, amount):
    with pytest.raises(InputError, match=f"{what} of bank B is {amount}"):
        clear(NETWORK, **{"cash_flows": CASH, what: [0, amount, 0]})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"liabilities": [[0, 1, 2]]}, "shape is (1, 3)"),
        ({"liabilities": []}, "square matrix"),
        ({"liabilities": [[0, 1], [0]]}, "equally long"),
        ({"liabilities": [[0, "x"], [0, 0]]}, "liabilities[0, 1] is 'x'"),
        ({"liabilities": np.diag([0, 2, 0])}, "Bank 1 owes itself 2"),
        ({"liabilities": sparse.diags_array([0, 2.0, 0])}, "Bank 1 owes itself 2"),
        ({"liabilities": MATRIX * 1j}, "not a number"),
        ({"liabilities": sparse.csr_array(MATRIX * 1j)}, "complex"),
        ({"liabilities": np.ma.masked_equal(MATRIX, 5)}, "liabilities[1, 2]"),
        ({"liabilities": NETWORK.to_frame().rename(columns={"B": "D"})}, "nothing for B; and D"),
        ({"cash_flows": [1, 2]}, "shape is (2,)"),
        ({"cash_flows": 1}, "each of the 3 banks"),
        ({"cash_flows": np.empty((0, 3))}, "shape is (0, 3)"),
        ({"cash_flows": [CASH, [1, 1, -2]]}, "bank C in scenario 1 is -2"),
        ({"cash_flows": [1, None, 1]}, "bank B is nan"),
        ({"cash_flows": [1, "x", 1]}, "cash_flows[B] is 'x'"),
        ({"cash_flows": [1, 1, 1, "x"]}, "cash_flows[3] is 'x'"),
        ({"cash_flows": {"C": "x", "A": 1, "B": 1}}, "cash_flows[C] is 'x'"),
        ({"cash_flows": {"C": [1, 1], "A": [1, "x"], "B": [1, 1]}}, "cash_flows[A, 1] is 'x'"),
        ({"cash_flows": {"A": [1, 2], "B": 1, "C": 1}}, "equally long"),
        ({"cash_flows": {"A": 1, "B": 1}}, "nothing for C"),
        ({"cash_flows": pd.Series(CASH, ["A", "B", "A"])}, "'A' is repeated"),
        ({"cash_flows": pd.Series([1, pd.NA, 1], ["A", "B", "C"])}, "cash_flows[B] is <NA>"),
        ({"senior_debt": [CASH, CASH]}, "shape is (2, 3)"),
        ({"senior_debt": "much"}, "senior_debt is 'much'"),
        ({"default_cost": [0, 0, 1.5]}, "bank C is 1.5"),
    ],
)
def test_other_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        clear(**{"liabilities": NETWORK, "cash_flows": CASH, **changes})


@pytest.mark.parametrize(
    ("names", "message"),
    [(["A", "B"], "2 names for 3"), (["A", "B", "A"], "'A' is repeated"), ("A C", "position 1")],
)
def test_bad_names(names, message):
    with pytest.raises(InputError, match=message):
        Network(MATRIX, names)


def test_listing_reads_as_a_sentence():
    assert [listing("ABCD"[:count], most=3) for count in range(5)] == [
        *("", "A", "A and B", "A, B and C", "A, B, C and 1 more")
    ]
