"""Example 1: in a chain, the index counts the defaulting creditors in a row."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np

from ....core.system import BankingSystem
from ....data import demange
from ....models import threat
from ....models.threat.plane import index_over_plane
from ...components import Axis, BankSliders, RankingBars, Region, RegionMap, Switch, theme
from ...components.parameters import ByBank
from ..scene import NetworkScene, draw_unpaid
from ..sentences import bank_labels, bank_words, cents, leaders

_CHAIN = demange.chain()
_LOW, _HIGH = 0.1, 5.0
_GRID = np.arange(_LOW + 0.05, _HIGH, 0.1)
_REGIONS = [
    Region(f"repays €{index}", colour, str(index))
    for index, colour in enumerate(["#e6e0e4", "#e3c3d5", "#d49bbb", "#b9659a", "#8d3f73"])
]


class ChainExplorer(NetworkScene):
    """Parameters: ``cash_flows``, one for each bank, and whether to ``reveal`` every index or only
    that of the ``selected`` bank. The result is a `threat.ThreatAnalysis`."""

    kind = "threat.chain"
    title = "Should we rescue the weakest bank?"
    premise = (
        "A bank in default cannot pay all that it owes. The weakest pays the smallest share. "
        "You have one euro to give."
    )
    _footnote = "Example 1 of Demange (2016), with our amounts."
    presets = {
        "Example 1": {},
        "Bank 3 just solvent": {"cash_flows": (3, 0.5, 2.5, 2, 1)},
        "Bank 2 rescued": {"cash_flows": (3, 2.2, 0.5, 2, 1)},
    }

    first_charts = (0, 3)
    first_controls = ("cash_flows[3]", "cash_flows[2]")

    cash_flows = BankSliders(
        _CHAIN.cash_flows,
        "Cash flow",
        _CHAIN.names,
        unit="€",
        low=_LOW,
        high=_HIGH,
        step=0.1,
    )
    reveal = Switch(True, "Compare all five banks")
    positions = ByBank({name: (i / 4, i % 2) for i, name in enumerate(_CHAIN.names)}, pair=True)

    def build(self) -> Any:
        self.build_network("Give one euro to bank", height=370)
        self.weakness, self.threats = RankingBars(350, 165), RankingBars(350, 165)
        self.plane = RegionMap(440, 250)
        self.plane.on_pick(self._pick)
        columns = [[self.view, self.plane], [self.weakness, self.threats, self.sheet]]
        return ["cash_flows", self.bank_menu, "reveal"], columns

    def compute(self) -> threat.ThreatAnalysis:
        return threat.analyse(BankingSystem(_CHAIN.network, self.cash_flows))

    def draw(self, result: threat.ThreatAnalysis) -> str:
        names = bank_labels(_CHAIN.names)
        clearing, name = result.clearing, self.selected or _CHAIN.names[0]
        flows = threat.coin_flows(_CHAIN.network, self.cash_flows, name, len(names))
        route = [_CHAIN.names[bank] for bank in flows.nonzero()[1]]
        weakest = leaders(_CHAIN.names, 1 - clearing.ratios) if clearing.defaulted.any() else ()
        equity = zip(_CHAIN.names, clearing.equity, clearing.defaulted, strict=True)
        kept = {bank: f"keeps €{left:.1f}" for bank, left, failed in equity if not failed}
        self.draw_network(
            "Each bank owes the next",
            result.system,
            clearing,
            top=11,
            tags=kept | dict.fromkeys(weakest, "weakest"),
            coins=flows.sum(axis=0) * bool(self.selected),  # none until one is given
            flows=[(*hop, theme.ORANGE) for hop in pairwise(route)],
            hint="Click a bank to give it a euro",
        )
        draw_unpaid(self.weakness, names, clearing, "How weak: share of debt unpaid")
        shown = _CHAIN.names if self.reveal else (name,)
        self.threats.draw(
            "Debt repaid by each euro of rescue",
            [f"Bank {bank}{' (weakest)' * (bank in weakest)}" for bank in shown],
            [result.threat_index[_CHAIN.network.position(bank)] for bank in shown],
            top=4,
            format=cents,
        )
        index = index_over_plane(_CHAIN.network, self.cash_flows, _GRID, across=2, up=0)
        self.plane.draw(
            "A euro for bank 1 (click to go there)",
            Axis("Cash flow of bank 3 (€)", _LOW, _HIGH),
            Axis("Cash flow of bank 1 (€)", _LOW, _HIGH),
            index[..., 0].round(),
            _REGIONS,
            (self.cash_flows[2], self.cash_flows[0]),
        )
        if not weakest:
            return "Every bank pays in full, so a rescue would repay nothing."
        said = f"Bank {name} is safe, so it keeps a euro and repays nothing more."
        if debts := len(route) - 1:
            said = (
                f"A small rescue of bank {name} repays €{debts} per euro, as it passes through "
                f"{theme.counted(debts, 'defaulter')} on its way to safe bank {route[-1]}."
            )
        if not self.reveal:
            return said
        best = leaders(_CHAIN.names, result.threat_index)
        return (
            f"{said} Help does most at {bank_words(*best)}, "
            f"{'and' if set(best) & set(weakest) else 'though'} {bank_words(*weakest)} "
            f"{'is' if len(weakest) == 1 else 'are'} the weakest."
        )

    def _pick(self, third: float, first: float) -> None:
        _, second, _, *rest = self.cash_flows
        self.cash_flows = (round(first, 1), second, round(third, 1), *rest)
