"""Random networks (section 4.3) and tables of balance sheets (section 5.3)."""

import numpy as np
import pandas as pd
import pytest

import finnet_widgets as fw
from finnet_widgets.data import belhaj
from finnet_widgets.models import regulation
from tests.catalogue import ROOT

from .references import cleared_value

EBA = ROOT.parent / "shared" / "data" / "eba_2018_balance_sheets.csv"


@pytest.mark.parametrize("normal_return", [1.01, 1.2])
def test_a_batch_gives_what_each_network_gives_alone(normal_return):
    stakes = 25 * regulation.random_links("preferential", 5, 130)
    alone = [regulation.limits(belhaj.numbered(p, normal_return=normal_return)) for p in stakes]
    assert any(one.capped.any() for one in alone) and any(one.notes for one in alone)
    batch = regulation.batch_limits(stakes, normal_return=normal_return)
    np.testing.assert_allclose(batch, [one.investment for one in alone], atol=1e-8)


def test_preferential_attachment_follows_equation_22_node_by_node():
    generator, counts = np.random.default_rng(1), []
    for _ in range(1500):
        links = np.zeros((6, 6))
        links[0, 1] = links[1, 0] = 1
        for new in range(2, 6):
            degrees = links.sum(axis=1)
            for old in np.flatnonzero(generator.random(6) < 6 * 2 / 5 * degrees / degrees.sum()):
                links[(new, old) if generator.random() < 0.5 else (old, new)] = 1
        counts.append(links)
    ours = regulation.random_links("preferential", 2, 20_000, banks=6)
    np.testing.assert_allclose(ours.mean(axis=0), np.mean(counts, axis=0), atol=0.05)


def test_erdos_renyi_has_the_degree_asked_for():
    links = regulation.random_links("erdos_renyi", 5, 500)
    assert links.sum(axis=2).mean() == pytest.approx(5, abs=0.06)
    assert regulation.random_links("erdos_renyi", 19, 1).sum() == 380


def test_a_longer_run_starts_with_a_shorter_one_and_points_share_their_networks():
    design = "erdos_renyi", "participation", 5, [0, 4, 10]
    runs = list(regulation.simulate_in_batches(*design, draws=250, seed=3))
    assert [run.draws for run in runs] == [100, 200, 250]
    assert runs[1].to_frame().equals(regulation.simulate(*design, draws=200, seed=3).to_frame())
    single = regulation.simulate(*design[:3], 10, draws=250, seed=3)
    assert single.mean_investment[0] == runs[-1].mean_investment[2]
    assert runs[-1].mean_investment[0] == pytest.approx(85 / 0.15)


def test_standard_error_is_the_spread_between_seeds():
    design = "erdos_renyi", "participation", 2, 10
    runs = [regulation.simulate(*design, banks=6, draws=150, seed=seed) for seed in range(80)]
    spread = np.std([run.mean_investment for run in runs], ddof=1)
    assert np.mean([run.standard_error for run in runs]) == pytest.approx(spread, rel=0.25)


def test_networks_with_thin_buffers_are_counted():
    found = regulation.simulate("erdos_renyi", "participation", 5, [0, 20], draws=300)
    np.testing.assert_allclose(found.thin_buffers, [0, 0.69], atol=0.08)


def test_adding_the_only_missing_links_gives_the_complete_network():
    ring = belhaj.three_banks().stakes / 25
    before, after = regulation.batch_limits([25 * ring, 12.5 * (ring + ring.T)])[:, 0]
    added = regulation.add_links([ring, ring.T], 25)
    assert added.mean_change == pytest.approx(after / before - 1) == -added.bank_change
    assert regulation.add_links([ring + ring.T] * 2, 25).bank_change == 0


def test_networks_keep_the_reported_balance_sheets_and_limits_are_just_survived():
    table = pd.DataFrame(belhaj.made_up_banks())
    found = regulation.compare_networks(table)
    for core, shares in [(None, found.complete), ("Elm", found.stars[3])]:
        system = regulation.core_periphery_system(table, core)
        ours = system.book_equity + system.deposits, system.book_equity, system.stakes.sum(axis=1)
        np.testing.assert_allclose(np.transpose(ours), table)
        limits = shares * table.total_assets.to_numpy()
        np.testing.assert_allclose(
            [cleared_value(system, limits, i) for i in range(8)], 0, atol=1e-7
        )
    as_leaf = found.stars[1:, 0]
    assert found.leaf_range[0] == pytest.approx(as_leaf.max() / as_leaf.min() - 1)
    assert found.centre_change[3] == pytest.approx(found.stars[3, 3] / found.complete[3] - 1)


def test_a_table_is_aligned_by_name_and_a_centre_that_is_too_small_is_left_out():
    table = belhaj.made_up_banks()
    table["equity"] = dict(reversed((table["equity"] | {"Maple": 60}).items()))
    found = regulation.compare_networks(table)
    assert found.to_frame().equals(regulation.compare_networks(pd.DataFrame(table)).to_frame())
    assert found.to_frame().centre_change.isna().tolist() == [n == "Maple" for n in found.names]
    assert "Maple" in found.notes[-1]
    with pytest.raises(fw.InputError, match="68 of bank Maple"):
        regulation.core_periphery_system(table, ["Maple"])


@pytest.mark.skipif(not EBA.exists(), reason="the EBA's balance sheets are not here")
def test_the_experiment_runs_on_the_banks_of_the_2018_stress_test():
    # Rows are split by spaces. Only the name and two plain numbers are read; later cells hold sums.
    rows = [line.split() for line in EBA.read_text("utf-8").splitlines()[1:] if line.strip()]
    equity = pd.Series({name: float(cell) for name, cell, *_ in rows})
    leverage = pd.Series({name: float(cell) / 100 for name, _, cell, *_ in rows})
    table = pd.DataFrame({"equity": equity, "total_assets": equity / leverage})
    assert (len(table), equity.sum()) == (48, 1_223_096)

    alone = regulation.compare_networks(table, holdings_share=0)
    np.testing.assert_allclose(alone.complete, (leverage - 0.01 * (1 - leverage)) / 0.15)
    # The file has no holdings, so assume some, small enough for the smallest bank to absorb.
    found = regulation.compare_networks(table, holdings_share=0.002)
    system = regulation.core_periphery_system(table, holdings_share=0.002)
    limits = found.complete * table.total_assets.to_numpy()
    np.testing.assert_allclose([cleared_value(system, limits, i) for i in range(48)], 0, atol=1e-4)
    holdings = 0.002 * table.total_assets
    large = (equity > holdings.sum() - holdings).to_numpy()
    assert 0 < large.sum() < 48 and (np.isfinite(found.centre_change) == large).all()
