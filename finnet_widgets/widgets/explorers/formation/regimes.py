"""Figure 6: holdings bend the four regions of default in the plane of two banks' assets."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....core.errors import InputError
from ....models import formation
from ....models.formation.two_banks import TwoBanks
from ...components import Axis, BalanceSheetBars, Item, Region, Series, Slider, theme
from ...components.holdings import HoldingsDiagram
from ...components.region_map import RegionMap
from ...explorer import Explorer
from ..sentences import cents
from .common import two_decimals

_DEBTS = np.array([10.0, 10.0])
_TOP = 14.0
_EDGES = np.linspace(0, _TOP, 113)
_CENTRES = (_EDGES[1:] + _EDGES[:-1]) / 2
_GRID = np.stack(np.meshgrid(_CENTRES, _CENTRES), axis=-1)
_REGIONS = [
    Region("", "#b5d9f0", "both pay"),
    Region("", "#f8dfb4", "bank 1 defaults"),
    Region("", "#f8dfb4", "bank 2 defaults"),
    Region("", "#e2c6c6", "both default"),
    Region("rescued: pays thanks to its shares", "#86d0b9", "rescued"),
    Region("infected: sunk by the other", "#e5813f", "infected"),
]
_NO_SHARES = {"shares_12": 0, "shares_21": 0}
_NO_DEBT = {"debt_12": 0, "debt_21": 0}


def _holding(default: float, label: str) -> Slider:
    return Slider(default, label, unit="%", low=0, high=1, step=0.05)


def _assets(default: float, label: str) -> Slider:
    return Slider(default, label, unit="€", low=0, high=_TOP, step=0.1)


class RegimesExplorer(Explorer):
    """Parameters: the fractions ``shares_12`` and ``debt_12`` that bank 1 holds of bank 2, the
    same the other way round, and the external ``assets_1`` and ``assets_2``. The result is a
    `formation.Liquidation`."""

    kind = "formation.regimes"
    title = "Does a link save a bank, or sink it?"
    premise = (
        "Each bank owes €10, and may hold claims on the other. With links, dashes show what a "
        "bank's loans must bring if the other pays its debt and has nothing left."
    )
    _footnote = (
        "Figure 6 of Héam and Koch, with our amounts. Each bank has promised to pay €10. The "
        "dashes are the borders if shares paid nothing and debt paid in full."
    )
    first_controls = ("shares_12", "debt_12")
    presets = {
        "Rescue": {},
        "Contagion": {"assets_1": 6.5, "assets_2": 2.5},
        "No links": {**_NO_SHARES, **_NO_DEBT},
        "Shares only": {**_NO_DEBT, "assets_1": 9, "assets_2": 13.5},
        "Debt only": {**_NO_SHARES, "assets_1": 6.5, "assets_2": 2.5},
    }

    shares_12 = _holding(0.4, "Bank 1's part of 2's shares")
    shares_21 = _holding(0.4, "Bank 2's part of 1's shares")
    debt_12 = _holding(0.4, "Bank 1's part of 2's debt")
    debt_21 = _holding(0.5, "Bank 2's part of 1's debt")
    assets_1 = _assets(5.0, "Loans of bank 1")
    assets_2 = _assets(9.0, "Loans of bank 2")

    def build(self) -> Any:
        self.plane, self.links = (
            RegionMap(440, 480, live=True, hint="drag me"),
            HoldingsDiagram(350, 150),
        )
        self.sheets = [BalanceSheetBars(350, 168) for _ in _DEBTS]
        self.plane.on_pick(lambda x, y: self.update(assets_1=round(x, 1), assets_2=round(y, 1)))
        controls = ["shares_12", "shares_21", "debt_12", "debt_21", "assets_1", "assets_2"]
        return controls, [[self.plane], [self.links, *self.sheets]]

    @property
    def pair(self) -> TwoBanks:
        shares = np.array([[0, self.shares_12], [self.shares_21, 0]])
        return TwoBanks(shares, np.array([[0, self.debt_12], [self.debt_21, 0]]), _DEBTS)

    def compute(self) -> formation.Liquidation:
        pair, assets = self.pair, [self.assets_1, self.assets_2]
        for name in ("shares_12", "shares_21", "debt_12", "debt_21"):
            if getattr(self, name) == 1:
                raise InputError(
                    f"Somebody outside must hold some of each claim. Lower "
                    f"“{self._parameters()[name].label}” below 100%."
                )
        return formation.liquidation_equilibrium(
            pair.share_holdings, pair.debt_holdings, assets, _DEBTS, names=("1", "2")
        )

    def draw(self, result: formation.Liquidation) -> str:
        pair = self.pair
        self._draw_plane(pair)
        fates = np.select(
            [result.rescued, result.infected, result.defaulted],
            ["rescued", "infected", "defaults"],
            "pays",
        )
        held = pair.share_holdings, pair.debt_holdings
        self.links.draw(
            "Who holds what", result.names, *held, defaulted=result.defaulted, notes=fates.tolist()
        )
        for bank in (0, 1):
            self._draw_sheet(result, bank)
        return " ".join(_fate(result, bank) for bank in (0, 1))

    def _draw_plane(self, pair: TwoBanks) -> None:
        first, second = (pair.border(bank, _EDGES) for bank in (0, 1))
        (x, y), gap = pair.needed, np.nan
        self.plane.draw(
            "Who defaults at the end of the year?",
            Axis("What bank 1's loans bring in (€)", 0, _TOP),
            Axis("What bank 2's loans bring in (€)", 0, _TOP),
            pair.regime(_GRID),
            _REGIONS,
            (self.assets_1, self.assets_2),
            series=[
                Series(
                    "",
                    [x, x, gap, 0, _TOP],
                    [0, _TOP, gap, y, y],
                    theme.GREY,
                    dashed=True,
                ),
                Series("", np.where(first < 0, gap, first), _EDGES, theme.BLACK),
                Series("", _EDGES, np.where(second < 0, gap, second), theme.BLACK),
            ],
        )

    def _draw_sheet(self, result: formation.Liquidation, bank: int) -> None:
        other, lost = result.names[1 - bank], result.debt_claims - result.from_debt
        has = [
            Item("loans", result.external_assets[bank], theme.SKY),
            Item(f"{other}'s debt", result.from_debt[bank], theme.PAID),
            Item(f"{other}'s shares", result.from_shares[bank], theme.STAKE),
            Item(f"lost on {other}'s debt", lost[bank], theme.DEFAULT, hollow=True),
        ]
        owes = [
            Item("pays", result.debt[bank], theme.PAID),
            Item("unpaid", result.unpaid[bank], theme.DEFAULT, hollow=True),
            Item("equity", result.equity[bank], theme.SAFE),
        ]
        state = "defaults" if result.defaulted[bank] else "is solvent"
        title = f"Bank {result.names[bank]} {state}"
        self.sheets[bank].draw(title, {"In": has, "Out": owes}, top=20, format=two_decimals)


def _fate(result: formation.Liquidation, bank: int) -> str:
    name, other = result.names[bank], result.names[1 - bank]
    if result.rescued[bank]:
        return (
            f"Bank {name} is rescued: it would default without the "
            f"{cents(result.from_shares[bank])} that its shares in bank {other} are worth."
        )
    if result.infected[bank]:
        lost = cents(result.debt_claims[bank] - result.from_debt[bank])
        return f"Bank {name} is infected: it defaults only because it loses {lost} on bank {other}."
    if result.defaulted[bank]:
        return f"Bank {name} defaults by itself, and pays {cents(result.debt[bank])} of €10."
    return f"Bank {name} pays in full."
