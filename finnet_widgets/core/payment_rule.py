"""The monotone map whose greatest fixed point is the clearing vector.

With L[i, j] what i owes j, and theta the share of its ordinary debt that each bank pays:

    assets_i = z_i + (theta @ L)_i
    i defaults  if  assets_i < senior_i + owed_i
    theta_i  = 1 if it does not, else max(0, (1 - cost_i) assets_i - senior_i) / owed_i

Better-paying debtors never make a bank pay less, so iterating from theta = 1 only ever falls.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .inputs import Floats, Mask, Matrix

DEFAULT_TOLERANCE = 1e-12
"""A shortfall below this share of a bank's debts is rounding, and the bank counts as safe."""


@dataclass(frozen=True, eq=False)
class PaymentRule:
    """Everything about a clearing problem but the cash flows, which vary by scenario."""

    liabilities: Matrix
    owed: Floats  # interbank debt, and the outside debt that ranks with it
    senior: Floats
    cost: Floats

    @cached_property
    def due(self) -> Floats:
        return self.owed + self.senior

    @cached_property
    def threshold(self) -> Floats:
        """A bank defaults if its assets are below this."""
        return self.due * (1 - DEFAULT_TOLERANCE)

    @cached_property
    def per_unit_owed(self) -> Floats:
        return np.divide(1.0, self.owed, out=np.zeros_like(self.owed), where=self.owed > 0)

    @cached_property
    def proportional(self) -> bool:
        """Whether a defaulter's ordinary creditors simply share all that it has."""
        return not (self.senior.any() or self.cost.any())

    def available(self, assets: Floats, banks: Any = slice(None)) -> Floats:
        """What a defaulter has for its ordinary creditors. Below zero, they get nothing."""
        return (1 - self.cost[banks]) * assets - self.senior[banks]

    def ratios(self, assets: Floats, banks: Any = slice(None)) -> Floats:
        """What ``banks`` pay per unit owed, when they have these assets."""
        cover = assets if self.proportional else self.available(assets, banks).clip(0.0)
        ratios = cover * self.per_unit_owed[banks]
        ratios += 2.0 * ~self.short(assets, banks)  # lifts the safe past 1: quicker than np.where
        return ratios.clip(0.0, 1.0, out=ratios)

    def short(self, assets: Floats, banks: Any = slice(None)) -> Mask:
        """Which of ``banks`` pay their ordinary creditors less than they owe them."""
        return assets < self._payer_threshold[banks]

    @cached_property
    def _payer_threshold(self) -> Floats:
        return np.where(self.owed > 0, self.threshold, -np.inf)
