"""The puzzle of 15_before_default: place a bank's junior bonds so that its bail-in stops there."""

from __future__ import annotations

from dataclasses import replace
from itertools import compress
from typing import Any

from ...core.errors import InputError, listing
from ...models import resolution
from ...widgets import Explorer
from ...widgets.components import Axis, BankSliders, Part, StackedBars, theme
from ..exercise import NotYet
from ..exercises.before_default import (
    ASSETS,
    BANKS,
    BONDS,
    EQUITY,
    SAVERS_LOSE,
    SHOCK,
    TARGET,
    TRIGGER,
    bailed_in,
    savers_loss,
)
from .board import Aim, Puzzle

_HOLDERS = BANKS[1:]


class PlacingPuzzle(Explorer):
    """Parameter: how much of bank A's junior bonds is ``held`` by each other bank. The result is
    a `resolution.Resolution`."""

    kind = "puzzle.placing"
    title = "Who should hold the bonds?"
    premise = (
        f"Bank A loses €{SHOCK} and is bailed in. Of its junior bonds of €{BONDS}, savers hold "
        "what the other banks do not."
    )
    _footnote = (
        f"Our own four banks, with assets of {listing(map(str, ASSETS), 4)} and equity of "
        f"{listing(map(str, EQUITY), 4)}. Bank D holds all of bank B's junior bonds. A bank is "
        f"bailed in if its equity is below {TRIGGER:.0%} of its assets, and is restored to "
        f"{TARGET:.0%}. Its creditors get shares in return."
    )
    first_controls = tuple(f"held[{bank}]" for bank in _HOLDERS)
    presets = {
        "All with savers": {},
        "All with banks": {"held": (8, 8, 8)},
        "Half with bank B": {"held": (12, 0, 0)},
    }

    held = BankSliders((0, 0, 0), "Bonds held", _HOLDERS, unit="€", low=0, high=12, step=1)

    def build(self) -> Any:
        self.losses, self.cushions = StackedBars(390, 240), StackedBars(390, 240)
        return ["held"], [[self.losses], [self.cushions]]

    def compute(self) -> resolution.Resolution:
        try:
            return replace(bailed_in(self.held), names=BANKS)
        except NotYet:
            raise InputError(
                f"The banks hold €{sum(self.held):g} of bonds, but there are only €{BONDS}. Lower "
                "a slider."
            ) from None

    def draw(self, result: resolution.Resolution) -> str:
        hit, savers = result.rounds[0], savers_loss(result)
        owners = (EQUITY - hit.net_worth.clip(0)).round(9)
        self.losses.draw(
            f"Who bears the loss of €{SHOCK}?",
            [*(f"{bank}'s owners" for bank in BANKS), "Savers"],
            [
                Part("old owners", [*owners, 0], theme.SAFE),
                Part("savers", [0, 0, 0, 0, savers], theme.DEFAULT, hollow=True),
            ],
            Axis("Loss (€)", 0, 12),
        )
        ratios, fell = (hit.net_worth / hit.assets)[1:], result.triggered[1:]
        self.cushions.draw(
            "Equity after the loss on the bonds",
            [f"Bank {bank}" for bank in _HOLDERS],
            [
                Part("stands", ratios * ~fell, theme.SAFE),
                Part("bailed in", ratios * fell, theme.DEFAULT, hollow=True),
            ],
            Axis(
                "Share of its assets",
                -0.025,
                0.15,
                lambda share: theme.percent_tick(round(share, 4)),
            ),
            limit=TRIGGER,
            limit_label="trigger",
        )
        banks = listing(compress(BANKS, result.triggered))
        who = f"Banks {banks} are" if fell.any() else "Only bank A is"
        return f"Savers lose {theme.euros(savers, 2)}. {who} bailed in."


def _aims(scene: PlacingPuzzle) -> list[Aim]:
    others = listing(compress(_HOLDERS, scene.result.triggered[1:]))
    lost = savers_loss(scene.result)
    return [
        Aim("no other bank is bailed in", not others, others and f"{others} too"),
        Aim(f"savers lose at most €{SAVERS_LOSE}", lost <= SAVERS_LOSE, theme.euros(lost, 2)),
    ]


PUZZLES = [Puzzle("valuation.placing", PlacingPuzzle, _aims, lambda scene: [scene.held])]
