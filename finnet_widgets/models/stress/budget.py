"""A rescue budget, spent by one of several rules, and the system before and after."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.clearing import Clearing
from ...core.conversion import converting
from ...core.errors import InputError, listing
from ...core.inputs import (
    Floats,
    PerBank,
    bank_values,
    check_number,
)
from ...core.tables import DataFrame, Tabular, bank_frame
from .scenario import StressTest
from .sensitivity import threat_index

POLICIES = {
    "threat": "largest threat index first",
    "cheapest": "cheapest to save first",
    "weakest": "weakest first",
    "largest": "largest first",
    "equal": "equal shares",
}

_INSTALMENTS = 10
_PRIORITIES: dict[str, Callable[[StressTest, Clearing, Floats], Floats]] = {
    "threat": lambda test, clearing, given: threat_index(test, clearing, injection=given),
    "cheapest": lambda _, clearing, __: clearing.net_worth,
    "weakest": lambda _, clearing, __: -clearing.ratios,
    "largest": lambda test, *_: test.size,
}


@dataclass(frozen=True, eq=False, repr=False)
class Rescue(Tabular):
    """The cash that each bank gets, and the clearing and losses without and with it."""

    amounts: Floats
    before: Clearing
    after: Clearing
    loss_before: Floats
    loss_after: Floats

    @property
    def avoided(self) -> float:
        """The fall in the system's loss. The cash itself is not counted."""
        return float((self.loss_before - self.loss_after).sum())

    @property
    def saved(self) -> int:
        """How many fewer banks default."""
        return int(self.before.defaulted.sum() - self.after.defaulted.sum())

    def to_frame(self) -> DataFrame:
        columns = {
            "injection": self.amounts,
            "loss_before": self.loss_before,
            "loss_after": self.loss_after,
            "ratio_before": self.before.ratios,
            "ratio_after": self.after.ratios,
            "defaulted_before": self.before.defaulted,
            "defaulted_after": self.after.defaulted,
        }
        return bank_frame(self.before.names, columns)


@converting(StressTest)
def shortfall(test: StressTest) -> float:
    """What the defaulters' assets lack to cover their debts. It is enough to save them all, and
    less may do, since saving one helps the others."""
    return float(_gaps(test.clear()).sum())


@converting(StressTest)
def inject(test: StressTest, amounts: PerBank) -> Rescue:
    """Give banks cash after the shock: an amount for each, or {bank: amount} for some."""
    amounts = bank_values(amounts, "amounts", test.names, partial=True).copy()
    before, after = test.clear(), test.clear(injection=amounts)
    loss = test.losses_in(before)
    avoided = test.without_noise(loss - test.losses_in(after, amounts))
    return Rescue(amounts, before, after, loss, test.without_noise(loss - avoided))


@converting(StressTest)
def rescue(test: StressTest, budget: float, policy: str = "threat") -> Rescue:
    """Spend ``budget`` on defaulters by one of `POLICIES`, which are rules of thumb.

    It goes out in ten instalments, with a new clearing before each. No bank gets more than it
    then lacks, and what no bank needs is left unspent.

    >>> from finnet_widgets import BankingSystem
    >>> rescue(BankingSystem([[0, 4], [0, 0]], [3, 1]), budget=2).amounts.tolist()
    [1.0, 0.0]
    """
    if not isinstance(policy, str) or policy not in POLICIES:
        raise InputError(f"policy cannot be {policy!r}. Choose {listing(map(repr, POLICIES))}.")
    budget = check_number(budget, "The budget")
    amounts = np.zeros(len(test.names))
    for instalment in range(1, _INSTALMENTS + 1):
        clearing = test.clear(injection=amounts)
        gaps = _gaps(clearing)
        if not (budget and gaps.any()):
            break
        money = max(budget * instalment / _INSTALMENTS - amounts.sum(), 0)
        if policy == "equal":
            amounts += _equally(gaps, money)
        else:
            order = np.argsort(-_PRIORITIES[policy](test, clearing, amounts), kind="stable")
            amounts[order] += np.clip(money - (gaps[order].cumsum() - gaps[order]), 0, gaps[order])
    return inject(test, amounts)


def _gaps(clearing: Clearing) -> Floats:
    return np.maximum(-clearing.net_worth, 0) * clearing.defaulted


def _equally(gaps: Floats, money: float) -> Floats:
    """The same amount for all, except for those who need less."""
    levels = np.sort(np.append(0, gaps[gaps > 0]))
    costs = levels.cumsum() + levels * np.arange(len(levels))[::-1]
    return np.minimum(gaps, np.interp(money, costs, levels))
