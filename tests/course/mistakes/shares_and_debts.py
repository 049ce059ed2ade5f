import numpy as np

from .clearing import REASON


def rounds(shares, debts, assets, nominal, count=500, floor=0, cap=np.minimum):
    total = assets
    for _ in range(count):
        total = assets + shares @ np.maximum(total - nominal, floor) + debts @ cap(total, nominal)
    return total


def chain(first, second):
    return [[0, 0, 0], [first, 0, 0], [0, second, 0]]


WRONG = {
    "liquidation.predict": [((1,), "another asset"), (("both",), "more than it owes")],
    "liquidation.by_hand": [
        (([1, 4.2],), "both at once"),
        (([0, 4],), "is missing"),
        (([11.11, 14.22],), "total assets"),
        (([4.22, 1.11],), "bank 1 first"),
        (([1.1, 4.2],), "two decimals"),
    ],
    "liquidation.function": [
        ((lambda s, d, a, n: rounds(s.T, d.T, a, n),), "transposed"),
        ((lambda *system: rounds(*system, count=1),), "one round"),
        ((lambda *system: rounds(*system, count=20),), "too early"),
        ((lambda *system: rounds(*system, count=100),), "many rounds"),
        ((lambda s, d, a, n: (rounds(s, d, a, n) - n).clip(0),), "Return the total"),
        ((lambda *system: rounds(*system, floor=-np.inf),), "negative"),
        ((lambda *system: rounds(*system, cap=lambda total, nominal: nominal),), "face value"),
    ],
    "liquidation.design": [
        ((chain(0.5, 0.5), chain(0, 0)), "normal year B defaults"),
        ((chain(0.5, 0.5), chain(0.1, 0.5)), "bad year C stays solvent"),
        ((chain(0, 0), chain(0.1, 0.1)), "mixed year C defaults"),
        (([[0, 0, 0], [0, 0, 0], [0.5, 0, 0]], chain(0.1, 0.1)), "through B"),
        ((chain(1, 0.5), chain(0.1, 0.1)), "equity of bank A"),
    ],
    "liquidation.prices": [
        (([1, 9],), "averaged the loans"),
        (([2.5, 9],), "creditors"),
        (([7.5, 2.5],), "shares first"),
    ],
    "liquidation.double_counting": [
        (("richer", REASON), "what fraction"),
        (("poorer", REASON), "new equity"),
    ],
}
RIGHT = {
    "liquidation.predict": [("Nobody",)],
    "liquidation.by_hand": [((1.11, 4.22),)],
    "liquidation.function": [(rounds,)],
    "liquidation.design": [(np.array(chain(0.9, 0.25)), chain(0.12, 0.105))],
}
