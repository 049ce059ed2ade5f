"""An update reaches the lessons that a student has not changed, and no others."""

import shutil
from pathlib import Path

import nbformat
import pytest

from finnet_widgets.course.handout import RECORD, copy_lessons, shipped

STORED = Path(__file__).with_name("stored") / "handout.v1.json"
UNTOUCHED, CHANGED = "01_clearing.ipynb", "02_threat_index.ipynb"


@pytest.fixture
def old_course(tmp_path):
    for name, typed in ((UNTOUCHED, ""), (CHANGED, "answer = 1")):
        cells = [nbformat.v4.new_markdown_cell("First edition"), nbformat.v4.new_code_cell(typed)]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / name)
    shutil.copy(STORED, tmp_path / RECORD)
    return tmp_path


def test_update_replaces_only_untouched_lessons(old_course):
    work = (old_course / CHANGED).read_bytes()
    assert copy_lessons(old_course)[1] == [CHANGED]
    assert (old_course / UNTOUCHED).read_bytes() == (shipped("lessons") / UNTOUCHED).read_bytes()
    assert copy_lessons(old_course)[0] == []
    assert (old_course / CHANGED).read_bytes() == work


@pytest.mark.parametrize("record", ["", "[]", '{"version": 1}', '{"version": 1, "lessons": 3}'])
def test_damaged_record_replaces_nothing(old_course, record):
    (old_course / RECORD).write_text(record)
    assert copy_lessons(old_course)[1] == [UNTOUCHED, CHANGED]


def test_record_of_a_later_release_is_left_alone(old_course):
    later = STORED.read_text().replace('"version": 1', '"version": 2')
    (old_course / RECORD).write_text(later)
    assert copy_lessons(old_course)[1] == [UNTOUCHED, CHANGED]
    assert (old_course / RECORD).read_text() == later
