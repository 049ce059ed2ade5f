"""Random systems, and calculations that share no algebra with the model."""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import finnet_widgets as fw
from finnet_widgets.models.regulation import StakeSystem

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 10**6)


def draw_system(seed, *, normal_return=1.03, deposits=(1500, 2500), largest=20, equity=(110, 200)):
    generator = np.random.default_rng(seed)
    count = generator.integers(2, 6)
    stakes = generator.uniform(0, largest, (count, count)) * (
        generator.random((count, count)) < 0.7
    )
    np.fill_diagonal(stakes, 0)
    sheets = generator.uniform(*equity, count), generator.uniform(*deposits, count)
    return StakeSystem(stakes, *sheets, normal_return=normal_return, stress_return=0.8)


def money(system):
    stakes = system.stakes
    return system.equity + system.deposits + stakes.sum(axis=0) - stakes.sum(axis=1)


def cleared_value(system, investment, bank, loans=None):
    """What a bank is worth when hit, from its balance sheet. ``loans[i, j]`` is what i lent j."""
    loans = 0 * system.stakes if loans is None else loans
    returns = np.full(len(system), system.normal_return)
    returns[bank] = system.stress_return
    cash = money(system) - investment - loans.sum(axis=1) + loans.sum(axis=0)
    return fw.clear(
        system.deposit_return * loans.T,
        cash + returns * investment,
        senior_debt=system.deposit_return * system.deposits,
        share_holdings=system.stakes / (system.equity + system.stakes.sum(axis=0)),
    ).net_worth[bank]


def searched_limits(system):
    """From the caps down, give each bank in turn the largest investment that it survives."""
    cap = money(system)
    investment = cap.copy()

    def value(amount, bank):
        return cleared_value(
            system, np.where(np.arange(len(cap)) == bank, amount, investment), bank
        )

    for _ in range(500):
        before = investment.copy()
        for bank, most in enumerate(cap):
            safe = value(most, bank) >= 0
            investment[bank] = most if safe else brentq(value, 0, most, args=(bank,))
        if np.abs(before - investment).max() < 1e-7:
            return investment
    raise AssertionError("the search did not settle")


def iterated_limits(system, rounds=4000):
    """Equation (12), kept within its bounds, by plain half steps from the caps."""
    investment, loss = money(system), 1 - system.stress_return
    buffer = system.buffer
    for _ in range(rounds):
        support = system.support @ (buffer + (system.normal_return - 1) * investment)
        investment = (investment + np.clip((buffer + support) / loss, 0, system.cap)) / 2
    return investment
