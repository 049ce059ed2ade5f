"""Every case of formation.json."""

import json
from pathlib import Path

import numpy as np
import pytest

from finnet_widgets.models import formation

CASES = json.loads(Path(__file__).with_name("formation.json").read_text("utf-8"))
FIELDS = ("external_assets", "nominal_debt", "share_fraction", "debt_fraction", "interbank_ratio")


def calibration(**inputs):
    return vars(formation.calibrate(**inputs))


def prices(assets, debt_due, mu, sigma):
    return vars(formation.prices(assets, debt_due, formation.Returns(mu, sigma)))


def setting(k_assets, k_shares, k_debt, funding_rate, **targets):
    returns = formation.calibrate(funding_rate=funding_rate, **targets)
    bank = formation.Bank(returns=returns, funding_rate=funding_rate)
    return formation.Rules(k_assets, k_shares, k_debt), bank


def best_response(rho, other_external_assets, other_nominal_debt, **inputs):
    rules, bank = setting(**inputs)
    sheet = {"other_assets": other_external_assets, "other_debt": other_nominal_debt}
    choice = formation.best_response(rho, rules, bank=bank, other=bank, **sheet)
    return {name: getattr(choice, name) for name in FIELDS}


def game(rho, rescale, social_cost=0, bank=0, **inputs):
    rules, player = setting(**inputs)
    played = formation.play(rho, rules, [player, player], rescale=rescale)
    outcome = formation.expected_welfare(played, social_cost)
    return {
        **played.final.to_frame().iloc[bank],
        "share_fraction_by_step": played.to_frame()["share_fraction"][:5],
        "sum_of_contributions": outcome.contributions.sum(),
        "welfare": outcome.welfare,
    }


def game_grid(rho, k_assets, k_shares, k_debt, **inputs):
    rows = [
        [game(r, k_assets=a, k_shares=s, k_debt=d, bank=1, **inputs) for r in rho]
        for a, s, d in zip(k_assets, k_shares, k_debt, strict=True)
    ]
    return {name: [[cell[name] for cell in row] for row in rows] for name in rows[0][0]}


TASKS = {
    "liquidation": lambda **inputs: vars(formation.liquidation_equilibrium(**inputs)),
    "calibration": calibration,
    "prices": prices,
    "utility": lambda position: {"utility": formation.utility(position)},
    "risk_neutral": lambda **inputs: {"amounts": formation.risk_neutral_portfolio(**inputs)},
    "best_response": best_response,
    "game": game,
    "game_grid": game_grid,
    "welfare": lambda **inputs: {"welfare": formation.welfare(**inputs)},
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    inputs = dict(case["inputs"])
    computed = TASKS[inputs.pop("task")](**inputs)
    for name, expected in case["expected"].items():
        np.testing.assert_allclose(computed[name], expected, rtol=0, atol=case["tolerance"])
