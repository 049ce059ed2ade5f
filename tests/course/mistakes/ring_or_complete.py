import numpy as np

from finnet_widgets.models import diversity

from .clearing import REASON


def by_loop(weights, units, value, liquidity):
    prices = [value * (1 - units * share / liquidity) for share in weights[0]]
    return [units * (value - row @ prices) for row in weights]


def ring(*order):
    return 0.05 * np.eye(4)[list(order)]


WRONG = {
    "diversity.predict": [(("complete",), "bank 2's"), (("neither",), "both kinds")],
    "diversity.price_losses": [
        ((lambda w, u, v, lam: v * u * u / lam * w @ w.sum(axis=0),), "Only bank 0"),
        ((lambda w, u, v, lam: v * u / lam * w @ w[0],), "enters twice"),
        ((lambda w, u, v, lam: u * w @ (v * (1 - u * w[0] / lam)),), "still worth"),
    ],
    "diversity.window": [(([0.75, 0.45],), "Z first"), (([0.33, 0.6],), "spread evenly")],
    "diversity.design": [
        ((diversity.network(4, 0.05, 0),), "Bank 1 fails"),
        ((diversity.network(4, 0.05, 1),), "Bank 2 fails"),
        ((diversity.network(4, 0.05, 0.5),), "Bank 1 fails"),
        ((np.zeros((4, 4)),), "Bank 0 owes 0"),
        ((ring(3, 3, 3, 0),), "Bank 3 is owed"),
        ((0.05 * np.eye(4),), "owe itself"),
    ],
    "diversity.exposure_limit": [
        (("always helps", REASON), "In between"),
        (("never helps", REASON), "Ring"),
    ],
}
RIGHT = {
    "diversity.predict": [("The ring",)],
    "diversity.price_losses": [(by_loop,)],
    "diversity.window": [((0.5, 0.6),)],
    "diversity.design": [
        (diversity.network(4, 0.05, 0.72),),
        (diversity.network(4, 0.05, 0.715).to_frame().round(4),),
        (ring(3, 0, 1, 2),),
        (ring(3, 2, 1, 0).tolist(),),
    ],
}
