"""Assets that banks hold in common: who must sell them, and what sales do to their prices."""

from __future__ import annotations

import re
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .errors import InputError, listing
from .inputs import (
    Floats,
    Labels,
    MatrixLike,
    Names,
    PerBank,
    aligned,
    as_floats,
    check_number,
)
from .matrices import check_holdings, frozen
from .own_functions import SLACK, check_range, name_of, on_arrays


@dataclass(frozen=True, eq=False)
class LinearImpact:
    """p = p0 max(floor, 1 - sold / liquidity), as in Caiazzo and Zazzaro (2023).

    Args:
        liquidity: lambda, the units whose sale would take the price to zero: one, or one per asset
        floor: the lowest price, as a share of the initial one
    """

    liquidity: PerBank
    floor: float = 0.0

    def _checked(self, assets: Names) -> LinearImpact:
        floor = check_number(self.floor, "The floor, as a share of the initial price,", 0, 1)
        return LinearImpact(asset_values(self.liquidity, "liquidity", assets, above=True), floor)

    def _price_share(self, sold: Floats) -> Floats:
        return np.maximum(1 - sold / np.asarray(self.liquidity), self.floor)


@dataclass(frozen=True, eq=False)
class ExponentialImpact:
    """p = p0 exp(-impact sold), equation 11 of Aldasoro, Delli Gatti and Faia (2015).

    Args:
        impact: beta, per unit sold: one number, or one per asset
    """

    impact: PerBank

    def _checked(self, assets: Names) -> ExponentialImpact:
        return ExponentialImpact(asset_values(self.impact, "impact", assets))

    def _price_share(self, sold: Floats) -> Floats:
        return np.exp(-np.asarray(self.impact) * sold)


@dataclass(frozen=True, eq=False)
class OwnImpact:
    """p = p0 function(sold / unit), for a function that the user wrote."""

    function: Callable[[Floats], Any]
    unit: Floats | float = 1.0

    def _checked(self, most_sold: Floats) -> OwnImpact:
        """The fixed point exists only if more sales never raise a price."""
        sold, name = np.linspace(0, 1, 257)[:, None] * most_sold, name_of(self.function)
        shares, given = self._price_share(sold), sold / self.unit
        if shares[0].min() < 1 - SLACK:
            raise InputError(
                f"{name} returns {shares[0].min():.6g} for sales of 0. It gives the price as a "
                "share of the price before any sale, so it must start at 1."
            )
        for row, asset in np.argwhere(np.diff(shares, axis=0) > SLACK)[:1]:
            said = (
                f"{shares[i, asset]:.6g} for sales of {given[i, asset]:.6g}" for i in (row, row + 1)
            )
            raise InputError(
                f"{name} returns {', but '.join(said)}. Sales must never raise a price."
            )
        return self

    def _price_share(self, sold: Floats) -> Floats:
        given, name = sold / self.unit, name_of(self.function)
        shares = on_arrays(self.function, name, given)
        return check_range(shares, name, lambda cell: f"sales of {given[cell]:.6g}")


PriceRule: TypeAlias = LinearImpact | ExponentialImpact | OwnImpact | Callable[[Floats], Any]


@dataclass(frozen=True, eq=False)
class SellOnFailure:
    """A bank sells everything if it cannot pay its debts, or if it has ``failed`` from the start.

    Args:
        failed: a list of names, or True and False for each bank: (banks,) or (scenarios, banks).
            Such a bank counts as defaulted, but still pays in full if it can.
    """

    failed: Labels | PerBank = ()

    def _checked(self, assets: Names) -> SellOnFailure:
        return deepcopy(self)


@dataclass(frozen=True, eq=False)
class CapitalRule:
    """A bank sells just enough, the same share of each asset, to restore::

        net worth >= ratio (asset_weight * unsold holdings + interbank_weight * claims on banks)

    with everything at current values (Aldasoro, Delli Gatti and Faia, 2015, section 3.3). It
    defaults if it misses the rule with everything sold, though it may still pay in full.

    Args:
        ratio: gamma, the capital requirement: one number, or one per bank
        asset_weight: omega_n, the risk weight of holdings: one number, or one per asset
        interbank_weight: omega_l, the risk weight of loans to banks and of shares in them
    """

    ratio: PerBank
    asset_weight: PerBank = 1.0
    interbank_weight: float = 0.2

    def _checked(self, assets: Names) -> CapitalRule:
        given: Any = self.ratio
        cells = [x for _, x in given.items()] if hasattr(given, "items") else given
        is_one = not hasattr(given, "items") and not np.ndim(given)
        ratios = [
            check_number(x, "The capital ratio", 0, 1) for x in ([cells] if is_one else cells)
        ]
        weights = asset_values(self.asset_weight, "asset_weight", assets)
        interbank = check_number(self.interbank_weight, "interbank_weight")
        if (charge := max(ratios, default=0) * max(weights.max(), interbank)) > 1:
            raise InputError(
                f"The capital ratio times a risk weight is {charge:g}, so a loss would help a bank "
                "to meet the rule. Lower the ratio or the weight until their product is at most 1."
            )
        return CapitalRule(ratios[0] if is_one else deepcopy(given), weights, interbank)


@dataclass(frozen=True, eq=False, init=False)
class Market:
    """Assets held in common, for the ``market`` keyword of `clear`. A market never changes.

    Args:
        holdings: ``[i, k]`` is the units of asset k that bank i holds: (banks, assets), (scenarios,
            banks, assets), or (banks,) for one asset. A DataFrame names both.
        price_rule: `LinearImpact`, `ExponentialImpact`, or your own function. That is given the
            units sold, with the assets along the last axis, and returns each price as a share of p0
        sale_rule: `SellOnFailure` (the default) or `CapitalRule`
        prices: p0, before any sale: one number, or one per asset

    Holdings come on top of the cash flows. Sold or not, they count at the final price.

    >>> Market([[3, 1], [0, 2]], LinearImpact(20)).asset_names
    ('0', '1')
    """

    holdings: Floats
    price_rule: LinearImpact | ExponentialImpact | OwnImpact
    sale_rule: SellOnFailure | CapitalRule
    prices: Floats
    asset_names: Names
    _bank_labels: Names | None

    def __init__(
        self,
        holdings: MatrixLike | PerBank,
        price_rule: PriceRule,
        sale_rule: SellOnFailure | CapitalRule | None = None,
        *,
        prices: PerBank = 1.0,
    ) -> None:
        sale_rule = SellOnFailure() if sale_rule is None else sale_rule
        if isinstance(price_rule, LinearImpact | ExponentialImpact):
            own = (n for kind in type(price_rule).__mro__[:-2] for n in vars(kind))
            if method := next((name for name in own if re.search("price|__call__", name)), ""):
                raise InputError(
                    f"The solver would not use {type(price_rule).__name__}.{method}. For a formula "
                    "of your own, pass a plain function of the units sold as price_rule."
                )
        elif callable(price_rule) and not isinstance(price_rule, type):
            price_rule = OwnImpact(price_rule)
        elif not isinstance(price_rule, OwnImpact):
            raise InputError(
                f"price_rule is {price_rule!r}. Pass LinearImpact(...), ExponentialImpact(...) or "
                "a function of the units sold."
            )
        if not isinstance(sale_rule, SellOnFailure | CapitalRule):
            raise InputError(
                f"sale_rule is {sale_rule!r}. Pass SellOnFailure(...) or CapitalRule(...)."
            )
        units, banks, assets = check_holdings(holdings)
        object.__setattr__(self, "holdings", units)
        if isinstance(price_rule, OwnImpact):
            most_sold = units.sum(axis=-2).reshape(-1, len(assets)).max(axis=0)
            object.__setattr__(self, "price_rule", price_rule._checked(most_sold))
        else:
            object.__setattr__(self, "price_rule", price_rule._checked(assets))
        object.__setattr__(self, "sale_rule", sale_rule._checked(assets))
        object.__setattr__(self, "prices", asset_values(prices, "prices", assets))
        object.__setattr__(self, "asset_names", assets)
        object.__setattr__(self, "_bank_labels", banks)


def asset_values(
    values: Any,
    what: str,
    assets: Names,
    *,
    above: bool = False,
    high: float = np.inf,
    default: float | None = None,
) -> Floats:
    """One number for each asset. With a ``default``, a dict need not name them all."""
    if default is not None and hasattr(values, "items"):
        given = {str(asset): value for asset, value in values.items()}
        for asset in [asset for asset in given if asset not in assets][:1]:
            raise InputError(f"There is no asset {asset!r}. The assets are {listing(assets, 60)}.")
        values = dict.fromkeys(assets, default) | given
    array = as_floats(aligned(values, what, assets, "the market's assets"), what, [assets])
    if array.shape not in ((), (len(assets),)):
        raise InputError(
            f"{what} needs one number, or one for each of the {len(assets)} assets, "
            f"but its shape is {array.shape}."
        )
    cells = zip(assets, np.broadcast_to(array, len(assets)), strict=True)
    checked = [check_number(x, f"{what} of asset {k}", 0, high, above=above) for k, x in cells]
    return frozen(np.array(checked))
