import numpy as np
from scipy import stats

from finnet_widgets.models.threat import threat_index

from .clearing import REASON

TWO_DEBTORS = [[0, 0, 1], [0, 0, 1], [0, 0, 0]]


def lognormal(rho, mean, variance):
    ratio = 1 + variance / mean**2
    return stats.lognorm(np.sqrt(np.log(ratio)), scale=mean / np.sqrt(ratio)).cdf(rho)


WRONG = {
    "capital.predict": [(("falls",), "both default"), (("stays the same",), "who gets")],
    "capital.by_hand": [(([0.4, 0.5],), "chances of default"), (([0.6, 0.5],), "independent")],
    "capital.function": [
        ((lambda m, s, w: threat_index(m, w @ s),), "mean cash flows"),
        ((lambda m, s, w: threat_index(m, s).mean(axis=0),), "counts equally"),
    ],
    "capital.safer_bank": [
        ((TWO_DEBTORS, [[0.1, 0.1, 1], [2, 0.1, 1]]), "who else"),
        ((TWO_DEBTORS, [[0.1, 2, 1]]), "at most half"),
        ((TWO_DEBTORS, [[0, 2, 1]]), "positive"),
    ],
    "capital.initiation": [
        ((lambda r, m, v: lognormal(r, m, v**2),), "standard deviation"),
        ((lambda r, m, v: stats.norm(m, v**0.5).cdf(r),), "taken as normal"),
    ],
    "capital.greece": [(("one other", REASON), "count"), (("several others", REASON), "count")],
}
RIGHT = {
    "capital.initiation": [(lognormal,)],
    "capital.safer_bank": [
        (
            [[0, 0, 9, 1], [0, 0, 0, 1], [9, 0, 0, 1], [0, 0, 0, 0]],
            [[0.5, 0.5, 0.5, 1], [2, 0.5, 2, 1]],
        )
    ],
}
