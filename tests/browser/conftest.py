import os
import subprocess
import sys

import pytest

from run import PINS, with_uv
from tests.catalogue import ROOT

from .lab import Lab, chromium, serve

UV_PIP = [sys.executable, "-m", "uv", "pip"]


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def lab(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    with serve(home) as server:
        yield Lab(browser, *server, home / "work")


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Its users share the xdist group "site", so that it is built once."""
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "finnet_widgets.cli", "site", "--out", folder]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, done.stderr) == (0, "") and "stays a still" not in done.stdout
    return folder


@pytest.fixture(scope="session")
def pinned(tmp_path_factory):
    """An environment outside the checkout with only what binder/ pins, and its list of packages.

    Its users share the xdist group "installed", so that it is made and compiled once.
    """
    folder = tmp_path_factory.mktemp("pinned")
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    assert with_uv("-r", str(PINS), python=str(python)) == 0
    listed = folder / "packages.txt"
    listed.write_bytes(subprocess.check_output([*UV_PIP, "freeze", "--python", python]))
    return python, listed


@pytest.fixture
def programs(pinned):
    """That environment's programs. What a test installs or configures there is removed again."""
    python, listed = pinned
    settings = listed.parent / "etc" / "jupyter"
    before = {*settings.glob("*.*")}
    yield python.parent
    subprocess.run([*UV_PIP, "sync", "--quiet", "--python", python, listed], check=True)
    for file in {*settings.glob("*.*")} - before:
        file.unlink()


def pytest_collection_modifyitems(items):
    """Start with the longest tests, so that no worker is left alone with one at the end."""
    longest = (
        "test_binder",
        "test_hub",
        "test_site",
        "test_site_figures",
        "test_talks_in_lab",
        "test_wheel",
    )
    items.sort(key=lambda item: item.path.stem not in longest)
