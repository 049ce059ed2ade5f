"""The family of networks from the ring to the complete one."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.inputs import (
    Floats,
    Labels,
    Names,
    PerBank,
    as_floats,
    bank_values,
    check_count,
    check_number,
)
from ...core.network import Network
from .overlap import WEIGHT_ROUNDING


def debt_shares(banks: int, pi: float) -> Floats:
    """s_j, the share of bank 0's debt that it owes each of banks 1 to n - 1.

    The share pi of the debt is spread evenly, and the rest is owed to bank 1.
    """
    creditors = check_count(banks, "The number of banks", 3) - 1
    pi = check_number(pi, "pi", 0, 1)
    shares = np.full(creditors, pi / creditors)
    shares[0] += 1 - pi
    return shares


def network(banks: int, interbank: float, pi: float, *, names: Labels | None = None) -> Network:
    """pi times the complete network plus 1 - pi times the ring: equation (2).

    ``liabilities[i, j]`` is what i owes j. In the ring, each bank owes the next.

    >>> network(4, 100, 0.3).liabilities[0].round().tolist()
    [0.0, 80.0, 10.0, 10.0]
    """
    first = np.append(0, debt_shares(banks, pi)) * check_number(interbank, "interbank")
    return Network([np.roll(first, bank) for bank in range(banks)], names)


def concentration(shares: PerBank) -> float:
    """The Herfindahl index of a bank's debts: the sum of its creditors' squared shares."""
    values = as_floats(list(shares.values()) if isinstance(shares, dict) else shares, "shares")
    checked = check_shares(values, tuple(map(str, range(1, values.size + 1))))
    return float(checked @ checked)


def check_shares(shares: Any, creditors: Names) -> Floats:
    checked = bank_values(shares, "shares", creditors)
    if abs(checked.sum() - 1) > WEIGHT_ROUNDING:
        raise InputError(
            f"The shares of bank 0's debt add up to {checked.sum():g}. They must add up to 1."
        )
    return checked
