"""What each bank holds of each asset, as a grid either way round or with a holding on each line."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.errors import InputError, listing
from ...core.system import HOLDING_COLUMN
from .amounts import fill_gaps, format_amount, is_gap, is_number, left_out, parse_sums, terms
from .balance_sheets import checked_names
from .columns import distinct
from .formats import Source, read_table, reading_of
from .headings import (
    ENTITIES,
    check_one_unit,
    is_total,
    is_unit,
    key_words,
    mentions_total,
    name_key,
    words,
)
from .items import bank_column, by_lei, headed_lines, locator
from .long_table import (
    ONE_FOR_ALL,
    describe_differences,
    differences,
    narrowed,
    note_doubtful_names,
    note_mixed_series,
    several_amounts,
)
from .options import CHOICES, Options, Reading
from .sheet_columns import EQUITY_PERCENT, NAMES, meaning, name_column
from .table import Lines, Row, Table, find_column, named_columns, quote, rows_of
from .totals import adds_up, drops_aggregate

if TYPE_CHECKING:
    from pandas import DataFrame

MEANINGS = (NAMES, "asset", "amount")
_NEVER_HELD = ("total_assets", "equity", EQUITY_PERCENT, "outside_debt", "senior_debt", "borrowing")
_ASSETS = {"asset", "security", "instrument", "isin", "class"}
_RATIOS = {"rwa", "ratio", "leverage"}
_AMOUNTS = {"amount", "value", "holding", "exposure", "position", "obs", "ob", "market", "book"}


def read_holdings(
    path: Source,
    rows: str | None = None,
    *,
    banks: Collection[str] = (),
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, Any] | None = None,
    exclude: Collection[str] = (),
    missing: str | None = None,
    negative: str | None = None,
    decimal: str | None = None,
    totals: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> DataFrame:
    """Read what each bank holds of each asset. The result has a row for each bank.

    Args:
        rows: "banks" or "assets": what the rows of a grid are, if its corner cell does not say
        banks: the banks' names, if they are known. They settle that too
        columns: with one holding on each line, {"heading": "bank", "asset", "amount" or "ignore"}

    The other options are those of `read_network`. ``attrs["notes"]`` says what was assumed or
    left out, and gives the largest holding in words.
    """
    flags = rows, missing, negative, None, decimal, totals, None, encoding, sheet
    return holdings_in(path, Options(*flags, columns or {}, where or {}, exclude), banks)


def holdings_in(source: Source, options: Options, banks: Collection[str] = ()) -> DataFrame:
    options.check("rows", CHOICES["rows"][2:])

    def fits(table: Table) -> bool:
        return any(is_number(cell) for row in table.rows[:50] for cell in row.cells[1:])

    with reading_of(source, options) as reading:
        table = by_lei(read_table(source, reading, fits, "banks").whole(), reading)
        figures = {heading for heading, what in reading.columns.items() if what in _NEVER_HELD}
        picked = narrowed(table, reading, MEANINGS)
        header, lines = headed_lines(picked, [*reading.columns, *MEANINGS], reading)
        cells = _listed(header, lines, reading)
        if cells is None:
            cells = _gridded(header, lines, banks, reading)
        held = _added_up(cells, figures, reading)
        for names in (held.index, held.columns):
            note_doubtful_names([*names], reading)
        reading.note(f"The assets are {listing(held.columns, 8)}.")
        for name in [*filter(_is_no_asset, held.columns)][:5] if reading.totals != "keep" else ():
            reading.note(
                f"Warning: {quote(name)} was read as an asset. If it is none, leave it out with "
                f'exclude=["{name}"].'
            )
        bank, asset = np.unravel_index(held.to_numpy().argmax(), held.shape)
        largest = f"{held.index[bank]} holds {format_amount(held.iat[bank, asset])}"
        reading.note(f"The largest holding: {largest} of {held.columns[asset]}.")
    held.attrs["notes"] = tuple(reading.notes)
    return held


def _is_no_asset(name: str) -> bool:
    is_owed = meaning(name) in ("outside_debt", "senior_debt", "borrowing")
    return is_owed or mentions_total(name) or bool({*words(name)} & _RATIOS)


def _of_amounts(lines: Lines) -> list[int]:
    """The columns in which at least half of what is filled in is a number."""
    filled = {i: [cell for cell in lines[i][:200] if not is_gap(cell)] for i in lines}
    return [i for i, c in filled.items() if 2 * sum(is_number(terms(x)[0]) for x in c) >= len(c)]


def _listed(header: Row, lines: Lines, reading: Reading) -> DataFrame | None:
    """Bank, asset and amount, if the table has one holding on each line."""
    said = [{word for word in words(cell) if not is_unit(word)} for cell in header.cells]
    numeric = [i for i in _of_amounts(lines) if key_words(header.cells[i])]
    amounts = [i for i in numeric if said[i] and said[i] <= _AMOUNTS]
    is_repeated = any(lines[i].duplicated().any() for i in lines if i not in numeric)
    if not amounts and len(numeric) == 1 and is_repeated:
        amounts = numeric
    if "amount" not in reading.columns.values() and (not amounts or len(header.cells) < 3):
        return None
    roles = named_columns(header, reading.columns, MEANINGS)
    if "amount" not in roles and len(amounts) > 1:
        raise several_amounts(header, amounts)
    roles = dict(zip(["amount"], amounts, strict=False)) | roles
    named = [i for i, each in enumerate(said) if each & _ASSETS and i not in roles.values()]
    roles = dict(zip(["asset"], named, strict=False)) | roles
    if NAMES not in roles:
        roles[NAMES] = bank_column(header, lines, [*roles.values()])
    reading.explain(header, roles)
    owners = distinct(lines[roles[NAMES]])[1]
    if "asset" not in roles:
        others = [i for i, cell in enumerate(header.cells) if cell and i not in roles.values()]
        periods = [i for i in others if said[i] & ONE_FOR_ALL]
        found = differences(header, lines, owners, [*roles.values(), *periods])
        if len(found) > 1:
            # Advise to pick from the column that also names items such as equity, and no such item.
            order = sorted(found, key=lambda i: not any(map(meaning, found[i])))
            found = {
                i: sorted(found[i], key=lambda v: is_total(v) or bool(meaning(v))) for i in order
            }
            columns, option = describe_differences(header, found)
            raise InputError(
                f"A bank's lines differ in {columns}. One column must name the assets, as in "
                f'columns={{"{header.cells[[*found][-1]]}": "asset"}}. Of the others, pick a '
                f"value, as in {option}."
            )
        if not found and (picked := [h for h in reading.where if header.cells.count(h) == 1]):
            others = [header.cells.index(picked[-1])]  # only one asset is left
        if not found and len(others) != 1:
            raise InputError(
                'Say which column names the assets, with columns={"heading": "asset"}.'
            )
        roles["asset"] = next(iter(found or others))
        reading.explain(header, roles)
    used = [roles[what] for what in MEANINGS]
    reading.note(f"Read {listing(f'{header.cells[roles[w]]!r} as the {w}' for w in MEANINGS)}.")
    if reading.rows:
        reading.note(f'Each line holds one holding, so rows="{reading.rows}" was not used.')
    assets, kinds = distinct(lines[used[1]])
    note_mixed_series(header, lines, owners * len(assets) + kinds, used, reading)
    return lines[used].set_axis(MEANINGS, axis=1)


def _gridded(header: Row, lines: Lines, banks: Collection[str], reading: Reading) -> DataFrame:
    """Bank, asset and amount for each cell of a grid."""
    given = {find_column(header, h, "columns"): what for h, what in reading.columns.items()}
    numeric = _of_amounts(lines)
    side = next((i for i, what in given.items() if what == NAMES or i not in numeric), None)
    if side is None:
        is_label = key_words(header.cells[0]) and header.cells[0].casefold() not in reading.where
        side = 0 if is_label and 0 not in numeric else name_column(header, rows_of(lines), [])
    picked = {heading.casefold() for heading in reading.where}
    used = [
        i
        for i in numeric
        if i != side and key_words(heading := header.cells[i]) and heading.casefold() not in picked
        if i in given or not {*words(heading)} <= ONE_FOR_ALL
    ]
    used = [i for i in used if header.cells[i].startswith(HOLDING_COLUMN)] or used
    if not used:
        raise InputError(f"No column under line {header.line} holds amounts. Add one per asset.")
    reading.skip_columns(header, [side, *used])
    check_one_unit(header.cells[i] for i in used)
    try:
        down, across = checked_names(rows_of(lines), side), [header.cells[i] for i in used]
    except InputError as error:
        if all(i in (side, *numeric) for i in lines):
            raise
        raise InputError(
            f"{error} If each line is one holding, name the column of amounts, as in "
            f'columns={{"{header.cells[used[-1]]}": "amount"}}.'
        ) from None
    if len({*across}) < len(across):
        raise InputError(f"A heading is repeated on line {header.line}. Keep one such column.")
    corner, known = {*words(header.cells[side])}, {name_key(str(name)) for name in banks}
    counts = [len(known & {*map(name_key, names)}) for names in (down, across)]
    rows = reading.rows or (f"{given[side]}s" if side in given else None)
    rows = rows or (None if counts[0] == counts[1] else CHOICES["rows"][2 + np.argmax(counts)])
    rows = rows or ("banks" if corner & {*ENTITIES, "lei"} else "assets" * bool(corner & _ASSETS))
    if not rows:
        reading.note('The rows were taken to be the banks. Use rows="assets" if they are not.')
    roles = MEANINGS[1::-1] if rows == "assets" else MEANINGS[:2]
    reading.explain(header, {roles[0]: side})
    labels = {i: header.cells[i].removeprefix(HOLDING_COLUMN) for i in used}
    cells = lines.melt([side], used, "across", "amount", ignore_index=False)
    cells = cells.assign(across=cells["across"].map(labels)).sort_index(kind="stable")
    return cells.set_axis([*roles, "amount"], axis=1)


def _added_up(cells: DataFrame, declared: set[str], reading: Reading) -> DataFrame:
    """``declared`` are names that the caller gave a meaning such as equity, and so no assets."""
    names = [*distinct(cells[NAMES])[0], *distinct(assets := cells["asset"])[0]]
    gone = reading.excluded(names) | declared
    if reading.totals != "keep":
        asked = {heading for heading, what in reading.columns.items() if what == "asset"}
        sheet = {a: meaning(a) for a in distinct(assets)[0] if a not in asked}
        # Beside total assets, equity is the bank's own. Otherwise it may be shares that it holds.
        is_own = "total_assets" in sheet.values() and [*sheet.values()].count("equity") == 1
        doubtful = [a for a in sheet if words(a) == ["equity"] and not is_own and a not in gone]
        figures = {a for a in sheet if sheet[a] in ("total_assets", "equity")} - {*doubtful}
        for name in doubtful:
            reading.note(
                f"Warning: {quote(name)} was read as an asset. If it is the banks' own capital, "
                f'leave it out with exclude=["{name}"].'
            )
        if others := sorted({*filter(is_total, names), *figures} - gone):
            reading.note(f"Left out {listing(map(quote, others))}, as no single holding.")
        gone.update(others)
    cells = cells[~cells[NAMES].isin(gone) & ~assets.isin(gone)]
    if not len(cells):
        advice = "Write what each bank holds as amounts of money, not as percentages or words."
        raise InputError(
            f"No holding is left. {'Leave out fewer names.' if reading.exclude else advice}"
        )
    locate = locator(cells, "asset", NAMES)
    if (unnamed := ((cells[NAMES] == "") | (cells["asset"] == "")).to_numpy()).any():
        raise InputError(f"Name the bank and the asset on {locate(unnamed.argmax())}.")
    amounts = parse_sums(cells["amount"].tolist(), locate, reading)
    amounts = fill_gaps(amounts, locate, reading)
    amounts = left_out(amounts, amounts < 0, "negative", locate, reading)
    grouped = cells.assign(amount=amounts).astype({NAMES: str, "asset": str})
    held = grouped.pivot_table("amount", NAMES, "asset", "sum", fill_value=0.0, sort=False)
    for _ in range(2):  # the assets, and then the banks
        held, values = held.T, held.to_numpy().T
        i = int(values.sum(axis=1).argmax())
        rest, name = np.delete(values, i, axis=0), held.index[i]
        is_telling = len(rest) > 1 and (rest.any(axis=0).sum() > 1 or mentions_total(name))
        if is_telling and adds_up(values[i], rest) and drops_aggregate(name, reading):
            held = held.drop(name)
    return held
