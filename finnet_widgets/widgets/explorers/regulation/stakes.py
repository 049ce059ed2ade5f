"""Definition 1 on a network that the user edits: each limit, and its two parts."""

from __future__ import annotations

from typing import Any

import ipywidgets as widgets
import numpy as np

from ....core.errors import InputError
from ....core.inputs import check_number
from ....data import belhaj
from ....models import regulation
from ...components import Axis, Choice, Part, RankingBars, StackedBars, theme
from ...components.editor import StakeEditor
from ...components.parameters import BankName, Parameter
from ...components.theme import euros, fixed
from ..sentences import bank_labels, bank_words, leaders
from . import stake_scene as scene

_MOST_BANKS = 10
_OPENING_AMOUNT = 40.0
_SIDE_BY_SIDE = {"1": (0.1, 0.5), "2": (0.9, 0.5)}
_SHEET = ("equity", "deposits")


class Banks(Parameter):
    """A `StakeSystem` whose stakes are multiples of one size. The sliders set its returns."""

    def check(self, value: Any) -> Any:
        if isinstance(value, dict) and "stakes" in value:
            try:
                value = regulation.StakeSystem(**value)
            except TypeError:
                raise InputError(f"{self.name} has a field that a StakeSystem lacks.") from None
        if not isinstance(value, regulation.StakeSystem):
            value = regulation.StakeSystem(value)
        if len(value) > _MOST_BANKS:
            raise InputError(
                f"This explorer shows at most {_MOST_BANKS} banks. For more, use regulation.limits."
            )
        return value

    def to_json(self, value: Any) -> Any:
        return value.to_dict()


class StakesExplorer(scene.StakeScene):
    """Click an owner and then another bank, to add or remove a stake.

    Parameters: the ``banks``, whose stakes are multiples of the ``amount``; the ``rule`` of
    `regulation.stakes_from_links`; ``stress_return`` and ``normal_return``. Use `of` to open on a
    system of your own. ``system`` is the one on screen, and the result is its `regulation.Limits`.
    """

    kind = "regulation.stakes"
    title = "Who gains from a stake?"
    premise = (
        "A stake is shares in another bank, paid for in cash. A bank's limit is the most that it "
        "may risk and survive a bad year."
    )
    presets = {
        "Figure 5": {},
        "One link": {"banks": belhaj.numbered([[0, 1], [0, 0]]), "positions": _SIDE_BY_SIDE},
        "A ring": {"banks": belhaj.numbered(np.roll(np.eye(4), 1, axis=1))},
        "A star": {"banks": belhaj.star(amount=1), "amount": 20, "positions": scene.STAR_PLACES},
        "No links": {"banks": belhaj.numbered(np.zeros((4, 4)))},
    }

    first_controls = ("amount",)

    banks = Banks(belhaj.figure5(1))
    selected = BankName("")
    amount = scene.amount_slider(_OPENING_AMOUNT, 80)
    rule = Choice(
        "participation",
        "A bank pays that",
        {"participation": "for each stake", "investment": "for all its stakes"},
    )
    stress_return = scene.stress_return_slider()
    normal_return = scene.normal_return_slider(high=1.1)

    @classmethod
    def of(cls, system: regulation.StakeSystem) -> StakesExplorer:
        """An explorer that opens on this system. The slider then scales all its stakes."""
        return cls(
            banks=system.replace(stakes=system.stakes / _OPENING_AMOUNT),
            stress_return=system.stress_return,
            normal_return=system.normal_return,
        )

    @property
    def system(self) -> regulation.StakeSystem:
        return self.banks.replace(
            stakes=regulation.stakes_from_links(self.banks.stakes, self.amount, self.rule),
            stress_return=self.stress_return,
            normal_return=self.normal_return,
        )

    def click(self, name: str) -> None:
        owner, banks = self.selected, self.banks
        if owner == name or owner not in banks.names:
            self.selected = "" if owner == name else name
        else:
            held = banks.stakes[banks.position(owner), banks.position(name)]
            self.editor.message.attempt(lambda: self.set_stake(owner, name, 0 if held else 1))

    def set_stake(self, owner: str, owned: str, times_p: float) -> None:
        if owner == owned:
            raise InputError("A bank holds no stake in itself. Choose another under “holds in”.")
        banks = self.banks.with_stake(owner, owned, check_number(times_p, "“Multiple”"))
        self.selected = ""  # apart from the edit, so that undo brings back no half-made click
        self.edit(banks=banks)

    def set_sheet(self, name: str, **amounts: float) -> None:
        """Set a bank's outside ``equity`` or its ``deposits``."""
        self.banks.position(name)
        for key in amounts.keys() & _SHEET:
            check_number(amounts[key], f"“{StakeEditor.sheet_labels[key]}”", above=key == "equity")
        columns = {key: self._column(key) | {name: value} for key, value in amounts.items()}
        self.edit(banks=self.banks.replace(**columns))

    def add_bank(self, name: str) -> None:
        """Add a bank with no stakes, and with the first bank's equity and deposits."""
        banks = self.banks
        if name in banks.names:
            raise InputError(f"There is a bank {name} already. Type another name in “New bank”.")
        if len(banks) == _MOST_BANKS:
            raise InputError(f"There is room for {_MOST_BANKS} banks. Use “Remove bank” first.")
        sheets = {key: np.append(getattr(banks, key), getattr(banks, key)[0]) for key in _SHEET}
        stakes = np.pad(banks.stakes, (0, 1))
        self.edit(banks=banks.replace(stakes=stakes, names=(*banks.names, name), **sheets))

    def remove_bank(self, name: str) -> None:
        """Remove a bank, with its stakes and those in it. The last bank cannot be removed."""
        banks = self.banks
        if len(banks) == 1:
            raise InputError(f"{name} is the only bank. Add another before you remove it.")
        kept = np.arange(len(banks)) != banks.position(name)
        columns = {key: np.asarray(getattr(banks, key))[kept] for key in (*_SHEET, "names")}
        self.edit(banks=banks.replace(stakes=banks.stakes[kept][:, kept], **columns))

    def build(self) -> Any:
        self.build_network(420, 440)
        self.bars, self.ratios = StackedBars(370, 250), RankingBars(370, 190)
        self.editor = StakeEditor(self)
        self.editor.amount.description = "Multiple"
        self.editor.link_words = "The stake of {} in {} is {} times “Size of a stake”."
        controls = ["amount", "rule", "stress_return", "normal_return"]
        return controls, [[self.view], [self.bars, self.ratios]]

    def extra_drawers(self) -> dict[str, widgets.DOMWidget]:
        return {"Edit the network": self.editor}

    def compute(self) -> regulation.Limits:
        self.editor.show(self.banks, self.banks.names, self.selected)
        return regulation.limits(self.system)

    def draw(self, result: regulation.Limits) -> str:
        system, limits = result.system, result.investment
        names, labels = system.names, bank_labels(system.names)
        tags = {name: f"may risk {euros(y)}" for name, y in zip(names, limits, strict=True)}
        self._draw_stakes(system, tags)
        split = np.isfinite(result.resource).all()
        alone = regulation.limits(system.replace(stakes=0 * system.stakes))
        change = limits - alone.investment
        parts = [
            Part("from shares it owns", result.risk_sharing - alone.risk_sharing, theme.STAKE),
            Part("from cash that moved", result.resource, theme.ORANGE, hollow=True),
        ]
        money = (system.equity + system.deposits).max()
        self.bars.draw(
            "What the stakes add to each limit",
            labels,
            parts if split else [Part("in all", change, theme.PAID)],
            Axis("Change from having no stakes (€)", -0.4 * money, 0.7 * money, fixed),
            limit=change,
            limit_label="both together",
            totals=change,
        )
        self.ratios.draw(
            "Centrality ratio: 1 + its parts of others",
            labels,
            result.centrality_ratio,
            top=3,
            colour=theme.SKY,
        )
        return _gain_words(result, alone)

    def caution(self) -> str:
        return " ".join(f"⚠ {note}" for note in self.result.notes)

    def footnote(self) -> str:
        banks = self.banks
        usual = (banks.equity == 100).all() and (banks.deposits == 1500).all()
        words = "The same two clicks remove a stake."
        return f"{scene.BASELINE} {words}" if usual and banks.deposit_return == 1.01 else words

    def _draw_stakes(self, system: regulation.StakeSystem, tags: dict[str, str]) -> None:
        picking = self.selected in system.names
        self.draw_network(
            "Who holds shares in whom",
            system,
            selected=self.selected * picking,
            defaulted=system.buffer <= 0,
            states=("has a buffer", "has none") if (system.buffer <= 0).any() else ("", ""),
            tags=tags,
            widest_stake=80,
            hint=f"Now click what {bank_words(self.selected)} buys or sells"
            if picking
            else "Click a buyer, then another bank",
        )

    def _column(self, key: str) -> dict[str, float]:
        return dict(zip(self.banks.names, getattr(self.banks, key), strict=True))


def _gain_words(result: regulation.Limits, alone: regulation.Limits) -> str:
    """The sum that the bars show, for the bank whose limit rises most."""
    if not result.system.stakes.any():
        most = "a bank may risk" if np.ptp(alone.investment) < 0.5 else "the highest limit is"
        return f"With no stakes, {most} {euros(alone.investment.max())}."
    names, change = result.system.names, result.investment - alone.investment
    bank, best = int(change.argmax()), leaders(names, change)
    before, after = round(alone.investment[bank]), round(result.investment[bank])
    who = f"{bank_words(names[bank]).replace('bank', 'Bank', 1)} gains most: its limit goes"
    if len(best) > 1:
        tied = "All banks gain alike" if best == names else "Several banks gain most"
        who = f"{tied}: the limit of {bank_words(names[bank])} goes"
    if after <= before:
        return "These stakes raise no bank's limit."
    said = f"{who} from {euros(before)} with no stakes to {euros(after)}."
    if result.capped.any() or alone.capped.any():
        return f"{said} A limit has reached all of a bank's money, so the parts no longer add up."
    if not np.isfinite(result.resource).all():
        return said
    if not (cash := round(result.resource[bank])):
        return f"{said} All of the rise comes from the shares that it owns."
    if not result.system.stakes[bank].any():
        return f"{said} All of the rise comes from the cash that it was paid."
    return (
        f"{said} Its shares add {euros(after - before - cash)}, and the cash that moved "
        f"{'adds' if cash > 0 else 'takes away'} {euros(abs(cash))}."
    )
