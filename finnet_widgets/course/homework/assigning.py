"""Deal a homework to a class."""

from __future__ import annotations

import os
import re
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import nbformat

from ...core.errors import InputError
from ...data.readers.roster import Student
from ...data.writers import write_file
from .catalogue import find_homework, is_own, mistakes_in
from .key import Entry, Key, key_beside, load_key, posed
from .marking import judge_values, solved
from .notebook import homework_notebook
from .question import Homework

_LONGEST_NAME = 50
_RESERVED_ON_WINDOWS = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")


@dataclass(frozen=True)
class Dealt:
    key: Key
    written: int
    kept: int


def assign(
    wanted: str,
    students: Sequence[Student],
    folder: Path,
    seed: str | None = None,
    answers: Path | None = None,
) -> Dealt:
    """Write each student's notebook into ``folder``, and the key beside it. No notebook is ever
    replaced, so running it again with a longer roster serves the latecomers."""
    if answers and answers.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"The answers would go out with {folder}. Put them in another folder.")
    homework = find_homework(wanted)
    key = _key_for(wanted, homework, folder, seed)
    known = {entry.id for entry in key.students}
    taken = {entry.file.casefold() for entry in key.students}
    for student in students:
        if student.id not in known:
            file = _file_name(student.id, taken)
            key.students.append(Entry(*student, file, _numbers(homework, key.seed, student.id)))
    folder.mkdir(parents=True, exist_ok=True)
    key.save()
    if answers:
        answers.mkdir(parents=True, exist_ok=True)
        _write_notebooks(key, homework, answers, worked=True)
    written = _write_notebooks(key, homework, folder, worked=False)
    return Dealt(key, written, len(key.students) - written)


def _key_for(wanted: str, homework: Homework, folder: Path, seed: str | None) -> Key:
    path = key_beside(folder)
    own = is_own(wanted)
    source = Path(os.path.relpath(wanted, path.parent)).as_posix() if own else homework.name
    if folder.is_file():
        raise InputError(f"{folder} is a file. Name a folder for the notebooks.")
    if not path.exists():
        if any(folder.glob("*.ipynb")):
            raise InputError(
                f"{folder} holds notebooks already, and there is no {path.name} beside it. Choose "
                "an empty folder, or put the key back."
            )
        return Key(path, source, secrets.token_hex(8) if seed is None else seed)
    key = load_key(path)
    if key.source != source or seed not in (None, key.seed):
        other = key.source if key.source != source else "another seed"
        raise InputError(f"{path} is the key of a homework set with {other}. Choose another --out.")
    return key


def _numbers(homework: Homework, seed: str, student: str) -> dict[str, dict]:
    """Each question's numbers, once its own solution has passed on them."""
    drawn = {}
    for question in homework.questions:
        with mistakes_in(f"the question {question.id}"):
            drawn[question.id] = numbers = question.numbers(seed, student)
            task = question.pose(**numbers)
            status, feedback = judge_values(task, solved(task)) if task.judge else ("passed", "")
        if status != "passed":
            raise InputError(
                f"The question {question.id} rejects its own solution for {numbers}: {feedback} "
                "Correct the solution or the judge, or have the draw return None for such numbers."
            )
    return drawn


def _file_name(student: str, taken: set[str]) -> str:
    """Safe on every system, and unlike the others even where case is ignored."""
    stem = re.sub(r"[^\w.@-]+", "_", student)[:_LONGEST_NAME].strip("._-@") or "student"
    if _RESERVED_ON_WINDOWS.match(stem):
        stem = f"student_{stem}"
    name, copy = stem, 1
    while name.casefold() in taken:
        name = f"{stem}_{(copy := copy + 1)}"
    taken.add(name.casefold())
    return name


def _write_notebooks(key: Key, homework: Homework, folder: Path, *, worked: bool) -> int:
    missing = [entry for entry in key.students if not (folder / f"{entry.file}.ipynb").exists()]
    for entry in missing:
        tasks = posed(homework, entry)
        text = nbformat.writes(homework_notebook(homework, key.code, entry, tasks, worked=worked))
        write_file(folder / f"{entry.file}.ipynb", f"{text}\n".encode(), overwrite=False)
    return len(missing)
