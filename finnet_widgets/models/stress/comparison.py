"""One shock under several valuation rules, side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.conversion import converting
from ...core.errors import InputError
from ...core.inputs import Floats, Mask, Names
from ...core.tables import DataFrame, Tabular, bank_frame
from .. import valuation
from ..valuation import Rule
from ..valuation.rules import StandardRule
from .rules import label_of, standard_rules
from .scenario import StressTest

SINGLE_HIT = "Single-hit DebtRank"


@dataclass(frozen=True, eq=False, repr=False)
class RuleComparison(Tabular):
    """Losses here stop at a bank's equity, since single-hit DebtRank counts none beyond that.

    Attributes:
        equity: each bank's, before the shock
        direct: the equity that the shock itself takes
        equity_lost: {rule: the equity that each bank has lost in the end}
        wiped_out: {rule: which banks have none left}
        refused: {rule: why it has no meaning in this test}
    """

    names: Names
    equity: Floats
    direct: Floats
    equity_lost: Mapping[str, Floats]
    wiped_out: Mapping[str, Mask]
    refused: Mapping[str, str]

    def to_frame(self) -> DataFrame:
        columns = {"equity": self.equity, "direct_hit": self.direct, **self.equity_lost}
        return bank_frame(self.names, columns)

    def _footnotes(self) -> Sequence[str]:
        return [*self.refused.values()]


@converting(StressTest)
def compare_rules(test: StressTest, rules: Rule | Sequence[Rule] | None = None) -> RuleComparison:
    """The equity that each bank loses under each rule, and under single-hit DebtRank.

    By default the rules are the six standard ones and the test's own. They share its parameters,
    and take round numbers for the rest. Rules of one name are numbered in the order given.
    """
    if rules is None:
        own = vars(test.rule) if isinstance(test.rule, StandardRule) else {}
        every = [*standard_rules(**own).values(), *filter(None, [test.rule])]
        rules = [*{label_of(rule): rule for rule in every}.values()]
    rules = [rules] if callable(rules) else [*rules]
    labels = [*map(label_of, rules)]
    equity, lost, refused = test.system.net_worth.clip(0), {}, {}
    for i, (label, rule) in enumerate(zip(labels, rules, strict=True)):
        if labels.count(label) > 1:
            label = f"{label} ({labels[: i + 1].count(label)})"
        try:
            lost[label] = np.minimum(equity, test.replace(rule=rule).losses())
        except InputError as error:
            refused[label] = str(error)
    try:
        if test.channels != ("debts",):
            raise InputError(f"{SINGLE_HIT} spreads through debts alone.")
        lost[SINGLE_HIT] = (
            equity * valuation.single_hit_debtrank(test.system, test.direct_hit).distress
        )
    except InputError as error:
        refused[SINGLE_HIT] = str(error)
    gone = {label: (loss >= equity * (1 - 1e-9)) & (loss > 0) for label, loss in lost.items()}
    direct = np.minimum(equity, test.direct_hit)
    return RuleComparison(test.names, equity, direct, lost, gone, refused)
