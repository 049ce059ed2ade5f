import numpy as np

from .clearing import REASON


def spiral(cash, units, deposits, impact, rounds=100, least=0, most=1):
    price = 1
    for _ in range(rounds):
        missing = 0.08 * price * units - (cash + price * units - deposits)
        price = np.exp(-impact * np.clip(missing / (0.08 * price), least, most * units).sum())
    return price


WRONG = {
    "interbank.spiral": [(("none",), "same asset"), (("all",), "few non-liquid")],
    "interbank.sale": [((25,), "market price"), ((78.13,), "keep"), ((1.68,), "lacks")],
    "interbank.price": [
        ((lambda *case: spiral(*case, rounds=1),), "one round"),
        ((lambda *case: spiral(*case, rounds=300, least=-np.inf),), "negative"),
        ((lambda *case: spiral(*case, rounds=300, most=1e4),), "more than it has"),
        ((lambda *case: spiral(*case, rounds=10),), "after 10 rounds"),
        ((lambda cash, units, deposits, impact: 0.5,), "impact = 0.0002"),
    ],
    "interbank.bystander": [
        (([[0, 50, 46], [0, 50, 46]],), "How far"),
        (([[0, 100, 92], [0, 100, 99]],), "Bank B misses"),
        (([[0, 1000, 920], [0, 100, 92]],), "at most 200"),
    ],
    "interbank.shapley": [
        (([6, 0, 12],), "alone"),
        (([18, 18, 18],), "last"),
        (([0.12, 0.09, 0.15],), "per cent"),
    ],
    "interbank.relax": [(("raise it", REASON), "overnight"), (("leave it", REASON), "first sales")],
}
RIGHT = {
    "interbank.sale": [(21.88,), (21.9,)],
    "interbank.price": [(spiral,)],
    "interbank.bystander": [([[8, 100, 100], [8, 100, 100]],)],
}
