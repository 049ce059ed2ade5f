"""Find a homework by its lesson's name, or in an instructor's own file."""

from __future__ import annotations

from functools import cache

from ..discovery import collect
from .question import Homework


@cache
def homeworks() -> dict[str, Homework]:
    found = collect(f"{__package__}.questions", "HOMEWORK")
    return {homework.name: homework for homework in sorted(found, key=lambda each: each.name)}
