"""A wheel, installed outside the checkout with only what binder/ pins, does the main job."""

import json
import re
import shlex
import subprocess
import sys
import zipfile
from functools import partial

import pytest
from playwright.sync_api import expect

from run import PINS, with_uv
from tests.catalogue import LESSONS, ROOT
from tests.grading import class_of_eight, classroom

from .designing import design_survives
from .lab import Lab, serve

pytestmark = pytest.mark.xdist_group("installed")


def test_wheel_opens_the_lessons_stresses_a_file_and_grades_a_class(browser, programs, tmp_path):
    def run(*command, status=0):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stderr if status else done.stdout

    # By way of the source archive, as an installation from an index would go.
    run(sys.executable, "-m", "build", "--outdir", "dist", ROOT)
    wheel = next((tmp_path / "dist").glob("*.whl"))
    install = partial(with_uv, python=str(programs / "python"))
    assert install("-r", str(PINS), str(wheel)) == 0

    (tmp_path / "debts.csv").write_text("debtor,creditor,amount\nA,B,4\nB,C,5\n")
    (tmp_path / "sheets.csv").write_text("bank,cash_flows\nA,3\nB,1\nC,1\n")
    options = ["--balance-sheets", "sheets.csv", "--format", "json"]
    rows = json.loads(run(programs / "finnet", "stress", "debts.csv", *options))
    assert [(row["ratio"], row["threat_index"]) for row in rows] == [(0.75, 2), (0.8, 1), (1, 0)]

    with serve(tmp_path, [programs / "finnet", "lab"]) as server:
        installed = Lab(browser, *server, tmp_path / "work" / "finnet-lessons")
        with installed.visit("/") as notebook:
            assert notebook.page.title().startswith("00_start")
            notebook.run_all()
            explorer = notebook.explorer()
            with explorer.changing():
                explorer.click_bank(0)
            expect(explorer.root).to_contain_text("3 of 6 banks default", timeout=60_000)
            assert notebook.value("fw.__file__").startswith(str(programs.parent))
        assert sorted(path.stem for path in installed.folder.glob("*.ipynb")) == LESSONS
        design_survives(installed)

    classroom.class_of_five(partial(run, programs / "finnet"), tmp_path)
    grade = [programs / "finnet", "grade", "hw", "--out", "grades.csv", "--timeout", "5"]
    advice = shlex.split(run(*grade, status=2).rpartition("pip install")[2])
    assert install(*advice) == 0
    run(*grade)
    classroom.check_class_of_five(tmp_path)
    class_of_eight.goes_out_and_comes_back(partial(run, programs / "finnet"), tmp_path / "eight")

    # The other commands are tested in the checkout, so the wheel must hold all that they read.
    packed = set(zipfile.ZipFile(wheel).namelist())
    package = ROOT / "finnet_widgets"
    homes = {package: "finnet_widgets"}
    homes |= {ROOT / name: f"finnet_widgets/course/{name}" for name in ("solutions", "docs")}
    assert not [
        file
        for folder, home in homes.items()
        for file in folder.rglob("[!.]*.*")
        if not re.search(r"__pycache__|\.ipynb_checkpoints", str(file))
        and f"{home}/{file.relative_to(folder).as_posix()}" not in packed
    ]
