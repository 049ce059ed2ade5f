"""More banks, reallocated debts, more cash and the central bank (Proposition 2, sections 5, 6)."""

from __future__ import annotations

import numpy as np
from scipy.optimize import brentq

from ....data import caiazzo
from ....models import diversity
from ...entry import Entries, Finding
from ...trials import close, repaired_theorem, shown, tally, theorem
from .cases import NUDGE, Case, random_cases

ENTRIES = Entries("05_rescuing_the_system")


def _needs_rescue(case: Case) -> bool:
    return case.has_buffers and case.analysis.window is None


@ENTRIES.recomputes(
    id="diversity.prop2",
    claim="With enough banks, some network is resilient.",
    paper="n-hat banks are sufficient",
    main=True,
    note="They are also necessary: one bank fewer fails.",
)
def enough_banks() -> Finding:
    def claim(case: Case) -> bool:
        fewest, lookalike = case.analysis.fewest_banks or 0, case.economy.cosines.argmax()
        enough, one_less = (
            case.with_banks([0] + [lookalike] * (n - 2)) for n in (fewest, fewest - 1)
        )
        return enough.survives(enough.analysis.most_resilient) and not (
            one_less.analysis.window or one_less.survives(one_less.analysis.most_resilient)
        )

    return theorem(tally(claim, random_cases(lambda c: 3 < (c.analysis.fewest_banks or 0) < 40)))


@ENTRIES.recomputes(
    id="diversity.prop6",
    claim="If all overlaps are equal and the complete network fails, reallocating debt cannot "
    "help.",
    paper="No transformation is resilient",
    main=True,
)
def alike_cannot_be_rewired() -> Finding:
    def claim(case: Case) -> bool:
        plan, creditors = diversity.reallocate(case.economy), case.economy.banks - 1
        tried = np.random.default_rng(0).dirichlet(np.full(creditors, 20), 4)
        return not (plan.possible or any(case.survives(plan.network(1, s)) for s in tried))

    alike = (
        case.with_banks([case.economy.cosines.argmax()] * (case.economy.banks - 1))
        for case in random_cases(_needs_rescue)
    )
    return theorem(tally(claim, filter(_needs_rescue, alike)))


@ENTRIES.recomputes(
    id="diversity.prop7",
    claim="If the buffers add up to the unpaid debt, some reallocation of it stops contagion.",
    paper="Inequality (21) is sufficient",
    main=True,
    note="It needs section 3's standing assumption that no buffer is negative. Cosines 0, 0.5 "
    "and 0 in our calibration meet (21), and nothing saves them.",
)
def mixed_can_be_rewired() -> Finding:
    def claim(case: Case) -> bool:
        plan, buffers = diversity.reallocate(case.economy), case.economy.buffers
        rescued = case.survives(plan.network(case.pi, buffers / buffers.sum()))
        return rescued == plan.enough_in_all == plan.possible

    return theorem(tally(claim, random_cases(_needs_rescue)))


@ENTRIES.recomputes(
    id="diversity.prop8",
    claim="Whether the rescuing network is more or less concentrated than the one that it "
    "replaces.",
    paper="Less concentrated above the iso-concentration curve",
    main=True,
    note="With the variance of the cosines on the vertical axis, as in (J.5), it is more "
    "concentrated above the curve. The sentence is right if their mean is on that axis, and "
    "(J.2) is right either way.",
    severity="wording",
)
def concentration_of_the_rescue() -> Finding:
    # Cosines with one mean and a growing variance, at which (21) binds and bank 1 fails at pi.
    economy, pi = caiazzo.four_banks().replace(market_liquidity=1.0752), 0.5
    variances, indices, premise = [], [], True
    for cosines in ((0.3, 0.25, 0.25), (0.32, 0.32, 0.16)):
        spread = economy.replace(cosines=cosines)
        premise &= close(spread.buffers.sum(), spread.shortfall)
        premise &= bool(diversity.first_round(spread, pi).failed[0])
        variances.append(np.var(cosines))
        shares = diversity.reallocate(spread).shares
        assert shares is not None
        indices.append(diversity.concentration(shares))
    low, high = indices
    before = diversity.concentration(diversity.debt_shares(economy.banks, pi))
    return Finding(
        f"at one mean cosine, variances {shown(variances, 5)} give indices {shown(indices, 3)}, "
        f"against {shown(before, 3)} before the rescue",
        printed_holds=premise and low > before > high,
        repair_holds=premise and low < before < high,
    )


def _slopes_in_cash(case: Case) -> np.ndarray:
    richer = case.replace(cash=case.economy.cash + NUDGE)
    return np.subtract(richer.analysis.thresholds, case.analysis.thresholds) / NUDGE


def _repays_part() -> list[Case]:
    return random_cases(lambda case: case.has_buffers and not case.repays_nothing)


@ENTRIES.recomputes(
    id="diversity.prop9",
    claim="More cash need not widen the resilience set.",
    paper="The width peaks at c-hat if bank i repays nothing, and otherwise rises with cash",
    main=True,
    note="The peak is local: with enough cash bank i repays, and the width rises past it.",
)
def cash_has_a_peak() -> Finding:
    economy, grid = caiazzo.cash_trade_off(), np.arange(290, 426) / 1000
    widths = [diversity.analyse(economy.replace(cash=cash)).width for cash in grid]
    found, formula = grid[np.argmax(widths)], diversity.best_cash(economy)
    rising = tally(lambda case: np.diff(_slopes_in_cash(case))[0] > 0, _repays_part())
    return Finding(
        f"with no repayment, (K.4) gives {shown(formula, 3)} and a search {shown(found, 3)}; "
        f"with some, a rising width {rising}",
        close(found, formula) and rising.always,
    )


@ENTRIES.recomputes(
    id="diversity.k9",
    claim="How the lower threshold moves with cash while bank i repays part of its debt.",
    paper="(K.9) says that it rises",
    note="It falls, which is the sign that the proof announces and the proposition needs.",
    severity="typo",
)
def lower_threshold_and_cash() -> Finding:
    slopes = [_slopes_in_cash(case)[0] for case in _repays_part()]
    return repaired_theorem(
        printed=tally(lambda slope: slope > 0, slopes),
        repair=tally(lambda slope: slope < 0, slopes),
    )


@ENTRIES.recomputes(
    id="diversity.prop10",
    claim="A buyer of last resort pays more than a lender if and only if overlap is high.",
    paper="The break-even cosines are ρ of (L.4) and (L.6)",
    main=True,
    note="(L.2) to (L.6) hold only while bank i repays something. We cap its unpaid debt at Y. "
    "The buyer pays more exactly when its prices would let bank i meet the run, a case that "
    "the proof sets aside.",
)
def lender_or_buyer() -> Finding:
    def claim(case: Case) -> bool:
        economy = case.economy

        def worst(liquidity: float) -> float:
            at_price = case.replace(market_liquidity=liquidity).economy
            state = diversity.cascade(at_price, case.pi, weights=case.weights).rounds[1]
            return state.net_worth[1:].min()

        needed = brentq(
            worst,
            economy.market_liquidity,
            1.01 * economy.sale_pressure / economy.equity,
            xtol=1e-9,
        )
        prices = economy.asset_value * (1 - (1 - economy.cash) * case.weights[0] / needed)
        paid = (1 - economy.cash) * case.weights[0] @ prices
        runs = np.minimum(economy.cash + paid + np.array([-1e-4, 1e-4]), economy.deposits)
        costs = [diversity.last_resort(economy, case.pi, run) for run in runs]
        dearer = [bool((economy.cosines > cost.break_even_cosines).any()) for cost in costs]
        return close(costs[0].buyer_cost, paid, NUDGE) and dearer == [True, False]

    cases = random_cases(
        lambda case: not case.analysis.window and case.economy.cosines.max() < 0.99
    )
    return theorem(tally(claim, cases[:30]))
