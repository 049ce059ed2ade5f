"""What must be true of every paper's entries."""

import re
from pathlib import Path

import pytest

from finnet_widgets import ledger
from finnet_widgets.discovery import collect
from finnet_widgets.ledger.entry import Entries, Entry, Finding

SPECIFICATIONS = Path(__file__).resolve().parents[3] / "shared" / "models"
PAPERS = collect("finnet_widgets.ledger.papers", "PAPER")
ENTRIES = [entry for paper in PAPERS for entry in paper.entries]

each_paper = pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.name)
each_entry = pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.id)


def test_ledger_lists_every_entry_each_time_it_is_asked():
    assert set(ledger.entries()) == set(ledger.entries()) == set(ENTRIES)


def test_ids_are_unique():
    ids = [entry.id for entry in ENTRIES]
    assert len(ids) == len(set(ids)) > 0


@each_paper
def test_ids_start_with_the_name_of_their_paper(paper):
    assert {entry.id.partition(".")[0] for entry in paper.entries} == {paper.name}


@pytest.mark.skipif(not SPECIFICATIONS.is_dir(), reason="the model specifications are not here")
@each_paper
def test_every_specified_result_has_an_entry(paper):
    text = (SPECIFICATIONS / f"{paper.name}.md").read_text("utf-8")
    results = re.split(r"\n## \(?d[.)]", text)[1].partition("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\|([^|]*)\|", results, flags=re.MULTILINE))
    first_cells = first_cells.replace("`.", f"`{paper.name}.")  # `.fig1b` is short for an id
    specified = re.findall(rf"{paper.name}(?:\.\w+)+", first_cells)
    for stem, first, last in re.findall(r"`([\w.]+)(\w)` to `\1(\w)`", first_cells):
        specified += [stem + chr(letter) for letter in range(ord(first), ord(last))]
    assert {entry.id for entry in paper.entries} == set(specified)


@each_entry
def test_row_is_plain_text_and_explains_anything_but_a_match(entry):
    row = ledger.recompute(entry)
    assert row.claim and row.paper and row.computed
    assert row.note or row.status == "matches"
    assert not re.search(r"\\[A-Za-z]|\n", row.claim + row.paper + row.computed + row.note)


@each_entry
def test_computed_text_holds_no_floating_point_noise(entry):
    noise = r"\de[-+]\d|\.\d{7}|-0\.0+\b|\bnan\b|np\.|array\("
    assert not re.search(noise, ledger.recompute(entry).computed)


@pytest.mark.parametrize(
    ("printed_holds", "repair_holds", "on_stand_in", "status"),
    [
        (True, False, False, "matches"),
        (True, True, False, "matches"),
        (False, True, False, "erratum"),
        (False, False, False, "differs"),
        (True, False, True, "needs data"),
        (False, True, True, "needs data"),
        (False, False, True, "needs data"),
    ],
)
def test_status_follows_from_the_flags(printed_holds, repair_holds, on_stand_in, status):
    assert Finding("", printed_holds, repair_holds, on_stand_in).status == status


def test_entry_without_a_computation_is_read_only():
    entry = Entry("paper.fig1", "A claim.", "A diagram", "01_clearing", compute=None)
    assert ledger.recompute(entry).status == "read only"


def test_entries_keep_their_order_and_take_their_modules_lesson_unless_they_name_one():
    entries = Entries("01_clearing")
    entries.add(id="p.b", claim="B.", paper="Figure 1", lesson="02_threat_index")

    @entries.recomputes(id="p.a", claim="A.", paper="Lemma 1", main=True)
    def lemma():
        return Finding("", True)

    assert list(entries) == [
        Entry("p.b", "B.", "Figure 1", "02_threat_index", compute=None),
        Entry("p.a", "A.", "Lemma 1", "01_clearing", compute=lemma, main=True),
    ]
