"""The ten European countries of section 5. Arrays here are (years, countries)."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from ....core.clearing import clear
from ....core.inputs import Floats
from ....data import demange
from ....models import threat
from ...entry import Entries, Finding
from ...trials import at_most, half_unit, repaired_theorem, rounds_to, shown, tally

_MEAN_SHARE_OF_GDP = 0.5
_PAPER_DRAWS = 1000
_OUR_DRAWS = 4000
_TABLE_2_COUNTRIES = ("BE", "IE")
_RHO_ROUNDING = half_unit(4)

ENTRIES = Entries("03_value_of_capital")


@cache
def _years() -> tuple[demange.EuropeanYear, ...]:
    return tuple(demange.europe(year) for year in (2009, 2010, 2011))


def _by_year(row: Callable[[demange.EuropeanYear], Any]) -> Floats:
    return np.array([row(year) for year in _years()])


def _table5(row: str) -> Floats:
    return _by_year(lambda year: year.table5[row])


@ENTRIES.recomputes(
    id="threat.table1",
    claim="A country's net worth is half its GDP less its net liabilities.",
    paper="Table 1: in 2009, -905 for Belgium and -1346 for Ireland ($100 million)",
    note="GDP is not printed, so we test that Tables 1 and 3 agree with each other.",
)
def net_worths() -> Finding:
    # GDP is not printed. Each year confines it to an interval, and the three must overlap.
    worth = _by_year(lambda year: year.net_worth)
    per_gdp = _MEAN_SHARE_OF_GDP - _by_year(lambda year: year.net_liabilities_to_gdp)
    corners = [
        (worth + first * half_unit(0)) / (per_gdp + second * _RHO_ROUNDING)
        for first, second in product([-1, 1], repeat=2)
    ]
    lowest, highest = np.min(corners, axis=0).max(axis=0), np.max(corners, axis=0).min(axis=0)
    outcome = tally(bool, lowest <= highest, "countries")
    return Finding(f"with one GDP for all three years, it {outcome}", outcome.always)


@ENTRIES.recomputes(
    id="threat.table2",
    claim="With cash flows of half of GDP, only Belgium and Ireland default, and Ireland is "
    "the greater threat.",
    paper="Table 2, 2009: θ = 0.776, 0.664 and μ = 1.014, 1.162",
    note="The paper prints no bilateral claims. Our matrices were fitted to this table, so "
    "their agreement with it confirms nothing.",
)
def clearing_at_the_mean() -> Finding:
    def outcome(year: demange.EuropeanYear) -> Floats:
        inputs = year.network, _MEAN_SHARE_OF_GDP * year.gdp
        countries = [year.network.position(name) for name in _TABLE_2_COUNTRIES]
        return np.array([clear(*inputs).ratios, threat.threat_index(*inputs)])[:, countries]

    ours = _by_year(outcome)
    printed = _by_year(lambda year: [year.table2["ratio"], year.table2["threat_index"]])
    return Finding(
        f"2009: θ = {shown(ours[0, 0], 3)} and μ = {shown(ours[0, 1], 3)}; largest gap in the "
        f"table {shown(np.abs(ours - printed).max(), 3)} ({demange.FITTED_LABEL})",
        printed_holds=rounds_to(ours, printed, 3),
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="threat.table3",
    claim="The ten countries' net liabilities to each other cancel out.",
    paper="Table 3, 2009: from -0.5623 of GDP for France to 1.2104 for Ireland",
    note="Amounts are in $100 million, with GDP derived from Tables 1 and 3.",
)
def net_positions_cancel() -> Finding:
    def claim(year: demange.EuropeanYear) -> bool:
        rho = year.net_liabilities_to_gdp
        rounding = _RHO_ROUNDING * year.gdp.sum() + half_unit(0) * np.abs(rho).sum()
        return at_most(abs(rho @ year.gdp), rounding)

    totals = _by_year(lambda year: year.net_liabilities_to_gdp @ year.gdp)
    outcome = tally(claim, _years(), "years")
    return Finding(
        f"they add up to {shown(totals, 1)}; allowing for rounding, the claim {outcome}",
        printed_holds=outcome.always,
    )


@ENTRIES.recomputes(
    id="threat.table4",
    claim="The chances of starting a default follow from a log-normal share of GDP with mean "
    "1/2 and standard deviation 1/8.",
    paper="Table 4: 21 probabilities, such as 0.1303 for Italy in 2009",
    main=True,
    note="The table follows if 1/8 is the variance, which makes cash flows much more "
    "uncertain than the text says. We allow for the rounding of Table 3, from which it is "
    "computed.",
    severity="substantive",
)
def initiation_probabilities() -> Finding:
    rho = _by_year(lambda year: year.net_liabilities_to_gdp[year.at_risk_positions])
    printed = _by_year(lambda year: year.initiation_probability)

    def reproduced(variance: float) -> np.ndarray:
        # The inputs are rounded too, so each cell of Table 3 gives a range of probabilities.
        low, high = (
            threat.initiation_probability(rho + shift, _MEAN_SHARE_OF_GDP, variance)
            for shift in (-_RHO_ROUNDING, _RHO_ROUNDING)
        )
        return np.ravel((low - half_unit(4) <= printed) & (printed <= high + half_unit(4)))

    as_deviation = tally(bool, reproduced(variance=(1 / 8) ** 2), "cells")
    as_variance = tally(bool, reproduced(variance=1 / 8), "cells")
    return Finding(
        f"with standard deviation 1/8 the table {as_deviation}; with variance 1/8 it {as_variance}",
        printed_holds=as_deviation.always,
        repair_holds=as_variance.always,
    )


@ENTRIES.recomputes(
    id="threat.table5",
    claim="Over random cash flows, Ireland repays least and has the largest mean index.",
    paper="Table 5, Ireland, 2009: mean θ 0.641, mean μ 1.168",
    main=True,
    note="A fit, not a replication: the paper prints no bilateral claims, and its 1000 draws "
    "carry sampling error of their own.",
)
def monte_carlo() -> Finding:
    def outcome(year: demange.EuropeanYear) -> Floats:
        estimate = threat.simulate(year.network, year.gdp, draws=_OUR_DRAWS, seed=0)
        return np.array([estimate.expected_ratio, estimate.value])[:, year.at_risk_positions]

    ours = _by_year(outcome)
    printed = _by_year(lambda year: [year.table5["expected_ratio"], year.table5["value"]])
    ratio_gap, index_gap = np.abs(ours - printed).max(axis=(0, 2))
    ireland = _years()[0].at_risk.index("IE")
    return Finding(
        f"Ireland, 2009: mean θ {shown(ours[0, 0, ireland], 2)}, mean μ "
        f"{shown(ours[0, 1, ireland], 2)}; largest gaps in the table {shown(ratio_gap, 2)} and "
        f"{shown(index_gap, 2)} ({demange.FITTED_LABEL})",
        printed_holds=rounds_to(ours, printed, 3),
        on_stand_in=True,
    )


@ENTRIES.recomputes(
    id="threat.table5.identity",
    claim="By Proposition 5, each mean index in Table 5 is the default frequency times 1 + α.",
    paper="Austria, 2009: mean μ 0.594, where 0.509 × 1.136 is 0.578",
    note="The cause is unknown. The gaps would have this sign if the count of defaults left "
    "out very small ones.",
)
def rows_of_table_5_agree() -> Finding:
    frequency = _table5("defaults") / _PAPER_DRAWS
    gap = _table5("value") - frequency * (1 + _table5("spillover"))
    rounding = half_unit(3) * (1 + frequency)
    outcome = tally(bool, np.ravel(np.abs(gap) <= rounding), "cells")
    return Finding(
        f"allowing for rounding, it {outcome}; the printed mean μ is higher in "
        f"{np.sum(gap > rounding)}, by up to {shown(gap.max(), 3)}",
        printed_holds=outcome.always,
    )


@ENTRIES.recomputes(
    id="threat.sec5.jensen",
    claim="Belgium and Ireland repay a smaller share at the mean cash flow than on average.",
    paper="Section 5: smaller",
    note="Tables 2 and 5 show a larger share, as concave ratios should: 0.776 against 0.717 "
    "for Belgium in 2009. The sentence draws on the word convex in Proposition 1.",
    severity="wording",
    same_flaw_as="threat.prop1.concave",
)
def ratio_at_the_mean_against_mean_ratio() -> Finding:
    countries = [_years()[0].at_risk.index(name) for name in _TABLE_2_COUNTRIES]
    at_the_mean = _by_year(lambda year: year.table2["ratio"]).ravel()
    expected = _table5("expected_ratio")[:, countries].ravel()
    return repaired_theorem(
        printed=tally(bool, at_the_mean < expected, "cells"),
        repair=tally(bool, at_the_mean > expected, "cells"),
    )
