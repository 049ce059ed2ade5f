"""What the three scenes on the paper's Example 2 share."""

from __future__ import annotations

from typing import Any

from ....data import demange
from ...components.parameters import BankName, ByBank
from ..scene import NetworkScene, Outcome

SYSTEM = demange.seven_defaulters()
DEFAULTERS = SYSTEM.names[:7]
SAFE_BANK = SYSTEM.names[7]

_PLACES = {
    "1": (0.3, 0.0),
    "2": (0.72, 0.0),
    "3": (1.0, 0.42),
    "4": (0.82, 1.0),
    "5": (0.0, 0.3),
    "6": (0.0, 0.68),
    "7": (0.06, 1.0),
    "8": (0.46, 0.72),
}


class Example2Scene(NetworkScene):
    _footnote = "Example 2 of Demange (2016). Every debt is €1; the cash flows of €0.10 are ours."

    positions = ByBank(_PLACES, pair=True)
    selected = BankName("2")
    _look = {"widest": 1.5}

    def _draw_rescue(self, after: Outcome, **picture: Any) -> None:
        """No bank is ringed, as a ring would pass for the bank that gets the money."""
        title = "Who gets what, and who still defaults"
        self.draw_network(title, after.system, after.clearing, top=7.1, selected="", **picture)
