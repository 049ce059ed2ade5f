import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from finnet_widgets.data import demange
from finnet_widgets.models import threat

CASE_FILE = Path(__file__).parents[1] / "models" / "threat" / "threat.json"
CASES = {case["id"]: case for case in json.loads(CASE_FILE.read_text("utf-8"))}
YEARS = (2009, 2010, 2011)


@pytest.mark.parametrize(
    ("example", "case"),
    [(demange.chain, "ex1"), (demange.seven_defaulters, "ex2"), (demange.first_to_fall, "ex4")],
)
def test_examples_are_the_worked_cases(example, case):
    system, given = example(), CASES[f"threat.{case}"]["inputs"]
    assert_allclose(system.network.liabilities, given["liabilities"])
    assert_allclose(system.cash_flows, given["cash_flows"])
    assert system.names[0] == "1"


def test_in_three_banks_a_fails_and_topples_b():
    assert demange.three_banks().clear(keep_rounds=True).default_round.tolist() == [1, 2, 0]


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9, 1])
def test_first_to_fall_keeps_its_order_as_the_share_moves(share):
    analysis = threat.analyse(demange.first_to_fall(share), keep_rounds=True)
    assert analysis.clearing.default_round.tolist() == [1, 2, 3, 0, 0]
    assert_allclose(analysis.threat_index, [1 + 2 * share, 2, 1, 0, 0])


@pytest.mark.parametrize(("row", "year"), list(enumerate(YEARS)))
def test_european_tables_are_the_printed_ones(row, year):
    europe = demange.europe(year)
    table1, table2 = CASES["threat.table1"], CASES[f"threat.table2.{year}"]
    table4 = CASES["threat.table4"]
    assert list(europe.network.names) == table1["inputs"]["countries"]
    assert_array_equal(europe.gdp, table1["inputs"]["gdp"])
    assert_array_equal(europe.net_worth, table1["expected"]["net_worth"][row])
    assert_array_equal(europe.network.liabilities, table2["inputs"]["liabilities"])
    assert_array_equal(europe.table2["ratio"], table2["expected"]["ratios"])
    assert_array_equal(europe.table2["threat_index"], table2["expected"]["threat_index"])
    assert_array_equal(
        europe.net_liabilities_to_gdp[europe.at_risk_positions],
        table4["inputs"]["net_liabilities_to_gdp"][row],
    )
    assert_array_equal(
        europe.initiation_probability, table4["expected"]["initiation_probability"][row]
    )


@pytest.mark.parametrize("year", YEARS)
def test_rows_of_table_5_give_its_mean_ratio(year):
    table = demange.europe(year).table5
    implied = 1 - table["defaults"] / 1000 * (1 - table["ratio_given_default"])
    assert_allclose(table["expected_ratio"], implied, rtol=0, atol=0.001)


@pytest.mark.parametrize("year", YEARS)
def test_stand_in_is_labelled_and_keeps_the_net_positions(year):
    europe = demange.europe(year)
    network = europe.network
    assert network.notes == ("fitted to the paper's tables, not BIS data",)
    assert np.abs(europe.gdp / 2 + network.claims - network.debts - europe.net_worth).max() <= 2.5


def test_other_years_are_refused():
    with pytest.raises(ValueError, match="2009, 2010 and 2011, not 2012"):
        demange.europe(2012)


def test_six_countries_have_debtors_in_the_rows():
    # French banks held about $330 billion of Italian debt at the end of 2011.
    assert demange.six_countries().to_frame().loc["Italy", "France"] == 329550
