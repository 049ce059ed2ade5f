import numpy as np

import finnet_widgets as fw

REASON = "Because of something that I explain here in at least a dozen words of my own."


def iterated(matrix, cash, steps=5000):
    ratios = [1] * len(cash)
    for _ in range(steps):
        has = cash + np.dot(ratios, matrix)
        ratios = [
            min(1, h / sum(row)) if sum(row) else 1 for h, row in zip(has, matrix, strict=True)
        ]
    return ratios


def clear(matrix, cash):
    """A student's own helper, which has the name of the library's."""
    return iterated(matrix, cash, 2000)


def chain(*cash_flows):
    return fw.BankingSystem(fw.generators.chain(len(cash_flows), 10), cash_flows)


WRONG = {
    "clearing.predict": [
        (("A",), "B's books"),
        (("all three",), "what C owes"),
        (("B",), "one of"),
        ((["A", "C"],), "one of"),
    ],
    "clearing.net_worth": [
        ((lambda m, z, r: z + m @ r - r * m.sum(axis=0),), "wrong way round"),
        ((lambda m, z, r: z + r @ m - m.sum(axis=1),), "whole debt"),
        ((lambda m, z, r: np.maximum(z + r @ m - r * m.sum(axis=1), 0),), "cut off"),
        ((lambda m, z, r: z + m.sum(axis=0) - m.sum(axis=1),), "not used"),
    ],
    "clearing.by_hand": [
        (([0.8, 0.94, 1],), "first step"),
        (([7, 12, 2],), "payments"),
        (([0.7, 0.75],), "3 numbers"),
        (([70, 75, 100],), "100 times"),
    ],
    "clearing.algorithm": [
        ((lambda m, z: iterated(m.T, z, 200),), "wrong way round"),
        ((lambda m, z: iterated(m, z, 1),), "first round"),
        ((lambda m, z: iterated(m, z, 3),), "after 3 steps"),
        ((lambda m, z: iterated(m, z, 100),), "after 100 steps"),
        ((lambda m, z: fw.clear(m, z).payments / m.sum(axis=1),), "divided by zero"),
        ((lambda m, z: np.minimum(1, z / m.sum(axis=1)),), "its debtors pay"),
        ((lambda m, z: fw.clear(m, z).ratios,), "did the work"),
    ],
    "clearing.dominoes": [
        ((chain(9, 2, 1),), "ends after round 1"),
        ((chain(5, 0.1, 0.1, 0.1, 1),), "only 50.0%"),
        ((chain(9, 0, 0, 0, 1),), "bank 1 (counting from 0) has none"),
    ],
    "clearing.wealth": [
        (("by the unpaid debts", REASON), "keep it"),
        (("by A's shortfall", REASON), "Add up"),
        (("not at all", ...), "give your reason"),
    ],
}
RIGHT = {
    "clearing.predict": [(" a AND b. ",), ("B and A",), ("A, B",), ("A & B",), (["B", "A"],)],
    "clearing.algorithm": [(lambda m, z: iterated(m, z, 2000),), (lambda m, z: clear(m, z),)],
    "clearing.dominoes": [(chain(9.5, 0.1, 0.1, 0.1, 0.1, 1),)],
}
