"""Which files in a folder are a student's work, and where restored ones may go."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ...core.errors import InputError
from ...files.writers import write_file
from ...files.writers.saving import version_names
from ..handout import fingerprint, lesson_files, shipped
from .archive import MOST_BYTES, MOST_FILES, is_litter


@dataclass
class Restored:
    """What became of each file. ``beside_...`` give the name of the copy that was made."""

    placed: list[str] = field(default_factory=list)
    already_here: list[str] = field(default_factory=list)
    beside_changed: dict[str, str] = field(default_factory=dict)
    beside_open: dict[str, str] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)


def visible_files(folder: Path) -> dict[str, Path]:
    found = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not is_litter(name))
        for path in (Path(parent, name) for name in sorted(names) if not is_litter(name)):
            if path.is_file():
                found[path.relative_to(folder).as_posix()] = path
    return found


def gather(folder: Path) -> tuple[dict[str, bytes], list[str]]:
    """The student's files, and the names of those that do not fit or cannot be read."""
    untouched, room = _untouched_lessons(folder), MOST_BYTES
    work: dict[str, bytes] = {}
    left_out = []
    files = visible_files(folder)
    for name in sorted(files, key=lambda name: (not name.endswith(".ipynb"), name.count("/"))):
        try:
            fits = files[name].stat().st_size <= room and len(work) < MOST_FILES
            content = files[name].read_bytes() if fits else None
        except OSError:
            content = None
        if content is None:
            left_out.append(name)
        elif (name, fingerprint(content)) not in untouched:
            work[name] = content
            room -= len(content)
    return work, left_out


def restore(
    folder: Path, files: Iterable[tuple[str, bytes]], open_now: Collection[str]
) -> Restored:
    """Put files back. Only a lesson that is untouched and closed is ever replaced.

    JupyterLab would save an open notebook over its restored file, so that gets a copy too.
    """
    untouched, report = _untouched_lessons(folder), Restored()
    for name, content in files:
        try:
            _restore_one(folder, name, content, untouched, name in open_now, report)
        except InputError as error:
            report.failed[name] = str(error)
        except OSError as error:
            report.failed[name] = f"Cannot write {name}: {error.strerror}."
    return report


def _restore_one(
    folder: Path,
    name: str,
    content: bytes,
    untouched: Collection[tuple[str, str | None]],
    is_open: bool,
    report: Restored,
) -> None:
    target, typed = folder / name, fingerprint(content)
    if not target.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"{name} is a link that leaves your folder. Rename the link.")
    if _holds(target, content) or (target.exists() and (name, typed) in untouched):
        report.already_here.append(name)
        return
    replaceable = target.is_file() and (name, fingerprint(target.read_bytes())) in untouched
    if not target.exists() or (replaceable and typed and not is_open):
        target.parent.mkdir(parents=True, exist_ok=True)
        write_file(target, content, overwrite=replaceable)
        report.placed.append(name)
        return
    names = version_names(target, "restored")
    copy = next(p for p in names if not os.path.lexists(p) or _holds(p, content))
    if not copy.exists():
        write_file(copy, content, overwrite=False)
    beside = report.beside_open if replaceable and is_open else report.beside_changed
    beside[name] = copy.relative_to(folder).as_posix()


def _holds(path: Path, content: bytes) -> bool:
    """Whether the file has this content, or for a notebook, the same cells."""
    if not path.is_file():
        return False
    present = path.read_bytes()
    typed = fingerprint(content) if path.suffix == ".ipynb" else None
    return present == content or (typed is not None and typed == fingerprint(present))


def _untouched_lessons(folder: Path) -> set[tuple[str, str | None]]:
    """(name, fingerprint) of each lesson as it is shipped."""
    if folder.resolve() == shipped("lessons").resolve():
        return set()  # someone works in a checkout's originals, so there is nothing to compare with
    return {(path.name, fingerprint(path.read_bytes())) for path in lesson_files()}
