"""Read the notebooks that came back, however damaged, and find whose each is."""

from __future__ import annotations

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...core.errors import InputError, listing
from .key import ENDING, Entry, Key, key_beside, load_key
from .notebook import STAMP

_LARGEST_FILE = 50 * 2**20
_CELLS_START = re.compile(r'"cells"\s*:\s*\[')
_BETWEEN_CELLS = re.compile(r"[\s,]*")


@dataclass(frozen=True)
class Cell:
    """``name`` is nbgrader's id of a cell that we wrote, and ``id`` is Jupyter's."""

    is_code: bool
    source: str
    name: str
    id: str


@dataclass
class Returned:
    """``path`` starts at the folder of returned notebooks. ``stamp`` is what `assign` wrote."""

    path: Path
    saved: float = 0
    whole: bool = False
    cells: list[Cell] = field(default_factory=list)
    stamp: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_folder(folder: Path) -> list[Returned]:
    """All are read before any is run, so that no student's code can change another's answers."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the one that holds the notebooks.")
    paths = [
        path.relative_to(folder)
        for path in sorted(folder.rglob("*"))
        if re.search(r"(?i)\.ipynb(\.json|\.txt)?$", path.name) and not path.is_dir()
    ]
    found = [
        _read(folder, path)
        for path in paths
        if not any(part.startswith((".", "__MACOSX")) for part in path.parts)
    ]
    if not found:
        raise InputError(f"There is no notebook in {folder}. If they came in a zip, unpack it.")
    return found


def find_key(folder: Path, notebooks: Sequence[Returned]) -> Key:
    """The key beside the folder, or else a nearby one that most of the notebooks came from.

    A key can name Python to run, so none is taken from among the students' files.
    """
    if key_beside(folder).exists():
        return load_key(key_beside(folder))
    folder = folder.resolve()
    places = [p for p in (*folder.parents[:2], Path.cwd()) if not p.is_relative_to(folder)]
    keys = {}
    for path in (path for place in reversed(places) for path in place.glob(f"*{ENDING}")):
        with suppress(InputError):
            key = load_key(path)
            keys[key.code] = key
    for code, _ in Counter(str(each.stamp.get("assignment")) for each in notebooks).most_common():
        if code in keys:
            return keys[code]
    raise InputError(
        f"No key for these notebooks is near {folder.name}. Name it with --key: it is the file "
        f"ending in {ENDING} that `finnet assign` wrote beside its folder."
    )


def by_student(key: Key, notebooks: Sequence[Returned]) -> tuple[dict[str, Returned], list[str]]:
    """Each student's notebook by id, and notes on the files that are nobody's."""
    candidates: dict[str, list[Returned]] = {}
    strays, shared = [], _shared_folders(notebooks)
    for notebook in notebooks:
        ours = notebook.stamp.get("assignment") == key.code
        stamped = next((e for e in key.students if e.id == notebook.stamp.get("student")), None)
        owner = _owner(notebook.path, shared, key.students, stamped if ours else None)
        if owner is None:
            strays.append(
                f"{notebook.path} was not graded, as nothing says whose it is. Rename it to the "
                "name under which that student's notebook went out."
            )
            continue
        if notebook.stamp and not ours:
            notebook.notes.append("The notebook belongs to another homework.")
        elif stamped and stamped is not owner:
            notebook.notes.append(
                f"The notebook went out to {stamped.label}, whose numbers differ. It was graded "
                f"on those of {owner.label}."
            )
        candidates.setdefault(owner.id, []).append(notebook)
    return {student: _newest(key, files) for student, files in candidates.items()}, strays


def _newest(key: Key, files: list[Returned]) -> Returned:
    chosen = max(files, key=lambda each: (each.stamp.get("assignment") == key.code, each.saved))
    if others := [each.path for each in files if each is not chosen]:
        chosen.notes.append(f"Graded the newest file, {chosen.path}, and not {listing(others)}.")
    return chosen


def _shared_folders(notebooks: Sequence[Returned]) -> set[Path]:
    """A folder with several students' notebooks is nobody's own, whatever it is called."""
    inside = {(f, str(n.stamp.get("student"))) for n in notebooks for f in n.path.parents}
    return {folder for folder, count in Counter(f for f, _ in inside).items() if count > 2}


def _owner(
    path: Path, shared: set[Path], students: Sequence[Entry], stamped: Entry | None
) -> Entry | None:
    """Who handed the file in. Where it lies and its name count before what is in it, which may
    be a classmate's. Course platforms put the student's name in a folder or before the file's."""
    folders = [_words(folder.name) for folder in path.parents if folder not in shared]
    stem = _words(re.sub(r"(?i)( ?\(\d+\)|-copy\d*)?\.ipynb.*", "", path.name))
    exact = [e for e in students if path.name == f"{e.file}.ipynb"]
    for text in folders:
        if len(named := _named_in(text, students)) == 1:
            return named[0]
    if len(same := exact or [e for e in students if _words(e.file) == stem]) == 1:
        return same[0]
    named = _named_in(stem, students)
    return named[0] if len(named) == 1 and stamped not in named else stamped


def _named_in(text: str, students: Sequence[Entry]) -> list[Entry]:
    """The students whose id or name is in the text. A short one could be there by chance."""
    spellings = {_words(label) for entry in students for label in (entry.name, entry.file)} - {"  "}
    found = [w for w in spellings if w == text or (len(w.strip()) > 2 and w in text)]
    whole = [words for words in found if not any(words in o and words != o for o in found)]
    namesakes = [e for e in students if _words(e.name) in whole]
    by_id = [e for e in students if _words(e.file) in whole]
    return by_id or namesakes


def _words(text: str) -> str:
    """Lower-case words with a space on either side, so that ``in`` finds whole words only."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).casefold())
    return f" {' '.join(words)} "


def _read(folder: Path, path: Path) -> Returned:
    notebook, file = Returned(path), folder / path
    try:
        if not file.is_file() or file.stat().st_size > _LARGEST_FILE:
            raise OSError(0, f"it is no plain file of at most {_LARGEST_FILE // 2**20} MB")
        content, notebook.saved = file.read_bytes(), file.stat().st_mtime
    except OSError as error:
        notebook.notes.append(f"The file cannot be read: {error.strerror}.")
        return notebook
    try:
        stored = json.loads(content)
        cells = list(stored["cells"])
        notebook.stamp = _mapping(_mapping(stored.get("metadata")).get(STAMP))
        notebook.whole = True
    except (ValueError, KeyError, TypeError, RecursionError):
        cells = _whole_cells(content.decode(errors="replace"))
        saved = f"Its first {len(cells)} cells were graded" if cells else "No cell can be read"
        notebook.notes.append(f"The file is corrupt, or no notebook. {saved}.")
    notebook.cells = [_cell(cell) for cell in cells if isinstance(cell, dict)]
    return notebook


def _whole_cells(text: str) -> list[Any]:
    """The cells that stand before the damage, as in an upload that broke off."""
    cells: list[Any] = []
    if start := _CELLS_START.search(text):
        position = start.end()
        with suppress(ValueError, RecursionError):
            while gap := _BETWEEN_CELLS.match(text, position):
                cell, position = json.JSONDecoder().raw_decode(text, gap.end())
                cells.append(cell)
    return cells


def _cell(stored: dict[str, Any]) -> Cell:
    source = stored.get("source")
    text = "".join(map(str, source)) if isinstance(source, list) else str(source or "")
    name = _mapping(_mapping(stored.get("metadata")).get("nbgrader")).get("grade_id", "")
    readable = text.encode(errors="replace").decode()
    return Cell(stored.get("cell_type") == "code", readable, str(name), str(stored.get("id")))


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
