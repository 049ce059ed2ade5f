"""Section 5: ten countries, random cash flows, and the paper's Tables 4 and 5."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ....core.errors import listing
from ....data import demange
from ....models import threat
from ...components import Choice, HeatMap, RankingBars, Slider, theme
from ...components.money import MoneyUnit
from ...components.parameters import draws_menu
from ...explorer import Explorer
from ..scene import Outcome
from ..sentences import cents, leaders

_YEARS = {year: demange.europe(year) for year in (2009, 2010, 2011)}
_PRINTED_DRAWS = 1000
_COUNTRIES = {
    "AT": "Austria", "BE": "Belgium", "GR": "Greece", "IE": "Ireland", "IT": "Italy",
    "PT": "Portugal", "ES": "Spain", "FR": "France", "DE": "Germany", "NL": "the Netherlands",
}  # fmt: skip


class EuropeExplorer(Explorer):
    """Parameters: ``year``; the ``mean`` of k and its ``spread``, whose ``reading`` is "variance"
    or "deviation"; ``draws`` and ``seed``. The result adds ``initiation_probability`` to a
    `threat.CapitalValue`."""

    kind = "threat.europe"
    title = "Where in Europe is capital worth most?"
    premise = (
        "A what-if, not a forecast: countries owe each other, and their incomes swing widely. "
        "Capital is money set aside in advance."
    )
    _footnote = (
        f"The debts are {demange.FITTED_LABEL}, so agreement with Table 5 is a fit, not a "
        "replication. The chances of failing alone (Table 4) need printed numbers only. "
        "Whiskers are two standard errors. France, Germany and the Netherlands are net "
        "creditors: see “Table”."
    )
    presets = {
        "2009": {},
        "2010": {"year": 2010},
        "2011": {"year": 2011},
        "1/8 as standard deviation": {"reading": "deviation"},
    }

    first_charts = (2, 3)
    first_controls = ("mean", "year")

    money_unit = MoneyUnit("$")
    year = Choice(2009, "Year of the debts", _YEARS.keys())
    mean = Slider(
        0.5, "Share of GDP that can go to pay debts", unit="%", low=0.1, high=1, step=0.01
    )
    spread = Slider(0.125, "Spread of that share", low=0.005, high=0.5, step=0.005)
    reading = Choice(
        "variance", "Read it as the", {"variance": "variance", "deviation": "standard deviation"}
    )
    draws = draws_menu("Random draws", 1000, 10_000, 100_000, 2_000_000)
    seed = Slider(0, "Seed of the draws", low=0, high=99, step=1)

    def build(self) -> Any:
        self.initiation, self.frequency, self.values = (RankingBars(395, 190) for _ in range(3))
        self.debts = HeatMap(395, 250)
        columns = [[self.initiation, self.debts], [self.frequency, self.values]]
        return ["year", "mean", "reading", "spread", "draws", "seed"], columns

    def compute(self) -> Iterator[tuple[float, Outcome]]:
        year, draws = _YEARS[self.year], self.draws
        law = {
            "mean": self.mean,
            "variance": self.spread ** (1 if self.reading == "variance" else 2),
        }
        initiation = threat.initiation_probability(year.net_liabilities_to_gdp, **law)
        for value in threat.simulate_in_batches(
            year.network, year.gdp, **law, draws=draws, seed=self.seed
        ):
            yield value.draws / draws, Outcome(value, {"initiation_probability": initiation})

    def draw(self, result: Outcome) -> str:
        year = _YEARS[self.year]
        names, risky = [_COUNTRIES[code] for code in year.at_risk], year.at_risk_positions
        chance: dict[str, Any] = {"top": 1, "colour": theme.DEFAULT, "format": "{:.4f}".format}
        self.initiation.draw(
            "Chance of failing on its own",
            names,
            result.initiation_probability[risky],
            references=year.initiation_probability,
            keys=("computed", "in Demange (2016)"),
            **chance,
        )
        self.frequency.draw(
            "Simulated years in which it cannot pay",
            names,
            result.default_probability[risky],
            references=year.table5["defaults"] / _PRINTED_DRAWS,
            keys=("our bar and number", "in Demange (2016)"),
            **{**chance, "format": theme.percent},
        )
        self.values.draw(
            "Debt repaid by one more euro of capital",
            names,
            result.value[risky],
            top=2,
            format=cents,
            errors=2 * result.standard_error[risky],
            references=year.table5["value"],
            keys=("our bar and number, ± error", "in Demange (2016)"),
        )
        debts, everyone = year.network.liabilities[risky], year.network.names
        shares = 100 * debts / debts.sum(axis=1, keepdims=True)
        self.debts.draw(
            "% of the row's debt owed to the column",
            shares,
            year.at_risk,
            everyone,
            top=100,
            format="{:.0f}".format,
        )
        if not result.value.any():
            return f"No country defaults in {result.draws:,} draws, so capital is worth nothing."
        best = listing(_COUNTRIES[code] for code in leaders(everyone, result.value))
        return (
            f"With the debts of {self.year}, a euro of capital does most in {best}. It repays "
            f"{cents(result.value.max())} on average, as lenders in trouble pass it on."
        )

    def caution(self) -> str:
        fitted = "The debts are fitted to the paper's results. They are not observed."
        if self.reading == "variance":
            return fitted
        return f"{fitted} Here incomes swing less than the paper's tables imply."
