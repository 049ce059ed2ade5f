"""The charts and the sentence for each question of a stress test. The report uses them too."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....core.clearing import Clearing
from ....core.errors import listing
from ....core.inputs import Floats
from ....core.tables import DataFrame, Tabular
from ....models import stress
from ....models.stress.assumptions import share_of
from ....models.stress.rankings import FIRE_SALE_MEASURES, why_withheld
from ....models.stress.rules import label_of
from ....models.valuation import EisenbergNoe
from ...components import Axis, Part, RankingBars, StackedBars, theme
from ...components.rank_table import Measure, RankTable
from ..sentences import bank_words, chosen, count_defaults, leaders, money

HEIGHT = 345
MEASURES = {
    "size": "Size",
    "centrality": "Centrality",
    "threat_index": "Threat index",
    "shapley": "Shapley value",
    "debt_rank": "DebtRank",
    "systemicness": "Systemicness",
    "indirect_vulnerability": "Vulnerability",
}
ON_RULES = "A loss stops at a bank's equity. Merton and Black-Cox mark debts down before any shock."

_MOST_ROWS = 12
_COLUMN_WIDTH = 132  # the least that holds one measure
_PARTS: dict[str, Any] = {
    "direct_hit": ("direct hit", theme.GREY, False),
    "debts": ("debts", theme.DEFAULT, False),
    "shares": ("shares", theme.STAKE, True),
    "fire_sales": ("fire sales", theme.FIRE_SALE, False),
    "default_costs": ("default costs", theme.THREAT, True),
}
_RULES = {"threat": "highest threat", "cheapest": "cheapest to save", "equal": "all alike"}
_UNITS = ("", "thousands", "millions", "billions", "trillions")


def is_tied_by_assets(test: stress.StressTest) -> bool:
    return test.has_holdings and not test.system.network.debts.any()


def ties_in(test: stress.StressTest, state: Clearing) -> dict[str, Any]:
    """The holdings for a network picture, if they are given."""
    if not test.has_holdings:
        return {}
    prices = state.prices if test.fire_sales else test.opening_prices
    return {"holdings": test.market().holdings, "asset_names": test.asset_names, "prices": prices}


def draw_equity_lost(bars: RankingBars, test: stress.StressTest, state: Clearing) -> str:
    """Where no bank owes another there is no threat to rank, so show who is hurt."""
    losses, equity = test.losses_in(state), test.system.net_worth
    shares = share_of(losses, equity)
    title = "Loss as a share of equity: 100% is a default"
    top = _round_up(max(shares.max(), 1))
    bars.draw(title, test.names, shares, top=top, colour=theme.DEFAULT, ranked=True, format=_fine)
    if not (losses.any() and equity.sum() > 0):
        return ""
    direct, whole = test.direct_hit.sum() / equity.sum(), losses.sum() / equity.sum()
    spread = f", and contagion raises that to {_fine(whole)}" * bool(whole > direct * (1 + 1e-9))
    return f"The shock costs {_fine(direct)} of all equity{spread}."


def describe_values(test: stress.StressTest, state: Clearing, unit: str = "") -> str:
    """In place of the story of a cascade, under a rule that may mark debts down before default."""
    lost, fallen = float((1 - state.ratios) @ test.system.network.debts), int(state.defaulted.sum())
    who = count_defaults(fallen, len(state.names)) if fallen else "No bank defaults"
    rule = label_of(test.rule or EisenbergNoe())
    return f"{who}. Under “{rule}”, debts between banks lose {money(lost, unit)} of their value."


class View:
    """``first_charts`` and ``first_controls`` are what the workbench opens the view on."""

    title: str
    first_charts: tuple[int, ...]
    first_controls: tuple[str, ...]
    unit = ""  # of money


class LossesView(View):
    title = "Where the losses come from"
    first_charts, first_controls = (0, 1), ("channels",)

    def __init__(self) -> None:
        self.banks = StackedBars(440, HEIGHT)
        self.system, self.alone = RankingBars(350, 185), RankingBars(350, 160)
        self.columns: Any = [[self.banks], [self.system, self.alone]]

    def draw(self, losses: stress.Losses) -> str:
        test, total = losses.test, losses.total.sum()
        shown = {part: _PARTS[part] for part in ("direct_hit", *test.channels)}
        banks = largest(losses.total, test.size)
        size = test.size[banks]
        equity = share_of(np.maximum(test.system.net_worth[banks], 0), size)
        self.banks.draw(
            by_bank("Each bank's loss", banks, test.names),
            [test.names[bank] for bank in banks],
            [
                Part(words, share_of(losses.parts[part][banks], size), *look)
                for part, (words, *look) in shown.items()
            ],
            _of_assets("loss", np.maximum(share_of(losses.total[banks], size), equity)),
            limit=equity,
            limit_label="equity: a larger loss is a default",
        )
        sums = {part: losses.parts[part].sum() for part in _PARTS}
        causes = {words: sums[part] for part, (words, *_) in _PARTS.items()}
        _draw_amounts(self.system, "The loss of all banks, by its cause", causes, theme.SKY)
        alone = {_PARTS[channel][0]: losses.alone[channel] for channel in test.channels}
        together = total - sums["direct_hit"]
        alone["all together"] = together = together * (together > 1e-12 * total)
        _draw_amounts(self.alone, "Loss added by one channel on its own", alone, theme.SKY)
        if not total:
            return "No bank loses anything. Set a shock under “More”."
        parts = listing(f"{shown[part][0]} {theme.percent(sums[part] / total)}" for part in shown)
        return (
            f"Banks lose {money(total, self.unit)} in all: {parts}. "
            f"{count_defaults(int(losses.clearing.defaulted.sum()), len(test.names))}."
        )


class RankingsView(View):
    title = "Which bank matters most"
    first_charts, first_controls = (0,), ("sort_by", "selected", "shock")

    def __init__(self) -> None:
        self.table = RankTable(790, HEIGHT)
        self.columns: Any = [[self.table]]

    def draw(self, rankings: stress.Rankings, by: str = "size") -> str:
        known = [key for key in rankings.values if key not in rankings.withheld]
        unknown = {} if by in rankings.values else {by: "it needs a table of holdings"}
        by = by if by in known else "size"
        # Where not all fit, the measures that real holdings allow come before the others.
        wanted = dict.fromkeys([by, "size", *(k for k in FIRE_SALE_MEASURES if k in known), *known])
        room = self.table.width // _COLUMN_WIDTH if self.table.width >= 4 * _COLUMN_WIDTH else 1
        shown = [key for key in known if key in [*wanted][: int(room)]]
        title = "Measures of a bank's importance"
        if len(shown) < len(known):
            title = f"{len(shown)} of {len(known)} measures: see “Sort by”"
        measures = [_measure(key, rankings[key]) for key in shown]
        self.table.draw(title, rankings.names, measures, shown.index(by))
        first: dict[tuple[str, ...], list[str]] = {}
        for key, label in ((key, MEASURES[key]) for key in known):
            if (values := np.nan_to_num(rankings[key])).max() > 0:
                words = label if key in ("shapley", "debt_rank") else label.lower()
                first.setdefault(leaders(rankings.names, values), []).append(words)
        verdicts = [f"{bank_words(*who)} by {listing(what)}" for who, what in first.items()]
        said = [f"First place: {'; '.join(verdicts) or 'none, as no bank has any assets'}."]
        if (aggregate := rankings.aggregate_vulnerability) is not None:
            said.append(
                f"If banks sell to restore their leverage, the sales destroy {_fine(aggregate)} of "
                "all equity: the aggregate vulnerability."
            )
        return " ".join([*said, *why_withheld({**rankings.withheld, **unknown})])


def _measure(key: str, values: Floats) -> Measure:
    colours = {"size": theme.GREY, "centrality": theme.SKY, "debt_rank": theme.BLUE}
    if key in FIRE_SALE_MEASURES:
        return Measure(MEASURES[key], values, theme.FIRE_SALE, _fine)
    is_amount = key in ("size", "shapley") or (key == "centrality" and values.max() > 1)
    format = theme.amount if is_amount else "{:.2f}".format
    return Measure(MEASURES[key], values, colours.get(key, theme.THREAT), format)


def _fine(share: float) -> str:
    return f"{100 * share:,.{0 if share >= 1 else 1 if share >= 0.01 else 2}f}%"


@dataclass(frozen=True, eq=False, repr=False)
class Rescues(Tabular):
    """The rescue under each rule. Its table is that of the ``chosen`` one."""

    size: Floats
    budget: float
    chosen: str
    by_policy: Mapping[str, stress.Rescue]

    @property
    def rescue(self) -> stress.Rescue:
        return self.by_policy[self.chosen]

    def to_frame(self) -> DataFrame:
        return self.rescue.to_frame()


class RescueView(View):
    title = "What a rescue buys"
    first_charts, first_controls = (0, 2), ("budget", "policy")

    def __init__(self) -> None:
        self.banks = StackedBars(440, HEIGHT)
        self.money, self.rules = RankingBars(350, 170), RankingBars(350, 180)
        self.columns: Any = [[self.banks], [self.money, self.rules]]

    def draw(self, rescues: Rescues) -> str:
        rescue = rescues.rescue
        names, before, after = rescue.before.names, rescue.loss_before, rescue.loss_after
        change = before - after
        banks = largest(np.abs(change), before)
        gains = change[banks]
        parts = [Part("loss avoided", gains.clip(0), theme.RESCUE)]
        if gains.min() < 0:
            parts.append(Part("loss added", gains.clip(max=0), theme.DEFAULT, True))
        self.banks.draw(
            by_bank("The loss that each bank is spared", banks, names),
            [names[bank] for bank in banks],
            parts,
            money_axis("loss avoided", gains.max(), gains.min()),
        )
        look: Any = {"colour": theme.RESCUE, "format": theme.amount}
        top = rescues.budget or 1
        self.money.draw("Who gets the cash", names, rescue.amounts, top=top, ranked=True, **look)
        avoided = {
            "→ " * (rule == rescues.chosen) + _RULES.get(rule, rule): other.avoided
            for rule, other in rescues.by_policy.items()
        }
        title = "Loss avoided in all, by who gets the cash first"
        _draw_amounts(self.rules, title, avoided, theme.RESCUE)
        fallen, spent = int(rescue.before.defaulted.sum()), rescue.amounts.sum()
        if not fallen:
            return "No bank defaults, so there is nobody to rescue. Raise the shock under “More”."
        if not spent:
            return f"{count_defaults(fallen, len(names))}, and nothing is spent. Raise the budget."
        verdict = f"avoids a loss of {money(abs(rescue.avoided), self.unit)}"
        if rescue.avoided < -1e-9 * before.sum():
            verdict = f"adds a loss of {money(-rescue.avoided, self.unit)}, through default costs"
        left = fallen - rescue.saved
        defaults = f"goes from {fallen} to {left}" if rescue.saved else f"stays at {fallen}"
        helped = bank_words(*chosen(names, rescue.amounts > 0))
        return (
            f"Giving {money(spent, self.unit)} to {helped} {verdict}. "
            f"The number of defaults {defaults}."
        )


def _draw_amounts(bars: RankingBars, title: str, amounts: Mapping[str, float], colour: str) -> None:
    values = list(amounts.values())
    top = max(*values, 0) or 1
    bars.draw(title, list(amounts), values, top=top, colour=colour, format=theme.amount)


def largest(values: Floats, tie_break: Floats) -> np.ndarray:
    return np.lexsort([-tie_break, -values])[:_MOST_ROWS]


def by_bank(what: str, banks: np.ndarray, names: tuple[str, ...]) -> str:
    if len(banks) == len(names):
        return what
    return f"{what}: the largest {len(banks)} of {len(names):,}"


def _round_up(largest: float) -> float:
    """A round end for an axis, so that it seldom moves."""
    largest = largest if largest > 0 else 1.0
    power = 10.0 ** math.floor(math.log10(largest))
    return next(step * power for step in (1, 1.5, 2, 3, 5, 7, 10) if step * power >= largest)


def _of_assets(label: str, shares: Floats) -> Axis:
    """In money, the bank that is hit would dwarf all the others."""
    top = _round_up(max(shares.max(), 0.01))
    label += ", as a share of the bank's assets"
    return Axis(label, 0, top, lambda share: f"{_short(100 * share, 100 * top)}%")


def money_axis(label: str, largest: float, least: float = 0.0) -> Axis:
    """An axis with short ticks."""
    top = _round_up(max(largest, -least))
    low = -_round_up(max(-least, top / 5)) if least < 0 else 0
    thousands = min(max(int(math.log10(top) - 0.5) // 3, 0), len(_UNITS) - 1)
    label += f", in {_UNITS[thousands]}" * bool(thousands)
    return Axis(label, low, top, lambda x: _short(x / 1000**thousands, top / 1000**thousands))


def _short(value: float, scale: float) -> str:
    """A number to the third digit of ``scale``, without trailing zeros."""
    return theme.amount(round(value, max(0, 2 - math.floor(math.log10(0.99 * scale)))))
