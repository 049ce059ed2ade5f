"""Open a file, recognise its format, and give its cells."""

from __future__ import annotations

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias

from charset_normalizer import CharsetMatch, from_bytes

from ...core.errors import InputError
from .delimited import split_text
from .graphs import read_graph, read_matrix_market
from .json_shapes import read_json
from .limits import LARGEST_FILE
from .options import Options, Reading
from .records import table_of_frame
from .table import QUOTING, Fits, Table
from .workbook import read_workbook

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str] | DataFrame"

_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "an old (xls) or encrypted Excel workbook",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
}
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{"\]])')
_BEFORE_JSON = re.compile(r"(?:\s*+(?://|#|```).*+\n)++")
_GRAPHS = {
    "XML": r"(?i)\s*<(\?xml|!doctype|!--|graphml|gexf|html|table)",
    "GML": r"(?im)(?:\s*+(?:#|creator |version ).*+\n)*+\s*+graph\s*+\[",
    "Pajek": r"(?im)(?:\s*+(?:%|\*network).*+\n)*+\s*+\*vertices\s+\d",
}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]{0,100}encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_LINE_NUMBER = re.compile(r"\b([Ll])ine(s?) (?=\d)")
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
_CONTROL_CHARACTERS = [*map(chr, range(9)), *map(chr, range(14, 32))]


@contextmanager
def reading_of(source: Source, options: Options) -> Iterator[Reading]:
    """Messages raised meanwhile start with the file's name, as a task may read several."""
    reading, collects = Reading(**vars(options)), gc.isenabled()
    gc.disable()  # millions of rows without any cycle would be searched again and again
    try:
        yield reading
        reading.notes[:] = [_in_terms_of(reading.format, note) for note in reading.notes]
    except InputError as error:
        message = _in_terms_of(reading.format, str(error))
        raise InputError(": ".join(filter(None, [name_of(source), message]))) from None
    finally:
        if collects:
            gc.enable()


def read_table(source: Source, reading: Reading, fits: Fits, wanted: str) -> Table:
    """The file's table of "debts", of "banks", or of "words", which need hold no number.
    Of several sheets, it is the one that ``fits``."""
    content = None if hasattr(source, "to_numpy") else _content(source)
    if isinstance(content, bytes) and content.startswith(b"PK\x03\x04"):
        reading.format = "workbook"
        return read_workbook(content, reading, fits)
    if reading.sheet is not None and reading.used is None:
        raise InputError(f'This is no workbook, so leave out sheet="{reading.sheet}".')
    if content is None:
        records: Table | None = table_of_frame(source)
    else:
        content = _text(content, reading)
        records = None if wanted == "words" else _records(content, wanted == "banks", reading.notes)
    if records:
        reading.format, reading.usual_decimal = "records", "."
    table = records or split_text(str(content), reading, fits if wanted == "words" else None)
    if not table.rows:
        raise InputError("The file is empty.")
    return table


def name_of(source: Source) -> str:
    name = getattr(source, "name", None) if hasattr(source, "read") else source
    return os.fspath(name) if isinstance(name, str | os.PathLike) else ""


def _in_terms_of(format: str, message: str) -> str:
    """The layouts speak of lines and separators, but JSON and graph files have records."""
    if format != "text":
        message = message.replace(QUOTING, "")
    if format != "records":
        return message
    message = _LINE_NUMBER.sub(lambda m: f"{'R' if m[1] == 'L' else 'r'}ecord{m[2]} ", message)
    return re.sub(
        r"([Rr])ecord 0\b", lambda m: f"{'T' if m[1] == 'R' else 't'}he list of fields", message
    )


def _records(text: str, wants_banks: bool, notes: list[str]) -> Table | None:
    """The table in a JSON or graph file. None for any other text."""
    if (wrapping := _BEFORE_JSON.match(text)) and _JSON.match(text, wrapping.end()):
        notes.append("Skipped the comments or the code fence around the JSON.")
        text = "\n" * wrapping[0].count("\n") + text[wrapping.end() :].rstrip().removesuffix("```")
    if _JSON.match(text):
        return read_json(text, wants_banks, notes)
    if text.startswith("%%MatrixMarket"):
        return read_matrix_market(text, notes)
    kind = next((kind for kind, start in _GRAPHS.items() if re.match(start, text)), None)
    return read_graph(text, kind, wants_banks, notes) if kind else None


def _text(content: bytes | str, reading: Reading) -> str:
    if isinstance(content, bytes):
        for signature, kind in _SIGNATURES.items():
            if content.startswith(signature):
                raise InputError(
                    f"This is {kind}. The formats that can be read are CSV, TSV, xlsx, JSON, "
                    "GraphML, GEXF, GML, Pajek and Matrix Market. Save the table in one of them, "
                    "or in Python read it with pandas and pass the DataFrame."
                )
        content = _decode(content, reading)
    text = content.replace("\ufeff", "").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if places := [text.index(mark) for mark in _CONTROL_CHARACTERS if mark in text]:
        control, line = text[min(places)], text.count("\n", 0, min(places)) + 1
        raise InputError(
            f"This is binary data, or text with a stray control character ({control!r} on "
            f"line {line}). Save the table as plain CSV."
        )
    return text


def _content(source: Source) -> bytes | str:
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(
            f"Give a path, an open file or a DataFrame, not a {type(source).__name__}."
        )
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


def _decode(content: bytes, reading: Reading) -> str:
    advice = 'name its encoding, as in encoding="cp1250"'
    declared = _XML_ENCODING.match(content)
    if encoding := reading.encoding or (declared and declared[1].decode()):
        try:
            return content.decode(encoding)
        except LookupError:
            raise InputError(f"There is no text encoding named {encoding!r}.") from None
        except UnicodeError:
            raise InputError(f"The file is not {encoding} text. Name another encoding.") from None
    readings = from_bytes(content, cp_isolation=_ENCODINGS, threshold=9)
    if (found := min(readings, key=_oddness, default=None)) is None:
        raise InputError(f"This is binary data, or text in an unknown encoding. If so, {advice}.")
    if found.encoding == "cp1252":
        reading.note(
            f"The file is not UTF-8 and was read as Windows-1252. If names look odd, {advice}."
        )
    return str(found)


def _oddness(match: CharsetMatch) -> tuple[bool, bool, bool]:
    """The library's own ranking is for prose, and takes a table full of "€" for Windows-1252."""
    start = str(match)[:10_000]
    return "\0" in start, not re.search(r"[\d\r\n]", start, re.ASCII), match.encoding != "utf_8"
