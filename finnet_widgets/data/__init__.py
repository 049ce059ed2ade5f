"""File readers and writers, and the papers' examples and tables."""

from . import demange

__all__ = ["demange"]
