"""Section 3.3: whether one bank's program has a solution, and only one."""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import brentq

from ....core.inputs import Floats
from ....models import formation
from ....models.formation import maturity, preferences
from ...entry import Entries, Finding
from ...trials import Tally, at_most, seeded, shown, tally, theorem
from .references import mean_over_return, second_differences

_RATE = maturity.FundingCurve()

ENTRIES = Entries("12_why_banks_link")


ENTRIES.add(
    id="formation.thm1",
    claim="A bank's program, with true limited liability, has a solution.",
    paper="Theorem 1",
    note="Capital bounds the risky assets, and borrowed cash loses money, so the best choice "
    "lies in a compact set. Like the paper, we solve only the smoothed program.",
)


def _concave_at_a_fixed_maturity() -> Tally:
    """Strict concavity in the amount lent, which makes the best amount unique."""

    def value(lent: float, omega: float) -> float:
        def outcome(gross: float) -> float:
            return float(formation.utility(lent * gross + 1 - (1 + _RATE(omega)) * lent))

        return mean_over_return(outcome, maturity.COUNTER_EXAMPLE_RETURNS)

    def claim(case: Floats) -> bool:
        omega, less, more = case
        return 2 * value((less + more) / 2, omega) > value(less, omega) + value(more, omega)

    cases = seeded(lambda generator: generator.uniform([0, 0, 7], [1, 6, 12]), count=10)
    return tally(claim, cases, "random cases")


def _tie(choice: formation.MaturityChoice, where: str) -> Finding:
    repair = _concave_at_a_fixed_maturity()
    return Finding(
        f"{where}, the best expected utility of {shown(choice.expected_utility.max(), 6)} is "
        f"reached at ω = {shown(choice.maturity, 0)} with Ax = {shown(choice.external_assets, 2)}; "
        f"with ω fixed, strict concavity {repair}",
        printed_holds=len(choice.maturity) == 1,
        repair_holds=repair.always,
    )


@ENTRIES.recomputes(
    id="formation.thm2",
    claim="With all assets but one fixed, the best amount of that one, the debt and its "
    "maturity are unique.",
    paper="Theorem 2",
    note="This is a knife-edge case: we chose m so that long and short debt tie. Our "
    "parameters are kA = 8%, kL = exp(−10), rD = 0.005 − 0.001 exp(ω), σ = 0.02 and a mean "
    "return m of 0.020617. The paper's tables fix ω, so they are not affected.",
    severity="substantive",
)
def unique_with_cash_fixed() -> Finding:
    return _tie(formation.choose_maturity(cash=1), "with cash held at 1")


@ENTRIES.recomputes(
    id="formation.cor1",
    claim="With the recommended functions, the whole program has one solution.",
    paper="Corollary 1",
    note="This is the knife-edge case of Theorem 2 again, with m moved to where long and "
    "short debt tie.",
    severity="substantive",
    same_flaw_as="formation.thm2",
)
def unique_with_cash_chosen() -> Finding:
    def lead_of_long_debt(mean: float) -> float:
        returns = formation.Returns.with_mean(mean, 0.02)
        long, short = (formation.choose_maturity(maturity=w, returns=returns) for w in (0, 1))
        return long.expected_utility[0] - short.expected_utility[0]

    mean = brentq(lead_of_long_debt, 0.01, 0.03, xtol=1e-11)
    choice = formation.choose_maturity(returns=formation.Returns.with_mean(mean, 0.02))
    return _tie(choice, f"with cash chosen too and m = {shown(mean, 4)}")


@ENTRIES.recomputes(
    id="formation.appC",
    claim="The proofs hold; in particular, the Hessian of C.2 is negative definite.",
    paper="Appendix C",
    note="One eigenvalue is positive, which is why Theorem 2 can fail. With ω fixed, none "
    "is. C.6 also repeats the misprint of Proposition 2 for debt, and ends with the price of "
    "equity.",
    severity="substantive",
    same_flaw_as="formation.thm2",
)
def hessian_of_appendix_c2() -> Finding:
    def outcome(point: Floats) -> float:
        lent, omega, debt = point
        return float(formation.utility(1.01 * lent - (1 + _RATE(omega)) * debt))

    hessian = second_differences(outcome, np.array([10, 0.5, 9]))
    eigenvalues = np.linalg.eigvalsh(hessian)
    return Finding(
        f"at Ax = 10, ω = 0.5 and L* = 9 its eigenvalues are {shown(eigenvalues, 4)}",
        printed_holds=bool(eigenvalues.max() < 0),
        repair_holds=bool(np.linalg.eigvalsh(hessian[::2, ::2]).max() < 1e-7),
    )


@ENTRIES.recomputes(
    id="formation.lemma1",
    claim="The utility h(P) = ln ln(1 + exp P) is strictly concave.",
    paper="Lemma 1",
    main=True,
)
def concave_utility() -> Finding:
    # Further down, h is linear to within rounding.
    bends = np.diff(formation.utility(np.arange(-20, 40.1, 0.25)), 2)
    low, middle, high = formation.utility([0.999, 1, 1.001])
    aversion = -(low - 2 * middle + high) / 0.001**2 / ((high - low) / 0.002)
    return Finding(
        f"h bends down at {np.sum(bends < 0)} of {len(bends)} points from −20 to 40; risk aversion "
        f"−h''/h' is {shown(aversion, 3)} at P = 1",
        printed_holds=bool(np.all(bends < 0)),
    )


@ENTRIES.recomputes(
    id="formation.lemma2",
    claim="The funding rate α − β exp(ω) is strictly concave in ω.",
    paper="Lemma 2",
    note="It needs β > 0, which the paper leaves unsaid: short debt is cheaper.",
)
def concave_funding_rate() -> Finding:
    def claim(case: Floats) -> bool:
        rate = maturity.FundingCurve(*case)
        return bool(np.all(np.diff([rate(omega) for omega in np.linspace(0, 1, 11)], 2) < 0))

    return theorem(tally(claim, seeded(lambda g: g.uniform(0.001, 0.05, 2)), "random curves"))


@ENTRIES.recomputes(
    id="formation.lemma3",
    claim="The cash that the liquidity rule asks for is convex in maturity and debt.",
    paper="Lemma 3",
)
def convex_liquidity_rule() -> Finding:
    def claim(ends: Floats) -> bool:
        first, second, middle = (
            maturity.cash_needed(omega, debt, math.exp(-10))
            for omega, debt in (*ends, ends.mean(axis=0))
        )
        return at_most(middle, (first + second) / 2)

    chords = seeded(lambda generator: generator.uniform(0, [1, 12], (2, 2)))
    return theorem(tally(claim, chords, "random chords"))


@ENTRIES.recomputes(
    id="formation.fig4",
    claim="The smooth function ln(1 + exp P) is very close to equity, max(P, 0).",
    paper="The text on Figure 4: the error is very low",
    note="The two are close for large P. The paper's banks have P near 1, where we take low "
    "to mean under a tenth. There the gap makes owners much less averse to risk than ln P "
    "would.",
)
def smoothing_error() -> Finding:
    positions = np.array([0, 1, 3])
    gaps = preferences.smoothed_equity(positions) - positions
    return Finding(f"the gap is {shown(gaps, 3)} at P = 0, 1, 3", bool(gaps[1] < 0.1))
