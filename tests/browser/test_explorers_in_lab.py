"""Real drags, clicks and keys on every explorer."""

import pytest

from tests.catalogue import each_explorer


@pytest.fixture(scope="module")
def notebook(lab):
    with lab.notebook("") as opened:
        yield opened


@each_explorer
def test_mouse_and_keyboard_change_the_picture_and_no_label_suffers(notebook, kind):
    code = f"from {kind.__module__} import {kind.__name__}\nwidget = {kind.__name__}()\nwidget"
    notebook.rerun(code)
    explorer = notebook.explorer()
    presets = notebook.value("list(widget.presets)")
    assert notebook.value("widget.to_json()") == kind().to_json()  # showing it moves nothing
    for preset in [*presets[1:], presets[0]]:
        if len(presets) > 1:
            with explorer.changing():
                explorer.press(preset)
        assert not explorer.label_faults(), preset

    slider = explorer.slider()
    with explorer.changing():
        explorer.drag_to_far_end(slider)
    assert not explorer.label_faults()
    assert notebook.value("widget.sentence or widget.problem") in explorer.sentence

    before = notebook.value("widget.to_json()")
    key = "ArrowLeft" if explorer.handle_share(slider) > 0.5 else "ArrowRight"
    slider.locator(".noUi-handle").press(key)
    explorer.settle()
    assert notebook.value("widget.to_json()") != before
    assert not notebook.errors()
