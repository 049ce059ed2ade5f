"""The two ways in which a calculation refuses to answer."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice


class InputError(ValueError):
    """The input is invalid. The message names the cause and the remedy."""


class ConvergenceError(RuntimeError):
    """A solver could not reach its accuracy, so there is no answer to give."""


def listing(items: Iterable[object], most: int = 6) -> str:
    """Join items as in a sentence, "A, B and C", and count those beyond the first ``most``."""
    rest = iter(items)
    words = [str(item) for item in islice(rest, most)]
    if others := sum(1 for _ in rest):
        words.append(f"{others:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
