"""The examples of Belhaj, Bourlès and Deroïan (2020), and some of our own in the same setting.

Banks are numbered from 1, as in the paper. Unless a function says otherwise, they have the
balance sheets and returns of its section 4.3, which are the defaults of `StakeSystem`.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..core import generators
from ..core.inputs import check_number
from ..models.regulation import StakeSystem, stakes_from_links

__all__ = [
    "MADE_UP_LABEL",
    "capped_pair",
    "figure5",
    "made_up_banks",
    "numbered",
    "star",
    "three_banks",
    "two_owners",
    "unequal_pair",
]

MADE_UP_LABEL = "made-up balance sheets, not the paper's data"

# Total assets, equity and shares held in other banks. Equity is near 8% of assets and holdings
# are under 1%, the averages that section 5.3 reports.
_MADE_UP = {
    "Alder": (2400, 216, 12),
    "Birch": (2100, 147, 19),
    "Cedar": (1800, 171, 5),
    "Elm": (1500, 90, 13),
    "Hazel": (1200, 102, 4),
    "Larch": (900, 81, 8),
    "Maple": (1300, 78, 3),
    "Rowan": (800, 76, 7),
}


def numbered(stakes: Any, **settings: Any) -> StakeSystem:
    """A `StakeSystem` whose banks are called "1", "2" and so on."""
    return StakeSystem(stakes, names=range(1, len(stakes) + 1), **settings)


def star(
    banks: int = 5, amount: float = 20.0, rule: str = "participation", **settings: Any
) -> StakeSystem:
    """Section 4.2: bank 1 and each other bank own part of one another."""
    return numbered(stakes_from_links(generators.star(banks).liabilities, amount, rule), **settings)


def figure5(amount: float = 40.0, rule: str = "participation", **settings: Any) -> StakeSystem:
    """Bank 1 owns part of 2, 3 and 4, and 2 and 3 own part of it.

    Rebuilt from the degrees in Appendix B, which no other network has.
    """
    links = [[0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 0]]
    return numbered(stakes_from_links(links, amount, rule), **settings)


def three_banks() -> StakeSystem:
    """Our case for working by hand: a ring in which each bank owns a fifth of the next."""
    return numbered(25 * np.roll(np.eye(3), 1, axis=1))


def capped_pair(deposits: float = 200.0, normal_return: float = 1.05) -> StakeSystem:
    """Our counter-example to Theorem 1's general case. Bank 2 has only these ``deposits``."""
    both = [1500, check_number(deposits, "deposits")]
    return numbered([[0, 50], [50, 0]], deposits=both, normal_return=normal_return)


def two_owners(**settings: Any) -> StakeSystem:
    """Our case in which Proposition 5's row sums mislead: banks 1 and 2 own part of bank 3."""
    return numbered([[0, 0, 40], [0, 0, 40], [0, 0, 0]], **settings)


def unequal_pair(**settings: Any) -> StakeSystem:
    """Our case in which dilution changes the best bank to inject into."""
    return numbered([[0, 40], [10, 0]], equity=[50, 100], **settings)


def made_up_banks() -> dict[str, dict[str, float]]:
    """Eight invented banks for `regulation.compare_networks`, as {column: {bank: amount}}."""
    columns = enumerate(["total_assets", "equity", "holdings"])
    return {key: {name: float(row[i]) for name, row in _MADE_UP.items()} for i, key in columns}
