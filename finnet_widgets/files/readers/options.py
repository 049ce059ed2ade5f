"""What a caller may decide about a file, and what a reader has made of it."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...core.errors import InputError, listing
from .headings import name_key
from .table import Row, quote

CHOICES = {
    "rows": ("borrowers", "lenders", "banks", "assets"),
    "missing": ("zero",),
    "negative": ("drop",),
    "self_loans": ("drop",),
    "decimal": (".", ","),
    "totals": ("drop", "keep"),
    "layout": ("matrix", "unlabelled", "edges"),
}
IGNORE = "ignore"
AS_HOLDINGS = "If the table says who holds which assets, read it with read_holdings."


@dataclass
class Preview:
    """Filled in while a file is read. It outlasts a refusal, so that a form can show it.

    ``lines`` start with the headings. ``values`` are those of the columns that have only a few.
    """

    lines: Sequence[Sequence[str]] = ()
    meanings: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Sequence[str]] = field(default_factory=dict)
    sheets: Sequence[str] = ()


@dataclass
class Options:
    """None leaves the matter to the file. Messages spell an option as ``name="value"``.

    If several files share the options, ``used`` gathers the (option, key) of each entry of
    ``columns``, ``where`` and ``exclude`` that fits one. Without it, a misfit is refused.
    """

    rows: str | None = None
    missing: str | None = None
    negative: str | None = None
    self_loans: str | None = None
    decimal: str | None = None
    totals: str | None = None
    layout: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, Any] = field(default_factory=dict)
    exclude: Collection[str] = ()
    used: set[tuple[str, str]] | None = None
    preview: Preview | None = None

    def __post_init__(self) -> None:
        for name in CHOICES:
            self.check(name, CHOICES[name])
        for name, entry in (("columns", "meaning"), ("where", "value")):
            if not isinstance(given := getattr(self, name) or {}, Mapping):
                raise InputError(f'{name} must be a dict, such as {name}={{"heading": "{entry}"}}.')
            setattr(self, name, {str(key): value for key, value in given.items()})
        self.exclude = [str(name) for name in several(self.exclude)]

    def check(self, name: str, choices: Sequence[str]) -> None:
        if (value := getattr(self, name)) not in (None, *choices):
            allowed = " or ".join(f'{name}="{choice}"' for choice in choices)
            raise InputError(f"{name} is {value!r}. Use {allowed}, or leave it out.")


@dataclass
class Reading(Options):
    """One file while it is read: its own copy of the options, and the notes so far.

    ``usual_decimal`` is the decimal mark that the format suggests, if it suggests one.
    """

    notes: list[str] = field(default_factory=list)
    format: str = "text"  # or "workbook", or "records" with the headings as number 0
    usual_decimal: str | None = None
    has_dropped_totals: bool = False

    def note(self, words: str) -> None:
        self.notes.append(words)

    def skip(self, rows: Sequence[Row], why: str) -> None:
        if rows:
            lines = listing((f"line {row.line} ({row.quoted})" for row in rows), 3)
            self.note(f"Skipped {why}: {lines}.")

    def skip_columns(self, header: Row, used: Container[int]) -> None:
        if ignored := [quote(h) for i, h in enumerate(header.cells) if h and i not in used]:
            self.note(f"Ignored columns: {listing(ignored, 20)}.")

    def takes(self, option: str, key: str, fits: bool) -> bool:
        """Whether this file is to follow one entry of an option, or to refuse it."""
        if fits and self.used is not None:
            self.used.add((option, key))
        return fits or self.used is None

    def excluded(self, names: Iterable[str]) -> set[str]:
        """Those of the names that ``exclude`` lists, in any spelling."""
        keys, found = {name: name_key(name) for name in names} if self.exclude else {}, set()
        for given in self.exclude:
            key = name_key(given)
            alike = [given] if given in keys else [name for name in keys if keys[name] == key]
            if self.takes("exclude", given, bool(alike)) and not alike:
                there = listing(map(quote, keys), 20)
                raise InputError(f"There is no {quote(given)} to leave out. The names are {there}.")
            found.update(alike)
        if found:
            self.note(f"Left out {listing(map(quote, sorted(found)), 10)}, as asked.")
        return found

    def explain(self, header: Row, columns: Mapping[str, int]) -> None:
        if self.preview:
            found = {header.cells[i]: what for what, i in columns.items()}
            self.preview.meanings = {**self.preview.meanings, **found}


def several(value: Any) -> list[Any]:
    """One value or a list of them, as a list."""
    is_many = isinstance(value, Collection) and not isinstance(value, str)
    return list(value) if is_many else [] if value is None else [value]
