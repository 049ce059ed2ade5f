import numpy as np
import pytest

import finnet_widgets as fw
from finnet_widgets.data import heam_koch


def test_printed_sums_of_linked_banks_follow_from_table_5():
    # Two banks, each with its Ax rounded to a whole number.
    lent, sums = heam_koch.printed(5)["external_assets"], heam_koch.printed(6)["contributions"]
    np.testing.assert_allclose(sums[:2] / 1.01, 2 * lent[:2], atol=1)


def test_table_stands_beside_ours():
    row = heam_koch.side_by_side(5).loc["6%, 23.2%", -0.9]
    assert row["Shares π"].tolist() == ["70%", "68.9%"]
    other = heam_koch.side_by_side(5, debt_to_assets=0.95).loc["6%, 23.2%", -0.9]
    assert other["Shares π"].tolist() == ["70%", "0.0%"]


def test_a_caller_cannot_spoil_the_tables_or_ask_for_another():
    heam_koch.printed(4)["share_fraction"][:] = heam_koch.recomputed(4)["share_fraction"][:] = 0
    assert heam_koch.printed(4)["share_fraction"].any()
    assert heam_koch.recomputed(4)["share_fraction"].any()
    with pytest.raises(fw.InputError, match="4, 5 or 6"):
        heam_koch.printed(3)
