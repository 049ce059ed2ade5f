"""Read the files of ``finnet stress``. They share the flags, and each takes those that fit it."""

from __future__ import annotations

import re
from argparse import Namespace
from dataclasses import dataclass, replace
from typing import Any

from ...core.errors import InputError
from ...core.network import Network
from ...core.system import BankingSystem
from ...files import stress_inputs
from ...files.readers.balance_sheets import sheets_in
from ...files.readers.holdings import holdings_in
from ...files.readers.network import network_in
from ...files.readers.options import CHOICES, Options
from ...files.sheets import system_from_sheets
from ...files.stress_inputs import TOTALS_CHOICES
from ...models.stress.assumptions import TRIAL_SHOCK

_ROWS_OF_HOLDINGS = CHOICES["rows"][2:]
_FLAGS = [
    (rf'\b({"|".join(TOTALS_CHOICES)})="(\w+)"', r"--\1 \2"),
    (r'\bcolumns=\{"([^"]*)": "(\w+)"\}', r'--column "\1=\2"'),
    (r'\bwhere=\{"([^"]*)": "([^"]*)"\}', r'--where "\1=\2"'),
    (r'\bexclude=\["([^"]*)"\]', r'--exclude "\1"'),
    (r'\bsheet="([^"]*)"', r'--sheet "\1"'),
    (r"\bcolumns (names|gives)\b", r"--column \1"),
    (r"\bwhere names\b", "--where names"),
    (r"\bwith read_holdings\b", "with --holdings FILE"),
]
_MISFITS = {
    "columns": (
        "--column {}: no file has this heading with a use for that meaning. The meanings are "
        "lender, borrower and amount in a list of loans; bank, asset and amount in holdings; bank, "
        "item, amount, total_assets, equity, lending, borrowing, cash_flows, outside_debt, "
        "senior_debt and securities in balance sheets; and ignore in any. A file of holdings "
        "gives balance sheets only if it has both total assets and equity."
    ),
    "where": "--where {}: no file has a column with this heading. Check its spelling.",
    "value": "--where: no file has a line with {}. Check its spelling.",
    "exclude": "--exclude {}: no bank or asset was read under this name. Check the names.",
    "sheet": "--sheet {}: no file is a workbook with this sheet. Leave it out.",
}


@dataclass(frozen=True)
class Files:
    system: Network | BankingSystem
    sheets: Any
    stakes: dict[str, dict[str, float]] | None
    holdings: dict[str, dict[str, float]]


def with_flags(words: str) -> str:
    """Spell the keywords that only this command turns into flags."""
    for keyword, flag in _FLAGS:
        words = re.sub(keyword, flag, words)
    return words


def read_files(arguments: Namespace) -> Files:
    _check_files(arguments)
    options = _options(arguments)
    try:
        files = _read(arguments, options)
    except InputError as error:
        if len(paths_of(arguments)) > 1 or not (misfit := _misfit(options, "columns", "where")):
            raise
        # A misspelt flag is the likelier cause than the fault that followed from it.
        raise InputError(f"{error} Note also {misfit}") from None
    if misfit := _misfit(options, *_MISFITS):
        raise InputError(misfit)
    return files


def idle_flags(arguments: Namespace) -> list[str]:
    """Warnings for flags that have no effect here."""
    idle = {}
    if arguments.reconstruct or not arguments.file:
        given = {flag: getattr(arguments, flag) for flag in ("layout", "self_loans")}
        given["rows"] = arguments.rows in CHOICES["rows"][:2]
        given["negative"] = arguments.negative and not arguments.holdings
        idle = dict.fromkeys(filter(given.get, given), "a network's file")
    if arguments.policy != "threat" and not (arguments.budget or arguments.report):
        idle["policy"] = "--budget"
    if arguments.trial_shock != TRIAL_SHOCK and not (arguments.rankings or arguments.report):
        idle["trial_shock"] = "--rankings"
    return [f"Warning: --{f.replace('_', '-')} has no effect without {x}." for f, x in idle.items()]


def _check_files(arguments: Namespace) -> None:
    if arguments.late_file and arguments.file:
        raise InputError(f"{arguments.late_file!r} is neither a share nor NAME=SHARE.")
    arguments.file = arguments.file or arguments.late_file
    if not arguments.file and (arguments.reconstruct or not arguments.holdings):
        raise InputError("Name a FILE with a network or with totals, or give --holdings FILE.")
    if arguments.reconstruct and arguments.balance_sheets:
        raise InputError(
            "With --reconstruct, FILE is the balance sheets. Leave out --balance-sheets."
        )
    if not arguments.reconstruct and (arguments.rescale or arguments.assume):
        raise InputError("--rescale and --assume are for a table of totals. Add --reconstruct ras.")
    if arguments.rows in _ROWS_OF_HOLDINGS and not arguments.holdings:
        raise InputError(
            f"--rows {arguments.rows} is for a table of holdings. Add --holdings FILE."
        )


def paths_of(arguments: Namespace) -> list[str]:
    flags = ("file", "balance_sheets", "holdings", "share_holdings")
    return [path for flag in flags if (path := getattr(arguments, flag))]


def _options(arguments: Namespace) -> Options:
    where: dict[str, list[str]] = {}
    for heading, value in arguments.where or ():
        where.setdefault(heading, []).append(value)
    return Options(
        **{option: getattr(arguments, option) for option in (*CHOICES, "encoding", "sheet")},
        columns=dict(arguments.column or ()),
        where=where,
        exclude=arguments.exclude or (),
        used=set(),
    )


def _misfit(options: Options, *kinds: str) -> str:
    given = {
        **{kind: getattr(options, kind) for kind in ("columns", "where", "exclude")},
        "value": [value for values in options.where.values() for value in values],
        "sheet": filter(None, [options.sheet]),
    }
    unused = ((k, key) for k in kinds for key in given[k] if (k, key) not in (options.used or ()))
    return next((_MISFITS[kind].format(repr(key)) for kind, key in unused), "")


def _read(arguments: Namespace, options: Options) -> Files:
    is_of_holdings = options.rows in _ROWS_OF_HOLDINGS
    of_sheets = replace(options, rows=None)
    system: Any = None
    sheets, stakes, holdings = None, None, dict[str, dict[str, float]]()
    if arguments.reconstruct:
        sheets = sheets_in(arguments.file, of_sheets)
        chosen = {option: getattr(arguments, option) for option in (*TOTALS_CHOICES, "seed")}
        system = stress_inputs.system_from_totals(sheets, arguments.reconstruct, **chosen)
    elif arguments.file:
        system = network_in(arguments.file, of_sheets if is_of_holdings else options)
    if arguments.balance_sheets:
        sheets = sheets_in(arguments.balance_sheets, of_sheets)
    if arguments.holdings:
        banks = system.names if system else () if sheets is None else [*sheets.index]
        held = holdings_in(arguments.holdings, options if is_of_holdings else of_sheets, banks)
        if sheets is None:
            sheets = stress_inputs.sheets_beside_holdings(arguments.holdings, of_sheets)
        system = system or stress_inputs.banks_alone(held if sheets is None else sheets)
    if sheets is not None and not arguments.reconstruct:
        try:
            noted = stress_inputs.with_notes(system, sheets, "Balance sheets")
            system = system_from_sheets(noted, sheets)
        except InputError as error:
            raise InputError(f"{arguments.balance_sheets or arguments.holdings}: {error}") from None
    if arguments.holdings:
        system, holdings = stress_inputs.joined_holdings(system, held)
    if arguments.share_holdings:
        of_stakes = replace(options, negative=None, self_loans=None, totals=None, layout=None)
        stakes = stress_inputs.stakes_in(arguments.share_holdings, of_stakes)
    return Files(system, sheets, stakes, holdings)
