"""The matrices and the fixed point behind the limits, on checked arrays.

Every function also takes a batch: matrices as (networks, n, n) and vectors as (networks, n).
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.errors import ConvergenceError
from ...core.inputs import Floats

_SETTLED = 1e-13  # the last step, as a share of the limit
_PLAIN_ROUNDS = 16
_MOST_SOLVES = 2000


def apply(matrix: Floats, vector: Floats) -> Floats:
    return (matrix @ vector[..., None])[..., 0]


def diagonal(matrix: Floats) -> Floats:
    """A view of the diagonal, which can be written to."""
    return np.einsum("...ii->...i", matrix)


def reach_of(shares: Floats) -> np.ndarray:
    """M = (I - A)^-1."""
    return np.linalg.inv(np.eye(shares.shape[-1]) - shares)


def support_of(reach: Floats) -> Floats:
    """C: each row of M over its diagonal cell, with a zero diagonal."""
    # Pivoting can leave a cell that is exactly zero a rounding error below it.
    support = np.maximum(reach, 0) / diagonal(reach)[..., None]
    diagonal(support)[...] = 0
    return support


def base_of(support: Floats, buffer: Floats, stress_return: float) -> Floats:
    """(I + C) eta / (1 - l): the limits if no other bank earned anything."""
    return (buffer + apply(support, buffer)) / (1 - stress_return)


def solve_limits(support: Floats, epsilon: float, base: Floats, cap: Floats) -> Floats:
    """The greatest z that equals base + epsilon C z, kept between 0 and the cap."""
    shape = base.shape
    support, (base, cap) = support.reshape(-1, *support.shape[-2:]), np.atleast_2d(base, cap)
    investment = cap
    for _ in range(_PLAIN_ROUNDS):
        last, investment = investment, np.clip(base + epsilon * apply(support, investment), 0, cap)
        moving = (np.abs(last - investment) > _SETTLED * investment).any(axis=1)
        if not moving.any():
            break
    for row in np.flatnonzero(moving):
        investment[row] = _finish(epsilon * support[row], base[row], cap[row], investment[row])
    return investment.reshape(shape)


def _finish(slopes: Floats, base: Floats, cap: Floats, investment: Floats) -> Floats:
    """Hold the banks that are at 0 or at their cap, solve for the rest, and see if that stands."""

    def respond(given: Any) -> Floats:
        return np.clip(base + slopes @ given, 0, cap)

    complements = slopes.min() >= 0
    # Substitutes overshoot each other, so they take shorter steps.
    step = 1.0 if complements else 1 / (1 + np.abs(slopes).sum(axis=1).max())
    for _ in range(_MOST_SOLVES):
        solved = respond(investment)
        free = (solved > 0) & (solved < cap)
        inside = np.eye(free.sum()) - slopes[np.ix_(free, free)]
        known = base[free] + slopes[free] @ np.where(free, 0, solved)
        try:
            solved[free] = np.linalg.solve(inside, known)
        except np.linalg.LinAlgError:
            pass  # the free banks' feedback is exactly 1; the plain steps below move on from here
        else:
            response = respond(solved)
            if np.abs(response - solved).max() <= 100 * _SETTLED * np.abs(solved).max():
                return response
            if complements and base.min() > 0:
                investment = solved  # still an upper bound, so at most n solves are needed
                continue
        for _ in range(_PLAIN_ROUNDS):
            investment = investment + step * (respond(investment) - investment)
    raise ConvergenceError(
        "The limits did not settle, which takes a buffer that is not positive or a normal_return "
        "below 1. Raise the banks' equity or that return."
    )
