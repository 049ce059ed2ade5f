"""The user's own shareholdings and common assets, lined up with the banks of a network."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from ...core.errors import InputError
from ...core.inputs import Floats, Matrix, Names, check_debts, check_number, name_order
from ...core.market import ExponentialImpact, Market
from ...core.network import Network
from ...core.shares import check_shares

COMMON_ASSET = "common asset"


def checked_stakes(given: Any, network: Network) -> Matrix | None:
    """Pi from a matrix, a DataFrame or {owner: {issuer: fraction}}. None if nobody owns any."""
    if _nested(given):
        given = _from_cells(given, "share_holdings", network, network.names)
    return check_shares(given, check_debts(network))


def checked_holdings(given: Any, network: Network) -> tuple[Floats, Names]:
    """Amounts as (banks, assets), and the assets' names, from what `Market` takes or from
    {bank: {asset: amount}}."""
    if _nested(given):
        assets = tuple(dict.fromkeys(str(asset) for row in given.values() for asset in row))
        return _from_cells(given, "holdings", network, assets).toarray(), assets
    market = Market(given, ExponentialImpact(0))
    amounts = market.holdings
    if market._bank_labels is not None:
        amounts = amounts[name_order(market._bank_labels, network.names, "holdings")]
    if amounts.shape[:-1] != (len(network),):
        raise InputError(
            f"holdings needs a row for each of the {len(network)} banks and a column for each "
            f"asset, but its shape is {amounts.shape}."
        )
    return amounts, (COMMON_ASSET,) if market.asset_names == ("0",) else market.asset_names


def by_name(matrix: Matrix | None, rows: Names, columns: Names) -> dict[str, dict[str, float]]:
    """A matrix as {row: {column: amount}}, without its zeros."""
    nested: dict[str, dict[str, float]] = {}
    if matrix is not None:
        cells = sparse.coo_array(matrix)
        for row, column, amount in zip(cells.row, cells.col, cells.data, strict=True):
            nested.setdefault(rows[row], {})[columns[column]] = float(amount)
    return nested


def _nested(given: Any) -> bool:
    return isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values())


def _from_cells(given: Any, what: str, network: Network, columns: Names) -> Matrix:
    positions = {name: position for position, name in enumerate(columns)}
    matrix = sparse.dok_array((len(network), len(columns)))
    for bank, cells in given.items():
        row = network.position(bank)
        for name, amount in cells.items():
            if str(name) not in positions:
                raise InputError(f"{what} of {bank} names {name}, which is no bank. Correct it.")
            matrix[row, positions[str(name)]] = check_number(amount, f"{what}[{bank}][{name}]")
    return sparse.csr_array(matrix, dtype=np.float64)
