import numpy as np
import pandas as pd

from finnet_widgets.data import belhaj


def test_examples_meet_the_assumptions_of_the_paper():
    makers = [belhaj.star, belhaj.figure5, belhaj.three_banks, belhaj.capped_pair]
    for system in (make() for make in [*makers, belhaj.two_owners, belhaj.unequal_pair]):
        assert system.buffer.min() > 0 and 0 <= system.feedback < 1


def test_in_the_ring_each_bank_owns_a_fifth_of_the_next():
    np.testing.assert_allclose(belhaj.three_banks().shares, [[0, 0.2, 0], [0, 0, 0.2], [0.2, 0, 0]])


def test_made_up_banks_have_the_proportions_that_the_paper_reports():
    table = pd.DataFrame(belhaj.made_up_banks())
    assert round((table.equity / table.total_assets).mean(), 2) == 0.08
    assert (table.holdings / table.total_assets).max() < 0.01
