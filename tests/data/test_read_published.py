"""Other people's files, which may not be shipped, against figures computed independently."""

from pathlib import Path

import pytest

from finnet_widgets import InputError, read_balance_sheets, read_network
from finnet_widgets.data.sheets import system_from_sheets

DATA = Path(__file__).parents[2].parent / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is absent")


@pytest.mark.parametrize(
    ("name", "options", "banks", "links", "total", "largest"),
    [
        ("bis_claims_2022q4_matrix", {}, 16, 239, 13_818_355.275, "US owes JP 1,825,317"),
        (
            "bis_claims_2019q4_matrix",
            {"missing": "zero"},
            16,
            237,
            12_378_529.665,
            "US owes JP 1,630,241.9",
        ),
        (
            "bis_claims_2021q4_edges",
            {"negative": "drop"},
            216,
            2620,
            29_462_966.399,
            "US owes JP 1,961,952.4",
        ),
        (
            "german_banks_liabilities_matrix",
            {"rows": "borrowers"},
            22,
            435,
            29_001,
            "13.00 owes 14.00 964",
        ),
    ],
)
def test_check_figures(name, options, banks, links, total, largest):
    network = read_network(DATA / f"{name}.csv", **{"rows": "lenders", **options})
    assert (len(network), len(network.edges())) == (banks, links)
    assert network.debts.sum() == pytest.approx(total, abs=1e-3)
    assert network.notes[-1] == f"The largest link: {largest}."


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("bis_claims_2019q4_matrix", '3 missing amounts.*IE owes CL.*missing="zero"'),
        ("bis_claims_2021q4_edges", '9 negative amounts.*SI owes FR -174.*negative="drop"'),
        ("aldasoro_table4", "neither a matrix nor an edge list"),
    ],
)
def test_quirks_get_a_message(name, message):
    with pytest.raises(InputError, match=message):
        read_network(DATA / f"{name}.csv", rows="lenders")


def test_neva():
    network = read_network(DATA / "neva_exposures_list.csv")
    assert set(network.edges()) == {("B", "A", 0.5), ("C", "B", 0.5), ("A", "C", 0.5)}
    sheets = read_balance_sheets(DATA / "neva_balance_sheets.csv")
    assert sheets[["cash_flows", "outside_debt"]].sum().tolist() == [18, 15]
    assert system_from_sheets(network, sheets).net_worth.tolist() == [1, 1, 1]
