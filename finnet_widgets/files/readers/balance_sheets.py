"""The layout with one bank's balance sheet on each line."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...core.errors import InputError, listing
from ...core.inputs import Floats
from ...core.system import SHEET_COLUMNS, is_tie
from ..cells import Literal
from .amounts import (
    Locate,
    describe_cells,
    fill_gaps,
    is_amount,
    is_gap,
    is_number,
    parse_sums,
    terms,
)
from .body import check_body, is_units_row, without_remarks
from .formats import Source, read_table, reading_of
from .headings import check_one_unit, is_total, key_words, mentions_total
from .items import one_line_each
from .options import AS_HOLDINGS, Options, Reading
from .sheet_columns import (
    EQUITY_PERCENT,
    NAMES,
    STANDARD_COLUMNS,
    header_position,
    meaning,
    name_column,
    standard_columns,
)
from .table import HEADER_SEARCH_ROWS, Row, Table, quote
from .totals import adds_up, drops_doubtful, sums_others

if TYPE_CHECKING:
    import pandas as pd

_FOOTNOTE = re.compile(r"^\W|:|(\S+ ){4}|(?i:^(source|note|generated|exported)\b)")


def read_balance_sheets(
    path: Source,
    *,
    columns: Mapping[str, str] | None = None,
    missing: str | None = None,
    decimal: str | None = None,
    totals: str | None = None,
    where: Mapping[str, Any] | None = None,
    exclude: Collection[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a table with a line for each bank, from a path, an open file or a DataFrame.

    Columns that are recognised take the names ``cash_flows``, ``outside_debt``, ``senior_debt``,
    ``total_assets``, ``equity``, ``lending``, ``borrowing`` and ``securities``. Other columns of
    numbers keep their headings, with NaN for gaps, unless ``columns={"heading": "equity"}`` says
    what they are. It may also say "bank" for the names, and "equity_percent" for equity as a
    percentage of total assets, which then gives those. The table may also have one item of one
    bank on each line: ``columns`` then says "item" and "amount", and what the items mean.

    ``attrs["notes"]`` says what was assumed or ignored. The other options are those of
    `read_network`. `system_from_sheets` joins the result to a network.
    """
    flags = missing, None, None, decimal, totals, None, encoding, sheet
    return sheets_in(path, Options(None, *flags, columns or {}, where or {}, exclude))


def sheets_in(source: Source, options: Options) -> pd.DataFrame:
    def fits(table: Table) -> bool:
        top = [row for row in table.rows[:HEADER_SEARCH_ROWS] if not row.is_lone_cell]
        return any(cell in options.columns or meaning(cell) for row in top for cell in row.cells)

    with reading_of(source, options) as reading:
        table = one_line_each(read_table(source, reading, fits, "banks").whole(), reading)
        frame = _read_sheets(table, reading)
    frame.attrs["notes"] = tuple(reading.notes)
    return frame


class _Sheets(NamedTuple):
    header: Row
    body: Sequence[Row]
    names: int

    def locator(self, used: Sequence[int]) -> Locate:
        def locate(index: int) -> str:
            row, column = self.body[index // len(used)], used[index % len(used)]
            return f"line {row.line} ({self.header.cells[column]} of {row.cell(self.names)})"

        return locate

    def parse(self, columns: Mapping[str, int], reading: Reading) -> Floats:
        used = [*columns.values()]
        cells = [row.cell(column) for row in self.body for column in used]
        if EQUITY_PERCENT in columns:
            percents = slice([*columns].index(EQUITY_PERCENT), None, len(used))
            cells[percents] = [cell[:-1] if cell[-1:] == "%" else cell for cell in cells[percents]]
        is_word = ~np.reshape([is_amount(terms(cell)[0]) for cell in cells], (-1, len(used)))
        if len(self.body) > 1 and is_word.all(axis=0).any():
            heading = self.header.cells[used[int(is_word.all(axis=0).argmax())]]
            raise InputError(
                f"The column {quote(heading)} holds no amounts. If it is not needed, use "
                f'columns={{"{heading}": "ignore"}}. {AS_HOLDINGS}'
            )
        if len(used) > 1 and is_word[0].all():
            raise InputError(
                f"Line {self.body[0].line} ({self.body[0].quoted}) has no amounts. If the headings "
                "stand on several lines, put them on one."
            )
        return parse_sums(cells, self.locator(used), reading).reshape(-1, len(used))


def _read_sheets(table: Table, reading: Reading) -> pd.DataFrame:
    import pandas as pd

    sheets, standard = _find_sheets(table, reading)
    header, body = sheets.header, sheets.body
    columns = standard | _other_columns(sheets, standard)
    if not columns:
        raise InputError(f"No column under line {header.line} holds only amounts. Correct that.")
    try:
        amounts = sheets.parse(columns, reading)
    except InputError as error:
        if not standard:
            raise
        # A fault in a column that nobody asked for need not stop the others.
        columns = standard
        amounts = sheets.parse(columns, reading)
        reading.note(f"Only the recognised columns were read. {error}")
    reading.skip_columns(header, [sheets.names, *columns.values()])

    money = [i for i, what in enumerate(columns) if what in STANDARD_COLUMNS]
    banks = _bank_rows(sheets, amounts[:, money] if money else amounts, reading)
    sheets = _Sheets(header, [body[i] for i in banks], sheets.names)
    check_body(header, sheets.body)
    names = pd.Index([*map(str, checked_names(sheets.body, sheets.names))], name=NAMES)
    frame = pd.DataFrame(amounts[banks], names, [*columns])
    # Beside cash flows the totals are only information, so their gaps may stay.
    optional = "cash_flows" in standard and not reading.missing
    needed = [what for what in standard if what in SHEET_COLUMNS or not optional]
    if gappy := [what for what in standard if what not in needed and frame[what].hasnans]:
        reading.note(f"Amounts that are not available were left empty in {listing(gappy)}.")
    frame[needed] = _checked(frame[needed], sheets.locator([standard[w] for w in needed]), reading)
    if EQUITY_PERCENT in standard:
        frame["total_assets"] = _implied_assets(frame, reading)
    _note_columns(header, standard, columns, reading)
    return frame[[*dict.fromkeys([*(what for what in STANDARD_COLUMNS if what in frame), *frame])]]


def _find_sheets(table: Table, reading: Reading) -> tuple[_Sheets, dict[str, int]]:
    start = header_position(table.rows, reading.columns)
    header, body = table.rows[start], table.rows[start + 1 :]
    reading.skip(table.rows[:start], "above the table")
    standard = standard_columns(header, reading.columns, reading)
    names = standard.pop(NAMES, None)
    units = Row(0, ())
    if body and is_units_row(body[0], standard.values() or range(1, len(header.cells))):
        reading.skip([units := body.pop(0)], "as units")
    check_one_unit(f"{header.cells[i]} {units.cell(i)}".strip() for i in standard.values())
    reading.skip([row for row in body if row.cells == header.cells], "as repeated headings")
    body = [row for row in body if row.cells != header.cells]
    # A last line with a name alone is a bank without amounts, unless it reads like a footnote.
    names_alone = {row.cells[-1] for row in body if not _FOOTNOTE.search(row.cells[-1])}
    body = without_remarks(body, names_alone, reading)
    check_body(header, body)
    if names is None:
        names = name_column(header, body, list(standard.values()))
    if reading.preview and not reading.preview.meanings:
        reading.explain(header, {NAMES: names, **standard})
    gone = reading.excluded(row.cell(names) for row in body)
    check_body(header, body := [row for row in body if row.cell(names) not in gone])
    return _Sheets(header, body, names), standard


def _other_columns(sheets: _Sheets, standard: Mapping[str, int]) -> dict[str, int]:
    """The remaining columns of numbers, by heading. A bank's code is not an amount."""
    others: dict[str, int] = {}
    for i, heading in enumerate(sheets.header.cells):
        if i == sheets.names or i in standard.values() or not key_words(heading):
            continue
        cells = {cell for row in sheets.body if not is_gap(cell := row.cell(i))}
        if cells and all(is_number(term) for cell in cells for term in terms(cell)):
            taken = heading in others or heading in (*STANDARD_COLUMNS, *standard)
            others[f"{heading} (column {i + 1})" if taken else heading] = i
    return others


def _bank_rows(sheets: _Sheets, amounts: Floats, reading: Reading) -> list[int]:
    """The positions of the rows that are not totals."""
    body, values = sheets.body, np.nan_to_num(amounts)
    labels = [row.cell(sheets.names) or row.cells[0] for row in body]
    totals: list[int] = []
    for i, label in enumerate(labels if reading.totals != "keep" else ()):
        if mentions_total(label):
            plainly = is_total(label) and label.casefold() != "all"  # ALL is also a ticker
            if plainly or (len(body) - len(totals) > 2 and sums_others(values, i, totals)):
                totals.append(i)
    banks = np.delete(np.arange(len(body)), totals).tolist()
    for i in (banks[-1], banks[0]) if len(banks) > 2 and reading.totals != "keep" else ():
        others = values[[bank for bank in banks if bank != i]]
        if not isinstance(labels[i], Literal) and adds_up(values[i], others):
            place = f"Line {body[i].line} ({quote(labels[i])})"
            # One bank may be as large as the others by chance, but hardly in many amounts.
            is_weak = len(set(others[others != 0])) < 6
            if drops_doubtful(place, reading, is_weak=is_weak):
                totals.append(i)
                banks.remove(i)
            break
    reading.skip([body[i] for i in totals], "as totals")
    return banks


def _checked(frame: pd.DataFrame, locate: Locate, reading: Reading) -> Floats:
    """The amounts without gaps, and without negative ones other than equity."""
    amounts = fill_gaps(frame.to_numpy(float), locate, reading)
    if (negative := (amounts < 0) & ~frame.columns.isin(["equity", EQUITY_PERCENT])).any():
        found = describe_cells(negative, "negative amount", locate)
        raise InputError(f"The file has {found}. Write assets and debts as positive amounts.")
    return amounts


def _implied_assets(frame: pd.DataFrame, reading: Reading) -> pd.Series:
    if "equity" not in frame or "total_assets" in frame:
        raise InputError(
            f"{EQUITY_PERCENT} gives total assets from equity, so it needs a column of equity and "
            "none of total assets. Otherwise, write equity as an amount."
        )
    assets = 100 * frame["equity"] / frame[EQUITY_PERCENT]
    if unusable := [*frame.index[~assets.between(0, np.inf, inclusive="neither")]]:
        raise InputError(
            f"Equity and its percentage give no total assets for {listing(unusable)}. "
            "Correct those lines."
        )
    reading.note(f"total_assets was derived as 100 x equity / {EQUITY_PERCENT}.")
    return assets


def _note_columns(
    header: Row, standard: Mapping[str, int], columns: Mapping[str, int], reading: Reading
) -> None:
    headings = {what: header.cells[i] for what, i in standard.items()}
    if renamed := [
        f"{quote(heading)} as {what}"
        for what, heading in headings.items()
        if key_words(heading) != key_words(what)
    ]:
        reading.note(f"Read {listing(renamed, 10)}.")
    if kept := [heading for heading in columns if heading not in standard and not is_tie(heading)]:
        reading.note(
            f"Kept under their own headings: {listing(map(quote, kept), 20)}. If one has a "
            'standard meaning, give it, as in columns={"its heading": "equity"}.'
        )
    if {"outside_debt", "senior_debt"} <= standard.keys():
        outside, senior = (quote(headings[what]) for what in SHEET_COLUMNS[1:])
        reading.note(f"{senior} is paid first, and counts in addition to {outside}.")


def checked_names(body: Sequence[Row], column: int) -> list[str]:
    lines: dict[str, int] = {}
    for row in body:
        if not (name := row.cell(column)):
            raise InputError(f"The bank on line {row.line} has no name. Name it.")
        if lines.setdefault(name, row.line) != row.line:
            raise InputError(
                f"The name {quote(name)} is repeated, on lines {lines[name]} and {row.line}. "
                'Give each bank one line, or pick one period with where={"its heading": "a value"}.'
            )
    return list(lines)
