"""A network together with what each bank owns and owes outside it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .clearing import Clearing, clear
from .errors import InputError, listing
from .inputs import Floats, Names, bank_values, check_debts, check_number
from .network import Network
from .tables import Tabular, bank_frame

if TYPE_CHECKING:
    import pandas as pd

SHEET_COLUMNS = ("cash_flows", "outside_debt", "senior_debt")
ASSUMED_CAPITAL_RATIO = 0.04
ASSUMED_INTERBANK_SHARE = 0.5


@dataclass(frozen=True, eq=False, init=False, repr=False)
class BankingSystem(Tabular):
    """Full balance sheets. `clear` explains the three columns. A system never changes."""

    network: Network
    cash_flows: Floats
    outside_debt: Floats
    senior_debt: Floats

    def __init__(
        self, network: Any, cash_flows: Any, outside_debt: Any = 0.0, senior_debt: Any = 0.0
    ) -> None:
        if not isinstance(network, Network):
            network = Network(check_debts(network, beside=cash_flows))
        object.__setattr__(self, "network", network)
        for what, given in zip(SHEET_COLUMNS, (cash_flows, outside_debt, senior_debt), strict=True):
            values = bank_values(given, what, network.names, len(network)).copy()
            values.flags.writeable = False
            object.__setattr__(self, what, values)

    @classmethod
    def assumed(
        cls,
        network: Network,
        capital_ratio: float = ASSUMED_CAPITAL_RATIO,
        interbank_share: float = ASSUMED_INTERBANK_SHARE,
    ) -> BankingSystem:
        """Make up solvent balance sheets for a network that came without any.

        A bank's size is such that the larger of its interbank claims and debts is
        ``interbank_share`` of its assets. Its equity is ``capital_ratio`` of them. The rest of
        each side is outside the network, and outside debt ranks equally with interbank debt.
        """
        capital = check_number(capital_ratio, "The capital ratio", 0, 1)
        share = check_number(interbank_share, "The interbank share", 0, 1, above=True)
        if capital + share > 1:
            raise InputError(
                f"Equity ({capital:.0%} of assets) and interbank debt (up to {share:.0%}) add up "
                "to more than the whole balance sheet. Lower one of them."
            )
        assets = np.maximum(network.claims, network.debts) / share
        outside_debt = np.maximum(0, (1 - capital) * assets - network.debts)
        return cls(network, np.maximum(0, assets - network.claims), outside_debt)

    @classmethod
    def from_table(cls, network: Network, table: Any) -> BankingSystem:
        """Take balance sheets from a DataFrame indexed by bank, or from a dict of columns.

        The columns are ``cash_flows``, and optionally ``outside_debt`` and ``senior_debt``.
        """
        headings = list(table.keys()) if hasattr(table, "keys") else []
        if "cash_flows" not in headings or not set(headings) <= set(SHEET_COLUMNS):
            raise InputError(
                "Balance sheets need the column cash_flows, and may have outside_debt and "
                f"senior_debt, but these have {listing(headings) or 'no columns'}."
            )
        return cls(network, **{heading: table[heading] for heading in headings})

    @property
    def names(self) -> Names:
        return self.network.names

    @property
    def net_worth(self) -> Floats:
        """Assets less debts if every bank paid in full. Below zero, a bank fails on its own."""
        assets = self.cash_flows + self.network.claims
        return assets - self.network.debts - self.outside_debt - self.senior_debt

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, BankingSystem)
            and self.network == other.network
            and all(np.array_equal(getattr(self, c), getattr(other, c)) for c in SHEET_COLUMNS)
        )

    def __hash__(self) -> int:
        return hash(self.network)

    def clear(self, *, default_cost: Any = 0.0, keep_rounds: bool = False) -> Clearing:
        """`clear` for this system's debts and balance sheets."""
        return clear(
            self.network, **self._columns(), default_cost=default_cost, keep_rounds=keep_rounds
        )

    def shocked(self, shocks: Mapping[str, float]) -> BankingSystem:
        """Each named bank loses that share, from 0 to 1, of its cash flow."""
        cash_flows = self.cash_flows.copy()
        for name, share in shocks.items():
            lost = check_number(share, f"The shock to {name}, as a share,", 0, 1)
            cash_flows[self.network.position(name)] *= 1 - lost
        return BankingSystem(self.network, cash_flows, self.outside_debt, self.senior_debt)

    def with_debt(self, debtor: str, creditor: str, amount: float) -> BankingSystem:
        """Set what ``debtor`` owes ``creditor``. Zero removes the debt."""
        return BankingSystem(self.network.with_debt(debtor, creditor, amount), **self._columns())

    def with_bank(self, name: str) -> BankingSystem:
        """Add a bank with an empty balance sheet."""
        columns = {what: np.append(values, 0.0) for what, values in self._columns().items()}
        return BankingSystem(self.network.with_bank(name), **columns)

    def without_bank(self, name: str) -> BankingSystem:
        """Remove a bank, with its debts and claims."""
        position = self.network.position(name)
        columns = {what: np.delete(values, position) for what, values in self._columns().items()}
        return BankingSystem(self.network.without_bank(name), **columns)

    def with_sheet(self, name: str, **amounts: float) -> BankingSystem:
        """Set any of one bank's ``cash_flows``, ``outside_debt`` and ``senior_debt``."""
        if unknown := amounts.keys() - set(SHEET_COLUMNS):
            raise InputError(f"A balance sheet has {listing(SHEET_COLUMNS)}, not {min(unknown)}.")
        columns = {what: values.tolist() for what, values in self._columns().items()}
        for what, amount in amounts.items():
            columns[what][self.network.position(name)] = amount
        return BankingSystem(self.network, **columns)

    def to_frame(self) -> pd.DataFrame:
        columns = {
            "cash_flows": self.cash_flows,
            "claims": self.network.claims,
            "debts": self.network.debts,
            "outside_debt": self.outside_debt,
            "senior_debt": self.senior_debt,
            "net_worth": self.net_worth,
        }
        return bank_frame(self.names, columns)

    def _columns(self) -> dict[str, Any]:
        return {what: getattr(self, what) for what in SHEET_COLUMNS}
