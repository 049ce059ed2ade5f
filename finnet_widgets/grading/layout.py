"""Tell the cells of a returned notebook apart: which did we write, and under which question does
each of the student's stand? Copying or splitting a cell repeats its marks, and some editors drop
them all, so a cell's text counts before its marks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from .notebook import OPEN_STUB, Handout
from .returned import Cell
from .source import names_set, same_code, statements


@dataclass(frozen=True)
class Placed:
    """The cell at ``position`` from the top, under the question ``number``. ``part`` is that of
    the handout which it stands for, or "". ``source`` is the student's text, "" if all is ours."""

    position: int
    number: int
    part: str
    source: str
    is_code: bool


def lay_out(handout: Handout, cells: Sequence[Cell]) -> list[Placed]:
    origins = [_origin(handout, cell) for cell in cells]
    copies = Counter(origin for origin, _ in origins)
    headed = {origin[0] for origin, source in origins if origin and origin[1] == "text"}
    placed, section = [], 0
    for position, (cell, (origin, source)) in enumerate(zip(cells, origins, strict=True), 1):
        number, part = origin or (section, "")
        if source and number != section and copies[origin] > 1 and number in headed:
            # A copy that was typed over belongs where it stands, unless it answers its original.
            names = handout.tasks[number - 1][1].names
            if names_set(source).isdisjoint(names) and (names or _asks_words(handout, section)):
                number, part = section, ""
        if part == "text" or number not in headed:
            section = max(number, section) if part in ("title", "setup") else number
        placed.append(Placed(position, number, part, source, cell.is_code))
    return list(_rejoined(placed))


def _asks_words(handout: Handout, number: int) -> bool:
    return number > 0 and handout.tasks[number - 1][1].judge is None


def _origin(handout: Handout, cell: Cell) -> tuple[tuple[int, str] | None, str]:
    """The cell of the handout that this came from, and what the student wrote in it."""
    text, marked = cell.source.strip(), None
    for place, ours in handout.cells.items():
        if cell.name == ours.metadata.nbgrader.grade_id or cell.id == ours.id:
            marked = place
    # Two open questions have the same blank, so the cell that it is marked as comes first.
    for place in sorted(handout.cells, key=lambda place: place != marked):
        ours, part = handout.cells[place].source.strip(), place[1]
        if text.split() == ours.split() or (part != "answer" and same_code(text, ours)):
            return (None if ours == OPEN_STUB and not marked else place), ""
        if part in ("title", "text") and text.partition("\n")[0] == ours.partition("\n")[0]:
            # Text that differs otherwise is that of another release, or of a corrected roster.
            return place, text[len(ours) :].strip() if text.startswith(ours) else ""
    if marked and marked[1] in ("title", "text"):
        return None, "" if text in handout.cells[marked].source else text
    return marked, cell.source.rstrip().lstrip("\n") if text else ""


def _rejoined(cells: Sequence[Placed]) -> Iterator[Placed]:
    """Put a statement together again that was split over several cells."""
    for (is_code, _), group in groupby(cells, lambda c: (c.is_code and bool(c.source), c.number)):
        run = list(group)
        while run:
            sources = [cell.source for cell in run]
            broken = [n for n, source in enumerate(sources) if statements(source) is None]
            length = 1
            if is_code and broken and broken[0] <= 1:
                ends = (n + 1 for n in reversed(broken[:20]) if n)
                length = next((n for n in ends if statements("\n".join(sources[:n]))), 1)
            yield replace(run[0], source="\n".join(sources[:length]))
            del run[:length]
