"""``finnet dashboard`` in Chromium, with no internet."""

import sys

import pytest

from .lab import ExplorerView, Notebook, free_port, isolated_environment
from .serving import running, status, wait_until

pytestmark = pytest.mark.xdist_group("dashboard")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home, port = tmp_path_factory.mktemp("dashboard"), free_port()
    (home / "private.png").write_text("mine")
    (home / "voila.json").write_text('{"VoilaConfiguration": {"file_allowlist": [".*"]}}')
    command = [sys.executable, "-m", "finnet_widgets.cli", "dashboard", "--no-browser"]
    address = f"http://localhost:{port}"
    ready = f"{address}/voila/static/voila.js"
    with running([*command, f"--port={port}"], ready, home, isolated_environment(home)) as log:
        yield address
    assert "Warning: listening" not in log.read_text()


@pytest.fixture
def page(lab, server):
    """On leaving, an error in the page, or a request to another host, fails."""
    with lab.browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        watched = Notebook(context.new_page(), server)
        watched.page.add_init_script("window.kernelErrors = []")
        yield watched.page
        assert not watched.errors()


def on_stage(page, title):
    root = page.locator(".finnet", has=page.locator(".finnet-title", has_text=title))
    root.wait_for()
    explorer = ExplorerView(page, root)
    explorer.wait_until_drawn()
    return explorer


def choose(page, card):
    page.locator(".finnet-card", has_text=card).click()


def test_visitor_moves_controls_and_uploads_a_network(page, server, tmp_path):
    page.goto(server)
    assert on_stage(page, "Who pays whom").sentence.startswith("2 of 3 banks default")
    assert page.title() == "Financial networks"

    choose(page, "Rescues")
    choose(page, "Spend the rescue budget")
    budget = on_stage(page, "Spend the rescue budget")
    before = budget.sentence
    with budget.changing():
        budget.drag_to_far_end(budget.slider("Rescue budget"))
    assert (after := budget.sentence) != before
    assert not budget.label_faults()

    choose(page, "Any network")
    choose(page, "The workbench")
    page.get_by_text("Upload a network (a matrix").wait_for()
    workbench = on_stage(page, "Who pays whom")
    (file := tmp_path / "debts.csv").write_text("debtor,creditor,amount\nAsh,Elm,4\nElm,Oak,5\n")
    with workbench.changing(), page.expect_file_chooser() as chooser:
        workbench.root.locator(".widget-upload[title='Upload a network']").click()
        chooser.value.set_files(file)
    page.get_by_text("Loaded 3 banks").wait_for()
    assert "Elm" in workbench.picture

    choose(page, "Rescues")
    assert on_stage(page, "Spend the rescue budget").sentence == after

    kernel = page.evaluate("JSON.parse(window['jupyter-config-data'].textContent).kernelId")
    assert status(f"{server}/api/kernels/{kernel}") == 200
    page.goto("about:blank")
    wait_until(lambda: status(f"{server}/api/kernels/{kernel}") == 404)


def test_files_of_the_users_folder_are_not_served(page, server):
    for route in ("private.png", "voila/files/private.png", "voila/files/dashboard.ipynb"):
        assert page.goto(f"{server}/{route}").status == 403
    assert status(f"{server}/voila/files/server.log") == 403
