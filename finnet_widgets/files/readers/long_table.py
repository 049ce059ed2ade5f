"""What tables with one amount on each line share: picking lines, and telling lines apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError, listing
from .amounts import is_number
from .columns import distinct
from .headings import check_one_unit, is_total, is_unit, mentioning_total, name_key, words
from .options import IGNORE, Reading, several
from .records import cell_text
from .table import Lines, Row, Table, find_column, quote, rows_of

ONE_FOR_ALL = {"currency", "unit", "scale", "period", "quarter", "year", "date"}
_AMOUNTS = {"amount", "weight", "value", "exposure", "claim", "debt", "loan", "liability", "owed"}
_NOT_AMOUNTS = {"id", "date", "type", "year", "currency", "rate", "number", "maturity", "period"}
_PREVIEW_LINES, _FEW_VALUES = 6, 300


def narrowed(table: Table, reading: Reading, meanings: Container[str], spared: str = "") -> Table:
    """The lines that ``where`` picks. Of ``columns``, the reading keeps what is left for the
    layout. A ``where`` that several files share does not apply to the column ``spared``."""
    start = table.header_position([*reading.columns, *reading.where])
    header = table.rows[start]
    if reading.preview:
        _show(table, start, reading)
    known = {cell.casefold() for row in table.rows for cell in row.cells} if reading.columns else ()
    fitting = {h for h, what in reading.columns.items() if what in meanings or what == IGNORE}
    columns = {
        heading: what
        for heading, what in reading.columns.items()
        if reading.takes("columns", heading, heading in fitting and heading.casefold() in known)
    }
    headings = {cell.casefold() for cell in header.cells} - {spared.casefold()}
    where = [h for h in reading.where if reading.takes("where", h, h.casefold() in headings)]
    ignored = [find_column(header, h, "columns") for h, what in columns.items() if what == IGNORE]
    reading.columns = {h: what for h, what in columns.items() if what != IGNORE}
    if not where and not ignored:
        return table
    lines = table.below(start)
    for heading in where:
        column = find_column(header, heading, "where")
        values = [value for value in distinct(lines[column])[0] if value and value != heading]
        keys = {name_key(value) for value in values}
        wanted = [cell_text(value) for value in several(reading.where[heading])] or [""]
        absent = [value for value in wanted if name_key(value) not in keys]
        for value in wanted:
            reading.takes("value", value, value not in absent)
        # Where files share the option, each needs only one of its values.
        if absent and (reading.used is None or len(absent) == len(wanted)):
            raise InputError(
                f"No line {'that is left ' * (heading != where[0])}has {quote(absent[0])} under "
                f"{quote(heading)}. "
                + (f"Pick from {listing(map(quote, values), 20)}." if values else "It is empty.")
            )
        keys = {name_key(value) for value in wanted}
        lines = lines[lines[column].isin([value for value in values if name_key(value) in keys])]
        said = f"{quote(heading)} is {' or '.join(map(quote, wanted))}"
        reading.note(f"Kept the {len(lines):,} lines where {said}.")
    header = Row(header.line, [cell for i, cell in enumerate(header.cells) if i not in ignored])
    lines = lines.drop(columns=ignored).set_axis(range(lines.shape[1] - len(ignored)), axis=1)
    return table.with_lines([*table.rows[:start], header], lines)


def differences(
    header: Row, lines: Lines, keys: NDArray[Any], used: Container[int]
) -> dict[int, list[str]]:
    """The other columns in which lines with one key differ, with their values, fewest first."""
    found = {}
    for i, heading in enumerate(header.cells):
        if heading and i not in used and not {"id", "number"} & {*words(heading)}:
            values, codes = distinct(lines[i])
            if all(map(is_unit, values)):
                check_one_unit(values)
            elif len(np.unique(keys * len(values) + codes)) > len(np.unique(keys)):
                found[i] = values
    return dict(sorted(found.items(), key=lambda item: len(item[1])))


def describe_differences(header: Row, found: Mapping[int, Sequence[str]]) -> tuple[str, str]:
    """The columns and their values in words, and the option that would pick the first."""
    said = (f"{quote(header.cells[i])} ({listing(map(quote, found[i]), 4)})" for i in found)
    first = next(iter(found))
    return listing(said, 3), f'where={{"{header.cells[first]}": "{found[first][0]}"}}'


def note_mixed_series(
    header: Row, lines: Lines, keys: NDArray[Any], used: Sequence[int], reading: Reading
) -> None:
    """Warn of lines that add up though they differ, and of several periods or currencies."""
    import pandas as pd

    if len(header.cells) == len(used):
        return
    repeated, found = pd.Series(keys).duplicated(keep=False).to_numpy(), {}
    for i, heading in enumerate(header.cells):
        if i not in used and (said := {*words(heading)}) & ONE_FOR_ALL and "maturity" not in said:
            values = [value for value in distinct(lines[i])[0] if value]
            if len({name_key(value).removesuffix("s") for value in values}) > 1:
                found[i] = values
    if repeated.any():
        found = differences(header, lines[repeated], keys[repeated], [*used, *found]) | found
    if found:
        columns, option = describe_differences(header, found)
        reading.note(
            f"Warning: the lines differ in {columns}, but were all read as one table, in which "
            f"repeated pairs add up. To pick one series, use {option}."
        )


def note_doubtful_names(names: Sequence[str], reading: Reading) -> None:
    keys = [normalize("NFKC", name).casefold().lstrip("0").rstrip(".") for name in names]
    if len(set(keys)) < len(keys):
        spellings = defaultdict(list)
        for key, name in zip(keys, names, strict=True):
            spellings[key].append(name)
        alike = listing(" / ".join(group) for group in spellings.values() if len(group) > 1)
        reading.note(
            f"Warning: names that differ only in case, zeros or a dot were kept apart: {alike}."
        )
    if totals := sorted(map(quote, filter(is_total, mentioning_total(names)))):
        reading.note(f"Read {listing(totals)} as a bank. If its lines are totals, remove them.")


def amount_column(header: Row, used: Container[int], lines: Lines) -> int:
    others = {i: {*words(cell)} for i, cell in enumerate(header.cells) if cell and i not in used}
    possible = [i for i in others if not others[i] & _NOT_AMOUNTS]
    likely = [i for i in possible if others[i] & _AMOUNTS]
    candidates = [i for i in likely if others[i] == {"amount"}] or likely or possible
    if len(candidates) > 1:
        candidates = [i for i in candidates if any(map(is_number, lines[i][:200]))] or candidates
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise InputError(f"Line {header.line} has no column of amounts. Add one, headed 'amount'.")
    raise several_amounts(header, candidates)


def several_amounts(header: Row, candidates: Sequence[int]) -> InputError:
    return InputError(
        f"The amounts could be under any of {listing(quote(header.cells[i]) for i in candidates)}. "
        f'Choose one, as in columns={{"{header.cells[candidates[0]]}": "amount"}}.'
    )


def _show(table: Table, start: int, reading: Reading) -> None:
    assert reading.preview
    header, lines = table.rows[start], table.below(start)
    reading.preview.meanings = {}
    reading.preview.lines = [row.cells for row in (header, *rows_of(lines[: _PREVIEW_LINES - 1]))]
    values = {heading: distinct(lines[i])[0] for i, heading in enumerate(header.cells[:50])}
    few = min(_FEW_VALUES, len(lines) // 2)
    reading.preview.values = {h: sorted({*v} - {""}) for h, v in values.items() if len(v) <= few}
