"""What the exercises on shareholdings share."""

from __future__ import annotations

from typing import Any

from ...models.regulation import StakeSystem
from ..exercise import NotYet
from ..judging import called


def designed_stakes(answer: Any, most_banks: int) -> StakeSystem:
    """A system that the student built, in code or with a widget, within the paper's assumptions."""
    system = getattr(answer, "system", answer)
    if not isinstance(system, StakeSystem):
        raise NotYet("Pass a system: regulation.StakeSystem(stakes, ...), or widget.system.")
    if len(system) > most_banks:
        raise NotYet(f"Use at most {most_banks} banks; this has {len(system)}.")
    if system.buffer.min() <= 0:
        bank = called(system.names, int(system.buffer.argmin()))
        raise NotYet(f"Every bank needs a positive buffer, and {bank} has none.")
    if system.normal_return <= 1:
        raise NotYet("Banks that are not hit must make a gain: keep normal_return above 1.")
    if system.feedback >= 1 - 1e-9:
        raise NotYet(
            f"Feedback is {system.feedback:.2f}, so equation (13) breaks down altogether. "
            "Keep it below 1, with smaller stakes or a lower normal_return."
        )
    return system
