"""The workbench's choice of a valuation rule, and its view of all the rules side by side."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import traitlets

from ....core.clearing import Clearing
from ....core.errors import InputError
from ....models import stress
from ....models.stress.rules import (
    RULE_PARAMETERS,
    RULES,
    describe_rule,
    parameters_of,
    standard_rules,
)
from ....models.valuation import Rule
from ...components import Axis, Choice, HeatMap, Part, Slider, StackedBars, theme
from ...components.parameters import Parameter, share_slider
from .data import WorkbenchData
from .views import HEIGHT, View

OWN = "own"
_MOST_ROWS = 12
# For a narrow chart, and for the head of a column.
_SHORT = {
    "Eisenberg-Noe": ("E.-Noe", "EN"),
    "Furfine": ("Furfine", "F"),
    "Rogers-Veraart": ("R.-Veraart", "RV"),
    "Linear DebtRank": ("Linear DR", "LD"),
    "Merton": ("Merton", "M"),
    "Black-Cox": ("Black-Cox", "BC"),
    "Single-hit DebtRank": ("Single DR", "SD"),
}


class Function(Parameter):
    """A function that the user wrote, or "". A file cannot hold it, and stores its name."""

    def check(self, value: Any) -> Any:
        if isinstance(value, type) or not (callable(value) or isinstance(value, str)):
            raise InputError(f"{self.name} must be a function, but it is {value!r}.")
        return value

    def to_json(self, value: Any) -> Any:
        return value if isinstance(value, str) else getattr(value, "__name__", "function")


class WithRules(WorkbenchData):
    rule = Choice(
        "eisenberg_noe",
        "Debts are valued by",
        {**{key: kind.label for key, kind in RULES.items()}, OWN: "your own rule"},
    )
    recovery = share_slider(RULE_PARAMETERS["recovery"], "Recovery in a default")
    alpha = share_slider(RULE_PARAMETERS["alpha"], "Outside assets kept in a default")
    beta = share_slider(RULE_PARAMETERS["beta"], "Claims kept in a default")
    volatility = Slider(
        RULE_PARAMETERS["volatility"], "Volatility of assets", unit="%", low=0, high=0.3, step=0.005
    )
    own_rule = Function("")
    own_impact = Function("")

    def rules(self) -> dict[str, Rule]:
        """Every rule on offer, with the sliders' parameters."""
        standard = standard_rules(**{name: getattr(self, name) for name in RULE_PARAMETERS})
        return {**standard, **({OWN: self.own_rule} if callable(self.own_rule) else {})}

    def _chosen_rule(self) -> Rule:
        if self.rule == OWN and not callable(self.own_rule):
            saved = f"This scenario used your function {self.own_rule}, which a file cannot hold. "
            raise InputError(
                f"{saved * bool(self.own_rule)}In Python, pass your function as "
                "fw.explore(system, rule=your_function), or choose another rule."
            )
        return self.rules()[self.rule]

    @property
    def _rule_parameters(self) -> list[str]:
        return parameters_of(RULES[self.rule]) if self.rule in RULES else []

    def _rule_in_words(self, with_picture: bool) -> list[str]:
        if self.rule == WithRules.rule.default_value:
            return []
        unpaid = ["“Unpaid” is the value that a debt has lost."] * with_picture
        return [describe_rule(self._chosen_rule()), *unpaid]

    def _own_impact(self) -> Any:
        if self.own_impact and not callable(self.own_impact):
            raise InputError(
                f"This scenario used your function {self.own_impact}, which a file cannot hold. "
                "In Python, pass it as price_impact again, or press “Use the linear price impact”."
            )
        return self.own_impact

    @traitlets.observe("price_impact")
    def _on_linear_impact(self, _change: Any) -> None:
        if not self._updating:  # a number that is assigned takes the place of a function
            self.own_impact = ""

    @classmethod
    def _checked(cls, parameters: Mapping[str, Any]) -> dict[str, Any]:
        """A rule or a function may stand for a menu's entry, as it does in `stress.StressTest`."""
        given = dict(parameters)
        if callable(given.get("price_impact")):
            given["own_impact"] = given.pop("price_impact")
            given.setdefault("fire_sales", True)
        elif "price_impact" in given:
            given.setdefault("own_impact", "")
        if "rule" in given and given["rule"] is None:
            given["rule"] = cls.rule.default_value
        if callable(rule := given.get("rule")):
            key = next((key for key, kind in RULES.items() if type(rule) is kind), OWN)
            values = {} if key == OWN else {p: getattr(rule, p) for p in parameters_of(rule)}
            for name in [name for name in values if name in given]:
                raise InputError(f"The rule brings its own {name}. Leave out {name}=.")
            fits = (np.isscalar(x) and x <= getattr(cls, p).high for p, x in values.items())
            given |= (
                {"rule": key, **values}
                if key != OWN and all(fits)
                else {"rule": OWN, "own_rule": rule}
            )
        return super()._checked(given)


def with_visible_rounds(clearing: Clearing) -> Clearing:
    """Values settle over many rounds in which nothing can be seen to move. Skip those."""
    if not clearing.rounds:
        return clearing
    moves = sum(abs(state.ratios - clearing.ratios).max() > 1e-3 for state in clearing.rounds)
    shown = max(moves, int(clearing.default_round.max()))
    return replace(clearing, rounds=(*clearing.rounds[:shown], clearing.rounds[-1]))


class RulesView(View):
    title = "How much depends on the rule?"
    # A rule that is left out names the switch that would bring it back.
    first_charts, first_controls = (0, 1), ("channels", "selected", "shock")

    def __init__(self) -> None:
        self.totals, self.banks = StackedBars(440, HEIGHT), HeatMap(350, HEIGHT)
        self.columns: Any = [[self.totals], [self.banks]]

    def draw(self, found: stress.RuleComparison) -> str:
        if not (found.equity_lost and (whole := found.equity.sum())):
            raise InputError(next(iter(found.refused.values()), "No bank has any equity to lose."))
        labels, lost = [*found.equity_lost], np.array([*found.equity_lost.values()])
        short, initials = zip(
            *(_SHORT.get(each, ("Your rule", "Y")) for each in labels), strict=True
        )
        shares, direct = lost.sum(axis=1) / whole, found.direct.sum() / whole
        self.totals.draw(
            "Equity lost under each rule",
            labels if self.totals.width >= 400 else short,
            [
                Part("direct hit", np.full(len(labels), direct), theme.GREY),
                Part("passed on", shares - direct, theme.DEFAULT, hollow=True),
            ],
            Axis("share of all banks' equity", 0, 1, theme.percent),
        )
        banks = np.sort(np.argsort(-lost.max(axis=0), kind="stable")[:_MOST_ROWS])
        self.banks.draw(
            "% of each bank's equity, by the rules' initials",
            (100 * lost[:, banks] / np.where(found.equity > 0, found.equity, 1)[banks]).T.round(),
            [found.names[bank] for bank in banks],
            initials,
            top=100,
        )
        least, most = (
            f"{theme.percent(shares[i])} ({labels[i]})" for i in (shares.argmin(), shares.argmax())
        )
        said = f"The loss runs from {least} to {most} of all equity."
        if np.ptp(shares) < 5e-4:
            which = "each rule shown" if labels[1:] else labels[0]
            said = f"The loss is {theme.percent(shares[0])} of all equity under {which}."
        if refused := [*found.refused.values()]:
            said += f" Left out: {theme.counted(len(refused), 'rule')}. {refused[0]}"
        return said
