"""A form that gives one asset its own price impact, or one bank its own capital ratio."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as widgets

from ....core.errors import InputError, listing
from ...components import theme
from ...components.editor import Entry
from ...components.layout import Words, button, labelled, reveal, row
from ...components.parameters import Menu
from .data import OWN_VALUES

_SETTINGS = {
    "price fall if all is sold": "price_impact",
    "equity required": "capital_rule",
    "assumed equity / assets": "capital_ratio",
}


class OwnValues(widgets.VBox):
    def __init__(self, owner: Any) -> None:
        self._owner = owner
        self._names: Mapping[str, Sequence[str]] = {}
        self.setting = Menu("Set the", lambda _: self._offer_names())
        self.name = Menu("of", lambda _: None)
        self.share = labelled(Entry, "to (%)", 130)
        self.present, self.message = Words(), Words()
        made = button("Set it", lambda: self.message.attempt(self._set))
        self.share.on_enter(made.click)
        self._clear = button("All follow the sliders again", self._forget)
        form = row(self.setting, self.name, self.share, made, self._clear)
        super().__init__([form, self.present, self.message])

    def show(self, names: Mapping[str, Sequence[str]]) -> None:
        """``names`` are the assets or the banks, for each setting that now has an effect."""
        self._names = names
        offered = [words for words, setting in _SETTINGS.items() if setting in names]
        self.setting.offer(offered, self.setting.value)
        self._offer_names()
        said = [
            f"{words} {theme.percent(share)} for {name}"
            for words in offered
            for name, share in getattr(self._owner, OWN_VALUES[_SETTINGS[words]]).items()
        ]
        self.present.say(f"Apart from the sliders: {listing(said, 20)}." if said else "")
        reveal(self._clear, bool(said))

    def _offer_names(self) -> None:
        self.name.offer(self._names[_SETTINGS[self.setting.value]], self.name.value)

    def _set(self) -> None:
        try:
            share = float(self.share.value.strip().removesuffix("%")) / 100
        except ValueError:
            share = -1
        if not 0 <= share <= 1:
            raise InputError("Type a percentage from 0 to 100, such as 7.5.")
        own = OWN_VALUES[_SETTINGS[self.setting.value]]
        self._owner.edit(**{own: {**getattr(self._owner, own), self.name.value: share}})

    def _forget(self) -> None:
        self._owner.edit(**dict.fromkeys(OWN_VALUES.values(), {}))  # noqa: RUF024
