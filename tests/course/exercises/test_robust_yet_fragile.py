import math

import numpy as np
from scipy.stats import poisson

from finnet_widgets.course import check
from finnet_widgets.grading.marking import solved

from .variants import feedback, variants

REASON = "Because of something that I explain here in at least a dozen words of my own."


def new_defaults(mean, lent, equity, shift=0):
    return mean * poisson.cdf(math.ceil(lent / equity) - 2 + shift, mean)


def build_firebreak(explorer):
    explorer.panel.controls["group_size"].value = 3
    explorer.panel.controls["weak_link"].value = 0.5


PLAYS = {"robust.firebreak": build_firebreak}
CHOICES = {
    "robust.predict": (["complete", "the complete network"], ["ring", "the same", "pairs"]),
    "robust.calm": (["about even", "even", "about half"], ["very unlikely", "almost certain"]),
}
WRONG = {
    "robust.predict": [(("ring",), "whole loss"), (("equal",), "how many banks share")],
    "robust.by_hand": [
        (([2, 1.6, 7],), "Count bank 0"),
        (([4, 1.6, 7],), "can absorb"),
        (([3, 2.2, 7],), "own equity"),
        (([3, 1.33, 7],), "its own creditors"),
        (([3, 1.6, 2],), "not repaid in full"),
        (([3, 1.6, 22],), "owners of all banks"),
    ],
    "robust.firebreak": [
        ((3, 0.38), "partners bear too much"),
        ((3, 0.68), "reaches the other groups"),
        ((2, 0.8), "another size"),
        ((4, 0.5), "[2, 3]"),
        ((3, 2), "from 0 to 1.2"),
        ((3, -0.5), "from 0 to 1.2"),
    ],
    "robust.calm": [
        (("very unlikely", REASON), "Multiply"),
        (("almost certain", REASON), "one default"),
        (("about even", ...), "give your reason"),
    ],
    "robust.reproduction": [
        ((lambda *inputs: new_defaults(*inputs, shift=1),), "besides its other debtors"),
        ((lambda m, lent, e: m * poisson.cdf(lent // e - 1, m),), "exactly its equity"),
        ((lambda *inputs: new_defaults(*inputs, shift=-1),), "Too few"),
        ((lambda m, lent, e: new_defaults(m, lent, e) / m,), "one creditor"),
    ],
}
RIGHT = {
    "robust.firebreak": [(3, 0.4), (3.0, 0.66)],
    "robust.reproduction": [(new_defaults,)],
}


def test_no_network_of_pairs_solves_the_puzzle():
    assert not any(check("robust.firebreak", 2, link) for link in np.linspace(0, 1.2, 61))


def test_systems_include_a_large_loss_that_small_debts_contain():
    for numbers, task in variants("robust.predict"):
        right, by_threshold = [], []
        for banks, equity, debt, loss in numbers["systems"]:
            each = min(loss - equity, debt) / (banks - 1)
            right.append("none" if loss <= equity else "one" if each <= equity else "all")
            by_threshold.append("all" if loss > banks * equity else right[-1])
        assert {"all"} < {*right} and feedback(task, right) == "passed"
        assert "at most its debt" in feedback(task, by_threshold)
        assert "one of 'all', 'none' and 'one'." in feedback(task, ["some"] * len(right))


def test_losses_follow_the_closed_forms():
    for numbers, task in variants("robust.by_hand"):
        banks, equity, small, large = map(numbers.get, ("banks", "equity", "small", "large"))
        right = [small // equity, (small - equity) / (banks - 1), large - banks * equity]
        assert feedback(task, np.round(right, 2)) == "passed"
        assert "own equity" in feedback(task, [right[0], small / (banks - 1), right[2]])


def test_firebreak_has_a_narrow_window_that_starts_where_a_partner_just_survives():
    for numbers, task in variants("robust.firebreak"):
        banks, equity, debt, small = map(numbers.get, ("banks", "equity", "debt", "small"))
        size, link = solved(task)
        most_to_a_partner = debt * equity / (small - equity)
        lowest = (debt - (size - 1) * most_to_a_partner) / (banks - size)
        assert feedback(task, size, lowest + 0.001) == "passed"
        assert "partners bear" in feedback(task, size, lowest - 0.001)
        assert "other groups" in feedback(task, size, link + 0.21)
        assert "from 0 to" in feedback(task, size, -link)


def test_model_answer_on_the_record_has_the_students_chance():
    for numbers, task in variants("robust.calm"):
        chance = math.prod([1 - numbers["percent"] / 100] * numbers["defaults"])
        assert chance > 0.25 and f"or {chance:.0%}," in task.solution


def test_a_guarantee_thins_the_creditors_and_leaves_the_loans_as_small():
    for numbers, task in variants("robust.reproduction"):
        kept = 1 - numbers["percent"] / 100
        assert feedback(task, lambda m, g, e, k=kept: k * new_defaults(m, g, e)) == "passed"
        assert "left out" in feedback(task, lambda m, g, e: new_defaults(m, g, e))
        assert "still a loan" in feedback(task, lambda m, g, e, k=kept: new_defaults(k * m, g, e))
