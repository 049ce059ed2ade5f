"""The workbench shows what it has read, and tells the truth about its data and its shocks."""

import io
import re

import ipywidgets as widgets
import numpy as np
import pandas as pd
import pytest

import finnet_widgets as fw
from finnet_widgets.models import stress
from finnet_widgets.widgets import Workbench

from .probes import descendants, press, texts, upload

LOANS = b"from,to,amount\nA,B,5\nB,C,4\nC,A,-1\n"
TOTALS = b"bank,total assets,equity,lending,borrowing\nA,20,1,4,4\nB,20,1,2,6\nC,20,1,2,6\n"
ITEMS = b"""Name,Country,Item,Amount
Ash,Total,Total assets,100
Ash,Total,CET1,5
Ash,IT,Bonds,30
Ash,ES,Bonds,10
Ash,IT,Loans,20
Elm,Total,Total assets,200
Elm,Total,CET1,20
Elm,IT,Bonds,10
Elm,FR,Bonds,60
Elm,ES,Loans,50
"""


def offered(workbench):
    buttons = workbench.loader.remedies
    return {key for key, button in buttons.items() if button.layout.display != "none"}


def use(workbench, label, content, *buttons, name="file"):
    upload(workbench, label, content, name)
    for button in (*buttons, "Use this"):
        press(workbench, button)
    assert workbench.loader.message.text.startswith("Loaded"), workbench.loader.message.text
    return workbench


def with_loans():
    return use(fw.explore(), "Upload a network", LOANS.replace(b"-", b""), name="loans.csv")


def test_nothing_changes_until_the_reading_is_accepted():
    workbench = fw.explore()
    before, said = workbench.to_json(), workbench.loader.message
    upload(workbench, "Upload a network", LOANS)
    assert "negative" in said.text and offered(workbench) == {("negative", "drop")}
    press(workbench, "Leave out the negative amounts")
    assert "A owes B 5" in said.text and "<td>-1</td>" in workbench.loader.form.lines.value
    press(workbench, "The rows are the lenders")
    assert "B owes A 5" in said.text and offered(workbench) == {("rows", "borrowers")}
    assert workbench.to_json() == before
    press(workbench, "Use this")
    assert workbench.system.edges() == [("B", "A", 5), ("C", "B", 4)]
    workbench.undo()
    assert workbench.to_json() == before


def test_columns_and_lines_are_corrected_in_place():
    loader = (workbench := Workbench()).loader
    content = b"giver,taker,side,x,y\nA,B,C,1,2\nA,B,L,3,4\nB,<i>,C,5,6\nB,W,C,7,8\n"
    upload(workbench, "Upload a network", content)
    assert "<i>" not in loader.form.lines.value
    for heading, meaning in {"giver": "lender", "taker": "borrower", "y": "amount"}.items():
        loader.form.meanings[heading].value = meaning
    assert "differ in 'side'" in loader.message.text
    loader.form.filters["side"].value = "C"
    loader.form.exclude.value = "W"
    assert "<i> owes B 6" in loader.message.text and "<i>" not in loader.message.value
    loader.form.meanings["giver"].value = "borrower"
    assert loader.form.meanings["taker"].value == "lender"
    press(workbench, "Use this")
    assert workbench.system.edges() == [("A", "B", 2), ("B", "<i>", 6)]


def test_a_sheet_of_a_workbook_can_be_chosen():
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        for year in (2020, 2021):
            loans = pd.DataFrame({"debtor": ["A"], "creditor": ["B"], "amount": [year]})
            loans.to_excel(writer, sheet_name=str(year), index=False)
    upload(workbench := Workbench(), "Upload a network", book.getvalue())
    workbench.loader.form.sheet.value = "2021"
    press(workbench, "Use this")
    assert workbench.system.edges() == [("A", "B", 2021)]


def test_an_upload_brings_no_shock_and_keeps_the_users():
    workbench = with_loans()
    assert not workbench.shocks
    assert workbench.caution().startswith("Data: loans.csv. No shock is in force.")
    workbench.shocks = {"A": 0.2, "C": 0.1}
    use(workbench, "Upload a network", b"from,to,amount\nA,B,1\n", name="fewer.csv")
    assert workbench.shocks == {"A": 0.2} and "shock to C" in workbench.loader.message.text
    assert "fewer.csv" in workbench.caution() and "loans.csv" not in workbench.to_svg()


def test_every_shock_is_listed():
    workbench = with_loans()
    workbench.update(shocks={"A": 0.1, "B": 0.2, "C": 0.3}, asset_shock=0.05)
    for view in ("cascade", "losses", "rankings", "rescue"):
        workbench.showing = view
        for shock in ("A loses 10%", "B loses 20%", "C loses 30%", "falls by 5%"):
            assert shock in workbench.face.caution.text
    many = fw.explore(fw.generators.ring(20), shocks={str(i): i / 100 for i in range(1, 20)})
    assert "19 loses 19%" in many.footnote() and "see “Sources”" in many.caution()


def test_as_opened_never_swaps_the_data():
    workbench = with_loans()
    uploaded = workbench.system
    workbench.set_debt("A", "C", 9)
    assert "loans.csv, edited by hand" in workbench.caution()
    press(workbench, "As opened")
    assert workbench.system == uploaded
    for _ in range(3):
        workbench.undo()
    press(workbench, "As opened")
    assert workbench.shocks == {"Italy": 0.5} and "an example" in workbench.caution()


def test_a_saved_upload_keeps_its_source_and_outlasts_as_opened(tmp_path):
    with_loans().save(path := tmp_path / "mine.json")
    (workbench := Workbench()).load(path)
    press(workbench, "As opened")
    assert workbench.system.names == ("A", "B", "C") and "loans.csv" in workbench.caution()


def test_a_network_built_by_hand_is_not_called_data():
    workbench = Workbench()
    workbench.add_bank("Mine")
    assert "edited by hand" in workbench.caution()
    for name in workbench.system.names[:-1]:
        workbench.remove_bank(name)
    assert "BIS" not in workbench.to_svg() + workbench.to_json()
    press(workbench := Workbench(), "Start empty")
    workbench.set_debt("A", "B", 3)
    assert workbench.system.edges() == [("A", "B", 3)] and not workbench.shocks
    assert workbench.caution().startswith("Data: built by hand.")


def test_totals_are_reconstructed_from_an_upload_a_file_or_a_table(tmp_path):
    workbench = fw.explore()
    upload(workbench, "Upload totals only", TOTALS.replace(b"lending", b"EAD2"))
    workbench.loader.form.meanings["EAD2"].value = "lending"
    press(workbench, "Scale borrowing to match lending")
    press(workbench, "Use this")
    np.testing.assert_allclose(workbench.system.net_worth, 1)
    (path := tmp_path / "totals.csv").write_bytes(TOTALS)
    assert fw.explore(None, path, rescale="borrowing").system == workbench.system
    workbench.shocks = {"B": 0.07}
    workbench.loader.method.value = "closest matching"
    table = fw.read_balance_sheets(path)
    assert fw.explore(table, rescale="borrowing", method="cma").system == workbench.system
    assert workbench.shocks == {"B": 0.07}
    workbench.undo()
    assert workbench.loader.method.value == "maximum entropy"


def test_holdings_and_balance_sheets_come_from_one_long_file(tmp_path):
    workbench = use(fw.explore(), "Upload holdings", ITEMS, "Read only Bonds", name="items.csv")
    assert workbench.holdings == {"Ash": {"IT": 30, "ES": 10}, "Elm": {"IT": 10, "FR": 60}}
    assert workbench.system.net_worth.tolist() == [5, 20] and workbench.fire_sales
    assert "items.csv, where Item is Bonds (balance sheets and holdings)" in workbench.caution()
    for asset in ("IT", "ES"):
        workbench.asset_menu.value = asset
        workbench.panel.controls["asset_shock"].value = 0.2
    assert workbench.test.direct_hit == pytest.approx([8, 2])
    assert "Loss as a share of equity" in " ".join(texts(workbench.bars))
    workbench.showing = "rankings"
    assert "Systemicness" in texts(workbench.charts[0])
    assert "no bank owes another anything" in workbench.sentence
    held = fw.read_holdings(io.BytesIO(ITEMS), where={"Item": "Bonds"})
    (path := tmp_path / "items.csv").write_bytes(ITEMS)
    same = fw.explore(None, path, holdings=held, asset_shock={"IT": 0.2, "ES": 0.2})
    assert same.test.clear().equity == pytest.approx(workbench.test.clear().equity)


def with_bonds():
    workbench = use(fw.explore(), "Upload holdings", ITEMS, "Read only Bonds", name="items.csv")
    workbench.update(asset_shock={"IT": 0.2})
    return workbench


def test_reading_again_with_fewer_banks_drops_the_others():
    press(workbench := with_bonds(), "Read it again")
    workbench.loader.form.exclude.value = "Elm"
    press(workbench, "Use this")
    assert workbench.system.names == ("Ash",) and "costs 120% of all equity" in workbench.sentence


def test_a_network_of_the_same_banks_keeps_their_other_data():
    workbench = use(with_bonds(), "Upload a network", b"debtor,creditor,amount\nAsh,Elm,9\n")
    assert workbench.test.size.tolist() == [100, 200] and workbench.system.network.edges() == [
        ("Ash", "Elm", 9)
    ]
    assert workbench.test.direct_hit == pytest.approx([6, 2]) and "items.csv" in workbench.caution()
    upload(workbench, "Upload a network", LOANS.replace(b"-", b""))
    assert "also replace the balance sheets and holdings" in workbench.loader.message.text
    press(workbench, "Use this")
    assert "shock to IT went" in workbench.loader.message.text


def test_forgetting_the_assets_forgets_their_shock_and_undo_restores_their_source():
    before = (workbench := with_bonds()).to_json()
    press(workbench, "Forget my shareholdings and assets")
    assert not workbench.test.direct_hit.any()
    workbench.undo()
    assert workbench.to_json() == before


def test_an_upload_that_would_leave_no_result_is_refused():
    before = (workbench := with_bonds()).to_json()
    upload(workbench, "Upload balance sheets", b"bank,assets,equity\nAsh,1,0.1\nElm,2,0.1\n")
    press(workbench, "Use this")
    assert "one unit" in workbench.loader.message.text and workbench.to_json() == before


def test_a_rescue_that_avoids_nothing_shows_no_rounding():
    press(workbench := with_bonds(), "Rescue")
    workbench.update(fire_sales=False, budget=0.37)
    assert "avoids a loss of 0." in workbench.sentence


def test_explore_reads_holdings_as_the_reader_does(tmp_path):
    long = pd.read_csv(io.BytesIO(ITEMS))
    (path := tmp_path / "items.csv").write_bytes(ITEMS)
    bonds = long[long.Item == "Bonds"].drop(columns="Item")
    grid = bonds.pivot_table("Amount", "Name", "Country", "sum", 0, margins=True)
    expected = with_bonds().holdings
    for given, options in ((bonds, {}), (path, {"where": {"Item": "Bonds"}})):
        assert fw.explore(holdings=given, **options).holdings == expected
    # The grid lists FR before IT, and a zero keeps that place.
    assert fw.explore(holdings=grid).holdings == {**expected, "Ash": {**expected["Ash"], "FR": 0}}


def test_holdings_join_a_network_either_way_round():
    workbench = use(with_loans(), "Upload holdings", b",A,B,D\nbonds,50,2,1\nhomes,0,1,1\n")
    assert workbench.system.names == ("A", "B", "C", "D") and not workbench.problem
    assert workbench.holdings["A"] == {"bonds": 50} and workbench.test.size[0] == 51
    press(workbench, "Forget my shareholdings and assets")
    assert not workbench.holdings and "holdings" not in workbench.caution()


def test_one_asset_or_bank_gets_its_own_value(tmp_path):
    held = pd.DataFrame({"bonds": [4, 2], "homes": [1, 5]}, index=["A", "B"])
    workbench = fw.explore(holdings=held, asset_shock=0.1, price_impact={"homes": 0.3})
    form = workbench.own_values
    for setting, share in (("equity required", "7.5%"), ("assumed equity / assets", "20")):
        form.setting.value = setting
        form.name.value, form.share.value = "B", share
        press(workbench, "Set it")
    workbench.save(path := tmp_path / "own.json")
    (loaded := Workbench()).load(path)
    for test in (loaded.test, fw.explore(workbench.test).test):
        assert test.price_impacts.tolist() == [0.1, 0.3]
        assert test.capital_rules.tolist() == [0, 0.075]
        assert test.system.net_worth == pytest.approx([0.04 * 5, 0.2 * 7])
    form.share.value = "much"
    press(workbench, "Set it")
    assert "percentage" in form.message.text
    press(workbench, "All follow the sliders again")
    assert workbench.test.price_impacts.tolist() == [0.1, 0.1]


def test_update_takes_what_a_stress_test_takes():
    held = pd.DataFrame({"GR": [4, 2], "IT": [1, 5], "DE": [1, 1]}, index=["A", "B"])
    workbench = fw.explore(holdings=held)
    settings = {"asset_shock": {"GR": 0.5, "IT": 0.5}, "capital_rule": {"A": 0.1}}
    workbench.update(**settings)
    test = stress.StressTest(workbench.test.system, holdings=held, **settings)
    assert workbench.result.clearing.prices == pytest.approx(test.clear().prices)


def test_a_button_gives_the_report():
    press(workbench := with_loans(), "Report (HTML)")
    links = (w.value for w in descendants(workbench) if isinstance(w, widgets.HTML))
    assert any('download="workbench.html"' in link for link in links)
    assert "Data: loans.csv." in workbench.to_html()


@pytest.mark.parametrize(
    ("label", "content"),
    [
        ("Upload a network", LOANS),
        ("Upload a network", b"from,to,amount\nA,A,5\nA,B,1\n"),
        ("Upload a network", b"from,to,amount\nA,B,\nB,C,1\n"),
        ("Upload a network", b"from,to,amount\nA,B,5\n"),
        ("Upload a network", b"from,to,x,y\nA,B,1,2\n"),
        ("Upload a network", b"p,q,r,s\nA,B,C,D\n"),
        ("Upload a network", b"from,to,year,amount\nA,B,2020,1\nA,B,2021,2\n"),
        ("Upload a network", ITEMS),
        ("Upload a network", b""),
        ("Upload holdings", ITEMS),
        ("Upload holdings", b",bonds,equity\nX,1,2\nY,3,4\n"),
        ("Upload totals only", TOTALS),
        ("Upload totals only", TOTALS.replace(b"lending", b"EAD2")),
        ("Upload balance sheets", b"bank,colour\nItaly,1\n"),
        ("Upload shareholdings", b"from,to,amount\nItaly,Spain,1.5\n"),
        ("Load balance sheets (CSV)", b"bank,colour\nItaly,1\n"),
    ],
)
def test_messages_name_controls_and_no_python(label, content):
    workbench = Workbench()
    upload(workbench, label, content)
    for _ in ("as read", "once used"):
        said = (workbench.editor if "CSV" in label else workbench.loader).message.text
        assert said and not re.search(r"\w=|\w\[|[a-z]_holdings", said + workbench.footnote())
        buttons = (w for w in descendants(workbench.loader) if isinstance(w, widgets.Button))
        shown = {each.description for each in buttons if each.layout.display != "none"}
        assert set(re.findall("the button “(.+?)”", said)) <= shown
        press(workbench, "Use this")


def test_assets_keep_their_order_whatever_the_first_bank_holds():
    held = pd.DataFrame({"IT": [0, 60], "DE": [20, 90]}, index=["Ash", "Elm"])
    test = fw.explore(holdings=held, capital_ratio=0.1, asset_shock={"IT": 0.05}).test
    assert test.asset_names == ("IT", "DE") and test.clear().prices.tolist() == [0.95, 1]


def test_gaps_in_a_frame_of_holdings_and_in_the_sheets_can_count_as_zero(tmp_path):
    held = pd.DataFrame({"IT": [None, 60], "DE": [20, 30]}, index=["Ash", "Elm"])
    (sheets := tmp_path / "sheets.csv").write_text("bank,assets,equity\nAsh,100,\nElm,120,6\n")
    workbench = fw.explore(holdings=held, balance_sheets=sheets, missing="zero")
    assert workbench.test.market().holdings.tolist() == [[0, 20], [60, 30]]
    assert workbench.test.system.net_worth.tolist() == [0, 6]


def test_a_capital_ratio_beside_balance_sheets_is_said_to_be_idle():
    held = pd.DataFrame({"IT": [10, 60]}, index=["Ash", "Elm"])
    sheets = pd.DataFrame({"total_assets": [100, 120], "equity": [8, 6]}, index=held.index)
    with pytest.warns(UserWarning, match="capital_ratio shapes assumed"):
        fw.explore(holdings=held, balance_sheets=sheets, capital_ratio=0.2)
