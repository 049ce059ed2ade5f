"""Each scene shows the result that it is about."""

import pytest

from finnet_widgets.widgets import threat

from .probes import texts


def test_chain_index_jumps_while_the_first_two_ratios_stay():
    before, after = (threat.ChainExplorer(p) for p in ("Example 1", "Bank 3 just solvent"))
    assert before.result.threat_index[:3] == pytest.approx([3, 2, 1])
    assert after.result.threat_index[:3] == pytest.approx([2, 1, 0])
    assert after.result.clearing.ratios[:2] == pytest.approx(before.result.clearing.ratios[:2])
    assert (
        before.sentence
        == "Rescuing bank 1 repays 3.00 per unit of cash, though bank 3 is the weakest."
    )


@pytest.mark.parametrize(
    ("step", "repaid"), [(1, [1.8, 1.75]), (2, [1.95, 2.28]), (-1, [2.21, 3.07])]
)
def test_bank_2_overtakes_bank_1(step, repaid):
    assert threat.CoinExplorer(step=step).result.repaid_so_far[:2] == pytest.approx(
        repaid, abs=0.01
    )


@pytest.mark.parametrize(
    ("preset", "gain"),
    [
        ("Help the weakest", 31 / 14),
        ("Equal shares", 2.0510),
        ("Best split", 43 / 14),
        ("Enough for all", 16.5643),
    ],
)
def test_budget_gains(preset, gain):
    assert threat.BudgetExplorer(preset).result.extra_payment.sum() == pytest.approx(gain, abs=1e-4)


@pytest.mark.parametrize("share", [0.1, 1 / 3, 0.5, 0.9])
def test_all_three_fall_in_turn_and_the_index_shows_only_when_revealed(share):
    explorer = threat.FirstToFallExplorer(share=share)
    assert explorer.result.clearing.default_round.tolist() == [1, 2, 3, 0, 0]
    assert "2.00" not in texts(*explorer.charts) and "Rescuing" not in explorer.sentence
    explorer.reveal = True
    assert f"{1 + 2 * share:.2f}" in texts(explorer.bars)


def test_write_off_target_differs_from_the_cash_target():
    explorer = threat.WriteOffExplorer()
    assert explorer.result.gain > 0 and "banks 3 and 4: 0.182" in explorer.sentence
    explorer.click("5")
    assert explorer.result.gain == pytest.approx(0, abs=1e-12)


def test_capital_on_a_cycle_exceeds_the_short_cut():
    result = threat.CapitalExplorer("A cycle").result
    assert (result.value[0], result.lower_bound[0]) == pytest.approx((0.75, 2 / 3))


def test_europe_shows_the_erratum_and_labels_its_matrix():
    explorer = threat.EuropeExplorer()
    assert "0.1304" in texts(explorer.initiation)
    explorer.reading = "deviation"
    assert "0.0002" in texts(explorer.initiation)
    assert "fitted to the paper's tables, not BIS data" in explorer.footnote()
