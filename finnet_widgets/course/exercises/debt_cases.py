"""Networks on which the first lessons try a student's function. None is symmetric, because a
symmetric one would hide a transposed matrix."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core import generators
from ...core.inputs import Floats
from ...data import demange


def debt_cases() -> list[tuple[str, Floats, Floats]]:
    """(description, liabilities, cash flows), from the simplest up."""
    three, chain = demange.three_banks(), demange.chain()
    cases = [
        ("the lesson's three banks", three.network.liabilities, three.cash_flows),
        ("three banks with plenty of cash", three.network.liabilities, 10 * three.cash_flows),
        ("a chain whose last bank owes nothing", chain.network.liabilities, chain.cash_flows),
        ("a chain of twelve dominoes", generators.chain(12, 5).liabilities, np.full(12, 0.25)),
    ]
    for seed in range(4):
        generator = np.random.default_rng(seed)
        network = generators.random(5 + seed, 0.6, seed=generator)
        cash_flows = generator.uniform(0.2, 1.5, len(network))
        cases.append((f"a random network of {len(network)} banks", network.liabilities, cash_flows))
    return [(words, np.array(matrix), np.array(cash)) for words, matrix, cash in cases]


def per_unit(amounts: Any, owed: Floats) -> Floats:
    """Each bank's amounts over what it owes; one that owes nothing is left as it is."""
    return (amounts.T / np.where(owed > 0, owed, 1)).T
