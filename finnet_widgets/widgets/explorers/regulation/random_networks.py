"""Figures 6 and 7: stronger links against more links, on random networks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ....core.tables import Tabular
from ....models import regulation
from ...components import Axis, Band, Choice, Curve, Points, Series, Slider, Switch, theme
from ...components.parameters import draws_menu
from ...components.theme import euros, fixed
from ...explorer import Explorer
from . import stake_scene as scene

_NETWORKS = {"erdos_renyi": "evenly linked", "preferential": "with hubs"}
_COLOURS = {"erdos_renyi": theme.BLUE, "preferential": theme.ORANGE}
_AMOUNTS, _DEGREES = np.arange(11), np.arange(7, 20)
_DEGREE_6, _AMOUNT_7 = 5, 50
_FIGURES: dict[Any, tuple[Any, ...]] = {
    6: ("participation", _DEGREE_6, _AMOUNTS),
    7: ("investment", _DEGREES, _AMOUNT_7),
}
_AMOUNT_AXIS = Axis("Size of a stake (€), with 5 links a bank", 0, 10)
_DEGREE_AXIS = Axis("Links for each bank, sharing €50", 7, 19, fixed)
_LIMIT_AXIS = Axis("Risk that a bank may take (€)", 0, 1600, fixed)


@dataclass(frozen=True, eq=False, repr=False)
class Figures(Tabular):
    """A `regulation.Experiment` for each (figure, kind of network)."""

    experiments: dict[tuple[int, str], regulation.Experiment]

    @property
    def draws(self) -> int:
        return min(experiment.draws for experiment in self.experiments.values())

    def to_frame(self) -> pd.DataFrame:
        return pd.concat(
            e.to_frame().assign(figure=figure, network=network)
            for (figure, network), e in self.experiments.items()
        ).reset_index(drop=True)


class RandomNetworksExplorer(Explorer):
    """Parameters: the ``amount`` and the ``degree`` at which one ``network`` ("erdos_renyi" or
    "preferential") is shown bank by bank; ``draws`` and ``seed``; and ``look_ahead``, without which
    the two main charts show that network alone, and end at the sliders.
    The result has
    ``experiments``: a `regulation.Experiment` for each (6 or 7, network)."""

    kind = "regulation.random_networks"
    title = "Which allows more risk, stronger links or more links?"
    premise = (
        "A link is shares in another bank, and a hub is a bank with many links. A limit is the "
        "most that a bank can safely invest."
    )
    _footnote = (
        f"Figures 6 and 7 of the paper. {scene.BASELINE} Lines are means; dots are the 20 "
        "banks of one network. The networks with hubs follow the paper's rule, which also "
        "gives them fewer links than the evenly linked ones. “Table” has the "
        "numbers of links and the standard errors."
    )
    presets = {
        "A quick look": {},
        "The paper's 1,000 draws": {"draws": 1000},
        "With hubs": {"network": "preferential"},
    }

    first_controls = ("amount", "degree")

    amount = Slider(10, "Stronger links: size", unit="€", low=0, high=10, step=1)
    degree = Slider(13, "More links: number", low=7, high=19, step=1)
    network = Choice("erdos_renyi", "Random networks are", _NETWORKS)
    draws = draws_menu("Networks for each point", 100, 1000, 10_000)
    seed = Slider(0, "Seed of the draws", low=0, high=99, step=1).tag(slow=True)
    look_ahead = Switch(True, "Draw the lines beyond the sliders")

    def build(self) -> Any:
        self.stronger, self.more = Curve(395, 270), Curve(395, 270)
        self.gap, self.magnified = Curve(395, 200), Curve(395, 200)
        self._run: tuple[int, int] | None = None
        columns = [[self.stronger, self.gap], [self.more, self.magnified]]
        return ["amount", "degree", "network", "draws", "seed", "look_ahead"], columns

    def compute(self) -> Figures | Iterator[tuple[float, Figures]]:
        # Only the draws and the seed start the work again: a slider carries on where it was.
        if self._run != (self.draws, self.seed):
            self._run, self._batches = (self.draws, self.seed), _simulate(self.draws, self.seed)
            self._latest = next(self._batches)
        return self._latest if self._latest.draws == self.draws else self._rest()

    def draw(self, result: Figures) -> str:
        first, second = (
            {network: result.experiments[figure, network] for network in _NETWORKS}
            for figure in _FIGURES
        )
        self._draw_figure(self.stronger, "Stronger links raise the limits", 6, first)
        self._draw_figure(self.more, "More links hardly move them", 7, second)
        lines, bands = _curves(_DEGREES, second)
        self.magnified.draw(
            "More links, magnified (± 2 standard errors)",
            _DEGREE_AXIS,
            Axis("Mean limit (€)", 860, 880, fixed),
            lines,
            bands=bands,
            current=self.degree,
        )
        lines, bands = _curves(_AMOUNTS, first, less=first["erdos_renyi"].mean_investment)
        self.gap.draw(
            "Stronger links, magnified (± 2 standard errors)",
            _AMOUNT_AXIS,
            Axis("Mean limit, less that of even ones (€)", -60, 20, fixed),
            lines,
            bands=bands,
            current=self.amount,
        )
        stronger, more = first[self.network], second[self.network]
        sizes = f"stakes of this size {_change(stronger, self.amount)}."
        if not self.amount:
            sizes = f"with no stakes, a bank may risk {euros(stronger.mean_investment[0])}."
        counts = f"The extra links {_change(more, self.degree - 7)}."
        if self.degree == 7:
            start = more.mean_investment[0]
            counts = f"In the right chart, a bank has €50 of stakes and may risk {euros(start)}."
        return f"Over {result.draws:,} networks, {sizes} {counts}"

    def caution(self) -> str:
        thin = self.result.experiments[6, self.network].thin_buffers[self.amount]
        said = f"With these stakes, a bank has no buffer in {theme.percent(thin)} of networks."
        return said if thin else ""

    def _rest(self) -> Iterator[tuple[float, Figures]]:
        while True:
            yield self._latest.draws / self.draws, self._latest
            self._latest = next(self._batches)

    def _draw_figure(
        self, chart: Curve, title: str, figure: int, curves: dict[str, regulation.Experiment]
    ) -> None:
        degree, amount = (_DEGREE_6, self.amount) if figure == 6 else (self.degree, _AMOUNT_7)
        axis, x, now = (
            (_AMOUNT_AXIS, _AMOUNTS, amount) if figure == 6 else (_DEGREE_AXIS, _DEGREES, degree)
        )
        links = regulation.random_links(self.network, degree, 1, seed=self.seed)
        sample = regulation.batch_limits(
            regulation.stakes_from_links(links, amount, _FIGURES[figure][0])
        )
        dots = Points("the 20 banks of one network", now, sample, theme.INK, radius=1.3)
        lines = _curves(x, curves)[0]
        if not self.look_ahead:
            title = "Stronger links" if figure == 6 else "More links"
            line, reached = lines[list(curves).index(self.network)], x <= now
            lines = [replace(line, x=x[reached], y=line.y[reached])] if now > x[0] else []
        chart.draw(title, axis, _LIMIT_AXIS, lines, [dots], current=now)


def _simulate(draws: int, seed: int) -> Iterator[Figures]:
    runs = {
        (figure, network): regulation.simulate_in_batches(network, *design, draws=draws, seed=seed)
        for figure, design in _FIGURES.items()
        for network in _NETWORKS
    }
    for batch in zip(*runs.values(), strict=True):
        yield Figures(dict(zip(runs, batch, strict=True)))


def _curves(
    x: Any, experiments: dict[str, regulation.Experiment], less: Any = 0.0
) -> tuple[list[Series], list[Band]]:
    lines, bands = [], []
    for network, experiment in experiments.items():
        mean, error = experiment.mean_investment - less, 2 * experiment.standard_error
        colour = _COLOURS[network]
        lines.append(Series(_NETWORKS[network], x, mean, colour, network == "preferential"))
        bands.append(Band("", x, mean - error, mean + error, colour))
    return lines, bands


def _change(experiment: regulation.Experiment, point: int) -> str:
    """What going from the first point to this one does to the mean limit."""
    start, end = experiment.mean_investment[[0, point]]
    change = fixed(100 * abs(end / start - 1), 1)
    if change == "0.0":
        return "leave the average limit as it is"
    return f"{'raise' if end > start else 'lower'} the average limit by {change}%"
