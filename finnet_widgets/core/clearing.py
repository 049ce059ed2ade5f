"""Who pays what when some banks cannot pay in full (Eisenberg and Noe, 2001)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from . import exact
from .errors import InputError
from .inputs import Floats, Mask, Names, bank_name, check_debts, names_or_positions
from .iteration import iterate
from .payment_rule import PaymentRule
from .tables import Tabular, bank_frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Clearing(Tabular):
    """The outcome of `clear`. Every array has the shape of the cash flows.

    ratios     theta, the share of its ordinary (not senior) debt that a bank pays
    payments   theta times that debt
    equity     what is left for the owners: 0 in default
    defaulted  whether a bank's assets fall short of all its debts
    assets     its cash flow plus what it receives, before any default cost
    rounds     with ``keep_rounds``, the state in each default round, from round 0
    """

    ratios: Floats
    payments: Floats
    equity: Floats
    defaulted: Mask
    assets: Floats
    _rule: PaymentRule
    _labels: Names | None
    rounds: tuple[Clearing, ...] = ()

    @cached_property
    def names(self) -> Names:
        return names_or_positions(self._labels, self.ratios.shape[-1])

    @property
    def unpaid(self) -> Floats:
        """The ordinary debt that each bank leaves unpaid."""
        return self._rule.owed - self.payments

    @property
    def default_round(self) -> np.ndarray:
        """The round in which each bank defaults, or 0 if it never does."""
        if not self.rounds:
            raise InputError("The rounds were not kept. Call clear with keep_rounds=True.")
        return np.argmax([state.defaulted for state in self.rounds], axis=0)

    def to_frame(self) -> pd.DataFrame:
        columns = {
            "ratio": self.ratios,
            "payment": self.payments,
            "equity": self.equity,
            "defaulted": self.defaulted,
        }
        if self.rounds:
            columns["default_round"] = self.default_round
        return bank_frame(self.names, columns)


def clear(
    liabilities: Any,
    cash_flows: Any,
    *,
    outside_debt: Any = 0.0,
    senior_debt: Any = 0.0,
    default_cost: Any = 0.0,
    keep_rounds: bool = False,
) -> Clearing:
    """Find the greatest clearing vector: each bank pays in full, or pays all that it has.

    liabilities   L, where ``L[i, j]`` is what i owes j: dense, sparse, a DataFrame or a Network
    cash_flows    z, each bank's assets outside the network: (banks,) or (scenarios, banks)
    outside_debt  owed to outsiders, ranking equally with interbank debt
    senior_debt   owed to outsiders, such as depositors, who are paid first
    default_cost  the share of a defaulter's assets that is lost
    keep_rounds   also keep each default round, for one scenario

    Without the last four, theta_i = min(1, (z_i + sum_j theta_j L[j, i]) / sum_j L[i, j]).

    >>> clear([[0, 4], [0, 0]], [3, 1]).ratios.tolist()
    [0.75, 1.0]

    Raises `InputError` for invalid input, and `ConvergenceError` rather than return a guess.
    """
    debts = check_debts(liabilities, beside=cash_flows)
    cash = debts.per_bank(cash_flows, "cash_flows", scenarios=True)
    cost = debts.per_bank(default_cost, "default_cost")
    if cost.max() > 1:
        raise InputError(
            f"default_cost of bank {bank_name(debts.labels, int(cost.argmax()))} is "
            f"{cost.max():g}. It is a share of assets, so give a number from 0 to 1."
        )
    rule = PaymentRule(
        debts.matrix,
        owed=debts.owed + debts.per_bank(outside_debt, "outside_debt"),
        senior=debts.per_bank(senior_debt, "senior_debt"),
        cost=cost,
    )

    def outcome(ratios: Floats, assets: Floats, defaulted: Mask) -> Clearing:
        equity = np.maximum(assets - rule.due, 0)
        return Clearing(ratios, ratios * rule.owed, equity, defaulted, assets, rule, debts.labels)

    if keep_rounds:
        if cash.ndim > 1:
            raise InputError("keep_rounds needs one scenario. Pass one row of cash_flows.")
        rounds = tuple(outcome(*state) for state in exact.default_rounds(rule, cash))
        return replace(rounds[-1], rounds=rounds)

    scenarios = np.atleast_2d(cash)
    assets, settled = iterate(rule, scenarios)
    for slow in np.flatnonzero(~settled):
        assets[slow] = exact.solve(rule, scenarios[slow], assets[slow])
    assets = assets.reshape(cash.shape)
    return outcome(rule.ratios(assets), assets, assets < rule.threshold)
