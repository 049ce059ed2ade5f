"""An environment made from binder/ alone, by the steps of repo2docker's Dockerfile."""

import os
import shutil
import subprocess

import pytest

from tests.catalogue import LESSONS, ROOT

from .lab import ExplorerView, Lab, serve
from .serving import open_tab, wait_until

pytestmark = pytest.mark.xdist_group("installed")

IN_THE_IMAGE = "notebook==7.4.7"  # repo2docker 2026.4.0
MYBINDER = [
    "--MappingKernelManager.cull_idle_timeout=600",
    "--MappingKernelManager.cull_connected=True",
]
CONNECTED = """window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel
    ?.connectionStatus === "connected" """
RUNNING = """async () => {
    const sessions = window.jupyterapp.serviceManager.sessions;
    await sessions.refreshRunning();
    return [...sessions.running()].map((session) => session.path).sort();
}"""


@pytest.mark.skipif(os.name == "nt", reason="postBuild is a bash script")
def test_bare_launch_opens_the_first_lesson_and_makes_room_for_more(
    browser, programs, tmp_path, monkeypatch
):
    repository = tmp_path / "work"
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True)
    for name in filter(None, tracked.split("\0")):
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, repository / name)

    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("PATH", f"{programs}{os.pathsep}{os.environ['PATH']}")
    for step in (
        ["pip", "install", "--no-compile", "--no-deps", IN_THE_IMAGE],
        ["pip", "install", "--no-compile", "-r", "binder/requirements.txt"],
        ["./binder/postBuild"],
        ["pip", "check"],
    ):
        done = subprocess.run(step, cwd=repository, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    # With so little memory, three lessons do what seven would.
    launch = [programs / "jupyter-lab", "--ThriftyKernelManager.megabytes=1", *MYBINDER]
    first, second, third = (f"lessons/{lesson}.ipynb" for lesson in LESSONS[:3])
    with serve(tmp_path, launch) as server, Lab(browser, *server, repository).visit("/") as tab:
        assert tab.page.evaluate(RUNNING) == [first]
        open_tab(tab, second)
        tab.run_all()
        explorer = tab.explorer()
        with explorer.changing():
            explorer.drag_to_far_end(explorer.slider())
        assert tab.value("__import__('finnet_widgets').__file__").startswith(str(programs.parent))

        open_tab(tab, third)
        wait_until(lambda: tab.page.evaluate(RUNNING) == [second, third])

        # Running a lesson whose kernel has stopped gives it a new one.
        tab.command("docmanager:open", path=first)
        tab.run_all()
        open_tab(tab, first)
        assert first in tab.page.evaluate(RUNNING)

        # A ?filepath= link leads here, to Notebook 7.
        page = tab.page.context.new_page()
        page.set_default_timeout(60_000)
        page.goto(f"{server[0]}/tree/{first}")
        page.wait_for_function(CONNECTED)
        assert page.evaluate("window.jupyterapp.name") == "Jupyter Notebook"
        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        root = page.locator(".finnet").first
        root.wait_for(state="attached")
        root.evaluate("(root) => root.closest('.jp-Cell').scrollIntoView()")
        explorer = ExplorerView(page, root)
        explorer.wait_until_drawn()
        with explorer.changing():
            explorer.click_bank(0)
