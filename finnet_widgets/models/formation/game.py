"""Banks take turns to choose their balance sheets, until nothing moves (Appendix D)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.errors import ConvergenceError, InputError
from ...core.inputs import (
    Floats,
    MatrixLike,
    Names,
    check_count,
    check_names,
    check_number,
)
from ...core.simulation import Seed
from ...core.system import BankingSystem
from ...core.tables import DataFrame, Tabular, bank_frame
from .banks import Bank, Rules, check_correlation, or_default
from .liquidation import system_of
from .program import Issuer, Program, common_draws
from .quadrature import NODES

MOST_BANKS = 4
TURNS_PER_BANK = 30


@dataclass(frozen=True, eq=False, repr=False)
class Turn(Tabular):
    """Every balance sheet, just after the bank at position ``mover`` has chosen its own.

    Attributes:
        share_holdings, debt_holdings: Pi and Gamma: [i, j] is i's fraction of j
        share_assets, debt_assets: the same in money, at the prices of i's latest turn

    A bank that has not had a turn holds and owes nothing.
    """

    names: Names
    mover: int
    external_assets: Floats
    nominal_debt: Floats
    share_holdings: Floats
    debt_holdings: Floats
    share_assets: Floats
    debt_assets: Floats

    @classmethod
    def empty(cls, names: Names) -> Turn:
        """The state before the first turn, whose ``mover`` is -1."""
        count = len(names)
        return cls(names, -1, *np.zeros((2, count)), *np.zeros((4, count, count)))

    @property
    def interbank_assets(self) -> Floats:
        """Each bank's shares and debt of other banks, in money."""
        return (self.share_assets + self.debt_assets).sum(axis=1)

    @property
    def total_assets(self) -> Floats:
        """External and interbank assets together."""
        return self.external_assets + self.interbank_assets

    @property
    def interbank_ratio(self) -> Floats:
        """IBA / TA for each bank."""
        return self.interbank_assets / np.where(self.total_assets > 0, self.total_assets, 1)

    def to_system(self) -> BankingSystem:
        """The balance sheets before any return or interest is earned."""
        fractions = self.share_holdings, self.debt_holdings
        return system_of(*fractions, self.external_assets, self.nominal_debt, self.names)

    def to_frame(self) -> DataFrame:
        return bank_frame(self.names, self._columns())

    def _columns(self) -> dict[str, Floats]:
        columns = {"external_assets": self.external_assets, "nominal_debt": self.nominal_debt}
        for claim, holdings in (("share", self.share_holdings), ("debt", self.debt_holdings)):
            if len(self.names) == 2:
                columns[f"{claim}_fraction"] = holdings.sum(axis=1)
            else:
                columns |= {f"{claim}_of_{n}": holdings[:, j] for j, n in enumerate(self.names)}
        return columns | {"interbank_ratio": self.interbank_ratio}


@dataclass(frozen=True, eq=False, repr=False)
class Game(Tabular):
    """The ``turns`` of a game, from the first. Its table has a row for each, with the mover's
    choice. ``settled`` is False only for the game that an `UnsettledGame` carries."""

    banks: tuple[Bank, ...]
    rules: Rules
    correlation: Floats
    turns: tuple[Turn, ...]
    settled: bool

    @property
    def final(self) -> Turn:
        """The last turn."""
        return self.turns[-1]

    @property
    def names(self) -> Names:
        return self.final.names

    def to_system(self) -> BankingSystem:
        """The network that the game formed."""
        return self.final.to_system()

    def to_frame(self) -> DataFrame:
        import pandas as pd

        rows = [
            {"bank": self.names[turn.mover]}
            | {name: values[turn.mover] for name, values in turn._columns().items()}
            for turn in self.turns
        ]
        return pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1, name="turn"))


class UnsettledGame(ConvergenceError):
    """The turns ran out. ``game`` holds the path that they took."""

    game: Game


def play(
    correlation: float | MatrixLike,
    rules: Rules | None = None,
    banks: int | Sequence[Bank] | Mapping[str, Bank] = 2,
    *,
    rescale: bool = False,
    tolerance: float = 1e-4,
    most_turns: int | None = None,
    nodes: int = NODES,
    draws: int | None = None,
    seed: Seed = 0,
) -> Game:
    """Let each bank in turn answer the latest Ax and L* of those that have had a turn.

    Args:
        correlation: of the banks' shocks Z: one number for every pair, or a matrix
        banks: a number of the paper's banks, or a list or dict of `Bank`. The paper has two; three
            or four are our extension, and each buys from what the others leave
        rescale: see the other banks' total assets as external (Appendix D's kappa). Table 5 does
            not, which is kappa = 1
        tolerance: the game has settled when, for a whole round, no fraction moves by this much, and
            no amount by this share of the bank's capital
        most_turns: after so many (30 for each bank unless given), raise `UnsettledGame`
        draws: take means over this many random draws, as the paper does, not by quadrature

    >>> play(-0.9).final.share_holdings.round(2).tolist()
    [[0.0, 0.69], [0.69, 0.0]]
    """
    rules = or_default(rules, Rules, "rules")
    names, players = _check_banks(banks)
    count, matrix = len(names), check_correlation(correlation, names)
    tolerance = check_number(tolerance, "tolerance", above=True)
    allowed = TURNS_PER_BANK * count if most_turns is None else most_turns
    check_count(allowed, "most_turns", 1)
    sample = common_draws(matrix, nodes, draws, seed)

    state = Turn.empty(names)
    turns, moves = [], []
    for number in range(allowed):
        mover = number % count
        others = [j for j in range(min(number, count)) if j != mover]
        order = [*others, mover]
        program = Program(
            players[mover],
            rules,
            [_as_seen(state, j, players[j], mover, rules, rescale) for j in others],
            matrix[np.ix_(order, order)],
            nodes,
            None if sample is None else sample[:, order],
        )
        before, state = state, _after_turn(state, mover, others, program)
        turns.append(state)
        moves.append(_distance(before, state, players[mover]) if number >= count else np.inf)
        if max(moves[-count:]) < tolerance:
            return Game(players, rules, matrix, tuple(turns), settled=True)

    restless = names[(allowed - 1 - int(np.argmax(moves[::-1][:count]))) % count]
    error = UnsettledGame(
        f"The game has not settled after {allowed} turn{'s' * (allowed > 1)}: bank {restless} is "
        "still changing its balance sheet, so this is no equilibrium. If the path is closing in, "
        "allow more turns. If it goes round in circles, change the banks or the rules."
    )
    error.game = Game(players, rules, matrix, tuple(turns), settled=False)
    raise error


def _as_seen(
    state: Turn, issuer: int, bank: Bank, buyer: int, rules: Rules, rescale: bool
) -> Issuer:
    debt = state.nominal_debt[issuer]
    shares_left, debt_left = (
        max(rules.floating - held[:, issuer].sum() + held[buyer, issuer], 0.0)
        for held in (state.share_holdings, state.debt_holdings)
    )
    assets = debt + bank.capital if rescale else state.external_assets[issuer]
    return Issuer(bank.returns, assets, debt * (1 + bank.funding_rate), (shares_left, debt_left))


def _after_turn(state: Turn, mover: int, others: list[int], program: Program) -> Turn:
    assets, debt = state.external_assets.copy(), state.nominal_debt.copy()
    fractions = np.array([state.share_holdings, state.debt_holdings])
    money = np.array([state.share_assets, state.debt_assets])
    held = np.append(assets[mover], money[:, mover, others])
    amounts = program.solve(held if assets[mover] else None)
    spending = amounts * program.unit_prices
    assets[mover], debt[mover] = amounts[0], max(spending.sum() - program.bank.capital, 0)
    fractions[:, mover, others] = amounts[1:].reshape(2, -1)
    money[:, mover, others] = spending[1:].reshape(2, -1)
    return Turn(state.names, mover, assets, debt, *fractions, *money)


def _distance(before: Turn, after: Turn, bank: Bank) -> float:
    return max(
        np.abs(after.external_assets - before.external_assets).max() / bank.capital,
        np.abs(after.nominal_debt - before.nominal_debt).max() / bank.capital,
        np.abs(after.share_holdings - before.share_holdings).max(),
        np.abs(after.debt_holdings - before.debt_holdings).max(),
    )


def _check_banks(banks: Any) -> tuple[Names, tuple[Bank, ...]]:
    listed = isinstance(banks, Sequence | Mapping)
    count = len(banks) if listed else check_count(banks, "The number of banks", 2)
    if not 2 <= count <= MOST_BANKS:
        raise InputError(f"The game takes 2 to {MOST_BANKS} banks, but there are {count}.")
    if not isinstance(banks, Mapping):
        banks = dict(enumerate(banks if listed else [Bank()] * count, start=1))
    players = tuple(or_default(bank, Bank, f"Bank {name}") for name, bank in banks.items())
    return check_names(banks, "banks"), players
