"""Section 5: each bank's Shapley value, against measures that need no simulation."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from ....core import measures
from ....core.inputs import Floats
from ....core.shapley import Shapley
from ....models import interbank
from ....models.interbank.blame import contributions_in_batches, rank_correlation
from ...components import Axis, Choice, Curve, Part, Points, theme
from ...components.bank_columns import BankColumns
from ...components.coalition import Coalition
from ...components.curve import Tag
from ...components.parameters import draws_menu
from ...explorer import Explorer
from ..scene import Outcome
from ..sentences import bank_labels, bank_words, chosen
from .shared import TABLE_4, impact_slider, matching_menu, rules_with, table4_system

_QUICK = 1000
_AGREEMENT = (  # by the least rank correlation
    (0.8, "closely follows"),
    (0.3, "only partly follows"),
    (-0.3, "has little to do with"),
    (-np.inf, "tends to run against"),
)
_MEASURES = {
    "total_assets": "size",
    "non_liquid": "risky assets",
    "borrowing": "interbank borrowing",
    "degree_borrowing": "number of lenders",
    "closeness_borrowing": "closeness to lenders",
    "betweenness": "betweenness",
    "eigenvector_borrowing": "eigenvector centrality",
    "backward": "backward linkage",
    "forward": "forward linkage",
    "total_field": "field of influence",
    "total_linkage": "total linkage",
}
_MEANINGS = {
    "total_assets": "total assets",
    "closeness_borrowing": "how few loans separate a bank from the sources of its money",
    "betweenness": "how many shortest chains of loans pass through a bank",
    "eigenvector_borrowing": "high if a bank borrows much from banks that score high",
    "backward": "how much a bank draws on others, along all chains of loans",
    "forward": "how much of a bank's money reaches others, along all chains of loans",
    "total_field": "how much the system changes if a bank trades a little less",
    "total_linkage": "the share of all assets that goes if a bank stops trading",
}


class BlameExplorer(Explorer):
    """Parameters: the price ``impact``, the ``matching``, the ``measure`` to compare with, the
    number of ``draws``, and a ``coalition``. The result adds the measure and ``coalition_risk``
    (over the first 1,000 shocks) to the sampled Shapley values."""

    kind = "interbank.blame"
    title = "Are the biggest banks the most to blame?"
    premise = (
        "Random losses hit 20 banks, and some fail. A bank's blame is how much more of the system "
        "fails, on average, because that bank is hit too."
    )
    _footnote = (
        "The paper's Table 4. Every level depends on our β, our reading of the shocks and our "
        "game: a coalition is worth the mean risk when only its members are hit. "
        "Blame is the Shapley value, and whiskers show two standard errors. Agreement is the "
        "rank correlation."
    )
    first_controls = ("measure", "impact")
    presets = {
        "Against size": {},
        "Against centrality": {"measure": "eigenvector_borrowing"},
        "Hit the top four": {"coalition": [1, 2, 3, 5]},
        "No price impact": {"impact": 0},
    }

    impact = impact_slider().tag(slow=True)
    measure = Choice("total_assets", "Compare blame with", _MEASURES)
    matching = matching_menu().tag(slow=True)
    draws = draws_menu("Random shocks", _QUICK, 6000, 20000)
    coalition = Coalition((), "Hit only these banks", TABLE_4.names)

    def build(self) -> Any:
        self.bars, self.scatter = BankColumns(460, 380), Curve(330, 380)
        self.bars.on_click(self.click)
        controls = ["impact", "measure", "matching", "draws", "coalition"]
        return controls, [[self.bars], [self.scatter]]

    def click(self, name: str) -> None:
        """Add a bank to the coalition, or take it out."""
        type(self).coalition.toggle(self, name)

    def compute(self) -> Outcome | Iterator[tuple[float, Outcome]]:
        self.panel.controls["impact"].continuous_update = False  # each value is a simulation
        system, rules = table4_system(self.matching), rules_with(self.impact)
        shocks = interbank.draw_shocks(system, rules, draws=_QUICK)
        columns = {
            self.measure: _measure(self.matching, self.measure),
            "coalition_risk": interbank.coalition_risk(
                system, shocks, self.coalition, rules
            ).mean(),
        }
        if self.draws == _QUICK:
            return Outcome(_quick_estimate(self.matching, self.impact), columns)
        running = contributions_in_batches(system, rules, self.draws)
        return ((done, Outcome(estimate, columns)) for done, estimate in running)

    def draw(self, result: Outcome) -> str:
        names, values, other = TABLE_4.names, result.values, result.columns[self.measure]
        inside, label = np.isin(names, self.coalition), _MEASURES[self.measure]
        # Two steady scales, as blame grows fivefold over the range of β.
        axis = Axis(
            "Blame (% of all assets)", 0, 0.06 if values.max() < 0.057 else 0.18, theme.percent_tick
        )
        hit = "hit" * bool(self.coalition)
        self.bars.draw(
            "Each bank's blame (black line: margin of error)",
            names,
            [Part("", values, theme.THREAT)],
            axis,
            errors=2 * result.errors,
            points=[Points(hit, np.flatnonzero(inside), axis.high, theme.ORANGE, "triangle")],
            across="Bank (click those to shock)",
        )
        ranked = np.argsort(-values.round(12), kind="stable")
        correlation = rank_correlation(values, other)
        # The leaders on either scale, so that a large bank with little blame is named too.
        named = dict.fromkeys([*ranked[:7], *np.argsort(-other, kind="stable")[:9]])

        def dots(label: str, group: Any, colour: str, glyph: Any = "circle") -> Points:
            banks = bank_labels(chosen(names, group))
            return Points(label, other[group], values[group], colour, glyph, names=banks)

        self.scatter.draw(
            f"Blame against {label}",
            Axis(label.capitalize(), 0, 1.08 * other.max() or 1),
            axis,
            [],
            [dots("", ~inside, theme.THREAT), dots(hit, inside, theme.ORANGE, "triangle")],
            tags=[Tag(other[b], values[b], names[b]) for b in named],
        )
        if self.coalition:
            return (
                f"Hitting only {bank_words(*self.coalition)} fells "
                f"{result.coalition_risk:.1%} of all assets on average. The blame that falls there "
                "when everybody is hit is "
                f"{values[inside].sum():.1%}."
            )
        most = f"Most blame goes to {bank_words(*(names[bank] for bank in ranked[:3]))}."
        meaning = f" ({_MEANINGS[self.measure]})" if self.measure in _MEANINGS else ""
        if correlation is None:
            return f"The comparison with {label}{meaning} is undefined, as all banks tie. {most}"
        verdict = next(words for least, words in _AGREEMENT if correlation >= least)
        score = theme.fixed(correlation, 2)
        return (
            f"Blame {verdict} {label}{meaning}. The rank correlation is {score}, where 1 would "
            f"mean the same order of banks. {most}"
        )


@lru_cache(maxsize=128)
def _quick_estimate(matching: str, impact: float) -> Shapley:
    return interbank.contributions(table4_system(matching), rules_with(impact), draws=_QUICK)


def _measure(matching: str, name: str) -> Floats:
    system = table4_system(matching)
    for source in (system, measures.input_output(system.network, system.total_assets)):
        if hasattr(source, name):
            return getattr(source, name)
    return measures.centralities(system.network)[name]
