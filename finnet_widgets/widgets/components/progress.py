"""Long work that shows its progress, can be cancelled, and leaves the notebook usable."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from typing import Any

import ipywidgets as widgets

from .layout import Words, button, later, reveal

_REPAINT_SECONDS = 0.3
_PAUSE_SECONDS = 0.01  # between batches, for the kernel to answer the user


class Job(widgets.HBox):
    """Works through batches on the kernel's event loop, with no thread of its own."""

    def __init__(self) -> None:
        self._bar = widgets.FloatProgress(max=1)
        self._cancel = button("Cancel", self.cancel)
        self._words = Words()
        self._current: object | None = None
        self._advance: Callable[[], None] = self.stop
        super().__init__([self._bar, self._cancel, self._words])
        self.add_class("finnet-row")
        self.stop()

    @property
    def running(self) -> bool:
        return self._current is not None

    @property
    def unfinished(self) -> str:
        """For an export: how much of the work it shows, or "" if that is all."""
        return f"Unfinished: {self._done:.0%} of the work is done." * (self._done < 1)

    def start(
        self,
        batches: Iterator[tuple[float, Any]],
        show: Callable[[Any], None],
        guard: Callable[[Callable[[], None]], None],
    ) -> None:
        """Replace any running work. ``batches`` yields (share done, result so far).

        The first batch is done at once, so that there is always a picture; and all of them are
        where no event loop runs, as in a script. ``guard`` runs each, and deals with its errors.
        """
        self._current, painted = batches, -_REPAINT_SECONDS

        def advance() -> None:
            nonlocal painted
            finished = True  # stays so if the batch fails
            try:
                done, result = next(batches)
                if done == 1 or time.monotonic() - painted >= _REPAINT_SECONDS:
                    self._bar.value = self._done = float(done)
                    show(result)
                    painted = time.monotonic()
                finished = done == 1
            finally:
                if self._current is batches:
                    self._set(None if finished else batches)

        def keep_going() -> None:
            if self._current is batches:
                guard(advance)
                later(_PAUSE_SECONDS, keep_going)

        self._advance = lambda: guard(advance)
        guard(advance)
        if not later(_PAUSE_SECONDS, keep_going):
            self.finish()

    def finish(self) -> None:
        """Do the rest of the work now."""
        while self.running:
            self._advance()

    def cancel(self) -> None:
        if self.running:
            self._set(None, f"Cancelled at {self._done:.0%}: the picture shows the work so far.")

    def stop(self) -> None:
        self._done = 1.0
        self._set(None)

    def _set(self, batches: object | None, message: str = "") -> None:
        self._current = batches
        self._words.say(message)
        reveal(self._bar, self.running)
        reveal(self._cancel, self.running)
        reveal(self, self.running or bool(message))
