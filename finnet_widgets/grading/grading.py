"""Grade a class: run each notebook, judge what it recorded, and let nbgrader give the points."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from typing import Any

from nbformat.v4 import new_code_cell, new_output
from nbgrader.utils import determine_grade

from ..core.errors import InputError, listing
from .marking import judge_record
from .marks import Cells, references
from .notebook import Handout
from .reading import Found, Reading, name_questions
from .restoring import AGAIN, restore
from .results import Answer, Result, note_shared_answers
from .running import Limits, Run, run_notebook
from .submissions import Submission, Version

_PICTURE = re.compile(r"!\[.*\]\(|<img\b")


def grade_class(
    submissions: Sequence[Submission],
    limits: Limits,
    workers: int,
    progress: Callable[[float], None],
    marks: Cells,
) -> list[Result]:
    """A result for each submission, in their order. ``workers`` kernels run at a time. The
    instructor's ``marks`` help to choose the best of a student's versions."""
    graded: dict[Version, Result] = {}
    # Threads are enough: the work is in the kernels, which are processes.
    with ThreadPoolExecutor(workers) as pool:
        runs = {}
        try:
            for submission in submissions:
                for version in submission.versions:
                    runs[pool.submit(_run, version, limits)] = submission, version
            for done in as_completed(runs):
                submission, version = runs[done]
                graded[version] = _result(submission, version, *done.result())
                progress(len(graded) / len(runs))
        except BaseException:
            running = [run for run in runs if not run.cancel()]
            while True:
                limits.cancel()  # again and again, as a kernel may just be starting
                if not wait(running, timeout=0.05).not_done:
                    raise
    results = [_final(submission, graded, marks) for submission in submissions]
    note_shared_answers(results)
    return results


def _run(version: Version, limits: Limits) -> tuple[list[Any], Run]:
    notebook = restore(version.handout, version.reading)
    try:
        run = run_notebook(notebook, limits)
    except Exception as error:  # whatever one notebook does, the rest of the class gets its grades
        version.notes.append(f"Not run ({type(error).__name__}: {error}). Grade it again.")
        return notebook.cells, Run()
    if not run.started and not limits.cancelled.is_set():
        # No student's code has run yet, so a zero would be our fault.
        raise InputError(
            f"Nothing was graded, as the homework's first cell {run.troubles.get(0, 'failed.')} "
            "Check that its imports work in this Python."
        )
    return notebook.cells, run


def _final(submission: Submission, graded: dict[Version, Result], marks: Cells) -> Result:
    """The result of the version that counts, with the notes on the student's other files."""

    def merit(version: Version) -> tuple[float, int, int]:
        result = graded[version]
        words = sum(len(answer.written) for answer in result.answers if answer.status == "open")
        score = sum(
            marks.get(answer.references[0], {}).get("mark", answer.points or 0)
            for answer in result.answers
        )
        return score, version.reading.attempted, words

    if submission.versions:
        best = max(submission.versions, key=merit)
        result, others = graded[best], [v.line for v in submission.versions if v is not best]
        best.line.fate, best.line.why = "graded", f"It is theirs, as {best.line.claim.why}."
        for line in others:
            line.why = f"Nothing says which is later, and {best.line.file.path} is no worse."
        if others:
            result.notes.append(
                f"Nothing says which version is the latest, so the best counts: "
                f"{best.line.file.path}, and not {listing(line.file.path for line in others)}."
            )
        essays = {
            tuple(answer.written for answer in graded[version].answers if answer.status == "open")
            for version in submission.versions
        }
        if len(essays - {()}) > 1:
            result.private_notes.append(
                "The versions differ in their open answers. To mark another, leave this one out."
            )
    else:
        answers = _answers(submission, submission.handout, Reading([], recognised=False))
        result = Result(submission.handout.entry, answers, [], handed_in=False)
    result.notes += submission.notes
    result.private_notes += submission.private_notes
    return result


def _answers(submission: Submission, handout: Handout, reading: Reading) -> list[Answer]:
    answers = []
    for question, task in handout.tasks:
        found = reading.found.get(question.id, Found())
        answer = Answer(question, task, found.written)
        answer.references = references(submission.handout, question, found)
        if task.judge is None and answer.written:
            answer.status, answer.points = "open", None
        answers.append(answer)
    return answers


def _result(submission: Submission, version: Version, cells: list[Any], run: Run) -> Result:
    reading = version.reading
    troubles = {i: f"{cells[i].metadata.place} {run.troubles[i]}" for i in sorted(run.troubles)}
    notes = [*version.notes, *reading.notes, *dict.fromkeys(troubles.values())]
    answers, unread = _answers(submission, version.handout, reading), []
    for number, answer in enumerate(answers, 1):
        if answer.task.judge is None:
            continue
        id, check = answer.question.id, version.handout.cells[number, "check"]
        own = {c.position for c in reading.cells if (c.number, c.part) == (number, "answer")}
        own |= {*reading.found.get(id, Found()).setting}
        faults = [
            words
            for i, words in troubles.items()
            if cells[i].metadata.get("position") in own or cells[i].metadata.get("question") == id
        ]
        _mark(answer, run.records.get(id) or ({"fault": faults[0]} if faults else {}), check)
        if answer.status != "passed" and (later := run.records.get(id + AGAIN)):
            _mark(answer, later, check)
        if "was stopped" in str(answer.record.get("fault")) and not faults:
            notes.append(f"Question {number}: {answer.feedback}")
        if answer.status == "not attempted" and answer.written:
            names = listing(answer.task.names)
            answer.status = "not yet"
            answer.feedback = f"Nothing could be read, as the notebook gives no value to {names}."
            unread.append(number)
    if unread:
        notes.append(f"Something is written under {name_questions(unread)}, but sets no answer.")
    if not reading.attempted:
        notes.append("Something is written in the notebook, but under no question.")
    private = [*version.private_notes]
    if pictures := [n for n, a in enumerate(answers, 1) if _PICTURE.search(a.written)]:
        private.append(
            f"There is a picture under {name_questions(pictures)}. To see it, open "
            f"{version.line.file.path}."
        )
    return Result(submission.handout.entry, answers, notes, True, private)


def _mark(answer: Answer, record: dict[str, Any], original: Any) -> None:
    """nbgrader scores a check by its output, so the verdict is put there."""
    answer.record = record
    try:
        answer.status, answer.feedback, answer.is_near_miss = judge_record(answer.task, record)
    except Exception as error:  # a record can hold anything
        answer.status, answer.is_near_miss = "not yet", True
        answer.feedback = f"The check cannot read this answer ({type(error).__name__})."
    failure = new_output("error", ename="NotYet", evalue=answer.feedback, traceback=[])
    outputs = [] if answer.status == "passed" else [failure]
    answer.points = determine_grade(new_code_cell(metadata=original.metadata, outputs=outputs))[0]
