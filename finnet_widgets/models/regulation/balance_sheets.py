"""Section 5.3 on any table of balance sheets: how much does the unseen network matter?

A table tells what each bank holds in other banks' shares, but not in whose. Each bank is taken to
spread that sum evenly over its neighbours in an assumed network. Its reported equity includes
what other banks hold, so outsiders own the rest.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.errors import InputError, listing
from ...core.inputs import (
    Floats,
    Names,
    Table,
    bank_values,
    check_names,
    check_number,
    names_or_positions,
)
from ...core.tables import DataFrame, bank_frame
from .risk_limits import Annotated, limits
from .system import StakeSystem, positive_amounts, stakes_from_links


@dataclass(frozen=True, eq=False, repr=False)
class NetworkComparison(Annotated):
    """Limits as shares of total assets.

    Attributes:
        complete: when every bank holds shares in every other
        stars: ``[c, i]`` is i's limit when c is the centre of a star. A row is NaN if c is too
            small to be the centre: the others' holdings would be all of its equity, or more
    """

    names: Names
    complete: Floats
    stars: Floats
    notes: tuple[str, ...]

    @property
    def centre_change(self) -> Floats:
        """A bank's limit as a star's centre, over its limit in the complete network, less 1."""
        return _excess(self.stars.diagonal(), self.complete)

    @property
    def leaf_range(self) -> Floats:
        """A bank's highest limit as a leaf, over its lowest, less 1."""
        as_leaf = np.where(np.eye(len(self.names)), np.nan, self.stars)
        return _excess(np.fmax.reduce(as_leaf), np.fmin.reduce(as_leaf))

    def to_frame(self) -> DataFrame:
        shown = ("complete", "centre_change", "leaf_range")
        return bank_frame(self.names, {key: getattr(self, key) for key in shown})


def core_periphery_system(
    table: Table,
    core: Iterable[Any] | None = None,
    *,
    holdings_share: float | None = None,
    **returns: float,
) -> StakeSystem:
    """The system in which the banks named in ``core`` are linked with all, and no others are.

    Args:
        table: a DataFrame with a row for each bank, or a dict of such columns: "total_assets",
            "equity" and "holdings", the sum of its stakes in other banks
        core: one bank gives a star, and None the complete network
        holdings_share: assume holdings of this share of total assets, in place of that column
        returns: `StakeSystem`'s three returns
    """
    sheets = _Sheets.of(table, holdings_share)
    members = (
        sheets.names if core is None else [core] if isinstance(core, str) else [*map(str, core)]
    )
    if not members or not set(members) <= set(sheets.names):
        raise InputError(
            f"The core is {list(members)}. It must name one or more of the table's banks, "
            f"{listing(sheets.names, 12)}."
        )
    return sheets.system(sheets.stakes(members), returns)


def compare_networks(
    table: Table, *, holdings_share: float | None = None, **returns: float
) -> NetworkComparison:
    """Limits in the complete network and in every star. See `core_periphery_system`."""
    sheets = _Sheets.of(table, holdings_share)
    names = sheets.names
    complete = limits(sheets.system(sheets.stakes(names), returns))
    notes, stars, small = [*complete.notes], np.full((len(names), len(names)), np.nan), []
    for centre, name in enumerate(names):
        stakes = sheets.stakes([name])
        if (stakes.sum(axis=0) >= sheets.equity).any():
            small.append(name)
            continue
        star = limits(sheets.system(stakes, returns))
        stars[centre] = star.investment / sheets.assets
        notes += star.notes
    if small:
        notes.append(
            f"No star is centred on {listing(small)}: banks would own all of some bank's equity."
        )
    shares = complete.investment / sheets.assets
    return NetworkComparison(names, shares, stars, tuple(dict.fromkeys(notes)))


@dataclass(frozen=True, eq=False)
class _Sheets:
    names: Names
    assets: Floats
    equity: Floats
    holdings: Floats

    @classmethod
    def of(cls, table: Any, holdings_share: float | None) -> _Sheets:
        wanted = ["total_assets", "equity", *["holdings"] * (holdings_share is None)]
        if missing := [key for key in wanted if not hasattr(table, "keys") or key not in table]:
            raise InputError(
                f"The table has no column {listing(map(repr, missing))}. It needs 'total_assets', "
                "'equity', and either 'holdings' or the argument holdings_share."
            )
        first = table["total_assets"]
        labels = check_names(first.keys()) if hasattr(first, "keys") else None
        names = names_or_positions(labels, np.size(first))
        if len(names) < 2:
            raise InputError("The table needs at least two banks.")
        assets, equity = (positive_amounts(table[key], key, names) for key in wanted[:2])
        if holdings_share is None:
            holdings = bank_values(table["holdings"], "holdings", names)
        else:
            holdings = check_number(holdings_share, "holdings_share", 0, 1) * assets
        for what, part in (("equity", equity), ("holdings", holdings)):
            if (part > assets).any():
                raise InputError(
                    f"{what} of bank {names[(part / assets).argmax()]} is more than its "
                    "total_assets. Give all columns in one unit."
                )
        return cls(names, assets, equity, holdings)

    def stakes(self, core: Iterable[str]) -> Floats:
        inside = np.isin(self.names, [*core])
        links = (inside[:, None] | inside) & ~np.eye(len(inside), dtype=bool)
        return stakes_from_links(links, self.holdings, "investment")

    def system(self, stakes: Floats, returns: dict[str, float]) -> StakeSystem:
        held = stakes.sum(axis=0)
        if (held >= self.equity).any():
            bank = (held / self.equity).argmax()
            raise InputError(
                f"Other banks would hold {held[bank]:g} of bank {self.names[bank]}, whose equity "
                f"is only {self.equity[bank]:g}. Choose a larger core, or smaller holdings."
            )
        outside, deposits = self.equity - held, self.assets - self.equity
        return StakeSystem(stakes, outside, deposits, names=self.names, **returns)


def _excess(values: Floats, reference: Floats) -> Floats:
    return values / np.where(reference > 0, reference, np.nan) - 1
