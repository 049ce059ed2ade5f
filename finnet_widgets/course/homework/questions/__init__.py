"""The homework of each lesson: a module with a ``HOMEWORK``."""
