"""A network together with what each bank owns and owes outside it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from .clearing import Clearing, clear
from .copying import Replaceable
from .errors import InputError, listing
from .inputs import (
    NO_DEBT,
    BankId,
    Floats,
    Labels,
    Matrix,
    MatrixLike,
    Names,
    NetworkLike,
    PerBank,
    Table,
    bank_values,
    check_names,
    check_number,
    labels_of,
    name_order,
    position_of,
)
from .linear import as_dense
from .market import CapitalRule, ExponentialImpact, Market, PriceRule, SellOnFailure
from .matrices import COMMON_ASSET, check_debts, check_holdings, check_shares, frozen
from .network import Network
from .tables import DataFrame, Tabular, bank_frame

SHEET_COLUMNS = ("cash_flows", "outside_debt", "senior_debt")
# In a table of balance sheets, what follows these names a bank or an asset.
SHARE_COLUMN, HOLDING_COLUMN = "share_of:", "holding_of:"
TIES = {"debts": "debts between banks", "shares": "shareholdings", "holdings": "common assets"}
_TIE_HEADING = re.compile(r"(?is)(share|holding)[ _]of:(.+)")
ASSUMED_CAPITAL_RATIO = 0.04
ASSUMED_INTERBANK_SHARE = 0.5


@dataclass(frozen=True, eq=False, init=False, repr=False)
class BankingSystem(Tabular, Replaceable):
    """Banks with full balance sheets, tied by debts, shares and common assets. It never changes.

    Args:
        network: a `Network`, or a matrix in which ``[i, j]`` is what i owes j
        cash_flows: z, each bank's assets outside the network, other than the two below
        outside_debt: owed to outsiders, ranking equally with interbank debt
        senior_debt: owed to outsiders, such as depositors, who are paid first
        share_holdings: Pi, where ``[i, j]`` is i's fraction of j's equity; None if there are none
        holdings: ``[i, k]`` is what i holds of the common asset k, at the price 1; or None
        asset_names: one for each common asset, unless ``holdings`` is labelled

    >>> system = BankingSystem([[0, 4], [0, 0]], [5, 1], share_holdings=[[0, 0.2], [0, 0]])
    >>> system.net_worth.round(2).tolist()
    [2.0, 5.0]
    >>> system.replace(cash_flows=[2, 1]).clear().ratios.round(2).tolist()
    [0.69, 1.0]
    """

    network: Network
    cash_flows: Floats
    outside_debt: Floats
    senior_debt: Floats
    share_holdings: Matrix | None
    holdings: Floats | None
    asset_names: Names

    def __init__(
        self,
        network: NetworkLike,
        cash_flows: PerBank,
        outside_debt: PerBank = 0.0,
        senior_debt: PerBank = 0.0,
        *,
        share_holdings: MatrixLike | None = None,
        holdings: MatrixLike | PerBank | None = None,
        asset_names: Labels = (),
    ) -> None:
        if not isinstance(network, Network):
            network = Network(check_debts(network, beside=cash_flows))
        names, amounts, assets = network.names, None, check_names(asset_names, "asset_names")
        for what, given in zip(SHEET_COLUMNS, (cash_flows, outside_debt, senior_debt), strict=True):
            self._keep(**{what: frozen(bank_values(given, what, names))})
        shares = None
        if share_holdings is not None:
            shares = check_shares(share_holdings, check_debts(network))
        if holdings is not None:
            amounts, _, labels = check_holdings(holdings, names)
            if assets and labels_of(dict.fromkeys(labels)) not in (None, (COMMON_ASSET,)):
                order = name_order(labels, assets, "holdings", "asset_names")
                amounts = frozen(amounts[:, order])
            assets = assets or labels
        if len(assets) != (0 if amounts is None else amounts.shape[1]):
            raise InputError("asset_names must have one name for each column of holdings.")
        self._keep(
            network=network,
            share_holdings=None if shares is None else frozen(shares),
            holdings=amounts if assets else None,
            asset_names=assets,
        )

    @classmethod
    def assumed(
        cls,
        network: Network,
        capital_ratio: PerBank = ASSUMED_CAPITAL_RATIO,
        interbank_share: float = ASSUMED_INTERBANK_SHARE,
        *,
        least_outside: PerBank = 0.0,
    ) -> BankingSystem:
        """Make up solvent balance sheets for a network that came without any.

        A bank's size is such that the larger of its interbank claims and debts is
        ``interbank_share`` of its assets. Its equity is ``capital_ratio`` of them. The rest of
        each side is outside the network, and outside debt ranks equally with interbank debt.
        ``capital_ratio`` may differ by bank. A bank is made larger if its outside assets would
        fall short of ``least_outside``, such as the holdings that it is known to have.
        """
        names, is_one = network.names, np.isscalar(capital_ratio)
        given = check_number(capital_ratio, "The capital ratio", 0, 1) if is_one else capital_ratio
        capital = bank_values(given, "The capital ratio", names)
        share = check_number(interbank_share, "The interbank share", 0, 1, above=True)
        if capital.max() + share > 1:
            raise InputError(
                f"Equity ({capital.max():.0%} of assets) and interbank debt (up to {share:.0%}) "
                "add up to more than the whole balance sheet. Lower one of them."
            )
        least = bank_values(least_outside, "least_outside", names, partial=True)
        assets = np.maximum(network.claims, network.debts) / share
        assets = np.maximum(assets, network.claims + least)
        outside_debt = np.maximum(0, (1 - capital) * assets - network.debts)
        return cls(network, np.maximum(0, assets - network.claims), outside_debt)

    @classmethod
    def from_table(cls, network: Network, table: Table) -> BankingSystem:
        """Take balance sheets from a DataFrame indexed by bank, or from a dict of columns.

        The columns are ``cash_flows``, and optionally ``outside_debt`` and ``senior_debt``. A
        column ``share_of:B`` is each bank's fraction of B, and ``holding_of:bonds`` what each
        holds of that common asset.
        """
        columns = dict(table.items()) if hasattr(table, "items") else {}
        if "cash_flows" not in columns or not all(h in SHEET_COLUMNS or is_tie(h) for h in columns):
            raise InputError(
                "Balance sheets need the column cash_flows, and may have outside_debt and "
                f"senior_debt, but these have {listing(columns) or 'no columns'}."
            )
        network = network if isinstance(network, Network) else Network(network)
        ties: dict[str, dict[str, Floats]] = {"share": {}, "holding": {}}
        for heading, column in columns.items():
            if tie := _TIE_HEADING.fullmatch(heading):
                ties[tie[1].lower()][tie[2]] = bank_values(column, heading, network.names)
        owners, held = ties.values()
        shares = sparse.lil_array((len(network), len(network)))
        for issuer, fractions in owners.items():
            shares[:, [network.position(issuer)]] = fractions[:, None]
        return cls(
            network,
            **{heading: columns[heading] for heading in SHEET_COLUMNS if heading in columns},
            share_holdings=shares if owners else None,
            holdings=np.column_stack([*held.values()]) if held else None,
            asset_names=held,
        )

    def to_table(self) -> dict[str, Floats]:
        """The columns from which `from_table` makes this system again."""
        columns = {what: getattr(self, what) for what in SHEET_COLUMNS}
        if (shares := self.share_holdings) is not None:
            for issuer in np.flatnonzero(shares.sum(axis=0)):
                columns[SHARE_COLUMN + self.names[issuer]] = as_dense(shares[:, [issuer]])[:, 0]
        if self.holdings is not None:
            columns |= zip(
                (HOLDING_COLUMN + name for name in self.asset_names), self.holdings.T, strict=True
            )
        return columns

    @property
    def names(self) -> Names:
        return self.network.names

    @property
    def ties(self) -> tuple[str, ...]:
        """Which of "debts", "shares" and "holdings" it has."""
        has = (self.network.debts.any(), self.share_holdings is not None, bool(self.asset_names))
        return tuple(compress(TIES, has))

    @property
    def net_worth(self) -> Floats:
        """Assets less debts if every bank paid in full. Below zero, a bank fails on its own."""
        assets = self.cash_flows + self._holding_value + self._stake_value + self.network.claims
        return assets - self.network.debts - self.outside_debt - self.senior_debt

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, BankingSystem) and self.network == other.network):
            return False
        mine, theirs = self.to_table(), other.to_table()
        return [*mine] == [*theirs] and all(np.array_equal(mine[c], theirs[c]) for c in mine)

    def __hash__(self) -> int:
        return hash(self.network)

    def clear(
        self,
        *,
        default_cost: PerBank = 0.0,
        keep_rounds: bool = False,
        price_rule: PriceRule | None = None,
        sale_rule: SellOnFailure | CapitalRule | None = None,
        prices: PerBank = 1.0,
    ) -> Clearing:
        """`finnet_widgets.clear` for this system. The last three keywords make a `Market` of its
        common assets. Without a ``price_rule``, sales move no price."""
        system, market = self, None
        if price_rule or sale_rule or not (np.isscalar(prices) and prices == 1):
            if self.holdings is None:
                raise InputError("This system has no common assets to sell. Give it holdings.")
            assets = self.asset_names
            held = {
                n: dict(zip(assets, row, strict=True))
                for n, row in zip(self.names, self.holdings, strict=True)
            }
            market = Market(held, price_rule or ExponentialImpact(0), sale_rule, prices=prices)
            system = self.replace(holdings=None)
        return clear(system, default_cost=default_cost, market=market, keep_rounds=keep_rounds)

    def replace(self, **changes: Any) -> BankingSystem:
        """A copy in which these arguments of the constructor have other values.

        A new ``network`` has the same banks, in any order. A bare matrix keeps their names.
        """
        system = self
        if "network" in changes:
            network = changes.pop("network")
            if not isinstance(network, Network):
                network = Network(network, None if hasattr(network, "keys") else self.names)
            system = self._on(network, name_order(self.names, network.names, "the system"))
        held = changes.get("holdings", self.holdings)
        if hasattr(held, "keys") or np.shape(held) != np.shape(self.holdings):  # type: ignore[arg-type]
            changes.setdefault("asset_names", ())
        return Replaceable.replace(system, **changes)

    def only(self, *ties: str) -> BankingSystem:
        """Keep these of "debts", "shares" and "holdings", and hold the others at book value.

        What those are worth joins the cash flows, and what they owe the outside debt. So every
        bank keeps its net worth.
        """
        if unknown := {*ties} - TIES.keys():
            raise InputError(f"The ties are {listing(map(repr, TIES))}, not {min(unknown)!r}.")
        if {*self.ties} <= {*ties}:
            return self
        cash_flows, network = self.cash_flows, self.network
        changes: dict[str, Any] = {}
        if "debts" not in ties:
            cash_flows = cash_flows + network.claims
            changes["outside_debt"] = self.outside_debt + network.debts
            changes["network"] = network.replace(liabilities=network.liabilities * 0.0)
        if "shares" not in ties:
            cash_flows, changes["share_holdings"] = cash_flows + self._stake_value, None
        if "holdings" not in ties:
            cash_flows, changes["holdings"] = cash_flows + self._holding_value, None
        return self.replace(cash_flows=cash_flows, **changes)

    def shocked(self, shocks: Mapping[Any, float]) -> BankingSystem:
        """Each named bank loses that share, from 0 to 1, of its cash flow."""
        return self.replace(cash_flows=self.cash_flows * (1 - shock_sizes(shocks, self.names)))

    def with_debt(self, debtor: BankId, creditor: BankId, amount: float) -> BankingSystem:
        """Set what ``debtor`` owes ``creditor``. Zero removes the debt."""
        return self.replace(network=self.network.with_debt(debtor, creditor, amount))

    def with_bank(self, name: str) -> BankingSystem:
        """Add a bank with an empty balance sheet."""
        columns = {what: np.append(values, 0.0) for what, values in self.to_table().items()}
        return self.from_table(self.network.with_bank(name), columns)

    def without_bank(self, name: BankId) -> BankingSystem:
        """Remove a bank, with its debts, its claims and the shares in it."""
        position = self.network.position(name)
        others = np.delete(np.arange(len(self.names)), position)
        return self._on(self.network.without_bank(self.names[position]), others)

    def with_sheet(self, name: BankId, **amounts: float) -> BankingSystem:
        """Set any of one bank's ``cash_flows``, ``outside_debt`` and ``senior_debt``."""
        if unknown := amounts.keys() - set(SHEET_COLUMNS):
            raise InputError(f"A balance sheet has {listing(SHEET_COLUMNS)}, not {min(unknown)}.")
        columns = {what: getattr(self, what).tolist() for what in amounts}
        for what, amount in amounts.items():
            columns[what][self.network.position(name)] = amount
        return self.replace(**columns)

    def to_frame(self) -> DataFrame:
        ties = {"shares": self._stake_value, "holdings": self._holding_value}
        columns = {
            "cash_flows": self.cash_flows,
            **{tie: value for tie, value in ties.items() if tie in self.ties},
            "claims": self.network.claims,
            "debts": self.network.debts,
            "outside_debt": self.outside_debt,
            "senior_debt": self.senior_debt,
            "net_worth": self.net_worth,
        }
        return bank_frame(self.names, columns)

    @property
    def _holding_value(self) -> Floats:
        return np.zeros(len(self.names)) if self.holdings is None else self.holdings.sum(axis=1)

    @cached_property
    def _stake_value(self) -> Floats:
        """What each bank's shares are worth if all debts are paid."""
        if (shares := self.share_holdings) is None:
            return np.zeros(len(self.names))
        assets = self.cash_flows + self._holding_value + self.network.claims
        due = self.network.debts + self.outside_debt + self.senior_debt
        no_debts = self.network.liabilities * 0.0
        return shares @ clear(no_debts, assets, senior_debt=due, share_holdings=shares).equity

    def _on(self, network: Network, banks: Sequence[int] | np.ndarray) -> BankingSystem:
        """The balance sheets at these positions, on another network."""
        shares, held = self.share_holdings, self.holdings
        return BankingSystem(
            network,
            *(getattr(self, what)[banks] for what in SHEET_COLUMNS),
            share_holdings=None if shares is None else shares[banks][:, banks],
            holdings=None if held is None else held[banks],
            asset_names=self.asset_names,
        )

    def _clearing_inputs(self, cash_flows: PerBank | None = None, **given: Any) -> dict[str, Any]:
        """The arguments of `clear`. What was ``given`` beside the system may not differ."""
        for what, value in given.items():
            if value is None or value is NO_DEBT:
                continue
            own = getattr(self, what)
            if what not in SHEET_COLUMNS or (bank_values(value, what, self.names) != own).any():
                raise InputError(f"A system has its own {what}. Pass system.replace({what}=...).")
        if cash_flows is None:
            cash_flows = self.cash_flows
        cash = bank_values(cash_flows, "cash_flows", self.names, scenarios=True)
        return {
            "liabilities": self.network,
            "cash_flows": cash if self.holdings is None else cash + self._holding_value,
            "outside_debt": self.outside_debt,
            "senior_debt": self.senior_debt,
            "share_holdings": self.share_holdings,
        }


def is_tie(heading: object) -> bool:
    """Whether this column of a table holds shares or a common asset."""
    return bool(_TIE_HEADING.fullmatch(str(heading)))


def shock_sizes(shocks: Mapping[Any, float], names: Names) -> Floats:
    """{bank: share lost}, as a share for each bank."""
    if not hasattr(shocks, "items"):
        raise InputError(f"shocks is {shocks!r:.60}. Pass a dict such as {{'A': 0.3}}.")
    sizes = np.zeros(len(names))
    for name, share in shocks.items():
        lost = check_number(share, f"The shock to {name}, as a share,", 0, 1)
        sizes[position_of(name, names)] = lost
    return sizes
