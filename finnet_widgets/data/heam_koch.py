"""Tables 4 to 6 of Héam and Koch, "Diversification and Endogenous Financial Networks".

Each table maps a quantity to an array with a row for each of ``RULES`` and a column for each of
``CORRELATIONS``. Percentages are stored as fractions.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from ..core.errors import InputError
from ..core.inputs import Floats
from ..core.tables import DataFrame
from ..models import formation

__all__ = ["CORRELATIONS", "RULES", "printed", "recomputed", "side_by_side"]

CORRELATIONS = (-0.9, -0.6, -0.3)
RULES = (
    formation.Rules(0.06, 0.232, 0.016),
    formation.Rules(0.08, 0.232, 0.016),
    formation.Rules(0.12, 0.464, 0.032),
    formation.Rules(0.16, 0.464, 0.032),
)

_NONE = [0, 0, 0]
_TABLES: dict[int, dict[str, list]] = {
    4: {
        "external_assets": [[14, 15, 16], [11, 12, 11], [8, 8, 8], [6, 6, 6]],
        "share_fraction": [[0.45, 0.25, 0], [0.45, 0.25, 0], _NONE, _NONE],
        "debt_fraction": [_NONE] * 4,
        "interbank_ratio": [[0.031, 0.016, 0], [0.039, 0.02, 0], _NONE, _NONE],
    },
    5: {
        "external_assets": [[15, 15, 16], [11, 12, 12], [8, 8, 8], [6, 6, 6]],
        "share_fraction": [[0.7, 0.45, 0.16], [0.6, 0.35, 0.06], _NONE, _NONE],
        "debt_fraction": [_NONE] * 4,
        "interbank_ratio": [[0.032, 0.023, 0.01], [0.036, 0.024, 0.005], _NONE, _NONE],
    },
    6: {
        "contributions": [[29.9, 30.9, 32.4], [22.8, 23.6, 24.8], [15.6] * 3, [11.9] * 3],
        "welfare": [[1.01] * 3, [1.01, 1.01, 1.008], [0.934] * 3, [0.956, 0.956, 0.955]],
    },
}
# The heading of each quantity, and the formats of the printed value and of ours.
_STYLES = {
    "external_assets": ("Loans Ax", ".0f", ".1f"),
    "share_fraction": ("Shares π", ".0%", ".1%"),
    "debt_fraction": ("Debt γ", ".0%", ".0%"),
    "interbank_ratio": ("Links / assets", ".1%", ".2%"),
    "contributions": ("Sum of contributions", ".1f", ".2f"),
    "welfare": ("Welfare W", ".1%", ".1%"),
}


def printed(table: int) -> dict[str, Floats]:
    """Table 4 (one bank's choice), 5 (the game) or 6 (welfare), as the paper prints it."""
    if table not in tuple(_TABLES):
        raise InputError(f"There is no table {table!r} here. Ask for 4, 5 or 6.")
    return {name: np.array(cells, dtype=float) for name, cells in _TABLES[table].items()}


def recomputed(table: int, debt_to_assets: float = 0.9) -> dict[str, Floats]:
    """The same table from the model, with returns calibrated to this ratio l."""
    names, bank = printed(table), formation.Bank(returns=formation.calibrate(debt_to_assets))
    cells = np.array([[_cell(table, rho, rules, bank) for rho in CORRELATIONS] for rules in RULES])
    return {name: cells[..., column] for column, name in enumerate(names)}


def side_by_side(table: int, debt_to_assets: float = 0.9) -> DataFrame:
    """The printed and the recomputed table as one table of rounded text."""
    import pandas as pd

    theirs, ours = printed(table), recomputed(table, debt_to_assets)
    columns = {}
    for name in theirs:
        heading, *styles = _STYLES[name]
        for source, values, style in zip(("paper", "ours"), (theirs, ours), styles, strict=True):
            # Rounding first keeps noise from deciding a tie such as 6.25.
            columns[heading, source] = [format(v, style) for v in values[name].round(9).flat]
    charges = [f"{rules.k_assets:.0%}, {rules.k_shares:.1%}" for rules in RULES]
    rows = pd.MultiIndex.from_product([charges, CORRELATIONS], names=["kA, kπ", "ρ"])
    return pd.DataFrame(columns, index=rows)


@cache
def _cell(table: int, rho: float, rules: formation.Rules, bank: formation.Bank) -> list[float]:
    if table == 4:
        choice = formation.best_response(rho, rules, bank=bank, other=bank)
        return [getattr(choice, name) for name in _TABLES[4]]
    game = formation.play(rho, rules, [bank, bank])
    if table == 6:
        outcome = formation.expected_welfare(game)
        return [outcome.contributions.sum(), outcome.welfare]
    final = game.final
    held = final.share_holdings[0, 1], final.debt_holdings[0, 1]
    return [final.external_assets[0], *held, final.interbank_ratio[0]]
