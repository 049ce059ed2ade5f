"""The two requirements and the four models (section 6, appendices F and G)."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from ....core import measures
from ....core.inputs import Floats
from ....core.reconstruction import METHODS
from ....core.shapley import Shapley
from ....models import interbank
from ...entry import Entries, Finding
from ...trials import FEW_SEEDS, at_most, shown, tally
from .cases import AVERAGED, BANKS, OUR_RISK, by_draw, by_matching, falls, on_our_returns, path

_ALPHAS, _GAMMAS = (0, 0.1, 0.5), (0.04, 0.08, 0.12, 0.13, 0.2)
_BY_ALPHA, _BY_GAMMA = "at α = 0, 10%, 50%", "at γ = 4%, 8%, 12%, 13%, 20%"
_SHOCKS = 300  # for each seed
_HEADLINE = ("risk", "non_liquid_over_equity", "lending_over_assets")
_TUNED = "This rests on the returns and the β that we tuned."
_OURS = f"{_TUNED} A change counts if it exceeds two standard errors."

ENTRIES = Entries("10_liquidity_or_capital")


def _steady(values: Floats) -> bool:
    """Our bar for the paper's "flat": the lowest value is within a quarter of the highest."""
    return bool(values.min() >= 0.75 * values.max())


def _headline(risk: Floats, held: Floats, lent: Floats) -> str:
    return (
        f"risk {path(risk, 2)}; non-liquid assets over equity {path(held, 1)}; lending over "
        f"assets {path(lent, 2)}"
    )


@ENTRIES.recomputes(
    id="interbank.table3.alpha",
    claim="A higher liquidity requirement lowers risk and halves investment per unit of equity. "
    "Interbank lending keeps its share of assets.",
    paper="The text on Table 3, left",
    main=True,
    note=f"{AVERAGED} {OUR_RISK} We did not see the charts, and the range of α is ours.",
)
def more_liquidity() -> Finding:
    def claim(risk: Floats, held: Floats, lent: Floats) -> bool:
        return falls(risk) and 0.4 < held[-1] / held[0] < 0.6 and lent[-1] >= lent[0]

    series = (by_draw(name, _ALPHAS) for name in _HEADLINE)
    return on_our_returns(lambda *means: f"{_BY_ALPHA}: {_headline(*means)}", claim, *series)


@ENTRIES.recomputes(
    id="interbank.table3.jigsaw",
    claim="Risk zigzags once the liquidity requirement passes 20%.",
    paper="Section 6",
    note=f"{_TUNED} We use the same shocks at every step, which smooths the curve.",
)
def zigzag() -> Finding:
    def risks(seed: int) -> Floats:
        alphas = np.arange(20, 51, 2) / 100
        return interbank.sweep_requirements(BANKS, alphas, draws=_SHOCKS, seed=seed)["risk"]

    steps = np.diff([*map(risks, FEW_SEEDS)])
    outcome = tally(lambda run: np.count_nonzero(np.diff(run > 0)) > 1, steps, "seeds")
    return Finding(
        f"in steps of 2 points from α = 20% to 50%, risk never rises by more than "
        f"{shown(max(steps.max(), 0), 3)}; that it turns more than once {outcome}",
        outcome.always,
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="interbank.table3.gamma",
    claim="A higher equity requirement lowers risk until about 13%, and then leaves it flat. "
    "Interbank lending dries up, and investment falls only slightly.",
    paper="The text on Table 3, right",
    main=True,
    note=f"{AVERAGED} {OUR_RISK} The means agree with the paper up to 13%. Beyond that our "
    "risk goes on to 0, and investment falls a long way. We go up to 20%, and have not seen "
    "how far the paper's chart goes.",
)
def more_equity() -> Finding:
    def claim(risk: Floats, held: Floats, lent: Floats) -> bool:
        return falls(risk[:4]) and falls(lent) and _steady(risk[3:]) and _steady(held)

    series = (by_draw(name, gamma=_GAMMAS) for name in _HEADLINE)
    return on_our_returns(lambda *means: f"{_BY_GAMMA}: {_headline(*means)}", claim, *series)


@ENTRIES.recomputes(
    id="interbank.tradeoff",
    claim="The equity rule costs less investment, and the liquidity rule cuts risk more sharply.",
    paper="Section 1",
    main=True,
    note=f"{AVERAGED} {OUR_RISK} On average the equity rule costs less investment, as the "
    "paper says. Here it is also the stronger tool.",
)
def trade_off() -> Finding:
    def cuts(*moves: Floats) -> list[Floats]:
        return [1 - after / before for before, after in moves]

    def describe(*moves: Floats) -> str:
        equity, liquidity = cuts(*moves)
        return (
            f"γ from 8% to 12% cuts risk by {equity[0]:.0%} and investment by {equity[1]:.0%}; α "
            f"from 10% to 50% cuts them by {liquidity[0]:.0%} and {liquidity[1]:.0%}"
        )

    def claim(*moves: Floats) -> bool:
        equity, liquidity = cuts(*moves)
        return bool(np.all(equity < liquidity))

    both = partial(by_draw, lambda outcome: (outcome.risk.mean, outcome.investment))
    return on_our_returns(describe, claim, both(gamma=(0.08, 0.12)), both(alpha=(0.1, 0.5)))


@ENTRIES.recomputes(
    id="interbank.crossing",
    claim="No one method of matching is the riskiest at every setting.",
    paper="Note 35",
    note=_TUNED,
)
def crossing() -> Finding:
    def risks(seed: int, method: str) -> Floats:
        options: dict[str, Any] = {"matching": method, "draws": _SHOCKS, "seed": seed}
        return interbank.sweep_requirements(BANKS, None, _GAMMAS[:3], **options)["risk"]

    runs = np.array([by_matching(partial(risks, seed)) for seed in FEW_SEEDS])
    outcome = tally(lambda run: len(set(run.argmax(axis=0))) > 1, runs, "seeds")
    worst = [list(METHODS)[index].upper() for index in runs.mean(axis=0).argmax(axis=0)]
    return Finding(
        f"the riskiest on average at γ = 4%, 8%, 12%: {', '.join(worst)}; the claim {outcome}",
        outcome.always,
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="interbank.table7",
    claim="The four models behave alike, except that risk rises with α in Model 4.",
    paper="The text on Table 7",
    main=True,
    note=f"{AVERAGED} {OUR_RISK} Our Models 3 and 4 let banks choose their investment at each "
    "α. If it were frozen at the baseline, there would be too little cash for any α above "
    "10%.",
)
def four_models() -> Finding:
    def describe(*risks: Floats) -> str:
        return f"risk from α = 0 to 50%, in Models 1 to 4: {'; '.join(path(r, 2) for r in risks)}"

    return on_our_returns(
        describe,
        lambda *risks: all(map(falls, risks[:3])) and not falls(risks[3]),
        *(by_draw("risk", (0, 0.5), model=model) for model in interbank.MODELS),
    )


@ENTRIES.recomputes(
    id="interbank.hoarding",
    claim="Risk-averse banks hoard cash, which raises the rate and systemic risk.",
    paper="Section 5",
    main=True,
    note=f"{AVERAGED} Lending is riskless in equation 9, so a cautious bank lends its spare "
    f"cash and does not hoard it. {OUR_RISK} The rate does not.",
)
def hoarding() -> Finding:
    rate, risk = (np.hstack([by_draw(x, model=k) for k in (1, 2)]) for x in ("rate", "risk"))
    # The rate owes nothing to our beta or our shocks, so it alone can speak against the claim.
    higher = tally(lambda pair: not at_most(*pair), rate, "draws")
    rates, risks = rate.mean(axis=0), risk.mean(axis=0)
    return Finding(
        f"risk-averse against risk-neutral banks: rate {rates[0]:.1%} against {rates[1]:.1%}, risk "
        f"{shown(risks[0], 2)} against {shown(risks[1], 2)}; a higher rate {higher}",
        higher.always and falls(risks),
        on_stand_in=higher.held > 0,
    )


@ENTRIES.recomputes(
    id="interbank.table8",
    claim="The rate rises with α and falls with γ. Density is steady in α, and drops past γ = 12%.",
    paper="The text on Table 8",
    note=f"{AVERAGED} Our densities are lower, as no bank is on both sides.",
)
def rate_and_density() -> Finding:
    def percentages(outcome: interbank.PolicyOutcome) -> tuple[float, float]:
        return 100 * outcome.summary["rate"], 100 * measures.density(outcome.risk.system.network)

    def describe(*sweeps: Floats) -> str:
        return "; ".join(
            f"{where}: rate {path(sweep[:, 0], 1)}%, density {path(sweep[:, 1], 0)}%"
            for where, sweep in zip((_BY_ALPHA, _BY_GAMMA), sweeps, strict=True)
        )

    def claim(by_alpha: Floats, by_gamma: Floats) -> bool:
        # The rate stops at 0, so ask only that it never moves the other way.
        rates_move = all(
            at_most(np.diff(rates), 0) and rates[-1] < rates[0]
            for rates in (-by_alpha[:, 0], by_gamma[:, 0])
        )
        return rates_move and _steady(by_alpha[:, 1]) and not _steady(by_gamma[2:, 1])

    sweeps = by_draw(percentages, _ALPHAS), by_draw(percentages, gamma=_GAMMAS)
    return on_our_returns(describe, claim, *sweeps)


@ENTRIES.recomputes(
    id="interbank.fig13",
    claim="The number of active banks is steady in α and falls with γ. The number on both sides of "
    "the market peaks at γ = 12%.",
    paper="The text on Figure 13",
    note=f"{AVERAGED} They agree with the first part. In our solution no bank is on both "
    "sides, whatever its return.",
    same_flaw_as="interbank.two_sided",
)
def active_banks() -> Finding:
    def two_sided(outcome: interbank.PolicyOutcome) -> int:
        return int(np.count_nonzero(outcome.risk.system.lending * outcome.risk.system.borrowing))

    by_alpha = by_draw("active_banks", _ALPHAS).mean(axis=0)
    by_gamma = by_draw("active_banks", gamma=_GAMMAS).mean(axis=0)
    both = by_draw(two_sided, gamma=_GAMMAS)
    peak = tally(lambda draw: draw[2] > max(draw[1], draw[3]), both, "draws")
    return Finding(
        f"{_BY_ALPHA}: {path(by_alpha, 0)} active banks; {_BY_GAMMA}: {path(by_gamma, 0)}, of "
        f"which at most {shown(both.max(), 0)} lend and borrow; the peak {peak}",
        _steady(by_alpha) and falls(by_gamma[1:]) and peak.always,
    )


@ENTRIES.recomputes(
    id="interbank.fig14",
    claim="The spread of each input-output measure across banks is flat in α, and falls with γ.",
    paper="The text on Figure 14",
    note=f"{AVERAGED} In the means, the forward index is the exception under both rules.",
)
def spreads() -> Finding:
    def spread(outcome: interbank.PolicyOutcome) -> list[float]:
        system = outcome.risk.system
        found = measures.input_output(system.network, system.total_assets)
        ranges = np.ptp([found.backward, found.forward, found.total_field], axis=1)
        return [*ranges, found.total_linkage.sum()]

    def describe(*sweeps: Floats) -> str:
        alpha, gamma = ("; ".join(path(row, 2) for row in sweep.T) for sweep in sweeps)
        names = "backward; forward; field; linkage"
        return f"{names}, {_BY_ALPHA}: {alpha}. At γ = 4%, 8%, 20%: {gamma}"

    return on_our_returns(
        describe,
        lambda alpha, gamma: all(map(_steady, alpha.T)) and all(map(falls, gamma.T)),
        by_draw(spread, _ALPHAS),
        by_draw(spread, gamma=(0.04, 0.08, 0.2)),
    )


@cache
def _blame(method: str, alpha: float = 0.1, gamma: float = 0.08) -> list[Shapley]:
    """One estimate for each seed."""
    rules = interbank.Calibration(alpha, gamma)
    sheets = interbank.equilibrium(BANKS, rules).sheets
    return [
        interbank.contributions(sheets.matched(method, seed=seed), rules, draws=_SHOCKS, seed=seed)
        for seed in FEW_SEEDS
    ]


def _blame_moves(
    method: str, where: str, claim: Callable[[int, int], bool], **moved: float
) -> Finding:
    """``claim`` is told how many contributions fall and rise by more than two standard errors."""

    def moves(before: Shapley, after: Shapley) -> tuple[int, int]:
        change, noise = after.values - before.values, 2 * np.hypot(before.errors, after.errors)
        return int(np.sum(change < -noise)), int(np.sum(change > noise))

    estimates = _blame(method), _blame(method, **moved)
    runs = [*map(moves, *estimates)]
    outcome = tally(lambda run: claim(*run), runs, "seeds")
    down, up = (shown(count, 0) for count in np.mean(runs, axis=0))
    sums = [np.mean([estimate.total for estimate in each]) for each in estimates]
    return Finding(
        f"{where}, on average {down} fall and {up} rise, and their sum goes {path(sums, 2)}; the "
        f"claim {outcome}",
        outcome.always,
        on_stand_in=True,
    )


def blame_and_liquidity(method: str) -> Finding:
    return _blame_moves(method, "from α = 10% to 50%", lambda down, up: down > up, alpha=0.5)


def blame_and_equity(method: str) -> Finding:
    return _blame_moves(method, "from γ = 8% to 10%", lambda down, up: down > up > 0, gamma=0.1)


for number, method in zip((15, 17, 19), METHODS, strict=True):
    ENTRIES.add(
        id=f"interbank.fig{number}",
        claim=f"Under {METHODS[method]}, contributions to risk fall with α.",
        paper=f"The text on Figure {number}",
        compute=partial(blame_and_liquidity, method),
        note=_OURS,
    )
    ENTRIES.add(
        id=f"interbank.fig{number + 1}",
        claim=f"Under {METHODS[method]}, most contributions fall with γ, but some rise.",
        paper=f"The text on Figure {number + 1}",
        compute=partial(blame_and_equity, method),
        note=_OURS,
    )
