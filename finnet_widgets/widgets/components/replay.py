"""A cascade player that code can start."""

from __future__ import annotations

from typing import Any

import traitlets

from .player import END, CascadePlayer


class Replay(CascadePlayer):
    def __init__(self, label: str = "Round") -> None:
        super().__init__(label)
        self._play.interval = 900
        self.on_screen = True

    def play(self) -> None:
        """Run on from the present step. The browser keeps the time, so the kernel stays free."""
        if not self.on_screen:  # then no clock would run
            self.step = END
            return
        self._play.playing = False  # so that the clock restarts, even if it is running
        self._play.playing = True

    @traitlets.observe("step")
    def _stop_at_the_end(self, change: Any) -> None:
        # The browser would stop one beat later, and that could cancel the next `play`.
        if change.new == END:
            self._play.playing = False
