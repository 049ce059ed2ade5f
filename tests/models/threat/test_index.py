import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import linprog

from finnet_widgets import BankingSystem, clear
from finnet_widgets.models import threat
from tests.models.threat.systems import QUICK, distressed, repaid, systems

STEP = 1e-6


@pytest.mark.parametrize("seed", range(10))
def test_index_and_total_are_the_multipliers_and_value_of_the_linear_program(seed):
    liabilities, cash = distressed(seed)
    owed = liabilities.sum(axis=1)
    program = linprog(-owed, A_ub=np.diag(owed) - liabilities.T, b_ub=cash, bounds=(0, 1))
    assert_allclose(threat.threat_index(liabilities, cash), -program.ineqlin.marginals, atol=1e-9)
    assert threat.total_repayment(liabilities, cash) == pytest.approx(-program.fun)


@QUICK
@given(systems())
def test_index_is_the_right_derivative_even_at_a_boundary(system):
    liabilities, cash = system
    gains = repaid(liabilities, cash + STEP * np.eye(len(cash))) - repaid(liabilities, cash)
    assert_allclose(threat.threat_index(liabilities, cash), gains / STEP, atol=1e-5)


@QUICK
@given(systems())
def test_index_is_at_least_one_for_defaulters_zero_for_others_and_falls_with_cash(system):
    liabilities, cash = system
    index, defaulted = threat.threat_index(*system), clear(*system).defaulted
    assert (index[defaulted] >= 1 - 1e-12).all()
    assert not index[~defaulted].any()
    assert (threat.threat_index(liabilities, cash + np.eye(len(cash))) <= index + 1e-12).all()


@pytest.mark.parametrize("leak", [1e-2, 1e-5, 1e-8])
def test_nearly_closed_cycle_has_its_closed_form(leak):
    liabilities = [[0, 1, leak], [1, 0, leak], [0, 0, 0]]
    index = threat.threat_index(liabilities, [leak / 10, leak / 10, 1])
    assert_allclose(index, [1 + 1 / leak, 1 + 1 / leak, 0], rtol=1e-6)


def test_long_sparse_chain_counts_down():
    banks = 1000
    liabilities = sparse.diags_array(np.arange(1.0, banks), offsets=1)
    assert_allclose(threat.threat_index(liabilities, np.full(banks, 0.5)), np.arange(banks)[::-1])
    rescue = threat.inject(liabilities, np.full(banks, 0.5), 0.25 * np.eye(1, banks)[0])
    assert rescue.gain == pytest.approx(0.25 * (banks - 1))


@pytest.mark.parametrize("seed", range(3))
def test_coin_flows_add_up_to_the_extra_assets_and_to_the_index(seed):
    liabilities, cash = distressed(seed)
    before, index = clear(liabilities, cash), threat.threat_index(liabilities, cash)
    for bank, unit in enumerate(np.eye(len(cash))):
        flows = threat.coin_flows(liabilities, cash, bank, 300)
        extra_assets = clear(liabilities, cash + STEP * unit).assets - before.assets
        assert_allclose(flows.sum(axis=0), extra_assets / STEP, atol=1e-5)
        assert flows[:, before.defaulted].sum() == pytest.approx(index[bank])


def test_coin_moves_one_bank_a_step_and_stops_at_a_safe_bank():
    flows = threat.coin_flows([[0, 4, 0], [0, 0, 5], [0, 0, 0]], [3, 1, 1], 0, 3)
    assert_allclose(flows, np.eye(4, 3))


@pytest.mark.parametrize("seed", range(5))
def test_analyse_gives_the_slope_with_senior_debt_and_default_costs(seed):
    liabilities, cash = distressed(seed)
    extras = {"outside_debt": 0.3, "senior_debt": 0.4}
    analysis = threat.analyse(BankingSystem(liabilities, cash, **extras), default_cost=0.2)
    richer = clear(liabilities, cash + STEP * np.eye(len(cash)), default_cost=0.2, **extras)
    slopes = (richer.payments - analysis.clearing.payments).sum(axis=1) / STEP
    assert_allclose(analysis.to_frame()["threat_index"], slopes, atol=1e-5)
