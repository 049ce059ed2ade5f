"""Answers that are lists of words or letters: verdicts, sets and orders."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from string import ascii_uppercase
from typing import Any

from numpy.random import Generator

from ..choices import plain_words
from ..exercise import NotYet


def random_letters(generator: Generator, count: int) -> list[str]:
    """Names that a classmate's case is unlikely to share. I and O look like digits."""
    letters = [letter for letter in ascii_uppercase if letter not in "IO"]
    return sorted(generator.choice(letters, count, replace=False).tolist())


def chosen_words(answer: Any, options: Sequence[str]) -> list[str]:
    """The options that the answer names, in its order: ``["a", "Bank B"]``, ``[1, 2]``, or one
    string such as ``"A, B and C"`` or ``"AC"``."""
    entries = answer if isinstance(answer, list) else [answer]
    text = ",".join(f"{entry:g}" if isinstance(entry, float) else str(entry) for entry in entries)
    if all(len(option) == 1 for option in options):
        words = re.findall(r"-?\w", re.sub(r"(?i)\b(and|banks?|plans?|rivals?)\b", "", text))
    else:
        words = text.split(",") if entries else []
    known = {plain_words(option): option for option in options}
    for unknown in (word for word in words if plain_words(word) not in known):
        raise NotYet(
            f"Each entry must be among those in the question, but it has {unknown.strip()!r:.40}."
        )
    return [known[plain_words(word)] for word in words]


def named_banks(answer: Any, names: Iterable[str]) -> list[str]:
    named = chosen_words(answer, list(names))
    if len(set(named)) < len(named):
        raise NotYet("Give a list from those in the question, with none twice.")
    return named


def pick_banks(
    answer: Any, names: Sequence[str], right: Collection[str], advice: Mapping[str, Iterable[str]]
) -> None:
    """Judge a set of banks. ``advice`` maps feedback to the banks that earn it, if one of them is
    wrongly named or left out. It must cover every bank."""
    wrong = set(named_banks(answer, names)) ^ set(right)
    if wrong:
        raise NotYet(next(words for words, banks in advice.items() if wrong & set(banks)))


def compare_order(
    answer: Any,
    names: Iterable[str],
    right: Sequence[str],
    mistakes: Mapping[str, Sequence[str]],
    otherwise: str,
) -> None:
    """Judge names whose order matters. ``mistakes`` maps feedback to the order that earns it."""
    if (given := named_banks(answer, names)) != list(right):
        recognised = (words for words, order in mistakes.items() if given == list(order))
        raise NotYet(next(recognised, otherwise))


def chosen_order(answer: Any, right: Sequence[str]) -> list[str]:
    """An order of the same entries as ``right``, which is not simply its reverse."""
    order = chosen_words(answer, right)
    if sorted(order) != sorted(right):
        raise NotYet("Give each letter of the table exactly once.")
    if order[::-1] == list(right):
        raise NotYet("That order runs the wrong way. Start with the lowest.")
    return order
