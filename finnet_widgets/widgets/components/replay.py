"""A cascade player that code can start."""

from __future__ import annotations

from .player import CascadePlayer


class Replay(CascadePlayer):
    def __init__(self, label: str = "Round") -> None:
        super().__init__(label)
        self._play.interval = 900

    def play(self) -> None:
        """Run on from the present step. The browser keeps the time, so the kernel stays free."""
        self._play.playing = True
