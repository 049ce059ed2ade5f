"""From the files and flags of ``finnet stress`` to a stress test, with notes on its assumptions."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from ...core.errors import InputError
from ...core.matrices import COMMON_ASSET
from ...core.network import Network
from ...core.system import ASSUMED_CAPITAL_RATIO, ASSUMED_INTERBANK_SHARE, BankingSystem
from ...files.stress_inputs import securities_of
from ...models import stress
from ...models.stress.assumptions import assume_sheets
from ...models.stress.rules import RULE_PARAMETERS, RULES, parameters_of, standard_rules
from ._stress_files import Files, idle_flags
from ._stress_flags import EVERY

_SETTINGS = ("default_cost", "cross_holding", "common_share")
_NEEDS = {
    "cross_holding": "shares",
    "share_holdings": "shares",
    "price_impact": "fire-sales",
    "capital_rule": "fire-sales",
}


def stress_test(files: Files, arguments: Namespace) -> tuple[stress.StressTest, list[str]]:
    system = files.system
    notes = [*getattr(system, "network", system).notes, *idle_flags(arguments)]  # type: ignore[union-attr]
    if isinstance(system, Network):
        system = _assumed_system(system, files, arguments, notes)
    elif arguments.capital_ratio is not None or arguments.interbank_share is not None:
        raise InputError(
            "--capital-ratio and --interbank-share shape assumed balance sheets. "
            "Leave them out, since these are given."
        )
    if arguments.holdings and arguments.common_share is not None:
        raise InputError("--common-share shapes assumed holdings. Leave it out: these are given.")
    channels, holdings = _channels(system, arguments), files.holdings
    if "debts" in (arguments.channels or ()) and "debts" not in system.ties:
        notes.append("No bank owes another anything, so the channel debts passes on no loss.")
    falls = any((arguments.asset_shock or {}).values())
    trades = ("fire-sales" in channels or falls) and arguments.common_share is None
    if trades and not holdings and (holdings := securities_of(files.sheets, system.names)):
        notes.append("The balance sheets' securities are taken as one common asset.")
    assets = [a for held in holdings.values() for a in held] or system.asset_names or [COMMON_ASSET]
    settings: dict[str, Any] = {name: getattr(arguments, name) for name in _SETTINGS}
    whose = {"asset_shock": assets, "price_impact": assets, "capital_rule": system.names}
    settings |= {name: _by_name(getattr(arguments, name), names) for name, names in whose.items()}
    shocks, chosen = _shocks(system, arguments)
    test = stress.StressTest(
        system,
        shocks,
        debts="debts" in channels,
        shares="shares" in channels,
        fire_sales="fire-sales" in channels,
        share_holdings=files.stakes,
        holdings=holdings or None,
        rule=rules_of(arguments).get(arguments.rule),
        **{name: value for name, value in settings.items() if value is not None},
    )
    notes.append(test.describe_shock())
    if chosen:
        notes.append("That shock was chosen as an example. Set your own with --shock NAME=SHARE.")
    elif not shocks and arguments.asset_shock is None:
        notes.append(f"Add one with --{'asset-shock ASSET' if holdings else 'shock NAME'}=SHARE.")
    return test, [*notes, *test.assumptions()]


def rules_of(arguments: Namespace) -> dict[str, Any]:
    given = {name: x for name in RULE_PARAMETERS if (x := getattr(arguments, name)) is not None}
    used = parameters_of(RULES[arguments.rule]) if arguments.rule else []
    for name in [] if arguments.compare_rules else [name for name in given if name not in used]:
        able = next(key for key, kind in RULES.items() if name in parameters_of(kind))
        raise InputError(f"--{name} has no effect here. Add --rule {able}, or --compare-rules.")
    return standard_rules(**given)


def _by_name(shares: dict[str, float] | None, names: Iterable[str]) -> Any:
    """One share for all if no name was given, and otherwise a dict."""
    if not shares or EVERY not in shares:
        return shares
    own = {name: share for name, share in shares.items() if name != EVERY}
    return dict.fromkeys(names, shares[EVERY]) | own if own else shares[EVERY]


def _channels(system: BankingSystem, arguments: Namespace) -> set[str]:
    channels = arguments.channels
    if channels is None:
        on = {"shares": arguments.share_holdings or "shares" in system.ties}
        on["fire-sales"] = arguments.holdings or "holdings" in system.ties
        channels = {"debts", *filter(on.get, on)}
    for setting, channel in _NEEDS.items():
        if getattr(arguments, setting) is not None and channel not in channels:
            raise InputError(
                f"--{setting.replace('_', '-')} has no effect without the channel {channel}. "
                "Add it to --channels."
            )
    return channels


def _assumed_system(
    network: Network, files: Files, arguments: Namespace, notes: list[str]
) -> BankingSystem:
    own, share = dict(arguments.capital_ratio or {}), arguments.interbank_share
    capital = own.pop(EVERY, ASSUMED_CAPITAL_RATIO)
    share = ASSUMED_INTERBANK_SHARE if share is None else share
    try:
        system, words = assume_sheets(network, capital, share, own, files.holdings)
    except InputError as error:
        raise InputError(f"{error} The flags are --capital-ratio and --interbank-share.") from None
    flags = "--interbank-share and " * bool(network.debts.any()) + "--capital-ratio"
    notes.append(f"{words} Change this with {flags}, or give --balance-sheets FILE.")
    return system


def _shocks(system: BankingSystem, arguments: Namespace) -> tuple[dict[str, float], bool]:
    """The shocks to banks, and whether they are an example of our own."""
    shocks = dict(arguments.shock or ())
    if len(shocks) < len(arguments.shock or ()):
        raise InputError("--shock names a bank twice. Give each bank one share.")
    if shocks or arguments.asset_shock or arguments.balance_sheets or arguments.holdings:
        return shocks, False
    return stress.opening_shock(system), True
