"""Deal a homework to a class."""

from __future__ import annotations

import os
import secrets
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ..core.errors import InputError
from ..course.homework.question import Homework, Question
from ..files.readers.roster import Student
from ..files.writers.saving import prepare_folder, write_file
from .catalogue import find_homework, is_own, mistakes_in
from .enrolling import Changes, enrol
from .key import Key, key_beside, load_key
from .marking import judge_values, solved
from .notebook import Handout
from .returned import read_notebook


@dataclass(frozen=True)
class Dealt:
    """``changes`` are those to a class that had the homework already, in sentences."""

    key: Key
    written: int
    kept: int
    changes: list[str]


def assign(
    wanted: str,
    students: Sequence[Student],
    folder: Path,
    seed: str | None,
    answers: Path | None,
    progress: Callable[[float], None],
) -> Dealt:
    """Write each student's notebook into ``folder``, and the key beside it. Run again, it brings
    the key up to date with the roster, and replaces no notebook that anyone has touched."""
    if answers and answers.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"The answers would go out with {folder}. Put them in another folder.")
    homework = find_homework(wanted)
    key = _key_for(wanted, homework, folder, seed)
    if answers:
        _check_answers_folder(answers, key)
    is_new, drawn = not key.everyone, 0
    # A latecomer gets the questions that the class got, though the homework may have grown since.
    questions = [q for q in homework.questions if is_new or q.id in key.everyone[0].numbers]

    def draw(student: str) -> dict[str, dict]:
        nonlocal drawn
        progress((drawn := drawn + 1) / len(students) / 2)
        return _numbers(questions, key.seed, student)

    changes = enrol(key, students, draw)
    for place in filter(None, (folder, answers)):
        prepare_folder(place)
    key.save()
    # A notebook that is gone has been sent. It is written again only if nothing else is asked for.
    due = {*changes.added, *changes.returned} or set(key.students)
    written = 0
    for done, entry in enumerate(key.students, 1):
        handout = Handout(key, homework, entry)
        written += _write(handout, folder, changes, entry in due, worked=False)
        if answers:
            _write(handout, answers, changes, True, worked=True)
        progress((1 + done / len(key.students)) / 2)
    there = sum((folder / f"{entry.file}.ipynb").exists() for entry in key.students)
    return Dealt(key, written, there - written, [] if is_new else changes.sentences())


def _key_for(wanted: str, homework: Homework, folder: Path, seed: str | None) -> Key:
    path = key_beside(folder)
    source = homework.name
    if is_own(wanted):
        source = Path(wanted).resolve().as_posix()
        with suppress(ValueError):  # on Windows, no relative path leads to another drive
            source = Path(os.path.relpath(wanted, path.parent)).as_posix()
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


def _numbers(questions: Sequence[Question], seed: str, student: str) -> dict[str, dict]:
    """Each question's numbers, once its own solution has passed on them."""
    drawn = {}
    for question in questions:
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


def _check_answers_folder(folder: Path, key: Key) -> None:
    for path in filter(Path.is_file, folder.glob("*.ipynb")):
        if read_notebook(path.read_bytes()).assignment not in ("", key.code):
            raise InputError(
                f"{folder} holds the notebooks of another homework, such as {path.name}. Choose "
                "another folder for --answers."
            )


def _write(handout: Handout, folder: Path, changes: Changes, is_due: bool, *, worked: bool) -> bool:
    """Write a notebook that is due and missing, or that is untouched and has an outdated name."""
    path, outdated = folder / f"{handout.entry.file}.ipynb", False
    if (before := changes.corrected.get(handout.entry)) and path.is_file():
        outdated = path.read_bytes() == replace(handout, entry=before).to_bytes(worked=worked)
    if wanted := outdated or (is_due and not path.exists()):
        write_file(path, handout.to_bytes(worked=worked), overwrite=outdated)
    return wanted
