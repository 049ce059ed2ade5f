"""The puzzle of 04_ring_or_complete: find a safe network where ring and complete are not."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.inputs import Floats
from ...core.network import Network
from ...models import diversity
from ...widgets.components import StackedBars
from ...widgets.components.parameters import ByBank, share_slider
from ...widgets.explorers.diversity import common
from ...widgets.explorers.scene import SQUARE, TieScene
from ..exercises.ring_or_complete import TIGHT
from .board import Aim, Puzzle

_CLICK = 0.05  # the share of the debt that one click moves


def with_the_rest(*handed_on: float) -> tuple[float, ...]:
    """Every creditor's share of bank 0's debt, when bank 1 keeps what it has not handed on."""
    rest = round(1 - sum(handed_on), 12)
    if rest < 0:
        raise InputError(
            f"You have shared out {1 - rest:.0%} of bank 0's debt. Lower one share until they "
            "add up to at most 100%."
        )
    return (rest, *handed_on)


class BeatBothPuzzle(TieScene):
    """Parameters: ``to_bank_2`` and ``to_bank_3``, which leave bank 1 the rest of bank 0's debt."""

    kind = "puzzle.beat_both"
    title = "Can you beat both the ring and the complete network?"
    premise = (
        "Bank 0 will default and repay nothing. Move its debt from bank 1 to the other "
        "lenders, until every loss fits within equity."
    )
    presets = {"Ring": {}, "Complete": {"to_bank_2": 0.33, "to_bank_3": 0.33}}

    to_bank_2 = share_slider(0, "Share owed to bank 2")
    to_bank_3 = share_slider(0, "Share owed to bank 3")
    positions = ByBank(SQUARE, pair=True)

    @property
    def debts(self) -> Floats:
        """Every bank shares out its debt as bank 0 does, so each lends as much as it borrows."""
        row = TIGHT.interbank * np.array([0, *with_the_rest(self.to_bank_2, self.to_bank_3)])
        return np.array([np.roll(row, bank) for bank in range(TIGHT.banks)])

    def build(self) -> Any:
        self._build_view(390, 300)
        self.bars = StackedBars(400, 300)
        return ["to_bank_2", "to_bank_3"], [[self.view], [self.bars]]

    def click(self, name: str) -> None:
        """Move a little debt to this creditor, from whichever other one holds most."""
        if name == "0" or self.result is None:
            return
        shares = dict(zip(TIGHT.names[1:], map(float, self.result.shares), strict=True))
        giver = max((bank for bank in shares if bank != name), key=shares.__getitem__)
        moved = min(_CLICK, shares[giver])
        shares[giver] -= moved
        shares[name] += moved
        self.update(to_bank_2=round(shares["2"], 12), to_bank_3=round(shares["3"], 12))

    def compute(self) -> diversity.FirstRound:
        return diversity.first_round(TIGHT, shares=with_the_rest(self.to_bank_2, self.to_bank_3))

    def draw(self, result: diversity.FirstRound) -> str:
        held = zip(TIGHT.names[1:], result.shares, strict=True)
        self.draw_network(
            "Who defaults next, after bank 0?",
            Network(self.debts, names=TIGHT.names),
            ratios=[0, 1, 1, 1],
            defaulted=np.append(True, result.failed),
            shocked=("0",),
            states=common.STATES,
            amounts=False,
            tags={name: f"is owed {share:.0%}" for name, share in held},
            widest=TIGHT.interbank,
            hint="Click a lender to give it more of the debt",
        )
        common.draw_losses(self.bars, result)
        return f"When bank 0 defaults, {common.first_failures(result)}."

    def footnote(self) -> str:
        return f"Every bank shares out its debt as bank 0 does. {common.calibration(TIGHT)}"


def _aims(puzzle: BeatBothPuzzle) -> list[Aim]:
    losses = zip(TIGHT.names[1:], puzzle.result.losses, puzzle.result.failed, strict=True)
    return [
        Aim(f"bank {name} loses at most its equity, {TIGHT.equity:.1f}", not failed, f"{loss:.4f}")
        for name, loss, failed in losses
    ]


PUZZLES = [Puzzle("diversity.design", BeatBothPuzzle, _aims, lambda puzzle: [puzzle.debts])]
