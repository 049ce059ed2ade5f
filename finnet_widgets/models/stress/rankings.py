"""Several answers to "which bank matters most?", side by side."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ...core import measures, shapley
from ...core.conversion import converting
from ...core.errors import listing
from ...core.inputs import (
    Floats,
    Mask,
    Names,
    check_count,
    check_number,
)
from ...core.network import Network
from ...core.simulation import Progress, Seed, finish, generator_from
from ...core.tables import DataFrame, Tabular, bank_frame
from ...core.workers import in_order
from .. import leverage
from ..valuation import Furfine
from .assumptions import TRIAL_SHOCK, percent
from .distress import debt_rank_in_steps
from .scenario import StressTest
from .sensitivity import threat_index

MEASURES = ("size", "centrality", "threat_index", "shapley", "debt_rank")
FIRE_SALE_MEASURES = ("systemicness", "indirect_vulnerability")
LEVERAGE_CAP = 30  # as in Greenwood, Landier and Thesmar (2015)
MOST_PLAYERS = 30
ORDERS = 200

_DEBT_RANK = "DebtRank is the distress that its failure causes in the others."
_LEVERAGE = (
    "Systemicness and indirect vulnerability are Greenwood, Landier and Thesmar's: after the "
    "shock, each bank sells once to restore its leverage, which is counted as at most "
    f"{LEVERAGE_CAP}. Systemicness is the share of all equity that a bank's sales destroy. "
    "Indirect vulnerability is the share of its own equity that all the sales cost it."
)
_WORDS = {"shapley": "Shapley value", "debt_rank": "DebtRank"}
_NO_DEBTS = "no bank owes another anything"
_FIXED_RECOVERY = "under Furfine's rule, a defaulter pays no more when it has a little more"
_NO_RESPONSE = "under this rule, no bank pays more when it has a little more"
_NOISE = "its estimates are mostly sampling noise"
_MOST_EXACT = 10
_MOST_FOR_EIGENVECTOR = 500
_CELLS = 1500  # orders times banks in one batch, which keeps it well under a second


@dataclass(frozen=True, eq=False, repr=False)
class Rankings(Tabular):
    """What `rank_banks` finds.

    Attributes:
        values: each of `MEASURES` for each bank, also as ``rankings["size"]``, and with given
            holdings each of `FIRE_SALE_MEASURES`; NaN where it is not computed
        shapley_errors: standard errors: 0 if exact
        notes: what the measures mean here, and why any is withheld
        withheld: {measure: why it would mean nothing}. Its values are NaN
        aggregate_vulnerability: the sum of the systemicness; None without that measure
    """

    names: Names
    values: Mapping[str, Floats]
    shapley_errors: Floats
    notes: tuple[str, ...]
    withheld: Mapping[str, str] = field(default_factory=dict)
    aggregate_vulnerability: float | None = None

    def __getitem__(self, measure: str) -> Floats:
        return self.values[measure]

    def to_frame(self) -> DataFrame:
        return bank_frame(self.names, {**self.values, "shapley_error": self.shapley_errors})


@converting(StressTest)
def rank_banks(
    test: StressTest,
    *,
    trial_shock: float = TRIAL_SHOCK,
    orders: int = ORDERS,
    seed: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Rankings:
    """Size, centrality, threat index, Shapley value and DebtRank. With given holdings, also the
    measures of `leverage.vulnerability`. A measure that means nothing on this test is withheld.

    The Shapley value is a bank's part in the loss beyond the direct hits when *every* bank loses
    ``trial_shock`` of its outside assets; it replaces the test's own shocks to banks. Up to 10
    banks it is exact, and beyond that it averages ``orders`` random orders. With more than 30,
    the smaller banks join as one player and get no value of their own. It is withheld while
    sampling error makes up more than half of its variance across banks.
    """
    steps = rank_in_steps(
        test, trial_shock=trial_shock, orders=orders, seed=seed, executor=executor
    )
    return finish(steps, progress)


def rank_in_steps(
    test: StressTest,
    *,
    trial_shock: float = TRIAL_SHOCK,
    orders: int = ORDERS,
    seed: Seed = 0,
    executor: Executor | None = None,
) -> Iterator[tuple[float, Rankings]]:
    """`rank_banks`, yielding (share done, rankings so far)."""
    trial_shock = check_number(trial_shock, "trial_shock", 0, 1)
    orders = check_count(orders, "The number of orders", 2)
    count = len(test.names)
    central, meaning = _centrality(test.system.network)
    missing = np.full(count, np.nan)
    columns = (test.size, central, threat_index(test), missing, missing)
    values = dict(zip(MEASURES, columns, strict=True))
    meanings = {"centrality": meaning, "shapley": "", "debt_rank": _DEBT_RANK}
    withheld, aggregate = _meaningless(test, values["threat_index"]), None
    if test.has_holdings:
        values |= dict.fromkeys(FIRE_SALE_MEASURES, missing)
        if "systemicness" not in withheld:
            sales = vulnerability(test)
            values |= {measure: getattr(sales, measure) for measure in FIRE_SALE_MEASURES}
            aggregate = sales.aggregate_vulnerability
            meanings["systemicness"] = _LEVERAGE
            meanings["aggregate"] = (
                f"The aggregate vulnerability, which is the sum of the systemicness, is "
                f"{100 * aggregate:.3g}% of all equity."
            )

    def so_far(done: float, errors: Floats) -> Rankings:
        basis = f", estimated from {round(done * orders):,} orders" * (count > _MOST_EXACT)
        basis += f" for the {MOST_PLAYERS} largest banks" * (count > MOST_PLAYERS)
        meanings["shapley"] = (
            "The Shapley value is a bank's part in the loss beyond the direct hits if all lose "
            f"{percent(trial_shock)} of their outside assets"
            f"{basis if done else ', and is not computed yet'}."
        )
        why = withheld | ({"shapley": _NOISE} if _is_noise(values["shapley"], errors) else {})
        notes = [words for measure, words in meanings.items() if measure not in why]
        shown = values | dict.fromkeys(why, missing)
        errors = missing if "shapley" in why else errors
        return Rankings(test.names, shown, errors, (*notes, *why_withheld(why)), why, aggregate)

    for done, values["debt_rank"] in debt_rank_in_steps(test.system):
        if count > _MOST_EXACT:
            yield 0.1 * done, so_far(0, missing)
    steps = _shapley_in_steps(test, trial_shock, orders, seed, executor)
    for done, values["shapley"], errors in steps:
        yield 1 - 0.9 * (1 - done), so_far(done, errors)


@converting(StressTest)
def vulnerability(test: StressTest) -> leverage.Vulnerability:
    """`leverage.vulnerability` for this test's shocks and price impacts, with both caps.

    What a bank has beyond its common assets is sold in proportion, and keeps its price.
    """
    held, falls = test.market(np.ones(len(test.names))).holdings, 1 - test.opening_prices
    return leverage.vulnerability(
        bank_frame(test.names, dict(zip(test.asset_names, held.T, strict=True))),
        np.maximum(test.system.net_worth, 0),
        falls,
        1 / test.depth,
        cap_sales=True,
        leverage_cap=LEVERAGE_CAP,
        total_assets=test.size,
        other_losses=np.maximum(test.direct_hit - held @ falls, 0),
    )


def why_withheld(withheld: Mapping[str, str]) -> list[str]:
    """A sentence for each reason."""
    by_reason: dict[str, list[str]] = {}
    for measure, reason in withheld.items():
        by_reason.setdefault(reason, []).append(_WORDS.get(measure, measure.replace("_", " ")))
    return [
        f"There is no ranking by {listing(measures).replace(' and ', ' or ')}: {reason}."
        for reason, measures in by_reason.items()
    ]


def _meaningless(test: StressTest, threats: Floats) -> dict[str, str]:
    found = {}
    if not test.system.network.debts.any():
        feeds_back = test.shares or (test.fire_sales and test.capital_rules.any())
        found = dict.fromkeys(["centrality", *["threat_index"] * (not feeds_back)], _NO_DEBTS)
        found["debt_rank"] = _NO_DEBTS
    elif isinstance(test.rule, Furfine):
        found["threat_index"] = _FIXED_RECOVERY
    if test.rule is not None and not threats.any() and test.clear().unpaid.any():
        found.setdefault("threat_index", _NO_RESPONSE)
    if test.has_holdings and callable(test.price_impact):
        return found | dict.fromkeys(FIRE_SALE_MEASURES, "these need a linear price impact")
    insolvent = [test.names[i] for i in np.flatnonzero(test.system.net_worth <= 0)]
    if test.has_holdings and (insolvent or not test.direct_hit.any()):
        reason = f"there is no equity at {listing(insolvent, 3)}, even before the shock"
        found |= dict.fromkeys(FIRE_SALE_MEASURES, reason if insolvent else "there is no shock")
    return found


def _is_noise(values: Floats, errors: Floats) -> bool:
    known = ~np.isnan(values + errors)
    return bool(known.any() and (errors[known] ** 2).mean() > values[known].var() / 2)


def _centrality(network: Network) -> tuple[Floats, str]:
    why = "the network is too large for the eigenvector"
    if len(network) <= _MOST_FOR_EIGENVECTOR:
        try:
            values = measures.eigenvector(network, "borrowing")
        except measures.UndefinedMeasure:
            why = "this network has no single leading eigenvector"
        else:
            return values.round(12), "Centrality is the leading eigenvector of the debts."
    creditors = measures.degree(network, "borrowing").astype(float)
    return creditors, f"Centrality is the number of creditors, as {why}."


def _shapley_in_steps(
    test: StressTest, trial_shock: float, orders: int, seed: Seed, executor: Executor | None
) -> Iterator[tuple[float, Floats, Floats]]:
    count = len(test.names)
    player = np.minimum(np.argsort(np.argsort(-test.size, kind="stable")), MOST_PLAYERS)
    game = partial(_passed_on, test, trial_shock, player)
    if count <= _MOST_EXACT:
        yield 1.0, test.without_noise(shapley.exact(game, count).values[player]), np.zeros(count)
        return
    players = player.max() + 1
    turns = generator_from(seed).random((orders, players)).argsort(axis=1)
    height = max(2, _CELLS // count)
    blocks = ((game, turns[start : start + height]) for start in range(0, orders, height))
    own = np.where(player < MOST_PLAYERS, 1.0, np.nan)
    gains = np.empty((0, players))
    for block in in_order(shapley.marginal_gains, blocks, executor):
        gains = np.concatenate([gains, block])
        errors = gains.std(axis=0, ddof=1) / np.sqrt(len(gains))
        values = test.without_noise(gains.mean(axis=0)[player])
        yield len(gains) / orders, own * values, own * errors[player]


def _passed_on(test: StressTest, trial_shock: float, player: np.ndarray, members: Mask) -> Floats:
    sizes = np.where(members[:, player], trial_shock, 0.0)
    return test.without_noise(test.losses(sizes=sizes) - test.hit_by(sizes)).sum(axis=1)
