"""One module for each lesson, each with a ``LESSON``."""
