"""The 20 banks of Aldasoro, Delli Gatti and Faia (2015, Table 4), and the paper's iteration."""

import numpy as np

from finnet_widgets.core.clearing import clear
from finnet_widgets.core.market import CapitalRule, ExponentialImpact, Market
from finnet_widgets.data import aldasoro


def table4_system():
    """Balance sheets, with maximum-entropy loans: ``loans[i, j]`` is what i lends to j."""
    system = aldasoro.table4().matched("ras")
    items = {item: getattr(system, item) for item in ("cash", "non_liquid", "deposits")}
    return {"loans": system.network.liabilities.T, **items}


def shocks(count):
    return np.random.default_rng(0).normal(0.05, 0.05, (count, 20)).clip(0, 1)


def through_core(system, shock, impact, **keywords):
    holdings = (system["non_liquid"] * (1 - shock))[..., None]
    market = Market(holdings, ExponentialImpact(impact), CapitalRule(0.08, 1, 0.2))
    debts, deposits = system["loans"].T, system["deposits"]
    return clear(debts, system["cash"], senior_debt=deposits, market=market, **keywords)


def papers_iteration(system, shock, impact):
    """Section 3.3 and appendix C for one shock: the price, payments, sales and defaults."""
    units, price = system["non_liquid"] * (1 - shock), 1.0
    borrowed = system["loans"].sum(axis=0)
    split = system["loans"] / np.where(borrowed > 0, borrowed, 1)
    while True:
        own = system["cash"] + price * units - system["deposits"]
        paid = borrowed
        while True:
            before, paid = paid, np.clip(own + split @ paid, 0, borrowed)
            if (before - paid).max() < 1e-10:
                break
        claims = split @ paid
        spare = own + claims - borrowed - 0.08 * 0.2 * claims
        sold = np.clip(units - spare / (0.08 * price), 0, units)
        last, price = price, np.exp(-impact * sold.sum())
        if last - price < 1e-12:
            return price, paid, sold, spare < -1e-9
