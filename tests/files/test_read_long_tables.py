"""Tables as agencies and other programs publish them, and the means of picking from them."""

import contextlib
import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from scipy import io as scipy_io
from scipy import sparse

import finnet_widgets as fw

POSITIONS = "REP,CP,POSITION,OBS_VALUE\nXA,XB,C,10\nXA,XB,L,9\nXB,XC,C,4\nXB,XC,L,3\nXC,XA,C,2\n"
ENDS = {"REP": "lender", "CP": "borrower", "OBS_VALUE": "amount"}
WORLD = "lender,borrower,amount\nN,S,11\nN,E,8\nN,World,61\nS,N,6\nS,World,22\nE,S,3\nE,World,9\n"
SHEETS = "bank,item,amount\nL1,Total assets,100\nL1,Equity,8\nL2,Total assets,80\nL2,Equity,6\n"
DEBTS = [("Ash", "Elm", 5), ("Elm", "Fir", 4), ("Fir", "Ash", 2)]
HELD = pd.DataFrame({"bonds": [1.0, 2, 0], "homes": [0.5, 0, 7]}, index=["Ash", "Elm", "Fir"])


def read(content, reader=fw.read_network, **options):
    return reader(
        io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content), **options
    )


def warnings(notes):
    return " ".join(note for note in notes if note.startswith("Warning"))


def test_mixed_series_get_a_warning_whose_remedy_works():
    said = warnings(read(POSITIONS, columns=ENDS).notes)
    assert "'POSITION' ('C' and 'L')" in said and 'where={"POSITION": "C"}' in said
    claims = read(POSITIONS, columns=ENDS, where={"POSITION": "C"})
    assert claims.debts.sum() == 16 and not warnings(claims.notes)
    assert read(POSITIONS, columns=ENDS, where={"position": ["c", "L"]}).debts.sum() == 28


def test_repeated_loans_add_up_without_a_warning():
    network = read("loan id,lender,borrower,amount\n1,A,B,1\n2,A,B,2\n")
    assert network.edges() == [("B", "A", 3)] and not warnings(network.notes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"where": {"POSITION": "X"}}, "Pick from 'C' and 'L'"),
        ({"where": {"SIDE": "C"}}, "where names 'SIDE'"),
        ({"where": "C"}, "must be a dict"),
        ({"exclude": ["Mars"]}, "no 'Mars' to leave out"),
        ({"columns": {**ENDS, "POSITION": "banana"}}, "banana"),
    ],
)
def test_an_option_that_cannot_take_effect_is_refused(options, words):
    with pytest.raises(fw.InputError, match=words):
        read(POSITIONS, **{"columns": ENDS, **options})


def test_an_aggregate_is_named_and_can_be_left_out():
    assert "'World'" in warnings(read(WORLD).notes)
    for option in ({"exclude": ["world"]}, {"exclude": "World"}, {"totals": "drop"}):
        network = read(WORLD, **option)
        assert (network.names, network.debts.sum()) == (("N", "S", "E"), 28)


def test_totals_of_an_input_output_table_are_no_banks():
    table = (
        ",Farms,Mills,Total Intermediate,Households,Total use\n"
        "Farms,0,30,30,15,45\nMills,10,0,10,40,50\n"
    )
    network = read(table, missing="zero", totals="drop")
    assert (network.names, network.debts.sum()) == (("Farms", "Mills", "Households"), 95)


@pytest.mark.parametrize(
    "text",
    [
        '"Ash" "Elm" "Fir"\n"Ash" 0 5 0\n"Elm" 0 0 4\n"Fir" 2 0 0\n',
        "Ash\tElm\tFir\nAsh\t0\t5\t0\nElm\t0\t0\t4\nFir\t2\t0\t0\n",
        '"","V1","V2","V3"\n"Ash",0,5,0\n"Elm",0,0,4\n"Fir",2,0,0\n',
        '"debtor" "creditor" "amount"\n"1" "Ash" "Elm" 5\n"2" "Elm" "Fir" 4\n"3" "Fir" "Ash" 2\n',
        '"","from","to","amount"\n"1","Ash","Elm",5\n"2","Elm","Fir",4\n"3","Fir","Ash",2\n',
    ],
)
def test_what_r_writes(text):
    assert read(text).edges() == DEBTS


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_pajek])
def test_graph_formats(write):
    graph, file = nx.DiGraph(), io.BytesIO()
    graph.add_weighted_edges_from(DEBTS)
    graph.add_node("Oak")
    write(graph, file)
    network = read(file.getvalue())
    assert (network.edges(), network.names) == (DEBTS, ("Ash", "Elm", "Fir", "Oak"))


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
def test_matrix_market(form):
    matrix = [[0, 4.5, 0], [1, 0, 2], [0, 0, 0]]
    scipy_io.mmwrite(file := io.BytesIO(), form(matrix))
    assert read(file.getvalue()).liabilities.tolist() == matrix


def test_every_reader_takes_a_frame():
    edges = pd.DataFrame(DEBTS, columns=["debtor", "creditor", "amount"])
    network = fw.read_network(edges)
    assert network.edges() == DEBTS and fw.read_network(network.to_frame()) == network
    assert fw.read_network(edges[edges.amount > 2]).edges() == DEBTS[:2]
    assert fw.read_network(edges.set_index(["debtor", "creditor"])).edges() == DEBTS
    sheets = fw.read_balance_sheets(pd.read_csv(io.StringIO(SHEETS)))
    assert sheets.equals(read(SHEETS, fw.read_balance_sheets))
    assert fw.read_holdings(HELD).equals(HELD)


def test_balance_sheets_with_one_item_on_each_line():
    sheets = read(SHEETS, fw.read_balance_sheets)
    assert sheets.to_dict("list") == {"total_assets": [100, 80], "equity": [8, 6]}
    lines = SHEETS.splitlines()
    years = "\n".join(
        [f"{lines[0]},year", *(f"{x}{y % 2},{y}" for y in (2020, 2021) for x in lines[1:])]
    )
    with pytest.raises(fw.InputError, match='where={"year": "2020"}'):
        read(years, fw.read_balance_sheets)
    assert read(years, fw.read_balance_sheets, where={"year": 2021}).equity.tolist() == [81, 61]


def test_totals_of_interbank_positions_are_recognised():
    text = "bank,Total Interbank Assets,Total Interbank Liabilities\nA,20,10\nB,10,20\n"
    assert [*read(text, fw.read_balance_sheets)] == ["lending", "borrowing"]


def test_a_bank_with_a_sheet_and_no_loan_stays():
    sheets = read(f"{SHEETS}L3,Total assets,5\nL3,Equity,1\n", fw.read_balance_sheets)
    system = fw.system_from_sheets(fw.Network.from_edges([("L1", "L2", 3)]), sheets)
    assert system.names == ("L1", "L2", "L3") and system.net_worth.tolist() == [8, 6, 1]


def listed(held):
    return held.rename_axis(index="bank", columns="asset").stack().rename("value").reset_index()


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (HELD.to_csv(), {}),
        (HELD.to_csv(sep=";", decimal=","), {}),
        (HELD.assign(Total=HELD.sum(axis=1)).to_csv(), {}),
        (HELD.T.rename_axis("asset").to_csv(), {}),
        (HELD.T.to_csv(), {"rows": "assets"}),
        (HELD.T.to_csv(), {"banks": ["Elm", "Ash", "Fir"]}),
        (listed(HELD).to_csv(index=False), {}),
        (listed(HELD).to_csv(), {}),
        (listed(HELD).query("value > 0").iloc[:, ::-1].to_csv(index=False), {}),
        (listed(HELD.assign(gold=1)).to_csv(index=False), {"exclude": ["gold"]}),
    ],
)
def test_holdings_in_every_layout(text, options):
    held = read(text, fw.read_holdings, **options)
    assert held.equals(HELD) and "Fir holds 7 of homes" in held.attrs["notes"][-1]


def test_holdings_given_to_another_reader_are_sent_to_their_reader():
    with pytest.raises(fw.InputError, match="read_holdings"):
        read(HELD.T.to_csv())
    for text in (HELD.T.rename_axis("asset").to_csv(), listed(HELD).to_csv(index=False)):
        with pytest.raises(fw.InputError, match="read_holdings"):
            read(text, fw.read_balance_sheets)


def saved(rows, change):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_hidden_rows_get_a_warning():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True

    network = read(saved([("debtor", "creditor", "amount"), *DEBTS], hide))
    assert network.edges() == DEBTS and "hidden" in warnings(network.notes)


def test_a_quoted_percent_sign_scales_nothing():
    def mark(sheet):
        sheet["C2"].number_format = '0.0"%"'

    assert read(saved([("debtor", "creditor", "amount"), *DEBTS], mark)).edges() == DEBTS


def test_headings_on_several_rows_are_not_blamed_on_separators():
    rows = [("bank", "assets", "equity"), ("", "all", "core", "other"), ("A", 9, 2, 1)]
    for heads in (rows, [("", "Assets", "Equity"), ("bank", "all", "core"), ("A", 9, 2)]):
        with pytest.raises(fw.InputError, match="on one") as refusal:
            read(saved(heads, id), fw.read_balance_sheets)
        assert "separator" not in str(refusal.value)


@pytest.mark.parametrize("line", ["", "\n", "Total,,9\n", " b1 , b2 ,1\n", '"b,1",b2,"1,000.5"\n'])
def test_a_long_list_reads_as_its_lines_do(line, monkeypatch):
    random = np.random.default_rng(0)
    lines = [f"b{i % 97},c{i % 89},{random.uniform(0, 9):.2f}\n" for i in range(3000)]
    text = "".join(["debtor,creditor,amount\n", *lines[:2000], line, *lines[2000:]])
    quickly = read(text)
    monkeypatch.setattr("finnet_widgets.files.readers.delimited.HEAD_ROWS", 10**9)
    assert (quickly, quickly.notes) == (slowly := read(text), slowly.notes)


def test_a_cell_longer_than_those_before_it_is_read_whole():
    lines = [f"b{i % 97},c{i % 89},1\n" for i in range(3000)]
    long = ["Crédit " * 20 + end for end in "AB"]
    text = "".join(["debtor,creditor,amount\n", *lines, "{},{},1.2345678901234567\n".format(*long)])
    assert read(text).edges()[-1] == (*long, 1.2345678901234567)


def test_a_lone_cell_far_to_the_right_is_refused():
    with pytest.raises(fw.InputError):
        read(",,,-")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be"]
)
@pytest.mark.parametrize("names", [("€1", "A"), ("É", "Å"), ("“Q”", "Köln")])
def test_short_names_do_not_mislead_the_decoding(names, encoding):
    text = "from,to,amount\n{0},{1},777\n{1},{0},693\n".format(*names)
    assert read(text.encode(encoding)).names == names


def test_assets_that_are_spelt_nearly_alike_get_a_warning():
    text = "bank,asset,amount\n,,$\nA,bonds,1\nB,Bonds.,2\n"
    assert "bonds / Bonds." in warnings(read(text, fw.read_holdings).attrs["notes"])


@pytest.mark.parametrize(
    ("reader", "text", "words"),
    [
        (fw.read_network, "from,to,amount,SCALE\nA,B,1,Millions\nB,C,1,Billions\n", "SCALE"),
        (
            fw.read_balance_sheets,
            "bank,item,amount,year\nA,assets,9,2021\nA,equity,1,2022\n",
            "year",
        ),
        (fw.read_holdings, "bank,IT,ES,Total / No breakdown\nA,1,2,9\nB,3,1,8\n", "No breakdown"),
        (fw.read_holdings, "bank,IT,RWA,CET1 ratio\nA,1,20,9\nB,3,10,8\n", "CET1 ratio"),
    ],
)
def test_what_may_not_belong_together_gets_a_warning(reader, text, words):
    found = read(text, reader)
    assert words in warnings(found.notes if reader is fw.read_network else found.attrs["notes"])


def test_only_columns_of_numbers_are_offered_as_amounts():
    text = "STRUCTURE,from,to,2022-Q3,2022-Q4\nflow,A,B,1,2\n"
    with pytest.raises(fw.InputError, match="any of '2022-Q3' and '2022-Q4'"):
        read(text)


def samples():
    network, made = fw.Network.from_edges(DEBTS), []
    for format in ("csv", "tsv", "xlsx", "json", "graphml", "gexf"):
        fw.write_network(network, file := io.BytesIO(), format=format)
        made.append(file.getvalue())
    graph = nx.DiGraph((*debt[:2], {"weight": debt[2]}) for debt in DEBTS)
    graphs = ["\n".join(lines(graph)) for lines in (nx.generate_gml, nx.generate_pajek)]
    market = "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 4\n2 3 5\n"
    texts = [*graphs, market, POSITIONS, WORLD, SHEETS, HELD.to_csv(), listed(HELD).to_csv()]
    return [*made, *map(str.encode, texts), WORLD.encode("utf-16")]


SAMPLES = samples()
SCRAPS = st.binary(max_size=4) | st.sampled_from(
    [b",", b"\n", b'"', b"-", b"1e999", b"Total", b" "]
)


@settings(derandomize=True, max_examples=400)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 30), SCRAPS), max_size=3),
)
def test_a_damaged_file_is_read_or_refused(content, damage):
    for place, length, scrap in damage:
        start = int(place * len(content))
        content = content[:start] + scrap + content[start + length :]
    with contextlib.suppress(fw.InputError):
        assert isinstance(read(content), fw.Network)
    for reader in (fw.read_balance_sheets, fw.read_holdings):
        with contextlib.suppress(fw.InputError):
            assert isinstance(read(content, reader), pd.DataFrame)


@pytest.mark.parametrize("title", ["", "total claims\n", "the sums that banks lend\n"])
def test_a_title_does_not_decide_whether_an_aggregate_is_dropped(title):
    assert read(title + WORLD, totals="drop").names == ("N", "S", "E")


def test_totals_drop_spares_an_aggregate_once_it_has_found_totals():
    network = read(f"{WORLD}Total,,120\n", totals="drop")
    assert "World" in network.names and "looks like an aggregate" in " ".join(network.notes)
