"""Points and weights that turn a mean over correlated normal shocks into a sum."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.legendre import leggauss

from ...core.inputs import Floats
from .returns import normal_density

NODES = 24
FEWEST_NODES = 12
EDGE = 8.0  # a normal shock lies beyond it once in 10^15 draws

_legendre = cache(leggauss)


@cache
def normal_rule(count: int) -> tuple[Floats, Floats]:
    """Gauss-Hermite points and weights for one standard normal shock."""
    points, weights = hermegauss(count)
    return points, weights / weights.sum()


def interval_rule(low: Any, high: Any, count: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre points on each interval, along a new last axis, with normal weights."""
    points, weights = _legendre(count)
    half = (np.asarray(high) - low)[..., None] / 2
    shocks = np.asarray(low)[..., None] + half * (points + 1)
    return shocks, half * weights * normal_density(shocks)


def split_rule(kink: Any, count: int) -> tuple[Floats, Floats]:
    """``count`` points below a kink and as many above: a Gauss rule needs a smooth function."""
    at_edge, towards_kink, weights = _sides(count)
    kink = np.minimum(np.maximum(kink, 1 - EDGE), EDGE - 1)[..., None]
    shocks = at_edge + towards_kink * (kink - at_edge)
    return shocks, np.abs(kink - at_edge) * weights * normal_density(shocks)


@cache
def _sides(count: int) -> tuple[Floats, Floats, Floats]:
    points, weights = _legendre(count)
    return np.repeat([-EDGE, EDGE], count), np.tile((points + 1) / 2, 2), np.tile(weights / 2, 2)


def joint_rule(factor: Floats, kinks: Sequence[float], nodes: int) -> tuple[Floats, Floats]:
    """Independent shocks E as (points, banks), and weights, for a mean over Z = ``factor`` E.

    ``factor`` is lower triangular. Payoffs bend where Z_j passes ``kinks[j]``, and are smooth in
    the last Z. With several kinks the full rule would have up to a million points, so each side
    is replaced by a short Gauss rule with the same first moments.
    """
    several = len(kinks) > 1
    shocks, weights = np.empty((1, 0)), np.ones(1)
    for bank, kink in enumerate(kinks):
        rule = split_rule((kink - shocks @ factor[bank, :bank]) / factor[bank, bank], nodes)
        if several:
            counts = (nodes // 8 + 1, nodes // 3) if kink < 0 else (nodes // 3, nodes // 8 + 1)
            below = _shortened(rule[0][:, :nodes], rule[1][:, :nodes], counts[0])
            above = _shortened(rule[0][:, nodes:], rule[1][:, nodes:], counts[1])
            rule = np.hstack([below[0], above[0]]), np.hstack([below[1], above[1]])
        shocks, weights = _extended(shocks, weights, *rule)
    shocks, weights = _extended(shocks, weights, *normal_rule(nodes // (6 if several else 2)))
    if several:
        matters = weights > 10.0 ** -(nodes / 3)
        shocks, weights = shocks[matters], weights[matters]
    return shocks, weights / weights.sum()


def _extended(
    shocks: Floats, weights: Floats, points: Floats, chances: Floats
) -> tuple[Floats, Floats]:
    """Follow each row of ``shocks`` by each of its ``points``."""
    joint = np.empty((len(shocks), points.shape[-1], shocks.shape[1] + 1))
    joint[..., :-1], joint[..., -1] = shocks[:, None], points
    return joint.reshape(-1, joint.shape[-1]), (weights[:, None] * chances).ravel()


def _shortened(points: Floats, weights: Floats, count: int) -> tuple[Floats, Floats]:
    """The Gauss rule of ``count`` points for each row's weights (Golub and Welsch, 1969)."""
    mass = weights.sum(axis=1, keepdims=True)
    jacobi = np.zeros((len(points), count + 1, count + 1))
    earlier, vector, norm = np.zeros_like(points), np.sqrt(weights / mass), np.zeros_like(mass)
    for degree in range(count):
        centre = (points * vector**2).sum(axis=1, keepdims=True)
        rest = (points - centre) * vector - norm * earlier
        norm = np.sqrt((rest**2).sum(axis=1, keepdims=True))
        jacobi[:, degree, degree], jacobi[:, degree + 1, degree] = centre[:, 0], norm[:, 0]
        earlier, vector = vector, rest / norm
    roots, vectors = np.linalg.eigh(jacobi[:, :count, :count])
    return roots, mass * vectors[:, 0] ** 2
