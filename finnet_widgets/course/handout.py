"""Give a student their own copy of the lessons."""

from __future__ import annotations

from pathlib import Path

from ..core.errors import InputError

FIRST_LESSON = "00_start_here.ipynb"


def lesson_files() -> list[Path]:
    """The lessons inside an installed wheel, or those of the checkout that the code runs from."""
    here = Path(__file__).resolve().parent
    for folder in (here / "lessons", here.parents[1] / "lessons"):
        if (folder / FIRST_LESSON).exists():
            return sorted(folder.glob("*.ipynb"))
    raise InputError("This installation has no lessons. Install finnet-widgets again.")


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
