"""Ways to judge an answer, for exercises to use. Each raises `NotYet` if it is wrong."""

from __future__ import annotations

import copy
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..core.errors import listing
from ..core.inputs import Floats
from ..core.system import BankingSystem
from .exercise import NotAttempted, NotYet

TWO_DECIMALS = 0.00501
"""The tolerance for a number worked by hand and rounded to two decimals."""

_SECONDS_PER_CALL = 5.0
_LEAST_WORDS = 12


def pick(answer: Any, right: str, wrong: Mapping[str, str]) -> None:
    """Judge a choice. ``wrong`` maps each other option to what its chooser should look at."""
    given = plain_words(answer)
    if given == plain_words(right):
        return
    for option, feedback in wrong.items():
        if given == plain_words(option):
            raise NotYet(feedback)
    options = listing(map(repr, sorted([right, *wrong])), 10)
    raise NotYet(f"Answer with one of {options}.")


def explain(verdict: Any, reason: Any, right: str, wrong: Mapping[str, str], model: str) -> str:
    """Judge an open question's verdict, and once there is a reason, give the model answer."""
    pick(verdict, right, wrong)
    if not isinstance(reason, str) or len(reason.split()) < _LEAST_WORDS:
        raise NotYet(
            "The verdict is right. Now give your reason in a dozen words or more, in quotes."
        )
    return (
        "The verdict is right. No program marks your reason, so compare it with this model "
        f"answer. {model}"
    )


def numbers(answer: Any, shape: tuple[int, ...], what: str = "The answer") -> Floats:
    """The answer as finite numbers of this shape."""
    wanted = f"an array of the shape {shape}"
    if len(shape) < 2:
        wanted = f"a list of {shape[0]} numbers" if shape else "one number"
    try:
        array = np.asarray(answer, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise NotYet(f"{what} should be {wanted}, but it is {answer!r:.80}.") from None
    if array.squeeze().shape != np.empty(shape).squeeze().shape:
        raise NotYet(f"{what} should be {wanted}, but it has the shape {array.shape}.")
    if not np.isfinite(array).all():
        raise NotYet(f"{what} holds nan or inf. Is something divided by zero?")
    return array.reshape(shape)


def compare(
    answer: Any,
    right: Any,
    mistakes: Mapping[str, Any],
    otherwise: str,
    tolerance: float = TWO_DECIMALS,
) -> None:
    """Judge numbers. ``mistakes`` maps feedback to the numbers that a usual mistake gives."""
    given = numbers(answer, np.shape(right))
    if not _near(given, right, tolerance):
        recognised = (words for words, value in mistakes.items() if _near(given, value, tolerance))
        close = "Very close. Keep more decimals as you work, and round only at the end."
        raise NotYet(next(recognised, close if _near(given, right, 3 * tolerance) else otherwise))


def try_function(
    function: Any,
    cases: Iterable[tuple[str, Sequence[Any]]],
    reference: Callable[..., Any],
    mistakes: Mapping[str, Callable[..., Any]],
    tolerance: float = 1e-6,
) -> None:
    """Run a student's function on each (description, arguments) case.

    ``mistakes`` maps feedback to a function that makes that mistake.
    """
    if not callable(function):
        raise NotYet("Pass the function itself: its name, without brackets after it.")
    for description, arguments in cases:
        right = reference(*arguments)
        output = call_function(function, arguments, description)
        given = numbers(output, np.shape(right), f"On {description}, the result")
        if _near(given, right, tolerance):
            continue
        for feedback, mistaken in mistakes.items():
            if _near(given, mistaken(*arguments), tolerance):
                raise NotYet(f"On {description}: {feedback}")
        inputs = ", ".join(map(_rounded, arguments))
        raise NotYet(
            f"On {description}, your function gives {given.round(4).tolist()}, which is not right. "
            f"Try it by hand on these inputs: {inputs:.400}."
        )


def designed_system(answer: Any, most_banks: int) -> BankingSystem:
    """A system that the student built, in code or with a widget, within the paper's rules."""
    system = getattr(answer, "system", answer)
    if not isinstance(system, BankingSystem):
        raise NotYet("Pass a system: fw.BankingSystem(liabilities, cash_flows), or widget.system.")
    if len(system.names) > most_banks:
        raise NotYet(f"Use at most {most_banks} banks; this has {len(system.names)}.")
    if system.outside_debt.any() or system.senior_debt.any():
        raise NotYet("Keep to debts between the banks: no outside debt and no senior debt.")
    if not system.cash_flows.all():
        name = system.names[int(system.cash_flows.argmin())]
        raise NotYet(f"Every bank needs a positive cash flow, and {name} has none.")
    return system


def plain_words(answer: Any) -> str:
    """Ignore case, spacing, a leading "the" or "bank", and the order of "A and B"."""
    text = (
        " ".join(str(answer).lower().split()).rstrip(".").removeprefix("the ").removeprefix("bank ")
    )
    return " and ".join(sorted(text.split(" and ")))


def _rounded(argument: Any) -> str:
    array = np.asarray(argument)
    return str((array.round(3) if array.dtype.kind == "f" else array).tolist())


def _near(given: Floats, value: Any, tolerance: float) -> bool:
    return given.shape == np.shape(value) and bool(np.all(np.abs(given - value) <= tolerance))


class _TooSlow(BaseException):
    """Not an Exception, so that a student's ``except Exception`` cannot keep a loop alive."""


def call_function(function: Callable[..., Any], arguments: Sequence[Any], description: str) -> Any:
    """Run a student's function on copies of the arguments, for five seconds at most."""
    deadline = time.process_time() + _SECONDS_PER_CALL
    home = getattr(function, "__globals__", None)

    def watch(frame: Any, _event: str, _argument: Any) -> Any:
        if frame.f_globals is not home:
            return None
        if time.process_time() > deadline:
            raise _TooSlow
        return watch

    previous = sys.gettrace()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sys.settrace(watch)
            output = function(*copy.deepcopy(arguments))
    except _TooSlow:
        raise NotYet(
            f"On {description}, your function ran for {_SECONDS_PER_CALL:g} seconds and was "
            "stopped. Look at what should end its loop."
        ) from None
    except NotYet:
        raise
    except Exception as error:
        raise NotYet(
            f"On {description}, your function raised {type(error).__name__}: {error}"
        ) from None
    finally:
        sys.settrace(previous)
    if output is ...:
        raise NotAttempted
    if output is None:
        raise NotYet("Your function returns nothing. End it with a return statement.")
    return output
