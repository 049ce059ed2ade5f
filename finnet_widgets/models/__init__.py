"""One package for each paper: pure functions over the shared core."""

from . import threat

__all__ = ["threat"]
