"""The whole chain at given requirements, and sweeps over them (section 6)."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...core.conversion import converting
from ...core.inputs import Mask
from ...core.simulation import Progress, Seed, finish
from ...core.sweeps import Sweep, sweep_in_steps
from ...core.tables import DataFrame, Tabular, one_row
from .calibration import BASELINE, Calibration
from .contagion import SystemicRisk, systemic_risk
from .market import Equilibrium, equilibrium
from .portfolio import Banks


@dataclass(frozen=True, eq=False, repr=False)
class PolicyOutcome(Tabular):
    """What the banks do under one pair of rules, and how the system then takes shocks."""

    market: Equilibrium
    risk: SystemicRisk

    @property
    def investment(self) -> float:
        """All non-liquid assets: the paper's measure of efficiency."""
        return float(self.market.sheets.non_liquid.sum())

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The outcome as one row of a table.

        Its keys are ``risk``, its ``standard_error``, ``investment``, the interbank ``rate``,
        ``non_liquid_over_equity``, ``lending_over_assets`` and ``active_banks``: how many lend or
        borrow.
        """
        sheets = self.market.sheets
        return {
            "risk": self.risk.mean,
            "standard_error": self.risk.error,
            "investment": self.investment,
            "rate": self.market.rate,
            "non_liquid_over_equity": self.investment / (sheets.equity.sum() or 1),
            "lending_over_assets": sheets.lending.sum() / (sheets.total_assets.sum() or 1),
            "active_banks": int(np.count_nonzero(sheets.lending + sheets.borrowing)),
        }

    def to_frame(self) -> DataFrame:
        return one_row(self.summary)


@converting(Banks)
def evaluate(
    banks: Banks,
    calibration: Calibration = BASELINE,
    *,
    matching: str = "ras",
    draws: int = 1000,
    seed: Seed = 0,
) -> PolicyOutcome:
    """Clear the market, match the banks, and shock them. Random matching uses a fixed seed."""
    market = equilibrium(banks, calibration)
    system = market.sheets.matched(matching)
    return PolicyOutcome(market, systemic_risk(system, calibration, draws=draws, seed=seed))


@converting(Banks)
def sweep_requirements(
    banks: Banks,
    liquidity: ArrayLike | None = None,
    equity: ArrayLike | None = None,
    calibration: Calibration = BASELINE,
    *,
    matching: str = "ras",
    draws: int = 1000,
    seed: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Sweep:
    """`evaluate` at every pair of a ``liquidity`` (alpha) and an ``equity`` (gamma) requirement,
    with the same shocks. One that is left out keeps its value in ``calibration``.

    ``progress`` is told the share done. If it returns False, the sweep stops there.
    """
    options = {"matching": matching, "draws": draws}
    return finish(
        sweep_steps(banks, liquidity, equity, calibration, seed, executor, **options), progress
    )


def sweep_steps(
    banks: Banks,
    liquidity: ArrayLike | None,
    equity: ArrayLike | None,
    calibration: Calibration,
    seed: Seed = 0,
    executor: Executor | None = None,
    **options: Any,
) -> Iterator[tuple[float, Sweep]]:
    run = partial(_under_rules, banks, calibration, **options)
    grid = {
        "liquidity": calibration.liquidity_requirement if liquidity is None else liquidity,
        "equity": calibration.equity_requirement if equity is None else equity,
    }
    return sweep_in_steps(run, grid, seed=seed, executor=executor)


def _under_rules(
    banks: Banks, calibration: Calibration, liquidity: float, equity: float, **options: Any
) -> PolicyOutcome:
    rules = calibration.replace(liquidity_requirement=liquidity, equity_requirement=equity)
    return evaluate(banks, rules, **options)


def efficient(sweep: Sweep) -> Mask:
    """The settings that no other beats, by offering less risk for at least as much investment."""
    risk, investment = sweep["risk"], sweep["investment"]
    as_much = investment >= investment[:, None] * (1 - 1e-9)
    return ~np.any(as_much & (risk < risk[:, None]), axis=1)
