"""Ways to judge an answer, for exercises to use. Each raises `NotYet` if it is wrong."""

from __future__ import annotations

import copy
import inspect
import math
import re
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from string import ascii_uppercase
from typing import Any

import numpy as np

from ..core.errors import listing
from ..core.inputs import Floats
from ..core.system import BankingSystem
from .choices import meant
from .exercise import NearMiss, NotAttempted, NotYet

TWO_DECIMALS = 0.00501
"""The tolerance for a number worked by hand and rounded to two decimals."""

_SECONDS_PER_CALL = 5.0
_LEAST_WORDS = 12


def pick(answer: Any, right: str, wrong: Mapping[str, str], *, also: Iterable[str] = ()) -> None:
    """Judge a choice. ``wrong`` maps each other option to what its chooser should look at.

    ``also`` gives further ways to say the right one, beyond case, articles and common synonyms.
    The right one may stand in ``wrong`` too, where it is passed over.
    """
    others = {str(option): feedback for option, feedback in wrong.items() if option != right}
    chosen = meant(answer, {str(right): also, **dict.fromkeys(others, ())})
    if chosen is None:
        raise NearMiss(
            f"Answer with one of {listing(map(repr, sorted({right, *wrong})), 10)}. The check "
            "could not tell which of them you mean."
        )
    if chosen != str(right):
        raise NotYet(others[chosen])


def explain(
    verdict: Any,
    reason: Any,
    right: str,
    wrong: Mapping[str, str],
    model: str,
    *,
    also: Iterable[str] = (),
) -> str:
    """Judge an open question's verdict, and once there is a reason, give the model answer.

    Args:
        verdict: the student's choice, which `pick` judges
        reason: the student's text. It needs a dozen words, and is not marked
        right: the right verdict
        wrong: maps each other verdict to what its chooser should look at
        model: the model answer
        also: further ways to say the right verdict
    """
    pick(verdict, right, wrong, also=also)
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
        array = np.asarray(_as_meant(answer), dtype=float)
    except OverflowError:
        raise NotYet(f"{what} holds a number that is far too large. Look at your powers.") from None
    except (TypeError, ValueError, RecursionError):
        fault = f"{what} should be {wanted}, but it is {answer!r:.80}."
        if re.search(r"'[\d.,/ ]+%?'", fault):
            fault += " Write numbers as Python does, with no quotes: 0.5, or 1 / 2."
        raise NearMiss(fault) from None
    if array.squeeze().shape != np.empty(shape).squeeze().shape:
        fault = f"{what} should be {wanted}, but it has the shape {array.shape}."
        # Python reads 0,75 as two whole numbers.
        if array.ndim == 1 and array.size > np.prod(shape) and (array == array.round()).all():
            fault += " Write decimals with a point, as in 0.75."
        raise NearMiss(fault)
    if not np.isfinite(array).all():
        raise NotYet(
            f"{what} holds nan or inf. Is something divided by zero, or is there a log or root "
            "of a negative number?"
        )
    return array.reshape(shape)


def _as_meant(answer: Any) -> Any:
    """Read "64%" as 0.64, and {"A": 1, "B": 2} as a list if its keys give the order."""
    if isinstance(answer, str) and answer.rstrip().endswith("%"):
        return float(answer.rstrip("% ")) / 100
    if isinstance(answer, Mapping):
        entries, count = {str(key).upper(): entry for key, entry in answer.items()}, len(answer)
        for keys in (ascii_uppercase[:count], range(count), range(1, count + 1)):
            if len(entries) == count and entries.keys() == set(map(str, keys)):
                return [_as_meant(entries[str(key)]) for key in keys]
    return list(map(_as_meant, answer)) if isinstance(answer, list | tuple) else answer


def compare(
    answer: Any,
    right: Any,
    mistakes: Mapping[str, Any],
    otherwise: str,
    tolerance: float = TWO_DECIMALS,
) -> None:
    """Judge numbers.

    Args:
        mistakes: maps feedback to the numbers that a usual mistake gives
        otherwise: the feedback for a wrong answer that is neither one of those nor a near miss,
            such as a wrong sign or too few decimals
        tolerance: the largest absolute error in each number. The default suits two decimals
    """
    given = numbers(answer, np.shape(right))
    if not _near(given, right, tolerance):
        for feedback, value in mistakes.items():
            if _near(given, value, tolerance):
                raise NotYet(feedback)
        if slip := _too_round(given, right, tolerance) or _slip(given, right, tolerance):
            raise NearMiss(slip)
        if _near(given, right, 3 * tolerance):
            raise NearMiss("Very close. Keep more decimals as you work, and round only at the end.")
        raise NotYet(otherwise)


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
        advice = f"Try it by hand on these inputs: {_inputs(function, arguments):.400}."
        if _near(given, right, max(3 * tolerance, 1e-4)):  # four decimals would look right
            raise NearMiss(
                f"On {description}: Very close, but not right. Look at your constants, at any "
                "rounding, and at when a loop stops."
            )
        if _too_round(given, right, tolerance):
            raise NearMiss(f"On {description}: Very close, but not right. Do not round the result.")
        raise NotYet(
            f"On {description}, your function gives {given.round(4).tolist()}, which is not right. "
            f"{_slip(given, right, tolerance) or advice}"
        )


def own_work(function: Any, ready_made: str) -> None:
    """Refuse a function that leaves the exercise to the library's function of this name."""
    names = function.__code__.co_names if inspect.isfunction(function) else ()
    if ready_made not in names:
        return
    # The name alone proves nothing: lists have a ``clear``, and a student may define one too.
    used = [function.__globals__.get(name) for name in names]
    found = [getattr(each, ready_made, None) if inspect.ismodule(each) else each for each in used]
    library = [each for each in found if getattr(each, "__name__", "") == ready_made]
    if any(str(getattr(each, "__module__", "")).startswith("finnet_widgets.") for each in library):
        raise NotYet(
            f"The numbers are right, but the library's {ready_made} did the work. "
            "Write the steps yourself."
        )


def called(names: Sequence[str], position: int) -> str:
    """A bank of the student's own system. Most examples count from 1, so a bare number is not
    enough for banks that were given no names."""
    unnamed = list(names) == [str(number) for number in range(len(names))]
    return f"bank {names[position]}{' (counting from 0)' if unnamed else ''}"


def designed_system(answer: Any, most_banks: int) -> BankingSystem:
    """A system that the student built, in code or with a widget, within the paper's rules."""
    system = getattr(answer, "system", answer)
    if not isinstance(system, BankingSystem):
        raise NotYet("Pass a system: fw.BankingSystem(liabilities, cash_flows), or widget.system.")
    if len(system.names) > most_banks:
        raise NotYet(f"Use at most {most_banks} banks; this has {len(system.names)}.")
    if system.outside_debt.any() or system.senior_debt.any():
        raise NotYet("Keep to debts between the banks: no outside debt and no senior debt.")
    if {"shares", "holdings"} & {*system.ties}:
        raise NotYet("Keep to debts between the banks: no holdings of shares or of other assets.")
    if not system.cash_flows.all():
        bank = called(system.names, int(system.cash_flows.argmin()))
        raise NotYet(f"Every bank needs a positive cash flow, and {bank} has none.")
    return system


def _too_round(given: Floats, right: Any, tolerance: float) -> str:
    """Feedback if each number is right but for rounding, or else ""."""
    asked = math.ceil(-math.log10(2 * tolerance)) if tolerance > 0 else 0
    right = np.asarray(right, dtype=float)
    if np.abs(given).max() > np.abs(right).max() + 1:  # rounding a huge number would overflow
        return ""
    gap = np.abs(given - right)
    fits = gap <= tolerance
    for decimals in range(asked):
        unit = 10.0**-decimals
        # An answer of 1 for 0.75 is a different answer, and no rounding.
        telling = np.abs(right) >= (unit / 2 if decimals else 1)
        fits |= (
            telling & (gap <= 0.5000001 * unit) & (np.abs(given - given.round(decimals)) < 1e-12)
        )
    if not fits.all():
        return ""
    wanted = {1: "one decimal", 2: "two decimals", 3: "three decimals"}.get(asked)
    return f"Very close, but rounded too much. Give {wanted or f'{asked} decimals'}."


def _slip(given: Floats, right: Any, tolerance: float) -> str:
    """Feedback on a mistake that any exercise allows, or "" if it is none of these."""
    if np.abs(right).max() <= 3 * tolerance:
        return ""
    if _near(-given, right, tolerance):
        return "Only the sign is wrong."
    if _near(given / 100, right, tolerance):
        return "That is 100 times too large. Did you give a percentage?"
    if _near(given * 100, right, tolerance):
        return "That is 100 times too small. Does the question ask for a percentage?"
    if given.shape == (2,) and _near(given[::-1], right, tolerance):
        return "The two numbers are the wrong way round."
    return ""


def _inputs(function: Callable[..., Any], arguments: Sequence[Any]) -> str:
    """The arguments, under the names that the student's function gives them."""
    shown = [_rounded(argument) for argument in arguments]
    names = inspect.getfullargspec(function).args if inspect.isfunction(function) else []
    if len(names) >= len(shown):
        shown = [f"{name} = {text}" for name, text in zip(names, shown, strict=False)]
    return ", ".join(shown)


def _rounded(argument: Any) -> str:
    array = np.asarray(argument)
    if array.dtype.kind == "f":
        # Decimals alone would show a small input as 0.
        short = [round(x, 3) if abs(x) >= 0.1 else float(f"{x:.3g}") for x in array.flat]
        array = np.reshape(short, array.shape)
    return str(array.tolist())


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
        with warnings.catch_warnings(action="ignore"):
            sys.settrace(watch)
            output = function(*copy.deepcopy(arguments))
    except _TooSlow:
        raise NotYet(
            f"On {description}, your function ran for {_SECONDS_PER_CALL:g} seconds and was "
            "stopped. Look at what should end its loop."
        ) from None
    except NotYet:
        raise
    except (Exception, SystemExit) as error:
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
