"""Slow, plain ways to clear a network, which share no code with the core."""

from itertools import product

import numpy as np
from scipy import optimize, sparse


def random_debts(generator, banks, density=0.6):
    matrix = generator.lognormal(size=(banks, banks)) * (generator.random((banks, banks)) < density)
    np.fill_diagonal(matrix, 0)
    return matrix


def sometimes(generator, banks, high):
    """Uniform amounts, about half of which are zero."""
    return generator.uniform(0, high, banks) * generator.integers(2, size=banks)


def random_system(seed, banks):
    """Keywords for `clear`, with every kind of debt and default costs."""
    generator = np.random.default_rng(seed)
    return {
        "liabilities": random_debts(generator, banks),
        "cash_flows": generator.uniform(0, 4, banks),
        "outside_debt": sometimes(generator, banks, 1),
        "senior_debt": sometimes(generator, banks, 3),
        "default_cost": sometimes(generator, banks, 0.6),
    }


def random_shares(generator, banks, held):
    """Stakes, a bank's own included, that add up to ``held`` of every bank."""
    stakes = random_debts(generator, banks) + np.diag(generator.uniform(0.01, 0.5, banks))
    return held * stakes / stakes.sum(axis=0)


def chain_matrix(amounts):
    return sparse.diags_array(np.asarray(amounts, dtype=float), offsets=1, format="csr")


def linear_program(liabilities, cash_flows, outside_debt=0.0):
    """Demange's program (3): the ratios that maximise total payments."""
    owed = liabilities.sum(axis=1) + outside_debt
    limits = np.diag(owed) - liabilities.T
    bounds = [(0, 1) if debt else (1, 1) for debt in owed]
    return optimize.linprog(-owed, limits, cash_flows, bounds=bounds).x


def brute_force(
    liabilities, cash_flows, outside_debt=0.0, senior_debt=0.0, default_cost=0.0, share_holdings=0.0
):
    """The greatest assets over every consistent choice of who pays all, some or nothing."""
    banks = len(cash_flows)
    owed = liabilities.sum(axis=1) + outside_debt
    due, kept = owed + senior_debt, 1 - default_cost
    split = liabilities.T / np.where(owed > 0, owed, 1)
    regimes = np.array(list(product("asn", repeat=banks)))
    pays_all, pays_some = regimes == "a", regimes == "s"
    slope = split * (kept * pays_some)[:, None] + share_holdings * pays_all[:, None]
    fixed = cash_flows + (owed * pays_all - senior_debt * pays_some) @ split.T
    fixed -= (due * pays_all) @ (share_holdings * np.ones((banks, banks))).T
    systems = np.eye(banks) - slope
    regular = np.linalg.cond(systems) < 1e13
    assets = np.linalg.solve(systems[regular], fixed[regular, :, None])[..., 0]
    left, slack = kept * assets - senior_debt, 1e-11
    in_default = (assets < due) & np.where(pays_some[regular], left >= -slack, left <= slack)
    consistent = np.where(pays_all[regular], assets >= due - slack, in_default).all(axis=1)
    return assets[consistent].max(axis=0)


def iterated_ratios(liabilities, cash_flows, outside_debt=0.0, senior_debt=0.0, default_cost=0.0):
    """The payment rule, repeated from full payment until it stands still."""
    owed = liabilities.sum(axis=1) + outside_debt
    ratios = np.ones(np.shape(cash_flows))
    while True:
        assets = cash_flows + ratios @ liabilities
        left = np.maximum((1 - default_cost) * assets - senior_debt, 0)
        safe = (assets >= owed + senior_debt) | (owed == 0)
        lower = np.where(safe, 1, left / np.where(owed > 0, owed, 1))
        if np.abs(ratios - lower).max() < 1e-15:
            return lower
        ratios = lower
