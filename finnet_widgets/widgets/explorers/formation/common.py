"""The controls, pictures and games that several scenes share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

from ....core.inputs import Floats
from ....core.tables import DataFrame
from ....data import heam_koch
from ....models import formation
from ....models.formation.returns import DEBT_TO_ASSETS
from ...components import Axis, BalanceSheetBars, Choice, Curve, Item, Points, Series, Slider, theme
from ...explorer import Explorer

_RULE_LABELS = {
    rules.k_assets: f"loans {rules.k_assets:.0%}, shares {rules.k_shares:.1%}"
    for rules in heam_koch.RULES
}
_SWEEP = (-0.95, -0.75, -0.6, -0.45, -0.3, -0.15, 0.0, 0.5)
two_decimals = partial(theme.fixed, decimals=2)
CORRELATION_AXIS = Axis("Their luck (−1: opposite, 0: unrelated)", -1, 0.5)


def correlation_slider(default: float) -> Slider:
    return Slider(
        default,
        "Correlation",
        symbol="ρ",
        unit="−1: opposite luck",
        low=-0.95,
        high=0.5,
        step=0.05,
    )


def loan_charge_slider(default: float) -> Slider:
    return Slider(default, "Capital required for loans", unit="%", low=0.05, high=0.16, step=0.005)


def share_charge_slider() -> Slider:
    return Slider(0.232, "Capital required for shares", unit="%", low=0.1, high=0.5, step=0.002)


def rules_menu() -> Choice:
    return Choice(0.06, "Capital required for", _RULE_LABELS)


def describe_holding(shares: float, debt: float) -> str:
    also = f" and {theme.percent(debt)} of its debt" if debt else ""
    return f"{theme.percent(shares)} of its rival's shares{also}"


def paper_rules(k_assets: float) -> formation.Rules:
    return heam_koch.RULES[list(_RULE_LABELS).index(k_assets)]


class CalibratedScene(Explorer):
    """A scene whose returns are calibrated to the ratio ``debt_to_assets``."""

    _footnote = (
        "In a very bad year, one in 1,000, loans return just enough to pay a lone bank's debt. "
        "The paper omits that ratio of debt to assets; 0.9 is our reading."
    )

    debt_to_assets = Slider(
        DEBT_TO_ASSETS, "€1 of loans in a very bad year", low=0.88, high=0.95, step=0.005
    )

    @property
    def bank(self) -> formation.Bank:
        return formation.Bank(returns=formation.calibrate(self.debt_to_assets))


class GameScene(Explorer):
    """A scene that shows the path of a game even if it does not settle, under a warning."""

    most_turns: Slider

    def play(self, *arguments: Any, **options: Any) -> formation.Game:
        try:
            return formation.play(*arguments, most_turns=self.most_turns, **options)
        except formation.UnsettledGame as unsettled:
            return unsettled.game

    def caution(self) -> str:
        if self.result.settled:
            return ""
        is_most = self.most_turns == self._parameters()["most_turns"].default_value
        remedy = "Try other settings." if is_most else "Raise “Turns allowed”."
        return (
            f"The game has not settled after {self.most_turns} turns, so this is no equilibrium. "
            f"{remedy}"
        )

    def frame_of(self, result: formation.Game) -> DataFrame:
        frame = result.to_frame()
        return frame if result.settled else frame.assign(status="not settled")


def draw_opening_sheet(
    chart: BalanceSheetBars,
    title: str,
    spending: Sequence[float] | Floats,
    debt: float,
    top: float,
) -> None:
    """A balance sheet at date 0. ``spending`` is on loans, shares and bank debt."""
    loans, shares, bank_debt = spending
    has = [
        Item("loans", loans, theme.SKY),
        Item("shares", shares, theme.STAKE),
        Item("bank debt", bank_debt, theme.PAID),
    ]
    owes = [Item("debt", debt, theme.PAID), Item("capital", sum(spending) - debt, theme.SAFE)]
    chart.draw(title, {"Assets": has, "Funding": owes}, top=top, format=two_decimals)


def draw_stakes_by_correlation(
    curve: Curve,
    bank: formation.Bank,
    k_assets: float,
    rescale: bool = False,
    now: tuple[float, float] | None = None,
) -> None:
    """Where the game ends at each correlation, with Table 5. ``now`` is a point to add."""
    stakes = {rho: final_stake(rho, bank, k_assets, rescale) for rho in _SWEEP}
    points = [
        Points("published result", heam_koch.CORRELATIONS, table5_stakes(k_assets), glyph="diamond")
    ]
    if now:
        stakes[now[0]] = now[1]
        points.insert(0, Points("now", *now, theme.STAKE, radius=6))
    curve.draw(
        "The stakes in which the game ends",
        CORRELATION_AXIS,
        Axis("Stake in the rival", 0, 1, theme.percent),
        [stakes_line("our result", stakes)],
        points,
        current=now[0] if now else None,
    )


def stakes_line(label: str, stakes: Mapping[float, float]) -> Series:
    across = sorted(stakes)
    return Series(label, across, [stakes[x] for x in across], theme.STAKE)


def table5_stakes(k_assets: float) -> Floats:
    return heam_koch.printed(5)["share_fraction"][list(_RULE_LABELS).index(k_assets)]


@lru_cache(maxsize=1024)
def final_stake(rho: float, bank: formation.Bank, k_assets: float, rescale: bool = False) -> float:
    # A curve needs no more accuracy than a pixel.
    rough: dict[str, Any] = {"rescale": rescale, "tolerance": 0.05, "nodes": 16}
    final = formation.play(rho, paper_rules(k_assets), [bank] * 2, **rough).final
    return float(final.share_holdings[final.mover].sum())
