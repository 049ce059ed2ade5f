import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import finnet_widgets as fw
from finnet_widgets.data import caiazzo
from finnet_widgets.models import diversity

ECONOMY = caiazzo.four_banks()
WEIGHTS = diversity.portfolios(ECONOMY.cosines)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"cosines": [0.2, 1.1]}, "cosine of bank 2 is 1.1. Cosines must be from 0"),
        ({"cosines": [-0.1, 0]}, "cosine of bank 1"),
        ({"cosines": {"Ash": 0, "Elm": np.nan}}, "cosine of bank Elm"),
        ({"cosines": [0.2, "high"]}, "not a number"),
        ({"cosines": [0.2]}, "at least three banks"),
        ({"cosines": 0.2}, "at least three banks"),
        ({"cosines": []}, "at least three banks"),
        ({"cosines": [[0.1, 0.2]]}, "flat list"),
        ({"interbank": 0.2}, "Y < c"),
        ({"interbank": 0}, "interbank must be"),
        ({"cash": 0.95}, "c < d"),
        ({"deposits": 1}, "d < 1"),
        ({"asset_value": 1}, "V > 1"),
        ({"market_liquidity": 0.8}, "Assumption 2"),
        ({"market_liquidity": np.inf}, "market_liquidity must be a finite"),
        ({"norm_squared": 1.5}, "norm_squared"),
        ({"names": "AB"}, "2 names for 4 banks"),
    ],
)
def test_a_broken_condition_is_named(fields, words):
    with pytest.raises(fw.InputError, match=words):
        ECONOMY.changed(**fields)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: diversity.network(2, 1, 0.5), "at least 3"),
        (lambda: diversity.network(4, 1, 1.5), "pi must be"),
        (lambda: diversity.first_round(ECONOMY), "either pi or shares"),
        (lambda: diversity.first_round(ECONOMY, shares=[0.5, 0.4, 0]), "add up to 0.9"),
        (lambda: diversity.commonality([[1, 0], [0.5, 0.6]]), "weights of bank 1"),
        (lambda: diversity.portfolios([0.1, 0.2], 3), "only 2 creditors"),
        (lambda: diversity.cascade(ECONOMY, np.zeros((3, 3))), "3 banks"),
        (lambda: diversity.cascade(ECONOMY, fw.generators.chain(4)), "Bank 3 lends more"),
        (lambda: diversity.cascade(ECONOMY, 0, weights=WEIGHTS[[0, 1, 3, 2]]), "bank 2 do not fit"),
        (lambda: diversity.cascade(ECONOMY.changed(norm_squared=0.4), 0), "pass weights"),
        (lambda: diversity.spread(ECONOMY, [], [1]), "at least one"),
        (lambda: diversity.last_resort(ECONOMY, 0, 0.2), "cash < run <= deposits"),
        (
            lambda: diversity.reallocate(ECONOMY.changed(cosines=[1, 1])).network(0),
            "No reallocation",
        ),
        (lambda: caiazzo.fruit(price_loss=141), "price_loss"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(fw.InputError, match=words):
        call()


def test_assumption_1_is_noted_and_not_enforced():
    assert not ECONOMY.note()
    assert "only sufficient" in caiazzo.partial_repayment().note()
    assert "could meet the run" in ECONOMY.note(run=0.5)
    assert diversity.analyse(caiazzo.partial_repayment()).window


def test_labelled_inputs_are_aligned_by_name():
    for cosines in (pd.Series({3: 0.1, 1: 0.2, 2: 0.3}), pd.Series([0.2, 0.3, 0.1])[::-1]):
        assert ECONOMY.changed(cosines=cosines).to_frame().equals(ECONOMY.to_frame())
    named = ECONOMY.changed(cosines={"Oak": 0.2, "Ash": 0.3, "Elm": 0.1})
    losses = diversity.first_round(named, shares={"Elm": 0, "Ash": 1, "Oak": 0}).to_frame()
    assert losses.index[losses.fails_first].tolist() == ["Ash"]
    debts = diversity.network(4, 0.05, 0, names=named.names).to_frame().iloc[::-1, ::-1]
    end = diversity.cascade(named, debts, weights=pd.DataFrame(WEIGHTS, named.names)[::-1])
    assert end.to_frame().default_round.to_dict() == {"0": 1, "Oak": 2, "Ash": 3, "Elm": 3}


def test_a_sparse_matrix_and_pi_give_the_same_cascade():
    matrix = sparse.csr_array(diversity.network(4, 0.05, 1).liabilities)
    assert (
        diversity.cascade(ECONOMY, matrix)
        .to_frame()
        .equals(diversity.cascade(ECONOMY, 1).to_frame())
    )


def test_an_economy_keeps_its_own_cosines():
    cosines = np.array([0.2, 0.3])
    economy = ECONOMY.changed(cosines=cosines)
    cosines[0] = 1
    assert economy.cosines[0] == 0.2


@pytest.mark.parametrize("liquidity", [0.9, 1.15, 4])
def test_every_result_shows_as_a_table(liquidity):
    economy = ECONOMY.changed(market_liquidity=liquidity)
    rescue = diversity.last_resort(economy, 0.5, 0.9)
    assert (rescue.buyer_cost > 0) == (liquidity < 1)
    for result in (economy, diversity.analyse(economy), diversity.reallocate(economy), rescue):
        assert "<table" in result._repr_html_() and len(result.to_frame()) >= 3
