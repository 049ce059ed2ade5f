"""The shipped configuration on a real hub. Only logins, accounts and addresses are replaced."""

import os
import secrets
import shutil
import sys
from contextlib import contextmanager

import nbformat

from finnet_widgets.cli import main
from tests.catalogue import LESSONS, ROOT

from .lab import Notebook, free_port, isolated_environment
from .serving import edit, running

OVERRIDES = """
load_subconfig("jupyterhub_config.py")
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = {password!r}
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r}
c.Spawner.args += ["--allow-root", "--LabApp.expose_app_in_browser=True"]
c.Spawner.args += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
c.JupyterHub.bind_url = {address!r}
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{hub_port}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{proxy_port}"
"""
# Not awaited, so that a lost connection fails the test instead of hanging it.
RUN_ALL = "void window.jupyterapp.commands.execute('notebook:run-all-cells')"
ANSWER = "share = 0.75  # Ada's answer"


class Hub:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder
        self.address, self.password = f"http://127.0.0.1:{free_port()}", secrets.token_hex(16)
        # An installation of its own, which the test can update.
        self.course = folder / "course"
        for part in ("finnet_widgets", "lessons"):
            shutil.copytree(ROOT / part, self.course / part)
        assert main(["hub", "--out", str(folder)]) == 0
        overrides = OVERRIDES.format(
            password=self.password,
            homes=str(folder / "homes" / "{username}"),
            address=self.address,
            hub_port=free_port(),
            proxy_port=free_port(),
        )
        (folder / "test_config.py").write_text(overrides)

    def running(self, *students):
        (self.folder / "students.txt").write_text("\n".join(students))
        for name in students:
            settings = self.folder / "homes" / name / ".jupyter" / "lab"
            isolated_environment(settings)
            if not (settings / "user-settings").exists():
                (settings / "settings").rename(settings / "user-settings")
        command = [sys.executable, "-m", "jupyterhub", "-f", self.folder / "test_config.py"]
        environment = {**os.environ, "PYTHONPATH": str(self.course)}
        return running(command, f"{self.address}/hub/api", self.folder, environment)

    def lessons(self, name):
        return self.folder / "homes" / name / "finnet-lessons"

    @contextmanager
    def login(self, name):
        with self.browser.new_context(viewport={"width": 1024, "height": 1000}) as context:
            notebook = Notebook(context.new_page(), self.address)
            notebook.page.goto(self.address)
            notebook.page.get_by_label("Username").fill(name)
            notebook.page.get_by_label("Password").fill(self.password)
            notebook.page.get_by_role("button", name="Sign in").click()
            yield notebook

    @contextmanager
    def student(self, name):
        with self.login(name) as notebook:
            lesson = f"**/user/{name}/lab/tree/**"
            notebook.page.wait_for_url(lesson, wait_until="commit", timeout=180_000)
            notebook.open(notebook.page.url)
            assert notebook.page.title().startswith("00_start")
            yield notebook
            assert not notebook.errors()


def update(lesson):
    notebook = nbformat.read(lesson, as_version=4)
    notebook.cells[0].source += "\n\nSecond edition."
    nbformat.write(notebook, lesson)


def test_two_students_have_their_own_lessons_and_keep_their_work(browser, tmp_path):
    hub = Hub(browser, tmp_path)
    first = f"{LESSONS[0]}.ipynb"
    with hub.running("ada", "ben"):
        for name in ("ada", "ben"):
            with hub.student(name) as notebook:
                notebook.page.evaluate(RUN_ALL)
                explorer = notebook.explorer()
                with explorer.changing():
                    explorer.click_bank(0)
                assert notebook.value("__import__('os').getcwd()") == str(hub.lessons(name))
                if name == "ada":
                    # A drag sends binary messages, which the proxy must carry too.
                    x, y = explorer.bank(0)
                    with explorer.changing():
                        explorer.drag((x, y), (x + 60, y + 30))
                    edit(notebook, 1, ANSWER)
                notebook.command("notebook:clear-all-cell-outputs")  # a saved widget reopens dead
                notebook.command("docmanager:save")
            assert sorted(path.stem for path in hub.lessons(name).glob("*.ipynb")) == LESSONS
    assert "Ada's" not in (hub.lessons("ben") / first).read_text("utf-8")
    adas_work = (hub.lessons("ada") / first).read_bytes()

    shipped = hub.course / "lessons"
    for lesson in LESSONS[:2]:
        update(shipped / f"{lesson}.ipynb")
    shutil.copy(shipped / first, shipped / "99_new.ipynb")
    with hub.running("ada"):
        with hub.student("ada") as notebook:
            notebook.page.get_by_text("Ada's answer").wait_for(state="attached")
        with hub.login("ben") as refused:
            refused.page.get_by_text("Invalid username or password").wait_for()
    assert (hub.lessons("ada") / first).read_bytes() == adas_work
    for name in (f"{LESSONS[1]}.ipynb", "99_new.ipynb"):
        assert "Second edition." in (hub.lessons("ada") / name).read_text("utf-8")
