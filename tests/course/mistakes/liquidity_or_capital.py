from .clearing import REASON


def strictly(risk, investment):
    return [not any((risk < r) & (investment > i)) for r, i in zip(risk, investment, strict=True)]


WRONG = {
    "interbank.cheaper": [(("liquidity",), "cash"), (("the same",), "another")],
    "interbank.ceiling": [(([1000, 12],), "buffer"), (([1000, 0.11],), "per cent")],
    "interbank.frontier": [
        ((strictly,), "same investment"),
        ((lambda risk, _: risk == risk.min(),), "safest"),
    ],
    "interbank.channel": [(("risk aversion",), "Model 2"), (("both alike",), "Compare")],
    "interbank.trust": [(("the level", REASON), "today's"), (("neither", REASON), "better way")],
    "interbank.policy": [
        (([0.5, 0.08],), "misses the target"),
        (([0.1, 0.127],), "costs too much"),
        (([10, 13],), "fractions"),
    ],
}
RIGHT = {"interbank.cheaper": [("capital",)], "interbank.policy": [((0.02, 0.126),)]}
