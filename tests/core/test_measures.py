import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import finnet_widgets as fw
from finnet_widgets import measures

CHAIN = fw.Network.from_edges([("A", "B", 1), ("B", "C", 2), ("C", "D", 3)])  # D lends to C


def random_debts(seed, count=7):
    generator = np.random.default_rng(seed)
    shape = count, count
    return generator.random(shape) * (generator.random(shape) < 0.5) * (1 - np.eye(count))


def test_a_chain_by_hand():
    assert measures.degree(CHAIN, "lending").tolist() == [0, 1, 1, 1]
    assert measures.betweenness(CHAIN).tolist() == [0, 2, 2, 0]
    assert_allclose(measures.closeness(CHAIN, "lending"), [0, 1, 2 / 3, 1 / 2])
    assert_allclose(measures.closeness(CHAIN, "borrowing"), [1 / 2, 2 / 3, 1, 0])
    shape = measures.topology(CHAIN)
    assert (shape["density"], shape["path_length"], shape["clustering"]) == (0.25, 20 / 16, 0)


@pytest.mark.parametrize("seed", range(5))
def test_clustering_and_eigenvectors_meet_their_formulas(seed):
    debts = random_debts(seed)
    links = (debts > 0).astype(float)
    both = links + links.T
    possible = 2 * (both.sum(0) * (both.sum(0) - 1) - 2 * np.diag(links @ links))
    triangles = np.diag(both @ both @ both)
    assert_allclose(measures.clustering(debts), np.mean(triangles / np.maximum(possible, 1)))
    radius = np.abs(np.linalg.eigvals(debts)).max()
    for side, matrix in (("borrowing", debts), ("lending", debts.T)):
        vector = measures.eigenvector(sparse.csr_array(1e9 * debts), side)
        assert_allclose(matrix @ vector, radius * vector, atol=1e-12)
        assert np.linalg.norm(vector) == pytest.approx(1)


@pytest.mark.parametrize(
    ("measure", "network", "words"),
    [
        (measures.density, [[0]], "single bank"),
        (measures.path_length, np.zeros((3, 3)), "no link"),
        (measures.assortativity, np.zeros((3, 3)), "needs links"),
        (measures.assortativity, fw.generators.ring(4), "unequal"),
        (lambda net: measures.eigenvector(net, "lending"), CHAIN, "leads back"),
        (lambda net: measures.eigenvector(net, "lending"), np.eye(4)[[1, 0, 3, 2]], "tie"),
    ],
)
def test_an_undefined_measure_says_why(measure, network, words):
    with pytest.raises(measures.UndefinedMeasure, match=f"undefined.*{words}"):
        measure(network)


def test_tables_say_what_is_undefined():
    table = measures.centralities(CHAIN)
    assert table.to_frame().loc["B", "betweenness"] == 2
    assert "undefined" in repr(table) and "undefined" in table._repr_html_()
    with pytest.raises(measures.UndefinedMeasure):
        table["eigenvector_lending"]
    assert "no link" in measures.topology(np.zeros((2, 2))).to_frame().loc["path_length", "note"]


@pytest.mark.parametrize("seed", range(5))
def test_total_linkage_equals_cutting_each_bank_out(seed):
    loans = random_debts(seed).T
    outside = np.random.default_rng(seed).uniform(0.1, 3, 7)
    assets, expected = loans.sum(axis=1) + outside, []
    for kept in 1 - np.eye(7):
        cut = loans / assets * np.outer(kept, kept)
        expected.append(1 - np.linalg.solve(np.eye(7) - cut, outside).sum() / assets.sum())
    found = measures.input_output(loans.T, assets)
    assert_allclose(found.total_linkage, expected, atol=1e-12)
    assert_allclose(found.to_frame().mean()[:5], 1)


@pytest.mark.parametrize(
    ("debts", "assets", "words"),
    [
        ([[0, 5], [0, 0]], [9, 4], "Bank 1 has total assets of 4"),
        ([[0, 5], [5, 0]], [5, 5], "undefined"),
        ([[0]], [1], "undefined"),
    ],
)
def test_input_output_refuses(debts, assets, words):
    with pytest.raises(fw.InputError, match=words):
        measures.input_output(debts, assets)


def test_a_side_must_be_named_in_words():
    with pytest.raises(fw.InputError, match="borrowing"):
        measures.degree(CHAIN, "in")
