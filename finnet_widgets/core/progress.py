"""A line of text that shows progress, in a terminal and in a notebook alike."""

from __future__ import annotations

import sys
from typing import TextIO

_WIDTH = 25


class ProgressLine:
    """Pass one as ``progress=`` to any sweep or Monte Carlo. It rewrites one line in place.

    The line goes to standard error in a terminal, where it stays out of piped results, and
    otherwise, as in a notebook, to standard output.
    """

    def __init__(self, label: str = "Working", stream: TextIO | None = None) -> None:
        self._label, self._stream, self._shown = label, stream, -1

    def __call__(self, done: float) -> None:
        if (percent := int(100 * done)) == self._shown:
            return
        self._shown = percent
        stream = self._stream or (sys.stderr if sys.stderr.isatty() else sys.stdout)
        bar = ("#" * int(_WIDTH * done)).ljust(_WIDTH, ".")
        stream.write(f"\r{self._label} [{bar}] {percent:3d}%" + "\n" * (percent == 100))
        stream.flush()
