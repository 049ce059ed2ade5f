"""One bank's choice: sections 3.4, 3.5, 4.3 and 4.5, and the calibration."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.optimize import brentq, linprog
from scipy.special import expit, ndtr

from ....core.inputs import Floats
from ....data import heam_koch
from ....models import formation
from ...entry import Entries, Finding
from ...trials import close, rounds_to, seeded, shown, tally, theorem
from .references import mean_over_return

ENTRIES = Entries("12_why_banks_link")


@ENTRIES.recomputes(
    id="formation.prop1",
    claim="If shares give more marginal utility per unit of capital than loans, the bank buys "
    "some.",
    paper="Proposition 1",
    main=True,
    note="Tested on the program of section 4, with the premise asked only where π = 0.",
)
def shares_are_bought() -> Finding:
    def draw(generator: np.random.Generator) -> formation.Portfolio:
        rules = formation.Rules(generator.uniform(0.06, 0.16), generator.uniform(0.15, 0.5))
        return formation.best_response(generator.uniform(-0.95, 0), rules)

    def premise(choice: formation.Portfolio) -> bool:
        loans, shares, _ = choice.with_holdings(0).marginal_utility
        return shares > loans

    return theorem(tally(lambda choice: choice.share_fraction > 0, seeded(draw, where=premise)))


@ENTRIES.recomputes(
    id="formation.thm3",
    claim="A risk-neutral bank fills each asset to its cap, in order of mean payoff per unit "
    "of capital.",
    paper="Theorem 3",
    main=True,
    note="The theorem's program counts gross payoffs. For a bank that pays for its assets, "
    "rank the payoffs net of their cost.",
)
def greedy_is_optimal() -> Finding:
    def claim(case: Floats) -> bool:
        payoffs, prices, weights, caps = case
        program = linprog(-payoffs, [prices * weights], [1], bounds=[(0, cap) for cap in caps])
        return close(formation.risk_neutral_portfolio(*case) @ payoffs, -program.fun)

    cases = seeded(lambda generator: generator.uniform(0.05, 1.5, (4, 6)))
    return theorem(tally(claim, cases, "random cases, against a linear program"))


def _weighted_gains(rho: float, choice: formation.Portfolio) -> list[float]:
    """The two sides of Proposition 3, less one another, for shares and for debt."""
    returns, prices = formation.calibrate(), formation.prices(10, 9)
    shocks, weights = hermegauss(20)

    def gain(gross: float, claim: int) -> float:
        pays = max(10 * gross - 9, 0), min(10 * gross, 9)
        own = returns.at(rho * returns.shock_for(gross) + math.sqrt(1 - rho**2) * shocks)
        position = choice.external_assets * own - choice.nominal_debt
        position += choice.share_fraction * pays[0] + choice.debt_fraction * pays[1]
        slope = expit(position) / np.logaddexp(0, position) @ weights / weights.sum()
        return slope * (pays[claim] - (prices.equity, prices.debt)[claim])

    sides = (0, 0.9), (0.9, math.inf)
    return [
        sum(mean_over_return(partial(gain, claim=claim), returns, *side) for side in sides)
        for claim in (0, 1)
    ]


@ENTRIES.recomputes(
    id="formation.prop3",
    claim="A risk-averse bank gains from a claim if its payoff exceeds its cost, with each "
    "outcome weighted by marginal utility.",
    paper="Proposition 3",
)
def gains_weighted_by_marginal_utility() -> Finding:
    def claim(case: Floats) -> bool:
        rho, shares, debt = case
        choice = formation.best_response(rho).with_holdings(shares, debt)
        slopes = [
            (
                replace(choice, **{name: value + 1e-4}).expected_utility
                - replace(choice, **{name: value - 1e-4}).expected_utility
            )
            / 2e-4
            for name, value in (("share_fraction", shares), ("debt_fraction", debt))
        ]
        return close(_weighted_gains(rho, choice), slopes, 1e-7)

    cases = seeded(lambda generator: generator.uniform([-0.9, 0.1, 0.1], 0.9), count=10)
    return theorem(tally(claim, cases, "random balance sheets, against finite differences"))


@ENTRIES.recomputes(
    id="formation.eq9",
    claim="Bank 1's position is its gain on each asset, plus capital with interest.",
    paper="Equations 9 and 10, with the capital of bank 2",
    note="It should be bank 1's own capital. The tables are not affected, as both are 1.",
    severity="typo",
)
def position_of_equation_9() -> Finding:
    bank = formation.Bank(capital=2, funding_rate=0.005)
    choice = formation.best_response(-0.9, bank=bank)
    before_capital = choice.external_assets * (bank.returns.mean - 1.005)
    before_capital -= 0.005 * choice.spending[1:].sum()
    printed, repaired = (before_capital + capital * 1.005 for capital in (1, 2))
    return Finding(
        f"with capital of 2 at bank 1 and 1 at bank 2, the mean position is "
        f"{shown(choice.mean, 3)}; the printed formula gives {shown(printed, 3)}",
        printed_holds=close(printed, choice.mean),
        repair_holds=close(repaired, choice.mean),
    )


@ENTRIES.recomputes(
    id="formation.table3",
    claim="Owners who ignore their own default prefer shares if the correlation is positive, "
    "and debt if it is negative.",
    paper="Table 3 and its discussion",
    note="It is a side effect only: in Tables 4 and 5 the wish to hedge wins, and shares are "
    "bought when the correlation is negative.",
)
def payoffs_when_the_holder_survives() -> Finding:
    returns, prices = formation.calibrate(), formation.prices(10, 9)

    def per_euro(rho: float) -> Floats:
        def survives(gross: float) -> float:
            margin = rho * returns.shock_for(gross) - returns.shock_for(0.94)
            return ndtr(margin / math.sqrt(1 - rho**2))

        shares = mean_over_return(lambda gross: (10 * gross - 9) * survives(gross), returns, 0.9)
        both = mean_over_return(lambda gross: 10 * gross * survives(gross), returns)
        paid = np.array([shares / prices.equity, (both - shares) / prices.debt])
        return paid / mean_over_return(survives, returns)

    together, apart = per_euro(0.9), per_euro(-0.9)
    return Finding(
        f"if a holder with debt of 94% survives, a euro in shares and in debt pays "
        f"{shown(together, 3)} at ρ = 0.9, and {shown(apart, 3)} at ρ = −0.9",
        printed_holds=bool(together[0] > together[1] and apart[0] < apart[1]),
    )


@ENTRIES.recomputes(
    id="formation.table4",
    claim="Beside a bank that lends 10, a bank buys shares if the rules are mild and the "
    "correlation is low.",
    paper="Table 4: π = 45, 25, 0% at kA = 6% and at 8%, where Ax = 11, 12, 11",
    main=True,
    note="The pattern is the same. The paper calls the table stylised and prints one row of "
    "π for both charges, which may explain the gap. Where π = 0 and all capital is in use, "
    "we get an Ax of 12.5.",
)
def choices_of_table_4() -> Finding:
    ours, printed = heam_koch.recomputed(4), heam_koch.printed(4)
    decimals = {"external_assets": 0, "share_fraction": 2, "debt_fraction": 2, "interbank_ratio": 3}
    return Finding(
        f"π = {shown(100 * ours['share_fraction'][0], 0)}% at kA = 6% and "
        f"{shown(100 * ours['share_fraction'][1], 0)}% at 8%, where "
        f"Ax = {shown(ours['external_assets'][1], 1)}",
        printed_holds=all(rounds_to(ours[name], printed[name], d) for name, d in decimals.items()),
    )


def _first_link(rules: formation.Rules) -> float:
    def lead_of_shares(rho: float) -> float:
        loans, shares, _ = formation.best_response(rho, rules).with_holdings(0).marginal_utility
        return shares - loans

    return brentq(lead_of_shares, -0.999, 0.5, xtol=1e-6)


@ENTRIES.recomputes(
    id="formation.sec45",
    claim="Links need a correlation below −0.3 and the mild charge on shares. Debt is never "
    "bought, all capital is in use, and funding rates do not matter.",
    paper="Section 4.5",
    note="It holds roughly. Links start a little earlier at 6%, and a tiny one appears under "
    "the strict charge. The thresholds depend on ℓ, which the paper does not state.",
)
def pattern_of_section_4_5() -> Finding:
    starts = [_first_link(rules) for rules in heam_koch.RULES]
    rule_sets = [replace(r, k_debt=r.k_debt * f) for r in heam_koch.RULES for f in (1, 2.5)]
    costly = formation.Bank(returns=formation.calibrate(funding_rate=0.01), funding_rate=0.01)
    free, moves, choices = formation.Bank(), [], []
    for rules, rho in product(rule_sets, np.linspace(-0.9, 0.9, 7)):
        trio = [
            formation.best_response(rho, rules, bank=bank, other=other)
            for bank, other in ((free, free), (costly, costly), (free, costly))
        ]
        choices += trio
        moves += [abs(choice.share_fraction - trio[0].share_fraction) for choice in trio]
    plain = tally(
        lambda choice: not choice.debt_fraction and close(choice.capital_used.sum(), 1),
        choices,
        "choices",
    )
    return Finding(
        f"links start at ρ = {shown(starts, 2)} for kA = 6, 8, 12, 16%; no debt, with all capital "
        f"in use, {plain}; funding at 1% moves π by up to {shown(100 * max(moves), 0)} points",
        printed_holds=plain.always
        and rounds_to(starts[:2], -0.3, 1)
        and max(starts[2:]) < -0.9
        and rounds_to(max(moves), 0, 2),
    )


@ENTRIES.recomputes(
    id="formation.appE",
    claim="The mean return and the default probability of a lone bank determine μ and σ.",
    paper="Appendix E, with no value for the ratio ℓ of debt to assets",
    main=True,
    note="We take ℓ = 0.9, a bank with assets of 10 and equity of 1, and fit nothing.",
)
def calibration_round_trip() -> Finding:
    def claim(case: Floats) -> bool:
        ratio, mean, chance = case
        returns = formation.calibrate(ratio, mean_return=mean, default_probability=chance)
        below = mean_over_return(lambda _: 1, returns, high=ratio)
        return close([mean_over_return(lambda gross: gross, returns), below], [1 + mean, chance])

    outcome = tally(claim, seeded(lambda g: g.uniform([0.7, 0, 1e-4], [0.97, 0.03, 0.02])), "cases")
    ours = formation.calibrate()
    return Finding(
        f"at ℓ = 0.9, μ = {shown(ours.mu, 5)} and σ = {shown(ours.sigma, 5)}; getting the mean and "
        f"the default probability back {outcome}",
        printed_holds=outcome.always,
    )
