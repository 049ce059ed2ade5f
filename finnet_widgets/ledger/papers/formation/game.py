"""The game, the network that it forms, and welfare: sections 4.4, 4.6, 4.7 and 5."""

from __future__ import annotations

import math
from itertools import product

import numpy as np

from ....core.inputs import Floats
from ....data import heam_koch
from ....models import formation
from ....models.formation.society import PAPER_DRAWS
from ...entry import Entries, Finding
from ...trials import at_most, half_unit, rounds_to, shown

_DRAWS = 10_000

ENTRIES = Entries("12_why_banks_link")


def _sampling_error() -> Floats:
    """The standard deviations of pi and of IBA / TA under the paper's method, in a middle cell."""
    games = (formation.play(-0.6, heam_koch.RULES[1], draws=_DRAWS, seed=s) for s in range(24))
    cells = [(g.final.share_holdings[0, 1], g.final.interbank_ratio[0]) for g in games]
    return np.std(cells, axis=0, ddof=1) * math.sqrt(_DRAWS / PAPER_DRAWS)


@ENTRIES.recomputes(
    id="formation.table5",
    claim="Two banks that take turns end with equal stakes in each other, and no debt.",
    paper="Table 5: π = 70, 45, 16% at kA = 6% and 60, 35, 6% at 8%",
    main=True,
    note="The paper does not state ℓ. We take 0.9 from its bank in section 4.5; the other "
    "values that we tried fit worse. Ax and γ must round to the printed values. π and IBA/TA "
    "may differ by three standard errors of the paper's 100,000 draws.",
)
def equilibria_of_table_5() -> Finding:
    ours, printed = heam_koch.recomputed(5), heam_koch.printed(5)
    names, noise = ("share_fraction", "interbank_ratio"), _sampling_error()
    gaps = [np.abs(ours[name] - printed[name]).max() for name in names]
    return Finding(
        f"π = {shown(100 * ours[names[0]][0], 0)}% at kA = 6% and "
        f"{shown(100 * ours[names[0]][1], 0)}% at 8%; the largest gap is "
        f"{shown(100 * gaps[0], 1)} points, and the paper's draws give a standard error of "
        f"{shown(100 * noise[0], 1)}",
        printed_holds=rounds_to(ours["external_assets"], printed["external_assets"], 0)
        and rounds_to(ours["debt_fraction"], printed["debt_fraction"], 2)
        and at_most(gaps, 3 * noise + half_unit([2, 3])),
    )


@ENTRIES.recomputes(
    id="formation.appD",
    claim="The game soon settles, to within 1%.",
    paper="Appendix D: under 10 steps in section 4.4, and under 5 in section 4.6",
    note="Section 4.4 is right. Section 4.6 would be too if its step means a turn for each "
    "bank, or if its threshold is looser.",
)
def turns_to_settle() -> Finding:
    def first_quiet_turn(game: formation.Game) -> int:
        turns = game.turns
        sheets = np.array([[t.external_assets[t.mover], t.nominal_debt[t.mover]] for t in turns])
        stakes = np.array([t.share_holdings[t.mover].sum() for t in turns])
        moves = np.maximum(
            np.abs(sheets[2:] / sheets[:-2] - 1).max(axis=1), np.abs(stakes[2:] - stakes[:-2])
        )
        return int(np.flatnonzero(moves >= 0.01).max(initial=-1)) + 4

    cells = product(heam_koch.CORRELATIONS, heam_koch.RULES[:2])
    games = [formation.play(rho, rules) for rho, rules in cells]
    needed = [first_quiet_turn(game) for game in games]
    path = [100 * turn.share_holdings[turn.mover].sum() for turn in games[0].turns[:6]]
    return Finding(
        f"where links form, moves stay below 1% from turn {min(needed)} to {max(needed)} on; at "
        f"kA = 6% and ρ = −0.9 the stakes are {shown(path, 0)}%",
        printed_holds=max(needed) < 5,
    )


def _simulation_agrees(rho: float, rules: formation.Rules, expected: float) -> bool:
    game, returns = formation.play(rho, rules), formation.calibrate()
    final = game.final
    shocks = np.random.default_rng(0).multivariate_normal([0, 0], game.correlation, _DRAWS)
    ends = final.external_assets * returns.at(shocks)
    paid = formation.liquidation_equilibrium(
        final.share_holdings, final.debt_holdings, ends, final.nominal_debt
    ).debt
    outcomes = formation.welfare(final.external_assets, ends, final.nominal_debt, paid)
    return bool(abs(outcomes.mean() - expected) < 4 * outcomes.std() / math.sqrt(_DRAWS))


@ENTRIES.recomputes(
    id="formation.table6",
    claim="With costless default, welfare is higher under the rules that give links.",
    paper="Table 6: W = 101.0, 101.0, 93.4, 95.6%, and sums of 29.9, 22.8, 15.6, 11.9",
    main=True,
    note="With c = 0, mean welfare equals the mean return on loans in any network, and "
    "simulation agrees. The rows with links match, and we could not trace the other two. The "
    "authors say only that the table suggests a benefit from links, and call for further "
    "study.",
    severity="substantive",
)
def welfare_of_table_6() -> Finding:
    ours, printed = heam_koch.recomputed(6), heam_koch.printed(6)
    cells = zip(product(heam_koch.RULES, heam_koch.CORRELATIONS), ours["welfare"].flat, strict=True)
    return Finding(
        f"W = {shown(100 * ours['welfare'][:, 0], 1)}% for kA = 6, 8, 12, 16% at ρ = −0.9, and "
        f"the sums are {shown(ours['contributions'][:, 0], 1)}",
        printed_holds=rounds_to(ours["welfare"], printed["welfare"], 2),
        repair_holds=rounds_to(ours["welfare"], 1.01, 6)
        and all(_simulation_agrees(rho, rules, value) for (rules, rho), value in cells),
    )


@ENTRIES.recomputes(
    id="formation.facts",
    claim="Real banks have about 95% external assets and 5% equity; large ones are all linked, "
    "with small ones around them; and links are mostly debt.",
    paper="Stylised facts 1 to 4, with 80% to 90% of links as debt",
    note="The model meets fact 1 and misses fact 4, as the paper says. Two banks cannot show "
    "the shapes of facts 2 and 3.",
)
def stylised_facts() -> Finding:
    final = formation.play(-0.9).final
    external, equity = 1 - final.interbank_ratio[0], 1 / final.total_assets[0]
    as_debt = final.debt_assets.sum() / final.interbank_assets.sum()
    return Finding(
        f"at kA = 6% and ρ = −0.9, external assets are {external:.1%} and equity {equity:.1%} of "
        f"assets; {np.count_nonzero(final.share_holdings)} of 2 possible links form; "
        f"{as_debt:.0%} of them is debt",
        printed_holds=at_most(np.abs([external - 0.95, equity - 0.05]), 0.025)
        and 0.8 <= float(as_debt) <= 0.9,
    )
