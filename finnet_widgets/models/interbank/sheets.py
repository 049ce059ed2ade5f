"""Balance sheets (equation 1), before and after lenders are matched with borrowers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...core.columns import bank_columns
from ...core.conversion import SystemLike, with_only
from ...core.copying import Replaceable
from ...core.errors import InputError
from ...core.inputs import Floats, Labels, Names, NetworkLike, PerBank
from ...core.matrices import check_debts
from ...core.network import Network
from ...core.reconstruction import reconstruct
from ...core.system import BankingSystem
from ...core.tables import DataFrame, Tabular, bank_frame

_ITEMS = ("cash", "non_liquid", "lending", "borrowing", "deposits")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class BalanceSheets(Tabular, Replaceable):
    """cash c + non_liquid n + lending l = deposits d + borrowing b + equity e, for each bank."""

    cash: Floats
    non_liquid: Floats
    lending: Floats
    borrowing: Floats
    deposits: Floats
    names: Names

    def __init__(
        self,
        cash: PerBank,
        non_liquid: PerBank,
        lending: PerBank,
        borrowing: PerBank,
        deposits: PerBank,
        names: Labels | None = None,
    ) -> None:
        given = dict(zip(_ITEMS, (cash, non_liquid, lending, borrowing, deposits), strict=True))
        names, columns = bank_columns(names, **given)
        self._keep(names=names, **dict(zip(given, columns, strict=True)))

    @property
    def total_assets(self) -> Floats:
        """q, at the price 1."""
        return self.cash + self.non_liquid + self.lending

    @property
    def equity(self) -> Floats:
        """Total assets less deposits and borrowing."""
        return self.total_assets - self.deposits - self.borrowing

    def matched(self, method: str = "ras", **options: Any) -> System:
        """Decide who lends to whom. The arguments are those of `reconstruct`."""
        network = reconstruct(self.lending, self.borrowing, method, names=self.names, **options)
        return System(network, self.cash, self.non_liquid, self.deposits)

    def to_system(self) -> BankingSystem:
        """Raise `InputError`: a system needs a network, which `matched` adds."""
        raise InputError("These balance sheets have no network yet. Pass sheets.matched().")

    def to_frame(self) -> DataFrame:
        items = (*_ITEMS, "equity", "total_assets")
        return bank_frame(self.names, {item: getattr(self, item) for item in items})


@dataclass(frozen=True, eq=False, init=False, repr=False)
class System(BalanceSheets):
    """Balance sheets with a network, whose rows owe: the transpose of the paper's X."""

    network: Network

    def __init__(
        self, network: NetworkLike, cash: PerBank, non_liquid: PerBank, deposits: PerBank
    ) -> None:
        if not isinstance(network, Network):
            network = Network(check_debts(network, beside=cash))
        super().__init__(cash, non_liquid, network.claims, network.debts, deposits, network.names)
        self._keep(network=network)

    @classmethod
    def from_system(cls, system: SystemLike) -> System:
        """Cash flows are cash, the one common asset is non-liquid, and senior debt is deposits."""
        system = with_only(system, "Aldasoro, Delli Gatti and Faia", "debts", "holdings")
        if system.holdings is None or len(system.asset_names) > 1:
            remedy = "system.replace(holdings=system.holdings.sum(axis=1))"
            if system.holdings is None:
                remedy = (
                    "system.replace(cash_flows=0.1 * system.cash_flows, "
                    "holdings=0.9 * system.cash_flows), if 90% of the cash flows are that asset"
                )
            raise InputError(
                "The model assumes one non-liquid asset, which the shocks hit and banks sell, and "
                f"this system holds {len(system.asset_names) or 'none'}. Pass {remedy}."
            )
        if system.outside_debt.any():
            raise InputError(
                "The model assumes that all outside debt is deposits, which rank first. Pass "
                "system.replace(senior_debt=system.senior_debt + system.outside_debt, "
                "outside_debt=0)."
            )
        return cls(system.network, system.cash_flows, system.holdings[:, 0], system.senior_debt)

    def to_system(self) -> BankingSystem:
        """The inverse of `from_system`."""
        return BankingSystem(self.network, self.cash, 0, self.deposits, holdings=self.non_liquid)
