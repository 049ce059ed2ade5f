"""Banks that own shares in each other: the checked inputs, and what follows from them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from ...core import matrices
from ...core.conversion import SystemLike, is_system, with_only
from ...core.copying import Replaceable
from ...core.errors import InputError, listing, warn
from ...core.inputs import (
    BankId,
    Floats,
    Labels,
    MatrixLike,
    Names,
    PerBank,
    aligned,
    as_floats,
    bank_values,
    check_number,
    position_of,
)
from ...core.linear import as_dense
from ...core.network import Network
from ...core.system import BankingSystem
from ...core.tables import DataFrame, Tabular, bank_frame
from . import algebra

# The paper's calibration (section 4.3).
EQUITY, DEPOSITS = 100.0, 1500.0
DEPOSIT_RETURN, NORMAL_RETURN, STRESS_RETURN = 1.01, 1.01, 0.85

RULES = ("participation", "investment")
_RETURNS = ("deposit_return", "normal_return", "stress_return")
_FIELDS = ("stakes", "equity", "deposits", *_RETURNS, "names")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class StakeSystem(Tabular, Replaceable):
    """``stakes[i, j]`` is the money that i has put into j's equity. A system never changes.

    Args:
        stakes: a matrix, a DataFrame, {owner: {owned: amount}}, or a `Network` whose edges run from
            the owner
        equity, deposits: e and d: one number, or one for each bank. The defaults are the paper's,
            and a note under the table says when they were used

    >>> StakeSystem({"A": {"B": 25}}, equity=100, deposits=1500).shares.tolist()
    [[0.0, 0.2], [0.0, 0.0]]
    """

    stakes: Floats
    equity: Floats
    deposits: Floats
    deposit_return: float
    normal_return: float
    stress_return: float
    names: Names
    _assumed: tuple[str, ...]

    def __init__(
        self,
        stakes: MatrixLike,
        equity: PerBank = EQUITY,
        deposits: PerBank = DEPOSITS,
        *,
        deposit_return: float = DEPOSIT_RETURN,
        normal_return: float = NORMAL_RETURN,
        stress_return: float = STRESS_RETURN,
        names: Labels | None = None,
    ) -> None:
        matrix, names = check_matrix(stakes, "stakes", names, beside=(equity, deposits))
        values = (
            matrix,
            positive_amounts(equity, "equity", names),
            bank_values(deposits, "deposits", names),
            *check_returns(deposit_return, normal_return, stress_return),
            names,
        )
        for field, value in zip(_FIELDS, values, strict=True):
            object.__setattr__(self, field, _frozen(value) if hasattr(value, "shape") else value)
        defaults = {"equity": equity is EQUITY, "deposits": deposits is DEPOSITS}
        self._keep(_assumed=tuple(compress(defaults, defaults.values())))
        if self._assumed and not 0.1 <= self.equity.mean() / EQUITY <= 10:  # so another unit
            warn(self._footnotes()[0])
        raised = self.book_equity + self.deposits
        if (short := np.flatnonzero(self.cap < -1e-12 * raised)).size:
            bank = short[0]
            raise InputError(
                f"Bank {names[bank]} puts {matrix[bank].sum():g} into stakes, but has raised only "
                f"{raised[bank]:g}. Lower its stakes, or raise its equity or deposits."
            )
        if (owned := np.flatnonzero(self.equity < 1e-9 * self.book_equity)).size:
            raise InputError(
                f"Outsiders own less than a billionth of bank {names[owned[0]]}, so its value "
                "would be lost in rounding. Raise its equity."
            )

    def __len__(self) -> int:
        return len(self.names)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StakeSystem) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.names)

    @cached_property
    def book_equity(self) -> Floats:
        """E: what outsiders and other banks together have put into each bank."""
        return _frozen(self.equity + self.stakes.sum(axis=0))

    @cached_property
    def shares(self) -> Floats:
        """A: ``[i, j]`` is the fraction of j that i owns."""
        return _frozen(self.stakes / self.book_equity)

    @cached_property
    def reach(self) -> Floats:
        """M = (I - A)^-1: what i gains, by every chain of stakes, when j gains one unit."""
        return _frozen(algebra.reach_of(self.shares))

    @cached_property
    def support(self) -> Floats:
        """C: ``[i, j]`` is M[i, j] / M[i, i], the part of j's gain that reaches a worthless i."""
        return _frozen(algebra.support_of(self.reach))

    @cached_property
    def net_inflow(self) -> Floats:
        """What other banks have put into a bank, less what it has put into them."""
        return _frozen((self.stakes.T - self.stakes).sum(axis=1))

    @property
    def cap(self) -> Floats:
        """u: all the money that a bank has left to invest (equation 1)."""
        return self.equity + self.deposits + self.net_inflow

    @property
    def buffer(self) -> Floats:
        """Eta: what a bank is worth, without its stakes, if it holds only cash."""
        return self.equity - (self.deposit_return - 1) * self.deposits + self.net_inflow

    @property
    def epsilon(self) -> float:
        """(r - 1) / (1 - l): a healthy bank's gain for each unit that the bank hit loses."""
        return (self.normal_return - 1) / (1 - self.stress_return)

    @cached_property
    def feedback(self) -> float:
        """Epsilon times the spectral radius of C. Equation (13) needs it below 1."""
        return self.epsilon * float(np.abs(np.linalg.eigvals(self.support)).max())

    @classmethod
    def from_system(cls, system: SystemLike, **returns: float) -> StakeSystem:
        """Each stake is at book value, and all that a bank owes counts as deposits. What it holds
        outside the network is the money that it may invest. ``returns`` are the constructor's."""
        system = with_only(system, "Belhaj, Bourlès and Deroïan", "shares", "holdings")
        worth, shares = system.net_worth, system.share_holdings
        if worth.min() <= 0:
            raise InputError(
                f"The model assumes that every bank has equity, and bank "
                f"{system.names[worth.argmin()]} is worth {worth.min():g}. Raise its cash flow."
            )
        stakes = np.diag(0 * worth) if shares is None else as_dense(shares) * worth
        deposits = system.senior_debt + system.outside_debt
        made = cls(stakes, worth - stakes.sum(axis=0), deposits, names=system.names, **returns)
        made._keep(_assumed=tuple(what for what in _RETURNS if what not in returns))
        return made

    def to_system(self) -> BankingSystem:
        """The balance sheets before any return is earned. Deposits are senior debt."""
        no_debts = Network(np.zeros_like(self.stakes), self.names)
        return BankingSystem(
            no_debts, self.cap.clip(0), 0, self.deposits, share_holdings=self.shares
        )

    def position(self, bank: BankId) -> int:
        """Where a bank stands, given its name or, as an integer, that position itself."""
        return position_of(bank, self.names, positions_first=True)

    def replace(self, **changes: Any) -> StakeSystem:
        """A system like this one, with some of the constructor's arguments changed."""
        changed = super().replace(**changes)
        changed._keep(_assumed=tuple(what for what in self._assumed if what not in changes))
        return changed

    def with_stake(self, owner: BankId, owned: BankId, amount: float) -> StakeSystem:
        """Set what ``owner`` has put into ``owned``. Zero removes the stake."""
        stakes = self.stakes.copy()
        cell = self.position(owner), self.position(owned)
        stakes[cell] = check_number(amount, f"The stake of {owner} in {owned}")
        return self.replace(stakes=stakes)

    def to_dict(self) -> dict[str, Any]:
        """The constructor's arguments, as plain lists and numbers."""
        return {field: np.asarray(getattr(self, field)).tolist() for field in _FIELDS}

    def to_frame(self) -> DataFrame:
        columns = {"equity": self.equity, "deposits": self.deposits}
        columns |= {f"stake in {name}": self.stakes[:, j] for j, name in enumerate(self.names)}
        return bank_frame(self.names, columns)

    def _footnotes(self) -> list[str]:
        amounts = listing(
            f"{what} of {np.ravel(getattr(self, what))[0]:,g}" for what in self._assumed
        )
        note = f"Each bank is assumed to have {amounts}, as in the paper. Give a StakeSystem yours."
        return [note] if amounts else []


def stakes_from_links(links: MatrixLike, amount: PerBank, rule: str = "participation") -> Floats:
    """P from G, where ``links[i, j]`` is 1 if i owns part of j; or from a batch of such matrices.

    Under fixed "participation" (equation 18) every link gets ``amount``, the paper's p. Under
    fixed "investment" (19) each bank splits that amount over its links. Links may have weights,
    and ``amount`` may differ by owner.
    """
    if rule not in RULES:
        raise InputError(f"rule must be 'participation' or 'investment', but it is {rule!r}.")
    names = None
    if not isinstance(links, list | tuple | np.ndarray) or as_floats(links, "links").ndim != 3:
        links, names = check_matrix(links, "links")
    else:
        links = check_batch(links, "links")
    each = bank_values(amount, "amount", names, links.shape[-1])
    if rule == "investment":
        degree = links.sum(axis=-1)
        each = each / np.where(degree > 0, degree, 1)
    return links * each[..., None]


def check_matrix(
    values: Any, what: str, names: Any = None, *, beside: tuple[Any, ...] = ()
) -> tuple[Floats, Names]:
    """An owner-by-owned matrix and its banks' names. Labels of ``beside`` name a bare matrix."""
    if is_system(values):
        raise InputError(f"{what} must be a matrix. Use StakeSystem.from_system for a system.")
    checked = matrices.check_matrix(values, what, matrices.STAKE, names, beside=beside)
    return as_dense(checked.matrix), checked.names


def check_batch(values: Any, what: str) -> Floats:
    batch = as_floats(values, what)
    if batch.ndim != 3 or batch.shape[1] != batch.shape[2] or not batch.size:
        raise InputError(
            f"{what} must have the shape (networks, banks, banks), but it has {batch.shape}."
        )
    faulty = ~((batch >= 0) & (batch < np.inf)).all(axis=(1, 2)) | algebra.diagonal(batch).any(
        axis=1
    )
    for number in np.flatnonzero(faulty)[:1]:
        matrices.check_cells(batch[number], f"{what}[{number}]", matrices.STAKE, None)
    return batch


def positive_amounts(values: Any, what: str, names: Names) -> Floats:
    amounts = signed_amounts(values, what, names)
    if amounts.min() <= 0:
        raise InputError(
            f"{what} of bank {names[amounts.argmin()]} is {amounts.min():g}. It must be positive."
        )
    return amounts


def signed_amounts(values: Any, what: str, names: Names) -> Floats:
    """One finite number for each bank, of either sign."""
    array = as_floats(aligned(values, what, names), what, [names])
    return np.copysign(bank_values(np.abs(array), what, names), array)


def check_returns(deposit: Any, normal: Any, stress: Any) -> tuple[float, float, float]:
    low = as_floats(stress, "stress_return")
    if low.ndim or not -np.inf < low < 1:
        raise InputError(
            f"stress_return must be one number below 1, but it is {stress}. It is a gross return: "
            "give 0.85 for a loss of 15%."
        )
    return (
        check_number(deposit, "deposit_return (a gross return, such as 1.01)", 1),
        check_number(normal, "normal_return (a gross return, such as 1.01)", float(low)),
        float(low),
    )


def _frozen(values: Any) -> Floats:
    copy = np.array(values, dtype=float)
    copy.flags.writeable = False
    return copy
