import asyncio

import numpy as np
import pytest

import finnet_widgets as fw
from finnet_widgets.widgets import interbank
from finnet_widgets.widgets.components import theme

from .probes import filled_area, press, texts


def test_one_bank_jumps_from_lender_to_borrower():
    scene = interbank.OneBankExplorer()
    assert "lends 344" in scene.sentence
    scene.asset_return = 0.055
    assert "borrows 50.1" in scene.sentence


def test_the_search_steps_and_says_when_no_rate_clears():
    scene = interbank.RateExplorer("First guess")
    assert scene.result.rate == pytest.approx(0.141 / 2)
    press(scene, "Next")
    assert scene.result.rate == pytest.approx(0.141 / 4)
    scene.apply_preset("Inside a jump")
    assert "No rate clears" in scene.sentence


def test_three_networks_have_the_same_totals():
    even, sparse = (interbank.MatchingExplorer(matching=method) for method in ("ras", "cma"))
    np.testing.assert_allclose(even.result.debts, sparse.result.debts)
    assert {"Even (RAS): 175 links", "Closest (CMA): 26 links"} <= set(texts(*even.charts))


def test_the_spiral_plays_and_needs_a_price_impact():
    scene, sold = interbank.SpiralExplorer(step=0), []
    for _ in range(4):
        sold.append(filled_area(scene.assets, theme.ORANGE))
        press(scene, "Next")
    assert np.all(np.diff(sold) > 0)
    scene.step = -1
    assert "11 of the 20 banks, with 53%" in scene.sentence
    scene.impact = 0
    assert "Nobody defaults" in scene.sentence


def test_a_bank_fails_only_in_company():
    scene = interbank.OrdersExplorer("Bank 2 alone")
    assert not scene.result.defaulted.any()
    scene.click("3")
    assert scene.result.defaulted.tolist() == [False, True, True]
    press(scene, "2")
    assert scene.coalition == ("3",)
    with pytest.raises(fw.InputError, match="names 4"):
        scene.coalition = [4]


def test_a_coalition_of_everybody_carries_all_the_blame():
    scene = interbank.BlameExplorer(coalition=range(1, 21))
    assert scene.result.coalition_risk == pytest.approx(scene.result.total)


def test_undefined_measures_say_so():
    scene = interbank.BlameExplorer(measure="betweenness")
    assert "undefined" in scene.sentence
    scene.update(matching="cma", measure="eigenvector_borrowing")
    assert "undefined" in scene.problem


def test_sliders_leave_a_trail_and_presets_clear_it():
    scene = interbank.FrontierExplorer()
    scene.liquidity = 0.2
    scene.equity = 0.13
    assert scene.trail == ((0.1, 0.08), (0.2, 0.08))
    assert scene.result.sweeps["path"]["risk"][-1] == scene.result.now.risk.mean
    assert "meets the target" in scene.sentence
    scene.apply_preset("More cash")
    assert scene.trail == ()
    with pytest.raises(fw.InputError, match="trail"):
        scene.trail = [0.1]


@pytest.mark.parametrize("name", [*interbank.__all__])
def test_every_scene_says_what_we_chose(name):
    assert {"our", "ours", "we"} & set(getattr(interbank, name)().footnote().lower().split())


def test_long_work_can_be_cancelled():
    async def cancelled(scene, **setting):
        scene.update(**setting)
        await asyncio.sleep(0)
        assert scene.job.running
        press(scene, "Cancel")
        return scene.result

    assert (
        len(asyncio.run(cancelled(interbank.FrontierExplorer(), all_pairs=True)).sweeps["all"]) < 9
    )
    assert asyncio.run(cancelled(interbank.BlameExplorer(), draws=20000)).orders < 20000
