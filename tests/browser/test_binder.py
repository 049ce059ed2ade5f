"""An environment made from binder/ alone, by the steps of repo2docker's Dockerfile."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.catalogue import LESSONS, ROOT

from .lab import Lab, serve
from .serving import open_tab, wait_until

RUNNING = """async () => {
    const sessions = window.jupyterapp.serviceManager.sessions;
    await sessions.refreshRunning();
    return [...sessions.running()].map((session) => session.path).sort();
}"""


@pytest.mark.skipif(os.name == "nt", reason="postBuild is a bash script")
def test_bare_launch_opens_the_first_lesson_and_makes_room_for_more(lab, tmp_path, monkeypatch):
    repository, programs = tmp_path / "work", tmp_path / "environment" / "bin"
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True)
    for name in filter(None, tracked.split("\0")):
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, repository / name)

    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("PATH", f"{programs}{os.pathsep}{os.environ['PATH']}")
    for step in (
        [sys.executable, "-m", "venv", programs.parent],
        ["pip", "install", "--no-compile", "-r", "binder/requirements.txt"],
        ["./binder/postBuild"],
    ):
        done = subprocess.run(step, cwd=repository, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    # With so little memory, three lessons do what seven would.
    launch = [programs / "jupyter-lab", "--ThriftyKernelManager.megabytes=1"]
    first, second, third = (f"lessons/{lesson}.ipynb" for lesson in LESSONS[:3])
    with serve(tmp_path, launch) as server, Lab(lab.browser, *server, repository).visit("/") as tab:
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
