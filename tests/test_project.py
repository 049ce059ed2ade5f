"""The files around the code agree with it."""

import doctest
import importlib
import pkgutil
import re
import subprocess
import sys

import pytest

import finnet_widgets
from tests.catalogue import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The examples in files.md read the user's own files, and authoring.md has a test of its own.
APART = ("files.md", "authoring.md")
WITH_EXAMPLES = [p for p in PAGES if "```python" in p.read_text("utf-8") and p.name not in APART]


def test_the_mathematics_imports_no_widget_library():
    script = (
        "import sys, finnet_widgets as fw\n"
        "from finnet_widgets.models import threat\n"
        "threat.threat_index(fw.generators.ring(3), [1, 1, 1])\n"
        "print(*{'bqplot', 'ipywidgets', 'IPython', 'matplotlib', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_examples_in_docstrings_run():
    found = pkgutil.walk_packages(finnet_widgets.__path__, "finnet_widgets.")
    modules = [importlib.import_module(m.name) for m in found if not m.name.endswith("__main__")]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.failed for result in results) == 0 < sum(r.attempted for r in results)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert not [target for target in targets if not (page.parent / target).exists()]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    exec("\n".join(examples), {})
