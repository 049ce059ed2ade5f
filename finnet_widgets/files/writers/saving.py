"""Put a file on the disk whole, or not at all."""

from __future__ import annotations

import itertools
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ...core.errors import InputError


def write_file(path: str | os.PathLike[str], content: bytes, *, overwrite: bool) -> Path:
    """Write a whole file or none of it, and replace an existing one only if told to."""
    target = Path(path).expanduser()
    try:
        place = Path(os.path.realpath(target))  # a link stays a link
    except UnicodeEncodeError as error:
        raise InputError(
            f"Cannot write {target}: file names are in {error.encoding} here, which lacks one of "
            "its letters. Set the environment variable PYTHONUTF8=1, and run this again."
        ) from None
    draft = place.parent / f".finnet.{secrets.token_hex(8)}"
    try:
        check_free(target, overwrite=overwrite)
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if place.is_file():
            shutil.copymode(place, draft)
        draft.replace(place)
    except OSError as error:
        # Where a draft could be made beside it, the file itself is in the way.
        raise _refusal(target, error, in_use=os.path.lexists(draft)) from None
    finally:
        with suppress(OSError):
            draft.unlink()
    return target


def check_free(path: str | os.PathLike[str], *, overwrite: bool) -> None:
    """Refuse a file that is there already. Call it before any long work for that file."""
    target = Path(path).expanduser()
    if os.path.exists(target) and not overwrite:  # noqa: PTH110 (it never raises)
        raise InputError(f"{target} exists. Choose another name, or pass overwrite=True.")


def version_names(path: Path, label: str) -> Iterator[Path]:
    """The names "NAME (label).json", "NAME (label 2).json" and so on."""
    yield path.with_stem(f"{path.stem} ({label})")
    for number in itertools.count(2):
        yield path.with_stem(f"{path.stem} ({label} {number})")


def prepare_folder(folder: Path, *files: Path) -> None:
    """Make the folder, and fail before any long work if it or these files cannot be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _refusal(folder, error, in_use=False) from None
    for file in filter(Path.exists, files):
        try:
            file.open("r+b").close()
        except OSError as error:
            raise _refusal(file, error, in_use=True) from None


def _refusal(path: Path, error: OSError, *, in_use: bool) -> InputError:
    remedy = "Choose a folder that you can write to."
    if in_use and isinstance(error, PermissionError):
        remedy = "If it is open in Excel or another program, close it, and try again."
    return InputError(f"Cannot write {path}: {error.strerror or error}. {remedy}")
