"""A `Market` is aligned by name, never changes, and refuses bad input by name."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from finnet_widgets.core.clearing import clear
from finnet_widgets.core.errors import InputError
from finnet_widgets.core.market import (
    CapitalRule,
    ExponentialImpact,
    LinearImpact,
    Market,
    SellOnFailure,
)
from finnet_widgets.core.network import Network

NETWORK = Network(np.zeros((2, 2)), ["A", "Bank B"])
TABLE = pd.DataFrame({"bonds": [1, 2], "homes": [3, 4]}, index=["Bank B", "A"])
LINEAR = LinearImpact(10)


@pytest.mark.parametrize(
    "failed", [["Bank B"], "Bank B", {"Bank B"}, [False, True], {"Bank B": True, "A": False}]
)
def test_banks_and_assets_are_aligned_by_name(failed):
    price_rule = LinearImpact({"homes": 6, "bonds": 10})
    prices = pd.Series({"homes": 2, "bonds": 1})
    market = Market(TABLE, price_rule, SellOnFailure(failed), prices=prices)
    result = clear(NETWORK, [0, 0], market=market)
    assert market.asset_names == ("bonds", "homes")
    assert_allclose(result.prices, [0.9, 1])
    assert_allclose(result.sold, [[0, 0], [1, 3]])


@pytest.mark.parametrize(
    "holdings", [[2, 1], TABLE["bonds"], {"Bank B": 1, "A": 2}, sparse.csr_array([[2], [1]])]
)
def test_forms_of_one_asset(holdings):
    assert clear(NETWORK, [0, 0], market=Market(holdings, LINEAR)).assets.tolist() == [2, 1]


def test_a_market_never_changes():
    holdings, failed, liquidity = np.ones(2), np.array([True, False]), np.array([10.0])
    market = Market(holdings, LinearImpact(liquidity), SellOnFailure(failed))
    holdings[:], failed[:], liquidity[:] = 5, True, 1
    assert_allclose(clear(NETWORK, [0, 0], market=market).assets, 0.9)
    with pytest.raises(ValueError, match="read-only"):
        market.holdings[0] = 2


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Market(TABLE.replace(3, -3), LINEAR), "Bank B holds -3 of asset homes"),
        (lambda: Market([[[1], [1]], [[np.nan], [1]]], LINEAR), "nan of asset 0 in scenario 1"),
        (lambda: Market(TABLE.astype(object).replace(4, "x"), LINEAR), "holdings[A, homes]"),
        (lambda: Market(5, LINEAR), "shape is ()"),
        (lambda: Market(np.ones((7, 2)), LINEAR), "(scenarios, 2, assets)"),
        (lambda: Market(TABLE.rename(index={"A": "Z"}), LINEAR), "nothing for A; and Z"),
        (lambda: Market(TABLE, LinearImpact([1, 0])), "liquidity of asset homes"),
        (lambda: Market(TABLE, LinearImpact([1, 2, 3])), "each of the 2 assets"),
        (lambda: Market(TABLE, LinearImpact({"bonds": 1, "gold": 1})), "market's assets"),
        (lambda: Market(TABLE, LinearImpact(1, floor=2)), "floor"),
        (lambda: Market(TABLE, ExponentialImpact(-1)), "impact of asset bonds"),
        (lambda: Market(TABLE, LINEAR, prices=[1, np.inf]), "prices of asset homes"),
        (lambda: Market(TABLE, "linear"), "Pass LinearImpact"),
        (lambda: Market(TABLE, LINEAR, 0.08), "Pass SellOnFailure"),
        (lambda: Market(TABLE, LINEAR, CapitalRule(8)), "capital ratio"),
        (lambda: Market(TABLE, LINEAR, CapitalRule(0.5, [1, 3])), "risk weight is 1.5"),
        (lambda: Market(TABLE, LINEAR, SellOnFailure(["Z"])), "failed names Z"),
        (lambda: Market(TABLE, LINEAR, SellOnFailure([True])), "each of the 2 banks"),
        (lambda: Market(TABLE, LINEAR, SellOnFailure([[0.5, 0]] * 3)), "True or False"),
        (lambda: Market(np.ones((4, 2, 1)), LINEAR), "3 in cash_flows and 4 in holdings"),
        (lambda: TABLE, "Pass Market("),
    ],
)
def test_a_bad_market_is_named(build, message):
    with pytest.raises(InputError, match=re.escape(message)):
        clear(NETWORK, np.ones((3, 2)), market=build())
