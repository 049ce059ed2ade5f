import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from finnet_widgets.data import aldasoro
from tests.catalogue import ROOT

FILE = ROOT.parent / "shared" / "data" / "aldasoro_table4.csv"


def test_table_4_balances_and_its_market_clears():
    table, banks = aldasoro.table4(), aldasoro.banks()
    assert_allclose(table.equity, banks.equity, atol=0.1001)
    totals = [table.deposits, banks.equity, table.non_liquid, table.lending, table.borrowing]
    assert_allclose(np.sum(totals, axis=1), [4940, 671.2, 5117, 1357.7, 1357.7])


@pytest.mark.skipif(not FILE.exists(), reason="the data files are not here")
def test_table_4_equals_the_file():
    printed, items = pd.read_csv(FILE), ["cash", "non_liquid", "lending", "borrowing", "deposits"]
    assert_allclose(aldasoro.table4().to_frame()[items], printed[items])
    assert_allclose(aldasoro.banks().equity, printed["equity"])
