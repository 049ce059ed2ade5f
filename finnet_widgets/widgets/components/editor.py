"""Forms that add, remove and change banks and their debts or stakes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets
import traitlets

from ...core.errors import InputError, listing
from .layout import Words, button, labelled, later, row
from .parameters import offer
from .plain_words import plain_words

_ENTER_SECONDS = 0.3


class Entry(widgets.Text):
    """A field that no redrawing writes in. Whatever the kernel sends to it arrives late,
    and wipes what was typed meanwhile."""

    value = traitlets.CUnicode().tag(sync=True)
    # Keystrokes that are sent one by one queue up, and a click on a button overtakes them.
    continuous_update = traitlets.Bool(False).tag(sync=True)

    def number(self) -> float:
        try:
            return float(self.value.replace("−", "-"))
        except ValueError:
            raise InputError(
                f"Type a number in “{self.description}”, such as 1500 or 0.5, with no comma."
            ) from None

    def on_enter(self, action: Callable[[], None]) -> None:
        """The browser reports the key first, and then the text, but only if that has changed."""
        waiting: list[bool] = []

        def act(_change: Any = None) -> None:
            if waiting:
                waiting.clear()
                action()

        def pressed(_widget: Any, content: Mapping[str, Any], _buffers: Any) -> None:
            if content.get("event") == "submit":
                waiting.append(True)
                if not later(_ENTER_SECONDS, act):  # no kernel, so no text is on its way
                    act()

        self.on_msg(pressed)
        self.observe(act, "value")


class NetworkEditor(widgets.VBox):
    """Calls the owner's ``set_debt``, ``set_sheet``, ``add_bank`` and ``remove_bank``.

    If one refuses with an `InputError`, the message shows here. The amounts always keep their
    text, and a line under them gives the present amounts.
    """

    link = "debt"
    link_labels = ("Debtor", "owes", "the amount")
    link_words = "{} owes {} {}."
    sheet_labels: Mapping[str, str] = {
        "cash_flows": "Cash flow",
        "outside_debt": "Outside debt",
        "senior_debt": "Senior debt",
    }

    def __init__(self, owner: Any) -> None:
        self._owner, self._selected = owner, ""
        self._system: Any = None
        self.debtor = labelled(widgets.Dropdown, self.link_labels[0], 180)
        self.creditor = labelled(widgets.Dropdown, self.link_labels[1], 180)
        self.amount = labelled(Entry, self.link_labels[2], 180)
        self.bank = labelled(widgets.Dropdown, "Bank", 150)
        self.sheet = {
            key: labelled(Entry, label, 178, placeholder="as now")
            for key, label in self.sheet_labels.items()
        }
        self.new_name = labelled(Entry, "New bank", 230)
        self.present, self.message = Words(), Words()
        actions: dict[str, Callable[[], Any]] = {
            f"Set {self.link}": lambda: self._set_link(self.amount.number()),
            f"Remove {self.link}": lambda: self._set_link(0),
            "Set sheet": self._set_sheet,
            "Add bank": self._add_bank,
            "Remove bank": self._remove_bank,
        }
        self.buttons = {
            label: button(label, partial(self.attempt, action)) for label, action in actions.items()
        }
        made = self.buttons
        self.new_name.on_enter(made["Add bank"].click)
        self.amount.on_enter(made[f"Set {self.link}"].click)
        for field in self.sheet.values():
            field.on_enter(made["Set sheet"].click)
        link_buttons = made[f"Set {self.link}"], made[f"Remove {self.link}"]
        super().__init__(
            [
                row(self.debtor, self.creditor, self.amount, *link_buttons),
                row(self.bank, *self.sheet.values(), made["Set sheet"]),
                row(made["Remove bank"], self.new_name, made["Add bank"]),
                self.present,
                self.message,
            ]
        )
        for menu in (self.debtor, self.creditor, self.bank):
            menu.observe(self._describe, "value")

    def show(self, system: Any, names: Sequence[str], selected: str) -> None:
        """Offer ``names``, some or all of the system's banks. The menus keep their choices,
        except that "Bank" goes to a bank that has just been selected."""
        newly = selected if selected != self._selected else None
        unchosen = bool(self.bank.options) and not (self.bank.value or newly)
        self._system, self._selected = None, selected
        with self.bank.hold_sync():
            offer(self.bank, names, newly)
            if unchosen:
                self.bank.value = None
        offer(self.debtor, names)
        offer(self.creditor, names, None if self.creditor.value else names[1 % len(names)])
        self._system = system
        self._describe()

    def attempt(self, action: Callable[[], Any]) -> None:
        """Do an edit, or say here, in the words of these forms, why it is refused."""
        self.message.attempt(action, reword=plain_words)

    def _set_link(self, amount: float) -> None:
        if (one := self.debtor.value) == self.creditor.value:
            raise InputError(
                f"{one} cannot have a {self.link} with itself. Choose another bank under "
                f"“{self.creditor.description}”."
            )
        getattr(self._owner, f"set_{self.link}")(one, self.creditor.value, amount)

    def _set_sheet(self) -> None:
        if self.bank.value is None:
            raise InputError("Choose a bank under “Bank”.")
        amounts = {key: field.number() for key, field in self.sheet.items() if field.value.strip()}
        if not amounts:
            labels = "” or “".join(self.sheet_labels.values())
            raise InputError(f"Type a number in “{labels}”.")
        self._owner.set_sheet(self.bank.value, **amounts)

    def _add_bank(self) -> None:
        if not (name := self.new_name.value.strip()):
            raise InputError("There is no name in “New bank”. To add a bank, type one there.")
        if name in getattr(self._system, "names", ()):
            raise InputError(f"There is a bank {name} already. Type another name in “New bank”.")
        self.new_name.value = ""  # before the slow part, while the next name is not yet begun
        try:
            self._owner.add_bank(name)
        except InputError:
            self.new_name.value = name
            raise

    def _remove_bank(self) -> None:
        if self.bank.value is not None:
            with self.bank.hold_sync():
                self._owner.remove_bank(self.bank.value)
                self.bank.value = None  # so that the rest of a double click finds no bank

    def _amounts(self, system: Any) -> Any:
        return system.network.liabilities

    def _describe(self, _change: Any = None) -> None:
        if (system := self._system) is None:
            return
        position, ends = system.names.index, (self.debtor.value, self.creditor.value)
        amount = self._amounts(system)[tuple(map(position, ends))]
        sheet = "Choose a bank under “Bank” to change or remove it."
        if (bank := self.bank.value) is not None:
            parts = (
                f"{label.lower()} {getattr(system, key)[position(bank)]:.10g}"
                for key, label in self.sheet_labels.items()
            )
            sheet = f"{bank} has {listing(parts)}."
        self.present.say(f"Now: {self.link_words.format(*ends, f'{amount:.10g}')} {sheet}")


class StakeEditor(NetworkEditor):
    """The same forms for a system with ``stakes``, ``equity`` and ``deposits``. It calls the
    owner's ``set_stake`` in place of ``set_debt``."""

    link = "stake"
    link_labels = ("Owner", "holds in", "the amount")
    link_words = "The stake of {} in {} is {} times p."
    sheet_labels = {"equity": "Outside equity", "deposits": "Deposits"}

    def _amounts(self, system: Any) -> Any:
        return system.stakes
