"""Turn cells into numbers, with one decimal mark for the whole file."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np

from ...core.errors import InputError, listing
from ...core.inputs import Floats, Mask
from ..cells import Number
from .options import Reading
from .table import quote

Locate = Callable[[int], str]
"""Says in words where the cell with a given index is, and whose amount it holds."""

_GAPS = {"na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "null", "none", "x", "\\n"}
_GAPS |= {"not available", "missing", "unknown", "n.d.", "k.a.", "#nv"}
_TO_ASCII = str.maketrans("−–－．，", "---.,")
_PLAIN_POINT = re.compile(r"\.(?!\d{3}(?!\d))")  # one that cannot separate thousands
_PLUS = re.compile(r"(?<=\d) ?\+ ?(?=\d)")
_CURRENCY = re.compile(r"[$€£¥₹]|\b(?:USD|EUR|GBP|JPY|CHF)\b")


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two before the last are the Indian way: 12,34,567.
    forms = [r"\d+"]
    for mark in f"{thousands} '’":
        forms += [
            rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+",
            rf"[1-9]\d?(?:[{mark}]\d\d)+[{mark}]\d{{3}}",
        ]
    whole = f"(?:{'|'.join(forms)})"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def is_number(cell: str) -> bool:
    bare = _bare(cell)
    return any(pattern.fullmatch(bare) for pattern in _PATTERNS.values())


def is_gap(cell: str) -> bool:
    """Whether a cell says "not available"."""
    return not cell.strip("-–—.…:? ") or cell.casefold() in _GAPS


def is_amount(cell: str) -> bool:
    return is_number(cell) or is_gap(cell)


def format_amount(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= 1e10 else f"{amount:,.10g}"


def parse_amounts(cells: Sequence[str], locate: Locate, reading: Reading) -> Floats:
    """The number in each cell, and NaN for "not available". Anything else is an error."""
    amounts, typed = np.full(len(cells), np.nan), np.zeros(len(cells), bool)
    if Number in set(map(type, cells)):
        typed[:] = [type(cell) is Number for cell in cells]
        amounts[typed] = [float(cell) for cell in compress(cells, typed)]
    if (infinite := np.flatnonzero(np.isinf(amounts))).size:
        raise InputError(f"The amount on {locate(infinite[0])} is not finite. Correct it.")
    written = np.flatnonzero(~typed)
    texts = list(compress(cells, ~typed)) if typed.any() else cells
    plain = None if reading.decimal == "," else _parse_plain(texts, settled=reading.decimal == ".")
    if plain is None:
        plain = _parse_written(texts, lambda i: locate(int(written[i])), reading)
    amounts[written] = plain
    return amounts


def _parse_plain(cells: Sequence[str], settled: bool) -> Floats | None:
    """The quick way, for cells that are all plain numbers and leave no doubt about the mark."""
    text = "\n".join(cells)
    is_plain = not text.encode(errors="replace").translate(None, b"0123456789.eE+-\n")
    if not is_plain or not (settled or "." not in text or _PLAIN_POINT.search(text)):
        return None
    try:
        amounts = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    return amounts if np.isfinite(amounts).all() else None


def _parse_written(cells: Sequence[str], locate: Locate, reading: Reading) -> Floats:
    bare = {cell: _bare(cell) for cell in dict.fromkeys(cells) if not is_gap(cell)}

    def name(cell: str) -> str:
        return f"{quote(cell)} on {locate(cells.index(cell))}"

    currencies = {sign for cell in bare if bare[cell] != cell for sign in _CURRENCY.findall(cell)}
    if len(currencies) > 1:
        raise InputError(f"The amounts mix {listing(sorted(currencies))}. Use one currency.")
    mark = reading.decimal or _decimal_mark(bare, name, reading)
    numbers = {}
    for cell, text in bare.items():
        fits = _PATTERNS[mark].fullmatch(text)
        numbers[cell] = float(text.translate(_TO_PLAIN[mark])) if fits else math.nan
        if not math.isfinite(numbers[cell]):
            how = f' with decimal="{mark}"' if not fits and is_number(cell) else ""
            raise InputError(f"{name(cell)} is not a finite number{how}. Correct that cell.")
    return np.array([numbers.get(cell, math.nan) for cell in cells], dtype=float)


def terms(cell: str) -> list[str]:
    """The numbers in a sum such as "13+27682". Any other cell is its own only term."""
    parts = _PLUS.split(cell) if "+" in cell else []
    return parts if len(parts) > 1 and all(map(is_number, parts)) else [cell]


def parse_sums(cells: Sequence[str], locate: Locate, reading: Reading) -> Floats:
    """As `parse_amounts`, but a cell may hold numbers with plus signs between them."""
    split = [terms(cell) for cell in cells]
    counts = np.array([len(parts) for parts in split])
    owners = np.repeat(np.arange(len(cells)), counts)
    parts = [term for cell in split for term in cell]
    amounts = parse_amounts(parts, lambda i: locate(int(owners[i])), reading)
    if (counts > 1).any():
        reading.note(f"Added up the terms of {describe_cells(counts > 1, 'sum', locate)}.")
    return np.bincount(owners, weights=amounts).astype(float)


def fill_gaps(amounts: Floats, locate: Locate, reading: Reading) -> Floats:
    gaps = np.isnan(amounts)
    if gaps.any():
        found = describe_cells(gaps, "missing amount", locate)
        if not reading.missing:
            raise InputError(
                f'The file has {found}. An empty cell or "not available" need not mean zero. '
                'Fill in the amounts, or use missing="zero" to count them as zero.'
            )
        reading.note(f"Counted as zero {found}.")
    return np.where(gaps, 0.0, amounts)


def left_out(
    amounts: Floats, unusable: Mask, option: str, locate: Locate, reading: Reading
) -> Floats:
    """Zero for the amounts that are "negative" or "self_loans", if that option allows it."""
    if unusable.any():
        noun = "negative amount" if option == "negative" else "self-loan"
        found = describe_cells(unusable, noun, locate)
        if not getattr(reading, option):
            raise InputError(
                f'The file has {found}. Correct the file, or use {option}="drop" to leave '
                "such amounts out."
            )
        reading.note(f"Left out {found}; in all {format_amount(amounts[unusable].sum())}.")
    return np.where(unusable, 0.0, amounts)


def describe_cells(chosen: Mask, noun: str, locate: Locate) -> str:
    """Count the chosen cells, and say where the first few are. A grid counts row by row."""
    indices = np.flatnonzero(chosen)
    places = [locate(int(index)) for index in indices[:3]]
    if len(indices) > len(places):
        places.append(f"{len(indices) - len(places):,} more")
    return f"{len(indices):,} {noun}{'s' * (len(indices) > 1)}: {listing(places)}"


def _bare(cell: str) -> str:
    """Without a currency sign, and with an accountant's way of writing a minus made plain."""
    if cell.replace(".", "").isdecimal():  # the usual case, and long files have millions
        return cell
    text = _CURRENCY.sub("", cell).strip().translate(_TO_ASCII)
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1].strip()}"
    if text.endswith("-") and text[-2:-1].isdigit():
        return f"-{text[:-1]}"
    return text.replace("- ", "-")


def _decimal_mark(bare: dict[str, str], name: Callable[[str], str], reading: Reading) -> str:
    proofs: dict[str, str] = {}
    doubtful: dict[str, str] = {}
    for cell, text in bare.items():
        if "." in text or "," in text:
            marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
            if len(marks) == 1:
                proofs.setdefault(marks[0], cell)
            elif marks:
                doubtful.setdefault("." if "." in text else ",", cell)
    if len(proofs) > 1:
        raise InputError(
            f"The amounts mix decimal marks: {name(proofs['.'])} has a decimal point, and "
            f"{name(proofs[','])} a decimal comma. Write them all in one way."
        )
    if proofs or not doubtful:
        return next(iter(proofs), ".")
    mark, cell = next(iter(doubtful.items()))
    other = "," if mark == "." else "."
    remedy = f'decimal="{other}" if it separates thousands'
    if set(doubtful) == {reading.usual_decimal}:
        reading.note(f"The '{mark}' in {name(cell)} was read as a decimal mark. Use {remedy}.")
        return mark
    raise InputError(
        f"{name(cell)} is ambiguous, and no other amount settles it. "
        f"Use decimal=\"{mark}\" if the '{mark}' marks decimals, or {remedy}."
    )
