"""Calling a function that the user wrote, for arrays or for one number at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .errors import InputError
from .inputs import Floats

_TRIED_ALONE = 5
SLACK = 1e-9
"""A user's function may be out by this much through rounding."""


def name_of(function: object) -> str:
    name = getattr(function, "__name__", "<lambda>")
    return "Your function" if name == "<lambda>" else f"Your function {name}"


def on_arrays(function: Callable[..., Any], name: str, *arrays: Floats) -> Floats:
    """One value for each cell. Rows are scenarios, which must not mix: the function gets them all
    at once only if that gives a sample of them what they get alone."""
    cells = np.broadcast_arrays(*arrays)
    if cells[0].ndim == 1:
        return _on_cells(function, name, *cells)

    def alone(rows: Iterable[int], among: Sequence[Floats]) -> Floats:
        return np.array([_on_cells(function, name, *(each[row] for each in among)) for row in rows])

    if len(cells[0]) > _TRIED_ALONE:
        # Two more rows bracket all the others, to expose an any() or a mean() across rows.
        padded = [np.concatenate([[each.min(axis=0), each.max(axis=0)], each]) for each in cells]
        with suppress(Exception):  # it may be written for one scenario, and is tried so below
            together = _on_cells(function, name, *padded)
            # One row for each of several results, from the lowest to the highest.
            rows = np.unique(together.sum(axis=1), return_index=True)[1]
            sample = [0, 1, *rows[np.linspace(0, len(rows) - 1, _TRIED_ALONE).astype(int)]]
            if np.allclose(together[sample], alone(sample, padded), rtol=0, atol=1e-14):
                return together[2:]
    return alone(range(len(cells[0])), cells)


def _on_cells(function: Callable[..., Any], name: str, *arrays: Floats) -> Floats:
    """A function with ``if``, ``min`` or ``math`` gets the numbers one by one."""
    arrays = tuple(np.array(each) for each in np.broadcast_arrays(*arrays))  # it may write in them
    with np.errstate(all="ignore"):
        try:
            values = function(*arrays)
        except (ValueError, TypeError):
            cells = zip(*(each.ravel() for each in arrays), strict=True)
            values = np.array([_on_numbers(function, name, cell) for cell in cells], object)
            values = values.reshape(*arrays[0].shape, *values.shape[1:])
    is_numbers = isinstance(values, np.ndarray) and values.dtype != object
    if not is_numbers and any(x is None or x is ... for x in np.asarray(values, object).flat):
        raise InputError(f"{name} must return one number in every case. Is a return missing?")
    try:
        return np.array(np.broadcast_to(np.asarray(values, float), arrays[0].shape))
    except (ValueError, TypeError):
        raise InputError(
            f"{name} must return one number for each that it is given, but for the shape "
            f"{arrays[0].shape} it returned {values!r:.80}."
        ) from None


def _on_numbers(function: Callable[..., Any], name: str, numbers: Sequence[float]) -> Any:
    try:
        return function(*numbers)
    except OverflowError:
        raise InputError(
            f"{name} overflows on one of the extreme cases that it is tried on. Use numpy in "
            "place of math, as in np.exp, which gives infinity there."
        ) from None


def check_range(values: Floats, name: str, given: Callable[[tuple[int, ...]], str]) -> Floats:
    """Refuse a value outside 0 to 1. ``given`` describes the input at an index."""
    for cell in np.argwhere(~((values >= -SLACK) & (values <= 1 + SLACK)))[:1]:
        advice = "np.clip(value, 0, 1) keeps it there"
        if np.isnan(value := values[tuple(cell)]):
            advice = "look for 0 / 0, or the root or logarithm of a negative number"
        elif value == 100:
            advice = "write 0.4 for 40%"
        raise InputError(
            f"{name} returns {value:.6g} for {given(tuple(cell))}. It must return a share from 0 "
            f"to 1: {advice}."
        )
    return values.clip(0, 1)
