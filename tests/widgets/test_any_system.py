"""The explorers for any network take any system, with all its ties."""

import pytest
from numpy.testing import assert_allclose

import finnet_widgets as fw
from finnet_widgets.data import caiazzo
from finnet_widgets.models import stress
from finnet_widgets.widgets import NetworkExplorer, Workbench
from tests.catalogue import ROOT
from tests.core.test_system import tied
from tests.models.test_one_system import LIQUIDATION, STAKES, TABLE_4

from .probes import press, readouts


@pytest.mark.parametrize(
    "own", [tied(), TABLE_4, STAKES, LIQUIDATION, caiazzo.four_banks()], ids=type
)
def test_explore_opens_each_papers_own_type(own):
    workbench = fw.explore(own)
    system = own if isinstance(own, fw.BankingSystem) else own.to_system()
    assert workbench.system == system and not workbench.problem
    assert_allclose(workbench.result.clearing.assets, stress.StressTest(system).clear().assets)
    assert any(" owns " in text for text in readouts(workbench.view)) == ("shares" in system.ties)


@pytest.mark.parametrize("fall", [0.2, {"houses": 0.3}, {"houses": 0.3, "bonds": 0.1}])
def test_explore_opens_on_a_stress_test(fall):
    test = stress.StressTest(tied(), {"B": 0.4}, asset_shock=fall, shares=False, default_cost=0.1)
    assert_allclose(fw.explore(test).result.clearing.assets, test.clear().assets)


@pytest.mark.parametrize("kind", [NetworkExplorer, Workbench])
def test_ties_outlast_edits_and_saving(kind, tmp_path):
    explorer = kind(tied())
    explorer.add_bank("E")
    explorer.remove_bank("A")
    assert explorer.system == tied().with_bank("E").without_bank("A") and not explorer.problem
    assert any(" owns " in text for text in readouts(explorer.view))
    explorer.save(path := tmp_path / "tied.json")
    (other := kind()).load(path)
    assert other.system == explorer.system and repr(other) == repr(explorer)


def test_every_view_and_the_report_take_a_systems_own_ties():
    workbench = fw.explore(tied())
    for view in Workbench.showing.options:
        workbench.showing = view
        assert not workbench.problem and "assumed" not in workbench.footnote()
    assert "<svg" in workbench.to_html()
    press(workbench.inputs, "Forget my shareholdings and assets")
    assert workbench.system == tied().only("debts")


def test_a_stored_scenario_with_ties_opens():
    (explorer := NetworkExplorer()).load(ROOT / "tests" / "widgets" / "ties.v1.json")
    assert explorer.system.asset_names == ("bonds", "houses")
    assert_allclose(explorer.system.share_holdings, tied().share_holdings)
