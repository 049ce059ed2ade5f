"""The explorer for any network."""

from __future__ import annotations

import io
from contextlib import suppress
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd
import traitlets

from ...core.clearing import Clearing
from ...core.conversion import as_system, is_system
from ...core.errors import InputError
from ...core.network import Network
from ...core.reconstruction import RECONSTRUCTED
from ...core.system import (
    ASSUMED_CAPITAL_RATIO,
    ASSUMED_INTERBANK_SHARE,
    SHEET_COLUMNS,
    BankingSystem,
)
from ...data import demange
from ...files import scenarios
from ...files.readers import read_balance_sheets
from ...files.sheets import system_from_sheets
from ...files.stress_inputs import with_notes
from ...models import threat
from ...models.stress.assumptions import assume_sheets
from ..components import Choice, RankingBars, Slider
from ..components.drawers import upload_button
from ..components.editor import NetworkEditor
from ..components.layout import reveal
from ..components.money import MoneyUnit
from ..components.parameters import ByBank, Parameter, share_slider
from ..components.player import END, player_for
from . import sources
from .scene import NetworkScene, RoundsScene, draw_unpaid
from .sentences import describe_cascade, describe_shocks, describe_target

_SHOCK = share_slider(0.0, "Cash flow that it loses")
_FIRST_SHOCK = 0.5
_ALL_WELL = "Each circle is a bank. None is in default"
AS_OPENED, NO_SHOCK = "As opened", "No shock"
MOST_WITH_ROUNDS = 500  # each round takes a solve, and there may be one for every bank


class SystemParameter(Parameter):
    def check(self, value: Any) -> Any:
        if isinstance(value, dict):
            return scenarios.system_from_json(value)
        if is_system(value):
            return as_system(value)
        return value if isinstance(value, Network) else Network(value)

    def to_json(self, value: Any) -> Any:
        return scenarios.system_to_json(value)


class NetworkExplorer(NetworkScene, RoundsScene):
    """Shock banks, play the cascade, rank the threats and edit the network.

    Attributes:
        system: a `BankingSystem`; or a `Network`, whose balance sheets are then assumed from
            ``capital_ratio`` and ``interbank_share``
        shocks: {name: the share of its cash flow that the bank loses}
        shock: the selected bank's entry in ``shocks``: a trait, but not a parameter
        selected: the name of the bank whose balance sheet shows; "" is the first
        positions: where banks stand, as {name: (x, y)} in the unit square
        default_cost: the share of a defaulter's assets that is lost
        step: the default round on screen; -1 is the last
        click_action: "shock" or "select"
        ranking: "threat" or "unpaid"
        result: a `threat.ThreatAnalysis` of the shocked system
    """

    kind = "network"
    title = "Who pays whom"
    premise = "Each bank must pay its debts from its cash flow and from what other banks repay it."
    first_charts = (0, 1)
    first_controls = ("selected", "shock", "step")

    system = SystemParameter(demange.three_banks())
    shocks = ByBank({})
    default_cost = share_slider(0.0, "Assets lost in a default")
    capital_ratio = Slider(
        ASSUMED_CAPITAL_RATIO, "Assumed equity / assets", unit="%", low=0, high=0.3, step=0.005
    )
    interbank_share = Slider(
        ASSUMED_INTERBANK_SHARE,
        "Assumed interbank share",
        unit="%",
        low=0.05,
        high=0.95,
        step=0.05,
    )
    click_action = Choice(
        "shock",
        "A click on a bank",
        {"shock": "shocks it, or undoes that", "select": "only selects it"},
    )
    ranking = Choice(
        "threat", "Rank banks by", {"threat": "threat index", "unpaid": "share of debt unpaid"}
    )
    money_unit = MoneyUnit("")
    shock = traitlets.Float(0.0)

    def __init__(self, system: Any = None, **parameters: Any) -> None:
        if system is not None:
            parameters["system"] = system
        self._opening = self._checked(parameters)
        # A click always does the same, whatever the slider was last left at.
        self._click_size = max(self._opening.get("shocks", {}).values(), default=0) or _FIRST_SHOCK
        self.presets = {AS_OPENED: self._opening}
        if self._opens_shocked:
            self.presets[NO_SHOCK] = {"shocks": {}}
        super().__init__(**parameters)

    def build(self) -> Any:
        self.build_network("Selected bank", height=self.picture_height(len(self._network)))
        self.view.add_class("finnet-toggles")
        self.bars = RankingBars(350, 210)
        self.player, self.editor = player_for(self), NetworkEditor(self)
        self.shock_slider = _SHOCK.control_for(self, "shock")
        controls = [self.bank_menu, self.shock_slider, "click_action", "default_cost"]
        controls += ["capital_ratio", "interbank_share", "ranking", self.player]
        return controls, [[self.view], [self.sheet, self.bars]]

    def picture_height(self, banks: int) -> int:
        return 370 if banks <= 5 else 390

    def extra_drawers(self) -> Any:
        def take(content: bytes) -> None:
            self.editor.attempt(lambda: self.set_balance_sheets(io.BytesIO(content)))

        upload = upload_button("Load balance sheets (CSV)", ".csv,.tsv,.txt", take)
        return {"Edit the network": widgets.VBox([self.editor, widgets.HBox([upload])])}

    def show_settings(self) -> None:
        """Bring the controls that no parameter drives up to date."""
        for assumption in ("capital_ratio", "interbank_share"):
            reveal(self.panel.controls[assumption], isinstance(self.system, Network))
        self.shock = self.shocks.get(self._selected, 0.0)

    def compute(self) -> threat.ThreatAnalysis:
        self.show_settings()
        return threat.analyse(
            self._sheets().shocked(self.shocks),
            default_cost=self.default_cost,
            keep_rounds=len(self._network) <= MOST_WITH_ROUNDS,
        )

    def draw(self, result: threat.ThreatAnalysis) -> str:
        clearing, before = result.clearing, self._sheets()
        state = self._on_screen(clearing)
        step, last = self.player.shown, self.player.last
        bank = before.network.position(self._selected)
        title = self._closing_title() if clearing.defaulted.any() else _ALL_WELL
        if step < last:
            title = f"Round {step} of {last}" + ": as if every debt were paid" * (step == 0)
        self.draw_network(
            title,
            result.system,
            state,
            top=before.only("debts").cash_flows[bank] + before.network.claims[bank],
            default_cost=self.default_cost,
            shocked=[name for name, share in self.shocks.items() if share],
            hint=self._hint(),
        )
        self.editor.show(before, self.bank_menu.options, self._selected)
        said = [self._describe_shocks(), self._describe_round(clearing, step)]
        said.append(self._draw_ranking(result, state, is_final=step == last))
        return " ".join(filter(None, said))

    def _describe_round(self, clearing: Clearing, step: int) -> str:
        return describe_cascade(clearing, step, self.money_unit)

    def _draw_ranking(self, result: threat.ThreatAnalysis, state: Clearing, is_final: bool) -> str:
        if self.ranking != "threat" or np.isnan(result.threat_index).any():
            draw_unpaid(self.bars, state.names, state, "Share of debt unpaid", ranked=True)
            return ""
        index = result.threat_index
        title = "Threat index: debt repaid per unit of rescue" + ", in the end" * (not is_final)
        if result.clearing.defaulted.any() and not index.any():
            title = "Threat index: 0, as a small rescue repays no more debt"
        self.bars.draw(title, state.names, index, top=_round_up(index.max()), ranked=True)
        is_seen = is_final and self.bars not in self.face.stage.others
        return describe_target(result) if is_seen and result.clearing.defaulted.any() else ""

    def frame_of(self, result: Any) -> pd.DataFrame:
        if isinstance(result, threat.ThreatAnalysis) and self.player.shown < self.player.last:
            return self._frame_on_screen(result.clearing)
        return super().frame_of(result)

    def footnote(self) -> str:
        notes = list(self._network.notes)
        if isinstance(self.system, Network):
            with suppress(InputError):  # the sentence says why there are none
                notes.append(self._assumed()[1])
        if self.money_unit:
            notes.append(f"Amounts are in {self.money_unit}.")
        return " ".join(notes)

    def caution(self) -> str:
        is_guess = any(note.startswith(RECONSTRUCTED) for note in self._network.notes)
        debts = "Who owes whom is estimated from totals, not observed. " * is_guess
        sheets = "The balance sheets are assumed, not data." * isinstance(self.system, Network)
        return (debts + sheets).strip()

    def click(self, name: str) -> None:
        shocks = dict(self.shocks)
        if self.click_action == "select" or shocks.pop(name, 0):
            self.update(selected=name, shocks=shocks)
            return
        # The first round comes with the shock, or the ending would flash by before it.
        step = 1 if self.face.companion.may_move else END
        self.update(selected=name, shocks={**shocks, name: self._click_size}, step=step)
        self.play_rounds(1)

    def in_money(self, text: str) -> str:
        return text  # no text here is written in euros, but a bank's name might be

    def set_debt(self, debtor: str, creditor: str, amount: float) -> None:
        """Set what ``debtor`` owes ``creditor``. Zero removes the debt."""
        self._edit_system(self.system.with_debt(debtor, creditor, amount))

    def add_bank(self, name: str) -> None:
        """Add a bank with no debts or claims, and select it."""
        name = str(name).strip()
        self._edit_system(self.system.with_bank(name), selected=name)

    def remove_bank(self, name: str) -> None:
        """Remove a bank, with its debts and its claims."""
        self._edit_system(self.system.without_bank(name))

    def set_sheet(self, name: str, **amounts: float) -> None:
        """Set a bank's ``cash_flows``, ``outside_debt`` or ``senior_debt``, before any shock.
        If balance sheets were assumed, the other banks keep the ones they have now."""
        self._edit_system(self._sheets().with_sheet(name, **amounts))

    def set_balance_sheets(self, source: Any) -> None:
        """Take every bank's balance sheet from a file or a table."""
        self.edit(system=with_sheets(self._network, source))

    @property
    def _network(self) -> Network:
        return sources.network_of(self.system)

    @property
    def _selected(self) -> str:
        return self.selected or self._network.names[0]

    @property
    def _opens_shocked(self) -> bool:
        return bool(self._opening.get("shocks") or self._opening.get("asset_shock"))

    def _preset_values(self, name: str) -> dict[str, Any]:
        # Removing the shock must not cost the user their edits.
        return dict(self._preset(name)) if name == NO_SHOCK else super()._preset_values(name)

    def _closing_title(self) -> str:
        return "After the losses have spread"

    def _describe_shocks(self) -> str:
        return describe_shocks(self.shocks)

    def _hint(self) -> str:
        if self._opens_shocked:  # a late hint moves banks
            return ""
        if self.click_action == "select":
            return "" if self.selected else "Click a bank to see its books"
        return "" if self._describe_shocks() else "Click a bank to give it a loss"

    def _sheets(self) -> BankingSystem:
        return self._assumed()[0] if isinstance(self.system, Network) else self.system

    def _assumed(self) -> tuple[BankingSystem, str]:
        """The balance sheets of a bare network, and what they assume in words."""
        return assume_sheets(self._network, self.capital_ratio, self.interbank_share, {}, {})

    def _edit_system(self, system: Network | BankingSystem, **parameters: Any) -> None:
        first = self._preset(AS_OPENED).get("system", self.system).names
        self.edit(system=sources.edited(system, self.system, first), **parameters)

    @traitlets.validate("shock")
    def _check_shock(self, proposal: Any) -> float:
        return self._checked({"shocks": {self._selected: proposal.value}})["shocks"][self._selected]

    @traitlets.observe("shock")
    def _on_shock(self, change: Any) -> None:
        if change.new != self.shocks.get(self._selected, 0.0):
            self.shocks = {**self.shocks, self._selected: change.new}

    @traitlets.observe("system")
    def _on_new_system(self, change: Any) -> None:
        if not self.children:
            return
        if not (self._updating or self._is_recording):  # undo takes back a plain assignment too
            self._history.record({"system": change.old})
        if departed := set(change.old.names) - set(change.new.names):
            self.update(
                shocks={n: share for n, share in self.shocks.items() if n not in departed},
                selected="" if self.selected in departed else self.selected,
            )


def with_sheets(network: Network, source: Any) -> BankingSystem:
    """The network with balance sheets from a file, a table, or just the cash flows."""
    by_bank = isinstance(source, dict) and not source.keys() & set(SHEET_COLUMNS)
    if by_bank or isinstance(source, list | tuple | np.ndarray | pd.Series):
        return BankingSystem(network, cash_flows=source)
    if not hasattr(source, "keys"):
        source = read_balance_sheets(source)
    return system_from_sheets(with_notes(network, source, "Balance sheets"), source)


def _round_up(index: float) -> float:
    """2, 4, 8 and so on: a scale that seldom has to change."""
    top = 2.0
    while top < index:
        top *= 2
    return top
