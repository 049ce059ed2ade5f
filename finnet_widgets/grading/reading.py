"""Read a returned notebook as a marker would: what did the student answer to each question?"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ..core.errors import listing
from ..course.homework.question import Task
from .layout import Placed, lay_out
from .notebook import OPEN_STUB, Handout
from .returned import Cell
from .source import (
    as_code,
    handed_in,
    is_value,
    last_value,
    names_left_blank,
    names_set,
    statements,
    without_blanks,
)

_WORDS_IN_CODE = re.compile("[#\"']")
_STUDENTS_PARTS = ("", "answer", "text")


@dataclass
class Found:
    """What stands in a notebook for one question.

    ``written`` is all that the student wrote for it, in ``pieces``. The answer is complete after
    the cell at ``read_after``, unless it is set anew up to ``read_again_after``. ``setting`` are
    the positions of the cells that set it.
    """

    pieces: list[str] = field(default_factory=list)
    setting: list[int] = field(default_factory=list)
    read_after: int = 0
    read_again_after: int = 0

    @property
    def written(self) -> str:
        return "\n\n".join(self.pieces)


@dataclass
class Reading:
    """``code`` is the student's, to be run, by the position of its cell. A notebook is
    ``recognised`` if any of its cells came from the handout."""

    cells: list[Placed]
    recognised: bool
    code: dict[int, str] = field(default_factory=dict)
    found: dict[str, Found] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def attempted(self) -> int:
        return sum(bool(found.pieces) for found in self.found.values())

    @property
    def untouched(self) -> bool:
        own = (cell for cell in self.cells if cell.part not in ("setup", "given", "check"))
        return self.recognised and not self.attempted and not any(cell.source for cell in own)


def read(handout: Handout, returned: Sequence[Cell]) -> Reading:
    cells = lay_out(handout, returned)
    reading = Reading(cells, recognised=any(cell.part for cell in cells))
    reading.code = {cell.position: cell.source for cell in cells if cell.is_code and cell.source}
    numbered = list(enumerate(handout.tasks, 1))
    for number, (question, task) in numbered:
        if task.judge:
            reading.found[question.id] = _read_code(reading, number, task)
    answered = {name for _, task in handout.tasks for name in task.names}
    answered &= {name for source in reading.code.values() for name in names_set(source)}
    reading.code = {at: without_blanks(source, answered) for at, source in reading.code.items()}
    for number, (question, task) in numbered:
        if not task.judge:
            reading.found[question.id] = _read_words(reading, number)
    if reading.recognised:
        _note_lost_cells(reading, handout)
    return reading


def _read_code(reading: Reading, number: int, task: Task) -> Found:
    code, names = reading.code, set(task.names)
    own = [cell for cell in reading.cells if cell.number == number and cell.source]

    def setting(cells: Iterable[Placed]) -> list[Placed]:
        return [cell for cell in cells if names & names_set(code.get(cell.position, ""))]

    if not setting(own):
        ways = _other_ways(own, task, guess=not setting(reading.cells))
        for cell, source, how in islice(ways, 1):
            code[cell.position] = source
            reading.notes.append(f"Question {number}: {how}")
    setters = setting(own) or setting(reading.cells)
    shown = [c for c in reading.cells if c in setters or (c in own and c.part in _STUDENTS_PARTS)]
    found = Found([cell.source for cell in shown], [cell.position for cell in setters])

    checks = [c.position for c in reading.cells if (c.number, c.part) == (number, "check")]
    missing, complete = set(names), 0
    for cell in setters:
        if missing:
            missing, complete = missing - names_set(code[cell.position]), cell.position
    last = max(found.setting, default=0)
    found.read_after = max(checks[-1], complete) if checks else last
    if last > found.read_after and setters[-1] in own:
        found.read_again_after = last
    versions = {code[cell.position] for cell in setters}
    if any(sum(name in names_set(source) for source in versions) > 1 for name in names):
        reading.notes.append(f"Question {number}: the answer is set in more than one cell.")
    return found


def _other_ways(
    own: Sequence[Placed], task: Task, *, guess: bool
) -> Iterable[tuple[Placed, str, str]]:
    """Answers that do not set the names asked for: the cell, the code to run, and a note.
    With ``guess``, a cell's last value will do."""
    names = listing(task.names)
    for cell in reversed(own):
        source = _code_in(cell)
        if (source != cell.source or not cell.is_code) and names_set(source) & {*task.names}:
            how = "is not quite Python" if cell.is_code else "is in a text cell"
            yield cell, source, f"the answer {how}, and was read as code."
        if line := handed_in(source, task.names):
            how = f"the answer does not set {names}, so it was read from hand_in."
            yield cell, f"{source}\n{line}", how
    for cell in reversed(own) if guess else ():
        source = _code_in(cell)
        is_answer = cell.part == "answer" and cell.is_code and not names_left_blank(source)
        line = last_value(source, names) if len(task.names) == 1 else ""
        if line and (is_answer or is_value(source)):
            how = f"the answer does not set {names}, so the cell's last value was read."
            yield cell, f"{source}\n{line}", how


def _code_in(cell: Placed) -> str:
    is_python = cell.is_code and statements(cell.source) is not None
    return cell.source if is_python else as_code(cell.source)


def _read_words(reading: Reading, number: int) -> Found:
    """All text under an open question, in cells of any type. Plain calculations are left out."""
    answering = {position for found in reading.found.values() for position in found.setting}
    pieces, calculations = [], False
    for cell in reading.cells:
        if cell.number != number or not cell.source or cell.position in answering:
            continue
        is_python = cell.is_code and statements(cell.source) is not None
        if not is_python or cell.part == "answer":
            reading.code.pop(cell.position, None)
        if not is_python or cell.part == "answer" or _WORDS_IN_CODE.search(cell.source):
            pieces.append(cell.source.replace(OPEN_STUB, "").strip())
        else:
            calculations = True
    found = Found(list(filter(None, dict.fromkeys(pieces))))
    if calculations and not found.pieces:
        reading.notes.append(f"Question {number}: there is code under it, but no answer in words.")
    return found


def _note_lost_cells(reading: Reading, handout: Handout) -> None:
    present = {(cell.number, cell.part) for cell in reading.cells}
    intact = {(cell.number, cell.part) for cell in reading.cells if not cell.source}
    lost = [
        number
        for number, (question, _) in enumerate(handout.tasks, 1)
        if (number, "answer") not in present
        and not reading.found[question.id].pieces
        and not any(c.number == number and not c.part for c in reading.cells)
    ]
    locked = [place for place in handout.cells if place[1] in ("given", "check")]
    if lost:
        reading.notes.append(f"The answer cell of {name_questions(lost)} was deleted.")
    if changed := [number for number, part in locked if (number, part) not in intact]:
        which = name_questions(changed)
        reading.notes.append(f"Locked cells of {which} were changed or deleted, and put back.")


def name_questions(numbers: Iterable[int]) -> str:
    distinct = sorted(set(numbers))
    return f"question{'s' * (len(distinct) > 1)} {listing(distinct, 20)}"
