"""The instructor's key: the seed, the class, and each student's numbers, as versioned JSON.

Grading reads the numbers from here and never draws them again, so a key stays good when a later
release, or a later numpy, draws differently.
"""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..core.errors import InputError, version_error
from ..course.homework.question import Homework, Question, Task
from ..files.writers import write_file
from .catalogue import find_homework, is_own, mistakes_in

FORMAT = "finnet-homework-key"
VERSION = 1
ENDING = ".key.json"
_STORED = ("id", "name", "file", "numbers")


@dataclass(frozen=True)
class Entry:
    """``file`` is the name of the student's notebook, without its ending. ``aliases`` are their
    other ids, logins and addresses, and the ids and names that the roster once gave them."""

    id: str
    name: str
    file: str
    numbers: dict[str, dict[str, Any]] = field(hash=False)
    aliases: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return self.id if self.name in ("", self.id) else f"{self.name} ({self.id})"


@dataclass(frozen=True)
class Key:
    """``source`` is a lesson's name, or the path from the key to an instructor's own file.
    The ``withdrawn`` have left the roster, but may still hold their notebooks."""

    path: Path
    source: str
    seed: str
    students: list[Entry] = field(default_factory=list)
    withdrawn: list[Entry] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.path.name.removesuffix(ENDING)

    @property
    def everyone(self) -> list[Entry]:
        return [*self.students, *self.withdrawn]

    @property
    def code(self) -> str:
        """Tells this assignment's notebooks from those of any other."""
        named = json.dumps([FORMAT, Path(self.source).name, self.seed])
        return hashlib.sha256(named.encode()).hexdigest()[:12]

    def homework(self) -> Homework:
        own = is_own(self.source)
        return find_homework(str(self.path.parent / self.source) if own else self.source)

    def save(self) -> None:
        def lines(entries: list[Entry]) -> str:
            rows = ({name: getattr(entry, name) for name in _STORED} for entry in entries)
            return "[\n" + ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows) + "\n]"

        stored = {"format": FORMAT, "version": VERSION, "homework": self.source, "seed": self.seed}
        text = f'{json.dumps(stored)[:-1]}, "students": {lines(self.students)}'
        # These stand apart from the students, where any release that lacks them passes them over.
        if self.withdrawn:
            text += f', "withdrawn": {lines(self.withdrawn)}'
        if aliases := {entry.id: entry.aliases for entry in self.everyone if entry.aliases}:
            text += f', "aliases": {json.dumps(aliases, ensure_ascii=False)}'
        write_file(self.path, f"{text}}}\n".encode(), overwrite=True).chmod(0o600)


def key_beside(folder: Path) -> Path:
    """Outside the folder, so that all in the folder can go to the class."""
    folder = folder.resolve()
    return folder.parent / f"{folder.name}{ENDING}"


def load_key(path: Path) -> Key:
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] != FORMAT:
            raise ValueError
        if stored["version"] != VERSION:
            raise version_error(path, stored["version"], VERSION)
        aliases = dict(stored.get("aliases", {}))
        students, withdrawn = (
            [Entry(**entry, aliases=tuple(aliases.get(entry["id"], ()))) for entry in entries]
            for entries in (stored["students"], stored.get("withdrawn", ()))
        )
        return Key(path, str(stored["homework"]), str(stored["seed"]), students, withdrawn)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read the key {path}: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"{path} is not a whole homework key. Restore it, or make it again in an empty folder "
            "with `finnet assign`, the same roster and the same --seed."
        ) from None


def posed(homework: Homework, entry: Entry) -> list[tuple[Question, Task]]:
    """The student's version of each question that they were set."""
    questions = {question.id: question for question in homework.questions}
    tasks = []
    for each, numbers in entry.numbers.items():
        if each not in questions:
            raise InputError(f"{homework.name} no longer has the question {each}. Put it back.")
        with mistakes_in(f"the question {each}"):
            tasks.append((questions[each], questions[each].pose(**numbers)))
    return tasks
