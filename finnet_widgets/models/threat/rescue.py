"""Cash injections, the value of information and write-offs (section 3). Rows owe columns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from ...core.errors import ConvergenceError, InputError
from ...core.inputs import Floats, Names, check_number
from ...core.linear import solve_feedback, submatrix
from ...core.network import Network
from ...core.tables import Tabular, bank_frame
from .problem import Problem

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Injection(Tabular):
    """The cash x that each bank gets, and what each then repays on top."""

    names: Names
    amounts: Floats
    extra_payments: Floats

    @property
    def gain(self) -> float:
        """V(z + x) - V(z)."""
        return float(self.extra_payments.sum())

    def to_frame(self) -> pd.DataFrame:
        columns = {"injection": self.amounts, "extra_payment": self.extra_payments}
        return bank_frame(self.names, columns)


def inject(
    liabilities: Any, cash_flows: Any, amounts: Any, *, outside_debt: Any = 0.0
) -> Injection:
    """What giving each bank the cash in ``amounts`` achieves."""
    problem = Problem.of(liabilities, cash_flows, outside_debt)
    return _inject(problem, problem.debts.per_bank(amounts, "amounts").copy())


def uniform_injection(
    liabilities: Any, cash_flows: Any, budget: float, *, outside_debt: Any = 0.0
) -> Injection:
    """Split the budget m equally among the defaulters (Proposition 3)."""
    problem = Problem.of(liabilities, cash_flows, outside_debt)
    defaulted = problem.clearing.defaulted
    return _inject(problem, check_number(budget, "budget") * defaulted / max(1, defaulted.sum()))


def best_injection(
    liabilities: Any, cash_flows: Any, budget: float, *, outside_debt: Any = 0.0
) -> Injection:
    """The split of the budget m that raises V most (Proposition 2, for a budget of any size).

    The gain is unique, the split need not be. Money that no bank needs is left unspent.
    """
    from scipy.optimize import linprog  # slow to import, and needed only here

    problem = Problem.of(liabilities, cash_flows, outside_debt)
    budget = check_number(budget, "budget")
    clearing, debts = problem.clearing, problem.debts
    net_debt = debts.owed + problem.outside_debt - debts.matrix.sum(axis=0)
    shortfalls = np.maximum(net_debt - problem.cash_flows, 0) * clearing.defaulted
    if budget >= shortfalls.sum():
        return Injection(clearing.names, shortfalls, clearing.unpaid)
    amounts, extra = np.zeros((2, len(shortfalls)))
    if budget > 0:
        # Program (3) in the defaulters' extra payments per unit of budget, which keeps it free
        # of the unit of money and accurate for a tiny budget. A bank needs what it pays on
        # top, less what it receives on top.
        banks = np.flatnonzero(clearing.defaulted)
        count, identity = len(banks), sparse.eye_array(len(banks))
        needs = identity - sparse.csr_array(submatrix(problem.shares, banks)).T
        caps = np.concatenate([clearing.unpaid[banks] / budget, np.ones(count)])
        solution = linprog(
            np.repeat([-1.0, 0.0], count),
            A_ub=sparse.block_array([[needs, -identity], [None, np.ones((1, count))]]),
            b_ub=np.append(np.zeros(count), 1),
            bounds=np.column_stack([np.zeros(2 * count), caps]),
        )
        if not solution.success:
            raise ConvergenceError(f"No best injection was found: {solution.message}")
        extra[banks], amounts[banks] = budget * np.maximum(solution.x, 0).reshape(2, count)
    return Injection(clearing.names, amounts, extra)


def value_of_information(
    liabilities: Any, cash_flows: Any, budget: float | None = None, *, outside_debt: Any = 0.0
) -> float:
    """How much more the best injection gains than the uniform one, per unit of budget.

    With no budget it is the limit for a small one: max(mu) less the defaulters' mean mu.
    """
    if budget is None:
        problem = Problem.of(liabilities, cash_flows, outside_debt)
        index = problem.index[problem.clearing.defaulted]
        return float(np.mean(index.max() - index)) if index.size else 0.0
    budget = check_number(budget, "budget", above=True)
    best, uniform = (
        policy(liabilities, cash_flows, budget, outside_debt=outside_debt)
        for policy in (best_injection, uniform_injection)
    )
    return max(best.gain - uniform.gain, 0.0) / budget  # rounding must not make it negative


def debt_sensitivity(liabilities: Any, cash_flows: Any, *, outside_debt: Any = 0.0) -> Floats:
    """dV/dL[i, j] = theta_i (1 - mu_i + mu_j), as a dense matrix with a zero diagonal."""
    problem = Problem.of(liabilities, cash_flows, outside_debt)
    index = problem.index
    sensitivity = problem.clearing.ratios[:, None] * (1 - index[:, None] + index)
    np.fill_diagonal(sensitivity, 0)
    return sensitivity


def write_off_value(liabilities: Any, cash_flows: Any, *, outside_debt: Any = 0.0) -> Floats:
    """theta_i (mu_i - 1): the rise in V per unit that a safe creditor forgives defaulter i
    (Proposition 4). It is 0 for a bank that does not default."""
    problem = Problem.of(liabilities, cash_flows, outside_debt, scenarios=True)
    return problem.clearing.ratios * np.maximum(problem.index - 1, 0)


def write_off_gain(
    liabilities: Any,
    cash_flows: Any,
    debtor: Any,
    creditor: Any,
    amount: float,
    *,
    outside_debt: Any = 0.0,
) -> float:
    """The change in V if ``creditor`` forgives ``debtor`` any ``amount`` of its debt."""
    problem = Problem.of(liabilities, cash_flows, outside_debt)
    network = Network(problem.debts)
    cell = problem.position(debtor), problem.position(creditor)
    debtor, creditor = (network.names[position] for position in cell)
    owed = network.liabilities[cell]
    amount = check_number(amount, "The write-off")
    if amount > owed:
        raise InputError(f"Bank {debtor} owes {creditor} only {owed:g}. Write off at most that.")
    forgiven = network.with_debt(debtor, creditor, owed - amount)
    after = Problem.of(forgiven, problem.cash_flows, problem.outside_debt)
    return float((after.clearing.payments - problem.clearing.payments).sum())


def _inject(problem: Problem, amounts: Floats) -> Injection:
    before, after = problem.clearing, problem.clear_with(amounts)
    # The difference of two clearings would lose a small injection to rounding. It serves only
    # for the rescued banks: the remaining defaulters pass on exactly what they get on top.
    extra = before.unpaid * (before.defaulted & ~after.defaulted)
    banks = np.flatnonzero(after.defaulted)
    if banks.size:
        received = amounts + problem.shares.T @ extra
        extra[banks] = solve_feedback(submatrix(problem.shares, banks).T, received[banks])
    return Injection(before.names, amounts, extra)
