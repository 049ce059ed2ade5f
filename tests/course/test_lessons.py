"""What the design asks of every lesson. nbval runs them; this reads them."""

import re
import subprocess
import sys
from functools import cache
from itertools import pairwise

import ipywidgets
import nbformat
import pytest

import finnet_widgets as fw
from finnet_widgets import ledger
from finnet_widgets.course import build, checking, timing
from finnet_widgets.course.prose import stated
from finnet_widgets.course.puzzles.board import puzzles
from finnet_widgets.course.topic import homeworks
from finnet_widgets.data import demange
from finnet_widgets.widgets import NetworkExplorer
from tests.catalogue import EXPLORERS, LESSONS, ROOT, each_lesson

NUMBER = r"(?<![\w.])(?:\d{1,3}(?:,\d{3})+|\d+\.\d+%?|\d+%)"
NOTE_PARTS = ["Timing", "What to show", "Usual misconceptions", "Discussion questions"]
NAMED_CONTROL = (
    r'(?i)\b(?:press|choose|open|drag|raise|lower|move|change|preset|switch|under) "(.+?)"'
)


def read(lesson, folder="solutions"):
    return nbformat.read(ROOT / folder / f"{lesson}.ipynb", as_version=4)


def source(notebook, cell_type):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == cell_type)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def printed(notebook):
    return "\n".join(o.get("text") or o.data["text/plain"] for o in outputs(notebook))


def notes(lesson):
    """The text under each heading of the teaching notes."""
    _, *parts = re.split(r"^### (.*)\n", read(lesson).cells[-1].source, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def labels_of(widget):
    found = {getattr(widget, "description", "")}
    if isinstance(widget, ipywidgets.widgets.widget_selection._Selection):
        found |= set(widget._options_labels)
    return found.union(*map(labels_of, getattr(widget, "children", ())))


@cache
def controls(lesson):
    """The labels of the presets, controls and options in each of a lesson's widgets, by title."""
    code = source(read(lesson, "lessons"), "code")
    shown = [kind() for kind in EXPLORERS if f"scenes.{kind.__name__}(" in code]
    shown += [each.make() for id, each in puzzles().items() if f'puzzle("{id}")' in code]
    for call, make in (("NetworkExplorer(", NetworkExplorer), ("fw.explore(", fw.explore)):
        if call in code:
            shown.append(make(demange.six_countries(), shocks={"Italy": 0.5}))
    labels = {}
    for widget in shown:
        labels.setdefault(widget.title, {"Start afresh"}).update(labels_of(widget))
    return labels


def with_checks(lesson):
    found = checking.lessons()[lesson]
    return [each for each in found.exercises if checking.has_check(found, each)]


@pytest.mark.xdist_group("ledger")
def test_generated_files_are_up_to_date():
    files = build.generated_files(ROOT)
    stale = [path.name for path, text in files.items() if path.read_text("utf-8") != text]
    assert not stale, "run: python -m finnet_widgets.course.build"
    assert set((ROOT / "lessons").glob("*.ipynb")) <= files.keys()


def test_every_result_and_exercise_has_a_lesson_on_the_map():
    assert {entry.lesson for entry in ledger.entries()} <= set(LESSONS) == set(checking.lessons())
    assert all(f"]({name}.ipynb)" in source(read(LESSONS[0]), "markdown") for name in LESSONS[1:])


@each_lesson
def test_student_copy_holds_no_answer_and_no_output(lesson):
    student, worked = read(lesson, "lessons"), source(read(lesson), "code")
    answers = re.findall(r"BEGIN SOLUTION\n(.*?)\n *### END", worked, re.DOTALL)
    assert len(answers) == len(with_checks(lesson))
    assert not any(answer.strip() in source(student, "code") for answer in answers)
    assert not outputs(student) and "widgets" not in student.metadata


@each_lesson
def test_student_copy_says_not_attempted_for_every_exercise(lesson):
    for cell in read(lesson, "lessons").cells:
        if cell.cell_type == "code" and (
            call := re.search(r"^check\(.*", cell.source, re.M | re.S)
        ):
            names = {"check": checking.check}
            exec(
                "\n".join(
                    re.findall(
                        r"^\w+ = \.\.\.$|^def .*?^    return \.\.\.", cell.source, re.M | re.S
                    )
                ),
                names,
            )
            assert eval(call[0], names).status == "not attempted"


@each_lesson
def test_solution_passes_every_check_and_stores_stills(lesson):
    notebook, exercises = read(lesson), checking.lessons()[lesson].exercises
    checked = re.findall(r'^(?:assert )?check\(\s*"(.*?)"', source(notebook, "code"), re.MULTILINE)
    assert sorted(checked) == sorted(exercise.id for exercise in exercises)
    assert f"{len(exercises)} of {len(exercises)} passed" in printed(notebook)
    stored = {kind for output in outputs(notebook) for kind in output.get("data", ())}
    assert "image/png" in stored and not any("widget" in kind for kind in stored)
    assert not any(output.get("name") == "stderr" for output in outputs(notebook))


@each_lesson
def test_every_number_in_the_prose_is_computed_or_verified(lesson):
    """A decimal, percentage or large number must stand in an output or a ``verify`` cell."""
    notebook = read(lesson)
    prose = re.sub(
        r"(?i)(sections?|appendix) [\d., and]+|\]\(.*?\)", "", source(notebook, "markdown")
    )
    verified = [c.source for c in notebook.cells if build.VERIFY_TAG in c.metadata.get("tags", ())]
    known = re.findall(NUMBER, "\n".join([printed(notebook), *verified]))
    assert not set(re.findall(NUMBER, prose.replace("\\%", "%"))) - set(known)


@pytest.mark.parametrize("lesson", LESSONS[1:])
def test_lesson_has_its_parts(lesson):
    notebook, exercises = read(lesson, "lessons"), checking.lessons()[lesson].exercises
    prose, code = source(notebook, "markdown"), source(notebook, "code")
    assert len(exercises) >= 5 and len({exercise.kind for exercise in exercises}) == 5
    for heading in ("What to remember", "Where the model stops", "What to read next"):
        assert f"## {heading}" in prose
    assert f'progress("{lesson}")' in code
    if any(entry.lesson == lesson and not entry.main for entry in ledger.entries()):
        assert f'other_results("{lesson}")' in code
    assert max(cell.source.count("\n") for cell in notebook.cells if cell.cell_type == "code") < 20
    for target in re.findall(r"\]\((\w+\.ipynb)\)", prose):
        assert (ROOT / "lessons" / target).exists()


@each_lesson
def test_controls_that_a_lesson_names_exist(lesson):
    labels = set().union(*controls(lesson).values())
    named = re.findall(NAMED_CONTROL, source(read(lesson, "lessons"), "markdown"))
    assert not [name for name in named if not any(label.startswith(name) for label in labels)]


@pytest.mark.parametrize(("lesson", "following"), list(pairwise(LESSONS)))
def test_lesson_ends_with_a_link_to_the_next(lesson, following):
    last_section = source(read(lesson, "lessons"), "markdown").rpartition("\n## ")[2]
    assert f"]({following}.ipynb)" in last_section


@each_lesson
def test_teaching_notes_come_last_and_have_their_parts(lesson):
    cells, parts = read(lesson).cells, notes(lesson)
    assert [c for c in cells if build.NOTES_TAG in c.metadata.get("tags", ())] == [cells[-1]]
    assert cells[-1].cell_type == "markdown" and cells[-1].source.startswith("## Teaching notes\n")
    assert list(parts) == NOTE_PARTS
    assert "estimates, not measured" in parts["Timing"] and "Short of time" in parts["Timing"]
    assert len(re.findall(r"^- \*\*.+?\*\* \w", parts["Usual misconceptions"], re.MULTILINE)) >= 3
    answered = re.findall(r"^\d\. \*\*.+\?\*\* \w", parts["Discussion questions"], re.MULTILINE)
    assert len(answered) in (2, 3)
    assert len(cells[-1].source.replace("|", "").split()) < 700


@each_lesson
def test_student_copy_holds_no_teaching_notes(lesson):
    student = read(lesson, "lessons")
    assert read(lesson).cells[-1].id not in [cell.id for cell in student.cells]
    assert not [part for part in NOTE_PARTS if f"# {part}" in source(student, "markdown")]


@each_lesson
def test_minutes_follow_the_rule_and_the_core_path_fits_an_hour(lesson):
    first, *_, last = (cell.source for cell in read(lesson).cells)
    sections = timing.minutes_by_section(read(lesson, "lessons").cells)
    assert f"core path takes about {timing.core_minutes(sections)} minutes" in first
    assert "**Core path**" in last and timing.with_timing(last, sections) == last
    assert timing.core_minutes(sections) <= 60


def test_the_rule_for_minutes_on_a_case_by_hand():
    text, code = nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell
    cells = [
        text("# Title\n" + "word " * 299 + "\n## One\n**Predict.** $$a = b$$"),
        code("scenes.ChainExplorer()"),
        text("### Exercise 1 (by hand): sums\n## Going further\n### Exercise 2 (design): build"),
    ]
    sections = timing.minutes_by_section(cells)
    assert sections == {"Opening": 2, "One": 1 + 1 + 3 + 5, "Going further": 8}
    assert timing.core_minutes(sections) == 12


@each_lesson
def test_presets_and_controls_in_the_notes_exist_in_their_widget(lesson):
    shows = notes(lesson)["What to show"].strip().splitlines()
    assert shows
    for line in shows:
        title, text = re.fullmatch(r"- \*\*(.+?):\*\* (.*)", line).groups()
        assert set(re.findall(r'"(.+?)"', text)) <= controls(lesson)[title]


def test_syllabi_fill_the_lecture_and_give_each_lesson_its_homework():
    guide = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    lecture, _, term = re.findall(r"^## A .*?(?=^## |\Z)", guide, re.MULTILINE | re.DOTALL)
    assert sum(map(int, re.findall(r"^\| (\d+) \|", lecture, re.MULTILINE))) == 90
    assert re.findall(r"`(\d\d_\w+)` \|", term) == LESSONS[1:]


def test_nbval_fails_when_a_widgets_number_changes(tmp_path):
    notebook = read("01_clearing")
    code = "from finnet_widgets.widgets import threat\nthreat.ChainExplorer()"
    notebook.cells = [nbformat.v4.new_code_cell(code)]
    nbformat.write(notebook, same := tmp_path / "same.ipynb")
    build.refresh(same)
    changed = same.read_text("utf-8").replace("repays €3 per", "repays €4 per")
    (tmp_path / "changed.ipynb").write_text(changed, "utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "-rA", "same.ipynb", "changed.ipynb"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "PASSED same.ipynb" in report and "FAILED changed.ipynb" in report


def test_stated_fails_on_a_number_that_the_model_does_not_give():
    stated([3.0714, 0.633, 1825317.2], "3.07 63% 1,825,317")
    with pytest.raises(AssertionError, match="says 3.09, but the model gives 3.07"):
        stated(3.0714, "3.09")


def test_build_refuses_a_broken_marker_and_a_lesson_that_was_worked_in(tmp_path):
    cell = nbformat.v4.new_code_cell("### BEGIN SOLUTION\nanswer = 1\n## END SOLUTION")
    with pytest.raises(fw.InputError, match="would reach the students"):
        build.student_copy(nbformat.v4.new_notebook(cells=[cell]))
    for folder in ("solutions", "lessons", "docs"):
        (tmp_path / folder).mkdir()
        nbformat.write(read(LESSONS[0]), tmp_path / folder / "00_mine.ipynb")
    with pytest.raises(fw.InputError, match="someone's work"):
        build.main([], tmp_path)
    assert outputs(nbformat.read(tmp_path / "lessons" / "00_mine.ipynb", as_version=4))


@pytest.mark.parametrize("lesson", homeworks())
def test_the_syllabus_lists_the_questions_that_need_going_further(lesson):
    syllabus = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    listed = re.search(rf"\| `{lesson}` \|([\d, ]*)\|", syllabus)[1]
    cells = nbformat.read(ROOT / "solutions" / f"{lesson}.ipynb", as_version=4).cells
    further = "\n".join(cell.source for cell in cells).partition("## Going further")[2]
    questions = enumerate(homeworks()[lesson].questions, 1)
    assert listed.strip() == ", ".join(str(i) for i, q in questions if f'"{q.id}"' in further)
