"""Every case of diversity.json."""

import json
from pathlib import Path

import numpy as np
import pytest

from finnet_widgets.models import diversity

CASES = json.loads((Path(__file__).parent / "diversity.json").read_text("utf-8"))
AMOUNTS = ["interbank", "cash", "deposits", "asset_value", "market_liquidity", "norm_squared"]


def without_an_economy(inputs):
    if "n" in inputs:
        return {
            "network": diversity.network(inputs["n"], inputs["interbank"], inputs["pi"]).liabilities
        }
    weights = np.array(inputs["weights"])
    cosines, norms = diversity.commonality(weights), np.linalg.norm(weights[1:], axis=1)
    return {
        "cosines_equal": np.isclose(*cosines),
        "norms_squared_of_others": norms**2,
        "loss_ratio": (norms * cosines)[1] / (norms * cosines)[0],
    }


def computed(inputs):
    if "cosines" not in inputs:
        return without_an_economy(inputs)
    amounts = {name: inputs[name] for name in AMOUNTS}
    economy = diversity.Economy(inputs["cosines"], **amounts)
    analysis, plan = diversity.analyse(economy), diversity.reallocate(economy)
    pi = inputs.get("pi", 0)
    rescue = diversity.last_resort(economy, pi, inputs.get("run", economy.deposits))
    ends = [
        diversity.cascade(economy, pi, weights=inputs["weights"]) for pi in inputs.get("pis", ())
    ]
    found = {
        **{n: getattr(economy, n) for n in ("equity", "fire_sale_loss", "shortfall", "buffers")},
        **vars(analysis),
        **vars(rescue),
        "break_even_cosines": rescue.break_even_cosines[[0, economy.cosines.argmax()]],
        "critical_cosine": economy.critical_cosine,
        "resilience_set": diversity.resilience_set(inputs["cosines"], **amounts),
        "most_resilient_at_critical": analysis.last_standing,
        "failed": [end.defaulted for end in ends],
        "prices": [end.prices for end in ends],
        "total_paid": [end.payments for end in ends],
        "inequality_21_holds": plan.enough_in_all,
        "can_redistribute": plan.possible,
        "shares": plan.shares,
        "shares_proportional_to_buffers": plan.shares,
        "concentration": plan.possible and diversity.concentration(plan.shares),
        "convex_concentration": diversity.concentration(diversity.debt_shares(4, pi)),
        "best_cash": diversity.best_cash(economy),
        "resilience_sets": [
            diversity.resilience_set(inputs["cosines"], **{**amounts, "cash": cash})
            for cash in inputs.get("cash_values", ())
        ],
    }
    for pi, name in enumerate(("ring", "complete")):
        losses = diversity.first_round(economy, pi)
        found[f"{name}_resilient"] = losses.resilient
        found[f"first_round_losses_{name}"] = inputs.get("display_scale", 1) * losses.losses
    return found


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    found = computed(case["inputs"])
    for name, expected in case["expected"].items():
        if expected is None:
            assert found[name] is None, name
        else:
            ours, theirs = (np.array(value, dtype=float) for value in (found[name], expected))
            np.testing.assert_allclose(ours, theirs, rtol=0, atol=case["tolerance"], err_msg=name)
