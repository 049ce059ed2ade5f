import numpy as np

import finnet_widgets as fw

from .clearing import REASON

TOTALS = [5, 3, 2, 0], [0, 3, 2, 5]
FOUR_LINKS = np.array([[0, 0, 0, 0], [3, 0, 0, 0], [2, 0, 0, 0], [0, 3, 2, 0]])


def search(returns, funds, limits, sign=1, steps=30):
    low, high = 0, returns.max()
    for _ in range(steps):
        rate = (low + high) / 2
        short = sign * (limits @ (returns > rate) - funds.sum()) > 0
        low, high = (rate, high) if short else (low, rate)
    return rate


WRONG = {
    "interbank.jump": [(("a little more",), "one peak"), (("less",), "never")],
    "interbank.portfolio": [(([20, 337.5, 130.5],), "buffer"), (([20, 300, 73],), "funded")],
    "interbank.rate": [
        ((lambda *case: search(*case, sign=-1),), "Which way"),
        ((lambda *case: search(*case, steps=1),), "first guess"),
    ],
    "interbank.ras": [
        ((lambda lent, owed: fw.reconstruct(lent, owed).liabilities.T,), "transposed"),
        ((lambda lent, owed: fw.reconstruct(lent, owed).liabilities,), "did the work"),
        ((lambda lent, owed: np.outer(owed, lent) / sum(lent),), "themselves"),
    ],
    "interbank.sparse": [
        ((fw.reconstruct(*TOTALS, "cma"),), "5 links"),
        ((FOUR_LINKS.T,), "transposed"),
        ((2 * FOUR_LINKS,), "In your matrix"),
        (([[0, 0, 0, 0], [0, 3, 0, 0], [0, 0, 2, 0], [5, 0, 0, 0]],), "itself"),
    ],
    "interbank.hidden": [(("too high", REASON), "wider"), (("about right", REASON), "pinned")],
}
RIGHT = {
    "interbank.rate": [(search,)],
    "interbank.sparse": [(fw.Network(FOUR_LINKS),)],
}
