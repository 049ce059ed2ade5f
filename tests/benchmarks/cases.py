"""The benchmark's networks, and the numpy loop that `clear` has to beat."""

import numpy as np
from scipy import sparse


def dense_case(banks, density, scenarios=1):
    generator = np.random.default_rng(0)
    matrix = generator.lognormal(size=(banks, banks))
    matrix *= generator.random((banks, banks)) < density
    np.fill_diagonal(matrix, 0)
    return _with_balance_sheets(matrix, generator, scenarios)


def sparse_case(banks):
    generator = np.random.default_rng(0)
    debtors = generator.integers(banks, size=10 * banks)
    creditors = (debtors + generator.integers(1, banks, size=10 * banks)) % banks
    amounts = generator.lognormal(size=10 * banks)
    matrix = sparse.csr_array((amounts, (debtors, creditors)), shape=(banks, banks))
    return _with_balance_sheets(matrix, generator, 1)


def _with_balance_sheets(matrix, generator, scenarios):
    claims, debts = matrix.sum(axis=0), matrix.sum(axis=1)
    assets = np.maximum(1, np.maximum(claims, debts) / 0.3)
    cash_flows = (assets - claims) * (1 - generator.uniform(0, 0.1, (scenarios, len(assets))))
    return matrix, cash_flows[0] if scenarios == 1 else cash_flows, 0.96 * assets - debts


def leaky_ring(banks):
    """Each bank owes the next 999 and outsiders 1, and holds 0.5, so it pays exactly 500."""
    ring = np.arange(banks)
    matrix = sparse.csr_array((np.full(banks, 999.0), (ring, (ring + 1) % banks)))
    return matrix, np.full(banks, 0.5), np.ones(banks)


def numpy_baseline(matrix, cash_flows, outside_debt):
    """The payments by plain iteration, as a user would write it."""
    owed = matrix.sum(axis=1) + outside_debt
    if sparse.issparse(matrix):
        shares = sparse.diags_array(1 / np.where(owed > 0, owed, 1)) @ matrix
    else:
        shares = matrix / np.where(owed > 0, owed, 1)[:, None]
    payments = np.broadcast_to(owed, cash_flows.shape)
    tolerance = 1e-12 * owed.max()
    while True:
        lower = np.minimum(owed, cash_flows + payments @ shares)
        if np.abs(lower - payments).max() < tolerance:
            return lower
        payments = lower
