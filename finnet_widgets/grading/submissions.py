"""From what came back to each student's work, with an account of every file."""

from __future__ import annotations

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ..core.errors import InputError
from ..course.homework.question import Homework
from .delivery import File
from .key import ENDING, Entry, Key, key_beside, load_key
from .notebook import Handout
from .owners import Claim, Register, find_owners
from .reading import Reading, read

MOST_VERSIONS = 5

_UNTOUCHED = "It is the handout, with no question attempted."
_FOREIGN = "It is not this homework's notebook. Ask the student for the right one."
_NO_WORK = (_UNTOUCHED, _FOREIGN)
# Why a version falls behind another, for each part of its standing.
_LOWER_STANDING = (
    "It has no answer in it.",
    "It is not this homework's notebook.",
    "It went out to another student.",
    "It is corrupt.",
)


@dataclass(eq=False)
class Line:
    """What became of a file, and ``why``. One that is ``unclaimed`` may be somebody's work."""

    file: File
    claim: Claim
    fate: Literal["graded", "passed over", "unreadable"] = "passed over"
    why: str = ""
    unclaimed: bool = False

    def __str__(self) -> str:
        return f"{self.file.path}: {self.why}"


@dataclass(eq=False)
class Version:
    """A notebook with work in it. It is graded on the numbers of ``handout``.

    The student sees ``notes``, and only the instructor ``private_notes``. Of a student's
    versions, only those of the highest ``standing`` can count.
    """

    line: Line
    handout: Handout
    reading: Reading
    standing: tuple[bool, ...]
    notes: list[str]
    private_notes: list[str]

    @property
    def digest(self) -> str:
        texts = [cell.source for cell in self.reading.cells if cell.source]
        return hashlib.sha256(repr(texts).encode()).hexdigest()


@dataclass
class Submission:
    """All of one student's files. Of the ``versions``, the one that scores best is to count."""

    handout: Handout
    lines: list[Line] = field(default_factory=list)
    versions: list[Version] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    private_notes: list[str] = field(default_factory=list)


def find_key(sources: Sequence[Path], files: Sequence[File]) -> Key:
    """The key beside the folder, or else a nearby one that most of the notebooks came from.

    A key can name Python to run, so none is taken from among the students' files.
    """
    sources = [source.resolve() for source in sources]
    near = [*(folder for source in sources for folder in source.parents[:2]), Path.cwd()]
    places = [place for place in near if not any(map(place.is_relative_to, sources))]
    for beside in map(key_beside, sources):
        if beside.parent in places and beside.exists():
            return load_key(beside)
    keys = {}
    for path in (path for place in reversed(places) for path in place.glob(f"*{ENDING}")):
        with suppress(InputError):
            key = load_key(path)
            keys[key.code] = key
    for code, _ in Counter(f.notebook.assignment for f in files if f.notebook).most_common():
        if code in keys:
            return keys[code]
    raise InputError(
        f"No key for these files is near {sources[0].name}. Name it with --key: it is the file "
        f"ending in {ENDING} that `finnet assign` wrote beside its folder."
    )


def sort_out(
    key: Key,
    homework: Homework,
    files: Sequence[File],
    progress: Callable[[float], None] = lambda _: None,
) -> tuple[list[Submission], list[Line]]:
    """A submission for each student on the roster, and for any other who sent work."""
    register = Register(key)
    claims = find_owners(register, files)
    lines = [Line(file, claims[file], why=file.remark) for file in files]
    submissions = {entry: Submission(Handout(key, homework, entry)) for entry in key.everyone}
    elsewhere: dict[Entry, list[Line]] = defaultdict(list)
    for done, line in enumerate(lines, 1):
        file, owner, addressee = line.file, line.claim.owner, register.addressee(line.file)
        if file.kind in ("unreadable", "export"):
            line.fate, line.unclaimed = "unreadable", not owner
        if file.notebook and (reader := addressee or owner or next(iter(submissions), None)):
            reading = read(submissions[reader].handout, file.notebook.cells)
            if excuse := _excuse(key, file, reading):
                line.why = excuse
            elif owner:
                version = _version(submissions, line, owner, addressee, reading)
                submissions[owner].versions.append(version)
            else:
                line.why, line.unclaimed = line.claim.why, True
            for other in () if excuse else filter(None, {addressee, *line.claim.suspects}):
                elsewhere[other].append(line)
        if owner and file.kind != "litter":
            submissions[owner].lines.append(line)
        progress(done / len(lines))
    for entry, submission in submissions.items():
        _shortlist(submission)
        _note_other_files(submission, elsewhere[entry])
        if entry in key.withdrawn:
            submission.private_notes.append("This student is no longer on the roster.")
    return [s for e, s in submissions.items() if s.versions or e not in key.withdrawn], lines


def _excuse(key: Key, file: File, reading: Reading) -> str:
    """Why this notebook is no submission, or ""."""
    assert file.notebook
    if not file.notebook.whole and not reading.attempted:
        return "It is corrupt, and no answer stands before the damage. Ask for a new copy."
    if file.notebook.assignment not in ("", key.code):
        # Any two homeworks share a title, a first cell, and perhaps the name of an answer.
        has_questions = any(cell.part == "text" for cell in reading.cells)
        return "" if reading.attempted and has_questions else _FOREIGN
    if reading.untouched:
        return _UNTOUCHED
    return "" if reading.recognised or reading.attempted else _FOREIGN


def _version(
    submissions: dict[Entry, Submission],
    line: Line,
    owner: Entry,
    addressee: Entry | None,
    reading: Reading,
) -> Version:
    notebook, handout = line.file.notebook, submissions[owner].handout
    assert notebook
    notes, private = [], []
    is_ours = notebook.assignment in ("", handout.key.code)
    if not is_ours:
        notes.append("The notebook belongs to another homework, and was graded on this one.")
    elif not reading.recognised:
        notes.append("The notebook is not the one that went out. Its answers were read by name.")
    elif addressee and addressee in handout.key.withdrawn and addressee != owner:
        handout = submissions[addressee].handout  # as when a name that served as id was corrected
        private.append(
            f"The notebook went out to {addressee.label}, who is no longer on the roster, and "
            "was graded on those numbers."
        )
    elif addressee and addressee != owner:
        notes.append(
            f"The notebook went out to {addressee.label}, whose numbers differ. It was graded "
            f"on those of {owner.label}."
        )
    if not notebook.whole:
        notes.append(f"The file is corrupt. Its first {len(notebook.cells)} cells were graded.")
    if line.claim.is_guess:
        private.append(f"Taken to be {line.claim.sender}, whom the roster does not single out.")
    if line.claim.sender and line.claim.sender.late:
        private.append(f"{line.claim.sender.platform} marks it as late.")
    standing = (
        reading.attempted > 0,
        is_ours and reading.recognised,
        addressee in (None, handout.entry),
        notebook.whole,
    )
    return Version(line, handout, reading, standing, notes, private)


def _shortlist(submission: Submission) -> None:
    """Keep the versions that may count. Neither file times nor students' file names decide."""
    if not submission.versions:
        return
    best = max(version.standing for version in submission.versions)
    latest: dict[str, str] = defaultdict(str)
    for version in submission.versions:
        if version.standing == best and (sender := version.line.claim.sender):
            latest[sender.platform] = max(latest[sender.platform], sender.attempt)
    kept: dict[str, Version] = {}
    for version in sorted(submission.versions, key=lambda v: (-v.reading.attempted, v.digest)):
        line, sender = version.line, version.line.claim.sender
        if version.standing != best:
            failings = zip(_LOWER_STANDING, version.standing, best, strict=True)
            line.why = next(words for words, own, wanted in failings if own != wanted)
        elif sender and sender.attempt < latest[sender.platform]:
            line.why = f"{sender.platform} has a later attempt."
        elif version.digest in kept:
            line.why = f"It holds the same work as {kept[version.digest].line.file.path}."
            submission.lines.remove(line)
        elif len(kept) == MOST_VERSIONS:
            line.why = f"Only the {MOST_VERSIONS} versions with the most answers are run."
        else:
            kept[version.digest] = version
            submission.lines.remove(line)
    submission.versions = list(kept.values())


def _note_other_files(submission: Submission, elsewhere: Sequence[Line]) -> None:
    """Name each file that may hold work and does not count."""
    lines = submission.lines
    if submission.versions:
        lines = [each for each in lines if each.file.notebook and each.why not in _NO_WORK]
        senders = [version.line.claim.sender for version in submission.versions]
        attempt = max(sender.attempt if sender else "" for sender in senders)
        for each in submission.lines:
            is_later = bool(each.claim.sender and each.claim.sender.attempt > attempt)
            if each.file.kind == "unreadable" or (each.file.kind == "export" and is_later):
                lines.append(each)
    else:
        sent = [line for line in lines if line.why != _UNTOUCHED or line.claim.sender]
        lines = [line for line in sent if line.file.notebook or line.fate == "unreadable"] or sent
        submission.notes.append("No work could be graded." if lines else "Nothing was handed in.")
        for line in elsewhere:
            whose = "may be theirs, and was not graded"
            if sender := line.claim.owner:
                whose = f"is their notebook, but counts for {sender.label}"
            submission.private_notes.append(f"{line.file.path} {whose}.")
    submission.notes += [f"Passed over {line}" for line in lines[:MOST_VERSIONS]]
