"""``finnet results``: recompute the papers' results."""

from __future__ import annotations

import argparse
import shutil
import textwrap
from dataclasses import asdict

from ... import ledger
from ..output import FORMATS, print_rows

HELP = "recompute the papers' results"
DESCRIPTION = "Recompute each result of the papers, and print it beside the paper's value."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=FORMATS, default="table")


def run(arguments: argparse.Namespace) -> None:
    rows = map(ledger.recompute, ledger.entries())
    if arguments.format != "table":
        print_rows(map(asdict, rows), arguments.format)
        return
    # The values are sentences, too long to stand side by side in a terminal.
    width = max(shutil.get_terminal_size().columns, 60)
    for row in rows:
        print(f"{row.id:32}{row.verdict}")
        for label in ("claim", "paper", "computed", "note"):
            if text := getattr(row, label):
                first = f"    {label:10}"
                print(textwrap.fill(text, width, initial_indent=first, subsequent_indent=" " * 14))
