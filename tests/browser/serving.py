"""Start a server, wait for it, and move between its notebooks."""

import subprocess
import time
import urllib.error
import urllib.request
from contextlib import contextmanager

_KERNEL_READY = """(path) => {
    const context = window.jupyterapp.shell.currentWidget.sessionContext;
    return context?.path === path && context.session?.kernel?.status === "idle";
}"""
_SET_CELL = """([number, code]) =>
    window.jupyterapp.shell.currentWidget.model.cells.get(number).sharedModel.setSource(code)"""


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "It did not happen."
        time.sleep(0.2)


def status(url):
    """The HTTP status of a page of a server that the test started, or None if there is none."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(url, timeout=60) as reply:
            return reply.status
    except urllib.error.HTTPError as error:
        return error.code
    except OSError:
        return None


@contextmanager
def running(command, ready_url, folder, environment, cwd=None):
    """Run a server from when ``ready_url`` answers. Yield the path of its log, in ``folder``."""
    log = folder / "server.log"
    with log.open("w") as stream:
        server = subprocess.Popen(
            command, cwd=cwd or folder, env=environment, stdout=stream, stderr=stream
        )
    try:
        wait_until(lambda: server.poll() is not None or status(ready_url) == 200)
        assert server.poll() is None, log.read_text()
        yield log
    finally:
        server.terminate()
        server.wait(90)


def open_tab(notebook, path):
    """Open another notebook in the same JupyterLab, or return to it."""
    notebook.command("docmanager:open", path=path)
    notebook.page.wait_for_function(_KERNEL_READY, arg=path)


def edit(notebook, number, code):
    """Change a cell of the notebook in front, without saving."""
    notebook.page.evaluate(_SET_CELL, [number, code])
