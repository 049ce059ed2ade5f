"""Put a file on the disk whole, or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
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
        if place.exists() and not overwrite:
            raise InputError(f"{target} exists. Choose another name, or pass overwrite=True.")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if place.is_file():
            shutil.copymode(place, draft)
        draft.replace(place)
    except OSError as error:
        raise InputError(
            f"Cannot write {target}: {error.strerror}. Choose another place."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
    return target
