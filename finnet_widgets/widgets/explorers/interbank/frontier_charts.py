"""The three charts of the regulator's frontier."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ....core.inputs import Floats
from ....core.sweeps import Sweep
from ....models import interbank
from ...components import Axis, Band, Curve, Points, Series, theme
from ...components.curve import Tag

BANDS = {"shocks": "middle half of shocks", "mean": "mean ± 2 standard errors"}
_INVESTMENT = Axis("What banks invest (€)", 2800, 5800)
_ROOM_FOR_TAGS = 450


class Rule(NamedTuple):
    word: str
    colour: str
    dashed: bool
    tagged: tuple[float, ...]
    other: str


_RULES = {
    "liquidity": Rule("cash", theme.ORANGE, True, (0, 0.3, 0.5), "equity at 8%"),
    "equity": Rule("equity", theme.BLUE, False, (0.04, 0.11, 0.14, 0.2), "cash at 10%"),
}


class Picture(NamedTuple):
    """``ghost`` holds Model 1's curves, for comparison with another model's."""

    now: interbank.PolicyOutcome
    sweeps: Mapping[str, Sweep]
    ghost: Mapping[str, Sweep] | None
    band: str
    target: float

    @property
    def risk_axis(self) -> Axis:
        """It depends on the curves alone, so that no slider moves it."""
        highest = (self.ghost or self.sweeps)["equity"]["risk"].max()
        return Axis(
            "Part of banking that fails in a crisis",
            0,
            0.65 if highest < 0.6 else 1,
            theme.percent_tick,
        )

    def edges(self, outcomes: Sequence[interbank.PolicyOutcome]) -> Floats:
        """The lower and the upper edge of the band."""
        risks = [outcome.risk for outcome in outcomes]
        if self.band == "shocks":
            return np.array([risk.quartiles for risk in risks]).T
        return np.array([risk.mean + np.array([-2, 2]) * risk.error for risk in risks]).T


def draw_frontier(chart: Curve, picture: Picture, curves: bool) -> None:
    now, path = picture.now, picture.sweeps["path"]
    rules = path.settings[-1]
    here = f"now: cash {rules['liquidity']:.0%}, equity {rules['equity']:.1%}".replace(".0%", "%")
    tags = [Tag(now.investment, now.risk.mean, here if chart.width >= _ROOM_FOR_TAGS else "now")]
    series, points = [], []
    ends = [_INVESTMENT.low, _INVESTMENT.high]
    guides = [Series("risk target", ends, picture.target, theme.INK, dashed=True)]
    for name, rule in _RULES.items() if curves else ():
        sweep = picture.sweeps[name]
        x, y = _place(sweep)
        series.append(Series(f"{rule.word} rule alone", x, y, rule.colour, rule.dashed))
        tagged = np.isin(sweep[name], rule.tagged if chart.width >= _ROOM_FOR_TAGS else ())
        words = [f"{rule.word} {value:.0%}" for value in sweep[name]]
        points.append(Points("", x, y, rule.colour, radius=1.5, names=words))
        tags += [Tag(x[k], y[k], words[k]) for k in np.flatnonzero(tagged)]
        if tagged.any() and np.isclose(x[0], x[2]):
            tags.append(Tag(x[2], y[2], "here risk falls at no cost"))
        if picture.ghost:
            label = "baseline" * (name == "equity")
            guides.append(Series(label, *_place(picture.ghost[name]), theme.GREY))
    if everything := picture.sweeps.get("all"):
        x, y = _place(everything)
        best = np.flatnonzero(interbank.efficient(everything))
        best = best[np.argsort(x[best])]
        pairs = [
            f"cash {s['liquidity']:.0%}, equity {s['equity']:.0%}" for s in everything.settings
        ]
        points.insert(0, Points("", x, y, theme.GREY, radius=0.6, names=pairs))
        series.append(Series("best pairs", x[best], y[best], theme.GREEN))
    if len(path) > 1:
        guides.append(Series("", *_place(path), theme.THREAT))
        points.append(Points("your path", *_place(path), theme.THREAT, "diamond", 2))
    points.append(Points("", now.investment, now.risk.mean, radius=6.5, names=["Your rules"]))
    title = "Risk against investment: lower right is better"
    chart.draw(title, _INVESTMENT, picture.risk_axis, series, points, guides=guides, tags=tags)


def draw_rule(chart: Curve, picture: Picture, name: str, value: float) -> None:
    rule, sweep = _RULES[name], picture.sweeps[name]
    x, (low, high) = sweep[name], picture.edges(sweep.outcomes)
    chart.draw(
        f"The {rule.word} rule alone, with {rule.other}",
        Axis(f"{rule.word.capitalize()} requirement", x[0], x[-1], theme.percent_tick),
        picture.risk_axis,
        [Series("", x, sweep["risk"], rule.colour, rule.dashed)],
        [Points("your rules", value, picture.now.risk.mean)],
        bands=[Band(BANDS[picture.band], x, low, high, rule.colour)],
        current=value,
    )


def _place(sweep: Sweep) -> tuple[Any, Any]:
    return sweep["investment"], sweep["risk"]
