"""A rule turns a bank's books into V, the value of one unit of its ordinary debt."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np
from scipy.special import ndtr

from ...core.errors import InputError
from ...core.inputs import Floats, Mask, Names, PerBank, bank_values

_ROUNDING = 1e-12  # as in `clear`, a shortfall below this share of the debts is none


@dataclass(frozen=True, eq=False)
class Books:
    """What a rule is given. Each field holds a number for each bank, or rows of them.

    Attributes:
        outside_assets: x, after the shock
        claims: B, what its loans to banks and its stakes in them are now worth
        debts: D, all that it owes, at face value
        senior_debt: the part of D that is paid first
        book_equity: E0, its net worth before the shock, with every loan at face value
    """

    outside_assets: Floats
    claims: Floats
    debts: Floats
    senior_debt: Floats
    book_equity: Floats

    @cached_property
    def assets(self) -> Floats:
        """Outside assets and claims together: x + B."""
        return self.outside_assets + self.claims

    @cached_property
    def net_worth(self) -> Floats:
        """E = x + B - D. It may be negative."""
        return self.assets - self.debts

    @property
    def solvent(self) -> Mask:
        """Whether E is at least 0, up to rounding."""
        return self.assets >= self.debts * (1 - _ROUNDING)


@dataclass(frozen=True, eq=False)
class StandardRule:
    """A parameter is one number, or one for each bank."""

    label: ClassVar[str]
    prices_risk: ClassVar[bool] = False

    def __call__(self, books: Books) -> Floats:
        raise NotImplementedError

    def default_cost(self) -> Any:
        """The default cost with which `clear` gives this rule, if there is one."""
        return None

    def for_banks(self, names: Names) -> Self:
        """With each parameter checked, and in the order of these banks."""
        checked = {}
        for what in (each.name for each in fields(self)):
            values = bank_values(getattr(self, what), what, names, len(names))
            if what != "volatility" and values.max() > 1:
                raise InputError(f"{what} is {values.max():g}. Give a share from 0 to 1.")
            checked[what] = values
        return replace(self, **checked)


Rule: TypeAlias = StandardRule | Callable[[Books], Any]


@dataclass(frozen=True, eq=False)
class EisenbergNoe(StandardRule):
    """A bank that cannot pay shares out all that it has: V = min(1, (x + B) / D)."""

    label = "Eisenberg-Noe"

    def __call__(self, books: Books) -> Floats:
        return _whole_if_solvent(books, _per_unit(books.assets - books.senior_debt, books))

    def default_cost(self) -> Any:
        return 0.0


@dataclass(frozen=True, eq=False)
class Furfine(StandardRule):
    """A defaulter pays the share ``recovery`` of face value, whatever it has."""

    label = "Furfine"
    recovery: PerBank = 0.0

    def __call__(self, books: Books) -> Floats:
        return _whole_if_solvent(books, np.asarray(self.recovery, float))

    def default_cost(self) -> Any:
        return None if np.any(np.asarray(self.recovery)) else 1.0


@dataclass(frozen=True, eq=False)
class RogersVeraart(StandardRule):
    """A defaulter keeps only a share of each kind of asset: V = (alpha x + beta B) / D."""

    label = "Rogers-Veraart"
    alpha: PerBank
    beta: PerBank

    def __call__(self, books: Books) -> Floats:
        kept = books.outside_assets * np.asarray(self.alpha) + books.claims * np.asarray(self.beta)
        return _whole_if_solvent(books, _per_unit(kept - books.senior_debt, books))

    def default_cost(self) -> Any:
        alpha, beta = np.asarray(self.alpha), np.asarray(self.beta)
        return 1 - alpha if np.array_equal(alpha, beta) else None


@dataclass(frozen=True, eq=False)
class LinearDebtRank(StandardRule):
    """A debt loses value in step with its debtor's equity: V = E / E0, kept from 0 to 1.
    It is 0 for a bank that had no equity to begin with (Bardoscia et al., 2015)."""

    label = "Linear DebtRank"

    def __call__(self, books: Books) -> Floats:
        before = np.where(books.book_equity > 0, books.book_equity, np.inf)
        return (books.net_worth / before).clip(0.0, 1.0)


@dataclass(frozen=True, eq=False)
class Merton(StandardRule):
    """The expected payment, if outside assets are lognormal and a bank fails only at the horizon::

        V = 1 - N(d) + recovery (B N(d) + x N(d - sigma)) / D
        d = ln((D - B) / x) / sigma + sigma / 2

    Args:
        volatility: sigma, that of the outside assets over the whole horizon
        recovery: the share of what a defaulter has left that its ordinary creditors get
    """

    label, prices_risk = "Merton", True
    volatility: PerBank
    recovery: PerBank = 1.0

    def __call__(self, books: Books) -> Floats:
        sigma, senior = np.asarray(self.volatility), books.senior_debt
        distance = _distance(books, books.debts, sigma)
        fails = chance = ndtr(distance)
        mean = ndtr(distance - sigma)
        if np.any(senior):  # below its senior debt, a bank has nothing for the others
            distance = _distance(books, senior, sigma)
            chance, mean = chance - ndtr(distance), mean - ndtr(distance - sigma)
        left = (books.claims - senior) * chance + books.outside_assets * mean
        return 1 - fails + np.asarray(self.recovery) * _per_unit(left, books)


@dataclass(frozen=True, eq=False)
class BlackCox(StandardRule):
    """As `Merton`, but a bank fails as soon as its net worth touches 0 (Bardoscia et al., 2019)::

        V = 1 - (1 - recovery) P,  P = N(d) + x N(d - sigma) / (D - B)

    Args:
        recovery: the share of face value that a defaulter pays
    """

    label, prices_risk = "Black-Cox", True
    volatility: PerBank
    recovery: PerBank = 0.0

    def __call__(self, books: Books) -> Floats:
        sigma, gap = np.asarray(self.volatility), books.debts - books.claims
        distance = _distance(books, books.debts, sigma)
        touches = books.outside_assets / np.where(gap > 0, gap, np.inf) * ndtr(distance - sigma)
        chance = np.where(books.solvent, np.minimum(ndtr(distance) + touches, 1), 1.0)
        return 1 - (1 - np.asarray(self.recovery)) * chance


def _whole_if_solvent(books: Books, share: Floats) -> Floats:
    """1 for a solvent bank, and for the others ``share``, which lies from 0 to 1 for them."""
    return np.maximum(books.solvent, np.minimum(share, 1))  # quicker than np.where


def _per_unit(amounts: Floats, books: Books) -> Floats:
    ordinary = books.debts - books.senior_debt
    return np.maximum(amounts, 0) / np.where(ordinary > 0, ordinary, np.inf)


def _distance(books: Books, due: Floats, sigma: Floats) -> Floats:
    """d: the assets end below ``due`` with the chance N(d)."""
    gap, outside = due - books.claims, books.outside_assets
    with np.errstate(all="ignore"):
        distance = np.log(np.maximum(gap, 0) / outside) / sigma + sigma / 2
    if np.all(sigma) and np.all(outside):
        return distance
    certain = np.where(books.assets >= due * (1 - _ROUNDING), -np.inf, np.inf)
    return np.where((outside > 0) & (sigma > 0), distance, certain)
