import numpy as np

import finnet_widgets as fw

from .clearing import REASON


def series(matrix, defaulted, turn=lambda shares: shares, terms=2000):
    shares = turn(matrix / np.maximum(matrix.sum(axis=1, keepdims=True), 1e-300))
    index = np.zeros(len(matrix))
    for _ in range(terms):
        index = defaulted * (1 + shares @ index)
    return index


def by_column(matrix, defaulted):
    return series(matrix, defaulted, lambda _: matrix / matrix.sum(axis=1))


def pair(mutual, cash):
    return fw.BankingSystem([[0, mutual, 1], [mutual, 0, 1], [0, 0, 0]], cash)


WRONG = {
    "threat.predict": [((3,), "weakest"), ((2,), "one more"), ((5,), "already pays")],
    "threat.by_hand": [
        (([1.78, 2.33, 0],), "transposed"),
        (([1.75, 1.33, 0],), "one step"),
        (([2.33, 1.77, 0],), "Very close"),
    ],
    "threat.function": [
        ((lambda m, d: series(m, d, np.transpose),), "transposed"),
        ((lambda m, d: series(m, d, terms=2),), "one step"),
        ((lambda m, d: np.maximum(series(m, d), 1),), "safe bank"),
        ((by_column,), "Divide each row"),
        ((lambda debts, down: 7.0 * down,), "down = [True, True, False]"),
    ],
    "threat.budget": [
        (([0, 4, 0, 0, 0, 0, 0],), "Bank 2 now has more"),
        (([1.42, 2.58, 0, 0, 0, 0, 0],), "Bank 2 now has more"),
        (([4 / 7] * 7,), "index is lower"),
        (([2] * 7,), "spends 14"),
        (([4, 10, 6, 6, 0, 0, 0],), "weights"),
    ],
    "threat.multiplier": [((pair(19, 2),), "0 in default"), ((pair(4, 0.5),), "5.00")],
    "threat.incentives": [
        (("lend to weak banks", REASON), "column"),
        (("hold less cash", REASON), "in default already"),
    ],
}
RIGHT = {
    "threat.predict": [("Bank 1",), (1.0,)],
    "threat.by_hand": [((2.33, 1.78, 0),)],
    "threat.function": [(series,)],
    "threat.budget": [(np.array([4, 10, 6, 6, 0, 0, 0]) * 4 / 26,)],
    "threat.multiplier": [(pair(9, 0.1),)],
}
