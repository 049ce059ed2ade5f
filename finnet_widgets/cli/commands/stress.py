"""``finnet stress``: the workbench from the command line."""

from __future__ import annotations

import argparse
import multiprocessing
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from ...core.errors import InputError, listing
from ...core.inputs import check_count
from ...core.progress import ProgressLine
from ...core.reconstruction import RECONSTRUCTED
from ...files.scenarios import write_text
from ...models import stress
from ...models.stress import credible
from ...models.stress.assumptions import share_of
from ...models.stress.reconstructions import DRAWS, can_be_redrawn
from ..output import print_note, print_rows
from ._stress_files import paths_of, read_files, with_flags
from ._stress_flags import add_arguments as add_arguments
from ._stress_inputs import rules_of, stress_test

MOST_BANKS_WITH_ROUNDS = 3000
"""Every round keeps a state of every bank, so a long cascade in a large network is too costly."""

_REPORT_BUDGET = (0.25, True)
_MOST_LINES, _FIRST_LINES = 100, 40  # of a table for people
_ENDINGS = {"report": (".html", ".htm"), "figure": (".pdf", ".png", ".svg")}

HELP = "clear a network file and print each bank's ratio and threat index"
DESCRIPTION = (
    "Shock a network, or the assets that banks hold. Clear it and rank "
    "its banks by threat index; on request, "
    "split the losses, compare rankings, spend a budget and write a report. "
    "Write a share as 0.3 or 30%."
)


def run(arguments: argparse.Namespace) -> None:
    try:
        _check_targets(arguments)
        test, notes = stress_test(read_files(arguments), arguments)
    except InputError as error:
        raise InputError(with_flags(str(error))) from None
    notes = [with_flags(note) for note in notes]
    columns = _cascade_columns(test)
    rankings, spread = _sampled(test, arguments)
    rules = [*rules_of(arguments).values()]
    findings = []
    if arguments.losses:
        findings.append(_add_losses(columns, stress.split_losses(test)))
    if rankings and arguments.rankings:
        columns |= rankings.to_frame().drop(columns="threat_index").to_dict("list")
        findings += rankings.notes
    if arguments.budget:
        rescue = stress.rescue(test, _money(test, *arguments.budget), arguments.policy)
        findings.append(_add_rescue(columns, rescue))
    if arguments.compare_rules:
        compared = stress.compare_rules(test, rules)
        used = {name: x for rule in rules for name, x in vars(rule).items()}
        findings.append(f"The rules use {listing(f'{name} {x:g}' for name, x in used.items())}.")
        findings += _add_rules(columns, compared)
    if isinstance(spread, stress.Posterior):
        findings.append(_add_interval(columns, spread))
    elif spread and arguments.range is not None:
        findings.append(_add_range(columns, spread))
    if arguments.report:
        _write_report(test, notes, arguments, rankings=rankings, spread=spread, rules=rules)
        findings.append(f"The report is in {arguments.report}.")
    if arguments.figure:
        _write_figure(test, notes, arguments)
        findings.append(f"The figure is in {arguments.figure}.")

    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if arguments.format == "table":
        print_note("\n".join([*notes, ""]), sys.stdout)
        print("", _print_table(rows, test, rankings), *findings, sep="\n")
    else:
        print_note("\n".join([*notes, *findings]), sys.stderr)
        print_rows(rows, arguments.format)


def _print_table(
    rows: list[dict[str, Any]], test: stress.StressTest, rankings: stress.Rankings | None
) -> str:
    """Print the banks that matter most first, and return a summary."""
    has_debts = bool(test.system.network.debts.any())
    if has_debts:
        rows = sorted(rows, key=lambda row: (-row["threat_index"], row["ratio"]))
    else:
        rows = sorted(rows, key=lambda row: (row["ratio"], -row.get("equity_lost", 0)))
    shown = rows if len(rows) <= _MOST_LINES else rows[:_FIRST_LINES]
    idle = [*(rankings.withheld if rankings else ()), *["threat_index"] * (not has_debts)]
    idle += ["shapley_error"] * ("shapley" in idle)
    print_rows(({key: row[key] for key in row if key not in idle} for row in shown), "table")
    if len(shown) < len(rows):
        print(f"... and {len(rows) - len(shown):,} more banks. --format csv lists them all.")
    return _summary(rows) if has_debts and test.rule is None else _summary_of_losses(test)


def _sampled(
    test: stress.StressTest, arguments: argparse.Namespace
) -> tuple[stress.Rankings | None, stress.Reconstructions | None]:
    """The two long computations, if the columns or the report need them."""

    def progress(label: str) -> ProgressLine | None:
        shown = arguments.progress or sys.stderr.isatty()
        return ProgressLine(label, sys.stderr) if shown else None

    workers = check_count(arguments.workers, "--workers", 1)
    # A fork would copy the threads of the linear algebra library in whatever state they are.
    fresh = multiprocessing.get_context("spawn")
    rankings = None
    spread: stress.Reconstructions | None = None
    with ProcessPoolExecutor(workers, fresh) if workers > 1 else nullcontext() as pool:
        common: Any = {"seed": arguments.seed, "executor": pool}
        if arguments.posterior is not None:
            draws = credible.DRAWS if arguments.range is None else arguments.range
            prior: Any = {"p": arguments.posterior, "seed": arguments.seed}
            spread = stress.over_posterior(test, draws, progress=progress("Posterior"), **prior)
        elif arguments.range is not None or (arguments.report and can_be_redrawn(test)):
            draws = DRAWS if arguments.range is None else arguments.range
            shown = progress("Reconstructions")
            spread = stress.over_reconstructions(test, draws, progress=shown, **common)
        if arguments.rankings or arguments.report:
            shock, shown = arguments.trial_shock, progress("Rankings")
            rankings = stress.rank_banks(test, trial_shock=shock, progress=shown, **common)
    return rankings, spread


def _money(test: stress.StressTest, number: float, is_share: bool) -> float:
    return number * stress.shortfall(test) if is_share else number


def _cascade_columns(test: stress.StressTest) -> dict[str, Any]:
    clearing = test.clear(keep_rounds=len(test.names) <= MOST_BANKS_WITH_ROUNDS)
    columns: dict[str, Any] = {
        "name": test.names,
        "ratio": clearing.ratios.tolist(),
        "threat_index": stress.threat_index(test, clearing).tolist(),
        "defaulted": clearing.defaulted.tolist(),
    }
    if clearing.rounds:
        columns["default_round"] = clearing.default_round.tolist()
    columns |= {"payment": clearing.payments.tolist(), "equity": clearing.equity.tolist()}
    if test.holdings is not None and not test.system.network.debts.any():
        before = test.system.net_worth
        columns["equity_lost"] = share_of(before - clearing.equity, before).tolist()
    return columns


def _add_losses(columns: dict[str, Any], losses: stress.Losses) -> str:
    columns["loss"], columns["direct_hit"] = losses.total, losses.parts["direct_hit"]
    columns |= {f"loss_by_{channel}": losses.parts[channel] for channel in stress.CHANNELS}
    parts = listing(
        f"{part.replace('_', ' ')} {losses.parts[part].sum():,.7g}"
        for part in ("direct_hit", *losses.test.channels)
    )
    return f"Banks lose {losses.total.sum():,.7g} in all: {parts}."


def _add_rescue(columns: dict[str, Any], rescue: stress.Rescue) -> str:
    columns["injection"], columns["ratio_after"] = rescue.amounts, rescue.after.ratios
    columns["defaulted_after"] = rescue.after.defaulted
    columns["loss_avoided"] = rescue.loss_before - rescue.loss_after
    return (
        f"Spending {rescue.amounts.sum():,.7g} avoids a loss of {rescue.avoided:,.7g}, and takes "
        f"the number of defaults from {rescue.before.defaulted.sum()} to "
        f"{rescue.after.defaulted.sum()}."
    )


def _add_range(columns: dict[str, Any], spread: stress.Reconstructions) -> str:
    others, counts = spread.passed_on[1:], spread.defaulted[1:].sum(axis=1)
    columns["least_passed_on"], columns["most_passed_on"] = others.min(axis=0), others.max(axis=0)
    columns["share_of_defaults"] = spread.defaulted[1:].mean(axis=0)
    losses = others.sum(axis=1)
    return (
        f"On {len(others)} networks with the same totals, {counts.min()} to {counts.max()} banks "
        f"default, and the loss by contagion is {losses.min():,.7g} to {losses.max():,.7g}."
    )


def _add_interval(columns: dict[str, Any], spread: stress.Posterior) -> str:
    lower, _, upper = spread.bounds(spread.passed_on[1:])
    columns["lower_passed_on"], columns["upper_passed_on"] = lower, upper
    columns["share_of_defaults"] = spread.defaulted[1:].mean(axis=0)
    prior = f"Each debt has a prior chance of {spread.p:.0%}."
    return f"{prior} {spread.describe_interval('{:,.7g}'.format)} {spread.describe_chains()}"


def _add_rules(columns: dict[str, Any], compared: stress.RuleComparison) -> list[str]:
    direct, equity = compared.direct.sum(), compared.equity.sum()
    said = [f"The shock itself takes {direct:,.7g} of {equity:,.7g} in equity."]
    for label, lost in compared.equity_lost.items():
        columns[f"lost_{re.sub('[ -]', '_', label.lower())}"] = lost
        gone = compared.wiped_out[label].sum()
        said.append(f"{label}: {lost.sum():,.7g} is lost, and banks with none left number {gone}.")
    return [*said, *compared.refused.values()]


def _check_targets(arguments: argparse.Namespace) -> None:
    """Refuse before the long work, and not after it."""
    for what, endings in _ENDINGS.items():
        if (name := getattr(arguments, what)) is None:
            continue
        if (target := Path(name)).suffix.lower() not in endings:
            kind = "is an HTML file" if what == "report" else "is a PDF, PNG or SVG file"
            raise InputError(f"The {what} {kind}. End {name!r} in {endings[0]}.")
        if target.exists() and not arguments.overwrite:
            raise InputError(f"{target} exists. Choose another name, or add --overwrite.")
        if not target.parent.is_dir():
            raise InputError(f"There is no folder {target.parent}. Choose another place.")


def _write_figure(test: stress.StressTest, notes: list[str], arguments: argparse.Namespace) -> None:
    from ...widgets.explorers.stress.report import stress_figure  # only a figure needs charts

    picked = "".join(f", where {heading} is {value}" for heading, value in arguments.where or ())
    source = f"Data: {listing(dict.fromkeys(Path(p).name for p in paths_of(arguments)))}{picked}."
    assumed = (note.partition(" Change this")[0] for note in notes if "are assumed, not" in note)
    guessed = (note for note in notes if note.startswith((RECONSTRUCTED, "Warning")))
    page = stress_figure(test, [source, *guessed, *assumed])
    page.save(arguments.figure, overwrite=arguments.overwrite)


def _write_report(
    test: stress.StressTest, notes: list[str], arguments: argparse.Namespace, **results: Any
) -> None:
    from ...widgets.explorers.stress.report import stress_report  # only a report needs charts

    budget = _money(test, *(arguments.budget or _REPORT_BUDGET))
    page = stress_report(test, notes=notes, budget=budget, policy=arguments.policy, **results)
    write_text(arguments.report, page, overwrite=arguments.overwrite)


def _summary(ranked: list[dict[str, Any]]) -> str:
    defaulters = [row for row in ranked if row["defaulted"]]
    if not defaulters:
        return "No bank defaults, so every threat index is 0."
    verb = "defaults" if len(defaulters) == 1 else "default"
    count = f"{len(defaulters):,} of {len(ranked):,} banks {verb}."
    weakest = min(defaulters, key=lambda row: row["ratio"])
    top = ranked[0]
    if not top["threat_index"]:
        return f"{count} A little more cash would go to senior debt or default costs alone."
    contrast = "" if weakest is top else f", though {weakest['name']} is the weakest"
    return (
        f"{count} A rescue does most good at {top['name']}, where each unit of cash raises "
        f"repayments by {top['threat_index']:.2f}{contrast}."
    )


def _summary_of_losses(test: stress.StressTest) -> str:
    """For a test in which losses say more than the threat index does."""
    clearing = test.clear()
    further = test.without_noise(test.losses_in(clearing) - test.direct_hit).sum()
    return (
        f"{clearing.defaulted.sum():,} of {len(test.names):,} banks default. The shock costs all "
        f"banks {test.direct_hit.sum():,.7g}, and contagion a further {further:,.7g}, "
        f"out of equity of {test.system.net_worth.sum():,.7g}."
    )
