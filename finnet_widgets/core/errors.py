"""How a calculation refuses to answer, or answers with a warning."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from itertools import islice


class InputError(ValueError):
    """The input is invalid. The message names the cause and the remedy."""


class ConvergenceError(RuntimeError):
    """A solver could not reach its accuracy, so there is no answer to give."""


class AssumptionWarning(UserWarning):
    """The numbers were computed where one of the paper's assumptions fails."""


class AmbiguousBank(UserWarning):
    """A whole number is one bank's name and another's position."""


def version_error(what: object, found: object, known: int, other_remedy: str = "") -> InputError:
    """The refusal of a stored file whose format this release does not read."""
    return InputError(
        f"{what} has format version {found}, and this release reads version {known}. "
        f"Upgrade finnet-widgets{other_remedy}."
    )


def warn(words: str, kind: type[Warning] = AssumptionWarning) -> None:
    """Point at the user's own line, however deep inside the kit the cause is found."""
    level, frame = 2, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("finnet_widgets."):
        level, frame = level + 1, frame.f_back
    warnings.warn(words, kind, stacklevel=level)


def listing(items: Iterable[object], most: int = 6) -> str:
    """Join items as in a sentence, "A, B and C", and count those beyond the first ``most``."""
    rest = iter(items)
    words = [str(item) for item in islice(rest, most)]
    if others := sum(1 for _ in rest):
        words.append(f"{others:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
