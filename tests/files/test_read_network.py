import io
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from finnet_widgets import InputError, Network, read_network
from finnet_widgets.files.readers import formats
from finnet_widgets.files.readers import network as reader
from finnet_widgets.files.writers import frame_to_csv

DEBTS = {("A", "Bé"): 1250.5, ("Bé", "NA"): 20, ("NA", "A"): 3}
MATRIX = "bank,A,Bé,NA\nA,0,1250.5,0\nBé,0,0,20\nNA,3,0,0\n"
EDGES = "borrower,lender,amount\nA,Bé,1250.5\nBé,NA,20\nNA,A,3\n"


def read(content, **options):
    file = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)
    return read_network(file, **options)


def debts(network):
    return {(debtor, creditor): amount for debtor, creditor, amount in network.edges()}


def notes(network):
    return " ".join(network.notes)


HABITS = {
    "clean": lambda text: text,
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", "|"),
    "spaces": lambda text: text.replace(",", "   "),
    "padding": lambda text: text.replace(",", " ,\t"),
    "decimal comma": lambda text: text.replace(",", ";").replace("1250.5", "1.250,5"),
    "quoted decimal comma": lambda text: text.replace("1250.5", '"1250,5"'),
    "thousands": lambda text: text.replace("1250.5", '"$1,250.50"'),
    "space in thousands": lambda text: text.replace("1250.5", "1\u202f250.500"),
    "excel hint": lambda text: "sep=:\n" + text.replace(",", ":"),
    "title": lambda text: "Claims; final\nAs of,2022\n\n" + text,
    "title with commas": lambda text: "Claims, 2022\nEUR, 1000\n" + text.replace(",", ";"),
    "long preamble": lambda text: "# revised in 2022 and 2023\n" * 20 + text,
    "footnote": lambda text: text + "\nSource: survey\n",
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "margins": lambda text: "".join(f",,{line},,\n" for line in text.splitlines()),
    "capitals": lambda text: text.split("\n", 1)[0].upper() + "\n" + text.split("\n", 1)[1],
    "old mac": lambda text: text.replace("\n", "\r"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without mark": lambda text: text.encode("utf-16-be"),
}


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize("text", [MATRIX, EDGES], ids=["matrix", "edges"])
def test_habits_of_saving_change_nothing(text, habit):
    network = read(HABITS[habit](text))
    assert debts(network) == DEBTS
    assert network.names == ("A", "Bé", "NA")


@pytest.mark.parametrize(
    "text",
    [
        ",NA,A,Bé\nA,0,-,1250.5\nBé,20,0,\nNA,,3,0\n",
        "A,Bé,NA\nA,0,1250.5,0\nBé,0,0,20\nNA,3,0,0\n",
        ",bank,A,Bé,NA\n0,A,0,1250.5,0\n1,Bé,0,0,20\n2,NA,3,0,0\n",
        "NA,Bé,A,bank\n0,1250.5,0,A\n20,0,0,Bé\n0,0,3,NA\n",
        ",A,Bé,NA,Remarks\nA,0,1250.5,0,checked\nBé,0,0,20\nNA,3,0,0\n",
        ",A,Bé,NA,Total\nA,0,1250.5,0,1250.5\nBé,0,0,20,20\nNA,3,0,0,3\nTotal,3,1250.5,20,\n",
        ",A,Bé,NA,Total debts\nA,0,1250.5,0,1250.5\nBé,0,0,20,20\nNA,3,0,0,3\nSum,3,1250.5,20,",
        "lender\\borrower,A,Bé,NA\nA,0,0,3\nBé,1250.5,0,0\nNA,0,20,0\n",
        "creditor,A,Bé,NA\ndebtor,,,\nA,0,1250.5,0\nBé,0,0,20\nNA,3,0,0\n",
        "Exposure (EUR),Creditor,Debtor\n1250.5,Bé,A\n20,NA,Bé\n3,A,NA\n",
        "to,from,weight\nBé,A,1250.5\nNA,Bé,20\nA,NA,3\n",
        "from (lender),to,weight\nBé,A,1250.5\nNA,Bé,20\nA,NA,3\n",
        "lender,counterparty,eur\nBé,A,1250.5\nNA,Bé,20\nA,NA,3\n",
        "lender_country,lender_id,borrower_id,amount\nX,Bé,A,1250.5\nX,NA,Bé,20\nX,A,NA,3\n",
        "A,Bé,1250.5\nBé,NA,20\nNA,A,3\n",
        EDGES + "Total,,1273.5\n",
    ],
)
def test_arrangements_of_the_same_debts(text):
    network = read(text)
    assert debts(network) == DEBTS
    assert sorted(network.names) == ["A", "Bé", "NA"]


def test_numeric_names_are_aligned_by_name():
    network = read(",3.00,1.00,2.00\n1,1,0,2\n2,3,1,0\n3,0,0,7\n")
    assert network.names == ("1", "2", "3")
    assert network.liabilities.tolist() == [[0, 2, 1], [1, 0, 3], [0, 7, 0]]


def test_a_bank_may_be_called_total_finance():
    network = read(",A,Total Finance\nA,0,5\nTotal Finance,2,0\n")
    assert debts(network) == {("A", "Total Finance"): 5, ("Total Finance", "A"): 2}


def test_an_assumed_direction_is_stated_and_a_given_one_is_used():
    assert "assumed" in notes(read(MATRIX))
    assert "A owes Bé 1,250.5" in notes(read(MATRIX))
    lenders = read(MATRIX, rows="lenders")
    assert "assumed" not in notes(lenders)
    assert "Bé owes A 1,250.5" in notes(lenders)
    assert debts(read("source,target,value\nA,B,2\n", rows="lenders")) == {("B", "A"): 2}


def test_headings_outrank_rows_with_a_note():
    network = read(EDGES, rows="lenders")
    assert debts(network) == DEBTS
    assert 'rows="lenders" was not used' in notes(network)


def test_repeated_edges_add_up_with_a_note():
    network = read(EDGES + "NA,A,4\n")
    assert debts(network)["NA", "A"] == 7
    assert "1 repeated pair: line 5" in notes(network)


@pytest.mark.parametrize(
    ("line", "option", "value", "place"),
    [
        ("A,NA,", "missing", "zero", "line 5 (A owes NA)"),
        ("A,NA,n/a", "missing", "zero", "line 5 (A owes NA)"),
        ("A,NA,-", "missing", "zero", "line 5 (A owes NA)"),
        ("A,Bé,-4", "negative", "drop", "line 5 (A owes Bé -4)"),
        ("A,Bé,(4)", "negative", "drop", "line 5 (A owes Bé -4)"),
        ("A,A,4", "self_loans", "drop", "line 5 (A owes A 4)"),
    ],
)
def test_an_unusable_amount_is_named_with_the_option_that_resolves_it(line, option, value, place):
    with pytest.raises(InputError, match=f'{option}="{value}"') as error:
        read(EDGES + line)
    assert place in str(error.value)
    network = read(EDGES + line, **{option: value})
    assert debts(network) == DEBTS
    assert place in notes(network)


def test_a_matrix_that_is_not_square_needs_the_missing_option():
    text = ",A,B,C\nA,0,1,2\nB,3,0,4\n"
    with pytest.raises(InputError, match="no row for 'C'.*missing="):
        read(text)
    assert read(text, missing="zero").liabilities.tolist() == [[0, 1, 2], [3, 0, 4], [0, 0, 0]]


def test_an_ambiguous_mark_needs_the_decimal_option():
    text = "debtor;creditor;amount\nA;B;1.234\n"
    with pytest.raises(InputError, match="'1.234' on line 2.*decimal="):
        read(text)
    assert debts(read(text, decimal=".")) == {("A", "B"): 1.234}
    assert debts(read(text, decimal=",")) == {("A", "B"): 1234}
    assert debts(read(text + "B;A;0,5"))["A", "B"] == 1234


def test_between_commas_a_point_is_decimal_with_a_note():
    network = read("debtor,creditor,amount\nA,B,1.234\n")
    assert debts(network) == {("A", "B"): 1.234}
    assert 'decimal=","' in notes(network)


def test_another_encoding_can_be_named():
    content = "debtor,creditor,amount\nБанк,B,1\n".encode("cp1251")
    assert "Windows-1252" in notes(read(content))
    assert read(content, encoding="cp1251").names == ("Банк", "B")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "binary"),
        (b"PK\x03\x04", "xlsx"),
        ('{"edges": []}', "neither nodes nor edges"),
        ("<?xml version='1.0'?><graphml/>", "GraphML"),
        ("0,1,2\n1,0,3\n2,4,0\n", 'layout="matrix".*layout="unlabelled"'),
        ("bank,cash,debt\nA,1,2\nB,3,4\n", "neither a matrix nor an edge list"),
        ("lender,borrower,amount\n", "nothing below"),
        ("lender,borrower\nA,B\n", "no column of amounts"),
        ("lender,borrower,2020,2021\nA,B,1,2\n", "'2020' and '2021'"),
        (EDGES + "A,NA,1,234\n", "Line 5 .* has 4 cells"),
        (EDGES + "A,NA,13+27\n", r"'13\+27' on line 5"),
        (EDGES + "A,NA,1e999\n", "not a finite number"),
        (EDGES + 'A,NA,"1,5"\n', "mix decimal marks"),
        (EDGES + "A,NA,$1\nNA,Bé,€1\n", "one currency"),
        (EDGES + "A\n", "Line 5 .* no bank under 'lender'"),
        (EDGES + '"A,NA,1\nNA,Bé,2\n', "Line 5 has a quote"),
        (MATRIX + "A,0,1,1\n", "'A' is repeated, in line 2 and line 5"),
        (",A,B,Total\nA,0,1,9\nB,2,0,9\nTotal,9,9,0\n", "not the sums"),
    ],
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_wrong_options_are_refused():
    with pytest.raises(InputError, match='rows="borrowers" or rows="lenders"'):
        read(MATRIX, rows="banks")
    with pytest.raises(InputError, match="corner cell 'debtor'"):
        read(MATRIX.replace("bank", "debtor"), rows="lenders")


def test_paths_that_cannot_be_read_are_named(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="absent.csv: There is no such file"):
        read_network(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="folder|cannot be read"):
        read_network(tmp_path)
    monkeypatch.setattr(formats, "LARGEST_FILE", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read(EDGES)


def test_a_written_network_reads_back_and_its_names_stay_text():
    names = ["=1+1", "'=2", 'A, "B"', "<b>C</b>", "007"]
    network = Network(np.random.default_rng(0).random((5, 5)) * (1 - np.eye(5)), names)
    text = frame_to_csv(network.to_frame())
    assert text.startswith("debtor,'=1+1,''=2,")
    assert "\n'=1+1,0.0," in text
    assert read(text) == network
    assert "assumed" not in notes(read(text))


def test_many_banks_are_stored_sparse():
    network = read("debtor,creditor,amount\n" + "".join(f"{i},{i + 1},2\n" for i in range(3000)))
    assert sparse.issparse(network.liabilities)
    assert network.debts.sum() == 6000


@given(
    st.sampled_from([MATRIX, EDGES, ""]),
    st.integers(0, 50),
    st.lists(st.sampled_from([*',,,;\t\n\n" -.01AB#', "Total", "lender", "1e308"]), max_size=20),
)
def test_damaged_text_gives_a_network_or_a_message(text, position, damage):
    try:
        network = read(text[:position] + "".join(damage) + text[position:], missing="zero")
    except InputError as error:
        assert str(error).endswith(".")
    else:
        assert "owes" in network.notes[-1]


def test_the_table_is_freed_before_the_matrix_is_built(monkeypatch):
    tables, build = [], reader.build_network

    def watched(*arguments):
        tables.append(weakref.ref(table := formats.read_table(*arguments)))
        return table

    def checked(*arguments):
        assert [table() for table in tables] == [None]
        return build(*arguments)

    monkeypatch.setattr(reader, "read_table", watched)
    monkeypatch.setattr(reader, "build_network", checked)
    assert len(read(EDGES)) == 3


def test_a_name_that_cannot_be_left_out_is_answered_with_each_bank_once():
    with pytest.raises(InputError, match=r"The names are 'A' and 'B'\.$"):
        read(",A,B\nA,0,1\nB,2,0\n", exclude=["C"])


def test_a_repeated_column_is_counted_as_in_the_file():
    with pytest.raises(InputError, match="'B' is repeated, in column 4 and column 5"):
        read(",A,seat,B,B\nA,0,Rome,1,1\nB,2,Oslo,0,0\n")
