"""A lesson's exercises, each written beside its homework question."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

from numpy.random import Generator

from ..discovery import collect
from .exercise import Exercise, Kind, Lesson
from .homework.question import Homework, Question, Task

Judge = TypeVar("Judge", bound=Callable[..., str])
Pose = TypeVar("Pose", bound=Callable[..., Task])


@dataclass(frozen=True)
class Topic:
    """``name`` is the lesson's, and ``title`` and ``imports`` are those of its `Homework`.

    The homework asks in the order of the file. Where the lesson has another, ``order`` gives it,
    as the ends of the ids with spaces between them. An exercise that it does not name comes last.
    """

    name: str
    title: str = ""
    imports: tuple[str, ...] = ()
    order: str = ""
    _exercises: list[Exercise] = field(default_factory=list)
    _questions: list[Question] = field(default_factory=list)

    def exercise(self, id: str, title: str, kind: Kind, *hints: str) -> Callable[[Judge], Judge]:
        """Add the next exercise, whose judge is the function below."""

        def add(judge: Judge) -> Judge:
            self._exercises.append(Exercise(id, title, kind, judge, hints))
            return judge

        return add

    def question(
        self, title: str, draw: Callable[[Generator], Mapping[str, Any] | None]
    ) -> Callable[[Pose], Pose]:
        """Add the homework's version of the exercise above, which the function below poses."""

        def add(pose: Pose) -> Pose:
            exercise = self._exercises[-1]
            self._questions.append(Question(exercise.id, title, exercise.kind, draw, pose))
            return pose

        return add

    def lesson(self) -> Lesson:
        places = {end: place for place, end in enumerate(self.order.split())}
        in_order = sorted(
            self._exercises, key=lambda each: places.get(each.id.split(".")[-1], len(places))
        )
        return Lesson(self.name, tuple(in_order))


def draw_from(**options: Any) -> Callable[[Generator], dict[str, Any]]:
    """A draw that picks each number from its own options. Their order fixes who gets which."""
    return lambda generator: {name: generator.choice(among) for name, among in options.items()}


@cache
def _topics() -> list[Topic]:
    return sorted(collect(f"{__package__}.exercises", "TOPIC"), key=lambda topic: topic.name)


@cache
def shipped_lessons() -> dict[str, Lesson]:
    return {topic.name: topic.lesson() for topic in _topics()}


@cache
def homeworks() -> dict[str, Homework]:
    return {
        topic.name: Homework(topic.name, topic.title, tuple(topic._questions), topic.imports)
        for topic in _topics()
        if topic._questions
    }
