"""The puzzle of 14_robust_yet_fragile: one network that must stand a small loss and a large one."""

from __future__ import annotations

from typing import Any

from ...core.clearing import Clearing
from ...core.tables import DataFrame
from ...widgets.components import Choice, NetworkView, Slider, theme
from ...widgets.components.parameters import ByBank
from ...widgets.explorers.classics.common import equity_left, who_defaults
from ...widgets.explorers.scene import TieScene, picture_of
from ..exercises.robust_yet_fragile import SIX_BANKS
from .board import Aim, Puzzle

_HEXAGON = [(0.08, 0.5), (0.29, 0), (0.71, 0), (0.92, 0.5), (0.71, 1), (0.29, 1)]


class FirebreakPuzzle(TieScene):
    """Parameters: ``group_size`` and ``weak_link``, as in `classics.groups`. The result is a
    `Clearing` with two scenarios: the small loss, and the large one."""

    kind = "puzzle.firebreak"
    title = "Can one network stand both losses?"
    premise = (
        "Each bank has €1 of equity and owes €6: some to outsiders, and the rest to its group."
    )
    _footnote = "Each bank has a cash flow of €10, and first pays its depositors €9."
    presets = {"Separate pairs": {}, "Complete": {"weak_link": 1.2}}

    group_size = Choice(2, "Banks in a group", (2, 3))
    weak_link = Slider(0, "Debt to each outsider", unit="€", low=0, high=1.2, step=0.02)
    positions = ByBank({str(bank): place for bank, place in enumerate(_HEXAGON)}, pair=True)

    def build(self) -> Any:
        self.views = [self._wired(NetworkView(395, 280)) for _ in SIX_BANKS.losses]
        return ["group_size", "weak_link"], [[view] for view in self.views]

    def compute(self) -> Clearing:
        return SIX_BANKS.clear(self.group_size, self.weak_link)

    def draw(self, result: Clearing) -> str:
        network, said = SIX_BANKS.network(self.group_size, self.weak_link), []
        look: Any = {"shocked": ("0",), "widest": SIX_BANKS.debt, "amounts": False}
        for view, size, loss in zip(self.views, ("small", "large"), SIX_BANKS.losses, strict=True):
            state = SIX_BANKS.clear(self.group_size, self.weak_link, loss)
            title = f"The {size} loss: €{loss:g}"
            view.draw(picture_of(title, network, state, tags=equity_left(state), **look))
            said.append(f"{size.capitalize()} loss: {who_defaults(state)}")
        savers = theme.euros(result.senior_unpaid[-1].sum(), 2)
        return f"{'. '.join(said)}, and bank 0's depositors lose {savers}."

    def frame_of(self, result: Clearing) -> DataFrame:
        return result.to_frame().assign(deposits_unpaid=result.senior_unpaid.ravel())


def _aims(puzzle: FirebreakPuzzle) -> list[Aim]:
    small, large = puzzle.result.defaulted.sum(axis=1)
    most = SIX_BANKS.most
    return [
        Aim("the small loss topples only 1 bank", small == 1, f"{small}"),
        Aim(f"the large loss topples at most {most} banks", large <= most, f"{large}"),
    ]


PUZZLES = [
    Puzzle("robust.firebreak", FirebreakPuzzle, _aims, lambda p: [p.group_size, p.weak_link])
]
