import csv
import json

import pytest

from finnet_widgets import ledger
from finnet_widgets.cli import main
from tests.catalogue import LESSONS


def test_lab_adds_missing_lessons_and_keeps_a_students_work(tmp_path, capsys):
    (mine := tmp_path / "01_clearing.ipynb").write_text("my work")
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert sorted(path.stem for path in tmp_path.glob("*.ipynb")) == LESSONS
    assert mine.read_text() == "my work"
    assert "1 kept" in capsys.readouterr().out


def test_lab_explains_a_folder_that_it_cannot_use(tmp_path, capsys):
    (file := tmp_path / "file").write_text("")
    assert main(["lab", str(file), "--copy-only"]) == 2
    assert "Choose another folder" in capsys.readouterr().err


def test_value_of_an_option_for_jupyter_is_no_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = ["--no-browser", "--port", "8931", "--ServerApp.ip", "127.0.0.1"]
    assert main(["lab", "--copy-only", *options]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["finnet-lessons"]


def test_an_option_for_jupyter_takes_the_place_of_our_own(tmp_path, monkeypatch):
    launched = []
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", launched.extend)
    assert main(["lab", str(tmp_path), "--LabApp.default_url=/lab"]) == 0
    assert [each for each in launched if "default_url" in each] == ["--LabApp.default_url=/lab"]
    assert f"--ServerApp.root_dir={tmp_path.resolve()}" in launched


def test_only_lab_passes_unknown_options_on():
    assert main(["results", "--port=1"]) == 2


@pytest.mark.xdist_group("ledger")
def test_results_lists_every_entry_in_each_format(capsys):
    assert main(["results", "--format", "json"]) == 0
    rows = {row["id"]: row for row in json.loads(capsys.readouterr().out)}
    assert list(rows) == [entry.id for entry in ledger.entries()]
    row = rows["threat.ex2"]
    assert "3.09" in row["paper"] and "3.07" in row["computed"] and row["status"] == "erratum"
    assert (row["severity"], rows["threat.ex1"]["severity"]) == ("typo", None)
    assert rows["formation.cor1"]["same_flaw_as"] == "formation.thm2"

    assert main(["results", "--format", "csv"]) == 0
    headings, *lines = csv.reader(capsys.readouterr().out.splitlines())
    assert " ".join(headings) == "id claim paper computed status note lesson severity same_flaw_as"
    assert [line[7] for line in lines] == [row["severity"] or "" for row in rows.values()]

    assert main(["results"]) == 0
    text = capsys.readouterr().out
    assert rows.keys() <= set(text.split())
    assert f"{'threat.ex2':32}erratum (typo)\n" in text
