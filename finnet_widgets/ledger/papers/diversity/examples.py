"""The introduction's examples, and the model of section 2."""

from __future__ import annotations

from functools import partial

import numpy as np

from ....core.inputs import Floats
from ....data import caiazzo
from ....models import diversity
from ...entry import Entries, Finding
from ...trials import at_most, close, shown, tally, theorem
from .cases import NUDGE, Case, random_cases

_SCALE = caiazzo.FRUIT_SCALE
_APART = ("apples", "oranges", "oranges", "oranges")
_ALIKE = ("apples",) * 4
_MIXED = ("apples", "oranges", "apples", "oranges")
_NOT_SEEN = "Our copy of the paper lacks the image, so we follow its text and notes."

ENTRIES = Entries("04_ring_or_complete")


def _standing(fruits: tuple[str, ...], price_loss: float) -> list[bool]:
    """Whether the ring and the complete network survive, by clearing."""
    economy = caiazzo.fruit(fruits, price_loss)
    return [not diversity.cascade(economy, pi).defaulted[1:].any() for pi in (0, 1)]


def figure_1(fruits: tuple[str, ...], printed: list[bool]) -> Finding:
    losses = (_SCALE * diversity.first_round(caiazzo.fruit(fruits), pi).losses for pi in (0, 1))
    standing = _standing(fruits, 91)
    words = (
        f"{name}: losses {shown(lost, 0)}, {'survives' if stands else 'fails'}"
        for name, lost, stands in zip(("ring", "complete"), losses, standing, strict=True)
    )
    return Finding("; ".join(words), standing == printed)


for panel, overlap, fruits, verdict, standing in (
    ("a", "with no asset in common", _APART, "Both networks survive", [True, True]),
    ("b", "all with one portfolio", _ALIKE, "Neither network survives", [False, False]),
    ("c", "with mixed portfolios", _MIXED, "Only the ring survives", [True, False]),
):
    ENTRIES.add(
        id=f"diversity.fig1{panel}",
        claim=f"Four banks with equity 100, debts of 30 and a price loss of 91, {overlap}.",
        paper=verdict,
        compute=partial(figure_1, fruits, standing),
        main=True,
        note=_NOT_SEEN,
    )


def _bears(fruits: tuple[str, ...], printed: list[int]) -> Finding:
    """The largest whole price loss that the ring and the complete network survive."""
    ring, complete = 59 + np.sum([_standing(fruits, loss) for loss in range(60, 111)], axis=0)
    return Finding(
        f"the ring survives up to {ring}, the complete network up to {complete}",
        [ring, complete] == printed,
    )


@ENTRIES.recomputes(
    id="diversity.intro.same",
    claim="If all portfolios are alike, the complete network bears the larger price loss.",
    paper="The ring survives up to 70, the complete network up to 90",
    main=True,
)
def same_portfolios() -> Finding:
    return _bears(_ALIKE, [70, 90])


@ENTRIES.recomputes(
    id="diversity.intro.mixed",
    claim="The price loss that each network bears if portfolios are mixed.",
    paper="Both survive a loss below 70, the complete network up to 90, and only the ring from 90 "
    "to 100",
    main=True,
    note="The paper's 70 is enough for the ring to survive, and is not its limit.",
)
def mixed_portfolios() -> Finding:
    return _bears(_MIXED, [100, 90])


@ENTRIES.recomputes(
    id="diversity.fn1",
    claim="Without common assets, the complete network needs less equity.",
    paper="The ring needs 30 and the complete network 10; below 10 every bank fails",
)
def no_common_assets() -> Finding:
    def failures(equity: float) -> list[int]:
        economy = caiazzo.fruit(_APART).replace(asset_value=1.005, norm_squared=1)
        economy = economy.replace(deposits=economy.deposits + economy.equity - equity / _SCALE)
        return [
            int(diversity.cascade(economy, pi, weights=np.eye(4)).defaulted.sum()) for pi in (0, 1)
        ]

    ring, complete = np.transpose([failures(equity) for equity in (9.9, 10.1, 29.9, 30.1)])
    return Finding(
        f"at equity 9.9, 10.1, 29.9, 30.1 the failures are {shown(ring, 0)} in the ring and "
        f"{shown(complete, 0)} in the complete network",
        (ring > 1).tolist() == [True, True, True, False]
        and ring[0] == 4
        and complete.tolist() == [4, 1, 1, 1],
    )


ENTRIES.add(
    id="diversity.table1",
    claim="A bank's balance sheet.",
    paper="A table of symbols",
    main=True,
    note="Assets are V(1 - c), c and Y. Against them stand d, Y and the equity A.",
)
ENTRIES.add(
    id="diversity.fig2",
    claim="Diversity is the angle between two portfolios, and commonality its cosine.",
    paper="The text on Figure 2",
    main=True,
    note=_NOT_SEEN,
)


@ENTRIES.recomputes(
    id="diversity.def1",
    claim="The network of four banks with Y = 100 and π = 0.3.",
    paper="First row 0, 80, 10, 10, and each later row shifted by one",
    main=True,
    note="Section 2.2 says that a bank in the ring lends to the next. Its matrices and (9) "
    "have it owe the next, and so do we.",
)
def mixed_network() -> Finding:
    matrix = diversity.network(4, 100, 0.3).liabilities
    printed = [[0, 80, 10, 10], [10, 0, 80, 10], [10, 10, 0, 80], [80, 10, 10, 0]]
    return Finding(f"first row {shown(matrix[0], 0)}", close(matrix, printed))


@ENTRIES.recomputes(
    id="diversity.fn9",
    claim="At the same cosine, a more concentrated portfolio loses more.",
    paper="Equal cosines, and a loss that is 25% greater",
)
def concentrated_portfolio() -> Finding:
    weights = np.array([[2 / 3, 1 / 3], [1 / 2, 1 / 2], [7 / 8, 1 / 8]])
    cosines, (even, concentrated) = diversity.commonality(weights), weights[1:] @ weights[0]
    return Finding(
        f"cosines {shown(cosines, 5)}; losses in the ratio {shown(concentrated / even, 2)}",
        close(*cosines) and close(concentrated / even, 1.25),
    )


@ENTRIES.recomputes(
    id="diversity.lemmaA1",
    claim="Equal weights raise the most cash in a fire sale.",
    paper="Assumption 1 can be met if λ is below V(1 - c)^2 / (m A)",
)
def equal_weights_raise_most() -> Finding:
    def claim(case: Case) -> bool:
        economy, assets = case.economy, case.weights.shape[1]

        def raised(weights: Floats, liquidity: float) -> Floats:
            prices = 1 - (1 - economy.cash) * weights / liquidity
            return economy.cash + economy.portfolio_value * (weights * prices).sum(axis=-1)

        even, liquidity = np.full(assets, 1 / assets), economy.market_liquidity
        tried = np.random.default_rng(0).dirichlet(np.full(assets, 30), 200)
        bound = economy.portfolio_value * (1 - economy.cash) / (assets * economy.equity)
        below, above = (raised(even, bound * (1 + side * NUDGE)) for side in (-1, 1))
        best = at_most(raised(np.vstack([tried, case.weights]), liquidity), raised(even, liquidity))
        return best and bool(below < economy.deposits < above)

    return theorem(tally(claim, random_cases()))
