"""The work of `Explorer.keep`: every change goes to a file, and no design is written over."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Protocol

import ipywidgets as widgets

from ..core.errors import InputError
from ..files.scenarios import DamagedScenario
from ..files.writers.saving import version_names
from . import design_file
from .components.layout import Words, button, labelled, later, reveal, row
from .components.parameters import offer

VERSIONS_LABEL = "Other versions"
_WATCH_SECONDS = 0.5
_LOOKING = {"selected", "step"}  # looking at a design does not change it

# The newest widget for each file. Those from earlier runs of its cell are seldom still on screen.
keepers: dict[Path, Keeper] = {}


class Kept(Protocol):
    comm: Any

    @property
    def parameters(self) -> dict[str, Any]: ...
    def edit(self, /, **parameters: Any) -> None: ...
    def to_json(self) -> str: ...


class Keeper(widgets.VBox):
    """The line under an explorer that says where its design is, and offers the other versions.

    ``parse`` turns a file's content into settings, and ``reopen`` shows them with nothing to undo.
    """

    def __init__(
        self,
        explorer: Kept,
        path: Path,
        presets: Sequence[Mapping[str, Any]],
        lock: AbstractContextManager[Any],
        parse: Callable[[bytes], dict[str, Any]],
        reopen: Callable[[Mapping[str, Any]], None],
    ) -> None:
        self.explorer, self.path = explorer, path
        self._lock, self._parse, self._reopen = lock, parse, reopen
        self._opening = self._kept = explorer.parameters
        self._stock = [self._opening, *(p for p in presets if p.keys() == self._opening.keys())]
        self._target = path  # where changes go: a version, if the file itself must be left alone
        self._seen: bytes | None = None  # what that file held when last read or written
        self._replaced: list[bytes] = []  # designs that are yet to be set aside
        self._fault = ""
        self._is_made_here = False
        self.message, self.warning = Words(), Words()
        self.menu = labelled(widgets.Dropdown, VERSIONS_LABEL, 230)
        self._choosing = row(self.menu, button("Open that version", self._open_version))
        afresh = button("Start afresh", lambda: explorer.edit(**self._opening))
        super().__init__([self.warning, row(afresh, self._choosing, self.message)])
        self.message.say(f"Every change is saved in {path.name}.")
        keepers[path] = self
        self.catch_up()
        later(_WATCH_SECONDS, self._watch)  # a script has no screen to update

    @property
    def untouched(self) -> bool:
        return _same(self.explorer.parameters, self._opening)

    def set_aside(self) -> None:
        """The design on screen is about to be replaced as a whole, so make it a version."""
        if not any(_same(self.explorer.parameters, design) for design in self._stock):
            self._replaced.append(self.explorer.to_json().encode())

    def save(self) -> None:
        now = self.explorer.parameters
        if _same(now, self._kept) and not self._replaced:
            return
        if design_file.content_of(self._target) not in (self._seen, None):
            self._target, self._seen = design_file.free_name(self.path, "other copy"), None
            self._fault = (
                f"{self.path.name} was changed elsewhere, and this widget had not caught up. Run "
                f"its cell again to see that design. This one will be under “{VERSIONS_LABEL}”."
            )
        content = self.explorer.to_json().encode()
        try:
            note = self._write_replaced()
            design_file.write(self._target, content)
        except InputError as error:
            self.message.say("")
            self.warning.complain(
                f"Your design could not be saved in {self._target.name}: {error}. To keep it, open "
                "“Save and export” and press “Settings (JSON)”. “Load settings” brings it back."
            )
        else:
            self._is_made_here |= not _same(now, self._kept)
            self._kept, self._seen = now, content
            self._report(f"Saved in {self._target.name}.{note}")

    def catch_up(self) -> None:
        """Show what a restore, or a copy of this widget in another notebook, has written."""
        with self._lock:
            self.save()  # in case the last try failed
            if design_file.content_of(self._target) not in (self._seen, None):
                self._read()
                self.save()
            self._offer_versions()

    def _read(self) -> None:
        """Open the file. If it cannot be read, leave it alone and carry on beside it."""
        self._fault, settings, former = "", None, self._target
        for path in itertools.chain([self.path], version_names(self.path, "new")):
            self._target, self._seen = path, design_file.content_of(path)
            try:
                settings = None if self._seen is None else self._parse(self._seen)
                break
            except InputError as error:
                fault = f"{path.name} cannot be opened, and is left as it is. {_cause(error)}"
                self._fault = self._fault or fault
        if settings is None:
            self._kept = self._opening  # so that a design on screen is saved again
            self._report(f"Every change is saved in {self._target.name}.")
            return
        # Another file is no later state of this design, and another notebook may not mean to be.
        if self._target != former or self._is_made_here:
            self.set_aside()
        self._kept, self._is_made_here = settings, False
        self._reopen(settings)
        self._report(f"Opened from {self._target.name}, where every change is saved.")

    def _write_replaced(self) -> str:
        note = ""
        while self._replaced:
            design = self._replaced[0]
            held = {design_file.content_of(p): label for label, p in self._versions().items()}
            if (label := held.get(design)) is None:
                design_file.write(path := design_file.free_name(self.path, "earlier"), design)
                label = design_file.label_of(path)
            del self._replaced[0]
            self._offer_versions(label)
            note = f" What you had is the version “{label}”."
        return note

    def _open_version(self) -> None:
        if path := self._versions().get(self.menu.value):
            try:
                self.explorer.edit(**self._parse(design_file.content_of(path) or b""))
            except InputError as error:
                self.warning.complain(f"{path.name} cannot be opened. {_cause(error)}")

    def _versions(self) -> dict[str, Path]:
        others = (path for path in design_file.versions(self.path) if path != self._target)
        return {design_file.label_of(path): path for path in others}

    def _offer_versions(self, chosen: str | None = None) -> None:
        if labels := list(self._versions()):
            offer(self.menu, labels, chosen)
        reveal(self._choosing, bool(labels))

    def _report(self, words: str) -> None:
        self.message.say(words)
        (self.warning.complain if self._fault else self.warning.say)(self._fault)

    def _watch(self) -> None:
        if keepers.get(self.path) is self and self.explorer.comm is not None:
            self.catch_up()
            later(_WATCH_SECONDS, self._watch)


def _same(one: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    return all(one[name] == other[name] for name in one.keys() - _LOOKING)


def _cause(error: InputError) -> str:
    return "It is damaged." if isinstance(error, DamagedScenario) else str(error)
