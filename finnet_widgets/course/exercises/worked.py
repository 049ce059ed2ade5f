"""A right answer with its usual mistakes, for an exercise and its homework question to share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from ..homework.question import Task, apart, ask
from ..judging import TWO_DECIMALS, compare

THREE_DECIMALS = TWO_DECIMALS / 10

FROM_THE_LESSON = "That is the answer in the lesson. Your numbers are different."
"""Listed among a question's mistakes, so that no draw has the public answer as its own."""


@dataclass(frozen=True)
class Calculation:
    """The arguments of `compare`. Draws look at ``mistakes``, so a new entry there changes
    students' numbers. One in ``unscreened`` gets its feedback and changes no draw."""

    right: Any
    mistakes: Mapping[str, Any]
    otherwise: str
    tolerance: float = TWO_DECIMALS
    unscreened: Mapping[str, Any] = field(default_factory=dict)

    def judge(self, answer: Any, *, in_lesson: bool = True) -> None:
        mistakes = {**self.mistakes, **self.unscreened}
        if in_lesson:
            mistakes.pop(FROM_THE_LESSON, None)
        compare(answer, self.right, mistakes, self.otherwise, self.tolerance)

    def ask(self, text: str, name: str, decimals: int = 2) -> Task:
        solution = {name: np.round(self.right, decimals)}
        return ask(text, lambda answer: self.judge(answer, in_lesson=False), solution)

    def no_mistake_passes(self, gap: float = 6 * TWO_DECIMALS) -> bool:
        return apart(self.right, self.mistakes.values(), gap)

    def mistakes_told_apart(self) -> bool:
        """Whether no mistake could pass by luck, or get the feedback that is meant for another."""
        pairs = combinations(self.mistakes.values(), 2)
        return self.no_mistake_passes(6 * self.tolerance) and all(
            apart(one, [other], 2 * self.tolerance) for one, other in pairs
        )
