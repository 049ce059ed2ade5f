"""Whose notebook is this, and which key is its own?"""

import json
import os
import shutil

import pytest

import finnet_widgets as fw
from finnet_widgets.course.homework import returned


@pytest.fixture
def home(finnet, tmp_path):
    (tmp_path / "class.csv").write_text("id,name\n101,Ada King\n102,Ada\n7,Mark\nbo,Bo Li\n")
    finnet("assign", "2", "--roster", tmp_path / "class.csv", "--out", tmp_path / "hw")
    return tmp_path


def sort_out(home, files):
    """``files`` maps where a notebook comes back to whom it went out to."""
    for age, (path, student) in enumerate(files.items()):
        (target := home / "back" / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(home / "hw" / f"{student}.ipynb", target)
        os.utime(target, (age, age))
    notebooks = returned.read_folder(home / "back")
    return returned.by_student(returned.find_key(home / "back", notebooks), notebooks)


@pytest.mark.parametrize(
    ("path", "went_to", "owner"),
    [
        ("Untitled.ipynb", "101", "101"),
        ("attempt 7.ipynb", "101", "101"),
        ("kingada_55_9021_101.ipynb", "101", "101"),
        ("Ada King_5512_assignsubmission_file/hw.ipynb", "101", "101"),
        ("101.IPYNB.json", "101", "101"),
        ("102.ipynb", "101", "102"),
        ("7 (1).ipynb", "101", "7"),
        ("Bo Li_5513_assignsubmission_file/101.ipynb", "101", "bo"),
        ("homework Ada King.ipynb", "102", "101"),
    ],
)
def test_owner_is_who_handed_it_in(home, path, went_to, owner):
    found, strays = sort_out(home, {path: went_to})
    assert list(found) == [owner] and not strays
    assert any("went out to" in note for note in found[owner].notes) == (owner != went_to)


def test_newest_counts_and_a_shared_folder_is_nobodys(home):
    files = {f"to mark/{student}.ipynb": student for student in ("101", "102", "7", "bo")}
    hidden = {".ipynb_checkpoints/7.ipynb": "7", "__MACOSX/7.ipynb": "7"}
    found, _ = sort_out(home, {**files, "101-Copy1.ipynb": "101", **hidden})
    assert {id: each.path.name for id, each in found.items() if each.notes} == {
        "101": "101-Copy1.ipynb"
    }
    assert len(found) == 4


@pytest.mark.parametrize(
    "content",
    ["", "[]", "null", '{"cells": 1}', '{"cells": [1, {"source": 2, "metadata": 3}]}', "[" * 10**5],
    ids=range(6),
)
def test_any_content_is_read_and_a_stray_is_reported(home, content):
    for name in ("101", "whose"):
        (home / "hw" / f"{name}.ipynb").write_text(content)
    notebooks = returned.read_folder(home / "hw")
    found, strays = returned.by_student(returned.find_key(home / "hw", notebooks), notebooks)
    assert not any(cell.is_code for cell in found["101"].cells)
    assert len(strays) == 1 and "whose.ipynb" in strays[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_notebook_saved_by_a_windows_editor_is_whole(home, encoding):
    (path := home / "hw" / "101.ipynb").write_text(path.read_text("utf-8"), encoding)
    assert returned.read_folder(home / "hw")[0].whole


def test_key_among_the_students_files_is_not_used(home, monkeypatch):
    (home / "hw.key.json").rename(home / "hw" / "mine.key.json")
    assert json.loads((home / "hw" / "mine.key.json").read_text())["seed"]
    monkeypatch.chdir(home / "hw")
    with pytest.raises(fw.InputError, match="--key"):
        returned.find_key(home / "hw", returned.read_folder(home / "hw"))
