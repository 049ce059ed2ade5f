"""Three standard rules and the reader's own, on the same banks and the same shock."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ....core.errors import InputError, listing
from ....core.inputs import Floats
from ....core.tables import DataFrame, Tabular
from ....models import valuation
from ...components import Axis, Choice, Curve, RankingBars, Series, theme
from ...components.parameters import share_slider
from ...components.player import END
from ..sentences import cents
from .ring import (
    DEBTS,
    EQUITY,
    MOST_LOAN,
    NAMES,
    RingScene,
    Run,
    loan_slider,
    marked_down,
    ring,
    shock_slider,
    who_defaults,
)


class _Look(NamedTuple):
    label: str
    in_a_sentence: str
    colour: str
    dashed: bool


_LOOKS = {
    "clearing": _Look("Clearing", "clearing", theme.BLUE, False),
    "fixed": _Look("Fixed loss", "a fixed loss", theme.GREEN, True),
    "debtrank": _Look("DebtRank", "DebtRank", theme.VERMILLION, False),
    "own": _Look("Your rule", "your rule", theme.PURPLE, True),
}
_LABELS = {rule: look.label for rule, look in _LOOKS.items()}
_MOST_SHOCK = 30
_SHOCKS = np.linspace(0, _MOST_SHOCK, 61)
_TOP = len(NAMES) * MOST_LOAN


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Tabular):
    """A `Run` for each rule."""

    runs: Mapping[str, Run]

    def to_frame(self, step: int = END) -> DataFrame:
        frames = {_LABELS[rule]: run.to_frame(step) for rule, run in self.runs.items()}
        return pd.concat(frames, names=["rule"])


class RulesExplorer(RingScene):
    """Parameters: the ``shock`` to bank A, the ``loan`` that each bank owes the next, the fixed
    rule's ``loss_given_default``, and the ``rule`` that the network shows. The result is a
    `Comparison`.

    Args:
        own_rule: a function of `valuation.Books`, to run beside the others. It is code, so saved
            settings do not hold it
    """

    kind = "valuation.rules"
    title = "How far do the rules disagree?"
    premise = f"The same banks, each with equity of €{EQUITY}, and the same shock under every rule."
    presets: Mapping[str, Mapping[str, Any]] = {
        "Small shock": {"shock": 4},
        "Bank A just stands": {},
        "Bank A just fails": {"shock": 11},
    }

    shock = shock_slider(9.0, high=_MOST_SHOCK)
    rule = Choice("debtrank", "Network under", _LABELS)
    loan = loan_slider(MOST_LOAN)
    loss_given_default = share_slider(0.6, "Fixed loss in a default")

    def __init__(
        self,
        preset: str | None = None,
        *,
        own_rule: Callable[[valuation.Books], Any] | None = None,
        **parameters: Any,
    ) -> None:
        if own_rule is not None and not callable(own_rule):
            raise InputError("own_rule must be a function: its name, without brackets after it.")
        self._is_unwritten = own_rule is not None and _is_unwritten(own_rule)
        self._own_rule = None if self._is_unwritten else own_rule
        self._curves: dict[tuple[float, float], dict[str, Floats]] = {}
        if self._own_rule:
            self.presets = {name: {**each, "rule": "own"} for name, each in self.presets.items()}
            parameters.setdefault("rule", "own")
        super().__init__(preset, **parameters)

    def build(self) -> Any:
        self._build_rounds(400, 300)
        self.bars, self.curve = RankingBars(380, 300), Curve(520, 300)
        controls = [self.player, "shock", "rule", "loan", "loss_given_default"]
        return controls, [[self.view], [self.bars, self.curve]]

    def compute(self) -> Comparison:
        # As a plain function, clearing goes round by round like the others, and does not leap.
        rules: dict[str, valuation.Rule] = {
            "clearing": valuation.EisenbergNoe().__call__,
            "fixed": valuation.Furfine(1 - self.loss_given_default),
            "debtrank": valuation.LinearDebtRank(),
            **({"own": self._own_rule} if self._own_rule else {}),
        }
        if self.rule not in rules:
            raise InputError(
                'You have given no rule of your own yet. Choose another under "Network under", or '
                "write a function and run RulesExplorer(own_rule=my_rule)."
            )
        system = ring(self.loan)
        if self._setting not in self._curves:
            shocks = np.outer(_SHOCKS, [1, 0, 0])
            ends = {name: valuation.revalue(system, rule, shocks) for name, rule in rules.items()}
            losses = {name: marked_down(system, end).sum(axis=1) for name, end in ends.items()}
            self._curves[self._setting] = losses
        return Comparison({name: Run.of(system, rule, self.shock) for name, rule in rules.items()})

    def draw(self, result: Comparison) -> str:
        self.player.last = max(len(run.rounds) for run in result.runs.values()) - 1
        step, runs = self.player.shown, result.runs
        lost = {rule: marked_down(run.system, run.at(step)).sum() for rule, run in runs.items()}
        self.draw_ring(f"{_LABELS[self.rule]}, {self.when}", runs[self.rule], self.shock > 0)
        self.bars.draw(
            f"Marked off the loans {self.when}",
            [_LABELS[rule] for rule in lost],
            [*lost.values()],
            top=_TOP,
            colour=theme.DEFAULT,
            format=cents,
        )
        self.curve.draw(
            "Marked off in the end, for every shock",
            Axis("Shock to bank A (€)", 0, _MOST_SHOCK),
            Axis("Marked off (€)", 0, _TOP + 2),
            [
                Series(_LABELS[rule], _SHOCKS, losses, _LOOKS[rule].colour, _LOOKS[rule].dashed)
                for rule, losses in self._curves[self._setting].items()
            ],
            current=self.shock,
            legend=True,
        )
        amounts = (f"{cents(lost[r])} under {_LOOKS[r].in_a_sentence}" for r in lost)
        return (
            f"{self.when.capitalize()}, after a shock of {cents(self.shock)}, the loans "
            f"between banks have lost {listing(amounts, 4)}. "
            f"{who_defaults(runs[self.rule].at(step))} under {_LOOKS[self.rule].in_a_sentence}."
        )

    def caution(self) -> str:
        return self._is_unwritten * (
            "Your rule still returns the three dots, so it is left out. Write it, and then run "
            "its cell and this one again."
        )

    def footnote(self) -> str:
        return (
            "Clearing is the rule of Eisenberg and Noe (2001), the rule of a fixed loss is "
            f"Furfine's (2003), here with {self.loss_given_default:.0%}, and DebtRank is the "
            f"linear rule of Bardoscia et al. (2015). {super().footnote()}"
        )

    @property
    def _setting(self) -> tuple[float, float]:
        """All that the curves depend on."""
        return self.loan, self.loss_given_default


def _is_unwritten(rule: Callable[[valuation.Books], Any]) -> bool:
    """Whether it is still an exercise's stub."""
    healthy = np.array([DEBTS + EQUITY - MOST_LOAN, MOST_LOAN, DEBTS, 0, EQUITY], float)
    return rule(valuation.Books(*healthy)) is ...
