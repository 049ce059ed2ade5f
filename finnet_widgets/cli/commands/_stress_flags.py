"""The flags of ``finnet stress``."""

from __future__ import annotations

import argparse
import math
from typing import Any

from ...core.errors import listing
from ...core.posterior import LINK_CHANCE
from ...core.reconstruction import ALL_METHODS
from ...core.system import ASSUMED_CAPITAL_RATIO, ASSUMED_INTERBANK_SHARE
from ...files.readers.options import CHOICES
from ...files.stress_inputs import TOTALS_CHOICES
from ...models.stress import POLICIES, assumptions
from ...models.stress.rules import RULE_PARAMETERS, RULES, parameters_of
from ..output import FORMATS

SWITCHES = ("debts", "shares", "fire-sales")

_FILE_OPTIONS = {
    "rows": "who is in the rows of a matrix or under 'from' in a list; or the rows of holdings",
    "missing": "count empty and 'not available' cells as zero",
    "negative": "leave out negative amounts",
    "self_loans": "leave out what a bank owes itself",
    "decimal": "the decimal mark, '.' or ',', where 1.234 is ambiguous",
    "totals": "whether a row that equals the sum of the others is a total or a bank",
    "layout": "the layout of a table that could be read in two ways",
}
_ASSUMPTIONS = (
    ("--interbank-share", "assumed interbank position over assets", ASSUMED_INTERBANK_SHARE),
    ("--default-cost", "the share of a defaulter's assets that is lost", 0),
    ("--cross-holding", "the share of a bank that its creditors own", assumptions.CROSS_HOLDING),
    ("--common-share", "the share of outside assets held in common", assumptions.COMMON_SHARE),
)
_BY_NAME = (
    ("--asset-shock", "ASSET", "the fall in an asset's price", 0),
    ("--price-impact", "ASSET", "the fall in a price if all is sold", assumptions.PRICE_IMPACT),
    ("--capital-rule", "BANK", "equity required per unit of unsold common assets", 0),
    ("--capital-ratio", "BANK", "assumed equity over assets", ASSUMED_CAPITAL_RATIO),
)
EVERY = ""
"""The name under which a share without one is kept."""


class _SharesByName(argparse.Action):
    """Gathers SHARE and NAME=SHARE. A last word that is neither is the command's FILE."""

    def __call__(self, parser: Any, arguments: Any, words: Any, flag: str | None = None) -> None:
        if len(words) > 1 and "=" not in words[-1] and math.isnan(_number(words[-1])):
            *words, arguments.late_file = words
        shares = dict(getattr(arguments, self.dest) or {})
        for name, _, share in (word.rpartition("=") for word in words):
            if name.strip() in shares.keys() - {EVERY}:
                raise argparse.ArgumentError(self, f"{name} is named twice. Give it one share.")
            try:
                shares[name.strip()] = _share(share)
            except argparse.ArgumentTypeError as error:
                raise argparse.ArgumentError(self, str(error)) from None
        setattr(arguments, self.dest, shares)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    about = "a matrix, an edge list, or a table of totals; not needed with --holdings"
    parser.add_argument("file", metavar="FILE", nargs="?", help=about)
    parser.add_argument("--format", choices=FORMATS, default="table")
    parser.set_defaults(late_file=None)
    _add_scenario(parser.add_argument_group("the scenario"))
    _add_questions(parser.add_argument_group("more columns, a figure and the report"))
    _add_reading(parser.add_argument_group("reading the files"))


def _add_scenario(group: Any) -> None:
    add = group.add_argument
    add("--balance-sheets", metavar="FILE", help="a table of each bank's outside assets and debts")
    add("--share-holdings", metavar="FILE", help="a matrix or list of fractions; the rows own")
    add("--holdings", metavar="FILE", help="what each bank holds of each asset, for fire sales")
    add(
        "--shock",
        type=_shock,
        nargs="+",
        action="extend",
        metavar="NAME=SHARE",
        help="this bank loses this share of its outside assets",
    )
    add(
        "--channels",
        type=_channels,
        metavar="LIST",
        help=f"some of {','.join(SWITCHES)}, or all, or none (default: those that the files give)",
    )
    for flag, whose, meaning, default in _BY_NAME:
        words = f"{meaning}: SHARE for all, {whose}=SHARE for one (default: {default:g})"
        add(flag, action=_SharesByName, nargs="+", metavar="SHARE", help=words)
    for flag, meaning, default in _ASSUMPTIONS:
        add(flag, type=_share, metavar="SHARE", help=f"{meaning} (default: {default:g})")
    add("--rule", choices=RULES, help="what a debt is worth (default: eisenberg_noe)")
    for name, default in RULE_PARAMETERS.items():
        whose = listing(key for key, kind in RULES.items() if name in parameters_of(kind))
        add(f"--{name}", type=_share, metavar="SHARE", help=f"of {whose} (default: {default:g})")


def _add_questions(group: Any) -> None:
    add = group.add_argument
    add("--losses", action="store_true", help="split losses into the direct hit and the channels")
    add("--rankings", action="store_true", help="size, Shapley value, systemicness and others")
    add(
        "--trial-shock",
        type=_share,
        default=assumptions.TRIAL_SHOCK,
        metavar="SHARE",
        help="the shock to every bank behind the Shapley value (default: %(default)g)",
    )
    add(
        "--budget",
        type=_budget,
        metavar="AMOUNT",
        help="spend this on a rescue: an amount, or a percentage of the defaulters' shortfall",
    )
    add("--policy", choices=POLICIES, default="threat", help="who gets it first (default: threat)")
    add("--range", type=int, metavar="DRAWS", help="compare networks with the same totals")
    add(
        "--posterior",
        type=_share,
        nargs="?",
        const=LINK_CHANCE,
        metavar="P",
        help="draw those from the posterior, with this prior chance of a debt (default: 0.5)",
    )
    add("--compare-rules", action="store_true", help="the equity lost under each valuation rule")
    add("--seed", type=int, default=0, help="for sampled orders and networks (default: 0)")
    add("--workers", type=int, default=1, help="processes for those two; the numbers stay the same")
    add("--progress", action="store_true", help="show progress even if not in a terminal")
    add("--report", metavar="FILE", help="write all of these as one self-contained HTML file")
    add("--figure", metavar="FILE", help="draw who fails, as a .pdf, .png or .svg file")
    add("--overwrite", action="store_true", help="let those two replace an existing file")


def _add_reading(group: Any) -> None:
    add = group.add_argument
    add("--reconstruct", choices=ALL_METHODS, help="FILE has totals alone: guess the network so")
    add("--rescale", choices=TOTALS_CHOICES["rescale"], help="scale this side to match the other")
    add("--assume", choices=TOTALS_CHOICES["assume"], help="each bank borrows what it lends")
    for option, choices in CHOICES.items():
        metavar = "MARK" if option == "decimal" else None
        flag = f"--{option.replace('_', '-')}"
        add(flag, choices=choices, metavar=metavar, help=_FILE_OPTIONS.get(option))
    add("--encoding", help="for text that is neither Unicode nor Windows-1252")
    add("--sheet", help="the sheet of a workbook")
    add(
        "--column",
        type=_column,
        action="append",
        metavar="HEADING=MEANING",
        help="what a column holds, as in giver=lender, w_i=equity or Country=asset",
    )
    add(
        "--where",
        type=_where,
        action="append",
        metavar="HEADING=VALUE",
        help="read only these lines of a long table; repeat it for more values",
    )
    add("--exclude", action="append", metavar="NAME", help="leave out this name; may be repeated")


def _number(text: str) -> float:
    number = text.strip()
    try:
        return float(number[:-1]) / 100 if number.endswith("%") else float(number)
    except ValueError:
        return math.nan


def _share(text: str) -> float:
    if not 0 <= (share := _number(text)) <= 1:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a share from 0 to 1. Write it as 0.3 or 30%."
        )
    return share


def _budget(text: str) -> tuple[float, bool]:
    """The number, and whether it is a share of the shortfall."""
    if not 0 <= (number := _number(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is no budget. Write it as 5000 or 25%.")
    return number, text.strip().endswith("%")


def _shock(text: str) -> tuple[str, float]:
    name, _, share = text.rpartition("=")
    if not name.strip():
        raise argparse.ArgumentTypeError(
            f"{text!r} is not NAME=SHARE, as in US=30%. Put FILE before --shock."
        )
    return name.strip(), _share(share)


def _column(text: str) -> tuple[str, str]:
    heading, _, meaning = text.rpartition("=")
    if not heading:
        raise argparse.ArgumentTypeError(f"{text!r} is not HEADING=MEANING, as in w_i=equity.")
    return heading, meaning


def _where(text: str) -> tuple[str, str]:
    heading, _, value = text.partition("=")
    if not (heading.strip() and value.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not HEADING=VALUE, as in POSITION=C.")
    return heading.strip(), value.strip()


def _channels(text: str) -> set[str]:
    named = {word.strip().replace("_", "-") for word in text.split(",")}
    if named in ({"all"}, {"none"}):
        return set(SWITCHES) if "all" in named else set()
    if unknown := named - set(SWITCHES):
        raise argparse.ArgumentTypeError(
            f"{min(unknown)!r} is no channel. List some of {','.join(SWITCHES)}, or write all or "
            "none. Default costs come on with --default-cost."
        )
    return named
