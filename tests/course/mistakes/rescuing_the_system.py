from .clearing import REASON

WRONG = {
    "rescuing.predict": [((1,), "main creditor"), ((2,), "most like")],
    "rescuing.can_rewire": [
        ((lambda h, z: h.sum() >= z,), "no loan to bank 0"),
        ((lambda h, z: h.min() >= z / len(h),), "need not be equal"),
        ((lambda h, z: h.max() >= z,), "bear it all"),
        ((lambda h, z: h.min() >= 0 and h.sum() > z,), "exactly nothing"),
        ((lambda h, z: h.min() > 0 and h.sum() >= z,), "exactly nothing"),
    ],
    "rescuing.design": [
        (([0.25] * 4,), "Bank 2 fails"),
        (([0.185, 0.054, 0.489, 0.272],), "concentration is 0.350"),
        (([0.2, 0.05, 0.2, 0.2],), "add up to 1"),
    ],
    "rescuing.fewest_banks": [((5.5,), "whole"), ((5,), "count bank 0"), ((7,), "complete")],
    "rescuing.costs": [(([0.85, 0.69],), "own cash"), (([0.65, 0.6],), "market's own prices")],
    "rescuing.incentives": [
        (("hold different assets", REASON), "Lower the overlaps"),
        (("pick the safest network", REASON), "liquidity needed"),
    ],
}
RIGHT = {
    "rescuing.predict": [("bank 3",)],
    "rescuing.can_rewire": [(lambda h, z: all(h >= 0) and not sum(h) < z,)],
    "rescuing.design": [([0.25, 0.08, 0.33, 0.34],), ([0.272, 0.07, 0.329, 0.329],)],
    "rescuing.costs": [((0.65, 0.69),)],
}
