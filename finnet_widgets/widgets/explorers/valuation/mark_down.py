"""Under linear DebtRank a loss goes round a ring, though every bank can still pay."""

from __future__ import annotations

from typing import Any

from ....models import valuation
from ...components import Axis, Part, StackedBars, theme
from .ring import (
    EQUITY,
    NAMES,
    RingScene,
    Run,
    loan_slider,
    marked_down,
    ring,
    shock_slider,
    who_defaults,
)


class MarkDownExplorer(RingScene):
    """Parameters: the ``shock`` to bank A, and the ``loan`` that each bank owes the next. The
    result is a `Run`."""

    kind = "valuation.mark_down"
    title = "Can a loss spread if nobody defaults?"
    premise = (
        f"Each bank starts with equity of €{EQUITY}. Its debt loses value in step with that equity."
    )
    presets = {
        "Small loans": {},
        "Tiny shock": {"shock": 0.5},
        "Tiny shock, large loans": {"shock": 0.5, "loan": 12},
    }

    shock = shock_slider(4.0, high=12)
    loan = loan_slider(5)

    def build(self) -> Any:
        self._build_rounds(400, 300)
        self.losses = StackedBars(380, 300)
        return [self.player, "shock", "loan"], [[self.view], [self.losses]]

    def compute(self) -> Run:
        return Run.of(ring(self.loan), valuation.LinearDebtRank(), self.shock)

    def draw(self, result: Run) -> str:
        self.player.last = len(result.rounds) - 1
        state = result.at(self.player.shown)
        passed_on = marked_down(result.system, state)
        self.draw_ring(f"The debts {self.when}", result, self.shock > 0)
        self.losses.draw(
            f"Total losses {self.when}",
            [f"Bank {name}" for name in NAMES],
            [
                Part("shock", [self.shock, 0, 0], theme.ORANGE),
                Part("claim marked down", passed_on, theme.DEFAULT, hollow=True),
            ],
            Axis("Loss (€)", 0, 20),
            limit=EQUITY,
            limit_label="equity before the shock",
        )
        shock, more = theme.euros(self.shock, 2), passed_on.sum()
        return (
            f"{self.when.capitalize()}, the banks have lost {theme.euros(self.shock + more, 2)}: "
            f"the shock of {shock}, and {theme.euros(more, 2)} marked off their claims on each "
            f"other. {who_defaults(state)}."
        )

    def footnote(self) -> str:
        return f"The rule is linear DebtRank (Bardoscia et al., 2015). {super().footnote()}"
