"""Make the notebook that is run: the student's own code, between cells that the grader wrote.

nbgrader restores edited cells from one master copy for the class. Here each student's differs.
"""

from __future__ import annotations

import pickle
from collections import defaultdict
from typing import Any

from nbformat.v4 import new_code_cell, new_notebook

from .notebook import SETUP, Handout
from .reading import Reading

MEMORY = 4 * 2**30
AGAIN = " again"  # ends the name of the record of an answer that was set anew below its check
_ANSWERS = "from finnet_widgets.course.homework import answers as _finnet"


def restore(handout: Handout, reading: Reading) -> Any:
    """Each cell has a ``place`` in its metadata, which names it in a message. A check has the
    ``question`` that it records. The student's cells have their ``position`` in the returned
    notebook, and ``by_student`` marks all that run the student's code."""
    setup = f"{_ANSWERS}\n_finnet.prepare_kernel({MEMORY})\n{handout.cells[0, SETUP].source}"
    after: dict[int, list[Any]] = defaultdict(list)
    last_looks = []
    for number, (question, task) in enumerate(handout.tasks, 1):
        if task.given:
            # Data whose cell is lost is there from the start.
            places = [c.position for c in reading.cells if (c.number, c.part) == (number, "given")]
            for position in places or [0]:
                source = handout.cells[number, "given"].source
                after[position].insert(0, _code(source, place=f"The data of question {number}"))
        if task.judge:
            if found := reading.found.get(question.id):
                after[found.read_after].append(_check(handout, number))
                if found.read_again_after:
                    after[found.read_again_after].append(_check(handout, number, AGAIN))
            last_looks.append(_check(handout, number, last_look=True))

    run = [_code(setup, place="The first cell", setup=True), *after[0]]
    for cell in reading.cells:
        if source := reading.code.get(cell.position):
            place = f"Cell {cell.position} from the top"
            if cell.part == "answer":
                place = f"The answer to question {cell.number}"
            run.append(_code(source, place=place, by_student=True, position=cell.position))
        run += after[cell.position]
    notebook = new_notebook()
    notebook.cells = [*run, *last_looks]
    return notebook


def _check(handout: Handout, number: int, ending: str = "", *, last_look: bool = False) -> Any:
    question, task = handout.tasks[number - 1]
    calls = pickle.dumps(list(task.calls) or None)
    return _code(
        f"{_ANSWERS}\n_finnet.report({task.names!r}, {calls!r})",
        place=f"The check of question {number}",
        question=question.id + ending,
        by_student=bool(task.calls),
        last_look=last_look,
    )


def _code(source: str, **metadata: Any) -> Any:
    return new_code_cell(source, metadata=metadata)
