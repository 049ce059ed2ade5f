"""What a stress test takes from files beyond a network: totals, stakes and common assets."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.columns import bank_columns
from ..core.errors import InputError, listing
from ..core.inputs import Floats, Names
from ..core.matrices import by_name
from ..core.network import Network
from ..core.reconstruction import reconstruct
from ..core.simulation import Seed
from ..core.system import BankingSystem
from .readers.balance_sheets import sheets_in
from .readers.headings import respelled
from .readers.network import network_in
from .readers.options import CHOICES, Options
from .sheets import system_from_sheets, with_banks

TOTALS_CHOICES = {"rescale": ("borrowing", "lending"), "assume": ("symmetric",)}
REMEDIES = {**CHOICES, **TOTALS_CHOICES}
"""Every option that a message may spell as ``name="value"``."""

_MOST_EXPOSED = 2  # holdings over assets, beyond which a mistake is the likelier cause
_SIDES = ("lending", "borrowing")


def has_totals(table: Any) -> bool:
    """Whether this is a table of what banks lend or borrow in total, and no matrix."""
    return hasattr(table, "columns") | isinstance(table, dict) and any(s in table for s in _SIDES)


def system_from_totals(
    table: Any,
    method: str = "ras",
    *,
    rescale: str | None = None,
    assume: str | None = None,
    seed: Seed = 0,
) -> Network | BankingSystem:
    """Reconstruct a network from the columns ``lending`` and ``borrowing`` of balance sheets.

    Each bank keeps its total assets and its equity; if the table does not give them, the result
    is the network alone. With ``assume="symmetric"``, one of the two columns stands for both.
    The other arguments are those of `reconstruct`.
    """
    if assume not in (None, *TOTALS_CHOICES["assume"]):
        raise InputError(f'assume is {assume!r}. Use assume="symmetric", or leave it out.')
    notes = list(getattr(table, "attrs", {}).get("notes", ()))
    sides = [side for side in _SIDES if side in table]
    if not sides:
        raise InputError(
            "To reconstruct a network, the table needs the columns lending and borrowing: what "
            f"each bank lends to and owes other banks. It has {listing(table.keys(), 20)}. Rename "
            'a column, or read the file with columns={"its heading": "lending"}.'
        )
    if len(sides) == 1:
        if assume is None:
            raise InputError(
                f"The table gives {sides[0]} but not the other side. Add that column, or use "
                'assume="symmetric" to let each bank borrow as much as it lends.'
            )
        notes.append("Each bank is assumed to borrow as much as it lends.")
    names, (lent, owed) = bank_columns(None, lending=table[sides[0]], borrowing=table[sides[-1]])
    network = reconstruct(lent, owed, method, names=names, rescale=rescale, seed=seed)
    network = Network(network, notes=(*notes, *network.notes))

    def column(heading: str) -> Any:
        return bank_columns(names, **{heading: table[heading] if heading in table else 0})[1][0]  # noqa: SIM401

    if not any(heading in table for heading in ("cash_flows", "total_assets")):
        return network
    assets = column("cash_flows") + lent if "cash_flows" in table else column("total_assets")
    sheets = {"total_assets": assets, "senior_debt": column("senior_debt")}
    if "equity" in table:
        sheets["equity"] = table["equity"]
    elif "cash_flows" in table or "outside_debt" in table:
        sheets["equity"] = assets - owed - column("outside_debt") - sheets["senior_debt"]
    else:
        return system_from_sheets(network, table)  # which says what the table lacks
    return system_from_sheets(network, sheets)


def securities_of(table: Any, names: tuple[str, ...]) -> dict[str, dict[str, float]]:
    """A table's column ``securities`` as one common asset, or {} if it has none or has gaps."""
    if not hasattr(table, "columns") or "securities" not in table:
        return {}
    amounts = table["securities"].to_numpy(dtype=float)
    if not np.isfinite(amounts).all():
        return {}
    return by_name(
        amounts[:, None], tuple(respelled([*map(str, table.index)], names)), ("securities",)
    )


def stakes_in(source: Any, options: Options) -> dict[str, dict[str, float]]:
    """{owner: {issuer: fraction}} from a matrix whose rows own, or a list of from, to, fraction."""
    stakes = network_in(source, replace(options, rows="lenders"))
    return by_name(stakes.liabilities.T, stakes.names, stakes.names)


def sheets_beside_holdings(source: Any, options: Options) -> Any:
    """The banks' total assets and equity, if a file of holdings gives those too. Otherwise None."""
    # Only how the banks are named and which lines count can carry over from the holdings.
    columns = {heading: what for heading, what in options.columns.items() if what != "asset"}
    # A filter that picks some assets also hides the lines of the balance sheets, so try without it.
    for spared in ("", *options.where):
        where = {heading: value for heading, value in options.where.items() if heading != spared}
        shared = replace(options, columns=columns, where=where, used=set(), preview=None)
        if hasattr(source, "seek"):
            source.seek(0)
        with suppress(InputError):
            if {"total_assets", "equity"} <= {*(table := sheets_in(source, shared))}:
                (set() if options.used is None else options.used).update(shared.used or ())
                return table[["total_assets", "equity"]]
    return None


def banks_alone(table: Any) -> Network:
    """The banks in the rows of a table, with no debt between them."""
    return Network.from_edges([], table.index, notes=["No debts between the banks were given."])


def joined_holdings(
    system: Network | BankingSystem, holdings: Any
) -> tuple[Network | BankingSystem, dict[str, dict[str, float]]]:
    """The system with the notes of a table as `read_holdings` gives it, and that table as
    {bank: {asset: amount}}. A bank that a bare network lacks joins it."""
    network = system if isinstance(system, Network) else system.network
    network, notes = with_notes(network, holdings, "Holdings"), list[str]()
    banks = respelled([*map(str, holdings.index)], network.names)
    if isinstance(system, Network):
        network = with_banks(network, banks, "holdings", notes)
    elif unknown := sorted({*banks} - {*network.names}):
        raise InputError(
            f"There are holdings but no balance sheet for {listing(unknown)}. The balance sheets "
            f"are those of {listing(network.names)}. Name the banks alike, or leave those out "
            f'with exclude=["{unknown[0]}"].'
        )
    if idle := sorted({*network.names} - {*banks}):
        notes.append(f"Banks that the holdings do not name hold nothing: {listing(idle)}.")
    network = network.replace(notes=(*network.notes, *notes))
    held = holdings_by_name(holdings.to_numpy(), tuple(banks), tuple(map(str, holdings.columns)))
    if isinstance(system, Network):
        return network, held
    return with_room(system.replace(network=network), held), held


def with_room(system: BankingSystem, holdings: Mapping[str, Mapping[str, float]]) -> BankingSystem:
    """Published exposures include promises to lend, so they can exceed a bank's assets a little.
    Such a bank gets that much more of both assets and outside debt, and keeps its equity."""
    held = np.array([sum(holdings.get(name, {}).values()) for name in system.names])
    outside = system.only("debts").cash_flows
    if not (is_over := held > outside * (1 + 1e-9)).any():
        return system
    for i in np.flatnonzero(held > _MOST_EXPOSED * outside)[:1]:
        raise InputError(
            f"{system.names[i]} holds {held[i]:,.7g}, but its balance sheet has outside assets of "
            f"only {outside[i]:,.7g}. Check that both are in one unit, and that no holding is "
            "counted twice."
        )
    more, network = np.where(is_over, held - outside, 0), system.network
    note = (
        f"Warning: the holdings of {listing(np.array(system.names)[is_over], 3)} exceed their "
        f"outside assets, by up to {(more[is_over] / outside[is_over]).max():.0%}. Their assets "
        "and debts were raised to fit, and their equity was kept."
    )
    return system.replace(
        network=network.replace(notes=(*network.notes, note)),
        cash_flows=system.cash_flows + more,
        outside_debt=system.outside_debt + more,
    )


def holdings_by_name(amounts: Floats, banks: Names, assets: Names) -> dict[str, dict[str, float]]:
    """{bank: {asset: amount}} without zeros, unless the first bank needs them to name every asset
    in its place."""
    held = by_name(amounts, banks, assets)
    if held and [*assets] != [*dict.fromkeys(asset for row in held.values() for asset in row)]:
        held = {banks[0]: {}} | held
        held[banks[0]] = dict.fromkeys(assets, 0.0) | held[banks[0]]
    return held


def with_notes(network: Network, table: Any, label: str) -> Network:
    """The network with the notes of a table that joins it, in place of any earlier such table's."""
    kept = [note for note in network.notes if not note.startswith(f"{label}: ")]
    added = (f"{label}: {note}" for note in getattr(table, "attrs", {}).get("notes", ()))
    return network.replace(notes=[*kept, *added])
