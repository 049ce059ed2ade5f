import numpy as np

from finnet_widgets.models.regulation import StakeSystem

from .clearing import REASON


def by_series(stakes, equity, axis=1, own=0):
    shares = stakes / (equity + stakes.sum(axis=0))
    reach = sum(np.linalg.matrix_power(shares, power) for power in range(100))
    return reach / np.expand_dims(reach.diagonal(), axis) - (1 - own) * np.eye(len(reach))


def undivided(stakes, equity):
    reach = np.linalg.inv(np.eye(len(equity)) - stakes / (equity + stakes.sum(axis=0)))
    return reach - np.diag(reach.diagonal())


def over_the_owners_equity(stakes, equity):
    reach = np.linalg.inv(np.eye(len(equity)) - (stakes.T / (equity + stakes.sum(axis=0))).T)
    return reach / reach.diagonal()[:, None] - np.eye(len(equity))


def partner_buys(amount, **settings):
    return StakeSystem([[0, 40, 0], [40, 0, amount], [0, 0, 0]], **settings)


WRONG = {
    "shareholdings.predict": [(("a leaf",), "healthy"), (("the same",), "same money")],
    "shareholdings.values": [
        (([30, 66],), "swapped"),
        (([16, 76],), "all of the equity"),
        (([9, 60],), "one step"),
        (([65, 10],), "value first"),
        (([9, 58.5],), "whole value"),
    ],
    "shareholdings.support": [
        ((lambda p, e: by_series(p, e, own=1),), "diagonal of C"),
        ((lambda p, e: by_series(p, e, axis=0),), "Divide each row"),
        ((lambda p, e: by_series(p.T, e),), "transposed"),
        ((undivided,), "before you set"),
        ((over_the_owners_equity,), "bank that is owned"),
    ],
    "shareholdings.limits": [
        (([(85 + 0.2 * 85 * (1 + 1 / 15)) / 0.15, 85 / 0.15],), "Both buffers"),
        (([(60 + 0.2 * 110) / 0.15, 110 / 0.15],), "what it earns"),
        (([(60 + 0.25 * 110 * (1 + 1 / 15)) / 0.15, 733],), "25 of 125"),
    ],
    "shareholdings.inherited": [
        ((partner_buys(0),), "is 0.0"),
        ((partner_buys(90),), "positive buffer"),
        ((partner_buys(40, stress_return=0.95),), "only the stakes"),
        ((StakeSystem([[0, 40], [0, 0]]),), "No bank is balanced"),
    ],
    "shareholdings.all_hit": [
        (("better", REASON), "hit as well"),
        (("the same", REASON), "same amount"),
    ],
}
RIGHT = {
    "shareholdings.predict": [("The centre.",), ("Center",)],
    "shareholdings.support": [(by_series,)],
    "shareholdings.limits": [([556, 733],)],
    "shareholdings.inherited": [(partner_buys(70, names="XYZ"),)],
}
