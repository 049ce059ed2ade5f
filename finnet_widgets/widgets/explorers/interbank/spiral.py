"""Section 3.3: sales lower the price, and a lower price forces more sales."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ....core.tables import DataFrame
from ....models import interbank
from ...components import Axis, Choice, Curve, Part, Points, Series, Slider, Step, theme
from ...components.bank_columns import BankColumns
from ...components.curve import Tag
from ...components.market_ring import MarketRing, Round
from ...components.player import player_for
from ...explorer import Explorer
from ..sentences import bank_words, chosen
from .shared import TABLE_4, impact_slider, matching_menu, rules_with, table4_system

_ROUNDS = 6
_HARD = 0.2  # the shock of a click
_BANKS = np.arange(len(TABLE_4.names))
_HIT = {"all": "every bank", **{name: f"bank {name} alone" for name in TABLE_4.names}}


class SpiralExplorer(Explorer):
    """Parameters: the ``shock``, who is ``hit`` ("all" or a bank), the price ``impact``, the
    ``matching``, and the round, ``step``. The result is an `interbank.Spiral`."""

    kind = "interbank.spiral"
    title = "Why do fire sales spiral?"
    premise = (
        "A shock destroys part of the banks' assets. A bank left with too little of its own "
        "money must sell in a hurry: a fire sale."
    )
    _footnote = (
        "The paper's Table 4, whose non-liquid assets are the risky ones. A larger bank holds "
        "more of them. A bank sells to keep its equity at 8% of risk-weighted assets, and "
        "defaults if selling everything is not enough. Bank 16 starts just short of that. The "
        "paper gives no β: every level here depends on our choice."
    )
    first_charts = (4, 0)
    first_controls = ("shock", "impact", "step")
    presets = {
        "A 7% shock": {},
        "From round 0": {"step": 0},
        "No price impact": {"impact": 0},
        "It dies out": {"shock": 0.04},
        "Slow burn": {"shock": 0.03, "impact": 2},
        "One bank": {"shock": 0.2, "hit": "5", "impact": 2},
    }

    shock = Slider(0.07, "Shock to assets", symbol="ψ", unit="%", low=0, high=_HARD, step=0.005)
    impact = impact_slider()
    hit = Choice("all", "The shock hits", _HIT)
    matching = matching_menu()
    step = Step(-1)

    def build(self) -> Any:
        self.equity, self.assets = BankColumns(470, 250), BankColumns(470, 230)
        self.price, self.damage = Curve(320, 230), Curve(320, 250)
        self.ring = MarketRing(480, 380, self.click)
        self.player = player_for(self)
        controls = ["shock", "impact", "hit", "matching", self.player]
        return controls, [[self.price, self.damage], [self.assets, self.equity], [self.ring]]

    def click(self, name: str) -> None:
        """Hit this bank alone, as hard as the slider allows, and play the rounds."""
        self.edit(hit=name, shock=_HARD, step=0 if self.face.companion.may_move else -1)
        self.play_rounds()

    def compute(self) -> interbank.Spiral:
        shock = [self.shock * (self.hit in ("all", name)) for name in TABLE_4.names]
        return interbank.spiral(table4_system(self.matching), shock, rules_with(self.impact))

    def draw(self, result: interbank.Spiral) -> str:
        self.player.last = len(result.price) - 1
        step = self.player.shown
        self._draw_paths(result, step)
        self._draw_banks(result, step)
        self._draw_ring(result, step)
        destroyed = theme.amount(result.destroyed.sum())
        shock = f"The shock to {_HIT[self.hit]} destroys assets worth €{destroyed}"
        return _describe(result, _at_rest(self.matching, self.impact), step, shock)

    def frame_of(self, result: interbank.Spiral) -> DataFrame:
        return result.to_frame().loc[[self.player.shown]]

    def _draw_ring(self, result: interbank.Spiral, step: int) -> None:
        rounds = list(map(Round, result.price, result.sold, result.defaulted))
        held = TABLE_4.non_liquid - result.destroyed
        numbers = np.column_stack([result.sold[step], held, result.equity[step], TABLE_4.equity])
        details = "has sold {} of its {} risky assets\nequity {}, and {} before the shock"
        self.ring.draw(
            "Who must sell" + " (click a bank to hit it alone)" * (not self.ring.on_slide),
            TABLE_4.names,
            TABLE_4.non_liquid,
            rounds[step],
            before=rounds[step - 1] if step else None,
            hit=result.destroyed > 0,
            details=[details.format(*map(theme.amount, row)) for row in numbers],
        )

    def _draw_paths(self, result: interbank.Spiral, step: int) -> None:
        rounds, seen = np.arange(step + 1), slice(step + 1)
        across = Axis("Round", 0, _ROUNDS * np.ceil(max(self.player.last, 1) / _ROUNDS))
        price, risk, sold = result.price[seen], result.risk[seen], result.share_sold[seen]
        new = np.diff(result.defaulted[seen].sum(axis=1), prepend=0)
        fatal = np.flatnonzero(new)
        tolls = [theme.counted(count, "new default") for count in new[fatal]]
        lowest = 0.95 if result.price[-1] > 0.95 else 0.8  # two steady scales
        self.price.draw(
            "Each fall forces more sales" if result.price[-1] < 1 else "The price holds",
            across,
            Axis("Price of risky assets", lowest, 1, "{:.2f}".format),
            [Series("", rounds, price, theme.BLUE)],
            [
                Points("", rounds, price, theme.BLUE, radius=2),
                Points("", step, price[-1], theme.BLUE),
                Points("", fatal, price[fatal], theme.DEFAULT, "square", 5, tolls),
            ],
            tags=[Tag(first, price[first], "defaults begin") for first in fatal[:1]],
        )
        self.damage.draw(
            "How far the damage has spread",
            across,
            Axis("Share of the system", 0, 1, theme.percent_tick),
            [Series("", rounds, sold, theme.ORANGE), Series("", rounds, risk, theme.DEFAULT)],
            [
                Points("risky assets sold", rounds, sold, theme.ORANGE, "triangle", 2.5),
                Points("assets of defaulters", rounds, risk, theme.DEFAULT, "square", 2.5),
            ],
        )

    def _draw_banks(self, result: interbank.Spiral, step: int) -> None:
        sold, failed = result.sold[step], result.defaulted[step]
        selling, equity = (sold > 0) & ~failed, result.equity[step] / TABLE_4.equity
        self.assets.draw(
            "Who has sold so far",
            TABLE_4.names,
            [
                Part("kept", TABLE_4.non_liquid - result.destroyed - sold, theme.SAFE),
                Part("sold", sold, theme.ORANGE),
                Part("destroyed by the shock", result.destroyed, theme.DEFAULT, hollow=True),
            ],
            Axis("Risky assets", 0, 900),
        )
        self.equity.draw(
            "Who has equity left",
            TABLE_4.names,
            [
                Part("", equity * ~(selling | failed), theme.SAFE),
                Part("", equity * selling, theme.ORANGE),
                Part("", equity * failed, theme.DEFAULT),
            ],
            Axis("Equity, against what it was", -1, 1.3, theme.percent_tick),
            outline=Part("before the shock", np.ones(len(_BANKS)), theme.GREY),
            points=[
                Points("selling", _BANKS[selling], 1.2, theme.ORANGE, "triangle", 3.5),
                Points("in default", _BANKS[failed], 1.2, theme.DEFAULT, "square", 3.5),
            ],
        )


@lru_cache(maxsize=128)
def _at_rest(matching: str, impact: float) -> interbank.Spiral:
    """With no shock. Table 4 leaves one bank just short of the equity rule, so even that sells."""
    return interbank.spiral(table4_system(matching), 0, rules_with(impact))


def _describe(result: interbank.Spiral, rest: interbank.Spiral, step: int, shock: str) -> str:
    last, failed = len(result.price) - 1, result.defaulted.sum(axis=1)
    if np.allclose(result.sold[-1], rest.sold[-1]):
        cause = f"{shock}, but forces no sale" if result.destroyed.any() else "There is no shock"
        short = bank_words(*chosen(TABLE_4.names, rest.sold[-1] > 0))
        return (
            f"{cause}. Nobody defaults. In the paper's data {short} starts just short of the "
            "equity rule, so it sells a little in any case."
        )
    if step == last:
        fall = "Banks must sell, but the price holds."
        if result.price[-1] < 1:
            drop, loss = map(theme.amount, (100 * (1 - result.price[-1]), result.price_loss[-1]))
            fall = f"Forced sales cut the price by {drop}%, which costs €{loss} more."
        toll = "Nobody defaults."
        if failed[-1]:
            toll = (
                f"In default: {failed[-1]} of the 20 banks, with "
                f"{theme.percent(result.risk[-1])} of all assets."
            )
        return f"{shock}. {fall} {toll}"
    sellers = int(np.sum(result.sold[step + 1] > result.sold[step]))
    ahead = f"Next, {theme.counted(sellers, 'bank')} must sell to meet the equity rule." * bool(
        sellers
    )
    if step == 0:
        return f"Round 0 of {last}. {shock}, and the price is still 1. {ahead}".strip()
    sold = theme.amount((result.sold[step] - result.sold[step - 1]).sum())
    new = theme.counted(int(failed[step] - failed[step - 1]), "new default")
    return (
        f"Round {step} of {last}. After sales of {sold} units the price is "
        f"{result.price[step]:.4f}, with {new}. {ahead}"
    ).strip()
