"""Networks from totals, against a published example, a linear program and the optimality rule."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog

import finnet_widgets as fw
from finnet_widgets.core import entropy

each_method = pytest.mark.parametrize("method", ["ras", "cma", "rma"])
LENT, BORROWED = [7, 5, 3, 1, 3, 0, 1], [4, 5, 5, 0, 0, 2, 4]


def assert_totals(network, lending, borrowing):
    slack = 1e-12 * np.sum(lending)
    assert_allclose(network.claims, lending, rtol=0, atol=slack)
    assert_allclose(network.debts, borrowing, rtol=0, atol=slack)


def test_the_seven_banks_of_anand_craig_and_von_peter():
    printed = [  # Quantitative Finance 15(4), 2015, page 628; rows lend
        [0, 2.53, 2.18, 0, 0, 0.74, 1.55],
        [1.72, 0, 1.60, 0, 0, 0.54, 1.14],
        [0.98, 1.06, 0, 0, 0, 0.31, 0.65],
        [0.25, 0.27, 0.23, 0, 0, 0.08, 0.17],
        [0.75, 0.81, 0.70, 0, 0, 0.24, 0.50],
        [0, 0, 0, 0, 0, 0, 0],
        [0.30, 0.32, 0.28, 0, 0, 0.09, 0],
    ]
    assert_allclose(fw.reconstruct(LENT, BORROWED).liabilities.T, printed, atol=0.005)


@each_method
@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from([1, 1e-4, 1e-9, 1e-13, 0]))
def test_totals_of_any_network_are_met(method, seed, periphery):
    generator = np.random.default_rng(seed)
    shape = (generator.integers(2, 9),) * 2
    debts = generator.lognormal(0, 4, shape) * (generator.random(shape) < 0.6)
    np.fill_diagonal(debts, 0)
    debts[1:, 1:] *= periphery
    forbidden = (debts == 0) & (generator.random(shape) < 0.6)
    known = np.where(generator.random(shape) < 0.15, debts, np.nan)
    totals = debts.sum(axis=0), debts.sum(axis=1)
    network = fw.reconstruct(*totals, method, known=known, forbidden=forbidden)
    assert_totals(network, *totals)
    assert not network.liabilities[forbidden].any()
    assert_array_equal(network.liabilities[known >= 0], known[known >= 0])


@each_method
def test_refuses_exactly_what_a_linear_program_cannot_solve(method):
    generator, verdicts = np.random.default_rng(0), []
    sums = np.vstack([np.kron(np.eye(4), np.ones(4)), np.kron(np.ones(4), np.eye(4))])
    for _ in range(60):
        lending, borrowing = generator.multinomial(12, [0.25] * 4, size=2)
        closed = (generator.random((4, 4)) < 0.25) | np.eye(4, dtype=bool)
        bounds = [(0, 0 if cell else None) for cell in closed.flat]
        program = linprog(np.zeros(16), A_eq=sums, b_eq=[*borrowing, *lending], bounds=bounds)
        verdicts.append(program.success)
        if program.success:
            network = fw.reconstruct(lending, borrowing, method, forbidden=closed)
            assert_totals(network, lending, borrowing)
        else:
            with pytest.raises(fw.InputError, match="No network has these totals: bank"):
                fw.reconstruct(lending, borrowing, method, forbidden=closed)
    assert 10 < sum(verdicts) < 50


@pytest.mark.parametrize("slack", [1, 1e-2, 1e-5, 1e-9])
def test_maximum_entropy_is_a_product_even_near_the_limit(slack):
    lending, borrowing = [10 - slack, 4, 3, 3], [10 - slack, 2, 5, 3]
    network = fw.reconstruct(lending, borrowing)
    assert_totals(network, lending, borrowing)
    rows, columns = np.nonzero(1 - np.eye(4))
    design = np.hstack([np.eye(4)[rows], np.eye(4)[columns]])
    logs = np.log(network.liabilities[rows, columns])
    assert_allclose(design @ np.linalg.lstsq(design, logs)[0], logs, atol=1e-9)


@each_method
@pytest.mark.parametrize("unit", [1, 0.1, 1e-20, 1e15])
def test_at_the_limit_everybody_trades_with_the_hub_only(method, unit):
    network = fw.reconstruct(unit * np.array([7, 1, 2]), unit * np.array([3, 3, 4]), method)
    assert_allclose(network.liabilities / unit, [[0, 1, 2], [3, 0, 0], [4, 0, 0]], atol=1e-12)
    assert len(network.edges()) == 4


@each_method
def test_the_unit_of_money_and_a_tiny_bank(method):
    usual = fw.reconstruct(LENT, BORROWED, method).liabilities
    scaled = fw.reconstruct(np.multiply(LENT, 1e-9), np.multiply(BORROWED, 1e-9), method)
    assert_allclose(scaled.liabilities * 1e9, usual, atol=1e-9)
    tiny = fw.reconstruct([1e-3, 1e9, 1e9, 0], [0, 1e9, 0, 1e9 + 1e-3], method)
    assert tiny.claims[0] == pytest.approx(1e-3, rel=1e-3)


@each_method
def test_zero_totals_give_zeros(method):
    assert not fw.reconstruct([0, 0, 0], [0, 0, 0], method).liabilities.any()
    assert fw.reconstruct([0], [0], method).liabilities.shape == (1, 1)


def test_random_matching_follows_its_seed_load_and_stop():
    def drawn(**options):
        network = fw.reconstruct(LENT, BORROWED, "rma", **options)
        assert_totals(network, LENT, BORROWED)
        return network

    assert drawn(seed=1) == drawn(seed=1) != drawn(seed=2)
    assert len(drawn(load=1).edges()) < len(drawn().edges()) < len(drawn(load=0.3).edges())
    assert len(drawn(stop=0.01).edges()) < len(drawn().edges())


def test_labels_are_aligned_and_pairs_are_debtor_then_creditor():
    lending, borrowing = pd.Series({"A": 5, "B": 3, "C": 4}), {"C": 4, "A": 2, "B": 6}
    network = fw.reconstruct(lending, borrowing, known={("B", "A"): 2.5})
    assert network.names == ("A", "B", "C") and network.liabilities[1, 0] == 2.5
    assert_totals(network, [5, 3, 4], [2, 6, 4])
    apart = fw.reconstruct(lending, borrowing, forbidden=[("A", "B")])
    assert apart.liabilities[0].tolist() == pytest.approx([0, 0, 2])
    frame = pd.DataFrame(np.nan, index=list("CBA"), columns=list("BAC"))
    frame.loc["B", "A"] = 2.5
    assert fw.reconstruct(lending, borrowing, known=frame) == network


@pytest.mark.parametrize(("side", "total"), [("lending", 101), ("borrowing", 100)])
def test_rescaling_is_done_on_request_and_noted(side, total):
    network = fw.reconstruct([60, 40, 0], [0, 31, 70], rescale=side)
    assert network.debts.sum() == pytest.approx(total) and side in network.notes[1]


@pytest.mark.parametrize(
    ("lending", "borrowing", "options", "words"),
    [
        ([60, 40, 0], [0, 31, 70], {}, "lend 100 in total but borrow 101.*rescale="),
        ({"A": 8, "B": 1, "C": 1}, [3, 3, 4], {}, "bank A must lend 8.*only 7"),
        ([1, 1, 0], [0, 0, 2], {"forbidden": [(2, 0), (2, 1)]}, "bank 2 must borrow 2"),
        ([5], [5], {}, "bank 0"),
        ([1, 1], [0, 0], {"rescale": "borrowing"}, "no factor"),
        ([1, 1], [1, 1], {"rescale": True}, "rescale cannot be"),
        ([1, -1], [0, 0], {}, "lending of bank 1"),
        ([1, 1], [1, np.nan], {}, "borrowing of bank 1"),
        ([1, 1], [1, 1, 0], {}, "borrowing needs one amount"),
        ([], [], {}, "empty"),
        ({"A": 1, "B": 1}, {"A": 1, "C": 1}, {}, "nothing for B"),
        ([1, 1], [1, 1], {"method": "best"}, "'ras'"),
        ([1, 1], [1, 1], {"load": 0}, "load"),
        ([1, 1], [1, 1], {"known": {(0, 1): 2}}, "Bank 1 lends 1 in total, but 2"),
        ([1, 1], [1, 1], {"known": {(0, 0): 1}}, "no bank owes itself"),
        ([1, 1], [1, 1], {"known": {(0, 1): 1}, "forbidden": [(0, 1)]}, "forbidden"),
        ([1, 1], [1, 1], {"known": [[0, -1], [0, 0]]}, "not negative"),
        ([1, 1], [1, 1], {"known": [1, 1]}, "shape"),
        ([1, 1], [1, 1], {"forbidden": [(0, 7)]}, "names 7"),
        ([1, 1], [1, 1], {"forbidden": (0, 1)}, "pair"),
    ],
)
def test_bad_input_is_named(lending, borrowing, options, words):
    with pytest.raises(fw.InputError, match=words):
        fw.reconstruct(lending, borrowing, **options)


def test_an_unfinished_search_raises(monkeypatch):
    monkeypatch.setattr(entropy, "_NEWTON_ROUNDS", 0)
    with pytest.raises(fw.ConvergenceError):
        fw.reconstruct([9.999, 4, 3, 3], [9.999, 2, 5, 3])
