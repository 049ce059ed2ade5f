"""The 20 banks of Aldasoro, Delli Gatti and Faia (2015, Table 4), and the paper's iteration."""

import numpy as np

from finnet_widgets.core.clearing import clear
from finnet_widgets.core.market import CapitalRule, ExponentialImpact, Market

COLUMNS = {
    "cash": "56.9 53.6 48.7 30.5 57 46.6 36.4 20.5 22.9 25.8 "
    "3.9 14.3 12.7 10.7 6.8 12.1 12.9 6.7 7.3 7.7",
    "non_liquid": "606 807.3 529.2 211.9 838.3 296.6 250.8 428.7 284.9 40.7 "
    "8.2 252.8 24 111.1 88.9 51.8 63.1 111.1 100 11.6",
    "lending": "92.3 0 74.8 144.7 0 175.8 153.6 0 64.6 234.5 46.9 44.7 138 0 0 62.1 59 0 0 66.7",
    "borrowing": "130.7 234.9 117.2 29.1 244.3 0 19.8 196.2 117.5 0 "
    "0 145.7 31.7 4.8 19.7 0 0 40.8 25.3 0",
}


def table4_system():
    """Balance sheets, with maximum-entropy loans: ``loans[i, j]`` is what i lends to j."""
    cash, non_liquid, lending, borrowing = (np.array(c.split(), float) for c in COLUMNS.values())
    loans = np.outer(lending, borrowing) * (1 - np.eye(20))
    for _ in range(100):
        loans *= (lending / np.maximum(loans.sum(axis=1), 1e-300))[:, None]
        loans *= borrowing / np.maximum(loans.sum(axis=0), 1e-300)
    return {"loans": loans, "cash": cash, "non_liquid": non_liquid, "deposits": 10 * cash}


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
