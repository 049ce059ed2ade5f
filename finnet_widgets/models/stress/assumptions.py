"""What a stress test assumes where the user gives no figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import mode
from typing import Any

import numpy as np
from scipy import sparse

from ...core.conversion import SystemLike, as_system
from ...core.errors import listing
from ...core.inputs import Floats, Matrix, check_number
from ...core.network import Network
from ...core.system import BankingSystem

# Round numbers of our own, to start from. None is an estimate.
CROSS_HOLDING = 0.1
COMMON_SHARE = 0.3
PRICE_IMPACT = 0.1
TRIAL_SHOCK = 0.3

_SHOCK_SIZES = (0.3, 0.5, 0.7, 0.9)
_CANDIDATES = 5
_MOST_LISTED = 12
_WORTH_SEEING = 3  # defaults


def opening_shock(system: SystemLike) -> dict[str, float]:
    """A shock that shows a cascade, as {bank: share of its outside assets lost}.

    It is the mildest of 30, 50, 70 and 90% with which one of the five largest debtors brings
    down three banks in all; failing that, the one that brings down most.
    """
    system = as_system(system).only("debts")
    debtors = np.argsort(-system.network.debts, kind="stable")[:_CANDIDATES]
    shocks = [{system.names[bank]: size} for size in _SHOCK_SIZES for bank in debtors]
    defaults = []
    for shock in shocks:
        defaults.append(system.shocked(shock).clear().defaulted.sum())
        if defaults[-1] >= _WORTH_SEEING:
            break
    return shocks[np.argmax(defaults)]


def describe_assumption(capital_ratio: float, interbank_share: float) -> str:
    """`BankingSystem.assumed` in words."""
    return (
        "Balance sheets are assumed, not data: the larger of a bank's interbank claims and debts "
        f"is {percent(interbank_share)} of its assets, its equity is {percent(capital_ratio)} of "
        "them, and the rest is outside the network."
    )


def assume_sheets(
    network: Network,
    capital_ratio: float,
    interbank_share: float,
    own_ratios: Mapping[str, float],
    holdings: Mapping[str, Mapping[str, float]],
) -> tuple[BankingSystem, str]:
    """`BankingSystem.assumed` with room for the banks' holdings, and what it assumes in words.
    ``own_ratios`` are the capital ratios of the banks that differ from the rest."""
    ratios = dict.fromkeys(network.names, capital_ratio) | dict(own_ratios) if own_ratios else None
    held = {bank: sum(amounts.values()) for bank, amounts in holdings.items()}
    system = BankingSystem.assumed(
        network, ratios or capital_ratio, interbank_share, least_outside=held or 0.0
    )
    words = describe_assumption(capital_ratio, interbank_share)
    if held and network.debts.any():
        words += " A bank is larger than that if its holdings need the room."
    elif held:
        words = (
            "Balance sheets are assumed, not data: a bank has its holdings and nothing else, and "
            f"its equity is {percent(capital_ratio)} of them."
        )
    if own_ratios:
        own = (f"{percent(ratio)} at {bank}" for bank, ratio in own_ratios.items())
        words += f" Equity is instead {listing(own, _MOST_LISTED)}."
    return system, words


def check_shares_by_name(given: Any, what: str) -> Any:
    """One share from 0 to 1, or a dict of them."""
    if not hasattr(given, "items"):
        return check_number(given, what, 0, 1)
    return {str(k): check_number(x, f"{what} of {k}", 0, 1) for k, x in given.items()}


def usual_share(shares: Floats, names: Sequence[str]) -> tuple[str, str]:
    """The commonest share in words, and a bracket with the others if there are any."""
    usual = mode(shares.tolist() or [0])
    others = [f"{percent(x)} for {name}" for name, x in zip(names, shares) if x != usual]  # noqa: B905
    return percent(usual), f" (but {listing(others, _MOST_LISTED)})" if others else ""


def percent(share: float) -> str:
    return f"{100 * share:g}%"


def assumed_stakes(system: BankingSystem, cross_holding: float) -> Matrix:
    """Pi, if each bank's creditors own ``cross_holding`` of it, in proportion to their claims.

    ``[i, j]`` is i's fraction of j. An owner whose outside assets fall short of that owns less.
    """
    network = system.network
    stakes = network.liabilities.T * share_of(cross_holding, network.debts)
    value = stakes @ np.maximum(system.net_worth, 0)
    affordable = np.where(value > system.cash_flows, share_of(system.cash_flows, value), 1.0)
    stakes = stakes * affordable[:, None]
    return sparse.csr_array(stakes) if sparse.issparse(stakes) else stakes


def share_of(part: Any, whole: Floats) -> Floats:
    """``part / whole``, and 0 where the whole is not positive."""
    return np.where(whole > 0, part, 0.0) / np.where(whole > 0, whole, 1.0)
