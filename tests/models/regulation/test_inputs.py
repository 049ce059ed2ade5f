import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import finnet_widgets as fw
from finnet_widgets.data import belhaj
from finnet_widgets.models import regulation

STAKES = pd.DataFrame([[0, 30, 10], [5, 0, 20], [0, 15, 0]], list("ABC"), list("ABC"))
GOOD = {"stakes": STAKES, "equity": [100, 120, 80], "deposits": [1500, 1800, 1200]}
TABLE = belhaj.made_up_banks()


def test_labelled_inputs_are_aligned_by_name():
    plain = regulation.optimal_investment(**{**GOOD, "stakes": STAKES.to_numpy().tolist()})
    equity, deposits = pd.Series({"C": 80, "A": 100, "B": 120}), {"B": 1800, "C": 1200, "A": 1500}
    shuffled = STAKES[["B", "C", "A"]]
    assert (regulation.optimal_investment(shuffled, equity, deposits) == plain).all()
    as_sparse = sparse.csr_array(STAKES.to_numpy())
    assert (regulation.optimal_investment(as_sparse, equity.sort_index(), deposits) == plain).all()
    support = regulation.support_matrix(STAKES.to_numpy(), GOOD["equity"])
    assert (regulation.support_matrix(shuffled, equity) == support).all()
    system = regulation.StakeSystem(shuffled, equity, deposits)
    by_name = regulation.bank_values(system, {"C": 3, "B": 2, "A": 1}, {"B": 1, "A": 0, "C": 2})
    assert by_name.gain.tolist() == [-1, 0, 3]
    assert regulation.limits(system).to_frame().index.tolist() == list("ABC")


def test_a_system_keeps_its_own_copy_and_cannot_be_changed():
    stakes = np.array([[0.0, 5], [0, 0]])
    system = regulation.StakeSystem(stakes)
    stakes[0, 1] = 9
    assert system == regulation.StakeSystem(**system.to_dict()) != system.with_stake(0, 1, 9)
    with pytest.raises(ValueError, match="read-only"):
        system.support[0, 1] = 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"equity": [100, 0, 80]}, "equity of bank B is 0"),
        ({"equity": [100, 120, -8]}, "equity of bank C is -8. It must be positive"),
        ({"equity": [100, np.nan, 80]}, "equity of bank B is nan"),
        ({"equity": [100, 1e-12, 80]}, "billionth of bank B"),
        ({"equity": [100, 120]}, "each of the 3 banks"),
        ({"equity": {"A": 1, "B": 1, "X": 1}}, "nothing for C"),
        ({"deposits": [1, -1, 1]}, "deposits of bank B"),
        ({"stakes": STAKES.replace(20, -20)}, "stake of bank B in bank C, is -20"),
        ({"stakes": STAKES.replace(20, np.inf)}, "stake of bank B in bank C, is inf"),
        ({"stakes": STAKES.replace(20, "x")}, r"stakes\[B, C\]"),
        ({"stakes": STAKES + 1}, "Bank A holds a stake in itself"),
        ({"stakes": STAKES.replace(30, 3000)}, "Bank A puts 3010 into stakes"),
        ({"stakes": [[0, 1, 2]]}, "square"),
        ({"stress_return": 1}, "stress_return must be one number below 1"),
        ({"stress_return": 15}, "0.85 for a loss"),
        ({"stress_return": np.nan}, "stress_return"),
        ({"stress_return": None}, "stress_return"),
        ({"deposit_return": 0.01}, "deposit_return"),
        ({"normal_return": 0.01}, "normal_return"),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(fw.InputError, match=words):
        regulation.optimal_investment(**GOOD | change)


def stress_return(probability, loss=lambda share: 0.3 * share):
    return regulation.stress_return_for(probability, banks=5, stress_probability=0.2, loss=loss)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: regulation.support_matrix(STAKES, [1, 0, 1]), "equity of bank B"),
        (lambda: regulation.centrality_ratio([[0, 20], [20, 0]]), "spectral radius"),
        (lambda: regulation.hit(belhaj.star(), 5, "9"), "no bank '9'"),
        (lambda: regulation.hit(belhaj.star(), [1, 1, -1, 1, 1], 0), "investment of bank 3"),
        (lambda: stress_return(0.04), "limits nothing"),
        (lambda: stress_return(0.0399), "Assumption 4"),
        (lambda: stress_return(0.01, loss=0.2), "quantile function"),
        (lambda: regulation.tightening_savings(belhaj.star(), 700), "cannot cut 700"),
        (lambda: regulation.stakes_from_links([[0]], 1, "fixed"), "rule must be"),
        (lambda: regulation.random_links("erdos_renyi", 20, 5), "at most 19"),
        (lambda: regulation.random_links("scale_free", 2, 5), "network must be"),
        (lambda: regulation.batch_limits([[0, 1], [1, 0]]), "networks, banks, banks"),
        (lambda: regulation.batch_limits([[[0, -1], [1, 0]]]), "bank 0 in bank 1"),
        (lambda: regulation.batch_limits([[[0, 2000], [1, 0]]]), "Bank 0 in network 0"),
        (lambda: regulation.simulate("erdos_renyi", "investment", [1, 2], [1, 2, 3]), "length"),
        (lambda: regulation.simulate("erdos_renyi", "investment", 1, -1), "amount"),
        (lambda: regulation.compare_networks({"equity": [1, 2]}), "'total_assets' and 'holdings'"),
        (lambda: regulation.compare_networks(TABLE | {"equity": 1000}), "equity of bank Rowan"),
        (lambda: regulation.core_periphery_system(TABLE, ["Oak"]), "Oak"),
    ],
)
def test_other_bad_input_is_named(call, words):
    with pytest.raises(fw.InputError, match=words):
        call()


def test_the_model_needs_neither_pandas_nor_widgets():
    script = (
        "import sys\n"
        "from finnet_widgets.models import regulation\n"
        "regulation.optimal_investment([[0, 1], [1, 0]], 100, 1500)\n"
        "print(*{'bqplot', 'ipywidgets', 'pandas'} & set(sys.modules))"
    )
    assert not subprocess.check_output([sys.executable, "-c", script], text=True).strip()
