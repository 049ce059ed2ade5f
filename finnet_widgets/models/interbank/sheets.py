"""Balance sheets (equation 1), before and after lenders are matched with borrowers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...core.columns import bank_columns
from ...core.inputs import Floats, Names, check_debts
from ...core.network import Network
from ...core.reconstruction import reconstruct
from ...core.tables import Tabular, bank_frame

if TYPE_CHECKING:
    import pandas as pd

_ITEMS = ("cash", "non_liquid", "lending", "borrowing", "deposits")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class BalanceSheets(Tabular):
    """cash c + non_liquid n + lending l = deposits d + borrowing b + equity e, for each bank."""

    cash: Floats
    non_liquid: Floats
    lending: Floats
    borrowing: Floats
    deposits: Floats
    names: Names

    def __init__(
        self,
        cash: Any,
        non_liquid: Any,
        lending: Any,
        borrowing: Any,
        deposits: Any,
        names: Any = None,
    ) -> None:
        given = dict(zip(_ITEMS, (cash, non_liquid, lending, borrowing, deposits), strict=True))
        names, columns = bank_columns(names, **given)
        for item, value in zip((*_ITEMS, "names"), (*columns, names), strict=True):
            object.__setattr__(self, item, value)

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

    def to_frame(self) -> pd.DataFrame:
        items = (*_ITEMS, "equity", "total_assets")
        return bank_frame(self.names, {item: getattr(self, item) for item in items})


@dataclass(frozen=True, eq=False, init=False, repr=False)
class System(BalanceSheets):
    """Balance sheets with a network, whose rows owe: the transpose of the paper's X."""

    network: Network

    def __init__(self, network: Any, cash: Any, non_liquid: Any, deposits: Any) -> None:
        if not isinstance(network, Network):
            network = Network(check_debts(network, beside=cash))
        super().__init__(cash, non_liquid, network.claims, network.debts, deposits, network.names)
        object.__setattr__(self, "network", network)
