"""Balance sheets, the liquidation equilibrium, and the prices of shares and debt."""

from __future__ import annotations

from itertools import product

import numpy as np

from ....models import formation
from ....models.formation.two_banks import TwoBanks
from ...entry import Entries, Finding
from ...trials import FEW_SEEDS, close, seeded, shown, tally, theorem
from .references import System, consistent_regimes, mean_over_return, random_system

_ASSETS, _DUE = 10.0, 9.0

ENTRIES = Entries("11_shares_and_debts")


def _systems(banks: int, *, diagonal: bool = True) -> tuple[System, ...]:
    return seeded(lambda generator: random_system(generator, banks, diagonal=diagonal))


@ENTRIES.recomputes(
    id="formation.prop5",
    claim="If outsiders hold some of every bank's shares and debt, there is exactly one "
    "liquidation equilibrium.",
    paper="Proposition 5, from Gouriéroux, Héam and Monfort (2012)",
    main=True,
)
def unique_equilibrium() -> Finding:
    def claim(system: System) -> bool:
        ours, found = formation.liquidation_equilibrium(*system), consistent_regimes(system)
        return len(found) == 1 and close(ours.equity + ours.debt, found[0])

    return theorem(tally(claim, _systems(4)))


@ENTRIES.recomputes(
    id="formation.appB",
    claim="Two linked banks are in one of four regimes, according to their external assets.",
    paper="Appendix B.2",
    main=True,
)
def four_regimes() -> Finding:
    def defaulted(system: System) -> tuple[bool, ...]:
        return tuple(formation.liquidation_equilibrium(*system).defaulted)

    def claim(system: System) -> bool:
        pair = TwoBanks(system.shares, system.debts, system.nominal)
        return tuple(pair.defaulted(system.assets)) == defaulted(system)

    systems = _systems(2, diagonal=False)
    outcome, met = tally(claim, systems, "random pairs"), len(set(map(defaulted, systems)))
    return Finding(
        f"{met} regimes occur, and the rule of two bent lines {outcome}",
        printed_holds=met == 4 and outcome.always,
    )


@ENTRIES.recomputes(
    id="formation.fig6",
    claim="Links enlarge both the region where both banks are solvent and the one where both "
    "default.",
    paper="The text on Figure 6",
    main=True,
    note="We did not see the image.",
)
def regions_grow() -> Finding:
    values = np.arange(0.25, 14, 0.5)
    grid = np.array(list(product(values, values)))
    # Without links, each bank holds safe assets in place of its loan of 4 to the other.
    links, none = 0.4 * (1 - np.eye(2)), np.zeros((2, 2))
    linked = formation.liquidation_equilibrium(links, links, grid, 10).defaulted.sum(axis=1)
    alone = formation.liquidation_equilibrium(none, none, grid + 4, 10).defaulted.sum(axis=1)
    before, after = ([np.mean(count == both) for both in (0, 2)] for count in (alone, linked))
    return Finding(
        f"with holdings of 40%, the region where both are solvent goes from {before[0]:.0%} to "
        f"{after[0]:.0%} of our plane, and where both default from {before[1]:.0%} to "
        f"{after[1]:.0%}",
        printed_holds=bool(np.all(np.greater(after, before))),
    )


def _integrated_prices() -> tuple[float, float]:
    returns, cut = formation.calibrate(), _DUE / _ASSETS
    equity = mean_over_return(lambda gross: _ASSETS * gross - _DUE, returns, low=cut)
    in_default = mean_over_return(lambda gross: _ASSETS * gross, returns, high=cut)
    return equity, in_default + mean_over_return(lambda _: _DUE, returns, low=cut)


@ENTRIES.recomputes(
    id="formation.prop4",
    claim="The mean payoffs of a bank's shares and debt have closed forms.",
    paper="Proposition 4: the last term for debt is 1 − Φ(u)",
    main=True,
    note="That term should be multiplied by the debt due, as it is in Appendix C.8.",
    severity="typo",
)
def closed_form_prices() -> Finding:
    ours, integrals = formation.prices(_ASSETS, _DUE), _integrated_prices()
    printed_debt = ours.debt - (_DUE - 1) * (1 - ours.default_probability)
    return Finding(
        f"for assets 10 and debt 9, integration gives equity and debt of {shown(integrals, 6)}; "
        f"the printed formula gives debt of {shown(printed_debt, 6)}",
        printed_holds=close([ours.equity, printed_debt], integrals),
        repair_holds=close([ours.equity, ours.debt], integrals),
    )


@ENTRIES.recomputes(
    id="formation.prop2",
    claim="A risk-neutral bank gains from a claim if its mean payoff exceeds its cost with "
    "interest.",
    paper="Proposition 2: shares pay a + b r, and debt in default pays a r + b",
    note="Shares pay a r + b, and debt in default pays a r + d, as in Proposition 3. The "
    "bound in c also lacks the interest on the debt.",
    severity="typo",
)
def expected_payoffs() -> Finding:
    returns, ours = formation.calibrate(), formation.prices(_ASSETS, _DUE)
    a, b, d = _ASSETS, _ASSETS - _DUE, _ASSETS

    def shares(slope: float, level: float) -> float:
        return mean_over_return(lambda gross: slope * (gross - 1) + level, returns, low=1 - b / a)

    def debt(level: float) -> float:
        cut = 1 + (_DUE - level) / a
        short = mean_over_return(lambda gross: a * (gross - 1) + level, returns, high=cut)
        return short + mean_over_return(lambda _: _DUE, returns, low=cut)

    printed, repaired = [shares(b, a), debt(b)], [shares(a, b), debt(d)]
    return Finding(
        f"for assets 10 and debt 9, the printed integrals give {shown(printed, 4)} for shares and "
        f"debt; corrected, {shown(repaired, 4)}",
        printed_holds=close(printed, [ours.equity, ours.debt]),
        repair_holds=close(repaired, [ours.equity, ours.debt]),
    )


ENTRIES.add(
    id="formation.table1",
    claim="At date 0 a bank's claims on other banks count at market prices.",
    paper="Table 1: a layout",
    note="A definition, which the balance sheet constraint of the game follows.",
)


def _balances(system: System) -> bool:
    result = formation.liquidation_equilibrium(*system)
    total = system.assets + system.shares @ result.equity + system.debts @ result.debt
    equity = np.maximum(total - system.nominal, 0)
    return close(result.equity, equity) and close(result.debt, total - equity)


@ENTRIES.recomputes(
    id="formation.table2",
    claim="At date 1 each bank's assets, holdings included, equal its equity plus the debt "
    "that it pays.",
    paper="Table 2, with equations 1 and 2",
)
def closing_sheets_balance() -> Finding:
    return theorem(tally(_balances, _systems(5)))


@ENTRIES.recomputes(
    id="formation.table7",
    claim="The same holds for two banks, which may hold their own shares.",
    paper="Table 7, with equation 11",
)
def two_sheets_balance() -> Finding:
    return theorem(tally(_balances, _systems(2), "random pairs"))


@ENTRIES.recomputes(
    id="formation.appF",
    claim="With small links among ten banks, the true regime is nearly always one of the ten "
    "that look likeliest without links.",
    paper="Appendix F: almost all cases",
    note="The paper gives no sizes; its game forms links of about 3%. We take 95% as nearly "
    "always. Our solver needs no such search.",
)
def ordering_of_regimes() -> Finding:
    regimes = np.array(list(product([-1, 1], repeat=10)))

    def found_early(ratio: float, seed: int) -> float:
        generator = np.random.default_rng(seed)
        # Assets of 16 and debt of 15; four fifths of the links are debt, as in stylised fact 4.
        links = generator.random((10, 10)) * (1 - np.eye(10))
        links *= 16 * ratio / links.sum(axis=1, keepdims=True)
        assets = 16 * (1 - ratio) * formation.calibrate().at(generator.normal(size=(500, 10)))
        result = formation.liquidation_equilibrium(0.2 * links, 0.8 * links / 15, assets, 15)
        weights = (assets - 15) / 15
        truth = (weights * np.where(result.defaulted, -1, 1)).sum(axis=1, keepdims=True)
        possible = (weights > 0).astype(int) @ (regimes < 0).T == 0
        ahead = possible & (weights @ regimes.T > truth + 1e-12)
        listed = ~np.any(result.defaulted & (weights > 0), axis=1)
        return float(np.mean(listed & (ahead.sum(axis=1) < 10)))

    runs = [[found_early(ratio, seed) for ratio in (0.01, 0.03, 0.05)] for seed in FEW_SEEDS]
    outcome = tally(lambda run: min(run[:2]) >= 0.95, runs, "seeds")
    small, typical, large = (shown(100 * share, 0) for share in np.mean(runs, axis=0))
    return Finding(
        f"it is among the first ten in {small}%, {typical}% and {large}% of draws when links are "
        f"1%, 3% and 5% of assets; up to 3%, the claim {outcome}",
        printed_holds=outcome.always,
    )


ENTRIES.add(
    id="formation.fig1",
    claim="About half of German interbank lending runs for four years or more.",
    paper="Figure 1: 46% to 55%, from Upper and Worms (2004)",
    note="Quoted data, which we do not have. One row of our copy sums to 105.9.",
)
ENTRIES.add(
    id="formation.fig2",
    claim="Claims on other banks are a small part of the assets of large US banks.",
    paper="Figure 2: a supervisor's report for 2008 to 2012",
    note="Quoted data, which we do not have. Our copy of the table is damaged.",
)
ENTRIES.add(
    id="formation.fig3",
    claim="National networks have a linked core, and a periphery that deals only with the core.",
    paper="The text on Figure 3, which is from Craig and von Peter (2014)",
    note="Our copy lacks the image.",
)
ENTRIES.add(
    id="formation.appA",
    claim="A bank's balance sheet is public, but its exposure to each other bank is not.",
    paper="Appendix A: one example",
    note="This is why banks in the model see each other as if unlinked.",
)
ENTRIES.add(
    id="formation.fig5",
    claim="The balance sheet of Bank of America in June 2013.",
    paper="Figure 5: liabilities of 1,894,585 and equity of 231,101 million dollars",
    note="Quoted data. Many digits of our copy are damaged, the total among them.",
)
