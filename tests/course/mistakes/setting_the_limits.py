import numpy as np

from finnet_widgets.models.regulation import StakeSystem

from .clearing import REASON


def from_below(base, slopes, cap, steps=500):
    z = np.zeros(len(base))
    for _ in range(steps):
        z = np.minimum(cap, base + slopes @ z)
    return z


def clipped(base, slopes, cap):
    return np.minimum(cap, np.linalg.solve(np.eye(len(base)) - slopes, base))


def one_link(deposits):
    return StakeSystem([[0, 30], [0, 0]], deposits=deposits)


WRONG = {
    "setting_limits.predict": [(("more links",), "how many"), (("both",), "no more")],
    "setting_limits.counter_example": [
        ((one_link(1500),), "No cap binds"),
        ((one_link(100),), "Every bank is at its cap"),
        ((one_link([100, 1500]),), "Who relies"),
        ((StakeSystem([[0, 100], [100, 0]], normal_return=1.4),), "Feedback is 1.33"),
    ],
    "setting_limits.function": [
        ((clipped,), "clipped formula"),
        ((lambda b, s, u: np.minimum(u, b + s @ u),), "one step"),
        ((lambda b, s, u: from_below(b, s.T, u),), "transposed"),
        ((lambda b, s, u: from_below(b, s, u, 20),), "20 steps from 0"),
    ],
    "setting_limits.injection": [
        (([8, 6, 5],), "row sums"),
        (([1, 1.5, 1.3],), "divide by"),
        (([6.67, 10, 8.67],), "not by 0.15"),
    ],
    "setting_limits.turning_point": [
        ((0.3,), "other projects"),
        ((0.6,), "n - 1"),
        ((70,), "percent"),
    ],
    "setting_limits.who_pays": [(("depositors", REASON), "unpaid"), (("nobody", REASON), "real")],
}
RIGHT = {
    "setting_limits.counter_example": [(one_link([1500, 100]),)],
    "setting_limits.function": [(from_below,)],
    "setting_limits.who_pays": [("The other bank’s owners", REASON)],
}
