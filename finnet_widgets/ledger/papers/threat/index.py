"""The general properties of the threat index (sections 2.2.2, 3.1 and 7)."""

from __future__ import annotations

import numpy as np

from ....core.inputs import Floats
from ....core.system import BankingSystem
from ....models import threat
from ...entry import Entries, Finding
from ...trials import ROUNDING, at_most, close, repaired_theorem, seeded, shown, tally, theorem
from .cases import SLOPE_ERROR, STEP, Case, draw_case, random_cases
from .references import dominant_eigenpair, sum_over_paths

_LONG_RUN = 60  # steps
_FAST_MIXING = 0.6  # second eigenvalue over first: its trace after the long run is below 1e-13

ENTRIES = Entries("02_threat_index")


def _rise_of_index(case: Case) -> Floats:
    """Row j is the change in every index when only bank j gets its extra cash."""
    richer = case.cash_flows + np.diag(case.extra_cash)
    return threat.threat_index(case.liabilities, richer) - case.index


@ENTRIES.recomputes(
    id="threat.prop1",
    claim="Total repayments V are concave and submodular in the cash flows. Their slope is "
    "the threat index μ, which never rises with cash.",
    paper="Proposition 1, with μ from equation (4)",
    main=True,
)
def shape_of_total_repayments() -> Finding:
    def claim(case: Case) -> bool:
        first_only = np.eye(len(case.cash_flows))[0]
        parts = [0, 0.5, 1, first_only, 1 - first_only]
        states = [case.cash_flows + part * case.extra_cash for part in parts]
        start, middle, end, first, others = threat.total_repayment(case.liabilities, states)
        is_gradient = close(case.index, case.slopes(), SLOPE_ERROR)
        is_concave = at_most((start + end) / 2, middle)
        is_submodular = at_most(end - others, first - start)
        return is_gradient and is_concave and is_submodular and at_most(_rise_of_index(case), 0)

    return theorem(tally(claim, random_cases()))


@ENTRIES.recomputes(
    id="threat.prop1.proof",
    claim="More cash at one bank never lowers the index of another.",
    paper="Proof of Proposition 1, step 4: non-decreasing",
    note="It never raises it. The proposition itself has the right direction, so this is "
    "only a slip of one word.",
    severity="wording",
)
def direction_of_the_index() -> Finding:
    rises = [_rise_of_index(case) for case in random_cases()]
    from_others = [rise[~np.eye(len(rise), dtype=bool)] for rise in rises]
    return repaired_theorem(
        printed=tally(lambda rise: at_most(0, rise), from_others),
        repair=tally(lambda rise: at_most(rise, 0), from_others),
    )


@ENTRIES.recomputes(
    id="threat.boundary",
    claim="V has a kink where a bank can only just pay.",
    paper="Section 3.1: that bank counts as safe for more cash, as a defaulter for less",
)
def kink_at_the_boundary() -> Finding:
    # Bank 2 has exactly enough: 0.5 of its own and 0.5 from bank 1, against a debt of 1.
    case = Case.of(BankingSystem([[0, 1, 0], [0, 0, 1], [0, 0, 0]], [0.5, 0.5, 1]))
    right, left = case.slopes(STEP), case.slopes(-STEP)
    just_short = threat.threat_index(case.liabilities, case.cash_flows - STEP)
    return Finding(
        f"in a chain whose bank 2 can just pay, V has slopes {shown(right, 0)} for more cash "
        f"and {shown(left, 0)} for less",
        printed_holds=close(right, case.index, SLOPE_ERROR)
        and close(left, just_short, SLOPE_ERROR)
        and not close(left, right, SLOPE_ERROR),
    )


@ENTRIES.recomputes(
    id="threat.lemma1",
    claim="Money always leaks out of the set of defaulters, so the series for μ converges.",
    paper="Lemma 1: the shares among defaulters have a spectral radius below 1",
    main=True,
)
def series_converges() -> Finding:
    def claim(case: Case) -> bool:
        shares = case.shares_among_defaulters
        radius, _ = dominant_eigenpair(shares)
        return radius < 1 - ROUNDING and close(sum_over_paths(shares), case.index[case.defaulted])

    return theorem(tally(claim, random_cases()))


def _settles_quickly(case: Case) -> bool:
    """Lemma 3's premise, a primitive matrix, with a limit that is reached in the long run."""
    shares = case.shares_among_defaulters
    if len(shares) < 3 or not np.linalg.matrix_power(shares > 0, len(shares) ** 2).all():
        return False
    *_, second, first = np.sort(np.abs(np.linalg.eigvals(shares)))
    return bool(second < _FAST_MIXING * first)


@ENTRIES.recomputes(
    id="threat.lemma3",
    claim="In the long run, injected cash is spread like the right eigenvector of the shares "
    "among defaulters, and lasts longest if given where the left one is largest.",
    paper="Lemma 3: flows follow the right eigenvector, targets the left",
    note="The words left and right should change places, because debtors stand in the rows. "
    "The lemma and its proof then hold.",
    severity="wording",
)
def long_run_flows() -> Finding:
    def measure(case: Case) -> tuple[Floats, Floats, Floats]:
        banks, shares = np.flatnonzero(case.defaulted), case.shares_among_defaulters
        flows = [threat.coin_flows(*case.inputs, bank, _LONG_RUN)[-1, banks] for bank in banks]
        left, right = dominant_eigenpair(shares.T)[1], dominant_eigenpair(shares)[1]
        return np.array(flows) / np.linalg.norm(flows), left, right

    # Row i holds the late flows from a unit given to i, so the lemma describes an outer product.
    measured = [measure(case) for case in seeded(draw_case, where=_settles_quickly, count=20)]
    return repaired_theorem(
        printed=tally(
            bool, [close(flows, np.outer(left, right)) for flows, left, right in measured]
        ),
        repair=tally(
            bool, [close(flows, np.outer(right, left)) for flows, left, right in measured]
        ),
    )
