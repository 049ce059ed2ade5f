"""Maximise a concave function of a few variables, and prove that the answer is the maximum."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import Bounds, minimize, nnls

from ...core.errors import ConvergenceError
from ...core.inputs import Floats

Objective: TypeAlias = Callable[[Floats], tuple[float, Floats]]
Slack: TypeAlias = Callable[[Floats], Floats]

_BINDING = 1e-8
_STATIONARY = 1e-6  # the slope that SLSQP may leave
_FLAT = 1e-11  # and that Newton's method may
_PROBE = 1e-6
_NEWTON_STEPS = 10
_SCALES = (1.0, 100.0, 1e4)  # SLSQP stops on an absolute gain, so a flat objective needs a retry


def maximise(
    objective: Objective, start: Floats, box: tuple[Floats, Floats], slack: Slack, slopes: Slack
) -> Floats:
    """The best point in the ``box`` (low, high) at which no ``slack`` is negative.

    ``objective`` gives the value and its gradient, and ``slopes`` the Jacobian of ``slack``.
    Late in a game the same constraints bind as at the ``start``, and a few Newton steps along
    them are enough. Otherwise SLSQP searches. It may report failure at a corner that is optimal,
    and success short of the optimum, so the Karush-Kuhn-Tucker conditions decide.
    """
    problem, point = _Problem(objective, *box, slack, slopes), start.clip(*box)
    if (nearby := problem.slide(point)) is not None:
        return nearby
    for scale in _SCALES:
        point = problem.search(point, scale)
        if problem.is_optimal(point, objective(point)[1], _STATIONARY):
            return point
    raise ConvergenceError(
        "The search for the bank's best balance sheet stopped short of the optimum. "
        "Change a rate or a capital charge slightly."
    )


@dataclass(frozen=True)
class _Problem:
    objective: Objective
    low: Floats
    high: Floats
    slack: Slack
    slopes: Slack

    def slide(self, point: Floats) -> Floats | None:
        """The optimum, if Newton's method finds it along the constraints that bind here."""
        if (walls := self._walls(point)) is None:
            return None
        sizes, axes, _ = lapack.dsyev(walls.T @ walls)  # numpy's wrappers cost more than the work
        free = axes[:, sizes < _BINDING].T
        gradient, bend = self.objective(point)[1], None
        for _ in range(_NEWTON_STEPS):
            slope = free @ gradient
            if slope @ slope <= _FLAT**2:
                return point if self.is_optimal(point, gradient, 10 * _FLAT) else None
            if bend is None:
                probes = [self.objective(point + _PROBE * way)[1] for way in free]
                bend = free @ (gradient - probes).T / _PROBE
            *_, step, singular = lapack.dgesv(bend, slope)
            if singular:
                return None
            point = point + step @ free
            if min((point - self.low).min(), (self.high - point).min()) < -_FLAT:
                return None
            point = point.clip(self.low, self.high)
            gradient = self.objective(point)[1]
            bend = bend - (free @ gradient)[:, None] * step / (step @ step)  # Broyden's update
        return None

    def search(self, point: Floats, scale: float) -> Floats:
        def loss(trial: Floats) -> tuple[float, Floats]:
            value, gradient = self.objective(trial)
            return -scale * value, -scale * gradient

        found = minimize(
            loss,
            point,
            jac=True,
            method="SLSQP",
            bounds=Bounds(self.low, self.high),
            constraints={"type": "ineq", "fun": self.slack, "jac": self.slopes},
            options={"ftol": 1e-14 * scale, "maxiter": 300},
        )
        return found.x.clip(self.low, self.high)

    def is_optimal(self, point: Floats, gradient: Floats, tolerance: float) -> bool:
        """Whether the point is feasible, and binding constraints block every way uphill."""
        if (walls := self._walls(point)) is None or not np.isfinite(gradient).all():
            return False
        # A slope matters only as far as its variable can move.
        reach = np.minimum(self.high - self.low, 1)
        walls, gradient = walls * reach, gradient * reach
        unblocked = nnls(-walls.T, gradient)[1] if len(walls) else np.linalg.norm(gradient)
        return bool(unblocked <= tolerance)

    def _walls(self, point: Floats) -> Floats | None:
        """The inward normal of each binding constraint, or None if one is broken."""
        room = np.concatenate([self.slack(point), point - self.low, self.high - point])
        if not room.min() >= -_BINDING:
            return None
        return np.concatenate([self.slopes(point), _sides_of_box(len(point))])[room <= _BINDING]


@cache
def _sides_of_box(size: int) -> Floats:
    return np.vstack([np.eye(size), -np.eye(size)])
