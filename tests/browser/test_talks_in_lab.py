"""Every slide of every talk, live and exported, as the audience and the speaker meet it."""

import nbformat
import pytest

from finnet_widgets.cli import main
from finnet_widgets.course import talks

from .slides import finnet_present, opened_file, opened_live, wait_until_ready

FIRST = "threat"
LARGE = {"width": 1920, "height": 1080}


@pytest.fixture(scope="module")
def server(lab, tmp_path_factory):
    with finnet_present(lab.browser, tmp_path_factory.mktemp("talks"), FIRST) as running:
        yield running


def cells_of(topic, slide_type):
    return [c for c in talks.read(talks.source(topic)).cells if talks.slide_type(c) == slide_type]


def sentences_at_each_preset(deck):
    sentences = {}
    for preset in deck.presets:
        deck.press(preset)
        assert not deck.faults(), (deck.title, preset)
        sentences[preset] = deck.sentence
    return sentences


def turn_and_return(deck, forward, back):
    """The keys turn the slide, and leave what is on it alone."""
    title, picture = deck.title, deck.explorer.picture
    handles = deck.root.locator(".noUi-handle").evaluate_all(
        "(all) => all.map((e) => e.ariaValueNow)"
    )
    deck.key(forward)
    assert deck.title != title
    deck.key(back)
    assert (deck.title, deck.explorer.picture) == (title, picture)
    assert handles == deck.root.locator(".noUi-handle").evaluate_all(
        "(all) => all.map((e) => e.ariaValueNow)"
    )


def try_a_slider(deck, keys):
    opening = deck.sentence, deck.explorer.picture
    if (slider := deck.explorer.slider()).count():
        deck.explorer.drag_slider(
            slider, 0.3 if deck.explorer.handle_share(slider) > 0.45 else 0.7, 2
        )
        deck.settle()
        assert deck.explorer.picture != opening[1], deck.title
        turn_and_return(deck, *keys)
        deck.press(deck.presets[0])
        assert (deck.sentence, deck.explorer.picture) == opening, deck.title


@pytest.mark.parametrize("topic", talks.TOPICS)
def test_every_slide_fits_and_works_offline_both_live_and_in_a_file(server, topic, tmp_path):
    talks.hand_out(topic, server.folder / f"{topic}.ipynb")
    live, still = [], []
    with opened_live(server, f"/lab/workspaces/{topic}/tree/{topic}.ipynb") as deck:
        for number in deck.walk():
            assert not deck.faults(), deck.title
            assert deck.page.locator(".jp-Cell:visible", has_text="minute").count() == 0
            if deck.presets:
                try_a_slider(deck, KEYS[number % len(KEYS)])
            live.append((deck.title, sentences_at_each_preset(deck)))
    assert len(live) == len(cells_of(topic, "slide"))

    page, notes = tmp_path / "talk.html", tmp_path / "notes.html"
    assert main(["present", topic, f"--dir={tmp_path}", f"--html={page}", f"--notes={notes}"]) == 0
    with opened_file(server.browser, page) as deck:
        for _ in deck.walk():
            assert not deck.faults(), deck.title
            assert not deck.page.locator("aside:visible").count()
            still.append((deck.title, sentences_at_each_preset(deck)))
        assert deck.page.locator(".finnet-math").count() > 3
        deck.page.reload()
        deck.key("PageUp")
        assert deck.title == live[-2][0]
    assert still == live
    with opened_file(server.browser, notes) as deck:
        assert deck.page.locator("aside:visible", has_text="minute").count() == len(live)


KEYS = [("ArrowRight", "ArrowLeft"), ("PageDown", "PageUp"), ("ArrowDown", "ArrowUp")]


def test_the_speakers_keys_notes_and_clicks_on_a_large_screen(server):
    with opened_live(server, size=tuple(LARGE.values())) as deck:
        page, explorer, first = deck.page, deck.explorer, deck.title
        assert first == "Where does a rescue euro do most good?"
        with page.expect_popup() as opened:
            deck.key("n")
        notes = opened.value
        assert "half a minute" in notes.inner_text("main")
        for _ in range(3):
            notes.keyboard.press("PageDown")
        deck.settle()
        assert notes.inner_text("h1") == deck.title != first
        assert "A pays 70%" in notes.inner_text("main") and not deck.faults()
        assert deck.root.locator(".finnet-slide").bounding_box() == {"x": 0, "y": 0, **LARGE}

        # Near the rim of a bank, which is beyond where a click would count in a notebook.
        x, y = explorer.bank(2)
        page.mouse.click(x + 38, y)
        deck.settle()
        assert "Balance sheet of C" in explorer.picture
        turn_and_return(deck, *KEYS[0])
        explorer.drag((x, y), (x + 90, y - 120))
        deck.settle()
        assert explorer.bank(2) == pytest.approx((x + 90, y - 120), abs=3)
        explorer.press("Next")
        deck.settle()
        turn_and_return(deck, "Space", "Shift+Space")
        deck.root.locator("select").focus()
        turn_and_return(deck, *KEYS[2])
        deck.root.locator(".noUi-handle").press("Shift+ArrowLeft")
        deck.settle()
        assert deck.sentence.startswith("Round 0")

        deck.key("b")
        assert page.locator(".finnet-blackout").is_visible()
        deck.key("ArrowRight")
        assert not page.locator(".finnet-blackout").is_visible()
        count, title = page.locator(".jp-Cell").count(), deck.title
        for key in ("a", "d", "d", "x", "m", "Enter"):
            deck.key(key)
        assert (page.locator(".jp-Cell").count(), deck.title) == (count, title)

        page.on("dialog", lambda dialog: dialog.accept())
        errors = page.evaluate("window.kernelErrors")
        page.reload()
        wait_until_ready(page)
        page.evaluate("(errors) => { window.kernelErrors = errors; }", errors)
        deck.settle()
        assert deck.title == title and not deck.faults()

        deck.key("Home")
        deck.root.locator("h1").dblclick()
        assert deck.title == first
        page.keyboard.press("e")
        page.locator(".jp-CodeCell .cm-editor:visible").first.wait_for()
        page.get_by_title("Start Deck").or_(page.get_by_title("Toggle Deck")).first.click()
        deck.root.wait_for()
        turn_and_return(deck, *KEYS[0])


def test_a_failing_cell_is_announced(server):
    kinds = [{"slideshow": {"slide_type": kind}} for kind in ("slide", "skip")]
    cells = [
        nbformat.v4.new_markdown_cell("# Mine", metadata=kinds[0]),
        nbformat.v4.new_code_cell("1 / 0", metadata=kinds[1]),
    ]
    metadata = talks.read(talks.source(FIRST)).metadata
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata=metadata), server.folder / "mine.ipynb"
    )
    with opened_live(server, "/lab/workspaces/mine/tree/mine.ipynb") as deck:
        assert deck.title == "Mine" and "A cell failed" in deck.page.inner_text(".finnet-counter")
        deck.page.evaluate("window.kernelErrors.length = 0")
