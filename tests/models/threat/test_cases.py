"""The worked cases of threat.json."""

import json
from pathlib import Path

import numpy as np
import pytest

from finnet_widgets import clear
from finnet_widgets.models import threat

CASES = json.loads(Path(__file__).with_name("threat.json").read_text("utf-8"))


def system(given):
    return given["liabilities"], given.get("cash_flows", given.get("scenarios"))


def reported(given, values):
    if "report" not in given:
        return values
    return values[[given["countries"].index(name) for name in given["report"]]]


def among_defaulters(given):
    """The defaulters' debts to each other, and all that each of them owes."""
    defaulted = clear(*system(given)).defaulted
    rows = np.array(given["liabilities"], dtype=float)[defaulted]
    return rows[:, defaulted], rows.sum(axis=1, keepdims=True)


def dominant(given):
    values, vectors = np.linalg.eig(np.divide(*among_defaulters(given)))
    return values.real.max(), np.abs(vectors[:, values.real.argmax()])


def defaulters_index(given):
    return threat.threat_index(*system(given))[clear(*system(given)).defaulted]


def best_gain(given):
    gain = np.vectorize(lambda budget: threat.best_injection(*system(given), budget).gain)
    return gain(given.get("budgets", given.get("budget")))


def left_derivative(given, step=2.0**-20):
    liabilities, cash = system(given)
    poorer = threat.total_repayment(liabilities, cash - step * np.eye(len(cash)))
    return (threat.total_repayment(liabilities, cash) - poorer) / step


def capital(given):
    return threat.capital_value(*system(given), given["weights"])


CHECKS = {
    "ratios": lambda given: reported(given, clear(*system(given)).ratios),
    "threat_index": lambda given: reported(given, threat.threat_index(*system(given))),
    "total_repayment": lambda given: threat.total_repayment(*system(given)),
    "default_round": lambda given: clear(*system(given), keep_rounds=True).default_round,
    "value_of_information": lambda given: threat.value_of_information(*system(given)),
    "mean_index": lambda given: defaulters_index(given).mean(),
    "spectral_radius": lambda given: dominant(given)[0],
    "right_eigenvector": lambda given: dominant(given)[1],
    "best_gain": best_gain,
    "uniform_gain": lambda given: threat.uniform_injection(*system(given), given["budget"]).gain,
    "write_off_value": lambda given: threat.write_off_value(*system(given)),
    "katz_bonacich_on_defaulters": lambda given: (
        (defaulters_index(given) - 1) * among_defaulters(given)[1].ravel()
    ),
    "left_derivative": left_derivative,
    "capital_value": lambda given: capital(given).value,
    "default_probability": lambda given: capital(given).default_probability,
    "lower_bound": lambda given: capital(given).lower_bound,
    "net_worth": lambda given: (
        np.array(given["gdp"]) * (given["k"] - np.array(given["net_liabilities_to_gdp"]))
    ),
    "initiation_probability": lambda given: threat.initiation_probability(
        given["net_liabilities_to_gdp"], given["mean"], given["variance"]
    ),
}


def test_every_case_and_every_expected_key_has_a_check():
    assert all(case["expected"] for case in CASES)
    assert {key for case in CASES for key in case["expected"]} == set(CHECKS)


@pytest.mark.parametrize(
    ("case", "key"),
    [
        pytest.param(case, key, id=f"{case['id']}-{key}")
        for case in CASES
        for key in case["expected"]
    ],
)
def test_case(case, key):
    ours, expected = CHECKS[key](case["inputs"]), case["expected"][key]
    assert np.shape(ours) == np.shape(expected)
    np.testing.assert_allclose(ours, expected, rtol=0, atol=case["tolerance"])
