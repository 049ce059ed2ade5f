import re
import tomllib

import pytest

import finnet_widgets as fw
from finnet_widgets.cli import extras
from tests.catalogue import ROOT


def test_extras_are_those_that_the_project_declares():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for extra, names in extras.EXTRAS.items():
        declared = project["optional-dependencies"][extra]
        assert tuple(re.match(r"[\w-]+", line)[0] for line in declared) == names


def test_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(extras.EXTRAS, "site", ("numpy", "no-such-generator"))
    with pytest.raises(fw.InputError, match=r'"\.\[site\]".*pip install no-such-generator$'):
        extras.require("site")
