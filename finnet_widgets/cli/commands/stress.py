"""``finnet stress``: clear a network file and rank its banks by threat index."""

from __future__ import annotations

import argparse
import math
import sys
from typing import TYPE_CHECKING, Any

from ...core.errors import InputError, listing
from ...core.network import Network
from ...core.system import ASSUMED_CAPITAL_RATIO, ASSUMED_INTERBANK_SHARE, BankingSystem
from ...data.readers import read_balance_sheets, read_network
from ...data.readers.options import CHOICES
from ...data.sheets import system_from_sheets
from ..output import FORMATS, print_note, print_rows

if TYPE_CHECKING:
    from ...models.threat.index import ThreatAnalysis

MOST_BANKS_WITH_ROUNDS = 3000
"""Every round keeps a state of every bank, so a long cascade in a large network is too costly."""

_FILE_OPTIONS = {
    "rows": "who is in the rows of a matrix, or under 'from' in an edge list",
    "missing": "count empty and 'not available' cells as zero",
    "negative": "leave out negative amounts",
    "self_loans": "leave out what a bank owes itself",
    "decimal": "the decimal mark, '.' or ',', where 1.234 is ambiguous",
}


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "stress",
        help="clear a network file and print each bank's ratio and threat index",
        description="Clear a network and rank its banks by threat index. "
        "Write a share as 0.3 or 30%.",
    )
    parser.set_defaults(run=run)
    parser.add_argument("file", metavar="FILE", help="a labelled matrix or an edge list (CSV, TSV)")
    parser.add_argument("--format", choices=FORMATS, default="table")

    scenario = parser.add_argument_group("the scenario")
    scenario.add_argument(
        "--balance-sheets", metavar="FILE", help="a table of each bank's outside assets and debts"
    )
    scenario.add_argument(
        "--shock",
        type=_shock,
        nargs="+",
        action="extend",
        metavar="NAME=SHARE",
        help="this bank loses this share of its outside assets",
    )
    for flag, meaning, default in (
        ("--capital-ratio", "assumed equity over assets", ASSUMED_CAPITAL_RATIO),
        ("--interbank-share", "assumed interbank position over assets", ASSUMED_INTERBANK_SHARE),
        ("--default-cost", "the share of a defaulter's assets that is lost", 0),
    ):
        scenario.add_argument(
            flag, type=_share, metavar="SHARE", help=f"{meaning} (default: {default:g})"
        )

    reading = parser.add_argument_group("reading the files")
    for option, meaning in _FILE_OPTIONS.items():
        reading.add_argument(
            f"--{option.replace('_', '-')}",
            choices=CHOICES[option],
            metavar="MARK" if option == "decimal" else None,
            help=meaning,
        )
    reading.add_argument("--encoding", help="for text that is neither Unicode nor Windows-1252")


def run(arguments: argparse.Namespace) -> int:
    from ...models.threat.index import analyse

    options = {option: getattr(arguments, option) for option in (*_FILE_OPTIONS, "encoding")}
    network = read_network(arguments.file, **options)
    notes = list(network.notes)
    make_system = _assumed_system if arguments.balance_sheets is None else _given_system
    system = make_system(network, arguments, notes)
    shocks = _shocks(system, arguments, notes)
    if arguments.default_cost:
        notes.append(f"A defaulter loses {_percent(arguments.default_cost)} of its assets.")
    analysis = analyse(
        system.shocked(shocks),
        default_cost=arguments.default_cost or 0.0,
        keep_rounds=len(network) <= MOST_BANKS_WITH_ROUNDS,
    )

    rows = _rows(analysis)
    for note in notes:
        print_note(note, sys.stdout if arguments.format == "table" else sys.stderr)
    if arguments.format == "table":
        print()
        ranked = sorted(rows, key=lambda row: (-row["threat_index"], row["ratio"]))
        print_rows(ranked, "table")
        print(f"\n{_summary(ranked)}")
    else:
        print_rows(rows, arguments.format)
    return 0


def _assumed_system(
    network: Network, arguments: argparse.Namespace, notes: list[str]
) -> BankingSystem:
    from ...models.stress import describe_assumption

    capital, share = arguments.capital_ratio, arguments.interbank_share
    capital = ASSUMED_CAPITAL_RATIO if capital is None else capital
    share = ASSUMED_INTERBANK_SHARE if share is None else share
    notes.append(
        f"{describe_assumption(capital, share)} Change this with --interbank-share and "
        "--capital-ratio, or give --balance-sheets FILE."
    )
    try:
        return BankingSystem.assumed(network, capital, share)
    except InputError as error:
        raise InputError(f"{error} The flags are --capital-ratio and --interbank-share.") from None


def _given_system(
    network: Network, arguments: argparse.Namespace, notes: list[str]
) -> BankingSystem:
    if arguments.capital_ratio is not None or arguments.interbank_share is not None:
        raise InputError(
            "--capital-ratio and --interbank-share shape assumed balance sheets. "
            "Leave them out, or leave out --balance-sheets."
        )
    sheets = read_balance_sheets(
        arguments.balance_sheets,
        missing=arguments.missing,
        decimal=arguments.decimal,
        encoding=arguments.encoding,
    )
    notes.extend(f"Balance sheets: {note}" for note in sheets.attrs["notes"])
    try:
        return system_from_sheets(network, sheets)
    except InputError as error:
        raise InputError(f"{arguments.balance_sheets}: {error}") from None


def _shocks(
    system: BankingSystem, arguments: argparse.Namespace, notes: list[str]
) -> dict[str, float]:
    from ...models.stress import opening_shock

    if arguments.shock:
        shocks = dict(arguments.shock)
        if len(shocks) < len(arguments.shock):
            raise InputError("--shock names a bank twice. Give each bank one share.")
        notes.append(f"Shock: {_describe_shocks(shocks)}.")
    elif arguments.balance_sheets is None:
        shocks = opening_shock(system)
        notes.append(
            f"No shock was given, so one was chosen as an example: {_describe_shocks(shocks)}. "
            "Set your own with --shock NAME=SHARE."
        )
    else:
        shocks = {}
        notes.append("No shock was applied. Add one with --shock NAME=SHARE.")
    return shocks


def _describe_shocks(shocks: dict[str, float]) -> str:
    return listing(
        f"{name} loses {_percent(share)} of its outside assets" for name, share in shocks.items()
    )


def _rows(analysis: ThreatAnalysis) -> list[dict[str, Any]]:
    clearing = analysis.clearing
    columns: dict[str, Any] = {
        "name": analysis.system.names,
        "ratio": clearing.ratios.tolist(),
        "threat_index": analysis.threat_index.tolist(),
        "defaulted": clearing.defaulted.tolist(),
    }
    if clearing.rounds:
        columns["default_round"] = clearing.default_round.tolist()
    columns |= {"payment": clearing.payments.tolist(), "equity": clearing.equity.tolist()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _summary(ranked: list[dict[str, Any]]) -> str:
    defaulters = [row for row in ranked if row["defaulted"]]
    if not defaulters:
        return "No bank defaults, so every threat index is 0."
    verb = "defaults" if len(defaulters) == 1 else "default"
    count = f"{len(defaulters):,} of {len(ranked):,} banks {verb}."
    top, weakest = defaulters[0], min(defaulters, key=lambda row: row["ratio"])
    if not top["threat_index"]:
        return f"{count} A little more cash would go to senior debt or default costs alone."
    contrast = "" if weakest is top else f", though {weakest['name']} is the weakest"
    return (
        f"{count} A rescue does most good at {top['name']}, where each unit of cash raises "
        f"repayments by {top['threat_index']:.2f}{contrast}."
    )


def _percent(share: float) -> str:
    return f"{100 * share:g}%"


def _share(text: str) -> float:
    number = text.strip()
    try:
        share = float(number[:-1]) / 100 if number.endswith("%") else float(number)
    except ValueError:
        share = math.nan
    if not 0 <= share <= 1:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a share from 0 to 1. Write it as 0.3 or 30%."
        )
    return share


def _shock(text: str) -> tuple[str, float]:
    name, _, share = text.rpartition("=")
    if not name.strip():
        raise argparse.ArgumentTypeError(
            f"{text!r} is not NAME=SHARE, as in US=30%. Put FILE before --shock."
        )
    return name.strip(), _share(share)
