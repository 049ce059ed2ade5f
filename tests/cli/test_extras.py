import tomllib

import pytest

import finnet_widgets as fw
from finnet_widgets.cli import extras
from tests.catalogue import ROOT


def test_extras_are_those_that_the_project_declares():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for extra, requirements in extras.EXTRAS.items():
        assert tuple(project["optional-dependencies"][extra]) == requirements


def test_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(extras.EXTRAS, "site", ("numpy>=2", "no-such-generator>=1,<2"))
    with pytest.raises(
        fw.InputError, match=r'"\.\[site\]".*pip install "no-such-generator>=1,<2"$'
    ):
        extras.require("site")
