"""The four regimes of two banks in closed form (Appendix B.2 and Figure 6)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.inputs import Floats, Mask


@dataclass(frozen=True, eq=False)
class TwoBanks:
    """Pi and Gamma ([i, j] is i's fraction of j, with a zero diagonal), and L*."""

    share_holdings: Floats
    debt_holdings: Floats
    nominal_debt: Floats

    @property
    def needed(self) -> Floats:
        """The external assets that each bank needs if the other only just pays in full."""
        return self.nominal_debt - self.debt_holdings @ self.nominal_debt

    def border(self, bank: int, other_assets: Any) -> Floats:
        """The least external assets that keep ``bank`` solvent, if the other has these.

        On its border a bank pays in full and has no equity, so the other's position is known
        without a fixed point. A surplus there counts through shares, and a gap through debt.
        """
        other = 1 - bank
        position = np.asarray(other_assets, dtype=float) - self.needed[other]
        return (
            self.needed[bank]
            - self.share_holdings[bank, other] * np.maximum(position, 0)
            - self.debt_holdings[bank, other] * np.minimum(position, 0)
        )

    def defaulted(self, assets: Floats) -> Mask:
        """Who defaults, for external assets shaped (..., 2)."""
        borders = [self.border(bank, assets[..., 1 - bank]) for bank in (0, 1)]
        return assets < np.stack(borders, axis=-1)
