"""Independent tasks on any `concurrent.futures` executor, with their results in a fixed order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

from .errors import InputError

Result = TypeVar("Result")

_MOST_PENDING = 256


def in_order(
    work: Callable[..., Result], tasks: Iterable[tuple[Any, ...]], executor: Executor | None = None
) -> Iterator[Result]:
    """``work(*task)`` for each task: here and on demand, or ahead of time on the executor.

    Each task brings its own random stream, and the caller combines the results in this order,
    so the numbers do not depend on the workers. For other processes, ``work`` and the tasks must
    pickle. Dropping the iterator cancels what has not started; the executor stays open.
    """
    if executor is None:
        yield from (work(*task) for task in tasks)
        return
    if not isinstance(executor, Executor):
        raise InputError(
            f"executor is a {type(executor).__name__}. Pass a concurrent.futures executor, such "
            "as ProcessPoolExecutor(), or client.get_executor() for Dask."
        )
    pending: deque[Future[Result]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(_Task(work, task)))
            if len(pending) >= _MOST_PENDING:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


class _Task:
    """A call whose arguments Dask neither searches for keys of its own nor takes apart."""

    def __init__(self, work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.work, self.arguments = work, arguments

    def __call__(self) -> Any:
        return self.work(*self.arguments)
