"""Random systems with full portfolios, so that closed forms can be checked by clearing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from ....core.inputs import Floats
from ....models import diversity
from ...trials import seeded

NUDGE = 1e-6
"""How far inside and outside a threshold we look."""


@dataclass(frozen=True, eq=False)
class Case:
    economy: diversity.Economy
    weights: Floats
    pi: float

    @cached_property
    def analysis(self) -> diversity.Resilience:
        return diversity.analyse(self.economy)

    @property
    def has_buffers(self) -> bool:
        """The standing assumption of section 3: no price loss alone fails a bank."""
        return bool(self.economy.buffers.min() > 0)

    @property
    def is_mixed(self) -> bool:
        """Whether the main creditor is not the bank most like bank 0."""
        return bool(self.economy.cosines[0] < self.economy.cosines.max() - NUDGE)

    @property
    def repays_nothing(self) -> bool:
        return self.economy.shortfall == self.economy.interbank

    def replace(self, **fields: Any) -> Case:
        return Case(self.economy.replace(**fields), self.weights, self.pi)

    def with_banks(self, creditors: Any) -> Case:
        """The system whose banks 1, 2, ... hold the portfolios at these positions of cosines."""
        rows = np.append(0, np.add(creditors, 1))
        economy = self.economy.replace(cosines=self.economy.cosines[creditors])
        return Case(economy, self.weights[rows], self.pi)

    def survives(self, debts: Any) -> bool:
        """Whether only bank 0 fails in the full equilibrium, which uses no closed form."""
        return not diversity.cascade(self.economy, debts, weights=self.weights).defaulted[1:].any()

    def window_is_right(self) -> bool:
        """Compare the resilience set with clearing, also just either side of each threshold."""
        near = np.add.outer(self.analysis.thresholds, [-NUDGE, NUDGE]).ravel()
        low, high = self.analysis.window or (1, 0)
        pis = [pi for pi in (0, 1, self.pi, *near) if 0 <= pi <= 1]
        return all(self.survives(pi) == (low <= pi <= high) for pi in pis)


def draw_case(generator: np.random.Generator) -> Case:
    """Three to eight banks. Each holds a shuffle of one set of weights, so all have the same q."""
    while True:
        mix = generator.dirichlet(np.ones(generator.integers(6, 13)))
        weights = np.array([generator.permutation(mix**2) for _ in range(generator.integers(3, 9))])
        weights /= weights.sum(axis=1, keepdims=True)
        cash, deposits, value = generator.uniform([0.15, 0.9, 1.02], [0.4, 0.99, 1.1])
        equity, norm_squared = value * (1 - cash) - deposits + cash, weights[0] @ weights[0]
        loss, interbank = equity * generator.uniform([1.05, 0.2], [3, 1.6])
        liquidity = value * (1 - cash) ** 2 * norm_squared / loss
        if interbank < 0.99 * cash and liquidity > 1.01 * (1 - cash):
            economy = diversity.Economy(
                diversity.commonality(weights),
                interbank=interbank,
                cash=cash,
                deposits=deposits,
                asset_value=value,
                market_liquidity=liquidity,
                norm_squared=norm_squared,
            )
            return Case(economy, weights, generator.random())


@cache
def _pool() -> tuple[Case, ...]:
    return seeded(draw_case, count=1200)


def random_cases(where: Callable[[Case], object] = lambda case: True) -> list[Case]:
    """Up to 50 cases that meet a premise, the same ones on every call."""
    return [case for case in _pool() if where(case)][:50]
