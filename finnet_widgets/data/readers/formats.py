"""Open a file, recognise its format, and give its cells."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias

from ...core.errors import InputError
from .delimited import split_text
from .table import Table

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

LARGEST_FILE = 256 * 2**20  # bytes

_SIGNATURES = {
    b"PK\x03\x04": "a spreadsheet (xlsx, ods) or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook (xls)",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
}
_TEXT_FORMATS = {
    r'\s*(\{\s*["}]|\[\s*[\[{"\]])': "JSON",
    r"(?i)\s*<(\?xml|!doctype|!--|graphml|gexf|html|table)": "XML (GraphML, GEXF) or HTML",
}
# UTF-32 comes first, as one of its marks starts with one of UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")


def read_table(source: Source, encoding: str | None, notes: list[str]) -> Table:
    content = _content(source)
    if isinstance(content, bytes):
        for signature, kind in _SIGNATURES.items():
            if content.startswith(signature):
                raise _unsupported(kind)
        content = _decode(content, encoding, notes)
    text = content.replace("\ufeff", "").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if control := _CONTROL_CHARACTER.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"This is binary data, or text with a stray control character ({control[0]!r} on "
            f"line {line}). Save the table as plain CSV."
        )
    for start, kind in _TEXT_FORMATS.items():
        if re.match(start, text):
            raise _unsupported(kind)
    table = split_text(text)
    if not table.rows:
        raise InputError("The file is empty.")
    return table


@contextmanager
def naming_errors(source: Source) -> Iterator[None]:
    """Start every message with the file's name, as a task may read several."""
    try:
        yield
    except InputError as error:
        name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
        if not name or not isinstance(name, str | os.PathLike):
            raise
        raise InputError(f"{os.fspath(name)}: {error}") from None


def _unsupported(kind: str) -> InputError:
    return InputError(
        f"This is {kind}, and only delimited text (CSV, TSV) can be read. Save the table as CSV."
    )


def _content(source: Source) -> bytes | str:
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(f"Give a path or an open file, not a {type(source).__name__}.")
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).expanduser().open("rb") as file:
                content: bytes | str = file.read(LARGEST_FILE + 1)
        else:
            content = source.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError("There is no such file. Check the name and the folder.") from None
    except IsADirectoryError:
        raise InputError("This is a folder. Give a file in it.") from None
    except UnicodeError:
        raise InputError("The file was opened in the wrong encoding. Open it as binary.") from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The file cannot be read ({reason}).") from None
    if len(content) > LARGEST_FILE:
        raise InputError(f"The file is larger than the limit of {LARGEST_FILE // 2**20} MB.")
    return content


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    evident = _evident_encoding(content)
    try:
        return content.decode(encoding or evident or "utf-8")
    except LookupError:
        raise InputError(f"There is no text encoding named {encoding!r}.") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"The file is not {encoding} text. Name another encoding.") from None
        if evident:
            raise _unsupported(f"binary data or damaged {evident} text") from None
    advice = 'name its encoding, as in encoding="cp1250"'
    try:
        text = content.decode("cp1252")
    except UnicodeError:
        raise InputError(
            f"This is binary data, or text in an unknown encoding. If it is text, {advice}."
        ) from None
    notes.append(
        f"The file is not UTF-8 and was read as Windows-1252. If names look odd, {advice}."
    )
    return text


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that comes with each digit and separator.
    even, odd = content[:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None
