"""Example 4: the order of default is not the order of threat."""

from __future__ import annotations

from typing import Any

from ....core.tables import DataFrame
from ....data import demange
from ....models import threat
from ...components import RankingBars, Slider, Step, Switch
from ...components.parameters import ByBank
from ...components.player import player_for
from ..scene import NetworkScene, RoundsScene, draw_unpaid, payment_tags
from ..sentences import bank_labels, bank_words, cents, describe_cascade, leaders

_PLACES = {"1": (0.25, 0), "2": (1, 0), "3": (1, 1), "4": (0.45, 1), "5": (0, 1)}


class FirstToFallExplorer(NetworkScene, RoundsScene):
    """Parameters: ``share`` of bank 1's debt that it owes bank 2, the default round ``step``,
    and whether to ``reveal`` the indices. The result is a `threat.ThreatAnalysis`."""

    kind = "threat.first_to_fall"
    title = "Should we rescue the first bank to fall?"
    premise = (
        "A bank falls (defaults) when it cannot pay all that it owes. Its lenders then get "
        "less, and may fall in the next round."
    )
    _footnote = (
        "Example 4 of Demange (2016) has a share of 1/3; the cash flows are ours. The debts "
        "of banks 2 and 3 move with the share, so that all three still fall in turn."
    )
    presets = {
        "Watch them fall": {},
        "Example 4": {"step": -1, "reveal": True},
        "A tie": {"step": -1, "reveal": True, "share": 0.5},
        "Bank 1 leads": {"step": -1, "reveal": True, "share": 0.8},
    }

    first_controls = ("step", "reveal")

    share = Slider(1 / 3, "Share that bank 1 owes bank 2", low=0.1, high=0.9, step=1 / 60)
    step = Step(1)
    reveal = Switch(False, "Reveal where a rescue does most")
    positions = ByBank(_PLACES, pair=True)

    def build(self) -> Any:
        self.build_network(height=340)
        self.bars, self.player = RankingBars(350, 170), player_for(self)
        columns = [[self.view], [self.bars, self.sheet]]
        return ["share", self.player, self.bank_menu, "reveal"], columns

    def compute(self) -> threat.ThreatAnalysis:
        return threat.analyse(demange.first_to_fall(self.share), keep_rounds=True)

    def draw(self, result: threat.ThreatAnalysis) -> str:
        clearing, names = result.clearing, bank_labels(result.system.names)
        state = self._on_screen(clearing)
        title = f"Round {self.player.shown} of {self.player.last} of the cascade"
        rounds = zip(result.system.names, clearing.default_round, strict=True)
        tags = {name: "falls next" for name, fall in rounds if fall == self.player.shown + 1}
        tags |= payment_tags(state)
        self.draw_network(title, result.system, state, widest=2.7, top=4.5, tags=tags)
        sentence = describe_cascade(clearing, self.player.shown)
        if not self.reveal:
            draw_unpaid(self.bars, names, state, "Share of its debt that each leaves unpaid")
            return sentence
        index, title = result.threat_index, "Debt repaid by a euro of rescue, at the end"
        self.bars.draw(title, names, index, top=3, format=cents)
        best = leaders(result.system.names, index)
        aside = "" if "1" in best else ", though bank 1 falls first"
        return f"{sentence} A rescue does most at {bank_words(*best)}{aside}."

    def frame_of(self, result: threat.ThreatAnalysis) -> DataFrame:
        frame = self._frame_on_screen(result.clearing)
        return frame.assign(threat_index=result.threat_index) if self.reveal else frame
