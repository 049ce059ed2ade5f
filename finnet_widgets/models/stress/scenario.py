"""One shock to one system, with every channel of contagion on the same balance sheet."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...core.clearing import Clearing, clear
from ...core.conversion import SystemLike, as_system
from ...core.copying import Replaceable
from ...core.errors import InputError, listing
from ...core.inputs import (
    Floats,
    Matrix,
    MatrixLike,
    Names,
    PerBank,
    bank_values,
    check_number,
)
from ...core.market import CapitalRule, LinearImpact, Market, OwnImpact, SellOnFailure, asset_values
from ...core.matrices import COMMON_ASSET, check_debts, check_holdings, check_shares
from ...core.network import Network
from ...core.own_functions import name_of, on_arrays
from ...core.system import BankingSystem, shock_sizes
from ..valuation import EisenbergNoe, Rule
from ..valuation.engine import value_at
from .assumptions import (
    COMMON_SHARE,
    CROSS_HOLDING,
    PRICE_IMPACT,
    assumed_stakes,
    check_shares_by_name,
    percent,
    share_of,
)
from .rules import check_mix
from .words import describe_channels

CHANNELS = ("debts", "shares", "fire_sales", "default_costs")

_ROUNDING = 1e-9
_SHARES = ("default_cost", "cross_holding", "common_share")


@dataclass(frozen=True, eq=False)
class StressTest(Replaceable):
    """A shock to a system, with channels of contagion to switch on and off. A channel that is
    off keeps its book value, so the balance sheets are the same whichever are on.

    Args:
        system: a `BankingSystem`, with any shareholdings and common assets of its own
        shocks: {bank: the share of its outside assets that it loses}; its stakes are spared
        asset_shock: the fall in the price of the common assets: one share, or {asset: share}
        debts: whether a bank loses what its debtors do not pay
        shares: whether it loses with the banks that it owns; by default, if it has any
        fire_sales: whether forced sales lower prices; by default, if common assets or a function
            for ``price_impact`` are given
        default_cost: the share of a defaulter's assets that is lost; 0 switches that channel off
        share_holdings: ``[i, j]`` is i's fraction of j. Without it, each bank's creditors own
            ``cross_holding`` of it
        holdings: ``[i, k]`` is the value of i's asset k. Without it, ``common_share`` of every
            bank's outside assets, stakes aside, is one common asset
        price_impact: the fall in an asset's price if all of it is sold; linear in between. One
            share, or {asset: share}, where the others keep the default. Or a function from the
            share of an asset that is sold to its price, which starts at 1
        capital_rule: a bank sells until its net worth is this share of its unsold common assets; at
            0 it sells only in default. One share, or {bank: share}
        rule: what a debt is worth, as for `valuation.revalue`. By default, what is paid

    ``share_holdings`` and ``holdings`` name a *part of* what the system already has outside the
    network, and take the place of its own.

    >>> test = StressTest(BankingSystem([[0, 4], [0, 0]], [5, 1]), {"0": 0.4})
    >>> test.clear().ratios.tolist()
    [0.75, 1.0]
    """

    system: BankingSystem
    shocks: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
    asset_shock: float | Mapping[str, float] = 0.0
    debts: bool = True
    shares: bool | None = None
    fire_sales: bool | None = None
    default_cost: float = 0.0
    share_holdings: MatrixLike | None = None
    holdings: MatrixLike | PerBank | None = None
    cross_holding: float = CROSS_HOLDING
    common_share: float = COMMON_SHARE
    price_impact: float | Mapping[str, float] | Callable[[Floats], Any] = PRICE_IMPACT
    capital_rule: float | Mapping[str, float] = 0.0
    rule: Rule | None = None

    def __post_init__(self) -> None:
        self._keep(system=as_system(self.system))
        _ = self.shock_sizes
        self._keep(shocks=dict(self.shocks.items()))
        sells = self.has_holdings or callable(self.price_impact)
        given = {"shares": self._given_stakes is not None, "fire_sales": sells}
        self._keep(**{name: on for name, on in given.items() if getattr(self, name) is None})
        for name in _SHARES:
            object.__setattr__(self, name, check_number(getattr(self, name), name, 0, 1))
        if type(self.rule) is EisenbergNoe:  # the rule of `clear`, which takes every channel
            self._keep(rule=None)
        if self.rule is not None:
            check_mix(self.rule, self.channels)
        for name in ("price_impact", "capital_rule")[callable(self.price_impact) :]:
            self._keep(**{name: check_shares_by_name(getattr(self, name), name)})
        if self.cross_holding == 1:
            raise InputError("Outsiders must own some of every bank. Set cross_holding below 1.")
        _ = self.direct_hit, self.depth, self.capital_rules  # refuse now, and not on first use

    @classmethod
    def from_system(cls, system: SystemLike) -> StressTest:
        """The system as it stands, with no shock."""
        return cls(as_system(system))

    def to_system(self) -> BankingSystem:
        """The balance sheets after the shock, with the ties whose channels are on."""
        if self.fire_sales or self.default_cost or self.rule:
            raise InputError(
                "A system holds no fire sales, default cost or rule, and this test has some. Use "
                "the functions of stress, or pass "
                "test.replace(fire_sales=False, default_cost=0, rule=None)."
            )
        system = self._with_cash(self.shocked_system.cash_flows - self._stake_value)
        system = system.replace(share_holdings=self.stakes)
        return system if self.debts else system.only("shares")

    def replace(self, **changes: Any) -> StressTest:
        """The same test with other settings. New stakes, assets or a price function switch their
        channel on."""
        if callable(changes.get("price_impact")):
            changes.setdefault("fire_sales", True)
        for tie, channel in (("share_holdings", "shares"), ("holdings", "fire_sales")):
            if changes.get(tie) is not None:
                changes.setdefault(channel, True)
        return super().replace(**changes)

    but = replace

    @property
    def names(self) -> Names:
        return self.system.names

    @property
    def channels(self) -> tuple[str, ...]:
        """Those of `CHANNELS` that are on."""
        on = (self.debts, self.shares, self.fire_sales, self.default_cost)
        return tuple(channel for channel, is_on in zip(CHANNELS, on, strict=True) if is_on)

    @cached_property
    def size(self) -> Floats:
        """Each bank's assets before the shock, with loans at face value."""
        return self._book.cash_flows + self.system.network.claims

    @cached_property
    def stakes(self) -> Matrix | None:
        """Pi, given or assumed; None while shares are off."""
        if not self.shares:
            return None
        if self._given_stakes is None:
            return assumed_stakes(self._book, self.cross_holding)
        return check_shares(self._given_stakes, check_debts(self.system))

    @property
    def asset_names(self) -> Names:
        return self._common[1]

    @cached_property
    def opening_prices(self) -> Floats:
        """The common assets' prices after the shock and before any sale. They were 1."""
        falls = check_shares_by_name(self.asset_shock, "asset_shock")
        return 1 - asset_values(falls, "asset_shock", self.asset_names, default=0)

    @cached_property
    def price_impacts(self) -> Floats:
        """``price_impact``, for each asset: the fall in its price if all of it is sold."""
        assets = self.asset_names
        if callable(self.price_impact):
            return 1 - on_arrays(
                self.price_impact, name_of(self.price_impact), np.ones(len(assets))
            )
        return asset_values(self.price_impact, "price_impact", assets, default=PRICE_IMPACT)

    @cached_property
    def capital_rules(self) -> Floats:
        """``capital_rule``, for each bank."""
        return bank_values(self.capital_rule, "capital_rule", self.names, partial=True)

    @cached_property
    def shock_sizes(self) -> Floats:
        """``shocks``, as a share for each bank."""
        return shock_sizes(self.shocks, self.names)

    @cached_property
    def direct_hit(self) -> Floats:
        """What each bank loses by the shock itself."""
        return self.hit_by(self.shock_sizes)

    def hit_by(self, sizes: Floats) -> Floats:
        """`direct_hit` for other shocks to banks: (banks,) or (scenarios, banks)."""
        kept = self._kept(sizes)
        return (1 - kept) * self._exposed + kept * (self._common[0] @ (1 - self.opening_prices))

    def clear(
        self,
        *,
        injection: PerBank = 0.0,
        channels: Collection[str] | None = None,
        sizes: Floats | None = None,
        keep_rounds: bool = False,
    ) -> Clearing:
        """Clear the shocked system, with one call of `finnet_widgets.clear`.

        Args:
            injection: cash that each bank is given after the shock
            channels: some of the channels that are on; the others then keep their book value
            sizes: shocks to banks in place of ``shocks``: (banks,) or (scenarios, banks)
        """
        on = self.channels if channels is None else set(channels) & set(self.channels)
        system, network = self.system, self.system.network
        kept = self._kept(self.shock_sizes if sizes is None else sizes)
        market = self.market(kept) if "fire_sales" in on else None
        # Common assets leave the cash flows: to the market, or by what the shock takes of them.
        leaving = np.ones(len(self.asset_names)) if market else 1 - self.opening_prices
        cash = kept * np.maximum(self._exposed - self._common[0] @ leaving, 0)
        is_batch = np.ndim(injection) == 2  # type: ignore[arg-type]
        cash = cash + bank_values(injection, "injection", self.names, scenarios=is_batch)
        outside_debt = system.outside_debt
        if "shares" not in on:
            cash += self._stake_value
        if self.rule is not None and "debts" in on:
            book = self._book
            if "shares" in on:
                book = book.replace(cash_flows=self._exposed, share_holdings=self.stakes)
            return value_at(book, self.rule, cash, keep_rounds)
        if "debts" not in on:
            cash, outside_debt = cash + network.claims, outside_debt + network.debts
        return clear(
            network if "debts" in on else self._without_debts,
            cash,
            outside_debt=outside_debt,
            senior_debt=system.senior_debt,
            default_cost=self.default_cost * ("default_costs" in on),
            share_holdings=self.stakes if "shares" in on else None,
            market=market,
            keep_rounds=keep_rounds,
        )

    def market(self, kept: Floats | None = None) -> Market:
        """The common assets after the shock, which leaves each bank the share ``kept``."""
        kept = self._kept(self.shock_sizes) if kept is None else kept
        amounts = self._common[0]
        ratios = self.capital_rules if isinstance(self.capital_rule, Mapping) else self.capital_rule
        rule = CapitalRule(ratios, 1, 0) if self.capital_rules.any() else SellOnFailure()
        impact: Any = LinearImpact(self.depth)
        if callable(self.price_impact):
            impact = OwnImpact(self.price_impact, np.maximum(amounts.sum(axis=0), 1e-300))
        return Market(kept[..., None] * amounts, impact, rule, prices=self.opening_prices)

    @cached_property
    def depth(self) -> Floats:
        """The sales that would take each price to zero. The shock does not change them."""
        total = self._common[0].sum(axis=0)
        return np.where(total > 0, total, 1.0) / np.maximum(self.price_impacts, 1e-100)

    def losses(self, injection: PerBank = 0.0, **options: Any) -> Floats:
        """The fall in the value of each bank's assets, default costs included.

        The keywords are those of `clear`. An injection is not counted as a gain.
        """
        costly = "default_costs" in options.get("channels", CHANNELS)
        return self.losses_in(self.clear(injection=injection, **options), injection, costly)

    def losses_in(
        self, clearing: Clearing, injection: PerBank = 0.0, costly: bool = True
    ) -> Floats:
        """`losses`, from a result of `clear`."""
        given = bank_values(injection, "injection", self.names)
        left = clearing.assets * (1 - costly * self.default_cost * clearing.defaulted)
        return self.without_noise(self.size + given - left)

    def without_noise(self, amounts: Floats) -> Floats:
        """Set to 0 what is only the rounding of a bank's balance sheet."""
        return np.where(np.abs(amounts) > 1e-11 * self.size, amounts, 0.0)

    @property
    def shocked_system(self) -> BankingSystem:
        """The balance sheets after the direct hit."""
        return self._with_cash(self._book.cash_flows - self.direct_hit)

    def system_in(self, state: Clearing) -> BankingSystem:
        """The balance sheets with stakes and common assets at their value in this state."""
        network = self.system.network
        received = network.liabilities.T @ state.ratios if self.debts else network.claims
        return self._with_cash(state.assets - received)

    def describe_shock(self) -> str:
        """The shocks to banks and to assets, in words."""
        hits = [
            f"{name} loses {percent(share)} of its outside assets"
            for name, share in self.shocks.items()
        ]
        hits += [
            f"the price of “{asset}” falls by {percent(round(1 - price, 12))}"
            for asset, price in zip(self.asset_names, self.opening_prices, strict=True)
            if price < 1
        ]
        return f"Shock: {listing(hits, 60)}." if hits else "No shock was applied."

    def assumptions(self) -> list[str]:
        """What the channels that are on take for granted, in words."""
        return describe_channels(self, has_stakes=self._given_stakes is not None)

    def _with_cash(self, cash_flows: Floats) -> BankingSystem:
        return self._book.replace(cash_flows=cash_flows.clip(0))

    @cached_property
    def _book(self) -> BankingSystem:
        """The system with all that a bank has outside the network in its cash flow."""
        return self.system.only("debts")

    @property
    def _given_stakes(self) -> Any:
        return self.system.share_holdings if self.share_holdings is None else self.share_holdings

    @property
    def has_holdings(self) -> bool:
        """Whether the common assets are given, and not assumed."""
        return self.holdings is not None or self.system.holdings is not None

    def _kept(self, sizes: Floats) -> Floats:
        """The share of its outside assets, stakes aside, that the shock leaves each bank."""
        return np.maximum(1 - sizes * share_of(self._book.cash_flows, self._exposed), 0)

    @cached_property
    def _stake_value(self) -> Floats:
        if self.stakes is None:
            return np.zeros(len(self.names))
        return self.stakes @ np.maximum(self.system.net_worth, 0)

    @cached_property
    def _exposed(self) -> Floats:
        """Outside assets other than stakes in banks."""
        self._check_room(self._stake_value, "stakes in other banks")
        return np.maximum(self._book.cash_flows - self._stake_value, 0)

    @cached_property
    def _common(self) -> tuple[Floats, Names]:
        if self.holdings is not None:
            amounts, _, assets = check_holdings(self.holdings, self.names)
        elif self.system.holdings is not None:
            amounts, assets = self.system.holdings, self.system.asset_names
        else:
            return self.common_share * self._exposed[:, None], (COMMON_ASSET,)
        self._check_room(amounts.sum(axis=1) + self._stake_value, "common assets and stakes")
        return amounts, assets

    @cached_property
    def _without_debts(self) -> Network:
        return Network(self.system.network.liabilities * 0.0, self.names)

    def _check_room(self, amounts: Floats, what: str) -> None:
        outside = self._book.cash_flows
        for bank in np.flatnonzero(amounts > outside * (1 + _ROUNDING))[:1]:
            raise InputError(
                f"The {what} of bank {self.names[bank]} are worth {amounts[bank]:g}, but they are "
                f"part of its outside assets, which are only {outside[bank]:g}. Lower them, or "
                "raise its cash flow."
            )
