"""The controls, charts and words that this paper's scenes share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ....core.clearing import Clearing
from ....core.tables import DataFrame
from ....data import caiazzo
from ....models import diversity
from ...components import Axis, Band, BankSliders, Part, Series, Slider, StackedBars, theme
from ...components.curve import Curve, Points
from ...components.parameters import ByBank
from ..scene import SQUARE, Outcome, RoundsScene
from ..sentences import chosen, failing

ECONOMY = caiazzo.four_banks()
STATES = ("survives", "defaults")
PI_AXIS = Axis("Connectivity π (0 ring, 1 complete)", 0, 1)
UPRIGHT_PI = Axis(
    "Connectivity π (spread of debts)",
    0,
    1,
    lambda pi: {0.0: "ring", 1.0: "complete"}.get(pi, theme.amount(pi)),
)


def loss_axis(largest: float = 0.0) -> Axis:
    """It grows in a few large steps, so that it seldom jumps."""
    top = next((top for top in (0.15, 0.25, 0.5) if largest <= top), 1.0)
    return Axis("Loss (€, per €1 of the bank's funding)", 0, top, "{:.3f}".format)


def pi_slider(default: float) -> Slider:
    return Slider(
        default,
        "Connectivity",
        symbol="π",
        unit="how widely debts are spread",
        low=0,
        high=1,
        step=0.01,
    )


def liquidity_slider(default: float, low: float, high: float) -> Slider:
    return Slider(
        default,
        "Market liquidity",
        symbol="λ",
        unit="ease of selling",
        low=low,
        high=high,
        step=0.01,
    )


def cosine_sliders(default: Sequence[float], high: float = 1.0) -> BankSliders:
    label = "Overlap with bank 0's assets"
    return BankSliders(default, label, ("1", "2", "3"), low=0, high=high, step=0.01)


def threshold_lines(x: Any, low: Any, high: Any) -> list[Series]:
    """The two thresholds on pi. Outside 0 to 1 there is no network, and so no line."""
    return [
        Series("", x, _among_networks(low), theme.DEFAULT),
        Series("", x, _among_networks(high), theme.INK, dashed=True),
    ]


def draw_window(
    curve: Curve, across: Axis, x: Any, ends: Any, current: float, points: Sequence[Points] = ()
) -> None:
    """The safe window between its two ``ends``, at each ``x``. The region "both" is shaded twice,
    and lies outside the named regions beside it."""
    low, high = ends
    bands = [
        Band("safe", x, np.minimum(low, high), high, theme.SAFE),
        Band("bank 1 defaults", x, 0, np.minimum(low, high), theme.DEFAULT),
        Band("", x, np.minimum(low, high), low, theme.DEFAULT),
        Band("another bank defaults", x, np.maximum(low, high), 1, theme.DEFAULT),
        Band("both", x, np.minimum(low, high), low, theme.DEFAULT),
    ]
    title, lines = "Who defaults next, after bank 0?", threshold_lines(x, low, high)
    curve.draw(title, across, UPRIGHT_PI, lines, points, bands=bands, current=current)


def _among_networks(pis: Any) -> Any:
    seen = (np.asarray(pis) >= 0) & (np.asarray(pis) <= 1)
    return np.where(np.convolve(seen, [1, 1, 1], "same") > 0, np.clip(pis, 0, 1), np.nan)


def draw_losses(
    bars: StackedBars,
    losses: diversity.FirstRound,
    title: str = "What bank 0's default costs the others",
    axis: Axis | None = None,
    scale: float = 1.0,
    names: Sequence[str] = ("Bank 1", "Bank 2", "Bank 3"),
) -> None:
    """A bar for each of the first creditors, as many as there are ``names``."""
    economy, shown = losses.economy, slice(len(names))
    bars.draw(
        title,
        names,
        [
            Part("price loss", scale * economy.price_losses[shown], theme.FIRE_SALE),
            Part("loan loss", scale * losses.loan_losses[shown], theme.DEFAULT, hollow=True),
        ],
        axis or loss_axis(losses.losses.max()),
        limit=scale * economy.equity,
        limit_label="equity: past it, a bank defaults",
    )


def first_failures(losses: diversity.FirstRound) -> str:
    if losses.resilient:
        return "no other bank defaults"
    return failing(chosen(losses.economy.names[1:], losses.failed))


def describe_window(analysis: diversity.Resilience) -> str:
    if analysis.window is None:
        return "no connectivity is safe"
    low, high = (f"{end:.3f}".rstrip("0").rstrip(".") for end in analysis.window)
    if low == high:
        return (
            "only "
            + {"0": "the ring", "1": "the complete network"}.get(low, f"connectivity {low}")
            + " is safe"
        )
    if (low, high) == ("0", "1"):
        return "every network is safe"
    return f"the safe networks run from connectivity {low} to {high}"


def calibration(economy: diversity.Economy) -> str:
    return (
        "Each bank's funding, all that its depositors and owners put in, is €1. "
        f"Our numbers: ℓ = {economy.interbank:g}, c = {economy.cash:g}, d = {economy.deposits:g}, "
        f"p₀ = {economy.asset_value:g}, squared length of a portfolio = {economy.norm_squared:g}."
    )


class CascadeScene(RoundsScene):
    """A scene that plays the cascade after the run on bank 0.

    The result is a `diversity.FirstRound`, with ``clearing``, the whole cascade.
    """

    positions = ByBank(SQUARE, pair=True)
    _look = {"shocked": ("0",), "states": STATES, "amounts": False}
    _baseline = ECONOMY

    @property
    def economy(self) -> diversity.Economy:
        """The scene's own economy, with the numbers that its parameters set."""
        names = self.parameters.keys() & {"cosines", "market_liquidity", "interbank"}
        return self._baseline.replace(**{name: getattr(self, name) for name in names})

    def build_cascade(self, width: int, height: int) -> None:
        """Make ``view`` and ``player``."""
        self._build_rounds(width, height, milliseconds=900)

    def draw_cascade(self, result: Cascade) -> str:
        """Draw the round on screen, and return what happens in words."""
        state = self._on_screen(result.clearing)
        step, last = self.player.shown, self.player.last
        standing, worth = np.flatnonzero(~state.defaulted), state.net_worth.round(10) + 0.0
        fallen = f"{theme.counted(state.defaulted.sum(), 'bank')} down"
        title = f"Round {step} of {last}: {fallen if step else 'all is well'}"
        if step == last:
            title = "Only bank 0 defaults" if last == 1 else f"After {last} rounds: {fallen}"
        left = worth / self.economy.equity
        tags = {state.names[bank]: f"{left[bank]:.0%} of equity left" for bank in standing}
        self.draw_network(title, result.network, state, tags=tags, widest=self.economy.interbank)
        return _describe_rounds(result.clearing, step)

    def frame_of(self, result: Cascade) -> DataFrame:
        """The round on screen, beside the first losses of the banks other than bank 0."""
        step, clearing = self.player.shown, result.clearing
        state = self._on_screen(clearing)
        frame = result.model.to_frame().reindex(clearing.names)
        return frame.assign(
            fails_first=state.defaulted & (clearing.default_round == 2),
            fails_in_round=np.where(state.defaulted, clearing.default_round, np.nan),
            round=step,
            defaulted=state.defaulted,
            net_worth=state.net_worth,
        )

    def caution(self) -> str:
        return self.economy.note()

    def footnote(self) -> str:
        return (
            "The paper asks whether a second bank defaults. Who follows is our extension, with "
            f"portfolios that we built. {calibration(self.economy)}"
        )


class Cascade(Outcome):
    """First-round losses, with the ``network`` and its whole ``clearing``."""

    def __init__(self, losses: diversity.FirstRound, network: Any, weights: Any = None) -> None:
        clearing = diversity.cascade(losses.economy, network, weights=weights)
        super().__init__(losses, {"fails_in_round": clearing.default_round[1:]})
        vars(self).update(network=network, clearing=clearing)


def cascade_in(economy: diversity.Economy, pi: float, weights: Any = None) -> Cascade:
    network = diversity.network(economy.banks, economy.interbank, pi)
    return Cascade(diversity.first_round(economy, pi), network, weights)


def _describe_rounds(clearing: Clearing, step: int) -> str:
    names, when, last = clearing.names, clearing.default_round, len(clearing.rounds) - 1
    if step == 0:
        return "Round 0: all is well, until bank 0's depositors all want their money."
    if step < last:
        return f"Round {step}: {failing(chosen(names, when == step))}, and prices fall."
    if last == 1:
        return "No other bank defaults when bank 0 does."
    total = clearing.defaulted.sum()
    count = f"all {total}" if total == len(names) else f"{total} of {len(names)}"
    end = "The losses spread, and in the end" if (when > 2).any() else "In the end"
    return f"After bank 0, {failing(chosen(names, when == 2))}. {end} {count} banks default."
