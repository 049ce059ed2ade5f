"""The clearing ratios (sections 2.1 and 2.2.1)."""

from __future__ import annotations

import numpy as np

from ....core.clearing import clear
from ....core.inputs import Floats
from ...entry import Entries, Finding
from ...trials import ROUNDING, at_most, close, repaired_theorem, tally, theorem
from .cases import Case, random_cases
from .references import solve_program

ENTRIES = Entries("01_clearing")


@ENTRIES.recomputes(
    id="threat.def1",
    claim="Clearing makes total repayments as large as limited liability allows.",
    paper="Definition 1: the clearing ratios solve linear program (3)",
    main=True,
)
def clearing_solves_the_program() -> Finding:
    def claim(case: Case) -> bool:
        return close(clear(*case.inputs).ratios, solve_program(*case.inputs).ratios)

    return theorem(tally(claim, random_cases()))


@ENTRIES.recomputes(
    id="threat.prop1.concave",
    claim="The repayment ratios θ are convex in the cash flows.",
    paper="Proposition 1: convex",
    main=True,
    note="They are concave, which is also what the paper's proof shows. A lone debtor pays "
    "the share min(1, cash / debt), which rises and then flattens.",
    severity="wording",
)
def curvature_of_the_ratios() -> Finding:
    def height_above_chord(case: Case) -> Floats:
        line = case.cash_flows + np.outer([0, 0.5, 1], case.extra_cash)
        start, middle, end = clear(case.liabilities, line).ratios
        return middle - (start + end) / 2

    heights = [height_above_chord(case) for case in random_cases()]
    return repaired_theorem(
        printed=tally(lambda height: at_most(height, 0), heights),
        repair=tally(lambda height: at_most(0, height), heights),
    )


ENTRIES.add(
    id="threat.fig1",
    claim="Clearing shrinks both sides of a balance sheet by what the bank repays.",
    paper="Figure 1: a diagram without numbers",
    note="Unpaid debts stay on the books and claims that are paid turn into cash, so equity "
    "is the same before and after.",
)


@ENTRIES.recomputes(
    id="threat.lemma2",
    claim="Any group of banks with zero net worth owes something to a bank outside it.",
    paper="Lemma 2: true whenever cash flows are positive",
)
def worthless_banks_owe_outsiders() -> Finding:
    def claim(case: Case) -> bool:
        # Every such group has an outside creditor if and only if a chain of debts leads from
        # each bank to one with a positive net worth.
        leads_out = clear(*case.inputs).equity > ROUNDING
        for _ in range(len(leads_out)):
            leads_out = leads_out | (case.liabilities @ leads_out > 0)
        return bool(leads_out.all())

    return theorem(tally(claim, random_cases()))
