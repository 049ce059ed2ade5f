import numpy as np

from .clearing import REASON


def series(debts, output, turn=lambda stakes: stakes, terms=60, kept=2 / 3):
    stakes, values = turn((debts / debts.sum(axis=1, keepdims=True)).T / 3), output
    for _ in range(terms):
        values = output + stakes @ values
    return kept * values


WRONG = {
    "capstone.split": [
        (([6, 2],), "on its own"),
        (([6, 14],), "one order"),
        (([17, 13],), "neither"),
        (([8, 12],), "wrong way round"),
    ],
    "capstone.values": [
        ((lambda m, p: series(m, p, np.transpose),), "transposed"),
        ((lambda m, p: series(m, p, terms=1),), "one step"),
        ((lambda m, p: series(m, p, kept=1),), "full value"),
    ],
    "capstone.second_wave": [(("France",), "beside its size"), (("Spain",), "very little")],
    "capstone.firewall": [
        (({"Italy": 50},), "defaults anyway"),
        (({"France": 120},), "spends 120"),
        (({"Germany": 50},), "right after Italy"),
        (({"France": 50},), "another of its debtors"),
        (({"Frnace": 50},), "Frnace"),
    ],
    "capstone.memo": [
        (("fund Italy", REASON), "How many"),
        (("enforce the capital rule", REASON), "question 5"),
        (("fund its creditors", REASON), "about 150 words"),
    ],
}
RIGHT = {
    "capstone.values": [(series,)],
    "capstone.second_wave": [("portugal",)],
    "capstone.firewall": [
        ({"France": 42.5, "Germany": 2.5, "Italy": 5},),
        ({"France": 40, "Germany": 3},),
        ({"france": 40, "GERMANY": 3},),
    ],
}
