"""Read answers that are about several banks: a list of their names, or a matrix of debts."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from ....core.inputs import Floats
from ...exercise import NotYet
from ...judging import numbers


def named_banks(answer: Any, names: Sequence[str]) -> list[str]:
    """The banks in ``["a", "Bank B"]``, in ``[1, 2]`` or in ``"A, B and C"``, in that order."""
    entries = answer if isinstance(answer, list) else [answer]
    text = " ".join(f"{entry:g}" if isinstance(entry, float) else str(entry) for entry in entries)
    named = re.findall(r"-?\w+", re.sub(r"\b(AND|BANKS?)\b", " ", text.upper()))
    if not set(named) <= set(names) or len(set(named)) < len(named):
        raise NotYet("Give a list of banks from the table, with no bank in it twice.")
    return named


def pick_banks(
    answer: Any, names: Sequence[str], right: Collection[str], advice: Mapping[str, Iterable[str]]
) -> None:
    """Judge a set of banks. ``advice`` maps feedback to the banks that earn it, if one of them is
    wrongly named or left out. It must cover every bank."""
    wrong = set(named_banks(answer, names)) ^ set(right)
    if wrong:
        raise NotYet(next(words for words, banks in advice.items() if wrong & set(banks)))


def designed_debts(answer: Any, most_banks: int) -> Floats:
    """A square matrix of the size that the student chose."""
    if not isinstance(answer, list) or not 2 <= len(answer) <= most_banks:
        raise NotYet(f"Give the debts as a list of rows, for 2 to {most_banks} banks.")
    return numbers(answer, (len(answer), len(answer)), "The matrix of debts")
