"""Random networks with given totals, from the posterior of Gandy and Veraart (2017).

Before the totals are known, each debt exists with the chance p, and its size is exponential with
the rate lambda. A step adds an amount to every other cell of a cycle and takes it from the cells
between, which keeps the totals. Cycles that share no cell are redrawn together, in every chain.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from typing import Any

import numpy as np

from .errors import InputError
from .inputs import Floats, MatrixLike, Names, PerBank, as_floats, check_count
from .linear import as_dense
from .matrices import align_frame
from .reconstruction import reconstruct
from .simulation import Seed, generator_from

LINK_CHANCE = 0.5
BURN_IN, THIN = 300, 60  # sweeps, each of which visits a typical cell about once

_DUST = 1e-13  # of the market
_CELLS = 40_000  # in all chains together
_FEWEST_CHAINS, _MOST_CELLS = 4, 2 * 10**8


def sample_networks(
    lending: PerBank,
    borrowing: PerBank,
    *,
    draws: int = 100,
    p: float | MatrixLike = LINK_CHANCE,
    rate: float | MatrixLike | None = None,
    seed: Seed = 0,
    rescale: str | None = None,
    chains: int | None = None,
    burn_in: int = BURN_IN,
    thin: int = THIN,
) -> Floats:
    """Networks that all have these totals, as an array (draws, banks, banks) whose rows owe.

    Args:
        p: the prior chance of each debt: one number, or a matrix. A cell with 0 stays empty
        rate: lambda, one over the prior mean of a debt: one number, or a matrix. By default the
            prior expects the market's true size
        rescale: as for `reconstruct`
        chains: how many chains run side by side. Draw d is from chain d % chains
        burn_in: the sweeps before the first draw, and ``thin`` those between two draws

    >>> sample_networks([3, 2, 1], [1, 2, 3], draws=2).sum(axis=2).round(6).tolist()
    [[1.0, 2.0, 3.0], [1.0, 2.0, 3.0]]
    """
    draws, banks = check_count(draws, "The number of draws", 1), np.size(list(lending))  # type: ignore[arg-type]
    if draws * banks**2 > _MOST_CELLS:
        raise InputError(
            f"{draws:,} networks of {banks:,} banks are too many. Ask for fewer draws."
        )
    chains = (
        min(draws, max(_FEWEST_CHAINS, _CELLS // max(banks, 1) ** 2)) if chains is None else chains
    )
    states = run_chains(lending, borrowing, chains, p, rate, seed, rescale, burn_in, thin)
    return np.concatenate([*islice(states, -(-draws // check_count(chains, "chains", 1)))])[:draws]


def run_chains(
    lending: PerBank,
    borrowing: PerBank,
    chains: int,
    p: float | MatrixLike = LINK_CHANCE,
    rate: float | MatrixLike | None = None,
    seed: Seed = 0,
    rescale: str | None = None,
    burn_in: int = BURN_IN,
    thin: int = THIN,
) -> Iterator[Floats]:
    """Yield one network of every chain, (chains, banks, banks), again and again."""
    generator = generator_from(seed)
    burn_in, thin = check_count(burn_in, "burn_in", 0), check_count(thin, "thin", 1)
    names = reconstruct(lending, borrowing, "cma", rescale=rescale).names
    banks = len(names)
    chance = _by_cell(p, "p", names, 1) * (1 - np.eye(banks))
    # Chains that start far apart, full and nearly empty, show by agreeing that they have mixed.
    common: Any = {"forbidden": chance == 0, "rescale": rescale, "load": 1, "seed": generator}
    methods = ("ras", "rma", "cma", "rma")[:chains]
    starts = np.array([reconstruct(lending, borrowing, m, **common).liabilities for m in methods])
    market = starts[0].sum() or 1.0
    decay = np.full((banks, banks), chance.sum() or 1.0)
    decay = decay if rate is None else market * _by_cell(rate, "rate", names, np.inf)
    if not decay[chance > 0].all():
        raise InputError("rate must be above 0. It is one over the mean size of a debt.")
    # The weight of an empty cell, against a unit of length in which it is filled.
    emptiness = np.divide(1 - chance, chance * decay, np.zeros_like(chance), where=chance > 0)
    state = starts[np.arange(chains) % len(starts)].reshape(chains, -1).T.copy() / market
    rows, columns = (np.flatnonzero(starts[0].any(axis=side)) for side in (1, 0))
    longest = min(len(rows), len(columns))
    steps_per_sweep = 2 + 100 // max(longest, 3) ** 2  # in a small matrix most cycles are unusable
    for draw in count():
        for _ in range((thin if draw else burn_in) * steps_per_sweep * (longest > 1)):
            while (length := 1 + generator.geometric(0.5)) > longest:
                pass
            cycles = _cycles(rows, columns, length, banks, generator)
            cycles = cycles[:, :, chance.ravel()[cycles].all(axis=(0, 1))]
            if cycles.size:
                _redraw(state, cycles, emptiness.ravel(), decay.ravel(), generator)
        yield market * state.T.reshape(chains, banks, banks)


def r_hat(values: Floats) -> float:
    """Gelman and Rubin's ratio for (draws, chains), with each chain cut in two. It is near 1 if
    the halves agree, and NaN while there are too few draws."""
    if (length := len(values) // 2) < 2:
        return np.nan
    halves = np.hstack([values[:length], values[-length:]])
    if np.ptp(halves) <= 1e-9 * np.abs(halves).max():
        return 1.0
    within, between = halves.var(axis=0, ddof=1).mean(), halves.mean(axis=0).var(ddof=1)
    return float(np.sqrt((length - 1) / length + between / within)) if within else np.inf


def _by_cell(values: Any, what: str, names: Names, high: float) -> Floats:
    values = align_frame(values, names, what) if hasattr(values, "columns") else values
    cells = as_floats(as_dense(values), what)
    is_shaped = cells.shape in ((), (len(names),) * 2)
    if not (
        is_shaped and (np.isfinite(cells) & (cells >= 0) & (cells <= high)).all() and cells.any()
    ):
        bounds = "above 0" + " and at most 1" * (high == 1)
        raise InputError(f"{what} must be one number {bounds}, or a matrix of them whose rows owe.")
    return np.broadcast_to(cells, (len(names),) * 2)


def _cycles(
    rows: Any, columns: Any, length: int, banks: int, generator: np.random.Generator
) -> Any:
    """Flat cells as (gaining or losing, length, cycles): a cycle for each block of rows and each
    block of columns, so that no two share a cell."""
    down, across = (
        generator.permutation(side)[: len(side) // length * length].reshape(length, -1)
        for side in (rows, columns)
    )
    across = np.stack([across, np.roll(across, -1, axis=0)])
    return (banks * down[:, :, None] + across[:, :, None, :]).reshape(2, length, -1)


def _redraw(
    state: Floats, cycles: Any, emptiness: Floats, decay: Floats, generator: np.random.Generator
) -> None:
    """Draw each cycle afresh from its posterior, given all other cells."""
    cells = state[cycles]
    least = cells.min(axis=1)
    width = least[0] + least[1]
    cells -= least[:, None]  # all that is left to draw is how the two sides share the width
    is_empty = cells <= _DUST
    cells[is_empty] = 0
    zeros = is_empty.sum(axis=1)
    ends = (is_empty * emptiness[cycles][..., None]).sum(axis=1)
    where, choice = generator.random((2, *width.shape))
    inside = width
    if (slope := (decay[cycles[0]] - decay[cycles[1]]).sum(axis=0)[:, None]).any():
        # The density falls exponentially from the likelier end.
        fall = np.maximum(np.abs(slope) * width, 1e-12)
        inside, where = width * -np.expm1(-fall) / fall, -np.log1p(where * np.expm1(-fall)) / fall
        where = np.where(slope > 0, where, 1 - where)
        ends *= np.exp(-fall * np.stack([slope <= 0, slope > 0]))
    point = choice * (ends[0] + ends[1] + inside)
    share = np.where(point < ends[0], 0.0, np.where(point < ends[0] + ends[1], 1.0, where))
    # An end that empties two cells at once is infinitely likelier than any other point.
    if (is_tied := zeros.max(axis=0) > 1).any():
        share = np.where(is_tied, zeros[1] + choice > zeros[0] + 0.5, share)
    cells += np.stack([share * width, (1 - share) * width])[:, None]
    state[cycles] = cells
