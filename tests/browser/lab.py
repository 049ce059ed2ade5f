"""Drive a real JupyterLab in Chromium. The browser tests and the paint benchmark both use it."""

import json
import os
import re
import secrets
import shutil
import socket
import sys
from contextlib import contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import sync_playwright

from run import find_browser

from .serving import running
from .view import ExplorerView

LAPTOP, PHONE = (1366, 768), (390, 844)
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_PANEL = ".jp-NotebookPanel:not(.lm-mod-hidden)"

# An exception in a widget callback reaches no cell, so listen to all that the kernel says.
_WATCH_KERNEL = """async () => {
    const context = window.jupyterapp.shell.currentWidget.sessionContext;
    await context.ready;
    await context.session.kernel.info;
    window.kernelErrors = [];
    context.session.kernel.iopubMessage.connect((_, {header, content}) => {
        if (header.msg_type === "error") window.kernelErrors.push(content.traceback.join("\\n"));
        // On opening, JupyterLab asks for widgets before the kernel has imported any.
        if (content.name === "stderr" && !content.text.startsWith("No such comm"))
            window.kernelErrors.push(content.text);
    });
}"""
_CLOSE_DOCUMENT = """async () => {
    const panel = window.jupyterapp.shell.currentWidget;
    await panel.sessionContext.shutdown();
    panel.dispose();
}"""
# Notebook 7 raises this while it loads its own settings, before any of our code has run.
_NOTEBOOK_7_SLIP = re.compile(r"TypeError: .*'schema'\)\s+at \S+/static/notebook/notebook_core")
# On a busy page anywidget gives up waiting for a script, but still runs it. See `Companion`.
_LATE_SCRIPT = "[anywidget] Failed to initialize model"
# ipykernel logs this if a message reaches it while it shuts down.
_LATE_MESSAGE = re.compile(r"Task was destroyed but it is pending!\n.*Kernel\.dispatch_control")
_GO_TO_CELL = """async (text) => {
    const notebook = window.jupyterapp.shell.currentWidget.content;
    notebook.activeCellIndex = notebook.widgets.findIndex(
        ({model}) => model.type === "code" && model.sharedModel.getSource().includes(text));
    await notebook.scrollToItem(notebook.activeCellIndex);
}"""
# A notebook hides the cells that are far from view, and those cannot scroll themselves.
_SCROLL_TO = """async (root) => {
    const notebook = window.jupyterapp.shell.currentWidget.content;
    await notebook.scrollToItem(notebook.widgets.findIndex(({node}) => node.contains(root)));
    root.closest(".jp-Cell").scrollIntoView();
}"""
_EVALUATE = """async (code) => {
    const kernel = window.jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    const request = {code: "", silent: true, user_expressions: {value: code}};
    return (await kernel.requestExecute(request).done).content.user_expressions.value;
}"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def isolated_environment(home):
    """Variables that keep a server away from the user's own Jupyter settings."""
    settings = home / "settings" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True, exist_ok=True)
    quiet = {"fetchNews": "false", "checkForUpdates": False}
    (settings / "notification.jupyterlab-settings").write_text(json.dumps(quiet))
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTERLAB_WORKSPACES_DIR", "IPYTHONDIR"]
    return {
        **os.environ,
        **{name: str(home / name.lower()) for name in folders},
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # or a restarted kernel's debugger writes to stderr
    }


@contextmanager
def serve(home, command=None):
    """Run a server on loopback, and yield (address, token). ``command`` starts JupyterLab."""
    port, token = free_port(), secrets.token_hex(16)
    address = f"http://127.0.0.1:{port}"
    (home / "work").mkdir(parents=True, exist_ok=True)
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        "--JupyterNotebookApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
    ]
    launch = [*(command or [sys.executable, "-m", "jupyterlab"]), *options]
    with running(launch, f"{address}/api", home, isolated_environment(home), home / "work"):
        yield address, token


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def running_lab(home):
    with serve(home) as server, chromium() as browser:
        yield Lab(browser, *server, home / "work")


class Lab:
    def __init__(self, browser, address, token, folder):
        self.browser, self.address, self.token, self.folder = browser, address, token, folder
        self._spare = None

    @contextmanager
    def notebook(self, *cells, path=None, run=True, size=(1024, 1000)):
        """Open a notebook of these code cells, or a copy of the one at ``path``, and run it.

        On leaving, any error in the kernel or the page, or a request to another host, fails.
        """
        name = f"{secrets.token_hex(4)}.ipynb"
        if path:
            shutil.copy(path, self.folder / name)
        else:
            made = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
            made.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(made, self.folder / name)
        # Loading JupyterLab takes longer than most tests, so a page that ended well is used again.
        notebook, self._spare = self._spare, None
        if notebook:
            notebook.page.set_viewport_size({"width": size[0], "height": size[1]})
            notebook.open_document(name)
        else:
            notebook = self._load(f"/lab/workspaces/{Path(name).stem}/tree/{name}", size)
        try:
            if run:
                notebook.run_all()
            yield notebook
            assert not (errors := notebook.errors()), errors
        except BaseException:
            notebook.close()
            raise
        notebook.page.evaluate(_CLOSE_DOCUMENT)
        self._spare = notebook

    @contextmanager
    def visit(self, route, size=(1024, 1000)):
        notebook = self._load(route, size)
        try:
            yield notebook
            assert not (errors := notebook.errors()), errors
        finally:
            notebook.close()

    def _load(self, route, size):
        context = self.browser.new_context(viewport={"width": size[0], "height": size[1]})
        notebook = Notebook(context.new_page(), self.address)
        notebook.open(f"{self.address}{route}?token={self.token}")
        return notebook


class Notebook:
    def __init__(self, page, address):
        self.page, self._address, self._errors = page, address, []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: self._errors.append(error.stack or str(error)))

        def stay_offline(request):
            if not request.url.startswith((address, "data:", "blob:")):
                self._errors.append(f"request to another host: {request.url}")

        page.on("request", stay_offline)

    def open(self, url):
        self.page.goto(url)
        self._wait_until_ready()

    def another_tab(self, route):
        """A second tab of the same browser, which closes with this one."""
        other = Notebook(self.page.context.new_page(), self._address)
        other.open(f"{self._address}{route}")
        self.page.bring_to_front()
        return other

    def open_document(self, path):
        self._errors.clear()  # the last one's widgets may have complained as they were closed
        self.command("docmanager:open", path=path)
        self._wait_until_ready()

    def close(self):
        self.page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
        self.page.context.close()

    def _wait_until_ready(self):
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        )
        self.page.evaluate("window.jupyterapp.restored.then(() => null)")
        self.page.evaluate(_WATCH_KERNEL)
        self.page.evaluate("window.jupyterapp.shell.collapseLeft()")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def command(self, name, **arguments):
        run = "([name, args]) => window.jupyterapp.commands.execute(name, args).then(() => null)"
        self.page.evaluate(run, [name, arguments])

    def run_all(self):
        self.command("notebook:run-all-cells")

    def run_cell(self, text):
        """Run the code cell that holds this text, and no other. Return its output area."""
        self.page.evaluate(_GO_TO_CELL, text)
        self.command("notebook:run-cell")
        return self.page.locator(f"{_PANEL} .jp-Cell.jp-mod-active .jp-OutputArea").first

    def restart_and_run_all(self):
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.locator(".lm-Menu-item[data-command='runmenu:restart-and-run-all']").click()
        self.page.locator(".jp-Dialog .jp-mod-accept").click()

    def rerun(self, code):
        """Replace the first cell's code and run it, which is quicker than a new notebook."""
        self.page.evaluate(
            """(code) => {
                const cell = window.jupyterapp.shell.currentWidget.model.cells.get(0);
                cell.clearExecution();
                cell.sharedModel.setSource(code);
            }""",
            code,
        )
        self.run_all()

    def resize(self, size, file_browser=False):
        self.page.set_viewport_size({"width": size[0], "height": size[1]})
        self.page.evaluate(
            f"window.jupyterapp.shell.{'expand' if file_browser else 'collapse'}Left()"
        )

    def theme(self, name):
        """Switch to the "Light" or the "Dark" theme."""
        self.command("apputils:change-theme", theme=f"JupyterLab {name}")
        self.page.locator(f"body[data-jp-theme-name='JupyterLab {name}']").wait_for(
            state="attached"
        )
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def value(self, expression):
        """Evaluate a Python expression in the kernel. Its value must suit JSON."""
        reply = self.page.evaluate(
            _EVALUATE, f"__import__('json').dumps({expression}).encode().hex()"
        )
        assert reply["status"] == "ok", reply
        return json.loads(bytes.fromhex(reply["data"]["text/plain"].strip("'")))

    def errors(self):
        """What went wrong since this was last asked."""
        shown = self.page.locator(
            ".jupyter-widgets-error-widget, .jp-OutputArea :text('Error displaying')"
        )
        in_page = [e for e in self._errors if not (_NOTEBOOK_7_SLIP.match(e) or _LATE_SCRIPT in e)]
        self._errors = []
        said = self.page.evaluate("window.kernelErrors.splice(0)")
        in_kernel = [each for each in said if not _LATE_MESSAGE.match(each)]
        return [*in_page, *in_kernel, *shown.all_inner_texts()]

    def explorer(self, number=0):
        """The explorer with this number, scrolled into view and drawn."""
        root = self.page.locator(f"{_PANEL} .finnet").nth(number)
        root.wait_for(state="attached")
        root.evaluate(_SCROLL_TO)
        explorer = ExplorerView(self.page, root)
        explorer.wait_until_drawn()
        return explorer
