"""Figure 1: the ring and the complete network side by side, with two kinds of portfolio."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....core.tables import DataFrame, Tabular
from ....data import caiazzo
from ....models import diversity
from ...components import Axis, Choice, NetworkPicture, Slider, StackedBars, emblems
from ...components.parameters import ByBank
from ..scene import SQUARE, TieScene
from .common import draw_losses, first_failures

_FRUITS = {"apples": emblems.APPLE, "oranges": emblems.ORANGE}
_NAMES = tuple(f"Bank {bank}" for bank in range(4))
_HOLDERS = tuple(f"bank_{bank}" for bank in range(4))
_PLACES = {f"Bank {bank}": (0.08 + 0.84 * x, y) for bank, (x, y) in SQUARE.items()}
_SCALE = caiazzo.FRUIT_SCALE
_AXIS = Axis("Loss (€)", 0, 140)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Tabular):
    """The first round in each network. The table is in euros, as the picture is."""

    ring: diversity.FirstRound
    complete: diversity.FirstRound

    def to_frame(self) -> DataFrame:
        frame = _SCALE * self.ring.to_frame()[["equity", "price_loss"]]
        for name, losses in vars(self).items():
            frame[f"{name}_total_loss"] = _SCALE * losses.losses
            frame[f"{name}_fails"] = losses.failed
        return frame


class FruitExplorer(TieScene):
    """Parameters: ``price_loss``, and ``bank_0`` to ``bank_3``, each "apples" or "oranges".
    The result has a `diversity.FirstRound` for ``ring`` and for ``complete``."""

    kind = "diversity.fruit"
    title = "Which network survives bank 0's default?"
    premise = (
        "Fruit stands for assets. Bank 0 defaults and dumps its fruit, whose price falls. "
        "Each bank's equity can absorb a loss of €100."
    )
    _footnote = (
        "Figure 1 of Caiazzo and Zazzaro (2023), who number the banks from 1. The letters "
        "A, B and C on the buttons are that figure's panels. The fire-sale "
        "loss hits every bank that holds the same fruit as bank 0. The picture shows who "
        "defaults next, and not who would follow."
    )
    first_controls = ("price_loss",)
    presets = {
        "Mixed (C)": {},
        "All alike (B)": {"bank_1": "apples", "bank_3": "apples"},
        "Nothing in common (A)": {"bank_2": "oranges"},
        "Smaller loss": {"bank_1": "apples", "bank_3": "apples", "price_loss": 80},
    }

    price_loss = Slider(91, "Fire-sale loss on bank 0's fruit", unit="€", low=0, high=110, step=1)
    bank_0 = Choice("apples", "Bank 0 holds", tuple(_FRUITS))
    bank_1 = Choice("oranges", "Bank 1 holds", tuple(_FRUITS))
    bank_2 = Choice("apples", "Bank 2 holds", tuple(_FRUITS))
    bank_3 = Choice("oranges", "Bank 3 holds", tuple(_FRUITS))
    positions = ByBank(_PLACES, pair=True)

    def build(self) -> Any:
        self.views = [self._wired(emblems.EmblemNetworkView(395, 385)) for _ in range(2)]
        self.bars = [StackedBars(395, 165) for _ in range(2)]
        return [*_HOLDERS, "price_loss"], list(zip(self.views, self.bars, strict=True))

    def click(self, name: str) -> None:
        """Swap the fruit of a bank, such as "Bank 1", as a click on it does."""
        holder = name.lower().replace(" ", "_")
        self.update(**{holder: "oranges" if self.parameters.get(holder) == "apples" else "apples"})

    def compute(self) -> Comparison:
        economy = caiazzo.fruit([getattr(self, holder) for holder in _HOLDERS], self.price_loss)
        return Comparison(*(diversity.first_round(economy, pi) for pi in (0, 1)))

    def draw(self, result: Comparison) -> str:
        fruits = {name: getattr(self, h) for name, h in zip(_NAMES, _HOLDERS, strict=True)}
        held = {name: _FRUITS[fruit] for name, fruit in fruits.items()}
        for pi, (label, losses) in enumerate(vars(result).items()):
            debt = _SCALE * losses.economy.interbank
            parts = _SCALE * np.column_stack([losses.economy.price_losses, losses.loan_losses])
            lost = [_describe_loss(*amounts) for amounts in parts]
            picture = NetworkPicture(
                f"{label.title()}: {first_failures(losses)}",
                diversity.network(len(_NAMES), debt, pi, names=_NAMES),
                ratios=[0, 1, 1, 1],
                defaulted=np.append(True, losses.failed),
                shocked=_NAMES[:1],
                tags=dict(zip(_NAMES, [f"dumps its {self.bank_0}", *lost], strict=True)),
                widest=debt,
                states=("still standing", "defaults"),
                hint="" if pi else "Click a bank to change its fruit",
                details={name: f"Holds {fruit}" for name, fruit in fruits.items()},
            )
            self.views[pi].draw_with(picture, held)
            title = ("Ring: bank 1 bears all €30 unpaid", "Complete: each bears €10 of the €30")[pi]
            draw_losses(self.bars[pi], losses, title, _AXIS, _SCALE)
        verdict = {
            (True, True): "Both networks are left standing",
            (True, False): "Only the ring is left standing",
            (False, True): "Only the complete network is left standing",
            (False, False): "Neither network is left standing",
        }[result.ring.resilient, result.complete.resilient]
        ring, complete = (_SCALE * side.losses.max() for side in (result.ring, result.complete))
        return (
            f"{verdict}. The worst loss is €{ring:.0f} in the ring, where bank 0 owes one bank, "
            f"and €{complete:.0f} in the complete network, where it owes all three."
        )


def _describe_loss(price: float, loan: float) -> str:
    parts = [
        f"€{loss:.0f} on {on}" for loss, on in ((price, "fruit"), (loan, "loan")) if loss >= 0.5
    ]
    if len(parts) > 1:  # any longer, and the tag is pushed onto the arrows
        return f"loses €{price:.0f} fruit + €{loan:.0f} loan"
    return f"loses {parts[0] if parts else 'nothing'}"
