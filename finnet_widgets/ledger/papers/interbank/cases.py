"""The systems and simulations that several entries share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from ....core import measures
from ....core.errors import listing
from ....core.inputs import Floats, Mask
from ....core.network import Network
from ....core.reconstruction import METHODS
from ....data import aldasoro
from ....models import interbank
from ...entry import Finding
from ...trials import shown, tally

TABLE_4, BANKS = aldasoro.table4(), aldasoro.banks()
PRINTED_RATE = 0.0298
LEND_ONLY, BORROW_ONLY = (6, 10, 16, 17, 19), (2, 5, 7, 8, 14, 15)  # section 4; the rest do both

STRONG = 0.7
"""A correlation that explains half the variance: our bar for the paper's word "strong"."""

_ECONOMIES, _SHOCKS = 40, 300
AVERAGED = f"The paper's returns are not printed, so these are means over {_ECONOMIES} draws."
OUR_RISK = "Risk rests on our price impact β and our shocks."
OTHER_RUN = "The balance sheets behind this table seem not to be printed, so Table 4 stands in."


@cache
def matched(method: str, seed: int = 0) -> interbank.System:
    return TABLE_4.matched(method, seed=seed)


@cache
def shapes(method: str) -> dict[str, float]:
    """The topology of Table 4. For random matching, its mean over 50 seeds."""
    seeds = range(50 if method == "rma" else 1)
    found = [measures.topology(matched(method, seed).network).values for seed in seeds]
    return {key: float(np.mean([values[key] for values in found])) for key in found[0]}


def by_matching(measure: Callable[[str], Any]) -> Floats:
    """In the order RAS, CMA, RMA."""
    return np.array([measure(method) for method in METHODS])


def section4_roles() -> tuple[Mask, Mask]:
    """Who lends, and who borrows."""
    numbers = np.arange(1, 21)
    return ~np.isin(numbers, BORROW_ONLY), ~np.isin(numbers, LEND_ONLY)


def section4_network() -> Network:
    """The links of maximum entropy follow from the roles: every borrower owes every lender."""
    lends, borrows = section4_roles()
    return Network(np.outer(borrows, lends) * (1 - np.eye(20)))


def random_returns(count: int) -> Floats:
    return np.random.default_rng(0).uniform(0, 0.15, (count, 20))


@cache
def outcomes(alpha: float, gamma: float, model: int) -> list[interbank.PolicyOutcome]:
    rules = interbank.Calibration(alpha, gamma).for_model(model)
    markets = interbank.equilibria(BANKS, random_returns(_ECONOMIES), rules)
    return [
        interbank.PolicyOutcome(
            market, interbank.systemic_risk(market.sheets.matched(), rules, draws=_SHOCKS)
        )
        for market in markets
    ]


def by_draw(
    measure: str | Callable[[interbank.PolicyOutcome], Any],
    alpha: Any = 0.1,
    gamma: Any = 0.08,
    model: int = 1,
) -> Floats:
    """A measure in each random economy (first axis), at each value of alpha or gamma (second)."""

    def read(outcome: interbank.PolicyOutcome) -> Any:
        return measure(outcome) if callable(measure) else outcome.summary[measure]

    pairs = np.broadcast(np.atleast_1d(alpha), gamma)
    return np.array([[*map(read, outcomes(a, g, model))] for a, g in pairs]).swapaxes(0, 1)


def on_our_returns(
    describe: Callable[..., str], claim: Callable[..., object], *series: Floats
) -> Finding:
    """Describe the means of some series of `by_draw`, and try the claim on each draw."""
    outcome = tally(lambda draw: claim(*draw), zip(*series, strict=True), "draws")
    means = (values.mean(axis=0) for values in series)
    return Finding(f"{describe(*means)}; the claim {outcome}", outcome.always, on_stand_in=True)


def correlation(first: Any, second: Any) -> float:
    return float(np.corrcoef(first, second)[0, 1])


def numbered(mask: Iterable[Any]) -> str:
    return listing(np.flatnonzero(list(mask)) + 1, 20) or "none"


def path(values: Any, decimals: int) -> str:
    return shown(values, decimals).replace(", ", " → ")


def falls(values: Any) -> bool:
    return bool(np.all(np.diff(values) < 0))
