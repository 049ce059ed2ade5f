"""The threat index (section 2.2) and its reading as a travelling coin (section 3.1)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.clearing import Clearing
from ...core.inputs import Floats, check_count
from ...core.sensitivity import repayment_gradient
from ...core.system import BankingSystem
from ...core.tables import Tabular
from .problem import Problem

if TYPE_CHECKING:
    import pandas as pd


def threat_index(liabilities: Any, cash_flows: Any, *, outside_debt: Any = 0.0) -> Floats:
    """mu: how much total repayments rise per unit of extra cash at each bank.

    ``liabilities[i, j]`` is what i owes j. Equation (4): mu_i = 1 + sum_j P[i, j] mu_j for a
    defaulter, and 0 for the others. A bank that can pay exactly counts as safe, so this is the
    right derivative. The result has the shape of ``cash_flows``: (banks,) or (scenarios, banks).

    >>> threat_index([[0, 4, 0], [0, 0, 5], [0, 0, 0]], [3, 1, 1]).tolist()
    [2.0, 1.0, 0.0]
    """
    return Problem.of(liabilities, cash_flows, outside_debt, scenarios=True).index


def total_repayment(liabilities: Any, cash_flows: Any, *, outside_debt: Any = 0.0) -> Any:
    """V, the value of program (3): a number, or one for each scenario. Rows owe columns."""
    problem = Problem.of(liabilities, cash_flows, outside_debt, scenarios=True)
    return problem.clearing.payments.sum(axis=-1)


def coin_flows(
    liabilities: Any, cash_flows: Any, bank: Any, steps: int, *, outside_debt: Any = 0.0
) -> Floats:
    """Where one extra unit given to ``bank`` (a name or a position) is after each payment.

    Row p, from 0 to ``steps``, is what each bank receives in step p. Defaulters pass it on
    and safe banks keep it. The defaulters' part of row p is term p of series (7), so those
    parts add up to the bank's threat index. Rows of ``liabilities`` owe columns.
    """
    problem = Problem.of(liabilities, cash_flows, outside_debt)
    flows = np.zeros((check_count(steps, "steps", 0) + 1, len(problem.cash_flows)))
    flows[0, problem.position(bank)] = 1
    for step in range(steps):
        flows[step + 1] = (flows[step] * problem.clearing.defaulted) @ problem.shares
    return flows


@dataclass(frozen=True, eq=False, repr=False)
class ThreatAnalysis(Tabular):
    """A system, its clearing, and each bank's threat index."""

    system: BankingSystem
    clearing: Clearing
    threat_index: Floats

    def to_frame(self) -> pd.DataFrame:
        return self.clearing.to_frame().assign(threat_index=self.threat_index)


def analyse(
    system: BankingSystem, *, default_cost: Any = 0.0, keep_rounds: bool = False
) -> ThreatAnalysis:
    """Clear a system and find dV/dz for each bank.

    This goes beyond the paper in allowing senior debt, default costs and zero cash flows. The
    index is still the right derivative of the payments on ordinary debt, but it can be below 1.
    """
    clearing = system.clear(default_cost=default_cost, keep_rounds=keep_rounds)
    return ThreatAnalysis(system, clearing, repayment_gradient(clearing))
