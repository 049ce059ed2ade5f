"""What the ledger holds for one result of a paper, and how its status follows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

Status: TypeAlias = Literal["matches", "erratum", "differs", "needs data", "read only"]
Severity: TypeAlias = Literal["typo", "wording", "substantive"]


@dataclass(frozen=True)
class Finding:
    """What a recomputation found.

    The two flags that end in ``_holds`` are computed. ``on_stand_in`` is declared by the entry's
    author, since no computation can tell where its inputs came from.

    Attributes:
        computed: our value in words, rounded so that it is the same on every machine
        printed_holds: whether the claim holds as printed
        repair_holds: where it does not: whether our corrected claim was tested, and holds
        on_stand_in: whether the outcome rests on data or a constant that the paper does not print,
            and that we tuned or made up. It then counts neither for nor against the paper
    """

    computed: str
    printed_holds: bool
    repair_holds: bool = False
    on_stand_in: bool = False

    @property
    def status(self) -> Status:
        if self.on_stand_in:
            return "needs data"
        if self.printed_holds:
            return "matches"
        return "erratum" if self.repair_holds else "differs"


Computation: TypeAlias = Callable[[], Finding]


@dataclass(frozen=True)
class Entry:
    """One result.

    Attributes:
        paper: the paper's value or statement, in our words and its symbols
        lesson: the lesson that covers it, such as "02_threat_index"
        compute: recomputes it; None if there is nothing to compute
        main: whether the lesson teaches it in its body, rather than in the table at its end
        note: why we differ, or for an entry without ``compute``, what reading it showed
        severity: for an erratum, how much it matters. This is a judgement, and is not computed
        same_flaw_as: the id of the entry under which this one's flaw is counted, if that is another
    """

    id: str
    claim: str
    paper: str
    lesson: str
    compute: Computation | None
    main: bool = False
    note: str = ""
    severity: Severity | None = None
    same_flaw_as: str | None = None


class Entries:
    """The entries of one module, in the order in which it states them.

    ``lesson`` covers each entry that names no other.
    """

    def __init__(self, lesson: str) -> None:
        self._defaults: dict[str, Any] = {"lesson": lesson, "compute": None}
        self._entries: list[Entry] = []

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries)

    def add(self, **fields: Any) -> None:
        """Add the `Entry` with these fields. Without ``compute``, it is read only."""
        self._entries.append(Entry(**self._defaults | fields))

    def recomputes(self, **fields: Any) -> Callable[[Computation], Computation]:
        """`add` an entry whose ``compute`` is the function that this decorates."""

        def decorate(compute: Computation) -> Computation:
            self.add(compute=compute, **fields)
            return compute

        return decorate


@dataclass(frozen=True)
class Paper:
    """A paper's entries. ``name`` is its model's, and starts each of its ids."""

    name: str
    citation: str
    entries: tuple[Entry, ...]
