"""Small networks of debts for the first lessons, and how they are shown."""

from __future__ import annotations

from collections.abc import Sequence
from string import ascii_uppercase
from typing import Any

import numpy as np

from ...core import generators
from ...core.inputs import Floats
from ...data import demange
from ..homework.question import table


def debt_cases() -> dict[str, tuple[Floats, Floats]]:
    """Liabilities and cash flows on which to try a student's function, from the simplest up.

    No network is symmetric, because a symmetric one would hide a transposed matrix.
    """
    three, chain = demange.three_banks(), demange.chain()
    cases = {
        "the lesson's three banks": (three.network, three.cash_flows),
        "three banks with plenty of cash": (three.network, 10 * three.cash_flows),
        "a chain whose last bank owes nothing": (chain.network, chain.cash_flows),
        "a chain of twelve dominoes": (generators.chain(12, 5), np.full(12, 0.25)),
    }
    for seed, banks in enumerate(range(5, 9)):
        generator = np.random.default_rng(seed)
        network = generators.random(banks, 0.6, seed=generator)
        cases[f"a random network of {banks} banks"] = network, generator.uniform(0.2, 1.5, banks)
    return {words: (np.array(n.liabilities), np.array(cash)) for words, (n, cash) in cases.items()}


def per_unit(amounts: Any, owed: Floats) -> Floats:
    """Each bank's amounts over what it owes; one that owes nothing is left as it is."""
    return (amounts.T / np.where(owed > 0, owed, 1)).T


def debts_table(liabilities: Any, cash_flows: Sequence[float] | None = None) -> str:
    """Banks A, B, ... in rows, with what they owe each other and, if given, their cash flows."""
    names = ascii_uppercase[: len(liabilities)]
    headings = ["Bank", *(f"Owes {name}" for name in names)]
    rows = [[name, *row] for name, row in zip(names, liabilities, strict=True)]
    if cash_flows is not None:
        headings.append("Cash flow")
        rows = [[*row, cash] for row, cash in zip(rows, cash_flows, strict=True)]
    return table(headings, rows)
