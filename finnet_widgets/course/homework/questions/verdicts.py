"""What the homeworks on shareholdings share in judging an answer."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

from ....core.errors import listing
from ...exercise import NotYet
from ...judging import TWO_DECIMALS
from ..question import apart

THREE_DECIMALS = TWO_DECIMALS / 10

FROM_THE_LESSON = "That is the answer in the lesson. Your numbers are different."
"""Listed among a question's mistakes, so that no draw has the public answer as its own."""


def told_apart(right: Any, mistakes: Mapping[str, Any], tolerance: float = TWO_DECIMALS) -> bool:
    """Whether no mistake could pass by luck, or get the feedback that is meant for another."""
    return apart(right, mistakes.values(), 6 * tolerance) and all(
        apart(one, [other], 2 * tolerance) for one, other in combinations(mistakes.values(), 2)
    )


def compare_order(
    answer: Any,
    names: Iterable[str],
    right: Sequence[str],
    mistakes: Mapping[str, Sequence[str]],
    otherwise: str,
) -> None:
    """Judge letters whose order matters. They may come as a list, or in one string."""
    text = re.sub(r"\b(BANK|PLAN|RIVAL|AND)\b", "", str(answer).upper())
    given, known = re.findall(r"\w", text), sorted(names)
    if not given or len(set(given)) < len(given) or not set(given) <= set(known):
        raise NotYet(f"Give a list of letters in quotes, none twice, from {listing(known, 10)}.")
    if given != list(right):
        recognised = (words for words, order in mistakes.items() if given == list(order))
        raise NotYet(next(recognised, otherwise))
