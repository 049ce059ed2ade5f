"""The bank's problem, the rate and Table 4 (sections 3.1, 3.2.1 and 4)."""

from __future__ import annotations

import numpy as np

from ....models import interbank
from ...entry import Entries, Finding
from ...trials import at_most, close, rounds_to, seeded, shown, tally
from .cases import BANKS, PRINTED_RATE, TABLE_4, numbered, random_returns, section4_roles

_RULES = interbank.Calibration()
_HALF_A_DIGIT = 0.05  # Table 4 has one decimal

ENTRIES = Entries("08_interbank_market")


@ENTRIES.recomputes(
    id="interbank.eq6",
    claim="A fair premium leaves the lender the riskless rate on average.",
    paper="Equation 6: r ξ pd / (1 - ξ pd)",
    main=True,
    note="It covers lost interest only, and not the loan itself.",
)
def fair_premium() -> Finding:
    def claim(case: np.ndarray) -> bool:
        rate, chance, loss = case
        rules = interbank.Calibration(default_probability=chance, loss_given_default=loss)
        charged = rules.borrowing_rate(rate)
        return close((1 - chance) * charged + chance * (1 - loss) * charged, rate)

    outcome = tally(claim, seeded(lambda generator: generator.random(3)), "random loans")
    charged = shown(100 * _RULES.borrowing_rate(PRINTED_RATE), 4)
    return Finding(f"{outcome}; at 2.98% a borrower pays {charged}%", outcome.always)


@ENTRIES.recomputes(
    id="interbank.eq9",
    claim="Profit varies with the return on assets and with the cost of borrowing.",
    paper="Equations 9, 18 and 20 subtract the second variance",
    note="The sign should be a plus, as variances of independent terms add. At a typical "
    "balance sheet the term is tiny, but the printed sign can make a bank lend and borrow.",
    severity="typo",
)
def variance_of_profit() -> Finding:
    generator, held, borrowed = np.random.default_rng(0), 2, 500
    chance = generator.normal(_RULES.default_probability, _RULES.default_variance**0.5, 200_000)
    cost = PRINTED_RATE * borrowed / (1 - _RULES.loss_given_default * chance)
    simulated = np.var(generator.uniform(0, 0.15, len(chance)) * held - cost)
    plus = interbank.profit_moments(held, 0, borrowed, 0.075, PRINTED_RATE)[1]
    minus = 2 * _RULES.return_variance * held**2 - plus
    # Equation 19 is a first-order approximation, so allow 2%.
    printed, repaired = (abs(value / simulated - 1) < 0.02 for value in (minus, plus))
    return Finding(
        f"holding 2 and borrowing 500, the simulated variance is {shown(simulated, 3)}; the "
        f"printed formula gives {shown(minus, 3)}, and with a plus {shown(plus, 3)}",
        printed,
        repaired,
    )


@ENTRIES.recomputes(
    id="interbank.concave",
    claim="A bank's problem is concave, so it has one peak.",
    paper="Section 3.1",
    note="Utility is concave, but its approximation in equation 9 is not. We compare all the "
    "peaks.",
    severity="wording",
)
def concavity() -> Finding:
    bank = interbank.Banks(BANKS.deposits[0], BANKS.equity[0], 0.054)
    plans = np.linspace(0, bank.most_non_liquid()[0], 2001)
    worth = interbank.sure_profit(bank, plans[:, None], PRINTED_RATE)[:, 0]
    padded = np.pad(worth, 1, constant_values=-np.inf)
    peaks = plans[(worth > padded[:-2]) & (worth > padded[2:])]
    best = interbank.sure_profit(
        bank, interbank.choose(bank, PRINTED_RATE).non_liquid, PRINTED_RATE
    )
    return Finding(
        f"with a return of 5.4% and a rate of {PRINTED_RATE:.2%}, bank 1's utility has peaks at "
        f"n = {shown(peaks, 0)}",
        printed_holds=len(peaks) == 1,
        repair_holds=len(peaks) == 2 and at_most(worth, best),
    )


@ENTRIES.recomputes(
    id="interbank.two_sided",
    claim="Risk aversion makes some banks lend and borrow at once.",
    paper="Section 4: 9 banks do both",
    main=True,
    note="With the sign in equation 9 corrected, a round trip lowers the mean of profit and "
    "raises its variance. The printed sign makes some banks do both, and a numerical solver "
    "may also stop before removing a round trip, but we cannot know the cause.",
)
def two_sided_banks() -> Finding:
    plan = interbank.equilibrium(BANKS).sheets

    def utility(trip: float) -> np.ndarray:
        position = plan.non_liquid, plan.lending + trip, plan.borrowing + trip
        moments = interbank.profit_moments(*position, BANKS.returns, PRINTED_RATE)
        return interbank.expected_utility(*moments, _RULES.risk_aversion)

    both, losers = np.sum(plan.lending * plan.borrowing > 0), np.sum(utility(1) < utility(0))
    return Finding(
        f"{both} banks do both; borrowing 1 more to lend it lowers the utility of {losers} of 20",
        printed_holds=both == 9,
    )


@ENTRIES.recomputes(
    id="interbank.rate",
    claim="The interbank rate that clears the market.",
    paper="Section 4: 2.98%",
    main=True,
    note="The paper's draw of the returns is not printed. Its rate is a plausible one.",
)
def equilibrium_rate() -> Finding:
    markets = interbank.equilibria(BANKS, random_returns(500))
    low, median, high = np.quantile([market.rate for market in markets], [0.05, 0.5, 0.95])
    inexact = np.mean([market.kind != "exact" for market in markets])
    return Finding(
        f"over 500 draws of the returns the median is {median:.1%}, and nine in ten lie from "
        f"{low:.1%} to {high:.1%}; in {inexact:.0%} no rate clears exactly",
        printed_holds=low <= PRINTED_RATE <= high,
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="interbank.roles",
    claim="How many banks only lend, only borrow, or do both.",
    paper="Section 4: 5, 6, 9",
    note="Table 4 seems to come from another run: the roles in the text give Table 2's "
    "density, and those in Table 4 do not.",
    severity="wording",
)
def roles() -> Finding:
    lends, borrows = TABLE_4.lending > 0, TABLE_4.borrowing > 0
    said_to_lend, said_to_borrow = section4_roles()
    changed = (lends != said_to_lend) | (borrows != said_to_borrow)
    counts = [np.sum(lends & ~borrows), np.sum(borrows & ~lends), np.sum(lends & borrows)]
    # Table 2's density fixes the number of links, and so tells which of the two lists it used.
    links = [a.sum() * b.sum() - (a & b).sum() for a, b in ((lends, borrows), section4_roles())]
    from_table, from_text = (rounds_to(100 * count / 380, 52.89, 2) for count in links)
    return Finding(
        f"Table 4 has {shown(counts, 0)}; banks {numbered(changed)} change role",
        printed_holds=not changed.any(),
        repair_holds=from_text and not from_table,
    )


@ENTRIES.recomputes(
    id="interbank.table1",
    claim="The baseline calibration.",
    paper="Table 1",
    note="The variance of the return is labelled with the borrowing rate's symbol.",
)
def calibration() -> Finding:
    printed = (0.1, 0.08, 0.01, 2, 1, 0.2, 0.5, 0.005, 0.003)
    spread = np.var(np.linspace(0, 0.15, 100_001))
    return Finding(
        f"our defaults are the printed values; the return's variance is {shown(spread, 6)}",
        interbank.Calibration(*printed) == _RULES and close(spread, _RULES.return_variance, 1e-7),
    )


@ENTRIES.recomputes(
    id="interbank.table4",
    claim="The printed balance sheets solve the banks' problems.",
    paper="Table 4",
    note="We could not obtain them from the problem as we read it, so we use them as data only.",
)
def table4_is_optimal() -> Finding:
    weighted = TABLE_4.non_liquid + _RULES.interbank_weight * TABLE_4.lending
    short = (BANKS.equity + _HALF_A_DIGIT) / weighted < _RULES.equity_requirement + _RULES.buffer
    both = TABLE_4.lending * TABLE_4.borrowing > 0
    gap = np.abs(TABLE_4.equity - BANKS.equity).max()
    return Finding(
        f"the sheets balance within {shown(gap, 1)}, but banks {numbered(short)} miss the 9% rule, "
        f"and {both.sum()} banks both lend and borrow",
        printed_holds=not (short.any() or both.any()),
    )
