"""Forms that add, remove and change banks and their debts or stakes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets as widgets

from ...core.errors import InputError
from .layout import Words, button, row
from .parameters import offer


class NetworkEditor(widgets.VBox):
    """Calls the owner's ``set_debt``, ``set_sheet``, ``add_bank``, ``remove_bank`` and ``undo``.

    If one refuses with an `InputError`, the message shows here and the forms keep their text.
    """

    link = "debt"
    link_labels = ("Debtor", "owes", "the amount")
    sheet_labels: Mapping[str, str] = {
        "cash_flows": "Cash flow",
        "outside_debt": "Outside debt",
        "senior_debt": "Senior debt",
    }

    def __init__(self, owner: Any) -> None:
        self._system: Any = None
        self.debtor, self.creditor = (_field(widgets.Dropdown, s) for s in self.link_labels[:2])
        self.amount = _field(widgets.FloatText, self.link_labels[2])
        self.bank = _field(widgets.Dropdown, "Bank", 150)
        self.sheet = {
            key: _field(widgets.FloatText, label, 178) for key, label in self.sheet_labels.items()
        }
        self.new_name = _field(widgets.Text, "New bank", 230)
        self.message = Words()

        def set_link(amount: float) -> None:
            getattr(owner, f"set_{self.link}")(self.debtor.value, self.creditor.value, amount)

        def set_sheet() -> None:
            owner.set_sheet(self.bank.value, **{key: f.value for key, f in self.sheet.items()})

        def add_bank() -> None:
            owner.add_bank(self.new_name.value.strip())
            self.new_name.value = ""

        actions: dict[str, Callable[[], Any]] = {
            f"Set {self.link}": lambda: set_link(self.amount.value),
            f"Remove {self.link}": lambda: set_link(0),
            "Set sheet": set_sheet,
            "Add bank": add_bank,
            "Remove bank": lambda: owner.remove_bank(self.bank.value),
            "Undo": owner.undo,
        }
        self.buttons = {label: self._button(label, action) for label, action in actions.items()}
        made = self.buttons
        link_buttons = made[f"Set {self.link}"], made[f"Remove {self.link}"]
        super().__init__(
            [
                row(self.debtor, self.creditor, self.amount, *link_buttons),
                row(self.bank, *self.sheet.values(), made["Set sheet"]),
                row(made["Remove bank"], self.new_name, made["Add bank"], made["Undo"]),
                self.message,
            ]
        )
        for menu in (self.debtor, self.creditor, self.bank):
            menu.observe(self._fill, "value")

    def show(self, system: Any, names: Sequence[str], selected: str) -> None:
        """Offer ``names``, some or all of the system's banks, and start from the selected one."""
        if (system, selected) == (self._system, self.bank.value):
            return
        self._system = None
        offer(self.bank, names, selected)
        offer(self.debtor, names)
        offer(self.creditor, names, None if self.creditor.value else names[1 % len(names)])
        self._system = system
        self._fill()

    def attempt(self, action: Callable[[], Any]) -> None:
        try:
            action()
        except InputError as error:
            self.message.complain(f"{error} Nothing was changed.")
        else:
            self.message.say("")

    def _button(self, label: str, action: Callable[[], Any]) -> widgets.Button:
        return button(label, lambda: self.attempt(action))

    def _amounts(self, system: Any) -> Any:
        return system.network.liabilities

    def _fill(self, _change: Any = None) -> None:
        """Put the present amounts into the forms."""
        if (system := self._system) is None:
            return
        position = system.names.index
        cell = position(self.debtor.value), position(self.creditor.value)
        self.amount.value = self._amounts(system)[cell]
        for key, field in self.sheet.items():
            field.value = float(f"{getattr(system, key)[position(self.bank.value)]:.12g}")


class StakeEditor(NetworkEditor):
    """The same forms for a system with ``stakes``, ``equity`` and ``deposits``. It calls the
    owner's ``set_stake`` in place of ``set_debt``."""

    link = "stake"
    link_labels = ("Owner", "holds in", "the amount")
    sheet_labels = {"equity": "Outside equity", "deposits": "Deposits"}

    def _amounts(self, system: Any) -> Any:
        return system.stakes


def _field(kind: Any, label: str, width: int = 180) -> Any:
    return kind(
        description=label, style={"description_width": "initial"}, layout={"width": f"{width}px"}
    )
