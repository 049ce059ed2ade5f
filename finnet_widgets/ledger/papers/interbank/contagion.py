"""Fire sales, contributions to risk, and measures of importance (sections 3.3 and 5)."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from ....core import measures
from ....core.input_output import MEASURES, InputOutput
from ....core.inputs import Floats
from ....models import interbank
from ....models.interbank.blame import rank_correlation
from ...entry import Entries, Finding
from ...trials import FEW_SEEDS, SEEDS, close, shown, tally
from .cases import (
    OTHER_RUN,
    OUR_RISK,
    STRONG,
    TABLE_4,
    by_matching,
    correlation,
    matched,
    numbered,
    section4_network,
)

_SIZE = TABLE_4.total_assets
_RATIOS = {
    "borrowing over debts": TABLE_4.borrowing / (TABLE_4.borrowing + TABLE_4.deposits),
    "non-liquid assets over deposits": TABLE_4.non_liquid / TABLE_4.deposits,
    "lending over assets": TABLE_4.lending / _SIZE,
    "leverage": _SIZE / TABLE_4.equity,
}
_SIGNIFICANT = 0.45  # the 5% level of a rank correlation among 20 banks

# Our copy garbles many one-digit cells, so these are only cells that we can read: {bank: rank}.
_DEGREE_RANKS = {
    "borrowing": {6: 16, 9: 10, 10: 17, 11: 11, 12: 12, 13: 13, 16: 18, 17: 19, 18: 14, 19: 20},
    "lending": {2: 15, 5: 16, 7: 17, 8: 18, 11: 10, 12: 11, 13: 12, 14: 19, 15: 20, 18: 13},
}
_PURE_BORROWERS_BACKWARD, _PURE_BORROWERS_ROW_FIELD = (4, 15, 10), (20, 15, 16)  # 8, 14 and 15

ENTRIES = Entries("09_fire_sales")


@cache
def _blame() -> Floats:
    """Shapley values, with one row for each seed."""
    return np.array([interbank.contributions(matched("ras"), seed=s).values for s in FEW_SEEDS])


@cache
def _importance(method: str = "ras") -> InputOutput:
    return measures.input_output(matched(method).network, _SIZE)


def _ranked(first: object, second: object) -> float:
    return rank_correlation(first, second) or 0.0


@ENTRIES.recomputes(
    id="interbank.eq12",
    claim="How the price moves with sales.",
    paper="Equation 12: dp/dt = β S",
    note="A minus sign is missing: equation 11 gives dp/dS = -β p. The paper's next sentence "
    "has the right sign, and says that excess supply lowers the price.",
    severity="typo",
)
def price_dynamics() -> Finding:
    rules = interbank.Calibration()
    rounds = interbank.spiral(matched("ras"), 0.07, rules)
    sold, price = rounds.sold.sum(axis=1), rounds.price
    return Finding(
        f"after a 7% shock, sales of {shown(sold[1], 0)} in round 1 move the price from 1 to "
        f"{shown(price[1], 3)}",
        printed_holds=bool(price[1] > price[0]),
        repair_holds=close(np.diff(np.log(price)), -rules.price_impact * np.diff(sold)),
    )


@ENTRIES.recomputes(
    id="interbank.eq24",
    claim="The column and the row field of influence.",
    paper="Equations 24 and 25, in that order",
    note="The two labels seem to be exchanged: equation 24 gives the row field. For the "
    "column field we use its mirror image, built from the lenders' shares.",
    severity="typo",
)
def fields_of_influence() -> Finding:
    inverse = np.linalg.inv(np.eye(20) - matched("ras").network.liabilities.T / _SIZE)
    influence = np.outer(inverse.sum(axis=0), inverse.sum(axis=1)) * (1 - np.eye(20))
    eq24, eq25 = influence.sum(axis=0), influence.sum(axis=1)
    pure = TABLE_4.lending == 0
    first, second = (_ranked(field[pure], _importance().backward[pure]) for field in (eq24, eq25))
    printed = _ranked(_PURE_BORROWERS_ROW_FIELD, _PURE_BORROWERS_BACKWARD)
    return Finding(
        f"equation 24 follows a bank's lending (correlation "
        f"{shown(correlation(eq24, TABLE_4.lending), 2)}). Among pure borrowers, the rank "
        f"correlation with the backward index is {shown(printed, 0)} for Table 6's row field, "
        f"{shown(first, 0)} for equation 24 and {shown(second, 0)} for equation 25",
        printed_holds=close(second, printed),
        repair_holds=close(first, printed) and close(eq24 / eq24.mean(), _importance().row_field),
    )


@ENTRIES.recomputes(
    id="interbank.fig4",
    claim="The sparsest network is the riskiest, by a little. Large borrowers and investors "
    "contribute most.",
    paper="The text on Figure 4: CMA above RMA above RAS",
    main=True,
    note=f"{OUR_RISK} Each seed draws a random matching and 2,000 shocks on Table 4. CMA and "
    "RMA are close. At twice our β, RAS is the riskiest.",
)
def risk_by_matching() -> Finding:
    def risk(seed: int, method: str) -> float:
        return interbank.systemic_risk(matched(method, seed), draws=2000, seed=seed).mean

    def follows_both(blame: Floats) -> bool:
        return all(correlation(blame, x) > STRONG for x in (TABLE_4.borrowing, TABLE_4.non_liquid))

    risks = np.array([by_matching(partial(risk, seed)) for seed in SEEDS])
    order = tally(lambda run: run[1] > run[2] > run[0], risks, "seeds")
    large, blame = tally(follows_both, _blame(), "seeds"), _blame().mean(axis=0)
    return Finding(
        f"mean risk under RAS, CMA, RMA: {shown(risks.mean(axis=0), 3)}; the order {order}. Banks "
        f"{numbered(blame >= np.sort(blame)[-4])} contribute most; the second claim {large}",
        order.always and large.always,
        on_stand_in=True,
    )


ENTRIES.add(
    id="interbank.fig5",
    claim="An overview of the model.",
    paper="Figure 5",
    note="We did not see it.",
)
ENTRIES.add(
    id="interbank.fig6",
    claim="How a shock is passed on.",
    paper="Figure 6 and appendix C",
    note="We did not see the figure. The text stops at the first round without a new "
    "default; we go on until the price has settled too.",
)


@ENTRIES.recomputes(
    id="interbank.table5",
    claim="Each bank's rank by degree under maximum entropy.",
    paper="Table 5",
    note="Ties go by bank number. The table's other rows need amounts that are not printed.",
)
def degree_ranks() -> Finding:
    agree = []
    for side, printed in _DEGREE_RANKS.items():
        order = np.argsort(-measures.degree(section4_network(), side), kind="stable")
        agree += [order[rank - 1] + 1 == bank for bank, rank in printed.items()]
    return Finding(
        f"{sum(agree)} of {len(agree)} legible RAS degree ranks follow from the roles in section 4",
        all(agree),
    )


@ENTRIES.recomputes(
    id="interbank.table6",
    claim="Each bank's rank by the input-output measures, which is similar under all matchings.",
    paper="Table 6",
    note=OTHER_RUN,
)
def ranks_across_matchings() -> Finding:
    alike = [
        _ranked(getattr(_importance(), name), getattr(_importance(method), name))
        for name in MEASURES
        for method in ("cma", "rma")
    ]
    return Finding(
        "on Table 4, rank correlations of RAS with the other matchings run from "
        f"{shown(min(alike), 2)} to {shown(max(alike), 2)}",
        min(alike) > STRONG,
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="interbank.fig7",
    claim="Shapley values follow total assets closely, and balance-sheet ratios only weakly.",
    paper="The text on Figure 7",
    main=True,
    note=f"{OUR_RISK} For this figure the paper reports a strong link with total assets only. "
    "The links with non-liquid assets and borrowing are our own finding.",
)
def blame_and_size() -> Finding:
    def links(blame: Floats) -> list[float]:
        ratios = max(abs(correlation(blame, ratio)) for ratio in _RATIOS.values())
        amounts = (correlation(blame, item) for item in (TABLE_4.non_liquid, TABLE_4.borrowing))
        return [correlation(blame, _SIZE), ratios, *amounts]

    outcome = tally(lambda run: run[0] > STRONG > run[1], map(links, _blame()), "seeds")
    size, ratios, held, owed = links(_blame().mean(axis=0))
    return Finding(
        f"correlation with total assets {shown(size, 2)}, and with four ratios at most "
        f"{shown(ratios, 2)}; with non-liquid assets and borrowing {shown([held, owed], 2)}; the "
        f"claim {outcome}",
        outcome.always,
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="interbank.fig8",
    claim="Shapley values and input-output measures rank banks in unrelated ways.",
    paper="The text on Figure 8, in appendix E.2",
    main=True,
    note=f"{OUR_RISK} On Table 4, and with our own Shapley game, some of the rankings are related.",
)
def blame_and_importance() -> Finding:
    def alike(blame: Floats) -> Floats:
        return np.array([_ranked(blame, getattr(_importance(), name)) for name in MEASURES])

    outcome = tally(lambda blame: np.abs(alike(blame)).max() < _SIGNIFICANT, _blame(), "seeds")
    found = alike(_blame().mean(axis=0))
    return Finding(
        f"rank correlations from {shown(found.min(), 2)} to {shown(found.max(), 2)}; the claim "
        f"{outcome}",
        outcome.always,
        on_stand_in=True,
    )


def follows(measure: str, *items: str) -> Finding:
    columns = {**_RATIOS, "total assets": _SIZE}
    found = {item: correlation(getattr(_importance(), measure), columns[item]) for item in items}
    words = "; ".join(f"with {item} {shown(value, 2)}" for item, value in found.items())
    return Finding(f"correlation {words}", min(found.values()) > STRONG)


for number, words, measure, items in (
    (9, "backward index", "backward", tuple(_RATIOS)[:2]),
    (10, "forward index", "forward", ("lending over assets",)),
    (11, "total field of influence", "total_field", ("total assets",)),
    (12, "total linkage effect", "total_linkage", ("total assets",)),
):
    ENTRIES.add(
        id=f"interbank.fig{number}",
        claim=f"The {words} follows {' and '.join(items)}.",
        paper=f"The text on Figure {number}",
        compute=partial(follows, measure, *items),
    )
