"""Random networks and reported balance sheets (sections 4.3 and 5.3)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....data import belhaj
from ....models import regulation
from ...entry import Entries, Finding
from ...trials import FEW_SEEDS, shown, tally

_NETWORKS = ("erdos_renyi", "preferential")
_BARELY = 0.01  # our reading of "no significant effect"

ENTRIES = Entries("07_setting_the_limits")


def _above(first: regulation.Experiment, second: regulation.Experiment) -> np.ndarray:
    """Where the first mean is higher by more than two standard errors."""
    error = np.hypot(first.standard_error, second.standard_error)
    return first.mean_investment - second.mean_investment > 2 * error


def _change(experiment: regulation.Experiment) -> float:
    return experiment.mean_investment[-1] / experiment.mean_investment[0] - 1


def _mean_limits(runs: Sequence[Sequence[regulation.Experiment]]) -> np.ndarray:
    return np.mean([[each.mean_investment for each in run] for run in runs], axis=0)


@ENTRIES.recomputes(
    id="regulation.fig6",
    claim="Stronger links raise the mean limit, and less so under preferential attachment.",
    paper="The text on Figure 6: by more than 50%",
    main=True,
    note="We did not see the image, and the text gives no range for p. The size of the rise "
    "rests on our range, 0 to 10.",
)
def stronger_links() -> Finding:
    runs = [
        [regulation.simulate(n, "participation", 5, [0, 5, 10], seed=seed) for n in _NETWORKS]
        for seed in FEW_SEEDS
    ]
    outcome = tally(lambda run: _change(run[0]) > 0.5 and _above(*run)[1:].all(), runs, "seeds")
    even, hubs = 100 * np.mean([[*map(_change, run)] for run in runs], axis=0)
    return Finding(
        f"at p = 10 the mean limit is up {shown(even, 0)}% (Erdős-Rényi) and {shown(hubs, 0)}% "
        f"(preferential attachment); the claim {outcome}",
        printed_holds=outcome.always,
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="regulation.fig6.cause",
    claim="Preferential attachment gives lower limits because its degrees are uneven.",
    paper="Section 4.3; by footnote 26 both kinds have as many links",
    note="Equation (22) gives some early links a probability above 1, so links go missing. "
    "That alone explains our gap. The authors' code may differ from the printed rule.",
)
def cause_of_the_gap() -> Finding:
    def with_as_many_links(seed: int) -> tuple[regulation.Experiment, regulation.Experiment]:
        hubs = regulation.simulate("preferential", "participation", 5, 10, seed=seed)
        even = regulation.simulate("erdos_renyi", "participation", hubs.links / 20, 10, seed=seed)
        return even, hubs

    runs = [*map(with_as_many_links, FEW_SEEDS)]
    outcome = tally(lambda run: _above(*run).all(), runs, "seeds")
    even, hubs = _mean_limits(runs)
    links = np.mean([run[1].links for run in runs])
    return Finding(
        f"preferential attachment makes {shown(links, 0)} links, not 100, and gives "
        f"{shown(hubs, 0)}; Erdős-Rényi with as many links gives {shown(even, 0)}; the claim "
        f"{outcome}",
        printed_holds=outcome.always,
    )


@ENTRIES.recomputes(
    id="regulation.fig7",
    claim="Spreading a fixed sum over more links barely moves the mean limit, which is lower "
    "under preferential attachment.",
    paper="The text on Figure 7: no significant effect for δ from 7 to 20",
    main=True,
    note="We read that as under 1%. Twenty banks allow a δ of at most 19.",
)
def more_links() -> Finding:
    def claim(run: Sequence[regulation.Experiment]) -> bool:
        return max(abs(_change(each)) for each in run) < _BARELY and bool(_above(*run).all())

    runs = [
        [regulation.simulate(n, "investment", [7, 13, 19], 50, seed=seed) for n in _NETWORKS]
        for seed in FEW_SEEDS
    ]
    outcome, (even, hubs) = tally(claim, runs, "seeds"), _mean_limits(runs)
    return Finding(
        f"at δ = 7, 13 and 19 the mean limit is {shown(even, 0)} (Erdős-Rényi) and "
        f"{shown(hubs, 0)} (preferential attachment); the claim {outcome}",
        printed_holds=outcome.always,
    )


@ENTRIES.recomputes(
    id="regulation.fig7.addlink",
    claim="One more link for each bank barely moves the mean limit.",
    paper="Section 4.3: always by under 0.1%",
    main=True,
    note="It holds for Erdős-Rényi. Preferential attachment often leaves a bank with no stake, "
    "and its first link is new money, not the same money spread wider.",
)
def one_more_link() -> Finding:
    def percent(network: str, degree: int, seed: int) -> float:
        links = regulation.random_links(network, degree, 200, seed=seed)
        return 100 * regulation.add_links(links, 50).mean_change

    runs = np.array([[[percent(n, d, s) for d in (7, 16)] for n in _NETWORKS] for s in FEW_SEEDS])
    outcome = tally(lambda run: np.abs(run).max() < 0.1, runs, "seeds")
    even, hubs = runs.mean(axis=0)
    return Finding(
        f"at δ = 7 and 16 it moves by {shown(even, 2)} percent (Erdős-Rényi) and "
        f"{shown(hubs, 1)} percent (preferential attachment); the claim {outcome}",
        printed_holds=outcome.always,
    )


@ENTRIES.recomputes(
    id="regulation.sec5.3",
    claim="For 20 large banks in 2018, the unseen network changes limits and key banks.",
    paper="Section 5.3: limits average 44.8% of assets; a star's centre has -1.5%, and a "
    "leaf's limit varies by 7% with the centre",
    main=True,
    note="The balance sheets are not printed. regulation.compare_networks runs the experiment "
    "on any table. The paper's core of nine includes Bank of China, which is not among its 20.",
)
def reported_balance_sheets() -> Finding:
    found = regulation.compare_networks(belhaj.made_up_banks())
    figures = found.complete.mean(), found.centre_change.mean(), found.leaf_range.mean()
    limit, centre, leaf = (shown(100 * figure, 1) for figure in figures)
    return Finding(
        f"{limit}% of assets, {centre}% and {leaf}% on {belhaj.MADE_UP_LABEL}",
        printed_holds=(limit, centre, leaf) == ("44.8", "-1.5", "7.0"),
        on_stand_in=True,
    )
