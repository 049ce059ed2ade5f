"""What a stress test assumes when the user gives a network and nothing else."""

from __future__ import annotations

import numpy as np

from ..core.system import BankingSystem

_SHOCK_SIZES = (0.3, 0.5, 0.7, 0.9)
_CANDIDATES = 5
_WORTH_SEEING = 3  # defaults


def opening_shock(system: BankingSystem) -> dict[str, float]:
    """A shock that shows a cascade, as {bank: share of its outside assets lost}.

    It is the mildest of 30, 50, 70 and 90% with which one of the five largest debtors brings
    down three banks in all; failing that, the one that brings down most.
    """
    debtors = np.argsort(-system.network.debts, kind="stable")[:_CANDIDATES]
    shocks = [{system.names[bank]: size} for size in _SHOCK_SIZES for bank in debtors]
    best, most = shocks[0], 0
    for shock in shocks:
        defaults = int(system.shocked(shock).clear().defaulted.sum())
        if defaults >= _WORTH_SEEING:
            return shock
        if defaults > most:
            best, most = shock, defaults
    return best


def describe_assumption(capital_ratio: float, interbank_share: float) -> str:
    """`BankingSystem.assumed` in words."""
    return (
        "Balance sheets are assumed, not data: the larger of a bank's interbank claims and debts "
        f"is {100 * interbank_share:g}% of its assets, its equity is {100 * capital_ratio:g}% of "
        "them, and the rest is outside the network."
    )
