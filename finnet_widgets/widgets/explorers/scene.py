"""What explorers that show a network share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import traitlets

from ...core.clearing import Clearing
from ...core.network import Network
from ...core.system import BankingSystem
from ...core.tables import DataFrame, Tabular
from ..components import BalanceSheetBars, Item, NetworkPicture, NetworkView, RankingBars, theme
from ..components.parameters import BankName, ByBank, Menu, Step, set_by_hand
from ..components.player import END, player_for
from ..explorer import Explorer
from .sentences import bank_words

SQUARE = {"0": (0.11, 0.0), "1": (0.89, 0.0), "2": (0.89, 1.0), "3": (0.11, 1.0)}
_LONGEST_MENU = 500
View = TypeVar("View", bound=NetworkView)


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

    def to_frame(self) -> DataFrame:
        return self.model.to_frame().assign(**self.columns)


class TieScene(Explorer):
    """A scene that shows banks, and the debts or stakes that tie them.

    Attributes:
        positions: where banks stand, as {name: (x, y)} in the unit square
    """

    positions = ByBank({}, pair=True)
    _look: Mapping[str, Any] = {}  # keywords for every picture of the scene
    _network_views: Sequence[NetworkView] = ()

    def click(self, name: str) -> None:
        """Do what a click on this bank does."""

    def edit(self, /, **parameters: Any) -> None:
        """A preset or a file is laid out afresh. When only the system is edited, its banks are
        pinned where they stand, so that it is saved in the shape that it has on screen."""
        views = self._network_views
        system = self._checked(parameters).get("system")
        if "positions" in parameters:
            for view in views:
                view.forget_places()
        elif system is not None and views:
            staying = {n: place for n, place in views[0].places.items() if n in system.names}
            parameters["positions"] = (
                staying if 2 * len(staying) >= len(system.names) else self.positions
            )
        super().edit(**parameters)

    def draw_network(
        self, title: str, system: Any, state: Clearing | None = None, **picture: Any
    ) -> None:
        """Draw a network, or a system's debts and stakes, in one state of its clearing if one is
        given. Other keywords go to `NetworkPicture`."""
        self.view.draw(picture_of(title, system, state, **{**self._look, **picture}))

    def _build_view(self, width: int, height: int) -> None:
        self.view = self._wired(NetworkView(width, height))

    def _wired(self, view: View) -> View:
        traitlets.link((self, "positions"), (view, "positions"))
        view.on_click(self.click)
        self._network_views = (*self._network_views, view)
        return view


class NetworkScene(TieScene):
    """A network, and one bank's balance sheet.

    Attributes:
        selected: the name of the bank whose balance sheet shows beside the network
    """

    selected = BankName("")

    def build_network(self, label: str = "Show the balance sheet of", height: int = 380) -> None:
        """Make ``view``, ``sheet`` and ``bank_menu``, the keyboard's way to pick a bank."""
        self._build_view(440, height)
        self.sheet = BalanceSheetBars(350, 170)
        self.bank_menu = Menu(label, partial(set_by_hand, self, "selected"))
        self.bank_menu.control_name = "selected"

    def click(self, name: str) -> None:
        self.selected = name

    def draw_network(  # type: ignore[override]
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
        super().draw_network(title, system, state, **{"selected": name, **picture})
        few = len(system.names) <= _LONGEST_MENU
        self.bank_menu.offer(system.names if few else self.view.shown_names, name)
        sides = _balance_sheet(system, state, bank, default_cost)
        self.sheet.draw(f"Balance sheet of {bank_words(name)}", sides, top=top)


class RoundsScene(TieScene):
    """A network on which a ``player`` steps through the rounds of a cascade.

    Attributes:
        step: the round on screen; -1 is the last
    """

    step = Step(END)

    def _build_rounds(self, width: int, height: int, **pace: int) -> None:
        self._build_view(width, height)
        self.player = player_for(self, "Round", **pace)

    def _on_screen(self, clearing: Clearing) -> Clearing:
        """Give the player these rounds, and return the one that it shows."""
        rounds = clearing.rounds or (clearing,)
        self.player.last = len(rounds) - 1
        return rounds[self.player.shown]

    def _frame_on_screen(self, clearing: Clearing) -> DataFrame:
        return self._on_screen(clearing).to_frame().assign(round=self.player.shown)


def picture_of(title: str, system: Any, state: Clearing | None, **picture: Any) -> NetworkPicture:
    if state is not None:
        picture = {"ratios": state.ratios, "defaulted": state.defaulted, **picture}
    if isinstance(system, BankingSystem) and system.share_holdings is not None:
        picture = {"stakes": system.share_holdings, "stake_format": theme.percent, **picture}
    if isinstance(system, BankingSystem) and system.holdings is not None:
        is_priced = state is not None and len(state.prices) == len(system.asset_names)
        prices = state.prices if state is not None and is_priced else 1.0
        assets = {"holdings": system.holdings, "asset_names": system.asset_names, "prices": prices}
        picture = {**assets, **picture}
    if isinstance(network := getattr(system, "network", system), Network):
        return NetworkPicture(title, network, **picture)
    return NetworkPicture.of_stakes(title, system.names, system.stakes, **picture)


def draw_unpaid(
    bars: RankingBars,
    names: Sequence[str],
    state: Clearing,
    title: str = "Share of debt unpaid, 1 − θ",
    ranked: bool = False,
) -> None:
    look: Any = {"colour": theme.DEFAULT, "format": theme.percent}
    bars.draw(title, names, 1 - state.ratios, top=1, ranked=ranked, **look)


def _balance_sheet(
    system: BankingSystem, state: Clearing, bank: int, default_cost: float
) -> dict[str, list[Item]]:
    """Where a bank's money comes from and goes to. The solid parts of the two sides are equal."""
    assets, senior = state.assets[bank], system.senior_debt[bank]
    received, tied = assets - system.cash_flows[bank], []
    if {"shares", "holdings"} & {*system.ties}:
        repaid = (system.network.liabilities.T @ state.ratios)[bank]
        received, tied = repaid, [Item("shares and assets", received - repaid, theme.STAKE)]
    lost = default_cost * assets * state.defaulted[bank]
    senior_unpaid = state.senior_unpaid[bank]
    return {
        "Money in": [
            Item("cash flow", system.cash_flows[bank], theme.SKY),
            *tied,
            Item("received", received, theme.PAID),
            Item("not received", system.network.claims[bank] - received, theme.DEFAULT, True),
        ],
        "Money out": [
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
