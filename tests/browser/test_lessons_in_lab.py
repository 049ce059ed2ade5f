"""Every lesson, as a student opens it."""

import nbformat

from finnet_widgets.widgets import valuation
from tests.catalogue import ROOT, each_lesson


@each_lesson
def test_lesson_runs_with_live_widgets_that_leave_each_other_alone(lab, lesson):
    stored = nbformat.read(ROOT / "solutions" / f"{lesson}.ipynb", as_version=4)
    outputs = [
        output.get("data", {}) for cell in stored.cells for output in cell.get("outputs", ())
    ]
    sentences = [data["text/plain"] for data in outputs if "image/png" in data]
    if lesson == "15_before_default":  # the student has yet to write the stored figure's own rule
        sentences.append(valuation.RulesExplorer("Bank A just fails", step=0).sentence)
    with lab.notebook(path=ROOT / "lessons" / f"{lesson}.ipynb") as notebook:
        notebook.page.wait_for_function("document.querySelector('.finnet')")
        notebook.page.get_by_text("0 of ").last.wait_for(state="attached")
        count = notebook.page.locator(".finnet").count()
        explorers = []
        for number in range(count):  # a cell out of view is hidden, and would show no text
            explorers.append(explorer := notebook.explorer(number))
            said = explorer.sentence
            assert said and any(said in sentence for sentence in sentences), said
            assert not explorer.label_faults()
        first, others = notebook.explorer(0), [explorer.picture for explorer in explorers[1:]]
        first.open_more()
        with first.changing():
            first.drag_to_far_end(first.slider())
        assert [explorer.picture for explorer in explorers[1:]] == others
        assert not notebook.page.locator("mjx-merror").count()


def test_hints_unfold_one_at_a_time(lab):
    with lab.notebook(
        "from finnet_widgets.course import check\ncheck('start.share', 6)"
    ) as notebook:
        first, second = (notebook.page.get_by_text(f"Hint {n} of 2") for n in (1, 2))
        first.wait_for()
        assert not second.is_visible()
        first.click()
        assert second.is_visible()
