import json
import os
import re
import subprocess
import sys

import nbformat
import pytest
from nbgrader.nbgraderformat import MetadataValidator

from finnet_widgets.course.homework import hand_in
from finnet_widgets.course.topic import homeworks
from finnet_widgets.grading.key import load_key, posed
from finnet_widgets.grading.marking import judge_values, solved
from finnet_widgets.grading.notebook import OPEN_STUB
from tests.catalogue import LESSONS, STORED

from .classroom import LESSON, named, set_homework


def texts(folder):
    return {path.name: path.read_text("utf-8") for path in folder.iterdir()}


def test_every_lesson_has_a_homework():
    assert list(homeworks()) == LESSONS[1:]


@pytest.mark.parametrize("lesson", homeworks())
def test_notebook_is_valid_runs_untouched_and_holds_no_answer(lesson, finnet, tmp_path):
    set_homework(finnet, tmp_path, ["ada"], lesson)
    notebook = nbformat.read(tmp_path / "hw" / "ada.ipynb", as_version=4)
    nbformat.validate(notebook)
    MetadataValidator().validate_nb(notebook)
    assert "winter" not in texts(tmp_path / "hw")["ada.ipynb"]
    key, everything = (
        load_key(tmp_path / "hw.key.json"),
        "\n".join(c.source for c in notebook.cells),
    )
    tasks = [task for _, task in posed(key.homework(), key.students[0])]
    assert not any(task.solution in everything for task in tasks)
    assert all("..." in c.source or c.source == OPEN_STUB for c in named(notebook.cells, "-answer"))
    names = [name for task in tasks for name in (*task.names, *task.given)]
    assert len(names) == len(set(names))
    for folder, expected in (("hw", "Not attempted"), ("answers", "not yet marked")):
        variables = {}
        cells = nbformat.read(tmp_path / folder / "ada.ipynb", as_version=4).cells
        for cell in (cell for cell in cells if cell.cell_type == "code"):
            if named([cell], "-check"):
                assert expected in repr(eval(cell.source, variables))
            else:
                exec(cell.source, variables)


def test_numbers_follow_from_the_seed_and_the_id_alone(finnet, tmp_path):
    def assign(folder, ids, *options):
        (roster := tmp_path / "class.csv").write_text("\n".join(["id", *ids]))
        finnet("assign", "2", "--roster", roster, "--out", tmp_path / folder, *options)
        return texts(tmp_path / folder)["ada.ipynb"]

    first = assign("a", ["ada", "bob"], "--seed", "1")
    assert first == assign("b", ["cy", "ada"], "--seed", "1")
    assert len({first, assign("c", ["ada"], "--seed", "2"), assign("d", ["ada"])}) == 3
    assert assign("e", ["ada"]) != assign("d", ["ada"])


def test_latecomer_is_added_and_no_work_is_replaced(finnet, tmp_path):
    set_homework(finnet, tmp_path, ["ada"])
    (tmp_path / "hw" / "ada.ipynb").write_text("my work")
    set_homework(finnet, tmp_path, ["bob", "ada"])
    assert texts(tmp_path / "hw").keys() == {"ada.ipynb", "bob.ipynb"}
    assert texts(tmp_path / "hw")["ada.ipynb"] == "my work"

    before = (tmp_path / "hw.key.json").read_bytes()
    again = ["--roster", tmp_path / "class.csv", "--out", tmp_path / "hw"]
    assert "another seed" in finnet("assign", LESSON, *again, "--seed", "spring", status=2)
    assert "would go out" in finnet("assign", LESSON, *again, "--answers", again[-1], status=2)
    assert "02_threat_index" in finnet("assign", "99_nothing", *again, status=2)
    assert (tmp_path / "hw.key.json").read_bytes() == before
    (tmp_path / "hw.key.json").unlink()
    assert "put the key back" in finnet("assign", LESSON, *again, status=2)


def test_any_id_gives_a_file_of_its_own_in_the_folder_and_stays_text(finnet, tmp_path):
    ids = ["../up", "a/b", "A_B", "CON", "李雷", "?", "x" * 300, "`<img src=x>` $a$"]
    set_homework(finnet, tmp_path, ids)
    files = texts(tmp_path / "hw")
    assert len({name.casefold() for name in files}) == len(ids)
    assert (
        all(re.fullmatch(r"\w[\w.@-]{0,70}", name) for name in files) and "CON.ipynb" not in files
    )
    assert "`` `<img src=x>` $a$ ``" in files["img_src_x_a.ipynb"]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere file names are always Unicode")
def test_name_that_the_locale_cannot_spell_gets_a_remedy_that_works(tmp_path):
    (tmp_path / "class.csv").write_text("name\nZoë\n", "utf-8")
    command = [sys.executable, "-m", "finnet_widgets.cli", "assign", LESSON]
    command += ["--roster", "class.csv", "--out", "hw"]

    def run(utf8):
        settings = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": utf8}
        return subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True)

    refused = run("0")
    assert refused.returncode == 2 and b"PYTHONUTF8=1" in refused.stderr
    assert run("1").returncode == 0
    assert list(texts(tmp_path / "hw")) == ["Zoë.ipynb"]


def test_key_of_a_later_or_no_format_is_refused(finnet, tmp_path):
    set_homework(finnet, tmp_path, ["ada"])
    stored = json.loads((key := tmp_path / "hw.key.json").read_text())
    for text, words in ((json.dumps({**stored, "version": 2}), "Upgrade"), ("[", "not a whole")):
        key.write_text(text)
        assert words in finnet("grade", tmp_path / "hw", "--out", tmp_path / "g.csv", status=2)


@pytest.mark.parametrize("lesson", homeworks())
def test_answers_to_a_stored_key_still_pass(lesson):
    """The files in stored/ never change: they are what instructors and students hold."""
    folder = STORED
    key = load_key(folder / f"{lesson}.v1.key.json")
    answers = (json.loads(path.read_text("utf-8")) for path in folder.glob("answers*.json"))
    worked = next(each[lesson] for each in answers if lesson in each)
    tasks = [(q, task) for q, task in posed(key.homework(), key.students[0]) if task.judge]
    assert [question.id for question, _ in tasks] == list(worked)
    for question, task in tasks:
        then = type(task)(task.text, worked[question.id], names=task.names)
        assert judge_values(task, solved(then)) == ("passed", "")


def test_hand_in_shows_what_is_read_and_never_raises():
    import numpy as np
    import pandas as pd

    assert repr(hand_in(pd.Series([1.5, 2]), np.True_, {"b", "a"})).endswith(
        "[1.5, 2.0], True, ['a', 'b']"
    )
    assert "dots are left" in repr(hand_in([1, ...]))
    assert "Give numbers" in repr(hand_in(object()))
    assert "ZeroDivisionError" in repr(hand_in(lambda x: x / 0, example=[1]))
    assert repr(hand_in(lambda x: x + 1, example=[1])).endswith("gives 2")


def test_latecomer_gets_the_questions_that_the_class_got(finnet, tmp_path):
    set_homework(finnet, tmp_path, ["ada"])
    stored = json.loads((path := tmp_path / "hw.key.json").read_text())
    stored["students"][0]["numbers"].popitem()  # as if that question had been written since
    path.write_text(json.dumps(stored))
    set_homework(finnet, tmp_path, ["ada", "bob"])
    ada, bob = load_key(path).students
    assert [*bob.numbers] == [*ada.numbers] == [q.id for q in homeworks()[LESSON].questions[:-1]]
