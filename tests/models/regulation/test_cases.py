"""Every case of regulation.json."""

import json
from pathlib import Path

import numpy as np
import pytest

from finnet_widgets.data import belhaj
from finnet_widgets.models import regulation

CASES = json.loads(Path(__file__).with_name("regulation.json").read_text("utf-8"))
RETURNS = ("deposit_return", "normal_return", "stress_return")


def settings(given):
    return {key: given[key] for key in ("equity", "deposits", *RETURNS)}


def system(given):
    made = regulation.StakeSystem(given["P"], **settings(given))
    return (
        regulation.with_shared_projects(made, given["own_share"]) if "own_share" in given else made
    )


def investment(given, capped):
    if "own_share" not in given:
        return regulation.optimal_investment(given["P"], **settings(given), capped=capped)
    with pytest.warns(regulation.AssumptionWarning, match="Assumption 3"):
        shared = settings(system(given).to_dict())
        return regulation.optimal_investment(given["P"], **shared, capped=capped)


def figure5(given):
    links = belhaj.figure5(1).stakes
    assert links.tolist() == given["G"]
    return links


def mean_investment(given):
    design = given["network"], given["rule"].removeprefix("fixed_"), given["degree"], given["p"]
    found = regulation.simulate(*design, banks=given["n"], draws=given["draws"], **settings(given))
    return found.mean_investment


def fields(result, names):
    return {name: lambda g, name=name: getattr(result(system(g)), name) for name in names.split()}


QUANTITIES = {
    **fields(lambda made: made, "cap buffer epsilon feedback net_inflow"),
    **fields(regulation.limits, "cash risk_sharing resource"),
    **fields(regulation.strongly_regular, "alpha_bar theta_bar gamma_bar"),
    **fields(regulation.targets, "injection_index injection_index_printed tightening_index"),
    **fields(regulation.targets, "injection_effect injection_effect_frozen equity_saved_frozen"),
    "A": lambda g: system(g).shares,
    "M": lambda g: system(g).reach,
    "C": lambda g: regulation.support_matrix(g["P"], g["equity"]),
    "self_loop": lambda g: system(g).reach.diagonal(),
    "investment": lambda g: investment(g, capped=True),
    "investment_uncapped": lambda g: investment(g, capped=False),
    "investment_printed": lambda g: regulation.clipped_formula(system(g)),
    "values": lambda g: regulation.bank_values(system(g), g["investment"], g["returns"]).value,
    "centrality_ratio": lambda g: regulation.centrality_ratio(g.get("A") or system(g).shares),
    "out_degree": lambda g: figure5(g).sum(axis=1),
    "in_minus_out_degree": lambda g: regulation.StakeSystem(figure5(g)).net_inflow,
    "required_equity": lambda g: regulation.required_equity(system(g), g["investment"]),
    "resource_total": lambda g: regulation.limits(system(g)).resource.sum(),
    "two_shock_uncapped": lambda g: regulation.two_shock_limits(system(g), capped=False),
    "mean_investment": mean_investment,
}


@pytest.mark.filterwarnings("ignore:Feedback is 1.33")
@pytest.mark.parametrize(
    ("case", "quantity"),
    [pytest.param(c, key, id=f"{c['id']}-{key}") for c in CASES for key in c["expected"]],
)
def test_case(case, quantity):
    ours = QUANTITIES[quantity](case["inputs"])
    np.testing.assert_allclose(ours, case["expected"][quantity], rtol=0, atol=case["tolerance"])
