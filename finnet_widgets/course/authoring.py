"""What an instructor needs to write an exercise, a lesson or a homework of their own."""

from .checking import register
from .exercise import Exercise, Lesson, NotYet
from .homework.question import Homework, Question, apart, ask, ask_function, ask_open, table
from .judging import compare, explain, numbers, pick, try_function

__all__ = [
    "Exercise",
    "Homework",
    "Lesson",
    "NotYet",
    "Question",
    "apart",
    "ask",
    "ask_function",
    "ask_open",
    "compare",
    "explain",
    "numbers",
    "pick",
    "register",
    "table",
    "try_function",
]
