"""The part of a homework that runs in the student's kernel. It records answers, and knows no
right one: the judges run in the grader's own process, out of reach of the student's code."""

from __future__ import annotations

import json
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..exercise import NotAttempted, NotYet
from ..judging import call_function

RECORD_TYPE = "application/vnd.finnet.answer+json"
LONGEST_RECORD = 500_000


def plain(value: Any) -> Any:
    """The value in JSON's own types. Arrays, tuples, sets and pandas objects become lists."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Mapping):
        return {str(name): plain(entry) for name, entry in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=str)
    if isinstance(value, list | tuple | range):
        return [plain(entry) for entry in value]
    if hasattr(value, "__array__") and (array := np.asarray(value)).dtype != object:
        return array.tolist() if array.dtype.kind in "biufU" else plain(array.tolist())
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, int):
        return int(value)
    if hasattr(value, "__float__"):
        return float(value)
    if value is ...:
        raise NotYet("Some dots are left in the answer. Replace them all.")
    raise NotYet(f"Give numbers, words in quotes, or lists of them, not {value!r:.60}.")


@dataclass(frozen=True)
class Receipt:
    sentence: str

    def __repr__(self) -> str:
        return self.sentence


def hand_in(*answers: Any, example: Sequence[Any] | None = None) -> Receipt:
    """Show an answer as the grader will read it. Whether it is right stays unsaid.

    A function is run on the arguments in ``example``, so that a crash shows before the deadline.
    """
    made = record(answers, None if example is None else [("the example", example)])
    if "values" in made:
        shown = ", ".join(f"{value!r:.400}" for value in made["values"])
        return Receipt(f"Your answer, not yet marked: {shown}")
    if made.get("outputs"):
        shown = f"{made['outputs'][0]!r:.400}"
        return Receipt(
            f"Your function runs, and is not yet marked. On the example it gives {shown}"
        )
    return Receipt(made.get("fault", "Not attempted. Replace the dots above, and run both cells."))


def record(
    answers: Sequence[Any], calls: Sequence[tuple[str, Sequence[Any]]] | None = None
) -> dict[str, Any]:
    """The ``values``; or a function's ``outputs``, up to a ``fault``; or nothing, if blank."""
    made: dict[str, Any] = {}
    try:
        if all(answer is ... or answer is None for answer in answers):
            raise NotAttempted
        if calls is None:
            return {"values": plain(answers)}
        made["outputs"] = []
        made["outputs"].extend(_outputs(answers[0], calls))
    except NotAttempted:
        return {}
    except NotYet as fault:
        made["fault"] = str(fault)
    return made


def report(names: Sequence[str], pickled_calls: bytes) -> None:
    """Send the record to the grader, as the output of a cell that the grader wrote."""
    from IPython import get_ipython
    from IPython.display import publish_display_data

    answers = [get_ipython().user_ns.get(name, ...) for name in names]
    # As text, since a message may not hold nan.
    text = json.dumps(record(answers, pickle.loads(pickled_calls)))
    if len(text) > LONGEST_RECORD:
        text = json.dumps({"fault": "The answer is far too large."})
    publish_display_data({RECORD_TYPE: {"record": text}})


def prepare_kernel(memory: int) -> None:
    """Disarm ``exit()``, and make a list that grows for ever a MemoryError (on Linux)."""
    from IPython import get_ipython

    get_ipython().ask_exit = lambda: None
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))


def replayed(made: Mapping[str, Any]) -> Sequence[Any]:
    """The answers in a record, for a judge. A function gives its recorded outputs in turn."""
    if "values" in made:
        return made["values"]
    if "outputs" not in made:
        raise NotYet(str(made["fault"])) if "fault" in made else NotAttempted
    outputs = iter(made["outputs"])

    def function(*_: Any) -> Any:
        for output in outputs:
            return output
        raise NotYet(str(made.get("fault", "An output is missing.")))

    return [function]


def _outputs(function: Callable[..., Any], calls: Sequence[tuple[str, Any]]) -> Iterator[Any]:
    if not callable(function):
        raise NotYet("This name should be a function. Keep the line that starts with def.")
    for description, arguments in calls:
        yield plain(call_function(function, arguments, description))
