"""The instructor's marks and results are never lost."""

import csv
import errno
import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.catalogue import STORED

from .classroom import answering, enter, put, read_table, set_homework, worked

pytestmark = pytest.mark.usefixtures("each_notebook_runs_once")
GRADES, SHEET = Path("grades.csv"), Path("grades-open-questions.csv")


@pytest.fixture
def home(finnet, tmp_path, monkeypatch):
    """Ada's work is in back/ and graded. That of 007 is in late/."""
    monkeypatch.chdir(tmp_path)
    set_homework(finnet, tmp_path, ["ada", "007"])
    put(
        tmp_path,
        {f"{f}/{s}.ipynb": worked(tmp_path, s) for f, s in (("back", "ada"), ("late", "007"))},
    )
    finnet("grade", "back")
    return tmp_path


def scores(table=GRADES):
    return [row["score"] for row in read_table(table).values()]


def save_as_workbook(name, mark):
    book = openpyxl.Workbook()
    for row in csv.reader(SHEET.read_text("utf-8-sig").splitlines()):
        book.active.append(row)
    book.active["D2"] = mark
    book.save(name)


def test_mark_outlasts_runs_without_its_answer_and_shows_in_the_report(finnet, home):
    enter(SHEET, "ada", mark="0.5", comment="Say why.")
    printed = finnet("grade", "late")
    assert "1 of your marks" in printed and "work of ada was graded last time" in printed
    assert "mark 0.5" in Path("grades-report.html").read_text("utf-8")
    enter(SHEET, "007", mark="1")
    finnet("grade", "back", "late")
    assert scores() == ["5.5", "6"]
    assert "0.5 of 1.</b> Say why." in Path("grades-report.html").read_text("utf-8")
    SHEET.unlink()
    finnet("grade", "back", "late")
    assert scores() == ["5.5", "6"] and read_table(SHEET)["ada"]["comment"] == "Say why."


def test_marks_count_in_any_copy_of_the_sheet_and_can_be_changed_or_taken_back(finnet, home):
    for change, score in (
        (lambda: save_as_workbook(SHEET.with_suffix(".xlsx"), 0.5), "5.5"),
        (lambda: enter(SHEET, "ada", mark="1"), "6"),
        (lambda: None, "6"),
        (lambda: save_as_workbook("Copy of grades-open-questions.xlsx", 0.25), "5.25"),
        (lambda: enter(SHEET, "ada", mark=""), "5"),
    ):
        change()
        printed = finnet("grade", "back")
        assert scores()[0] == score
    assert "took back the mark 0.25" in printed


def test_two_new_marks_for_one_answer_are_refused(finnet, home):
    save_as_workbook(SHEET.with_suffix(".xlsx"), 0.5)
    enter(SHEET, "ada", mark="1")
    assert "Keep one" in finnet("grade", "back", status=2)
    assert read_table(SHEET)["ada"]["mark"] == "1"


def test_marks_follow_to_another_table_in_the_folder(finnet, home):
    finnet("grade", "late", "--out", "late.csv")
    enter(Path("late-open-questions.csv"), "007", mark="1")
    finnet("grade", "back", "late")
    assert scores() == ["5", "6"]


def test_points_changed_in_the_table_of_grades_stay(finnet, home):
    enter(GRADES, "ada", **{"threat.budget": "0.5", "threat.incentives": "1"})
    enter(GRADES, "007", id="7", **{"threat.predict": "1"})
    for _ in range(2):
        assert "Warning" not in finnet("grade", "back")
        assert scores() == ["5.5", "1"]
    enter(GRADES, "ada", score="3")
    assert "score '3'" in finnet("grade", "back")


def test_new_answer_is_marked_anew_and_the_old_one_keeps_its_mark(finnet, home):
    enter(SHEET, "ada", mark="1")
    put(home, {"again/ada.ipynb": worked(home, "ada", answering("incentives", "New words."))})
    finnet("grade", "again")
    assert read_table(GRADES)["ada"]["to_mark"] == "1"
    finnet("grade", "back")
    assert scores()[0] == "6"


def test_mark_follows_a_corrected_id(finnet, home):
    set_homework(finnet, home, ["ada,Ada Quill", "007,"], headings="id,name")
    enter(SHEET, "ada", mark="1")
    set_homework(finnet, home, ["aq1,Ada Quill", "007,"], headings="id,name")
    finnet("grade", "back")
    assert (read_table(GRADES)["aq1"]["score"], read_table(GRADES)["aq1"]["notes"]) == ("6", "")


@pytest.mark.parametrize(("lesson", "has_record"), [("1", True), ("2", True), ("1", False)])
def test_second_homework_replaces_nothing_of_the_first(finnet, home, lesson, has_record):
    if not has_record:
        Path("grades-marks.json").unlink()
    first = {path: path.read_bytes() for path in home.glob("grades*/**/*") if path.is_file()}
    first |= {path: path.read_bytes() for path in home.glob("grades*") if path.is_file()}
    finnet("assign", lesson, "--roster", "class.csv", "--out", "hw2")
    assert "--out hw2-grades.csv" in finnet("grade", "hw2", "--out", "grades.xlsx", status=2)
    printed = finnet("grade", "hw2")
    assert "Grades: hw2-grades.csv" in printed and "No work was found" in printed
    assert len(first) > 4 and all(path.read_bytes() == content for path, content in first.items())


def test_workbook_to_mark_in_wraps_its_text(finnet, home):
    finnet("grade", "back", "--out", "book.xlsx")
    sheet = openpyxl.load_workbook("book-open-questions.xlsx").active
    assert sheet["G1"].value == "answer" and sheet["G2"].alignment.wrap_text
    assert 40 < sheet.column_dimensions["G"].width < 80


@pytest.mark.parametrize("method", ["open", "replace"])
def test_table_that_is_open_in_excel_is_named_and_no_mark_is_lost(
    finnet, home, monkeypatch, method
):
    usual = getattr(Path, method)

    def as_on_windows(*arguments, **options):
        if (arguments if method == "open" else arguments[1:]) in (
            (GRADES, "r+b"),
            (home / GRADES,),
        ):
            raise PermissionError(errno.EACCES, "Access is denied")
        return usual(*arguments, **options)

    enter(SHEET, "ada", mark="1")
    with monkeypatch.context() as patch:
        patch.setattr(Path, method, as_on_windows)
        assert "close it" in finnet("grade", "back", "late", status=2)
    finnet("grade", "back", "late")
    assert scores() == ["6", "5"]


def test_read_only_folder_has_a_remedy(finnet, home, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "mkdir", refuse)
    for command in (
        ("grade", "back", "--out", "shut/grades.csv"),
        ("assign", "2", "--roster", "class.csv", "--out", "shut"),
    ):
        assert "shut: Permission denied. Choose a folder" in finnet(*command, status=2)


@pytest.mark.parametrize("stored", ["marked.v1", "marks-record.v1"])
def test_marks_stored_in_the_first_formats_count(finnet, tmp_path, stored):
    shutil.copytree(STORED / stored, tmp_path, dirs_exist_ok=True)
    key = STORED / "02_threat_index.v1.key.json"
    finnet("grade", STORED / "returned.v1", "--key", key, "--out", tmp_path / GRADES)
    assert scores(tmp_path / GRADES) == ["5.5"]


def test_record_that_is_damaged_or_of_a_later_format_is_left_alone(finnet, home):
    stored = json.loads((record := Path("grades-marks.json")).read_text())
    later, other = (json.dumps(stored | change) for change in ({"version": 2}, {"format": "key"}))
    for text, words in ((later, "Upgrade"), ("[", "damaged"), (other, "damaged")):
        record.write_text(text)
        assert words in finnet("grade", "back", status=2) and record.read_text() == text


def test_column_that_the_instructor_adds_is_kept(finnet, home):
    enter(GRADES, "ada", remarks="seen, and agreed")
    finnet("grade", "back", "late")
    finnet("grade", "back", "late")
    assert [row["remarks"] for row in read_table(GRADES).values()] == ["seen, and agreed", ""]


def test_best_version_is_chosen_with_the_marks(finnet, home):
    enter(SHEET, "ada", mark="0.5")
    essay = answering("incentives", "Other words. " * 200)
    put(home, {"again/ada.ipynb": worked(home, "ada", essay)})
    finnet("grade", "again")
    enter(SHEET, "ada", mark="0.25")
    finnet("grade", "back", "again")
    assert scores()[0] == "5.5"
    assert "differ in their open answers" in read_table(GRADES)["ada"]["notes"]


def test_report_counts_what_the_instructor_decided(finnet, home):
    put(home, {"back/ada.ipynb": worked(home, "ada", answering("by_hand", "indices = [9, 9]"))})
    finnet("grade", "back")
    assert "Look at question 2" in read_table(GRADES)["ada"]["notes"]
    enter(GRADES, "ada", **{"threat.by_hand": "1"})
    enter(SHEET, "ada", mark="0.5")
    assert "Commonest mistakes" not in finnet("grade", "back")
    assert "Look at" not in read_table(GRADES)["ada"]["notes"]
    report = Path("grades-report.html").read_text("utf-8")
    assert "(threat.by_hand)</td><td>1</td><td>0</td>" in report
    assert "</td><td>0</td><td>1</td><td>0</td><td>0</td><td>0</td>" in report


def test_sheet_with_other_capitals_and_a_total_is_read(finnet, home):
    enter(SHEET, "ada", mark="0.5")
    headings, _, rows = SHEET.read_text("utf-8").partition("\n")
    SHEET.write_text(f"{headings.upper()}\n{rows}Total,,,0.5,1,,,,\n", "utf-8")
    assert "of your marks" not in finnet("grade", "back")
    assert scores()[0] == "5.5"
