"""Shapley values: what each player adds to a total, on average over all orders of joining.

A game takes coalitions as True and False in the shape (coalitions, players), and returns the value
of each. `by_members` makes one from a function of a single set of names.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from math import comb
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .inputs import (
    Floats,
    Labels,
    Mask,
    Names,
    as_floats,
    check_count,
    check_names,
    names_or_positions,
)
from .simulation import BATCH, Progress, Seed, batches, finish
from .tables import DataFrame, Tabular, bank_frame
from .workers import in_order

__all__ = [
    "MOST_EXACT",
    "Shapley",
    "by_members",
    "exact",
    "marginal_gains",
    "sample_in_batches",
    "sampled",
]

Game: TypeAlias = Callable[[Mask], Any]
RandomGame: TypeAlias = Callable[[int, np.random.Generator], Game]

MOST_EXACT = 20


@dataclass(frozen=True, eq=False, repr=False)
class Shapley(Tabular):
    """Shapley values, one for each player.

    Attributes:
        values: they add up to ``total``, the value of everybody less that of nobody
        errors: their standard errors: 0 if exact
        orders: how many orders were sampled: 0 if exact
    """

    names: Names
    values: Floats
    errors: Floats
    orders: int

    @property
    def total(self) -> float:
        """The sum of the values."""
        return float(self.values.sum())

    def to_frame(self) -> DataFrame:
        return bank_frame(self.names, {"shapley": self.values, "standard_error": self.errors})


def by_members(value: Callable[[frozenset[str]], float], players: int | Labels) -> Game:
    """The game in which a coalition is worth ``value(the set of its members' names)``."""
    names = np.array(_names(players), dtype=object)
    return lambda coalitions: [value(frozenset(names[members])) for members in coalitions]


def exact(game: Game, players: int | Labels) -> Shapley:
    """Value every coalition. ``players`` is their names, or their number.

    >>> exact(lambda members: members.all(axis=1), 2).values.tolist()
    [0.5, 0.5]
    """
    names = _names(players)
    if (count := len(names)) > MOST_EXACT:
        raise InputError(
            f"{count} players have too many coalitions to list. Sample them, or use at most "
            f"{MOST_EXACT} players."
        )
    codes, bits = np.arange(2**count), 1 << np.arange(count)
    blocks = np.split(codes, range(BATCH, len(codes), BATCH))
    worth = np.concatenate([_played(game, block[:, None] & bits > 0) for block in blocks])
    weights = np.array([1 / (count * comb(count - 1, size)) for size in range(count)])
    values = np.empty(count)
    for player, bit in enumerate(bits):
        others = codes[codes & bit == 0]
        values[player] = weights[np.bitwise_count(others)] @ (worth[others | bit] - worth[others])
    return Shapley(names, values, np.zeros(count), 0)


def sampled(
    game: Game,
    players: int | Labels,
    orders: int = 1000,
    *,
    seed: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Shapley:
    """Average over random orders. ``progress`` is as in `simulation.finish`."""
    work = sample_in_batches(partial(_always, game), players, orders, seed=seed, executor=executor)
    return finish(work, progress)


def _always(game: Game, *_draw: Any) -> Game:
    return game


def sample_in_batches(
    draw_game: RandomGame,
    players: int | Labels,
    orders: int,
    *,
    seed: Seed = 0,
    executor: Executor | None = None,
) -> Iterator[tuple[float, Shapley]]:
    """Yield (share done, estimate so far) for a game that may itself be random.

    ``draw_game(size, generator)`` returns a game of ``size`` rows, each with its own draw, and
    each row gets one order. A batch then takes one call for each player, and one more.
    """
    names = _names(players)
    check_count(orders, "The number of orders", 2)
    done, (mean, squares) = 0, np.zeros((2, len(names)))
    tasks = ((draw_game, len(names), *batch) for batch in batches(orders, seed))
    for gains in in_order(_one_batch, tasks, executor):
        size = len(gains)
        shift, share = gains.mean(axis=0) - mean, size / (done + size)
        squares = squares + size * gains.var(axis=0) + done * share * shift**2
        done, mean = done + size, mean + share * shift
        yield done / orders, Shapley(names, mean, np.sqrt(squares / (done - 1) / done), done)


def _one_batch(
    draw_game: RandomGame, count: int, size: int, generator: np.random.Generator
) -> Floats:
    game = draw_game(size, generator)
    return marginal_gains(game, generator.random((size, count)).argsort(axis=1))


def marginal_gains(game: Game, orders: ArrayLike) -> Floats:
    """What each player adds on joining, as (orders, players). A row of ``orders`` lists the
    players' positions from the first to join to the last."""
    turns = np.argsort(orders, axis=1)
    worth = [_played(game, turns < joined) for joined in range(turns.shape[1] + 1)]
    return np.take_along_axis(np.diff(worth, axis=0).T, turns, axis=1)


def _names(players: Any) -> Names:
    labels = check_names(players, "players") if np.iterable(players) else None
    count = check_count(players if labels is None else len(labels), "The number of players", 1)
    return names_or_positions(labels, count)


def _played(game: Game, coalitions: Mask) -> Floats:
    worth = as_floats(game(coalitions), "The game's result")
    if worth.shape != (len(coalitions),) or not np.isfinite(worth).all():
        raise InputError(
            f"The game must return one finite number for each of the {len(coalitions)} rows that "
            "it is given. For a function of one coalition, pass by_members(function, players)."
        )
    return worth
