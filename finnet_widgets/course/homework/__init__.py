"""Homework with each student's own numbers. A student's notebook needs only `hand_in`."""

from .answers import hand_in

__all__ = ["hand_in"]
