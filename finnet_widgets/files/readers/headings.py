"""What headings and labels mean, however they are spelled."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ...core.errors import InputError, listing
from ..cells import Literal
from .table import Row, quote

_ROLES = {
    **dict.fromkeys(("borrower", "borrowing", "debtor", "obligor"), "borrowers"),
    **dict.fromkeys(("lender", "lending", "creditor"), "lenders"),
}
_FROM = {"from", "source", "src", "origin", "reporter", "reporting"}
_TO = {"to", "target", "dst", "dest", "destination", "counterparty"}
IDENTIFIERS = ("id", "code", "lei", "name", "label", "country", "iso", "iso2", "iso3")
"""Words for the ways to identify a bank, the most exact first."""
ENTITIES = ("bank", "institution", "entity", "node", "firm")

_TOTALS = {"total", "sum", "subtotal", "totale", "totaal", "totaux", "summe", "gesamt", "suma"}
_TOTALS |= {"insgesamt", "gesamtergebnis", "somme", "σ", "all", "zwischensumme"}
_BESIDE_TOTALS = {"grand", "general", "sub", "bank", "country", "counterparty", "claim", "exposure"}
_LIKE_TOTAL = re.compile("|".join(sorted(_TOTALS)))  # a quick first look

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
_BESIDE_UNITS = {"%", "percent", "pct", "ratio", "unit", "in", "of", "us", "year", "currency"}
_JOINED = re.compile(r"\b(k|m|bn)(eur|usd|gbp|chf)\b")


def words(heading: str) -> list[str]:
    """Singular lower-case words without accents, leaving out units in brackets."""
    text = re.sub(r"\(.*?\)|\[.*?\]", " ", heading[:200])
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return [
        re.sub(r"ies$", "y", word).removesuffix("s") or word
        for word in re.findall(r"[^\W_]+", text.casefold())
    ]


def key_words(heading: str) -> list[str]:
    """The words of a heading that do more than say "a bank's name"."""
    return [word for word in words(heading) if word not in IDENTIFIERS + ENTITIES]


def role(heading: str) -> str | None:
    """Whether a heading names "borrowers" or "lenders". In "debtor/creditor" the first counts."""
    said = [word for word in key_words(heading) if word not in ("row", "column")]
    if said in (["lending"], ["borrowing"]) and words(heading) == said:
        return None  # an amount, unlike "lending bank"
    roles = [_ROLES.get(word) for word in said]
    if len(roles) == 1 or (len(roles) == 2 and set(roles) == set(_ROLES.values())):
        return roles[0]
    return None


class Ends(NamedTuple):
    """The columns of the two banks, and what the headings say that the first ones are."""

    first: int
    second: int
    first_role: str | None


def named_ends(header: Row) -> Ends | None:
    """The two columns of banks, if the headings are known ones."""
    borrower = _best_column(header, lambda heading: role(heading) == "borrowers")
    lender = _best_column(header, lambda heading: role(heading) == "lenders")
    if borrower is not None and lender is not None:
        first, second = sorted((borrower, lender))
        return Ends(first, second, role(header.cells[first]))
    source = _best_column(header, lambda heading: " ".join(key_words(heading)) in _FROM)
    target = _best_column(header, lambda heading: " ".join(key_words(heading)) in _TO)
    if source is None or target is None:
        return None
    sides = [
        role(header.cells[source].partition("(")[2]),
        (side := role(header.cells[target].partition("(")[2])) and opposite(side),
    ]
    return Ends(source, target, sides[0] or sides[1])


def _best_column(header: Row, fits: Callable[[str], bool]) -> int | None:
    """Of several columns for one end, take the most exact: "lender_id" before "lender_country"."""

    def vagueness(column: int) -> tuple[int, int]:
        ranks = [IDENTIFIERS.index(w) for w in words(header.cells[column]) if w in IDENTIFIERS]
        return max(ranks, default=-1), min(ranks, default=-1)

    columns = [i for i, heading in enumerate(header.cells) if fits(heading)]
    for column in columns:
        if header.cells.count(header.cells[column]) > 1:
            raise InputError(
                f"The heading {quote(header.cells[column])} is repeated on line {header.line}. "
                "Keep one of those columns."
            )
    return min(columns, key=vagueness, default=None)


def opposite(side: str) -> str:
    return "lenders" if side == "borrowers" else "borrowers"


def mentions_total(label: str) -> bool:
    """True of "Total claims", but also of a bank called "Total Finance"."""
    if isinstance(label, Literal) or (label.isascii() and not _LIKE_TOTAL.search(label.lower())):
        return False
    return not _TOTALS.isdisjoint(words(label))


def mentioning_total(labels: Sequence[str]) -> set[str]:
    """Those of many labels that mention a total. Most often one look shows that none does."""
    text = "\n".join(labels).lower()
    if text.isascii() and not any(word in text for word in _TOTALS):
        return set()
    return set(filter(mentions_total, set(labels)))


def is_total(label: str) -> bool:
    return mentions_total(label) and set(words(label)) <= _TOTALS | _BESIDE_TOTALS


def is_unit(cell: str) -> bool:
    """True of "EUR m", "in $ millions" and "%"."""
    said = _unit_words(cell)
    return bool(said) and all(w in _SCALES or w in _CURRENCIES or w in _BESIDE_UNITS for w in said)


def check_one_unit(labels: Iterable[str]) -> None:
    """Refuse columns that will be added up, if their labels state different units."""
    labels = list(labels)
    for meanings in (_SCALES, _CURRENCIES):
        stated = {meanings[w]: text for text in labels for w in _unit_words(text) if w in meanings}
        if len(set(stated.values())) > 1:
            found = listing(f"{unit} in {quote(text)}" for unit, text in stated.items())
            raise InputError(f"The columns have different units: {found}. Convert them to one.")


def _unit_words(text: str) -> list[str]:
    found = re.findall(r"[^\W_]+|[%€$£¥]", _JOINED.sub(r"\1 \2", text[:200].casefold()))
    return [word.removesuffix("s") if len(word) > 3 else word for word in found]


def name_key(name: str) -> str:
    """Equal for spellings that spreadsheets mix up: "Bank A" and "BANK A", "01" and "1.00"."""
    number = re.fullmatch(r"0*(\d{1,30})(?:[.,]0+)?", name)
    return number[1] if number else unicodedata.normalize("NFC", " ".join(name.casefold().split()))


def respelled(names: Sequence[str], known: Sequence[str]) -> list[str]:
    """Each name as ``known`` spells it, where only one spelling can be meant."""
    if set(names) <= set(known):
        return list(names)
    counts = Counter(map(name_key, known)) | Counter(map(name_key, names))
    spellings = {key: name for name in known if counts[key := name_key(name)] == 1}
    return [spellings.get(name_key(name), name) for name in names]
