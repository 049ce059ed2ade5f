"""The search for the interbank rate (section 3.2.1)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ...core.conversion import converting
from ...core.errors import InputError
from ...core.inputs import (
    Floats,
    PerBank,
    as_floats,
    bank_values,
    check_number,
)
from ...core.tables import DataFrame, Tabular
from .calibration import BASELINE, Calibration
from .portfolio import Banks, Problem, completed
from .sheets import BalanceSheets

_HALVINGS = 32
_LEAST_JUMP = 1e-5  # of all funds; less is the slope of a continuous curve across the last bracket
_DUST = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium(Tabular):
    """Where the interbank market comes to rest.

    Attributes:
        rate: r
        sheets: the banks' plans, whose lending and borrowing have equal totals
        kind: "exact" if r clears the market; "jump" if excess demand leaps over 0 at r, so that the
            plans on both sides were mixed; "glut" if lenders have funds left over at r = 0
        brackets: the lower and upper end of the search before each halving, and after the last
    """

    rate: float
    sheets: BalanceSheets
    kind: Literal["exact", "jump", "glut"]
    brackets: Floats

    def to_frame(self) -> DataFrame:
        return self.sheets.to_frame().assign(rate=self.rate, kind=self.kind)


@converting(Banks)
def market_curves(
    banks: Banks, rates: ArrayLike, calibration: Calibration = BASELINE
) -> tuple[Floats, Floats]:
    """Total planned lending (supply) and borrowing (demand) at each rate."""
    rates = as_floats(rates, "rates")
    for extreme in (rates.min(initial=0), rates.max(initial=0)):
        check_number(extreme, "A rate, as a fraction,", 0, 1)
    _, lent, borrowed = _plans(Problem.of(banks, 0, calibration), rates).sum(axis=-1)
    return lent, borrowed


@converting(Banks)
def equilibrium(banks: Banks, calibration: Calibration = BASELINE) -> Equilibrium:
    """Halve the range from 0 to the highest return: up if demand exceeds supply, else down.

    Excess demand is neither continuous nor quite monotone, so this finds one place where it
    changes sign.

    Args:
        banks: their deposits, equity and returns
        calibration: the rules, and the banks' attitude to risk

    >>> equilibrium(Banks([100, 100], [10, 10], [0.02, 0.12])).sheets.lending.astype(bool).tolist()
    [True, False]
    """
    return equilibria(banks, banks.returns, calibration)[0]


@converting(Banks)
def equilibria(
    banks: Banks, returns: PerBank, calibration: Calibration = BASELINE
) -> Sequence[Equilibrium]:
    """`equilibrium` for each row of ``returns``, in place of the banks' own, all at once."""
    rows = bank_values(returns, "returns", banks.names, scenarios=True)
    if rows.max() > 1:
        raise InputError(f"A return is {rows.max():g}. Returns are fractions: write 0.05 for 5%.")
    problem = replace(Problem.of(banks, 0, calibration), returns=np.atleast_2d(rows))
    low, high = np.zeros(len(problem.returns)), problem.returns.max(axis=1)
    brackets = [(low, high)]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        _, lent, borrowed = _plans(problem, middle).sum(axis=-1)
        low, high = np.where(borrowed > lent, [middle, high], [low, middle])
        brackets.append((low, high))
    # At the highest return itself, a risk-neutral bank is indifferent, and may still borrow.
    beyond = np.where(high == brackets[0][1], high * (1 + 1e-9), high)
    below, above, history = _plans(problem, low), _plans(problem, beyond), np.array(brackets)
    return [
        _settled(banks, below[:, row], above[:, row], history[..., row]) for row in range(len(low))
    ]


def _plans(problem: Problem, rates: Floats) -> Floats:
    """Non-liquid assets, lending and borrowing at each rate: (3, ..., banks)."""
    problem = replace(problem, rate=rates[..., None])
    held = problem.best()
    return np.array([held, *problem.positions(held)])


def _settled(banks: Banks, below: Floats, above: Floats, brackets: Floats) -> Equilibrium:
    """Plans that clear the market, from those at the two ends of the last bracket."""
    size = banks.deposits + banks.equity
    shortage, surplus = (below[2] - below[1]).sum(), (above[1] - above[2]).sum()
    glut = brackets[-1, 0] == 0
    weight = 0.0 if glut else surplus / (shortage + surplus)
    held, lent, borrowed = above + weight * (below - above)
    net = np.where(np.abs(lent - borrowed) > _DUST * size, lent - borrowed, 0.0)
    lent, borrowed = np.maximum(net, 0), np.maximum(-net, 0)
    # In a glut this rations the lenders. Otherwise it only removes rounding.
    traded = min(lent.sum(), borrowed.sum())
    lent, borrowed = (side * (traded / (side.sum() or 1)) for side in (lent, borrowed))
    sheets = completed(banks, held, lent, borrowed)
    if glut:
        return Equilibrium(0.0, sheets, "glut", brackets)
    jump = min(shortage, surplus) > _LEAST_JUMP * size.sum()
    return Equilibrium(float(brackets[-1].mean()), sheets, "jump" if jump else "exact", brackets)
