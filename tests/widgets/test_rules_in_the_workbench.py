"""Valuation rules and the posterior in a stress test, in the workbench and at the command line."""

import json

import numpy as np
import pytest

import finnet_widgets as fw
from finnet_widgets.cli import main
from finnet_widgets.data import six_countries
from finnet_widgets.models import stress, valuation
from finnet_widgets.models.stress import credible
from finnet_widgets.widgets import Workbench
from tests.models.test_valuation import each_rule

from .probes import PHONE_PIXELS, label_faults, press, texts, watched
from .test_workbench import TABS

SYSTEM = fw.BankingSystem.assumed(six_countries.network())
TEST = stress.StressTest(SYSTEM, {"Italy": 0.3})


def squared(books):
    return min(1, books.assets / books.debts) ** 2


@each_rule
def test_every_view_follows_the_rule(rule):
    workbench = Workbench(rule=rule)
    test = workbench.test
    expected = valuation.revalue(test.system, rule, test.direct_hit)
    assert workbench.result.clearing.ratios == pytest.approx(expected.ratios)
    assert (rule.label in workbench.sentence) == (test.rule is not None)
    for tab in TABS:
        press(workbench, tab)
        assert workbench.sentence and "nan" not in " ".join(texts(*workbench.charts))
    lost = (SYSTEM.net_worth - expected.net_worth).clip(max=SYSTEM.net_worth)
    assert workbench.result.equity_lost[rule.label] == pytest.approx(lost)
    assert stress.compare_rules(test).to_frame().equals(workbench.result.to_frame())


def test_under_a_fixed_recovery_the_threat_index_says_why_it_ranks_nobody():
    rankings = stress.rank_banks(TEST.replace(rule=valuation.Furfine(0.6)))
    assert "Furfine" in rankings.withheld["threat_index"]
    own = TEST.replace(rule=lambda books: np.where(books.solvent, 1, 0.6))
    assert "no bank pays more" in stress.rank_banks(own).withheld["threat_index"]
    assert "threat_index" not in stress.rank_banks(TEST.replace(rule=squared)).withheld
    assert "threat_index" not in stress.rank_banks(TEST).withheld
    assert "a small rescue" in Workbench(rule="furfine").bars.heading
    assert "a small rescue" not in Workbench().bars.heading


def test_the_threat_index_by_differences_is_demanges_under_her_rule():
    own = TEST.replace(rule=lambda books: np.minimum(1, books.assets / books.debts))
    assert stress.threat_index(own) == pytest.approx(stress.threat_index(TEST), abs=1e-3)
    assert stress.rescue(own, 5e4).amounts == pytest.approx(stress.rescue(TEST, 5e4).amounts)


@pytest.mark.parametrize(
    ("rule", "channel", "words"),
    [
        ("furfine", {"fire_sales": True}, "when a bank sells"),
        ("rogers_veraart", {"default_cost": 0.1}, "count twice"),
        ("merton", {"shares": True}, "no price for shares"),
        ("linear_debtrank", {"debts": False}, "switched off"),
    ],
)
def test_a_mix_without_meaning_is_refused_with_the_reason(rule, channel, words):
    assert words in Workbench(rule=rule, **channel).problem
    compared = Workbench(showing="rules", **channel)
    assert "Left out" in compared.sentence and words in " ".join(compared.result.refused.values())


def test_shares_combine_with_a_rule_as_they_do_with_clearing():
    with_shares = TEST.replace(shares=True)
    ruled = with_shares.replace(rule=lambda books: valuation.RogersVeraart(0.9, 0.9)(books))
    assert ruled.clear().ratios == pytest.approx(
        with_shares.replace(default_cost=0.1).clear().ratios
    )


def test_an_own_rule_runs_is_compared_and_is_named_when_a_file_lacks_it(tmp_path):
    workbench = fw.explore(TEST.replace(rule=squared))
    assert "Your rule squared" in workbench.sentence and workbench.player.last > 1
    press(watched(workbench, PHONE_PIXELS), "Rules")
    assert (
        "Your rule squared" in workbench.to_frame() and "Your rule squared" in workbench.to_html()
    )
    assert not [fault for chart in workbench.charts for fault in label_faults(chart)]
    workbench.save(path := tmp_path / "own.json")
    (loaded := Workbench()).load(path)
    assert "function squared" in loaded.problem
    loaded.update(rule=squared)
    assert loaded.sentence == workbench.sentence
    assert "must never be worth more" in Workbench(rule=lambda b: 0.5 + 0.5 * ~b.solvent).problem


def test_an_own_price_impact_in_the_workbench(tmp_path):
    settings = {"fire_sales": True, "capital_rule": 0.1}
    own = Workbench(price_impact=lambda sold: 1 - 0.2 * sold, **settings)
    linear = Workbench(price_impact=0.2, **settings).result
    assert own.result.clearing.prices == pytest.approx(linear.clearing.prices)
    assert own.result.threat_index == pytest.approx(linear.threat_index, abs=1e-3)
    own.save(path := tmp_path / "own.json")
    (loaded := Workbench()).load(path)
    assert "cannot hold" in loaded.problem
    press(loaded, "Use the linear price impact")
    assert not loaded.problem
    own.price_impact = 0.9
    assert own.test.price_impact == 0.9
    assert "sales of" in Workbench(price_impact=lambda sold: 1 - 2 * sold, **settings).problem


def test_the_posterior_gives_an_interval_and_says_whether_the_chains_agree(monkeypatch):
    workbench = Workbench(showing="reconstructions", redraw_by="posterior")
    found = workbench.result
    losses, (low, high) = found.passed_on[1:].sum(axis=1), found.interval
    assert np.mean((low <= losses) & (losses <= high)) == pytest.approx(0.9, abs=0.02)
    assert "90% credible interval" in workbench.sentence and "chains agree" in workbench.sentence
    assert "credible interval" in workbench.to_html()
    stuck = [fw.sample_networks(SYSTEM.network.claims, SYSTEM.network.debts, draws=4)] * 10
    monkeypatch.setattr(credible.posterior, "run_chains", lambda *_, **__: iter(stuck))
    assert "do not agree" in stress.over_posterior(TEST, 40).describe_chains()


def test_the_command_takes_a_rule_compares_and_draws(tmp_path, capsys):
    fw.write_network(SYSTEM.network, path := tmp_path / "six.csv")
    flags = "--shock Italy=30% --rule furfine --recovery 40% --compare-rules --posterior --range 20"
    assert main(["stress", str(path), *flags.split(), "--format=json"]) == 0
    out, said = capsys.readouterr()
    rows, expected = json.loads(out), TEST.replace(rule=valuation.Furfine(0.4))
    assert [row["ratio"] for row in rows] == pytest.approx(expected.clear().ratios)
    lost = stress.compare_rules(expected).equity_lost["Furfine"]
    assert [row["lost_furfine"] for row in rows] == pytest.approx(lost)
    assert "From 20 draws" in said and "upper_passed_on" in rows[0]
    for bad in ("--volatility 5%", "--rule merton --channels all"):
        assert main(["stress", str(path), *bad.split()]) == 2
