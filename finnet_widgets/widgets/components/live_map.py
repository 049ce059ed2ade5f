"""A region map that reports its point all through a drag, and not only at the end."""

from __future__ import annotations

from typing import Any

from .region_map import RegionMap


class LiveRegionMap(RegionMap):
    """For an explorer that redraws fast enough to follow the mouse."""

    def __init__(self, width: int = 350, height: int = 300) -> None:
        super().__init__(width, height)
        self._following = False
        self._handle.update_on_move = True
        self._handle.on_drag_start(self._on_grab)
        # Trait changes are throttled to the kernel's pace, while drag events would queue up.
        self._handle.observe(self._on_move, ["x", "y"])

    def _on_grab(self, _mark: Any, _event: Any) -> None:
        self._following = True

    def _on_move(self, _change: Any) -> None:
        if self._following:
            self._following = False  # redrawing moves the handle too
            try:
                self._pick({"x": self._handle.x[0], "y": self._handle.y[0]})
            finally:
                self._following = True

    def _on_drop(self, _mark: Any, event: dict[str, Any]) -> None:
        self._following = False
        super()._on_drop(_mark, event)
