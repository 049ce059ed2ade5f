"""Print rows and notes, for people and for programs."""

from __future__ import annotations

import io
import json
import math
import re
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TextIO

from ..core.progress import ProgressLine
from ..files.readers.options import CHOICES
from ..files.writers import rows_to_csv

FORMATS = ("table", "csv", "json")

_SECONDS_TO_FIRST_LINE, _SECONDS_BETWEEN_LINES = 1, 2
_KEYWORD = re.compile(rf'\b({"|".join([*CHOICES, "encoding"])})="([^"]+)"')


def print_rows(rows: Iterable[Mapping[str, Any]], format: str) -> None:
    """Print rows in one of `FORMATS`. Only the table rounds numbers."""
    if format == "csv" and isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # a file, which the console's alphabet cannot bind
    records = [{key: _plain(value) for key, value in row.items()} for row in rows]
    if format == "json":
        print(json.dumps(records, indent=2, allow_nan=False))
    elif records:
        headings = list(dict.fromkeys(key for record in records for key in record))
        cells = [[record.get(heading) for heading in headings] for record in records]
        sys.stdout.write(
            rows_to_csv([headings, *cells]) if format == "csv" else _table(headings, cells)
        )


def print_note(note: str, stream: TextIO) -> None:
    """Print a message of the library, with its ``missing="zero"`` as ``--missing zero``."""
    print(
        _KEYWORD.sub(lambda found: f"--{found[1].replace('_', '-')} {found[2]}", note), file=stream
    )


def progress(label: str) -> Callable[[float], None]:
    """A bar in a terminal. In a log or a notebook, a line every few seconds."""
    if sys.stderr.isatty():
        return ProgressLine(label)
    due = time.monotonic() + _SECONDS_TO_FIRST_LINE

    def report(done: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            print(f"{label}: {done:.0%}", file=sys.stderr, flush=True)

    return report


def _plain(value: Any) -> Any:
    """Python's own types, with None for the numbers that JSON lacks."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _table(headings: list[str], cells: list[list[Any]]) -> str:
    columns = []
    for heading, values in zip(headings, zip(*cells, strict=True), strict=True):
        decimals = _decimals([value for value in values if isinstance(value, float)])
        texts = [heading, *(_cell_text(value, decimals) for value in values)]
        numeric = all(value is None or type(value) in (int, float) for value in values)
        width = max(map(len, texts))
        columns.append([text.rjust(width) if numeric else text.ljust(width) for text in texts])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True))


def _decimals(numbers: list[float]) -> int:
    """Enough for the largest number to show four digits, whatever the unit of money."""
    largest = max(map(abs, numbers), default=0) or 1
    return max(0, 3 - math.floor(math.log10(largest)))


def _cell_text(value: Any, decimals: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.{decimals}f}"
    return "-" if value is None else str(value)
