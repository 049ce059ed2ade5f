"""Sections 3.1 and 4.1: banks that both lend and borrow make a core."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....core.network import Network
from ....models import interbank
from ...components import RankingBars, Slider
from ...components.loan_web import LoanWeb
from ...explorer import Explorer
from .shared import TABLE_4, matching_menu

_INNER = interbank.intermediaries(TABLE_4)
_PAIRS = ("both inner", "one of each", "both outer")
_CONTRAST = 2  # how many times as dense as the outer banks the inner ones must be, to be a core


class CoreExplorer(Explorer):
    """Parameters: how many of Table 4's seven ``intermediaries`` keep both their lending and their
    borrowing, and the ``matching``. The result is the `Network`."""

    kind = "interbank.core"
    title = "Where does a core of banks come from?"
    premise = (
        "A core is a group of banks that trade with each other far more than the rest do. Do the "
        "seven inner banks form one?"
    )
    _footnote = (
        "The paper's Table 4, in which the seven inner banks both lend and borrow. The "
        "experiment is ours: we make a bank one-sided by cancelling its lending against its "
        "borrowing. We speak of a core if the inner banks are at least twice as densely linked "
        "as the outer ones. Random matching shows one draw."
    )
    presets = {
        "All seven do both": {},
        "No bank does both": {"intermediaries": 0},
        "Paired by size": {"matching": "cma"},
    }

    intermediaries = Slider(
        len(_INNER), "Banks that both lend and borrow", low=0, high=len(_INNER), step=1
    )
    matching = matching_menu()

    def build(self) -> Any:
        self.web, self.bars = LoanWeb(440, 380), RankingBars(340, 380)
        return ["intermediaries", "matching"], [[self.web], [self.bars]]

    def compute(self) -> Network:
        sheets = interbank.netted(TABLE_4, _INNER[self.intermediaries :])
        return sheets.matched(self.matching).network

    def draw(self, result: Network) -> str:
        self.web.draw(
            f"{np.count_nonzero(result.liabilities)} loans, in colour if between inner banks",
            result.names,
            result.liabilities,
            widest=200,
            inner=_INNER,
        )
        inner, _, outer = shares = list(interbank.tier_densities(result, _INNER).values())
        title = "Share of possible loans that exist, by pair of banks"
        self.bars.draw(title, _PAIRS, shares, top=1, format="{:.0%}".format)
        verdict = "A core" if inner >= _CONTRAST * outer else "No clear core"
        return (
            f"{verdict}: {inner:.0%} of the possible loans exist among the inner banks, and "
            f"{outer:.0%} among the outer ones."
        )
