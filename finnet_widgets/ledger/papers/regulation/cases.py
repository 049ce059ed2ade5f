"""The systems and slow but independent calculations that this paper's entries share."""

from __future__ import annotations

from functools import cache
from itertools import product
from typing import Any

import numpy as np

from ....core.inputs import Floats
from ....models import regulation
from ....models.regulation import StakeSystem
from ...trials import close, seeded

SEARCH_ERROR = 1e-7
"""What a search through the core, or a difference of two solves, may be off by."""


def random_system(generator: np.random.Generator, most_banks: int = 6) -> StakeSystem:
    """Unequal banks with positive buffers, on a directed network that includes a ring."""
    count = int(generator.integers(3, most_banks + 1))
    links = (generator.random((count, count)) < 0.4) | np.roll(np.eye(count, dtype=bool), 1, axis=1)
    stakes = links * generator.uniform(2, 30, (count, count)) * (1 - np.eye(count))
    deposits = generator.uniform(1200, 2500, count)
    buffer = generator.uniform(30, 110, count)
    equity = buffer + 0.01 * deposits + (stakes - stakes.T).sum(axis=1).clip(0)
    return StakeSystem(
        stakes,
        equity,
        deposits,
        normal_return=generator.uniform(1.005, 1.04),
        stress_return=generator.uniform(0.7, 0.85),
    )


@cache
def interior_systems() -> tuple[StakeSystem, ...]:
    return seeded(random_system, where=lambda system: regulation.limits(system).interior)


def random_undirected(generator: np.random.Generator) -> Floats:
    count = generator.integers(4, 8)
    upper = np.triu(generator.random((count, count)) < 0.45, 1)
    return (upper | upper.T).astype(float)


def uncapped(system: StakeSystem) -> Floats:
    """Equation (13), as the sum of its two parts."""
    limits = regulation.limits(system)
    return limits.risk_sharing + limits.resource


def value_when_hit(system: StakeSystem, investment: Any) -> Floats:
    """What each bank is worth when it is the one hit, cleared by the core."""
    return np.array(
        [regulation.hit(system, investment, system.names[i]).value[i] for i in range(len(system))]
    )


def are_the_largest_safe(system: StakeSystem, investment: Floats) -> bool:
    """Whether every bank survives a hit, and none that has cash left could invest more."""
    values, full = value_when_hit(system, investment), investment >= system.cap
    within = (investment >= 0) & (investment <= system.cap)
    return bool(within.all()) and close(np.where(full, values.clip(max=0), values), 0, SEARCH_ERROR)


def two_shock_solutions(system: StakeSystem) -> list[Floats]:
    """Every positive solution of (D.3), by trying each choice of every bank's worst partner."""
    count, support, epsilon = len(system), system.support, system.epsilon
    base = (system.buffer + support @ system.buffer) / (1 - system.stress_return)
    found: list[np.ndarray] = []
    for partners in product(*(np.delete(np.arange(count), bank) for bank in range(count))):
        chosen = support * np.eye(count)[list(partners)]
        z = np.linalg.solve(np.eye(count) - epsilon * support + (1 + epsilon) * chosen, base)
        solves = z.min() > 0 and close(chosen @ z, (support * z).max(axis=1))
        if solves and not any(close(z, earlier) for earlier in found):
            found.append(z)
    return found
