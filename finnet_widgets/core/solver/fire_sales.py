"""A `Market` lined up with a network: the part of the monotone map that moves prices.

Per-bank arrays here are (scenarios, banks), and prices are (scenarios, assets). Richer banks and
higher prices never mean more sales, so prices only fall as payments do.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError, listing
from ..inputs import Floats, Mask, check_names, name_order
from ..market import CapitalRule, Market
from ..matrices import Debts
from .payment_rule import PaymentRule

_TINY = np.finfo(float).tiny


@dataclass(frozen=True, eq=False)
class FireSales:
    market: Market
    rule: PaymentRule
    holdings: Floats  # in the network's order: (banks, assets) or (scenarios, banks, assets)
    failed: Mask  # (banks,) or (scenarios, banks)
    ratios: Floats  # the capital requirement of each bank

    def scenarios(self, rows: slice | np.ndarray) -> FireSales:
        """The same market for some of the scenarios."""
        holdings = pick(self.holdings, rows) if self.holdings.ndim == 3 else self.holdings
        failed = pick(self.failed, rows) if self.failed.ndim == 2 else self.failed
        return replace(self, holdings=holdings, failed=failed)

    def value(self, prices: Floats) -> Floats:
        """What each bank's holdings are worth."""
        if self.holdings.ndim == 2:
            return (self.holdings @ prices.T).T
        return np.einsum("sik,sk->si", self.holdings, prices)

    def defaulted(self, assets: Floats, receipts: Floats) -> Mask:
        """Who has failed, given all its assets and the part of them that is claims on banks."""
        return (self._spare(assets, receipts) < 0) | self.failed

    def share_sold(self, assets: Floats, receipts: Floats, prices: Floats) -> Floats:
        """The share of its holdings that each bank sells: the total so far, not an increment."""
        rule = self.market.sale_rule
        if not isinstance(rule, CapitalRule):
            return self.defaulted(assets, receipts).astype(float)
        needed = self.value(prices * np.asarray(rule.asset_weight, float))
        needed *= self.ratios
        needed += _TINY  # holdings that need no capital are sold only in default
        missing = needed - self._spare(assets, receipts)
        np.minimum(missing, needed, out=missing).clip(0.0, np.inf, out=missing)
        return np.divide(missing, needed, out=missing)

    def prices_after(self, share_sold: Floats) -> Floats:
        if self.holdings.ndim == 2:
            sold = share_sold @ self.holdings
        else:
            sold = np.einsum("sik,si->sk", self.holdings, share_sold)
        return self.market.prices * self.market.price_rule._price_share(sold)

    def _spare(self, assets: Floats, receipts: Floats) -> Floats:
        """Net worth beyond what a bank needs once it has sold everything."""
        spare = assets - self.rule.threshold
        if isinstance(rule := self.market.sale_rule, CapitalRule):
            spare -= (self.ratios * rule.interbank_weight) * receipts
        return spare


def pick(array: np.ndarray, rows: slice | np.ndarray) -> np.ndarray:
    """Some scenarios of an array, stored so that numpy's inner loops run along the scenarios."""
    if isinstance(rows, slice):
        return np.asfortranarray(array[rows])
    return array.T.take(rows, axis=-1).T


def line_up(market: Any, debts: Debts, rule: PaymentRule, cash: Floats) -> tuple[FireSales, Floats]:
    """Match a market to the network's banks, and repeat the cash flows for its scenarios."""
    if not isinstance(market, Market):
        raise InputError(f"market is a {type(market).__name__}. Pass Market(holdings, price_rule).")
    count, holdings = len(debts.owed), market.holdings
    if market._bank_labels is not None:
        holdings = holdings[..., name_order(market._bank_labels, debts.names, "holdings"), :]
    if holdings.shape[-2] != count:
        raise InputError(
            f"holdings needs a row for each of the {count} banks, but its shape is "
            f"{holdings.shape}. For scenarios, use the shape (scenarios, {count}, assets)."
        )
    failed = _failed_banks(getattr(market.sale_rule, "failed", ()), debts)
    batches = {
        "cash_flows": cash.shape[:-1],
        "holdings": holdings.shape[:-2],
        "failed": failed.shape[:-1],
    }
    if len({shape for shape in batches.values() if shape}) > 1:
        counts = listing(f"{shape[0]} in {what}" for what, shape in batches.items() if shape)
        raise InputError(f"The numbers of scenarios differ: {counts}. Give each the same number.")
    cash = np.broadcast_to(cash, (*max(batches.values()), count))
    ratios = debts.per_bank(getattr(market.sale_rule, "ratio", 0.0), "The capital ratio")
    return FireSales(market, rule, holdings, failed, ratios), cash


def _failed_banks(failed: Any, debts: Debts) -> Mask:
    if hasattr(failed, "keys") or np.ndim(failed) > 1 or np.asarray(failed).dtype == bool:
        flags = debts.per_bank(failed, "failed", scenarios=True)
        if not np.isin(flags, (0, 1)).all():
            raise InputError("failed must hold True or False for each bank, or be a list of names.")
        return flags > 0
    given = check_names(failed if np.iterable(failed) and not isinstance(failed, str) else [failed])
    if not given:
        return np.zeros(len(debts.owed), dtype=bool)
    names = debts.names
    if unknown := sorted(set(given) - set(names)):
        raise InputError(
            f"failed names {listing(unknown)}, but the banks are {listing(names, 20)}."
        )
    return np.isin(names, given)
