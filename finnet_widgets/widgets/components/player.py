"""Controls that step through the rounds of a cascade."""

from __future__ import annotations

from typing import Any

import ipywidgets as widgets
import traitlets

from .layout import WHOLE_LABEL, button, later

END = -1
_LONGEST_PLAY, _SHORTEST_ROUND = 8000, 350  # milliseconds


class CascadePlayer(widgets.HBox):
    """``step`` runs from 0 to ``last``. At the end it is -1, so that it stays at the end when
    the cascade grows or shrinks. In play, each round shows for ``milliseconds``, or for less
    if there are many."""

    control_name = "step"

    step = traitlets.Int(END, min=END)
    last = traitlets.Int(0, min=0)
    playing = traitlets.Bool(False, read_only=True)

    def __init__(self, label: str = "Round", *, milliseconds: int = 1100) -> None:
        self._milliseconds, self._syncing, self._run = milliseconds, False, object()
        self._slider = widgets.IntSlider(description=label, style=WHOLE_LABEL)
        self._play = button("Play", self._play_or_pause)
        self._buttons = [
            button("Back", lambda: self._choose(self.shown - 1)),
            button("Next", lambda: self._choose(self.shown + 1)),
            self._play,
        ]
        super().__init__([self._slider, *self._buttons])
        self.add_class("finnet-row").add_class("finnet-player")
        self._slider.observe(lambda c: None if self._syncing else self._choose(c.new), "value")
        self._sync()

    @property
    def shown(self) -> int:
        return self.last if self.step == END else min(self.step, self.last)

    @property
    def pace(self) -> int:
        """The milliseconds for which each round shows in play."""
        return int(min(self._milliseconds, max(_LONGEST_PLAY / max(self.last, 1), _SHORTEST_ROUND)))

    def play(self) -> None:
        """Run on from the present step, on the kernel's event loop, which stays free."""
        run = self._run = object()  # an earlier run's clock then finds itself out of date

        def advance() -> None:
            if self.playing and self._run is run:
                self._go(self.shown + 1)
                if self.playing:
                    later(self.pace / 1000, advance)

        self.set_trait("playing", self.shown < self.last)
        if self.playing:
            later(self.pace / 1000, advance)  # in a script nobody watches
        else:
            self.step = END

    def _play_or_pause(self) -> None:
        if self.playing:
            self.set_trait("playing", False)
        else:
            self._go(self.shown if self.shown < self.last else 0)
            self.play()

    def _choose(self, step: int) -> None:
        self.set_trait("playing", False)
        self._go(step)

    def _go(self, step: int) -> None:
        self.step = END if step >= self.last else max(step, 0)

    @traitlets.observe("playing")
    def _label_button(self, change: Any) -> None:
        self._play.description = "Pause" if change.new else "Play"

    @traitlets.observe("step", "last")
    def _sync(self, _change: Any = None) -> None:
        if self.shown == self.last:
            self.set_trait("playing", False)
        self._syncing = True
        try:
            top = max(self.last, 1)  # a slider with no range cannot be drawn
            # One message each, in this order: the browser would clip a value that arrived
            # before its range, and report that back as the user's choice.
            self._slider.max = max(self._slider.max, top)
            self._slider.value = self.shown
            self._slider.max = top
            for control in (self._slider, *self._buttons):
                control.disabled = not self.last
        finally:
            self._syncing = False


def player_for(owner: traitlets.HasTraits, label: str = "Round", **pace: int) -> CascadePlayer:
    """A player that is linked to the ``step`` of ``owner``."""
    player = CascadePlayer(label, **pace)
    traitlets.link((owner, "step"), (player, "step"))
    return player
