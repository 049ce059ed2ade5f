"""Shocks, fire sales and systemic risk (sections 3.3 and 3.6, appendix C).

A shock psi destroys that share of a bank's non-liquid assets. Depositors rank first, and nobody
chooses again. A bank defaults if it misses the equity requirement with everything sold.
"""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.clearing import Clearing, clear
from ...core.conversion import converting
from ...core.errors import InputError, warn
from ...core.inputs import (
    Floats,
    Mask,
    PerBank,
    bank_values,
    check_count,
    describe_cell,
)
from ...core.market import CapitalRule, ExponentialImpact, Market
from ...core.simulation import Progress, Seed, batches, finish
from ...core.tables import DataFrame, Tabular, bank_frame
from ...core.workers import in_order
from .calibration import BASELINE, Calibration
from .sheets import System

_TABLE_4 = 5_100  # its non-liquid assets
_UNSEEN = 5e-5  # a fall in the price that four decimals would not show


@dataclass(frozen=True, eq=False, repr=False)
class Spiral(Tabular):
    """One shock, round by round. Arrays are (rounds,) or (rounds, banks).

    Round 0 is just after the shock. The last is the outcome, and stands for all the further rounds
    in which nobody defaults and the price hardly moves. ``sold`` is the units sold so far,
    ``equity`` may be negative, and ``risk`` is Phi.
    """

    system: System
    shock: Floats
    price: Floats
    sold: Floats
    equity: Floats
    unpaid: Floats
    defaulted: Mask

    @property
    def risk(self) -> Floats:
        """Phi in each round: the defaulters' share of all assets, as they were before the shock."""
        return share_of_assets(self.system, self.defaulted)

    @property
    def destroyed(self) -> Floats:
        """The units of non-liquid assets that the shock itself takes from each bank."""
        return self.shock * self.system.non_liquid

    @property
    def share_sold(self) -> Floats:
        """Of all the non-liquid assets that the shock left."""
        return np.minimum(self.sold.sum(axis=1) / (self._left or 1), 1)

    @property
    def _left(self) -> float:
        return float((self.system.non_liquid - self.destroyed).sum())

    @property
    def price_loss(self) -> Floats:
        """What all banks together have lost by the fall in the price."""
        return (1 - self.price) * self._left

    def to_frame(self) -> DataFrame:
        columns = {name: getattr(self, name) for name in ("sold", "equity", "unpaid", "defaulted")}
        frame = bank_frame(self.system.names, {"price": self.price[:, None], **columns})
        return frame.rename_axis(["round", "bank"])


@dataclass(frozen=True, eq=False, repr=False)
class SystemicRisk(Tabular):
    """``by_shock`` is Phi after each shock: the share of all assets, as they were before it, that
    belongs to banks in default. ``default_probability`` has one entry for each bank."""

    system: System
    by_shock: Floats
    default_probability: Floats

    @cached_property
    def mean(self) -> float:
        """Phi, averaged over the shocks."""
        return float(self.by_shock.mean())

    @cached_property
    def error(self) -> float:
        """The standard error of the mean."""
        return float(self.by_shock.std(ddof=1) / np.sqrt(len(self.by_shock)))

    @cached_property
    def quartiles(self) -> Floats:
        """The lower and upper end of Phi over the middle half of the shocks."""
        return np.quantile(self.by_shock, [0.25, 0.75])

    def to_frame(self) -> DataFrame:
        columns = {"default_probability": self.default_probability, "systemic_risk": self.mean}
        return bank_frame(self.system.names, {**columns, "standard_error": self.error})


@converting(System)
def after_shock(system: System, shock: PerBank, calibration: Calibration = BASELINE) -> Clearing:
    """Where sales, the price and payments come to rest.

    ``shock`` is one share for all banks, one for each, {bank: share} for some, or
    (scenarios, banks).

    >>> from finnet_widgets.data import aldasoro
    >>> int(after_shock(aldasoro.table4().matched(), {"1": 0.2}).defaulted.sum())
    1
    """
    return _cleared(system, checked_shock(system, shock), calibration)


@converting(System)
def spiral(system: System, shock: PerBank, calibration: Calibration = BASELINE) -> Spiral:
    """`after_shock` for one shock, with the rounds that lead there."""
    shock = checked_shock(system, shock, scenarios=False)
    result = _cleared(system, shock, calibration, keep_rounds=True)
    rounds = list(result.rounds)
    settled = next(
        number
        for number, state in enumerate(rounds)
        if state.prices[0] - result.prices[0] < _UNSEEN
        and np.array_equal(state.defaulted, result.defaulted)
    )
    rounds = [*rounds[: max(settled, min(1, len(rounds) - 1))], result]
    return Spiral(
        system,
        shock,
        price=np.array([state.prices[0] for state in rounds]),
        sold=np.array([state.sold[:, 0] for state in rounds]),
        equity=np.array([state.net_worth for state in rounds]),
        unpaid=np.array([state.unpaid for state in rounds]),
        defaulted=np.array([state.defaulted for state in rounds]),
    )


@converting(System)
def systemic_risk(
    system: System,
    calibration: Calibration = BASELINE,
    *,
    draws: int = 1000,
    seed: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> SystemicRisk:
    """Phi over random shocks. The same seed gives the same shocks to any system of this size.

    Args:
        system: a `System`, or a `BankingSystem` with one common asset and no shares
        calibration: the rules and the law of the shocks. Its ``price_impact`` is per unit of money
        draws: how many shocks
        progress: is told the share done. If it returns False, the result covers the shocks so far
        executor: shares out the batches, and does not change the numbers

    >>> from finnet_widgets.data import aldasoro
    >>> systemic_risk(aldasoro.table4().matched(), draws=200).by_shock.shape
    (200,)
    """

    def work() -> Iterator[tuple[float, SystemicRisk]]:
        risks = np.empty(check_count(draws, "The number of draws", 2))
        done, defaults = 0, np.zeros(len(system.names))
        tasks = ((system, calibration, *batch) for batch in batches(draws, seed))
        for defaulted in in_order(_defaults_in_batch, tasks, executor):
            size = len(defaulted)
            risks[done : done + size] = share_of_assets(system, defaulted)
            done, defaults = done + size, defaults + defaulted.sum(axis=0)
            yield done / draws, SystemicRisk(system, risks[:done], defaults / done)

    return finish(work(), progress)


def _defaults_in_batch(
    system: System, calibration: Calibration, size: int, generator: np.random.Generator
) -> Mask:
    shocks = shock_batch(system, calibration, size, generator)
    return _cleared(system, shocks, calibration).defaulted


@converting(System)
def draw_shocks(
    system: System, calibration: Calibration = BASELINE, *, draws: int = 1000, seed: Seed = 0
) -> Floats:
    """The shocks that `systemic_risk` uses, as (draws, banks). They are independent."""
    return np.vstack([shock_batch(system, calibration, *batch) for batch in batches(draws, seed)])


def shock_batch(
    system: System, calibration: Calibration, size: int, generator: np.random.Generator
) -> Floats:
    shape = size, len(system.names)
    return generator.normal(calibration.shock_mean, calibration.shock_spread, shape).clip(0, 1)


def share_of_assets(system: System, defaulted: Mask) -> Floats:
    assets = system.total_assets
    return np.minimum(defaulted @ assets / (assets.sum() or 1), 1)


def checked_shock(system: System, shock: PerBank, *, scenarios: bool = True) -> Floats:
    many = scenarios and (hasattr(shock, "keys") or np.iterable(shock))
    shares = bank_values(shock, "shock", system.names, scenarios=many, partial=True)
    if shares.max() > 1:
        where = describe_cell(np.argwhere(shares == shares.max())[0], system.names)
        raise InputError(
            f"The shock to {where} is {shares.max():g}. It is a share of non-liquid assets: "
            "write 0.05 for 5%."
        )
    return shares


def _cleared(
    system: System, shock: Floats, calibration: Calibration, keep_rounds: bool = False
) -> Clearing:
    total = system.non_liquid.sum()
    if calibration.price_impact == BASELINE.price_impact and not 1 / 30 < total / _TABLE_4 < 30:
        warn(
            f"The default price_impact is per unit of money, and suits non-liquid assets of about "
            f"{_TABLE_4:,} in all. These are {total:,.6g}. For the same market in your unit, pass "
            f"Calibration(price_impact={BASELINE.price_impact * _TABLE_4 / (total or 1):.3g})."
        )
    rule = CapitalRule(
        calibration.equity_requirement, calibration.asset_weight, calibration.interbank_weight
    )
    units = (system.non_liquid * (1 - shock))[..., None]
    market = Market(units, ExponentialImpact(calibration.price_impact), rule)
    return clear(
        system.network,
        system.cash,
        senior_debt=system.deposits,
        market=market,
        keep_rounds=keep_rounds,
    )
