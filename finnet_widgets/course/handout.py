"""Give a student their own copy of the lessons."""

from __future__ import annotations

from pathlib import Path

from ..core.errors import InputError

FIRST_LESSON = "00_start_here.ipynb"


def shipped(name: str) -> Path:
    """A top folder of the checkout that the code runs from, or its copy in an installed wheel."""
    here = Path(__file__).resolve().parent
    for folder in (here / name, here.parents[1] / name):
        if folder.is_dir():
            return folder
    raise InputError(f"This installation has no {name}. Install finnet-widgets again.")


def lesson_files() -> list[Path]:
    return sorted(shipped("lessons").glob("*.ipynb"))


def copy_lessons(folder: Path) -> tuple[list[str], list[str]]:
    """Copy the lessons that ``folder`` lacks. Return the names copied, and those left alone."""
    copied, kept = [], []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in lesson_files():
            try:
                with (folder / source.name).open("xb") as target:
                    target.write(source.read_bytes())
                copied.append(source.name)
            except FileExistsError:
                kept.append(source.name)
    except OSError as error:
        raise InputError(
            f"Cannot put the lessons in {folder}: {error.strerror}. Choose another folder."
        ) from None
    return copied, kept
