"""Units of money, in headings and in a row of their own."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Sequence

from ...core.errors import InputError, listing
from .amounts import is_gap, is_number
from .options import Reading
from .table import Row, quote

_SCALES = {
    **dict.fromkeys(("k", "thousand", "tsd", "000"), "thousands"),
    **dict.fromkeys(("m", "mm", "mn", "mln", "mio", "mil", "mill", "million"), "millions"),
    **dict.fromkeys(("bn", "bln", "mrd", "billion"), "billions"),
    **dict.fromkeys(("tn", "trn", "trillion"), "trillions"),
}
_CURRENCIES = {
    **dict.fromkeys(("€", "eur", "euro"), "EUR"),
    **dict.fromkeys(("$", "usd", "dollar"), "USD"),
    **dict.fromkeys(("£", "gbp", "pound"), "GBP"),
    **dict.fromkeys(("¥", "jpy", "yen"), "JPY"),
    **{code.lower(): code for code in ("CHF", "CAD", "AUD", "CNY", "SEK", "NOK", "DKK", "INR")},
}
_OTHER_WORDS = {"%", "percent", "pct", "ratio", "unit", "in", "of", "us", "year", "currency"}
_JOINED = re.compile(r"\b(k|m|bn)(eur|usd|gbp|chf)\b")


def is_unit(cell: str) -> bool:
    """True of "EUR m", "in $ millions" and "%"."""
    said = _tokens(cell)
    return bool(said) and all(w in _SCALES or w in _CURRENCIES or w in _OTHER_WORDS for w in said)


def without_remarks(rows: Sequence[Row], names: Container[str], reading: Reading) -> list[Row]:
    """Leave out comments and footnotes. A lone cell that is one of ``names`` is neither."""

    def is_remark(row: Row) -> bool:
        return row.is_lone_cell and row.cells[-1] not in names

    end = len(rows)
    while end and is_remark(rows[end - 1]):
        end -= 1
    comments = {row.line: row for row in rows[:end] if row.cells[0][:1] == "#" and is_remark(row)}
    reading.skip([*comments.values(), *rows[end:]], "as remarks")
    return [row for row in rows[:end] if row.line not in comments] if comments else list(rows[:end])


def units_row(rows: Sequence[Row], amounts: Iterable[int], reading: Reading) -> Row | None:
    """The first row, if it gives units in the columns of amounts, and no amount."""
    if rows and not rows[0].cells[0] and all(set(cell) <= set("-–—") for cell in rows[0].cells):
        reading.skip(rows[:1], "as units")  # dashes for "no unit", beside no name
        return rows[0]
    cells = [cell for i in amounts if rows and not is_gap(cell := rows[0].cell(i))]
    if not cells or any(map(is_number, cells)):
        return None
    if not all(map(is_unit, cells)):
        return None
    reading.skip(rows[:1], "as units")
    return rows[0]


def check_one_unit(labels: Iterable[str]) -> None:
    """Refuse columns that will be added up, if their labels state different units."""
    labels = list(labels)
    for meanings in (_SCALES, _CURRENCIES):
        stated = {meanings[w]: text for text in labels for w in _tokens(text) if w in meanings}
        if len(set(stated.values())) > 1:
            found = listing(f"{unit} in {quote(text)}" for unit, text in stated.items())
            raise InputError(f"The columns have different units: {found}. Convert them to one.")


def _tokens(text: str) -> list[str]:
    found = re.findall(r"[^\W_]+|[%€$£¥]", _JOINED.sub(r"\1 \2", text[:200].casefold()))
    return [word.removesuffix("s") if len(word) > 3 else word for word in found]
