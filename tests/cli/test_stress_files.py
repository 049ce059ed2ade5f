"""``finnet stress`` on long tables and holdings. A flag that is accepted takes effect."""

import io
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import finnet_widgets as fw
from finnet_widgets.cli import main
from finnet_widgets.models import stress as model
from tests.files.test_read_long_tables import POSITIONS, WORLD
from tests.files.test_read_published import DATA
from tests.widgets.test_uploads import ITEMS

OWN = "own.csv --column giver=lender --column taker=borrower --column sum_eur=amount"
BONDS = "--holdings items.csv --where Item=Bonds"


@pytest.fixture
def stress(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("own.csv").write_text("giver,taker,sum_eur\nAsh,Elm,12\nElm,Fir,7\nFir,Ash,3\n")
    Path("sheets.csv").write_text("bank,assets,w\nAsh,50,5\nElm,50,5\nFir,50,5\nOak,9,1\n")
    Path("grid.csv").write_text(",Ash,Elm\nIT,30,10\nES,10,0\nFR,0,60\n")
    Path("positions.csv").write_text(POSITIONS)
    Path("world.csv").write_text(WORLD)
    Path("items.csv").write_bytes(ITEMS)
    return lambda line: (main(["stress", *shlex.split(line)]), *capsys.readouterr())


def frame(run):
    assert run[0] == 0, run[2]
    return pd.DataFrame(json.loads(run[1])).set_index("name")


def test_each_file_takes_the_columns_that_fit_it(stress):
    assert "Elm owes Ash 12" in stress(OWN)[1]
    table = frame(stress(f"{OWN} --balance-sheets sheets.csv --column w=equity --format json"))
    assert table.equity.to_dict() == {"Ash": 5, "Elm": 5, "Fir": 5, "Oak": 1}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{OWN} --column nonsense=banana", "--column 'nonsense'"),
        ("world.csv --column amount=banana", "--column 'amount'"),
        ("world.csv --where year=2020", "--where 'year'"),
        ("world.csv --exclude Mars", "--exclude 'Mars'"),
        ("world.csv --sheet one", "--sheet 'one'"),
        ("world.csv --rows assets", "--holdings"),
        ("--asset-shock 20%", "Name a FILE"),
        (f"{BONDS} --asset-shock GR=20%", "no asset 'GR'"),
        (f"{BONDS} --asset-shock IT=20% IT=10%", "named twice"),
        (f"{BONDS} --capital-ratio 5%", "these are given"),
        (f"{BONDS} --figure out.jpg", "PDF, PNG or SVG"),
        ("items.csv", "--holdings FILE"),
    ],
)
def test_a_flag_that_cannot_take_effect_is_refused(stress, line, words):
    status, _, said = stress(line)
    assert status == 2 and words in said and not re.search(r"\w=[{\[]", said)


def test_the_advice_in_a_warning_works_as_typed(stress):
    line = "positions.csv --column REP=lender --column CP=borrower"
    advice = re.search(r'--where ".*?"', stress(line)[1])[0]
    assert "XB owes XA 10" in (out := stress(f"{line} {advice}")[1]) and "Warning" not in out
    advice = re.search(r'--exclude ".*?"', stress("world.csv")[1])[0]
    assert [*frame(stress(f"world.csv {advice} --format json")).index] == ["N", "S", "E"]


def test_shares_by_name_reach_the_model(stress):
    flags = "--asset-shock 1% IT=5% --price-impact ES=30% --capital-rule Elm=30%"
    table = frame(
        stress(
            f"--holdings grid.csv --rows assets {flags} --capital-ratio 20% Ash=10% --format json"
        )
    )
    system = fw.BankingSystem(fw.Network([[0, 0], [0, 0]], ["Ash", "Elm"]), [40, 70], [36, 56])
    test = model.StressTest(
        system,
        holdings=fw.read_holdings("grid.csv", "assets"),
        asset_shock={"IT": 0.05, "ES": 0.01, "FR": 0.01},
        price_impact={"ES": 0.3},
        capital_rule={"Elm": 0.3},
    )
    assert table.equity.tolist() == pytest.approx(test.clear().equity)


def test_a_filter_on_assets_spares_the_balance_sheets(stress):
    table = frame(stress(f"{BONDS} --where Country=IT --format json"))
    assert table.equity.to_dict() == {"Ash": 5, "Elm": 20}
    assert (
        "no file has a line with 'GR'"
        in stress(f"{BONDS} --where Country=IT --where Country=GR")[2]
    )


def test_holdings_a_little_beyond_the_assets_enlarge_the_bank(stress):
    Path("small.csv").write_text("bank,assets,equity\nAsh,32,4\nElm,90,9\n")
    line = "--holdings grid.csv --balance-sheets small.csv --rankings --format json"
    run = stress(line)
    assert frame(run)[["size", "equity"]].to_numpy().tolist() == [[40, 4], [90, 9]]
    assert "Ash exceed their outside assets, by up to 25%" in run[2]


def test_a_flag_without_its_question_gets_a_warning(stress):
    assert "--policy has no effect without --budget" in stress("world.csv --policy equal")[1]


def test_the_file_may_still_follow_a_share(stress):
    assert stress("--asset-shock 0.3 world.csv") == stress("world.csv --asset-shock 0.3")


def test_one_long_file_gives_holdings_sheets_and_a_figure(stress):
    status, out, _ = stress(f"{BONDS} --asset-shock IT=20% ES=20% --rankings --figure out.svg")
    assert status == 0 and "1 of 2 banks default" in out and "systemicness" in out
    assert "debt_rank" not in out and "no bank owes another anything" in out
    assert "items.csv" in Path("out.svg").read_text("utf-8")
    assert "exists" in stress(f"{BONDS} --figure out.svg")[2]
    assert stress(f"{BONDS} --asset-shock IT=20% --report out.html")[0] == 0


def test_a_long_table_is_cut_but_the_csv_is_whole(stress):
    fw.write_network(fw.generators.ring(150), "ring.csv")
    assert "110 more banks" in (out := stress("ring.csv")[1]) and out.count("\n") < 60
    assert stress("ring.csv --format csv")[1].count("\n") == 151


def test_redirected_csv_is_utf8_whatever_the_console(stress):
    Path("czech.csv").write_text("debtor,creditor,amount\nČSOB,B,1\n", "utf-8")
    command = [sys.executable, "-m", "finnet_widgets.cli", "stress", "czech.csv", "--format=csv"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert pd.read_csv(io.BytesIO(done.stdout))["name"][0] == "ČSOB"


@pytest.mark.skipif(not DATA.exists(), reason="the real files are not here")
def test_a_fall_in_italian_and_spanish_debt_on_the_eba_file(stress):
    path, bonds = DATA / "eba_2016_exposures.csv", "Central banks and central governments"
    held = fw.read_holdings(path, where={"Exposure": bonds})
    assert held.shape == (51, 50) and held.sum(axis=None) == pytest.approx(4_124_828.9, abs=0.1)
    line = f'--holdings {path} --where "Exposure={bonds}" --asset-shock IT=20% ES=20%'
    table = frame(stress(f"{line} --losses --rankings --format json --figure eba.pdf"))
    assert table.direct_hit.sum() == pytest.approx(0.2 * (322_669.1 + 321_510.4), abs=0.1)
    assert table["size"].sum() == pytest.approx(26_852_967.8, abs=0.1)
    assert fw.read_balance_sheets(path).equity.sum() == pytest.approx(1_238_478.6, abs=0.1)
    assert Path("eba.pdf").read_bytes().startswith(b"%PDF")


def test_a_channel_that_the_data_lack_is_said_to_be_idle(stress):
    assert "passes on no loss" in stress(f"{BONDS} --channels all")[1]
    assert "passes on no loss" not in stress(BONDS)[1] + stress(f"{OWN} --channels all")[1]


def test_a_column_that_is_declared_a_figure_of_the_bank_is_no_asset(stress):
    Path("wide.csv").write_text("bank,own,lev,IT,DE\nAsh,8,4,60,20\nElm,6,3,10,90\n")
    status, out, _ = stress("--holdings wide.csv --column own=equity --column lev=equity_percent")
    assert status == 0 and "The assets are IT and DE." in out


def test_holdings_in_percent_are_refused_as_such(stress):
    Path("wide.csv").write_text("bank,total assets,equity,IT\nAsh,100,8,60%\nElm,90,6,10%\n")
    status, _, error = stress("--holdings wide.csv")
    assert status == 2 and "not as percentages" in error
