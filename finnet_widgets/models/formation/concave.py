"""Maximise a concave function of a few variables, and prove that the answer is the maximum."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.optimize import Bounds, minimize, nnls

from ...core.errors import ConvergenceError
from ...core.inputs import Floats

Objective: TypeAlias = Callable[[Floats], tuple[float, Floats]]
Slack: TypeAlias = Callable[[Floats], Floats]

_BINDING = 1e-8
_STATIONARY = 1e-6
_SCALES = (1.0, 100.0, 1e4)  # SLSQP stops on an absolute gain, so a flat objective needs a retry


def maximise(
    objective: Objective, start: Floats, box: tuple[Floats, Floats], slack: Slack, slopes: Slack
) -> Floats:
    """The best point in the ``box`` (low, high) at which no ``slack`` is negative.

    ``objective`` gives the value and its gradient, and ``slopes`` the Jacobian of ``slack``.
    SLSQP may report failure at a corner that is optimal, and success short of the optimum, so
    the Karush-Kuhn-Tucker conditions decide.
    """
    point = np.clip(start, *box)
    if _is_optimal(point, objective, box, slack, slopes, tolerance=1e-12):
        return point
    for scale in _SCALES:

        def loss(trial: Floats, scale: float = scale) -> tuple[float, Floats]:
            value, gradient = objective(trial)
            return -scale * value, -scale * gradient

        found = minimize(
            loss,
            point,
            jac=True,
            method="SLSQP",
            bounds=Bounds(*box),
            constraints={"type": "ineq", "fun": slack, "jac": slopes},
            options={"ftol": 1e-14 * scale, "maxiter": 300},
        )
        point = np.clip(found.x, *box)
        if _is_optimal(point, objective, box, slack, slopes, _STATIONARY):
            return point
    raise ConvergenceError(
        "The search for the bank's best balance sheet stopped short of the optimum. "
        "Change a rate or a capital charge slightly."
    )


def _is_optimal(
    point: Floats,
    objective: Objective,
    box: tuple[Floats, Floats],
    slack: Slack,
    slopes: Slack,
    tolerance: float,
) -> bool:
    """Whether the point is feasible, and binding constraints block every way uphill."""
    room = np.concatenate([slack(point), point - box[0], box[1] - point])
    gradient = objective(point)[1]
    if not (room.min() >= -_BINDING and np.isfinite(gradient).all()):
        return False
    identity = np.eye(len(point))
    walls = np.vstack([slopes(point), identity, -identity])[room <= _BINDING]
    # A slope matters only as far as its variable can move.
    reach = np.minimum(box[1] - box[0], 1)
    walls, gradient = walls * reach, gradient * reach
    unblocked = nnls(-walls.T, gradient)[1] if len(walls) else np.linalg.norm(gradient)
    return bool(unblocked <= tolerance)
