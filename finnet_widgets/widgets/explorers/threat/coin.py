"""Series (7): the index is the number of defaulters' hands that a coin passes through."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....models import threat
from ...components import Axis, Choice, Curve, Points, Series, Step, theme
from ...components.parameters import BankName
from ...components.player import player_for
from ..scene import Outcome
from .example2 import DEFAULTERS, SYSTEM, Example2Scene

_STEPS = 12
_LOOKS: list[Any] = [(theme.THREAT, False, "circle"), (theme.BLUE, True, "square")]


class CoinExplorer(Example2Scene):
    """Parameters: ``selected`` gets the coin, ``rival`` is compared with it, and ``step`` counts
    the times that the coin has changed hands. The result adds it, ``coin``, ``already_repaid``
    and ``repaid_so_far`` to a `threat.ThreatAnalysis`. The last also counts what defaulters hold
    and must pay next."""

    kind = "threat.coin"
    title = "How much debt can one euro repay?"
    premise = (
        "A bank in default cannot pay all that it owes, so any euro that it gets is split "
        "among its lenders. A safe bank keeps it."
    )
    presets = {
        "One step": {},
        "Two steps": {"step": 2},
        "The long run": {"step": -1},
    }

    first_controls = ("step", "rival")

    selected = BankName("1")
    rival = Choice("2", "Compare with bank", DEFAULTERS)
    step = Step(1)

    def build(self) -> Any:
        self.build_network("Give one euro to bank", height=420)
        self.curve, self.player = Curve(350, 250), player_for(self, "Step")
        self.player.last = _STEPS
        return [self.bank_menu, "rival", self.player], [[self.view], [self.curve, self.sheet]]

    def compute(self) -> Outcome:
        step, coin = self.player.shown, self._flows(self.selected)
        done, due = np.array([self._repaid(name)[step : step + 2] for name in SYSTEM.names]).T
        return Outcome(
            threat.analyse(SYSTEM),
            {"step": step, "coin": coin[step], "already_repaid": done, "repaid_so_far": due},
        )

    def draw(self, result: Outcome) -> str:
        step, steps = self.player.shown, np.arange(self.player.shown + 1)
        held = zip(SYSTEM.names, result.coin, strict=True)
        payers = self._flows(self.selected)[step - 1] * result.clearing.defaulted * bool(step)
        paid = payers[:, None] * SYSTEM.network.liabilities >= 0.005
        self.draw_network(
            f"Where bank {self.selected}'s euro is after {theme.counted(step, 'payment')}",
            SYSTEM,
            result.clearing,
            coins=result.coin,
            tags={name: f"holds €{share:.2f}" for name, share in held if share >= 0.005},
            top=7.1,
            flows=[(SYSTEM.names[i], SYSTEM.names[j], theme.ORANGE) for i, j in np.argwhere(paid)],
            hint="Click a bank to give it the euro",
        )
        paths = {bank: self._repaid(bank) for bank in (self.selected, self.rival)}
        lines, points = [], []
        for (bank, repaid), (colour, dashed, glyph) in zip(paths.items(), _LOOKS, strict=False):
            label = f"euro given to {bank}: €{repaid[step]:.2f}" * bool(step)
            lines.append(Series(label, steps, repaid[steps], colour, dashed))
            points.append(Points("", step, repaid[step], colour, glyph))
        self.curve.draw(
            "Debt repaid as the euro moves on",
            Axis("Payments so far", 0, 4 if step <= 4 else _STEPS),
            Axis("Debt repaid so far (€)", 0, 3.5),
            lines,
            points,
            current=step,
        )
        index = dict(zip(SYSTEM.names, result.threat_index, strict=True))
        if step < _STEPS:  # the end would give away who leads in the long run
            done, total = paths[self.selected][step : step + 2].round(2)
            said = (
                f"The euro has repaid €{done:.2f} of debt so far. Banks in default now hold "
                f"€{total - done:.2f} of it, and must pay that on at the next step."
            )
            return said if self.selected in DEFAULTERS else "A safe bank keeps the euro."
        ends = ", and ".join(f"a euro for bank {b} repays €{index[b]:.2f}" for b in paths)
        return f"In the end {ends}. That is called a bank's threat index."

    @staticmethod
    def _flows(name: str) -> Any:
        return threat.coin_flows(SYSTEM.network, SYSTEM.cash_flows, name, _STEPS)

    def _repaid(self, name: str) -> Any:
        """The debt that the coin has repaid after 0, 1, 2, ... payments."""
        return np.append(0, self._flows(name)[:, : len(DEFAULTERS)].sum(axis=1).cumsum())
