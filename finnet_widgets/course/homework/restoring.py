"""Make the notebook that is run: the student's own code, between cells that the grader wrote.

nbgrader restores edited cells from one master copy for the class. Here each student's differs.
"""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from nbformat.v4 import new_code_cell, new_notebook

from ...core.errors import listing
from .notebook import SETUP, cell_name
from .question import Question, Task
from .returned import Cell

MEMORY = 4 * 2**30
_ANSWERS = f"from {__package__} import answers as _finnet"


@dataclass
class Restored:
    """Each cell of ``notebook`` has a ``place`` in its metadata, which names it in a message, a
    check has its ``question``, and an answer says what it ``answers``. ``by_student`` marks the
    cells that run the student's code. ``written`` is the text of each answer cell."""

    notebook: Any
    written: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def restore(master: Any, tasks: Sequence[tuple[Question, Task]], cells: Sequence[Cell]) -> Restored:
    ours = {cell.metadata.nbgrader.grade_id: cell for cell in master.cells}
    by_id = {cell.id: name for name, cell in ours.items()}
    names = [cell.name if cell.name in ours else by_id.get(cell.id, "") for cell in cells]
    restored = Restored(new_notebook())
    checks, answers, given = {}, {}, {}
    for number, (question, task) in enumerate(tasks, 1):
        answers[cell_name(question, "answer")] = number, question
        if task.judge:
            checks[cell_name(question, "check")] = number, question, task
        if task.given:
            given[cell_name(question, "given")] = number

    def trusted(name: str) -> Any:
        if name in checks:
            return _check(ours[name], *checks[name])
        return _code(ours[name].source, place=f"The data of question {given[name]}")

    setup = f"{_ANSWERS}\n_finnet.prepare_kernel({MEMORY})\n{ours[SETUP].source}"
    run = [_code(setup, place="The first cell", setup=True)]
    # Data whose cell is lost is there from the start. A check that is lost comes at the end.
    run += [trusted(name) for name in given if name not in names]
    for position, (name, cell) in enumerate(zip(names, cells, strict=True), 1):
        if name in checks or name in given:
            run.append(trusted(name))
        elif name in answers:
            number, question = answers[name]
            restored.written[question.id] = cell.source
            if cell.is_code and question.kind != "open question":
                place = f"The answer to question {number}"
                run.append(_code(cell.source, place=place, by_student=True, answers=question.id))
        elif cell.is_code and cell.source != ours[SETUP].source:
            run.append(_code(cell.source, place=f"Cell {position} from the top", by_student=True))
    for name in checks:
        run.append(last_look := trusted(name))
        last_look.metadata.last_look = True
    restored.notebook.cells = run

    present = dict(zip(names, cells, strict=True))
    locked = {**given, **{name: number for name, (number, _, _) in checks.items()}}
    changed = [n for n in locked if n not in present or present[n].source != ours[n].source]
    if lost := [number for name, (number, _) in answers.items() if name not in present]:
        restored.notes.append(f"The answer cell of {_questions(lost)} was deleted.")
    if changed:
        which = _questions(map(locked.__getitem__, changed))
        restored.notes.append(f"Locked cells of {which} were changed or deleted, and put back.")
    return restored


def _questions(numbers: Iterable[int]) -> str:
    distinct = sorted(set(numbers))
    return f"question{'s' * (len(distinct) > 1)} {listing(distinct, 20)}"


def _check(original: Any, number: int, question: Question, task: Task) -> Any:
    calls = pickle.dumps(list(task.calls) or None)
    return _code(
        f"{_ANSWERS}\n_finnet.report({task.names!r}, {calls!r})",
        place=f"The check of question {number}",
        question=question.id,
        by_student=bool(task.calls),
        nbgrader=original.metadata.nbgrader,
    )


def _code(source: str, **metadata: Any) -> Any:
    cell = new_code_cell(source)
    cell.metadata.update(metadata)
    return cell
