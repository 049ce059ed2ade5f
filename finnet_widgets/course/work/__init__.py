"""One step to download all of a student's work, and one to restore it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .panel import WorkPanel


def my_work() -> WorkPanel:
    """Two buttons: one downloads your work in this folder as a zip, and one restores it.

    Restoring never overwrites a file that you have changed.
    """
    # Imported here so that the command line starts without any widget library.
    from .panel import WorkPanel

    return WorkPanel(Path.cwd())
