"""A student's homework notebook, with its cells marked in nbgrader's format."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ..course.build import NOTEBOOK_METADATA
from ..course.checking import lessons
from ..course.homework.answers import plain
from ..course.homework.question import Homework, Question, Task
from .key import VERSION, Entry, Key, posed

STAMP = "finnet_homework"
SETUP = "setup"
OPEN_STUB = "*Double-click here, and replace this line with your answer.*"
_WIDTH = 88

_INSTRUCTIONS = """The numbers in this notebook are yours alone, so a classmate's answers will \
not fit.

1. Run the first cell. Then replace each `...` with your answer. You may add cells of your own.
2. The cell below an answer shows it as the grader will read it. It does not say if it is right.
3. At the end, choose *Restart Kernel and Run All Cells* in the Run menu, and look over those \
cells. The grader runs your notebook from the top in the same way, and stops a cell that runs long.
4. Save, and hand in this file under the name that it has."""


@dataclass(frozen=True)
class Handout:
    """A student's notebook as it went out."""

    key: Key
    homework: Homework
    entry: Entry

    @cached_property
    def tasks(self) -> list[tuple[Question, Task]]:
        return posed(self.homework, self.entry)

    @cached_property
    def cells(self) -> dict[tuple[int, str], Any]:
        """By the number of their question, or 0 above the first, and by their part."""
        return self._cells(worked=False)

    def to_bytes(self, *, worked: bool) -> bytes:
        stamp = {"version": VERSION, "assignment": self.key.code, "student": self.entry.id}
        metadata = {**NOTEBOOK_METADATA, STAMP: stamp}
        notebook = new_notebook(cells=[*self._cells(worked).values()], metadata=metadata)
        return f"{nbformat.writes(notebook)}\n".encode()

    def _cells(self, worked: bool) -> dict[tuple[int, str], Any]:
        homework, student = self.homework, _as_text(self.entry.label)
        lesson = f" It goes with the lesson `{homework.name}`." * (homework.name in lessons())
        title = f"# Homework: {homework.title}\n\nFor {student}.{lesson} {_INSTRUCTIONS}"
        imports = [
            "import numpy as np\n\nimport finnet_widgets as fw",
            "from finnet_widgets.course.homework import hand_in",
            *homework.imports,
        ]
        cells = {
            (0, "title"): _marked(new_markdown_cell(title), "title"),
            (0, SETUP): _marked(new_code_cell("\n".join(imports)), SETUP),
        }
        for number, (question, task) in enumerate(self.tasks, 1):
            for part, cell, role in _question_cells(number, question, task, worked):
                name = f"{question.id.replace('.', '-')}-{part}"
                cells[number, part] = _marked(cell, name, **role)
        return cells


def heading(number: int, question: Question) -> str:
    points = f"{question.points:g} point{'s' * (question.points != 1)}"
    return f"{number}. {question.title} ({question.kind}, {points})"


def _question_cells(
    number: int, question: Question, task: Task, worked: bool
) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    """Each cell's part, the cell, and its role for nbgrader."""
    yield "text", new_markdown_cell(f"## {heading(number, question)}\n\n{task.text}"), {}
    if task.given:
        lines = (f"{name} = {_literal(value)}" for name, value in task.given.items())
        yield "given", new_code_cell("\n".join(lines)), {}
    if task.judge is None:
        answer = new_markdown_cell(task.solution if worked else OPEN_STUB)
        yield "answer", answer, {"solution": True, "points": question.points}
        return
    arguments = ", ".join(task.names)
    if task.calls:
        example = "".join(f"        {_literal(value, 8)},\n" for value in task.calls[0][1])
        arguments = f"\n    {arguments},\n    example=[\n{example}    ],\n"
    yield "answer", new_code_cell(task.solution if worked else task.stub), {"solution": True}
    yield "check", new_code_cell(f"hand_in({arguments})"), {"points": question.points}


def _marked(cell: Any, name: str, *, solution: bool = False, points: float | None = None) -> Any:
    role = {"grade": points is not None, "solution": solution, "locked": not solution}
    nbgrader = {**role, "grade_id": name, "task": False, "schema_version": 3}
    if points is not None:
        nbgrader["points"] = points
    cell.id = hashlib.sha256(name.encode()).hexdigest()[:12]
    cell.metadata = {"nbgrader": nbgrader, "deletable": False, "editable": solution}
    return cell


def _literal(value: Any, indent: int = 0) -> str:
    """Python source for a value. A long matrix gets a line for each row."""
    content = plain(value)
    text = repr(content)
    if len(text) > _WIDTH and isinstance(content, list) and isinstance(content[0], list):
        margin = " " * indent
        text = "[\n" + "".join(f"{margin}    {row!r},\n" for row in content) + f"{margin}]"
    return f"np.array({text})" if isinstance(value, np.ndarray) else text


def _as_text(words: str) -> str:
    """A code span, the one place where Markdown reads no link, tag or formula."""
    fence = "`" * (1 + max(map(len, re.findall("`+", words)), default=0))
    return f"{fence} {words} {fence}"
