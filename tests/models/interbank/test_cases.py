"""Every case of interbank.json, whose matrices have lenders in the rows."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import finnet_widgets as fw
from finnet_widgets.data import aldasoro
from finnet_widgets.models import interbank

CASES = json.loads(Path(__file__).with_name("interbank.json").read_text("utf-8"))
SIDES = {"out": "lending", "in": "borrowing"}
TABLE_4 = aldasoro.table4()


def shape(network):
    found = fw.measures.topology(network).values
    mixing = {
        f"assortativity_{a}_{b}": found[f"assortativity_{SIDES[a]}_{SIDES[b]}"]
        for a in SIDES
        for b in SIDES
    }
    return {
        **found,
        **mixing,
        "density_percent": 100 * found["density"],
        "degree": found["mean_degree"],
    }


def from_roles(given):
    lends, borrows = (
        np.isin(range(1, 21), given[role] + given["both"]) for role in ("lend_only", "borrow_only")
    )
    return shape(fw.reconstruct(lends, borrows, rescale="lending"))


def table4(given):
    network = TABLE_4.matched(given["matching"]).network
    owes = network.to_frame().loc
    loans = {"bank10_lends_to_bank5": owes["5", "10"], "bank1_lends_to_bank12": owes["12", "1"]}
    return shape(network) | loans


def random_matching(given):
    options = {"load": given["load"], "stop": given["stop"] / TABLE_4.lending.sum()}
    draws = [TABLE_4.matched("rma", seed=s, **options) for s in range(given["mean_over_seeds"])]
    return {"density_percent": 100 * np.mean([fw.measures.density(s.network) for s in draws])}


def variance(given):
    moments = interbank.profit_moments(given["non_liquid"], 0, given["borrowing"], 0, given["rate"])
    cost = interbank.Calibration().borrowing_rate(given["rate"])
    return {"borrowing_rate": cost, "profit_variance": moments[1]}


def portfolio(given):
    bank = interbank.Banks(given["deposits"], given["equity"], given["return"])
    rules = interbank.Calibration(risk_aversion=given["sigma"])
    return interbank.choose(bank, given["rate"], rules).to_frame().iloc[0]


def rate(given):
    assert given["returns"] == aldasoro.banks().returns.tolist()
    rules = interbank.Calibration(equity_requirement=given.get("gamma", 0.08))
    summary = interbank.evaluate(aldasoro.banks(), rules, draws=2).summary
    return {**summary, "rate_percent": 100 * summary["rate"]}


def matching(method):
    return lambda given: {"matrix": fw.reconstruct(**given, method=method).liabilities.T}


def shocked(given):
    rules = interbank.Calibration(price_impact=given["beta"])
    if "banks" in given:
        return TABLE_4.matched(given["matching"]), given.get("shock_to_every_bank"), rules
    sheets = (given[item] for item in ("cash", "non_liquid", "deposits"))
    return interbank.System(np.transpose(given["matrix"]), *sheets), given["shock"], rules


def fire_sale(given):
    end = interbank.after_shock(*shocked(given))
    return {
        "price": end.prices[0],
        "payments": end.payments,
        "sold": end.sold[:, 0],
        "defaulted": end.defaulted * 1,
        "defaulted_banks": np.flatnonzero(end.defaulted) + 1,
        "systemic_risk": interbank.spiral(*shocked(given)).risk[-1],
    }


def blame(given):
    found = interbank.exact_contributions(*shocked(given))
    return {"shapley": found.values, "systemic_risk": found.total}


def input_output(given):
    inputs = np.transpose(given["matrix"]), given["total_assets"]
    return fw.measures.input_output(*inputs, normalised=given["normalised"]).to_frame()


def risk(given):
    system, _, rules = shocked(given)
    return {
        "systemic_risk": interbank.systemic_risk(system, rules, draws=given["shock_draws"]).mean
    }


RUNNERS = {
    "table2.ras": from_roles,
    "table2.rma": random_matching,
    "table4": table4,
    "eq18": variance,
    "portfolio": portfolio,
    "rate": rate,
    "ras": matching("ras"),
    "cma": matching("cma"),
    "fire_sale": fire_sale,
    "shapley": blame,
    "input_output": input_output,
    "risk": risk,
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    name = case["id"].removeprefix("interbank.")
    found = (RUNNERS.get(name) or RUNNERS[name.partition(".")[0]])(case["inputs"])
    for key, expected in case["expected"].items():
        assert_allclose(found[key], expected, rtol=0, atol=case["tolerance"], err_msg=key)
