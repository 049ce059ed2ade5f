"""Limits on random networks (section 4.3, Figures 6 and 7), solved many networks at a time."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...core.errors import InputError
from ...core.inputs import (
    Floats,
    as_floats,
    check_count,
    check_number,
)
from ...core.simulation import Progress, Seed, finish, generator_from
from ...core.tables import DataFrame, Tabular, one_row
from ...core.workers import in_order
from . import algebra
from .system import StakeSystem, check_batch, stakes_from_links

BANKS = 20
NETWORKS = ("erdos_renyi", "preferential")
_DRAWS = 1000
_DRAWS_AT_ONCE = 100
_BLOCK_CELLS = 50_000  # a block's matrices stay in the processor's cache


@dataclass(frozen=True, eq=False, repr=False)
class Experiment(Tabular):
    """One entry for each point, which is a mean ``degree`` delta and an ``amount`` p.

    Attributes:
        mean_investment: the mean limit over banks and networks, with its ``standard_error``
        links: the mean number of links in a network
        thin_buffers: the share of networks in which some buffer is not positive. They are kept
    """

    degree: Floats
    amount: Floats
    mean_investment: Floats
    standard_error: Floats
    links: Floats
    thin_buffers: Floats
    draws: int

    def to_frame(self) -> DataFrame:
        import pandas as pd

        return pd.DataFrame(vars(self)).rename_axis("point")


@dataclass(frozen=True, eq=False, repr=False)
class AddedLinks(Tabular):
    """What one more link for each bank does to limits, as shares of the mean limit before.

    Attributes:
        mean_change: of the mean limit, with its ``standard_error``
        bank_change: the mean size of a single bank's change, up or down
        unlinked: the share of networks with a bank that owned nothing, and so now invests more
    """

    mean_change: float
    standard_error: float
    bank_change: float
    unlinked: float

    def to_frame(self) -> DataFrame:
        return one_row(vars(self))


def random_links(
    network: str, degree: float, draws: int, *, banks: int = BANKS, seed: Seed = 0
) -> Floats:
    """Networks G of 0 and 1, as (draws, banks, banks). The row owns part of the column.

    "erdos_renyi" makes each link with probability delta / (n - 1). "preferential" is equation
    (22) with tau = n delta, which gives fewer links than n delta because probabilities stop at 1.
    """
    if network not in NETWORKS:
        raise InputError(f"network must be 'erdos_renyi' or 'preferential', but it is {network!r}.")
    shape = (check_count(draws, "draws", 1), check_count(banks, "banks", 2), banks)
    chance = check_number(degree, f"The degree among {banks} banks", 0, banks - 1) / (banks - 1)
    uniform = generator_from(seed).random(shape)
    if network == "erdos_renyi":
        return (uniform < chance) * (1 - np.eye(banks))
    links, owned = np.zeros(shape), np.zeros(shape[:2])
    links[:, 0, 1] = links[:, 1, 0] = owned[:, :2] = 1
    for new in range(2, banks):
        weight = owned[:, :new] / owned.sum(axis=1, keepdims=True)
        linked, outward = (
            uniform[:, new, :new] < banks * chance * weight,
            uniform[:, :new, new] < 0.5,
        )
        links[:, new, :new], links[:, :new, new] = linked & outward, linked & ~outward
        owned[:, :new] += links[:, :new, new]
        owned[:, new] = links[:, new].sum(axis=1)
    return links


def batch_limits(stakes: ArrayLike, **settings: Any) -> Floats:
    """The capped limits of many networks at once: (networks, banks, banks) to (networks, banks).

    ``settings`` are `StakeSystem`'s equity, deposits and returns, the same in every network.
    """
    batch = check_batch(stakes, "stakes")
    return _solve(batch, _unlinked(batch.shape[1], settings))[0]


def simulate_in_batches(
    network: str,
    rule: str,
    degree: ArrayLike,
    amount: ArrayLike,
    *,
    banks: int = BANKS,
    draws: int = _DRAWS,
    seed: Seed = 0,
    executor: Executor | None = None,
    **settings: Any,
) -> Iterator[Experiment]:
    """`simulate`, yielding the result so far after every 100 draws."""
    alone, parent = _unlinked(banks, settings), generator_from(seed)
    degrees, amounts = _points(degree, amount)
    means = np.empty((len(degrees), check_count(draws, "draws", 2)))
    links, thin = np.zeros((2, len(degrees)))
    sizes = (min(_DRAWS_AT_ONCE, draws - start) for start in range(0, draws, _DRAWS_AT_ONCE))
    points = network, rule, degrees, amounts, alone
    tasks = ((*points, size, int(parent.integers(2**62))) for size in sizes)
    done = 0
    for batch_means, batch_links, batch_thin in in_order(_one_batch, tasks, executor):
        start, done = done, done + batch_means.shape[1]
        means[:, start:done] = batch_means
        links, thin = links + batch_links, thin + batch_thin
        seen = means[:, :done]
        error = seen.std(axis=1, ddof=1) / np.sqrt(done)
        yield Experiment(
            degrees, amounts, seen.mean(axis=1), error, links / done, thin / done, done
        )


def _one_batch(
    network: str,
    rule: str,
    degrees: Floats,
    amounts: Floats,
    alone: StakeSystem,
    size: int,
    stream: int,
) -> tuple[Floats, Floats, Floats]:
    """For each point: the mean limit in each network, all links, and networks with thin buffers."""
    means, (links, thin) = np.empty((len(degrees), size)), np.zeros((2, len(degrees)))
    for delta in np.unique(degrees):
        drawn = random_links(network, delta, size, banks=len(alone), seed=stream)
        unit = stakes_from_links(drawn, 1, rule)
        for point in np.flatnonzero(degrees == delta):
            investment, buffer = _solve(amounts[point] * unit, alone)
            means[point], links[point] = investment.mean(axis=1), drawn.sum()
            thin[point] = (buffer.min(axis=1) <= 0).sum()
    return means, links, thin


def simulate(
    network: str,
    rule: str,
    degree: ArrayLike,
    amount: ArrayLike,
    *,
    progress: Progress | None = None,
    **options: Any,
) -> Experiment:
    """The mean limit on `random_links`, with stakes by a ``rule`` of `stakes_from_links`.

    ``degree`` or ``amount`` may be a list; every point uses the same random numbers. The options
    are ``banks``, ``draws``, ``seed``, ``executor``, and `StakeSystem`'s amounts and returns.
    Figure 6 is ``("erdos_renyi", "participation", 5, range(11))``, and Figure 7 is
    ``("erdos_renyi", "investment", range(7, 20), 50)``.
    """
    running = simulate_in_batches(network, rule, degree, amount, **options)
    draws = options.get("draws", _DRAWS)
    return finish(((so_far.draws / draws, so_far) for so_far in running), progress)


def add_links(links: ArrayLike, amount: float, *, seed: Seed = 0, **settings: Any) -> AddedLinks:
    """Let every bank that can add one random link, in each of a batch of networks.

    Each bank's ``amount`` is then spread more thinly (fixed investment).
    """
    before = check_batch(links, "links")
    draws, banks, _ = before.shape
    check_count(draws, "The number of networks", 2)
    missing = (before == 0) & ~np.eye(banks, dtype=bool)
    # A stream of its own: the networks may have been drawn from this very seed.
    lots = missing * generator_from(seed).spawn(1)[0].uniform(1, 2, before.shape)
    after = before + missing * (lots == lots.max(axis=2, keepdims=True))
    old, new = (
        batch_limits(stakes_from_links(g, amount, "investment"), **settings)
        for g in (before, after)
    )
    if not old.any():
        raise InputError("Every limit is 0 before the links are added. Raise the banks' equity.")
    change = (new - old) / old.mean()
    error = change.mean(axis=1).std(ddof=1) / np.sqrt(draws)
    unlinked = (before.sum(axis=2) == 0).any(axis=1).mean()
    return AddedLinks(*map(float, (change.mean(), error, np.abs(change).mean(), unlinked)))


def _unlinked(banks: int, settings: dict[str, Any]) -> StakeSystem:
    return StakeSystem(np.zeros((check_count(banks, "banks", 1), banks)), **settings)


def _points(degree: Any, amount: Any) -> tuple[Floats, Floats]:
    degrees, amounts = as_floats(degree, "degree").ravel(), as_floats(amount, "amount").ravel()
    if not degrees.size * amounts.size or len({len(degrees), len(amounts)} - {1}) > 1:
        raise InputError("degree and amount must each be one number, or lists of the same length.")
    for value in degrees:
        check_number(value, "degree")
    for value in amounts:
        check_number(value, "amount")
    degrees, amounts = np.broadcast_arrays(degrees, amounts)
    return degrees.copy(), amounts.copy()


def _solve(stakes: Floats, alone: StakeSystem) -> tuple[Floats, Floats]:
    """The limits and the buffers of the banks of ``alone`` in each network."""
    ones = np.ones(len(alone))
    raised = ones @ stakes
    net = raised - stakes @ ones
    buffer, cap, book = alone.buffer + net, alone.cap + net, alone.equity + raised
    if cap.min() < 0:
        network, bank = np.argwhere(cap < 0)[0]
        raise InputError(
            f"Bank {alone.names[bank]} in network {network} puts more into stakes than it has "
            "raised. Lower the stakes, or raise equity or deposits."
        )
    investment = np.empty_like(net)
    height = max(1, _BLOCK_CELLS // len(alone) ** 2)
    for start in range(0, len(stakes), height):
        block = slice(start, start + height)
        support = algebra.support_of(algebra.reach_of(stakes[block] / book[block, None]))
        base = algebra.base_of(support, buffer[block], alone.stress_return)
        investment[block] = algebra.solve_limits(support, alone.epsilon, base, cap[block])
    return investment, buffer
