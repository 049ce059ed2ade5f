"""Section 6: systemic risk against investment, as the two requirements move."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ....core.errors import InputError
from ....core.inputs import as_floats, check_number
from ....core.sweeps import Sweep
from ....core.tables import Tabular
from ....models import interbank
from ....models.interbank.policy import sweep_steps
from ...components import Choice, Curve, Switch, theme
from ...components.parameters import Parameter, share_slider
from ...explorer import Explorer
from .frontier_charts import BANDS, Picture, draw_frontier, draw_rule
from .shared import BANKS, SOLVED, equity_slider, liquidity_slider, rules_with

_LIQUIDITY, _EQUITY = np.arange(0, 51, 5) / 100, np.arange(4, 21) / 100
_TODAY = 0.1, 0.08
_LONGEST_TRAIL = 40


class Trail(Parameter):
    """The pairs of requirements that the user has left behind."""

    def check(self, value: Any) -> Any:
        pairs = as_floats(value, "trail")
        if pairs.size and (pairs.shape[1:] != (2,) or len(pairs) > _LONGEST_TRAIL):
            raise InputError(f"trail must list at most {_LONGEST_TRAIL} pairs (liquidity, equity).")
        return tuple(tuple(check_number(x, "trail", 0, 1) for x in pair) for pair in pairs)


@dataclass(frozen=True, eq=False, repr=False)
class Frontier(Tabular):
    """``now`` is the `interbank.PolicyOutcome` at the present requirements. ``sweeps`` holds the
    other points on screen, by the name of their curve."""

    now: interbank.PolicyOutcome
    sweeps: dict[str, Sweep]

    def to_frame(self) -> pd.DataFrame:
        frames = {name: sweep.to_frame() for name, sweep in self.sweeps.items()}
        return pd.concat(frames, names=["curve", "point"])


class FrontierExplorer(Explorer):
    """Parameters: the ``liquidity`` and ``equity`` requirements, the ``model`` (1 to 4), the price
    ``impact``, the kind of ``band``, a risk ``target``, ``all_pairs`` to sweep both rules at once,
    ``curves`` to draw what each rule does alone, and the ``trail`` of earlier settings."""

    kind = "interbank.frontier"
    title = "Safer with cash, or equity?"
    premise = (
        "Twenty banks, with returns that we chose, must keep some deposits as cash, and fund some "
        "investments with equity: the owners' own money."
    )
    _footnote = (
        f"{SOLVED} Every point meets the same 1,000 shocks. Levels depend on our β and our "
        "reading of the shocks, so trust the shapes. Today's rules ask for cash of α = 10% "
        "(the paper's liquidity requirement) and equity of γ = 8%."
    )
    first_charts = (0,)
    first_controls = ("liquidity", "equity")
    presets = {
        "Today's rules": {},
        "More cash": {"liquidity": 0.4},
        "More equity": {"equity": 0.11},
        "Much more equity": {"equity": 0.16},
        "No fire sales": {"model": 3},
    }

    liquidity = liquidity_slider()
    equity = equity_slider()
    model = Choice(1, "Model", {k: f"{k}: {words}" for k, words in interbank.MODELS.items()})
    impact = Choice(1, "Price impact", (0.5, 1, 1.5), symbol="β", unit="% per 1,000 sold")
    target = share_slider(0.1, "Risk target", 0.5)
    band = Choice("shocks", "Bands show", BANDS)
    all_pairs = Switch(False, "Sweep all pairs of rules").tag(slow=True)
    curves = Switch(True, "Show each rule alone")
    trail = Trail(())

    def build(self) -> Any:
        self.frontier = Curve(470, 380)
        self.by_liquidity, self.by_equity = Curve(320, 280), Curve(320, 280)
        self.observe(self._leave_trail, ["liquidity", "equity"])
        controls = ["liquidity", "equity", "model", "impact", "target", "band", "all_pairs"]
        return [*controls, "curves"], [[self.frontier], [self.by_liquidity, self.by_equity]]

    def compute(self) -> Frontier | Iterator[tuple[float, Frontier]]:
        rules = _rules(self.model, self.impact)
        return self._in_steps(rules) if self._is_long(rules) else next(self._in_steps(rules))[1]

    def draw(self, result: Frontier) -> str:
        ghost = _references(_rules(1, self.impact)) if self.model != 1 else None
        picture = Picture(result.now, result.sweeps, ghost, self.band, self.target)
        draw_frontier(self.frontier, picture, self.curves)
        draw_rule(self.by_liquidity, picture, "liquidity", self.liquidity)
        draw_rule(self.by_equity, picture, "equity", self.equity)
        now, today = result.now, _outcome(_rules(self.model, self.impact), *_TODAY)
        change = round(now.investment / today.investment - 1, 3)
        verdict = "meets" if now.risk.mean <= self.target else "misses"
        risk = (
            f"a crisis fells {now.risk.mean:.1%} of banking on average, which {verdict} the "
            f"target of {theme.percent(self.target)}."
        )
        if (self.liquidity, self.equity) == _TODAY:
            advice = self._which_rule(result) if self.curves else "Raise one rule at a time."
            return f"Under today's rules {risk} {advice}"
        cost = (
            f"{abs(change):.1%} {'more' if change > 0 else 'less'} than" if change else "as much as"
        )
        return f"Under your rules {risk} Banks invest {cost} under today's rules."

    def _which_rule(self, result: Frontier) -> str:
        """Which of the two curves meets the target with more investment."""
        cash, equity = (
            sweep["investment"][sweep["risk"] <= self.target].max(initial=0).round()
            for sweep in (result.sweeps["liquidity"], result.sweeps["equity"])
        )
        if not cash and not equity:
            return "Neither rule alone gets there."
        if cash == equity:
            return "Either rule alone meets it at the same cost."
        better, other = ("equity", "cash") if equity > cash else ("cash", "equity")
        if min(cash, equity):
            return f"The {better} rule alone meets it with more investment than the {other} rule."
        return f"The {better} rule alone can meet it, and the {other} rule cannot."

    def _is_long(self, rules: interbank.Calibration) -> bool:
        return self.all_pairs and rules not in _ALL_PAIRS

    def _in_steps(self, rules: interbank.Calibration) -> Iterator[tuple[float, Frontier]]:
        def at(*pairs: tuple[float, float]) -> Sweep:
            settings = tuple({"liquidity": alpha, "equity": gamma} for alpha, gamma in pairs)
            return Sweep(settings, tuple(_outcome(rules, *pair) for pair in pairs))

        here = self.liquidity, self.equity
        now = _outcome(rules, *here)
        sweeps = {"now": at(here), "path": at(*self.trail, here), **_references(rules)}
        if not self._is_long(rules):
            yield 1, Frontier(now, sweeps | ({"all": _ALL_PAIRS[rules]} if self.all_pairs else {}))
            return
        for done, sweep in sweep_steps(BANKS, _LIQUIDITY, _EQUITY, rules):
            if done == 1:
                _ALL_PAIRS[rules] = sweep
            yield done, Frontier(now, {**sweeps, "all": sweep})

    def _leave_trail(self, change: Any) -> None:
        if not self._updating:  # a preset or a loaded file brings its own trail
            left = {"liquidity": self.liquidity, "equity": self.equity, change.name: change.old}
            with self.without_redraw():
                self.trail = [*self.trail, tuple(left.values())][-_LONGEST_TRAIL:]


_ALL_PAIRS: dict[interbank.Calibration, Sweep] = {}


def _rules(model: int, impact: float) -> interbank.Calibration:
    return rules_with(impact).for_model(model)


@lru_cache(maxsize=512)
def _outcome(rules: interbank.Calibration, alpha: float, gamma: float) -> interbank.PolicyOutcome:
    return interbank.sweep_requirements(BANKS, alpha, gamma, rules).outcomes[0]


@lru_cache(maxsize=16)
def _references(rules: interbank.Calibration) -> dict[str, Sweep]:
    """Each rule alone, with the other as it is today."""
    return {
        "liquidity": interbank.sweep_requirements(BANKS, _LIQUIDITY, None, rules),
        "equity": interbank.sweep_requirements(BANKS, None, _EQUITY, rules),
    }
