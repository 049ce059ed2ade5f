"""An explorer that shows a network, with the balance sheet of the bank that the user picks."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import traitlets

from ...core.clearing import Clearing
from ...core.system import BankingSystem
from ...core.tables import Tabular
from ..components import BalanceSheetBars, Item, NetworkPicture, NetworkView, theme
from ..components.parameters import BankName, ByBank, bank_menu, offer
from ..explorer import Explorer
from .sentences import bank_words

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_MENU = 500


@dataclass(frozen=True, eq=False, repr=False)
class Outcome(Tabular):
    """A model's result, with further numbers that a scene shows beside it.

    Those in ``columns`` have one value for each row of its table, or one for all. They and the
    model's own fields can be read as attributes.
    """

    model: Any
    columns: Mapping[str, Any] = field(default_factory=dict)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in ("model", "columns"):
            raise AttributeError(name)
        return self.columns[name] if name in self.columns else getattr(self.model, name)

    def to_frame(self) -> pd.DataFrame:
        return self.model.to_frame().assign(**self.columns)


class NetworkScene(Explorer):
    """selected   the name of the bank whose balance sheet shows
    positions  where banks stand, as {name: (x, y)} in the unit square"""

    selected = BankName("")
    positions = ByBank({}, pair=True)

    def build_network(self, label: str = "Show the balance sheet of", height: int = 380) -> None:
        """Make ``view``, ``sheet`` and ``bank_menu``, the keyboard's way to pick a bank."""
        self.view, self.sheet = NetworkView(440, height), BalanceSheetBars(350, 170)
        self.bank_menu = bank_menu(label)
        self._offering = False
        traitlets.link((self, "positions"), (self.view, "positions"))
        self.view.on_click(self.click)
        self.bank_menu.observe(self._on_menu, "value")

    def click(self, name: str) -> None:
        """Do what a click on this bank does."""
        self.selected = name

    def draw_network(
        self,
        title: str,
        system: BankingSystem,
        state: Clearing,
        *,
        top: float = 0.0,
        default_cost: float = 0.0,
        **picture: Any,
    ) -> None:
        """Draw the system in one state of its clearing. ``top`` is the balance sheet's least
        scale; other keywords go to `NetworkPicture`."""
        name = self.selected or system.names[0]
        bank = system.network.position(name)
        picture.setdefault("tags", payment_tags(state))
        self.view.draw(
            NetworkPicture(title, system.network, state.ratios, state.defaulted, name, **picture)
        )
        self._offering = True
        try:
            few = len(system.names) <= _LONGEST_MENU
            offer(self.bank_menu, system.names if few else self.view.shown_names, name)
        finally:
            self._offering = False
        sides = _balance_sheet(system, state, bank, default_cost)
        self.sheet.draw(f"Balance sheet of {bank_words(name)}", sides, top=top)

    def _on_menu(self, change: Any) -> None:
        if not self._offering:
            self.selected = change.new


def _balance_sheet(
    system: BankingSystem, state: Clearing, bank: int, default_cost: float
) -> dict[str, list[Item]]:
    """Where a bank's money comes from and goes to. The solid parts of the two sides are equal."""
    assets, senior = state.assets[bank], system.senior_debt[bank]
    received = assets - system.cash_flows[bank]
    lost = default_cost * assets * state.defaulted[bank]
    senior_unpaid = state.senior_unpaid[bank]
    return {
        "In": [
            Item("cash flow", system.cash_flows[bank], theme.SKY),
            Item("received", received, theme.PAID),
            Item("not received", system.network.claims[bank] - received, theme.DEFAULT, True),
        ],
        "Out": [
            Item("default cost", lost, theme.DEFAULT),
            Item("to senior debt", senior - senior_unpaid, theme.ORANGE),
            Item("pays", state.payments[bank], theme.PAID),
            Item("unpaid", state.unpaid[bank] + senior_unpaid, theme.DEFAULT, True),
            Item("equity", state.equity[bank], theme.SAFE),
        ],
    }


def payment_tags(state: Clearing) -> dict[str, str]:
    return {
        state.names[bank]: f"pays {theme.percent(state.ratios[bank])}"
        for bank in state.defaulted.nonzero()[0]
    }
