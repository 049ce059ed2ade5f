"""The workbench: the explorer for any network, with all channels and five more views."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Self

import ipywidgets as widgets

from ....core.clearing import Clearing
from ....core.errors import InputError, listing
from ....core.network import Network
from ....core.posterior import LINK_CHANCE
from ....core.simulation import Progress
from ....core.system import BankingSystem
from ....data import demange
from ....files import scenarios
from ....models import stress, threat
from ....models.stress import assumptions
from ....models.stress.credible import posterior_in_steps
from ....models.stress.rankings import rank_in_steps
from ....models.stress.reconstructions import reconstruct_in_steps
from ....models.stress.rules import RULE_PARAMETERS
from ...components import Choice, ParameterPanel, Slider, Switch, theme
from ...components.drawers import Drawers
from ...components.layout import Words, button, highlight, reveal, row
from ...components.parameters import Menu, set_by_hand, share_slider
from .. import sources
from ..network import MOST_WITH_ROUNDS, NetworkExplorer
from . import views
from .data import EXAMPLE, NO_ASSET_CHOSEN, OWN_VALUES
from .loader import Loader
from .own_values import OwnValues
from .report import stress_report
from .rules import RulesView, WithRules, with_visible_rounds
from .settings import channels_of, with_named_ties, with_one_selected
from .spread import ReconstructionsView

_TABS = {
    "cascade": "Cascade",
    "losses": "Losses",
    "rankings": "Rankings",
    "rescue": "Rescue",
    "reconstructions": "Reconstructions",
    "rules": "Rules",
}
_CHANNELS = ("debts", "shares", "fire_sales")
_ASSUMED = ("cross_holding", "common_share", "price_impact", "capital_rule")
_ALL_ASSETS = "all of them"
_FIRST_COST = 0.1
_OF_ASSETS = "Banks hold the same assets. One that must sell lowers the price for all the others."


class Workbench(WithRules):
    """`NetworkExplorer` with the settings of a `stress.StressTest`, which explains them.

    Attributes:
        showing: the view: "cascade", "losses", "rankings", "rescue", "reconstructions" or "rules"
        shocked_asset: the asset that ``asset_shock`` hits; "" is all of them
        other_asset_shocks: {asset: fall} for further assets. Passing a dict as ``asset_shock`` sets
            all three
        own_price_impacts, own_capital_rules, own_capital_ratios: {asset or bank: share} for those
            that differ from the slider. Passing a dict as the slider's value sets them
        rule: a key such as "furfine", with ``recovery`` and the other sliders; a rule of the module
            valuation; or your own function, which ``own_rule`` then holds
        own_impact: holds a function that was passed as ``price_impact``
        redraw_by: "matchings" or "posterior", in which ``link_chance`` is the prior's p
        budget: the rescue budget, as a share of `stress.shortfall`
        policy: one of `stress.POLICIES`, or "selected" for all to the selected bank
        test: the `stress.StressTest` on screen: not a parameter
        result: by view: a `threat.ThreatAnalysis`, `stress.Losses`, `stress.Rankings`,
            `views.Rescues`, `stress.Reconstructions` or `stress.RuleComparison`
    """

    kind = "workbench"

    showing = Choice("cascade", "View", _TABS).tag(slow=True)
    debts = Switch(True, "Debts")
    cross_holding = share_slider(assumptions.CROSS_HOLDING, "Equity that creditors own", 0.9)
    common_share = share_slider(assumptions.COMMON_SHARE, "Outside assets held in common")
    price_impact = share_slider(assumptions.PRICE_IMPACT, "Price fall if all is sold")
    capital_rule = share_slider(0.0, "Equity required per unsold asset", 0.5)
    sort_by = Choice("size", "Sort by", views.MEASURES)
    trial_shock = share_slider(assumptions.TRIAL_SHOCK, "Loss of every bank, for the Shapley value")
    redraw_by = Choice(
        "matchings",
        "Redraw the debts by",
        {"matchings": "three matchings", "posterior": "the posterior"},
    ).tag(slow=True)
    link_chance = Slider(
        LINK_CHANCE, "Prior chance of each debt", unit="%", low=0.05, high=1, step=0.05
    )
    budget = share_slider(0.25, "Budget, as a share of what the defaulters lack")
    policy = Choice(
        "threat", "Who gets the cash", {**stress.POLICIES, "selected": "all to the selected bank"}
    )

    def __init__(self, system: Any = None, **parameters: Any) -> None:
        if system is None and "system" not in parameters:
            system = sources.with_source(demange.six_countries(), "network", EXAMPLE)
            parameters = {"shocks": {"Italy": 0.5}, "selected": "Italy", **parameters}
        system = Workbench.system.check(parameters.pop("system", system))
        given = with_named_ties(getattr(system, "network", system), parameters)
        self._firsts: dict[str, tuple[Any, Any]] = {}  # what `show_first` chose for each view
        self._arranged: Any = None
        super().__init__(system, **channels_of(system) | given)

    @property
    def test(self) -> stress.StressTest:
        is_named = self.shocked_asset or self.other_asset_shocks
        settings = {name: getattr(self, name) for name in (*_CHANNELS, *_ASSUMED, "default_cost")}
        for name, names in (
            ("price_impact", self.asset_names),
            ("capital_rule", self.system.names),
        ):
            if own := getattr(self, OWN_VALUES[name]):
                settings[name] = dict.fromkeys(names, settings[name]) | own
        settings["price_impact"] = self._own_impact() or settings["price_impact"]
        return stress.StressTest(
            self._sheets(),
            self.shocks,
            asset_shock=self._falls if is_named else self.asset_shock,
            share_holdings=self.share_holdings or None,
            holdings=self.holdings or None,
            rule=self._chosen_rule(),
            **settings,
        )

    def build(self) -> Any:
        _, cascade = super().build()
        self.views: dict[str, Any] = {
            "losses": views.LossesView(),
            "rankings": views.RankingsView(),
            "rescue": views.RescueView(),
            "reconstructions": ReconstructionsView(),
            "rules": RulesView(),
        }
        self._layouts = {"cascade": cascade, **{n: view.columns for n, view in self.views.items()}}
        self._cost = self.default_cost or _FIRST_COST
        self.cost_switch = widgets.Checkbox(description="Default costs", indent=False)
        self.cost_switch.observe(self._on_cost_switch, "value")
        switches = [*(getattr(Workbench, c).control(self) for c in _CHANNELS), self.cost_switch]
        channels = row(Words("Losses spread through", "finnet-heading"), *switches)
        self.asset_menu = Menu("Selected asset", self._on_asset_menu)
        channels.control_name, self.asset_menu.control_name = "channels", "shocked_asset"
        controls = [channels, self.bank_menu, self.shock_slider, self.asset_menu, "asset_shock"]
        controls += ["click_action", "ranking", self.player, "sort_by", "trial_shock"]
        return [
            *controls,
            "budget",
            "policy",
            "redraw_by",
            "link_chance",
            "rule",
            *RULE_PARAMETERS,
        ], cascade

    def extra_drawers(self) -> Any:
        self.loader = Loader(self)
        sliders = ["capital_ratio", "interbank_share", *_ASSUMED, "default_cost"]
        assumed = ParameterPanel(self, sliders)
        self.panel.controls.update(assumed.controls)
        self._forget = button("Forget my shareholdings and assets", self.forget_ties)
        self.own_values = OwnValues(self)
        self._linear = button("Use the linear price impact", lambda: self.edit(own_impact=""))
        drawer = widgets.VBox([assumed, self.own_values, row(self._forget, self._linear)])
        return {"Your data": self.loader, "Assumptions": drawer, **super().extra_drawers()}

    @property
    def inputs(self) -> Drawers:
        return self.drawers

    def show_first(
        self,
        charts: Sequence[int | Sequence[int]] | None = None,
        controls: Sequence[str] | None = None,
    ) -> Self:
        """As for any explorer, but for the present view only. "channels" is the four switches."""
        super().show_first(charts, controls)
        before = self._firsts.get(self.showing, (None, None))
        self._firsts[self.showing] = (
            charts or before[0],
            before[1] if controls is None else controls,
        )
        return self

    def compute(self) -> Any:
        self._arrange()
        self._explained = self._defined = ""
        test = self.test
        self._explained = " ".join(test.assumptions())
        if self.showing == "losses":
            return stress.split_losses(test)
        if self.showing == "rankings":
            return rank_in_steps(test, trial_shock=self.trial_shock)
        if self.showing == "rescue":
            return self._rescues(test)
        if self.showing == "reconstructions":
            if not self._network.debts.any():
                raise InputError("No bank owes another anything, so there is nothing to redraw.")
            if self.redraw_by == "posterior":
                return posterior_in_steps(test, p=self.link_chance)
            return reconstruct_in_steps(test)
        if self.showing == "rules":
            settings = (f"{name} {theme.percent(getattr(self, name))}" for name in RULE_PARAMETERS)
            self._defined = f"The rules use {listing(settings)}. {views.ON_RULES}"
            return stress.compare_rules(test, [*self.rules().values()])
        # Under a capital rule most rounds only move the price a little.
        is_gradual = self.fire_sales and test.capital_rules.any()
        rounds = len(test.names) <= MOST_WITH_ROUNDS and not is_gradual
        clearing = test.clear(keep_rounds=rounds)
        clearing = with_visible_rounds(clearing) if test.rule else clearing
        return threat.ThreatAnalysis(
            test.shocked_system, clearing, stress.threat_index(test, clearing)
        )

    def draw(self, result: Any) -> str:
        if self.showing == "cascade":
            return super().draw(result)
        self.editor.show(self._sheets(), self.bank_menu.options, self._selected)
        view = self.views[self.showing]
        view.unit = self.money_unit
        if self.showing != "rankings":
            return f"{self._describe_shocks()} {view.draw(result)}".lstrip()
        self._defined = " ".join(result.notes)
        return f"{self._describe_shocks()} {view.draw(result, self.sort_by)}".lstrip()

    def draw_network(self, title: str, system: BankingSystem, state: Clearing, **rest: Any) -> None:  # type: ignore[override]
        test = self.test if self.shares or self.fire_sales or self._has("holdings") else None
        if test and (self.shares or self.fire_sales):
            system = test.system_in(state)
            if self._has("shares"):  # assumed stakes would only double every arrow
                rest.update(stakes=test.stakes, stake_format=theme.percent)
        ties = views.ties_in(test, state) if test else {}
        super().draw_network(title, system, state, **rest, **ties)

    def _describe_round(self, clearing: Clearing, step: int) -> str:
        if self.rule == Workbench.rule.default_value:
            return super()._describe_round(clearing, step)
        return views.describe_values(self.test, self._on_screen(clearing), self.money_unit)

    def caution(self) -> str:
        said = [super().caution()]
        said += self._rule_in_words(self.showing == "cascade") * (self.showing != "rules")
        if self.showing == "reconstructions" and self.redraw_by == "posterior":
            said.append(f"The prior gives each debt a chance of {theme.percent(self.link_chance)}.")
        return " ".join(filter(None, said))

    def _draw_ranking(self, result: threat.ThreatAnalysis, state: Clearing, is_final: bool) -> str:
        if self._is_tied_by_assets:
            return views.draw_equity_lost(self.bars, self.test, state) * is_final
        return super()._draw_ranking(result, state, is_final)

    def footnote(self) -> str:
        return " ".join(filter(None, [super().footnote(), self._explained, self._defined]))

    def picture_height(self, banks: int) -> int:
        return views.HEIGHT  # the same for any network, since an upload can replace it

    def to_html(self, progress: Progress | None = None) -> str:
        """A report of every view at the present settings, in one file that needs no other."""
        test = self.test
        return stress_report(
            test,
            notes=[sources.describe_sources(self.system), super().footnote()],
            budget=self.budget * stress.shortfall(test),
            policy=self.policy if self.policy in stress.POLICIES else "threat",
            trial_shock=self.trial_shock,
            spread=self.result
            if self.showing == "reconstructions" and not self.job.unfinished
            else None,
            rules=[*self.rules().values()],
            progress=progress,
        )

    def _stored(self, content: bytes) -> dict[str, Any]:
        with suppress(InputError):
            return scenarios.from_text(content, NetworkExplorer.kind)
        return super()._stored(content)

    def _rescues(self, test: stress.StressTest) -> Iterator[tuple[float, views.Rescues]]:
        budget, done = self.budget * stress.shortfall(test), {}
        policies = list(dict.fromkeys([self.policy, *stress.POLICIES]))
        for count, policy in enumerate(policies, 1):
            if policy == "selected":
                done[policy] = stress.inject(test, {self._selected: budget})
            else:
                done[policy] = stress.rescue(test, budget, policy)
            if len(test.names) > MOST_WITH_ROUNDS or count == len(policies):
                ordered = {p: done[p] for p in Workbench.policy.options if p in done}
                yield count / len(policies), views.Rescues(test.size, budget, self.policy, ordered)

    def _above_controls(self) -> list[widgets.DOMWidget]:
        self._tabs = {
            view: button(words, partial(set_by_hand, self, "showing", view))
            for view, words in _TABS.items()
        }
        return [row(*self._tabs.values(), css="finnet-row finnet-choices")]

    def _arrange(self) -> None:
        """Show the present view's charts, and only the controls that act on it."""
        view, controls, assets = self.showing, self.panel.controls, self.asset_names
        opens = self.views.get(view, NetworkExplorer)
        first = opens.first_controls
        if self._leads_with_assets:
            swapped = {"selected": "shocked_asset", "shock": "asset_shock"}
            first = [swapped.get(name, name) for name in first]
        title, usual = opens.title, opens.first_charts
        if view == "cascade" and self._is_tied_by_assets:
            title, usual = "Who holds what", (0, 2)
        elif view == "reconstructions" and self.redraw_by == "posterior":
            usual = (0, 1)
        if self._arranged != (title, usual, first):
            self._arranged = title, usual, first
            self.premise = _OF_ASSETS if self._is_tied_by_assets else NetworkExplorer.premise
            charts, chosen = self._firsts.get(view, (None, None))
            first = first if chosen is None else chosen
            self._show(title, self._layouts[view], charts or usual, first)
        for name, tab in self._tabs.items():
            highlight(tab, name == view)
        shown = {
            "click_action": view == "cascade",
            "step": view == "cascade",
            "ranking": view == "cascade" and not self._is_tied_by_assets,
            "sort_by": view == "rankings",
            "trial_shock": view == "rankings",
            "budget": view == "rescue",
            "policy": view == "rescue",
            "redraw_by": view == "reconstructions",
            "link_chance": view == "reconstructions" and self.redraw_by == "posterior",
            **{name: view == "rules" or name in self._rule_parameters for name in RULE_PARAMETERS},
            "shocked_asset": len(assets) > 1,
            "price_impact": not self.own_impact,
            "cross_holding": not self._has("shares"),
            "common_share": not self._has("holdings"),
        }
        for name, is_shown in shown.items():
            reveal(controls[name], is_shown)
        reveal(self._linear, bool(self.own_impact))
        reveal(self._forget, self._has("shares") or self._has("holdings"))
        self.show_settings()
        self.asset_menu.offer(
            [_ALL_ASSETS, *sorted(assets, key=str.casefold)], self.shocked_asset or _ALL_ASSETS
        )
        self.cost_switch.value = bool(self.default_cost)
        self.loader.show(self.system)
        banks = self._menu_names()
        assumed = {"capital_ratio": banks} if isinstance(self.system, Network) else {}
        self.own_values.show({"price_impact": assets, "capital_rule": banks, **assumed})
        if view != "cascade":
            self.bank_menu.offer(banks, self._selected)

    def _menu_names(self) -> list[str]:
        network = self._network
        if len(network) <= MOST_WITH_ROUNDS:
            return list(network.names)
        largest = (-network.debts - network.claims).argsort()[:50]
        return list(dict.fromkeys([self._selected, *(network.names[bank] for bank in largest)]))

    def _closing_title(self) -> str:
        on = [c for c in _CHANNELS if c != "debts" or self._network.debts.any()]
        channels = [channel.replace("_", " ") for channel in on if getattr(self, channel)]
        channels += ["default costs"] * bool(self.default_cost)
        return f"After losses spread through {listing(channels)}" if channels else "After the shock"

    def _on_cost_switch(self, change: Any) -> None:
        if change.new != bool(self.default_cost):
            self._cost = self.default_cost or self._cost
            set_by_hand(self, "default_cost", self._cost * change.new)

    def _on_asset_menu(self, asset: str) -> None:
        """As with banks, each asset keeps its fall. "all of them" gives them all the slider's."""
        with self.by_hand():
            if asset == _ALL_ASSETS:
                self.update(**NO_ASSET_CHOSEN)
            elif self.shocked_asset or self.other_asset_shocks:
                self.update(**with_one_selected(self._falls, asset))
            else:
                self.shocked_asset = asset
