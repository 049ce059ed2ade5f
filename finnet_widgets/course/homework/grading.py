"""Grade a class: run each notebook, judge what it recorded, and let nbgrader give the points."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from typing import Any

from nbformat.v4 import new_output
from nbgrader.utils import determine_grade

from ...core.errors import InputError
from .key import Entry, Key, posed
from .marking import judge_record
from .notebook import OPEN_STUB, homework_notebook
from .question import Homework, Question, Task
from .restoring import Restored, restore
from .results import Answer, Result, note_shared_answers
from .returned import Returned
from .running import Limits, Run, run_notebook


@dataclass(frozen=True)
class _Job:
    entry: Entry
    tasks: list[tuple[Question, Task]]
    returned: Returned | None
    restored: Restored


def grade_class(
    key: Key,
    homework: Homework,
    notebooks: Mapping[str, Returned],
    limits: Limits,
    workers: int,
    progress: Callable[[float], None] = lambda _: None,
) -> list[Result]:
    """A result for each student of the key, in its order. ``workers`` kernels run at a time."""
    jobs = []
    for entry in key.students:
        tasks, returned = posed(homework, entry), notebooks.get(entry.id)
        master = homework_notebook(homework, key.code, entry, tasks)
        restored = restore(master, tasks, returned.cells if returned else [])
        jobs.append(_Job(entry, tasks, returned, restored))
    results = {}
    # Threads are enough: the work is in the kernels, which are processes.
    with ThreadPoolExecutor(workers) as pool:
        runs = {pool.submit(_run, job, limits): job for job in jobs}
        try:
            for done in as_completed(runs):
                results[runs[done].entry.id] = _result(key, runs[done], done.result())
                progress(len(results) / len(jobs))
        except BaseException:
            limits.cancelled.set()
            pool.shutdown(cancel_futures=True)
            raise
    graded = [results[entry.id] for entry in key.students]
    note_shared_answers(graded)
    return graded


def _run(job: _Job, limits: Limits) -> Run:
    if not (job.returned and job.returned.cells):
        return Run()
    try:
        run = run_notebook(job.restored.notebook, limits)
    except Exception as error:  # whatever one notebook does, the rest of the class gets its grades
        job.returned.notes.append(f"Not run ({type(error).__name__}: {error}). Grade it again.")
        return Run()
    if not run.started and not limits.cancelled.is_set():
        # No student's code has run yet, so a zero would be our fault.
        raise InputError(
            f"Nothing was graded, as the homework's first cell {run.troubles.get(0, 'failed.')} "
            "Check that its imports work in this Python."
        )
    return run


def _result(key: Key, job: _Job, run: Run) -> Result:
    cells = job.restored.notebook.cells
    notes = [*(job.returned.notes if job.returned else ["Nothing was handed in."])]
    if job.returned and job.returned.whole:
        notes += job.restored.notes
    troubles = {i: f"{cells[i].metadata.place} {words}" for i, words in run.troubles.items()}
    notes += dict.fromkeys(troubles[i] for i in sorted(troubles))
    answers = []
    for question, task in job.tasks:
        written = job.restored.written.get(question.id, "")
        if task.judge is None:
            answers.append(_open_answer(key, job.entry, question, task, written))
            continue
        own = [i for i in sorted(troubles) if question.id in _questions_of(cells[i])]
        made = run.records.get(question.id) or ({"fault": troubles[own[0]]} if own else {})
        check = next(cell for cell in cells if cell.metadata.get("question") == question.id)
        answer = _marked(Answer(question, task, written, made), check)
        if "was stopped" in str(made.get("fault")) and not own:
            notes.append(f"{question.id}: {answer.feedback}")
        answers.append(answer)
    if not notes and all(answer.status == "not attempted" for answer in answers):
        notes.append("No question was attempted.")
    return Result(job.entry, answers, notes, handed_in=bool(job.returned and job.returned.cells))


def _questions_of(cell: Any) -> tuple[str | None, ...]:
    return cell.metadata.get("answers"), cell.metadata.get("question")


def _marked(answer: Answer, check: Any) -> Answer:
    """nbgrader scores a check by its output, so the verdict replaces what the kernel put there."""
    try:
        answer.status, answer.feedback = judge_record(answer.task, answer.record)
    except Exception as error:  # a record can hold anything
        answer.status = "not yet"
        answer.feedback = f"The check cannot read this answer ({type(error).__name__})."
    failure = new_output("error", ename="NotYet", evalue=answer.feedback, traceback=[])
    check.outputs = [] if answer.status == "passed" else [failure]
    answer.points = determine_grade(check)[0]
    return answer


def _open_answer(key: Key, entry: Entry, question: Question, task: Task, written: str) -> Answer:
    answer = Answer(question, task, written.replace(OPEN_STUB, "").strip())
    if answer.written:
        # A mark belongs to these very words, so that a new answer is marked anew.
        which = json.dumps([key.code, entry.id, question.id, answer.written])
        answer.reference = f"ref-{hashlib.sha256(which.encode()).hexdigest()[:10]}"
        answer.status, answer.points = "open", None
    return answer
