"""Debts of several ranks (Elsinger, 2009), bail-in, and contingent convertibles (Puig and
Siebenbrunner, 2018).

``liabilities[c, i, j]`` is what i owes j in class c, and class 0 is paid first. With theta[c, i]
the share of class c that bank i pays, and Pi[i, j] i's fraction of j, a bank's assets are::

    a_i = cash_flows_i + sum_cj theta[c, j] L[c, j, i] + sum_j Pi[i, j] max(0, a_j - debts_j)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ..core.conversion import SystemLike, as_system, is_system
from ..core.errors import ConvergenceError, InputError
from ..core.inputs import (
    Floats,
    Mask,
    MatrixLike,
    Names,
    NetworkLike,
    PerBank,
    bank_values,
    check_count,
    labels_of,
)
from ..core.linear import as_dense
from ..core.matrices import check_debts, check_shares
from ..core.network import Network
from ..core.tables import DataFrame, Tabular, bank_frame

__all__ = ["Resolution", "bail_in", "clear_classes", "convert_cocos"]

Classes: TypeAlias = "Sequence[NetworkLike] | Floats | SystemLike"

_ROUNDING = 1e-12
_MOST_ROUNDS, _SOLVE_EVERY = 100_000, 20


@dataclass(frozen=True, eq=False, repr=False)
class Resolution(Tabular):
    """The balance sheets once they are cleared. Arrays by class are (classes, banks).

    Attributes:
        liabilities, outside_debt, share_holdings: as they stand after any conversion
        assets: a, each bank's cash flow, receipts and stakes
        cancelled: by class, the debt that a bail-in or a conversion took away
        triggered: whether that happened to the bank
        rounds: the clearing before each wave of conversions
    """

    names: Names
    liabilities: Floats
    outside_debt: Floats
    share_holdings: Floats
    cash_flows: Floats
    assets: Floats
    cancelled: Floats
    triggered: Mask
    rounds: tuple[Resolution, ...] = ()

    @cached_property
    def owed(self) -> Floats:
        """By class, what each bank owes to banks and outsiders together."""
        return self.liabilities.sum(axis=2) + self.outside_debt

    @property
    def ratios(self) -> Floats:
        """Theta: by class, the share that is paid. It is 1 where nothing is owed."""
        return _ratios(self.assets, self.owed)

    @property
    def net_worth(self) -> Floats:
        """Each bank's assets less all that it owes. It may be negative."""
        return self.assets - self.owed.sum(axis=0)

    @property
    def defaulted(self) -> Mask:
        """Whether each bank's net worth is below 0, by more than rounding."""
        return self.net_worth < -_ROUNDING * self.owed.sum(axis=0)

    def to_frame(self) -> DataFrame:
        columns = {f"ratio_{rank}": paid for rank, paid in enumerate(self.ratios)}
        columns |= {"net_worth": self.net_worth, "cancelled": self.cancelled.sum(axis=0)}
        return bank_frame(self.names, {**columns, "defaulted": self.defaulted})


def clear_classes(
    liabilities: Classes,
    cash_flows: PerBank | None = None,
    *,
    outside_debt: Sequence[PerBank] | Floats | None = None,
    share_holdings: MatrixLike | None = None,
) -> Resolution:
    """The greatest clearing in which a class gets nothing until those before it are paid.

    Args:
        liabilities: a matrix or a Network for each class, whose rows owe
        outside_debt: for each class, what each bank owes to outsiders
        share_holdings: Pi, where ``[i, j]`` is i's fraction of j

    A `BankingSystem` in place of ``liabilities`` has two classes: its senior debt, and the rest.

    >>> senior, junior = [[0, 4], [0, 0]], [[0, 10], [0, 0]]
    >>> clear_classes([senior, junior], [9, 0]).ratios.tolist()
    [[1.0, 1.0], [0.5, 1.0]]
    """
    given: Any = liabilities
    if is_system(given):
        if outside_debt is not None or share_holdings is not None:
            raise InputError("A system brings its own outside debt and shares. Leave those out.")
        system = as_system(given).only("debts", "shares")
        network, share_holdings = system.network, system.share_holdings
        given = [network.replace(liabilities=0 * network.liabilities), network]
        outside_debt = [system.senior_debt, system.outside_debt]
        cash_flows = system.cash_flows if cash_flows is None else cash_flows
    is_list = isinstance(given, Sequence | np.ndarray) and len(given) > 0
    if (
        cash_flows is None
        or not is_list
        or np.ndim(getattr(given[0], "liabilities", given[0])) == 1
    ):
        raise InputError("Pass a list with one matrix for each class of debt, and the cash_flows.")
    first = check_debts(given[0], beside=cash_flows)
    names = first.names
    matrices = [as_dense(check_debts(_labelled(each), names).matrix) for each in given]
    outside: Any = np.zeros(len(given)) if outside_debt is None else outside_debt
    is_table = isinstance(outside, Sequence | np.ndarray) and len(outside) == len(given)
    if not is_table or any(np.isscalar(row) and row != 0 for row in outside):
        raise InputError(
            f"outside_debt needs a row for each of the {len(given)} classes, and in each row an "
            "amount for each bank."
        )
    outside = np.array([first.per_bank(each, "outside_debt") for each in outside])
    shares = check_shares(share_holdings, first)
    shares = np.zeros_like(matrices[0]) if shares is None else np.array(as_dense(shares))
    cash, nobody = np.array(first.per_bank(cash_flows, "cash_flows")), np.zeros(len(names), bool)
    sheets = names, np.array(matrices), outside, shares, cash
    return _cleared(Resolution(*sheets, cash, np.zeros_like(outside), nobody))


def bail_in(
    liabilities: Classes,
    cash_flows: PerBank | None = None,
    *,
    outside_debt: Sequence[PerBank] | Floats | None = None,
    share_holdings: MatrixLike | None = None,
    bail_in_classes: int = 1,
    trigger: PerBank,
    target: PerBank,
    conversion: str = "fair",
    gamma: PerBank = 0.99,
) -> Resolution:
    """Cancel a weak bank's junior debt until its capital is restored, and clear again.

    Args:
        bail_in_classes: how many of the last classes may be cancelled, the most junior first
        trigger: a bank is bailed in while its net worth E is below this share of its assets
        target: the share of its assets to which E is restored, as far as those classes reach
        conversion: "fair": creditors who lose b get the fraction b / (E + b) of the bank, which is
            worth b. "write_down": they get nothing
        gamma: the fraction that they get instead if E is not positive

    The other arguments are those of `clear_classes`.

    >>> bail_in([[[0]]], [100], outside_debt=[[98]], trigger=0.05, target=0.1).cancelled.tolist()
    [[8.0]]
    """
    if conversion not in ("fair", "write_down"):
        raise InputError(f'conversion cannot be {conversion!r}. Use "fair" or "write_down".')
    start = clear_classes(
        liabilities, cash_flows, outside_debt=outside_debt, share_holdings=share_holdings
    )
    ranks = len(start.owed)
    if check_count(bail_in_classes, "bail_in_classes", 0) > ranks:
        raise InputError(f"There are {ranks} classes, so bail_in_classes can be at most {ranks}.")
    low, high = _shares(trigger, "trigger", start), _shares(target, "target", start)
    if (high < low).any():
        raise InputError("target is below trigger, so a bail-in would restore nothing. Raise it.")
    most = _shares(gamma, "gamma", start, below_one=True)

    def convert(now: Resolution) -> tuple[Floats, Floats]:
        worth = now.net_worth
        needed = (high * now.assets - worth) * _is_below(now, low)
        able = (now.owed * (np.arange(ranks) >= ranks - bail_in_classes)[:, None])[::-1]
        cut = np.clip(needed - (able.cumsum(axis=0) - able), 0, able)[::-1]
        total = cut.sum(axis=0)
        issued = np.divide(total, worth + total, most.copy(), where=worth > _ROUNDING * now.assets)
        return cut, issued * (conversion == "fair")

    return _converted(start, convert)


def convert_cocos(
    liabilities: Classes,
    cash_flows: PerBank | None = None,
    *,
    outside_debt: Sequence[PerBank] | Floats | None = None,
    share_holdings: MatrixLike | None = None,
    coco_class: int = -1,
    trigger: PerBank,
    fraction: PerBank = 1.0,
    issued: PerBank = 0.0,
) -> Resolution:
    """Convert a weak bank's contingent convertible bonds, once, on terms fixed in advance.

    Args:
        coco_class: the class that they form
        trigger: they convert when net worth is below this share of the bank's assets
        fraction: the share of that class that is then cancelled
        issued: the fraction of the bank that its holders get

    The other arguments are those of `clear_classes`.

    >>> convert_cocos([[[0]]], [100], outside_debt=[[98]], trigger=0.05, fraction=0.5).owed.tolist()
    [[49.0]]
    """
    start = clear_classes(
        liabilities, cash_flows, outside_debt=outside_debt, share_holdings=share_holdings
    )
    ranks = len(start.owed)
    if not (isinstance(coco_class, int | np.integer) and -ranks <= coco_class < ranks):
        raise InputError(f"coco_class must be one of the classes, from 0 to {ranks - 1}.")
    low, part = _shares(trigger, "trigger", start), _shares(fraction, "fraction", start)
    new = _shares(issued, "issued", start, below_one=True)

    def convert(now: Resolution) -> tuple[Floats, Floats]:
        cut = np.zeros_like(now.owed)
        cut[coco_class] = part * now.owed[coco_class] * (_is_below(now, low) & ~now.triggered)
        return cut, new

    return _converted(start, convert)


def _labelled(debts: Any) -> Any:
    """A `Network` as a table, so that its banks are matched by name."""
    is_named = isinstance(debts, Network) and labels_of(dict.fromkeys(debts.names))
    return debts.to_frame() if is_named else debts


def _shares(values: PerBank, what: str, of: Resolution, below_one: bool = False) -> Floats:
    shares = bank_values(values, what, of.names)
    if shares.max() > 1 - 1e-12 * below_one:
        raise InputError(
            f"{what} is a share, so it must be {'below' if below_one else 'at most'} 1."
        )
    return shares


def _is_below(now: Resolution, trigger: Floats) -> Mask:
    return now.net_worth < trigger * now.assets - _ROUNDING * now.owed.sum(axis=0)


def _converted(
    now: Resolution, convert: Callable[[Resolution], tuple[Floats, Floats]]
) -> Resolution:
    """``convert`` gives the debt to cancel in each class, and the fraction of each bank issued."""
    rounds: list[Resolution] = []
    for _ in range(_MOST_ROUNDS):
        cut, issued = convert(now)
        if not (is_hit := cut.any(axis=0)).any():
            return replace(now, rounds=tuple(rounds))
        rounds.append(now)
        lost = np.divide(cut, now.owed, np.zeros_like(cut), where=cut > 0)
        per_loss = np.divide(issued, cut.sum(axis=0), np.zeros(len(now.names)), where=is_hit)
        new_shares = np.einsum("cj,cji,j->ij", lost, now.liabilities, per_loss)
        changes: Any = {
            "liabilities": now.liabilities * (1 - lost)[:, :, None],
            "outside_debt": now.outside_debt * (1 - lost),
            "share_holdings": now.share_holdings * (1 - issued * is_hit) + new_shares,
            "cancelled": now.cancelled + cut,
            "triggered": now.triggered | is_hit,
        }
        now = _cleared(replace(now, **changes))
    raise ConvergenceError("The bail-ins did not end. Set the target further above the trigger.")


def _ratios(assets: Floats, owed: Floats) -> Floats:
    left = assets - (owed.cumsum(axis=0) - owed)
    is_short = (owed > 0) & (assets < owed.cumsum(axis=0) * (1 - _ROUNDING))
    return np.divide(left, owed, np.ones_like(owed), where=is_short).clip(0, 1)


def _cleared(sheets: Resolution) -> Resolution:
    """Iterate from above. Once it is known in which class each bank's last euro lands, the map
    is linear, and a solve ends what iteration would crawl to."""
    debts, owed, stakes = sheets.liabilities, sheets.owed, sheets.share_holdings
    ends, identity = owed.cumsum(axis=0), np.eye(len(sheets.names))
    # [c, j, i] is i's part of a euro that j pays to class c, or, in the last, to its owners.
    parts = np.concatenate([debts / np.where(owed > 0, owed, 1)[:, :, None], [stakes.T]])
    floors = np.concatenate([ends - owed, ends[-1:]])
    assets = np.linalg.solve(identity - stakes, sheets.cash_flows + debts.sum(axis=(0, 1)))
    for number in range(1, _MOST_ROUNDS):
        received = np.einsum("cj,cji->i", _ratios(assets, owed), debts)
        step = sheets.cash_flows + received + stakes @ np.maximum(assets - ends[-1], 0) - assets
        if (-step <= 1e-15 * (assets + ends[-1])).all():
            return replace(sheets, assets=assets + step)
        if number % _SOLVE_EVERY == 0:
            last = (assets > ends).sum(axis=0), np.arange(len(assets))
            with suppress(np.linalg.LinAlgError):
                leap = np.minimum(np.linalg.solve(identity - parts[last].T, step), 0)
                # Go only as far as the map stays linear.
                room = np.divide(floors[last] - assets, leap, np.ones_like(leap), where=leap < 0)
                step = np.minimum(step, leap * room.min(initial=1))
        assets = assets + step
    raise ConvergenceError(f"Payments were still falling after {_MOST_ROUNDS:,} rounds.")
