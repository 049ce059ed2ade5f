"""``finnet hub``: write a JupyterHub configuration for a class."""

from __future__ import annotations

import argparse
import shlex
import sys
from pathlib import Path

from ...publishing.hub import CONFIGURATION, STUDENTS, write_configuration
from ..extras import require

HELP = "write a JupyterHub configuration for a class"
DESCRIPTION = f"Write {CONFIGURATION} and {STUDENTS} to DIR. Neither is ever replaced."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the hub's folder")


def run(arguments: argparse.Namespace) -> None:
    require("hub")
    folder = arguments.out.expanduser().resolve()
    for name, written in write_configuration(folder).items():
        print(f"Wrote {folder / name}" if written else f"Kept {folder / name} as it was")
    start = [sys.executable, "-m", "jupyterhub", "-f", str(folder / CONFIGURATION)]
    print(f"List the students' accounts in {STUDENTS}. Then start the hub:")
    print(f"  sudo {shlex.join(start)}")
