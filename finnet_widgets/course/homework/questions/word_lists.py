"""Answers that are lists of words or letters: verdicts, sets and orders."""

from __future__ import annotations

import re
from collections.abc import Sequence
from string import ascii_uppercase
from typing import Any

from numpy.random import Generator

from ....core.errors import listing
from ...exercise import NotYet
from ...judging import _plain


def random_letters(generator: Generator, count: int) -> list[str]:
    """Names that a classmate's case is unlikely to share. I and O look like digits."""
    letters = [letter for letter in ascii_uppercase if letter not in "IO"]
    return sorted(generator.choice(letters, count, replace=False).tolist())


def chosen_words(answer: Any, options: Sequence[str]) -> list[str]:
    """The options in a list, in its order. One string such as "A, C" or "AC" will do too."""
    if isinstance(answer, str):
        letters = all(len(option) == 1 for option in options)
        answer = re.findall(r"\w", answer.replace(" and ", "")) if letters else answer.split(",")
    known = {_plain(option): option for option in options}
    if not isinstance(answer, list) or any(_plain(word) not in known for word in answer):
        raise NotYet("Give a list whose entries are among those in the question, each in quotes.")
    return [known[_plain(word)] for word in answer]


def chosen_order(answer: Any, right: Sequence[str]) -> list[str]:
    """An order of the same entries as ``right``, which is not simply its reverse."""
    order = chosen_words(answer, right)
    if sorted(order) != sorted(right):
        raise NotYet("Give each letter of the table exactly once.")
    if order[::-1] == list(right):
        raise NotYet("That order runs the wrong way. Start with the lowest.")
    return order


def quoted(options: Sequence[str]) -> str:
    """The options as a student should type them."""
    return listing((f'`"{option}"`' for option in options), len(options)).replace(" and `", " or `")
