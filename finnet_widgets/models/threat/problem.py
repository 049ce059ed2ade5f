"""The paper's inputs, checked and cleared once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...core.clearing import Clearing, clear
from ...core.errors import InputError
from ...core.inputs import Debts, Floats, Matrix, check_debts, describe_cell
from ...core.sensitivity import repayment_gradient


def positive_amounts(debts: Debts, values: Any, what: str, *, scenarios: bool = False) -> Floats:
    """Check cash flows, or what they are proportional to."""
    amounts = debts.per_bank(values, what, scenarios=scenarios)
    if not amounts.all():
        raise InputError(
            f"{what} of {describe_cell(np.argwhere(amounts == 0)[0], debts.labels)} is 0. "
            "The threat model needs positive cash flows, which make the clearing unique: "
            "give it a small amount."
        )
    return amounts


@dataclass(frozen=True, eq=False)
class Problem:
    debts: Debts
    cash_flows: Floats
    outside_debt: Floats

    @classmethod
    def of(
        cls, liabilities: Any, cash_flows: Any, outside_debt: Any, *, scenarios: bool = False
    ) -> Problem:
        debts = check_debts(liabilities, beside=cash_flows)
        cash = positive_amounts(debts, cash_flows, "cash_flows", scenarios=scenarios)
        return cls(debts, cash, debts.per_bank(outside_debt, "outside_debt"))

    @cached_property
    def clearing(self) -> Clearing:
        return self.clear_with(0.0)

    @cached_property
    def index(self) -> Floats:
        return repayment_gradient(self.clearing)

    @cached_property
    def shares(self) -> Matrix:
        """P: the share of the row's debt that it owes the column. Zero if it owes nothing."""
        owed = self.debts.owed + self.outside_debt
        shares = self.debts.matrix * (1 / np.where(owed > 0, owed, 1))[:, None]
        return sparse.csr_array(shares) if sparse.issparse(shares) else shares

    def clear_with(self, extra_cash: Any) -> Clearing:
        return clear(self.debts, self.cash_flows + extra_cash, outside_debt=self.outside_debt)

    def position(self, bank: Any) -> int:
        """Where a bank stands, given its name or, as an integer, that position itself."""
        names = self.clearing.names
        if isinstance(bank, int | np.integer) and 0 <= bank < len(names):
            return int(bank)
        if bank not in names:
            raise InputError(
                f"There is no bank {bank!r}. Give a name, or a position from 0 to {len(names) - 1}."
            )
        return names.index(bank)
