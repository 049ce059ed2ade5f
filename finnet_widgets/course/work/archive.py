"""The stored form of a student's work: a zip with a version. docs/lessons.md describes it."""

from __future__ import annotations

import io
import json
import lzma
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PurePosixPath, PureWindowsPath

from ...core.errors import InputError, version_error
from ..handout import fingerprint, lesson_files

FORMAT = "finnet-work"
VERSION = 1
ZIP_NAME = "finnet-work.zip"
LABEL = "finnet-work.json"  # not hidden, so that it survives unzipping and zipping by hand
MOST_BYTES = 50 * 10**6
MOST_FILES = 2000

_LITTER = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini", LABEL, ZIP_NAME)
_NAMES_ARE_UTF8 = 0x800
_BROKEN = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError)
_REMEDY = "Pick the zip that “Download my work” made, or the notebooks themselves."


def is_litter(name: str) -> bool:
    """Whether a file or folder is one that a program leaves behind."""
    return name.startswith(".") or name in _LITTER


def pack(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(LABEL, json.dumps({"format": FORMAT, "version": VERSION}) + "\n")
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unpack(name: str, content: bytes) -> dict[str, bytes]:
    """The files in an upload, by their paths within the student's folder."""
    path = _inside(name, name)
    if path.suffix.lower() == ".zip":
        return _work_in(_entries(name, content), name)
    if path.suffix.lower() == ".ipynb" and fingerprint(content) is None:
        raise InputError(f"{name} is not a whole notebook. Pick another copy of it.")
    if is_litter(path.name):
        return {}
    # A browser numbers its second download of a lesson: "01_clearing (1).ipynb".
    plain = re.sub(r" ?\(\d+\)(?=\.ipynb$)", "", path.name)
    return {plain if plain in {file.name for file in lesson_files()} else path.name: content}


def _entries(name: str, content: bytes) -> dict[PurePosixPath, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            files = [file for file in archive.infolist() if not file.filename.endswith(("/", "\\"))]
            # Twice what `pack` is given, as a Mac adds an entry for each file.
            if len(files) > 2 * MOST_FILES + 2 or sum(f.file_size for f in files) > 2 * MOST_BYTES:
                raise InputError(f"{name} holds too much to be your work. {_REMEDY}")
            return {_inside(spelling(file), name): archive.read(file) for file in files}
    except InputError:
        raise
    except RuntimeError:
        raise InputError(
            f"{name} has a password, or an unusual compression. Unzip it, and pick its files."
        ) from None
    except _BROKEN:
        raise InputError(f"{name} is damaged, or is not a zip. Pick another copy of it.") from None


def spelling(file: zipfile.ZipInfo) -> str:
    """A Mac writes names in UTF-8 without saying so."""
    if not file.flag_bits & _NAMES_ARE_UTF8:
        with suppress(UnicodeError):
            return file.filename.encode("cp437").decode("utf-8")
    return file.filename


def _inside(entry: str, upload: str) -> PurePosixPath:
    path = PurePosixPath(unicodedata.normalize("NFC", entry).replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or PureWindowsPath(entry).drive:
        raise InputError(f"{upload} holds {entry}, which would leave your folder. {_REMEDY}")
    return path


def _work_in(entries: Mapping[PurePosixPath, bytes], upload: str) -> dict[str, bytes]:
    """Zipping by hand puts the work in a folder, adds litter, and may leave out the label."""
    kept = {p: c for p, c in entries.items() if p.name and not any(map(is_litter, p.parts))}
    if labels := sorted((path for path in entries if path.name == LABEL), key=_depth):
        _check_label(entries[labels[0]], upload)
        roots = {label.parent for label in labels if _depth(label) == _depth(labels[0])}
    else:
        lessons = tuple(file.stem for file in lesson_files())
        roots = {p.parent for p in kept if p.suffix == ".ipynb" and p.name.startswith(lessons)}
    if len(roots) != 1:
        raise InputError(f"{upload} is not one folder of your work. {_REMEDY}")
    root = roots.pop()
    if outside := [path for path in kept if not path.is_relative_to(root)]:
        raise InputError(f"{upload} holds {outside[0]}, which lies outside your work. {_REMEDY}")
    return {str(path.relative_to(root)): content for path, content in kept.items()}


def _depth(path: PurePosixPath) -> int:
    return len(path.parts)


def _check_label(content: bytes, upload: str) -> None:
    try:
        label = json.loads(content)
        format, version = label["format"], label["version"]
    except (ValueError, LookupError, TypeError, RecursionError):
        format = version = None
    if format != FORMAT:
        raise InputError(f"The {LABEL} in {upload} is damaged. Unzip it, and pick its files.")
    if version != VERSION:
        raise version_error(upload, version, VERSION, ", or unzip it and pick its files")
