"""The file that holds a design, and its other versions, which stand beside it as "NAME (...)"."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

from ..core.errors import InputError
from ..files.writers import write_file
from ..files.writers.saving import version_names


def content_of(path: Path) -> bytes | None:
    """None if there is no such file."""
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError:
        return b""  # something is there, so it counts as damaged and is left alone


def versions(path: Path) -> list[Path]:
    """The one that was written last comes first."""
    start, end, found = f"{path.stem} (", f"){path.suffix}", []
    with suppress(OSError):
        found = [p for p in path.parent.iterdir() if p.name.startswith(start)]
        found.sort(key=lambda p: (p.stat().st_mtime_ns, p.name), reverse=True)
    return [p for p in found if p.name.endswith(end)]


def label_of(version: Path) -> str:
    return ", ".join(re.findall(r"\((.*?)\)", version.stem))


def free_name(path: Path, label: str) -> Path:
    return next(name for name in version_names(path, label) if not os.path.lexists(name))


def write(path: Path, content: bytes) -> None:
    """An `InputError` gives only the cause, since a widget's user cannot choose another place."""
    try:
        write_file(path, content, overwrite=True)
    except InputError as error:
        raise InputError(getattr(error.__context__, "strerror", None) or str(error)) from None
