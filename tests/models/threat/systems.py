"""Seeded systems, and a plain clearing that shares no code with the package."""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

QUICK = settings(derandomize=True, deadline=None, max_examples=40, database=None)


def distressed(seed, banks=6):
    """Asymmetric debts, so that a transposed matrix shows, and at least two defaulters."""
    generator = np.random.default_rng(seed)
    while True:
        liabilities = generator.lognormal(size=(banks, banks)) * (1 - np.eye(banks))
        liabilities *= generator.random((banks, banks)) < 0.7
        cash_flows = generator.uniform(0.05, 1, banks)
        if (ratios_by_iteration(liabilities, cash_flows) < 1).sum() >= 2:
            return liabilities, cash_flows


def ratios_by_iteration(liabilities, cash_flows):
    owed = liabilities.sum(axis=1)
    ratios = np.ones(np.shape(cash_flows))
    for _ in range(100_000):
        assets = cash_flows + ratios @ liabilities
        lower = np.where(assets < owed, assets / np.where(owed > 0, owed, 1), 1)
        if np.abs(lower - ratios).max() < 1e-15:
            return lower
        ratios = lower
    raise AssertionError("The reference clearing did not settle.")


def repaid(liabilities, cash_flows):
    return ratios_by_iteration(liabilities, cash_flows) @ liabilities.sum(axis=1)


@st.composite
def systems(draw):
    """Round amounts, which make ties, boundary banks and banks without debts common."""
    banks = draw(st.integers(1, 5))
    debts = draw(st.lists(st.integers(0, 4), min_size=banks**2, max_size=banks**2))
    cash = draw(st.lists(st.integers(1, 8), min_size=banks, max_size=banks))
    return np.reshape(debts, (banks, banks)) * (1 - np.eye(banks)), np.array(cash) / 4
