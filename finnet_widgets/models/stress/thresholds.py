"""Cross-holdings with a threshold of failure (Elliott, Golub and Jackson, 2014), through `clear`.

Owning the fraction c of a firm that is worth V is the same as owning c of a debt T of that firm
and c of its equity, because min(V, T) + max(V - T, 0) = V. With T at the threshold, the firm
fails exactly when it defaults. Its fixed cost of failure is an asset that it alone holds, and
whose price a forced sale takes to zero.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.clearing import Clearing, clear
from ...core.inputs import (
    Floats,
    Names,
    NetworkLike,
    PerBank,
    bank_values,
    check_number,
)
from ...core.linear import as_dense
from ...core.market import LinearImpact, Market
from ...core.network import Network
from ...core.tables import DataFrame, Tabular, bank_frame
from .assumptions import share_of


@dataclass(frozen=True, eq=False, repr=False)
class Waves(Tabular):
    """``values`` and ``thresholds`` are those of the part of each firm that outsiders own."""

    clearing: Clearing
    values: Floats
    thresholds: Floats

    @property
    def waves(self) -> list[Names]:
        """Who fails in each round of `clear`."""
        names, rounds = np.array(self.clearing.names), self.clearing.default_round
        return [tuple(names[rounds == wave].tolist()) for wave in range(1, rounds.max() + 1)]

    def to_frame(self) -> DataFrame:
        columns = {"value": self.values, "threshold": self.thresholds}
        return bank_frame(self.clearing.names, {**columns, "wave": self.clearing.default_round})


def failure_waves(
    network: NetworkLike,
    before: PerBank,
    after: PerBank,
    threshold: float,
    *,
    held: float = 1 / 3,
    cost: float = 0.5,
) -> Waves:
    """Who fails when the firms' own assets p fall from ``before`` to ``after``.

    Args:
        network: rows owe columns; each firm's creditors own ``held`` of it, by their claims (C)
        threshold: theta: a firm fails if its value is below this share of what it was before
        cost: a firm that fails loses this share of that threshold from its own assets, or all of
            them if they are less

    Those who fail in the end are the article's. A firm can fall a round later than there, since
    in a round of `clear` a firm that has not failed yet counts as worth at least its threshold.

    >>> failure_waves([[0, 1], [1, 0]], [1, 1], [0, 1], 0.93).waves
    [('0',), ('1',)]
    """
    network = network if isinstance(network, Network) else Network(network)
    names, count = network.names, len(network)
    before, after = bank_values(before, "before", names), bank_values(after, "after", names)
    held = check_number(held, "held", 0, 1)
    stakes = as_dense(network.liabilities).T * share_of(held, network.debts)
    outside = 1 - stakes.sum(axis=0)
    worth = clear(np.zeros((count, count)), before, share_holdings=stakes).equity
    limits = check_number(threshold, "threshold") * worth
    costs = np.minimum(check_number(cost, "cost") * outside * limits, after)
    clearing = clear(
        Network((stakes * limits).T, names),
        after - costs,
        outside_debt=outside * limits,
        share_holdings=stakes,
        market=Market(np.diag(costs), LinearImpact(np.where(costs > 0, costs, 1.0))),
        keep_rounds=True,
    )
    return Waves(clearing, outside * clearing.assets, outside * limits)
